//! Makes a `Page` of a post, with a function for each field.
//!
//! The order of trust is much the same for every field: the frontmatter, the file's path, the
//! body, and last the site's settings. `config/keys.rs` has the frontmatter keys of each field.

use std::collections::HashSet;

use jiff::Timestamp;
use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use super::authors::Author;
use super::body::{self, Dialect, Opening};
use super::fields::FieldReader;
use super::frontmatter::Document;
use super::pictures::PictureReader;
use super::post_path::PostPath;
use super::reader::{Admission, Post, PostReader};
use super::robots::Robots;
use super::sources::is_in_vault;
use super::visibility::{self, Held, Reason};
use super::{address, schema};
use crate::data::{Entry, Value};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::generator::Kind;
use crate::page::options::{Frequency, Priority};
use crate::page::{Page, SourceFile};
use crate::text::{
    EXCERPT_CHARS, MAX_TEXT_CHARS, PageDate, Title, clean, date_in_path, fediverse_handle,
    is_theme_name, language_tag, reading_time, shorten, twitter_handle,
};
use crate::url::Route;

/// Each tag may get a page and a card.
const MAX_TAGS: usize = 200;

/// A Markdown file, or a data file's template as one row has filled it in.
pub struct PostInput<'a> {
    pub source: &'a SourceFile,
    pub document: Document<'a>,
    /// What looks like frontmatter in its body.
    pub strays: Vec<Entry>,
    /// The hash of the text that the body is to be read from.
    pub source_hash: u128,
    /// The date of its latest commit.
    pub committed: Option<PageDate>,
    /// Whether the page is `noindex` whatever its frontmatter says.
    pub is_noindex: bool,
    /// Whether it is a draft whatever its frontmatter says.
    pub is_withheld: bool,
}

/// Diagnostics have no file.
pub fn describe(
    reader: &PostReader,
    input: PostInput,
    warnings: &Diagnostics,
) -> Result<Post, Diagnostic> {
    let fields = FieldReader {
        data: &input.document.data,
        keys: &reader.config.keys,
        warnings: Some(warnings),
        is_literal: input.source.row.is_some(),
    };
    let place = PostPath::of(&input.source.name, &reader.config.site);
    let help = "write it like en or pt-BR";
    let post = PostDescriber {
        reader,
        input: &input,
        fields: &fields,
        place,
        warnings,
        // Finding that out takes system calls, and matters to few posts.
        is_in_vault: (input.document.body.contains("%%") || has_percent_marks(&fields))
            && is_in_vault(input.source),
        stated_lang: fields.parsed("lang", "a language tag", help, language_tag),
    };
    let date = post.date();
    let mut is_draft = input.is_withheld;
    for mut held in post.held(date)?.into_iter().chain(post.held_by_strays()) {
        if reader.admission.admits(held.reason) {
            is_draft = true;
        } else {
            held.cause = held.cause.map(|cause| post.locate(cause));
            return Ok(Post::Held(held.into()));
        }
    }
    if visibility::has_password(&fields) {
        // Another tool's page for it shows the title, and keeps the rest encrypted.
        if reader.config.built.is_none() && reader.admission != Admission::Any {
            return Ok(Post::Held(Box::new(Reason::Password.into())));
        }
        return Ok(Post::Public(post.title_page(date)?.into()));
    }

    // The config finds a page's sections from the page itself, so what depends on them comes last.
    let names = post.author_names();
    let page = post.page(date, is_draft, &names)?;
    post.check_required(&page)?;
    let pictures = PictureReader {
        assets: reader.assets,
        source: input.source,
        fields: &fields,
        author_avatar: post.first_author(&names).and_then(|it| it.avatar.as_ref()),
    };
    let (cover, pictures) = pictures.read(&reader.config.image_options(&page));
    Ok(Post::Public(Box::new(Page {
        cover,
        pictures,
        extra: input.document.data,
        ..page
    })))
}

/// All that one post's fields can come from.
struct PostDescriber<'a> {
    reader: &'a PostReader<'a>,
    input: &'a PostInput<'a>,
    fields: &'a FieldReader<'a>,
    place: PostPath<'a>,
    is_in_vault: bool,
    stated_lang: Option<String>,
    warnings: &'a Diagnostics,
}

/// The fields that the opening of the body may have to supply, and the title for sharing.
struct Headline {
    title: Title,
    social_title: Option<Title>,
    description: String,
}

