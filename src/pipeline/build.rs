//! Builds a site: loads it, has its pages made, and settles the output and the cache.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::{Loaded, Progress, Report, load, postbuild, whole};
use crate::assets::Assets;
use crate::cache::Cache;
use crate::card::Cards;
use crate::config::SiteSettings;
use crate::diagnostic::Diagnostics;
use crate::output::{Keep, Output, Purpose, write_named};
use crate::page::Page;
use crate::site::{ShareImage, manifest};
use crate::theme::Theme;
use crate::{Config, Diagnostic};

#[derive(Default)]
pub struct BuildOptions {
    pub cards_only: bool,
    /// Also build drafts and future posts.
    pub drafts: bool,
    /// Refuse to fall back on localhost, as a build that will be deployed must.
    pub require_url: bool,
    pub no_cache: bool,
    /// Only report what would change.
    pub dry_run: bool,
    pub manifest: Option<PathBuf>,
    /// One thread a core if `None`.
    pub jobs: Option<NonZeroUsize>,
}

/// What making pages needs, in either mode.
#[derive(Clone, Copy)]
pub struct Workshop<'a> {
    pub config: &'a Config,
    pub assets: &'a Assets,
    pub loaded: &'a Loaded,
    pub cards: &'a Cards<'a>,
    pub cache: &'a Cache,
    pub output: &'a Output,
    pub progress: &'a dyn Progress,
}

pub struct Outcome {
    /// For each page, its image; or `None` if it failed.
    pub images: Vec<Option<ShareImage>>,
    /// Whether every file could be listed and read. If not, no old file may be removed.
    pub is_whole: bool,
}

/// Builds the site. An `Err` is a fault in the settings, found before any file was written.
pub fn build(
    config: &Config,
    options: &BuildOptions,
    progress: &dyn Progress,
) -> Result<Report, Diagnostic> {
    super::run(config, options.jobs, || {
        let (assets, mut report) = (Assets::new(config), Report::default());
        if let Some(mut loaded) = load(config, &assets, options.drafts, &mut report)? {
            let mut theme = None;
            if !options.cards_only {
                theme = loaded.theme(config, &mut report.diagnostics)?;
                loaded.complete(config, &assets, theme.as_ref(), &mut report.diagnostics);
            }
            write(
                config,
                options,
                &assets,
                &loaded,
                theme.as_ref(),
                progress,
                &mut report,
            )?;
        }
        Ok(report)
    })
}

fn write(
    config: &Config,
    options: &BuildOptions,
    assets: &Assets,
    loaded: &Loaded,
    theme: Option<&Theme>,
    progress: &dyn Progress,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    check_url(&loaded.site, options, &mut report.diagnostics)?;
    let purpose = match (&loaded.built, options.cards_only) {
        (Some(_), _) => Purpose::Postbuild,
        (None, true) => Purpose::CardsOnly,
        (None, false) => Purpose::WholeSite,
    };

    // A cache that cannot be used makes a build slower, and no less right.
    let no_cache = |cause| {
        format!(
            "The cache in {} cannot be used ({cause}); --cache names another folder",
            config.cache.display()
        )
    };
    let cache = (!options.no_cache && !options.dry_run).then(|| {
        Cache::open(&config.cache)
            .map_err(|cause| report.notes.push(no_cache(cause)))
            .ok()
    });
    let mut cache = cache.flatten().unwrap_or_default();
    cache.is_refused = options.no_cache;
    let cards = Cards::new(
        config,
        &loaded.site,
        assets,
        &cache,
        &loaded.pages,
        &[],
        &mut report.diagnostics,
    )?;
    let output = Output::open(&config.out, None, purpose, options.dry_run)?;

    output.prepare(
        loaded
            .pages
            .iter()
            .flat_map(|page| [page.route.html_file(), page.route.card_file()]),
    );
    progress.start(loaded.pages.len());
    let workshop = Workshop {
        config,
        assets,
        loaded,
        cards: &cards,
        cache: &cache,
        output: &output,
        progress,
    };
    let outcome = match loaded.tagger(config) {
        Some(tagger) => postbuild::make(&workshop, &tagger, !options.cards_only, report),
        None => whole::make(&workshop, theme, &mut report.diagnostics),
    };

    let (mut done, mut failed): (Vec<(&Page, ShareImage)>, _) = (Vec::new(), loaded.failed.clone());
    for (page, image) in loaded.pages.iter().zip(outcome.images) {
        match image {
            Some(image) => done.push((page, image)),
            None => failed.push(page.source_name().to_owned()),
        }
    }
    report.pages = if options.cards_only { 0 } else { done.len() };
    report.cards = done
        .iter()
        .filter(|(_, image)| image.file.is_some())
        .count();
    let diagnostics = Diagnostics::default();
    output.finish(
        &Keep {
            everything: loaded.is_partial || !outcome.is_whole,
            all_but_cards: options.cards_only,
            failed: &failed,
        },
        report,
        &diagnostics,
    );
    report.diagnostics.extend(diagnostics.into_vec());
    let fonts = cards.finish(report);
    report.notes.extend(cache.finish(fonts).err().map(no_cache));
    if let Some(path) = options.manifest.as_ref().filter(|_| !options.dry_run) {
        let json = manifest::json(&done, &loaded.site)
            .map_err(|cause| Diagnostic::error(cause.to_string()).in_file(path));
        report.diagnostics.extend(
            json.and_then(|json| {
                write_named(
                    path,
                    &json,
                    manifest::SIGNATURE.as_bytes(),
                    "an ogbuild manifest",
                )
            })
            .err(),
        );
    }
    Ok(())
}

fn check_url(
    site: &SiteSettings,
    options: &BuildOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let publishes_urls = !options.cards_only || options.manifest.is_some();
    if publishes_urls && !site.has_url {
        let help = "pass --url https://example.org, set OGBUILD_URL, or put `url` under [site] in ogbuild.toml";
        if options.require_url {
            return Err(Diagnostic::error(
                "the site has no URL, and a CI build must not publish links to localhost",
            )
            .help(help));
        }
        warnings.push(
            Diagnostic::warning("the site has no URL, so its tags point at http://localhost")
                .help(help),
        );
    }
    Ok(())
}
