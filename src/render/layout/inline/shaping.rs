//! Turns a paragraph's text into units: a direction and a font for each cluster, then glyphs for each run.

use std::sync::Arc;

use icu_properties::props::Script;
use icu_properties::{CodePointMapData, PropertyNamesShort};
use icu_segmenter::GraphemeClusterSegmenter;
use unicode_bidi::{BidiInfo, Level};

use super::collect::Segment;
use super::{Kind, Paragraph, Space, Unit, punctuation};
use crate::render::display::PlacedGlyph;
use crate::render::font::{Feature, Font, Han, ShapeRequest, Stack, emoji};
use crate::render::geometry::{LEFT, RIGHT, Scalar, point};
use crate::render::layout::Inputs;
use crate::render::style::{Collapse, Text, VerticalAlign};

/// An emoji's advance, in em. Its picture is one em square.
pub const EMOJI_ADVANCE: f32 = 1.18;
/// The size of capitals that stand in for small ones, as in Chromium.
const SMALL_CAPS: f32 = 0.7;

/// What must be the same for clusters to be shaped together.
#[derive(Clone, Copy, PartialEq)]
struct Setting {
    font: usize,
    level: u8,
    script: Script,
    capitals: bool,
}

struct Run {
    setting: Setting,
    units: Vec<usize>,
    end: usize,
}

struct Shaper<'a> {
    paragraph: &'a mut Paragraph,
    inputs: &'a Inputs<'a>,
    text: &'a str,
    /// By byte; empty when all of it runs left to right.
    levels: Vec<Level>,
    script: Script,
    run: Option<Run>,
}

impl Paragraph {
    pub(super) fn shape(&mut self, text: &str, segments: &[Segment], inputs: &Inputs) {
        if self.line_clamp.is_some() || self.cuts_long_lines {
            self.ellipsis = self.sign("…", inputs);
        }
        if text.contains('\u{ad}') {
            self.hyphen = self.sign("-", inputs);
        }
        self.units.reserve(text.len().min(1024));
        Shaper::new(self, text, inputs).run(segments);
        if self.spans.len() > 1 {
            self.size_edges();
        }
    }

    /// A mark that layout may add at the end of a line, in the block's own style.
    fn sign(&mut self, text: &str, inputs: &Inputs) -> Option<Unit> {
        Shaper::new(self, text, inputs).run(&[Segment {
            kind: None,
            span: 0,
            range: 0..text.len(),
        }]);
        self.units.pop()
    }

    /// A span's edges take the lowest level inside it, so that reordering keeps them on its outside.
    fn size_edges(&mut self) {
        let mut open = Vec::new();
        for end in 0..self.units.len() {
            let start = match self.units[end].kind {
                Kind::Open => {
                    open.push(end);
                    continue;
                }
                Kind::Close => open.pop().unwrap_or(end),
                _ => continue,
            };
            let (span, inside) = (
                &self.spans[self.units[end].span],
                &self.units[start + 1..end],
            );
            let level = inside
                .iter()
                .filter(|unit| unit.is_content())
                .map(|unit| unit.level)
                .min();
            let level = level.unwrap_or(self.units[start].level);
            let hang: f32 = if span.hangs {
                inside.iter().map(|unit| unit.width).sum()
            } else {
                0.0
            };
            let [first, last] = if level % 2 == 0 {
                [LEFT, RIGHT]
            } else {
                [RIGHT, LEFT]
            }
            .map(|side| span.edge(side).iter().sum::<f32>());
            (self.units[start].level, self.units[start].width) = (level, first - hang);
            (self.units[end].level, self.units[end].width) = (level, last);
        }
    }
}

fn own_script(character: char) -> Option<Script> {
    Some(CodePointMapData::<Script>::new().get(character))
        .filter(|it| !matches!(*it, Script::Common | Script::Inherited))
}

impl<'a> Shaper<'a> {
    fn new(paragraph: &'a mut Paragraph, text: &'a str, inputs: &'a Inputs<'a>) -> Self {
        let rtl = paragraph.style().text.rtl;
        let base = if rtl { Level::rtl() } else { Level::ltr() };
        // No character before Hebrew's block runs right to left, and in UTF-8 those all start below 0xd6.
        let is_plain = !rtl && text.bytes().all(|byte| byte < 0xd6);
        let levels = if is_plain {
            Vec::new()
        } else {
            BidiInfo::new(text, Some(base)).levels
        };
        let script = text.chars().find_map(own_script).unwrap_or(Script::Latin);
        Self {
            paragraph,
            inputs,
            text,
            levels,
            script,
            run: None,
        }
    }

    fn level(&self, at: usize) -> u8 {
        self.levels
            .get(at)
            .map_or(self.paragraph.style().text.rtl.into(), Level::number)
    }

