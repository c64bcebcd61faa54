//! Works out a post's URL from its file name, its frontmatter and the permalink pattern.

use std::path::Path;

use percent_encoding::percent_decode_str;

use super::fields::Fields;
use crate::config::{Language, Permalink, SiteSettings};
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::Alias;
use crate::page::{PageDate, Route, Value, decode_path, sentence_case};
use crate::paths::{normalize, slashed};

/// What a post's place in the content folder says about it.
pub struct Place<'a> {
    /// The folders above it. An index file stands for its own folder, which is then `name`.
    folders: Vec<&'a str>,
    /// Without extension or date. Empty for the home page.
    name: &'a str,
    pub is_section_index: bool,
    /// What looks like a date in the name or the path.
    pub date: Option<String>,
    /// The listed language that a folder or a suffix names, and whether it was a folder. Both are taken out.
    pub language: Option<(&'a Language, bool)>,
}

impl<'a> Place<'a> {
    pub fn of(source: &'a str, site: &'a SiteSettings) -> Self {
        let mut folders: Vec<&str> = source
            .rsplit_once('.')
            .map_or(source, |(stem, _)| stem)
            .split('/')
            .collect();
        let mut name = folders.pop().unwrap_or_default();
        let in_folder = folders
            .iter()
            .enumerate()
            .find_map(|(at, folder)| Some((at, site.language(folder)?)));
        let mut language = in_folder.map(|(at, language)| {
            folders.remove(at);
            (language, true)
        });
        if let Some((rest, named)) = name
            .rsplit_once('.')
            .and_then(|(rest, suffix)| Some((rest, site.language(suffix)?)))
        {
            (name, language) = (rest, language.or(Some((named, false))));
        }
        let is_section_index = name.eq_ignore_ascii_case("_index");
        if is_section_index || name.eq_ignore_ascii_case("index") {
            name = folders.pop().unwrap_or_default();
        }
        let date = match date_prefix(name, b'-') {
            Some((date, rest)) => {
                name = if rest.is_empty() { name } else { rest };
                Some(date.to_owned())
            }
            None => date_in_path(source),
        };
        Self {
            folders,
            name,
            is_section_index,
            date,
            language,
        }
    }

    pub fn section(&self) -> &'a str {
        self.folders
            .first()
            .copied()
            .unwrap_or(if self.is_section_index { self.name } else { "" })
    }

    pub fn stem(&self) -> String {
        [&self.folders[..], &[self.name]].concat().join("/")
    }

    pub fn is_in_drafts_folder(&self) -> bool {
        self.folders.contains(&"_drafts")
    }

    pub fn title(&self) -> String {
        if date_prefix(self.name, b'-').is_some() {
            self.name.to_owned()
        } else {
            sentence_case(self.name)
        }
    }
}

/// Splits `2025-03-09-rest`, if the date's parts are joined by `separator`.
fn date_prefix(text: &str, separator: u8) -> Option<(&str, &str)> {
    let (date, rest) = text.split_at_checked(10)?;
    let fits = |(at, byte): (usize, u8)| {
        if at == 4 || at == 7 {
            byte == separator
        } else {
            byte.is_ascii_digit()
        }
    };
    let rest = if rest.is_empty() {
        rest
    } else {
        rest.strip_prefix(['-', '_', ' ', '/', '.'])?
    };
    date.bytes().enumerate().all(fits).then_some((date, rest))
}

/// The date in a path such as `blog/2025/03/09/hello` or `2025-03-09-trip/notes`.
pub fn date_in_path(path: &str) -> Option<String> {
    let starts = std::iter::once(0).chain(path.match_indices('/').map(|(at, _)| at + 1));
    starts
        .map(|at| &path[at..])
        .find_map(|rest| date_prefix(rest, b'/').or_else(|| date_prefix(rest, b'-')))
        .map(|(date, _)| date.to_owned())
}

