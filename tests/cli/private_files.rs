//! Which files are copied to the output, and what they lose on the way.

use std::io::Cursor;

use crate::site::{SMALL_CARDS, Site, URL, assert_holds, built_page, post, square};

const LATITUDE: [u8; 24] = *b"\0\0\0\x33\0\0\0\x01\0\0\0\x1e\0\0\0\x01\0\0\x04\xd2\0\0\0\x64";
const XMP: &str =
    "<x exif:GPSLatitude=\"51,30.2N\"><exif:GPSLongitude>0,7.6W</exif:GPSLongitude></x>";

/// Exif data that says which way up a picture is, and where it was taken.
fn exif() -> Vec<u8> {
    let entry = |tag: u16, kind: u16, count: u32, value: u32| {
        [
            &tag.to_be_bytes()[..],
            &kind.to_be_bytes(),
            &count.to_be_bytes(),
            &value.to_be_bytes(),
        ]
        .concat()
    };
    let main = [entry(0x112, 3, 1, 3 << 16), entry(0x8825, 4, 1, 38)].concat();
    let gps = entry(2, 5, 3, 56);
    [
        b"MM\0*\0\0\0\x08\0\x02",
        &main[..],
        &[0, 0, 0, 0, 0, 1],
        &gps,
        &[0; 4],
        &LATITUDE,
    ]
    .concat()
}

fn located_jpeg() -> Vec<u8> {
    let plain = include_bytes!("../reference/hills.jpg");
    let segment = |name: &[u8], data: &[u8]| {
        let length = (name.len() + data.len() + 2) as u16;
        [&[0xff, 0xe1], &length.to_be_bytes()[..], name, data].concat()
    };
    let xmp = segment(b"http://ns.adobe.com/xap/1.0/\0", XMP.as_bytes());
    [
        &plain[..2],
        &segment(b"Exif\0\0", &exif()),
        &xmp,
        &plain[2..],
    ]
    .concat()
}

fn located_png() -> Vec<u8> {
    let mut info = png::Info::with_size(1, 1);
    info.exif_metadata = Some(exif().into());
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::with_info(&mut bytes, info).unwrap();
    encoder
        .add_itxt_chunk("XML:com.adobe.xmp".into(), XMP.into())
        .unwrap();
    encoder
        .add_text_chunk("exif:GPSLatitude".into(), "51,30.2N".into())
        .unwrap();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[7])
        .unwrap();
    bytes
}

#[track_caller]
fn assert_has_no_position(bytes: &[u8]) {
    let exif = exif::Reader::new()
        .read_from_container(&mut Cursor::new(bytes))
        .unwrap();
    let tags: Vec<exif::Tag> = exif.fields().map(|field| field.tag).collect();
    assert_eq!(tags, [exif::Tag::Orientation]);
    for trace in [&LATITUDE[..], b"51,30", b"0,7.6"] {
        assert!(!bytes.windows(trace.len()).any(|it| it == trace));
    }
}

#[test]
fn a_picture_loses_its_position_and_keeps_its_pixels_and_orientation() {
    let jpeg = located_jpeg();
    let site = Site::new(&[
        ("ogbuild.toml", SMALL_CARDS),
        ("content/a.md", "---\ncover: cover.jpg\n---\n![](body.png)"),
        ("content/b.md", &post("og_image: shared.jpg")),
    ]);
    site.write("content/body.png", located_png());
    for name in ["content/cover.jpg", "content/shared.jpg", "static/photo"] {
        site.write(name, &jpeg);
    }

    site.build().exits(0, &[]);

    for name in ["cover.jpg", "shared.jpg", "photo"] {
        let copy = site.bytes(&format!("out/{name}"));
        assert_has_no_position(&copy);
        assert!(copy.ends_with(&include_bytes!("../reference/hills.jpg")[2..]));
    }
    let png = site.bytes("out/body.png");
    assert_has_no_position(&png);
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    assert!(reader.info().exif_metadata.is_some());
    let mut pixel = [0];
    reader.next_frame(&mut pixel).unwrap();
    assert_eq!(pixel, [7]);
    assert_eq!(site.bytes("content/cover.jpg"), jpeg);
    site.build().writes_nothing();

    site.write("dist/b/index.html", built_page("B", ""));
    site.run(&["--url", URL, "--site", "dist", "--content", "content"])
        .exits(0, &[]);
    assert_has_no_position(&site.bytes("dist/og/b~own.jpg"));
}

