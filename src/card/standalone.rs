//! Draws an HTML file as it is, with no template and no theme.

use std::path::Path;

use super::draw::Document;
use super::fonts::SiteFonts;
use super::loader::FolderLoader;
use super::reductions::Reductions;
use super::remote::Remote;
use super::reuse::{Recorder, SingleCard};
use super::{notices, omissions};
use crate::cache::Cache;
use crate::compress::{CardFormat, Compression};
use crate::config::Config;
use crate::diagnostic::{Diagnostic, Diagnostics, Report};
use crate::input;

pub fn draw_file(
    config: &Config,
    path: &Path,
    format: CardFormat,
    report: &mut Report,
    diagnostics: &Diagnostics,
) -> Result<SingleCard, Diagnostic> {
    let html = input::read_text(path)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let renderer = SiteFonts::find(config, None, folder)?.renderer();
    let cache = Cache::default();
    let folder_loader = FolderLoader {
        document: path,
        remote: &Remote::new(config, &cache),
    };
    let loader = Recorder::new(&folder_loader);

    let document = Document {
        html: &html,
        title: None,
        viewport: config.viewport,
    };
    let encoding = Compression {
        format,
        ..config.encoding
    };
    let mut drawn = document
        .draw(&renderer, &loader, encoding)
        .map_err(|error| error.in_file(path))?;
    omissions::refuse_boxes(&drawn.notices).map_err(|error| error.in_file(path))?;
    diagnostics.extend(
        drawn
            .notices
            .iter()
            .filter_map(|notice| notices::in_document(notice, path)),
    );

    let image = drawn.images.remove(0);
    let reductions = Reductions::default();
    reductions.add("the card", image.reduced);
    report.notes.extend(reductions.note(encoding));
    Ok(SingleCard::new(image.bytes, &loader))
}
