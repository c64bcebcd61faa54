//! Makes the images that pages are shared with. Most are cards: a theme's template, filled in and
//! handed to the renderer.
//!
//! `share` decides which images a page has. For each that must be drawn, `input` gathers all that
//! decides it, `reuse` looks for that in the cache, and `draw` draws it.

mod crumbs;
mod draw;
mod fonts;
mod input;
mod loader;
mod notices;
mod omissions;
mod remote;
mod reuse;
mod screenshot;
mod share;
mod standalone;
mod tagline;
mod template;
mod themes;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

pub use self::fonts::sources as font_sources;
pub use self::input::PageHtml;
use self::input::{InputBuilder, PhotoFormat};
pub use self::loader::PublishedFiles;
use self::loader::{COVER_URL, PageLoader};
pub use self::omissions::refuse_boxes;
use self::omissions::{Attempt, Omissions, without_boxes};
use self::remote::{Remote, web_address};
use self::reuse::{CardCache, Recorder};
pub use self::share::{Publication, ShareRequest, Shared};
pub use self::standalone::draw_file;
use self::themes::CardTheme;
pub use self::themes::CardThemes;
use crate::assets::Assets;
use crate::browser::Browser;
use crate::cache::{Cache, FontsUpdate};
use crate::compress::{CardFormat, Encoding, Reduction};
use crate::config::{Config, SiteSettings};
use crate::deployment::Deployment;
use crate::diagnostic::{Diagnostic, Diagnostics, Report, quoted, short_list};
use crate::lock::locked;
use crate::page::{Page, encode_path};
use crate::render::Loader;
use crate::site::{ListingSize, Site};

/// A card that is drawn by itself.
pub struct SingleCard {
    pub bytes: Vec<u8>,
    /// The hashes of the files that it was drawn from.
    pub sources: Vec<u128>,
}

impl SingleCard {
    fn new(bytes: Vec<u8>, loader: &Recorder) -> Self {
        let sources = loader
            .dependencies()
            .into_iter()
            .filter_map(|file| file.hash);
        Self {
            bytes,
            sources: sources.collect(),
        }
    }
}

/// Makes the images of one site. It is shared between threads.
pub struct CardMaker<'a> {
    config: &'a Config,
    /// The site's, with the logo as a URL that a card can load.
    settings: SiteSettings,
    deployment: &'a Deployment,
    pub themes: CardThemes<'a>,
    cache: CardCache<'a>,
    remote: Remote<'a>,
    browser: Browser<'a>,
    /// How many pages' cards were not in the cache.
    drawn: AtomicUsize,
    reductions: Reductions,
}

impl<'a> CardMaker<'a> {
    pub fn new(
        config: &'a Config,
        assets: &Assets,
        site: &'a Site,
        themes: CardThemes<'a>,
        cache: &'a Cache,
        diagnostics: &Diagnostics,
    ) -> Self {
        let logo = site.settings.logo.as_deref();
        let settings = SiteSettings {
            logo: logo.and_then(|logo| logo_url(logo, assets, diagnostics)),
            ..SiteSettings::clone(&site.settings)
        };
        Self {
            config,
            settings,
            deployment: &site.deployment,
            themes,
            cache: CardCache::new(cache),
            remote: Remote::new(config, cache),
            browser: Browser::new(config),
            drawn: AtomicUsize::new(0),
            reductions: Reductions::default(),
        }
    }

