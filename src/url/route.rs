//! Where a page lives: its URL path and the files it is written to.

use unicode_normalization::UnicodeNormalization;

use super::path::{encode_path, folder_of_index};
use crate::paths::is_device;

/// File systems allow 255 bytes a name, and the card adds an extension.
const MAX_SEGMENT_BYTES: usize = 240;
/// macOS allows 1,024 bytes a path, and the output folder takes some.
const MAX_PATH_BYTES: usize = 600;

/// A page's path below the site's URL, decoded, with no slash at either end. It cannot leave the
/// output folder. The default is the home page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Route {
    path: String,
    form: Form,
}

/// How a page that is a named file, such as `a.html`, is addressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Form {
    #[default]
    AsNamed,
    /// The host serves it at `a`.
    WithoutExtension,
    /// There is an `a/index.html` too, so its card needs another name than that page's.
    BesideItsFolder,
}

/// Its text completes the sentence "the path …".
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum RouteError {
    #[error("could leave the output folder")]
    Traversal,
    #[error("holds a backslash or a control character")]
    ForbiddenCharacter,
    #[error("names a drive or a scheme")]
    DriveOrScheme,
    #[error("is kept for ogbuild's own record")]
    Reserved,
    #[error("has a part longer than the limit of {MAX_SEGMENT_BYTES} bytes")]
    SegmentTooLong,
    #[error("is longer than the limit of {MAX_PATH_BYTES} bytes")]
    TooLong,
    #[error("has a part that Windows does not allow as a file's name")]
    InvalidOnWindows,
}

impl Route {
    /// Reads a decoded path. It is put in NFC, and loses spare slashes and a final `index.html`.
    pub fn parse(path: &str) -> Result<Self, RouteError> {
        let path: String = if path.is_ascii() {
            path.to_owned()
        } else {
            path.nfc().collect()
        };
        let mut segments: Vec<&str> = path
            .split('/')
            .filter(|segment| !matches!(*segment, "" | "."))
            .collect();
        segments.pop_if(|last| *last == "index.html");
        for segment in &segments {
            validate_segment(segment)?;
        }
        let route = Self {
            path: segments.join("/"),
            form: Form::AsNamed,
        };
        if route.path.len() > MAX_PATH_BYTES {
            return Err(RouteError::TooLong);
        }
        if cfg!(windows) && route.unportable_part().is_some() {
            return Err(RouteError::InvalidOnWindows);
        }
        Ok(route)
    }

    /// The route of a file that exists, whose name must therefore stay exactly as it is.
    pub fn of_file(name: &str) -> Result<Self, RouteError> {
        Self::parse(name)?;
        Ok(Self {
            path: folder_of_index(name).unwrap_or(name).to_owned(),
            form: Form::AsNamed,
        })
    }

    /// The first of its parts that cannot be a file's name on Windows.
    pub fn unportable_part(&self) -> Option<&str> {
        self.path.split('/').find(|part| {
            is_device(part)
                || part.contains(['<', '>', ':', '"', '|', '?', '*'])
                || part.ends_with(['.', ' '])
        })
    }

    /// The same file, on a host that serves `a.html` at `a`.
    pub fn without_extension(mut self) -> Self {
        self.form = Form::WithoutExtension;
        self
    }

    /// The same file, `a.html`, in a site that has an `a/index.html` too.
    pub fn beside_its_folder(mut self) -> Self {
        self.form = Form::BesideItsFolder;
        self
    }

    /// Its last part, without `.html`.
    pub fn name(&self) -> &str {
        let stem = self.file_stem().unwrap_or(&self.path);
        stem.rsplit('/').next().unwrap_or_default()
    }

    pub fn as_str(&self) -> &str {
        &self.path
    }

    pub fn is_home(&self) -> bool {
        self.path.is_empty()
    }

    /// The path without `.html`, if the page is a named file rather than a folder.
    fn file_stem(&self) -> Option<&str> {
        self.path
            .strip_suffix(".html")
            .or_else(|| self.path.strip_suffix(".htm"))
    }

    /// The percent-encoded URL path, relative to the site.
    pub fn url_path(&self) -> String {
        match self.file_stem() {
            Some(stem) if self.form == Form::WithoutExtension => encode_path(stem),
            Some(_) => encode_path(&self.path),
            None if self.is_home() => String::new(),
            None => encode_path(&self.path) + "/",
        }
    }

    pub fn html_file(&self) -> String {
        match self.file_stem() {
            Some(_) => self.path.clone(),
            None if self.is_home() => "index.html".to_owned(),
            None => format!("{}/index.html", self.path),
        }
    }

    pub fn card_file(&self) -> String {
        self.card_stem() + ".png"
    }

    /// What the paths of all of its images start with.
    pub fn card_stem(&self) -> String {
        let name = match self.file_stem() {
            Some(stem) if self.form != Form::BesideItsFolder => stem,
            None if self.is_home() => "index",
            _ => &self.path,
        };
        format!("og/{name}")
    }
}

fn validate_segment(segment: &str) -> Result<(), RouteError> {
    // Windows drops a name's trailing dots and spaces, so ".. " goes up too.
    if segment.trim_end_matches(['.', ' ']).is_empty() {
        Err(RouteError::Traversal)
    } else if segment.contains('\\') || segment.contains(char::is_control) {
        Err(RouteError::ForbiddenCharacter)
    } else if segment.ends_with(':') {
        Err(RouteError::DriveOrScheme)
    } else if segment.starts_with(".ogbuild") {
        Err(RouteError::Reserved)
    } else if segment.len() > MAX_SEGMENT_BYTES {
        Err(RouteError::SegmentTooLong)
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::path::{Component, Path};

    use url::Url;

    use super::*;
    use crate::url::{SiteUrl, decode_path};

    fn random_path(random: &mut fastrand::Rng, pieces: &[&str]) -> String {
        (0..random.usize(..7))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect()
    }

    #[test]
    fn a_route_survives_its_url_and_its_file_name() {
        let pieces = [
            "a", "B", "/", "%", "%20", " ", "#", "&", "+", "e\u{301}", "日", "😀", ".html", "-",
        ];
        let mut random = fastrand::Rng::with_seed(8);
        let site = SiteUrl::parse("https://example.org/base").unwrap();
        for _ in 0..2000 {
            let path = random_path(&mut random, &pieces);
            let Ok(route) = Route::parse(&path) else {
                continue;
            };
            let url = site.page(&route);
            assert_eq!(Url::parse(&url).unwrap().as_str(), url);
            assert_eq!(
                Route::parse(&decode_path(&route.url_path())).as_ref(),
                Ok(&route)
            );
            assert_eq!(Route::of_file(&route.html_file()).as_ref(), Ok(&route));
        }
    }

    #[test]
    fn no_accepted_path_leaves_the_output_folder() {
        let pieces = [
            "..",
            ".",
            "/",
            "/",
            "\\",
            "a",
            "é",
            " ",
            "C:",
            "\0",
            ".html",
            "index.html",
        ];
        let mut random = fastrand::Rng::with_seed(2);
        let mut accepted = 0;
        for _ in 0..5000 {
            let path = random_path(&mut random, &pieces);
            let Ok(route) = Route::parse(&path) else {
                continue;
            };
            accepted += 1;
            for file in [route.html_file(), route.card_file()] {
                let is_plain = |part| matches!(part, Component::Normal(_));
                assert!(Path::new(&file).components().all(is_plain), "{path}");
            }
        }
        assert!(accepted > 1000);
    }
}
