//! Images: known by their bytes, measured from their headers, and decoded only when painted.

mod error;
mod format;
mod metadata;
mod raster;
mod vector;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use resvg::usvg::Tree;

pub use self::error::ImageError;
pub use self::format::ImageFormat;
use super::font::Fonts;
use super::geometry::{Area, Point, Rect, point};
use super::memo::{Key, Memo, key};
use super::notice::{Notice, NoticeKind, Notices, Subject};
use super::paint::{Pixmap, fade};
use super::resource::{Loader, Resource, fetch};

const WHOLE: Rect = Rect {
    x: 0.0,
    y: 0.0,
    width: 1.0,
    height: 1.0,
};

pub struct Image {
    key: Key,
    content: Content,
    /// Its own width and height, where it states them.
    pub size: [Option<f32>; 2],
    /// Width over height, unless it is a picture that stretches.
    pub ratio: Option<f32>,
}

enum Content {
    Raster(raster::Raster),
    Vector { tree: Box<Tree>, stretches: bool },
}

impl Hash for Image {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.key);
    }
}

impl Image {
    pub fn is_raster(&self) -> bool {
        matches!(self.content, Content::Raster(_))
    }

    /// Its size when nothing else decides, with `room` standing in for what it does not state
    /// (CSS Images 3, "Default Sizing Algorithm").
    pub fn natural_size(&self, room: Point) -> Point {
        match (self.size, self.ratio) {
            ([Some(width), Some(height)], _) => point(width, height),
            ([Some(width), None], Some(ratio)) => point(width, width / ratio),
            ([None, Some(height)], Some(ratio)) => point(height * ratio, height),
            (_, Some(_)) => self.fitted(room, false),
            ([width, height], None) => point(width.unwrap_or(room.x), height.unwrap_or(room.y)),
        }
    }

    /// The size at which it fits inside `room`, or covers it.
    pub fn fitted(&self, room: Point, cover: bool) -> Point {
        match self.ratio {
            Some(ratio) if (room.x / ratio > room.y) == cover => point(room.x, room.x / ratio),
            Some(ratio) => point(room.y * ratio, room.y),
            None => room,
        }
    }

    /// As [`super::Renderer::square`].
    pub fn on_square(
        &self,
        side: u32,
        share: f32,
        ground: Option<[u8; 3]>,
    ) -> Result<Vec<u8>, ImageError> {
        let size = self.fitted(point(side as f32 * share, side as f32 * share), false);
        let [width, height] = [size.x, size.y].map(|length| (length.round() as u32).clamp(1, side));

        let picture = self
            .draw(WHOLE, width, height, false)
            .map_err(|_| ImageError::Undrawable)?;
        let ground = ground.map_or([0; 4], |[red, green, blue]| [red, green, blue, 255]);
        let mut square = Pixmap::filled(Area::sized([side, side]), ground);
        square.combine(
            &picture,
            [width, height].map(|length| (side - length) as i32 / 2),
            |under, over| {
                *under = std::array::from_fn(|at| {
                    over[at].saturating_add(fade(*under, 255 - over[3])[at])
                });
            },
        );
        let straight = |[red, green, blue, alpha]: [u8; 4]| {
            let undo = |value: u8| {
                (u32::from(value) * 255)
                    .checked_div(alpha.into())
                    .unwrap_or(0)
                    .min(255) as u8
            };
            [undo(red), undo(green), undo(blue), alpha]
        };
        Ok(square.pixels.into_iter().flat_map(straight).collect())
    }

    /// Draws `part`, in fractions of the whole image, to fill `width` by `height` pixels.
    pub fn draw(
        &self,
        part: Rect,
        width: u32,
        height: u32,
        pixelated: bool,
    ) -> Result<Pixmap, Notice> {
        match &self.content {
            Content::Raster(raster) => raster.draw(part, width, height, pixelated),
            Content::Vector { tree, stretches } => {
                Ok(vector::draw(tree, part, width, height, *stretches))
            }
        }
    }
}

