//! A post's titles and descriptions: the frontmatter's, or else from the opening of its body.

use super::body::{self, Dialect, Opening};
use super::fields::FieldReader;
use super::frontmatter::Document;
use super::post_path::PostPath;
use crate::diagnostic::Diagnostic;
use crate::page::Field;
use crate::text::{MAX_TEXT_CHARS, Title, shorten};

pub struct Headline {
    pub title: Title,
    pub seo_title: Option<String>,
    pub social_title: Option<Title>,
    pub description: String,
    pub social_description: Option<String>,
}

pub struct HeadlineReader<'a> {
    pub fields: &'a FieldReader<'a>,
    pub document: &'a Document<'a>,
    pub place: &'a PostPath<'a>,
    pub dialect: Dialect,
    /// Whether the post only adds to a page that another tool has built.
    pub is_for_built_page: bool,
}

impl HeadlineReader<'_> {
    pub fn read(&self) -> Result<Headline, Diagnostic> {
        let title = self.fields.title(Field::Title);
        let description = self.description(Field::Description);
        let Document {
            body, body_line, ..
        } = *self.document;
        let opening = || body::opening(body, self.dialect);
        let opening = if self.is_for_built_page {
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
            seo_title: self.seo_title(),
            social_description: self.description(Field::SocialDescription),
            social_title: self.fields.title_in_lines(Field::SocialTitle),
            description: description.unwrap_or(opening.description),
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
        error.line = self
            .fields
            .text_entry(Field::Title)
            .map(|(_, entry)| entry.line);
        Err(error)
    }

    fn seo_title(&self) -> Option<String> {
        let title = self.fields.title(Field::SeoTitle)?;
        Some(shorten(title.text(), MAX_TEXT_CHARS))
    }

    fn description(&self, field: Field) -> Option<String> {
        let (text, entry) = self.fields.prose(field, self.dialect)?;
        let shortened = shorten(&text, MAX_TEXT_CHARS);
        if shortened != text {
            let key = &entry.key;
            let message = format!("`{key}` was cut at the limit of {MAX_TEXT_CHARS} characters");
            self.fields.warn(entry, message, "shorten it");
        }
        Some(shortened)
    }
}
