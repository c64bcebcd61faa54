//! Answers the renderer's requests for stylesheets, images and fonts, from the site's own folders.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::remote::{Remote, web_address};
use crate::Config;
use crate::assets::Assets;
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::lock::locked;
use crate::page::{Cover, Page, decode_path};
use crate::paths;
use crate::render::{LoadError, Loader, Resource};
use crate::theme::{Theme, ThemeFiles};

/// What `page.cover` holds in a card, so that no file name needs escaping for HTML or CSS.
pub const COVER_URL: &str = "ogbuild-cover";

pub const AVATAR_URL: &str = "ogbuild-avatar";

type Loaded = Result<Resource, LoadError>;

/// The files that all cards share, each read once: the theme's, then the site's static ones.
pub struct SharedFiles<'a> {
    theme: Arc<ThemeFiles>,
    assets: &'a Assets,
    cache: Mutex<HashMap<PathBuf, Loaded>>,
}

impl<'a> SharedFiles<'a> {
    pub fn new(theme: Arc<ThemeFiles>, assets: &'a Assets) -> Self {
        Self {
            theme,
            assets,
            cache: Mutex::default(),
        }
    }

    /// A post can put any path in a card, through `page.extra`. Stylesheets and fonts show nothing of their bytes.
    fn may_read(&self, path: &Path) -> bool {
        let is_harmless =
            super::fonts::is_font(path) || path.extension().is_some_and(|end| end == "css");
        is_harmless
            || self
                .theme
                .outside_file(path)
                .is_none_or(|file| self.assets.is_inside(&file))
    }

    /// A file that does not exist is not remembered, since each post may name another.
    fn get(&self, path: &Path) -> Option<Loaded> {
        let cache = || locked(&self.cache);
        if let Some(known) = cache().get(path) {
            return Some(known.clone());
        }
        let loaded = match self.theme.read(path) {
            Some(_) if !self.may_read(path) => Err(LoadError::OutsideSite { path: path.into() }),
            Some(file) => file
                .map_err(|cause| cannot_read(path, cause))
                .and_then(decoded),
            None => read(&self.assets.find_shared(path)?),
        };
        cache().insert(path.to_owned(), loaded.clone());
        Some(loaded)
    }
}

/// Serves one page's card.
pub struct PageLoader<'a> {
    pub shared: &'a SharedFiles<'a>,
    pub remote: &'a Remote<'a>,
    pub page: &'a Page,
}

impl PageLoader<'_> {
    pub fn picture(&self, picture: &Cover) -> Loaded {
        match picture {
            Cover::File(asset) => read(&asset.file),
            Cover::Remote(url) => {
                self.remote
                    .get(&web_address(url).ok_or_else(|| LoadError::InvalidUrl {
                        url: url.to_string(),
                    })?)
            }
        }
    }
}

impl Loader for PageLoader<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Loaded {
        let named = [
            (COVER_URL, &self.page.cover),
            (AVATAR_URL, &self.page.pictures().avatar),
        ];
        if let Some(picture) = named
            .into_iter()
            .find_map(|(name, picture)| picture.as_ref().filter(|_| name == url))
        {
            return self.picture(picture);
        } else if let Some(url) = web_address(url) {
            return self.remote.get(&url);
        }
        let written = local_path(url)?;
        let path = match (written.strip_prefix('/'), from) {
            (Some(rooted), _) => PathBuf::from(rooted),
            (None, Some(sheet)) => self
                .shared
                .theme
                .folder_of(sheet)
                .unwrap_or_default()
                .join(&written),
            (None, None) => PathBuf::from(&written),
        };
        let beside_sheet =
            || Some(Path::new(from?.name()).parent()?.join(&written)).filter(|file| file.is_file());
        let beside_post = || {
            Some(
                self.shared
                    .assets
                    .find(url, &self.page.source.as_ref()?.path)?
                    .file,
            )
        };
        self.shared
            .get(&paths::normalize(&path))
            .or_else(|| Some(read(&beside_sheet().or_else(beside_post)?)))
            .unwrap_or_else(|| Err(LoadError::NotFound { url: url.into() }))
    }
}

/// Serves the files that the site publishes, other than the pages and cards that ogbuild makes, by their paths there.
pub struct PublishedFiles<'a> {
    pub config: &'a Config,
    pub assets: &'a Assets,
    /// The theme for pages, unless another tool built them.
    pub theme: Option<&'a Theme>,
}

impl Loader for PublishedFiles<'_> {
    fn load(&self, path: &str, _: Option<&Resource>) -> Loaded {
        let missing = || LoadError::NotPublished { path: path.into() };
        if path
            .split(['/', '\\'])
            .any(|part| part.is_empty() || part.starts_with('.') || part.ends_with(':'))
        {
            return Err(missing());
        }
        let Some(theme) = self.theme else {
            return read(
                &Some(self.config.out.join(path))
                    .filter(|file| self.assets.is_inside(file))
                    .ok_or_else(missing)?,
            );
        };
        let in_theme = || {
            theme
                .files
                .read(&Path::new("static").join(path))
                .and_then(Result::ok)
                .ok_or_else(missing)
        };
        self.assets
            .published(path)
            .map_or_else(in_theme, |file| read(&file))
    }
}

/// Serves a standalone HTML file, as a browser would from disk.
pub struct FolderLoader<'a> {
    pub document: &'a Path,
    pub remote: &'a Remote<'a>,
}

impl Loader for FolderLoader<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Loaded {
        if let Some(url) = web_address(url) {
            return self.remote.get(&url);
        }
        let referrer = from.map_or(self.document, |sheet| Path::new(sheet.name()));
        read(&paths::normalize(
            &referrer
                .parent()
                .unwrap_or(Path::new(""))
                .join(local_path(url)?),
        ))
    }
}

fn local_path(url: &str) -> Result<String, LoadError> {
    let path = url
        .trim()
        .split(['?', '#'])
        .next()
        .filter(|path| !path.is_empty())
        .ok_or(LoadError::EmptyUrl)?;
    Ok(decode_path(path))
}

pub fn read(path: &Path) -> Loaded {
    let bytes =
        input::read_bytes(path, MAX_RESOURCE_BYTES).map_err(|cause| cannot_read(path, cause))?;
    decoded(Resource::new(paths::slashed(path), bytes))
}

/// A stylesheet is handed over as UTF-8, however it was saved.
fn decoded(file: Resource) -> Loaded {
    if !file.name().ends_with(".css") {
        return Ok(file);
    }
    match input::decode(
        file.bytes().to_vec(),
        Path::new(file.name()),
        &mut Vec::new(),
    ) {
        Ok(text) => Ok(Resource::new(file.name(), text.into_bytes())),
        Err(error) => Err(LoadError::Undecodable {
            name: file.name().into(),
            reason: error.message,
        }),
    }
}

fn cannot_read(path: &Path, cause: std::io::Error) -> LoadError {
    LoadError::Unreadable {
        path: path.into(),
        cause: cause.into(),
    }
}
