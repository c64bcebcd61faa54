//! Rebuilds: what is drawn again, what is not, and that the result is always that of a clean build.

use std::fs;

use crate::site::{Site, URL, post};

fn svg(color: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0" fill="{color}"/></svg>"#
    )
}

fn blog() -> Site {
    Site::new(&[
        (
            "ogbuild.toml",
            "pages.not_found = false\n[site]\nname = 'Notes'\nlogo = 'logo.svg'",
        ),
        ("logo.svg", &svg("red")),
        ("content/a.md", &post("title: A\ndescription: First")),
        (
            "content/b.md",
            &post("title: B\ndescription: Second\nog_theme: glow\ncover: b.svg"),
        ),
        ("content/b.svg", &svg("teal")),
    ])
}

/// Builds, checks the output against a clean build's, and gives the numbers of cards drawn and files written.
#[track_caller]
fn rebuild(site: &Site) -> (usize, usize) {
    let stdout = site.build().exits(0, &[]).stdout;
    let _ = fs::remove_dir_all(site.path("clean"));
    site.run(&["--url", URL, "--out", "clean", "--no-cache", "--jobs", "1"])
        .exits(0, &[]);
    assert!(site.snapshot("out") == site.snapshot("clean"));
    let number = |before: &str| {
        stdout
            .split_once(before)?
            .0
            .rsplit(' ')
            .next()?
            .parse()
            .ok()
    };
    (
        number(" drawn").or_else(|| number(" cards in")).unwrap(),
        number(" file").unwrap(),
    )
}

#[test]
fn only_what_reaches_the_pixels_draws_a_card_again() {
    let site = blog();
    assert_eq!(rebuild(&site).0, 3);
    assert_eq!(rebuild(&site), (0, 0));
    site.write(
        "content/a.md",
        post("title: A\ndescription: First") + "More text.",
    );
    assert_eq!(rebuild(&site), (0, 1));
    site.write("content/b.svg", svg("navy"));
    assert_eq!(rebuild(&site).0, 1);
    site.write("logo.svg", svg("blue"));
    assert_eq!(rebuild(&site).0, 3);
    site.write("themes/glow/card.css", "h1 { color: red }");
    site.write(
        "themes/glow/card.html",
        "<link rel=stylesheet href=card.css><h1>{{ page.title }}",
    );
    assert_eq!(rebuild(&site).0, 1);
    site.write("themes/glow/card.css", "h1 { color: blue }");
    assert_eq!(rebuild(&site).0, 1);
    site.write("themes/default/page.html", "{{ page.title }}");
    assert_eq!(rebuild(&site), (0, 3));
}

#[test]
fn a_font_package_that_appears_or_changes_draws_its_cards_again() {
    let site = Site::with_post("title: A");
    site.write(
        "ogbuild.toml",
        "cache = 'kept'\npages.not_found = false\ntokens.font = 'Own'\nfonts.system = false",
    );
    rebuild(&site);
    assert_eq!(rebuild(&site).0, 0);
    assert!(
        site.build().stderr.contains("\"own\" was not found"),
        "a kept card keeps its warnings"
    );
    site.write(
        "node_modules/@fontsource/own/400.css",
        "@font-face { font-family: Own; src: url(a.ttf) }",
    );
    for font in typst_assets::fonts().take(2) {
        site.write("node_modules/@fontsource/own/a.ttf", font);
        assert_eq!(rebuild(&site).0, 2);
        assert_eq!(rebuild(&site).0, 0);
    }
}

#[test]
fn a_fresh_checkout_with_only_the_cache_draws_nothing() {
    let (first, second) = (blog(), blog());
    first.write("node_modules/.keep", "");
    rebuild(&first);
    fs::rename(first.path("node_modules"), second.path("node_modules")).unwrap();
    assert!(second.has("node_modules/.cache/ogbuild"));
    assert_eq!(rebuild(&second).0, 0);
}

#[test]
fn a_damaged_cache_heals() {
    let site = blog();
    rebuild(&site);
    for file in ["ogbuild.cards", "ogbuild.index"].map(|name| format!(".cache/ogbuild/{name}")) {
        let mut flipped = site.bytes(&file);
        flipped
            .iter_mut()
            .skip(40)
            .step_by(97)
            .for_each(|byte| *byte ^= 1);
        for damaged in [flipped, b"short".to_vec()] {
            site.write(&file, damaged);
            fs::remove_dir_all(site.path("out")).unwrap();
            assert_eq!(rebuild(&site).0, 3);
            fs::remove_dir_all(site.path("out")).unwrap();
            assert_eq!(rebuild(&site).0, 0);
        }
    }
}

#[test]
fn cards_that_go_unused_leave_the_cache() {
    let site = Site::new(&[]);
    for number in 0..14 {
        site.write("content/index.md", post(&format!("title: Title {number}")));
        site.run(&["--cards-only"]).is_clean();
    }
    assert!(
        site.bytes(".cache/ogbuild/ogbuild.cards").len() < 8 * site.bytes("out/og/index.png").len()
    );
}

#[test]
fn builds_at_once_share_a_cache_and_an_output_folder() {
    let site = blog();
    let start = |out| {
        site.command(&["--url", URL, "--quiet", "--out", out])
            .spawn()
            .unwrap()
    };
    for mut build in ["out", "other", "out", "other"].map(start) {
        assert!(build.wait().unwrap().success());
    }
    assert_eq!(rebuild(&site), (0, 0));
    assert!(site.snapshot("out") == site.snapshot("other"));
}

#[test]
fn a_cards_bytes_do_not_depend_on_the_threads_or_on_the_cards_before_it() {
    let site = Site::new(&[("ogbuild.toml", "site.name = 'Notes'")]);
    for number in 0..12 {
        let title = "Some more words ".repeat(1 + number % 4);
        site.write(
            &format!("content/{number}.md"),
            post(&format!(
                "title: {title}\nog_theme: {}",
                ["glow", "docs"][number % 2]
            )),
        );
    }
    site.run(&["--cards-only", "--no-cache", "--jobs", "1"])
        .is_clean();
    site.run(&[
        "--cards-only",
        "--no-cache",
        "--jobs",
        "5",
        "--out",
        "other",
    ])
    .is_clean();
    assert!(site.snapshot("out") == site.snapshot("other"));
    for number in [8, 11] {
        site.run(&["card", &format!("content/{number}.md")])
            .is_clean();
        assert!(site.bytes("card.png") == site.bytes(&format!("out/og/{number}.png")));
    }
}
