//! Themes, and `ogbuild card`.

use crate::site::{Site, URL, assert_holds, post};

fn square(colour: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="50" height="50"><rect width="50" height="50" fill="{colour}"/></svg>"#
    )
}

fn themed(card: &str) -> Site {
    let site = Site::with_post("title: A");
    site.write("ogbuild.toml", "theme = 'own'");
    site.write("themes/own/card.html", card);
    site
}

#[test]
fn one_card_is_the_same_as_the_build_draws() {
    let site = Site::new(&[
        ("content/index.md", "# Notes"),
        ("content/posts/a.md", &post("title: A\ndate: 2024-01-02")),
    ]);
    site.build().is_clean();
    site.run(&["card", "content/posts/a.md", "-o", "a.png", "--url", URL])
        .is_clean();
    assert!(site.bytes("a.png") == site.bytes("out/og/posts/a.png"));
    assert_eq!(
        site.bytes("a.png")[16..24],
        [1200u32.to_be_bytes(), 630u32.to_be_bytes()].concat()
    );
}

#[test]
fn a_title_alone_makes_a_card_that_replaces_only_an_image() {
    let site = Site::new(&[("notes.png", "not an image")]);
    site.run(&["card", "--title", "One"]).is_clean();
    let first = site.bytes("card.png");
    site.run(&["card", "--title", "Two"]).is_clean();
    assert!(site.bytes("card.png") != first);
    site.run(&["card", "--title", "One", "-o", "notes.png"])
        .exits(1, &["not a PNG"]);
    site.run(&["card"]).exits(2, &["FILE"]);
}

#[test]
fn an_html_file_is_no_template_and_finds_files_beside_it() {
    let site = Site::new(&[
        ("cards/a.html", r#"{% broken <img src="../logo.svg">"#),
        ("logo.svg", &square("red")),
    ]);
    site.run(&["card", "cards/a.html", "-o", "red.png"])
        .is_clean();
    site.write("logo.svg", square("blue"));
    site.run(&["card", "cards/a.html", "-o", "blue.png"])
        .is_clean();
    assert!(site.bytes("red.png") != site.bytes("blue.png"));
}

#[test]
fn the_image_url_changes_with_the_cover_and_not_with_the_body() {
    let site = themed(r#"{% if page.cover %}<img src="{{ page.cover }}">{% endif %}"#);
    let image_url = |colour: &str, body: &str| {
        site.write(
            "content/a.md",
            post("cover: {image: my %23cover.svg}") + body,
        );
        site.write("content/my #cover.svg", square(colour));
        site.build().is_clean();
        site.meta("a", "og:image")
    };
    assert_eq!(image_url("red", ""), image_url("red", "\nMore."));
    assert_ne!(image_url("red", ""), image_url("blue", ""));
    site.remove("content/my #cover.svg");
    site.build().exits(0, &["cover image", "content/a.md:2"]);
}

#[test]
fn a_remote_image_is_a_warning() {
    themed(r#"<img src="https://images.example/a.png">"#)
        .build()
        .exits(0, &["is not among `hosts`"]);
}

#[test]
fn the_config_overrides_a_themes_tokens() {
    let site = themed("{{ theme.label }}");
    site.write(
        "themes/own/theme.toml",
        "[tokens]\nlabel = 'theme'\nother = 'kept'",
    );
    site.write(
        "themes/own/page.html",
        "{{ theme.label }} {{ theme.other }} {{ '2024-03-09' | date('%-d %b') }}",
    );
    site.write(
        "ogbuild.toml",
        "theme = 'own'\n[tokens]\nlabel = 'site'\nlable = 'x'",
    );
    site.build().exits(0, &["did you mean `label`?"]);
    assert_holds(&site.read("out/a/index.html"), &["site kept 9 Mar"]);
}

#[test]
fn a_template_error_is_reported_once_with_its_line() {
    themed("<p>\n{% if %}")
        .build()
        .exits(2, &["themes/own/card.html:2"]);
    let run = themed("<p>\n\n{{ page.title | nonsense }}")
        .build()
        .exits(1, &["themes/own/card.html:3", "nonsense"]);
    assert_eq!(run.stderr.matches("error:").count(), 1);
}
