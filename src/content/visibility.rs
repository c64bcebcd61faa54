//! Decides from a post's frontmatter whether it is published, and where it is mentioned. Each
//! generator has its own keys for this.

use jiff::Timestamp;

use super::fields::FieldReader;
use super::headers;
use super::post_path::PostPath;
use crate::config::{Config, KeyMap};
use crate::data::{Entry, Value, is_same_key};
use crate::diagnostic::{Diagnostic, quoted};
use crate::generator::{computed_in_doubt, may_give_false};
use crate::input;
use crate::page::{Field, Presence, SourceFile};
use crate::text::PageDate;

/// The fields that bear on this, whichever keys they have.
const FIELDS: [Field; 5] = [
    Field::Draft,
    Field::Status,
    Field::Password,
    Field::Expires,
    Field::Noindex,
];
const OTHER_KEYS: [&str; 5] = [
    "build",
    "robots",
    "sitemap",
    "eleventyComputed",
    "eleventyExcludeFromCollections",
];

/// Besides the `draft` field, a post is a draft if it sets one of these to true.
const DRAFT_SWITCHES: [&str; 7] = [
    "hidden",
    "private",
    "unpublished",
    "wip",
    "eleventyComputed.draft",
    "params.hidden",
    "params.private",
];
/// Or if it sets one of these to false.
const PUBLIC_SWITCHES: [&str; 7] = [
    "published",
    "isPublished",
    "publish",
    "dg-publish",
    "public",
    "isPublic",
    "visible",
];
/// Or if its `status` is one of these. Others, such as `accepted` or `deprecated`, are about its
/// subject.
const DRAFT_STATUSES: [&str; 21] = [
    "auto-draft",
    "draft",
    "drafting",
    "future",
    "hidden",
    "idea",
    "in progress",
    "in review",
    "internal",
    "members",
    "not started",
    "paid",
    "pending",
    "private",
    "review",
    "scheduled",
    "skip",
    "to do",
    "trash",
    "unpublished",
    "wip",
];
/// A post that sets one of these to false has no page.
const PAGE_SWITCHES: [&str; 3] = ["render", "permalink", "eleventyComputed.permalink"];

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// Also a post that has expired.
    Draft,
    /// It is public, but asks for no page of its own.
    NoPage,
    Scheduled,
    Password,
    /// The generator passes over its file.
    Excluded,
    /// A setting that ogbuild cannot work out may hide it.
    InDoubt,
}

/// Why a post is held back.
#[derive(Clone)]
pub struct Held {
    pub reason: Reason,
    /// What to tell the user, where they may not have meant it.
    pub cause: Option<Diagnostic>,
}

impl Reason {
    /// Whether `--drafts` builds the post. A generator's own option for that would not build the
    /// others in the clear either.
    pub fn yields_to_drafts(self) -> bool {
        matches!(self, Self::Draft | Self::NoPage | Self::Scheduled)
    }

    pub fn because(self, cause: Diagnostic) -> Held {
        Held {
            reason: self,
            cause: Some(cause),
        }
    }
}

impl From<Reason> for Held {
    fn from(reason: Reason) -> Self {
        Self {
            reason,
            cause: None,
        }
    }
}

/// Why the post is held back, other than for a password. `lang` is the language of its dates.
pub fn held(
    fields: &FieldReader,
    place: &PostPath,
    lang: &str,
    config: &Config,
) -> Result<Option<Held>, Diagnostic> {
    if let Some(doubt) = doubt(fields.data, fields.keys) {
        return Ok(Some(Reason::InDoubt.because(doubt)));
    }
    if is_draft(fields)? || place.is_in_drafts_folder() {
        return Ok(Some(Reason::Draft.into()));
    }
    if asks_for_no_page(fields) {
        return Ok(Some(Reason::NoPage.into()));
    }

    let now = Timestamp::now();
    let is_future = |date: &PageDate| date.instant_in(&config.time_zone) > now;
    for entry in fields.entries(Field::Expires) {
        let readings = fields.readings(entry, lang);
        if !readings.iter().all(is_future) {
            return Ok(Some(by_date(Reason::Draft, entry, fields, lang)));
        }
    }
    // A post may show one date and be due on another. With neither, Hugo goes by its last change.
    let mut dates = fields.entries(Field::Date);
    let in_path = place.date.map(PageDate::readings).unwrap_or_default();
    if dates.iter().all(|it| fields.readings(it, lang).is_empty()) {
        if in_path.iter().any(is_future) {
            return Ok(Some(Reason::Scheduled.into()));
        }
        dates = fields.entries(Field::Updated);
        dates.retain(|_| in_path.is_empty());
    }
    let due = (dates.into_iter()).find(|entry| fields.readings(entry, lang).iter().any(is_future));
    Ok(due.map(|entry| by_date(Reason::Scheduled, entry, fields, lang)))
}

/// Why a post is held back by this line of its body, which looks like frontmatter.
pub fn held_by_stray(entry: &Entry, config: &Config) -> Option<Held> {
    let fields = FieldReader {
        data: &Value::Map(Box::new([entry.clone()])),
        keys: &config.keys,
        warnings: None,
        is_literal: false,
    };
    let reason = if has_password(&fields) {
        Reason::Password
    } else {
        // Prose may start with "Draft:" too, and that is an error here.
        held(
            &fields,
            &PostPath::of("", &config.site),
            &config.site.lang,
            config,
        )
        .ok()??
        .reason
    };
    let message = format!(
        "`{}` is not in the frontmatter, but this post was left out for it",
        entry.key
    );
    let warning = Diagnostic::warning(message)
        .help("put the frontmatter first, between two lines of ---, or reword this line")
        .topic("stray");
    Some(reason.because(warning.at_line(entry.line)))
}