pub fn route(
    place: &Place,
    fields: &mut Fields,
    prefix: &str,
    pattern: Option<&Permalink>,
    date: Option<PageDate>,
) -> Result<Route, Diagnostic> {
    let hyphenate = |name: &str| name.split_whitespace().collect::<Vec<_>>().join("-");
    let folders: Vec<String> = place
        .folders
        .iter()
        .map(|name| hyphenate(name).to_lowercase())
        .collect();
    let slug = written_path(fields, "slug");
    let name = slug.as_ref().map_or_else(
        || hyphenate(place.name).to_lowercase(),
        |(slug, _)| hyphenate(slug),
    );
    let mut line = slug.map(|(_, line)| line);
    let by_place = || format!("{}/{name}", folders.join("/"));

    let path = if let Some((path, path_line)) = written_path(fields, "path") {
        line = Some(path_line);
        // Jekyll allows a pattern in a single post's permalink.
        if path.starts_with(':') || path.contains("/:") {
            Permalink::parse(&path)
                .map_err(|error| error.at_line(path_line))?
                .fill(&folders, &name, date)
                .unwrap_or_else(by_place)
        } else {
            path
        }
    } else if name.starts_with('/') {
        name.clone()
    } else {
        let pattern = pattern.filter(|_| !place.is_section_index && !name.is_empty());
        let path = pattern
            .and_then(|pattern| pattern.fill(&folders, &name, date))
            .unwrap_or_else(by_place);
        let has_prefix = path
            .split('/')
            .find(|part| !part.is_empty())
            .is_some_and(|first| first.eq_ignore_ascii_case(prefix));
        if has_prefix || prefix.is_empty() {
            path
        } else {
            format!("{prefix}/{path}")
        }
    };
    Route::parse(&path).map_err(|fault| {
        let help = if line.is_some() {
            "write a plain path, like /posts/hello/"
        } else {
            "rename the file, or give it a `slug`"
        };
        let mut error = Diagnostic::error(format!("the path {} {fault}", quoted(&path))).help(help);
        error.line = line;
        error
    })
}

/// The paths that a post used to have. They start from the site's root, unless they start with a dot.
pub fn aliases(fields: &mut Fields, route: &Route) -> Vec<Alias> {
    let mut aliases = Vec::new();
    for entry in fields.entries("aliases") {
        for text in entry.value.items().iter().filter_map(Value::as_text) {
            let beside = || slashed(&normalize(&Path::new(route.as_str()).with_file_name(text)));
            let path = if text.starts_with("./") || text.starts_with("../") {
                beside()
            } else {
                text.to_owned()
            };
            let parsed = if text.contains(['?', '#', '*']) {
                Err("is more than a path".to_owned())
            } else {
                Route::parse(&decode_path(&path)).map_err(|error| error.to_string())
            };
            match parsed {
                Ok(route) => aliases.push(Alias {
                    route,
                    line: entry.line,
                }),
                Err(fault) => fields.warn(
                    entry,
                    format!("the alias {} {fault}, so it was left out", quoted(text)),
                    "write a plain path, like /posts/old/",
                ),
            }
        }
    }
    aliases
}

/// A slug or path from the frontmatter, decoded, and its line.
fn written_path(fields: &mut Fields, field: &str) -> Option<(String, usize)> {
    let (text, entry) = fields.text(field)?;
    let fault = if text.contains("://") {
        "is a full URL"
    } else if text.contains("{{") || text.contains("{%") {
        "is a template, which ogbuild does not run"
    } else {
        return Some((
            percent_decode_str(text)
                .decode_utf8()
                .unwrap_or(text.into())
                .into_owned(),
            entry.line,
        ));
    };
    let message = format!(
        "`{}` {fault}, so it does not set this page's URL",
        entry.key
    );
    fields.warn(
        entry,
        message,
        "write a path like /posts/hello/; for a copy of a page elsewhere, use `canonical`",
    );
    None
}
