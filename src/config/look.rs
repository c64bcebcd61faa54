//! The settings for how cards look: their size, their fonts, and each section's theme and tokens.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use super::Checker;
use super::Tokens;
use super::spanned::Spanned;
use crate::compress::{CardFormat, Encoding};
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::Page;
use crate::page::options::{Frequency, ImageOptions, Priority, Within, Words};
use crate::render::Viewport;

/// The most that WhatsApp takes, which is the lowest limit among the platforms.
pub const DEFAULT_MAX_IMAGE_BYTES: usize = 600_000;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [card] table")]
pub struct CardTable {
    /// In CSS pixels.
    width: Option<Spanned<i64>>,
    height: Option<Spanned<i64>>,
    /// Image pixels to a CSS pixel.
    scale: Option<Spanned<i64>>,
    format: CardFormat,
    /// For JPEG and WebP.
    quality: Option<Within<1, 100>>,
    /// The most that an image may take, in kilobytes; 0 for no limit.
    max_kb: Option<u32>,
}

impl CardTable {
    pub fn encoding(&self) -> Encoding {
        let max_bytes = self.max_kb.map_or(DEFAULT_MAX_IMAGE_BYTES, |limit| {
            if limit == 0 {
                usize::MAX
            } else {
                limit as usize * 1000
            }
        });
        Encoding {
            format: self.format,
            quality: self.quality.map_or(85, |quality| quality.0 as u8),
            max_bytes,
        }
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [fonts] table")]
pub struct FontsTable {
    /// Font files, and folders of them.
    files: Option<Spanned<Words>>,
    /// Whether installed fonts may be used.
    system: Option<bool>,
}

pub struct FontSettings {
    /// Font files, and folders of them.
    pub paths: Vec<PathBuf>,
    pub system: bool,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [sections.NAME] table")]
pub struct Section {
    pub theme: Option<String>,
    /// Values for the theme's tokens, such as `accent`.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub tokens: Tokens,
    /// The frontmatter that each of its posts must have.
    pub required: Vec<String>,
    pub changefreq: Option<Frequency>,
    pub priority: Option<Priority>,
    pub image: ImageOptions,
}

/// By folder, such as `blog` or `blog/releases`.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Sections(pub BTreeMap<String, Section>);

impl Sections {
    /// The sections that hold a page, by its file or by its URL, outermost first.
    pub fn of(&self, page: &Page) -> impl DoubleEndedIterator<Item = &Section> {
        self.0
            .iter()
            .filter(|(folder, _)| page.is_under(folder))
            .map(|(_, section)| section)
    }
}

impl Checker<'_> {
    pub(super) fn card(&mut self, table: CardTable) -> Viewport {
        let mut within = |value: Option<Spanned<i64>>, name: &str, least: u32, most: u32| {
            let value = value?;
            let number = u32::try_from(*value.get_ref())
                .ok()
                .filter(|number| (least..=most).contains(number));
            if number.is_none() {
                let error =
                    Diagnostic::error(format!("a card's {name} cannot be {}", value.get_ref()));
                self.refuse(
                    &value,
                    error.help(format!("choose a number from {least} to {most}")),
                );
            }
            number
        };
        let usual = Viewport::default();
        Viewport {
            width: within(table.width, "width", 16, 4096).unwrap_or(usual.width),
            height: within(table.height, "height", 16, 4096).unwrap_or(usual.height),
            scale: within(table.scale, "scale", 1, 3).unwrap_or(usual.scale),
        }
    }

    pub(super) fn fonts(&mut self, table: FontsTable, root: &Path) -> FontSettings {
        let mut paths = Vec::new();
        for (files, name) in table
            .files
            .iter()
            .flat_map(|files| files.get_ref().as_slice().iter().map(move |it| (files, it)))
        {
            if !root.join(name).exists() {
                let error =
                    Diagnostic::error(format!("there is no font file or folder {}", quoted(name)));
                self.refuse(
                    files,
                    error.help("write its path from the folder that this file is in"),
                );
            }
            paths.push(root.join(name));
        }
        FontSettings {
            paths,
            system: table.system.unwrap_or(true),
        }
    }
}
