//! Finds the pages above each page, for breadcrumbs. Only pages that exist count.

use std::collections::HashMap;
use std::sync::Arc;

use crate::config::SiteSettings;
use crate::page::{Crumb, Page, bare_path};

pub fn link(pages: &mut [Page], site: &SiteSettings) {
    let by_path: HashMap<&str, usize> = pages
        .iter()
        .map(|page| bare_path(page.route.as_str()))
        .zip(0..)
        .collect();
    let parent = |page: &Page| {
        let path = bare_path(page.route.as_str());
        let mut above = path
            .rmatch_indices('/')
            .map(|(at, _)| &path[..at])
            .chain([""]);
        let nearest = above
            .find_map(|path| by_path.get(path).copied())
            .filter(|_| !page.is_front())?;
        // A permalink pattern may put a post outside its section's path.
        let section = || {
            by_path
                .get(
                    format!("{}/{}", page.prefix, page.section.to_lowercase())
                        .trim_start_matches('/'),
                )
                .copied()
        };
        let is_stray = !page.is_listing && pages[nearest].is_front();
        Some(
            is_stray
                .then(section)
                .flatten()
                .filter(|&it| pages[it].is_listing)
                .unwrap_or(nearest),
        )
    };
    let parents: Vec<Option<usize>> = pages.iter().map(parent).collect();
    let mut crumbs = HashMap::new();
    for index in 0..pages.len() {
        pages[index].relations.parent =
            parents[index].map(|parent| crumb(parent, pages, &parents, site, &mut crumbs));
    }
}

fn crumb(
    index: usize,
    pages: &[Page],
    parents: &[Option<usize>],
    site: &SiteSettings,
    known: &mut HashMap<usize, Arc<Crumb>>,
) -> Arc<Crumb> {
    if let Some(crumb) = known.get(&index) {
        return crumb.clone();
    }
    let (page, parent) = (
        &pages[index],
        parents[index].map(|parent| crumb(parent, pages, parents, site, known)),
    );
    let name = Some(site.names(&page.lang)[0]).filter(|name| page.is_front() && !name.is_empty());
    let crumb = Crumb {
        title: name.unwrap_or(page.title.text()).to_owned(),
        route: page.route.clone(),
        parent,
    };
    known.entry(index).or_insert(Arc::new(crumb)).clone()
}
