//! Bounded caches of pure functions, keyed by a hash of the input and shared between threads.

use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::Arc;

use quick_cache::sync::{Cache, DefaultLifecycle};
use quick_cache::{OptionsBuilder, Weighter};
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

/// A 128-bit hash of some content: wide enough to stand for the content itself.
pub type Key = u128;

pub fn key(value: &(impl Hash + ?Sized)) -> Key {
    let mut hasher = KeyHasher {
        buffer: [0; KeyHasher::SIZE],
        used: 0,
    };
    value.hash(&mut hasher);
    xxh3_128(&hasher.buffer[..hasher.used])
}

/// Gathers the many small writes of a derived `Hash`. Setting up XXH3's streaming state costs more than
/// hashing most of our values whole.
struct KeyHasher {
    buffer: [u8; Self::SIZE],
    used: usize,
}

impl KeyHasher {
    const SIZE: usize = 240;

    #[cold]
    fn fold(&mut self, bytes: &[u8]) {
        let before = xxh3_128(&self.buffer[..self.used]);
        self.buffer[..16].copy_from_slice(&before.to_le_bytes());
        self.buffer[16..32].copy_from_slice(&xxh3_128_with_seed(bytes, 1).to_le_bytes());
        self.used = 32;
    }
}

impl Hasher for KeyHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        match self.buffer.get_mut(self.used..self.used + bytes.len()) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.used += bytes.len();
            }
            None => self.fold(bytes),
        }
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.buffer[..self.used]) as u64
    }
}

/// Keys are hashes already, so tables use them as they are.
#[derive(Default)]
pub struct Unhashed(u64);

impl Hasher for Unhashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_128(bytes) as u64;
    }

    fn write_u128(&mut self, key: u128) {
        self.0 = key as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

struct Scales<T>(fn(&T) -> usize);

impl<T> Clone for Scales<T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<T> Weighter<Key, Arc<T>> for Scales<T> {
    fn weight(&self, _: &Key, value: &Arc<T>) -> u64 {
        self.0(value).max(1) as u64
    }
}

/// Remembers results. A hit and a miss give the same value, so output never depends on what is held.
pub struct Memo<T>(Cache<Key, Arc<T>, Scales<T>, BuildHasherDefault<Unhashed>>);

impl<T> Memo<T> {
    /// Holds at most `count` values.
    pub fn counted(count: usize) -> Self {
        Self::new(count, count, |_| 1)
    }

    /// Holds at most `megabytes`, by the size that `bytes` reports.
    pub fn sized(megabytes: usize, bytes: fn(&T) -> usize) -> Self {
        Self::new(1024, megabytes << 20, bytes)
    }

    fn new(count: usize, capacity: usize, weigh: fn(&T) -> usize) -> Self {
        // One shard, because a value heavier than its shard's share is never kept.
        let options = OptionsBuilder::new()
            .estimated_items_capacity(count)
            .weight_capacity(capacity as u64)
            .shards(1)
            .build()
            .expect("both capacities are set");
        Self(Cache::with_options(
            options,
            Scales(weigh),
            BuildHasherDefault::default(),
            DefaultLifecycle::default(),
        ))
    }

    /// The value for `key`. While one thread makes it, others that want it wait.
    pub fn get(&self, key: Key, make: impl FnOnce() -> T) -> Arc<T> {
        let Ok(value) = self
            .0
            .get_or_insert_with(&key, || Ok::<_, std::convert::Infallible>(Arc::new(make())));
        value
    }
}
