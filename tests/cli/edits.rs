//! What the user or git does to ogbuild's work loses none of the user's, and stops none of ours.

use std::fs;

use crate::site::{SMALL_CARDS, Site, assert_holds, assert_lacks, built_page, post};

const HOSTED: &str = "hosting.host = 'netlify'\n[redirects]\n'/old/' = '/a/'\n";

fn built_site(config: &str) -> Site {
    let site = Site::new(&[
        ("ogbuild.toml", &format!("{SMALL_CARDS}{config}")),
        ("out/index.html", &built_page("Home", "")),
        (
            "out/a/index.html",
            &built_page("Tides", "<p>How the moon moves the sea.</p>"),
        ),
    ]);
    site.postbuild().is_clean();
    site
}

#[track_caller]
fn replace_in(site: &Site, path: &str, old: &str, new: &str) {
    assert_holds(&site.read(path), &[old]);
    site.write(path, site.read(path).replacen(old, new, 1));
}

fn convert_to_crlf(site: &Site) {
    for (path, bytes) in site.snapshot("out") {
        if let Ok(text) = String::from_utf8(bytes) {
            fs::write(site.path("out").join(path), text.replace('\n', "\r\n")).unwrap();
        }
    }
}

fn lose_record(site: &Site) {
    site.remove("out/.ogbuild-record");
}

#[test]
fn a_tag_that_the_user_edits_becomes_theirs_and_the_others_stay_ours() {
    let site = built_site("");
    let page = "out/a/index.html";
    replace_in(
        &site,
        page,
        "description\" content=\"How",
        "description\" content=\"Why",
    );
    replace_in(
        &site,
        page,
        "og:image:alt\" content=\"Tides",
        "og:image:alt\" content=\"A wave",
    );
    replace_in(&site, page, "summary_large_image", "summary");
    for _ in 0..2 {
        replace_in(&site, page, ">Tides<", ">Currents<");
    }

    site.postbuild().is_clean();

    assert_eq!(
        site.meta("a", "description"),
        ["Why the moon moves the sea."]
    );
    assert_eq!(
        site.meta("a", "og:description"),
        ["Why the moon moves the sea."]
    );
    assert_eq!(site.meta("a", "og:image:alt"), ["A wave"]);
    assert_eq!(site.meta("a", "twitter:card"), ["summary"]);
    assert_eq!(site.meta("a", "og:title"), ["Currents"]);
    site.postbuild().writes_nothing();
}

#[test]
fn an_image_that_the_user_puts_in_our_tag_wins_over_the_one_that_we_replaced() {
    let site = built_site("");
    let dead = "<meta property=og:image content=/gone.png>";
    site.write("out/a/index.html", built_page("Tides", dead));
    site.postbuild().is_clean();
    let card = site.meta("a", "og:image").remove(0);
    replace_in(
        &site,
        "out/a/index.html",
        &card,
        "https://example.net/a.png",
    );

    site.postbuild().is_clean();

    assert_eq!(site.meta("a", "og:image"), ["https://example.net/a.png"]);
    assert_lacks(&site.html("a"), &[dead]);
    site.postbuild().writes_nothing();
}

#[test]
fn a_rule_that_the_user_adds_or_changes_in_our_block_is_kept() {
    let site = built_site(HOSTED);
    replace_in(&site, "out/_redirects", "/old/", "/mine /x 301\n/old/");
    replace_in(&site, "out/_headers", "max-age=86400", "max-age=60");
    site.postbuild().is_clean();

    replace_in(&site, "ogbuild.toml", "/old/", "/older/");
    site.postbuild().is_clean();

    assert_holds(&site.read("out/_redirects"), &["/mine /x 301", "/older/"]);
    assert_lacks(&site.read("out/_redirects"), &["/old/"]);
    assert_holds(&site.read("out/_headers"), &["/og/*\n", "max-age=60"]);
    assert_eq!(
        site.read("out/_headers").matches("Cache-Control").count(),
        1
    );
    site.postbuild().writes_nothing();
}

