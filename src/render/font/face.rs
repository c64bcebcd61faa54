//! An opened font file, an instance of it on its variation axes, and what shaping and painting ask of them.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use harfrust::{Buffer, Direction, Language, Script, ShapeOptions, ShapePlan, ShaperFont, Tag};
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use zeno::{Command, PathBuilder};

use super::family::Entry;
use super::{Feature, FontSpec};
use crate::lock::locked;
use crate::render::geometry::Scalar;
use crate::render::memo::{Key, key};
use crate::render::resource::Resource;

pub type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// Turns WOFF and WOFF2 into plain OpenType. Errors finish a sentence that starts with the file's name.
pub fn unpack(file: Resource) -> Result<Bytes, String> {
    let unpacked = match file.bytes().get(..4) {
        Some(b"wOFF") => wuff::decompress_woff1(file.bytes()),
        Some(b"wOF2") => wuff::decompress_woff2(file.bytes()),
        _ => return Ok(Arc::new(file)),
    };
    unpacked
        .map(|bytes| Arc::new(bytes) as Bytes)
        .map_err(|_| "is a damaged WOFF file".into())
}

pub struct Face {
    pub key: Key,
    pub bytes: Bytes,
    pub index: u32,
    shaper: harfrust::Font,
    /// A bit for each ASCII character that it has.
    ascii: u128,
}

impl Face {
    pub fn new(key: Key, bytes: Bytes, index: u32) -> Result<Self, String> {
        let not_a_font = || match (*bytes).as_ref().trim_ascii_start() {
            [b'<', ..] => {
                "is not a font: it is a web page, perhaps saved from a failed download".to_owned()
            }
            text if text.starts_with(b"version https://git-lfs") => {
                "is not a font: it is a Git LFS pointer".into()
            }
            _ => "is not a font".into(),
        };
        let tables = FontRef::from_index((*bytes).as_ref(), index).map_err(|_| not_a_font())?;
        let has = |tag: &[u8; 4]| tables.table_data(Tag::new(tag)).is_some();
        if [b"COLR", b"CBDT", b"sbix"].into_iter().any(has) {
            return Err("is a colour font, which is not supported (emoji need no font)".into());
        }
        tables
            .outline_glyphs()
            .format()
            .filter(|_| has(b"head"))
            .ok_or("is a damaged font: it has no outlines")?;
        let charmap = tables.charmap();
        let ascii = (0..128u32)
            .filter(|&code| charmap.map(code).is_some())
            .fold(0, |bits, code| bits | 1 << code);
        let shaper = harfrust::Font::new(bytes.clone(), index).ok_or_else(not_a_font)?;
        Ok(Self {
            key,
            index,
            shaper,
            ascii,
            bytes,
        })
    }

    fn tables(&self) -> FontRef<'_> {
        FontRef::from_index((*self.bytes).as_ref(), self.index)
            .expect("it was read when the face was made")
    }

    /// The least and greatest value of a variation axis.
    pub fn axis(&self, tag: &[u8; 4]) -> Option<[f32; 2]> {
        let range = self
            .tables()
            .axes()
            .get_by_tag(Tag::new(tag))
            .map(|axis| [axis.min_value(), axis.max_value()]);
        range.filter(|[least, greatest]| least <= greatest)
    }
}

/// How a face is bent to fit a [`FontSpec`].
#[derive(Hash)]
pub struct Setting {
    axes: Vec<Feature>,
    embolden: bool,
    slant: bool,
}

impl Setting {
    pub fn new(face: &Face, entry: &Entry, spec: &FontSpec) -> Self {
        let [lightest, boldest] = if entry.weight_is_binding {
            entry.weight
        } else {
            [1.0, 1000.0]
        };
        let weight = spec.weight.0.clamp(lightest, boldest);
        let mut axes = vec![(*b"wght", Scalar(weight)), (*b"wdth", spec.stretch)];
        axes.extend((!spec.fixed_optical_size).then_some((*b"opsz", spec.size)));
        let wants_slant = spec.italic && !entry.italic;
        axes.extend(wants_slant.then_some((*b"slnt", Scalar(-14.0))));
        axes.extend(spec.italic.then_some((*b"ital", Scalar(1.0))));
        axes.extend_from_slice(&spec.variations);
        axes.retain(|(tag, _)| face.axis(tag).is_some());
        let own_weight = entry.weight[1].max(face.tables().attributes().weight.value());
        let reached = face
            .axis(b"wght")
            .map_or(own_weight, |[_, greatest]| greatest.min(weight));
        let leans = axes.iter().any(|(tag, _)| matches!(tag, b"slnt" | b"ital"));
        let embolden = !spec.no_synthesis && spec.weight.0 >= 600.0 && reached < 600.0;
        Self {
            axes,
            embolden,
            slant: !spec.no_synthesis && wants_slant && !leans,
        }
    }
}