#[test]
fn a_picture_that_no_page_shows_stays_behind() {
    let site = Site::new(&[
        ("content/deal/index.md", &post("draft: true")),
        ("content/deal/chart.svg", "secret"),
        ("content/deal/map.svg", "secret"),
        ("content/other/map.svg", &square("red")),
        ("content/blog/files/chart.svg", &square("red")),
        (
            "content/blog/a.md",
            "![[chart.svg]] ![[map.svg]]\n\n<p><!-- <img src=../b.svg> --></p>",
        ),
        ("content/b.svg", "secret"),
        ("content/c.md", "---\ncover: c.svg\n---\n# ![](logo.svg) C"),
        ("content/c.svg", &square("red")),
        ("content/logo.svg", &square("red")),
        (
            "themes/default/page.html",
            "<!doctype html>{{ page.content }}",
        ),
    ]);

    site.build().exits(0, &["map.svg", "give its folder"]);

    assert!(!site.publishes("secret"));
    site.assert_output_has(&["blog/files/chart.svg", "logo.svg"]);
    site.assert_output_lacks(&["c.svg"]);
    assert_holds(&site.html("c"), &["/logo.svg"]);
}

#[test]
fn only_the_hidden_files_that_hosts_read_leave_a_static_folder() {
    let site = Site::new(&[("content/a.md", "A")]);
    for name in [
        ".env",
        ".svn/a",
        ".well-known/.env",
        "a/.b.swp",
        "notes.txt~",
    ] {
        site.write(&format!("static/{name}"), "secret");
    }
    let public = [".well-known/security.txt", "a/.htaccess"];
    for name in public {
        site.write(&format!("static/{name}"), "");
    }

    let run = site.build().exits(0, &[]);

    assert!(!site.publishes("secret"));
    site.assert_output_has(&public);
    assert_holds(&run.stdout, &["Did not copy hidden files: static/.env"]);
}

#[test]
fn an_old_build_in_public_is_no_static_folder() {
    for sign in ["hugo.toml", "public/index.html"] {
        let site = Site::new(&[
            ("content/a.md", "A"),
            ("public/b/index.html", "secret"),
            ("_config.yml", ""),
            (sign, ""),
        ]);

        assert_holds(&site.build().stdout, &["Did not copy public"]);

        assert!(!site.publishes("secret"), "{sign}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_is_larger_than_memory_is_copied() {
    const BYTES: u64 = 300 << 20;
    let site = Site::new(&[
        ("ogbuild.toml", SMALL_CARDS),
        ("content/a.md", "A"),
        ("static/film.mp4", ""),
    ]);
    let film = std::fs::File::create(site.path("static/film.mp4")).unwrap();
    film.set_len(BYTES).unwrap();
    let build = || site.run_after("ulimit -d 280000", &["--url", URL, "--jobs", "1"]);

    build().exits(0, &["300 MiB in one file"]);

    assert_eq!(site.path("out/film.mp4").metadata().unwrap().len(), BYTES);
    build().writes_nothing();
}

#[cfg(unix)]
#[test]
fn an_output_folder_that_is_a_link_to_the_content_is_refused() {
    for target in ["content", "content/posts", "."] {
        let site = Site::new(&[("content/posts/a.md", "A")]);
        std::os::unix::fs::symlink(target, site.path("out")).unwrap();

        site.build().exits(2, &["a link to it"]);

        assert_eq!(site.snapshot("content").len(), 1);
    }
}

#[test]
fn a_card_does_not_replace_a_picture_that_it_is_drawn_from() {
    let photo = include_bytes!("../reference/hills.jpg");
    let site = Site::new(&[
        ("a.md", &post("cover: a.jpg")),
        ("a.html", "<img src=a.jpg>"),
    ]);
    site.write("a.jpg", photo);

    for source in ["a.md", "a.html"] {
        site.run(&["card", source, "-o", "a.jpg"])
            .exits(1, &["drawn from this picture"]);
    }

    assert_eq!(site.bytes("a.jpg"), photo);
}
