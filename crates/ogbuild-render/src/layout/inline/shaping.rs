//! Shapes a run of clusters, and shares its glyphs and its width out among them.

use std::ops::Range;
use std::sync::Arc;

use icu_properties::PropertyNamesShort;
use icu_properties::props::Script;

use super::unit::{FontId, is_rtl_level};
use super::{Paragraph, UnitKind, punctuation};
use crate::display::PlacedGlyph;
use crate::font::{Feature, Glyph, Instance, Library, ShapeRequest};
use crate::geometry::point;
use crate::style::InheritedStyle;

/// How many bytes on each side of a run the shaper is shown, to see how the end letters join.
const CONTEXT_BYTES: usize = 8;
/// The features that `letter-spacing` turns off, since a ligature cannot be spaced out.
const OPTIONAL_LIGATURES: [&[u8; 4]; 3] = [b"liga", b"clig", b"calt"];
const SMALL_CAPS: Feature = Feature::on(b"smcp");
/// Sets full-width punctuation on half of its width.
const HALF_WIDTHS: Feature = Feature::on(b"halt");
/// The characters that `word-spacing` widens.
const WORD_SEPARATORS: [char; 2] = [' ', '\u{a0}'];
/// The marks inside a word that a line may end after.
const DASHES: [char; 3] = ['-', '–', '—'];

/// Clusters that follow one another in the text, and are shaped together.
pub struct Run {
    pub properties: RunProperties,
    /// Its bytes in the text.
    pub range: Range<usize>,
    /// The unit of each cluster. There may be the edges of spans between them.
    pub units: Vec<usize>,
}

/// What the clusters of a run must share, besides styles that pass [`shapes_alike`].
#[derive(Clone, Copy, PartialEq)]
pub struct RunProperties {
    pub font: FontId,
    pub level: u8,
    pub script: Script,
    /// Whether its small letters are set as capitals, to stand in for small capitals.
    pub uppercase: bool,
}

impl Run {
    /// Whether its letters are joined, so that their shapes depend on their neighbours.
    fn is_cursive(&self) -> bool {
        matches!(
            self.properties.script,
            Script::Arabic | Script::Syriac | Script::Nko | Script::Mongolian
        )
    }

    fn request<'a>(
        &self,
        text: &'a str,
        lang: &'a str,
        features: &'a [Feature],
    ) -> ShapeRequest<'a> {
        let Range { start, end } = self.range;
        let script_code = PropertyNamesShort::<Script>::new().get(self.properties.script);
        let mut request = ShapeRequest {
            text: &text[start..end],
            pre_context: "",
            post_context: "",
            rtl: is_rtl_level(self.properties.level),
            script: script_code.and_then(|code| code.as_bytes().try_into().ok()),
            lang,
            features,
            uppercase: self.properties.uppercase,
        };
        // The context is part of the cache's key, so other scripts are better off without it.
        if self.is_cursive() {
            let context_start = text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES));
            let context_end = text.ceil_char_boundary(end + CONTEXT_BYTES);
            request.pre_context = &text[context_start..start];
            request.post_context = &text[end..context_end];
        }
        request
    }
}

/// Whether text in these two styles may be in one run.
pub fn shapes_alike(a: &InheritedStyle, b: &InheritedStyle) -> bool {
    features(a) == features(b) && a.font.lang == b.font.lang
}

/// The OpenType features for a style. Later ones win, so the author's own come last.
fn features(style: &InheritedStyle) -> Vec<Feature> {
    let mut features = Vec::new();
    if style.letter_spacing != 0.0 {
        features.extend(OPTIONAL_LIGATURES.map(Feature::off));
    }
    if style.small_caps {
        features.push(SMALL_CAPS);
    }
    features.extend(style.features.iter().flatten());
    features
}

impl Paragraph {
    /// The style that a run is shaped in: that of its first cluster.
    pub(super) fn run_style(&self, run: &Run) -> &InheritedStyle {
        let first = &self.units[run.units[0]];
        &self.spans[first.span].style.text
    }

