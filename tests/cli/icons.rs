//! Icons and the web app manifest.

use ico::{IconDir, IconImage};

use crate::site::{Site, URL, assert_holds};

const WIDE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 8"><rect width="10" height="8" fill="red"/></svg>"#;

fn icon(site: &Site, name: &str) -> IconImage {
    IconImage::read_png(std::io::Cursor::new(site.bytes(&format!("out/{name}")))).unwrap()
}

#[test]
fn one_picture_gives_every_icon() {
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("icon.svg", WIDE),
        ("ogbuild.toml", "icons.background = 'blue'"),
    ]);
    site.build().is_clean();
    let folder = IconDir::read(std::io::Cursor::new(site.bytes("out/favicon.ico"))).unwrap();
    assert_eq!(
        Vec::from_iter(
            folder
                .entries()
                .iter()
                .map(|entry| entry.decode().unwrap().width())
        ),
        [16, 32, 48]
    );
    let manifest: serde_json::Value =
        serde_json::from_str(&site.read("out/manifest.webmanifest")).unwrap();
    assert_eq!(manifest["icons"].as_array().unwrap().len(), 4);
    for entry in manifest["icons"].as_array().unwrap() {
        let image = icon(&site, entry["src"].as_str().unwrap());
        let (side, pixels) = (image.width() as usize, image.rgba_data().as_chunks::<4>().0);
        assert_eq!(entry["sizes"], format!("{side}x{side}"));
        assert_eq!(pixels[side * side / 2 + side / 2], [255, 0, 0, 255]);
        let distance = |at: usize| {
            ((at % side) as f32 / side as f32 - 0.5).hypot((at / side) as f32 / side as f32 - 0.5)
        };
        match entry["purpose"] == "maskable" {
            true => {
                assert!(
                    (0..pixels.len())
                        .filter(|&at| distance(at) > 0.4)
                        .all(|at| pixels[at] == [0, 0, 255, 255])
                )
            }
            false => assert_eq!(pixels[0][3], 0),
        }
    }
    let apple = icon(&site, "apple-touch-icon.png");
    assert!(apple.width() == 180 && apple.rgba_data().chunks(4).all(|pixel| pixel[3] == 255));
    assert_holds(
        &site.read("out/a/index.html"),
        &[
            "/favicon.ico",
            "/icon.svg",
            "/apple-touch-icon.png",
            "/manifest.webmanifest",
        ],
    );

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
        ("out/favicon.svg", WIDE),
        ("out/apple-touch-icon.png", "mine"),
    ]);
    let args = ["--site", "out", "--url", URL];
    site.run(&args).is_clean();
    assert!(!site.publishes("favicon.ico") && site.has("out/icon-512.png"));
    assert_eq!(site.read("out/apple-touch-icon.png"), "mine");
    assert_holds(&site.run(&args).stdout, &["0 files written"]);
}
