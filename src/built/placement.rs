//! Tells what kind each built page is, what the folders above it are called, and how many posts a
//! listing has.

use std::collections::HashMap;

use super::Document;
use super::post_count::{PostCounts, first_page};
use super::title::is_later_home_page;
use crate::page::{Page, PageKind, Placement};
use crate::text::{is_common_language, sentence_case, width};
use crate::url::{SiteUrl, bare_path};

/// A longer title is a sentence, and the folder's own name makes a better breadcrumb.
const MAX_BREADCRUMB_WIDTH: usize = 32;

/// `pages` are those of `documents`, in the same order.
pub fn place(pages: &mut [Page], documents: &[Document], url: &SiteUrl) {
    let counts = PostCounts::of(pages, documents, url);
    let titles_by_path: HashMap<&str, &str> = pages
        .iter()
        .map(|page| (bare_path(page.route.as_str()), page.title.text()))
        .collect();
    let mut placements = Vec::new();
    for (page, document) in pages.iter().zip(documents) {
        let kind = kind(page, document);
        // The later pages of a listing stand where its first does.
        let path = first_page(document.stem());
        let folders = page
            .folders()
            .filter(|(folder, _)| folder.len() < path.len());
        placements.push(Placement {
            kind,
            breadcrumbs: folders
                .map(|(folder, name)| breadcrumb(name, titles_by_path.get(folder)))
                .collect(),
            post_count: if kind == PageKind::Listing {
                counts.get(path, &page.lang)
            } else {
                0
            },
        });
    }
    for (page, placement) in pages.iter_mut().zip(placements) {
        page.placement = Some(Box::new(placement));
    }
}

/// `title` is that of the folder's own page, if it has one.
fn breadcrumb(folder_name: &str, title: Option<&&str>) -> String {
    match title {
        Some(&title)
            if width(title) <= MAX_BREADCRUMB_WIDTH && title.contains(char::is_alphabetic) =>
        {
            title.to_owned()
        }
        _ => sentence_case(folder_name),
    }
}

fn kind(page: &Page, document: &Document) -> PageKind {
    let path = document.stem();
    let below_language = match document.folder_language() {
        Some(_) => path.split_once('/').map_or("", |(_, rest)| rest),
        None => path,
    };
    let is_home = below_language.is_empty()
        || (document.reading.is_listing
            && (is_later_home_page(below_language) || is_common_language(path)));
    if is_home || page.is_language_home() {
        PageKind::Home
    } else if page.date.is_some() {
        PageKind::Article
    } else if document.reading.is_listing {
        PageKind::Listing
    } else {
        PageKind::Docs
    }
}
