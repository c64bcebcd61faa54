//! `--site`: cards and tags for HTML that another tool built.

use crate::site::{Run, Site, URL, assert_holds, assert_lacks, post};

fn page(head: &str, body: &str) -> String {
    format!(
        "<!doctype html><html lang=en><head><meta charset=utf-8>{head}</head><body>{body}</body></html>"
    )
}

fn titled(title: &str, head: &str) -> String {
    page(&format!("<title>{title}</title>{head}"), "")
}

fn postbuild(site: &Site) -> Run {
    site.run(&["--site", "out", "--url", URL, "--manifest", "pages.json"])
}

fn manifest(site: &Site, path: &str) -> serde_json::Value {
    let all: serde_json::Value = serde_json::from_str(&site.read("pages.json")).unwrap();
    all["pages"]
        .as_array()
        .unwrap()
        .iter()
        .find(|page| page["url"] == format!("{URL}{path}"))
        .unwrap()
        .clone()
}

#[test]
fn a_page_is_read_from_its_tags_its_json_ld_and_its_text() {
    let json = r#"<script type="application/ld+json">{"@graph": [{"@type": "BlogPosting", "headline": "From data",
        "author": [{"name": "Docs Team"}], "datePublished": "2025-03-09", "keywords": "a, b"}]}</script>"#;
    let text = "<nav><p>Skip this sentence.</p></nav><main><h1>Text &amp; <code>code</code></h1>\
                <time datetime=2024-01-02>Then</time><p>By us<p>The <em>real</em> opening.<p>Later on.</main>";
    let site = Site::new(&[
        ("out/index.html", &titled("Notes", "")),
        ("out/a/index.html", &titled("Ignored | Notes", json)),
        (
            "out/b/index.html",
            &page("<title>Text &amp; code | Notes</title>", text),
        ),
    ]);
    postbuild(&site).is_clean();
    let (a, b) = (manifest(&site, "/a/"), manifest(&site, "/b/"));
    assert_eq!(
        [&a["title"], &a["date"], &a["authors"][0], &a["tags"][1]],
        ["From data", "2025-03-09", "Docs Team", "b"]
    );
    assert_eq!(
        [&b["title"], &b["date"], &b["description"]],
        ["Text & code", "2024-01-02", "The real opening."]
    );
    assert_eq!(site.meta("b", "og:site_name"), ["Notes"]);
    assert!(site.meta("b", "og:image")[0].starts_with("https://example.org/og/b.png?v="));
    assert_eq!(site.picture("out/og/b.png").width, 1200);
}

#[test]
fn attributes_beat_selectors_which_beat_tags() {
    let body = "<b class=t>Selected</b><i class=d>Also selected</i><span data-og-description>Marked</span>";
    let site = Site::new(&[
        (
            "ogbuild.toml",
            "[postbuild.selectors]\ntitle = 'b.t'\ndescription = '.d'",
        ),
        ("out/a/index.html", &page("<title>Tagged</title>", body)),
    ]);
    postbuild(&site).is_clean();
    assert_eq!(
        [site.meta("a", "og:title"), site.meta("a", "og:description")],
        [["Selected"], ["Marked"]]
    );
}

#[test]
fn stubs_fragments_proofs_and_excluded_pages_are_left_alone() {
    let alone = [
        (
            "out/old/index.html",
            titled("Moved", "<meta http-equiv=refresh content='0; url=/a/'>"),
        ),
        ("out/part.html", "<h1>A fragment</h1>".into()),
        (
            "out/google12ab.html",
            "google-site-verification: google12ab.html".into(),
        ),
        ("out/yandex_12ab.html", page("", "Verification: 12ab")),
        ("out/404.html", titled("Not found", "")),
        ("out/tags/a/index.html", titled("Tag", "")),
        (
            "out/b.html",
            page("<title>B</title>", "<div data-og-ignore></div>"),
        ),
    ];
    let site = Site::new(&[
        ("out/a/index.html", &titled("A", "")),
        ("ogbuild.toml", "postbuild.exclude = '/tags/**'"),
    ]);
    alone.iter().for_each(|(path, text)| site.write(path, text));
    postbuild(&site).is_clean();
    alone
        .iter()
        .for_each(|(path, text)| assert_eq!(&site.read(path), text));
    assert_eq!(site.read("out/sitemap.xml").matches("<loc>").count(), 1);
}

