//! Decides which of the images that a built page names it gets to keep.

use super::survey::{OPEN_GRAPH_IMAGE_KEYS, TWITTER_IMAGE_KEYS};
use super::{Document, UrlResolver};
use crate::config::ImagePolicy;
use crate::page::Asset;

/// It depends on which files are in the folder, so it is decided before a build writes any.
#[derive(Default)]
pub struct KeptImages {
    pub(super) keeps_open_graph: bool,
    pub(super) keeps_twitter: bool,
    /// The first of them. A page that has one needs no card.
    pub first: Option<OwnImage>,
}

pub struct OwnImage {
    pub url: String,
    /// `None` unless it is a file of the site.
    pub file: Option<Asset>,
}

impl KeptImages {
    pub fn of(document: &Document, urls: &UrlResolver) -> Self {
        let open_graph = first_kept(document, &OPEN_GRAPH_IMAGE_KEYS, urls);
        let twitter = first_kept(document, &TWITTER_IMAGE_KEYS, urls);
        Self {
            keeps_open_graph: open_graph.is_some(),
            keeps_twitter: twitter.is_some(),
            first: open_graph.or(twitter).map(|written| OwnImage {
                url: urls.absolute(document, written, &urls.deployment.image_url),
                file: urls.local_file(document, written),
            }),
        }
    }
}

fn first_kept<'a>(
    document: &'a Document,
    keys: &[&'static str],
    urls: &UrlResolver,
) -> Option<&'a str> {
    let mut images = keys.iter().flat_map(|key| document.scan.head.values(key));
    match urls.settings.images {
        ImagePolicy::Keep => images.next(),
        ImagePolicy::Replace => None,
        ImagePolicy::Auto => {
            images.find(|url| !urls.survey.is_default(url) && !urls.is_missing(document, url))
        }
    }
}
