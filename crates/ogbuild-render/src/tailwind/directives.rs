//! Turns a `<style type="text/tailwindcss">` into plain CSS, with each rule still on its line.

use cssparser::{Delimiter, ParseError, Parser, Token};

use super::arbitrary::enclosed;
use super::functions::expand_functions;
use super::theme::Theme;
use super::utility::Utility;
use super::{Dialect, class_subject, unknown_class};
use crate::notice::Notice;

/// Deeper rules are left as they are, for the CSS parser to refuse.
const MAX_NESTING: usize = 64;
/// The most CSS in one `@utility`. Those that apply others can grow exponentially.
const MAX_UTILITY_KILOBYTES: usize = 4;
/// The most CSS that `@apply` may make in one sheet.
const MAX_APPLIED_KILOBYTES: usize = 1000;

/// A declaration or a rule.
struct Item<'a> {
    /// The line on which it starts, counted from that of the text.
    line: u32,
    head: &'a str,
    block: Option<&'a str>,
}

impl<'a> Item<'a> {
    /// The first word of its head, and the rest.
    fn words(&self) -> (&'a str, &'a str) {
        let end = self.head.find([' ', '\t', '\n', '"', '\'']);
        let (first, rest) = self.head.split_at(end.unwrap_or(self.head.len()));
        (first, rest.trim())
    }

    /// The part of Tailwind that it imports, which is empty for the whole.
    fn imported_part(&self) -> Option<&'a str> {
        let ("@import", rest) = self.words() else {
            return None;
        };
        let path = rest.split(['"', '\'']).nth(1)?;
        let part = path.strip_prefix("tailwindcss")?;
        Some(part.trim_start_matches('/').trim_end_matches(".css"))
    }
}

/// Whether a sheet imports parts of Tailwind, and preflight is not among them.
pub fn omits_preflight(text: &str) -> bool {
    let parts: Vec<&str> = items(text).iter().filter_map(Item::imported_part).collect();
    !parts.is_empty()
        && parts
            .iter()
            .all(|part| matches!(*part, "theme" | "utilities"))
}

/// Adds a sheet's `@theme` and `@custom-variant` to the theme.
pub fn extend_theme(text: &str, theme: &mut Theme) {
    for item in items(text) {
        if let (("@theme", options), Some(block)) = (item.words(), item.block) {
            for declaration in items(block) {
                if let Some((name, value)) = declaration.head.split_once(':') {
                    let name = name.trim().replace('\\', "");
                    let value = value.trim().replace(['\r', '\n'], " ");
                    theme.define(&name, &value, options.contains("inline"));
                }
            }
        } else if let Some((name, head)) = custom_variant(&item) {
            theme.variants.insert(name.into(), head.replace('\n', " "));
        }
    }
}

/// The name and the selector in `@custom-variant dark (&:is(.dark *));`.
fn custom_variant<'a>(item: &Item<'a>) -> Option<(&'a str, &'a str)> {
    let ("@custom-variant" | "@variant", rest) = item.words() else {
        return None;
    };
    let (name, head) = rest.split_once(' ')?;
    Some((name, enclosed(head.trim(), '(', ')')?))
}

/// A sheet as plain CSS.
#[derive(Default)]
pub struct PlainCss {
    /// Version 3's `base` and `components` layers, which come before the utilities.
    pub before_utilities: String,
    pub after_utilities: String,
    pub notices: Vec<Notice>,
    applied_bytes: usize,
}

impl PlainCss {
    /// Also adds the sheet's `@utility` rules to the theme. `first_line` is the sheet's own.
    pub fn new(text: &str, first_line: u32, theme: &mut Theme) -> Self {
        let mut plain = Self::default();
        let mut before = Lines::default();
        let mut after = Lines::default();
        let is_version_3 = theme.dialect == Dialect::Version3;
        for item in items(text) {
            let line = first_line + item.line;
            let block = item.block.unwrap_or_default();
            match item.words() {
                ("@theme" | "@tailwind" | "@source", _) => {}
                _ if item.imported_part().is_some() || custom_variant(&item).is_some() => {}
                ("@utility", name) if !name.ends_with('*') => {
                    let css = plain.expand_block(block, line, theme, 0);
                    if css.len() > MAX_UTILITY_KILOBYTES * 1000 {
                        plain.report_limit("@utility", line, MAX_UTILITY_KILOBYTES);
                    } else {
                        let css = css.replace(['\r', '\n'], " ");
                        theme.utilities.insert(name.into(), css);
                    }
                }
                ("@layer", "base" | "components") if is_version_3 => {
                    before.push(item.line, &plain.expand_block(block, line, theme, 0));
                }
                ("@layer", "utilities") if is_version_3 => {
                    after.push(item.line, &plain.expand_block(block, line, theme, 0));
                }
                _ => after.push(item.line, &plain.expand(&item, line, theme, 0)),
            }
        }
        plain.before_utilities = before.text;
        plain.after_utilities = after.text;
        plain
    }

