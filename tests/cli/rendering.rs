//! What the renderer does beyond a browser: warnings, fitted text, fonts and limits.

use crate::picture::Picture;
use crate::site::{Run, Site, post};

const RED: [u8; 3] = [255, 0, 0];
const NO_SYSTEM_FONTS: (&str, &str) = ("ogbuild.toml", "[fonts]\nsystem = false");

fn draw(site: &Site, html: &str) -> Run {
    site.write("a.html", html);
    site.run(&["card", "a.html"])
}

#[track_caller]
fn picture(site: &Site, html: &str) -> Picture {
    draw(site, html).is_clean();
    site.picture("card.png")
}

fn mono() -> &'static [u8] {
    typst_assets::fonts().last().unwrap()
}

#[test]
fn unsupported_css_is_reported_once_with_its_template_line() {
    let card = "{# A comment\nof two lines #}\n<style>\np { float: left }\np::first-line { color: red }\n\
                p { display: table }\n@container (width > 0) {}\n</style>\n<p style='colr: red'>{{ page.title }}";
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("content/b.md", "B"),
        ("themes/t/card.html", card),
    ]);
    let run = site.run(&["--cards-only", "--theme", "t"]).exits(0, &[]);
    for (words, line) in [
        ("`float`", 4),
        ("`p::first-line`", 5),
        ("`table`", 6),
        ("`@container", 7),
        ("`colr`", 9),
    ] {
        let warnings: Vec<&str> = run
            .stderr
            .split("\n\n")
            .filter(|warning| warning.contains(words))
            .collect();
        assert_eq!(warnings.len(), 1, "{}", run.stderr);
        assert!(
            warnings[0].contains(&format!("themes/t/card.html:{line}\n")),
            "{}",
            warnings[0]
        );
    }
}

#[test]
fn a_bad_value_leaves_the_earlier_one_and_names_its_stylesheet() {
    let site = Site::new(&[(
        "a.css",
        "body {\n  background: red;\n  background: redd;\n  color: var(--none);\n}",
    )]);
    draw(&site, "<link rel=stylesheet href=a.css>").exits(
        0,
        &["`redd`", "a.css:3", "`--none` is not defined", "a.css:4"],
    );
    assert_eq!(site.picture("card.png").at(5, 5), RED);
}

#[test]
fn what_an_inline_svg_cannot_draw_is_reported() {
    let html = "<svg><image href=a.png /><foreignObject></foreignObject><path vector-effect=non-scaling-stroke /></svg>";
    draw(&Site::new(&[]), html).exits(
        0,
        &[
            "a file in an SVG <image>",
            "<foreignObject>",
            "`vector-effect`",
        ],
    );
}

#[test]
fn text_shrinks_until_it_fits_and_is_then_clamped() {
    let site = Site::new(&[]);
    let fitted = |style: &str, text: &str| {
        let css = format!(
            "margin: 0; width: 600px; height: 200px; color: red; font: 100px/1.25 Inter; {style}"
        );
        picture(&site, &format!("<p style='{css}'>{text}"))
    };
    let shrinks = "-og-min-font-size: 40px";
    assert!(fitted(shrinks, "Short") == fitted("", "Short"));
    assert!(
        fitted(shrinks, "HHHH HHHH HHHH HHHH") == fitted("font-size: 80px", "HHHH HHHH HHHH HHHH")
    );
    let long = "Several words again ".repeat(20);
    assert!(fitted(shrinks, &long) == fitted("font-size: 40px; line-clamp: 4", &long));
    assert!(fitted("", &long).bounds(RED).bottom > 200);
}

#[test]
fn a_word_longer_than_the_card_is_broken_even_in_a_flex_item() {
    let html = format!(
        "<div style='display: flex; padding: 80px; font-size: 60px; color: red'><b>{},",
        "W".repeat(90)
    );
    let ink = picture(&Site::new(&[]), &html).bounds(RED);
    assert!(ink.right <= 1120 && ink.bottom > 400, "{ink:?}");
}

#[test]
fn emoji_are_in_colour_with_no_font_installed() {
    let site = Site::new(&[NO_SYSTEM_FONTS]);
    assert!(picture(&site, "<p style='font-size: 200px'>🇯🇵").count([0xed, 0x1b, 0x2f]) > 3000);
    assert!(picture(&site, "<p>🫷🏿") != picture(&site, "<p>🫷"));
}

