//! Keeps cards, their HTML and what was read from built pages between builds, and remembers which
//! pages need not be made again.
//!
//! A key is the hash of the one value that a card or a page is made from. The files that making it
//! loads are not known in advance, so they are recorded, and checked before an entry is used.
//! Whatever is damaged, half-written or from another version is simply made again.

mod store;

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use ogbuild_render::Notice;
use ogbuild_render::lock::locked;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use self::store::{Span, Store};
use crate::compress::{Format, Reduction};

/// An entry that no page needs is kept through this many builds that add to the cache.
const MAX_UNUSED_BUILDS: u8 = 3;

/// The hash of each template that pages were made from, by name. `None` if it does not exist.
pub type TemplateHashes = BTreeMap<String, Option<u128>>;

/// A file that a card asked for, and the hash of what it got.
#[derive(Clone, Deserialize, Serialize)]
pub struct Dependency {
    pub url: String,
    /// The name of the stylesheet that asked.
    pub from: Option<String>,
    pub hash: Option<u128>,
    /// The hash of the file's name, or of why there was no file. Notices quote those.
    pub description: u128,
}

#[derive(Deserialize, Serialize)]
pub struct CachedCard {
    /// Of the image's bytes.
    pub hash: u128,
    pub format: Format,
    pub reduced: Option<Reduction>,
    pub dependencies: Vec<Dependency>,
    pub notices: Vec<Notice>,
    /// Whether it may depend on font packages or installed fonts.
    pub uses_outside_fonts: bool,
}

/// The font packages and installed fonts, as they were when cards were drawn with them.
#[derive(Clone, Default, Deserialize, PartialEq, Serialize)]
pub struct OutsideFonts {
    /// Changes when a font is added or removed.
    pub catalogue: u128,
    pub files: BTreeMap<PathBuf, u128>,
}

/// What a build has learnt about the outside fonts.
pub struct FontsUpdate {
    /// If they have, the earlier cards that used them are dropped.
    pub have_changed: bool,
    pub current: Option<OutsideFonts>,
}

#[derive(Deserialize, Serialize)]
struct Entry<T> {
    /// What the index says of the bytes at `span`.
    about: T,
    span: Span,
    unused_builds: u8,
    #[serde(skip)]
    is_used: AtomicBool,
}

type Entries<T> = HashMap<u128, Entry<T>>;

#[derive(Default, Deserialize, PartialEq, Serialize)]
struct CachedPages {
    templates: TemplateHashes,
    /// What came of each key, serialised. The HTML itself is in the output folder.
    outcomes: HashMap<u128, Box<[u8]>>,
}

#[derive(Default, Deserialize, Serialize)]
struct Index {
    cards: Entries<CachedCard>,
    values: Entries<()>,
    pages: CachedPages,
    fonts: Option<OutsideFonts>,
}

/// The default one holds nothing and keeps nothing.
#[derive(Default)]
pub struct Cache {
    store: Option<Store>,
    earlier: Index,
    added: Mutex<Index>,
    is_bypassed: bool,
}

impl Cache {
    /// Waits for any other build that shares the folder.
    pub fn open(folder: &Path) -> io::Result<Self> {
        let store = Store::open(folder)?;
        let index = store
            .read_index()
            .and_then(|bytes| postcard::from_bytes(&bytes).ok());
        Ok(Self {
            store: Some(store),
            earlier: index.unwrap_or_default(),
            ..Self::default()
        })
    }

    /// For when the user asks that nothing from earlier builds be used, not even fetched images.
    pub fn bypassed() -> Self {
        Self {
            is_bypassed: true,
            ..Self::default()
        }
    }

    pub fn is_bypassed(&self) -> bool {
        self.is_bypassed
    }

    /// Whether what is added will be kept.
    pub fn is_open(&self) -> bool {
        self.store.is_some()
    }

    pub fn fonts(&self) -> Option<&OutsideFonts> {
        self.earlier.fonts.as_ref()
    }

    pub fn card(&self, key: u128) -> Option<&CachedCard> {
        let entry = self.earlier.cards.get(&key)?;
        entry.is_used.store(true, Ordering::Relaxed);
        Some(&entry.about)
    }

