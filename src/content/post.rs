//! Makes a `Page` of one Markdown file.

use jiff::Timestamp;
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};
use xxhash_rust::xxh3::xxh3_128;

use super::address::{self, Place};
use super::body::{self, Opening};
use super::fields::Fields;
use super::frontmatter::{self, Document};
use super::{Assets, is_mdx, schema};
use crate::diagnostic::Diagnostics;
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::SiteUrl;
use crate::page::options::Frequency;
use crate::page::{
    EXCERPT_CHARS, MAX_TEXT_CHARS, Page, PageDate, SourceFile, Title, clean, directives,
    is_theme_name, language_tag, reading_time, says_noindex, shorten, twitter_handle,
};
use crate::{Config, input};

pub struct PostReader<'a> {
    pub config: &'a Config,
    pub assets: &'a Assets,
    /// What a `canonical` path is relative to.
    pub url: &'a SiteUrl,
    /// Posts that are not public at this moment are held back. `None` reads them all.
    pub now: Option<Timestamp>,
}

pub enum Post {
    Public(Box<Page>),
    /// A draft, or a post that has expired or asks for no page.
    Draft,
    Scheduled,
}

impl PostReader<'_> {
    pub fn read(&self, source: &SourceFile, warnings: &Diagnostics) -> Result<Post, Diagnostic> {
        let own = Diagnostics::default();
        let post = input::read_text(&source.path, &own).and_then(|text| {
            let document = frontmatter::split(&text, is_mdx(source), &own)
                .map_err(|error| input::blame_hidden_space(error, &text))?;
            self.parse(source, document, xxh3_128(text.as_bytes()), &own)
        });
        // A draft is unfinished by definition, and should not fail a --strict build.
        if matches!(post, Ok(Post::Public(_))) {
            warnings.extend(
                own.into_vec()
                    .into_iter()
                    .map(|warning| warning.in_file(&source.path)),
            );
        }
        post.map_err(|error| error.in_file(&source.path))
    }

    /// Reads a post even if it is a draft or is scheduled.
    pub fn read_page(
        &self,
        source: &SourceFile,
        warnings: &Diagnostics,
    ) -> Result<Page, Diagnostic> {
        match (Self { now: None, ..*self }).read(source, warnings)? {
            Post::Public(page) => Ok(*page),
            Post::Draft | Post::Scheduled => {
                unreachable!("with no moment to go by, no post is held back")
            }
        }
    }

    /// Diagnostics have no file. `source_hash` stands for all of `document`.
    pub(super) fn parse(
        &self,
        source: &SourceFile,
        document: Document,
        source_hash: u128,
        warnings: &Diagnostics,
    ) -> Result<Post, Diagnostic> {
        let site = &self.config.site;
        let mut fields = Fields {
            data: &document.data,
            keys: &self.config.keys,
            warnings,
            is_literal: source.row.is_some(),
        };
        let place = Place::of(&source.name, site);
        let date = fields
            .date("date")
            .or_else(|| date_from_address(&place, &mut fields));
        let now = self.now.unwrap_or_else(Timestamp::now);
        let (is_draft, is_scheduled) = (
            is_draft(&place, &mut fields, now)?,
            date.is_some_and(|date| date.instant() > now),
        );
        if self.now.is_some() && (is_draft || is_scheduled) {
            return Ok(if is_draft {
                Post::Draft
            } else {
                Post::Scheduled
            });
        }
        let stated = fields.parsed(
            "lang",
            "a language tag",
            "write it like en or pt-BR",
            language_tag,
        );
        let language = place
            .language
            .or_else(|| Some((site.language(stated.as_ref()?)?, false)));
        // The site's own language has a prefix only if its posts have a folder.
        let prefix = language
            .filter(|(it, is_folder)| *is_folder || it.tag != site.lang)
            .map_or("", |(it, _)| &it.prefix);
        let route = address::route(
            &place,
            &mut fields,
            prefix,
            self.config.permalink.as_ref(),
            date,
        )?;

        let (title, description) = (fields.title("title"), fields.title("description"));
        let opening = match (&title, &description) {
            (Some(_), Some(_)) => Opening::default(),
            _ => body::opening(document.body, is_mdx(source)),
        };
        let heading = opening.heading.map(|it| {
            if fields.is_literal {
                Title::plain(&body::unshield(it.text()))
            } else {
                it
            }
        });
        let title = title
            .or(heading)
            .unwrap_or_else(|| Title::plain(&place.title()));
        let social_title = fields.title("social_title");
        if [Some(&title), social_title.as_ref()]
            .into_iter()
            .flatten()
            .any(|title| title.text().chars().count() > MAX_TEXT_CHARS)
        {
            let mut error = Diagnostic::error(format!(
                "the title is longer than the limit of {MAX_TEXT_CHARS} characters"
            ));
            error.line = fields.text("title").map(|(_, entry)| entry.line);
            return Err(error.help("shorten it"));
        }
        let bounded = |text: Title| shorten(text.text(), MAX_TEXT_CHARS);
        let mut authors = fields.authors();
        if authors.is_empty() {
            authors.extend(site.author.clone());
        }

        let (robots, says_noindex) = robots(&mut fields);
        let mut page = Page {
            source: Some(source.clone()),
            source_hash,
            is_listing: place.is_section_index || route.is_home() || route.as_str() == prefix,
            stem: place.stem(),
            prefix: prefix.to_owned(),
            translation_key: fields
                .text("translation_key")
                .map(|(key, _)| key.to_owned()),
            aliases: address::aliases(&mut fields, &route),
            structured: schema::read(&mut fields, title.text()),
            changefreq: fields.parsed(
                "changefreq",
                "a frequency",
                "write daily, weekly, monthly, yearly or never",
                |text| {
                    Frequency::deserialize(StrDeserializer::<Error>::new(&text.to_lowercase())).ok()
                },
            ),
            priority: fields.parsed(
                "priority",
                "a priority",
                "write a number from 0 to 1",
                |text| text.parse::<f32>().ok()?.try_into().ok(),
            ),
            noindex: fields.switch("noindex")?
                || says_noindex
                || route.name() == "404" && place.stem() == "404",
            robots,
            route,
            title,
            seo_title: fields.title("seo_title").map(bounded),
            social_title,
            description: description.map_or_else(
                || shorten(&clean(&body::unshield(&opening.paragraph)), EXCERPT_CHARS),
                bounded,
            ),
            social_description: fields.title("social_description").map(bounded),
            date,
            updated: fields.date("updated"),
            authors,
            twitter_creator: fields.parsed(
                "twitter_creator",
                "an X handle",
                "write it like \"@name\"",
                twitter_handle,
            ),
            tags: fields.tags(),
            section: place.section().to_owned(),
            lang: stated.unwrap_or_else(|| language.map_or(&site.lang, |(it, _)| &it.tag).clone()),
            canonical: fields.parsed(
                "canonical",
                "a web address",
                "start it with https:// or /",
                |text| self.url.resolve(text),
            ),

            is_draft: is_draft || is_scheduled,

            reading_time: reading_time(&body::unshield(document.body)),
            theme: fields.parsed(
                "theme",
                "a theme's name",
                "name a built-in theme, or a folder in themes/",
                |name| is_theme_name(name).then(|| name.to_owned()),
            ),
            tokens: fields.tokens(),
            ..Page::default()
        };
        self.require(&page, &mut fields)?;
        self.read_pictures(&mut page, source, &mut fields);
        page.extra = document.data;
        Ok(Post::Public(Box::new(page)))
    }

    /// A name that a section requires is a field's, under any of its keys, or else a key's.
    fn require(&self, page: &Page, fields: &mut Fields) -> Result<(), Diagnostic> {
        let required = self
            .config
            .sections
            .of(page)
            .flat_map(|section| &section.required)
            .filter(|_| !page.is_listing && !page.is_draft);
        let is_missing =
            |name: &&String| fields.entries(name).is_empty() && fields.entry(name).is_none();
        let missing: Vec<String> = required
            .filter(is_missing)
            .map(|name| format!("`{name}`"))
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        let error = Diagnostic::error(format!(
            "this post lacks {}, which its section requires",
            missing.join(", ")
        ));
        Err(error
            .at_line(1)
            .help("add it to the frontmatter, or change `required` under [sections] in the config"))
    }
}

