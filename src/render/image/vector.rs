//! SVG, through resvg. A picture may embed data, but never reaches for other files.

use std::sync::Arc;

use resvg::tiny_skia::{PixmapMut, Transform};
use resvg::usvg::{self, FontData, FontKey, FontResolver, Tree, roxmltree};

use super::{Content, Image, ImageError};
use crate::render::font::{Font, FontSpec, Fonts, Han};
use crate::render::geometry::{Area, Rect, Scalar};
use crate::render::memo::Key;
use crate::render::paint::Pixmap;
use crate::render::resource::Resource;

pub const MAX_TILE_AREA: f32 = 64.0;

pub fn parse(key: Key, bytes: &[u8], fonts: &Fonts) -> Result<Image, ImageError> {
    let text = encoding_rs::UTF_8.decode(bytes).0;
    if !text.contains("<svg") {
        return Err(ImageError::NotAnImage);
    }
    let damaged = |error: &dyn std::fmt::Display| ImageError::DamagedSvg {
        reason: error.to_string(),
    };
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    let xml = roxmltree::Document::parse_with_options(text.trim_start(), options)
        .map_err(|error| damaged(&error))?;
    let lettering = Lettering {
        fonts,
        chosen: Default::default(),
    };
    let mut resolvers = usvg::Resolvers {
        font: &lettering,
        ..Default::default()
    };
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    // An embedded picture has the same limits as a file.
    let embedded = usvg::ImageHrefResolver::default_data_resolver();
    resolvers.image_href.resolve_data = Box::new(move |kind, bytes, options, resolvers| {
        super::raster::Raster::open(&Resource::new("", bytes.to_vec())).ok()?;
        embedded(kind, bytes, options, resolvers)
    });
    let options = usvg::Options {
        font_family: "sans-serif".into(),
        font_size: 16.0,
        ..Default::default()
    };
    let tree = Tree::from_xmltree(&xml, &options, &resolvers).map_err(|error| damaged(&error))?;

    if largest_tile(tree.root()) > MAX_TILE_AREA * tree.size().width() * tree.size().height() {
        return Err(ImageError::PatternTooLarge);
    }

    let root = xml.root_element();
    let stated = |name| {
        root.attribute(name)
            .is_some_and(|value| !value.ends_with('%') && value != "auto")
    };
    let size = [
        stated("width").then(|| tree.size().width()),
        stated("height").then(|| tree.size().height()),
    ];
    let scales =
        root.has_attribute("viewBox") && root.attribute("preserveAspectRatio") != Some("none");
    let ratio =
        (scales || !size.contains(&None)).then(|| tree.size().width() / tree.size().height());
    Ok(Image {
        key,
        content: Content::Vector {
            tree: Box::new(tree),
            stretches: !scales,
        },
        size,
        ratio,
    })
}

/// resvg allocates a pattern's whole tile, however little of it shows.
fn largest_tile(group: &usvg::Group) -> f32 {
    let mut largest = 0f32;
    for node in group.children() {
        node.subroots(|root| largest = largest.max(largest_tile(root)));
        let paints = match node {
            usvg::Node::Group(inner) => {
                largest = largest.max(largest_tile(inner));
                continue;
            }
            usvg::Node::Path(path) => [
                path.fill().map(usvg::Fill::paint),
                path.stroke().map(usvg::Stroke::paint),
            ],
            _ => continue,
        };
        for paint in paints.into_iter().flatten() {
            if let usvg::Paint::Pattern(pattern) = paint {
                let (across, down) = node
                    .abs_transform()
                    .pre_concat(pattern.transform())
                    .get_scale();
                largest =
                    largest.max(pattern.rect().width() * across * pattern.rect().height() * down);
            }
        }
    }
    largest
}

pub fn draw(tree: &Tree, part: Rect, width: u32, height: u32, stretches: bool) -> Pixmap {
    let mut pixmap = Pixmap::new(Area::sized([width, height]));
    let (whole_x, whole_y) = (width as f32 / part.width, height as f32 / part.height);
    let (mut x, mut y) = (
        whole_x / tree.size().width(),
        whole_y / tree.size().height(),
    );
    if !stretches {
        (x, y) = (x.min(y), x.min(y));
    }
    let left = (whole_x - tree.size().width() * x) / 2.0 - part.x * whole_x;
    let top = (whole_y - tree.size().height() * y) / 2.0 - part.y * whole_y;
    if let Some(mut target) = PixmapMut::from_bytes(pixmap.pixels.as_flattened_mut(), width, height)
    {
        resvg::render(
            tree,
            Transform::from_row(x, 0.0, 0.0, y, left, top),
            &mut target,
        );
    }
    pixmap
}

/// Gives `<text>` the same fonts as the rest of the card.
struct Lettering<'a> {
    fonts: &'a Fonts<'a>,
    chosen: std::sync::Mutex<Vec<Arc<Font>>>,
}

impl Lettering<'_> {
    fn choose(
        &self,
        font: &usvg::Font,
        pick: impl Fn(&Fonts, &FontSpec) -> Option<Arc<Font>>,
    ) -> Option<FontKey> {
        let spec = FontSpec {
            families: font
                .families()
                .iter()
                .map(|family| family.to_string().trim_matches('"').to_lowercase())
                .collect(),
            weight: Scalar(font.weight().into()),
            italic: font.style() != usvg::FontStyle::Normal,
            ..FontSpec::default()
        };
        let font = pick(self.fonts, &spec)?;
        let key = FontKey(font.instance.face.key as u64);
        self.chosen.lock().ok()?.push(font);
        Some(key)
    }
}

impl FontResolver for Lettering<'_> {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        self.choose(font, |fonts, spec| Some(fonts.primary(spec)))
    }

    fn select_fallback(
        &self,
        character: char,
        font: &usvg::Font,
        used: &[FontKey],
    ) -> Option<FontKey> {
        let cluster = character.to_string();
        let key = self.choose(font, |fonts, spec| {
            let stack = fonts.stack(spec);
            fonts
                .listed(&stack, &cluster)
                .cloned()
                .or_else(|| fonts.fallback(&stack, &cluster, Han::of("", &cluster)))
        });
        key.filter(|key| !used.contains(key))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let chosen = self.chosen.lock().ok()?;
        let face = &chosen
            .iter()
            .find(|font| font.instance.face.key as u64 == key.0)?
            .instance
            .face;
        Some(FontData {
            data: face.bytes.clone(),
            index: face.index,
        })
    }
}
