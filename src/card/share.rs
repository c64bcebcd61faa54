//! Decides which images a page is shared with, and puts them in the output.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use xxhash_rust::xxh3::xxh3_128;

use super::Cards;
use super::draw::{Easel, Job};
use super::remote::web_address;
use super::reuse::Recorder;
use super::shots::Stage;
use crate::Diagnostic;
use crate::cache::CachedCard;
use crate::compress::Format;
use crate::diagnostic::Rule;
use crate::lock::locked;
use crate::output::{Kind, Origin, Output, Sink};
use crate::page::options::{ImageOptions, Mode};
use crate::page::{Asset, Cover, Page, Picture, encode_path};
use crate::render::{ImageError, ImageInfo, LoadError, Loader, Resource, verify};
use crate::site::{File, ShareImage};

/// Where a page's images go, and what came of making them.
#[derive(Default)]
pub struct Delivery<'a> {
    /// With none, they are kept in `files`.
    pub output: Option<&'a Output>,
    /// Files below this folder are published with the site, so they need no copy.
    pub published: Option<&'a Path>,
    pub files: Vec<File>,
    /// The files that are shared from where they are published.
    pub assets: Vec<Asset>,
    pub boxes: Vec<[f32; 4]>,
    pub warnings: Vec<Diagnostic>,
}

impl Delivery<'_> {
    /// The file for one of the images, where they are kept in memory.
    pub fn take(&mut self, image: &ShareImage) -> Option<Resource> {
        let (name, bytes) = self.files.swap_remove(
            self.files
                .iter()
                .position(|(name, _)| Some(name) == image.file.as_ref())?,
        );
        Some(Resource::new(name, bytes))
    }

    fn put(&mut self, page: &Page, file: &str, bytes: &[u8]) -> Result<u128, Diagnostic> {
        let Some(output) = self.output else {
            self.files.push((file.to_owned(), bytes.to_vec()));
            return Ok(xxh3_128(bytes));
        };
        Ok(output.write(file, bytes, origin(page))?)
    }
}

/// Why a picture cannot be shared as it is.
#[derive(Debug, thiserror::Error)]
enum Unshareable {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("{name} {cause}")]
    Image { name: String, cause: ImageError },
}

/// A build of only the cards knows nothing of hubs, and must not remove theirs.
fn origin(page: &Page) -> Origin<'_> {
    let kind = if page.relations.is_added {
        Kind::Site
    } else {
        Kind::Card
    };
    Origin {
        kind,
        source: Some(page.source_name()),
    }
}

/// `label` tells a page's further images from its first, and is empty for that.
fn file_name(page: &Page, label: &str, format: Format) -> String {
    format!(
        "{}{}{label}.{}",
        page.route.card_stem(),
        if label.is_empty() { "" } else { "~" },
        format.extension()
    )
}

impl Cards<'_> {
    /// Makes a page's images, drawing only those that no earlier build did.
    pub fn share(
        &self,
        page: &Page,
        stage: Option<&Stage>,
        to: &mut Delivery,
    ) -> Result<ShareImage, Diagnostic> {
        let (easel, pictures, options) = (
            self.easel(page)?,
            page.pictures(),
            self.config.image_options(page),
        );
        let cover = page
            .cover
            .clone()
            .filter(|_| options.mode == Some(Mode::Original));
        // If it cannot be passed on, drawing it says why.
        let cover = cover
            .map(|source| {
                easel.pass(
                    &Picture {
                        source,
                        alt: pictures.cover_alt.clone(),
                    },
                    "",
                    to,
                )
            })
            .transpose()?;
        let mut image = match cover {
            Some(Ok(image)) => image,
            _ => easel.make(options, stage, "", to)?,
        };
        // The card is still made, since old shares and frameworks' own tags name it.
        if let Some(own) = pictures
            .own
            .as_ref()
            .map(|own| easel.offer(own, "own", to))
            .transpose()?
            .flatten()
        {
            image = own;
        }
        if let Some(twitter) = pictures
            .twitter
            .as_ref()
            .map(|it| easel.offer(it, "x", to))
            .transpose()?
            .flatten()
        {
            image.twitter = Some(twitter.into());
        }
        for (number, picture) in (2..).zip(&pictures.gallery) {
            let is_new = |other: &ShareImage| {
                [&image]
                    .into_iter()
                    .chain(&image.gallery)
                    .all(|known| known.url != other.url)
            };
            let more = easel
                .offer(picture, &number.to_string(), to)?
                .filter(is_new);
            image.gallery.extend(more);
        }
        Ok(image)
    }
}

