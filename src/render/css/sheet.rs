//! Parses a stylesheet into flat rules, with nesting and conditions resolved.

use std::ops::RangeInclusive;
use std::sync::Arc;

use cssparser::{Delimiter, ParseError, Parser, Token as Raw, UnicodeRange};

use super::media;
use super::selector::Selectors;
use super::token::{self, Token};
use crate::render::geometry::Point;
use crate::render::memo::{Key, key};
use crate::render::notice::{Notice, Subject};
use crate::render::resource::Resource;

/// Matching a nested rule tries every combination of its ancestors' selectors, so their number is limited.
const MOST_COMBINATIONS: usize = 4096;
const MOST_LEVELS: usize = 64;

#[derive(Default)]
pub struct Sheet {
    pub rules: Vec<Rule>,
    /// What `@property` asks for, as rules that lose to all others.
    pub registered: Vec<Rule>,
    pub font_faces: Vec<FontFaceRule>,
    pub imports: Vec<Import>,
    /// The names of cascade layers, in order of first mention.
    pub layers: Vec<String>,
    pub notices: Vec<Notice>,
}

pub struct Rule {
    pub selectors: Selectors,
    pub layer: Option<String>,
    pub block: Arc<Block>,
}

pub struct Import {
    pub url: String,
    pub at: Subject,
}

pub struct FontFaceRule {
    pub block: Block,
    pub ranges: Vec<RangeInclusive<u32>>,
    pub at: Subject,
}

#[derive(Default)]
pub struct Block {
    pub key: Key,
    pub declarations: Vec<Declaration>,
    /// The file that its URLs are relative to; `None` for the document.
    pub file: Option<Resource>,
}

pub struct Declaration {
    pub name: Box<str>,
    pub value: Vec<Token>,
    pub important: bool,
    pub at: Subject,
}

impl Block {
    pub fn last(&self, name: &str) -> Option<&[Token]> {
        self.declarations
            .iter()
            .rfind(|declaration| &*declaration.name == name)
            .map(|found| &found.value[..])
    }
}

/// A stylesheet's text and surroundings: everything that its parse depends on.
#[derive(Clone, Copy, Hash)]
pub struct Source<'a> {
    pub text: &'a str,
    pub file: Option<&'a Resource>,
    pub first_line: u32,
    pub viewport: Point,
}

/// Decides whether a declaration would be understood, for `@supports`.
pub type Supports<'a> = &'a dyn Fn(&str, &[Token]) -> bool;

impl Sheet {
    pub fn parse(source: Source, supports: Supports) -> Self {
        let mut reader = Reader::new(source, supports);
        let mut depth = 0usize;
        let is_too_deep = |byte: u8| {
            depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
            depth > MOST_LEVELS
        };
        match source.text.bytes().position(is_too_deep) {
            None => reader.body(&mut Parser::new(source.text), &Scope::default()),
            Some(at) => {
                let line = source.text[..at].matches('\n').count() as u32;
                reader.warn(
                    reader.subject(line, ""),
                    format!("this stylesheet nests deeper than the limit of {MOST_LEVELS} levels, so it is ignored"),
                );
            }
        }
        reader.sheet
    }
}

/// Parses a `style` attribute.
pub fn parse_declarations(source: Source) -> (Arc<Block>, Vec<Notice>) {
    let mut reader = Reader::new(source, &|_, _| false);
    let (block, _) = reader.declarations(&mut Parser::new(source.text));
    (block.into(), reader.sheet.notices)
}

#[derive(Clone, Default)]
struct Scope {
    selectors: Option<Selectors>,
    combinations: usize,
    layer: Option<String>,
}

struct Reader<'a> {
    source: Source<'a>,
    supports: Supports<'a>,
    sheet: Sheet,
    /// Advanced for each block, which makes it a name for that block of this source.
    key: Key,
}

type Parsed<T> = Result<T, ParseError<()>>;

impl<'a> Reader<'a> {
    fn new(source: Source<'a>, supports: Supports<'a>) -> Self {
        Self {
            source,
            supports,
            sheet: Sheet::default(),
            key: key(&(source, source.file.map(Resource::name))),
        }
    }

    fn subject(&self, line: u32, text: &str) -> Subject {
        let excerpt = text
            .lines()
            .next()
            .unwrap_or_default()
            .trim()
            .trim_end_matches(['{', ';'])
            .trim_end();
        let file = self.source.file.map(|file| Arc::from(file.name()));
        Subject::Source {
            file,
            line: self.source.first_line + line,
            excerpt: excerpt.chars().take(120).collect(),
        }
    }

