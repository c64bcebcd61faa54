//! Decides what happens to a built page's own tags: which image it keeps, and what its URLs really are.

use std::path::Path;

use url::Url;

use super::survey::IMAGES;
use super::{Built, BuiltSite, Survey};
use crate::Diagnostic;
use crate::config::Host;
use crate::config::{ImagePolicy, PostbuildSettings, SiteSettings};
use crate::html::HeadTag;
use crate::html::{Plan, inject};
use crate::page::{Asset, Page, Route, SiteUrl, is_local, says_noindex};
use crate::site::{self, ShareImage};

pub struct Tagger<'a> {
    pub folder: &'a Path,
    pub built: &'a BuiltSite,
    pub survey: &'a Survey,
    pub site: &'a SiteSettings,
    pub settings: &'a PostbuildSettings,
}

impl Tagger<'_> {
    /// `a.html` is served at `/a` by every Pages host, and Cloudflare redirects there; a plain server needs the whole name.
    pub fn route(&self, built: &Built) -> Route {
        let name = &built.source.name;
        let by_links = !self.survey.links_name_files || self.site.host == Some(Host::Cloudflare);
        let by_tag = built
            .scan
            .head
            .first(&["canonical"])
            .map(|url| !url.ends_with(".html"));
        match name.strip_suffix(".html") {
            Some(stem) if self.built.has_file(&format!("{stem}/index.html")) => {
                built.route.clone().beside_its_folder()
            }
            Some(_) if self.settings.clean_urls.or(by_tag).unwrap_or(by_links) => {
                built.route.clone().without_extension()
            }
            _ => built.route.clone(),
        }
    }

    /// A URL as written in a page, made absolute under `site`. One that points at localhost or at this one
    /// deployment is moved there too.
    pub fn absolute(&self, built: &Built, written: &str, site: &SiteUrl) -> String {
        let page = Url::parse(&site.page(&built.route)).ok();
        let resolved = match Url::parse(written) {
            Ok(url) if is_local(&url) && self.site.has_url && !site.is_local() => {
                site.resolve(&url[url::Position::BeforePath..])
            }
            Ok(url) => self
                .site
                .passing_urls
                .iter()
                .find(|root| root.path_of(&url).is_some())
                .and_then(|root| {
                    site.resolve(&url[url::Position::BeforePath..][root.rooted("").len() - 1..])
                }),
            Err(_) if written.starts_with('/') => site.resolve(written),
            Err(_) => page
                .and_then(|page| {
                    page.join(built.scan.base.as_deref().unwrap_or(""))
                        .ok()?
                        .join(written)
                        .ok()
                })
                .map(String::from),
        };
        resolved.unwrap_or_else(|| written.to_owned())
    }

    /// The path inside the site that a URL means, whether or not a file is there.
    fn local_path(&self, built: &Built, written: &str) -> Option<String> {
        let url = Url::parse(&self.absolute(built, written, &self.site.url)).ok()?;
        let mut roots = [&self.site.url, &self.site.image_url]
            .into_iter()
            .chain(&self.survey.url);
        roots.find_map(|root| root.path_of(&url)).or_else(|| {
            SiteUrl::localhost()
                .path_of(&url)
                .filter(|_| is_local(&url))
        })
    }

    pub fn local_file(&self, built: &Built, written: &str) -> Option<Asset> {
        let name = self
            .local_path(built, written)
            .filter(|name| self.built.has_file(name))?;
        // A link may lead anywhere, and a cover's pixels are published.
        let is_inside = |file: &Path| {
            self.folder
                .canonicalize()
                .is_ok_and(|top| file.canonicalize().is_ok_and(|real| real.starts_with(top)))
        };
        Some(Asset {
            file: crate::paths::absolute(&self.folder.join(&name)),
            output: name,
        })
        .filter(|asset| is_inside(&asset.file))
    }

    /// The first of a page's images under `keys` that it gets to keep.
    fn kept<'b>(&self, built: &'b Built, keys: &[&'static str]) -> Option<&'b str> {
        let is_missing = |url: &str| {
            self.local_path(built, url)
                .is_some_and(|name| !self.built.has_file(&name))
        };
        keys.iter()
            .flat_map(|key| built.scan.head.values(key))
            .find(|url| match self.settings.images {
                ImagePolicy::Auto => !self.survey.is_default(url) && !is_missing(url),
                ImagePolicy::Keep => true,
                ImagePolicy::Replace => false,
            })
    }

    /// The page's own image, if it needs no card.
    pub fn own_image<'b>(&self, built: &'b Built) -> Option<&'b str> {
        self.kept(built, &IMAGES)
    }

    /// The page's file with its tags in place, or `None` if that is what it holds already.
    pub fn tag(
        &self,
        built: &Built,
        page: &Page,
        image: &ShareImage,
    ) -> Result<Option<Vec<u8>>, Diagnostic> {
        let is_card = self.own_image(built).is_none();
        let absolute = |written: &str| {
            let is_image = IMAGES
                .iter()
                .any(|key| built.scan.head.values(key).any(|image| image == written));
            self.absolute(
                built,
                written,
                if is_image {
                    &self.site.image_url
                } else {
                    &self.site.url
                },
            )
        };
        let mut plan = Plan {
            wanted: site::head_tags(page, self.site, image, &[]),
            absolute: Some(&absolute),
            ..Plan::default()
        };
        for (root, keys) in [("og:image", &IMAGES[..3]), ("twitter:image", &IMAGES[3..])] {
            plan.replaced
                .extend(self.kept(built, keys).is_none().then_some(root));
        }
        // Generators write `summary` because they had no image, and it would crop the card to a small square.
        plan.corrected.extend(
            (is_card && built.scan.head.first(&["twitter:card"]) == Some("summary"))
                .then_some("twitter:card"),
        );
        let hides = plan
            .wanted
            .iter()
            .any(|tag| tag.key() == "robots" && says_noindex(tag.value()));
        plan.corrected.extend(
            (hides && !built.scan.head.values("robots").any(says_noindex)).then_some("robots"),
        );
        // The author's og:url is the page's address as much as a canonical link would be.
        if let Some(url) = built.scan.head.first(&["og:url"]).filter(|url| {
            page.canonical.is_none() && page.route.is_same_as(&absolute(url), &self.site.url)
        }) {
            plan.wanted.retain(|tag| tag.key() != "canonical");
            plan.wanted.push(HeadTag::Link("canonical", absolute(url)));
        }
        edited(built, &plan)
    }

    /// The page less our tags and those that we may replace, so that a later run sees what the first did.
    pub fn plain(&self, built: &Built) -> Result<Vec<u8>, Diagnostic> {
        let (file, replaced) = (built.reopen()?, vec!["og:image", "twitter:image"]);
        Ok(file.to_saved_form(inject(
            &file,
            &built.scan.head,
            &Plan {
                replaced,
                ..Plan::default()
            },
        )))
    }

    /// A page that gets no tags, without any that an earlier run gave it.
    pub fn untag(&self, built: &Built) -> Result<Option<Vec<u8>>, Diagnostic> {
        if built.scan.head.is_edited() {
            edited(built, &Plan::default())
        } else {
            Ok(None)
        }
    }
}

fn edited(built: &Built, plan: &Plan) -> Result<Option<Vec<u8>>, Diagnostic> {
    let file = built.reopen()?;
    let bytes = inject(&file, &built.scan.head, plan);
    Ok((bytes != file.bytes).then(|| file.to_saved_form(bytes)))
}
