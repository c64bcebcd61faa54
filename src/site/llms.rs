//! Writes llms.txt: an index of the site in Markdown, as llmstxt.org describes.

use std::collections::BTreeMap;

use super::{GeneratedFile, Pages};
use crate::config::SiteSettings;
use crate::page::{Page, Presence};
use crate::text::sentence_case;
use crate::url::SiteUrl;

pub fn file(pages: &Pages, settings: &SiteSettings, site: &SiteUrl) -> GeneratedFile {
    let mut sections: BTreeMap<(&str, &str), String> = BTreeMap::new();
    for page in pages.iter() {
        let is_listed = page.presence != Presence::Unlisted && page.is_indexable(site);
        if is_listed && !page.is_language_home() && !page.is_added {
            *sections.entry((&page.prefix, &page.section)).or_default() += &list_item(page, site);
        }
    }

    let name = if settings.name.is_empty() {
        &site.display_host()
    } else {
        &settings.name
    };
    let mut text = format!("# {}\n", escape(name));
    if !settings.description.is_empty() {
        text += &format!("\n> {}\n", escape(&settings.description));
    }
    for ((prefix, section), items) in sections {
        let heading = sentence_case(if section.is_empty() { "pages" } else { section });
        text += &format!("\n## {}", escape(&heading));
        if !prefix.is_empty() {
            text += &format!(" ({prefix})");
        }
        text += &format!("\n\n{items}");
    }
    GeneratedFile::new("llms.txt", text)
}

fn list_item(page: &Page, site: &SiteUrl) -> String {
    let url = page.url(site).replace('(', "%28").replace(')', "%29");
    let mut item = format!("- [{}]({url})", escape(page.title.text()));
    if !page.description.is_empty() {
        item += &format!(": {}", escape(&page.description));
    }
    item + "\n"
}

/// Keeps the user's text from being read as Markdown.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<>".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