    fn warn(&mut self, at: Subject, message: String) {
        self.sheet.notices.push(Notice::new(
            at,
            message,
            "correct or remove it; docs/css.md lists what is supported",
        ));
    }

    fn block(&mut self, declarations: Vec<Declaration>) -> Block {
        self.key = key(&self.key);
        Block {
            key: self.key,
            declarations,
            file: self.source.file.cloned(),
        }
    }

    /// Reads a sheet, or the inside of a rule, where declarations and nested rules mix.
    fn body(&mut self, input: &mut Parser<'_>, scope: &Scope) {
        let mut run = Vec::new();
        while skip_separators(input) {
            if scope.selectors.is_some()
                && let Ok(declaration) = input.try_parse(|input| self.declaration(input))
            {
                run.push(declaration);
                continue;
            }
            self.finish_run(&mut run, scope);
            self.rule(input, scope);
        }
        self.finish_run(&mut run, scope);
    }

    fn finish_run(&mut self, run: &mut Vec<Declaration>, scope: &Scope) {
        if let Some(selectors) = scope.selectors.clone().filter(|_| !run.is_empty()) {
            let block = self.block(std::mem::take(run));
            self.sheet.rules.push(Rule {
                selectors,
                layer: scope.layer.clone(),
                block: block.into(),
            });
        }
    }

    /// Reads a list that holds only declarations. `unicode-range` has a syntax of its own, so it comes apart.
    fn declarations(&mut self, input: &mut Parser<'_>) -> (Block, Vec<RangeInclusive<u32>>) {
        let (mut all, mut ranges) = (Vec::new(), Vec::new());
        while skip_separators(input) {
            let (line, start) = (input.current_source_location().line, input.position());
            if let Ok(found) = input.try_parse(unicode_ranges) {
                ranges = found;
            } else if let Ok(declaration) = self.declaration(input) {
                all.push(declaration);
            } else {
                let text = input.slice_from(start).trim_end_matches(';');
                self.warn(
                    self.subject(line, text),
                    format!("`{}` is not a CSS declaration", text.trim()),
                );
            }
        }
        (self.block(all), ranges)
    }

    fn declaration(&self, input: &mut Parser<'_>) -> Parsed<Declaration> {
        let (line, start) = (input.current_source_location().line, input.position());
        input.parse_until_after(Delimiter::Semicolon, |input| {
            let name = input.expect_ident_cloned()?;
            let name = if name.starts_with("--") {
                (*name).into()
            } else {
                name.to_ascii_lowercase().into()
            };
            input.expect_colon()?;
            let mut value = token::read(input)?;
            let important =
                matches!(&value[..], [.., Token::Delim('!'), word] if word.is("important"));
            value.truncate(value.len() - 2 * usize::from(important));
            Ok(Declaration {
                name,
                value,
                important,
                at: self.subject(line, input.slice_from(start)),
            })
        })
    }

    fn rule(&mut self, input: &mut Parser<'_>, scope: &Scope) {
        let (line, start) = (input.current_source_location().line, input.position());
        let _: Parsed<()> = input.parse_until_before(
            Delimiter::CurlyBracketBlock | Delimiter::Semicolon,
            skip_rest,
        );
        let head = input.slice_from(start).trim();
        let at = self.subject(line, head);
        let has_block = matches!(input.next(), Ok(Raw::CurlyBracketBlock));
        let mut head_parser = Parser::new(head);
        let inner = if let Ok(Raw::AtKeyword(name)) = Parser::new(head).next() {
            let _ = head_parser.next();
            if name.eq_ignore_ascii_case("font-face") && has_block {
                let parsed: Parsed<_> =
                    input.parse_nested_block(|input| Ok(self.declarations(input)));
                self.sheet
                    .font_faces
                    .extend(parsed.map(|(block, ranges)| FontFaceRule { block, ranges, at }));
                return;
            }
            let prelude = token::read(&mut head_parser).unwrap_or_default();
            if let ("property", [Token::Ident(property)], true) = (&**name, &prelude[..], has_block)
            {
                let parsed: Parsed<_> =
                    input.parse_nested_block(|input| Ok(self.declarations(input).0));
                return self.register(property, &parsed.unwrap_or_default(), at);
            }
            self.at_rule(&name.to_ascii_lowercase(), &prelude, &at, scope)
                .unwrap_or_else(|| {
                    self.warn(
                        at,
                        format!("`{head}` is not supported, so the rule is ignored"),
                    );
                    None
                })
        } else if !has_block {
            return self.warn(at, format!("`{head}` is not a CSS declaration or rule"));
        } else {
            let nested = Selectors::parse(head, scope.selectors.as_ref()).and_then(|selectors| {
                let combinations =
                    scope.combinations.max(1) * selectors.len().max(head.matches('&').count());
                let inner = Scope {
                    selectors: Some(selectors),
                    combinations,
                    layer: scope.layer.clone(),
                };
                (combinations <= MOST_COMBINATIONS).then_some(inner)
            });
            if nested.is_none() {
                self.warn(
                    at,
                    format!("the selector `{head}` is not supported, so its rule is ignored"),
                );
            }
            nested
        };
        if let Some(inner) = inner.filter(|_| has_block) {
            let read: Parsed<()> = input.parse_nested_block(|input| {
                self.body(input, &inner);
                Ok(())
            });
            if read.is_err() {
                self.warn(
                    self.subject(line, head),
                    format!("`{head}` is nested too deeply, so it is ignored"),
                );
            }
        }
    }

