//! Keeps cards between builds, by content, along with what each was drawn from.
//!
//! `cards` is the images, one after another, and `index` says where each is. Both are checked against their
//! hashes when read, so whatever is damaged, half-written or from another version is simply made again.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::compress::{Format, Reduction};
use crate::lock::locked;
use crate::render::Notice;

/// Stands for the code, the built-in themes and the dependencies that this binary was made from.
pub const VERSION: &str = env!("OGBUILD_FINGERPRINT");
/// A card that no page needs is kept through this many builds that add to the cache.
const GRACE: u8 = 3;

/// A file that a card asked for, and the hash of what it got.
#[derive(Clone, Deserialize, Serialize)]
pub struct Dependency {
    pub url: String,
    /// The name of the stylesheet that asked.
    pub from: Option<String>,
    pub hash: Option<u128>,
}

#[derive(Deserialize, Serialize)]
pub struct CachedCard {
    /// Of the image's bytes.
    pub hash: u128,
    pub format: Format,
    /// What it gave up for the budget.
    pub reduced: Option<Reduction>,
    pub dependencies: Vec<Dependency>,
    pub notices: Vec<Notice>,
    /// Whether it may depend on font packages or installed fonts.
    pub uses_outside_fonts: bool,
}

#[derive(Deserialize, Serialize)]
struct Entry {
    card: CachedCard,
    offset: u64,
    length: u32,
    age: u8,
    #[serde(skip)]
    is_used: AtomicBool,
}

/// The font packages and installed fonts as they were when cards were drawn with them.
#[derive(Clone, Default, Deserialize, PartialEq, Serialize)]
pub struct OutsideFonts {
    pub catalogue: u128,
    pub files: BTreeMap<PathBuf, u128>,
}

#[derive(Default, Deserialize, Serialize)]
struct Index {
    cards: HashMap<u128, Entry>,
    /// The hash of the HTML that each set of inputs gave.
    pages: HashMap<u128, u128>,
    fonts: Option<OutsideFonts>,
}

/// The default keeps nothing.
#[derive(Default)]
pub struct Cache {
    store: Option<Store>,
    earlier: Index,
    added: Mutex<Index>,
    /// Whether the user asked that nothing kept be used, not even fetched images.
    pub is_refused: bool,
}

struct Store {
    folder: PathBuf,
    cards: Mutex<File>,
    /// Builds that share a cache take turns.
    _lock: File,
}

impl Cache {
    pub fn open(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let open = |name: &str| {
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(folder.join(name))
        };
        let lock = open("ogbuild.lock")?;
        lock.lock()?;
        if folder.read_dir()?.count() == 1 {
            fs::write(folder.join(".gitignore"), "*\n")?;
        }
        let read = |bytes: Vec<u8>| {
            let (checksum, body) = bytes
                .strip_prefix(VERSION.as_bytes())?
                .split_first_chunk()?;
            postcard::from_bytes(body)
                .ok()
                .filter(|_| xxh3_128(body).to_le_bytes() == *checksum)
        };
        let earlier = fs::read(folder.join("ogbuild.index"))
            .ok()
            .and_then(read)
            .unwrap_or_default();
        let store = Store {
            folder: folder.to_owned(),
            cards: open("ogbuild.cards")?.into(),
            _lock: lock,
        };
        Ok(Self {
            store: Some(store),
            earlier,
            added: Mutex::default(),
            is_refused: false,
        })
    }

    pub fn is_on(&self) -> bool {
        self.store.is_some()
    }

    pub fn fonts(&self) -> Option<&OutsideFonts> {
        self.earlier.fonts.as_ref()
    }

    pub fn card(&self, key: u128) -> Option<&CachedCard> {
        self.earlier
            .cards
            .get(&key)
            .inspect(|entry| entry.is_used.store(true, Relaxed))
            .map(|entry| &entry.card)
    }

    /// The image of a card that [`Self::card`] found, unless it is damaged.
    pub fn image(&self, key: u128) -> Option<Vec<u8>> {
        self.store.as_ref()?.read(self.earlier.cards.get(&key)?)
    }

    /// A full disk costs the cache, and not the build.
    pub fn add_card(&self, key: u128, card: CachedCard, image: &[u8]) {
        let Some(store) = &self.store else { return };
        let mut cards = locked(&store.cards);
        if let Ok(end) = cards
            .write_all(image)
            .and_then(|()| cards.stream_position())
        {
            drop(cards);
            let entry = Entry {
                card,
                offset: end - image.len() as u64,
                length: image.len() as u32,
                age: 0,
                is_used: true.into(),
            };
            locked(&self.added).cards.insert(key, entry);
        }
    }

    pub fn page(&self, key: u128) -> Option<u128> {
        self.earlier.pages.get(&key).copied()
    }

    /// Pages are remembered only from one build to the next.
    pub fn add_page(&self, key: u128, hash: u128) {
        if self.is_on() {
            locked(&self.added).pages.insert(key, hash);
        }
    }

    /// Saves what this build added, and drops what has gone unused. `fonts` says whether the earlier outside
    /// fonts still hold, and what they are now.
    pub fn finish(self, (fonts_hold, fonts): (bool, Option<OutsideFonts>)) -> io::Result<()> {
        let Some(store) = self.store else {
            return Ok(());
        };
        let mut index = std::mem::take(&mut *locked(&self.added));
        if index.pages.is_empty() {
            index.pages.clone_from(&self.earlier.pages);
        }
        if index.cards.is_empty() && index.pages == self.earlier.pages && fonts_hold {
            return Ok(());
        }
        index.fonts = fonts;
        for (key, mut entry) in self.earlier.cards {
            entry.age = if *entry.is_used.get_mut() {
                0
            } else {
                entry.age + 1
            };
            if entry.age <= GRACE && (fonts_hold || !entry.card.uses_outside_fonts) {
                index.cards.entry(key).or_insert(entry);
            }
        }
        let live: u64 = index
            .cards
            .values()
            .map(|entry| u64::from(entry.length))
            .sum();
        if locked(&store.cards).metadata()?.len() > live + live / 2 {
            store.replace("ogbuild.cards", |out| {
                let mut offset = 0;
                index.cards.values_mut().try_for_each(|entry| {
                    let image = store.read(entry).unwrap_or_default();
                    (entry.offset, entry.length, offset) =
                        (offset, image.len() as u32, offset + image.len() as u64);
                    out.write_all(&image)
                })
            })?;
        }
        let body = postcard::to_stdvec(&index).map_err(io::Error::other)?;
        store.replace("ogbuild.index", |out| {
            [VERSION.as_bytes(), &xxh3_128(&body).to_le_bytes(), &body]
                .iter()
                .try_for_each(|part| out.write_all(part))
        })
    }
}

impl Store {
    fn read(&self, entry: &Entry) -> Option<Vec<u8>> {
        let mut image = vec![0; entry.length as usize];
        let mut cards = locked(&self.cards);
        cards
            .seek(SeekFrom::Start(entry.offset))
            .and_then(|_| cards.read_exact(&mut image))
            .ok()?;
        drop(cards);
        (xxh3_128(&image) == entry.card.hash).then_some(image)
    }

    fn replace(
        &self,
        name: &str,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> io::Result<()> {
        let temporary = self.folder.join("ogbuild.new");
        write(&mut File::create(&temporary)?)?;
        fs::rename(temporary, self.folder.join(name))
    }
}
