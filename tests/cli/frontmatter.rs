//! Metadata in every format, spelling and encoding.

use crate::site::{Site, URL, assert_holds, assert_lacks, post, utf16};

const YAML: &str = "---
TITLE: 2.10
pub_date: 5 May 2024
authors: [{name: Docs}, Ops]
tags: a, b
---
";

const TOML: &str = "+++
title = 2.10
date = 2024-05-05
[extra]
authors = ['Docs', 'Ops']
[taxonomies]
tags = ['a']
categories = ['b', 'A']
+++
";

const JSON: &str = concat!(
    r#"{"title": 2.10, "publishedAt": "2024/5/5", "#,
    r#""author": ["D\u006fcs", "Ops"], "tags": ["a", "b"]}"#,
);

const YAML_WITH_MERGE: &str = "---
base: &base {title: 2.10, tags: [x]}
<<: *base
tags: [a, b]
date: 2024-05-05
authors: {d: {name: Docs}, o: {name: Ops}}
...
";

const MDX_EXPORT: &str = r#"```js
export const metadata = { title: 'An example' }
```

export const metadata = {
  title: `2.10`, // note
  date: new Date('2024-05-05'),
  authors: [{ name: 'Docs' }, { name: "Ops" }],
  tags: ['a', 'b'],
};
"#;

#[test]
fn every_format_gives_the_same_metadata() {
    let site = Site::new(&[
        ("content/yaml.md", YAML),
        ("content/toml.markdown", TOML),
        ("content/json.md", JSON),
        ("content/merged.md", YAML_WITH_MERGE),
        ("content/export.mdx", MDX_EXPORT),
    ]);

    site.build().is_clean();

    for page in ["yaml", "toml", "json", "merged", "export"] {
        assert_eq!(site.meta(page, "og:title"), ["2.10"], "{page}");
        let date = site.meta(page, "article:published_time");
        assert_eq!(date, ["2024-05-05"], "{page}");
        assert_eq!(site.meta(page, "author"), ["Docs, Ops"], "{page}");
        assert_eq!(site.meta(page, "article:tag"), ["a", "b"], "{page}");
    }
}

#[test]
fn a_post_reads_the_same_however_it_was_saved() {
    let text = "---\ntitle: Été à Besançon\n---\nUne journée très agréable, déjà.\n";
    let with_bom = format!("\u{feff}{text}");
    let site = Site::new(&[]);
    site.write("content/bom.md", with_bom.replace('\n', "\r\n"));
    site.write("content/cr.md", text.replace('\n', "\r"));
    site.write("content/little.md", utf16(&with_bom, u16::to_le_bytes));
    site.write("content/big.md", utf16(&with_bom, u16::to_be_bytes));

    site.build().is_clean();

    for page in ["bom", "cr", "little", "big"] {
        assert_eq!(site.meta(page, "og:title"), ["Été à Besançon"], "{page}");
        let description = site.meta(page, "description");
        assert_eq!(description, ["Une journée très agréable, déjà."], "{page}");
    }
}

#[test]
fn a_file_in_another_encoding_is_refused_at_its_line_and_still_hides_what_it_hid() {
    let site = Site::new(&[("content/a.md", "A"), ("content/plans/b.md", "Unannounced")]);
    site.write("content/legacy.md", b"---\r\ntitle: Caf\xe9\r\n---\r\n");
    site.write(
        "content/plans/_index.md",
        b"---\ntitle: \xc9t\xe9\ndraft: true\n---\n",
    );
    site.write(
        "static/robots.txt",
        b"# caf\xe9\nUser-agent: *\nDisallow: /a/\n",
    );

    site.build()
        .exits(1, &["legacy.md:2", "save the file as UTF-8"]);

    site.assert_output_has(&["a/index.html"]);
    assert!(!site.publishes("Unannounced"));
    assert_lacks(&site.read("out/sitemap.xml"), &["/a/"]);

    site.write("ogbuild.toml", b"[site]\nname = 'Caf\xe9'");
    site.build()
        .exits(2, &["ogbuild.toml:2", "save the file as UTF-8"]);
}

#[test]
fn a_title_stays_text() {
    let site = Site::with_post(r#"title: '`Box<T>` &amp; "</title>" {{ 1+1 }} {site}'"#);

    site.build().is_clean();

    let title = r#"Box<T> & "</title>" {{ 1+1 }} {site}"#;
    assert_eq!(site.meta("a", "og:title"), [title]);
    let parts = [
        "<code>Box&lt;T&gt;</code> &amp;",
        "{{ 1+1 }} {site} | example.org</title>",
    ];
    assert_holds(&site.html("a"), &parts);
}

#[test]
fn computed_metadata_is_left_out_with_a_warning() {
    let export =
        "export const metadata = {\n  description: describe(a, { b }),\n  title: 'Kept',\n}";
    let site = Site::new(&[("content/a.mdx", &format!("{export}\n\nText.\n"))]);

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
    for number in 0..6 {
        site.write(&format!("content/{number}.md"), post("date: soon"));
    }

    let brief = site.build().exits(0, &["4 more"]);
    let verbose = site.run(&["--url", URL, "--verbose"]).exits(0, &[]);

    assert_eq!(brief.stderr.matches("soon").count(), 2);
    assert_eq!(verbose.stderr.matches("soon").count(), 6);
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

    let run = site.build().exits(0, &["no published post"]);
    let counts = ["4 drafts left out", "1 future post left out"];
    assert_holds(&run.stdout, &counts);
    assert!(!site.publishes("secret"));

    site.run(&["--url", URL, "--drafts"]).is_clean();
    for page in [
        "secret-1",
        "secret-2",
        "secret-3",
        "_drafts/secret-4",
        "secret-5",
    ] {
        assert_eq!(site.meta(page, "robots"), ["noindex"]);
        assert_holds(&site.html(""), &[page]);
    }
    assert!(!site.read("out/sitemap.xml").contains("secret"));
    site.assert_output_lacks(&["rss.xml"]);
}

#[test]
fn every_broken_post_is_reported_and_the_rest_are_built() {
    let tripling: String = (1..30)
        .map(|n| format!("k{n}: &k{n} [*k{0}, *k{0}, *k{0}]\n", n - 1))
        .collect();
    let aliases = post(&format!("k0: &k0 x\n{tripling}"));
    let deep = post(&format!("a: {}{}", "[".repeat(100), "]".repeat(100)));
    let missing_comma = "{\n\"title\": \"A\"\n\"draft\": true}";
    let broken: &[(&str, &str, &str)] = &[
        ("colon", &post("title: One: two"), "colon.md:2"),
        ("twice", &post("title: A\ntitle: B"), "twice.md:3"),
        ("unsure", &post("draft: maybe"), "neither true nor false"),
        ("toml", "+++\n\ntitle: A\n+++\n", "toml.md:3"),
        ("json", missing_comma, "json.md:3"),
        ("open", "+++\ndraft = true\n", "never closed"),
        ("aliases", &aliases, "aliases expand"),
        ("deep", &deep, "nested deeper"),
        ("huge", &"a".repeat(11 * 1024 * 1024), "10 MB"),
        ("binary", "PNG\0\0", "not valid UTF-8"),
    ];
    let site = Site::with_post("title: Healthy");
    for (name, text, _) in broken {
        site.write(&format!("content/{name}.md"), text);
    }

    let run = site.build().exits(1, &[]);

    site.assert_output_has(&["a/index.html"]);
    for (name, _, message) in broken {
        assert_holds(&run.stderr, &[message]);
        site.assert_output_lacks(&[name]);
    }
}

#[test]
fn the_config_maps_other_keys() {
    let site = Site::with_post("title: Usual\nheadline: Mapped\nmeta: {blurb: Nested}");
    let config = "[frontmatter]\ntitle = 'headline'\ndescription = ['intro', 'meta.blurb']";
    site.write("ogbuild.toml", config);

    site.build().is_clean();

    assert_eq!(site.meta("a", "og:title"), ["Mapped"]);
    assert_eq!(site.meta("a", "description"), ["Nested"]);
}

#[test]
fn a_no_break_space_is_named_where_it_breaks_the_syntax() {
    let site = Site::with_post("title:\u{a0}A");
    site.build().exits(1, &["no-break space", "a.md:2"]);

    site.write("ogbuild.toml", "out\u{a0}= 'www'");
    site.build().exits(2, &["no-break space", "ogbuild.toml:1"]);
}
