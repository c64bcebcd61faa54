//! `ogbuild check`: a clean site with no finding, and one fault for each rule.

use std::collections::BTreeSet;

use crate::site::{Site, URL, assert_holds, post};

fn png(width: u32, height: u32, padding: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    png::Encoder::new(&mut bytes, width, height)
        .write_header()
        .unwrap()
        .write_image_data(&vec![0; (width * height) as usize])
        .unwrap();
    bytes.resize(bytes.len() + padding, 0);
    bytes
}

fn words(name: &str) -> String {
    (0..80)
        .map(|number| format!("{name}word{number} "))
        .collect()
}

fn page(name: &str, path: &str) -> String {
    format!(
        r#"<!doctype html><html lang="en"><meta charset="utf-8">
<title>The page called {name}</title>
<meta name="description" content="A description of {name}, at a length that suits a search result.">
<link rel="canonical" href="{URL}/{path}"><meta property="og:url" content="{URL}/{path}">
<meta property="og:title" content="{name}"><meta property="og:type" content="article"><meta name="twitter:card" content="summary_large_image">
<meta property="og:image" content="{URL}/card.png"><meta property="og:image:width" content="1200">
<meta property="og:image:type" content="image/png"><meta property="og:image:alt" content="A card">
<link rel="alternate" hreflang="en" href="{URL}/a/"><link rel="alternate" hreflang="fr" href="{URL}/b/">
<script type="application/ld+json">{{"@context": "https://schema.org", "@type": "Article", "headline": "{name}"}}</script>
<body><h1 id="start">{name}</h1><p>{}</p><a href="/a/#start">A</a> <a href="../b/">B</a> <a href="/old">Old</a>"#,
        words(name)
    )
}

fn clean() -> Site {
    let home: String = page("home", "")
        .lines()
        .filter(|line| !line.contains("hreflang"))
        .collect();
    let urls: String = ["", "a/", "b/"]
        .map(|path| format!("<url><loc>{URL}/{path}</loc></url>\n"))
        .concat();
    let site = Site::new(&[
        ("out/index.html", &home),
        ("out/a/index.html", &page("a", "a/")),
        ("out/b/index.html", &page("b", "b/")),
        ("out/sitemap.xml", &format!("<urlset>\n{urls}</urlset>")),
        (
            "out/robots.txt",
            &format!(
                "User-agent: *\nDisallow: /a\nAllow: /a/\n\nUser-agent: Other\nDisallow: /\nSitemap: {URL}/sitemap.xml"
            ),
        ),
        ("out/_redirects", "/old /a/ 301"),
    ]);
    site.write("out/card.png", png(1200, 630, 0));
    site
}

