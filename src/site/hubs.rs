//! Fills the listings, splits them into pages, and adds those that a site lacks: sections, tags and a 404 page.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::Config;
use crate::config::SiteSettings;
use crate::page::{
    EXCERPT_CHARS, Listing, Page, Relations, Route, Title, bare_path, newest_first, sentence_case,
    shorten, slug,
};
use crate::theme::Theme;

/// A listing that is not split shows the newest posts only, so that it stays a page that a browser can open.
const MAX_LISTED: usize = 1000;
const TAGS: &str = "tags";

struct Hubs<'a> {
    site: &'a SiteSettings,
    theme: &'a Theme,
    pages: &'a mut Vec<Page>,
    /// Pages' cards, in lower case: two pages clash if these do.
    taken: HashSet<String>,
    /// Whether something other than a page stands at a route.
    is_reserved: &'a dyn Fn(&Route) -> bool,
}

/// Where a tag's page is, if it has one.
pub fn tag_path(prefix: &str, tag: &str) -> String {
    format!("{prefix}/{TAGS}/{}", slug(tag))
        .trim_start_matches('/')
        .to_owned()
}

pub fn add(
    pages: &mut Vec<Page>,
    config: &Config,
    site: &SiteSettings,
    theme: &Theme,
    is_reserved: &dyn Fn(&Route) -> bool,
) {
    let taken = pages
        .iter()
        .map(|page| page.route.card_file().to_lowercase())
        .collect();
    let (order, mut hubs) = (
        newest_first(pages),
        Hubs {
            site,
            theme,
            pages,
            taken,
            is_reserved,
        },
    );
    // A theme's own page.html gets only the pages that it can show.
    let shows_posts = theme.shows("page.posts");
    hubs.add_fronts();
    if config.pages.sections && shows_posts {
        hubs.add_sections(&order);
    }
    hubs.fill_folders(&order);
    if config.pages.tags && shows_posts {
        hubs.add_tags(&order);
    }
    hubs.link_fronts();
    let size =
        Some(config.pages.page_size).filter(|size| *size > 0 && theme.shows("page.pagination"));
    (0..hubs.pages.len()).for_each(|index| hubs.split(index, size));
    if config.pages.not_found {
        hubs.add_not_found();
    }
}

