//! The pieces of metadata that a post's frontmatter or a built page can state.

use serde::{Deserialize, Serialize};

macro_rules! fields {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, Deserialize, Hash, PartialEq, Serialize)]
        pub enum Field {
            $($variant,)*
        }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// As the config's `[frontmatter]` table has it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

fields! {
    Title = "title",
    SeoTitle = "seo_title",
    SocialTitle = "social_title",
    Description = "description",
    SocialDescription = "social_description",
    Date = "date",
    Updated = "updated",
    Expires = "expires",
    Authors = "authors",
    TwitterCreator = "twitter_creator",
    FediverseCreator = "fediverse_creator",
    Tags = "tags",
    Draft = "draft",
    Status = "status",
    Password = "password",
    Slug = "slug",
    Path = "path",
    Cover = "cover",
    CoverAlt = "cover_alt",
    OgImage = "og_image",
    OgImageAlt = "og_image_alt",
    TwitterImage = "twitter_image",
    Gallery = "gallery",
    Avatar = "avatar",
    Theme = "theme",
    Tokens = "tokens",
    TranslationKey = "translation_key",
    Aliases = "aliases",
    Schema = "schema",
    Faq = "faq",
    Howto = "howto",
    Product = "product",
    Changefreq = "changefreq",
    Priority = "priority",
    Lang = "lang",
    Canonical = "canonical",
    Noindex = "noindex",
    Section = "section",
    Mode = "mode",
    Focus = "focus",
}

impl Field {
    /// Those that `data-og-*` attributes and the config's selectors can set.
    pub const IN_MARKUP: [Self; 11] = [
        Self::Title,
        Self::Description,
        Self::Date,
        Self::Updated,
        Self::Authors,
        Self::Tags,
        Self::Section,
        Self::Cover,
        Self::Theme,
        Self::Mode,
        Self::Focus,
    ];

    /// Each element names one author.
    pub fn markup_name(self) -> &'static str {
        match self {
            Self::Authors => "author",
            other => other.name(),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.name() == name)
    }

    pub fn named_in_markup(name: &str) -> Option<Self> {
        Self::IN_MARKUP
            .into_iter()
            .find(|field| field.markup_name() == name)
    }
}
