//! Covers and other photographs: decoding them, the ways to share them, formats and the budget.

use jpeg_encoder::{ColorType, Encoder};

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

pub const RED: [u8; 3] = [230, 20, 20];
const GREEN: [u8; 3] = [20, 160, 60];
const BLUE: [u8; 3] = [20, 40, 220];
const GREY: [u8; 3] = [128; 3];

fn encode(
    size: [usize; 2],
    kind: ColorType,
    samples: &[u8],
    prepare: impl FnOnce(&mut Encoder<&mut Vec<u8>>),
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, 98);
    prepare(&mut encoder);
    encoder
        .encode(samples, size[0] as u16, size[1] as u16, kind)
        .unwrap();
    bytes
}

/// Red and green above blue and grey.
pub fn quarters(size: [usize; 2], prepare: impl FnOnce(&mut Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let [width, height] = size;
    let pixel = |at: usize| {
        [[RED, GREEN], [BLUE, GREY]][2 * (at / width) / height][2 * (at % width) / width]
    };
    encode(
        size,
        ColorType::Rgb,
        &Vec::from_iter((0..width * height).flat_map(pixel)),
        prepare,
    )
}

fn with_cover(frontmatter: &str, name: &str, bytes: impl AsRef<[u8]>) -> Site {
    let site = Site::with_post(&format!("title: A\ncover: {name}\n{frontmatter}"));
    site.write(&format!("content/{name}"), bytes);
    site
}

/// The path in the site of each image that `key` names.
fn shared(site: &Site, key: &str) -> Vec<String> {
    site.meta("a", key)
        .iter()
        .map(|url| {
            url.trim_start_matches(URL)
                .split('?')
                .next()
                .unwrap()
                .to_owned()
        })
        .collect()
}

#[test]
fn a_photograph_is_turned_as_its_exif_says() {
    // What each orientation shows at the top left, and at the top right.
    let tops = [
        [RED, GREEN],
        [GREEN, RED],
        [GREY, BLUE],
        [BLUE, GREY],
        [RED, BLUE],
        [BLUE, RED],
        [GREY, GREEN],
        [GREEN, GREY],
    ];
    for (orientation, [left, right]) in (1..).zip(tops) {
        let exif = [
            &b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..],
            &[orientation],
            &[0; 6],
        ]
        .concat();
        let photo = quarters([160, 80], |encoder| {
            encoder.set_progressive(true);
            encoder.add_exif_metadata(&exif).unwrap();
        });
        let site = with_cover(
            "og_mode: contain\nog_background: black",
            "named-wrongly.png",
            photo,
        );
        site.run(&["--cards-only"]).is_clean();
        let picture = site.picture("out/og/a.jpg");
        picture.assert_near(520, 150, left);
        picture.assert_near(680, 150, right);
        picture.assert_near(100, 150, if orientation > 4 { [0; 3] } else { left });
    }
}

#[test]
fn inks_and_profiles_become_srgb() {
    let (inks, profile) = (
        [255, 0, 255, 55].repeat(1024),
        moxcms::ColorProfile::new_display_p3().encode().unwrap(),
    );
    let wide = encode(
        [32, 32],
        ColorType::Rgb,
        &[200, 100, 50].repeat(1024),
        |encoder| encoder.add_icc_profile(&profile).unwrap(),
    );
    for (photo, expected) in [
        (
            encode([32, 32], ColorType::Cmyk, &inks, |_| ()),
            [0, 200, 0],
        ),
        (
            encode([32, 32], ColorType::CmykAsYcck, &inks, |_| ()),
            [0, 200, 0],
        ),
        (wide, [215, 93, 31]),
    ] {
        let site = with_cover("og_mode: crop", "a.jpg", photo);
        site.run(&["--cards-only"]).is_clean();
        site.picture("out/og/a.jpg").assert_near(600, 300, expected);
    }
}

