//! Reads what a post's frontmatter says about its images.

use super::PostReader;
use super::fields::{Fields, text_within};
use crate::diagnostic::quoted;
use crate::page::options::ImageOptions;
use crate::page::{Entry, ImageSource, Page, Picture, SourceFile, Value, clean};

/// More would push the page's other tags past what Slack reads.
const MOST_IN_GALLERY: usize = 20;

impl PostReader<'_> {
    pub(super) fn read_pictures(&self, page: &mut Page, source: &SourceFile, fields: &mut Fields) {
        for (key, entry) in fields.image_options() {
            let options = &mut page.pictures.get_or_insert_default().options;
            let value = entry
                .value
                .as_bool()
                .filter(|_| key == "gallery")
                .map_or_else(|| serde_json::json!(entry.value), Into::into);
            if let Err(why) = options.set(key, value) {
                fields.warn(
                    entry,
                    format!("`{}` was left out: {why}", entry.key),
                    "write it as under [image] in the config",
                );
            }
        }
        let mut first = |field: &str, what: &str| {
            let named = |entry: &Entry| entry.value.items().first().and_then(reference).is_some();
            let entry = fields
                .entries(field)
                .into_iter()
                .find(|entry| named(entry))?;
            self.picture(&entry.value.items()[0], entry, what, source, fields)
        };
        let (cover, mut own) = (
            first("cover", "cover image"),
            first("og_image", "cover image"),
        );
        let (twitter, avatar) = (
            first("twitter_image", "image"),
            first("avatar", "avatar").map(|it| it.source),
        );
        let mut alt = |field: &str| fields.text(field).map(|(text, _)| clean(text));
        let cover_alt = cover
            .as_ref()
            .and_then(|cover| cover.alt.clone().or_else(|| alt("cover_alt")));
        own.iter_mut()
            .for_each(|own| own.alt = own.alt.take().or_else(|| alt("og_image_alt")));
        page.cover = cover.map(|cover| cover.source);

        let mut gallery = Vec::new();
        if self.config.image_options(page).gallery == Some(true) {
            for entry in fields.entries("gallery") {
                gallery.extend(
                    entry
                        .value
                        .items()
                        .iter()
                        .filter_map(|item| self.picture(item, entry, "image", source, fields)),
                );
                if gallery.len() > MOST_IN_GALLERY {
                    gallery.truncate(MOST_IN_GALLERY);
                    fields.warn(
                        entry,
                        format!("only the first {MOST_IN_GALLERY} images are shared"),
                        "list fewer",
                    );
                }
            }
        }
        if cover_alt.is_some()
            || avatar.is_some()
            || own.is_some()
            || twitter.is_some()
            || !gallery.is_empty()
        {
            let all = page.pictures.get_or_insert_default();
            (all.cover_alt, all.avatar, all.own, all.twitter, all.gallery) =
                (cover_alt, avatar, own, twitter, gallery);
        }
    }

    fn picture(
        &self,
        value: &Value,
        entry: &Entry,
        what: &str,
        post: &SourceFile,
        fields: &mut Fields,
    ) -> Option<Picture> {
        let reference = reference(value)?;
        let source = if ["https://", "http://", "//"]
            .iter()
            .any(|start| reference.starts_with(start))
        {
            ImageSource::Remote(reference.to_owned())
        } else if let Some(asset) = self.assets.find(reference, &post.path) {
            ImageSource::File(asset)
        } else {
            fields.warn(
                entry,
                format!("the {what} {} was not found", quoted(reference)),
                "put it beside the post, or in static/ or public/",
            );
            return None;
        };
        Some(Picture {
            source,
            alt: value.text_at(&["alt", "caption"]).map(clean),
        })
    }
}

/// A path or a URL, alone or in a map.
fn reference(value: &Value) -> Option<&str> {
    text_within(value, &["image", "src", "url", "path", "file", "feature"])
        .filter(|_| value.as_bool().is_none())
}

impl<'a> Fields<'a> {
    /// Each as `og_KEY` or under `og`.
    fn image_options(&mut self) -> Vec<(&'static str, &'a Entry)> {
        let starts = |entry: &Entry| {
            entry
                .key
                .get(..2)
                .is_some_and(|start| start.eq_ignore_ascii_case("og"))
        };
        let mut found = Vec::new();
        for (parent, data) in [
            ("", Some(self.data)),
            ("extra.", self.entry("extra").map(|it| &it.value)),
            ("params.", self.entry("params").map(|it| &it.value)),
        ] {
            for key in ImageOptions::KEYS
                .into_iter()
                .filter(|_| data.is_some_and(|data| data.entries().iter().any(starts)))
            {
                found.extend(
                    ["_", "."]
                        .iter()
                        .find_map(|joint| self.entry(&format!("{parent}og{joint}{key}")))
                        .map(|entry| (key, entry)),
                );
            }
        }
        found
    }
}
