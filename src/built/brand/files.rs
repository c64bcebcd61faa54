//! Serves the files that the home page names, from inside the site and nowhere else.

use ogbuild_render::{LoadError, Loader, Resource};
use url::Url;

use crate::built::Document;
use crate::built::sheets::{MAX_FILE_BYTES, without_bases};
use crate::built::urls::UrlResolver;
use crate::input;
use crate::page::Asset;
use crate::url::encode_path;

pub struct HomeLoader<'a> {
    pub urls: UrlResolver<'a>,
    pub document: &'a Document,
}

impl HomeLoader<'_> {
    /// Whether a link on the page leads to the site's home, or to a language's.
    pub fn is_home_link(&self, href: &str) -> bool {
        let site = &self.urls.deployment.url;
        let absolute = self.urls.absolute(self.document, href, site);
        let Ok(url) = Url::parse(&absolute) else {
            return false;
        };
        let mut roots = [site].into_iter().chain(&self.urls.survey.url);
        let Some(path) = roots.find_map(|root| root.path_of(&url)) else {
            return false;
        };
        let folder = path.trim_end_matches("index.html").trim_matches('/');
        let is_own_page = folder == self.document.route.as_str().trim_matches('/');
        let is_to_section = url.fragment().is_some_and(|name| !name.is_empty());
        !href.is_empty() && !is_to_section && (folder.is_empty() || is_own_page)
    }

    fn find(&self, written: &str, from: Option<&Resource>) -> Option<Asset> {
        let find = |url: &str| self.urls.local_file(self.document, url);
        if let Some(file) = from
            && !written.starts_with('/')
        {
            let base = self.urls.deployment.url.absolute(&encode_path(file.name()));
            return find(Url::parse(&base).ok()?.join(written).ok()?.as_str());
        }
        if written.starts_with("//") || !written.starts_with('/') {
            return find(written);
        }
        without_bases(written).find_map(find)
    }
}

/// A file is named by its path in the site.
impl Loader for HomeLoader<'_> {
    fn load(&self, url: &str, from: Option<&Resource>) -> Result<Resource, LoadError> {
        let not_published = || LoadError::new("it is not in the site");
        let asset = self.find(url, from).ok_or_else(not_published)?;
        let bytes = input::read_bytes(&asset.file, MAX_FILE_BYTES).map_err(|_| not_published())?;
        Ok(Resource::new(asset.output, bytes))
    }
}
