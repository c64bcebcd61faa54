//! Shapes a run of text into glyphs, with harfrust.

use std::sync::{Arc, Mutex};

use harfrust::{Buffer, Direction, Language, Script, ShapeOptions, ShapePlan, ShaperFont, Tag};

use super::{Feature, Instance};
use crate::lock::locked;
use crate::memo::{Key, hash_of};

/// A run of text in one script and direction.
#[derive(Hash)]
pub struct ShapeRequest<'a> {
    pub text: &'a str,
    /// The text just before the run, which decides how a letter in a cursive script joins it.
    pub pre_context: &'a str,
    /// The text just after the run.
    pub post_context: &'a str,
    pub rtl: bool,
    /// An ISO 15924 code, such as `Latn`.
    pub script: Option<[u8; 4]>,
    pub lang: &'a str,
    pub features: &'a [Feature],
    /// Whether to set capitals in place of small letters.
    pub uppercase: bool,
}

/// A shaped glyph. Distances are in font units, and y points up.
pub struct Glyph {
    pub id: u32,
    /// The byte offset, in the run's text, of the cluster that it belongs to.
    pub cluster: u32,
    pub advance: i32,
    pub x_offset: i32,
    pub y_offset: i32,
    /// Whether it and the text before it affect each other, as by kerning.
    pub is_tied: bool,
}

/// An instance's shape plans, which are slow to make. There are few, so a list will do.
#[derive(Default)]
pub struct PlanCache(Mutex<Vec<(Key, Arc<ShapePlan>)>>);

impl PlanCache {
    fn get(&self, key: Key, make: impl FnOnce() -> ShapePlan) -> Arc<ShapePlan> {
        let mut plans = locked(&self.0);
        if let Some((_, plan)) = plans.iter().find(|(cached, _)| *cached == key) {
            return plan.clone();
        }
        let plan = Arc::new(make());
        plans.push((key, plan.clone()));
        plan
    }
}

impl Instance {
    /// The glyphs, from left to right whatever the direction. There are none if shaping fails.
    pub(super) fn shape(&self, request: &ShapeRequest) -> Vec<Glyph> {
        let direction = if request.rtl {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        };
        let script = request
            .script
            .and_then(|code| Script::from_iso15924_tag(Tag::new(&code)));
        let language = Language::new(request.lang);
        let features: Vec<_> = request
            .features
            .iter()
            .map(|Feature { tag, value }| harfrust::Feature::new(Tag::new(tag), value.0 as u32, ..))
            .collect();
        let plan_key = hash_of(&(request.rtl, request.script, request.lang, request.features));
        let plan = self.plans.get(plan_key, || {
            let language = language.as_ref();
            ShapePlan::new(&self.shaper, direction, script, language, &features)
        });

        let mut buffer = text_buffer(request);
        buffer.set_direction(direction);
        buffer.set_script(script);
        buffer.set_language(language);
        let options = ShapeOptions::new().plan(Some(&plan)).features(&features);
        match harfrust::shape(&ShaperFont::new(&self.shaper), &mut buffer, options) {
            Ok(_) => shaped_glyphs(&buffer),
            Err(_) => Vec::new(),
        }
    }
}

fn text_buffer(request: &ShapeRequest) -> Buffer {
    let mut buffer = Buffer::new();
    for (offset, character) in request.text.char_indices() {
        let cluster = offset as u32;
        if request.uppercase {
            // The case changes here rather than in the text, so that the offsets still hold when
            // one letter becomes two, as ß does.
            for capital in character.to_uppercase() {
                buffer.push(capital.into(), cluster);
            }
        } else {
            buffer.push(character.into(), cluster);
        }
    }
    buffer.set_pre_context(request.pre_context);
    buffer.set_post_context(request.post_context);
    buffer
}

fn shaped_glyphs(buffer: &Buffer) -> Vec<Glyph> {
    let infos = buffer.glyph_infos().iter();
    infos
        .zip(buffer.glyph_positions())
        .map(|(info, position)| Glyph {
            id: info.glyph_id,
            cluster: info.cluster,
            advance: position.x_advance,
            x_offset: position.x_offset,
            y_offset: position.y_offset,
            is_tied: info.unsafe_to_break(),
        })
        .collect()
}
