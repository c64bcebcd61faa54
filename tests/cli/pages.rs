//! Head tags, listings, the sitemap, robots.txt and the manifest.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

#[test]
fn the_head_has_absolute_urls_right_after_the_charset() {
    let site = Site::with_post(
        "title: Plain\nseo_title: Searched\nogTitle: Shared\nlang: pt_br\nlastmod: 2024-02-03 10:00 +0100",
    );
    site.write("ogbuild.toml", "robots.warn_base_path = false\n[site]\nname = 'Notes'\nurl = 'https://example.org/notes/'\ntwitter = 'notes'\ntitle_template = '{site}: {title}'");
    site.run(&[]).is_clean();
    let parts = [
        "<meta charset=\"utf-8\">\n<title>Notes: Searched</title>",
        "rel=\"canonical\" href=\"https://example.org/notes/a/\"",
        ">Plain</h1>",
    ];
    assert_holds(&site.read("out/a/index.html"), &parts);
    for (key, value) in [
        ("og:title", "Shared"),
        ("og:type", "article"),
        ("og:site_name", "Notes"),
        ("og:locale", "pt_BR"),
        ("og:image:width", "1200"),
        ("og:image:alt", "Shared"),
        ("article:modified_time", "2024-02-03T10:00:00+01:00"),
        ("twitter:card", "summary_large_image"),
        ("twitter:site", "@notes"),
    ] {
        assert_eq!(site.meta("a", key), [value]);
    }
    assert!(site.meta("a", "og:image")[0].starts_with("https://example.org/notes/og/a.png?v="));
}

#[test]
fn a_theme_page_gets_the_tags_it_does_not_write_itself() {
    let site = Site::with_post("title: A\nversion: 1.10");
    site.write(
        "themes/own/page.html",
        "<html><head><title>Mine {{ page.extra.version }}</title></head><body>{{ page.content }}",
    );
    site.run(&["--url", URL, "--theme", "own"]).is_clean();
    let html = site.read("out/a/index.html");
    assert_holds(
        &html,
        &[
            "<head><meta charset=\"utf-8\">",
            "<title>Mine 1.10</title>",
            "og:image",
            "<p>Body text.</p>",
        ],
    );
    assert_eq!(html.matches("<title>").count(), 1);
}

#[test]
fn the_home_page_names_the_site_and_lists_posts_newest_first() {
    let site = Site::new(&[
        ("content/_index.md", &post("title: Field Notes")),
        ("content/a.md", &post("title: Older\ndate: 2020-01-01")),
        ("content/docs/_index.md", &post("title: Docs")),
        ("content/docs/b.md", &post("title: Newer\ndate: 2021-01-01")),
        ("content/c.md", &post("title: Unlisted\nnoindex: true")),
    ]);
    site.build().is_clean();
    let home = site.read("out/index.html");
    assert!(home.find("Newer").unwrap() < home.find("Older").unwrap());
    assert_lacks(&home, &["Unlisted"]);
    assert_lacks(&site.read("out/docs/index.html"), &["Older"]);
    assert_eq!(
        [site.meta("a", "og:site_name"), site.meta("", "og:type")],
        [["Field Notes"], ["website"]]
    );
    assert!(site.has("out/og/index.png"));
}

#[test]
fn the_sitemap_holds_only_canonical_indexable_pages() {
    let site = Site::new(&[
        (
            "content/q&a.md",
            &post("date: 2020-01-01\nupdated: 2021-02-03 04:05"),
        ),
        ("content/own.md", &post("canonical: /own")),
        ("content/hidden.md", &post("robots: noindex, follow")),
        (
            "content/copy.md",
            &post("canonicalURL: https://example.com/first"),
        ),
    ]);
    site.build().is_clean();
    let sitemap = site.read("out/sitemap.xml");
    let entries = [
        "<url><loc>https://example.org/</loc></url>",
        "<url><loc>https://example.org/own</loc></url>",
        "<url><loc>https://example.org/q%26a/</loc><lastmod>2021-02-03</lastmod></url>",
    ];
    assert_eq!(
        sitemap
            .lines()
            .filter(|line| line.starts_with("<url>"))
            .collect::<Vec<_>>(),
        entries
    );
    assert_eq!(site.meta("hidden", "robots"), ["noindex, follow"]);
}

#[test]
fn robots_txt_has_the_configured_rules_and_the_sitemap() {
    let site = Site::with_post("");
    site.write(
        "ogbuild.toml",
        "[[robots.rules]]\nagent = ['A', 'B']\ndisallow = '/'\nallow = ['/open/']",
    );
    site.build().is_clean();
    let expected = "User-agent: A\nUser-agent: B\nAllow: /open/\nDisallow: /\n\nUser-agent: *\nAllow: /\n\nSitemap: https://example.org/sitemap.xml\n";
    assert_eq!(site.read("out/robots.txt"), expected);

    site.write("static/robots.txt", "# mine");
    site.build()
        .exits(0, &["instead of the config's robots rules"]);
    assert_eq!(site.read("out/robots.txt"), "# mine");
}

#[test]
fn the_manifest_describes_each_page_and_replaces_only_a_manifest() {
    let site = Site::new(&[]);
    for title in ["A", "B"] {
        site.write("content/a.md", post(&format!("title: {title}")));
        site.run(&["--url", URL, "--manifest", "data/pages.json"])
            .is_clean();
        let manifest: serde_json::Value =
            serde_json::from_str(&site.read("data/pages.json")).unwrap();
        let page = &manifest["pages"][1];
        assert_eq!(
            [&page["url"], &page["source"], &page["title"]],
            ["https://example.org/a/", "content/a.md", title]
        );
        assert_eq!(page["card"]["url"], site.meta("a", "og:image")[0]);
    }
    site.write("package.json", "{}");
    site.run(&["--url", URL, "--manifest", "package.json"])
        .exits(1, &["not an ogbuild manifest"]);
    assert_eq!(site.read("package.json"), "{}");
}

#[test]
fn the_sample_site_builds_without_warnings_and_the_same_on_any_number_of_threads() {
    let site = Site::new(&[]);
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/ogbuild.toml");
    for jobs in ["1", "4"] {
        site.run_in(
            &[("CI", "true")],
            &["--config", config, "--out", jobs, "--jobs", jobs],
        )
        .is_clean();
    }
    assert!(site.snapshot("1").len() > 10);
    assert!(site.snapshot("1") == site.snapshot("4"));
}
