//! Draws a page's card: picks its theme, fills the template and hands it to the renderer.

mod fonts;
mod loader;
mod notices;
mod reuse;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use xxhash_rust::xxh3::xxh3_128;

use self::loader::{COVER_URL, FolderLoader, PageLoader, SharedFiles};
use self::notices::ThemeNotices;
use self::reuse::{Recorder, Reuse};
use crate::cache::{Cache, CachedCard, OutsideFonts};
use crate::config::SiteSettings;
use crate::content::Assets;
use crate::diagnostic::quoted;
use crate::lock::locked;
use crate::output::{Kind, Output};
use crate::page::{Cover, Page, encode_path};
use crate::render::{Loader, Notice, Rendered, Renderer, key};
use crate::theme::{CARD_TEMPLATE, Theme, page_variable};
use crate::{Config, Diagnostic, Report, input};

/// Draws the cards of one site. Shared between threads.
pub struct Cards<'a> {
    config: &'a Config,
    site: SiteSettings,
    /// By theme name. A theme that only posts name is an error for those posts alone.
    studios: BTreeMap<String, Result<Studio<'a>, Diagnostic>>,
    reuse: Reuse<'a>,
    drawn: AtomicUsize,
}

/// A theme with all that its cards share.
struct Studio<'a> {
    theme: Theme,
    renderer: Renderer,
    /// Stands for the settings and fonts that reach all of its cards.
    key: u128,
    shared: SharedFiles<'a>,
    notices: ThemeNotices,
}

impl<'a> Cards<'a> {
    /// Loads the config's themes and those that `pages` name, and `more_themes`.
    pub fn new(
        config: &'a Config,
        site: &SiteSettings,
        assets: &'a Assets,
        cache: &'a Cache,
        pages: &[Page],
        more_themes: &[String],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut site = site.clone();
        if let Some(logo) = site.logo.take() {
            match assets.find_shared(Path::new(logo.trim_start_matches('/'))) {
                Some(_) => site.logo = Some(format!("/{}", encode_path(logo.trim_start_matches('/')))),
                None => warnings.push(
                    Diagnostic::warning(format!("the logo {} was not found, so cards have none", quoted(&logo)))
                        .help("put the image in the site's folder, static/ or public/, and give its path from there"),
                ),
            }
        }
        let mut open = |name: &str, base: &Path| {
            let theme = Theme::load(config, name, base, CARD_TEMPLATE, warnings)?;
            let fonts = fonts::sources(config, Some(&theme.files), &config.root)?;
            let key = key(&(&fonts.files, fonts.system, site.card));
            let shared = SharedFiles::new(theme.files.clone(), assets);
            Ok(Studio { theme, renderer: Renderer::new(fonts), key, shared, notices: ThemeNotices::default() })
        };
        let mut studios = BTreeMap::from([(config.theme.clone(), Ok(open(&config.theme, &config.theme_base)?))]);
        for name in config.sections.0.values().filter_map(|section| section.theme.as_ref()) {
            if !studios.contains_key(name) {
                studios.insert(name.clone(), Ok(open(name, &config.root)?));
            }
        }
        for name in pages.iter().filter_map(|page| page.theme.as_ref()).chain(more_themes) {
            if !studios.contains_key(name) {
                studios.insert(name.clone(), open(name, &config.root.join("themes")));
            }
        }
        let cards =
            Self { config, site, studios, drawn: 0.into(), reuse: Reuse { cache, fonts_hold: OnceLock::new() } };
        cards.check_tokens(pages, warnings);
        Ok(cards)
    }

    /// Warns of tokens that are set but that no theme they reach has.
    fn check_tokens(&self, pages: &[Page], warnings: &mut Vec<Diagnostic>) {
        let themes = || self.studios.values().flatten().map(|studio| &studio.theme);
        let tables = self.config.sections.0.values().map(|section| &section.tokens).chain([&self.config.tokens]);
        for name in tables.flat_map(toml::Table::keys) {
            let faults: Option<Vec<Diagnostic>> = themes().map(|theme| theme.check_token(name)).collect();
            warnings.extend(faults.into_iter().flatten().next());
        }
        for (page, entry) in pages.iter().flat_map(|page| page.tokens.entries().iter().map(move |entry| (page, entry)))
        {
            let fault = self.studio(page).ok().and_then(|studio| studio.theme.check_token(&entry.key));
            warnings.extend(fault.map(|fault| page.blame(fault.at_line(entry.line))));
        }
    }

