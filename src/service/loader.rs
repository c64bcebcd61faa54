//! Gets a card's files from the parent process, which decides what a card may have.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_channel::Sender;
use ogbuild_render::lock::locked;
use ogbuild_render::memo::{Memo, hash_of};
use ogbuild_render::{LoadError, Loader, Resource};
use url::Url;

use super::protocol::{self, Outgoing};

/// How the URL of a font or a picture in the parent's memory starts. A hash of its bytes follows.
const BLOB_SCHEME: &str = "ogbuild-blob:";
const MAX_BLOB_MEGABYTES: usize = 128;

/// A file, or why the parent would not give it.
type Answer = Result<Vec<u8>, String>;

pub struct Parent {
    output: Mutex<Box<dyn Write + Send>>,
    /// The requests that wait for a file, by id.
    waiting: Mutex<HashMap<u32, Sender<Answer>>>,
}

impl Parent {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self {
            output: Mutex::new(Box::new(output)),
            waiting: Mutex::default(),
        }
    }

    pub fn send(&self, message: &Outgoing, body: &[u8]) {
        // This fails only if the parent has gone, and then the input ends too.
        let _ = protocol::write(&mut *locked(&self.output), message, body);
    }

    /// Hands a file to the request that has asked for it.
    pub fn deliver(&self, request: u32, answer: Answer) {
        if let Some(waiter) = locked(&self.waiting).remove(&request) {
            let _ = waiter.send(answer);
        }
    }

    fn ask(&self, id: u32, url: &str) -> Answer {
        let (waiter, answer) = crossbeam_channel::bounded(1);
        locked(&self.waiting).insert(id, waiter);
        self.send(&Outgoing::Load { id, url }, &[]);
        answer.recv().unwrap_or_else(|cause| Err(cause.to_string()))
    }
}

/// The files that are known by their hash, and so are asked for only once.
pub struct Blobs {
    files: Memo<Result<Resource, LoadError>>,
    total_bytes: AtomicUsize,
}

impl Default for Blobs {
    fn default() -> Self {
        Self {
            files: Memo::sized(MAX_BLOB_MEGABYTES, size),
            total_bytes: AtomicUsize::new(0),
        }
    }
}

impl Blobs {
    /// How much has been sent, including what has since been dropped.
    pub fn total_bytes(&self) -> usize {
        self.total_bytes.load(Ordering::Relaxed)
    }
}

fn size(file: &Result<Resource, LoadError>) -> usize {
    file.as_ref().map_or(0, |file| file.bytes().len())
}

/// Serves one request.
pub struct ParentLoader<'a> {
    pub parent: &'a Parent,
    pub blobs: &'a Blobs,
    pub request: u32,
}

impl Loader for ParentLoader<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Result<Resource, LoadError> {
        let url = resolve(url, from);
        let ask = || {
            let answer = self.parent.ask(self.request, &url);
            let bytes = answer.map_err(LoadError::new)?;
            self.blobs
                .total_bytes
                .fetch_add(bytes.len(), Ordering::Relaxed);
            Ok(Resource::new(url.as_str(), bytes))
        };
        if !url.starts_with(BLOB_SCHEME) {
            return ask();
        }
        (*self.blobs.files.get(hash_of(&url), ask)).clone()
    }
}

/// A URL in a stylesheet is relative to that stylesheet, which is named by its own URL or path.
fn resolve(url: &str, from: Option<&Resource>) -> String {
    let Some(sheet) = from.map(Resource::name) else {
        return url.to_owned();
    };
    if let Ok(joined) = Url::parse(sheet).and_then(|base| base.join(url)) {
        return joined.into();
    }
    match sheet.rsplit_once('/') {
        Some((folder, _)) if !url.starts_with('/') && !url.contains(':') => {
            format!("{folder}/{url}")
        }
        _ => url.to_owned(),
    }
}
