//! Pairs each page with its translations.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use super::head::USUAL_LOCALES;
use crate::Diagnostic;
use crate::config::SiteSettings;
use crate::page::{Page, Translation, language_tag};

pub fn pair(pages: &mut [Page], site: &SiteSettings, warnings: &mut Vec<Diagnostic>) {
    if site.languages.is_empty() {
        return;
    }
    let is_later_page = |page: &Page| {
        page.relations
            .listing
            .as_ref()
            .is_some_and(|it| it.number > 1)
    };
    let mut order = Vec::from_iter(
        (0..pages.len())
            .filter(|&it| pages[it].is_indexable(&site.url) && !is_later_page(&pages[it])),
    );
    order.sort_by_key(|&index| pages[index].source.is_none());
    let mut groups: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    for index in order {
        let page = &pages[index];
        let first = *groups
            .entry(page.translation_key.as_ref().unwrap_or(&page.stem))
            .or_default()
            .entry(&page.lang)
            .or_insert(index);
        if first != index && page.source.is_some() {
            let message = format!(
                "{} is already the {} version of this page, so this one is not paired",
                pages[first].origin(),
                page.lang
            );
            warnings.push(
                page.blame(
                    Diagnostic::warning(message)
                        .help("give it another `translationKey` or `lang`")
                        .topic("pair"),
                ),
            );
        }
    }
    let groups: Vec<Vec<usize>> = groups
        .into_values()
        .filter(|it| it.len() > 1)
        .map(|it| it.into_values().collect())
        .collect();
    for group in groups {
        let version = |page: &Page| Translation {
            lang: page.lang.clone(),
            url: page.url(&site.url),
            route: page.route.clone(),
        };
        let all: Arc<[Translation]> = group.iter().map(|&index| version(&pages[index])).collect();
        group
            .into_iter()
            .for_each(|index| pages[index].relations.translations = all.clone());
    }
}

/// Each `hreflang` of a page and its URL. The site's own language is the default.
pub fn alternates<'a>(
    page: &'a Page,
    site: &SiteSettings,
) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
    let all = &page.relations.translations;
    let default = all
        .iter()
        .find(|it| it.lang == site.lang)
        .or(all.first())
        .map(|it| ("x-default", it.url.as_str()));
    all.iter()
        .map(|it| (it.lang.as_str(), it.url.as_str()))
        .chain(default)
}

/// A note for the user, if files are named as translations of others and no language is listed.
pub fn suggestion(pages: &[Page], site: &SiteSettings) -> Option<String> {
    let is_language = |text: &&str| {
        language_tag(text).is_some_and(|tag| {
            USUAL_LOCALES
                .iter()
                .any(|it| tag.split('-').next() == Some(&it[..2]))
        })
    };
    let named = pages
        .iter()
        .filter(|_| site.languages.is_empty())
        .filter_map(|page| {
            let by_folder = page
                .stem
                .split_once('/')
                .filter(|(folder, _)| is_language(folder));
            by_folder.or_else(|| {
                page.stem
                    .rsplit_once('.')
                    .map(|(rest, suffix)| (suffix, rest))
                    .filter(|it| is_language(&it.0))
            })
        });
    let named: BTreeSet<(&str, &str)> = named.collect();
    let mut seen: HashSet<&str> = pages
        .iter()
        .filter(|_| !named.is_empty())
        .map(|page| page.stem.as_str())
        .collect();
    let shared: HashSet<&str> = named
        .iter()
        .map(|(_, rest)| *rest)
        .filter(|rest| !seen.insert(rest))
        .collect();
    let found: BTreeSet<&str> = named
        .iter()
        .filter(|(_, rest)| shared.contains(rest))
        .map(|(language, _)| *language)
        .collect();
    let list = Vec::from_iter(found);
    (!list.is_empty()).then(|| {
        format!("This site looks translated. To pair its pages, put `languages = {list:?}` at the top of the config")
    })
}