fn date_from_address(place: &Place, fields: &mut Fields) -> Option<PageDate> {
    let in_path = || {
        fields
            .entries("path")
            .iter()
            .find_map(|entry| address::date_in_path(entry.value.as_text()?))
    };
    let text = place.date.clone().or_else(in_path)?;
    let date = PageDate::parse(&text).map_err(|fault| {
        let warning = Diagnostic::warning(format!(
            "the date {} in this post's path {fault}, so it was left out",
            quoted(&text)
        ));
        fields
            .warnings
            .push(warning.help("correct it, or set `date`").topic("path date"));
    });
    date.ok()
}

fn is_draft(place: &Place, fields: &mut Fields, now: Timestamp) -> Result<bool, Diagnostic> {
    Ok(fields.switch("draft")?
        || place.is_in_drafts_folder()
        || fields.is("headless", true)
        || ["published", "publish", "permalink", "render"]
            .iter()
            .any(|key| fields.is(key, false))
        || fields
            .date("expires")
            .is_some_and(|date| date.instant() <= now))
}

/// The directives other than those about indexing, and whether one of those forbids it. Next writes them as a map.
fn robots(fields: &mut Fields) -> (Vec<String>, bool) {
    let Some(entry) = fields.entry("robots") else {
        return (Vec::new(), false);
    };
    let mut all: Vec<String> = entry
        .value
        .items()
        .iter()
        .filter_map(|item| item.as_text())
        .flat_map(directives)
        .collect();
    all.extend(entry.value.entries().iter().filter_map(|it| {
        let key = it.key.to_lowercase();
        match it.value.as_bool().filter(|_| !key.starts_with("max")) {
            Some(true) => Some(key),
            Some(false) => (!key.starts_with("no")).then(|| format!("no{key}")),
            None => Some(format!("{key}:{}", it.value.as_text()?)),
        }
    }));
    let is_noindex = all.iter().any(|word| says_noindex(word));
    all.retain(|word| !matches!(word.as_str(), "index" | "noindex" | "true" | "false"));
    (all, is_noindex)
}
