//! Finds each piece of metadata under the keys that different generators use for it.

use crate::config::KeyMap;
use crate::diagnostic::Diagnostics;
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::{Entry, PageDate, Title, Value};

/// Each tag may get a page and a card.
const MOST_TAGS: usize = 200;

/// One post's frontmatter. A value of the wrong kind gives a warning, with a line but no file.
pub struct Fields<'a> {
    pub data: &'a Value,
    pub keys: &'a KeyMap,
    pub warnings: &'a Diagnostics,
    /// Whether entities and backticks are only text, as they are in a data file's cells.
    pub is_literal: bool,
}

impl<'a> Fields<'a> {
    /// The entry at a dotted path such as `seo.title`.
    pub fn entry(&mut self, path: &str) -> Option<&'a Entry> {
        let (parent, key) = match path.rsplit_once('.') {
            Some((parent, key)) => (&self.entry(parent)?.value, key),
            None => (self.data, path),
        };
        let mut found = parent.find(key);
        let first = found.next()?;
        if let Some(second) = found.next() {
            let message = format!(
                "`{}` repeats `{}` on line {}, which is the one used",
                second.key, first.key, first.line
            );
            self.warn(second, message, "remove one of them");
        }
        Some(first)
    }

    pub fn entries(&mut self, field: &str) -> Vec<&'a Entry> {
        let keys = self.keys.keys(field);
        keys.filter_map(|key| self.entry(key)).collect()
    }

    pub fn warn(&mut self, entry: &Entry, message: String, help: &str) {
        self.warnings.push(
            Diagnostic::warning(message)
                .at_line(entry.line)
                .help(help)
                .topic(help),
        );
    }

    /// The field's text as written, and the entry it came from.
    pub fn text(&mut self, field: &str) -> Option<(&'a str, &'a Entry)> {
        self.entries(field).into_iter().find_map(|entry| {
            // `excerpt: false` and the like switch a generator's feature off.
            if field != "title"
                && matches!(&entry.value, Value::Bare(word) if matches!(&**word, "true" | "false"))
            {
                return None;
            }
            // Next writes `title: { absolute: "…" }`.
            let text = text_within(&entry.value, &["absolute", "default"]);
            if text.is_none() {
                let message = format!(
                    "`{}` is a list or a map where text was expected, so it was left out",
                    entry.key
                );
                self.warn(entry, message, "put the text in quotes");
            }
            Some((text?, entry))
        })
    }

    fn words(&self, text: &str) -> Title {
        if self.is_literal {
            Title::plain(text)
        } else {
            Title::parse(text)
        }
    }

    fn plain(&self, text: &str) -> String {
        self.words(text).text().to_owned()
    }

    pub fn title(&mut self, field: &str) -> Option<Title> {
        self.text(field)
            .map(|(text, _)| self.words(text))
            .filter(|title| !title.text().is_empty())
    }

    /// The field's text as `parse` reads it, or a warning that it is not `what`.
    pub fn parsed<T>(
        &mut self,
        field: &str,
        what: &str,
        help: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let (text, entry) = self.text(field)?;
        let value = parse(text);
        if value.is_none() {
            self.warn(
                entry,
                format!("{} is not {what}, so it was left out", quoted(text)),
                help,
            );
        }
        value
    }

    pub fn date(&mut self, field: &str) -> Option<PageDate> {
        self.entries(field).into_iter().find_map(|entry| {
            // `published` and `lastUpdated` are switches in some generators and dates in others.
            if entry.value.as_bool().is_some() {
                return None;
            }
            let text = entry.value.as_text().unwrap_or("…");
            let date = PageDate::parse(text).map_err(|fault| {
                let message = format!("the date {} {fault}, so it was left out", quoted(text));
                self.warn(
                    entry,
                    message,
                    "write year-month-day, like 2025-02-28 or 2025-02-28T09:30:00+01:00",
                );
            });
            date.ok()
        })
    }

    /// A switch that keeps a page private, so a value that is neither on nor off is an error.
    pub fn switch(&mut self, field: &str) -> Result<bool, Diagnostic> {
        self.entries(field)
            .into_iter()
            .try_fold(false, |is_on, entry| match entry.value.as_bool() {
                Some(value) => Ok(is_on || value),
                None => Err(Diagnostic::error(format!(
                    "`{}` is neither true nor false",
                    entry.key
                ))
                .at_line(entry.line)
                .help("write true or false")),
            })
    }

    /// Whether the key at `path` is set to the boolean `value`.
    pub fn is(&mut self, path: &str, value: bool) -> bool {
        self.entry(path).and_then(|entry| entry.value.as_bool()) == Some(value)
    }

    pub fn authors(&mut self) -> Vec<String> {
        let first = self.entries("authors").into_iter().next();
        first.map(|entry| self.names(entry)).unwrap_or_default()
    }

    /// Tags and categories together, each once.
    pub fn tags(&mut self) -> Vec<String> {
        let mut tags = Vec::new();
        for entry in self.entries("tags") {
            match entry.value.as_text() {
                Some(text) => tags.extend(text.split([',', '，', '、']).map(|tag| self.plain(tag))),
                None => tags.extend(self.names(entry)),
            }
        }
        let mut seen = std::collections::HashSet::new();
        tags.retain(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()));
        if let Some(entry) = self
            .entries("tags")
            .first()
            .filter(|_| tags.len() > MOST_TAGS)
        {
            self.warn(
                entry,
                format!(
                    "there are more tags than the limit of {MOST_TAGS}, so the rest were left out"
                ),
                "give fewer",
            );
            tags.truncate(MOST_TAGS);
        }
        tags
    }

    /// The names in a string, a map with a name, a map of such maps, or a list of those.
    fn names(&mut self, entry: &Entry) -> Vec<String> {
        const KEYS: &[&str] = &["name", "displayName", "label", "title", "key"];
        let mut names = Vec::new();
        for item in entry.value.items().iter().flat_map(Value::items) {
            let before = names.len();
            match text_within(item, KEYS) {
                Some(name) => names.push(self.plain(name)),
                None => {
                    let maps = item
                        .entries()
                        .iter()
                        .filter(|inner| matches!(inner.value, Value::Map(_)));
                    names.extend(
                        maps.filter_map(|inner| text_within(&inner.value, KEYS))
                            .map(|name| self.plain(name)),
                    );
                }
            }
            if names.len() == before && !matches!(item, Value::Null) {
                self.warn(
                    entry,
                    format!("an item of `{}` has no name, so it was left out", entry.key),
                    "give it a `name` key",
                );
            }
        }
        names.retain(|name| !name.is_empty());
        names
    }

    pub fn tokens(&mut self) -> Value {
        let Some(&entry) = self.entries("tokens").first() else {
            return Value::Null;
        };
        if entry.value.entries().is_empty() {
            self.warn(
                entry,
                format!("`{}` is not a map, so it was left out", entry.key),
                "write it like { accent: teal }",
            );
            return Value::Null;
        }
        entry.value.clone()
    }
}

/// A scalar's text, or that of a map's first key among `keys`.
pub fn text_within<'a>(value: &'a Value, keys: &[&str]) -> Option<&'a str> {
    value.as_text().or_else(|| value.text_at(keys))
}
