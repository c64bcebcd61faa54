//! Translated sites.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

/// Posts that give their language by a suffix, by a folder, by both, and in their frontmatter.
fn translated_site() -> Site {
    let english = post("date: 2024-01-01\naliases: old");
    let french = post("title: Marées\ndate: 2024-01-01\naliases: old");
    let paired_by_key = post("slug: fr/b\ntranslationKey: pair");
    Site::new(&[
        ("content/notes/a.md", &english),
        ("content/notes/a.fr.md", &french),
        ("content/ja/notes/a.md", &post("title: Shio")),
        ("content/fr/b.fr.md", &paired_by_key),
        ("content/other.md", &post("translationKey: pair")),
        ("content/c.md", &post("lang: fr")),
    ])
}

/// The same site, built with its languages in the config, and a card that shows only the tagline.
fn built_with_languages() -> Site {
    let config = "site.name = 'Notes'\n\
        languages.ja = {}\n\
        languages.fr = { name = 'Carnet', tagline = 'Cartes' }";
    let card = "<p style='width: {{ site.tagline | length }}00px; height: 9px; background: red'>";
    let site = translated_site();
    site.write("ogbuild.toml", config);
    site.write("themes/default/card.html", card);
    site.build().is_clean();
    site
}

#[test]
fn languages_are_suggested_and_never_assumed() {
    let site = translated_site();

    let run = site.build().exits(0, &[]);

    assert_holds(&run.stdout, &[r#"`languages = ["fr", "ja"]`"#]);
    site.assert_output_has(&["notes/a.fr/index.html"]);
    assert!(!site.publishes("hreflang"));
}

#[test]
fn translations_are_paired_in_the_head_and_the_sitemap() {
    let site = built_with_languages();

    for (lang, folder) in [("en", ""), ("fr", "fr/"), ("ja", "ja/"), ("x-default", "")] {
        let link = format!(r#"rel="alternate" hreflang="{lang}" href="{URL}/{folder}notes/a/""#);
        for page in ["notes/a", "fr/notes/a", "ja/notes/a"] {
            assert_holds(&site.html(page), &[&link]);
        }
        assert_eq!(site.read("out/sitemap.xml").matches(&link).count(), 3);
    }
    let other_locales = site.meta("fr/notes/a", "og:locale:alternate");
    assert_eq!(other_locales, ["en_US", "ja_JP"]);
    let link_by_key = r#"hreflang="fr" href="https://example.org/fr/b/""#;
    assert_holds(&site.html("other"), &[link_by_key]);
    assert_lacks(&site.html("fr/c"), &["hreflang"]);
    let check = site.run(&["check", "--verbose"]).exits(0, &[]);
    assert_lacks(&check.stderr, &["hreflang", "orphan"]);
}

#[test]
fn each_language_has_its_own_name_folder_and_home_page() {
    let site = built_with_languages();

    assert_eq!(site.meta("fr/c", "og:site_name"), ["Carnet"]);
    assert_eq!(site.meta("fr/c", "og:locale"), ["fr_FR"]);
    assert!(site.bytes("out/og/fr/c.png") != site.bytes("out/og/other.png"));
    assert!(!site.publishes("fr/fr"));
    assert_holds(&site.html("old"), &["url=/notes/a/"]);
    assert_holds(&site.html("fr"), &["Marées", "/fr/rss.xml"]);
    assert_lacks(&site.read("out/index.html"), &["Marées", "Shio"]);
}

#[test]
fn a_built_site_gets_hreflang_where_it_has_none() {
    let with_own_link =
        "<title>B</title><link rel=alternate hreflang=de href=https://example.com/>";
    let site = Site::new(&[
        ("out/a/index.html", "<title>A</title>"),
        ("out/fr/a/index.html", with_own_link),
        ("ogbuild.toml", "languages = ['fr']"),
    ]);

    site.postbuild().is_clean();

    let link = r#"hreflang="fr" href="https://example.org/fr/a/""#;
    assert_holds(&site.html("a"), &[link]);
    assert_eq!(site.html("fr/a").matches("hreflang").count(), 1);
}
