//! Adds cards, tags, a sitemap and robots.txt to a site that another tool built.

use rayon::prelude::*;

use super::build::{Outcome, Workshop};
use super::{Report, host};
use crate::Diagnostic;
use crate::built::{Built, BuiltSite, Tagger};
use crate::card::{Delivery, PublishedFiles, Stage};
use crate::config::FilePolicy;
use crate::diagnostic::contain_panic;
use crate::output::{Origin, Output, Sink, WriteError};
use crate::page::Page;
use crate::site::{ShareImage, robots, sitemap};

/// Without `tags`, only the cards are made.
pub fn make(workshop: &Workshop, tagger: &Tagger, tags: bool, report: &mut Report) -> Outcome {
    let (
        Workshop {
            config,
            output,
            loaded,
            ..
        },
        built,
    ) = (*workshop, tagger.built);
    let worker = Worker {
        tagger,
        workshop,
        output,
        tags,
    };
    let make = |(built, page): (&Built, &Page)| {
        let mut diagnostics = Vec::new();
        let image = contain_panic(Some(&built.source.path), || {
            worker.make(built, page, &mut diagnostics)
        });
        workshop.progress.page_done();
        (
            image.map_err(|error| diagnostics.push(error)).ok(),
            diagnostics,
        )
    };
    let (images, diagnostics): (Vec<_>, Vec<_>) =
        built.pages.par_iter().zip(&loaded.pages).map(make).unzip();
    report.diagnostics.extend(diagnostics.into_iter().flatten());
    if tags {
        report.diagnostics.extend(
            built
                .skipped
                .iter()
                .filter_map(|built| worker.save(built, tagger.untag(built)).err()),
        );
        crawler_files(workshop, built, &images, report);
        // Where the site has a file of that name, it lacks nothing.
        for (path, bytes) in &loaded.files {
            if let Err(WriteError::Failed(error)) = output.write(path, bytes, Origin::SITE) {
                report.diagnostics.push(*error);
            }
        }
        built
            .files
            .iter()
            .filter(|(name, _)| !output.earlier().has_claimed(name))
            .for_each(|(name, size)| output.count(name, *size));
        host::finish(config, loaded, &|_| None, output, &mut report.diagnostics);
    }
    Outcome {
        images,
        is_whole: true,
    }
}

struct Worker<'a> {
    tagger: &'a Tagger<'a>,
    workshop: &'a Workshop<'a>,
    output: &'a Output,
    /// Whether pages are edited.
    tags: bool,
}

impl Worker<'_> {
    /// The card goes first, so that no page ever names an image that is not there.
    fn make(
        &self,
        built: &Built,
        page: &Page,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<ShareImage, Diagnostic> {
        let site = self.tagger.site;
        let image = match self.tagger.own_image(built).filter(|_| self.tags) {
            Some(own) => {
                // It may be a card from `--cards-only`, which must outlive this run.
                self.tagger
                    .local_file(built, own)
                    .inspect(|asset| self.output.retain(&asset.output));
                ShareImage::foreign(self.tagger.absolute(built, own, &site.image_url))
            }
            None => {
                let Workshop {
                    config,
                    assets,
                    cards,
                    ..
                } = *self.workshop;
                let stage = Stage {
                    html: &|| self.tagger.plain(built),
                    files: PublishedFiles {
                        config,
                        assets,
                        theme: None,
                    },
                };
                let folder = crate::paths::absolute(&config.out);
                let mut delivery = Delivery {
                    output: Some(self.output),
                    published: Some(&folder),
                    ..Delivery::default()
                };
                let image = cards.share(page, Some(&stage), &mut delivery);
                warnings.append(&mut delivery.warnings);
                image?
            }
        };
        if self.tags {
            self.save(built, self.tagger.tag(built, page, &image))?;
        }
        Ok(image)
    }

    fn save(
        &self,
        built: &Built,
        edited: Result<Option<Vec<u8>>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        edited?.map_or(Ok(()), |bytes| self.output.edit(&built.source.name, &bytes))
    }
}

/// Writes the sitemap and robots.txt, unless the generator's own are to be kept.
fn crawler_files(
    workshop: &Workshop,
    built: &BuiltSite,
    images: &[Option<ShareImage>],
    report: &mut Report,
) {
    let (
        Workshop {
            config,
            output,
            loaded,
            ..
        },
        site,
    ) = (*workshop, &workshop.loaded.site);
    let is_theirs = |name: &&str| built.has_file(name) && !output.earlier().owns(name);
    let mut keeps = |name: Option<&'static str>, policy: FilePolicy, key: &str| {
        let kept = name.filter(|_| policy == FilePolicy::Keep)?;
        // If it has replaced one of ours, that is no leftover to report.
        output.retain(kept);
        report.notes.push(format!(
            "Kept the site's own {kept}; `{key} = \"replace\"` under [postbuild] writes ogbuild's"
        ));
        Some(kept)
    };
    let their_sitemap = keeps(
        sitemap::USUAL_FILES.into_iter().find(is_theirs),
        config.postbuild.sitemap,
        "sitemap",
    );
    let their_robots = keeps(
        Some(robots::FILE).filter(is_theirs),
        config.postbuild.robots,
        "robots",
    );
    for name in their_sitemap
        .into_iter()
        .chain(their_robots)
        .filter(|_| !site.is_preview)
    {
        let text = std::fs::read_to_string(output.path(name)).unwrap_or_default();
        if let Some(url) = site
            .passing_urls
            .iter()
            .map(|url| url.absolute(""))
            .find(|url| text.contains(url))
        {
            let warning = Diagnostic::warning(format!(
                "this file names {url}, the address of this one deployment"
            ));
            let help = "give the generator the site's lasting address, or set `sitemap` and `robots` to \"replace\" under [postbuild]";
            report
                .diagnostics
                .push(warning.in_file(output.path(name)).help(help));
        }
    }

    let sitemaps = (their_sitemap.is_none() && config.sitemap.enabled != Some(false)).then(|| {
        sitemap::files(
            loaded.pages.iter().zip(images.iter().map(Option::as_ref)),
            config,
            site,
        )
    });
    let robots = their_robots.is_none().then(|| {
        robots::text(
            &config.robots,
            &site.url,
            their_sitemap.or(sitemaps.as_ref().map(|_| sitemap::FILE)),
        )
    });
    let files = sitemaps
        .into_iter()
        .flatten()
        .map(|file| (file, config.postbuild.sitemap));
    for ((name, text), policy) in
        files.chain(robots.map(|text| ((robots::FILE.to_owned(), text), config.postbuild.robots)))
    {
        let written = match policy {
            FilePolicy::Keep => output
                .write(&name, text.as_bytes(), Origin::SITE)
                .map(drop)
                .map_err(Diagnostic::from),
            FilePolicy::Replace => output.take_over(&name, text.as_bytes()),
        };
        report.diagnostics.extend(written.err());
    }
}
