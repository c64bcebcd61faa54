//! Draws each case in `tests/reference/` and compares it with the PNG beside it.
//!
//! After a change that is meant to move pixels, run with `UPDATE_REFERENCES=1` and look at the new
//! images. The end-to-end suite checks the same cases against Chromium.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::picture::{Picture, WHITE};
use crate::site::Site;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference");
/// Allows for rounding that differs between processors.
const TOLERANCE: u8 = 16;

fn cases() -> Vec<PathBuf> {
    fs::read_dir(FOLDER)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("html".as_ref()))
        .collect()
}

#[test]
fn every_feature_looks_as_its_reference_image_does() {
    let site = Site::new(&[]);
    let config = format!("{FOLDER}/ogbuild.toml");
    let cases = cases();
    assert!(cases.len() > 40);

    let mut failures = Vec::new();
    for case in cases {
        site.run(&["card", case.to_str().unwrap(), "--config", &config])
            .is_clean();
        let reference = case.with_extension("png");
        if env::var_os("UPDATE_REFERENCES").is_some() {
            fs::copy(site.path("card.png"), &reference).unwrap();
        }

        let expected = fs::read(&reference).unwrap();
        // Comparing pixels is slow in an unoptimised test, and is seldom needed.
        if site.bytes("card.png") == expected {
            continue;
        }
        let expected = Picture::decode(&expected);
        let differences = site.picture("card.png").differences(&expected, TOLERANCE);
        if differences.count(WHITE) > 0 {
            let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(reference.file_name().unwrap());
            fs::copy(site.path("card.png"), &copy).unwrap();
            differences.save(&copy.with_extension("diff.png"));
            failures.push(copy);
        }
    }

    assert!(
        failures.is_empty(),
        "these differ, and each has a .diff.png beside it: {failures:#?}"
    );
}
