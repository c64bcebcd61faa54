//! Matches rules to an element and computes its style. Cards mostly repeat, so results are kept by content.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use selectors::context::SelectorCaches;

use super::sheets::Sheets;
use super::text::OverflowWrap;
use super::values::Context;
use super::{
    Decoration, Display, LineStyle, Overflow, Style, logical, longhands, shorthands, variables,
};
use crate::render::css::color::Rgba;
use crate::render::css::selector::Pseudo;
use crate::render::css::sheet::{Block, Declaration, Rule};
use crate::render::css::token::{Css, Token, keyword};
use crate::render::css::units::{FontMetrics, FontUnit, Units};
use crate::render::dom::Node;
use crate::render::font::Fonts;
use crate::render::geometry::{Point, Scalar};
use crate::render::memo::{Key, Memo, key};
use crate::render::notice::{Notice, Notices, Subject};

/// What layout asks of an element whose text did not fit.
#[derive(Clone, Copy, Default, Hash, PartialEq)]
pub struct Adjustment {
    pub font_size: Option<Scalar>,
    pub break_words: bool,
    pub line_clamp: Option<u32>,
}

#[derive(Clone, Copy, Hash, PartialEq, PartialOrd, Eq, Ord)]
enum Origin {
    Browser,
    /// Attributes such as `width`.
    Hint,
    /// A rule, with its layer's rank.
    Author(usize),
    Attribute,
}

/// The blocks that apply to an element, weakest first.
pub(super) struct Matched {
    blocks: Vec<(Origin, Arc<Block>)>,
    key: Key,
}

impl Matched {
    /// Every declaration, in the order of its block.
    pub(super) fn all(&self) -> impl Iterator<Item = &Declaration> {
        self.blocks
            .iter()
            .flat_map(|(_, block)| &block.declarations)
    }

    /// Every declaration, weakest first, with its block and whether it is the browser's.
    pub(super) fn declarations(&self) -> Vec<(&Declaration, &Block, bool)> {
        let mut all = Vec::new();
        for (origin, block) in &self.blocks {
            all.extend(
                block
                    .declarations
                    .iter()
                    .map(|declaration| (*origin, declaration, &**block)),
            );
        }
        // Among important declarations the order of layers is reversed.
        all.sort_by_key(|(origin, declaration, _)| match origin {
            Origin::Author(rank) if declaration.important => {
                (true, Origin::Author(usize::MAX - rank))
            }
            _ => (declaration.important, *origin),
        });
        all.into_iter()
            .map(|(origin, declaration, block)| (declaration, block, origin == Origin::Browser))
            .collect()
    }
}