    fn run(mut self, segments: &[Segment]) {
        for segment in segments {
            let Some(kind) = &segment.kind else {
                self.clusters(segment);
                continue;
            };
            let span = &self.paragraph.spans[segment.span];
            let mut unit = Unit {
                level: self.level(segment.range.start),
                ..Unit::new(kind.clone(), segment.span, segment.range.start)
            };
            let bullet = (span.font.metrics.ascent * 2.0 / 3.0).floor();
            match kind {
                Kind::Bullet if span.hangs => unit.width = bullet + 8.0,
                Kind::Bullet => unit.width = ((bullet + 1.0) / 2.0).floor() + 1.0 + span.font.size,
                Kind::Tab => unit.space = Space::Preserved,
                _ => {}
            }
            // Letters kern and join across a span that changes nothing but their colour.
            let is_seamless = [span.edge(LEFT), span.edge(RIGHT)] == [[0.0; 2]; 2]
                && span.style.vertical_align == VerticalAlign::Baseline;
            if !is_seamless {
                self.finish_run();
            }
            self.paragraph.units.push(unit);
        }
        self.finish_run();
    }

    fn clusters(&mut self, segment: &Segment) {
        let style = self.paragraph.spans[segment.span].style.clone();
        let stack = self.inputs.fonts.stack(&style.text.font);
        let han = Han::of(&style.text.font.lang, self.text);
        let shapes_alike = |run: &Run| {
            let before = &self.paragraph.spans[self.paragraph.units[run.units[0]].span]
                .style
                .text;
            features(before) == features(&style.text) && before.font.lang == style.text.font.lang
        };
        if !self.run.as_ref().is_none_or(shapes_alike) {
            self.finish_run();
        }
        let (text, offset) = (&self.text[segment.range.clone()], segment.range.start);
        let ends: Vec<usize> = match text.is_ascii() {
            true => (1..=text.len()).collect(),
            false => GraphemeClusterSegmenter::new()
                .segment_str(text)
                .skip(1)
                .collect(),
        };
        let mut start = 0;
        for end in ends {
            self.cluster(
                &text[start..end],
                offset + start,
                segment.span,
                &style.text,
                &stack,
                han,
            );
            start = end;
        }
    }

    fn cluster(
        &mut self,
        cluster: &str,
        at: usize,
        span: usize,
        style: &Text,
        stack: &Stack,
        han: Han,
    ) {
        let (fonts, level) = (self.inputs.fonts, self.level(at));
        let mut unit = Unit {
            level,
            ..Unit::new(Kind::Tab, span, at)
        };
        let listed = fonts.listed(stack, cluster);
        if listed.is_none() || emoji::is_preferred(cluster) {
            let pictures = emoji::pictures(cluster)
                .into_iter()
                .filter_map(|svg| self.inputs.images.vector(svg.as_bytes()).ok());
            let pictures: Vec<_> = pictures.collect();
            if !pictures.is_empty() {
                unit.width =
                    pictures.len() as f32 * EMOJI_ADVANCE * style.size() + style.letter_spacing;
                return self.paragraph.units.push(Unit {
                    kind: Kind::Emoji(pictures),
                    ..unit
                });
            }
        }
        let other;
        let mut font = match listed {
            Some(font) => font,
            None => {
                other = self.fallback(cluster, span, stack, han);
                &other
            }
        };
        let capitals = style.small_caps
            && !font.instance.has_small_caps
            && cluster.chars().any(char::is_lowercase);
        let small;
        if capitals {
            small = Arc::new(Font::new(
                font.instance.clone(),
                (font.size * SMALL_CAPS).round(),
            ));
            font = &small;
        }
        let known = &mut self.paragraph.fonts;
        let same = |known: &Arc<Font>| {
            Arc::ptr_eq(&known.instance, &font.instance) && known.size == font.size
        };
        let font = known.iter().position(same).unwrap_or_else(|| {
            known.push(font.clone());
            known.len() - 1
        });

        self.script = match cluster.as_bytes() {
            [byte] if byte.is_ascii_alphabetic() => Script::Latin,
            [_] => self.script,
            _ => cluster.chars().find_map(own_script).unwrap_or(self.script),
        };
        let setting = Setting {
            font,
            level,
            script: self.script,
            capitals,
        };
        if self
            .run
            .as_ref()
            .is_some_and(|run| run.setting != setting || run.end != at || cluster == "\u{200b}")
        {
            self.finish_run();
        }
        let run = self.run.get_or_insert_with(|| Run {
            setting,
            units: Vec::new(),
            end: at,
        });
        run.units.push(self.paragraph.units.len());
        run.end += cluster.len();
        unit.space = match (cluster, style.collapse) {
            (" ", Collapse::All | Collapse::PreserveBreaks) => Space::Collapsible,
            (" " | "\u{3000}", _) => Space::Preserved,
            _ => Space::No,
        };
        self.paragraph.units.push(Unit {
            kind: Kind::Cluster { font, glyphs: 0..0 },
            ..unit
        });
    }

