//! Pages that refresh at once, which stand in for redirects on a host that reads no `_redirects`.

use std::collections::HashSet;
use std::path::Path;

use html_escape::encode_double_quoted_attribute as escape;

use super::host_files::REDIRECTS;
use super::{GeneratedFile, Pages};
use crate::assets::Assets;
use crate::config::{Config, Redirect, before_wildcard};
use crate::deployment::Deployment;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::output::seal_markup;
use crate::paths::has_extension;
use crate::url::{Route, decode_path};

/// Programs read these, and follow no refresh. ogbuild's own feeds and icons are among them.
const DATA_EXTENSIONS: [&str; 6] = ["ico", "json", "png", "txt", "webmanifest", "xml"];

pub struct RefreshPage<'a> {
    pub lang: &'a str,
    pub title: &'a str,
    /// The absolute URL that it leads to.
    pub canonical: &'a str,
    /// The same, as a link that works on a local server too.
    pub target: &'a str,
}

impl RefreshPage<'_> {
    /// Search engines take a refresh with no delay as a permanent redirect.
    pub fn html(&self) -> Vec<u8> {
        let lang = self.lang;
        let title = escape(self.title);
        let canonical = escape(self.canonical);
        let target = escape(self.target);
        seal_markup(format!(
            r#"<!doctype html>
<html lang="{lang}">
<meta charset="utf-8">
<title>{title}</title>
<link rel="canonical" href="{canonical}">
<meta http-equiv="refresh" content="0; url={target}">
<p><a href="{target}">{title}</a></p>
"#
        ))
    }
}

/// Why a redirect cannot be a page. Its text completes "this host reads no _redirects, and …".
#[derive(Debug, thiserror::Error)]
enum Obstacle {
    #[error("no page can stand in for a wildcard or a query")]
    NotOnePath,
    #[error("no file can have that name")]
    NotAFileName,
    #[error("no page can stand in for a file of that type")]
    NotAPage,
    #[error("the site has a page there")]
    Taken,
}

/// A page for each of the config's redirects, unless the host has a better way.
pub fn for_config(
    config: &Config,
    pages: &Pages,
    assets: &Assets,
    deployment: &Deployment,
    diagnostics: &Diagnostics,
) -> Vec<GeneratedFile> {
    let is_users =
        |name: &str| assets.find_static(name).is_some() && !assets.was_generated(name, None);
    // On Netlify a page would hide the rule, so a `_redirects` of the user's is taken as a sign.
    let reads_rules = match deployment.host {
        Some(host) => host.reads_redirects_file(),
        None => is_users(REDIRECTS),
    };
    if config.redirects.is_empty() || (reads_rules && config.hosting.writes_files()) {
        return Vec::new();
    }

    let page_files: HashSet<String> = pages.iter().map(|page| page.route.html_file()).collect();
    let mut files: Vec<GeneratedFile> = Vec::new();
    for redirect in config.redirects.iter().filter(|it| !it.only_respells()) {
        match file_name(redirect, |name| page_files.contains(name) || is_users(name)) {
            // `/old` and `/old/` are one file.
            Ok(name) if files.iter().any(|file| file.path == name) => {}
            Ok(name) => files.push(GeneratedFile::new(name, html(redirect, config, deployment))),
            Err(obstacle) if deployment.host.is_some() => {
                let from = &redirect.from;
                let message = format!(
                    "the redirect from {from} has no effect: this host reads no {REDIRECTS}, and \
                     {obstacle}"
                );
                let help = "move it from [redirects] to the host's own settings";
                diagnostics.push(Diagnostic::warning(message).help(help));
            }
            // An unknown host may well read the rule.
            Err(_) => {}
        }
    }
    files
}

fn file_name(redirect: &Redirect, is_taken: impl Fn(&str) -> bool) -> Result<String, Obstacle> {
    if before_wildcard(&redirect.from).is_some() || redirect.from.contains('?') {
        return Err(Obstacle::NotOnePath);
    }
    let route = Route::parse(&decode_path(&redirect.from)).map_err(|_| Obstacle::NotAFileName)?;
    if has_extension(Path::new(route.as_str()), &DATA_EXTENSIONS) {
        return Err(Obstacle::NotAPage);
    }
    let name = route.html_file();
    if is_taken(&name) || is_taken(route.as_str()) {
        return Err(Obstacle::Taken);
    }
    Ok(name)
}

fn html(redirect: &Redirect, config: &Config, deployment: &Deployment) -> Vec<u8> {
    let target = redirect.target_on(&deployment.url);
    let canonical = deployment.url.resolve(&target).unwrap_or(target.clone());
    let page = RefreshPage {
        lang: &config.site.lang,
        title: &canonical,
        canonical: &canonical,
        target: &target,
    };
    page.html()
}