pub struct Cascade<'a> {
    sheets: &'a Sheets<'a>,
    rules: Vec<(Origin, &'a Rule)>,
    pseudo_rules: Vec<(Origin, &'a Rule)>,
    fonts: &'a Fonts<'a>,
    memo: &'a Memo<Style>,
    notices: &'a Notices,
    selector_caches: RefCell<SelectorCaches>,
    /// By node, for itself and each pseudo-element: fitting text styles a document several times.
    matches: RefCell<Vec<[Option<Rc<Matched>>; 4]>>,
    root_font_size: OnceCell<f32>,
}

impl<'a> Cascade<'a> {
    pub fn new(
        sheets: &'a Sheets,
        fonts: &'a Fonts,
        memo: &'a Memo<Style>,
        notices: &'a Notices,
    ) -> Self {
        let layers: Vec<&String> = sheets
            .author
            .iter()
            .flat_map(|sheet| &sheet.layers)
            .collect();
        let rank = |rule: &Rule| {
            rule.layer
                .as_ref()
                .and_then(|name| layers.iter().position(|layer| *layer == name))
        };
        let registered = sheets.author.iter().flat_map(|sheet| &sheet.property_rules);
        let browser = sheets
            .browser
            .iter()
            .flat_map(|sheet| &sheet.rules)
            .chain(registered)
            .map(|rule| (Origin::Browser, rule));
        let author = sheets.author.iter().flat_map(|sheet| &sheet.rules);
        let rules: Vec<_> = browser
            .chain(author.map(|rule| (Origin::Author(rank(rule).unwrap_or(usize::MAX)), rule)))
            .collect();
        let pseudo_rules = rules
            .iter()
            .copied()
            .filter(|(_, rule)| rule.selectors.has_pseudo_element())
            .collect();
        Self {
            sheets,
            rules,
            pseudo_rules,
            fonts,
            memo,
            notices,
            selector_caches: RefCell::default(),
            matches: RefCell::default(),
            root_font_size: OnceCell::new(),
        }
    }

    pub fn has_doctype(&self) -> bool {
        self.sheets.has_doctype
    }

    /// What the root element inherits from.
    pub fn initial(&self) -> Arc<Style> {
        let key = key(&(self.sheets.viewport, self.fonts.key));
        self.memo.get(key, || Style {
            key,
            ..Style::initial()
        })
    }

    /// The style of a box that no element made.
    pub fn anonymous(&self, parent: &Style) -> Arc<Style> {
        let key = key(&parent.key);
        self.memo.get(key, || {
            settled(
                Style {
                    key,
                    display: Display::Block,
                    ..parent.inherit()
                },
                Adjustment::default(),
            )
        })
    }

    /// The style of an image in `content`.
    pub fn anonymous_inline(&self, parent: &Style) -> Arc<Style> {
        let key = key(&(parent.key, Display::Inline));
        self.memo.get(key, || {
            settled(
                Style {
                    key,
                    ..parent.inherit()
                },
                Adjustment::default(),
            )
        })
    }

    pub fn element(&self, node: Node, parent: &Style, adjustment: Adjustment) -> Arc<Style> {
        let style = self.unchecked(node, parent, adjustment);
        self.root_font_size.get_or_init(|| style.text.size());
        self.notices.extend(&style.notices);
        style
    }

    /// An element's style, without reporting what we would not support on a box.
    pub(super) fn unchecked(
        &self,
        node: Node,
        parent: &Style,
        adjustment: Adjustment,
    ) -> Arc<Style> {
        self.style(
            &self.matched(node, None),
            parent,
            node.attribute("lang"),
            adjustment,
        )
    }

    /// `None` when no rule mentions this pseudo-element.
    pub fn pseudo(&self, node: Node, pseudo: Pseudo, parent: &Style) -> Option<Arc<Style>> {
        let matched = self.matched(node, Some(pseudo));
        (!matched.blocks.is_empty())
            .then(|| self.style(&matched, parent, None, Adjustment::default()))
            .inspect(|style| self.notices.extend(&style.notices))
    }

    pub(super) fn matched(&self, node: Node, pseudo: Option<Pseudo>) -> Rc<Matched> {
        let mut matches = self.matches.borrow_mut();
        if matches.len() <= node.id {
            matches.resize(node.id + 1, Default::default());
        }
        let slot = &mut matches[node.id][pseudo.map_or(0, |pseudo| pseudo as usize + 1)];
        slot.get_or_insert_with(|| Rc::new(self.match_rules(node, pseudo)))
            .clone()
    }

    fn match_rules(&self, node: Node, pseudo: Option<Pseudo>) -> Matched {
        let caches = &mut *self.selector_caches.borrow_mut();
        let mut found = Vec::new();
        for (origin, rule) in if pseudo.is_some() {
            &self.pseudo_rules
        } else {
            &self.rules
        } {
            if let Some(specificity) = rule.selectors.specificity(node, pseudo, caches) {
                found.push((*origin, specificity, rule.block.clone()));
            }
        }
        if pseudo.is_none() {
            let hints = hints(node);
            for (origin, text) in [
                (Origin::Hint, &*hints),
                (Origin::Attribute, node.attribute("style").unwrap_or("")),
            ] {
                found.extend(
                    (!text.is_empty()).then(|| (origin, 0, self.sheets.attribute(node, text))),
                );
            }
        }
        found.sort_by_key(|(origin, specificity, _)| (*origin, *specificity));
        let key = found.iter().fold(0, |before: Key, (origin, _, block)| {
            key(&(before, origin, block.key))
        });
        Matched {
            blocks: found
                .into_iter()
                .map(|(origin, _, block)| (origin, block))
                .collect(),
            key,
        }
    }

    fn style(
        &self,
        matched: &Matched,
        parent: &Style,
        lang: Option<&str>,
        adjustment: Adjustment,
    ) -> Arc<Style> {
        let key = key(&(parent.key, matched.key, lang, adjustment));
        self.memo.get(key, || Style {
            key,
            ..self.compute(matched, parent, lang, adjustment)
        })
    }

    /// Calls `work` with what lengths and colours mean on an element whose font and colour are those of `basis`.
    pub(super) fn with_context<T>(&self, basis: &Style, work: impl FnOnce(Context) -> T) -> T {
        let font = |unit| {
            let metrics = self.fonts.primary(&basis.text.font).metrics;
            match unit {
                FontUnit::Ex => metrics.x_height,
                FontUnit::Ch => metrics.zero_width,
                FontUnit::Cap => metrics.cap_height,
                FontUnit::Lh => basis.text.line_height().unwrap_or(metrics.line_spacing()),
            }
        };
        let em = basis.text.size();
        let units = Units {
            em,
            rem: *self.root_font_size.get().unwrap_or(&em),
            viewport: self.sheets.viewport,
            font: &font,
        };
        let parent_weight = basis.text.font.weight.0;
        work(Context {
            units,
            current_color: basis.text.color,
            parent_weight,
            file: None,
            at: &Subject::Page,
        })
    }

    fn compute(
        &self,
        matched: &Matched,
        parent: &Style,
        lang: Option<&str>,
        adjustment: Adjustment,
    ) -> Style {
        let (custom, declared): (Vec<_>, Vec<_>) = matched
            .declarations()
            .into_iter()
            .partition(|(declaration, ..)| declaration.name.starts_with("--"));
        let mut unset = parent.inherit();
        unset.variables = parent
            .variables
            .with(custom.iter().map(|(it, ..)| (&*it.name, &it.value[..])));
        if let Some(lang) = lang {
            unset.text.font.lang = lang.trim().to_ascii_lowercase().into();
        }
        let apply_all = |basis: &Style| {
            self.with_context(basis, |own| {
                self.with_context(parent, |inherited| {
                    let (mut style, mut reverted) = (unset.clone(), unset.clone());
                    for (declaration, block, is_default) in &declared {
                        let own = Context {
                            file: block.file.as_ref(),
                            at: &declaration.at,
                            ..own
                        };
                        let setter = Setter {
                            parent,
                            unset: &unset,
                            reverted: &reverted,
                            own,
                            inherited,
                            rtl: basis.text.rtl,
                        };
                        setter.declare(&mut style, declaration);
                        if *is_default {
                            reverted = style.clone();
                        }
                    }
                    style.text.font.size = adjustment.font_size.unwrap_or(style.text.font.size);
                    style
                })
            })
        };
        // The first pass finds the font, colour and direction that the other properties depend on.
        settled(apply_all(&apply_all(parent)), adjustment)
    }
}

/// Applies one declaration.
struct Setter<'a> {
    parent: &'a Style,
    unset: &'a Style,
    reverted: &'a Style,
    own: Context<'a>,
    /// For the properties whose `em` and `currentColor` are the parent's.
    inherited: Context<'a>,
    rtl: bool,
}

