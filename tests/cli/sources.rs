//! A post says the same of itself as Markdown and as the page that another tool has built from it.

use pulldown_cmark::{Parser, html};
use serde_json::Value;

use crate::site::{SMALL_CARDS, Site, URL, assert_holds, built_page, post};

/// What stands between a post's title and its opening paragraph.
const NON_PROSE: [&str; 12] = [
    "",
    "Photo by The Tide Desk on Unsplash.",
    "*Update (4 May): the tables have moved.*",
    "Hello everyone!",
    "Contents",
    "[TOC]",
    "$$ e = mc^2 $$",
    "For the tables, see the almanac.",
    "[![Build](https://example.com/b.svg)](https://example.com)",
    "> The sea is everything, and it covers seven tenths of the globe.",
    "## Warning\n\nThe flats flood faster than anyone can run.\n\n## Tides",
    "## Example\n\n```\ntide()\n```\n\nThat is all.",
];

/// The manifest's entries for the posts, by their URLs.
fn entries(site: &Site, flags: &[&str]) -> Vec<Value> {
    let common = ["--url", URL, "--manifest", "pages.json"];
    site.run(&[flags, &common].concat()).exits(0, &[]);
    let mut pages = site.json("pages.json")["pages"].as_array().unwrap().clone();
    pages.retain(|page| page["title"].as_str().unwrap().starts_with("Tide "));
    pages.sort_by_key(|page| page["url"].to_string());
    pages
}

#[test]
fn both_sources_give_the_same_title_description_and_date() {
    let site = Site::new(&[("ogbuild.toml", SMALL_CARDS)]);
    site.write("dist/index.html", built_page("Flats", ""));
    for (number, above) in NON_PROSE.into_iter().enumerate() {
        let day = number + 10;
        let opening = format!(
            "The sea came in twice on day {day}, and covered <span hidden>not </span>these:"
        );
        let markdown = format!("# Tide `{day}`\n\n{above}\n\n{opening}\n");
        let mut body = String::new();
        html::push_html(&mut body, Parser::new(&markdown));
        let path = format!("2021/05/{day}/tide");
        site.write(&format!("content/{path}.md"), markdown);
        let page = format!("<!doctype html><title>Tide {day}</title><main>{body}</main>");
        site.write(&format!("dist/{path}/index.html"), page);
    }

    let from_markdown = entries(&site, &[]);
    let from_html = entries(&site, &["--site", "dist"]);

    assert_eq!([from_markdown.len(), from_html.len()], [NON_PROSE.len(); 2]);
    for (day, (written, built)) in (10..).zip(from_markdown.iter().zip(&from_html)) {
        let description = format!("The sea came in twice on day {day}, and covered these…");
        assert_eq!(written["description"], description);
        assert_eq!(written["date"], format!("2021-05-{day}"));
        for key in ["url", "title", "description", "date"] {
            assert_eq!(written[key], built[key], "{key} of {day}");
        }
    }
}

#[test]
fn both_sources_read_a_date_in_the_language_of_the_page() {
    const DATE: &str = "tiistai 9. marraskuuta 2021";
    let page = format!("<html lang=fi><title>Tide A</title><h1 data-og-date='{DATE}'>Tide A</h1>");
    let site = Site::with_post(&format!("title: Tide A\nlang: fi\ndate: {DATE}"));
    site.write("dist/a/index.html", page);

    for flags in [&[][..], &["--site", "dist"]] {
        assert_eq!(entries(&site, flags)[0]["date"], "2021-11-09");
    }
}

#[test]
fn a_key_that_the_config_names_beats_the_tag_of_the_built_page() {
    let tags = "<title>Tide tag</title><meta name=description content='From the tag.'><h1>A</h1>";
    let site = Site::new(&[
        (
            "ogbuild.toml",
            "frontmatter = { title = 'seo.name', description = 'blurb' }",
        ),
        (
            "content/a.md",
            &post("seo: { name: Tide post }\nblurb: From the post."),
        ),
        ("dist/a/index.html", tags),
    ]);

    let page = &entries(&site, &["--site", "dist", "--content", "content"])[0];

    assert_eq!(page["title"], "Tide post");
    assert_eq!(page["description"], "From the post.");
}

#[test]
fn the_home_page_gives_the_brand_in_any_encoding_and_with_a_stray_byte() {
    for charset in ["utf-8", "windows-1252"] {
        let head = format!(
            "<meta charset={charset}><title>Kelp</title><style>a {{ color: #0b8a3e }}</style>"
        );
        let body = b"<p>Notes on <a href=/>the sea</a> \xe2\x80\x94 and more.<footer>\xa9 Kelp";
        let site = Site::new(&[]);
        site.write("dist/index.html", [head.as_bytes(), body].concat());

        entries(&site, &["--site", "dist"]);

        assert_holds(&site.read("pages.json"), &["#0b8a3e"]);
    }
}

#[test]
fn an_xml_declaration_names_a_pages_encoding_too() {
    let site = Site::new(&[]);
    let html = b"<?xml version='1.0' encoding='ISO-8859-1'?><html><title>Tide caf\xe9</title>";
    site.write("dist/a.html", html);

    assert_eq!(entries(&site, &["--site", "dist"])[0]["title"], "Tide café");
}
