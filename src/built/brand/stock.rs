//! Knows the icons that generators and their starters come with, which are no site's logo.

use sha2::{Digest, Sha256};

use super::markup::words;
use crate::render::Resource;

/// A file that is named after one of these is its logo.
const GENERATORS: [&str; 17] = [
    "astro",
    "docusaurus",
    "eleventy",
    "gatsby",
    "hexo",
    "hugo",
    "jekyll",
    "mkdocs",
    "next",
    "nuxt",
    "quarto",
    "rust",
    "sphinx",
    "svelte",
    "vercel",
    "vite",
    "vitepress",
];
/// What else the name of such a file has in it.
const ICON_WORDS: [&str; 6] = ["logo", "icon", "favicon", "apple", "touch", "mini"];

/// The first eight bytes of each file's SHA-256.
const DIGESTS: [u64; 5] = [
    0x8114_d1fc_74f4_b562, // mdBook, PNG
    0xde23_e50b_1c4d_d6e0, // mdBook, SVG
    0x044b_e391_44ab_304c, // rustdoc, SVG
    0x0238_54c4_3fc4_b25b, // Material for MkDocs
    0x4626_cb8d_c284_d773, // Tailwind's Next.js starter blog
];

/// Text from SVG files, which survives the minifying that would change a digest.
const SVG_EXCERPTS: [&str; 4] = [
    "M50.4 78.5a75.1 75.1 0 0 0-28.5 6.9", // Astro
    "M81 36 64 0 47 36l-1 2-9-10",         // Starlight
    "<title>svelte-logo</title>",          // SvelteKit
    "M99 52h84v34H99z",                    // Docusaurus
];

pub fn is_stock(file: &Resource, site_name: &str) -> bool {
    let digest = Sha256::digest(file.bytes());
    let text = str::from_utf8(file.bytes()).unwrap_or_default();
    DIGESTS
        .iter()
        .any(|known| digest.starts_with(&known.to_be_bytes()))
        || SVG_EXCERPTS.iter().any(|excerpt| text.contains(excerpt))
        || is_named_after_generator(file.name(), site_name)
}

fn is_named_after_generator(path: &str, site_name: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default();
    let mut telling = words(name.split('.').next().unwrap_or_default());
    // A word with a digit in it is a size or a hash.
    telling.retain(|word| !ICON_WORDS.contains(&&**word) && word.chars().all(char::is_alphabetic));
    match &telling[..] {
        [word] => GENERATORS.contains(&&**word) && !words(site_name).contains(word),
        _ => false,
    }
}
