//! Decides whether a card from an earlier build still holds: the same HTML, files and fonts.

use std::path::Path;
use std::sync::{Mutex, OnceLock};

use xxhash_rust::xxh3::xxh3_128;

use crate::cache::{Cache, CachedCard, Dependency, OutsideFonts};
use crate::lock::locked;
use crate::render::{LoadError, Loader, Renderer, Resource};

/// Notes every file that the renderer asks for.
pub struct Recorder<'a> {
    pub loader: &'a dyn Loader,
    pub seen: Mutex<Vec<Dependency>>,
}

impl Loader for Recorder<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Result<Resource, LoadError> {
        let loaded = self.loader.load(url, from);
        let (from, hash) = (
            from.map(|sheet| sheet.name().to_owned()),
            loaded.as_ref().ok().map(Resource::hash),
        );
        locked(&self.seen).push(Dependency {
            url: url.to_owned(),
            from,
            hash,
        });
        loaded
    }
}

pub struct Reuse<'a> {
    pub cache: &'a Cache,
    /// Found out at most once, since it means scanning the installed fonts.
    pub fonts_hold: OnceLock<bool>,
}

fn hash_of(file: &Path) -> u128 {
    std::fs::read(file).map_or(0, |bytes| xxh3_128(&bytes))
}

impl<'a> Reuse<'a> {
    pub fn find(
        &self,
        key: u128,
        loader: &dyn Loader,
        renderer: &Renderer,
    ) -> Option<&'a CachedCard> {
        let holds = |dependency: &Dependency| {
            let from = dependency
                .from
                .as_deref()
                .map(|name| Resource::new(name, &[]));
            loader
                .load(&dependency.url, from.as_ref())
                .ok()
                .map(|file| file.hash())
                == dependency.hash
        };
        let card = self.cache.card(key)?;
        (card.dependencies.iter().all(holds)
            && (!card.uses_outside_fonts || self.fonts_hold(renderer)))
        .then_some(card)
    }

    fn fonts_hold(&self, renderer: &Renderer) -> bool {
        let holds = |fonts: &OutsideFonts| {
            fonts.catalogue == renderer.font_catalogue()
                && fonts
                    .files
                    .iter()
                    .all(|(file, hash)| hash_of(file) == *hash)
        };
        *self
            .fonts_hold
            .get_or_init(|| self.cache.fonts().is_none_or(holds))
    }

    /// What [`Cache::finish`] needs to know of fonts.
    pub fn fonts<'r>(
        &self,
        renderers: impl Iterator<Item = &'r Renderer>,
    ) -> (bool, Option<OutsideFonts>) {
        let mut users = renderers
            .filter(|renderer| self.cache.is_on() && renderer.has_used_outside_fonts())
            .peekable();
        let Some(first) = users.peek() else {
            return (
                self.fonts_hold.get() != Some(&false),
                self.cache.fonts().cloned(),
            );
        };
        let hold = self.fonts_hold(first);
        let mut fonts = self
            .cache
            .fonts()
            .filter(|_| hold)
            .cloned()
            .unwrap_or_default();
        fonts.catalogue = first.font_catalogue();
        fonts
            .files
            .extend(users.flat_map(Renderer::outside_font_files));
        (hold, Some(fonts))
    }
}