/// Whether a post that has an error still has a line that would hide it, or tries to.
pub fn may_be_hidden(source: &SourceFile, config: &Config) -> bool {
    let text = input::read_loosely(&source.path).unwrap_or_default();
    headers::strays(&text, 1).iter().any(|entry| {
        let is_draft = is_same_key(&entry.key, "draft") && entry.value.as_bool() != Some(false);
        is_draft || held_by_stray(entry, config).is_some()
    })
}

fn by_date(reason: Reason, entry: &Entry, fields: &FieldReader, lang: &str) -> Held {
    let Err(error) = fields.parse_date(entry, lang) else {
        return reason.into();
    };
    let date = quoted(entry.value.as_text().unwrap_or_default());
    let message = format!("the date {date} {error}, and may hide this post, so it was left out");
    let warning = Diagnostic::warning(message).help("write year-month-day, like 2025-02-28");
    reason.because(warning.at_line(entry.line).topic("date in doubt"))
}

/// Whether the generator would encrypt the post.
pub fn has_password(fields: &FieldReader) -> bool {
    let mut entries = fields.entries(Field::Password).into_iter();
    // A password may well be "0" or "no".
    entries.any(
        |entry| !matches!(&entry.value, Value::Bare(word) if word.eq_ignore_ascii_case("false")),
    )
}

/// The warning for a key that may hide posts, and whose value is code. It has no file.
pub fn doubt(data: &Value, keys: &KeyMap) -> Option<Diagnostic> {
    let switches = (keys.keys(Field::Draft).chain(keys.keys(Field::Password)))
        .chain(DRAFT_SWITCHES)
        .chain(PUBLIC_SWITCHES);
    let computed = switches
        .flat_map(|key| data.at(key))
        .find(|entry| entry.value.computed().is_some());
    // Most permalinks that are computed only spell a path.
    let mut page_switches = PAGE_SWITCHES.into_iter().flat_map(|key| data.at(key));
    let entry = computed
        .or_else(|| page_switches.find(|it| is_code(&it.value) && may_give_false(&it.value)))?;
    Some(computed_in_doubt(entry))
}

fn is_code(value: &Value) -> bool {
    value.computed().is_some() || value.as_text().is_some_and(|text| text.contains('{'))
}

pub fn presence(fields: &FieldReader) -> Presence {
    let is_unlisted = is_off_or_among(fields, "build.list", &["never", "local"])
        || fields.boolean("eleventyExcludeFromCollections") == Some(true);
    let is_off_sitemap = fields.boolean("sitemap") == Some(false)
        || ["sitemap.disable", "sitemap.exclude", "sitemap.ignore"]
            .into_iter()
            .any(|key| fields.boolean(key) == Some(true));
    if is_unlisted {
        Presence::Unlisted
    } else if is_off_sitemap {
        Presence::NotInSitemap
    } else {
        Presence::Everywhere
    }
}

/// Whether this module, or the rule for `noindex`, would read `entry`.
pub fn is_relevant(entry: &Entry, keys: &KeyMap) -> bool {
    let is_key = |key: &str| is_same_key(&entry.key, key);
    // Any other permalink is a template, which ogbuild does not run.
    if PAGE_SWITCHES.into_iter().any(is_key) {
        return entry.value.as_bool() == Some(false);
    }
    // Eleventy also has words for a date, such as "Last Modified".
    let is_date = || !PageDate::readings(entry.value.as_text().unwrap_or_default()).is_empty();
    let of_fields = FIELDS.into_iter().flat_map(|field| keys.keys(field));
    let mut others = of_fields
        .chain(DRAFT_SWITCHES)
        .chain(PUBLIC_SWITCHES)
        .chain(OTHER_KEYS);
    others.any(is_key) || is_key("headless") || (keys.keys(Field::Date).any(is_key) && is_date())
}

fn is_draft(fields: &FieldReader) -> Result<bool, Diagnostic> {
    let is_draft_status = |text: &str| {
        // Notion's often have an emoji.
        let text = text.trim_matches(|c: char| !c.is_alphanumeric());
        DRAFT_STATUSES.iter().any(|word| is_same_key(word, text))
    };
    let mut statuses = fields.entries(Field::Status);
    statuses.extend(fields.entry("published"));
    Ok(fields.switch(Field::Draft)?
        || DRAFT_SWITCHES
            .iter()
            .any(|key| fields.boolean(key) == Some(true))
        || PUBLIC_SWITCHES
            .iter()
            .any(|key| fields.boolean(key) == Some(false))
        || statuses
            .iter()
            .any(|it| it.value.texts().any(is_draft_status)))
}

fn asks_for_no_page(fields: &FieldReader) -> bool {
    let is_off = |key: &str| fields.boolean(key) == Some(false);
    fields.boolean("headless") == Some(true)
        || is_off_or_among(fields, "build.render", &["never", "link"])
        || PAGE_SWITCHES.into_iter().any(is_off)
}

/// Hugo's build options take a word or a boolean.
fn is_off_or_among(fields: &FieldReader, key: &str, words: &[&str]) -> bool {
    fields.entry(key).is_some_and(|entry| {
        let text = entry.value.as_text().unwrap_or_default();
        entry.value.as_bool() == Some(false) || words.contains(&text.to_lowercase().as_str())
    })
}
