//! Describes a page in schema.org's terms, from what is known of it and nothing else.

use serde_json::{Value, json};

use super::HeadInput;
use crate::config::PublisherKind;
use crate::html::{has_headline, is_blank};
use crate::url::SiteUrl;

pub(super) fn items(input: &HeadInput) -> Vec<Value> {
    let page = input.page;
    let is_off = input.settings.structured_data.enabled == Some(false) || page.structured.is_off;
    if is_off || page.route.name() == "404" {
        return Vec::new();
    }

    let mut items = Vec::new();
    if page.is_language_home() {
        items.extend(website(input));
        items.extend(publisher(input));
    }
    if !page.is_listing {
        items.push(article(input));
    }
    if !input.trail.is_empty() {
        items.push(breadcrumb_list(input));
    }
    if !input.entries.is_empty() {
        items.push(item_list(input));
    }
    items.iter_mut().for_each(drop_blanks);

    for own in &page.structured.items {
        add_own_item(&mut items, own);
    }
    items
}

/// The post's own item of our article's type adds to that article, and corrects it.
fn add_own_item(items: &mut Vec<Value>, own: &Value) {
    let is_same_article =
        |item: &&mut Value| item["@type"] == own["@type"] && item.get("mainEntityOfPage").is_some();
    match (items.iter_mut().find(is_same_article), own) {
        (Some(Value::Object(article)), Value::Object(fields)) => article.extend(fields.clone()),
        _ => items.push(own.clone()),
    }
}

fn website(input: &HeadInput) -> Option<Value> {
    let names = input.settings.names(&input.page.lang);
    if names.name.is_empty() {
        return None;
    }
    Some(json!({
        "@type": "WebSite",
        "name": names.name,
        "url": input.page.url(&input.deployment.url),
        "description": names.description,
        "inLanguage": input.page.lang,
    }))
}

fn article(input: &HeadInput) -> Value {
    let page = input.page;
    let url = page.url(&input.deployment.url);
    let publisher = publisher(input);
    let author = |name: &String| match &publisher {
        Some(publisher) if publisher["name"] == **name => publisher.clone(),
        _ => json!({ "@type": "Person", "name": name }),
    };
    let authors: Vec<Value> = page.authors.iter().map(author).collect();
    let default_type = if page.date.is_some() {
        "BlogPosting"
    } else {
        "Article"
    };
    let kind = page
        .structured
        .article_type
        .as_deref()
        .unwrap_or(default_type);
    let title_property = if has_headline(kind) {
        "headline"
    } else {
        "name"
    };
    json!({
        "@type": kind,
        title_property: page.title.text(),
        "description": page.description,
        "url": url,
        "mainEntityOfPage": url,
        "image": input.image.url,
        "datePublished": page.date.map(|date| date.to_string()),
        "dateModified": page.updated.map(|date| date.to_string()),
        "author": authors,
        "publisher": publisher,
        "keywords": page.tags,
        "inLanguage": page.lang,
    })
}

fn publisher(input: &HeadInput) -> Option<Value> {
    let stated = input.settings.structured_data.publisher.as_ref()?;
    let site = &input.deployment.url;
    let logo_property = match stated.kind {
        PublisherKind::Person => "image",
        PublisherKind::Organization => "logo",
    };
    let mut item = json!({
        "@type": stated.kind,
        "name": stated.name,
        "url": absolute(stated.url.as_deref(), site).unwrap_or_else(|| site.absolute("")),
        "sameAs": stated.same_as,
        logo_property: absolute(stated.logo.as_deref(), site),
    });
    drop_blanks(&mut item);
    Some(item)
}

/// A URL, or a path from the site's root with or without its first slash.
fn absolute(text: Option<&str>, site: &SiteUrl) -> Option<String> {
    let text = text?;
    site.resolve(text)
        .or_else(|| site.resolve(&format!("/{text}")))
}

fn breadcrumb_list(input: &HeadInput) -> Value {
    let site = &input.deployment.url;
    let above = input
        .trail
        .iter()
        .map(|crumb| (crumb.title, site.page(crumb.route)));
    let steps = above.chain([(input.page.title.text(), input.page.url(site))]);
    let elements: Vec<Value> = (1..)
        .zip(steps)
        .map(|(position, (name, url))| list_item(position, name, "item", url))
        .collect();
    json!({ "@type": "BreadcrumbList", "itemListElement": elements })
}

fn item_list(input: &HeadInput) -> Value {
    let site = &input.deployment.url;
    let elements: Vec<Value> = (input.entries_before + 1..)
        .zip(&input.entries)
        .map(|(position, page)| {
            list_item(position, page.title.text(), "url", site.page(&page.route))
        })
        .collect();
    json!({ "@type": "ItemList", "itemListElement": elements })
}

fn list_item(position: usize, name: &str, url_property: &str, url: String) -> Value {
    json!({ "@type": "ListItem", "position": position, "name": name, url_property: url })
}

fn drop_blanks(item: &mut Value) {
    let Value::Object(fields) = item else { return };
    fields.retain(|_, value| !is_blank(value));
}
