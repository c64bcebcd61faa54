//! The fields that come from a post's frontmatter alone, with a function for each.

use std::collections::HashSet;

use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use super::fields::FieldReader;
use crate::data::Value;
use crate::generator::Kind;
use crate::page::Field;
use crate::page::options::{Frequency, Priority};
use crate::text::{fediverse_handle, is_theme_name, twitter_handle};
use crate::url::SiteUrl;

/// Each tag may get a page and a card.
const MAX_TAGS: usize = 200;

/// Tags and categories together, each once.
pub fn tags(fields: &FieldReader, generator: Option<Kind>) -> Vec<String> {
    let entries = fields.entries(Field::Tags);
    let mut tags = Vec::new();
    for entry in &entries {
        match entry.value.as_text() {
            Some(text) if is_split_at_spaces(generator, &entry.key, text) => {
                let written = text.split_whitespace();
                tags.extend(written.map(|tag| fields.plain_text(tag)));
            }
            Some(text) => {
                let written = text.split([',', '，', '、']);
                tags.extend(written.map(|tag| fields.plain_text(tag)));
            }
            None => tags.extend(fields.names(entry)),
        }
    }
    let mut seen = HashSet::new();
    tags.retain(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()));
    if tags.len() > MAX_TAGS {
        tags.truncate(MAX_TAGS);
        let message =
            format!("there are more tags than the limit of {MAX_TAGS}, so the rest were left out");
        fields.warn(entries[0], message, "give fewer");
    }
    tags
}

/// Jekyll splits the plural keys so. Whoever wrote commas meant those, whatever Jekyll does.
fn is_split_at_spaces(generator: Option<Kind>, key: &str, text: &str) -> bool {
    generator == Some(Kind::Jekyll)
        && (key.eq_ignore_ascii_case("tags") || key.eq_ignore_ascii_case("categories"))
        && !text.contains(',')
}

pub fn changefreq(fields: &FieldReader) -> Option<Frequency> {
    let help = "write daily, weekly, monthly, yearly or never";
    fields.parsed(Field::Changefreq, "a frequency", help, parse_frequency)
}

pub fn priority(fields: &FieldReader) -> Option<Priority> {
    let help = "write a number from 0 to 1";
    fields.parsed(Field::Priority, "a priority", help, |text| {
        Priority::try_from(text.parse::<f32>().ok()?).ok()
    })
}

pub fn twitter_creator(fields: &FieldReader) -> Option<String> {
    let help = "write it like \"@name\"";
    fields.parsed(Field::TwitterCreator, "an X handle", help, twitter_handle)
}

pub fn fediverse_creator(fields: &FieldReader) -> Option<String> {
    let help = "write it like \"@name@example.social\"";
    fields.parsed(
        Field::FediverseCreator,
        "a fediverse handle",
        help,
        fediverse_handle,
    )
}

pub fn canonical(fields: &FieldReader, site: &SiteUrl) -> Option<String> {
    let help = "start it with https:// or /";
    let resolve = |text: &str| site.resolve(text);
    fields.parsed(Field::Canonical, "a web address", help, resolve)
}

pub fn theme(fields: &FieldReader) -> Option<String> {
    let help = "name a built-in theme, or a folder in themes/";
    fields.parsed(Field::Theme, "a theme's name", help, |name| {
        is_theme_name(name).then(|| name.to_owned())
    })
}

pub fn tokens(fields: &FieldReader) -> Value {
    let Some(entry) = fields.first_entry(Field::Tokens) else {
        return Value::Null;
    };
    if entry.value.entries().is_empty() {
        let message = format!("`{}` is not a map, so it was left out", entry.key);
        fields.warn(entry, message, "write it like { accent: teal }");
        return Value::Null;
    }
    entry.value.clone()
}

fn parse_frequency(text: &str) -> Option<Frequency> {
    let name = text.to_lowercase();
    Frequency::deserialize(StrDeserializer::<value::Error>::new(&name)).ok()
}
