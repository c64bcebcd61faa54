//! Parses a body, and resolves every URL in its links, images and raw HTML.

use std::borrow::Cow;

use pulldown_cmark::{CowStr, Event, LinkType, Tag, TagEnd};

use super::events::{html_block, is_type_parameter};
use super::links::Resolver;
use super::markdown;
use super::scan::{self, Attribute, SearchBudget};
use super::shield::{unshield, unshield_in_html};

/// The body's events. A link that leads nowhere leaves only its text.
pub fn events<'a>(markdown: &'a str, resolver: &mut Resolver) -> Vec<Event<'a>> {
    let mut parser = markdown::parser(markdown);
    let mut events = Vec::new();
    let mut is_in_dead_link = false;
    while let Some(mut event) = parser.next() {
        match &mut event {
            Event::Start(Tag::Link {
                link_type: LinkType::Email,
                ..
            }) => {}
            Event::Start(Tag::Link { dest_url, .. }) => {
                let Some(url) = resolver.link(dest_url) else {
                    is_in_dead_link = true;
                    continue;
                };
                *dest_url = url.into();
            }
            Event::End(TagEnd::Link) if is_in_dead_link => {
                is_in_dead_link = false;
                continue;
            }
            Event::Start(Tag::Image { dest_url, .. }) => {
                *dest_url = resolver.embedded(dest_url).into();
            }
            // A tag may run over several lines, each of which is an event.
            Event::Start(Tag::HtmlBlock) => {
                event = Event::Html(resolve_html(&html_block(&mut parser), resolver).into());
            }
            Event::InlineHtml(html) if is_type_parameter(html) => event = Event::Text(html.clone()),
            Event::InlineHtml(html) => *html = resolve_html(html, resolver).into(),
            _ => {}
        }
        restore_cells(&mut event);
        events.push(event);
    }
    events
}

/// Unshields the text that came from a data file, which the parser is done with.
fn restore_cells(event: &mut Event) {
    match event {
        Event::Text(text) | Event::Code(text) => restore(text, unshield),
        Event::Start(Tag::Link { title, .. } | Tag::Image { title, .. }) => {
            restore(title, unshield)
        }
        Event::Html(html) | Event::InlineHtml(html) => restore(html, unshield_in_html),
        _ => {}
    }
}

fn restore(text: &mut CowStr, unshield: impl Fn(&str) -> Cow<str>) {
    if let Cow::Owned(original) = unshield(text) {
        *text = original.into();
    }
}

/// Resolves the URLs in raw HTML and leaves every other byte alone. Any comment that is left, as
/// after a shortcode has changed what is code, goes here.
fn resolve_html(html: &str, resolver: &mut Resolver) -> String {
    let mut out = String::new();
    let mut budget = SearchBudget::default();
    let has_script = html.contains("<script");
    let mut rest = html;
    while let Some(start) = rest.find('<') {
        out.push_str(&rest[..start]);
        rest = &rest[start..];
        if rest.starts_with("<!--") && !has_script {
            rest = rest.split_once("-->").map_or("", |(_, after)| after);
        } else if let Some(tag) = budget.search(|| scan::Tag::parse(rest)) {
            push_tag(&mut out, &rest[..tag.length], &tag.attributes, resolver);
            rest = &rest[tag.length..];
        } else {
            out.push('<');
            rest = &rest[1..];
        }
    }
    out + rest
}

fn push_tag(out: &mut String, tag: &str, attributes: &[Attribute], resolver: &mut Resolver) {
    let mut copied = 0;
    for Attribute { name, value } in attributes {
        if value.is_empty() {
            continue;
        }
        let written = html_escape::decode_html_entities(&tag[value.clone()]);
        let url = match *name {
            "src" | "poster" => resolver.embedded(&written),
            "href" => resolver.link(&written).unwrap_or_else(|| "#".to_owned()),
            _ => continue,
        };
        if url != written {
            out.push_str(&tag[copied..value.start]);
            out.push_str(&html_escape::encode_quoted_attribute(&url));
            copied = value.end;
        }
    }
    out.push_str(&tag[copied..]);
}
