//! Decides a page's head tags, as values, and writes them into an HTML document.

use super::{ShareImage, json_ld};
use crate::config::SiteSettings;
use crate::html::HeadTag;
use crate::page::{Page, shorten, width};

/// X cuts an image's description off here.
const MAX_ALT_CHARS: usize = 420;

/// Open Graph wants a territory, which a bare language does not give.
pub const USUAL_LOCALES: [&str; 32] = [
    "ar_AR", "cs_CZ", "da_DK", "de_DE", "el_GR", "en_US", "es_ES", "fa_IR", "fi_FI", "fr_FR",
    "he_IL", "hi_IN", "hu_HU", "id_ID", "it_IT", "ja_JP", "ko_KR", "nb_NO", "nl_NL", "pl_PL",
    "pt_PT", "ro_RO", "ru_RU", "sk_SK", "sv_SE", "th_TH", "tr_TR", "uk_UA", "ur_PK", "vi_VN",
    "zh_CN", "bn_IN",
];

/// A tag that would be empty is left out. `listed` is the pages that a listing shows.
pub fn tags(
    page: &Page,
    site: &SiteSettings,
    image: &ShareImage,
    listed: &[&Page],
) -> Vec<HeadTag> {
    use HeadTag::{Link, Name, Property, Title};

    let url = page.url(&site.url);
    let (title, description) = (page.shared_title().text(), page.shared_description());
    let (twitter, alt) = (
        image.twitter.as_deref().unwrap_or(image),
        |image: &ShareImage| shorten(&image.alt, MAX_ALT_CHARS),
    );
    let mut tags = vec![
        Title(document_title(page, site)),
        Name("description", page.description.clone()),
        Name("author", page.authors.join(", ")),
        Name("robots", robots(page, site)),
        Link("canonical", url.clone()),
        Property("og:title", title.into()),
        Property("og:description", description.into()),
        Property("og:url", url),
        Property(
            "og:type",
            if page.is_listing {
                "website"
            } else {
                "article"
            }
            .into(),
        ),
        Property("og:site_name", site.names(&page.lang)[0].into()),
        Property("og:locale", locale(&page.lang)),
    ];
    for image in [image].into_iter().chain(&image.gallery) {
        let [across, down] = [0, 1].map(|side| {
            image
                .size
                .map(|size| size[side].to_string())
                .unwrap_or_default()
        });
        tags.extend([
            Property("og:image", image.url.clone()),
            Property("og:image:width", across),
            Property("og:image:height", down),
            Property("og:image:type", image.media_type.unwrap_or_default().into()),
            Property("og:image:alt", alt(image)),
        ]);
    }
    tags.extend([
        Name("twitter:card", "summary_large_image".into()),
        Name("twitter:title", title.into()),
        Name("twitter:description", description.into()),
        Name("twitter:image", twitter.url.clone()),
        Name("twitter:image:alt", alt(twitter)),
        Name("twitter:site", site.twitter.clone().unwrap_or_default()),
        Name(
            "twitter:creator",
            page.twitter_creator
                .as_ref()
                .or(site.twitter.as_ref())
                .cloned()
                .unwrap_or_default(),
        ),
    ]);
    if !page.is_listing {
        tags.extend(
            page.date
                .map(|date| Property("article:published_time", date.to_string())),
        );
        tags.extend(
            page.updated
                .map(|date| Property("article:modified_time", date.to_string())),
        );
        tags.extend(
            page.tags
                .iter()
                .map(|tag| Property("article:tag", tag.clone())),
        );
    }
    let others = page
        .relations
        .translations
        .iter()
        .filter(|other| other.lang != page.lang);
    tags.extend(others.map(|other| Property("og:locale:alternate", locale(&other.lang))));
    let link =
        |(lang, url)| HeadTag::link(&[("rel", "alternate"), ("hreflang", lang), ("href", url)]);
    tags.extend(super::languages::alternates(page, site).map(link));
    tags.extend(
        site.links
            .iter()
            .filter(|(prefix, _)| prefix.as_ref().is_none_or(|it| *it == page.prefix))
            .map(|it| it.1.clone()),
    );
    tags.retain(|tag| {
        !tag.value().is_empty()
            && site
                .head
                .tags
                .iter()
                .all(|set| set.purpose() != tag.purpose())
    });
    tags.extend_from_slice(&site.head.tags);
    tags.extend(
        json_ld::items(page, site, image, listed)
            .into_iter()
            .map(HeadTag::json_ld),
    );
    tags
}

/// A page's directive beats the site's opposite, and its own value for the same limit.
fn robots(page: &Page, site: &SiteSettings) -> String {
    let subject = |word: &str| {
        word.split(':')
            .next()
            .unwrap_or(word)
            .trim_start_matches("no")
            .to_owned()
    };
    let noindex = Vec::from_iter((page.noindex || site.is_preview).then(|| "noindex".to_owned()));
    let mut all: Vec<&str> = Vec::new();
    for word in noindex.iter().chain(&page.robots).chain(&site.head.robots) {
        if all.iter().all(|known| subject(known) != subject(word)) {
            all.push(word);
        }
    }
    all.join(", ")
}

/// The page's part is shortened to fit. A template that would leave it under half of the room is dropped.
fn document_title(page: &Page, site: &SiteSettings) -> String {
    let (title, [name, ..]) = (
        page.seo_title.as_deref().unwrap_or(page.title.text()),
        site.names(&page.lang),
    );
    let template = if name.is_empty() || title == name {
        "{title}"
    } else {
        &site.title_template
    };
    // Piece by piece, so that a title which says "{site}" keeps saying it.
    let pieces: Vec<String> = template
        .split("{title}")
        .map(|piece| piece.replace("{site}", name))
        .collect();
    let (whole, budget) = (pieces.join(title), site.head.title_length);
    if budget == 0 || width(&whole) <= budget {
        return whole;
    }
    let fit = |room: usize| {
        (1..=room)
            .rev()
            .map(|length| shorten(title, length))
            .find(|it| width(it) <= room)
            .unwrap_or_default()
    };
    match budget.saturating_sub(width(&pieces.concat())) / (pieces.len() - 1) {
        room if 2 * room >= budget => pieces.join(&fit(room)),
        _ => fit(budget),
    }
}

fn locale(lang: &str) -> String {
    let mut parts = lang.split('-');
    let language = parts.next().unwrap_or_default();
    let usual = || {
        USUAL_LOCALES
            .iter()
            .find(|locale| locale[..2] == *language)
            .map_or(language, |locale| locale)
    };
    match parts.find(|part| part.len() == 2) {
        Some(region) => format!("{language}_{region}"),
        None if lang == "zh-Hant" => "zh_TW".to_owned(),
        None => usual().to_owned(),
    }
}