#[test]
fn a_missing_character_names_the_page_and_the_package() {
    let (thai, han) = (post("title: ที่"), post("title: 直\nlang: zh-TW"));
    let site = Site::new(&[
        NO_SYSTEM_FONTS,
        ("content/a.md", &thai),
        ("content/b.md", &han),
    ]);
    let words = [
        "U+0E17",
        "content/a.md",
        "npm install @fontsource/noto-sans-thai`",
        "\"直\"",
        "noto-sans-tc`",
    ];
    site.run(&["--cards-only"]).exits(0, &words);
}

#[test]
fn a_font_can_come_from_a_rule_the_config_or_a_package() {
    let site = Site::new(&[NO_SYSTEM_FONTS]);
    let text = |family: &str| format!("<p style='font: 60px {family}'>Some text");
    let wanted = picture(&site, &text("monospace"));
    draw(&site, &text("Plain Type")).exits(
        0,
        &["\"plain type\" was not found", "@fontsource/plain-type"],
    );

    site.write("type.ttf", mono());
    let rule = |range: &str| {
        format!("<style>@font-face {{ font-family: Own; src: url(type.ttf); {range} }}</style>")
    };
    assert!(picture(&site, &(rule("") + &text("Own"))) == wanted);
    assert!(
        picture(
            &site,
            &(rule("unicode-range: U+20-5A") + &text("Own, Inter"))
        ) != wanted
    );

    site.write("node_modules/@fontsource/plain-type/files/a.ttf", mono());
    site.write(
        "node_modules/@fontsource/plain-type/400.css",
        "@font-face { font-family: x; src: url(./files/a.ttf) }",
    );
    assert!(picture(&site, &text("Plain Type")) == wanted);

    let family = text("NewComputerModern");
    draw(&site, &family).exits(0, &["was not found"]);
    site.write("fonts/a.otf", typst_assets::fonts().nth(9).unwrap());
    site.write("ogbuild.toml", "[fonts]\nsystem = false\nfiles = 'fonts'");
    picture(&site, &family);
}

#[test]
fn a_collection_is_read_like_a_single_font() {
    // A collection of one: a header, and the font with its table offsets moved past it.
    let mut font = mono().to_vec();
    for table in 0..usize::from(u16::from_be_bytes([font[4], font[5]])) {
        let offset: &mut [u8; 4] = font[20 + 16 * table..].first_chunk_mut().unwrap();
        *offset = (u32::from_be_bytes(*offset) + 16).to_be_bytes();
    }
    let site = Site::new(&[]);
    site.write(
        "a.ttc",
        [b"ttcf\0\x01\0\0\0\0\0\x01\0\0\0\x10", &font[..]].concat(),
    );
    let html = "<style>@font-face { font-family: Own; src: url(a.ttc) }</style><p style='font-family: Own'>Text";
    assert!(picture(&site, html) == picture(&site, "<p style='font-family: monospace'>Text"));
}

#[test]
fn a_file_that_is_not_a_font_is_named() {
    let site = Site::new(&[(
        "themes/t/fonts/brand.woff2",
        "<!doctype html><title>404</title>",
    )]);
    site.run(&["card", "--title", "A", "--theme", "t"])
        .exits(0, &["themes/t/fonts/brand.woff2 is not a font"]);
}

#[test]
fn css_that_would_never_finish_is_refused() {
    let site = Site::new(&[("loop.css", "@import 'loop.css'; @import 'loop.css';")]);
    draw(&site, "<link rel=stylesheet href=loop.css>").exits(0, &["loop of imports"]);
    let doubling: String = (1..40)
        .map(|n| format!("--v{n}: var(--v{0}) var(--v{0});", n - 1))
        .collect();
    draw(
        &site,
        &format!("<p style='--v0: 1px; {doubling} margin: var(--v39)'>"),
    )
    .exits(0, &["`margin` is left unset"]);
    draw(&site, "<p style='filter: blur(9999px)'>A").exits(0, &["`blur(9999px)`"]);
    draw(&site, &"<div>".repeat(500)).exits(1, &["nest deeper than the limit of 100"]);
}
