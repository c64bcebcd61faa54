//! Reads a site's pages, from Markdown or from built HTML. Builds and the preview both start here.

use std::path::Path;

use jiff::Timestamp;
use rayon::prelude::*;

use crate::assets::Assets;
use crate::built::{self, BuiltSite, Depth, Survey, Tagger};
use crate::config::SiteSettings;
use crate::content::{Content, PostReader, is_home_file};
use crate::page::Page;
use crate::paths;
use crate::theme::{PAGE_TEMPLATE, Theme};
use crate::{Config, Diagnostic, Report, site};

pub struct Loaded {
    /// The config's, with what was inferred.
    pub site: SiteSettings,
    pub pages: Vec<Page>,
    /// With `--site`, the files that the pages came from, in the same order.
    pub built: Option<(BuiltSite, Survey)>,
    /// The names of the sources that have errors.
    pub failed: Vec<String>,
    /// Whether some of the content could not be listed, so that pages may be missing unseen.
    pub is_partial: bool,
    /// Feeds, icons and the like, once it is complete.
    pub files: Vec<site::File>,
    /// The redirect rules for posts' aliases.
    pub rules: Vec<crate::config::Redirect>,
}

impl Loaded {
    /// The theme for pages, unless another tool built them.
    pub fn theme(
        &self,
        config: &Config,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Theme>, Diagnostic> {
        self.built
            .is_none()
            .then(|| {
                Theme::load(
                    config,
                    &config.theme,
                    &config.theme_base,
                    PAGE_TEMPLATE,
                    warnings,
                )
            })
            .transpose()
    }

    pub fn tagger<'a>(&'a self, config: &'a Config) -> Option<Tagger<'a>> {
        let (built, survey) = self.built.as_ref()?;
        Some(Tagger {
            folder: &config.out,
            built,
            survey,
            site: &self.site,
            settings: &config.postbuild,
        })
    }
}

/// `None` when there is nothing to build, which `report` then explains. An `Err` is a fault in the settings.
pub fn load(
    config: &Config,
    assets: &Assets,
    drafts: bool,
    report: &mut Report,
) -> Result<Option<Loaded>, Diagnostic> {
    report.diagnostics.extend_from_slice(&config.warnings);
    let now = (!drafts).then(Timestamp::now);
    match &config.built {
        Some(folder) => load_built(config, folder, assets, now, report),
        None => load_content(config, assets, now, report),
    }
}

fn read_content(reader: &PostReader) -> Result<Content, Diagnostic> {
    let config = reader.config;
    if !config.content.is_dir() && (config.has_content || config.data.is_empty()) {
        let error = Diagnostic::error(format!(
            "there is no content folder at {}",
            config.content.display()
        ));
        return Err(error.help("put your posts there, or name their folder with --content; for a site that another tool builds, use --site"));
    } else if paths::absolute(&config.content) == paths::absolute(&config.out) {
        return Err(Diagnostic::error("the output folder is the content folder")
            .help("choose another with --out"));
    }
    Ok(Content::read(reader))
}

fn load_content(
    config: &Config,
    assets: &Assets,
    now: Option<Timestamp>,
    report: &mut Report,
) -> Result<Option<Loaded>, Diagnostic> {
    let mut site = config.site.clone();
    let folders: Vec<&Path> = assets
        .static_folders()
        .chain([config.root.as_path()])
        .collect();
    report.notes = site::locate(&mut site, None, &folders);
    let mut content = read_content(&PostReader {
        config,
        assets,
        site: &site,
        now,
    })?;
    content.refuse_clashes();
    content.check_portability();
    report.diagnostics.append(&mut content.diagnostics);
    (report.drafts, report.scheduled) = (content.drafts, content.scheduled);
    if content.is_empty() && content.is_partial {
        return Ok(None);
    } else if content.is_empty() {
        let error = Diagnostic::error("there are no posts here, so the output was left as it is")
            .in_file(&config.content);
        report.diagnostics.push(
            error.help("add a .md, .mdx or .markdown file, or name another folder with --content"),
        );
        return Ok(None);
    }
    report
        .notes
        .extend(site::languages::suggestion(&content.pages, &site));
    add_missing_home(&mut content, &site);
    let site = site::infer_settings(
        &site,
        content.pages.iter_mut().find(|page| page.route.is_home()),
    );
    Ok(Some(Loaded {
        site,
        pages: content.pages,
        built: None,
        failed: content.failed,
        is_partial: content.is_partial,
        files: Vec::new(),
        rules: Vec::new(),
    }))
}

/// A home page that merely has an error is not missing, and its earlier output must not be replaced.
fn add_missing_home(content: &mut Content, site: &SiteSettings) {
    let has_home = content
        .pages
        .iter()
        .any(|page| page.route.is_home() || page.route.as_str().eq_ignore_ascii_case("index"));
    let home = Page {
        is_listing: true,
        lang: site.lang.clone(),
        ..Page::default()
    };
    if content.failed.iter().any(|name| is_home_file(name)) {
        content.failed.push(home.source_name().to_owned());
    } else if !has_home {
        content.pages.insert(0, home);
    }
}

fn load_built(
    config: &Config,
    folder: &Path,
    assets: &Assets,
    now: Option<Timestamp>,
    report: &mut Report,
) -> Result<Option<Loaded>, Diagnostic> {
    if !folder.is_dir() {
        let error = Diagnostic::error(format!("there is no built site at {}", folder.display()));
        return Err(
            error.help("run your generator first, and give --site the folder that it writes to")
        );
    }
    let mut built = BuiltSite::read(folder, &config.postbuild, Depth::Metadata);
    report.diagnostics.append(&mut built.diagnostics);
    if built.pages.is_empty() && built.skipped.iter().all(|page| !page.scan.head.is_edited()) {
        let error =
            Diagnostic::error("there are no pages here, so nothing was changed").in_file(folder);
        report.diagnostics.push(
            error.help("give --site the folder of built HTML, and check `include` and `exclude`"),
        );
        return Ok(None);
    }
    let by = built::generator(&built)
        .map(|name| format!(", built by {name}"))
        .unwrap_or_default();
    report.notes.push(format!(
        "Found {} of {} HTML files to be pages{by}",
        built.pages.len(),
        built.pages.len() + built.skipped.len()
    ));

    let (survey, mut site) = (Survey::of(&built.pages), config.site.clone());
    report.notes.extend(site::locate(
        &mut site,
        survey.url.as_ref(),
        &[folder, &config.root],
    ));
    if site.name.is_empty() {
        site.name = survey.name.clone().unwrap_or_default();
    }
    let mut content = config
        .has_content
        .then(|| {
            read_content(&PostReader {
                config,
                assets,
                site: &site,
                now,
            })
        })
        .transpose()?
        .unwrap_or_default();
    report.diagnostics.append(&mut content.diagnostics);
    let posts = built::enrich(
        &built.pages,
        content.pages,
        &survey,
        &mut report.diagnostics,
    );
    let tagger = Tagger {
        folder,
        built: &built,
        survey: &survey,
        site: &site,
        settings: &config.postbuild,
    };
    let describe = |(built, post)| {
        let mut warnings = Vec::new();
        (
            built::describe(built, post, &tagger, &mut warnings),
            warnings,
        )
    };
    let (mut pages, warnings): (Vec<Page>, Vec<Vec<Diagnostic>>) =
        built.pages.par_iter().zip(posts).map(describe).unzip();
    report.diagnostics.extend(warnings.into_iter().flatten());
    report
        .notes
        .extend(site::languages::suggestion(&pages, &site));
    let site = site::infer_settings(&site, pages.iter_mut().find(|page| page.route.is_home()));
    Ok(Some(Loaded {
        site,
        pages,
        failed: built.failed.clone(),
        built: Some((built, survey)),
        is_partial: false,
        files: Vec::new(),
        rules: Vec::new(),
    }))
}