/// What a raster image's headers say.
#[derive(Clone, Copy)]
pub struct ImageInfo {
    pub format: ImageFormat,
    /// The width and height as shown, after any rotation.
    pub size: [u32; 2],
}

/// Reads the headers of a raster image.
pub fn probe(file: &Resource) -> Result<ImageInfo, ImageError> {
    Ok(open_raster(file)?.info())
}

/// As [`probe`], but only for an image that can be decoded to its end.
pub fn verify(file: &Resource) -> Result<ImageInfo, ImageError> {
    let raster = open_raster(file)?;
    match raster.draw(WHOLE, 1, 1, true) {
        Ok(_) => Ok(raster.info()),
        Err(_) => Err(ImageError::Undrawable),
    }
}

fn open_raster(file: &Resource) -> Result<raster::Raster, ImageError> {
    if let Some(raster) = raster::Raster::open(file)? {
        return Ok(raster);
    }
    let start = &file.bytes()[..file.bytes().len().min(4096)];
    if String::from_utf8_lossy(start).contains("<svg") {
        Err(ImageError::Svg)
    } else {
        Err(ImageError::NotAnImage)
    }
}

/// Parsed SVG, kept between cards.
pub struct VectorCache(Memo<Result<Arc<Image>, ImageError>>);

impl Default for VectorCache {
    fn default() -> Self {
        Self(Memo::counted(256))
    }
}

/// One document's way to its images.
pub struct Images<'a> {
    pub loader: &'a dyn Loader,
    pub cache: &'a VectorCache,
    pub fonts: &'a Fonts<'a>,
    pub notices: &'a Notices,
    /// What this card has asked for already: fitting text lays a document out several times.
    pub opened: std::cell::RefCell<Vec<(Key, Option<Arc<Image>>)>>,
}

impl Images<'_> {
    /// An image that cannot be used is reported and left out.
    pub fn open(&self, url: &str, from: Option<&Resource>, at: &Subject) -> Option<Arc<Image>> {
        let request = key(&(url, from.map(Resource::name)));
        if let Some((_, image)) = self.opened.borrow().iter().find(|(key, _)| *key == request) {
            return image.clone();
        }
        let image = match fetch(self.loader, url, from) {
            Ok(file) => self.read(&file).map_err(|why| unusable(&file, &why)),
            Err(why) => {
                let help = "put the file beside the template and name it by a relative path";
                Err(Notice::new(
                    at.clone(),
                    format!("the image `{url:.80}` is left out: {why}"),
                    help,
                ))
            }
        };
        let image = image.map_err(|notice| self.notices.add(notice)).ok();
        self.opened.borrow_mut().push((request, image.clone()));
        image
    }

    pub fn read(&self, file: &Resource) -> Result<Arc<Image>, ImageError> {
        let Some(raster) = raster::Raster::open(file)? else {
            return self.vector(file.bytes());
        };
        let size = raster.size();
        let content = Content::Raster(raster);
        Ok(Arc::new(Image {
            key: file.hash(),
            content,
            size: [Some(size.x), Some(size.y)],
            ratio: Some(size.x / size.y),
        }))
    }

    pub fn vector(&self, svg: &[u8]) -> Result<Arc<Image>, ImageError> {
        let key = key(&(svg, self.fonts.key));
        (*self
            .cache
            .0
            .get(key, || vector::parse(key, svg, self.fonts).map(Arc::new)))
        .clone()
    }
}

fn unusable(file: &Resource, why: &ImageError) -> Notice {
    let message = format!("{} {why}, so the card is drawn without it", file.name());
    Notice {
        kind: Some(NoticeKind::UnusableImage(file.id())),
        ..Notice::new(
            Subject::Page,
            message,
            "save it again as JPEG, PNG, WebP, GIF or SVG",
        )
    }
}
