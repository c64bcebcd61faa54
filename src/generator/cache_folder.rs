//! Picks a folder for the cache that build hosts keep from one build to the next.

use std::path::{Path, PathBuf};

pub fn default_cache_folder(root: &Path) -> PathBuf {
    // Cloudflare Pages keeps only the framework's own cache, and not the rest of `node_modules`.
    let host_keeps_modules = std::env::var_os("CF_PAGES").is_none();
    let parent = if root.join(".next").is_dir() {
        ".next/cache"
    } else if root.join("node_modules/astro").is_dir() {
        "node_modules/.astro"
    } else if host_keeps_modules && root.join("node_modules").is_dir() {
        "node_modules/.cache"
    } else {
        ".cache"
    };
    root.join(parent).join("ogbuild")
}