impl Hubs<'_> {
    /// Adds a page, unless its route is taken.
    fn push(&mut self, mut page: Page) -> Option<usize> {
        if (self.is_reserved)(&page.route)
            || !self.taken.insert(page.route.card_file().to_lowercase())
        {
            return None;
        }
        page.relations.is_added = true;
        self.pages.push(page);
        Some(self.pages.len() - 1)
    }

    fn push_hub(&mut self, prefix: &str, stem: &str, path: &str, title: &str) -> Option<usize> {
        self.push(Page {
            route: Route::parse(&format!("{prefix}/{path}")).ok()?,
            is_listing: true,
            title: Title::plain(title),
            section: stem.split('/').next().unwrap_or_default().to_owned(),
            lang: self.lang(prefix).to_owned(),
            stem: stem.to_owned(),
            prefix: prefix.to_owned(),
            ..Page::default()
        })
    }

    fn lang(&self, prefix: &str) -> &str {
        self.site
            .language(prefix)
            .map_or(&self.site.lang, |language| &language.tag)
    }

    fn add_fronts(&mut self) {
        for language in &self.site.languages {
            let [name, _, description] = self.site.names(&language.tag);
            let name = if name.is_empty() {
                &self.theme.label("home", &language.tag)
            } else {
                name
            };
            if self.pages.iter().any(|page| page.prefix == language.prefix) {
                self.push_hub(&language.prefix, "", "", name);
            }
            if let Some(front) = self
                .pages
                .iter_mut()
                .find(|page| page.route.as_str() == language.prefix)
            {
                if front.title.text().is_empty() {
                    front.title = Title::plain(name);
                }
                if front.description.is_empty() {
                    description.clone_into(&mut front.description);
                }
            }
        }
    }

    fn add_sections(&mut self, order: &[usize]) {
        let mut seen: HashSet<(&str, &str)> = self
            .pages
            .iter()
            .map(|page| (&*page.prefix, &*page.stem))
            .collect();
        let is_named = |name: &str| !name.starts_with('_') && name.contains(char::is_alphabetic);
        let sections = order
            .iter()
            .map(|&index| (&*self.pages[index].prefix, &*self.pages[index].section));
        let mut new: Vec<(String, String)> = sections
            .filter(|it| seen.insert(*it) && is_named(it.1))
            .map(|(a, b)| (a.into(), b.into()))
            .collect();
        new.sort();
        for (prefix, name) in new {
            let path = name
                .split_whitespace()
                .collect::<Vec<_>>()
                .join("-")
                .to_lowercase();
            self.push_hub(&prefix, &name, &path, &sentence_case(&name));
        }
    }

    /// Gives each listing the posts of its language that are at any depth below its folder.
    fn fill_folders(&mut self, order: &[usize]) {
        // Where the site's own language has a folder, that is what the root lists.
        let own = self
            .site
            .language(&self.site.lang)
            .filter(|_| order.iter().all(|&it| !self.pages[it].prefix.is_empty()));
        let folder = |page: &'_ Page| match page.is_front() {
            true => (
                own.filter(|_| page.route.is_home())
                    .map_or(&page.prefix, |it| &it.prefix)
                    .clone(),
                String::new(),
            ),
            false => (page.prefix.clone(), page.stem.clone()),
        };
        let folders: Vec<_> = (0..self.pages.len())
            .filter(|&it| self.pages[it].is_listing)
            .map(|it| (it, folder(&self.pages[it])))
            .collect();
        let mut lists: HashMap<(&str, &str), Vec<usize>> = folders
            .iter()
            .map(|(_, (a, b))| ((&**a, &**b), Vec::new()))
            .collect();
        for &index in order {
            let Page { prefix, stem, .. } = &self.pages[index];
            for above in stem
                .match_indices('/')
                .map(|(at, _)| &stem[..at])
                .chain([""])
            {
                lists
                    .entry((prefix, above))
                    .and_modify(|list| list.push(index));
            }
        }
        let filled: Vec<_> = folders
            .iter()
            .map(|(index, (a, b))| (*index, lists[&(&**a, &**b)].clone()))
            .collect();
        filled
            .into_iter()
            .for_each(|(index, posts)| self.listing(index).posts = posts);
    }

    fn listing(&mut self, index: usize) -> &mut Listing {
        self.pages[index].relations.listing.get_or_insert_default()
    }

    /// Tags that differ only in case or punctuation share a page, named as its newest post spells it.
    fn add_tags(&mut self, order: &[usize]) {
        let mut tags: BTreeMap<String, BTreeMap<String, (String, Vec<usize>)>> = BTreeMap::new();
        for (index, page) in order.iter().map(|&index| (index, &self.pages[index])) {
            for (name, tag) in page
                .tags
                .iter()
                .map(|tag| (slug(tag), tag))
                .filter(|(name, _)| !name.is_empty())
            {
                let (_, posts) = tags
                    .entry(page.prefix.clone())
                    .or_default()
                    .entry(name)
                    .or_insert_with(|| (tag.clone(), Vec::new()));
                posts.extend((posts.last() != Some(&index)).then_some(index));
            }
        }
        for (prefix, tags) in tags {
            let mut hubs = Vec::new();
            for (name, (tag, posts)) in tags {
                let path = format!("{TAGS}/{name}");
                // An `_index` file at that path introduces the tag.
                let route = format!("{prefix}/{path}");
                let own = |pages: &[Page]| {
                    pages.iter().position(|it| {
                        it.is_listing && it.route.as_str() == route.trim_start_matches('/')
                    })
                };
                if let Some(index) = self
                    .push_hub(&prefix, &path, &path, &shorten(&tag, 200))
                    .or_else(|| own(self.pages))
                {
                    self.listing(index).posts = posts;
                    hubs.push(index);
                }
            }
            let title = self.theme.label("tags", self.lang(&prefix));
            if let Some(index) = self
                .theme
                .shows("page.hubs")
                .then(|| self.push_hub(&prefix, TAGS, TAGS, &title))
                .flatten()
            {
                self.listing(index).hubs = hubs;
            }
        }
    }

    /// Each home page leads to the listings just below it.
    fn link_fronts(&mut self) {
        let is_top = |page: &Page| {
            page.is_listing && !page.is_front() && !page.noindex && !page.stem.contains('/')
        };
        let tops =
            Vec::from_iter((0..self.pages.len()).filter(|&index| is_top(&self.pages[index])));
        for front in Vec::from_iter(
            (0..self.pages.len())
                .filter(|&it| self.pages[it].is_listing && self.pages[it].is_front()),
        ) {
            self.listing(front).hubs = tops
                .iter()
                .copied()
                .filter(|&it| self.pages[it].prefix == self.pages[front].prefix)
                .collect();
        }
    }

    fn split(&mut self, index: usize, size: Option<usize>) {
        let Some(whole) = self.pages[index].relations.listing.take() else {
            return;
        };
        let first = self.pages[index].clone();
        let parts: Vec<&[usize]> = match size {
            Some(size) if !whole.posts.is_empty() => whole.posts.chunks(size).collect(),
            _ => vec![&whole.posts[..whole.posts.len().min(MAX_LISTED)]],
        };
        let (label, mut places) = (self.theme.label("page", &first.lang), vec![index]);
        for number in 2..=parts.len() {
            let later = Route::parse(&format!(
                "{}/page/{number}",
                bare_path(first.route.as_str())
            ))
            .ok()
            .map(|route| Page {
                route,
                is_listing: true,
                title: Title::plain(&format!(
                    "{} · {}",
                    first.title.text(),
                    label.replace("{n}", &number.to_string())
                )),
                section: first.section.clone(),
                lang: first.lang.clone(),
                stem: first.stem.clone(),
                prefix: first.prefix.clone(),
                noindex: first.noindex,
                theme: first.theme.clone(),
                tokens: first.tokens.clone(),
                ..Page::default()
            });
            // Where a post has that route, the part joins the one before.
            places.push(
                later
                    .and_then(|page| self.push(page))
                    .unwrap_or(places[places.len() - 1]),
            );
        }
        let pairs: Vec<_> = places.into_iter().zip(parts).collect();
        let runs: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
        let mut before = 0;
        for (at, run) in runs.iter().enumerate() {
            let route = |at: Option<usize>| Some(self.pages[runs.get(at?)?[0].0].route.clone());
            let listing = Listing {
                posts: run.iter().flat_map(|(_, posts)| *posts).copied().collect(),
                hubs: if at == 0 {
                    whole.hubs.clone()
                } else {
                    Vec::new()
                },
                total: whole.posts.len(),
                before,
                number: at + 1,
                count: runs.len(),
                previous: route(at.checked_sub(1)),
                next: route(Some(at + 1)),
            };
            before += listing.posts.len();
            self.describe(run[0].0, &listing);
            *self.listing(run[0].0) = listing;
        }
    }

    /// An added page is described by what it lists, which is true in any language.
    fn describe(&mut self, index: usize, listing: &Listing) {
        let shown = if listing.posts.is_empty() {
            &listing.hubs
        } else {
            &listing.posts
        };
        let mut titles =
            Vec::from_iter(shown.iter().take(20).map(|&it| self.pages[it].title.text()))
                .join("\u{a0}· ");
        let last = shown
            .last()
            .map(|&it| &self.pages[it].description)
            .filter(|_| titles.len() < EXCERPT_CHARS / 3);
        titles.extend(
            last.filter(|text| !text.is_empty())
                .map(|text| format!("\u{a0}· {text}")),
        );
        let page = &mut self.pages[index];
        if page.relations.is_added && page.description.is_empty() && !titles.is_empty() {
            page.description = shorten(&format!("{}: {titles}", page.title.text()), EXCERPT_CHARS);
            page.social_description = Some(shorten(&titles, EXCERPT_CHARS));
        }
    }

    /// Hosts look for 404.html, so a post called 404 is published there too.
    fn add_not_found(&mut self) {
        let route = Route::parse("404.html").unwrap_or_default();
        let page = match self.pages.iter().find(|page| page.route.as_str() == "404") {
            Some(own) => Page {
                route: route.beside_its_folder(),
                aliases: Vec::new(),
                relations: Relations::default(),
                ..own.clone()
            },
            None => Page {
                route,
                is_listing: true,
                title: Title::plain(&self.theme.label("not_found", &self.site.lang)),
                lang: self.site.lang.clone(),
                stem: "404".into(),
                ..Page::default()
            },
        };
        self.push(Page {
            noindex: true,
            ..page
        });
    }
}
