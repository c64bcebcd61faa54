//! Head tags, listings, the sitemap, robots.txt and the manifest.

use crate::site::{SAMPLE_CONFIG, Site, URL, assert_holds, assert_lacks, post};

#[test]
fn the_head_has_absolute_urls_right_after_the_charset() {
    let site = Site::with_post(
        "title: Plain\n\
         seo_title: Searched\n\
         ogTitle: Shared\n\
         lang: pt_br\n\
         lastmod: 2024-02-03 10:00 +0100",
    );
    let config = "
        robots.warn_base_path = false
        [site]
        name = 'Notes'
        url = 'https://example.org/notes/'
        twitter = 'notes'
        title_template = '{site}: {title}'";
    site.write("ogbuild.toml", config);

    site.run(&[]).is_clean();

    let parts = [
        "<meta charset=\"utf-8\">\n<title>Notes: Searched</title>",
        r#"rel="canonical" href="https://example.org/notes/a/""#,
        ">Plain</h1>",
    ];
    assert_holds(&site.html("a"), &parts);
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
    let page = "<html><head><title>Mine {{ page.extra.version }}</title></head>\
        <body>{{ page.content }}";
    site.write("themes/own/page.html", page);

    site.run(&["--url", URL, "--theme", "own"]).is_clean();

    let html = site.html("a");
    let parts = [
        r#"<head><meta charset="utf-8">"#,
        "<title>Mine 1.10</title>",
        "og:image",
        "<p>Body text.</p>",
    ];
    assert_holds(&html, &parts);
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
    assert_holds(&site.html("docs"), &["Newer"]);
    assert_lacks(&site.html("docs"), &["Older"]);
    assert_eq!(site.meta("a", "og:site_name"), ["Field Notes"]);
    assert_eq!(site.meta("", "og:type"), ["website"]);
    site.assert_output_has(&["og/index.png"]);
}

#[test]
fn the_sitemap_holds_only_canonical_indexable_pages() {
    let updated = post("date: 2020-01-01\nupdated: 2021-02-03 04:05");
    let copy = post("canonicalURL: https://example.com/first");
    let site = Site::new(&[
        ("content/q&a.md", &updated),
        ("content/own.md", &post("canonical: /own")),
        ("content/hidden.md", &post("robots: noindex, follow")),
        ("content/copy.md", &copy),
    ]);

    site.build().is_clean();

    let sitemap = site.read("out/sitemap.xml");
    let entries: Vec<&str> = sitemap
        .lines()
        .filter(|line| line.starts_with("<url>"))
        .collect();
    let expected = [
        "<url><loc>https://example.org/</loc></url>",
        "<url><loc>https://example.org/own</loc></url>",
        "<url><loc>https://example.org/q%26a/</loc><lastmod>2021-02-03</lastmod></url>",
    ];
    assert_eq!(entries, expected);
    assert_eq!(site.meta("hidden", "robots"), ["noindex, follow"]);
}

#[test]
fn robots_txt_has_the_configured_rules_and_the_sitemap() {
    let site = Site::with_post("");
    let config = "[[robots.rules]]\nagent = ['A', 'B']\ndisallow = '/'\nallow = ['/open/']";
    site.write("ogbuild.toml", config);

    site.build().is_clean();
    let expected = "User-agent: A\nUser-agent: B\nAllow: /open/\nDisallow: /\n\n\
        User-agent: *\nAllow: /\n\n\
        Sitemap: https://example.org/sitemap.xml\n# ogbuild:sum 645c13ab\n";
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

        let page = &site.json("data/pages.json")["pages"][1];
        assert_eq!(page["url"], "https://example.org/a/");
        assert_eq!(page["source"], "content/a.md");
        assert_eq!(page["title"], title);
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

    for (out, jobs) in [("one", "1"), ("four", "4")] {
        // With a cache, the second build would only copy the cards of the first.
        let mut args = vec!["--config", SAMPLE_CONFIG, "--no-cache"];
        args.extend(["--out", out, "--jobs", jobs]);
        site.run_in(&[("CI", "true")], &args).is_clean();
    }

    assert!(site.snapshot("one").len() > 10);
    assert!(site.snapshot("one") == site.snapshot("four"));
}
