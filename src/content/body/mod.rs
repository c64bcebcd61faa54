//! A post's body: reduced to plain Markdown, then summarised or turned into HTML.

mod highlight;
mod html;
mod links;
mod mdx;
mod opening;
mod scan;
mod shield;
mod shortcodes;

use std::borrow::Cow;
use std::collections::BTreeSet;

use pulldown_cmark::{Options, Parser};

pub use self::links::Links;
pub use self::opening::{Opening, opening};
pub use self::scan::{Fences, script_end};
pub use self::shield::{shield, unshield};
use super::{frontmatter, is_mdx};
use crate::page::{Asset, Page};
use crate::{Diagnostic, input};

#[derive(Default)]
pub struct Body {
    pub html: String,
    /// The files it refers to, which must be published with it.
    pub assets: Vec<Asset>,
    /// The components and shortcodes that were reduced to their content.
    pub degraded: BTreeSet<String>,
    pub warnings: Vec<Diagnostic>,
    /// Whether it depends on other posts or files being there.
    pub looks_around: bool,
}

/// Reads the page's file again and renders its body.
pub fn render(page: &Page, links: &Links, highlights: bool) -> Result<Body, Diagnostic> {
    let mut body = Body::default();
    let Some(source) = &page.source else {
        return Ok(body);
    };
    let text;
    let document = match &source.row {
        Some(row) => frontmatter::Document {
            data: Default::default(),
            body: &row.body,
            body_line: row.line,
        },
        None => {
            // The first reading reported these warnings.
            text = input::read_text(&source.path, &mut Vec::new())?;
            frontmatter::split(&text, false, &mut Vec::new()).map_err(|error| page.blame(error))?
        }
    };
    let markdown = plain_markdown(document.body, is_mdx(source), &mut body.degraded);
    let mut resolver = links.resolver(source, document.body, document.body_line);
    body.html = html::render(&markdown, page.title.text(), highlights, &mut resolver);
    (body.assets, body.warnings, body.looks_around) =
        (resolver.assets, resolver.warnings, resolver.looks_around);
    Ok(body)
}

fn plain_markdown<'a>(
    body: &'a str,
    is_mdx: bool,
    degraded: &mut BTreeSet<String>,
) -> Cow<'a, str> {
    // Docusaurus reads .md files as MDX too.
    let first_line = body.trim_start().lines().next().unwrap_or_default();
    let has_import = first_line.starts_with("import ")
        && (first_line.contains(" from '") || first_line.contains(" from \""));
    let text = if is_mdx || has_import {
        Cow::Owned(mdx::strip(body, degraded))
    } else {
        Cow::Borrowed(body)
    };
    shortcodes::strip(&text, degraded).map_or(text, Cow::Owned)
}

fn parser(markdown: &str) -> Parser<'_> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_HEADING_ATTRIBUTES
        | Options::ENABLE_GFM;
    Parser::new_ext(markdown, options)
}

/// Whether a component or shortcode of this name holds a side note rather than the post's own text.
fn is_alert(name: &str) -> bool {
    [
        "admonition",
        "alert",
        "aside",
        "callout",
        "hint",
        "note",
        "notice",
        "tip",
        "warning",
    ]
    .iter()
    .any(|known| name.eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_blocks_survive_whatever_follows_them() {
        let pieces = [
            "<A", "<a ", "</A>", "/>", ">", "{", "}", "{{", "}}", "{{<", ">}}", "{%", "%}", "{:",
            "/*", "*/", "\"", "'", "`", "\n", "\n\n", " ", "\t", "é", "日", "\\", "import ", ":::",
            "=", "$$", "# ", "raw", "figure", "<!--", "\u{a0}",
        ];
        let code = "```\n<A b={1}> {{< x >}}\n```\n\n";
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..3000 {
            let noise: String = (0..random.usize(..25))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let (body, is_mdx) = (format!("{code}{noise}"), random.bool());
            assert!(
                plain_markdown(&body, is_mdx, &mut BTreeSet::new()).starts_with(code.trim_end()),
                "{noise:?}"
            );
            assert!(
                !opening(&body, is_mdx).paragraph.contains("b={1}"),
                "{noise:?}"
            );
        }
    }
}
