//! JSON-LD, further head tags, and the sitemap's options.

use serde_json::json;

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

#[test]
fn json_ld_says_what_is_known_and_no_more() {
    let title = "</script><!-- \"A\" & B";
    let site = Site::new(&[
        (
            "content/notes/a.md",
            &post(&format!("title: '{title}'\ndate: 2024-01-02\nauthor: Desk")),
        ),
        ("content/b.md", "B"),
    ]);
    site.build().is_clean();
    let items = site.items("notes/a");
    assert_eq!(items["BlogPosting"]["headline"], title);
    assert_eq!(
        items["BlogPosting"]["author"],
        json!([{ "@type": "Person", "name": "Desk" }])
    );
    assert_eq!(
        items["BreadcrumbList"]["itemListElement"][1]["item"],
        "https://example.org/notes/"
    );
    assert_lacks(
        &items["BlogPosting"].to_string(),
        &["dateModified", "publisher", "keywords"],
    );
    assert_lacks(
        &site.items("b")["Article"].to_string(),
        &["datePublished", "author"],
    );
    assert_eq!(
        site.items("notes")["ItemList"]["itemListElement"][0]["name"],
        title
    );
    assert_eq!(
        Vec::from_iter(site.items("").keys()),
        ["ItemList", "WebSite"]
    );

    site.write(
        "ogbuild.toml",
        "[structured_data.publisher]\nname = 'Desk'\nlogo = 'logo.png'",
    );
    site.build().is_clean();
    assert_eq!(
        site.items("")["Organization"]["logo"],
        "https://example.org/logo.png"
    );
    assert_eq!(
        site.items("notes/a")["BlogPosting"]["author"][0]["@type"],
        "Organization"
    );
    site.write("ogbuild.toml", "structured_data.enabled = false");
    site.build().is_clean();
    assert!(site.items("notes/a").is_empty());
}

#[test]
fn frontmatter_gives_items_of_any_type() {
    let site = Site::with_post(
        "title: Kettle\nfaq:\n- {question: Why, answer: Because}\n- {question: Alone}\nhowto: {totalTime: PT5M, steps: [Fill, {name: Heat, text: Boil}]}\n\
         product: {price: 19.90, currency: EUR}\nschema:\n- TechArticle\n- {type: Event, name: Launch, location: {type: Place, name: Hall}}",
    );
    site.build()
        .exits(0, &["an item of `faq` is incomplete", "a.md:3"]);
    let items = site.items("a");
    assert_eq!(
        items["FAQPage"]["mainEntity"][0]["acceptedAnswer"]["text"],
        "Because"
    );
    assert_eq!(
        items["HowTo"]["step"][1],
        json!({ "@type": "HowToStep", "name": "Heat", "text": "Boil" })
    );
    assert_eq!(
        items["Product"]["offers"],
        json!({ "@type": "Offer", "price": "19.90", "priceCurrency": "EUR" })
    );
    assert_eq!(items["Event"]["location"]["@type"], "Place");
    assert_eq!(items["TechArticle"]["headline"], "Kettle");
}

#[test]
fn a_long_title_is_shortened_and_the_sites_name_is_not() {
    let site = Site::with_post("title: Reading a tide table without getting your feet wet");
    for (length, end) in [(40, "… | Field Notes"), (20, "…"), (0, "wet | Field Notes")] {
        site.write(
            "ogbuild.toml",
            format!("site.name = 'Field Notes'\nhead.title_length = {length}"),
        );
        site.build().is_clean();
        let html = site.read("out/a/index.html");
        let found = html.split("title>").nth(1).unwrap().trim_end_matches("</");
        assert!(length == 0 || found.chars().count() <= length, "{found}");
        assert!(
            found.starts_with("Reading a tide") && found.ends_with(end),
            "{found}"
        );
        assert!(site.meta("a", "og:title")[0].ends_with("wet"));
    }
}