    /// Gives each unit of `run` its glyphs and its width.
    pub(super) fn shape_run(&mut self, run: &Run, text: &str, library: &Library) {
        let font = &self.fonts[run.properties.font];
        let scale = font.instance.pixels_per_unit(font.size);
        let style = self.run_style(run);
        let features = features(style);
        let request = run.request(text, &style.font.lang, &features);
        let glyphs = library.shape(&font.instance, &request);

        // A feature applies to a whole run, but only some marks are to be trimmed. So the run is
        // shaped a second time with all of them trimmed, and glyphs are picked from the two.
        let trimmed_offsets = punctuation::trimmed(text, run.range.clone());
        let trimmed_glyphs = if trimmed_offsets.is_empty() {
            None
        } else {
            Some(shape_at_half_widths(library, &font.instance, request))
        };

        for (index, mut glyph) in glyphs.iter().enumerate() {
            let offset = run.range.start + glyph.cluster as usize;
            if let Some(trimmed_glyphs) = &trimmed_glyphs
                && trimmed_offsets.binary_search(&offset).is_ok()
                && let Some(trimmed) = trimmed_glyphs.get(index)
                && trimmed.cluster == glyph.cluster
            {
                glyph = trimmed;
            }
            self.add_glyph(self.unit_at(run, offset), glyph, scale);
        }
        self.find_kerning(run, text, &glyphs, library);
        self.add_spacing(run, text);
    }

    /// Notes the kerning that a cluster would lose at the end of a line: that with a following
    /// space, or that of a dash with the next word.
    fn find_kerning(&mut self, run: &Run, text: &str, glyphs: &[Glyph], library: &Library) {
        if is_rtl_level(run.properties.level) || run.is_cursive() {
            return;
        }
        let font = self.fonts[run.properties.font].clone();
        let style = self.run_style(run);
        let features = features(style);
        let lang = style.font.lang.clone();
        for pair in glyphs.windows(2).filter(|pair| pair[1].is_tied) {
            let start = run.range.start + pair[0].cluster as usize;
            let end = run.range.start + pair[1].cluster as usize;
            let Some(cluster) = text.get(start..end) else {
                continue;
            };
            let is_at_word_end = text[end..].starts_with(' ') || cluster.ends_with(DASHES);
            if !is_at_word_end {
                continue;
            }
            let request = ShapeRequest {
                text: cluster,
                ..run.request(text, &lang, &features)
            };
            if let [alone] = &library.shape(&font.instance, &request)[..]
                && alone.id == pair[0].id
            {
                let unit = self.unit_at(run, start);
                let scale = font.instance.pixels_per_unit(font.size);
                self.units[unit].kerning = (pair[0].advance - alone.advance) as f32 * scale;
            }
        }
    }

    /// The unit of `run` whose cluster holds the byte at `offset`. A shaper's clusters may be finer
    /// than grapheme clusters, so the offset need not be that of a unit.
    fn unit_at(&self, run: &Run, offset: usize) -> usize {
        let after = run
            .units
            .partition_point(|&unit| self.units[unit].offset <= offset);
        run.units[after.saturating_sub(1)]
    }

    /// Adds a glyph at the right of a cluster. A cluster's glyphs come one after another, from left
    /// to right, so they make one range and its width so far is the pen's position.
    fn add_glyph(&mut self, unit: usize, glyph: &Glyph, scale: f32) {
        let unit = &mut self.units[unit];
        let UnitKind::Cluster { glyphs: range, .. } = &mut unit.kind else {
            return;
        };
        if range.start == range.end {
            range.start = self.glyphs.len();
        }
        let right = glyph.x_offset as f32 * scale;
        let up = glyph.y_offset as f32 * scale;
        self.glyphs.push(PlacedGlyph {
            id: glyph.id,
            at: point(unit.width + right, -up),
        });
        range.end = self.glyphs.len();
        unit.width += glyph.advance as f32 * scale;
    }

    /// Applies `letter-spacing` and `word-spacing`, which may differ between the spans in a run.
    fn add_spacing(&mut self, run: &Run, text: &str) {
        let is_cursive = run.is_cursive();
        for &index in &run.units {
            let unit = &mut self.units[index];
            // The rest of a ligature, or an invisible character, must stay without width.
            if unit.width == 0.0 {
                continue;
            }
            let style = &self.spans[unit.span].style.text;
            if text[unit.offset..].starts_with(WORD_SEPARATORS) {
                unit.width += style.letter_spacing + style.word_spacing;
            } else if !is_cursive {
                // Spacing would tear joined letters apart.
                unit.width += style.letter_spacing;
            }
        }
    }
}

fn shape_at_half_widths(
    library: &Library,
    instance: &Instance,
    request: ShapeRequest,
) -> Arc<Vec<Glyph>> {
    let features = &[request.features, &[HALF_WIDTHS]].concat();
    let request = ShapeRequest {
        features,
        ..request
    };
    library.shape(instance, &request)
}