pub struct Instance {
    key: Key,
    pub face: Arc<Face>,
    shaper: harfrust::Font,
    /// Whether outlines are to be thickened, to stand in for a bold face.
    pub embolden: bool,
    slant: bool,
    /// In font units.
    metrics: skrifa::metrics::Metrics,
    zero_width: Option<f32>,
    space_width: Option<f32>,
    pub has_small_caps: bool,
    plans: Mutex<Vec<(Key, Arc<ShapePlan>)>>,
}

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.key);
    }
}

/// A run of text in one script and direction.
#[derive(Hash)]
pub struct ShapeRequest<'a> {
    pub text: &'a str,
    /// The neighbouring text, which decides how Arabic letters join at the ends.
    pub context: [&'a str; 2],
    pub rtl: bool,
    pub script: Option<[u8; 4]>,
    pub lang: &'a str,
    pub features: &'a [Feature],
    /// Whether to set capitals in place of small letters.
    pub capitals: bool,
}

/// A shaped glyph. Distances are in font units, and y points up.
pub struct Glyph {
    pub id: u32,
    /// The offset in the text of the cluster that it belongs to.
    pub cluster: u32,
    pub advance: i32,
    pub offset: [i32; 2],
}

impl Instance {
    pub fn new(key: Key, face: Arc<Face>, setting: Setting) -> Self {
        use skrifa::raw::TableProvider;
        let axes = setting
            .axes
            .iter()
            .map(|(tag, value)| (Tag::new(tag), value.0));
        let shaper = face.shaper.instance_builder().variations(axes).build();
        let (tables, location) = (face.tables(), LocationRef::new(shaper.normalized_coords()));
        let width = |c: char| {
            tables
                .glyph_metrics(Size::unscaled(), location)
                .advance_width(tables.charmap().map(c)?)
        };
        let features = tables.gsub().and_then(|gsub| gsub.feature_list());
        Self {
            key,
            metrics: tables.metrics(Size::unscaled(), location),
            zero_width: width('0'),
            space_width: width(' '),
            has_small_caps: features.is_ok_and(|list| {
                list.feature_records()
                    .iter()
                    .any(|it| it.feature_tag() == "smcp")
            }),
            embolden: setting.embolden,
            slant: setting.slant,
            plans: Mutex::default(),
            shaper,
            face,
        }
    }

    /// The glyphs, from left to right.
    pub fn shape(&self, request: &ShapeRequest) -> Vec<Glyph> {
        let direction = if request.rtl {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        };
        let script = request
            .script
            .and_then(|tag| Script::from_iso15924_tag(Tag::new(&tag)));
        let language = Language::new(request.lang);
        let feature =
            |(tag, value): &Feature| harfrust::Feature::new(Tag::new(tag), value.0 as u32, ..);
        let features: Vec<_> = request.features.iter().map(feature).collect();
        let plan = {
            let wanted = key(&(request.rtl, request.script, request.lang, request.features));
            let mut plans = locked(&self.plans);
            let place = plans
                .iter()
                .position(|(key, _)| *key == wanted)
                .unwrap_or_else(|| {
                    plans.push((
                        wanted,
                        ShapePlan::new(
                            &self.shaper,
                            direction,
                            script,
                            language.as_ref(),
                            &features,
                        )
                        .into(),
                    ));
                    plans.len() - 1
                });
            plans[place].1.clone()
        };
        let mut buffer = Buffer::new();
        for (offset, character) in request.text.char_indices() {
            match request.capitals {
                true => character
                    .to_uppercase()
                    .for_each(|capital| buffer.push(capital.into(), offset as u32)),
                false => buffer.push(character.into(), offset as u32),
            }
        }
        buffer.set_pre_context(request.context[0]);
        buffer.set_post_context(request.context[1]);
        buffer.set_direction(direction);
        buffer.set_script(script);
        buffer.set_language(language);
        let options = ShapeOptions::new().plan(Some(&plan)).features(&features);
        if harfrust::shape(&ShaperFont::new(&self.shaper), &mut buffer, options).is_err() {
            return Vec::new();
        }
        let shaped = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
        shaped
            .map(|(info, at)| Glyph {
                id: info.glyph_id,
                cluster: info.cluster,
                advance: at.x_advance,
                offset: [at.x_offset, at.y_offset],
            })
            .collect()
    }

