//! Packs Twemoji's pictures, which take 10 MB as they come, into small compressed groups.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use twemoji_assets::svg::SvgTwemojiAsset;

/// Neighbours are often one picture in several skin tones, so they compress well together. A card
/// inflates a whole group to draw one of them.
const PICTURES_IN_A_GROUP: usize = 24;
const COMPRESSION_LEVEL: u8 = 6;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let pictures: Vec<String> = pictures()
        .into_iter()
        .map(|(sequence, svg)| format!("{sequence} {svg}\0"))
        .collect();

    let mut table = String::new();
    let mut packed = Vec::new();
    for group in pictures.chunks(PICTURES_IN_A_GROUP) {
        let (first, _) = group[0].split_once(' ').expect("it was put there");
        let text = group.concat();
        let start = packed.len();
        packed.extend(miniz_oxide::deflate::compress_to_vec_zlib(
            text.as_bytes(),
            COMPRESSION_LEVEL,
        ));
        let range = start..packed.len();
        let length = text.len();
        writeln!(table, "Group::new({first:?}, {range:?}, {length}),").expect("a string grows");
    }
    let count = pictures.len().div_ceil(PICTURES_IN_A_GROUP);
    let source = format!("static GROUPS: [Group; {count}] = [{table}];");
    fs::write(folder.join("emoji.rs"), source).expect("OUT_DIR can be written to");
    fs::write(folder.join("emoji.zlib"), packed).expect("OUT_DIR can be written to");
}

/// Each picture by its sequence, less U+FE0F, which authors write or leave out as they please.
///
/// twemoji-assets has no list, so it is asked for Unicode's emoji and for those that it adds:
/// lone characters, and people in a skin tone, a gender or a costume that Unicode does not give them.
fn pictures() -> BTreeMap<String, &'static str> {
    let mut sequences = Vec::new();
    for emoji in emojis::iter() {
        sequences.push(emoji.to_string());
        let toned = emoji.skin_tones().into_iter().flatten();
        sequences.extend(toned.map(ToString::to_string));
    }
    for character in '\u{a9}'..'\u{1fb00}' {
        if SvgTwemojiAsset::from_emoji(&character.to_string()).is_none() {
            continue;
        }
        for tone in ["", "\u{fe0f}", "🏻", "🏼", "🏽", "🏾", "🏿"] {
            for ending in ["", "\u{200d}♀\u{fe0f}", "\u{200d}♂\u{fe0f}", "\u{200d}🎄"] {
                sequences.push(format!("{character}{tone}{ending}"));
            }
        }
    }

    let mut pictures = BTreeMap::new();
    for sequence in sequences {
        let plain = sequence.replace('\u{fe0f}', "");
        let asset = SvgTwemojiAsset::from_emoji(&sequence);
        if let Some(asset) = asset.or(SvgTwemojiAsset::from_emoji(&plain)) {
            pictures.insert(plain, **asset);
        }
    }
    pictures
}
