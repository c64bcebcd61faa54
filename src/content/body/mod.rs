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
use xxhash_rust::xxh3::xxh3_128;

pub use self::links::Links;
use self::links::Resolver;
pub use self::opening::{Opening, opening};
pub use self::scan::{Fences, script_end};
pub use self::shield::{shield, unshield};
use super::frontmatter;
use super::sources::is_mdx;
use crate::diagnostic::Diagnostics;
use crate::hashed::Hashed;
use crate::page::{Asset, Page, SiteUrl, SourceFile};
use crate::{Diagnostic, input};

/// All that a body is made from, other than the posts and files that it links to.
#[derive(Hash)]
pub struct BodyInput<'a> {
    /// It holds the hash of the text.
    pub page: &'a Hashed<Page>,
    pub site: &'a SiteUrl,
    pub highlights_code: bool,
}

#[derive(Default)]
pub struct Body {
    pub html: String,
    /// The files that it refers to, which must be published with it.
    pub assets: Vec<Asset>,
    /// The components and shortcodes that were reduced to their content.
    pub degraded: BTreeSet<String>,
    /// Whether its input decides it, with no look at other posts or files.
    pub is_self_contained: bool,
}

impl BodyInput<'_> {
    /// Reads the page's file again and renders its body.
    pub fn render(&self, links: &Links, diagnostics: &Diagnostics) -> Result<Body, Diagnostic> {
        let Some(source) = &self.page.source else {
            return Ok(Body {
                is_self_contained: true,
                ..Body::default()
            });
        };
        if let Some(row) = &source.row {
            let resolver = links.resolver(self.site, source, &row.body, row.line, diagnostics);
            return Ok(self.render_markdown(&row.body, source, resolver));
        }

        // The first reading has reported these warnings.
        let reported = Diagnostics::default();
        let text = input::read_text(&source.path, &reported)?;
        let document =
            frontmatter::split(&text, false, &reported).map_err(|error| self.page.locate(error))?;
        let resolver = links.resolver(
            self.site,
            source,
            document.body,
            document.body_line,
            diagnostics,
        );
        let mut body = self.render_markdown(document.body, source, resolver);
        // A file that was saved between the two readings is not the one that the input stands for.
        body.is_self_contained &= xxh3_128(text.as_bytes()) == self.page.source_hash;
        Ok(body)
    }

    fn render_markdown(&self, text: &str, source: &SourceFile, mut resolver: Resolver) -> Body {
        let mut degraded = BTreeSet::new();
        let markdown = plain_markdown(text, is_mdx(source), &mut degraded);
        let title = self.page.title.text();
        let html = html::render(&markdown, title, self.highlights_code, &mut resolver);
        Body {
            html,
            assets: resolver.assets,
            degraded,
            is_self_contained: !resolver.looks_around,
        }
    }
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
