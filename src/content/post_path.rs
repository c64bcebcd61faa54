//! What a post's path inside the content folder says about it.

use crate::config::{Language, SiteSettings};
use crate::text::{date_in_path, sentence_case, split_date};

pub struct PostPath<'a> {
    /// The folders above it, other than its language's. An index file stands for its own folder,
    /// which is then `name`.
    pub folders: Vec<&'a str>,
    /// Without extension, language or date. Empty for the home page.
    pub name: &'a str,
    pub is_section_index: bool,
    /// What looks like a date in the name or the path.
    pub date: Option<&'a str>,
    /// The listed language that a folder names, or else a suffix as in `post.fr.md`.
    pub language: Option<&'a Language>,
    pub has_language_folder: bool,
}

impl<'a> PostPath<'a> {
    pub fn of(source_name: &'a str, site: &'a SiteSettings) -> Self {
        let without_extension = source_name
            .rsplit_once('.')
            .map_or(source_name, |(stem, _)| stem);
        let mut folders: Vec<&str> = without_extension.split('/').collect();
        let file_stem = folders.pop().unwrap_or_default();

        let folder_language = take_language_folder(&mut folders, site);
        let (mut name, suffix_language) = split_language_suffix(file_stem, site);

        let is_section_index = name.eq_ignore_ascii_case("_index");
        if is_section_index || name.eq_ignore_ascii_case("index") {
            name = folders.pop().unwrap_or_default();
        }
        let (date, name) = match split_date(name) {
            // A name that is only a date has nothing else to go by.
            Some((date, "")) => (Some(date), name),
            Some((date, rest)) => (Some(date), rest),
            None => (date_in_path(source_name).map(|(date, _)| date), name),
        };
        Self {
            folders,
            name,
            is_section_index,
            date,
            language: folder_language.or(suffix_language),
            has_language_folder: folder_language.is_some(),
        }
    }

    /// The top folder, which a section's own index stands for.
    pub fn section(&self) -> &'a str {
        match self.folders.first() {
            Some(top_folder) => top_folder,
            None if self.is_section_index => self.name,
            None => "",
        }
    }

    pub fn stem(&self) -> String {
        [&self.folders[..], &[self.name]].concat().join("/")
    }

    pub fn is_in_drafts_folder(&self) -> bool {
        self.folders.contains(&"_drafts")
    }

    /// The name as a title. A date keeps its hyphens.
    pub fn title(&self) -> String {
        if split_date(self.name).is_some() {
            self.name.to_owned()
        } else {
            sentence_case(self.name)
        }
    }
}

/// Removes the first folder that names a listed language.
fn take_language_folder<'a>(
    folders: &mut Vec<&str>,
    site: &'a SiteSettings,
) -> Option<&'a Language> {
    let (index, language) = folders
        .iter()
        .enumerate()
        .find_map(|(index, folder)| Some((index, site.language(folder)?)))?;
    folders.remove(index);
    Some(language)
}

fn split_language_suffix<'a>(
    file_stem: &'a str,
    site: &'a SiteSettings,
) -> (&'a str, Option<&'a Language>) {
    if let Some((name, suffix)) = file_stem.rsplit_once('.')
        && let Some(language) = site.language(suffix)
    {
        return (name, Some(language));
    }
    (file_stem, None)
}
