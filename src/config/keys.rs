//! The frontmatter keys that generators use for each field, and those that the config adds.

use std::collections::BTreeMap;

use super::Checker;
use super::file::unknown_key;
use super::spanned::Spanned;
use crate::page::options::Words;

/// Each field by its name in the config's `[frontmatter]` table, with its keys, best first.
const FIELDS: &[(&str, &[&str])] = &[
    ("title", &["title"]),
    (
        "seo_title",
        &["seoTitle", "metaTitle", "titleMeta", "seo.title"],
    ),
    (
        "social_title",
        &[
            "socialTitle",
            "ogTitle",
            "og:title",
            "og.title",
            "openGraph.title",
        ],
    ),
    (
        "description",
        &[
            "description",
            "summary",
            "excerpt",
            "seoDescription",
            "metaDescription",
            "seo.description",
            "subtitle",
        ],
    ),
    (
        "social_description",
        &[
            "socialDescription",
            "ogDescription",
            "og:description",
            "og.description",
            "openGraph.description",
        ],
    ),
    (
        "date",
        &[
            "date",
            "pubDate",
            "pubDatetime",
            "publishedAt",
            "publishDate",
            "publishedDate",
            "datePublished",
            "published",
            "date.created",
            "date.published",
            "openGraph.publishedTime",
        ],
    ),
    (
        "updated",
        &[
            "updated",
            "lastmod",
            "modDatetime",
            "updatedDate",
            "updatedAt",
            "lastUpdated",
            "lastModified",
            "lastModifiedAt",
            "modified",
            "dateModified",
            "lastUpdate.date",
            "date.updated",
            "date.modified",
            "openGraph.modifiedTime",
        ],
    ),
    ("expires", &["expiryDate", "unpublishDate"]),
    (
        "authors",
        &[
            "authors",
            "author",
            "taxonomies.authors",
            "taxonomies.author",
            "extra.authors",
            "extra.author",
            "params.authors",
            "params.author",
        ],
    ),
    (
        "twitter_creator",
        &["twitterCreator", "twitter.creator", "author.twitter"],
    ),
    (
        "fediverse_creator",
        &[
            "fediverseCreator",
            "fediverse:creator",
            "author.fediverse",
            "author.mastodon",
        ],
    ),
    (
        "tags",
        &[
            "tags",
            "tag",
            "categories",
            "category",
            "taxonomies.tags",
            "taxonomies.categories",
        ],
    ),
    (
        "draft",
        &["draft", "isDraft", "extra.draft", "params.draft"],
    ),
    (
        "status",
        &[
            "status",
            "postStatus",
            "publishStatus",
            "state",
            "stage",
            "visibility",
            "extra.status",
            "params.status",
        ],
    ),
    (
        "password",
        &[
            "password",
            "passphrase",
            "encrypt",
            "encrypted",
            "protected",
            "extra.password",
            "params.password",
        ],
    ),
    ("slug", &["slug"]),
    ("path", &["permalink", "url", "path"]),
    (
        "cover",
        &[
            "cover",
            "coverImage",
            "image",
            "heroImage",
            "featuredImage",
            "featureImage",
            "ogImage",
            "images",
            "thumbnail",
            "extra.cover",
            "extra.image",
            "params.cover",
            "openGraph.images",
        ],
    ),
    ("cover_alt", &["coverAlt", "imageAlt", "heroImageAlt"]),
    (
        "og_image",
        &[
            "ogImage",
            "og:image",
            "og.image",
            "socialImage",
            "extra.ogImage",
            "params.ogImage",
        ],
    ),
    ("og_image_alt", &["ogImageAlt"]),
    (
        "twitter_image",
        &[
            "twitterImage",
            "twitter:image",
            "twitter.image",
            "twitter.images",
        ],
    ),
    ("gallery", &["images", "gallery", "openGraph.images"]),
    (
        "avatar",
        &[
            "avatar",
            "authorImage",
            "author.avatar",
            "author.image",
            "author.picture",
        ],
    ),
    (
        "theme",
        &["ogTheme", "og.theme", "extra.ogTheme", "params.ogTheme"],
    ),
    (
        "tokens",
        &["ogTokens", "og.tokens", "extra.ogTokens", "params.ogTokens"],
    ),
    ("translation_key", &["translationKey"]),
    ("aliases", &["aliases", "alias", "redirectFrom"]),
    ("schema", &["schema", "jsonLd", "structuredData"]),
    ("faq", &["faq", "faqs"]),
    ("howto", &["howTo"]),
    ("product", &["product"]),
    ("changefreq", &["changefreq", "sitemap.changefreq"]),
    ("priority", &["sitemap.priority"]),
    ("lang", &["lang", "language", "locale"]),
    (
        "canonical",
        &[
            "canonical",
            "canonicalUrl",
            "alternates.canonical",
            "seo.canonical",
        ],
    ),
    (
        "noindex",
        &[
            "noindex",
            "robotsNoIndex",
            "unlisted",
            "seo.noindex",
            "extra.noindex",
            "params.noindex",
        ],
    ),
];

/// The keys to look under for each field.
pub struct KeyMap {
    /// A field's name and a key for it, from the config's `[frontmatter]` table.
    added: Vec<(&'static str, String)>,
    /// The same, from the generator's config.
    inferred: Vec<(&'static str, String)>,
}

impl KeyMap {
    /// The keys for `field`, best first. The config's come before the built-in ones.
    pub fn keys<'a>(&'a self, field: &'a str) -> impl Iterator<Item = &'a str> {
        let added = self.added.iter().filter(move |(name, _)| *name == field);
        let built_in = FIELDS.iter().filter(move |(name, _)| *name == field);
        let inferred = self.inferred.iter().filter(move |(name, _)| *name == field);
        added
            .map(|(_, key)| key.as_str())
            .chain(built_in.flat_map(|(_, keys)| keys.iter().copied()))
            .chain(inferred.map(|(_, key)| key.as_str()))
    }
}

impl Checker<'_> {
    pub(super) fn keys(
        &mut self,
        table: BTreeMap<Spanned<String>, Words>,
        inferred: Vec<(&'static str, String)>,
    ) -> KeyMap {
        let names: Vec<&'static str> = FIELDS.iter().map(|(name, _)| *name).collect();
        let mut map = KeyMap {
            added: Vec::new(),
            inferred,
        };
        for (field, keys) in table {
            let Some(&name) = names.iter().find(|name| *name == field.get_ref()) else {
                self.refuse(&field, unknown_key(field.get_ref(), &names));
                continue;
            };
            for key in keys.as_slice() {
                map.added.push((name, key.clone()));
            }
        }
        map
    }
}
