//! Writes the RSS and Atom feeds, one of each for a language, and llms.txt.

use std::collections::BTreeMap;

use html_escape::encode_double_quoted_attribute as escape;
use jiff::Timestamp;

use super::File;
use crate::Config;
use crate::config::SiteSettings;
use crate::html::HeadTag;
use crate::page::{Page, newest_first, sentence_case};

/// Where generators put a feed.
pub const USUAL_FILES: [&str; 6] = [
    "rss.xml",
    "atom.xml",
    "feed.xml",
    "index.xml",
    "feed.rss",
    "feed/feed.xml",
];
/// In both kinds of feed, and so how an earlier one is told from the site's own.
pub const SIGNATURE: &str = "<generator>ogbuild</generator>";
const RSS: &str = "application/rss+xml";
const ATOM: &str = "application/atom+xml";
const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

struct Feed<'a> {
    site: &'a SiteSettings,
    lang: &'a str,
    title: &'a str,
    description: &'a str,
    /// The URL of its language's folder.
    root: String,
    /// Each with its date, newest first.
    posts: Vec<(&'a Page, Timestamp)>,
}

/// Each feed, with the language prefix of the pages that link to it, and the link. Only dated posts count.
pub fn feeds(pages: &[Page], config: &Config, site: &SiteSettings) -> Vec<(File, String, HeadTag)> {
    let mut by_prefix: BTreeMap<&str, Vec<(&Page, Timestamp)>> = BTreeMap::new();
    for page in newest_first(pages).into_iter().map(|index| &pages[index]) {
        let posts = by_prefix.entry(&page.prefix).or_default();
        posts.extend(
            page.date
                .filter(|_| posts.len() < config.feeds.limit.get())
                .map(|date| (page, date.instant())),
        );
    }
    let mut files = Vec::new();
    for (prefix, posts) in by_prefix.into_iter().filter(|(_, posts)| !posts.is_empty()) {
        let lang = site
            .language(prefix)
            .map_or(&site.lang, |language| &language.tag);
        let ([name, _, description], folder) = (
            site.names(lang),
            format!("{prefix}/").trim_start_matches('/').to_owned(),
        );
        let title = if name.is_empty() {
            site.url.host()
        } else {
            name
        };
        let description = if description.is_empty() {
            title
        } else {
            description
        };
        let feed = Feed {
            site,
            lang,
            title,
            description,
            root: site.url.absolute(&folder),
            posts,
        };
        let kinds = [
            config.feeds.rss.then(|| ("rss.xml", feed.rss())),
            config.feeds.atom.then(|| ("atom.xml", feed.atom())),
        ];
        for (name, text) in kinds.into_iter().flatten() {
            let path = format!("{folder}{name}");
            files.extend(
                link(&path, &text, title, site)
                    .map(|link| ((path, text.into()), prefix.to_owned(), link)),
            );
        }
    }
    files
}

/// The autodiscovery link for a file, if it is a feed.
pub fn link(path: &str, text: &str, title: &str, site: &SiteSettings) -> Option<HeadTag> {
    let (_, kind) = [("<rss", RSS), ("<feed", ATOM)]
        .into_iter()
        .find(|(root, _)| text.contains(root))?;
    Some(HeadTag::link(&[
        ("rel", "alternate"),
        ("type", kind),
        ("title", title),
        ("href", &site.url.absolute(path)),
    ]))
}

/// Nothing, if `text` is empty.
fn element(name: &str, text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<{name}>{}</{name}>", escape(text))
    }
}

