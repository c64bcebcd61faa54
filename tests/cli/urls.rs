//! Where posts end up.

use crate::site::{Site, post};

#[test]
fn file_names_slugs_and_paths_decide_the_url() {
    let cases = [
        (
            "Posts/Hello There.md",
            "",
            "posts/hello-there/index.html",
            "og/posts/hello-there.png",
        ),
        ("Cafe\u{301}.MD", "", "café/index.html", "og/café.png"),
        (
            "2024-01-02-trip/index.md",
            "",
            "trip/index.html",
            "og/trip.png",
        ),
        ("docs/_index.md", "", "docs/index.html", "og/docs.png"),
        ("docs/a.md", "slug: b", "docs/b/index.html", "og/docs/b.png"),
        ("docs/c.md", "slug: /top", "top/index.html", "og/top.png"),
        (
            "d.md",
            "path: 2020/Rel-1.2",
            "2020/Rel-1.2/index.html",
            "og/2020/Rel-1.2.png",
        ),
        (
            "e.md",
            "permalink: /about.html",
            "about.html",
            "og/about.png",
        ),
    ];
    let site = Site::new(&[]);
    cases.iter().for_each(|(file, frontmatter, ..)| {
        site.write(&format!("content/{file}"), post(frontmatter))
    });
    site.build().is_clean();
    for (_, _, page, card) in cases {
        assert!(
            site.has(&format!("out/{page}")) && site.has(&format!("out/{card}")),
            "{page}"
        );
    }
    assert_eq!(
        site.meta("café", "og:url"),
        ["https://example.org/caf%C3%A9/"]
    );
    assert_eq!(site.meta("trip", "article:published_time"), ["2024-01-02"]);
}

#[test]
fn a_permalink_pattern_applies_to_posts_that_have_its_parts() {
    let site = Site::new(&[
        (
            "ogbuild.toml",
            "permalink = '/:section/:year/:month/:slug/'",
        ),
        ("content/blog/2024-03-09-dated.md", "Text."),
        ("content/about.md", "Text."),
    ]);
    site.build().is_clean();
    assert!(site.has("out/blog/2024/03/dated/index.html") && site.has("out/about/index.html"));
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
    assert!(!site.has("out/x") && site.has("out/y/index.html"));
}

#[test]
fn a_slug_cannot_leave_the_output_folder() {
    for slug in ["../escape", "/%2e%2e/escape", r"..\escape"] {
        let site = Site::with_post(&format!("slug: '{slug}'"));
        site.build().exits(1, &["content/a.md:2"]);
        assert!(!site.has("escape") && !site.publishes("escape"));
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
    site.run(&["--url", crate::site::URL, "--verbose"]).exits(
        0,
        &[
            "/docs/ and /Docs/ are one folder",
            "does not allow \"aux\"",
            "does not allow \"why?\"",
        ],
    );
    assert!(site.has("out/aux/index.html") && site.has("out/tags/nul_/index.html"));
}
