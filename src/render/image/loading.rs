//! Finds a document's images by URL, and reports those that cannot be used.

use std::cell::RefCell;
use std::sync::Arc;

use super::raster::Raster;
use super::vector::Vector;
use super::{Image, ImageError};
use crate::memo::{Key, Memo, hash_of};
use crate::render::font::Fonts;
use crate::render::notice::{Notice, Notices, Subject};
use crate::render::resource::{Loader, Resource, fetch};

/// Parsed SVG, shared between cards.
pub struct VectorCache(Memo<Result<Arc<Image>, ImageError>>);

impl Default for VectorCache {
    fn default() -> Self {
        Self(Memo::counted(256))
    }
}

/// One document's access to its images.
pub struct Images<'a> {
    loader: &'a dyn Loader,
    vectors: &'a VectorCache,
    /// For the text in SVG.
    fonts: &'a Fonts<'a>,
    pub notices: &'a Notices,
    /// What came of each request so far, since fitting text lays a document out several times.
    opened: RefCell<Vec<(Key, Option<Arc<Image>>)>>,
}

impl<'a> Images<'a> {
    pub fn new(
        loader: &'a dyn Loader,
        vectors: &'a VectorCache,
        fonts: &'a Fonts<'a>,
        notices: &'a Notices,
    ) -> Self {
        Self {
            loader,
            vectors,
            fonts,
            notices,
            opened: RefCell::default(),
        }
    }

    /// An image that cannot be used is reported and left out. `from` is the stylesheet that names
    /// it, and `at` is where.
    pub fn open(&self, url: &str, from: Option<&Resource>, at: &Subject) -> Option<Arc<Image>> {
        let request = hash_of(&(url, from.map(Resource::name)));
        if let Some((_, image)) = self.opened.borrow().iter().find(|(key, _)| *key == request) {
            return image.clone();
        }
        let image = match self.load(url, from, at) {
            Ok(image) => Some(image),
            Err(notice) => {
                self.notices.add(notice);
                None
            }
        };
        self.opened.borrow_mut().push((request, image.clone()));
        image
    }

    fn load(&self, url: &str, from: Option<&Resource>, at: &Subject) -> Result<Arc<Image>, Notice> {
        let file = fetch(self.loader, url, from).map_err(|error| {
            Notice::new(
                at.clone(),
                format!("the image `{url:.80}` is left out: {error}"),
                "put the file beside the template and name it by a relative path",
            )
        })?;
        self.read(&file).map_err(|error| error.into_notice(&file))
    }

    /// A file of any supported format, which is told from its bytes.
    pub fn read(&self, file: &Resource) -> Result<Arc<Image>, ImageError> {
        match Raster::open(file)? {
            Some(raster) => Ok(Arc::new(Image::from_raster(file.hash(), raster))),
            None => self.vector(file.bytes()),
        }
    }

    pub fn vector(&self, svg: &[u8]) -> Result<Arc<Image>, ImageError> {
        let key = hash_of(&(svg, self.fonts.key));
        let parsed = self.vectors.0.get(key, || {
            let vector = Vector::parse(svg, self.fonts)?;
            Ok(Arc::new(Image::from_vector(key, vector)))
        });
        (*parsed).clone()
    }
}
