//! A theme's renderer, with all that it draws with as a part of the cache key.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use ogbuild_render::Renderer;
use ogbuild_render::memo::{Key, hash_of};

use super::fonts::{BrowserFonts, SiteFonts};

/// What draws one theme's cards.
pub struct CardRenderer {
    pub engine: Renderer,
    pub needs_browser: bool,
    key: Key,
    pub fonts: SiteFonts,
    browser_fonts: OnceLock<BrowserFonts>,
}

/// Font packages and installed fonts are read on demand, so `reuse` checks those apart.
impl Hash for CardRenderer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl CardRenderer {
    pub fn new(fonts: SiteFonts, needs_browser: bool) -> Self {
        // A browser does not tell which fonts it has used.
        let manifests = needs_browser.then(|| fonts.on_disk.packages.manifests());
        Self {
            engine: fonts.renderer(),
            needs_browser,
            key: hash_of(&(&fonts.files, fonts.on_disk.may_use_installed, manifests)),
            fonts,
            browser_fonts: OnceLock::new(),
        }
    }

    pub fn browser_fonts(&self) -> &BrowserFonts {
        self.browser_fonts
            .get_or_init(|| BrowserFonts::new(&self.fonts.files, &self.fonts.on_disk.packages))
    }
}