    fn expand(&mut self, item: &Item, line: u32, theme: &Theme, depth: usize) -> String {
        let head = expand_functions(item.head, theme);
        match (item.words(), item.block) {
            (("@apply", classes), None) => self.apply(classes, line, theme),
            (_, None) => format!("{head};"),
            (_, Some(block)) if depth > MAX_NESTING => format!("{head} {{{block}}}"),
            (_, Some(block)) => {
                let block_line = line + head.matches('\n').count() as u32;
                let block = self.expand_block(block, block_line, theme, depth + 1);
                format!("{head} {{{block}}}")
            }
        }
    }

    fn expand_block(&mut self, text: &str, first_line: u32, theme: &Theme, depth: usize) -> String {
        let mut lines = Lines::default();
        for item in items(text) {
            let css = self.expand(&item, first_line + item.line, theme, depth);
            lines.push(item.line, &css);
        }
        lines.text
    }

    /// The CSS that takes the place of `@apply`.
    fn apply(&mut self, classes: &str, line: u32, theme: &Theme) -> String {
        let (classes, mark) = match classes.strip_suffix("!important") {
            Some(classes) => (classes, "!"),
            None => (classes, ""),
        };
        let mut utilities = Vec::new();
        for class in classes.split_ascii_whitespace() {
            if self.applied_bytes > MAX_APPLIED_KILOBYTES * 1000 {
                self.report_limit("@apply", line, MAX_APPLIED_KILOBYTES);
                break;
            }
            match Utility::compile(&format!("{class}{mark}"), theme) {
                Some(utility) => {
                    self.applied_bytes += utility.css.len();
                    utilities.push(utility);
                }
                None => self.notices.push(unknown_class(class, line)),
            }
        }
        utilities.sort_by(|a, b| a.order().cmp(&b.order()));
        utilities.into_iter().map(|utility| utility.css).collect()
    }

    fn report_limit(&mut self, directive: &str, line: u32, kilobytes: usize) {
        self.notices.push(Notice::new(
            class_subject(directive, line),
            format!(
                "`{directive}` makes over the limit of {kilobytes} KB of CSS, so it is ignored"
            ),
            "write it as an ordinary rule",
        ));
    }
}

/// Text that is written at stated lines.
#[derive(Default)]
struct Lines {
    text: String,
    line: u32,
}

impl Lines {
    fn push(&mut self, line: u32, text: &str) {
        while self.line < line {
            self.text.push('\n');
            self.line += 1;
        }
        self.text.push_str(text);
        self.line += text.matches('\n').count() as u32;
    }
}

/// Splits a sheet, or the inside of a block, without reading what is nested in it.
fn items(text: &str) -> Vec<Item<'_>> {
    let mut input = Parser::new(text);
    let mut items = Vec::new();
    while !input.is_exhausted() {
        input.skip_whitespace();
        let line = input.current_source_location().line;
        let end = Delimiter::CurlyBracketBlock | Delimiter::Semicolon;
        let head = input.parse_until_before(end, rest).unwrap_or_default();
        let block = match input.next() {
            Ok(Token::CurlyBracketBlock) => input.parse_nested_block(rest).ok(),
            _ => None,
        };
        let head = head.trim();
        items.push(Item { line, head, block });
    }
    items
}

fn rest<'i>(input: &mut Parser<'i>) -> Result<&'i str, ParseError<()>> {
    let start = input.position();
    while input.next().is_ok() {}
    Ok(input.slice_from(start))
}
