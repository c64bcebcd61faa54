//! Pages made from the rows of a data file, and frontmatter that sections require.

use crate::site::{Site, assert_holds, assert_lacks, post};

const TEMPLATE: &str = "---\ntitle: {{ name }}\ntags: {{ kind }}\n---\nAbout **{{ name }}**: {{ note }} `{{ note }}`\n\n<p title=\"{{ note }}\">[x]</p>\n";

fn table(file: &str, text: impl AsRef<[u8]>, more: &str) -> Site {
    let config = format!(
        "[[data]]\nfile = '{file}'\ntemplate = 'port.md'\nurl = '/ports/{{name}}/'\n{more}"
    );
    let site = Site::new(&[("ogbuild.toml", &config), ("port.md", TEMPLATE)]);
    site.write(file, text);
    site
}

#[test]
fn every_format_and_spreadsheet_habit_gives_the_same_pages() {
    let wide: Vec<u8> = "\u{feff}NAME\tKind\tNote\r\nSão Brás\tbay\t1.10\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let clean = table("a.csv", "name,kind,note\nSão Brás,bay,1.10\n", "");
    clean.build().is_clean();
    assert_holds(
        &clean.read("out/ports/são-brás/index.html"),
        &["<strong>São Brás</strong>: 1.10", "/tags/bay/"],
    );
    assert!(clean.has("out/og/ports/são-brás.png") && clean.has("out/ports/index.html"));
    for (file, text) in [
        (
            "a.csv",
            "sep=;\nPorts, by name;;\n\nName ;kind;note;\n;;\n\"São Brás\"; bay;1.10;".as_bytes(),
        ),
        ("a.tsv", &wide),
        (
            "a.json",
            r#"{"count": 1, "rows": [{"name": "S\u00e3o Brás", "kind": ["bay"], "note": 1.10}]}"#
                .as_bytes(),
        ),
        (
            "a.jsonl",
            "\n{\"name\": \"São Brás\", \"kind\": \"bay\", \"note\": \"1.10\"}\n".as_bytes(),
        ),
        (
            "a.yml",
            "- name: São Brás\n  kind: bay\n  note: 1.10".as_bytes(),
        ),
    ] {
        let site = table(file, text, "");
        site.build().is_clean();
        assert!(site.snapshot("out") == clean.snapshot("out"), "{file}");
    }
}

#[test]
fn cell_text_stays_text() {
    let name = "../`a` &amp; b: {{ 1 }} #c";
    let site = table(
        "a.csv",
        format!(
            "name,kind,note\n{name},,\"<script>\"\"*x* [a](b)\n\n# h `\"\nLink,,javascript:alert(1)"
        ),
        "",
    );
    site.write(
        "port.md",
        format!(
            "{TEMPLATE}\n{{% if name == 'Link' %}}[go]({{{{ note }}}}) <a href=\"{{{{ note }}}}\">go</a>{{% endif %}}"
        ),
    );
    site.build().is_clean();
    assert_eq!(site.meta("ports/a-amp-b-1-c", "og:title"), [name]);
    let html = site.read("out/ports/a-amp-b-1-c/index.html");
    assert_holds(
        &html,
        &[
            "<code>&lt;script&gt;\"*x* [a](b)\n\n# h `</code>",
            "title=\"&lt;script&gt;&quot;*x*",
        ],
    );
    assert_lacks(&html, &["<script>", "<em>", "\u{10ff3c}"]);
    assert_lacks(
        &site.read("out/ports/link/index.html"),
        &["href=\"javascript"],
    );
}

#[test]
fn short_rows_are_refused_skipped_or_noindex() {
    let rows = "name,kind,note\nA,bay,\"one two\nthree four five six\"\n\nB,,one two three four five six\nC,bay,one\n";
    let site = table("a.csv", rows, "required = ['kind']\nmin_words = 10");
    site.build().exits(
        1,
        &[
            "row 4: it lacks `kind`",
            "a.csv:5",
            "row 5: its page has",
            "noindex",
        ],
    );
    assert!(site.meta("ports/a", "robots").is_empty() && !site.has("out/ports/b"));
    assert_eq!(site.meta("ports/c", "robots"), ["noindex"]);
    let site = table(
        "a.csv",
        rows,
        "required = ['kind']\nmin_words = 10\nincomplete = 'noindex'\nthin = 'skip'",
    );
    site.build()
        .exits(0, &["warning[short-row]", "it was skipped"]);
    assert!(site.meta("ports/b", "robots") == ["noindex"] && !site.has("out/ports/c"));
}

#[test]
fn a_faulty_file_is_named_with_its_line_and_costs_no_earlier_page() {
    let site = table("a.csv", "name,kind,note\nA,bay,x", "");
    site.build().is_clean();
    for (text, words) in [
        (
            "name,kind,note\nB,bay,\"x\nC,bay,y",
            ["never closed", "a.csv:2"],
        ),
        (
            "name,kind,note\nB,bay,x,y",
            ["more cells than the header", "a.csv:2"],
        ),
        (
            "name,kind,note\nB,bay,1\nTotal,,1",
            ["the table's total", "a.csv:3"],
        ),
        (
            "name,kind,Kind,note\nB,a,b,c",
            ["two columns are called", "a.csv:1"],
        ),
        ("nmae,kind,note\nB,a,b", ["did you mean `nmae`", "a.csv:1"]),
        (
            "name,kind,notes\nB,a,b",
            ["did you mean `notes`", "port.md:5"],
        ),
        (
            "name,kind,note\nA,a,b\na,c,d",
            ["a.csv:2 have the same URL", "a.csv:3"],
        ),
    ] {
        site.write("a.csv", text);
        site.build().exits(1, &words);
        assert!(site.has("out/ports/a/index.html"));
    }
}

#[test]
fn a_section_can_require_frontmatter() {
    let site = Site::new(&[
        ("content/blog/a.md", &post("summary: Set\nreviewer: Desk")),
        ("content/blog/b.md", &post("title: B")),
        ("content/c.md", "C"),
        (
            "ogbuild.toml",
            "sections.blog.required = ['description', 'reviewer']",
        ),
    ]);
    site.build()
        .exits(1, &["lacks `description`, `reviewer`", "blog/b.md:1"]);
    assert!(site.has("out/blog/a") && site.has("out/c") && !site.has("out/blog/b"));
}
