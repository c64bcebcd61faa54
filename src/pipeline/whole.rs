//! Makes a whole site from Markdown: each page and its card, then the files that belong to no one page.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use super::build::{Outcome, Workshop};
use super::{copy, host};
use crate::Diagnostic;
use crate::card::{Delivery, PublishedFiles, Stage};
use crate::content::body::{self, Links};
use crate::diagnostic::contain_panic;
use crate::output::{Kind, Origin, Sink, WriteError};
use crate::page::{Asset, Cover, Page};
use crate::site::{Pages, ShareImage};
use crate::theme::Theme;

/// With no `theme` for pages, only the cards are made.
pub fn make(
    workshop: &Workshop,
    theme: Option<&Theme>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Outcome {
    let Workshop {
        config,
        assets,
        output,
        loaded,
        ..
    } = *workshop;
    let (pages, site) = (&loaded.pages[..], &loaded.site);
    let html = theme.map(|theme| {
        (
            Pages::new(pages, config, theme, site),
            Links::new(pages, assets, &site.url),
        )
    });
    let maker = Maker { workshop, html };
    let mut made = Vec::from_iter(pages.iter().map(|_| Made::default()));
    // In two passes, since drawing a card pushes all that a page needs out of the processor's caches.
    made.par_iter_mut().enumerate().for_each(|(index, made)| {
        maker.attempt(index, made, Maker::make_image);
        workshop.progress.page_done();
    });
    made.par_iter_mut()
        .enumerate()
        .for_each(|(index, made)| maker.attempt(index, made, Maker::make_page));
    made.iter_mut()
        .for_each(|made| diagnostics.append(&mut made.diagnostics));
    diagnostics.extend(degraded_warning(pages, &made));
    let (images, referenced): (Vec<_>, Vec<_>) = made
        .into_iter()
        .map(|made| (made.image, made.assets))
        .unzip();
    let Some((html, _)) = &maker.html else {
        return Outcome {
            images,
            is_whole: true,
        };
    };

    let built: Vec<(&Page, &ShareImage)> = pages
        .iter()
        .zip(&images)
        .filter_map(|(page, image)| Some((page, image.as_ref()?)))
        .collect();
    let sources = copy::Sources {
        config,
        loaded,
        theme: html.theme,
        assets,
    };
    let is_whole = copy::site_files(
        &sources,
        &built,
        referenced.into_iter().flatten(),
        output,
        diagnostics,
    );
    let source = |name: &str| {
        assets
            .static_folders()
            .map(|folder| folder.join(name))
            .find(|file| file.is_file())
    };
    host::finish(config, loaded, &source, output, diagnostics);
    Outcome { images, is_whole }
}

/// Makes and writes one page's files.
struct Maker<'a> {
    workshop: &'a Workshop<'a>,
    html: Option<(Pages<'a>, Links<'a>)>,
}

#[derive(Default)]
struct Made {
    /// `None` if the page failed.
    image: Option<ShareImage>,
    assets: Vec<Asset>,
    degraded: BTreeSet<String>,
    diagnostics: Vec<Diagnostic>,
}

impl Maker<'_> {
    fn attempt(
        &self,
        index: usize,
        made: &mut Made,
        step: fn(&Self, usize, &mut Made) -> Result<(), Diagnostic>,
    ) {
        let file = self.workshop.loaded.pages[index]
            .source
            .as_ref()
            .map(|source| source.path.as_path());
        if let Err(error) = contain_panic(file, || step(self, index, made)) {
            made.image = None;
            made.diagnostics.push(error);
        }
    }

    fn make_image(&self, index: usize, made: &mut Made) -> Result<(), Diagnostic> {
        let Workshop {
            config,
            assets,
            cards,
            output,
            loaded,
            ..
        } = *self.workshop;
        let page = &loaded.pages[index];
        let plain = self
            .html
            .as_ref()
            .map(|(pages, links)| (pages.theme, move || pages.plain(index, links)));
        let stage = plain.as_ref().map(|(theme, html)| Stage {
            html,
            files: PublishedFiles {
                config,
                assets,
                theme: Some(theme),
            },
        });
        let published = self.html.as_ref().map(|_| Path::new(""));
        let mut delivery = Delivery {
            output: Some(output),
            published,
            ..Delivery::default()
        };
        let image = cards.share(page, stage.as_ref(), &mut delivery);
        (made.diagnostics, made.assets) = (delivery.warnings, delivery.assets);
        made.image = Some(image?);
        Ok(())
    }

    fn make_page(&self, index: usize, made: &mut Made) -> Result<(), Diagnostic> {
        let Workshop {
            config,
            cache,
            output,
            loaded,
            ..
        } = *self.workshop;
        let (Some((pages, links)), Some(image), page) =
            (&self.html, &made.image, &loaded.pages[index])
        else {
            return Ok(());
        };
        if let Some(Cover::File(cover)) = &page.cover {
            made.assets.push(cover.clone());
        }
        let origin = Origin {
            kind: Kind::Page,
            source: Some(page.source_name()),
        };
        let (file, key) = (page.route.html_file(), pages.key(index, image));
        if let Some(hash) = cache
            .page(key)
            .filter(|hash| output.reuse(&file, *hash, origin))
        {
            cache.add_page(key, hash);
            return Ok(());
        }

        let body = body::render(page, links, config.pages.highlight)?;
        let key = Some(key).filter(|_| !body.looks_around && body.degraded.is_empty());
        made.diagnostics.extend(body.warnings);
        made.assets.extend(body.assets);
        made.degraded = body.degraded;
        let html = pages.html(index, body.html, image)?;
        match output.write(&file, &html, origin) {
            Ok(hash) => key.into_iter().for_each(|key| cache.add_page(key, hash)),
            // The user's own 404 page or hub is a choice, not a fault.
            Err(WriteError::NotOurs(kept)) if page.relations.is_added => {
                made.diagnostics.push(kept.into_warning())
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

fn degraded_warning(pages: &[Page], made: &[Made]) -> Option<Diagnostic> {
    const NAMED: usize = 8;
    let affected = || {
        pages
            .iter()
            .zip(made)
            .filter(|(_, made)| !made.degraded.is_empty())
    };
    let (first, _) = affected().next()?;
    let names: BTreeSet<&str> = affected()
        .flat_map(|(_, made)| made.degraded.iter().map(String::as_str))
        .collect();
    let mut list = names
        .iter()
        .take(NAMED)
        .copied()
        .collect::<Vec<_>>()
        .join(", ");
    if names.len() > NAMED {
        list += &format!(" and {} more", names.len() - NAMED);
    }
    let posts = match affected().count() {
        1 => "this post".to_owned(),
        count => format!("{count} posts, this one first"),
    };
    let warning = Diagnostic::warning(format!(
        "components and shortcodes ({list}) show only their inner content in {posts}"
    ));
    Some(first.blame(
        warning.help("to keep them, let your own generator build the pages, and use --cards-only"),
    ))
}
