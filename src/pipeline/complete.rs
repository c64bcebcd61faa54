//! Adds to a loaded site what depends on all of its pages: hubs, translations, redirects, feeds and icons.

use std::collections::HashSet;

use super::Loaded;
use crate::assets::Assets;
use crate::input;
use crate::page::{Relations, Route, bare_path};
use crate::site::{aliases, feeds, hubs, icons, languages, trail};
use crate::theme::Theme;
use crate::{Config, Diagnostic};

impl Loaded {
    /// `theme` is the one for pages, where ogbuild builds them. It can be called again after a page has changed.
    pub fn complete(
        &mut self,
        config: &Config,
        assets: &Assets,
        theme: Option<&Theme>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        self.pages.retain(|page| !page.relations.is_added);
        self.pages
            .iter_mut()
            .for_each(|page| page.relations = Relations::default());
        (self.files, self.rules, self.site.links) = Default::default();
        if let Some(theme) = theme {
            self.add_pages(config, assets, theme, diagnostics);
        }
        languages::pair(&mut self.pages, &self.site, diagnostics);
        trail::link(&mut self.pages, &self.site);

        let pages = self.built.iter().flat_map(|(built, _)| &built.pages);
        let tags = pages
            .flat_map(|built| &built.scan.head.tags)
            .filter(|tag| tag.element == "link" && tag.stated_value().is_some());
        let served: HashSet<String> = tags.map(|tag| tag.purpose().into_owned()).collect();
        let sets = icons::sets(config, &self.site, assets, diagnostics)
            .map_err(|warning| diagnostics.push(warning));
        for set in sets
            .into_iter()
            .flatten()
            .filter(|set| !served.contains(&*set.links[0].purpose()))
        {
            self.files.extend(set.files);
            self.site
                .links
                .extend(set.links.into_iter().map(|link| (None, link)));
        }
        if (config.feeds.rss || config.feeds.atom) && !served.contains("feed") {
            self.add_feeds(config, assets);
        }
        self.files.extend(
            config
                .feeds
                .llms
                .then(|| feeds::llms(&self.pages, &self.site)),
        );
    }

    fn add_pages(
        &mut self,
        config: &Config,
        assets: &Assets,
        theme: &Theme,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let is_static = |route: &Route| {
            assets
                .static_folders()
                .any(|folder| folder.join(route.html_file()).exists())
        };
        let redirects =
            aliases::redirects(&self.pages, config, &self.site, &is_static, diagnostics);
        // A post that has an error keeps its earlier page, which a hub must not replace.
        let failed = self
            .failed
            .iter()
            .filter_map(|name| name.rsplit_once('.'))
            .map(|(stem, _)| stem.trim_end_matches("/_index").trim_end_matches("/index"));
        let moved = config
            .redirects
            .iter()
            .chain(&redirects.rules)
            .map(|rule| &rule.from)
            .chain(redirects.pages.iter().map(|(path, _)| path));
        let reserved: HashSet<String> = failed
            .chain(moved.map(|path| bare_path(path)))
            .map(|path| path.trim_start_matches('/').to_lowercase())
            .collect();
        let is_reserved =
            |route: &Route| reserved.contains(bare_path(route.as_str())) || is_static(route);
        hubs::add(&mut self.pages, config, &self.site, theme, &is_reserved);
        (self.files, self.rules) = (redirects.pages, redirects.rules);
    }

    /// A site that has a feed of its own only gets the link to it.
    fn add_feeds(&mut self, config: &Config, assets: &Assets) {
        let theirs = feeds::USUAL_FILES.into_iter().find_map(|name| {
            let text = assets
                .static_folders()
                .find_map(|folder| input::read_text(&folder.join(name), &mut Vec::new()).ok())?;
            feeds::link(name, &text, &self.site.name, &self.site)
                .filter(|_| !text.contains(feeds::SIGNATURE))
        });
        if let Some(link) = theirs {
            return self.site.links.push((None, link));
        }
        for (file, prefix, link) in feeds::feeds(&self.pages, config, &self.site) {
            self.files.push(file);
            self.site.links.push((Some(prefix), link));
        }
    }
}