    /// The one image that is drawn for a page, in this format, whatever else it is shared with.
    pub fn draw(
        &self,
        page: &Page,
        format: CardFormat,
        diagnostics: &Diagnostics,
    ) -> Result<SingleCard, Diagnostic> {
        let theme = self.themes.of(page)?;
        without_boxes(
            page,
            &self.stand_in_title(),
            diagnostics,
            |page, omissions| {
                let builder = InputBuilder {
                    encoding: Encoding {
                        format,
                        ..self.config.encoding
                    },
                    photo_format: PhotoFormat::AsConfigured,
                    ..self.input_builder(theme, page, omissions)
                };
                let input = builder.build(self.config.image_options(page), None, diagnostics)?;
                let page_loader = self.loader(theme, page);
                let loader = Recorder::new(&page_loader);
                let drawn = input.draw(&loader, &self.browser);
                let mut drawn = drawn.map_err(|error| locate_if_unplaced(error, page))?;
                let boxes = omissions::boxes(&drawn.notices);
                if !boxes.is_empty() {
                    return Ok(Attempt::HadBoxes(boxes));
                }
                theme.notices.report(&drawn.notices, page, diagnostics);
                let image = drawn.images.remove(0);
                self.reductions.add("the card", image.reduced);
                // The theme may not show the cover, but it is still the post's.
                let _ = loader.load(COVER_URL, None);
                Ok(Attempt::Drawn(SingleCard::new(image.bytes, &loader)))
            },
        )
    }

    /// For a page that ogbuild has made up, if no font can draw its own.
    fn stand_in_title(&self) -> String {
        self.deployment.url.host().to_owned()
    }

    fn input_builder<'b>(
        &'b self,
        theme: &'b CardTheme,
        page: &'b Page,
        omissions: &'b Omissions,
    ) -> InputBuilder<'b> {
        InputBuilder {
            config: self.config,
            cache: self.cache.store,
            settings: &self.settings,
            deployment: self.deployment,
            theme,
            page,
            listing: ListingSize::default(),
            encoding: self.config.encoding,
            photo_format: PhotoFormat::JpegForPng,
            omissions,
        }
    }

    fn loader<'b>(&'b self, theme: &'b CardTheme, page: &'b Page) -> PageLoader<'b> {
        PageLoader {
            shared: &theme.files,
            remote: &self.remote,
            page,
        }
    }

    /// Reports on the themes and the budget, and returns what the cache needs to know of fonts.
    pub fn finish(self, report: &mut Report, diagnostics: &Diagnostics) -> FontsUpdate {
        diagnostics.extend(self.themes.warnings());
        report.drawn = self.drawn.into_inner();
        report
            .notes
            .extend(self.reductions.note(self.config.encoding));
        report.notes.extend(notices::installed_fonts_note(
            &self.themes.installed_fonts(),
        ));
        self.remote.prune();
        self.cache.fonts_update(self.themes.renderers())
    }
}

fn logo_url(logo: &str, assets: &Assets, diagnostics: &Diagnostics) -> Option<String> {
    if web_address(logo).is_some() {
        return Some(logo.to_owned());
    }
    let path = logo.trim_start_matches('/');
    if assets.find_shared(Path::new(path)).is_none() {
        let message = format!(
            "the logo {} was not found, so cards have none",
            quoted(logo)
        );
        let help =
            "put the image in the site's folder, static/ or public/, and give its path from there";
        diagnostics.push(Diagnostic::warning(message).help(help));
        return None;
    }
    Some(format!("/{}", encode_path(path)))
}

/// An error that names no file of the theme's is taken to be about the page.
fn locate_if_unplaced(error: Diagnostic, page: &Page) -> Diagnostic {
    if error.file.is_some() {
        error
    } else {
        page.locate(error)
    }
}

/// Each image that gave something up to fit its budget, and what.
#[derive(Default)]
struct Reductions(Mutex<BTreeSet<String>>);

impl Reductions {
    const MAX_NAMED: usize = 5;

    fn add(&self, name: &str, reduction: Option<Reduction>) {
        if let Some(reduction) = reduction {
            locked(&self.0).insert(format!("{name} to {reduction}"));
        }
    }

    fn note(&self, encoding: Encoding) -> Option<String> {
        let all = locked(&self.0);
        if all.is_empty() {
            return None;
        }
        let list = short_list(all.iter().map(String::as_str), Self::MAX_NAMED);
        let kilobytes = encoding.max_bytes / 1000;
        Some(format!(
            "To fit {kilobytes} KB (`card.max_kb`), reduced {list}"
        ))
    }
}
