//! The site's file of authors, whose keys posts may give in place of names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use url::Url;

use crate::assets::Assets;
use crate::config::Config;
use crate::data::{Entry, SettingsFile, Value};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::page::ImageSource;
use crate::text::{clean, fediverse_handle, twitter_handle};

/// Where Jekyll, Eleventy, Hugo, Docusaurus and MkDocs keep it, from the project's folder or the
/// content folder.
const STEMS: [&str; 6] = [
    "_data/authors",
    "data/authors",
    "authors",
    "blog/authors",
    ".authors",
    "blog/.authors",
];
const EXTENSIONS: [&str; 4] = ["yml", "yaml", "json", "toml"];
const AVATAR_KEYS: [&str; 5] = ["avatar", "imageUrl", "image", "picture", "photo"];

/// By their keys in lower case.
#[derive(Default)]
pub struct Authors(HashMap<String, Author>);

pub struct Author {
    pub name: String,
    pub avatar: Option<ImageSource>,
    pub twitter: Option<String>,
    pub fediverse: Option<String>,
}

impl Authors {
    pub fn read(config: &Config, assets: &Assets, diagnostics: &Diagnostics) -> Self {
        let Some(path) = find_file(config) else {
            return Self::default();
        };
        let data = match SettingsFile::read(&path) {
            Ok(file) => file.values,
            Err(error) => {
                diagnostics.push(error.into_warning());
                Value::Null
            }
        };
        let file = AuthorsFile {
            path: &path,
            config,
            assets,
            diagnostics,
        };
        let people = keyed_people(&data).into_iter();
        Self(
            people
                .map(|(key, person)| (key.to_lowercase(), file.author(key, person)))
                .collect(),
        )
    }

    pub fn get(&self, key: &str) -> Option<&Author> {
        self.0.get(&key.to_lowercase())
    }
}

fn find_file(config: &Config) -> Option<PathBuf> {
    let around_content = config.content.parent().unwrap_or(&config.root);
    for folder in [&config.root, around_content, &config.content] {
        for stem in STEMS {
            let mut files = EXTENSIONS
                .iter()
                .map(|it| folder.join(format!("{stem}.{it}")));
            if let Some(file) = files.find(|file| file.is_file()) {
                return Some(file);
            }
        }
    }
    None
}

/// The file is a map by key, or a list of maps that each hold their key. MkDocs puts it under
/// `authors`.
fn keyed_people(data: &Value) -> Vec<(&str, &Value)> {
    let people = data.find("authors").next().map_or(data, |it| &it.value);
    match people {
        Value::List(items) => items
            .iter()
            .filter_map(|item| Some((item.text_at(&["key", "id", "slug", "name"])?, item)))
            .collect(),
        map => (map.entries().iter())
            .map(|entry| (&*entry.key, &entry.value))
            .collect(),
    }
}

struct AuthorsFile<'a> {
    path: &'a Path,
    config: &'a Config,
    assets: &'a Assets,
    diagnostics: &'a Diagnostics,
}

impl AuthorsFile<'_> {
    fn author(&self, key: &str, person: &Value) -> Author {
        let account = |keys: &[&str]| {
            let places = [person, person.get("socials"), person.get("social")];
            places.into_iter().find_map(|place| place.text_at(keys))
        };
        let name = person
            .text_at(&["name", "displayName"])
            .or(person.as_text());
        let mut avatars = AVATAR_KEYS.iter().filter_map(|key| person.find(key).next());
        Author {
            name: clean(name.unwrap_or(key)),
            avatar: avatars.next().and_then(|entry| self.avatar(entry)),
            twitter: account(&["twitter", "x"]).and_then(twitter_handle),
            fediverse: account(&["fediverse", "mastodon"]).and_then(fediverse_handle),
        }
    }

    fn avatar(&self, entry: &Entry) -> Option<ImageSource> {
        let reference = entry.value.as_text()?;
        // Most are on GitHub. The file was not written for cards, so that is no mistake to report.
        if let Ok(url) = Url::parse(reference) {
            let is_allowed = self.config.remote.allows(&url);
            return is_allowed.then(|| ImageSource::Remote(reference.to_owned()));
        }
        let asset = self.assets.find(reference, self.path);
        if asset.is_none() {
            let message = format!("the avatar {} was not found", quoted(reference));
            let warning = Diagnostic::warning(message).help("put it in static/ or public/");
            self.diagnostics
                .push(warning.in_file(self.path).at_line(entry.line));
        }
        asset.map(ImageSource::File)
    }
}
