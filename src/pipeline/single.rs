//! Draws one card, from a post, an HTML file or a bare title.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::Report;
use crate::assets::Assets;
use crate::cache::Cache;
use crate::card::{self, Cards};
use crate::config::CardFormat;
use crate::content::{self, PostReader};
use crate::diagnostic::contain_panic;
use crate::output::write_named;
use crate::page::{Page, Source};
use crate::paths;
use crate::{Config, Diagnostic, input, site};

/// Each format's extensions, and how its files start.
const FORMATS: [(CardFormat, &[&str], &[u8]); 3] = [
    (CardFormat::Png, &["png"], b"\x89PNG\r\n\x1a\n"),
    (CardFormat::Jpeg, &["jpg", "jpeg"], b"\xff\xd8\xff"),
    (CardFormat::WebP, &["webp"], b"RIFF"),
];

pub struct CardRequest {
    /// A post, or an HTML file to draw as it is.
    pub file: Option<PathBuf>,
    /// Replaces the post's, as `description` does.
    pub title: Option<String>,
    pub description: Option<String>,
    pub output: PathBuf,
}

/// Draws one card and writes it. An `Err` is a fault in the request or the settings.
pub fn draw_card(config: &Config, request: &CardRequest) -> Result<Report, Diagnostic> {
    let known = FORMATS.into_iter().find(|(_, extensions, _)| {
        extensions
            .iter()
            .any(|it| has_extension(&request.output, it))
    });
    let Some((format, extensions, signature)) = known else {
        return Err(Diagnostic::error("cards are PNG, JPEG or WebP images")
            .in_file(&request.output)
            .help("end the name in .png, .jpg or .webp"));
    };
    let is_html = check(request)?;
    super::run(config, Some(NonZeroUsize::MIN), || {
        let mut report = Report {
            diagnostics: config.warnings.clone(),
            ..Report::default()
        };
        let image = match &request.file {
            Some(file) if is_html => contain_panic(Some(file), || {
                card::draw_file(config, file, format, &mut report)
            }),
            _ => draw_themed(config, request, format, &mut report)?,
        };
        let what = format!(
            "a {} image",
            extensions[extensions.len() - 1].to_uppercase()
        );
        let written =
            image.and_then(|image| write_named(&request.output, &image, signature, &what));
        report.cards = usize::from(written.is_ok());
        report.diagnostics.extend(written.err());
        Ok(report)
    })
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}

/// Returns whether the request is for an HTML file.
fn check(request: &CardRequest) -> Result<bool, Diagnostic> {
    let Some(file) = &request.file else {
        return Ok(false);
    };
    file.metadata()
        .map_err(|cause| input::unreadable(file, &cause))?;
    let is_html = has_extension(file, "html") || has_extension(file, "htm");
    if !is_html && !paths::is_markdown(file) {
        let error = Diagnostic::error("this is neither a post nor HTML").in_file(file);
        return Err(error.help("name a .md, .mdx, .markdown or .html file"));
    } else if is_html && (request.title.is_some() || request.description.is_some()) {
        let error = Diagnostic::error(
            "an HTML file is drawn as it is, with no title or description to fill in",
        )
        .in_file(file);
        return Err(error.help("to fill a template, name its folder with --theme"));
    }
    Ok(is_html)
}

/// The outer error is a fault in the settings, and the inner one a fault in the post.
fn draw_themed(
    config: &Config,
    request: &CardRequest,
    format: CardFormat,
    report: &mut Report,
) -> Result<Result<Vec<u8>, Diagnostic>, Diagnostic> {
    let (assets, warnings) = (Assets::new(config), &mut report.diagnostics);
    let reader = PostReader {
        config,
        assets: &assets,
        site: &config.site,
        now: None,
    };
    let page = match &request.file {
        Some(file) => contain_panic(Some(file), || {
            reader.read_page(&source_of(file, config), warnings)
        }),
        None => Ok(Page::blank(&config.site.lang)),
    };
    let mut page = match page {
        Ok(page) => page,
        Err(error) => return Ok(Err(error)),
    };
    // The site's name comes from the home page, as it does in a whole build.
    let site = if page.route.is_home() {
        site::infer_settings(&config.site, Some(&mut page))
    } else {
        site::infer_settings(&config.site, read_home(&reader).as_mut())
    };
    if let Some(title) = &request.title {
        page.share_as(title);
    }
    if let Some(description) = &request.description {
        page.describe_as(description);
    }
    let cache = Cache::default();
    let cards = Cards::new(
        config,
        &site,
        &assets,
        &cache,
        std::slice::from_ref(&page),
        &[],
        warnings,
    )?;
    let image = contain_panic(request.file.as_deref(), || {
        cards.draw(&page, format, warnings)
    });
    cards.finish(report);
    Ok(image)
}

fn source_of(file: &Path, config: &Config) -> Source {
    let absolute = paths::absolute(file);
    let name = absolute
        .strip_prefix(paths::absolute(&config.content))
        .ok()
        .or_else(|| {
            // Outside the content folder, an index file is still named for its folder.
            let levels = if content::is_home_file(&file.file_name()?.to_string_lossy()) {
                2
            } else {
                1
            };
            absolute
                .strip_prefix(absolute.ancestors().nth(levels)?)
                .ok()
        });
    Source {
        path: file.to_owned(),
        name: paths::slashed(name.unwrap_or(file)),
        row: None,
    }
}

fn read_home(reader: &PostReader) -> Option<Page> {
    let files = reader
        .config
        .content
        .read_dir()
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| paths::is_markdown(path));
    let home = files
        .filter(|path| {
            path.file_name()
                .is_some_and(|name| content::is_home_file(&name.to_string_lossy()))
        })
        .min()?;
    reader
        .read_page(&source_of(&home, reader.config), &mut Vec::new())
        .ok()
}