impl Setter<'_> {
    fn declare(&self, style: &mut Style, declaration: &Declaration) {
        let Declaration { name, at, .. } = declaration;
        let uses_variables = variables::is_used(&declaration.value);
        let value = style.variables.substitute(&declaration.value);
        let mut changed = style.clone();
        let problem = match &value {
            Ok(value) if !value.is_empty() && self.set(&mut changed, name, value).is_some() => {
                return *style = changed;
            }
            // Empty variables are how utility frameworks switch a property off.
            Ok(value)
                if value.is_empty()
                    && uses_variables
                    && self.set(style, name, &[Token::keyword("unset")]).is_some() =>
            {
                return;
            }
            Ok(value) if longhands::is_inert(name, value) || super::svg::is_property(name) => {
                return;
            }
            _ if !logical::is_known(&logical::physical(name, false)) => {
                format!("the property `{name}` is not supported")
            }
            Ok(value) if name.ends_with("filter") || name.ends_with("shadow") => {
                format!(
                    "`{name}` does not support the value `{}`, or its blur is over the limit",
                    Css(value)
                )
            }
            Ok(value) => format!("`{name}` does not support the value `{}`", Css(value)),
            Err(why) => format!("`{name}` is left unset, because {why}"),
        };
        if uses_variables {
            self.set(style, name, &[Token::keyword("unset")]);
        }
        style.notices.push(Notice::new(
            at.clone(),
            problem,
            "correct or remove it; docs/css.md lists what is supported",
        ));
    }

    /// An empty `value` is the initial one.
    fn set(&self, style: &mut Style, name: &str, value: &[Token]) -> Option<()> {
        let name = &*logical::physical(name, self.rtl);
        let source = match keyword(value) {
            Some("inherit") => Some(self.parent),
            Some("unset") => Some(self.unset),
            Some("revert" | "revert-layer") => Some(self.reverted),
            word if word == Some("initial") || value.is_empty() => Some(&Style::initial()),
            _ => None,
        };
        match (source, shorthands::find(name)) {
            (Some(_), Some(shorthand)) => shorthand
                .parts()
                .try_for_each(|part| self.set(style, part, value)),
            (Some(source), None) if name == "all" => {
                let all = longhands::NAMES
                    .iter()
                    .filter(|name| !matches!(**name, "direction" | "unicode-bidi"));
                all.for_each(|name| longhands::copy(style, name, source));
                Some(())
            }
            (Some(source), None) => {
                logical::is_known(name).then(|| longhands::copy(style, name, source))
            }
            (None, Some(shorthand)) => {
                let values = shorthand.split(value, &self.own)?;
                shorthand
                    .parts()
                    .zip(values)
                    .try_for_each(|(part, value)| self.set(style, part, &value))
            }
            (None, None) => {
                let from_parent = matches!(name, "font-size" | "font-weight" | "color");
                longhands::set(
                    style,
                    name,
                    value,
                    if from_parent {
                        &self.inherited
                    } else {
                        &self.own
                    },
                )
            }
        }
    }
}