#[test]
fn a_crop_keeps_its_focus_and_a_post_beats_its_section() {
    let site = Site::new(&[(
        "ogbuild.toml",
        "image.mode = 'contain'\nsections.p.image = { mode = 'crop', focus = 'top' }",
    )]);
    site.write("static/tall.jpg", quarters([240, 800], |_| ()));
    for (name, more) in [
        ("a", "cover_alt: Four fields"),
        ("p/top", ""),
        ("p/low", "og: {focus: 50% 52%}"),
        ("p/card", "og_mode: Card"),
    ] {
        site.write(
            &format!("content/{name}.md"),
            post(&format!("cover: /tall.jpg\n{more}")),
        );
    }
    site.build().is_clean();
    site.picture("out/og/p/top.jpg").assert_near(100, 620, RED);
    // 2% of the picture, five times enlarged, is 80 pixels.
    site.picture("out/og/p/low.jpg").assert_near(100, 215, RED);
    site.picture("out/og/p/low.jpg").assert_near(100, 255, BLUE);
    site.picture("out/og/a.jpg")
        .assert_near(100, 300, [0xfc, 0xfb, 0xf9]);
    assert!(site.has("out/og/p/card.png") && site.has("out/og/index.png"));
    assert_eq!(
        [
            site.meta("a", "og:image:type"),
            site.meta("a", "og:image:alt")
        ],
        [["image/jpeg"], ["Four fields"]]
    );
    assert_holds(&site.build().stdout, &["0 drawn, 0 files written"]);
    site.passes_check();
    site.write("content/a.md", post("og_mode: corp"));
    site.build().exits(0, &["`og_mode` was left out", "a.md:2"]);
}

#[test]
fn an_original_is_untouched_and_typed_by_its_bytes() {
    let mut moving = gif::Encoder::new(Vec::new(), 400, 210, &[0, 0, 0, 255, 255, 255]).unwrap();
    (0..2).for_each(|index| {
        moving
            .write_frame(&gif::Frame::from_indexed_pixels(
                400,
                210,
                vec![index; 400 * 210],
                None,
            ))
            .unwrap()
    });
    let moving = moving.into_inner().unwrap();
    for (name, path) in [("loop.gif", "/loop.gif"), ("loop.png", "/og/a.gif")] {
        let site = with_cover("og_mode: original", name, &moving);
        site.build().is_clean();
        assert_eq!(shared(&site, "og:image"), [path]);
        assert!(site.bytes(&format!("out{path}")) == moving);
        assert_eq!(
            [
                site.meta("a", "og:image:type"),
                site.meta("a", "og:image:height")
            ],
            [["image/gif"], ["210"]]
        );
    }
}

#[test]
fn an_explicit_image_wins_and_a_gallery_is_asked_for() {
    let site = Site::with_post(
        "title: A\nog_image: own.jpg\ntwitter_image: x.svg\nimages: [own.jpg, {src: more.jpg, alt: More}]",
    );
    site.write("content/own.jpg", quarters([640, 320], |_| ()));
    site.write("content/more.jpg", quarters([300, 400], |_| ()));
    site.write(
        "content/x.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0" fill="red"/></svg>"#,
    );
    site.build().is_clean();
    assert_eq!(
        [shared(&site, "og:image"), shared(&site, "twitter:image")],
        [["/own.jpg"], ["/og/a~x.png"]]
    );
    site.picture("out/og/a~x.png")
        .assert_near(600, 300, [255, 0, 0]);
    assert!(site.has("out/og/a.png"));
    site.write("ogbuild.toml", "image.gallery = true");
    site.build().is_clean();
    assert_eq!(shared(&site, "og:image"), ["/own.jpg", "/more.jpg"]);
    assert_eq!(
        [
            site.meta("a", "og:image:width"),
            site.meta("a", "og:image:alt")
        ],
        [["640", "300"], ["A", "More"]]
    );
    assert_lacks(
        &site.run(&["check", "-v"]).exits(0, &[]).stderr,
        &["image-type", "image-dimensions"],
    );
}

#[test]
fn an_unusable_cover_gives_the_text_card() {
    let plain = Site::with_post("title: A");
    plain.run(&["--cards-only"]).is_clean();
    let whole = quarters([400, 400], |_| ());
    let size_at = whole
        .windows(2)
        .position(|mark| mark == [0xff, 0xc0])
        .unwrap()
        + 5;
    let huge = [&whole[..size_at], &[0xf0; 4], &whole[size_at + 4..]].concat();
    for (bytes, why) in [
        (&whole[..whole.len() / 2], "its end is missing"),
        (&huge[..], "over the limit of 100 megapixels"),
        (b"\0\0\0\x1cftypavif\0\0\0\0", "an AVIF image"),
        (b"not a picture", "is not an image"),
    ] {
        for mode in ["card", "crop", "original"] {
            let site = with_cover(&format!("og_mode: {mode}"), "a.jpg", bytes);
            for _ in ["drawn", "from the cache"] {
                site.run(&["--cards-only"]).exits(0, &[why, "content/a.md"]);
                assert!(
                    site.bytes("out/og/a.png") == plain.bytes("out/og/a.png"),
                    "{mode}: {why}"
                );
            }
        }
    }
}

