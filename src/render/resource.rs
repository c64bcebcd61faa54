//! The renderer's one door to the outside world: bytes, asked for by URL.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_128;

/// A stylesheet, font or image. It is known by its content; the name is for messages.
#[derive(Clone)]
pub struct Resource {
    name: Arc<str>,
    bytes: Arc<Cow<'static, [u8]>>,
    hash: u128,
}

impl Resource {
    pub fn new(name: impl Into<Arc<str>>, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        let bytes = bytes.into();
        Self {
            name: name.into(),
            hash: xxh3_128(&bytes),
            bytes: Arc::new(bytes),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn hash(&self) -> u128 {
        self.hash
    }
}

impl AsRef<[u8]> for Resource {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Hash for Resource {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.hash);
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Finds the files that a card names.
pub trait Loader: Sync {
    /// `url` is as written; `from` is the stylesheet that names it, or `None` for the document.
    /// The error is a sentence for the user.
    fn load(&self, url: &str, from: Option<&Resource>) -> Result<Resource, String>;
}

/// A lone file answers every request.
impl Loader for Resource {
    fn load(&self, _: &str, _: Option<&Resource>) -> Result<Resource, String> {
        Ok(self.clone())
    }
}

/// Loads `url`, which may be a `data:` URL.
pub fn fetch(loader: &dyn Loader, url: &str, from: Option<&Resource>) -> Result<Resource, String> {
    let url = url.trim();
    if !url
        .get(..5)
        .is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
    {
        return loader.load(url, from);
    }
    let decoded = data_url::DataUrl::process(url)
        .ok()
        .and_then(|data| data.decode_to_vec().ok());
    decoded
        .map(|(bytes, _)| Resource::new("a data: URL", bytes))
        .ok_or_else(|| "a data: URL is malformed".into())
}