/// The rules that have findings, after checking that the exit status goes with their levels.
#[track_caller]
fn rules(site: &Site) -> BTreeSet<String> {
    let run = site.run(&["check", "--format", "json"]);
    let findings = serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap()["findings"]
        .as_array()
        .unwrap()
        .clone();
    run.exits(
        findings
            .iter()
            .any(|finding| finding["severity"] == "error")
            .into(),
        &[],
    );
    findings
        .iter()
        .map(|finding| finding["rule"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_clean_site_has_no_finding() {
    clean().run(&["check", "--strict"]).is_clean();
}

#[test]
fn every_rule_finds_its_fault() {
    const A: &str = "out/a/index.html";
    let (styles, own_words, other_words) = (
        format!("<style>{}</style><title>", " ".repeat(40_000)),
        words("a"),
        words("b") + "extra",
    );
    let edits: &[(&str, &str, &str, &str)] = &[
        ("missing-tag", A, "og:title", "other"),
        ("advised-tag", A, "twitter:card", "other"),
        (
            "duplicate-tag",
            A,
            "<body>",
            "<meta property=og:title content=Again>",
        ),
        (
            "relative-url",
            A,
            "https://example.org/card.png",
            "/card.png",
        ),
        ("late-tags", A, "<title>", &styles),
        (
            "url-mismatch",
            A,
            "content=\"https://example.org/a/",
            "content=\"https://example.org/a",
        ),
        (
            "localhost",
            A,
            "https://example.org/card.png",
            "http://localhost:3000/card.png",
        ),
        (
            "dead-canonical",
            A,
            "canonical\" href=\"https://example.org/a/",
            "canonical\" href=\"https://example.org/gone/",
        ),
        ("image-missing", A, "card.png", "gone.png"),
        ("image-type", A, "image/png", "image/jpeg"),
        ("image-dimensions", A, "1200", "800"),
        ("image-alt", A, "og:image:alt", "other"),
        ("title-missing", A, "The page called a", " "),
        ("title-length", A, "The page called a", "Short"),
        (
            "title-duplicate",
            A,
            "The page called a",
            "The page called b",
        ),
        (
            "description-missing",
            A,
            "name=\"description",
            "name=\"other",
        ),
        (
            "description-length",
            A,
            ", at a length that suits a search result",
            "",
        ),
        (
            "description-duplicate",
            A,
            "description of a,",
            "description of b,",
        ),
        ("h1", A, "<body>", "<h1>Another</h1>"),
        ("sitemap-invalid", "out/sitemap.xml", "</urlset>", ""),
        (
            "sitemap-dead-url",
            "out/sitemap.xml",
            "</urlset>",
            "<url><loc>https://example.org/gone/</loc></url></urlset>",
        ),
        (
            "sitemap-unindexable",
            A,
            "<body>",
            "<meta name=robots content=noindex>",
        ),
        ("sitemap-omits", "out/sitemap.xml", "/b/", "/a/"),
        ("robots-sitemap", "out/robots.txt", "Sitemap", "#"),
        (
            "robots-blocks",
            "out/robots.txt",
            "Allow: /a/",
            "Allow: /a/\nDisallow: /*.png$",
        ),
        ("hreflang", A, "hreflang=\"fr\"", ""),
        ("json-ld-invalid", A, "\"Article\",", "\"Article\""),
        ("json-ld-fields", A, "headline", "other"),
        ("broken-link", A, "\"/old\"", "\"gone\""),
        ("broken-anchor", A, "#start", "#gone"),
        (
            "redirect-loop",
            "out/_redirects",
            "/a/ 301",
            "/older\n/older /old",
        ),
        ("thin-page", A, &own_words, "Little."),
        ("near-duplicate", A, &own_words, &other_words),
    ];
    let files: [(&str, &str, Vec<u8>); 6] = [
        ("image-format", "out/card.png", "<svg/>".into()),
        ("image-tiny", "out/card.png", png(1200, 100, 0)),
        ("image-small", "out/card.png", png(1200, 300, 0)),
        ("image-heavy", "out/card.png", png(1200, 630, 700_000)),
        ("image-oversize", "out/card.png", png(1200, 630, 6_000_000)),
        ("orphan", "out/c/index.html", page("c", "c/").into()),
    ];
    let edited = edits.iter().map(|&(rule, file, from, to)| {
        (
            rule,
            file,
            Some(clean().read(file).replace(from, to).into_bytes()),
        )
    });
    let faults = edited
        .chain(files.map(|(rule, file, bytes)| (rule, file, Some(bytes))))
        .chain([("sitemap-missing", "out/sitemap.xml", None)]);
    let mut tested = vec![
        "text-cut",
        "missing-glyph",
        "low-contrast",
        "small-title",
        "short-row",
        "blocked-request",
        "portable-path",
    ];
    for (rule, file, bytes) in faults {
        let site = clean();
        bytes.map_or_else(|| site.remove(file), |bytes| site.write(file, bytes));
        let found = rules(&site);
        assert!(
            found.contains(rule)
                && (found.len() == 1 || matches!(rule, "orphan" | "dead-canonical")),
            "{rule}: {found:?}"
        );
        tested.push(rule);
    }

    // The message for an unknown rule lists them all.
    let site = Site::new(&[(
        "ogbuild.toml",
        "check.rules.zzzzzzzzzzzzzzzzzzzzzzzz = 'off'",
    )]);
    let stderr = site.run(&["check"]).exits(2, &[]).stderr;
    let all: BTreeSet<&str> = stderr
        .split_once("the keys here are ")
        .unwrap()
        .1
        .trim()
        .split(", ")
        .collect();
    assert_eq!(all, tested.into_iter().collect());
    all.iter().for_each(|rule| {
        assert_holds(
            include_str!("../../docs/check.md"),
            &[&format!("| `{rule}` |")],
        )
    });
}

#[test]
fn a_build_reports_what_only_the_renderer_knows() {
    let faults = [
        ("text-cut", "width: 200px; line-clamp: 1", "Several words"),
        (
            "text-cut",
            "white-space: nowrap; margin-left: 1000px",
            "Several words",
        ),
        ("missing-glyph", "", "ที่"),
        (
            "low-contrast",
            "color: white; background: linear-gradient(90deg, #eee 60%, #000)",
            "Several words",
        ),
        ("small-title", "font-size: 24px", "Several words"),
    ];
    for (rule, style, title) in faults {
        let card = format!("<div style='font-size: 60px; {style}'>{{{{ page.title }}}}");
        let site = Site::new(&[
            ("themes/t/card.html", &card),
            ("a.md", &post(&format!("title: {title}"))),
        ]);
        for (level, status, label) in [("warning", 0, "warning"), ("error", 1, "error")] {
            site.write(
                "ogbuild.toml",
                format!("theme = 't'\nfonts.system = false\ncheck.rules.{rule} = '{level}'"),
            );
            site.run(&["card", "a.md"])
                .exits(status, &[&format!("{label}[{rule}]"), "a.md"]);
        }
        site.write(
            "ogbuild.toml",
            format!("theme = 't'\nfonts.system = false\ncheck.rules.{rule} = 'off'"),
        );
        site.run(&["card", "a.md"]).is_clean();
    }
}

#[test]
fn findings_are_grouped_and_can_be_annotations() {
    let site = clean();
    (0..50).for_each(|number| {
        site.write(
            &format!("out/many/{number}.html"),
            "<title>A bare page</title>",
        )
    });
    let run = site
        .run(&["check"])
        .exits(1, &["error[missing-tag]: 98 more like the one above"]);
    assert!(run.stderr.lines().count() < 120, "{}", run.stderr);

    site.write(
        "ogbuild.toml",
        "[check]\nexclude = 'many/*'\ntitle_length = [1, 18]",
    );
    let run = site
        .run(&["check", "out", "--format", "github"])
        .exits(0, &[]);
    assert!(
        run.stdout
            .starts_with("::warning file=out/index.html,line=1,title=title-length::the title is 20 characters wide"),
        "{}",
        run.stdout
    );
    assert_eq!(run.stdout.lines().count(), 1);
}

#[test]
fn the_sample_site_passes_strictly() {
    let (site, config) = (
        Site::new(&[]),
        concat!(env!("CARGO_MANIFEST_DIR"), "/ogbuild.toml"),
    );
    site.run(&["--config", config, "--out", "out", "--no-cache", "--strict"])
        .is_clean();
    site.run(&["check", "out", "--strict"]).is_clean();
}
