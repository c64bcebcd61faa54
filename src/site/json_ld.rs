//! Describes a page in schema.org's terms, from what is known of it and nothing else.

use serde_json::{Value, json};

use super::ShareImage;
use crate::config::{PublisherKind, SiteSettings};
use crate::page::Page;

/// `listed` is the pages that a listing shows.
pub fn items(page: &Page, site: &SiteSettings, image: &ShareImage, listed: &[&Page]) -> Vec<Value> {
    let own = &page.structured;
    if site.structured_data.enabled == Some(false) || own.is_off || page.route.name() == "404" {
        return Vec::new();
    }
    let (url, [name, _, description]) = (page.url(&site.url), site.names(&page.lang));
    let mut items = Vec::new();
    if page.is_front() && !name.is_empty() {
        items.push(json!({ "@type": "WebSite", "name": name, "url": url, "description": description, "inLanguage": page.lang }));
    }
    items.extend(page.is_front().then(|| publisher(site)).flatten());
    if !page.is_listing {
        items.push(article(page, site, image, &url));
    }
    let trail = page.relations.trail();
    if !trail.is_empty() {
        let steps = trail
            .iter()
            .map(|crumb| (crumb.title.as_str(), site.url.page(&crumb.route)));
        items.push(list(
            "BreadcrumbList",
            "item",
            1,
            steps.chain([(page.title.text(), url)]),
        ));
    }
    if let Some(listing) = page
        .relations
        .listing
        .as_ref()
        .filter(|_| !listed.is_empty())
    {
        let entries = listed
            .iter()
            .map(|post| (post.title.text(), site.url.page(&post.route)));
        items.push(list("ItemList", "url", listing.before + 1, entries));
    }
    items.iter_mut().for_each(drop_blanks);
    // The post's own item of a type adds to ours, and corrects it.
    for item in &own.items {
        match (
            items
                .iter_mut()
                .find(|ours| ours["@type"] == item["@type"] && ours.get("headline").is_some()),
            item,
        ) {
            (Some(Value::Object(ours)), Value::Object(theirs)) => ours.extend(theirs.clone()),
            _ => items.push(item.clone()),
        }
    }
    items
}

fn article(page: &Page, site: &SiteSettings, image: &ShareImage, url: &str) -> Value {
    let publisher = publisher(site);
    let author = |name: &String| {
        publisher
            .clone()
            .filter(|it| it["name"] == **name)
            .unwrap_or_else(|| json!({ "@type": "Person", "name": name }))
    };
    let usual = if page.date.is_some() {
        "BlogPosting"
    } else {
        "Article"
    };
    json!({
        "@type": page.structured.article_type.as_deref().unwrap_or(usual),
        "headline": page.title.text(),
        "description": page.description,
        "url": url,
        "mainEntityOfPage": url,
        "image": image.url,
        "datePublished": page.date.map(|date| date.to_string()),
        "dateModified": page.updated.map(|date| date.to_string()),
        "author": Vec::from_iter(page.authors.iter().map(author)),
        "publisher": publisher,
        "keywords": page.tags,
        "inLanguage": page.lang,
    })
}

fn publisher(site: &SiteSettings) -> Option<Value> {
    let publisher = site.structured_data.publisher.as_ref()?;
    let absolute = |text: &String| {
        site.url
            .resolve(text)
            .or_else(|| site.url.resolve(&format!("/{text}")))
    };
    let mut item = json!({
        "@type": publisher.kind,
        "name": publisher.name,
        "url": publisher.url.as_ref().and_then(absolute).unwrap_or_else(|| site.url.absolute("")),
        "sameAs": publisher.same_as,
        (if publisher.kind == PublisherKind::Person { "image" } else { "logo" }): publisher.logo.as_ref().and_then(absolute),
    });
    drop_blanks(&mut item);
    Some(item)
}

/// `link` is the property that holds each entry's URL.
fn list<'a>(
    kind: &str,
    link: &str,
    first: usize,
    entries: impl Iterator<Item = (&'a str, String)>,
) -> Value {
    let entry = |(position, (name, url))| json!({ "@type": "ListItem", "position": position, "name": name, link: url });
    json!({ "@type": kind, "itemListElement": Vec::from_iter((first..).zip(entries).map(entry)) })
}

fn drop_blanks(item: &mut Value) {
    if let Value::Object(fields) = item {
        fields.retain(|_, value| {
            !value.is_null() && *value != "" && !value.as_array().is_some_and(Vec::is_empty)
        });
    }
}
