//! An immutable, shared value that is hashed only once, and the checksum of text that we publish.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use ogbuild_render::memo::hash_of;
use xxhash_rust::xxh3::xxh3_64;

/// A page or the site's settings go into the cache keys of many files. With this wrapper each key
/// covers all of such a value for the cost of 16 bytes, and cloning one costs nothing.
pub struct Hashed<T>(Arc<(u128, T)>);

impl<T: Hash> Hashed<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new((hash_of(&value), value)))
    }
}

impl<T> Clone for Hashed<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for Hashed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.1
    }
}

impl<T> Hash for Hashed<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.0.0);
    }
}

/// Shows whether someone has edited a text. White space does not count, since git and formatters
/// change that. Published files hold it, so it must be the same in every release.
pub fn checksum(text: &[u8]) -> String {
    let mut bytes = text.to_vec();
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    format!("{:08x}", xxh3_64(&bytes) as u32)
}