#[test]
fn an_own_image_is_kept_and_a_default_or_missing_one_is_replaced() {
    let image = |url: &str| {
        format!(
            "<meta property=\"og:image\" content=\"{url}\"><meta property=\"og:image:width\" content=\"64\">\
                 <meta property=\"og:image:secure_url\" content=\"{url}\"><meta name=\"twitter:card\" content=\"summary\">"
        )
    };
    let site = Site::new(&[("out/default.png", ""), ("out/own/pic.png", "")]);
    for (name, url) in [
        ("", "/default.png"),
        ("shared", "/default.png"),
        ("own", "pic.png"),
        ("gone", "/no.png"),
    ] {
        site.write(
            &format!("out/{name}/index.html"),
            titled(&format!("Page {name}"), &image(url)),
        );
    }
    postbuild(&site).is_clean();
    assert_eq!(
        [
            site.meta("own", "og:image"),
            site.meta("own", "twitter:image")
        ],
        [["https://example.org/own/pic.png"]; 2]
    );
    assert_eq!(
        [
            site.meta("own", "og:image:width"),
            site.meta("own", "twitter:card")
        ],
        [["64"], ["summary"]]
    );
    assert!(!site.has("out/og/own.png"));
    for name in ["shared", "gone"] {
        assert_holds(
            &site.meta(name, "og:image").concat(),
            &[&format!("/og/{name}.png")],
        );
        assert_eq!(
            [
                site.meta(name, "og:image:width"),
                site.meta(name, "twitter:card")
            ],
            [["1200"], ["summary_large_image"]]
        );
        assert!(site.meta(name, "og:image:secure_url").is_empty());
    }

    site.write("ogbuild.toml", "postbuild.images = 'keep'");
    postbuild(&site).is_clean();
    assert_eq!(
        site.meta("shared", "og:image"),
        ["https://example.org/default.png"]
    );
    site.write("ogbuild.toml", "postbuild.images = 'replace'");
    postbuild(&site).is_clean();
    assert!(site.has("out/og/own.png"));
}

#[test]
fn a_later_run_gives_what_a_first_run_would() {
    let head = "<meta property=og:image content=/d.png><link rel=canonical href=./><meta name=robots content=all>";
    let fresh = || {
        Site::new(&[
            ("out/d.png", ""),
            ("out/index.html", &titled("Home", head)),
            ("out/a/index.html", &titled("A", head)),
        ])
    };
    let (once, again) = (fresh(), fresh());
    postbuild(&once).is_clean();
    let preview = [
        ("NETLIFY", "true"),
        ("CONTEXT", "deploy-preview"),
        ("DEPLOY_PRIME_URL", "https://pr.example.net"),
    ];
    again
        .run_in(
            &preview,
            &["--site", "out", "--url", "https://other.example"],
        )
        .is_clean();
    // As if that run had been killed before it reached this page.
    again.write("out/a/index.html", titled("A", head));
    postbuild(&again).is_clean();
    assert!(again.snapshot("out") == once.snapshot("out"));

    let before = once.snapshot("out");
    assert_holds(&postbuild(&once).stdout, &["0 files written"]);
    assert!(once.snapshot("out") == before);
}

#[test]
fn a_dry_run_says_what_would_change_and_changes_nothing() {
    let site = Site::new(&[("out/a.html", &titled("A", ""))]);
    let before = site.snapshot("out");
    let run = site
        .run(&["--site", "out", "--url", URL, "--dry-run"])
        .exits(0, &[]);
    assert_holds(
        &run.stdout,
        &[
            "Would change out/a.html",
            "Would write out/og/a.png",
            "Would write out/sitemap.xml",
        ],
    );
    assert!(site.snapshot("out") == before);
}

#[test]
fn a_page_keeps_its_encoding() {
    let site = Site::new(&[]);
    site.write(
        "out/a.html",
        b"<html><meta charset=windows-1252><title>Caf\xe9</title>",
    );
    site.write(
        "out/b.html",
        "\u{feff}<title>Café</title>"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    );
    postbuild(&site).is_clean();
    let legacy = site.bytes("out/a.html");
    assert!(
        legacy.starts_with(b"<html><meta charset=windows-1252><")
            && legacy.ends_with(b"><title>Caf\xe9</title>")
    );
    assert_holds(
        &String::from_utf8_lossy(&legacy),
        &["\"og:title\" content=\"Caf&#233;\""],
    );
    let wide: Vec<u16> = site
        .bytes("out/b.html")
        .as_chunks()
        .0
        .iter()
        .map(|pair| u16::from_le_bytes(*pair))
        .collect();
    assert_holds(
        &String::from_utf16(&wide).unwrap(),
        &["\u{feff}<link", "\"og:title\" content=\"Café\""],
    );
}

