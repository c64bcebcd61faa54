//! What a build may write, replace and remove.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

fn built_site() -> Site {
    let site = Site::new(&[
        ("content/alpha.md", "![](pic.svg)"),
        ("content/pic.svg", "<svg/>"),
        ("content/beta.md", "Text."),
    ]);
    site.build().is_clean();
    site
}

#[test]
fn an_unchanged_site_is_not_written_again() {
    let site = built_site();
    let modified = || {
        ["out/beta/index.html", "out/.ogbuild-record"]
            .map(|file| site.path(file).metadata().unwrap().modified().unwrap())
    };
    let before = modified();
    assert_holds(&site.build().stdout, &["0 files written"]);
    assert_eq!(modified(), before);
}

#[test]
fn deleted_and_drafted_posts_go_and_the_users_files_stay() {
    let site = built_site();
    site.write("out/beta/mine.html", "<html>");
    site.remove("content/alpha.md");
    site.write("content/beta.md", post("draft: true"));
    site.build().is_clean();
    assert!(
        [
            "alpha",
            "og/alpha.png",
            "pic.svg",
            "beta/index.html",
            "og/beta.png"
        ]
        .iter()
        .all(|file| !site.has(&format!("out/{file}")))
    );
    assert!(site.has("out/beta/mine.html"));
}

#[test]
fn an_edited_file_is_neither_replaced_nor_removed() {
    let site = built_site();
    site.write("out/beta/index.html", "edited");
    site.build()
        .exits(1, &["out/beta/index.html", "changed after"]);
    site.remove("content/beta.md");
    site.build().exits(0, &["was edited"]);
    assert_eq!(site.read("out/beta/index.html"), "edited");
}

#[test]
fn a_file_of_the_users_is_not_replaced() {
    let site = Site::new(&[
        ("content/a.md", "Text."),
        ("out/robots.txt", "mine"),
        ("out/og/a.png", "mine"),
    ]);
    site.build().exits(
        1,
        &[
            "warning: ogbuild did not write",
            "error: ogbuild did not write",
        ],
    );
    assert_eq!(
        [site.read("out/robots.txt"), site.read("out/og/a.png")],
        ["mine", "mine"]
    );
}

#[test]
fn the_record_names_no_page() {
    assert_lacks(
        &built_site().read("out/.ogbuild-record"),
        &["alpha", "index", "pic"],
    );
}

#[test]
fn another_tools_site_takes_cards_but_no_pages() {
    let site = Site::new(&[
        ("content/a.md", "Text."),
        ("out/index.html", "<!DOCTYPE html>"),
    ]);
    site.build().exits(2, &["--site out"]);
    assert_eq!(site.snapshot("out").len(), 1);
    site.run(&["--cards-only", "--no-cache"]).is_clean();
    assert!(site.has("out/og/a.png") && !site.has("out/a") && !site.has("out/sitemap.xml"));
    site.build().exits(2, &["--site out"]);
}

#[test]
fn cards_only_removes_old_cards_but_no_pages() {
    let site = built_site();
    site.remove("content/alpha.md");
    site.run(&["--url", URL, "--cards-only"]).is_clean();
    assert!(
        !site.has("out/og/alpha.png")
            && site.has("out/alpha/index.html")
            && site.has("out/sitemap.xml")
    );
    site.build().is_clean();
    assert!(!site.has("out/alpha"));
}

#[test]
fn a_post_with_an_error_keeps_its_earlier_output() {
    let site = built_site();
    site.write("content/alpha.md", post("title: ["));
    site.remove("content/beta.md");
    site.build().exits(1, &["earlier build"]);
    assert!(
        site.has("out/alpha/index.html")
            && site.has("out/og/alpha.png")
            && site.has("out/pic.svg")
            && !site.has("out/beta")
    );
}

#[test]
fn missing_or_empty_content_leaves_the_output_alone() {
    let site = built_site();
    let before = site.snapshot("out");
    site.write("empty/notes.txt", "");
    site.run(&["--url", URL, "--content", "empty"])
        .exits(1, &["no posts"]);
    site.run(&["--url", URL, "--content", "missing"])
        .exits(2, &["no content folder"]);
    assert!(site.snapshot("out") == before);
}
