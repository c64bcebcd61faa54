//! Icons and the web app manifest.

use std::io::Cursor;

use ico::{IconDir, IconImage};

use crate::site::{Site, assert_holds};

const WIDE_SVG: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 10 8'>\
    <rect width='10' height='8' fill='red'/></svg>";

const OPAQUE_RED: [u8; 4] = [255, 0, 0, 255];
const OPAQUE_BLUE: [u8; 4] = [0, 0, 255, 255];
const ALPHA: usize = 3;
/// A platform may crop a maskable icon to a circle of this radius, as a share of its side.
const SAFE_ZONE_RADIUS: f32 = 0.4;

fn read_icon(site: &Site, name: &str) -> IconImage {
    IconImage::read_png(Cursor::new(site.bytes(&format!("out/{name}")))).unwrap()
}

fn pixels(icon: &IconImage) -> &[[u8; 4]] {
    icon.rgba_data().as_chunks().0
}

#[track_caller]
fn assert_blue_outside_the_safe_zone(icon: &IconImage) {
    let side = icon.width() as usize;
    for (index, &pixel) in pixels(icon).iter().enumerate() {
        let x = (index % side) as f32 / side as f32 - 0.5;
        let y = (index / side) as f32 / side as f32 - 0.5;
        if x.hypot(y) > SAFE_ZONE_RADIUS {
            assert_eq!(pixel, OPAQUE_BLUE);
        }
    }
}

#[track_caller]
fn assert_manifest_describes_its_icons(site: &Site) {
    let manifest = site.json("out/manifest.webmanifest");
    let entries = manifest["icons"].as_array().unwrap();
    assert_eq!(entries.len(), 4);
    assert!(entries.iter().any(|entry| entry["purpose"] == "maskable"));

    for entry in entries {
        let icon = read_icon(site, entry["src"].as_str().unwrap());
        let side = icon.width() as usize;
        let centre = side * side / 2 + side / 2;
        assert_eq!(entry["sizes"], format!("{side}x{side}"));
        assert_eq!(pixels(&icon)[centre], OPAQUE_RED);
        if entry["purpose"] == "maskable" {
            assert_blue_outside_the_safe_zone(&icon);
        } else {
            assert_eq!(pixels(&icon)[0][ALPHA], 0);
        }
    }
}

#[test]
fn one_picture_gives_every_icon() {
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("icon.svg", WIDE_SVG),
        ("ogbuild.toml", "icons.background = 'blue'"),
    ]);

    site.build().is_clean();

    let favicon = IconDir::read(Cursor::new(site.bytes("out/favicon.ico"))).unwrap();
    let widths: Vec<u32> = favicon
        .entries()
        .iter()
        .map(|entry| entry.decode().unwrap().width())
        .collect();
    assert_eq!(widths, [16, 32, 48]);
    assert_manifest_describes_its_icons(&site);
    let apple = read_icon(&site, "apple-touch-icon.png");
    assert_eq!(apple.width(), 180);
    assert!(pixels(&apple).iter().all(|pixel| pixel[ALPHA] == 255));
    let links = [
        "/favicon.ico",
        "/icon.svg",
        "/apple-touch-icon.png",
        "/manifest.webmanifest",
    ];
    assert_holds(&site.html("a"), &links);

    site.write("ogbuild.toml", "icons.source = 'out/icon-192.png'");
    site.build()
        .exits(0, &["is 192x192, so the larger ones are blurred"]);

    site.write("ogbuild.toml", "icons.enabled = false");
    site.build().is_clean();
    assert!(!site.publishes("icon"));
}

#[test]
fn a_built_site_keeps_its_own_icons() {
    let page = "<title>A</title><link rel='shortcut icon' href=/favicon.svg>";
    let site = Site::new(&[
        ("out/index.html", page),
        ("out/favicon.svg", WIDE_SVG),
        ("out/apple-touch-icon.png", "mine"),
        ("ogbuild.toml", "icons.enabled = true"),
    ]);

    site.postbuild().is_clean();

    assert!(!site.publishes("favicon.ico"));
    site.assert_output_has(&["icon-512.png"]);
    assert_eq!(site.read("out/apple-touch-icon.png"), "mine");
    site.postbuild().writes_nothing();
}
