//! Picks the picture at the top of a post as its cover.

use std::ops::RangeInclusive;

use ogbuild_render::{ImageFormat, Resource, probe};

use super::{Document, UrlResolver};
use crate::input;
use crate::page::Asset;

/// A smaller picture would be enlarged to a blur, and is more likely a badge or an avatar.
const MIN_WIDTH: u32 = 600;
/// Squares are portraits and logos, and wider strips are banners with words in them.
const ASPECT_RATIOS: RangeInclusive<f64> = 1.2..=3.2;
const MAX_BYTES: u64 = 20 << 20;

pub fn hero(document: &Document, urls: &UrlResolver) -> Option<Asset> {
    let furniture = &urls.survey.furniture;
    let own_pictures = (document.reading.images.iter())
        .filter(|sources| !sources.iter().any(|url| furniture.has(url)));
    own_pictures
        .flatten()
        .filter_map(|url| urls.local_file(document, url))
        .find(makes_a_cover)
}

fn makes_a_cover(asset: &Asset) -> bool {
    let bytes = input::read_bytes(&asset.file, MAX_BYTES).unwrap_or_default();
    let Ok(info) = probe(&Resource::new(asset.output.as_str(), bytes)) else {
        return false;
    };
    let [width, height] = info.size;
    // A GIF is usually a recording, whose first frame shows little.
    info.format != ImageFormat::Gif
        && width >= MIN_WIDTH
        && ASPECT_RATIOS.contains(&(f64::from(width) / f64::from(height)))
}