#[test]
fn logos_and_avatars_are_found_as_covers_are() {
    let site = Site::with_post("author: {name: Desk, avatar: '@/assets/face.svg'}");
    let square = |colour: &str| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0" fill="{colour}"/></svg>"#
        )
    };
    site.write("src/assets/face.svg", square("lime"));
    site.write("src/assets/logo.svg", square("red"));
    site.write("ogbuild.toml", "site.logo = '~/assets/logo.svg'");
    site.build().is_clean();
    let card = site.picture("out/og/a.png");
    assert!(card.bounds([255, 0, 0]).bottom < 200 && card.bounds([0, 255, 0]).top > 450);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_site_reaches_a_card() {
    let site = Site::new(&[
        ("s/ogbuild.toml", "theme = 'own'"),
        (
            "s/themes/own/card.html",
            "<img src='{{ page.cover or page.extra.picture }}'>",
        ),
    ]);
    site.write("private.jpg", quarters([200, 200], |_| ()));
    let private = site.path("private.jpg").display().to_string();
    site.write(
        "s/content/refers.svg",
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200"><image href="{private}"/></svg>"#),
    );
    ["s/content/link.jpg", "s/themes/own/other.jpg"]
        .iter()
        .for_each(|link| std::os::unix::fs::symlink(&private, site.path(link)).unwrap());
    let ways = [
        "../../private.jpg",
        "../../../private.jpg",
        "link.jpg",
        "other.jpg",
        "refers.svg",
        &private,
        &format!("/%2F{private}"),
    ];
    for (key, way) in ["cover", "picture"]
        .into_iter()
        .flat_map(|key| ways.map(|way| (key, way)))
    {
        site.write("s/content/a.md", post(&format!("{key}: '{way}'")));
        site.run(&["card", "s/content/a.md", "--config", "s/ogbuild.toml"])
            .exits(0, &[]);
        assert_eq!(
            site.picture("card.png").count([255; 3]),
            1200 * 630,
            "{key}: {way}"
        );
    }
}

#[test]
fn each_format_meets_the_budget_and_the_build_says_how() {
    let mut random = fastrand::Rng::with_seed(5);
    let grain = Vec::from_iter(
        (0..300 * 160)
            .flat_map(|at| [at % 300 / 2, at / 300, 90].map(|base| base as u8 + random.u8(..60))),
    );
    let site = with_cover(
        "",
        "a.jpg",
        encode([300, 160], ColorType::Rgb, &grain, |_| ()),
    );
    site.write(
        "themes/default/card.html",
        "<img src='{{ page.cover }}' style='display: block; width: 100vw; height: 100vh'>",
    );
    for (format, extension, limit, how) in [
        ("png", "png", 40, "colours"),
        ("jpeg", "jpg", 12, "quality"),
        ("webp", "webp", 12, "quality"),
    ] {
        let file = format!("out/og/a.{extension}");
        for (limit, is_reduced) in [(0, false), (limit, true), (limit, true)] {
            site.write(
                "ogbuild.toml",
                format!(
                    "card = {{ width = 300, height = 160, format = '{format}', max_kb = {limit} }}"
                ),
            );
            let told = site.build().exits(0, &[]).stdout;
            assert_eq!(
                told.contains(&format!("reduced og/a.{extension} to ")) && told.contains(how),
                is_reduced,
                "{told}"
            );
            assert!(!is_reduced || site.bytes(&file).len() <= limit * 1000);
        }
        assert_eq!(site.meta("a", "og:image:type"), [format!("image/{format}")]);
        assert!(site.picture(&file).at(290, 80)[0] > site.picture(&file).at(10, 80)[0] + 60);
        site.run(&["card", "content/a.md", "-o", &format!("one.{extension}")])
            .exits(0, &[]);
        assert!(site.bytes(&format!("one.{extension}")) == site.bytes(&file));
    }
    site.write(
        "ogbuild.toml",
        "card = { width = 300, height = 160, max_kb = 1 }",
    );
    site.build().exits(0, &["at its smallest"]);
}

#[test]
fn a_missing_browser_is_an_error_only_for_the_pages_that_need_it() {
    let site = Site::new(&[
        ("content/a.md", &post("og_mode: screenshot")),
        ("content/b.md", "B"),
        ("ogbuild.toml", "browser.path = 'nowhere'"),
    ]);
    site.build().exits(
        1,
        &[
            "needs Chromium, and there is none at nowhere",
            "content/a.md",
            "never downloads",
        ],
    );
    assert!(site.has("out/og/b.png"));
}
