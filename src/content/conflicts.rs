//! Finds pages whose output paths conflict, on this file system or on another.

use std::collections::HashMap;

use super::Content;
use crate::diagnostic::{Diagnostic, Diagnostics, Rule, quoted};
use crate::page::Page;
use crate::url::Route;

impl Content {
    /// Drops every page whose address another also claims. Keeping one of them could replace a
    /// published post.
    pub fn refuse_clashes(&mut self, diagnostics: &Diagnostics) {
        let mut first_claims = HashMap::with_capacity(self.pages.len());
        let mut clashes = vec![false; self.pages.len()];
        for (index, page) in self.pages.iter().enumerate() {
            // Going by the card's name also catches /a/ beside /a.html. It is put in lower case
            // because macOS and Windows ignore case.
            let claim = page.route.card_file().to_lowercase();
            let first = *first_claims.entry(claim).or_insert(index);
            if first != index {
                clashes[first] = true;
                clashes[index] = true;
                diagnostics.push(clash_error(page, &self.pages[first]));
            }
        }

        let mut clashes = clashes.into_iter();
        for page in self.pages.extract_if(.., |_| clashes.next() == Some(true)) {
            if let Some(source) = page.source {
                self.failed.push(source.name);
            }
        }
    }

    /// Warns of paths that this file system can hold, but another could not.
    pub fn check_portability(&self, diagnostics: &Diagnostics) {
        let mut spellings = HashMap::new();
        for page in &self.pages {
            if let Some(message) = portability_problem(&page.route, &mut spellings) {
                diagnostics.push(page.locate(Rule::PortablePath.finding(message)));
            }
        }
    }
}

fn clash_error(page: &Page, other: &Page) -> Diagnostic {
    let name = other.origin();
    let message = if other.route == page.route {
        let path = page.route.url_path();
        format!("this post and {name} have the same URL, /{path}")
    } else {
        let card = page.route.card_file();
        format!("this post and {name} would share the card {card}")
    };
    page.locate(Diagnostic::error(message).help("give one of them another `slug` or file name"))
}

/// `spellings` holds the first spelling that was seen of each folder, by its lower case.
fn portability_problem<'a>(
    route: &'a Route,
    spellings: &mut HashMap<String, &'a str>,
) -> Option<String> {
    if let Some(part) = route.unportable_part() {
        let part = quoted(part);
        return Some(format!("Windows does not allow {part} as a file's name"));
    }
    let path = route.as_str();
    for (slash, _) in path.match_indices('/') {
        let folder = &path[..slash];
        let first = *spellings.entry(folder.to_lowercase()).or_insert(folder);
        if first != folder {
            return Some(format!(
                "/{folder}/ and /{first}/ are one folder on macOS and Windows"
            ));
        }
    }
    None
}
