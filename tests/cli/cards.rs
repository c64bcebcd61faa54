//! `ogbuild card`, and themes of the user's own.

use crate::site::{Site, URL, assert_holds, post};

/// An SVG with a size of its own, for an `<img>` that is given none.
fn sized_square(color: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='50' height='50'>\
         <rect width='50' height='50' fill='{color}'/></svg>"
    )
}

/// A site of one post, whose theme has this card template.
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
    assert!(site.bytes("a.png").starts_with(b"\x89PNG"));
    let card = site.picture("a.png");
    assert_eq!((card.width, card.height), (1200, 630));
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
    assert_eq!(site.read("notes.png"), "not an image");
}

#[test]
fn a_card_needs_a_file_or_a_title() {
    Site::new(&[]).run(&["card"]).exits(2, &["FILE"]);
}

#[test]
fn an_html_file_is_no_template_and_finds_files_beside_it() {
    let site = Site::new(&[("cards/a.html", r#"{% broken <img src="../logo.svg">"#)]);

    for color in ["red", "blue"] {
        site.write("logo.svg", sized_square(color));
        site.run(&["card", "cards/a.html", "-o", &format!("{color}.png")])
            .is_clean();
    }

    assert!(site.bytes("red.png") != site.bytes("blue.png"));
}

/// Builds a post with a cover of this colour and this text added, and gives its `og:image`.
#[track_caller]
fn image_url(site: &Site, color: &str, more_text: &str) -> Vec<String> {
    let text = post("cover: {image: my %23cover.svg}") + more_text;
    site.write("content/a.md", text);
    site.write("content/my #cover.svg", sized_square(color));
    site.build().is_clean();
    site.meta("a", "og:image")
}

#[test]
fn the_image_url_changes_with_the_cover_and_not_with_the_body() {
    let site = themed(r#"{% if page.cover %}<img src="{{ page.cover }}">{% endif %}"#);
    let first = image_url(&site, "red", "");

    assert_eq!(image_url(&site, "red", "\nMore."), first);
    assert_eq!(image_url(&site, "red", ""), first);
    assert_ne!(image_url(&site, "blue", ""), first);

    site.remove("content/my #cover.svg");
    site.build().exits(0, &["cover image", "content/a.md:2"]);
}

#[test]
fn a_remote_image_is_a_warning() {
    let site = themed(r#"<img src="https://images.example/a.png">"#);

    site.build().exits(0, &["is not among `hosts`"]);
}

#[test]
fn the_config_overrides_a_themes_tokens() {
    let site = themed("{{ theme.label }}");
    let tokens = "[tokens]\nlabel = 'theme'\nother = 'kept'";
    let page = "{{ theme.label }} {{ theme.other }} {{ '2024-03-09' | date('%-d %b') }}";
    let config = "theme = 'own'\n[tokens]\nlabel = 'site'\nlable = 'x'";
    site.write("themes/own/theme.toml", tokens);
    site.write("themes/own/page.html", page);
    site.write("ogbuild.toml", config);

    site.build().exits(0, &["did you mean `label`?"]);

    assert_holds(&site.html("a"), &["site kept 9 Mar"]);
}

#[test]
fn a_template_error_is_reported_once_with_its_line() {
    let bad_syntax = themed("<p>\n{% if %}");
    bad_syntax.build().exits(2, &["themes/own/card.html:2"]);

    let unknown_filter = themed("<p>\n\n{{ page.title | nonsense }}");
    let run = unknown_filter
        .build()
        .exits(1, &["themes/own/card.html:3", "nonsense"]);
    assert_eq!(run.stderr.matches("error:").count(), 1);
}