impl Easel<'_> {
    fn make(
        &self,
        options: ImageOptions,
        stage: Option<&Stage>,
        label: &str,
        to: &mut Delivery,
    ) -> Result<ShareImage, Diagnostic> {
        let (page, Cards { reuse, site, .. }, renderer) =
            (self.page, self.cards, &self.studio.renderer);
        let (job, loader) = (self.job(options, stage, &mut to.warnings)?, self.loader());
        let (files, labels): (&dyn Loader, &[&str]) = match (&job, stage) {
            (Job::Page { fps, .. }, Some(stage)) => (
                &stage.files,
                if fps.is_some() {
                    &[label, "still"]
                } else {
                    &[label]
                },
            ),
            _ => (&loader, &[label]),
        };
        let (first_key, is_photo) = (self.key(&job), matches!(job, Job::Photo { .. }));
        let key = |place: usize| first_key ^ place as u128;
        let describe = |file: String, card: &CachedCard| {
            locked(&self.cards.reduced)
                .extend(card.reduced.as_ref().map(|how| format!("{file} to {how}")));
            let alt = page
                .pictures()
                .cover_alt
                .as_deref()
                .filter(|_| is_photo)
                .unwrap_or(page.shared_title().text());
            ShareImage::made(site, file, card.hash, card.format, site.card.pixels(), alt)
        };

        let kept: Option<Vec<&CachedCard>> = (0..labels.len())
            .map(|place| reuse.find(key(place), files, renderer))
            .collect();
        let mut images = Vec::new();
        for (place, card) in kept.iter().flatten().enumerate() {
            let file = file_name(page, labels[place], card.format);
            let is_there = to
                .output
                .is_some_and(|output| output.reuse(&file, card.hash, origin(page)));
            if is_there
                || reuse
                    .cache
                    .image(key(place))
                    .map(|bytes| to.put(page, &file, &bytes))
                    .transpose()?
                    .is_some()
            {
                images.push(describe(file, card));
            }
        }
        if let Some(kept) = kept.filter(|_| images.len() == labels.len()) {
            self.studio.report(&kept[0].notices, page, &mut to.warnings);
        } else {
            let recorder = Recorder {
                loader: files,
                seen: Mutex::default(),
            };
            let drawn = self.draw(&job, &recorder)?;
            self.cards
                .drawn
                .fetch_add(usize::from(label.is_empty()), Relaxed);
            self.studio.report(&drawn.notices, page, &mut to.warnings);
            (images, to.boxes) = (Vec::new(), drawn.boxes);
            for (place, image) in drawn.images.into_iter().enumerate() {
                let file = file_name(page, labels[place], image.format);
                let card = CachedCard {
                    hash: to.put(page, &file, &image.bytes)?,
                    format: image.format,
                    reduced: image.reduced,
                    dependencies: locked(&recorder.seen).clone(),
                    notices: drawn.notices.clone(),
                    uses_outside_fonts: renderer.has_used_outside_fonts(),
                };
                images.push(describe(file, &card));
                reuse.cache.add_card(key(place), card, &image.bytes);
            }
        }
        let first = images.remove(0);
        Ok(ShareImage {
            twitter: images.pop().map(Box::new),
            ..first
        })
    }

    /// An image that the post names for sharing: as it is, or drawn if it is an SVG, which no crawler shows.
    fn offer(
        &self,
        picture: &Picture,
        label: &str,
        to: &mut Delivery,
    ) -> Result<Option<ShareImage>, Diagnostic> {
        match self.pass(picture, label, to)? {
            Ok(image) => Ok(Some(image)),
            Err(Unshareable::Image {
                cause: ImageError::Svg,
                ..
            }) => {
                let mut page = Page {
                    cover: Some(picture.source.clone()),
                    ..self.page.clone()
                };
                page.pictures
                    .get_or_insert_default()
                    .cover_alt
                    .clone_from(&picture.alt);
                let options = ImageOptions {
                    mode: Some(Mode::Contain),
                    ..self.cards.config.image_options(&page)
                };
                Easel {
                    page: &page,
                    keeps_format: true,
                    ..*self
                }
                .make(options, None, label, to)
                .map(Some)
            }
            Err(why) => {
                let warning = Diagnostic::warning(format!("{why}, so it is not shared"))
                    .help("save it again as JPEG, PNG, WebP or GIF");
                to.warnings.push(self.page.blame(warning.topic("unshared")));
                Ok(None)
            }
        }
    }

    /// Shares a picture untouched. The inner error says why crawlers could not show it.
    fn pass(
        &self,
        picture: &Picture,
        label: &str,
        to: &mut Delivery,
    ) -> Result<Result<ShareImage, Unshareable>, Diagnostic> {
        let (page, Cards { config, site, .. }) = (self.page, self.cards);
        let alt = picture.alt.as_deref().unwrap_or(page.shared_title().text());
        if let Cover::Remote(url) = &picture.source
            && let Some(url) = web_address(url).filter(|url| !config.remote.allows(url))
        {
            return Ok(Ok(ShareImage {
                alt: alt.into(),
                ..ShareImage::foreign(url.into())
            }));
        }
        let file = match self.loader().picture(&picture.source) {
            Ok(file) => file,
            Err(error) => return Ok(Err(error.into())),
        };
        let ImageInfo { format, size } = match verify(&file) {
            Ok(info) => info,
            Err(cause) => {
                let name = file.name().into();
                return Ok(Err(Unshareable::Image { name, cause }));
            }
        };
        if file.bytes().len() > self.encoding.max_bytes {
            let message = format!(
                "{} is shared untouched, and its {} KB are over `card.max_kb`",
                file.name(),
                file.bytes().len() / 1000
            );
            to.warnings
                .push(page.blame(Rule::ImageHeavy.finding(message)));
        }
        // Hosts take a file's type from its name.
        let is_served = |asset: &Asset| {
            to.published
                .is_some_and(|folder| asset.file.starts_with(folder))
                && mime_guess::from_path(&asset.output).first_raw() == Some(format.media_type())
        };
        let name = file_name(page, label, format);
        Ok(Ok(match &picture.source {
            Cover::File(asset) if is_served(asset) => {
                to.assets.push(asset.clone());
                let url = site.image_url.absolute(&encode_path(&asset.output));
                ShareImage {
                    url,
                    file: None,
                    ..ShareImage::made(site, name, 0, format, size, alt)
                }
            }
            _ => {
                let hash = to.put(page, &name, file.bytes())?;
                ShareImage::made(site, name, hash, format, size, alt)
            }
        }))
    }
}
