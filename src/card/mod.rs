//! Makes the images that pages are shared with. Most are cards: a theme's template, filled and handed to the renderer.

mod draw;
mod fonts;
mod loader;
mod notices;
mod remote;
mod reuse;
mod share;
mod shots;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, OnceLock};

use self::draw::Easel;
pub use self::loader::PublishedFiles;
use self::loader::{FolderLoader, SharedFiles};
use self::notices::ThemeNotices;
use self::remote::{Remote, web_address};
use self::reuse::Reuse;
pub use self::share::Delivery;
pub use self::shots::Stage;
use crate::assets::Assets;
use crate::browser::Browser;
use crate::cache::{Cache, OutsideFonts};
use crate::compress;
use crate::config::{CardFormat, Encoding, SiteSettings};
use crate::diagnostic::quoted;
use crate::lock::locked;
use crate::memo::hash_of;
use crate::page::{Page, encode_path};
use crate::render::{Loader, Notice, Rendered, Renderer, Resource};
use crate::theme::{CARD_TEMPLATE, Theme};
use crate::{Config, Diagnostic, Report, input};

/// Draws the cards of one site. Shared between threads.
pub struct Cards<'a> {
    config: &'a Config,
    site: SiteSettings,
    /// By theme name. A theme that only posts name is an error for those posts alone.
    studios: BTreeMap<String, Result<Studio<'a>, Diagnostic>>,
    reuse: Reuse<'a>,
    remote: Remote<'a>,
    browser: Browser<'a>,
    drawn: AtomicUsize,
    /// Each image that gave something up for the budget, and what.
    reduced: Mutex<BTreeSet<String>>,
}

/// A theme with all that its cards share.
struct Studio<'a> {
    theme: Theme,
    renderer: Renderer,
    /// Stands for the settings and fonts that reach all of its cards.
    key: u128,
    shared: SharedFiles<'a>,
    notices: ThemeNotices,
    fonts: Vec<Resource>,
    browser_fonts: OnceLock<(String, Vec<Resource>)>,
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
        if let Some(logo) = site.logo.take_if(|logo| web_address(logo).is_none()) {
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
            let key = hash_of(&(&fonts.files, fonts.system, site.card, theme.needs_browser()));
            let shared = SharedFiles::new(theme.files.clone(), assets);
            Ok(Studio {
                theme,
                fonts: fonts.files.clone(),
                renderer: Renderer::new(fonts),
                key,
                shared,
                notices: ThemeNotices::default(),
                browser_fonts: OnceLock::new(),
            })
        };
        let mut studios = BTreeMap::from([(
            config.theme.clone(),
            Ok(open(&config.theme, &config.theme_base)?),
        )]);
        for name in config
            .sections
            .0
            .values()
            .filter_map(|section| section.theme.as_ref())
        {
            if !studios.contains_key(name) {
                studios.insert(name.clone(), Ok(open(name, &config.root)?));
            }
        }
        for name in pages
            .iter()
            .filter_map(|page| page.theme.as_ref())
            .chain(more_themes)
        {
            if !studios.contains_key(name) {
                studios.insert(name.clone(), open(name, &config.root.join("themes")));
            }
        }
        let cards = Self {
            config,
            site,
            studios,
            remote: Remote::new(config, cache),
            browser: Browser::new(config),
            reduced: Mutex::default(),
            drawn: 0.into(),
            reuse: Reuse {
                cache,
                fonts_hold: OnceLock::new(),
            },
        };
        cards.check_tokens(pages, warnings);
        Ok(cards)
    }

    /// Warns of tokens that are set but that no theme they reach has.
    fn check_tokens(&self, pages: &[Page], warnings: &mut Vec<Diagnostic>) {
        let themes = || self.studios.values().flatten().map(|studio| &studio.theme);
        let tables = self
            .config
            .sections
            .0
            .values()
            .map(|section| &section.tokens)
            .chain([&self.config.tokens]);
        for name in tables.flat_map(toml::Table::keys) {
            let faults: Option<Vec<Diagnostic>> =
                themes().map(|theme| theme.check_token(name)).collect();
            warnings.extend(faults.into_iter().flatten().next());
        }
        for (page, entry) in pages
            .iter()
            .flat_map(|page| page.tokens.entries().iter().map(move |entry| (page, entry)))
        {
            let fault = self
                .studio(page)
                .ok()
                .and_then(|studio| studio.theme.check_token(&entry.key));
            warnings.extend(fault.map(|fault| page.blame(fault.at_line(entry.line))));
        }
    }

    fn studio(&self, page: &Page) -> Result<&Studio<'a>, Diagnostic> {
        self.studios[self.theme_name(page)]
            .as_ref()
            .map_err(|error| {
                if error.file.is_some() {
                    error.clone()
                } else {
                    page.blame(error.clone())
                }
            })
    }

    /// `page` names no theme but those that were loaded.
    fn easel<'e>(&'e self, page: &'e Page) -> Result<Easel<'e>, Diagnostic> {
        Ok(Easel {
            cards: self,
            studio: self.studio(page)?,
            page,
            encoding: self.config.encoding,
            keeps_format: false,
        })
    }

    /// The one image that is drawn for a page, in this format, whatever else the page is shared with.
    pub fn draw(
        &self,
        page: &Page,
        format: CardFormat,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let easel = Easel {
            encoding: Encoding {
                format,
                ..self.config.encoding
            },
            keeps_format: true,
            ..self.easel(page)?
        };
        let mut drawn = easel.draw(
            &easel.job(self.config.image_options(page), None, warnings)?,
            &easel.loader(),
        )?;
        easel.studio.report(&drawn.notices, page, warnings);
        let image = drawn.images.remove(0);
        locked(&self.reduced).extend(image.reduced.map(|how| format!("the card to {how}")));
        Ok(image.bytes)
    }

    /// What the renderer has had to say about the themes themselves.
    pub fn theme_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.studios
            .values()
            .flatten()
            .flat_map(|studio| studio.notices.warnings(&studio.theme))
    }

    fn theme_name<'p>(&'p self, page: &'p Page) -> &'p str {
        let by_section = || {
            self.config
                .sections
                .of(page)
                .rev()
                .find_map(|section| section.theme.as_ref())
        };
        page.theme
            .as_ref()
            .or_else(by_section)
            .unwrap_or(&self.config.theme)
    }

    /// The name of a page's theme, and its tokens.
    pub fn look<'p>(&'p self, page: &'p Page) -> (&'p str, minijinja::Value) {
        let name = self.theme_name(page);
        (
            name,
            self.studios[name]
                .as_ref()
                .map(|studio| studio.theme.tokens(self.config, page))
                .unwrap_or_default(),
        )
    }

    /// Reports on the themes, and returns what the cache needs to know of fonts.
    pub fn finish(self, report: &mut Report) -> (bool, Option<OutsideFonts>) {
        report.diagnostics.extend(self.theme_warnings());
        report.drawn = self.drawn.into_inner();
        report
            .notes
            .extend(budget_note(self.config, &locked(&self.reduced)));
        self.remote.prune();
        self.reuse.fonts(
            self.studios
                .values()
                .flatten()
                .map(|studio| &studio.renderer),
        )
    }
}