    /// A registered property starts from its initial value at the root, or everywhere if it is not inherited.
    fn register(&mut self, name: &str, descriptors: &Block, at: Subject) {
        let inherits = descriptors.last("inherits").and_then(token::keyword) == Some("true");
        let selectors = Selectors::parse(
            if inherits {
                ":root"
            } else {
                "*, ::before, ::after"
            },
            None,
        );
        let value = descriptors
            .last("initial-value")
            .map_or_else(|| vec![Token::word("initial")], <[Token]>::to_vec);
        let block = self
            .block(vec![Declaration {
                name: name.into(),
                value,
                important: false,
                at,
            }])
            .into();
        self.sheet
            .registered
            .extend(selectors.map(|selectors| Rule {
                selectors,
                layer: None,
                block,
            }));
    }

    /// `None` if the rule is not supported; else the scope of its block, if that block applies.
    fn at_rule(
        &mut self,
        name: &str,
        prelude: &[Token],
        at: &Subject,
        scope: &Scope,
    ) -> Option<Option<Scope>> {
        let applies = match (name, prelude) {
            ("media", _) => media::matches(prelude, self.source.viewport)?,
            ("supports", _) => media::condition(prelude, &|test| match test {
                [Token::Ident(name), Token::Delim(':'), value @ ..] => {
                    Some((self.supports)(name, value))
                }
                _ => None,
            })?,
            ("import", [Token::Url(url) | Token::Str(url), query @ ..]) => {
                if media::matches(query, self.source.viewport)? {
                    self.sheet.imports.push(Import {
                        url: url.to_string(),
                        at: at.clone(),
                    });
                }
                false
            }
            ("layer", _) => {
                let names = token::split(prelude, ',').map(|name| token::Css(name).to_string());
                let names: Vec<String> = names
                    .map(|name| scope.layer.clone().unwrap_or_default() + "." + &name)
                    .collect();
                self.sheet.layers.extend_from_slice(&names);
                return Some(Some(Scope {
                    layer: names.into_iter().next(),
                    ..scope.clone()
                }));
            }
            // Keyframes do nothing until `animation` names them, and that is reported.
            ("charset" | "keyframes" | "-webkit-keyframes" | "page", _) => false,
            _ => return None,
        };
        Some(applies.then(|| scope.clone()))
    }
}

/// Moves to the start of the next item, and says whether there is one.
fn skip_separators(input: &mut Parser<'_>) -> bool {
    while input.try_parse(Parser::expect_semicolon).is_ok() {}
    input.skip_whitespace();
    !input.is_exhausted()
}

fn skip_rest(input: &mut Parser<'_>) -> Parsed<()> {
    while input.next().is_ok() {}
    Ok(())
}

fn unicode_ranges(input: &mut Parser<'_>) -> Parsed<Vec<RangeInclusive<u32>>> {
    input.expect_ident_matching("unicode-range")?;
    input.expect_colon()?;
    input.parse_until_after(Delimiter::Semicolon, |input| {
        input.parse_comma_separated(|input| {
            Ok(UnicodeRange::parse(input).map(|range| range.start..=range.end)?)
        })
    })
}