#[test]
fn a_built_site_is_still_updated_after_new_line_ends_or_a_lost_record() {
    for mishap in [convert_to_crlf, lose_record] {
        let site = built_site(HOSTED);
        site.write("out/_redirects", site.read("out/_redirects") + "/mine /x\n");
        let card = site.bytes("out/og/a.png");
        mishap(&site);
        site.write("out/b.html", built_page("Moon", ""));
        for _ in 0..2 {
            replace_in(&site, "out/a/index.html", ">Tides<", ">Currents<");
        }
        replace_in(
            &site,
            "ogbuild.toml",
            "/old/' = '/a/'",
            "/older/' = '/a/'\n[[robots.rules]]\nagent = 'Bot'",
        );

        site.postbuild().is_clean();

        assert!(site.bytes("out/og/a.png") != card);
        assert_holds(&site.read("out/sitemap.xml"), &["/b<"]);
        assert_holds(&site.read("out/robots.txt"), &["Bot"]);
        assert_holds(&site.read("out/_redirects"), &["/older/", "/mine"]);
        assert_lacks(&site.read("out/_redirects"), &["/old/"]);
        site.postbuild().writes_nothing();
    }
}

#[test]
fn so_is_a_site_from_markdown() {
    for mishap in [convert_to_crlf, lose_record] {
        let site = Site::new(&[
            ("ogbuild.toml", SMALL_CARDS),
            ("content/a.md", &post("title: A\ndate: 2025-03-09")),
            (
                "content/b.md",
                &(post("title: secret\naliases: [/c/]") + "![](b.svg)"),
            ),
            ("content/b.svg", "<svg>secret</svg>"),
            ("static/a.css", "a {}"),
            ("out/mine.txt", "mine"),
        ]);
        site.build().is_clean();
        mishap(&site);
        site.write("content/a.md", post("title: Tides\ndate: 2025-03-09"));
        site.write("content/b.md", post("draft: true"));
        site.write("static/a.css", "b {}");

        site.build().is_clean();

        assert!(!site.publishes("secret"));
        site.assert_output_lacks(&["og/b.png", "b.svg", "c"]);
        assert_eq!(site.read("out/a.css"), "b {}");
        assert_holds(&site.read("out/rss.xml"), &["Tides"]);
        assert_eq!(site.read("out/mine.txt"), "mine");
    }
}

#[test]
fn a_card_that_a_power_cut_has_emptied_is_written_again() {
    let site = built_site("");
    let card = site.bytes("out/og/a.png");
    site.write("out/og/a.png", "");

    site.postbuild().is_clean();

    assert!(site.bytes("out/og/a.png") == card);
}

#[test]
fn an_edited_sitemap_is_kept_with_a_warning() {
    let site = built_site("");
    replace_in(&site, "out/sitemap.xml", "/a/", "/mine/");
    lose_record(&site);

    site.postbuild().exits(0, &["no longer updates it"]);

    assert_holds(&site.read("out/sitemap.xml"), &["/mine/"]);
}

#[cfg(unix)]
#[test]
fn a_linked_file_stays_a_link_and_is_edited_only_inside_the_project() {
    let rule = "/a\n  X-A: b\n";
    let site = built_site("");
    let elsewhere = Site::new(&[("_redirects", "/b /c\n")]);
    site.write("host/_headers", rule);
    site.write("ogbuild.toml", HOSTED);
    std::os::unix::fs::symlink("../host/_headers", site.path("out/_headers")).unwrap();
    std::os::unix::fs::symlink(elsewhere.path("_redirects"), site.path("out/_redirects")).unwrap();

    site.postbuild().exits(0, &["link out of the project"]);

    assert!(site.path("out/_headers").is_symlink());
    assert_holds(&site.read("host/_headers"), &[rule, "/og/*"]);
    assert_eq!(elsewhere.read("_redirects"), "/b /c\n");
}