    pub fn pixels_per_unit(&self, size: f32) -> f32 {
        size / f32::from(self.metrics.units_per_em.max(1))
    }

    /// A glyph's outline at `size` pixels, with its origin on the baseline and y pointing down.
    pub fn outline(&self, glyph: u32, size: f32) -> Vec<Command> {
        let mut pen = Pen {
            path: Vec::new(),
            scale: self.pixels_per_unit(size),
            lean: 0.25 * f32::from(self.slant),
        };
        if let Some(outline) = self.face.tables().outline_glyphs().get(GlyphId::new(glyph)) {
            let location = LocationRef::new(self.shaper.normalized_coords());
            // A damaged glyph is drawn as far as it goes.
            let _ = outline.draw(DrawSettings::unhinted(Size::unscaled(), location), &mut pen);
        }
        pen.path
    }
}

struct Pen {
    path: Vec<Command>,
    scale: f32,
    lean: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> [f32; 2] {
        [(x + y * self.lean) * self.scale, -y * self.scale]
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let to = self.at(x, y);
        self.path.move_to(to);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let to = self.at(x, y);
        self.path.line_to(to);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let (control, to) = (self.at(cx, cy), self.at(x, y));
        self.path.quad_to(control, to);
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        let (first, second, to) = (self.at(ax, ay), self.at(bx, by), self.at(x, y));
        self.path.curve_to(first, second, to);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

/// In pixels. The vertical ones are rounded as Chromium rounds them.
#[derive(Clone, Copy)]
pub struct Metrics {
    pub ascent: f32,
    pub descent: f32,
    pub line_gap: f32,
    pub x_height: f32,
    pub cap_height: f32,
    pub zero_width: f32,
    pub space_width: f32,
}

impl Metrics {
    pub fn line_spacing(&self) -> f32 {
        self.ascent + self.descent + self.line_gap
    }
}

/// An instance at a size.
pub struct Font {
    pub instance: Arc<Instance>,
    pub size: f32,
    pub metrics: Metrics,
}

impl Font {
    pub fn new(instance: Arc<Instance>, size: f32) -> Self {
        let (scale, own) = (instance.pixels_per_unit(size), &instance.metrics);
        let or = |value: Option<f32>, share: f32| {
            value
                .filter(|value| *value > 0.0)
                .map_or(size * share, |it| it * scale)
        };
        let metrics = Metrics {
            ascent: (own.ascent * scale).round(),
            descent: (-own.descent * scale).round(),
            line_gap: (own.leading * scale).round().max(0.0),
            x_height: or(own.x_height, 0.5),
            cap_height: or(own.cap_height, 0.7),
            zero_width: or(instance.zero_width, 0.5),
            space_width: or(instance.space_width, 0.25),
        };
        Self {
            instance,
            size,
            metrics,
        }
    }

    /// Whether it has every visible character of `cluster`.
    pub fn has(&self, cluster: &str) -> bool {
        let face = &self.instance.face;
        if let [byte] = cluster.as_bytes() {
            return face.ascii >> byte & 1 == 1;
        }
        // The shaper makes any kind of space from the plain one, and hides what is ignorable.
        let invisible = |c: char| {
            c.is_whitespace() || CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
        };
        let shaper = ShaperFont::new(&face.shaper);
        let mapped = |c: char| {
            shaper
                .nominal_glyph(c.into())
                .is_some_and(|glyph| glyph != GlyphId::NOTDEF)
        };
        cluster
            .chars()
            .all(|c| mapped(c) || c != '\u{3000}' && invisible(c))
    }
}
