//! Metadata in every format, spelling and encoding.

use crate::site::{Site, URL, assert_holds, post};

#[test]
fn every_format_gives_the_same_metadata() {
    let site = Site::new(&[
        (
            "content/yaml.md",
            "---\nTITLE: 2.10\npub_date: 5 May 2024\nauthors: [{name: Docs}, Ops]\ntags: a, b\n---\n",
        ),
        (
            "content/toml.markdown",
            "+++\ntitle = 2.10\ndate = 2024-05-05\n[extra]\nauthors = ['Docs', 'Ops']\n[taxonomies]\ntags = ['a']\ncategories = ['b', 'A']\n+++\n",
        ),
        (
            "content/json.md",
            r#"{"title": 2.10, "publishedAt": "2024/5/5", "author": ["D\u006fcs", "Ops"], "tags": ["a", "b"]}"#,
        ),
        (
            "content/merged.md",
            "---\nbase: &base {title: 2.10, tags: [x]}\n<<: *base\ntags: [a, b]\ndate: 2024-05-05\nauthors: {d: {name: Docs}, o: {name: Ops}}\n...\n",
        ),
        (
            "content/export.mdx",
            "```js\nexport const metadata = { title: 'An example' }\n```\n\nexport const metadata = {\n  title: `2.10`, // note\n  date: new Date('2024-05-05'),\n  authors: [{ name: 'Docs' }, { name: \"Ops\" }],\n  tags: ['a', 'b'],\n};\n",
        ),
    ]);
    site.build().is_clean();
    for page in ["yaml", "toml", "json", "merged", "export"] {
        assert_eq!(site.meta(page, "og:title"), ["2.10"], "{page}");
        assert_eq!(
            site.meta(page, "article:published_time"),
            ["2024-05-05"],
            "{page}"
        );
        assert_eq!(site.meta(page, "author"), ["Docs, Ops"], "{page}");
        assert_eq!(site.meta(page, "article:tag"), ["a", "b"], "{page}");
    }
}

#[test]
fn a_post_reads_the_same_however_it_was_saved() {
    let text = "---\ntitle: Été à Besançon\n---\nUne journée très agréable, déjà.\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let site = Site::new(&[
        (
            "content/bom.md",
            &format!("\u{feff}{}", text.replace('\n', "\r\n")),
        ),
        ("content/cr.md", &text.replace('\n', "\r")),
    ]);
    site.write(
        "content/little.md",
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    );
    site.write("content/big.md", utf16(text, u16::to_be_bytes));
    site.write(
        "content/legacy.md",
        encoding_rs::WINDOWS_1252.encode(text).0,
    );
    let run = site.build().exits(0, &["legacy.md:2", "windows-1252"]);
    assert_holds(&run.stdout, &["1 warning"]);
    for page in ["bom", "cr", "little", "big", "legacy"] {
        assert_eq!(site.meta(page, "og:title"), ["Été à Besançon"], "{page}");
        assert_eq!(
            site.meta(page, "description"),
            ["Une journée très agréable, déjà."],
            "{page}"
        );
    }
}

#[test]
fn a_title_stays_text() {
    let site = Site::with_post("title: '`Box<T>` &amp; \"</title>\" {{ 1+1 }} {site}'");
    site.build().is_clean();
    assert_eq!(
        site.meta("a", "og:title"),
        ["Box<T> & \"</title>\" {{ 1+1 }} {site}"]
    );
    assert_holds(
        &site.read("out/a/index.html"),
        &[
            "<code>Box&lt;T&gt;</code> &amp;",
            "{{ 1+1 }} {site} | example.org</title>",
        ],
    );
}

#[test]
fn computed_metadata_is_left_out_with_a_warning() {
    let site = Site::new(&[(
        "content/a.mdx",
        "export const metadata = {\n  description: describe(a, { b }),\n  title: 'Kept',\n}\n\nText.\n",
    )]);
    site.build()
        .exits(0, &["`description` needs JavaScript", "a.mdx:2"]);
    assert_eq!(site.meta("a", "og:title"), ["Kept"]);
    assert_eq!(site.meta("a", "description"), ["Text."]);
}

