//! Works out a post's URL from its file name, its frontmatter and the permalink pattern.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use percent_encoding::percent_decode_str;

use super::fields::FieldReader;
use super::post_path::PostPath;
use crate::config::{Permalink, PermalinkParts};
use crate::data::{Entry, Value};
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::{Alias, Field};
use crate::paths::{normalize, slashed};
use crate::text::PageDate;
use crate::url::{Route, decode_path};

/// A slug or a path from the frontmatter, percent-decoded.
struct StatedPath {
    text: String,
    line: usize,
}

fn permalink_parts(
    place: &PostPath,
    fields: &FieldReader,
    slug: Option<&StatedPath>,
    date: Option<PageDate>,
) -> PermalinkParts {
    PermalinkParts {
        folders: place.folders.iter().copied().map(segment).collect(),
        slug: match slug {
            Some(slug) => hyphenate(&slug.text),
            None => segment(place.name),
        },
        date,
        categories: categories(place, fields),
    }
}

/// As Jekyll has them: the folders above `_posts` and then the frontmatter's, each once.
fn categories(place: &PostPath, fields: &FieldReader) -> Vec<String> {
    let posts_folder = place.folders.iter().position(|folder| *folder == "_posts");
    let mut written = place.folders[..posts_folder.unwrap_or(0)].to_vec();
    for key in ["categories", "category"] {
        match fields.data.find(key).next().map(|entry| &entry.value) {
            Some(Value::List(items)) => written.extend(items.iter().filter_map(Value::as_text)),
            Some(words) if key == "categories" => {
                written.extend(words.as_text().unwrap_or_default().split_whitespace());
            }
            other => written.extend(other.and_then(Value::as_text)),
        }
    }
    let mut seen = HashSet::new();
    let lowered = written.into_iter().map(str::to_lowercase);
    lowered.filter(|name| seen.insert(name.clone())).collect()
}

/// Without a pattern that can be filled in, the path follows the folders.
fn filled(pattern: Option<&Permalink>, parts: &PermalinkParts) -> String {
    pattern
        .and_then(|pattern| pattern.fill(parts))
        .unwrap_or_else(|| parts.default_path())
}

/// A file's or a folder's name as a part of a URL.
pub fn segment(name: &str) -> String {
    hyphenate(name).to_lowercase()
}

/// The frontmatter's path, or else a slug that starts at the root, or else the site's `pattern`,
/// or else the file's own path. Only the last two get the language's `prefix`.
pub fn route(
    place: &PostPath,
    fields: &FieldReader,
    prefix: &str,
    pattern: Option<&Permalink>,
    date: Option<PageDate>,
) -> Result<Route, Diagnostic> {
    let slug = stated_path(fields, Field::Slug);
    let stated = stated_path(fields, Field::Path);
    let line = stated.as_ref().or(slug.as_ref()).map(|stated| stated.line);
    let parts = permalink_parts(place, fields, slug.as_ref(), date);

    let path = match stated {
        // Jekyll allows a pattern in a single post's permalink.
        Some(StatedPath { text, line }) if text.starts_with(':') || text.contains("/:") => {
            let own_pattern = Permalink::parse(&text).map_err(|error| error.at_line(line))?;
            filled(Some(&own_pattern), &parts)
        }
        Some(stated) => stated.text,
        None if parts.slug.starts_with('/') => parts.slug,
        // The pattern is for articles, and not for the pages that list them.
        None if place.is_section_index || parts.slug.is_empty() => {
            with_prefix(parts.default_path(), prefix)
        }
        None => with_prefix(filled(pattern, &parts), prefix),
    };
    Route::parse(&path).map_err(|error| {
        let error = Diagnostic::error(format!("the path {} {error}", quoted(&path)));
        match line {
            Some(line) => error
                .at_line(line)
                .help("write a plain path, like /posts/hello/"),
            None => error.help("rename the file, or give it a `slug`"),
        }
    })
}

/// The paths that a post used to have.
pub fn aliases(fields: &FieldReader, route: &Route, is_hugo: bool) -> Vec<Alias> {
    let mut aliases = Vec::new();
    for entry in fields.entries(Field::Aliases) {
        for text in entry.value.items().iter().filter_map(Value::as_text) {
            if text.contains(['?', '#', '*']) {
                warn_of_alias(fields, entry, text, "is more than a path");
                continue;
            }
            match Route::parse(&alias_path(text, route, is_hugo)) {
                Ok(route) => aliases.push(Alias {
                    route,
                    line: entry.line,
                }),
                Err(error) => warn_of_alias(fields, entry, text, error),
            }
        }
    }
    aliases
}

/// An alias starts from the site's root, unless it starts with a dot. In Hugo, only one that starts
/// with a slash does.
fn alias_path(text: &str, route: &Route, is_hugo: bool) -> String {
    let has_dots = text.starts_with("./") || text.starts_with("../");
    if has_dots || (is_hugo && !text.starts_with('/')) {
        let beside = Path::new(route.as_str()).with_file_name(text);
        decode_path(&slashed(&normalize(&beside)))
    } else {
        decode_path(text)
    }
}

fn warn_of_alias(fields: &FieldReader, entry: &Entry, text: &str, error: impl Display) {
    let message = format!("the alias {} {error}, so it was left out", quoted(text));
    fields.warn(entry, message, "write a plain path, like /posts/old/");
}

fn stated_path(fields: &FieldReader, field: Field) -> Option<StatedPath> {
    let (text, entry) = fields.text_entry(field)?;
    if let Some(reason) = why_not_a_path(text) {
        let key = &entry.key;
        let message = format!("`{key}` {reason}, so it does not set this page's URL");
        let help =
            "write a path like /posts/hello/; for a copy of a page elsewhere, use `canonical`";
        fields.warn(entry, message, help);
        return None;
    }
    let decoded = percent_decode_str(text).decode_utf8();
    Some(StatedPath {
        text: decoded.unwrap_or(text.into()).into_owned(),
        line: entry.line,
    })
}

fn why_not_a_path(text: &str) -> Option<&'static str> {
    if text.contains("://") {
        Some("is a full URL")
    } else if text.contains("{{") || text.contains("{%") {
        Some("is a template, which ogbuild does not run")
    } else {
        None
    }
}

fn with_prefix(path: String, prefix: &str) -> String {
    let first_segment = path.split('/').find(|segment| !segment.is_empty());
    let has_prefix = first_segment.is_some_and(|first| first.eq_ignore_ascii_case(prefix));
    if has_prefix || prefix.is_empty() {
        path
    } else {
        format!("{prefix}/{path}")
    }
}

fn hyphenate(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join("-")
}
