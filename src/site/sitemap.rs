//! Writes sitemap.xml, split under an index when one file cannot hold the site.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use html_escape::encode_quoted_attribute as escape;

use super::ShareImage;
use crate::Config;
use crate::config::SiteSettings;
use crate::page::{Cover, Page, encode_path, says_noindex, slug};

pub const FILE: &str = "sitemap.xml";
/// Where generators and their plugins put a sitemap.
pub const USUAL_FILES: [&str; 4] = [
    FILE,
    "sitemap-index.xml",
    "sitemap_index.xml",
    "sitemap/sitemap-index.xml",
];
pub const MAX_URLS: usize = 50_000;
/// The protocol's 50 MB, less room for the root element.
const MAX_BYTES: usize = 50_000_000 - 1000;

/// Each file's name and text. A page comes with its image, if that is known.
pub fn files<'a>(
    pages: impl Iterator<Item = (&'a Page, Option<&'a ShareImage>)>,
    config: &Config,
    site: &SiteSettings,
) -> Vec<(String, String)> {
    let is_hidden = site.head.robots.iter().any(|word| says_noindex(word));
    let mut pages: Vec<_> = pages
        .filter(|(page, _)| !is_hidden && page.is_indexable(&site.url))
        .collect();
    pages.sort_unstable_by_key(|(page, _)| &page.route);
    // `a.html` and `a/index.html` may name one canonical URL.
    let mut seen = HashSet::new();
    pages.retain(|(page, _)| page.canonical.as_ref().is_none_or(|url| seen.insert(url)));
    let mut groups: BTreeMap<String, Vec<_>> = BTreeMap::new();
    for (page, image) in pages {
        let section = if config.sitemap.split {
            slug(&page.section)
        } else {
            String::new()
        };
        // A section that is only a number could be taken for a part.
        let name = if section.ends_with(char::is_alphabetic) || !config.sitemap.split {
            section
        } else {
            format!("{section}-pages")
        };
        groups
            .entry(name.trim_start_matches('-').to_owned())
            .or_default()
            .push((page, image));
    }
    let mut files = Vec::new();
    for (name, pages) in groups {
        let parts = split(
            pages
                .into_iter()
                .map(|(page, image)| entry(page, image, config, site)),
        );
        let is_alone = parts.len() == 1;
        for (number, part) in (1..).zip(parts) {
            let pieces = [
                "sitemap".to_owned(),
                name.clone(),
                if is_alone {
                    String::new()
                } else {
                    number.to_string()
                },
            ];
            let stem =
                Vec::from_iter(pieces.into_iter().filter(|piece| !piece.is_empty())).join("-");
            files.push((format!("{stem}.xml"), document("urlset", &part)));
        }
    }
    if files.iter().all(|(name, _)| name != FILE) {
        let line = |name: &str| {
            format!(
                "<sitemap><loc>{}</loc></sitemap>\n",
                escape(&site.url.absolute(&encode_path(name)))
            )
        };
        let index: String = files.iter().map(|(name, _)| line(name)).collect();
        files.push((
            FILE.to_owned(),
            document(
                if index.is_empty() {
                    "urlset"
                } else {
                    "sitemapindex"
                },
                &index,
            ),
        ));
    }
    files
}

fn entry(page: &Page, image: Option<&ShareImage>, config: &Config, site: &SiteSettings) -> String {
    let mut xml = format!("<url><loc>{}</loc>", escape(&page.url(&site.url)));
    xml.extend(
        page.updated
            .or(page.committed)
            .or(page.date)
            .map(|date| format!("<lastmod>{}</lastmod>", date.w3c())),
    );
    let sections = || config.sections.of(page).rev();
    let frequency = page
        .changefreq
        .or_else(|| sections().find_map(|it| it.changefreq))
        .or(config.sitemap.changefreq);
    xml.extend(frequency.map(|it| format!("<changefreq>{}</changefreq>", it.as_str())));
    let priority = page
        .priority
        .or_else(|| sections().find_map(|it| it.priority))
        .or(config.sitemap.priority);
    xml.extend(priority.map(|it| format!("<priority>{}</priority>", it.0)));
    for (lang, url) in super::languages::alternates(page, site) {
        xml += &format!(
            r#"<xhtml:link rel="alternate" hreflang="{lang}" href="{}"/>"#,
            escape(url)
        );
    }
    if config.sitemap.images {
        let cover = page.cover.as_ref().and_then(|cover| match cover {
            Cover::File(asset) => Some(site.url.absolute(&encode_path(&asset.output))),
            Cover::Remote(url) => site.url.resolve(url),
        });
        for url in BTreeSet::from_iter(cover.iter().chain(image.map(|image| &image.url))) {
            xml += &format!(
                "<image:image><image:loc>{}</image:loc></image:image>",
                escape(url)
            );
        }
    }
    xml + "</url>\n"
}

fn split(entries: impl Iterator<Item = String>) -> Vec<String> {
    let (mut parts, mut part, mut count) = (Vec::new(), String::new(), 0);
    for entry in entries {
        if count == MAX_URLS || part.len() + entry.len() > MAX_BYTES {
            parts.push(std::mem::take(&mut part));
            count = 0;
        }
        part.push_str(&entry);
        count += 1;
    }
    parts.push(part);
    parts
}

fn document(root: &str, entries: &str) -> String {
    let extensions = [
        ("xhtml", "http://www.w3.org/1999/xhtml"),
        ("image", "http://www.google.com/schemas/sitemap-image/1.1"),
    ];
    let used = extensions
        .into_iter()
        .filter(|(name, _)| entries.contains(&format!("<{name}:")));
    let namespaces: String = used
        .map(|(name, url)| format!(" xmlns:{name}=\"{url}\""))
        .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{root} xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\"{namespaces}>\n{entries}</{root}>\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::page::Route;

    #[test]
    fn one_url_too_many_gives_an_index_of_two_sitemaps() {
        let page = |number| Page {
            route: Route::parse(&format!("p{number}")).unwrap(),
            ..Page::default()
        };
        let pages: Vec<Page> = (0..=MAX_URLS).map(page).collect();
        let config = Config::load(crate::Overrides {
            url: Some("https://example.org/notes".into()),
            ..Default::default()
        })
        .unwrap();
        let files =
            |pages: &[Page]| files(pages.iter().map(|page| (page, None)), &config, &config.site);
        assert_eq!(files(&pages[1..]).len(), 1);

        let files = files(&pages);
        let counts: Vec<_> = files
            .iter()
            .map(|(name, text)| (name.as_str(), text.matches("<loc>").count()))
            .collect();
        assert_eq!(
            counts,
            [
                ("sitemap-1.xml", MAX_URLS),
                ("sitemap-2.xml", 1),
                ("sitemap.xml", 2)
            ]
        );
        assert!(
            files[2]
                .1
                .contains("<sitemap><loc>https://example.org/notes/sitemap-2.xml</loc></sitemap>")
        );
    }

    #[test]
    fn long_urls_split_a_sitemap_by_size() {
        let parts = split(std::iter::repeat_n("x".repeat(2000), 30_000));
        assert_eq!(parts.len(), 2);
        assert!(document("urlset", &parts[0]).len() <= 50_000_000);
    }
}
