//! `--site`: cards and tags for HTML that another tool built.

use serde_json::Value;

use crate::site::{Run, Site, URL, assert_holds, assert_lacks, post, utf16};

const WITH_MANIFEST: [&str; 6] = ["--site", "out", "--url", URL, "--manifest", "pages.json"];

fn page(head: &str, body: &str) -> String {
    format!(
        "<!doctype html><html lang=en><head><meta charset=utf-8>{head}</head>\
         <body>{body}</body></html>"
    )
}

/// A page with a title, more tags in its head, and an empty body.
fn titled(title: &str, tags: &str) -> String {
    page(&format!("<title>{title}</title>{tags}"), "")
}

fn postbuild(site: &Site) -> Run {
    site.run(&WITH_MANIFEST)
}

/// What the manifest says of the page at this path.
fn manifest_entry(site: &Site, path: &str) -> Value {
    let url = format!("{URL}{path}");
    let manifest = site.json("pages.json");
    let pages = manifest["pages"].as_array().unwrap();
    let entry = pages.iter().find(|page| page["url"] == url);
    entry.unwrap().clone()
}

#[test]
fn a_page_is_read_from_its_tags_its_json_ld_and_its_text() {
    let json_ld = r#"<script type="application/ld+json">{"@graph": [{
        "@type": "BlogPosting", "headline": "From data", "author": [{"name": "Docs Team"}],
        "datePublished": "2025-03-09", "keywords": "a, b"}]}</script>"#;
    let body = "<nav><p>Skip this sentence.</p></nav>\
        <main><h1>Text &amp; <code>code</code></h1><time datetime=2024-01-02>Then</time>\
        <p>By us<p>The <em>real</em> opening.<p>Later on.</main>";
    let with_text = page("<title>Text &amp; code | Notes</title>", body);
    let site = Site::new(&[
        ("out/index.html", &titled("Notes", "")),
        ("out/a/index.html", &titled("Ignored | Notes", json_ld)),
        ("out/b/index.html", &with_text),
    ]);

    postbuild(&site).is_clean();

    let from_json_ld = manifest_entry(&site, "/a/");
    assert_eq!(from_json_ld["title"], "From data");
    assert_eq!(from_json_ld["date"], "2025-03-09");
    assert_eq!(from_json_ld["authors"][0], "Docs Team");
    assert_eq!(from_json_ld["tags"][1], "b");

    let from_text = manifest_entry(&site, "/b/");
    assert_eq!(from_text["title"], "Text & code");
    assert_eq!(from_text["date"], "2024-01-02");
    assert_eq!(from_text["description"], "The real opening.");
    assert_eq!(site.meta("b", "og:site_name"), ["Notes"]);
    assert!(site.meta("b", "og:image")[0].starts_with("https://example.org/og/b.png?v="));
    assert_eq!(site.picture("out/og/b.png").width, 1200);
}

#[test]
fn attributes_beat_selectors_which_beat_tags() {
    let config = "[postbuild.selectors]\ntitle = 'b.t'\ndescription = '.d'";
    let body = "<b class=t>Selected</b><i class=d>Also selected</i>\
        <span data-og-description>Marked</span>";
    let site = Site::new(&[
        ("ogbuild.toml", config),
        ("out/a/index.html", &page("<title>Tagged</title>", body)),
    ]);

    postbuild(&site).is_clean();

    assert_eq!(site.meta("a", "og:title"), ["Selected"]);
    assert_eq!(site.meta("a", "og:description"), ["Marked"]);
}

#[test]
fn stubs_fragments_proofs_and_excluded_pages_are_left_alone() {
    let stub = titled("Moved", "<meta http-equiv=refresh content='0; url=/a/'>");
    let google_proof = "google-site-verification: google12ab.html";
    let ignored = page("<title>B</title>", "<div data-og-ignore></div>");
    let left_alone: &[(&str, &str)] = &[
        ("out/old/index.html", &stub),
        ("out/part.html", "<h1>A fragment</h1>"),
        ("out/google12ab.html", google_proof),
        ("out/yandex_12ab.html", &page("", "Verification: 12ab")),
        ("out/404.html", &titled("Not found", "")),
        ("out/tags/a/index.html", &titled("Tag", "")),
        ("out/b.html", &ignored),
    ];
    let site = Site::new(left_alone);
    site.write("out/a/index.html", titled("A", ""));
    site.write("ogbuild.toml", "postbuild.exclude = '/tags/**'");

    postbuild(&site).is_clean();

    for &(path, text) in left_alone {
        assert_eq!(site.read(path), text);
    }
    assert_eq!(site.read("out/sitemap.xml").matches("<loc>").count(), 1);
}

