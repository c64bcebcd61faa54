//! Where a page lives: its URL path and the files it is written to.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use unicode_normalization::UnicodeNormalization;

use super::SiteUrl;

/// File systems allow 255 bytes a name, and the card adds an extension.
const MAX_SEGMENT_BYTES: usize = 240;
/// macOS allows 1,024 bytes a path, and the output folder takes some.
const MAX_PATH_BYTES: usize = 600;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// A page's path below the site's URL, decoded, with no slash at either end. It cannot leave the
/// output folder. The default is the home page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Route(String, Form);

/// How a page that is a named file is addressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Form {
    #[default]
    AsNamed,
    WithoutExtension,
    /// `a.html`, when there is an `a/index.html` too.
    BesideItsFolder,
}

impl Route {
    /// The error completes the sentence "the path …".
    pub fn parse(path: &str) -> Result<Self, &'static str> {
        let path: String = if path.is_ascii() {
            path.to_owned()
        } else {
            path.nfc().collect()
        };
        let mut segments: Vec<&str> = path
            .split('/')
            .filter(|part| !matches!(*part, "" | "."))
            .collect();
        segments.pop_if(|last| *last == "index.html");
        for segment in &segments {
            // Windows drops a name's trailing dots and spaces, so ".. " goes up too.
            if segment.trim_end_matches(['.', ' ']).is_empty() {
                return Err("could leave the output folder");
            } else if segment.contains('\\') || segment.contains(char::is_control) {
                return Err("holds a backslash or a control character");
            } else if segment.ends_with(':') {
                return Err("names a drive or a scheme");
            } else if segment.starts_with(".ogbuild") {
                return Err("is kept for ogbuild's own record");
            } else if segment.len() > MAX_SEGMENT_BYTES {
                return Err("has a part longer than the limit of 240 bytes");
            }
        }
        let path = segments.join("/");
        if path.len() > MAX_PATH_BYTES {
            return Err("is longer than the limit of 600 bytes");
        }
        let route = Self(path, Form::AsNamed);
        if cfg!(windows) && route.unportable_part().is_some() {
            Err("has a part that Windows does not allow as a file's name")
        } else {
            Ok(route)
        }
    }

    /// The route of a file that exists, whose name must therefore stay exactly as it is.
    pub fn of_file(name: &str) -> Result<Self, &'static str> {
        Self::parse(name)?;
        let folder = name
            .strip_suffix("index.html")
            .filter(|folder| folder.is_empty() || folder.ends_with('/'));
        Ok(Self(
            folder
                .map_or(name, |folder| folder.trim_end_matches('/'))
                .to_owned(),
            Form::AsNamed,
        ))
    }

    /// The first of its parts that cannot be a file's name on Windows.
    pub fn unportable_part(&self) -> Option<&str> {
        self.0.split('/').find(|part| {
            is_device(part)
                || part.contains(['<', '>', ':', '"', '|', '?', '*'])
                || part.ends_with(['.', ' '])
        })
    }

    pub fn without_extension(self) -> Self {
        Self(self.0, Form::WithoutExtension)
    }

    pub fn beside_its_folder(self) -> Self {
        Self(self.0, Form::BesideItsFolder)
    }

    /// Its last part, without `.html`.
    pub fn name(&self) -> &str {
        self.file_stem()
            .unwrap_or(&self.0)
            .rsplit('/')
            .next()
            .unwrap_or_default()
    }

    /// Whether `url` is this page's, in any of the spellings that hosts serve it under.
    pub fn is_same_as(&self, url: &str, site: &SiteUrl) -> bool {
        let path = url::Url::parse(url).ok().and_then(|url| site.path_of(&url));
        path.is_some_and(|path| bare_path(&path) == bare_path(&self.0))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_home(&self) -> bool {
        self.0.is_empty()
    }

    /// The path without `.html`, if the page is a named file rather than a folder.
    fn file_stem(&self) -> Option<&str> {
        self.0
            .strip_suffix(".html")
            .or_else(|| self.0.strip_suffix(".htm"))
    }

    /// The percent-encoded URL path, relative to the site.
    pub fn url_path(&self) -> String {
        if let (Some(stem), Form::WithoutExtension) = (self.file_stem(), self.1) {
            return encode_path(stem);
        }
        let slash = if self.is_home() || self.file_stem().is_some() {
            ""
        } else {
            "/"
        };
        encode_path(&self.0) + slash
    }

    pub fn html_file(&self) -> String {
        match self.file_stem() {
            Some(_) => self.0.clone(),
            None if self.is_home() => "index.html".to_owned(),
            None => format!("{}/index.html", self.0),
        }
    }

    pub fn card_file(&self) -> String {
        self.card_stem() + ".png"
    }

    /// What the paths of all of its images start with.
    pub fn card_stem(&self) -> String {
        let stem = self.file_stem().filter(|_| self.1 != Form::BesideItsFolder);
        let name = if self.is_home() {
            "index"
        } else {
            stem.unwrap_or(&self.0)
        };
        format!("og/{name}")
    }
}

/// Whether Windows keeps this name for a device, with or without an extension.
pub fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().as_bytes();
    let is_among = |names: &[&str], stem: &[u8]| {
        names
            .iter()
            .any(|name| name.as_bytes().eq_ignore_ascii_case(stem))
    };
    is_among(&["con", "prn", "aux", "nul"], stem)
        || matches!(stem, [start @ .., b'1'..=b'9'] if is_among(&["com", "lpt"], start))
}

/// A path without the `index.html`, `.html` or slash that it may end in.
pub fn bare_path(path: &str) -> &str {
    let folder = path
        .strip_suffix("index.html")
        .filter(|folder| folder.is_empty() || folder.ends_with('/'));
    folder
        .or(path.strip_suffix(".html"))
        .unwrap_or(path)
        .trim_end_matches('/')
}

pub fn encode_path(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

pub fn decode_path(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use std::path::{Component, Path};

    use super::*;

    #[test]
    fn a_route_survives_its_url_and_its_file_name() {
        let pieces = [
            "a", "B", "/", "%", "%20", " ", "#", "&", "+", "e\u{301}", "日", "😀", ".html", "-",
        ];
        let (mut random, site) = (
            fastrand::Rng::with_seed(8),
            SiteUrl::parse("https://example.org/base").unwrap(),
        );
        for _ in 0..2000 {
            let path: String = (0..random.usize(..7))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let Ok(route) = Route::parse(&path) else {
                continue;
            };
            let url = site.page(&route);
            assert_eq!(url::Url::parse(&url).unwrap().as_str(), url);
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
            let path: String = (0..random.usize(..7))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let Ok(route) = Route::parse(&path) else {
                continue;
            };
            accepted += 1;
            for file in [route.html_file(), route.card_file()] {
                assert!(
                    Path::new(&file)
                        .components()
                        .all(|part| matches!(part, Component::Normal(_))),
                    "{path}"
                );
            }
        }
        assert!(accepted > 1000);
    }
}
