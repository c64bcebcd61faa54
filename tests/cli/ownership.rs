//! What a build may write, replace and remove.

use std::time::SystemTime;

use crate::site::{Site, URL, assert_lacks, post};

fn built_site() -> Site {
    let site = Site::new(&[
        ("content/alpha.md", "![](pic.svg)"),
        ("content/pic.svg", "<svg/>"),
        ("content/beta.md", "Text."),
    ]);
    site.build().is_clean();
    site
}

fn modified(site: &Site, file: &str) -> SystemTime {
    site.path(file).metadata().unwrap().modified().unwrap()
}

#[test]
fn an_unchanged_site_is_not_written_again() {
    let site = built_site();
    let files = ["out/beta/index.html", "out/.ogbuild-record"];
    let before = files.map(|file| modified(&site, file));

    site.build().writes_nothing();

    assert_eq!(files.map(|file| modified(&site, file)), before);
}

#[test]
fn deleted_and_drafted_posts_go_and_the_users_files_stay() {
    let files_of_the_posts = [
        "alpha",
        "og/alpha.png",
        "pic.svg",
        "beta/index.html",
        "og/beta.png",
    ];
    let site = built_site();
    site.assert_output_has(&files_of_the_posts);
    site.write("out/beta/mine.html", "<html>");
    site.remove("content/alpha.md");
    site.write("content/beta.md", post("draft: true"));

    site.build().is_clean();

    site.assert_output_lacks(&files_of_the_posts);
    site.assert_output_has(&["beta/mine.html"]);
}

#[test]
fn an_edited_file_is_neither_replaced_nor_removed() {
    let site = built_site();
    site.write("out/beta/index.html", "edited");

    site.build()
        .exits(1, &["out/beta/index.html", "changed after"]);
    site.remove("content/beta.md");
    site.build().exits(0, &["was edited"]);

    assert_eq!(site.html("beta"), "edited");
}

#[test]
fn a_file_of_the_users_is_not_replaced() {
    let site = Site::new(&[
        ("content/a.md", "Text."),
        ("out/robots.txt", "mine"),
        ("out/og/a.png", "mine"),
    ]);

    let words = [
        "warning: ogbuild did not write",
        "error: ogbuild did not write",
    ];
    site.build().exits(1, &words);

    assert_eq!(site.read("out/robots.txt"), "mine");
    assert_eq!(site.read("out/og/a.png"), "mine");
}

#[test]
fn the_record_names_no_page() {
    let site = built_site();

    let record = site.read("out/.ogbuild-record");

    // It has a header, and a line for each file but itself.
    assert_eq!(record.lines().count(), site.snapshot("out").len());
    assert_lacks(&record, &["alpha", "index", "pic"]);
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
    site.assert_output_has(&["og/a.png"]);
    site.assert_output_lacks(&["a", "sitemap.xml"]);

    site.build().exits(2, &["--site out"]);
}

#[test]
fn cards_only_removes_old_cards_but_no_pages() {
    let site = built_site();
    site.remove("content/alpha.md");

    site.run(&["--url", URL, "--cards-only"]).is_clean();
    site.assert_output_lacks(&["og/alpha.png"]);
    site.assert_output_has(&["alpha/index.html", "sitemap.xml"]);

    site.build().is_clean();
    site.assert_output_lacks(&["alpha"]);
}

#[test]
fn a_post_with_an_error_keeps_its_earlier_output() {
    let site = built_site();
    site.write("content/alpha.md", post("title: ["));
    site.remove("content/beta.md");

    site.build().exits(1, &["earlier build"]);

    site.assert_output_has(&["alpha/index.html", "og/alpha.png", "pic.svg"]);
    site.assert_output_lacks(&["beta"]);
}

#[test]
fn a_broken_post_keeps_only_its_own_output_and_not_if_it_may_be_a_draft() {
    let site = built_site();
    site.write("content/beta.md", "![](own.svg) ![](pic.svg)");
    site.write("content/own.svg", "<svg/>");
    site.build().is_clean();
    site.write("content/alpha.md", post("draft: false\ntitle: ["));
    site.write("content/beta.md", post("draft: ture"));

    site.build().exits(1, &["alpha.md", "beta.md"]);

    site.assert_output_has(&["alpha/index.html", "pic.svg"]);
    site.assert_output_lacks(&["beta", "og/beta.png", "own.svg"]);
}

#[test]
fn a_manifest_in_the_output_folder_lists_no_unlisted_page() {
    let site = Site::with_post("noindex: true");

    for (manifest, lists_it) in [("cards.json", true), ("out/cards.json", false)] {
        site.run(&["--url", URL, "--manifest", manifest]).is_clean();
        assert_eq!(site.read(manifest).contains("a.md"), lists_it);
    }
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
