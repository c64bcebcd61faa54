//! Fills a card's template. That is most of the work on a card that need not be drawn again, so the
//! result is cached too.

use minijinja::value::merge_maps;
use minijinja::{Value, context};
use ogbuild_render::Viewport;
use ogbuild_render::memo::hash_of;

use super::crumbs::crumbs;
use super::loader::{AVATAR_URL, inferred_logo_url};
use super::omissions::Omissions;
use super::tagline::tagline;
use crate::cache::{Cache, TemplateHashes};
use crate::config::SiteSettings;
use crate::deployment::Deployment;
use crate::diagnostic::Diagnostic;
use crate::page::options::Color;
use crate::page::{Page, Placement};
use crate::theme::{CARD_TEMPLATE, PageVariable, Theme, site_variable};

/// All that a card's HTML is made from, other than the templates. Its hash is the cache key.
#[derive(Hash)]
pub struct TemplateInput<'a> {
    pub theme: &'a Theme,
    pub page: &'a Page,
    pub settings: &'a SiteSettings,
    pub deployment: &'a Deployment,
    pub placement: &'a Placement,
    pub viewport: Viewport,
    /// Empty for a card with no cover.
    pub cover_url: &'a str,
    /// The cover's `object-position`.
    pub focus: String,
    pub has_avatar: bool,
    pub omissions: &'a Omissions,
}

impl TemplateInput<'_> {
    pub fn html(&self, cache: &Cache) -> Result<String, Diagnostic> {
        let templates = &self.theme.templates;
        let key = hash_of(self);
        if let Some((html, loaded)) = cache.value::<(String, TemplateHashes)>(key)
            && templates.are_unchanged(&loaded)
        {
            return Ok(html);
        }
        let html = self.fill()?;
        cache.add_value(key, &(&html, templates.loaded()));
        Ok(html)
    }

    fn fill(&self) -> Result<String, Diagnostic> {
        let page = self.page;
        let variable = PageVariable {
            page,
            title: page.shared_title(),
            description: page.shared_description(),
            cover: self.cover_url,
            placement: self.placement,
        };
        let names = self.settings.names(&page.lang);
        let tagline = tagline(page, &names).filter(|_| !self.omissions.affects(names.name));
        let lang = if self.omissions.is_in_english {
            "en"
        } else {
            &page.lang
        };
        let tags_label = self.theme.label("tags", lang);
        let page_value = context! {
            avatar => if self.has_avatar { AVATAR_URL } else { "" },
            focus => self.focus.as_str(),
            lists_articles => self.placement.has_dates,
            lang,
            leads_with_name => tagline.is_some(),
            tagline,
            crumbs => crumbs(page, &self.placement.breadcrumbs, names.name, &tags_label),
            ..variable.to_value(&self.deployment.url)
        };
        let variables = self
            .theme
            .variables(page, lang, page_value, self.site_value());
        let html = (self.theme.templates).render(CARD_TEMPLATE, self.omissions.apply(variables))?;
        // A parser gives the root whichever of these attributes the template left out.
        Ok(html + &format!(r#"<html lang="{}" dir="{}">"#, page.lang, page.direction()))
    }

    fn site_value(&self) -> Value {
        let stated = site_variable(self.settings, self.deployment, self.page);
        let theme = self.theme;
        let [background, header] = theme
            .colors(["background", "header"], self.page)
            .map(|color| color.unwrap_or(Color::WHITE));
        let look = context! {
            is_dark => background.is_dark(),
            is_inferred => theme.brand.is_some(),
        };
        let Some(logo) = theme.logo() else {
            return merge_maps([stated, look]);
        };
        let inferred_logo = context! {
            logo => inferred_logo_url(background),
            header_logo => inferred_logo_url(header),
            logo_height => logo.sharp_height() / self.viewport.scale as usize,
            has_wordmark => logo.is_wordmark(),
            has_portrait => logo.is_portrait(),
        };
        merge_maps([stated, look, inferred_logo])
    }
}
