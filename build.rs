//! Fingerprints what the binary is made from, so that one version never trusts another's cache.
//!
//! This also rebuilds the crate when a built-in theme changes, which `include_dir!` cannot tell
//! Cargo.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// A packaged crate has no `crates`, but its lock file then has the renderer's checksum.
const INPUTS: [&str; 4] = ["src", "crates", "themes", "Cargo.lock"];

fn main() {
    let mut hasher = DefaultHasher::new();
    for input in INPUTS {
        println!("cargo::rerun-if-changed={input}");
        hash_contents(Path::new(input), &mut hasher);
    }
    let fingerprint = hasher.finish();
    println!("cargo::rustc-env=OGBUILD_FINGERPRINT={fingerprint:016x}");
}

/// Hashes a file, or everything in a folder. What cannot be read counts as empty.
fn hash_contents(path: &Path, hasher: &mut DefaultHasher) {
    fs::read(path).unwrap_or_default().hash(hasher);
    let Ok(entries) = fs::read_dir(path) else {
        return;
    };
    // The order in which a folder is listed differs from one file system to another.
    let mut children: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    children.sort();
    for child in children {
        hash_contents(&child, hasher);
    }
}
