//! Turns posts' old paths into redirects: a host's rules, or pages that refresh where it has none.

use std::collections::{BTreeMap, HashMap};

use html_escape::encode_double_quoted_attribute as escape;

use super::File;
use crate::config::Host;
use crate::config::SiteSettings;
use crate::config::{Redirect, RedirectMap};
use crate::page::{Page, Route, bare_path, language_tag};
use crate::{Config, Diagnostic};

#[derive(Default)]
pub struct Redirects {
    /// From a path below the site to a path or a URL.
    pub rules: Vec<Redirect>,
    pub pages: Vec<File>,
}

/// `is_static` says whether a static folder has a file for a route.
pub fn redirects(
    pages: &[Page],
    config: &Config,
    site: &SiteSettings,
    is_static: &dyn Fn(&Route) -> bool,
    errors: &mut Vec<Diagnostic>,
) -> Redirects {
    let mut claims: BTreeMap<String, Vec<(&Page, &Route, usize)>> = BTreeMap::new();
    for page in pages.iter().filter(|_| config.pages.aliases) {
        for (alias, line) in &page.aliases {
            let claim = claims.entry(alias.html_file().to_lowercase()).or_default();
            claim.extend(
                claim
                    .iter()
                    .all(|(other, ..)| other.route != page.route)
                    .then_some((page, alias, *line)),
            );
        }
    }
    // Translations often copy the original's frontmatter, aliases and all.
    for claim in claims.values_mut() {
        let originals = Vec::from_iter(
            claim
                .iter()
                .map(|(page, ..)| *page)
                .filter(|page| page.prefix.is_empty()),
        );
        let translates = |page: &Page, original: &Page| match page.stem.strip_prefix(&original.stem)
        {
            Some("") => !page.prefix.is_empty(),
            rest => rest
                .and_then(|rest| language_tag(rest.strip_prefix('.')?))
                .is_some(),
        };
        claim.retain(|(page, ..)| !originals.iter().any(|original| translates(page, original)));
    }
    let owners = pages.iter().filter(|_| !claims.is_empty());
    let owners: HashMap<String, &Page> = owners
        .map(|page| (page.route.html_file().to_lowercase(), page))
        .collect();
    let moved = RedirectMap::new(&config.redirects);
    let has_rules = config.host_files
        && matches!(
            site.host,
            Some(Host::Cloudflare | Host::Netlify | Host::GitLab)
        );

    let mut all = Redirects::default();
    for (file, claim) in &claims {
        let (page, alias, line) = claim[claim.len() - 1];
        let [from, to] = [alias, &page.route].map(|route| format!("/{}", route.url_path()));
        let fault = match owners.get(file) {
            Some(owner) if owner.route == page.route => {
                "is this post's own URL, which would be a loop".to_owned()
            }
            Some(owner) => {
                format!(
                    "is the URL of {}",
                    owner
                        .source
                        .as_ref()
                        .map_or("the home page".into(), |_| owner.origin())
                )
            }
            None if claim.len() > 1 => format!("is also an alias of {}", claim[0].0.origin()),
            None if is_static(alias) => "is the URL of a static file".to_owned(),
            None if moved.target(&from).is_some() => "is redirected by the config too".to_owned(),
            None if moved.leads(&to, &from) => {
                "makes a loop with the config's redirects".to_owned()
            }
            // Hosts add and drop `.html` and slashes themselves, so such a rule could go round.
            None if has_rules && bare_path(&from) != bare_path(&to) => {
                let without_slash = from
                    .strip_suffix('/')
                    .filter(|_| site.host == Some(Host::Cloudflare));
                all.rules.extend(
                    without_slash
                        .into_iter()
                        .chain([&*from])
                        .map(|from| Redirect {
                            from: from.to_owned(),
                            to: to.clone(),
                        }),
                );
                continue;
            }
            None => {
                all.pages
                    .push((alias.html_file(), refresh(page, site).into()));
                continue;
            }
        };
        let error = Diagnostic::error(format!("the alias {from} {fault}, so it has no redirect"))
            .at_line(line);
        errors.push(page.blame(error.help("remove it from `aliases`")));
    }
    all
}

/// Search engines take a refresh with no delay as a permanent redirect.
fn refresh(page: &Page, site: &SiteSettings) -> String {
    let (url, path) = (page.url(&site.url), site.url.rooted(&page.route.url_path()));
    let [url, path, title] = [&url, &path, page.title.text()].map(escape);
    format!(
        "<!doctype html>\n<html lang=\"{}\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<link rel=\"canonical\" href=\"{url}\">\n\
         <meta http-equiv=\"refresh\" content=\"0; url={path}\">\n<p><a href=\"{path}\">{title}</a></p>\n",
        page.lang
    )
}
