//! A theme's renderer, with all that it draws with as a part of the cache key.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use ogbuild_render::{Renderer, Resource};

use super::fonts::{BrowserFonts, SiteFonts};
use crate::hashed::Hashed;

/// What draws one theme's cards.
pub struct CardRenderer {
    pub engine: Renderer,
    settings: Hashed<RendererSettings>,
    pub fonts: SiteFonts,
    browser_fonts: OnceLock<BrowserFonts>,
}

#[derive(Hash)]
struct RendererSettings {
    font_files: Vec<Resource>,
    uses_system_fonts: bool,
    needs_browser: bool,
    /// Only for a browser, which does not tell which fonts it has used.
    package_manifests: Vec<(String, Vec<u8>)>,
}

/// Font packages and installed fonts are read on demand, so `reuse` checks those apart.
impl Hash for CardRenderer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.settings.hash(state);
    }
}

impl CardRenderer {
    pub fn new(fonts: SiteFonts, needs_browser: bool) -> Self {
        let settings = RendererSettings {
            font_files: fonts.files.clone(),
            uses_system_fonts: fonts.on_disk.may_use_installed,
            needs_browser,
            package_manifests: if needs_browser {
                fonts.on_disk.packages.manifests()
            } else {
                Vec::new()
            },
        };
        Self {
            engine: fonts.renderer(),
            fonts,
            settings: Hashed::new(settings),
            browser_fonts: OnceLock::new(),
        }
    }

    pub fn needs_browser(&self) -> bool {
        self.settings.needs_browser
    }

    pub fn browser_fonts(&self) -> &BrowserFonts {
        self.browser_fonts
            .get_or_init(|| BrowserFonts::new(&self.fonts.files, &self.fonts.on_disk.packages))
    }
}
