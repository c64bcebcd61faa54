//! One loaded state of the site, and what its pages, cards and findings would be if it were built.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::State;
use crate::Diagnostic;
use crate::built::{Scan, Tagger};
use crate::cache::Cache;
use crate::card::{Cards, Delivery, PublishedFiles, Stage};
use crate::check::{image_findings, page_findings};
use crate::content::body::{self, Links};
use crate::diagnostic::contain_panic;

use crate::page::Page;
use crate::render::{Loader, Resource};
use crate::site::{Pages, ShareImage};
use crate::theme::{Theme, ThemeFiles};

pub struct View<'a> {
    pub state: &'a State,
    pub cards: Cards<'a>,
    pub themes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// For each page, how many findings it has, once that is known.
    pub problems: Vec<OnceLock<usize>>,
    maker: Maker<'a>,
}

enum Maker<'a> {
    Content(Box<(Pages<'a>, Links<'a>)>),
    Built(Tagger<'a>),
}

/// A page as a build would leave it.
#[derive(Default)]
pub struct Outcome {
    /// The image that it is shared with, unless that is on another host.
    pub image: Option<Resource>,
    pub boxes: Vec<[f32; 4]>,
    pub html: Vec<u8>,
    pub scan: Scan,
    pub findings: Vec<Diagnostic>,
}

impl<'a> View<'a> {
    pub fn new(
        state: &'a State,
        theme: Option<&'a Theme>,
        cache: &'a Cache,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let State {
            config,
            assets,
            loaded,
            ..
        } = state;
        let themes = Vec::from_iter(ThemeFiles::names(&config.root));
        let cards = Cards::new(
            config,
            &loaded.site,
            assets,
            cache,
            &loaded.pages,
            &themes,
            &mut warnings,
        )
        .map_err(|error| vec![error])?;
        let content = |theme| {
            (
                Pages::new(&loaded.pages, config, theme, &loaded.site),
                Links::new(&loaded.pages, assets, &loaded.site.url),
            )
        };
        let maker = theme
            .map(|theme| Maker::Content(content(theme).into()))
            .or(loaded.tagger(config).map(Maker::Built));
        let maker =
            maker.expect("a site has either a theme for its pages, or pages that are built");
        Ok(Self {
            state,
            cards,
            themes,
            warnings,
            problems: loaded.pages.iter().map(|_| OnceLock::new()).collect(),
            maker,
        })
    }

    pub fn pages(&self) -> &'a [Page] {
        &self.state.loaded.pages
    }

    pub fn check_all(&self, is_stale: &AtomicBool) {
        let unchecked =
            (0..self.pages().len()).filter(|&index| self.problems[index].get().is_none());
        unchecked
            .take_while(|_| !is_stale.load(Relaxed))
            .for_each(|index| drop(self.outcome(index)));
    }

    /// The URL of the image that a built page keeps.
    pub fn own_image(&self, index: usize) -> Option<&str> {
        let Maker::Built(tagger) = &self.maker else {
            return None;
        };
        tagger.own_image(&tagger.built.pages[index])
    }

    pub fn outcome(&self, index: usize) -> Outcome {
        let (page, mut outcome) = (&self.pages()[index], Outcome::default());
        let file = page.source.as_ref().map(|source| source.path.as_path());
        let made = contain_panic(file, || self.make(index, &mut outcome));
        outcome.findings.extend(made.err());
        outcome.findings.extend(
            self.state
                .diagnostics
                .iter()
                .filter(|it| file.is_some() && it.file.as_deref() == file)
                .cloned(),
        );
        self.state.config.check.apply_levels(&mut outcome.findings);
        let _ = self.problems[index].set(outcome.findings.len());
        outcome
    }

    fn make(&self, index: usize, outcome: &mut Outcome) -> Result<(), Diagnostic> {
        let (page, site) = (&self.pages()[index], &self.state.loaded.site);
        let (mut image, mut delivery) = (ShareImage::default(), Delivery::default());
        if self.own_image(index).is_none() {
            let shared = self.share(page, Some(index), &mut delivery);
            outcome.findings.append(&mut delivery.warnings);
            image = shared?;
            outcome.image = delivery.take(&image);
            outcome.boxes = delivery.boxes;
        }
        outcome.html = match &self.maker {
            Maker::Content(maker) => {
                let body = body::render(page, &maker.1, self.state.config.pages.highlight)?;
                outcome.findings.extend(body.warnings);
                maker.0.html(index, body.html, &image)?
            }
            Maker::Built(tagger) => {
                let (built, own) = (&tagger.built.pages[index], self.own_image(index));
                outcome.image = outcome
                    .image
                    .take()
                    .or_else(|| self.file(&tagger.local_file(built, own?)?.output));
                let image = own.map_or(image, |url| {
                    ShareImage::foreign(tagger.absolute(built, url, &site.image_url))
                });
                tagger
                    .tag(built, page, &image)?
                    .or_else(|| Some(self.file(&built.source.name)?.bytes().to_vec()))
                    .unwrap_or_default()
            }
        };
        outcome.scan = Scan::as_crawled(outcome.html.clone());
        // As in `check`, an error page is not held to the rules for pages that are shared.
        let mut findings = if page.route.as_str() == "404.html" {
            Vec::new()
        } else {
            page_findings(&outcome.scan, &self.state.config.check)
        };
        if let (Some(tag), Some(file)) = (
            outcome
                .scan
                .head
                .tags
                .iter()
                .position(|tag| tag.key == "og:image"),
            outcome.image.as_ref(),
        ) {
            findings.extend(image_findings(&outcome.scan, tag, file));
        }
        // With no URL set yet, every tag says localhost. Lines are those of HTML that is not on disk.
        findings.retain(|finding| site.has_url || finding.rule != Some("localhost"));
        findings.iter_mut().for_each(|finding| finding.line = None);
        outcome
            .findings
            .extend(findings.into_iter().map(|finding| page.blame(finding)));
        Ok(())
    }

    /// Makes a page's images in memory. `index` is its place, if it is one of the site's.
    pub fn share(
        &self,
        page: &Page,
        index: Option<usize>,
        delivery: &mut Delivery,
    ) -> Result<ShareImage, Diagnostic> {
        let html = index.map(|index| {
            move || match &self.maker {
                Maker::Content(maker) => maker.0.plain(index, &maker.1),
                Maker::Built(tagger) => tagger.plain(&tagger.built.pages[index]),
            }
        });
        self.cards.share(
            page,
            html.as_ref()
                .map(|html| Stage {
                    html,
                    files: self.files(),
                })
                .as_ref(),
            delivery,
        )
    }

    fn files(&self) -> PublishedFiles<'_> {
        let theme = if let Maker::Content(maker) = &self.maker {
            Some(maker.0.theme)
        } else {
            None
        };
        PublishedFiles {
            config: &self.state.config,
            assets: &self.state.assets,
            theme,
        }
    }

    /// A file that the site would publish at `path`, other than a page or a card.
    pub fn file(&self, path: &str) -> Option<Resource> {
        let made = || {
            self.state
                .loaded
                .files
                .iter()
                .find(|(name, _)| name == path)
                .map(|(_, bytes)| bytes.clone())
        };
        self.files()
            .load(path, None)
            .ok()
            .map(|file| file.bytes().to_vec())
            .or_else(made)
            .map(|bytes| Resource::new(path, bytes))
    }
}