/// Whether a declaration would be understood.
pub fn is_supported(name: &str, value: &[Token]) -> bool {
    let units = Units::initial(Point::default());
    let own = Context {
        units,
        current_color: Rgba::BLACK,
        parent_weight: 400.0,
        file: None,
        at: &Subject::Page,
    };
    let blank = &Style::initial();
    let setter = Setter {
        parent: blank,
        unset: blank,
        reverted: blank,
        own,
        inherited: own,
        rtl: false,
    };
    name.starts_with("--") || setter.set(&mut Style::initial(), name, value).is_some()
}

/// The fix-ups that make one property's computed value depend on another's.
fn settled(mut style: Style, adjustment: Adjustment) -> Style {
    for stroke in style.border.iter_mut().chain([&mut style.outline]) {
        if stroke.style == LineStyle::None {
            stroke.width = 0.0;
        }
    }
    if !style.is_border_sliced && style.border_image.take().is_some() {
        let problem = "`border-image-source` is not supported without a slice of 1";
        style.notices.push(Notice::new(
            Subject::Page,
            problem,
            "add `border-image-slice: 1`",
        ));
    }
    if style.overflow.contains(&Overflow::Hidden) {
        style.overflow = [Overflow::Hidden; 2];
    }
    if style.display == Display::WebkitBox {
        style.clamps_anywhere = style.line_clamp.is_none();
        style.line_clamp = style
            .line_clamp
            .or(style.webkit_line_clamp.filter(|_| style.vertical_box));
        style.display = if style.vertical_box {
            Display::FlowRoot
        } else {
            Display::Flex
        };
    }
    style.line_clamp = adjustment.line_clamp.or(style.line_clamp);
    if adjustment.break_words || style.min_font_size.is_some() {
        style.text.overflow_wrap = OverflowWrap::Anywhere;
    }
    if style.is_out_of_flow()
        || matches!(
            style.display,
            Display::InlineBlock | Display::InlineFlex | Display::InlineGrid
        )
    {
        style.text.decorations.clear();
    }
    if style.decoration.lines != Default::default() {
        let color = style
            .decoration
            .color
            .or(style.text.fill)
            .or(Some(style.text.color));
        let thickness = style
            .decoration
            .thickness
            .map(f32::round)
            .or(Some(style.text.size() / 10.0));
        style.text.decorations.push(Decoration {
            color,
            thickness,
            ..style.decoration
        });
    }
    style
}

/// The CSS that an element's presentational attributes stand for.
fn hints(node: Node) -> String {
    let mut css = String::new();
    match node
        .attribute("dir")
        .or((node.name() == "bdi").then_some("auto"))
        .map(str::to_ascii_lowercase)
        .as_deref()
    {
        Some("rtl") => css += "direction:rtl;",
        Some("auto")
            if unicode_bidi::get_base_direction_full(&*node.inner_text())
                == unicode_bidi::Direction::Rtl =>
        {
            css += "direction:rtl;";
        }
        Some("ltr" | "auto") => css += "direction:ltr;",
        _ => {}
    }
    if matches!(node.name(), "img" | "svg") {
        for (name, value) in node
            .attributes()
            .filter(|(name, _)| matches!(*name, "width" | "height"))
        {
            if value.starts_with(|first: char| first.is_ascii_digit()) && !value.contains(';') {
                css += &format!(
                    "{name}:{value}{};",
                    if value.parse::<f32>().is_ok() {
                        "px"
                    } else {
                        ""
                    }
                );
            }
        }
    }
    if node.name() == "svg" && node.attribute("overflow") == Some("visible") {
        css += "overflow:visible;";
    }
    css
}

impl<F: Fn(FontUnit) -> f32> FontMetrics for F {
    fn measure(&self, unit: FontUnit) -> f32 {
        self(unit)
    }
}