    /// A face for a cluster that the listed families lack. Failing one, it is reported and shows as a box.
    fn fallback(&self, cluster: &str, span: usize, stack: &Stack, han: Han) -> Arc<Font> {
        let fonts = self.inputs.fonts;
        fonts.fallback(stack, cluster, han).unwrap_or_else(|| {
            let find = |part: &str| {
                fonts
                    .listed(stack, part)
                    .cloned()
                    .or_else(|| fonts.fallback(stack, part, han))
            };
            let mut parts = cluster.split_inclusive(|_| true);
            let base = parts.clone().next().and_then(find);
            fonts.report_missing(
                parts
                    .find(|part| base.as_ref().is_none_or(|font| !font.has(part)))
                    .unwrap_or(cluster),
                han,
            );
            base.unwrap_or_else(|| self.paragraph.spans[span].font.clone())
        })
    }

    fn finish_run(&mut self) {
        let Some(Run {
            setting,
            units: members,
            end,
        }) = self.run.take()
        else {
            return;
        };
        let Paragraph {
            units,
            spans,
            fonts,
            glyphs,
            ..
        } = &mut *self.paragraph;
        let (font, start, style) = (
            &fonts[setting.font],
            units[members[0]].at,
            &spans[units[members[0]].span].style.text,
        );
        let joins = matches!(
            setting.script,
            Script::Arabic | Script::Syriac | Script::Nko | Script::Mongolian
        );
        let context = [
            &self.text[self.text.floor_char_boundary(start.saturating_sub(8))..start],
            &self.text[end..self.text.ceil_char_boundary(end + 8)],
        ];
        let script = PropertyNamesShort::<Script>::new()
            .get(setting.script)
            .and_then(|tag| tag.as_bytes().try_into().ok());
        let request = ShapeRequest {
            text: &self.text[start..end],
            pre_context: if joins { context[0] } else { "" },
            post_context: if joins { context[1] } else { "" },
            rtl: setting.level % 2 == 1,
            script,
            lang: &style.font.lang,
            features: &features(style),
            uppercase: setting.capitals,
        };
        let shaped = self.inputs.fonts.library.shape(&font.instance, &request);
        let crowded = punctuation::crowded(self.text, start..end);
        let halved = (!crowded.is_empty()).then(|| {
            let features = &[request.features, &[(*b"halt", Scalar(1.0))]].concat();
            self.inputs.fonts.library.shape(
                &font.instance,
                &ShapeRequest {
                    features,
                    ..request
                },
            )
        });
        let scale = font.instance.pixels_per_unit(font.size);
        for (index, glyph) in shaped.iter().enumerate() {
            let halved = halved.as_ref().filter(|_| {
                crowded
                    .binary_search(&(start + glyph.cluster as usize))
                    .is_ok()
            });
            let glyph = halved
                .and_then(|it| it.get(index))
                .filter(|it| it.cluster == glyph.cluster)
                .unwrap_or(glyph);
            let member =
                members.partition_point(|&unit| units[unit].at <= start + glyph.cluster as usize);
            let unit = &mut units[members[member.max(1) - 1]];
            let Kind::Cluster { glyphs: range, .. } = &mut unit.kind else {
                continue;
            };
            *range = if range.start == range.end {
                glyphs.len()
            } else {
                range.start
            }..glyphs.len() + 1;
            let [right, up] =
                [glyph.x_offset, glyph.y_offset].map(|distance| distance as f32 * scale);
            glyphs.push(PlacedGlyph {
                id: glyph.id,
                at: point(unit.width + right, -up),
            });
            unit.width += glyph.advance as f32 * scale;
        }
        for &member in &members {
            let unit = &mut units[member];
            let (style, is_gap) = (
                &spans[unit.span].style.text,
                self.text[unit.at..].starts_with([' ', '\u{a0}']),
            );
            // Spacing would tear joined letters apart.
            if unit.width != 0.0 && (is_gap || !joins) {
                unit.width += style.letter_spacing + if is_gap { style.word_spacing } else { 0.0 };
            }
        }
    }
}

fn features(style: &Text) -> Vec<Feature> {
    let unjoined = [b"liga", b"clig", b"calt"]
        .map(|tag| (*tag, Scalar(0.0)))
        .into_iter()
        .filter(|_| style.letter_spacing != 0.0);
    let small_caps = style.small_caps.then_some((*b"smcp", Scalar(1.0)));
    unjoined
        .chain(small_caps)
        .chain(style.features.iter().flatten().copied())
        .collect()
}
