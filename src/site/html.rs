//! Makes a page's HTML from the theme's template, its body and the pages that it leads to.

use std::collections::HashMap;

use minijinja::{Value, context};

use super::neighbours::Neighbours;
use super::{ShareImage, head, hubs};
use crate::config::SiteSettings;
use crate::content::body::{self, Links};
use crate::html::inject_into_generated;
use crate::page::{Cover, Listing, Page, Route, encode_path};
use crate::render::key;
use crate::theme::{PAGE_TEMPLATE, Theme, link_variable, page_variable};
use crate::{Config, Diagnostic};

pub struct Pages<'a> {
    config: &'a Config,
    pub theme: &'a Theme,
    site: &'a SiteSettings,
    all: &'a [Page],
    /// Stands for the settings and templates that reach every page.
    key: u128,
    neighbours: Neighbours,
    listings: HashMap<&'a str, &'a Route>,
}

/// Where a page leads, other than through its listing.
#[derive(Hash)]
struct Onward<'a> {
    beside: [Option<Shown<'a>>; 2],
    related: Vec<Shown<'a>>,
    /// For each of its tags.
    tags: Vec<Option<&'a Route>>,
}

/// A page that another shows. Its hash stands for all that a template can learn of it.
#[derive(Clone, Copy)]
struct Shown<'a>(&'a Page);

impl std::hash::Hash for Shown<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let Self(page) = self;
        let cover = page.cover.as_ref().map(|cover| {
            if let Cover::File(asset) = cover {
                &asset.output
            } else {
                ""
            }
        });
        let count = page.relations.listing.as_ref().map(|listing| listing.total);
        (
            page.fingerprint,
            page.source_name(),
            &page.route,
            page.title.text(),
            &page.description,
            cover,
            count,
        )
            .hash(state);
    }
}

impl<'a> Pages<'a> {
    pub fn new(
        all: &'a [Page],
        config: &'a Config,
        theme: &'a Theme,
        site: &'a SiteSettings,
    ) -> Self {
        let key = key(&(
            config.fingerprint,
            format!("{site:?}"),
            theme.files.fingerprint(),
        ));
        let listings = all
            .iter()
            .filter(|page| page.is_listing)
            .map(|page| (page.route.as_str(), &page.route))
            .collect();
        Self {
            config,
            theme,
            site,
            all,
            key,
            neighbours: Neighbours::of(all),
            listings,
        }
    }

    fn shown(&self, places: &[usize]) -> Vec<Shown<'a>> {
        places
            .iter()
            .map(|&index| Shown(&self.all[index]))
            .collect()
    }

    fn onward(&self, index: usize) -> Onward<'a> {
        let (page, settings) = (&self.all[index], &self.config.pages);
        Onward {
            beside: self.neighbours.beside[index].map(|it| {
                it.filter(|_| settings.neighbours)
                    .map(|it| Shown(&self.all[it]))
            }),
            related: if settings.related {
                self.shown(&self.neighbours.related(index))
            } else {
                Vec::new()
            },
            tags: page
                .tags
                .iter()
                .map(|tag| {
                    self.listings
                        .get(&*hubs::tag_path(&page.prefix, tag))
                        .copied()
                })
                .collect(),
        }
    }

    /// Stands for all that a page's HTML is made from, if its body does not look at other files.
    pub fn key(&self, index: usize, image: &ShareImage) -> u128 {
        let (page, relations) = (&self.all[index], &self.all[index].relations);
        let listing = relations
            .listing
            .as_ref()
            .map(|it| (it, self.shown(&it.posts), self.shown(&it.hubs)));
        key(&(
            self.key,
            Shown(page),
            image,
            self.onward(index),
            listing,
            &relations.parent,
            &relations.translations,
        ))
    }

    /// The page as a browser shows it, before it has an image.
    pub fn plain(&self, index: usize, links: &Links) -> Result<Vec<u8>, Diagnostic> {
        let body = body::render(&self.all[index], links, self.config.pages.highlight)?;
        self.html(index, body.html, &ShareImage::default())
    }

    pub fn html(
        &self,
        index: usize,
        body: String,
        image: &ShareImage,
    ) -> Result<Vec<u8>, Diagnostic> {
        let (
            page,
            Onward {
                beside,
                related,
                tags,
            },
            empty,
        ) = (&self.all[index], self.onward(index), Listing::default());
        let listing = page.relations.listing.as_deref().unwrap_or(&empty);
        let (posts, hubs) = (self.shown(&listing.posts), self.shown(&listing.hubs));
        let variables =
            |pages: &[Shown]| Value::from_iter(pages.iter().map(|shown| self.variable(shown.0)));
        let path = |route: &Route| self.site.url.rooted(&route.url_path());
        let link = |Shown(other): Shown| link_variable(other, &self.site.url);
        let trail = page
            .relations
            .trail()
            .into_iter()
            .filter(|_| self.config.pages.breadcrumbs);
        let variable = context! {
            content => Value::from_safe_string(body),
            card => image.url.as_str(),
            posts => variables(&posts),
            hubs => variables(&hubs),
            pagination => (listing.count > 1).then(|| context! {
                number => listing.number,
                count => listing.count,
                previous => listing.previous.as_ref().map(path),
                next => listing.next.as_ref().map(path),
            }),
            previous => beside[0].map(link),
            next => beside[1].map(link),
            related => Value::from_iter(related.into_iter().map(link)),
            trail => Value::from_iter(trail.map(|it| context! { title => it.title.as_str(), path => path(&it.route) })),
            tag_links => Value::from_iter(page.tags.iter().zip(tags).map(|(name, it)| context! { name, path => it.map(path) })),
            translations => Value::from_iter(page.relations.translations.iter().map(|it| context! {
                lang => it.lang.as_str(),
                path => path(&it.route),
            })),
            ..self.variable(page)
        };
        let html = self
            .theme
            .fill(PAGE_TEMPLATE, self.config, self.site, page, variable)?;
        let listed = Vec::from_iter(
            if posts.is_empty() { hubs } else { posts }
                .into_iter()
                .map(|shown| shown.0),
        );
        inject_into_generated(html, head::tags(page, self.site, image, &listed)).map_err(|cause| {
            let error = Diagnostic::error(format!("the theme's HTML cannot be read: {cause}"));
            page.blame(error.help("check the markup of its page.html"))
        })
    }

    fn variable(&self, page: &Page) -> Value {
        let cover = match &page.cover {
            Some(Cover::File(asset)) => self.site.url.rooted(&encode_path(&asset.output)),
            Some(Cover::Remote(url)) => url.clone(),
            None => String::new(),
        };
        page_variable(page, &self.site.url, &page.title, &page.description, &cover)
    }
}
