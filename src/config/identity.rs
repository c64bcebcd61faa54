//! Takes the site's name and author from the config of the generator that its Markdown was written
//! for. That file is another tool's, so what cannot be read in it is passed over.

use std::collections::HashMap;
use std::path::Path;

use saphyr_parser::{Event, Parser};

use super::SiteSettings;
use crate::diagnostic::{Diagnostics, quoted};
use crate::input;
use crate::page::{MAX_TEXT_CHARS, clean};

/// Hugo's, Zola's, Jekyll's and Hexo's, MkDocs', Docusaurus', Gatsby's and Sphinx's.
const FILE_NAMES: [&str; 17] = [
    "hugo.toml",
    "hugo.yaml",
    "hugo.json",
    "config/_default/hugo.toml",
    "config/_default/config.toml",
    "zola.toml",
    "config.toml",
    "config.yaml",
    "config.yml",
    "_config.yml",
    "_config.yaml",
    "mkdocs.yml",
    "docusaurus.config.js",
    "docusaurus.config.ts",
    "gatsby-config.js",
    "gatsby-config.ts",
    "conf.py",
];
const NAME_KEYS: [&str; 3] = ["title", "site_name", "project"];
const AUTHOR_KEYS: [&str; 6] = [
    "author",
    "author.name",
    "params.author",
    "params.author.name",
    "extra.author",
    "site_author",
];

/// A config's text values, by their dotted keys in lower case.
type Values = HashMap<String, String>;

/// Fills in what `site` lacks from the first such config in `folders`, and says what it took.
pub fn complete(site: &mut SiteSettings, folders: &[&Path]) -> Option<String> {
    let (file_name, values) = folders.iter().find_map(|folder| read_first(folder))?;
    let mut taken = Vec::new();
    if site.name.is_empty()
        && let Some(name) = first_text(&values, &NAME_KEYS)
    {
        taken.push(format!("name {}", quoted(&name)));
        site.name = name;
    }
    if site.author.is_none()
        && let Some(author) = first_text(&values, &AUTHOR_KEYS)
    {
        taken.push(format!("author {}", quoted(&author)));
        site.author = Some(author);
    }
    if taken.is_empty() {
        return None;
    }
    Some(format!("Inferred from {file_name}: {}", taken.join(", ")))
}

/// The first config in `folder` that names a site.
fn read_first(folder: &Path) -> Option<(&'static str, Values)> {
    FILE_NAMES.into_iter().find_map(|name| {
        let path = folder.join(name);
        if !path.is_file() {
            return None;
        }
        let text = input::read_text(&path, &Diagnostics::default()).ok()?;
        let values = match name.rsplit('.').next()? {
            "toml" => toml_values(&text.parse().ok()?, ""),
            "yaml" | "yml" | "json" => yaml_values(&text),
            _ => script_values(&text),
        };
        first_text(&values, &NAME_KEYS)?;
        Some((name, values))
    })
}

fn first_text(values: &Values, keys: &[&str]) -> Option<String> {
    let mut texts = keys.iter().filter_map(|key| Some(clean(values.get(*key)?)));
    texts.find(|text| text.contains(char::is_alphanumeric) && text.len() <= MAX_TEXT_CHARS)
}

fn toml_values(table: &toml::Table, prefix: &str) -> Values {
    let mut values = Values::new();
    for (key, value) in table {
        let key = format!("{prefix}{}", key.to_lowercase());
        match value {
            toml::Value::String(text) => {
                values.insert(key, text.clone());
            }
            toml::Value::Table(inner) => values.extend(toml_values(inner, &format!("{key}."))),
            _ => {}
        }
    }
    values
}

/// A collection that is open in a YAML document.
enum Open {
    List,
    /// With the key whose value comes next, if that has been read.
    Map(Option<String>),
}

fn yaml_values(text: &str) -> Values {
    let mut values = Values::new();
    let mut open = Vec::new();
    for (event, _) in Parser::new_from_str(text).map_while(Result::ok) {
        match event {
            Event::MappingStart(..) => open.push(Open::Map(None)),
            Event::SequenceStart(..) => open.push(Open::List),
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                end_value(&mut open);
            }
            Event::Alias(_) => end_value(&mut open),
            Event::Scalar(scalar, _, _, tag) => {
                if let Some(Open::Map(key @ None)) = open.last_mut() {
                    *key = Some(scalar.to_lowercase());
                    continue;
                }
                // A tag such as MkDocs' `!ENV` makes the text the name of something else.
                if tag.is_none() && scalar != "null" {
                    values.extend(dotted_key(&open).map(|key| (key, scalar.into_owned())));
                }
                end_value(&mut open);
            }
            _ => {}
        }
    }
    values
}

fn end_value(open: &mut [Open]) {
    if let Some(Open::Map(key)) = open.last_mut() {
        *key = None;
    }
}

/// `None` inside a list.
fn dotted_key(open: &[Open]) -> Option<String> {
    let keys = open.iter().map(|collection| match collection {
        Open::Map(key) => key.as_deref(),
        Open::List => None,
    });
    Some(keys.collect::<Option<Vec<_>>>()?.join("."))
}

/// A script is never run. The first line that gives a key a plain string, as `title: "Notes",`
/// does, is taken for its value.
fn script_values(text: &str) -> Values {
    // Menus may be defined above the config itself.
    let start = ["const config", "module.exports = {", "export default {"]
        .into_iter()
        .find_map(|opening| text.find(opening));
    let mut values = Values::new();
    for line in text[start.unwrap_or(0)..].lines() {
        if let Some((key, written)) = line.split_once([':', '=']) {
            let value = plain_string(written.trim().trim_end_matches([',', ';']));
            // A computed value must still hide the titles of menus further down.
            let entry = values.entry(key.trim().to_owned());
            entry.or_insert_with(|| value.unwrap_or_default().to_owned());
        }
    }
    values
}

fn plain_string(written: &str) -> Option<&str> {
    ['"', '\'', '`'].into_iter().find_map(|quote| {
        let inner = written.strip_prefix(quote)?.strip_suffix(quote)?;
        (!inner.contains([quote, '\\', '$'])).then_some(inner)
    })
}
