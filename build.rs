//! Fingerprints what the binary is made from, so that one version never trusts another's cache. This also
//! rebuilds the crate when a built-in theme changes, which `include_dir!` cannot tell Cargo.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

fn main() {
    let mut hasher = DefaultHasher::new();
    for name in ["src", "themes", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={name}");
        add(Path::new(name), &mut hasher);
    }
    println!(
        "cargo::rustc-env=OGBUILD_FINGERPRINT={:016x}",
        hasher.finish()
    );
}

fn add(path: &Path, hasher: &mut DefaultHasher) {
    fs::read(path).unwrap_or_default().hash(hasher);
    let mut inside: Vec<_> = fs::read_dir(path)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    inside.sort();
    inside.iter().for_each(|path| add(path, hasher));
}
