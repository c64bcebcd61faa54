//! The rules that need nothing but one page's HTML.

use url::Url;

use super::Rule;
use crate::Diagnostic;
use crate::built::Scan;
use crate::config::CheckSettings;
use crate::diagnostic::quoted;
use crate::html::{Structured, URL_KEYS, is_article, texts};
use crate::page::{is_local, says_noindex};
use crate::site::limits::HEAD_BYTES;

const SINGLE: [&str; 9] = [
    "title",
    "description",
    "canonical",
    "og:title",
    "og:description",
    "og:url",
    "og:type",
    "twitter:card",
    "twitter:image",
];

/// Each has a line where it can, and no file.
pub fn page_findings(scan: &Scan, settings: &CheckSettings) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    let first = |key: &str| {
        scan.head
            .tags
            .iter()
            .find(|tag| tag.key == key && !tag.value.trim().is_empty())
    };
    let needed = [
        (Rule::TitleMissing, &["title"][..]),
        (Rule::DescriptionMissing, &["description"]),
        (Rule::MissingTag, &["og:title", "og:image"]),
        (
            Rule::AdvisedTag,
            &["canonical", "og:url", "og:type", "twitter:card"],
        ),
    ];
    for (rule, keys) in needed {
        findings.extend(
            keys.iter()
                .filter(|key| first(key).is_none())
                .map(|key| rule.finding(format!("the page has no {key}"))),
        );
    }
    if let Some(image) = first("og:image").filter(|_| {
        first("og:image:alt")
            .or(first("twitter:image:alt"))
            .is_none()
    }) {
        findings.push(
            Rule::ImageAlt
                .finding("the image has no description")
                .at_line(scan.line(image.range.start)),
        );
    }

    for (index, tag) in scan.head.tags.iter().enumerate() {
        let (key, value) = (tag.key.as_str(), tag.value.trim());
        let mut find = |rule: Rule, message: String| {
            findings.push(rule.finding(message).at_line(scan.line(tag.range.start)))
        };
        // Several images are a gallery, but not the same one twice.
        if (SINGLE.contains(&key) || key == "og:image")
            && !tag.is_microdata()
            && scan.head.tags[..index].iter().any(|it| {
                it.key == key && !it.is_microdata() && (key != "og:image" || it.value == tag.value)
            })
        {
            find(Rule::DuplicateTag, format!("the page has {key} twice"));
        }
        match Url::parse(value).ok().filter(|url| url.has_host()) {
            _ if value.is_empty()
                || !URL_KEYS.contains(&key) && tag.attribute("hreflang").is_none() => {}
            None => find(
                Rule::RelativeUrl,
                format!("{key} is {}, which is not an absolute URL", quoted(value)),
            ),
            Some(url) if is_local(&url) => find(
                Rule::Localhost,
                format!("{key} points at {}", url.origin().ascii_serialization()),
            ),
            Some(_) => {}
        }
        let limits = [
            ("title", Rule::TitleLength, settings.title_length),
            (
                "description",
                Rule::DescriptionLength,
                settings.description_length,
            ),
        ];
        for (_, rule, [least, most]) in limits.into_iter().filter(|(name, ..)| {
            *name == key && !value.is_empty() && !scan.head.values("robots").any(says_noindex)
        }) {
            let width = crate::page::width(&crate::page::clean(value));
            if !(least..=most).contains(&width) {
                find(
                    rule,
                    format!("the {key} is {width} characters wide, not {least} to {most}"),
                );
            }
        }
        if key == "ld+json" {
            match serde_json::from_str::<serde_json::Value>(value) {
                Err(fault) => find(
                    Rule::JsonLdInvalid,
                    format!("the JSON-LD does not parse: {fault}"),
                ),
                Ok(_) => missing_fields(value)
                    .into_iter()
                    .for_each(|message| find(Rule::JsonLdFields, message)),
            }
        }
    }

    if let Some(late) = ["og:title", "og:image", "twitter:card"]
        .into_iter()
        .filter_map(first)
        .find(|tag| tag.range.end > HEAD_BYTES)
    {
        let message = format!(
            "{} is {} KB into the page, and Slack reads the first {}",
            late.key,
            late.range.end / 1024,
            HEAD_BYTES / 1024
        );
        findings.push(
            Rule::LateTags
                .finding(message)
                .at_line(scan.line(late.range.start)),
        );
    }
    let address = |key| first(key).and_then(|tag| Some((Url::parse(tag.value.trim()).ok()?, tag)));
    if let (Some((shared, tag)), Some((canonical, _))) = (address("og:url"), address("canonical"))
        && shared != canonical
    {
        findings.push(
            Rule::UrlMismatch
                .finding(format!(
                    "og:url is {shared}, but the canonical URL is {canonical}"
                ))
                .at_line(scan.line(tag.range.start)),
        );
    }
    if scan.headings != 1 {
        findings
            .push(Rule::Heading.finding(format!("the page has {} <h1> headings", scan.headings)));
    }
    findings
}

/// The fields without which an item tells a search engine nothing.
fn missing_fields(script: &str) -> Vec<String> {
    let mut messages = Vec::new();
    if !script.contains("\"@context\"") {
        messages.push("the JSON-LD has no @context".to_owned());
    }
    for node in Structured::parse([script].into_iter())
        .nodes()
        .iter()
        .filter(|node| node.get("@graph").is_none())
    {
        let kind = texts(&node["@type"]).first().copied();
        let needed: &[&str] = match kind {
            None => &["@type"],
            Some(kind) if is_article(kind) && kind != "JobPosting" => &["headline"],
            Some("BreadcrumbList" | "ItemList") => &["itemListElement"],
            Some("FAQPage") => &["mainEntity"],
            Some("HowTo") => &["name", "step"],
            Some("WebSite") => &["name", "url"],
            Some("Event") => &["name", "startDate", "location"],
            Some("Recipe") => &["name", "image"],
            Some("Product" | "Organization" | "Person") => &["name"],
            Some(_) => &[],
        };
        let is_blank = |field: &&&str| {
            node[**field].is_null()
                || node[**field] == ""
                || node[**field].as_array().is_some_and(Vec::is_empty)
        };
        messages.extend(
            needed
                .iter()
                .filter(is_blank)
                .map(|field| format!("the JSON-LD {} has no {field}", kind.unwrap_or("item"))),
        );
    }
    messages
}
