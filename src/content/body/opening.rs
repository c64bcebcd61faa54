//! Finds a body's first heading and first real paragraph, for posts that lack a title or description.

use std::collections::BTreeSet;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::scan::{self, Patience};
use super::{parser, plain_markdown};
use crate::page::{Title, clean};

#[derive(Default)]
pub struct Opening {
    pub heading: Option<Title>,
    pub paragraph: String,
}

pub fn opening(body: &str, is_mdx: bool) -> Opening {
    let markdown = plain_markdown(body, is_mdx, &mut BTreeSet::new());
    let mut events = parser(&markdown);
    let (mut heading, mut paragraph) = (None, None);
    // A post with no paragraph of its own is described by its first list item, quotation or HTML.
    let mut second_best = None;
    let (mut nesting, mut asides) = (0, 0usize);
    while let Some(event) = events
        .next()
        .filter(|_| heading.is_none() || paragraph.is_none())
    {
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                let text = inline_text(
                    events
                        .by_ref()
                        .take_while(|event| *event != Event::End(TagEnd::Heading(level))),
                )
                .0;
                heading = heading
                    .or(Some(text).filter(|text| nesting + asides == 0 && !text.text().is_empty()));
            }
            Event::Start(Tag::Paragraph) => {
                let text = prose(
                    events
                        .by_ref()
                        .take_while(|event| *event != Event::End(TagEnd::Paragraph)),
                );
                if nesting + asides == 0 && !text.as_deref().is_some_and(is_greeting) {
                    paragraph = paragraph.or(text);
                } else if asides == 0 {
                    second_best = second_best.or(text);
                }
            }
            Event::Start(Tag::HtmlBlock) => {
                let html = html_block(&mut events);
                asides = (asides + html.matches("<aside").count())
                    .saturating_sub(html.matches("</aside").count());
                heading = heading.or_else(|| element_text(&html, "h1"));
                second_best = second_best
                    .or_else(|| element_text(&html, "p").map(|text| text.text().to_owned()));
            }
            Event::Start(Tag::Item) if second_best.is_none() && asides == 0 => {
                let is_inline = |event: &Event| {
                    !matches!(
                        event,
                        Event::End(TagEnd::Item | TagEnd::Paragraph)
                            | Event::Start(Tag::CodeBlock(_))
                    )
                };
                let mut item = Vec::new();
                for event in events.by_ref().take_while(is_inline) {
                    // The ends of blocks that start here are met by the outer loop.
                    nesting += usize::from(matches!(
                        event,
                        Event::Start(Tag::List(_) | Tag::BlockQuote(_))
                    ));
                    item.push(event);
                }
                second_best = prose(item.into_iter());
            }
            Event::Start(Tag::BlockQuote(Some(_)) | Tag::FootnoteDefinition(_)) => asides += 1,
            Event::End(TagEnd::BlockQuote(Some(_)) | TagEnd::FootnoteDefinition) => {
                asides = asides.saturating_sub(1)
            }
            Event::Start(Tag::BlockQuote(None) | Tag::List(_)) => nesting += 1,
            Event::End(TagEnd::BlockQuote(None) | TagEnd::List(_)) => {
                nesting = nesting.saturating_sub(1)
            }
            _ => {}
        }
    }
    Opening {
        heading,
        paragraph: clean(&paragraph.or(second_best).unwrap_or_default()),
    }
}

/// A paragraph's text, unless it is only badges, links, a formula or a marker.
fn prose<'a>(events: impl Iterator<Item = Event<'a>>) -> Option<String> {
    let (text, has_own_words) = inline_text(events);
    let text = text.text();
    let is_marker = text
        .trim_matches(['[', ']', '_'])
        .eq_ignore_ascii_case("toc")
        || ["$$", "!!! ", "[!"]
            .iter()
            .any(|mark| text.starts_with(mark));
    (has_own_words && !is_marker).then(|| text.to_owned())
}

/// "Hello everyone!" says nothing about the post.
fn is_greeting(text: &str) -> bool {
    let opener = text
        .split(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or_default();
    let is_salute = ["hello", "hi", "hey", "dear", "greetings"]
        .iter()
        .any(|word| opener.eq_ignore_ascii_case(word));
    is_salute && text.split(' ').count() <= 4 && (text.contains('!') || text.ends_with(','))
}

/// The text of inline events, and whether any of its words lie outside links.
pub fn inline_text<'a>(events: impl Iterator<Item = Event<'a>>) -> (Title, bool) {
    let mut title = Title::default();
    let (mut images, mut links, mut has_own_words) = (0, 0, false);
    for event in events {
        match &event {
            Event::Start(Tag::Image { .. }) => images += 1,
            Event::End(TagEnd::Image) => images -= 1,
            Event::Start(Tag::Link { .. }) => links += 1,
            Event::End(TagEnd::Link) => links -= 1,
            _ if images > 0 => {}
            Event::Text(text) | Event::Code(text) => {
                has_own_words |= links == 0 && text.contains(char::is_alphanumeric);
                title.push(text, matches!(event, Event::Code(_)));
            }
            Event::InlineHtml(html) if is_type_parameter(html) => title.push(html, false),
            Event::InlineHtml(html) if html.starts_with("<br") => title.push(" ", false),
            Event::SoftBreak | Event::HardBreak | Event::Start(Tag::Item) => title.push(" ", false),
            _ => {}
        }
    }
    (title.trimmed(), has_own_words)
}

/// Whether Markdown's idea of a tag is really text, like the `<T>` of `Vec<T>`.
pub fn is_type_parameter(html: &str) -> bool {
    let name = html
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'))
        .unwrap_or_default();
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_capitalised = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase());
    let is_number_type = name.starts_with(['u', 'i', 'f']) && name[1..].parse::<u8>().is_ok();
    is_word
        && (is_capitalised
            || is_number_type
            || matches!(name, "T" | "E" | "K" | "V" | "N" | "R" | "F"))
}

/// Takes the events of an HTML block that has just started, and joins its lines.
pub fn html_block<'a>(events: &mut impl Iterator<Item = Event<'a>>) -> String {
    let mut html = String::new();
    while let Some(Event::Html(line) | Event::Text(line)) = events.next() {
        html.push_str(&line);
    }
    html
}

/// The text of the first element called `name`, if it has any.
fn element_text(html: &str, name: &str) -> Option<Title> {
    if ["<!--", "<script", "<style"]
        .iter()
        .any(|start| html.trim_start().starts_with(start))
    {
        return None;
    }
    let start = html
        .find(&format!("<{name}>"))
        .or_else(|| html.find(&format!("<{name} ")))?;
    let mut rest = html[start..].split(&format!("</{name}>")).next()?;
    let (mut text, mut patience) = (String::new(), Patience::default());
    while let Some(at) = rest.find('<') {
        text.push_str(&rest[..at]);
        rest = &rest[at
            + patience
                .attempt(|| scan::Tag::parse(&rest[at..]))
                .map_or(1, |tag| tag.length)..];
    }
    Some(Title::plain(&html_escape::decode_html_entities(
        &(text + rest),
    )))
    .filter(|title| !title.text().is_empty())
}
