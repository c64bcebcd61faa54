//! Finds the home page, and reads it as it is once its scripts have chosen its styles.

use lol_html::html_content::{ContentType, Element};
use lol_html::{RewriteStrSettings, element, rewrite_str};

use crate::built::{BuiltSite, Document};
use crate::html::{Event, HtmlFile, read_fragment};
use crate::url::SiteUrl;

/// How much of the page is read.
const MAX_HTML_BYTES: usize = 2_000_000;
const THEME_ATTRIBUTE: &str = "data-theme";

/// The home page, or where it redirects to, or else the shallowest page. Excluded pages count, so
/// that the brand does not depend on which pages get cards.
pub fn find(site: &BuiltSite) -> Option<&Document> {
    let documents = || site.pages.iter().chain(&site.skipped);
    let home = documents().find(|document| document.route.is_home());
    if let Some(home) = home
        && home.scan.redirect.is_none()
    {
        return Some(home);
    }
    let target = home.and_then(redirect_target);
    let pages = documents().filter(|document| document.is_page());
    pages.min_by_key(|document| {
        let name = &document.source.name;
        let is_target = target.as_ref() == Some(name);
        let depth = name.matches('/').count();
        (!is_target, depth, !name.ends_with("index.html"), name)
    })
}

/// The name of the file that a page redirects to.
fn redirect_target(document: &Document) -> Option<String> {
    let site = SiteUrl::localhost();
    let url = document.resolve(document.scan.redirect.as_ref()?, &site)?;
    let path = site.path_of(&url)?;
    if path.ends_with(".html") {
        Some(path)
    } else {
        Some(format!("{}/index.html", path.trim_end_matches('/')))
    }
}

/// The page's HTML, for the renderer to style.
pub fn html(document: &Document) -> Option<String> {
    // What an earlier run added is left out, or a second run would differ from the first.
    let file = HtmlFile::new(document.original().ok()?).ok()?;
    let text = file.text();
    let start = &text[..text.floor_char_boundary(MAX_HTML_BYTES)];

    let mut default_theme = None;
    let settings = RewriteStrSettings::new()
        .append_element_content_handler(element!("html", |root| {
            default_theme = theme_named_by(root);
            Ok(())
        }))
        .append_element_content_handler(element!("link[rel][href]", apply_deferred_stylesheet))
        // The colours of highlighted code are not the site's.
        .append_element_content_handler(element!("pre", |pre| {
            pre.set_inner_content("", ContentType::Text);
            Ok(())
        }));
    let html = rewrite_str(start, settings).unwrap_or_else(|_| start.to_owned());
    read_fragment(start, |event| {
        if let Event::Script(script) = event {
            default_theme = default_theme.or_else(|| theme_set_by(script));
        }
    });
    Some(match default_theme {
        Some(theme) => with_theme(html, theme),
        None => html,
    })
}

/// Sites preload a stylesheet, or call it a print one, and switch it on when it has loaded.
fn apply_deferred_stylesheet(element: &mut Element) -> lol_html::HandlerResult {
    let rel = element.get_attribute("rel").unwrap_or_default();
    let is = |wanted| {
        rel.split_whitespace()
            .any(|it| it.eq_ignore_ascii_case(wanted))
    };
    let is_deferred = element.has_attribute("onload");
    let is_preloaded = is_deferred && element.get_attribute("as").as_deref() == Some("style");
    if element.has_attribute("disabled") || is("alternate") {
        element.remove();
    } else if is("stylesheet") || is_preloaded {
        element.set_attribute("rel", "stylesheet")?;
        if is_deferred && element.get_attribute("media").as_deref() == Some("print") {
            element.remove_attribute("media");
        }
    }
    Ok(())
}

/// Sets the theme in both of the ways that stylesheets look for it.
fn with_theme(html: String, theme: &str) -> String {
    let settings =
        RewriteStrSettings::new().append_element_content_handler(element!("html", |root| {
            let classes = root.get_attribute("class").unwrap_or_default();
            root.set_attribute("class", &format!("{classes} {theme}"))?;
            Ok(())
        }));
    let themed = rewrite_str(&html, settings).unwrap_or(html);
    // Of two `<html>` tags, a parser takes the attributes of the first.
    format!("<html {THEME_ATTRIBUTE}={theme}>{themed}")
}

/// A page may leave its default for a script to apply, as in `data-default-theme="dark"`.
fn theme_named_by(root: &Element) -> Option<&'static str> {
    let mut attributes = root.attributes().iter();
    let is_dark = attributes
        .any(|stated| stated.name().starts_with("data-default") && stated.value() == "dark");
    is_dark.then_some("dark")
}

/// The theme that a script gives a new visitor whose system is light, where that is plain.
fn theme_set_by(script: &str) -> Option<&'static str> {
    if !script.contains(THEME_ATTRIBUTE) && !script.contains("dataset.theme") {
        return None;
    }
    if script.contains("prefers-color-scheme") {
        return Some("light");
    }
    // A default follows the stored choice, as in `stored || "dark"` or `stored ? stored : "dark"`.
    let compact = script.replace(char::is_whitespace, "").replace('\'', "\"");
    let is_default = |theme: &&str| {
        let operators = ["||", "??", ":"];
        (operators.iter()).any(|operator| compact.contains(&format!("{operator}\"{theme}\")")))
    };
    // A switch, as in `isDark ? "light" : "dark"`, states no default.
    let is_switch = compact.contains("?\"light\"") || compact.contains("?\"dark\"");
    if is_switch {
        return None;
    }
    ["light", "dark"].into_iter().find(is_default)
}