impl PostDescriber<'_> {
    fn page(
        &self,
        date: Option<PageDate>,
        is_draft: bool,
        author_names: &[String],
    ) -> Result<Page, Diagnostic> {
        let prefix = self.prefix();
        let author = self.first_author(author_names);
        let is_hugo = self.reader.config.generator_kind() == Some(Kind::Hugo);
        let route = self.route(date)?;
        let headline = self.headline()?;
        let robots = Robots::read(self.fields);
        Ok(Page {
            source: Some(self.input.source.clone()),
            source_hash: self.input.source_hash,
            committed: self.input.committed,
            stem: self.place.stem(),
            section: self.place.section().to_owned(),
            prefix: prefix.to_owned(),
            lang: self.lang().to_owned(),
            is_listing: self.place.is_section_index || route.is_home() || route.as_str() == prefix,
            is_draft,
            is_in_vault: self.is_in_vault,
            authors: self.authors(author_names),
            translation_key: self.fields.text("translation_key").map(str::to_owned),
            aliases: address::aliases(self.fields, &route, is_hugo),
            structured: schema::read(self.fields, headline.title.text()),
            changefreq: self.changefreq(),
            priority: self.priority(),
            noindex: self.noindex(&robots, &route)?,
            presence: visibility::presence(self.fields),
            robots: robots.directives,
            route,
            title: headline.title,
            seo_title: self.seo_title(),
            social_title: headline.social_title,
            description: headline.description,
            social_description: self.description("social_description"),
            date,
            updated: self.fields.date("updated", self.lang()),
            twitter_creator: self.twitter_creator().or_else(|| author?.twitter.clone()),
            fediverse_creator: self
                .fediverse_creator()
                .or_else(|| author?.fediverse.clone()),
            tags: self.tags(),
            canonical: self.canonical(),
            reading_time: reading_time(&body::unshield(self.input.document.body)),
            theme: self.theme(),
            tokens: self.tokens(),
            ..Page::default()
        })
    }

    /// All that may be said of a post that has a password.
    fn title_page(&self, date: Option<PageDate>) -> Result<Page, Diagnostic> {
        let page = Page {
            source: Some(self.input.source.clone()),
            route: self.route(date)?,
            lang: self.lang().to_owned(),
            title: self
                .fields
                .title("title")
                .unwrap_or_else(|| self.fallback_title(None)),
            extra: self.fields.data.clone(),
            ..Page::default()
        };
        Ok(page.with_only_title())
    }

    fn route(&self, date: Option<PageDate>) -> Result<Route, Diagnostic> {
        let pattern = self.reader.config.permalink.as_ref();
        address::route(&self.place, self.fields, self.prefix(), pattern, date)
    }

    /// The frontmatter's, or else the one in the file's path, or else the one in its permalink.
    fn date(&self) -> Option<PageDate> {
        if let Some(date) = self.fields.date("date", self.lang()) {
            return Some(date);
        }
        let text = self.place.date.or_else(|| self.date_in_permalink())?;
        match PageDate::parse(text) {
            Ok(date) => Some(date),
            Err(error) => {
                let text = quoted(text);
                let message =
                    format!("the date {text} in this post's path {error}, so it was left out");
                let warning = Diagnostic::warning(message).help("correct it, or set `date`");
                self.warnings.push(warning.topic("path date"));
                None
            }
        }
    }

    fn date_in_permalink(&self) -> Option<&str> {
        let mut entries = self.fields.entries("path").into_iter();
        entries.find_map(|entry| Some(date_in_path(entry.value.as_text()?)?.0))
    }

    fn held(&self, date: Option<PageDate>) -> Result<Option<Held>, Diagnostic> {
        let config = self.reader.config;
        let held = visibility::held(self.fields, &self.place, self.lang(), config)?;
        // The date may be from its permalink.
        let is_future = date.is_some_and(|it| it.instant_in(&config.time_zone) > Timestamp::now());
        Ok(held.or(is_future.then(|| Reason::Scheduled.into())))
    }

    fn held_by_strays(&self) -> impl Iterator<Item = Held> {
        let config = self.reader.config;
        let strays = self.input.strays.iter();
        strays.filter_map(|entry| visibility::held_by_stray(entry, config))
    }

    fn locate(&self, cause: Diagnostic) -> Diagnostic {
        cause.in_file(&self.input.source.path)
    }

    fn dialect(&self) -> Dialect {
        Dialect::of(
            self.input.source,
            self.is_in_vault,
            self.reader.config.generator_kind(),
        )
    }

    /// The frontmatter's, or else the one that the file's path names, or else the site's.
    fn lang(&self) -> &str {
        let of_path = self.place.language.map(|language| &language.tag);
        (self.stated_lang.as_ref().or(of_path)).unwrap_or(&self.reader.config.site.lang)
    }

    /// The prefix of the language that the file's path names, or else of the frontmatter's. The
    /// site's own language has one only if its posts have a folder.
    fn prefix(&self) -> &str {
        let stated_lang = self.stated_lang.as_deref();
        let site = &self.reader.config.site;
        match self.place.language.or_else(|| site.language(stated_lang?)) {
            Some(language) if self.place.has_language_folder || language.tag != site.lang => {
                &language.prefix
            }
            _ => "",
        }
    }

    fn headline(&self) -> Result<Headline, Diagnostic> {
        let title = self.fields.title("title");
        let description = self.description("description");
        let Document {
            body, body_line, ..
        } = self.input.document;
        let opening = || body::opening(body, self.dialect());
        let opening = if self.reader.config.built.is_some() {
            // The generator may have left any of the body out. Its heading only finds its page.
            let heading = title
                .is_none()
                .then(opening)
                .and_then(|it| it.ok()?.heading);
            Opening {
                heading,
                ..Opening::default()
            }
        } else if title.is_some() && description.is_some() && !body::may_be_unclear(body) {
            // Parsing the body is the costly part of reading a post, so it is done only if need be.
            Opening::default()
        } else {
            opening().map_err(|unclear| unclear.into_error(body, body_line))?
        };
        let headline = Headline {
            title: title.unwrap_or_else(|| self.fallback_title(opening.heading)),
            social_title: self.fields.title_in_lines("social_title"),
            description: description.unwrap_or_else(|| excerpt(&opening.paragraph)),
        };
        self.check_length(&headline.title)?;
        if let Some(social_title) = &headline.social_title {
            self.check_length(social_title)?;
        }
        Ok(headline)
    }

    /// The body's first heading, or else the file's name.
    fn fallback_title(&self, heading: Option<Title>) -> Title {
        match heading {
            Some(heading) if self.fields.is_literal => {
                Title::plain(&body::unshield(heading.text()))
            }
            Some(heading) => heading,
            None => Title::plain(&self.place.title()),
        }
    }

    fn check_length(&self, title: &Title) -> Result<(), Diagnostic> {
        if title.text().chars().count() <= MAX_TEXT_CHARS {
            return Ok(());
        }
        let message = format!("the title is longer than the limit of {MAX_TEXT_CHARS} characters");
        let mut error = Diagnostic::error(message).help("shorten it");
        error.line = self.fields.text_entry("title").map(|(_, entry)| entry.line);
        Err(error)
    }

    fn seo_title(&self) -> Option<String> {
        let title = self.fields.title("seo_title")?;
        Some(shorten(title.text(), MAX_TEXT_CHARS))
    }

    fn description(&self, field: &str) -> Option<String> {
        let (text, entry) = self.fields.prose(field, self.dialect())?;
        let shortened = shorten(&text, MAX_TEXT_CHARS);
        if shortened != text {
            let key = &entry.key;
            let message = format!("`{key}` was cut at the limit of {MAX_TEXT_CHARS} characters");
            self.fields.warn(entry, message, "shorten it");
        }
        Some(shortened)
    }

    /// The names, or keys of the authors file, under the best key that is set. Or else the site's
    /// author.
    fn author_names(&self) -> Vec<String> {
        let stated = match self.fields.first_entry("authors") {
            Some(entry) => self.fields.names(entry),
            None => Vec::new(),
        };
        if stated.is_empty() {
            return self.reader.config.site.author.iter().cloned().collect();
        }
        stated
    }

    fn authors(&self, names: &[String]) -> Vec<String> {
        let full_name = |name: &String| match self.reader.authors.get(name) {
            Some(author) => author.name.clone(),
            None => name.clone(),
        };
        names.iter().map(full_name).collect()
    }

    /// A page has room for one avatar and one account on each network.
    fn first_author(&self, names: &[String]) -> Option<&Author> {
        self.reader.authors.get(names.first()?)
    }

    /// Tags and categories together, each once.
    fn tags(&self) -> Vec<String> {
        let entries = self.fields.entries("tags");
        let mut tags = Vec::new();
        for entry in &entries {
            match entry.value.as_text() {
                Some(text) if self.is_split_at_spaces(&entry.key, text) => {
                    let written = text.split_whitespace();
                    tags.extend(written.map(|tag| self.fields.plain_text(tag)));
                }
                Some(text) => {
                    let written = text.split([',', '，', '、']);
                    tags.extend(written.map(|tag| self.fields.plain_text(tag)));
                }
                None => tags.extend(self.fields.names(entry)),
            }
        }
        let mut seen = HashSet::new();
        tags.retain(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()));
        if tags.len() > MAX_TAGS {
            tags.truncate(MAX_TAGS);
            let message = format!(
                "there are more tags than the limit of {MAX_TAGS}, so the rest were left out"
            );
            self.fields.warn(entries[0], message, "give fewer");
        }
        tags
    }

    /// Jekyll splits the plural keys so. Whoever wrote commas meant those, whatever Jekyll does.
    fn is_split_at_spaces(&self, key: &str, text: &str) -> bool {
        self.reader.config.generator_kind() == Some(Kind::Jekyll)
            && (key.eq_ignore_ascii_case("tags") || key.eq_ignore_ascii_case("categories"))
            && !text.contains(',')
    }

    fn noindex(&self, robots: &Robots, route: &Route) -> Result<bool, Diagnostic> {
        let is_stated = self.fields.switch("noindex")? || robots.is_noindex;
        let is_not_found_page = route.name() == "404" && self.place.stem() == "404";
        Ok(is_stated || is_not_found_page || self.input.is_noindex)
    }

    fn changefreq(&self) -> Option<Frequency> {
        let help = "write daily, weekly, monthly, yearly or never";
        self.fields
            .parsed("changefreq", "a frequency", help, parse_frequency)
    }

    fn priority(&self) -> Option<Priority> {
        let help = "write a number from 0 to 1";
        self.fields.parsed("priority", "a priority", help, |text| {
            Priority::try_from(text.parse::<f32>().ok()?).ok()
        })
    }

    fn twitter_creator(&self) -> Option<String> {
        let help = "write it like \"@name\"";
        self.fields
            .parsed("twitter_creator", "an X handle", help, twitter_handle)
    }

    fn fediverse_creator(&self) -> Option<String> {
        let help = "write it like \"@name@example.social\"";
        self.fields.parsed(
            "fediverse_creator",
            "a fediverse handle",
            help,
            fediverse_handle,
        )
    }

    fn canonical(&self) -> Option<String> {
        let help = "start it with https:// or /";
        let resolve = |text: &str| self.reader.url.resolve(text);
        self.fields
            .parsed("canonical", "a web address", help, resolve)
    }

    fn theme(&self) -> Option<String> {
        let help = "name a built-in theme, or a folder in themes/";
        self.fields.parsed("theme", "a theme's name", help, |name| {
            is_theme_name(name).then(|| name.to_owned())
        })
    }

    fn tokens(&self) -> Value {
        let Some(entry) = self.fields.first_entry("tokens") else {
            return Value::Null;
        };
        if entry.value.entries().is_empty() {
            let message = format!("`{}` is not a map, so it was left out", entry.key);
            self.fields
                .warn(entry, message, "write it like { accent: teal }");
            return Value::Null;
        }
        entry.value.clone()
    }

    /// Refuses a public article that lacks something which one of its sections requires.
    fn check_required(&self, page: &Page) -> Result<(), Diagnostic> {
        if page.is_listing || page.is_draft {
            return Ok(());
        }
        let sections = self.reader.config.sections.of(page);
        let missing: Vec<String> = sections
            .flat_map(|section| &section.required)
            .filter(|name| !self.fields.has(name))
            .map(|name| format!("`{name}`"))
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        let missing = missing.join(", ");
        let message = format!("this post lacks {missing}, which its section requires");
        let help = "add it to the frontmatter, or change `required` under [sections] in the config";
        Err(Diagnostic::error(message).at_line(1).help(help))
    }
}

fn has_percent_marks(fields: &FieldReader) -> bool {
    let mut texts = fields
        .data
        .entries()
        .iter()
        .filter_map(|entry| entry.value.as_text());
    texts.any(|text| text.contains("%%"))
}

fn excerpt(paragraph: &str) -> String {
    shorten(&clean(&body::unshield(paragraph)), EXCERPT_CHARS)
}

fn parse_frequency(text: &str) -> Option<Frequency> {
    let name = text.to_lowercase();
    Frequency::deserialize(StrDeserializer::<value::Error>::new(&name)).ok()
}