fn image_tags(url: &str) -> String {
    format!(
        r#"<meta property="og:image" content="{url}">
        <meta property="og:image:width" content="64">
        <meta property="og:image:secure_url" content="{url}">
        <meta name="twitter:card" content="summary">"#
    )
}

#[test]
fn an_own_image_is_kept_and_a_default_or_missing_one_is_replaced() {
    let site = Site::new(&[("out/default.png", ""), ("out/own/pic.png", "")]);
    for (name, url) in [
        ("", "/default.png"),
        ("shared", "/default.png"),
        ("own", "pic.png"),
        ("gone", "/no.png"),
    ] {
        let html = titled(&format!("Page {name}"), &image_tags(url));
        site.write(&format!("out/{name}/index.html"), html);
    }

    postbuild(&site).is_clean();
    for key in ["og:image", "twitter:image"] {
        assert_eq!(site.meta("own", key), ["https://example.org/own/pic.png"]);
    }
    assert_eq!(site.meta("own", "og:image:width"), ["64"]);
    assert_eq!(site.meta("own", "twitter:card"), ["summary"]);
    site.assert_output_lacks(&["og/own.png"]);
    for name in ["shared", "gone"] {
        let image = site.meta(name, "og:image").concat();
        assert_holds(&image, &[&format!("/og/{name}.png")]);
        assert_eq!(site.meta(name, "og:image:width"), ["1200"]);
        assert_eq!(site.meta(name, "twitter:card"), ["summary_large_image"]);
        assert!(site.meta(name, "og:image:secure_url").is_empty());
    }

    site.write("ogbuild.toml", "postbuild.images = 'keep'");
    postbuild(&site).is_clean();
    let default_image = "https://example.org/default.png";
    assert_eq!(site.meta("shared", "og:image"), [default_image]);

    site.write("ogbuild.toml", "postbuild.images = 'replace'");
    postbuild(&site).is_clean();
    site.assert_output_has(&["og/own.png"]);
}

#[test]
fn a_later_run_gives_what_a_first_run_would() {
    let tags = "<meta property=og:image content=/d.png><link rel=canonical href=./>\
        <meta name=robots content=all>";
    let files: &[(&str, &str)] = &[
        ("out/d.png", ""),
        ("out/index.html", &titled("Home", tags)),
        ("out/a/index.html", &titled("A", tags)),
    ];
    let once = Site::new(files);
    postbuild(&once).is_clean();
    let first_output = once.snapshot("out");

    let again = Site::new(files);
    let preview = [
        ("NETLIFY", "true"),
        ("CONTEXT", "deploy-preview"),
        ("DEPLOY_PRIME_URL", "https://pr.example.net"),
    ];
    let args = ["--site", "out", "--url", "https://other.example"];
    again.run_in(&preview, &args).is_clean();
    // As if that run had been killed before it reached this page.
    again.write("out/a/index.html", titled("A", tags));
    postbuild(&again).is_clean();
    assert!(again.snapshot("out") == first_output);

    postbuild(&once).writes_nothing();
    assert!(once.snapshot("out") == first_output);
}

#[test]
fn a_dry_run_says_what_would_change_and_changes_nothing() {
    let site = Site::new(&[("out/a.html", &titled("A", ""))]);
    let before = site.snapshot("out");

    let run = site
        .run(&["--site", "out", "--url", URL, "--dry-run"])
        .exits(0, &[]);

    let plan = [
        "Would change out/a.html",
        "Would write out/og/a.png",
        "Would write out/sitemap.xml",
    ];
    assert_holds(&run.stdout, &plan);
    assert!(site.snapshot("out") == before);
}

fn decode_utf16_le(bytes: &[u8]) -> String {
    let (pairs, _) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(u16::from_le_bytes).collect();
    String::from_utf16(&units).unwrap()
}

