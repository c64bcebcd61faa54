//! Decides whether a card from an earlier build still holds: the same input, files and fonts.

use std::fs;
use std::sync::{Mutex, OnceLock};

use ogbuild_render::lock::locked;
use ogbuild_render::memo::hash_of;
use ogbuild_render::{LoadError, Loader, Resource};
use xxhash_rust::xxh3::xxh3_128;

use crate::cache::{Cache, CachedCard, Dependency, FontsUpdate, OutsideFonts};
use crate::fonts::DiskFonts;

/// Notes every file that is asked of a loader.
pub struct Recorder<'a> {
    loader: &'a dyn Loader,
    dependencies: Mutex<Vec<Dependency>>,
}

impl<'a> Recorder<'a> {
    pub fn new(loader: &'a dyn Loader) -> Self {
        Self {
            loader,
            dependencies: Mutex::default(),
        }
    }

    pub fn dependencies(&self) -> Vec<Dependency> {
        locked(&self.dependencies).clone()
    }
}

impl Loader for Recorder<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Result<Resource, LoadError> {
        let loaded = self.loader.load(url, from);
        locked(&self.dependencies).push(Dependency {
            url: url.to_owned(),
            from: from.map(|sheet| sheet.name().to_owned()),
            hash: loaded.as_ref().ok().map(Resource::hash),
            description: description(&loaded),
        });
        loaded
    }
}

/// A card that is drawn by itself.
pub struct SingleCard {
    pub bytes: Vec<u8>,
    /// The hashes of the files that it was drawn from.
    pub sources: Vec<u128>,
}

impl SingleCard {
    pub(super) fn new(bytes: Vec<u8>, loader: &Recorder) -> Self {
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

pub struct CardCache<'a> {
    pub store: &'a Cache,
    /// Found out at most once, since it means scanning the installed fonts.
    have_fonts_changed: OnceLock<bool>,
}

impl<'a> CardCache<'a> {
    pub fn new(store: &'a Cache) -> Self {
        Self {
            store,
            have_fonts_changed: OnceLock::new(),
        }
    }

    pub fn find(
        &self,
        key: u128,
        loader: &dyn Loader,
        on_disk: &DiskFonts,
    ) -> Option<&'a CachedCard> {
        let card = self.store.card(key)?;
        let mut dependencies = card.dependencies.iter();
        if !dependencies.all(|file| is_unchanged(file, card, loader)) {
            return None;
        }
        if card.uses_outside_fonts && self.have_fonts_changed(on_disk) {
            return None;
        }
        Some(card)
    }

    fn have_fonts_changed(&self, on_disk: &DiskFonts) -> bool {
        *self.have_fonts_changed.get_or_init(|| {
            let earlier = self.store.fonts();
            earlier.is_some_and(|fonts| !are_unchanged(fonts, on_disk))
        })
    }

    pub fn fonts_update(&self, mut all: Vec<&DiskFonts>) -> FontsUpdate {
        all.retain(|fonts| fonts.was_searched());
        if all.is_empty() || !self.store.is_open() {
            // The fonts are not scanned only to find out.
            return FontsUpdate {
                have_changed: self.have_fonts_changed.get() == Some(&true),
                current: self.store.fonts().cloned(),
            };
        }
        let have_changed = self.have_fonts_changed(all[0]);
        let mut fonts = match self.store.fonts() {
            Some(earlier) if !have_changed => earlier.clone(),
            _ => OutsideFonts::default(),
        };
        fonts.catalogue = all[0].catalogue();
        for on_disk in all {
            fonts.files.extend(on_disk.files_read());
        }
        FontsUpdate {
            have_changed,
            current: Some(fonts),
        }
    }
}

fn is_unchanged(dependency: &Dependency, card: &CachedCard, loader: &dyn Loader) -> bool {
    // A loader uses only the name of the stylesheet that asks.
    let from = dependency
        .from
        .as_deref()
        .map(|name| Resource::new(name, &[]));
    let file = loader.load(&dependency.url, from.as_ref());
    let has_same_bytes = file.as_ref().ok().map(Resource::hash) == dependency.hash;
    // A file that has only moved changes no pixel, but a notice may name it.
    has_same_bytes && (card.notices.is_empty() || description(&file) == dependency.description)
}

fn description(loaded: &Result<Resource, LoadError>) -> u128 {
    match loaded {
        Ok(file) => hash_of(file.name()),
        Err(error) => hash_of(&error.to_string()),
    }
}

fn are_unchanged(fonts: &OutsideFonts, on_disk: &DiskFonts) -> bool {
    let mut files = fonts.files.iter();
    fonts.catalogue == on_disk.catalogue()
        && files.all(|(path, hash)| fs::read(path).map_or(0, |bytes| xxh3_128(&bytes)) == *hash)
}
