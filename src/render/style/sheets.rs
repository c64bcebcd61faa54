//! Finds a document's stylesheets: `<style>`, `<link>` and `@import`, each parsed once for all cards.

use std::sync::{Arc, LazyLock};

use super::cascade::is_supported;
use super::text;
use crate::render::css::media;
use crate::render::css::sheet::{Block, FontFaceRule, InlineStyle, Sheet, Source};
use crate::render::css::token::{self, Token, split};
use crate::render::dom::{Document, Node};
use crate::render::font::FaceRule;
use crate::render::geometry::Point;
use crate::render::memo::{Memo, key};
use crate::render::notice::{Notice, Notices, Subject};
use crate::render::resource::{Loader, Resource, fetch};

/// A document may use this many stylesheets, which also ends any loop of imports.
const MOST_SHEETS: usize = 64;

fn built_in(text: &str) -> Arc<Sheet> {
    Arc::new(Sheet::parse(
        Source {
            text,
            file: None,
            first_line: 1,
            viewport: Point::default(),
        },
        &is_supported,
    ))
}

static DEFAULTS: LazyLock<Arc<Sheet>> = LazyLock::new(|| built_in(include_str!("defaults.css")));
/// With no doctype a browser lets percentage heights reach the viewport, and fragments rely on that.
static QUIRKS: LazyLock<Arc<Sheet>> = LazyLock::new(|| built_in("html, body { height: 100% }"));

/// Parsed CSS, kept between cards.
pub struct SheetCache {
    sheets: Memo<Sheet>,
    attributes: Memo<InlineStyle>,
}

impl Default for SheetCache {
    fn default() -> Self {
        Self {
            sheets: Memo::counted(256),
            attributes: Memo::counted(2048),
        }
    }
}

/// One document's stylesheets, in cascade order.
pub struct Sheets<'a> {
    pub browser: Vec<Arc<Sheet>>,
    pub author: Vec<Arc<Sheet>>,
    pub viewport: Point,
    pub has_doctype: bool,
    cache: &'a SheetCache,
    loader: &'a dyn Loader,
    notices: &'a Notices,
    opened: usize,
}

impl<'a> Sheets<'a> {
    pub fn collect(
        document: &Document,
        viewport: Point,
        cache: &'a SheetCache,
        loader: &'a dyn Loader,
        notices: &'a Notices,
    ) -> Self {
        let mut browser = vec![DEFAULTS.clone()];
        browser.extend((!document.has_doctype).then(|| QUIRKS.clone()));
        let mut sheets = Self {
            browser,
            author: Vec::new(),
            viewport,
            has_doctype: document.has_doctype,
            cache,
            loader,
            notices,
            opened: 0,
        };
        let applies = |node: Node| {
            let query = node.attribute("media").and_then(token::tokenize);
            query.is_none_or(|query| media::matches(&query, viewport) == Some(true))
        };
        let is_sheet = |rel: &str| rel.trim().eq_ignore_ascii_case("stylesheet");
        for node in document.root().descendants() {
            match (node.name(), node.attribute("href")) {
                ("style", _) if applies(node) => sheets.add(&node.inner_text(), None, node.line()),
                ("link", Some(url))
                    if node.attribute("rel").is_some_and(is_sheet) && applies(node) =>
                {
                    sheets.open(url, None, node.subject(url));
                }
                _ => {}
            }
        }
        sheets
    }

    fn open(&mut self, url: &str, from: Option<&Resource>, at: Subject) {
        self.opened += 1;
        let file = if self.opened > MOST_SHEETS {
            Err(format!(
                "a card may use {MOST_SHEETS} stylesheets, and this may be a loop of imports"
            ))
        } else {
            fetch(self.loader, url, from).map_err(|error| error.to_string())
        };
        match file {
            Ok(file) => self.add(&decode(file.bytes()), Some(&file), 1),
            Err(why) => self.notices.add(Notice::new(
                at,
                format!("the stylesheet `{url}` is left out: {why}"),
                "put the file beside the template and name it by a relative path",
            )),
        }
    }

