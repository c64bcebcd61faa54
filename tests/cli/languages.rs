//! Translated sites.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

fn translated() -> Site {
    Site::new(&[
        (
            "content/notes/a.md",
            &post("date: 2024-01-01\naliases: old"),
        ),
        (
            "content/notes/a.fr.md",
            &post("title: Marées\ndate: 2024-01-01\naliases: old"),
        ),
        ("content/ja/notes/a.md", &post("title: Shio")),
        (
            "content/fr/b.fr.md",
            &post("slug: fr/b\ntranslationKey: pair"),
        ),
        ("content/other.md", &post("translationKey: pair")),
        ("content/c.md", &post("lang: fr")),
    ])
}

#[test]
fn languages_are_suggested_and_never_assumed() {
    let site = translated();
    assert_holds(
        &site.build().exits(0, &[]).stdout,
        &[r#"`languages = ["fr", "ja"]`"#],
    );
    assert!(site.has("out/notes/a.fr/index.html") && !site.publishes("hreflang"));
}

#[test]
fn translations_are_paired_in_the_head_and_the_sitemap() {
    let site = translated();
    site.write(
        "ogbuild.toml",
        "site.name = 'Notes'\nlanguages.ja = {}\nlanguages.fr = { name = 'Carnet', tagline = 'Cartes' }",
    );
    site.write(
        "themes/default/card.html",
        "<p style='width: {{ site.tagline | length }}00px; height: 9px; background: red'>",
    );
    site.build().is_clean();
    let links =
        [("en", ""), ("fr", "fr/"), ("ja", "ja/"), ("x-default", "")].map(|(lang, folder)| {
            format!(r#"rel="alternate" hreflang="{lang}" href="{URL}/{folder}notes/a/""#)
        });
    for link in &links {
        for page in ["notes/a", "fr/notes/a", "ja/notes/a"] {
            assert_holds(&site.read(&format!("out/{page}/index.html")), &[link]);
        }
        assert_eq!(site.read("out/sitemap.xml").matches(link).count(), 3);
    }
    assert_eq!(
        site.meta("fr/notes/a", "og:locale:alternate"),
        ["en_US", "ja_JP"]
    );
    assert_eq!(
        [
            site.meta("fr/c", "og:site_name"),
            site.meta("fr/c", "og:locale")
        ],
        [["Carnet"], ["fr_FR"]]
    );
    assert_ne!(
        site.bytes("out/og/fr/c.png"),
        site.bytes("out/og/other.png")
    );
    assert_holds(
        &site.read("out/other/index.html"),
        &["hreflang=\"fr\" href=\"https://example.org/fr/b/\""],
    );
    assert_lacks(&site.read("out/fr/c/index.html"), &["hreflang"]);
    assert!(!site.publishes("fr/fr"));
    assert_holds(&site.read("out/old/index.html"), &["url=/notes/a/"]);
    assert_holds(&site.read("out/fr/index.html"), &["Marées", "/fr/rss.xml"]);
    assert_lacks(&site.read("out/index.html"), &["Marées", "Shio"]);
    assert_lacks(
        &site.run(&["check", "--verbose"]).exits(0, &[]).stderr,
        &["hreflang", "orphan"],
    );
}

#[test]
fn a_built_site_gets_hreflang_where_it_has_none() {
    let own = "<title>B</title><link rel=alternate hreflang=de href=https://example.com/>";
    let site = Site::new(&[
        ("out/a/index.html", "<title>A</title>"),
        ("out/fr/a/index.html", own),
        ("ogbuild.toml", "languages = ['fr']"),
    ]);
    site.run(&["--site", "out", "--url", URL]).is_clean();
    assert_holds(
        &site.read("out/a/index.html"),
        &["hreflang=\"fr\" href=\"https://example.org/fr/a/\""],
    );
    assert_eq!(
        site.read("out/fr/a/index.html").matches("hreflang").count(),
        1
    );
}
