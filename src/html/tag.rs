//! One head tag, as a value.

use std::borrow::Cow;

use html_escape::{encode_double_quoted_attribute as escape, encode_text};

#[derive(Clone, Debug)]
pub enum HeadTag {
    Title(String),
    /// `<meta name>`
    Name(&'static str, String),
    /// `<meta property>`
    Property(&'static str, String),
    /// `<link rel>`
    Link(&'static str, String),
    /// A `<meta>` or `<link>` with these attributes.
    Other(Vec<(String, String)>),
    /// An item's type, and its JSON.
    JsonLd(String, String),
}

/// What a tag is for. A page that has a tag for something gets no other. `key` is in lower case.
pub fn purpose<'a>(key: &'a str, attributes: &[(String, String)]) -> Cow<'a, str> {
    let attribute = |name: &str| {
        attributes
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    };
    match (key, attribute("type"), attribute("href")) {
        (
            "alternate",
            Some("application/rss+xml" | "application/atom+xml" | "application/feed+json"),
            _,
        ) => "feed".into(),
        ("alternate", ..) if attribute("hreflang").is_some() => "hreflang".into(),
        ("shortcut icon" | "icon shortcut" | "alternate icon", ..) => "icon".into(),
        ("apple-touch-icon-precomposed", ..) => "apple-touch-icon".into(),
        ("canonical" | "icon" | "apple-touch-icon" | "manifest", ..) | (_, _, None) => key.into(),
        (_, _, Some(href)) => format!("{key} {href}").into(),
    }
}

impl HeadTag {
    pub fn link(attributes: &[(&str, &str)]) -> Self {
        Self::Other(
            attributes
                .iter()
                .map(|&(name, value)| (name.into(), value.into()))
                .collect(),
        )
    }

    /// No text can end the script, or open a comment in it.
    pub fn json_ld(mut item: serde_json::Value) -> Self {
        if item["@context"].is_null() {
            item["@context"] = "https://schema.org".into();
        }
        let kind = item["@type"]
            .as_str()
            .or(item["@type"][0].as_str())
            .unwrap_or_default()
            .to_owned();
        Self::JsonLd(kind, item.to_string().replace('<', "\\u003c"))
    }

    fn attribute(&self, names: &[&str]) -> Option<&str> {
        let Self::Other(attributes) = self else {
            return None;
        };
        names
            .iter()
            .find_map(|name| attributes.iter().find(|(key, _)| key == name))
            .map(|(_, value)| value.as_str())
    }

    /// Its `name`, `property` or `rel`.
    pub fn key(&self) -> &str {
        match self {
            Self::Title(_) => "title",
            Self::Name(key, _) | Self::Property(key, _) | Self::Link(key, _) => key,
            Self::Other(_) => self
                .attribute(&["rel", "property", "name"])
                .unwrap_or_default(),
            Self::JsonLd(..) => "ld+json",
        }
    }

    pub fn value(&self) -> &str {
        match self {
            Self::Title(value)
            | Self::Name(_, value)
            | Self::Property(_, value)
            | Self::Link(_, value)
            | Self::JsonLd(_, value) => value,
            Self::Other(_) => self.attribute(&["href", "content"]).unwrap_or_default(),
        }
    }

    pub fn purpose(&self) -> Cow<'_, str> {
        match self {
            Self::Other(attributes) => purpose(&self.key().to_lowercase(), attributes)
                .into_owned()
                .into(),
            _ => self.key().into(),
        }
    }

    /// `extra` is more attributes, starting with a space.
    pub fn html(&self, extra: &str) -> String {
        match self {
            Self::Title(text) => format!("<title{extra}>{}</title>", encode_text(text)),
            Self::Name(name, content) => format!(
                r#"<meta name="{name}" content="{}"{extra}>"#,
                escape(content)
            ),
            Self::Property(name, content) => {
                format!(
                    r#"<meta property="{name}" content="{}"{extra}>"#,
                    escape(content)
                )
            }
            Self::Link(rel, href) => {
                format!(r#"<link rel="{rel}" href="{}"{extra}>"#, escape(href))
            }
            Self::Other(attributes) => {
                let element = if self.attribute(&["rel"]).is_some() {
                    "link"
                } else {
                    "meta"
                };
                let all: String = attributes
                    .iter()
                    .map(|(name, value)| format!(r#" {name}="{}""#, escape(value)))
                    .collect();
                format!("<{element}{all}{extra}>")
            }
            Self::JsonLd(_, json) => {
                format!(r#"<script type="application/ld+json"{extra}>{json}</script>"#)
            }
        }
    }

    /// Whether `head`, in lower case, already has a tag for the same purpose.
    pub fn is_in(&self, head: &str) -> bool {
        match (self, &*self.purpose()) {
            (Self::Title(_), _) => head.contains("<title"),
            (Self::JsonLd(kind, _), _) => {
                head.contains("ld+json") && head.contains(&format!("\"{}\"", kind.to_lowercase()))
            }
            (_, "feed") => head.contains("rss+xml") || head.contains("atom+xml"),
            (_, "hreflang") => head.contains("hreflang="),
            (_, link) if link.contains(' ') => {
                head.contains(&format!("\"{}\"", self.value().to_lowercase()))
            }
            (_, key) => head.match_indices(key).any(|(at, _)| {
                let before = head[..at]
                    .trim_end_matches("shortcut ")
                    .trim_end_matches(['"', '\'']);
                ["name=", "property=", "rel="]
                    .iter()
                    .any(|start| before.ends_with(start))
                    && head[at + key.len()..].starts_with(['"', '\'', ' ', '>'])
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_from_a_parser_as_it_went_in() {
        let pieces = [
            "\"",
            "'",
            "<",
            ">",
            "&",
            "&amp;",
            "&#34;",
            "</script>",
            "</title>",
            "<!--",
            "<script>",
            "]]>",
            "\\",
            "é",
            "😀",
            "a b",
        ];
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..500 {
            let text = String::from_iter(
                (0..random.usize(1..8)).map(|_| pieces[random.usize(..pieces.len())]),
            );
            let tags = [
                HeadTag::json_ld(serde_json::json!({ "name": text })),
                HeadTag::Title(text.clone()),
                HeadTag::Name("a", text.clone()),
                HeadTag::Property("b", text.clone()),
                HeadTag::link(&[("rel", "c"), ("href", &text)]),
            ];
            let found = crate::built::scan_bytes(tags.map(|tag| tag.html("")).concat().into()).tags;
            assert_eq!(
                serde_json::from_str::<serde_json::Value>(&found[0].value).unwrap()["name"],
                text
            );
            assert_eq!(
                Vec::from_iter(found[1..].iter().map(|tag| &tag.value)),
                [&text; 4]
            );
        }
    }
}