#[test]
fn a_page_keeps_its_encoding() {
    let site = Site::new(&[]);
    let legacy = b"<html><meta charset=windows-1252><title>Caf\xe9</title>";
    site.write("out/a.html", legacy);
    let wide = utf16("\u{feff}<title>Café</title>", u16::to_le_bytes);
    site.write("out/b.html", wide);

    postbuild(&site).is_clean();

    let legacy = site.bytes("out/a.html");
    assert!(legacy.starts_with(b"<html><meta charset=windows-1252><"));
    assert!(legacy.ends_with(b"><title>Caf\xe9</title>"));
    let escaped_title = r#""og:title" content="Caf&#233;""#;
    assert_holds(&String::from_utf8_lossy(&legacy), &[escaped_title]);
    let wide = decode_utf16_le(&site.bytes("out/b.html"));
    assert_holds(&wide, &["\u{feff}<link", r#""og:title" content="Café""#]);
}

#[test]
fn the_sitemap_has_the_urls_that_the_host_serves() {
    let with_extension = titled("C", "<link rel=canonical href=/c.html>");
    let copy = titled("Copy", "<link rel=canonical href=/a>");
    let hidden = titled("Hidden", "<meta name=robots content='NOINDEX, follow'>");
    let site = Site::new(&[
        ("out/a.html", &titled("A", "")),
        ("out/b/index.html", &titled("B", "")),
        ("out/c.html", &with_extension),
        ("out/copy.html", &copy),
        ("out/hidden.html", &hidden),
    ]);

    postbuild(&site).is_clean();
    let sitemap = site.read("out/sitemap.xml");
    let urls = ["org/a</loc>", "org/b/</loc>", "org/c.html</loc>"];
    assert_holds(&sitemap, &urls);
    assert_eq!(sitemap.matches("<loc>").count(), 3);

    let linking = page("<title>B</title>", "<a href=../a.html>A</a>");
    site.write("out/b/index.html", linking);
    postbuild(&site).is_clean();
    assert_holds(&site.read("out/sitemap.xml"), &["org/a.html</loc>"]);
}

#[test]
fn the_generators_sitemap_and_robots_are_kept_unless_the_config_replaces_them() {
    let site = Site::new(&[
        ("out/index.html", &titled("Home", "")),
        ("out/sitemap-index.xml", "theirs"),
    ]);

    let run = postbuild(&site).exits(0, &[]);
    assert_holds(&run.stdout, &["Kept the site's own sitemap-index.xml"]);
    site.assert_output_lacks(&["sitemap.xml"]);
    let their_sitemap = "Sitemap: https://example.org/sitemap-index.xml";
    assert_holds(&site.read("out/robots.txt"), &[their_sitemap]);

    site.write("out/robots.txt", "theirs");
    postbuild(&site).is_clean();
    assert_eq!(site.read("out/robots.txt"), "theirs");

    let config = "[postbuild]\nsitemap = 'replace'\nrobots = 'replace'";
    site.write("ogbuild.toml", config);
    postbuild(&site).is_clean();
    let our_sitemap = "Sitemap: https://example.org/sitemap.xml";
    assert_holds(&site.read("out/robots.txt"), &[our_sitemap]);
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
    let mut args = WITH_MANIFEST.to_vec();
    args.extend(["--content", "posts"]);

    site.run(&args)
        .exits(0, &["no one built page", "posts/unbuilt.md"]);

    assert_eq!(manifest_entry(&site, "/by-url/")["title"], "One");
    assert_eq!(manifest_entry(&site, "/by-url/")["tags"][0], "first");
    assert_eq!(manifest_entry(&site, "/2025/by_slug")["tags"][0], "second");
    assert_eq!(manifest_entry(&site, "/p/3/")["tags"][0], "third");
    assert_lacks(&site.read("out/sitemap.xml"), &["unbuilt"]);
}

#[test]
fn a_site_that_ogbuild_built_is_not_edited() {
    let site = Site::with_post("title: A");
    site.build().is_clean();
    let before = site.snapshot("out");

    postbuild(&site).exits(2, &["ogbuild built this site itself"]);

    assert!(site.snapshot("out") == before);
}

#[test]
fn a_stray_byte_in_a_title_is_a_warning() {
    let site = Site::new(&[]);
    let html = b"<meta charset=utf-8><title>Caf\xe9</title>";
    site.write("out/index.html", html);

    site.postbuild()
        .exits(0, &["not in the page's encoding", "out/index.html"]);
}

#[test]
fn a_section_below_its_article_is_not_its_parent() {
    let tags = "<meta property=og:type content=article><meta property=article:section content=a/b>";
    let site = Site::new(&[
        ("out/index.html", &titled("Home", "")),
        ("out/a/index.html", &titled("A", tags)),
        ("out/a/b/index.html", &titled("B", "")),
    ]);

    postbuild(&site).is_clean();

    let breadcrumbs = &site.items("a")["BreadcrumbList"]["itemListElement"];
    assert_eq!(breadcrumbs.as_array().unwrap().len(), 2);
}
