//! The address the site is served from.

use url::Url;

use super::{Route, decode_path};

/// An absolute http or https URL that ends in a slash.
#[derive(Clone, Debug, Hash)]
pub struct SiteUrl(Url);

impl SiteUrl {
    /// The error completes the sentence "the site URL …".
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.trim();
        let mut url = Url::parse(text).map_err(|_| "is not an absolute URL")?;
        if !matches!(url.scheme(), "http" | "https") {
            return Err("does not start with https:// or http://");
        } else if url.query().is_some() || url.fragment().is_some() {
            return Err("has a query or a fragment");
        } else if !url.username().is_empty() || url.password().is_some() {
            return Err("has a user name or a password, which every page would publish");
        } else if url.as_str().len() > 200 {
            // With the longest route, this keeps URLs under a sitemap's 2,048 characters.
            return Err("is longer than the limit of 200 characters");
        }
        url.set_path(&format!("{}/", url.path().trim_end_matches('/')));
        Ok(Self(url))
    }

    pub fn localhost() -> Self {
        Self::parse("http://localhost").expect("the literal is a valid site URL")
    }

    pub fn host(&self) -> &str {
        self.0.host_str().unwrap_or_default()
    }

    pub fn is_local(&self) -> bool {
        is_local(&self.0)
    }

    /// This address with the base path of `other`, unless it has one of its own.
    pub fn with_path_of(mut self, other: &Self) -> Self {
        if self.0.path() == "/" {
            self.0.set_path(other.0.path());
        }
        self
    }

    /// The decoded path of `url` below the site, if it is inside it. The scheme and port do not count.
    pub fn path_of(&self, url: &Url) -> Option<String> {
        let base = self.0.path().trim_end_matches('/');
        let rest = url
            .path()
            .strip_prefix(base)
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))?;

        (url.host() == self.0.host()).then(|| decode_path(rest.trim_start_matches('/')))
    }

    /// Whether `other` is this address, or below it.
    pub fn holds(&self, other: &Self) -> bool {
        self.path_of(&other.0).is_some()
    }

    /// The absolute URL of a percent-encoded path below the site.
    pub fn absolute(&self, path: &str) -> String {
        format!("{}{}", self.0, path.trim_start_matches('/'))
    }

    /// The same without scheme and host, for links that also work on a local server.
    pub fn rooted(&self, path: &str) -> String {
        format!("{}{}", self.0.path(), path.trim_start_matches('/'))
    }

    pub fn page(&self, route: &Route) -> String {
        self.absolute(&route.url_path())
    }

    /// A web address, or a path from the site's root, as an absolute URL.
    pub fn resolve(&self, text: &str) -> Option<String> {
        let url = match text.strip_prefix('/') {
            Some(rest) if rest.starts_with('/') => self.0.join(text),
            Some(_) if text.starts_with(self.0.path()) => self.0.join(text),
            Some(rest) => self.0.join(&format!("./{rest}")),
            None => Url::parse(text),
        };
        url.ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"))
            .map(String::from)
    }
}

/// Whether only this machine can reach `url`.
pub fn is_local(url: &Url) -> bool {
    matches!(
        url.host_str(),
        Some("localhost" | "127.0.0.1" | "0.0.0.0" | "[::1]")
    )
}
