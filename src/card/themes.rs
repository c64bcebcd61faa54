//! The themes that a site's cards use, each with its own renderer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use ogbuild_render::lock::locked;
use ogbuild_render::{Renderer, WantedFont};

use super::fonts::SiteFonts;
use super::loader::SharedFiles;
use super::notices::ThemeNotices;
use super::renderer::CardRenderer;
use crate::assets::Assets;
use crate::config::Config;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::fonts::DiskFonts;
use crate::hashed::Hashed;
use crate::page::Page;
use crate::site::Site;
use crate::theme::{Brand, CARD_TEMPLATE, Theme};

pub struct CardThemes<'a> {
    config: &'a Config,
    assets: &'a Assets,
    brand: Option<Hashed<Brand>>,
    /// By name. A theme that only posts name is an error for those posts alone.
    themes: BTreeMap<String, Result<CardTheme<'a>, Diagnostic>>,
}

/// A theme with all that its cards share.
pub(super) struct CardTheme<'a> {
    pub theme: Theme,
    pub renderer: CardRenderer,
    pub files: SharedFiles<'a>,
    pub notices: ThemeNotices,
}

impl<'a> CardThemes<'a> {
    /// Loads the config's themes, those that the site's pages name, and `others`.
    pub fn load(
        config: &'a Config,
        assets: &'a Assets,
        site: &Site,
        others: &[String],
        diagnostics: &Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let pages = &site.pages;
        let mut all = Self {
            brand: site.brand.clone(),
            config,
            assets,
            themes: BTreeMap::new(),
        };
        all.require(&config.theme, &config.theme_base)?;
        for name in config
            .sections
            .0
            .values()
            .filter_map(|section| section.theme.as_ref())
        {
            all.require(name, &config.root)?;
        }
        for name in pages
            .iter()
            .filter_map(|page| page.theme.as_ref())
            .chain(others)
        {
            if !all.themes.contains_key(name) {
                let theme = all.open(name, &config.root.join("themes"));
                all.themes.insert(name.clone(), theme);
            }
        }
        all.check_config_tokens(diagnostics);
        for page in pages.iter() {
            all.check_page_tokens(page, diagnostics);
        }
        Ok(all)
    }

    fn require(&mut self, name: &str, base: &Path) -> Result<(), Diagnostic> {
        if !self.themes.contains_key(name) {
            let theme = self.open(name, base)?;
            self.themes.insert(name.to_owned(), Ok(theme));
        }
        Ok(())
    }

    fn open(&self, name: &str, base: &Path) -> Result<CardTheme<'a>, Diagnostic> {
        let config = self.config;
        let theme = Theme::load(config, name, base, CARD_TEMPLATE, self.brand.clone())?;
        let fonts = SiteFonts::find(config, Some(&theme.files), &config.root)?;
        Ok(CardTheme {
            renderer: CardRenderer::new(fonts, theme.needs_browser()),
            files: SharedFiles::new(&theme, self.assets),
            notices: ThemeNotices::default(),
            theme,
        })
    }

    /// Warns of the tokens that the config sets, but that none of the themes has or can use.
    fn check_config_tokens(&self, diagnostics: &Diagnostics) {
        let sections = self.config.sections.0.values();
        let tables = sections
            .map(|section| &section.tokens)
            .chain([&self.config.tokens]);
        for (name, value) in tables.clone().flat_map(|tokens| tokens.texts()) {
            let mut themes = self.loaded();
            diagnostics.extend(themes.find_map(|card| card.theme.check_value(name, value)));
        }
        for name in tables.flat_map(|tokens| tokens.names()) {
            let warnings: Vec<_> = self
                .loaded()
                .map(|card| card.theme.check_token(name))
                .collect();
            if warnings.iter().all(Option::is_some) {
                diagnostics.extend(warnings.into_iter().flatten().next());
            }
        }
    }

    fn check_page_tokens(&self, page: &Page, diagnostics: &Diagnostics) {
        for entry in page.tokens.entries() {
            let value = entry.value.as_text().unwrap_or_default();
            if let Ok(CardTheme { theme, .. }) = self.of(page)
                && let Some(warning) =
                    (theme.check_token(&entry.key)).or_else(|| theme.check_value(&entry.key, value))
            {
                diagnostics.push(page.locate(warning.at_line(entry.line)));
            }
        }
    }

    fn loaded(&self) -> impl Iterator<Item = &CardTheme<'a>> {
        self.themes.values().flatten()
    }

    /// The page's own theme, or else its innermost section's, or else the site's.
    pub fn name_for<'p>(&'p self, page: &'p Page) -> &'p str {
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

    /// `page` must name no theme but those that were loaded.
    pub(super) fn of(&self, page: &Page) -> Result<&CardTheme<'a>, Diagnostic> {
        let theme = self.themes[self.name_for(page)].as_ref();
        theme.map_err(|error| page.locate_if_unplaced(error.clone()))
    }

    /// The theme of every card that names no other.
    pub fn site_theme(&self) -> &Theme {
        let card = self.themes[&self.config.theme].as_ref().ok();
        &card.expect("loading fails without the site's theme").theme
    }

    /// The tokens that a page's card gets.
    pub fn tokens_for(&self, page: &Page) -> minijinja::Value {
        self.of(page)
            .map(|card| card.theme.tokens(page))
            .unwrap_or_default()
    }

    /// What the renderer has had to say about the themes themselves.
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.loaded()
            .flat_map(|card| card.notices.warnings(&card.theme))
    }

    pub(super) fn installed_fonts(&self) -> BTreeSet<String> {
        let of_themes = self
            .loaded()
            .map(|card| locked(&card.notices.installed_fonts).clone());
        of_themes.flatten().collect()
    }

    /// The families that the cards so far have taken from the system, or have not found.
    pub fn wanted_fonts(&self) -> BTreeSet<WantedFont> {
        let renderers = self.loaded().map(|card| &card.renderer.engine);
        let of_brand = self
            .brand
            .as_ref()
            .and_then(|brand| brand.wanted_font.clone());
        renderers
            .flat_map(Renderer::wanted_fonts)
            .chain(of_brand)
            .collect()
    }

    pub(super) fn disk_fonts(&self) -> Vec<&DiskFonts> {
        self.loaded()
            .map(|card| &*card.renderer.fonts.on_disk)
            .collect()
    }
}