    fn add(&mut self, text: &str, file: Option<&Resource>, first_line: u32) {
        let source = Source {
            text,
            file,
            first_line,
            viewport: self.viewport,
        };
        let name = file.map(Resource::name);
        let sheet = self
            .cache
            .sheets
            .get(key(&(source, name)), || Sheet::parse(source, &is_supported));
        self.notices.extend(&sheet.notices);
        for import in &sheet.imports {
            self.open(&import.url, file, import.at.clone());
        }
        self.author.push(sheet);
    }

    /// Declarations written on `node` itself.
    pub fn attribute(&self, node: Node, text: &str) -> Arc<Block> {
        let first_line = node
            .line()
            .saturating_sub(text.matches('\n').count() as u32)
            .max(1);
        let source = Source {
            text,
            file: None,
            first_line,
            viewport: self.viewport,
        };
        let parsed = self
            .cache
            .attributes
            .get(key(&source), || InlineStyle::parse(source));
        self.notices.extend(&parsed.notices);
        parsed.block.clone()
    }

    /// The `@font-face` rules whose files could be loaded.
    pub fn font_faces(&self) -> Vec<(FaceRule, Resource)> {
        let load = |rule: &FontFaceRule| {
            let face =
                face_rule(rule).ok_or("it needs a `font-family` and a `src` with a url()")?;
            let mut files = face
                .urls
                .iter()
                .map(|url| fetch(self.loader, url, rule.descriptors.file.as_ref()))
                .map(|file| file.map_err(|error| error.to_string()));
            let first = files.next().unwrap_or(Err(String::new()));
            let file = first.or_else(|why| files.find_map(Result::ok).ok_or(why))?;
            Ok((face, file))
        };
        let report = |rule: &FontFaceRule, why: String| {
            let help = "put a TTF, OTF, WOFF or WOFF2 file beside the stylesheet and name it in `src: url(…)`";
            self.notices.add(Notice::new(
                rule.at.clone(),
                format!("this @font-face is left out: {why}"),
                help,
            ));
        };
        let rules = self.author.iter().flat_map(|sheet| &sheet.font_faces);
        rules
            .filter_map(|rule| load(rule).map_err(|why| report(rule, why)).ok())
            .collect()
    }
}

/// A stylesheet is UTF-8 unless a byte-order mark says otherwise.
fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// The `@font-face` rules in a stylesheet's bytes.
pub fn face_rules(css: &[u8]) -> Vec<FaceRule> {
    built_in(&decode(css))
        .font_faces
        .iter()
        .filter_map(face_rule)
        .collect()
}

fn face_rule(rule: &FontFaceRule) -> Option<FaceRule> {
    let range = |name: &str, read: fn(&[Token]) -> Option<f32>| {
        let ends: Vec<f32> = rule
            .descriptors
            .value(name)?
            .chunks(1)
            .map(read)
            .collect::<Option<_>>()?;
        let (first, last) = (*ends.first()?, *ends.last()?);
        Some([first.min(last), first.max(last)])
    };
    let weight = |tokens: &[Token]| match tokens {
        [Token::Number(weight)] => Some(*weight),
        _ => super::values::choose(tokens, &[("normal", 400.0), ("bold", 700.0)]),
    };
    let url = |source: &[Token]| match source.first()? {
        Token::Url(url) if !url.contains(".eot") && !url.contains(".svg") => Some(url.to_string()),
        _ => None,
    };
    Some(FaceRule {
        family: text::families(rule.descriptors.value("font-family")?)?
            .first()?
            .clone(),
        weight: range("font-weight", weight),
        stretch: range("font-stretch", |tokens| {
            text::stretch(tokens).map(|stretch| stretch.0)
        }),
        italic: rule
            .descriptors
            .value("font-style")
            .and_then(text::italic)
            .unwrap_or(false),
        ranges: rule.unicode_ranges.clone(),
        urls: Some(
            split(rule.descriptors.value("src")?, ',')
                .filter_map(url)
                .collect(),
        )
        .filter(|urls: &Vec<_>| !urls.is_empty())?,
        key: rule.descriptors.key,
    })
}