    /// The image of a card that [`Self::card`] found, unless it is damaged.
    pub fn image(&self, key: u128) -> Option<Vec<u8>> {
        let entry = self.earlier.cards.get(&key)?;
        self.store.as_ref()?.read(entry.span)
    }

    pub fn add_card(&self, key: u128, card: CachedCard, image: &[u8]) {
        if let Some(entry) = self.store_entry(card, image) {
            locked(&self.added).cards.insert(key, entry);
        }
    }

    /// What this build or an earlier one added for `key`, unless it is damaged.
    pub fn value<T: DeserializeOwned>(&self, key: u128) -> Option<T> {
        let store = self.store.as_ref()?;
        let added = locked(&self.added).values.get(&key).map(|entry| entry.span);
        let span = added.or_else(|| {
            let entry = self.earlier.values.get(&key)?;
            entry.is_used.store(true, Ordering::Relaxed);
            Some(entry.span)
        });
        postcard::from_bytes(&store.read(span?)?).ok()
    }

    pub fn add_value(&self, key: u128, value: &impl Serialize) {
        if self.is_open()
            && let Ok(bytes) = postcard::to_stdvec(value)
            && let Some(entry) = self.store_entry((), &bytes)
        {
            locked(&self.added).values.insert(key, entry);
        }
    }

    /// A full disk costs the cache, and not the build.
    fn store_entry<T>(&self, about: T, bytes: &[u8]) -> Option<Entry<T>> {
        Some(Entry {
            about,
            span: self.store.as_ref()?.append(bytes).ok()?,
            unused_builds: 0,
            is_used: true.into(),
        })
    }

    /// What [`Self::page`] gives holds only if these are unchanged.
    pub fn templates(&self) -> &TemplateHashes {
        &self.earlier.pages.templates
    }

    /// What came of making a page from `key` in the last build.
    pub fn page<T: DeserializeOwned>(&self, key: u128) -> Option<T> {
        postcard::from_bytes(self.earlier.pages.outcomes.get(&key)?).ok()
    }

    /// Pages are remembered only from one build to the next, so each build adds all of its own.
    pub fn add_page(&self, key: u128, outcome: &impl Serialize) {
        if self.is_open()
            && let Ok(bytes) = postcard::to_stdvec(outcome)
        {
            locked(&self.added).pages.outcomes.insert(key, bytes.into());
        }
    }

    /// Saves what this build added, and drops what has gone unused. `templates` are those that its
    /// pages were made from, or `None` if it made no pages from templates.
    pub fn finish(self, fonts: FontsUpdate, templates: Option<TemplateHashes>) -> io::Result<()> {
        let Some(store) = self.store else {
            return Ok(());
        };
        let mut index = std::mem::take(&mut *locked(&self.added));
        let have_pages_changed = match templates {
            Some(templates) => {
                index.pages.templates = templates;
                index.pages != self.earlier.pages
            }
            None => {
                index.pages = self.earlier.pages;
                false
            }
        };
        let has_added = !index.cards.is_empty() || !index.values.is_empty();
        if !has_added && !have_pages_changed && !fonts.have_changed {
            return Ok(());
        }

        index.fonts = fonts.current;
        let mut cards = self.earlier.cards;
        cards.retain(|_, entry| !(fonts.have_changed && entry.about.uses_outside_fonts));
        carry_over(cards, &mut index.cards);
        carry_over(self.earlier.values, &mut index.values);
        let of_cards = index.cards.values_mut().map(|entry| &mut entry.span);
        let of_values = index.values.values_mut().map(|entry| &mut entry.span);
        store.compact(of_cards.chain(of_values).collect())?;
        store.write_index(&postcard::to_stdvec(&index).map_err(io::Error::other)?)
    }
}

/// Adds the `earlier` entries to this build's, less those that have long gone unused.
fn carry_over<T>(earlier: Entries<T>, current: &mut Entries<T>) {
    for (key, mut entry) in earlier {
        entry.unused_builds = if *entry.is_used.get_mut() {
            0
        } else {
            entry.unused_builds + 1
        };
        if entry.unused_builds <= MAX_UNUSED_BUILDS {
            current.entry(key).or_insert(entry);
        }
    }
}