#[test]
fn the_config_adds_tags_and_a_page_beats_its_robots_directives() {
    let site = Site::with_post("robots: nofollow, max-snippet:20");
    let config = "[head]\nrobots = 'follow, max-snippet:-1, noarchive'\ntheme_color = '#123'\nverification.bing = 'B\"1'\n\
                  tags = [{ rel = 'me', href = 'https://example.com/me' }, { name = 'twitter:card', content = 'summary' }]";
    site.write("ogbuild.toml", config);
    site.build().is_clean();
    for (key, value) in [
        ("robots", "nofollow, max-snippet:20, noarchive"),
        ("theme-color", "#123"),
        ("msvalidate.01", "B\"1"),
    ] {
        assert_eq!(site.meta("a", key), [value]);
    }
    let html = site.read("out/a/index.html");
    assert_holds(
        &html,
        &[
            r#"<link href="https://example.com/me" rel="me">"#,
            r#"content="summary""#,
        ],
    );
    assert_eq!(html.matches("twitter:card").count(), 1);
    site.write(
        "ogbuild.toml",
        "[head]\ntags = [{ name = 'a', content = 'b', 'x\"y' = 'c' }]\nverification.gogle = 'x'",
    );
    site.build().exits(
        2,
        &[
            "neither a <meta> nor a <link>",
            "ogbuild.toml:2",
            "did you mean `google`?",
        ],
    );
}

#[test]
fn a_built_page_gets_only_the_items_and_links_that_it_lacks() {
    let head = r#"<meta charset=windows-1252><meta name=robots content=nofollow><meta name=theme-color content=red>
        <script type="application/ld+json">{"@context":"https://schema.org","@type":"NewsArticle","headline":"A"}</script>"#;
    let dated = |title: &str| {
        format!("<title>{title}</title><meta property=article:published_time content=2024-01-02>")
    };
    let site = Site::new(&[
        ("out/index.html", "<title>Home</title>"),
        ("out/a/index.html", &format!("{head}{}", dated("A"))),
        ("out/b/index.html", &dated("&#1046;")),
        (
            "ogbuild.toml",
            "head = { robots = 'noarchive', theme_color = 'blue' }",
        ),
    ]);
    let args = ["--site", "out", "--url", URL];
    site.run(&args).is_clean();
    assert_eq!(
        Vec::from_iter(site.items("a").keys()),
        ["BreadcrumbList", "NewsArticle"]
    );
    assert_lacks(&site.read("out/a/index.html"), &["noarchive", "blue"]);
    assert_eq!(site.items("b")["BlogPosting"]["headline"], "Ж");
    assert!(site.read("out/b/index.html").is_ascii());
    assert_eq!(
        site.snapshot("out")
            .keys()
            .filter(|path| path.extension().is_some_and(|end| end == "html"))
            .count(),
        3
    );
    assert_holds(&site.run(&args).stdout, &["0 files written"]);
}

#[test]
fn the_sitemap_can_be_split_and_carry_images_and_hints() {
    let site = Site::new(&[
        ("content/docs/a.md", &post("sitemap: {priority: 0.9}")),
        ("content/b.md", "B"),
    ]);
    site.write(
        "ogbuild.toml",
        "sitemap = { split = true, images = true, changefreq = 'yearly' }\nsections.docs.changefreq = 'daily'",
    );
    site.build().is_clean();
    assert_holds(
        &site.read("out/sitemap.xml"),
        &["<sitemapindex", "/sitemap-docs.xml", "/sitemap-pages.xml"],
    );
    let hints = "docs/a/</loc><changefreq>daily</changefreq><priority>0.9</priority><image:image><image:loc>https://example.org/og/docs/a.png";
    assert_holds(&site.read("out/sitemap-docs.xml"), &["xmlns:image", hints]);
    assert_holds(
        &site.read("out/sitemap-pages.xml"),
        &["b/</loc><changefreq>yearly"],
    );
    site.passes_check();
    site.write("ogbuild.toml", "sitemap.enabled = false");
    site.build().is_clean();
    assert!(!site.publishes("itemap"));
}

#[test]
fn lastmod_from_git_needs_a_history() {
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("ogbuild.toml", "sitemap.git = true"),
    ]);
    site.build().exits(0, &["git gives no history here"]);
}