#[test]
fn the_sitemap_has_the_urls_that_the_host_serves() {
    let site = Site::new(&[
        ("out/a.html", &titled("A", "")),
        ("out/b/index.html", &titled("B", "")),
        (
            "out/c.html",
            &titled("C", "<link rel=canonical href=/c.html>"),
        ),
        (
            "out/copy.html",
            &titled("Copy", "<link rel=canonical href=/a>"),
        ),
        (
            "out/hidden.html",
            &titled("Hidden", "<meta name=robots content='NOINDEX, follow'>"),
        ),
    ]);
    postbuild(&site).is_clean();
    let sitemap = site.read("out/sitemap.xml");
    assert_holds(
        &sitemap,
        &["org/a</loc>", "org/b/</loc>", "org/c.html</loc>"],
    );
    assert_eq!(sitemap.matches("<loc>").count(), 3);

    site.write(
        "out/b/index.html",
        page("<title>B</title>", "<a href=../a.html>A</a>"),
    );
    postbuild(&site).is_clean();
    assert_holds(&site.read("out/sitemap.xml"), &["org/a.html</loc>"]);
}

#[test]
fn the_generators_sitemap_and_robots_are_kept_unless_the_config_replaces_them() {
    let site = Site::new(&[
        ("out/index.html", &titled("Home", "")),
        ("out/sitemap-index.xml", "theirs"),
    ]);
    assert_holds(
        &postbuild(&site).stdout,
        &["Kept the site's own sitemap-index.xml"],
    );
    assert!(!site.has("out/sitemap.xml"));
    assert_holds(
        &site.read("out/robots.txt"),
        &["Sitemap: https://example.org/sitemap-index.xml"],
    );

    site.write("out/robots.txt", "theirs");
    postbuild(&site).is_clean();
    assert_eq!(site.read("out/robots.txt"), "theirs");
    site.write(
        "ogbuild.toml",
        "[postbuild]\nsitemap = 'replace'\nrobots = 'replace'",
    );
    postbuild(&site).is_clean();
    assert_holds(
        &site.read("out/robots.txt"),
        &["Sitemap: https://example.org/sitemap.xml"],
    );
}

#[test]
fn frontmatter_enriches_the_page_that_it_belongs_to() {
    let site = Site::new(&[
        ("out/by-url/index.html", &titled("One", "")),
        ("out/2025/by_slug.html", &titled("Two", "")),
        ("out/p/3/index.html", &titled("It’s three", "")),
        ("posts/by-url.md", &post("tags: [first]")),
        ("posts/blog/by-slug.md", &post("tags: [second]")),
        ("posts/x.md", &post("title: It's three\ntags: [third]")),
        ("posts/unbuilt.md", &post("title: Unbuilt")),
    ]);
    let args = [
        "--site",
        "out",
        "--content",
        "posts",
        "--url",
        URL,
        "--manifest",
        "pages.json",
    ];
    site.run(&args)
        .exits(0, &["no one built page", "posts/unbuilt.md"]);
    let tags =
        ["/by-url/", "/2025/by_slug", "/p/3/"].map(|path| manifest(&site, path)["tags"][0].clone());
    assert_eq!(tags, ["first", "second", "third"]);
    assert_eq!(manifest(&site, "/by-url/")["title"], "One");
    assert_lacks(&site.read("out/sitemap.xml"), &["unbuilt"]);
}

#[test]
fn a_site_that_ogbuild_built_is_not_edited() {
    let site = Site::with_post("title: A");
    site.build().is_clean();
    postbuild(&site).exits(2, &["ogbuild built this site itself"]);
}

#[test]
fn a_stray_byte_in_a_title_is_a_warning() {
    let site = Site::new(&[]);
    site.write(
        "out/index.html",
        b"<meta charset=utf-8><title>Caf\xe9</title>",
    );
    site.run(&["--site", "out", "--url", crate::site::URL])
        .exits(0, &["not in the page's encoding", "out/index.html"]);
}
