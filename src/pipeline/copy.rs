//! Writes the files that belong to no one page: static files, images, the sitemap and robots.txt.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Loaded;
use crate::assets::Assets;
use crate::output::{self, Kind, Output, Sink, WriteError};
use crate::page::{Asset, Page};
use crate::paths;
use crate::site::{ShareImage, robots, sitemap};
use crate::theme::Theme;
use crate::{Config, Diagnostic, input};

pub struct Sources<'a> {
    pub config: &'a Config,
    pub loaded: &'a Loaded,
    pub theme: &'a Theme,
    pub assets: &'a Assets,
}

enum Origin {
    Static(PathBuf),
    Referenced(PathBuf),
    /// A path inside the theme.
    Theme(PathBuf),
    Generated(Vec<u8>),
}

/// Returns whether every file could be listed and read; if not, no old file may be removed.
pub fn site_files(
    sources: &Sources,
    built: &[(&Page, &ShareImage)],
    referenced: impl Iterator<Item = Asset>,
    output: &Output,
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    let mut unlisted = Vec::new();
    let statics = sources.assets.static_files(&mut unlisted);
    let is_listed = unlisted.is_empty();
    diagnostics.append(&mut unlisted);
    let files = plan(sources, built, statics, referenced, diagnostics);

    let write = |(path, origin): (String, Origin)| {
        let (kind, is_generated) = match origin {
            Origin::Referenced(_) => (Kind::Asset, false),
            _ => (Kind::Site, matches!(origin, Origin::Generated(_))),
        };
        match output.write(
            &path,
            &read(origin, sources.theme)?,
            output::Origin { kind, source: None },
        ) {
            Ok(_) => Ok(()),
            // A robots.txt or sitemap of the user's own is a choice, not a fault.
            Err(WriteError::NotOurs(kept)) if is_generated => {
                Err(WriteError::NotOurs(kept.into_warning().into()))
            }
            Err(error) => Err(error),
        }
    };
    let faults: Vec<WriteError> = files
        .into_par_iter()
        .filter_map(|file| write(file).err())
        .collect();
    let is_whole = is_listed
        && !faults
            .iter()
            .any(|fault| matches!(fault, WriteError::Failed(_)));
    diagnostics.extend(faults.into_iter().map(Diagnostic::from));
    is_whole
}

/// Gives each output path one origin. Pages and cards come first, then the order here.
fn plan(
    sources: &Sources,
    built: &[(&Page, &ShareImage)],
    statics: Vec<Asset>,
    referenced: impl Iterator<Item = Asset>,
    warnings: &mut Vec<Diagnostic>,
) -> BTreeMap<String, Origin> {
    let config = sources.config;
    let page_files: HashSet<String> = sources
        .loaded
        .pages
        .iter()
        .flat_map(|page| [page.route.html_file(), page.route.card_file()])
        .chain(built.iter().filter_map(|(_, image)| image.file.clone()))
        .collect();
    let mut files = BTreeMap::new();
    let statics = statics
        .into_iter()
        .map(|asset| (asset, Origin::Static as fn(PathBuf) -> Origin));
    for (Asset { file, output }, origin) in
        statics.chain(referenced.map(|asset| (asset, Origin::Referenced as _)))
    {
        match files.get(&output) {
            Some(Origin::Static(first) | Origin::Referenced(first)) if *first == file => {}
            None if !page_files.contains(&output) => drop(files.insert(output, origin(file))),
            _ => {
                let warning = Diagnostic::warning(format!(
                    "this file was not copied, because {output} is taken by another"
                ));
                warnings.push(
                    warning
                        .in_file(file)
                        .help("rename or remove it")
                        .topic("taken"),
                );
            }
        }
    }
    if let Some(Origin::Static(own)) = files
        .get(robots::FILE)
        .filter(|_| !config.robots.is_empty())
    {
        let warning =
            Diagnostic::warning("this file is published instead of the config's robots rules");
        warnings.push(warning.in_file(own).help("remove one of the two"));
    }
    for path in sources.theme.files.list("static") {
        let output = paths::slashed(path.strip_prefix("static").unwrap_or(&path));
        if !page_files.contains(&output) {
            files.entry(output).or_insert(Origin::Theme(path));
        }
    }
    let (site, has_own) = (&sources.loaded.site, files.contains_key(sitemap::FILE));
    let wants_sitemap = !has_own && config.sitemap.enabled != Some(false);
    let robots = robots::text(
        &config.robots,
        &site.url,
        (has_own || wants_sitemap).then_some(sitemap::FILE),
    );
    let sitemaps = wants_sitemap.then(|| {
        sitemap::files(
            built.iter().map(|&(page, image)| (page, Some(image))),
            config,
            site,
        )
    });
    let texts = sitemaps
        .into_iter()
        .flatten()
        .chain([(robots::FILE.to_owned(), robots)])
        .map(|(path, text)| (path, text.into()));
    for (path, bytes) in texts.chain(sources.loaded.files.iter().cloned()) {
        files.entry(path).or_insert(Origin::Generated(bytes));
    }
    files.retain(|path, _| !(config.host_files && super::host::MERGED.contains(&path.as_str())));
    files
}

fn read(origin: Origin, theme: &Theme) -> Result<Vec<u8>, WriteError> {
    let failed = |path: &Path, cause| WriteError::Failed(input::unreadable(path, &cause).into());
    match origin {
        Origin::Generated(bytes) => Ok(bytes),
        Origin::Static(file) | Origin::Referenced(file) => {
            input::read_bytes(&file, input::MAX_COPIED_BYTES).map_err(|cause| failed(&file, cause))
        }
        Origin::Theme(path) => {
            let file = theme
                .files
                .read(&path)
                .unwrap_or_else(|| Err(std::io::ErrorKind::NotFound.into()));
            file.map(|file| file.bytes().to_vec())
                .map_err(|cause| failed(&path, cause))
        }
    }
}
