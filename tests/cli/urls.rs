//! Where posts end up.

use crate::site::{Site, post};

#[test]
fn file_names_slugs_and_paths_decide_the_url() {
    let site = Site::new(&[
        ("content/Posts/Hello There.md", &post("")),
        ("content/Cafe\u{301}.MD", &post("")),
        ("content/2024-01-02-trip/index.md", &post("")),
        ("content/docs/_index.md", &post("")),
        ("content/docs/a.md", &post("slug: b")),
        ("content/docs/c.md", &post("slug: /top")),
        ("content/d.md", &post("path: 2020/Rel-1.2")),
        ("content/e.md", &post("permalink: /about.html")),
    ]);

    site.build().is_clean();

    for path in [
        "posts/hello-there",
        "café",
        "trip",
        "docs",
        "docs/b",
        "top",
        "2020/Rel-1.2",
    ] {
        site.assert_output_has(&[&format!("{path}/index.html"), &format!("og/{path}.png")]);
    }
    site.assert_output_has(&["about.html", "og/about.png"]);
    // A section has a page anyway, so only the text shows that this one is `_index.md`.
    assert_eq!(site.meta("docs", "description"), ["Body text."]);
    let encoded = "https://example.org/caf%C3%A9/";
    assert_eq!(site.meta("café", "og:url"), [encoded]);
    assert_eq!(site.meta("trip", "article:published_time"), ["2024-01-02"]);
}

#[test]
fn a_permalink_pattern_applies_to_posts_that_have_its_parts() {
    let config = "permalink = '/:section/:year/:month/:slug/'";
    let site = Site::new(&[
        ("ogbuild.toml", config),
        ("content/blog/2024-03-09-dated.md", "Text."),
        ("content/about.md", "Text."),
    ]);

    site.build().is_clean();

    site.assert_output_has(&["blog/2024/03/dated/index.html", "about/index.html"]);
}

#[test]
fn two_posts_with_one_url_are_both_refused() {
    let site = Site::new(&[
        ("content/x.md", "One."),
        ("content/x/index.md", "Two."),
        ("content/y.md", "Three."),
    ]);

    site.build()
        .exits(1, &["content/x.md", "content/x/index.md", "same URL"]);

    site.assert_output_lacks(&["x"]);
    site.assert_output_has(&["y/index.html"]);
}

#[test]
fn a_slug_cannot_leave_the_output_folder() {
    for slug in ["../escape", "/%2e%2e/escape", r"..\escape"] {
        let site = Site::with_post(&format!("slug: '{slug}'"));

        site.build().exits(1, &["content/a.md:2"]);

        assert!(!site.has("escape"));
        assert!(!site.publishes("escape"));
    }
}

#[cfg(unix)]
#[test]
fn a_path_that_another_disk_cannot_hold_is_a_warning() {
    let site = Site::new(&[
        ("content/a.md", &post("path: Docs/a\ntags: [NUL]")),
        ("content/docs/b.md", "B"),
        ("content/aux.md", "C"),
        ("content/why?.md", "D"),
    ]);

    let words = [
        "/docs/ and /Docs/ are one folder",
        "does not allow \"aux\"",
        "does not allow \"why?\"",
    ];
    site.run(&["--url", crate::site::URL, "--verbose"])
        .exits(0, &words);

    site.assert_output_has(&["aux/index.html", "tags/nul_/index.html"]);
}