    fn studio(&self, page: &Page) -> Result<&Studio<'a>, Diagnostic> {
        self.studios[self.theme_name(page)]
            .as_ref()
            .map_err(|error| if error.file.is_some() { error.clone() } else { page.blame(error.clone()) })
    }

    /// `page` names no theme but those that were loaded.
    pub fn draw(&self, page: &Page, warnings: &mut Vec<Diagnostic>) -> Result<Rendered, Diagnostic> {
        let studio = self.studio(page)?;
        let (html, loader) = (self.html(studio, page, warnings)?, PageLoader { shared: &studio.shared, page });
        studio.render(self.config, page, &html, &loader, warnings)
    }

    /// Puts the card in the output, drawing it only if no earlier build did, and returns its hash.
    pub fn publish(&self, page: &Page, output: &Output, warnings: &mut Vec<Diagnostic>) -> Result<u128, Diagnostic> {
        let (studio, cache, file, source) =
            (self.studio(page)?, self.reuse.cache, page.route.card_file(), page.source_name());
        let (html, loader) = (self.html(studio, page, warnings)?, PageLoader { shared: &studio.shared, page });
        // A build of only the cards knows nothing of hubs, and must not remove theirs.
        let kind = if page.relations.is_added { Kind::Site } else { Kind::Card };
        let key = key(&(studio.key, &html, page.shared_title().text()));
        if let Some(card) = self.reuse.find(key, &loader, &studio.renderer) {
            let restore = || cache.image(key).map(|png| output.write(&file, &png, kind, Some(source))).transpose();
            if output.keep(&file, card.hash, kind, source) || restore()?.is_some() {
                studio.report(&card.notices, page, warnings);
                return Ok(card.hash);
            }
        }
        let recorder = Recorder { loader: &loader, seen: Mutex::default() };
        let Rendered { png, notices, .. } = studio.render(self.config, page, &html, &recorder, warnings)?;
        self.drawn.fetch_add(1, Ordering::Relaxed);
        let dependencies = std::mem::take(&mut *locked(&recorder.seen));
        let uses_outside_fonts = studio.renderer.has_used_outside_fonts();
        cache.add_card(key, CachedCard { hash: xxh3_128(&png), dependencies, notices, uses_outside_fonts }, &png);
        Ok(output.write(&file, &png, kind, Some(source))?)
    }

    fn html(&self, studio: &Studio, page: &Page, warnings: &mut Vec<Diagnostic>) -> Result<String, Diagnostic> {
        let cover = if matches!(page.cover, Some(Cover::File(_))) { COVER_URL } else { "" };
        if matches!(page.cover, Some(Cover::Remote(_))) && studio.theme.mentions(CARD_TEMPLATE, "page.cover") {
            let warning =
                Diagnostic::warning("the cover is on the web, which ogbuild never fetches, so the card has none");
            warnings.push(page.blame(warning.help("save a copy beside the post").topic("remote cover")));
        }
        let variable = page_variable(page, &self.site.url, page.shared_title(), page.shared_description(), cover);
        let mut html = studio.theme.fill(CARD_TEMPLATE, self.config, &self.site, page, variable)?;
        // A parser gives the root whichever of these attributes the template left out.
        html += &format!(r#"<html lang="{}" dir="{}">"#, page.lang, page.direction());
        Ok(html)
    }

    /// What the renderer has had to say about the themes themselves.
    pub fn theme_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.studios.values().flatten().flat_map(|studio| studio.notices.warnings(&studio.theme))
    }

    fn theme_name<'p>(&'p self, page: &'p Page) -> &'p str {
        let by_section = || self.config.sections.of(page).rev().find_map(|section| section.theme.as_ref());
        page.theme.as_ref().or_else(by_section).unwrap_or(&self.config.theme)
    }

    /// The name of a page's theme, and its tokens.
    pub fn look<'p>(&'p self, page: &'p Page) -> (&'p str, minijinja::Value) {
        let name = self.theme_name(page);
        (name, self.studios[name].as_ref().map(|studio| studio.theme.tokens(self.config, page)).unwrap_or_default())
    }

    /// Reports on the themes, and returns what the cache needs to know of fonts.
    pub fn finish(self, report: &mut Report) -> (bool, Option<OutsideFonts>) {
        report.diagnostics.extend(self.theme_warnings());
        report.drawn = self.drawn.into_inner();
        self.reuse.fonts(self.studios.values().flatten().map(|studio| &studio.renderer))
    }
}

impl Studio<'_> {
    fn render(
        &self,
        config: &Config,
        page: &Page,
        html: &str,
        loader: &dyn Loader,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Rendered, Diagnostic> {
        let rendered = render(config, &self.renderer, html, Some(page.shared_title().text()), loader)
            .map_err(|error| page.blame(error))?;
        self.report(&rendered.notices, page, warnings);
        Ok(rendered)
    }

    fn report(&self, notices: &[Notice], page: &Page, warnings: &mut Vec<Diagnostic>) {
        warnings.extend(notices.iter().filter_map(|notice| self.notices.sort(notice, page)));
    }
}

/// Draws an HTML file as it is, with no template and no theme.
pub fn draw_file(config: &Config, path: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Vec<u8>, Diagnostic> {
    let html = input::read_text(path, warnings)?;
    let renderer = Renderer::new(fonts::sources(config, None, path.parent().unwrap_or(Path::new("")))?);
    let rendered = render(config, &renderer, &html, None, &FolderLoader { document: path })
        .map_err(|error| error.in_file(path))?;
    warnings.extend(rendered.notices.iter().map(|notice| notices::in_document(notice, path)));
    Ok(rendered.png)
}

fn render(
    config: &Config,
    renderer: &Renderer,
    html: &str,
    title: Option<&str>,
    loader: &dyn Loader,
) -> Result<Rendered, Diagnostic> {
    let refuse = |fault| Diagnostic::error(format!("the card cannot be drawn: {fault}")).help("simplify its template");
    renderer.render(html, title, loader, config.site.card).map_err(refuse)
}
