//! The variables that templates can use.

use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::config::SiteSettings;
use crate::page::{Page, PageDate, SiteUrl, Title, script, sentence_case};

pub fn site_variable(site: &SiteSettings, page: &Page) -> Value {
    let [name, tagline, description] = site.names(&page.lang);
    context! {
        name,
        description,
        tagline,
        home => site.url.rooted(&page.prefix) + if page.prefix.is_empty() { "" } else { "/" },
        logo => site.logo.as_deref(),
        url => site.url.absolute(""),
        path => site.url.rooted(""),
        // A card that says "localhost" is worse than one that names no host.
        host => if site.has_url { site.url.host() } else { "" },
        lang => site.lang.as_str(),
    }
}

/// The title, description and cover are given, because a card's differ from its page's.
pub fn page_variable(
    page: &Page,
    site: &SiteUrl,
    title: &Title,
    description: &str,
    cover: &str,
) -> Value {
    let day = |date: Option<PageDate>| date.map(|date| date.day.to_string()).unwrap_or_default();
    let path = page.route.url_path();
    context! {
        title => title.text(),
        title_parts => parts(title),
        description,
        cover,
        date => day(page.date),
        updated => day(page.updated),
        author => page.authors.join(", "),
        authors => Value::from_iter(&page.authors),
        tags => Value::from_iter(&page.tags),
        section => page.section.as_str(),
        lang => page.lang.as_str(),
        dir => page.direction(),
        script => script(title.text()),
        breadcrumbs => Value::from_iter(breadcrumbs(page)),
        reading_time => page.reading_time,
        url => site.absolute(&path),
        path => site.rooted(&path),
        route => page.route.as_str(),
        is_home => page.route.is_home(),
        is_listing => page.is_listing,
        post_count => page.relations.listing.as_ref().map_or(0, |listing| listing.total),
        is_generated => page.source.is_none(),
        extra => if page.extra.entries().is_empty() { context! {} } else { Value::from(Serde(&page.extra)) },
    }
}

/// What a link to a page needs. Every post has several, so it is kept small.
pub fn link_variable(page: &Page, site: &SiteUrl) -> Value {
    context! {
        title => page.title.text(),
        title_parts => parts(&page.title),
        description => page.description.as_str(),
        date => page.date.map(|date| date.day.to_string()),
        path => site.rooted(&page.route.url_path()),
    }
}

fn parts(title: &Title) -> Value {
    Value::from_iter(
        title
            .parts()
            .into_iter()
            .map(|(text, code)| context! { text, code }),
    )
}

/// The folders above a page, less those that are only a date or its language.
fn breadcrumbs(page: &Page) -> impl Iterator<Item = String> {
    let folders = page
        .route
        .as_str()
        .rsplit_once('/')
        .into_iter()
        .flat_map(|(folders, _)| folders.split('/'));
    let is_named = |folder: &&str| {
        !folder.bytes().all(|byte| byte.is_ascii_digit())
            && !folder.eq_ignore_ascii_case(&page.lang)
    };
    folders.filter(is_named).map(sentence_case)
}