impl Studio<'_> {
    fn report(&self, notices: &[Notice], page: &Page, warnings: &mut Vec<Diagnostic>) {
        warnings.extend(
            notices
                .iter()
                .filter_map(|notice| self.notices.sort(notice, page)),
        );
    }
}

/// Draws an HTML file as it is, with no template and no theme.
pub fn draw_file(
    config: &Config,
    path: &Path,
    format: CardFormat,
    report: &mut Report,
) -> Result<Vec<u8>, Diagnostic> {
    let (html, cache) = (
        input::read_text(path, &mut report.diagnostics)?,
        Cache::default(),
    );
    let renderer = Renderer::new(fonts::sources(
        config,
        None,
        path.parent().unwrap_or(Path::new("")),
    )?);
    let loader = FolderLoader {
        document: path,
        remote: &Remote::new(config, &cache),
    };
    let rendered =
        render(config, &renderer, &html, None, &loader).map_err(|error| error.in_file(path))?;
    report.diagnostics.extend(
        rendered
            .notices
            .iter()
            .map(|notice| notices::in_document(notice, path)),
    );
    let image = draw::encoded(compress::encode(
        &rendered.frame,
        Encoding {
            format,
            ..config.encoding
        },
    ))?;
    report.notes.extend(budget_note(
        config,
        &image
            .reduced
            .iter()
            .map(|how| format!("the card to {how}"))
            .collect(),
    ));
    Ok(image.bytes)
}

fn budget_note(config: &Config, reduced: &BTreeSet<String>) -> Option<String> {
    const NAMED: usize = 5;
    let named = Vec::from_iter(reduced.iter().take(NAMED).map(String::as_str)).join(", ");
    let more = if reduced.len() > NAMED {
        format!(" and {} more", reduced.len() - NAMED)
    } else {
        String::new()
    };
    (!reduced.is_empty()).then(|| {
        format!(
            "To fit {} KB (`card.max_kb`), reduced {named}{more}",
            config.encoding.max_bytes / 1000
        )
    })
}

fn render<'r>(
    config: &Config,
    renderer: &'r Renderer,
    html: &str,
    title: Option<&str>,
    loader: &dyn Loader,
) -> Result<Rendered<'r>, Diagnostic> {
    let refuse = |fault| {
        Diagnostic::error(format!("the card cannot be drawn: {fault}"))
            .help("simplify its template")
    };
    renderer
        .render(html, title, loader, config.site.card)
        .map_err(refuse)
}
