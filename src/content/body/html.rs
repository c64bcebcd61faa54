//! Renders plain Markdown as HTML, with heading ids and resolved links.

use std::borrow::Cow;
use std::collections::HashMap;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Tag, TagEnd};

use super::highlight::{MAX_HIGHLIGHTED_BYTES, highlight};
use super::links::Resolver;
use super::opening::{html_block, inline_text, is_type_parameter};
use super::parser;
use super::scan::{self, Patience};
use super::shield::{unshield, unshield_in_html};

pub fn render(markdown: &str, title: &str, highlights: bool, resolver: &mut Resolver) -> String {
    let mut events = resolve_links(markdown, resolver);
    let mut ids = HashMap::new();
    let mut repeated_title = None;
    for start in 0..events.len() {
        let Event::Start(Tag::Heading { level, .. }) = events[start] else {
            continue;
        };
        let length = events[start..]
            .iter()
            .take_while(|event| **event != Event::End(TagEnd::Heading(level)))
            .count();
        let text = inline_text(events[start..start + length].iter().cloned()).0;
        // The page's template shows the title.
        if ids.is_empty() && (start == 0 || level == HeadingLevel::H1) && text.text() == title {
            repeated_title = Some(start..=start + length);
        }
        if let Event::Start(Tag::Heading { id, attrs, .. }) = &mut events[start] {
            let wanted = id
                .as_deref()
                .map_or_else(|| heading_id(text.text()), str::to_owned);
            *id = Some(unique(wanted, &mut ids).into());
            attrs.clear();
        }
    }
    if let Some(range) = repeated_title {
        events.drain(range);
    }
    if highlights {
        highlight_blocks(&mut events);
    }
    let mut html = String::with_capacity(markdown.len() * 5 / 4);
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    html
}

fn highlight_blocks(events: &mut [Event]) {
    let mut budget = MAX_HIGHLIGHTED_BYTES;
    for start in 0..events.len() {
        let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = &events[start] else {
            continue;
        };
        let lines = events[start + 1..].iter().map_while(|event| {
            if let Event::Text(text) = event {
                Some(&**text)
            } else {
                None
            }
        });
        if let Some(html) = highlight(&lines.clone().collect::<String>(), info, &mut budget)
            .filter(|html| !html.is_empty())
        {
            let count = lines.count();
            events[start + 1..=start + count].fill(Event::Text("".into()));
            events[start + 1] = Event::Html(html.into());
        }
    }
}

fn resolve_links<'a>(markdown: &'a str, resolver: &mut Resolver) -> Vec<Event<'a>> {
    let mut source = parser(markdown);
    let mut events = Vec::new();
    let mut in_dead_link = false;
    while let Some(mut event) = source.next() {
        match &mut event {
            Event::Start(Tag::Link {
                link_type: LinkType::Email,
                ..
            }) => {}
            Event::Start(Tag::Link { dest_url, .. }) => match resolver.link(dest_url) {
                Some(url) => *dest_url = url.into(),
                None => {
                    in_dead_link = true;
                    continue;
                }
            },
            Event::End(TagEnd::Link) if std::mem::take(&mut in_dead_link) => continue,
            Event::Start(Tag::Image { dest_url, .. }) => {
                *dest_url = resolver.embedded(dest_url).into()
            }
            Event::Start(Tag::HtmlBlock) => {
                event = Event::Html(resolve_attributes(&html_block(&mut source), resolver).into())
            }
            Event::InlineHtml(html) if is_type_parameter(html) => event = Event::Text(html.clone()),
            Event::InlineHtml(html) => *html = resolve_attributes(html, resolver).into(),
            _ => {}
        }
        let restored = match &mut event {
            Event::Text(text)
            | Event::Code(text)
            | Event::Start(Tag::Link { title: text, .. } | Tag::Image { title: text, .. }) => {
                Some((text, unshield as fn(&str) -> Cow<str>))
            }
            Event::Html(html) | Event::InlineHtml(html) => Some((html, unshield_in_html as _)),
            _ => None,
        };
        if let Some((text, restore)) = restored
            && let Cow::Owned(original) = restore(text)
        {
            *text = original.into();
        }
        events.push(event);
    }
    events
}

/// Resolves the URLs in raw HTML and leaves every other byte alone.
fn resolve_attributes(html: &str, resolver: &mut Resolver) -> String {
    if html.trim_start().starts_with("<!--") {
        return html.to_owned();
    }
    let (mut out, mut rest, mut patience) = (String::new(), html, Patience::default());
    while let Some(at) = rest.find('<') {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let tag = patience.attempt(|| scan::Tag::parse(rest));
        let mut done = 0;
        for (key, range) in tag
            .iter()
            .flat_map(|tag| &tag.attributes)
            .filter(|(_, range)| !range.is_empty())
        {
            let written = html_escape::decode_html_entities(&rest[range.clone()]);
            let url = match *key {
                "src" | "poster" => resolver.embedded(&written),
                "href" => resolver.link(&written).unwrap_or_else(|| "#".to_owned()),
                _ => continue,
            };
            if url != written {
                out.push_str(&rest[done..range.start]);
                out.push_str(&html_escape::encode_quoted_attribute(&url));
                done = range.end;
            }
        }
        let length = tag.map_or(1, |tag| tag.length);
        out.push_str(&rest[done..length]);
        rest = &rest[length..];
    }
    out + rest
}

/// As GitHub makes them, so that links written there keep working.
fn heading_id(text: &str) -> String {
    let is_kept = |c: &char| {
        c.is_alphanumeric()
            || matches!(c, ' ' | '-' | '_')
            || unicode_normalization::char::is_combining_mark(*c)
    };
    let id = text
        .to_lowercase()
        .chars()
        .filter(is_kept)
        .collect::<String>()
        .replace(' ', "-");
    if id.is_empty() {
        "section".to_owned()
    } else {
        id
    }
}

/// `taken` holds each id in use, with the last number that was appended to it.
fn unique(wanted: String, taken: &mut HashMap<String, usize>) -> String {
    let mut id = wanted.clone();
    while taken.contains_key(&id) {
        let count = taken.entry(wanted.clone()).or_default();
        *count += 1;
        id = format!("{wanted}-{count}");
    }
    taken.insert(id.clone(), 0);
    id
}
