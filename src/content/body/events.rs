//! Reads text and HTML out of the Markdown parser's events.

use pulldown_cmark::{Event, Tag, TagEnd};

use crate::page::Title;

/// The text of a heading or a paragraph, without its images.
pub struct InlineText {
    pub text: Title,
    /// Whether any of its words lie outside links.
    pub has_own_words: bool,
}

pub fn inline_text<'a>(events: impl Iterator<Item = Event<'a>>) -> InlineText {
    let mut text = Title::default();
    let mut has_own_words = false;
    let mut open_images = 0;
    let mut open_links = 0;
    let mut hidden_spans = 0;
    for event in events {
        match &event {
            Event::InlineHtml(html) if html.starts_with("<span") => {
                let hides =
                    html.contains(" hidden") || html.replace(' ', "").contains("display:none");
                hidden_spans += usize::from(hides || hidden_spans > 0);
            }
            Event::InlineHtml(html) if html.starts_with("</span") => {
                hidden_spans = hidden_spans.saturating_sub(1);
            }
            Event::Start(Tag::Image { .. }) => open_images += 1,
            Event::End(TagEnd::Image) => open_images -= 1,
            Event::Start(Tag::Link { .. }) => open_links += 1,
            Event::End(TagEnd::Link) => open_links -= 1,
            _ if open_images > 0 || hidden_spans > 0 => {}
            Event::Text(words) | Event::Code(words) => {
                has_own_words |= open_links == 0 && words.contains(char::is_alphanumeric);
                let is_code = matches!(event, Event::Code(_));
                text.push(words, is_code);
            }
            Event::InlineHtml(html) if is_type_parameter(html) => text.push(html, false),
            Event::InlineHtml(html) if html.starts_with("<br") => text.push(" ", false),
            Event::SoftBreak | Event::HardBreak | Event::Start(Tag::Item) => text.push(" ", false),
            _ => {}
        }
    }
    InlineText {
        text: text.trimmed(),
        has_own_words,
    }
}

/// Whether Markdown's idea of a tag is really text, like the `<T>` of `Vec<T>`.
pub fn is_type_parameter(html: &str) -> bool {
    let Some(name) = html
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'))
    else {
        return false;
    };
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_capitalised = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase());
    let is_number_type = name.starts_with(['u', 'i', 'f']) && name[1..].parse::<u8>().is_ok();
    let is_common_letter = matches!(name, "T" | "E" | "K" | "V" | "N" | "R" | "F");
    is_word && (is_capitalised || is_number_type || is_common_letter)
}

/// Takes the events of an HTML block that has just started, and joins its lines.
pub fn html_block<'a>(events: &mut impl Iterator<Item = Event<'a>>) -> String {
    let mut html = String::new();
    while let Some(Event::Html(line) | Event::Text(line)) = events.next() {
        html.push_str(&line);
    }
    html
}
