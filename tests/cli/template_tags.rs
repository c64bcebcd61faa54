//! The tags that ogbuild adds to a theme's page, beside those that its template writes.

use crate::site::{Site, post};

/// The site, built with this template for its one post.
fn built_with(template: &str, body: &str) -> Site {
    let site = Site::new(&[
        (
            "content/a.md",
            &format!("{}\n{body}", post("title: A\ndescription: About A")),
        ),
        ("themes/own/page.html", template),
        ("ogbuild.toml", "theme = 'own'"),
    ]);
    site.build().is_clean();
    site
}

#[test]
fn the_details_of_the_card_follow_the_templates_own_image_tag() {
    let site = built_with(
        r#"<head><meta property="og:image" content="{{ page.card }}"></head>"#,
        "",
    );

    assert_eq!(site.meta("a", "og:image").len(), 1);
    assert_eq!(site.meta("a", "og:image:width"), ["1200"]);
    let html = site.html("a");
    assert!(html.find("\"og:image\"") < html.find("og:image:width"));
}

#[test]
fn the_head_ends_where_the_template_ends_it() {
    let site = built_with("<head><div></div><title>Theirs</title></head>", "");
    assert_eq!(site.html("a").matches("<title>").count(), 1);

    let body = "<link rel=canonical href=/elsewhere>";
    let site = built_with("<head></head>{{ page.content }}", body);
    assert!(
        site.html("a")
            .contains(r#"rel="canonical" href="https://example.org/a/""#)
    );
}

#[test]
fn a_meta_serves_both_its_name_and_its_property_but_is_no_title() {
    let template = r#"<head><meta name="title" content="T">
        <meta name="description" property="og:description" content="D"></head>"#;
    let html = built_with(template, "").html("a");

    assert_eq!(html.matches(r#"name="description""#).count(), 1);
    assert_eq!(html.matches("og:description").count(), 1);
    assert_eq!(html.matches("<title>").count(), 1);
}

#[test]
fn utf8_is_declared_ahead_of_another_encoding() {
    let html = built_with("<head><meta charset=iso-8859-1></head>", "").html("a");

    assert!(html.starts_with(r#"<head><meta charset="utf-8">"#));
}