impl Feed<'_> {
    fn rss(&self) -> String {
        let item = |&(page, date): &(&Page, Timestamp)| {
            let url = self.site.url.page(&page.route);
            let date = date.strftime("%a, %d %b %Y %T +0000").to_string();
            // Readers take a description as HTML, so its text is escaped twice.
            let description = html_escape::encode_text(&page.description);
            let fields = [
                ("title", page.title.text()),
                ("link", &url),
                ("guid", &url),
                ("pubDate", &date),
                ("description", &description),
            ];
            let authors = page
                .authors
                .iter()
                .map(|name| ("dc:creator", name.as_str()));
            let fields = fields
                .into_iter()
                .chain(authors)
                .chain(page.tags.iter().map(|tag| ("category", tag.as_str())));
            format!(
                "<item>{}</item>\n",
                String::from_iter(fields.map(|(name, text)| element(name, text)))
            )
        };
        let description = html_escape::encode_text(self.description);
        let fields = [
            ("title", self.title),
            ("link", &self.root),
            ("description", &description),
            ("language", self.lang),
        ];
        format!(
            "{DECLARATION}<rss version=\"2.0\" xmlns:atom=\"http://www.w3.org/2005/Atom\" xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\n\
             <channel>{}{SIGNATURE}<atom:link rel=\"self\" type=\"{RSS}\" href=\"{}rss.xml\"/>\n{}</channel>\n</rss>\n",
            fields.map(|(name, text)| element(name, text)).concat(),
            escape(&self.root),
            String::from_iter(self.posts.iter().map(item)),
        )
    }

    fn atom(&self) -> String {
        let updated = |&(page, date): &(&Page, Timestamp)| {
            page.updated.map_or(date, |it| it.instant().max(date))
        };
        let author = |name: &str| format!("<author>{}</author>", element("name", name));
        let entry = |post @ (page, date): &(&Page, Timestamp)| {
            let (url, published, updated) = (
                self.site.url.page(&page.route),
                date.to_string(),
                updated(post).to_string(),
            );
            let fields = [
                ("title", page.title.text()),
                ("id", &url),
                ("published", &published),
                ("updated", &updated),
                ("summary", &page.description),
            ];
            format!(
                "<entry>{}<link href=\"{}\"/>{}{}</entry>\n",
                fields.map(|(name, text)| element(name, text)).concat(),
                escape(&url),
                String::from_iter(page.authors.iter().map(|name| author(name))),
                String::from_iter(
                    page.tags
                        .iter()
                        .map(|tag| format!("<category term=\"{}\"/>", escape(tag)))
                ),
            )
        };
        let latest = self
            .posts
            .iter()
            .map(updated)
            .max()
            .unwrap_or_default()
            .to_string();
        let fields = [
            ("title", self.title),
            ("subtitle", self.description),
            ("id", &self.root),
            ("updated", &latest),
        ];
        format!(
            "{DECLARATION}<feed xmlns=\"http://www.w3.org/2005/Atom\" xml:lang=\"{}\">\n\
             {}{}{SIGNATURE}<link href=\"{root}\"/><link rel=\"self\" href=\"{root}atom.xml\"/>\n{}</feed>\n",
            self.lang,
            fields.map(|(name, text)| element(name, text)).concat(),
            // Atom needs an author for entries that name none.
            author(self.site.author.as_deref().unwrap_or(self.title)),
            String::from_iter(self.posts.iter().map(entry)),
            root = escape(&self.root),
        )
    }
}

/// An index of the site in Markdown, as llmstxt.org describes.
pub fn llms(pages: &[Page], site: &SiteSettings) -> File {
    let plain = |text: &str| {
        String::from_iter(text.chars().flat_map(|c| {
            "\\`*_[]<>"
                .contains(c)
                .then_some('\\')
                .into_iter()
                .chain([c])
        }))
    };
    let mut sections: BTreeMap<(&str, &str), String> = BTreeMap::new();
    for page in pages
        .iter()
        .filter(|page| !page.is_front() && !page.relations.is_added && page.is_indexable(&site.url))
    {
        let note = if page.description.is_empty() {
            String::new()
        } else {
            format!(": {}", plain(&page.description))
        };
        let url = page.url(&site.url).replace('(', "%28").replace(')', "%29");
        *sections.entry((&page.prefix, &page.section)).or_default() +=
            &format!("- [{}]({url}){note}\n", plain(page.title.text()));
    }
    let mut text = format!(
        "# {}\n",
        plain(if site.name.is_empty() {
            site.url.host()
        } else {
            &site.name
        })
    );
    text.extend(
        (!site.description.is_empty()).then(|| format!("\n> {}\n", plain(&site.description))),
    );
    for ((prefix, section), links) in sections {
        let language = if prefix.is_empty() {
            String::new()
        } else {
            format!(" ({prefix})")
        };
        text += &format!(
            "\n## {}{language}\n\n{links}",
            plain(&sentence_case(if section.is_empty() {
                "pages"
            } else {
                section
            }))
        );
    }
    ("llms.txt".into(), text.into())
}
