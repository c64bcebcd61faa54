//! Draws each case in `tests/reference/` and compares it with the PNG beside it.
//!
//! After a change that is meant to move pixels, run with `UPDATE_REFERENCES=1` and look at the new images.
//! The end-to-end suite checks the same cases against Chromium.

use std::fs;
use std::path::Path;

use crate::picture::Picture;
use crate::site::Site;

/// Allows for rounding that differs between processors.
const TOLERANCE: u8 = 16;

#[test]
fn every_feature_looks_as_its_reference_image_does() {
    let (cases, site) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference"),
        Site::new(&[]),
    );
    let mut files: Vec<_> = cases
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "html")
    });
    assert!(files.len() > 40);
    let mut failures = Vec::new();
    for case in files {
        let config = cases.join("ogbuild.toml");
        site.run(&[
            "card",
            case.to_str().unwrap(),
            "--config",
            config.to_str().unwrap(),
        ])
        .is_clean();
        let reference = case.with_extension("png");
        if std::env::var_os("UPDATE_REFERENCES").is_some() {
            fs::copy(site.path("card.png"), &reference).unwrap();
        }
        let differences = site
            .picture("card.png")
            .differences(&Picture::decode(&fs::read(&reference).unwrap()), TOLERANCE);
        if differences.count([255; 3]) > 0 {
            let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(reference.file_name().unwrap());
            fs::copy(site.path("card.png"), &kept).unwrap();
            differences.save(&kept.with_extension("diff.png"));
            failures.push(kept);
        }
    }
    assert!(
        failures.is_empty(),
        "these differ, and each has a .diff.png beside it: {failures:#?}"
    );
}