#[test]
fn an_ambiguous_date_is_a_warning_that_strict_refuses() {
    let site = Site::with_post("title: A\ndate: 03/04/2024");
    site.build().exits(0, &["ambiguous", "content/a.md:3"]);
    assert!(site.meta("a", "article:published_time").is_empty());
    site.run(&["--url", URL, "--strict"])
        .exits(1, &["ambiguous"]);
}

#[test]
fn warnings_that_are_alike_are_counted_unless_verbose() {
    let site = Site::new(&[]);
    (0..6).for_each(|number| site.write(&format!("content/{number}.md"), post("date: soon")));
    assert_eq!(
        site.build()
            .exits(0, &["4 more"])
            .stderr
            .matches("soon")
            .count(),
        2
    );
    assert_eq!(
        site.run(&["--url", URL, "--verbose"])
            .stderr
            .matches("soon")
            .count(),
        6
    );
}

#[test]
fn held_back_posts_appear_only_with_the_drafts_flag() {
    let site = Site::new(&[
        ("content/public.md", "See [the other](secret-1.md)."),
        ("content/secret-1.md", &post("Draft: 'yes'")),
        ("content/secret-2.md", &post("published: false")),
        ("content/2990-01-01-secret-3.md", "Text."),
        ("content/_drafts/secret-4.md", "Text."),
        ("content/secret-5.md", &post("expiryDate: 2001-01-01")),
    ]);
    assert_holds(
        &site.build().exits(0, &["no published post"]).stdout,
        &["4 drafts left out", "1 future post left out"],
    );
    assert!(!site.publishes("secret"));
    site.run(&["--url", URL, "--drafts"]).is_clean();
    assert_eq!(site.read("out/sitemap.xml").matches("secret").count(), 5);
}

#[test]
fn every_broken_post_is_reported_and_the_rest_are_built() {
    let aliases: String = (1..30)
        .map(|n| format!("k{n}: &k{n} [*k{0}, *k{0}, *k{0}]\n", n - 1))
        .collect();
    let broken = [
        ("colon", post("title: One: two"), "colon.md:2"),
        ("twice", post("title: A\ntitle: B"), "twice.md:3"),
        ("unsure", post("draft: maybe"), "neither true nor false"),
        ("toml", "+++\n\ntitle: A\n+++\n".to_owned(), "toml.md:3"),
        (
            "json",
            "{\n\"title\": \"A\"\n\"draft\": true}".to_owned(),
            "json.md:3",
        ),
        ("open", "+++\ndraft = true\n".to_owned(), "never closed"),
        (
            "aliases",
            post(&format!("k0: &k0 x\n{aliases}")),
            "aliases expand",
        ),
        (
            "deep",
            post(&format!("a: {}{}", "[".repeat(100), "]".repeat(100))),
            "nested deeper",
        ),
        ("huge", "a".repeat(11 << 20), "10 MB"),
        ("binary", "PNG\0\0".to_owned(), "not a text file"),
    ];
    let site = Site::with_post("title: Healthy");
    broken
        .iter()
        .for_each(|(name, text, _)| site.write(&format!("content/{name}.md"), text));
    site.build()
        .exits(1, &broken.each_ref().map(|(.., said)| *said));
    assert!(site.has("out/a/index.html"));
    assert!(
        broken
            .iter()
            .all(|(name, ..)| !site.has(&format!("out/{name}")))
    );
}

#[test]
fn the_config_maps_other_keys() {
    let site = Site::with_post("title: Usual\nheadline: Mapped\nmeta: {blurb: Nested}");
    site.write(
        "ogbuild.toml",
        "[frontmatter]\ntitle = 'headline'\ndescription = ['intro', 'meta.blurb']",
    );
    site.build().is_clean();
    assert_eq!(
        [site.meta("a", "og:title"), site.meta("a", "description")],
        [["Mapped"], ["Nested"]]
    );
}

#[test]
fn a_no_break_space_is_named_where_it_breaks_the_syntax() {
    let site = Site::with_post("title:\u{a0}A");
    site.build().exits(1, &["no-break space", "a.md:2"]);
    site.write("ogbuild.toml", "out\u{a0}= 'www'");
    site.build().exits(2, &["no-break space", "ogbuild.toml:1"]);
}
