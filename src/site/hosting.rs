//! Works out where a site is served from, and whether this build is a preview, from the host's environment.

use std::path::Path;

use crate::config::{Host, SiteSettings};
use crate::page::SiteUrl;

/// What the host says about this build.
#[derive(Default)]
struct Deployment {
    host: Option<Host>,
    /// The lasting address, and the variable that gave it.
    production: Option<(String, &'static str)>,
    /// This deployment's own address, where it is not, or may not be, the production one.
    own: Option<String>,
    /// Only when the host says so.
    is_preview: bool,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name)
        .ok()
        .filter(|value| !value.trim().is_empty())
}

fn deployment(production_branch: Option<&str>) -> Deployment {
    let named = |name: &'static str| variable(name).map(|value| (value, name));
    let https = |domain: String| format!("https://{domain}");
    if variable("CF_PAGES").is_some() {
        // CF_PAGES_URL is https://HASH.PROJECT.pages.dev even in production, and nothing names the production branch.
        let (own, branch) = (variable("CF_PAGES_URL"), variable("CF_PAGES_BRANCH"));
        let project = own.as_deref().and_then(|url| {
            url.trim_end_matches('/')
                .strip_suffix(".pages.dev")?
                .rsplit(['.', '/'])
                .next()
        });
        let is_other = |production: &[&str]| {
            branch
                .as_deref()
                .is_some_and(|branch| !production.contains(&branch))
        };
        let is_preview = production_branch.is_some_and(|production| is_other(&[production]));
        let production =
            project.map(|project| (format!("https://{project}.pages.dev"), "CF_PAGES_URL"));
        let own = own
            .filter(|_| is_preview || production_branch.is_none() && is_other(&["main", "master"]));
        Deployment {
            host: Some(Host::Cloudflare),
            production,
            own,
            is_preview,
        }
    } else if variable("NETLIFY").is_some() {
        let is_preview = matches!(
            variable("CONTEXT").as_deref(),
            Some("deploy-preview" | "branch-deploy")
        );
        let own = variable("DEPLOY_PRIME_URL").filter(|_| is_preview);
        Deployment {
            host: Some(Host::Netlify),
            production: named("URL"),
            own,
            is_preview,
        }
    } else if variable("VERCEL").is_some() {
        let is_preview = variable("VERCEL_ENV").as_deref() == Some("preview");
        let production =
            named("VERCEL_PROJECT_PRODUCTION_URL").map(|(domain, name)| (https(domain), name));
        Deployment {
            host: Some(Host::Vercel),
            production,
            own: variable("VERCEL_URL").map(https).filter(|_| is_preview),
            is_preview,
        }
    } else if let Some(url) = named("CI_PAGES_URL") {
        // For a parallel deployment the URL ends in its path prefix, which is usually the branch's name.
        let branch = variable("CI_COMMIT_BRANCH");
        let differs = |production: Option<&str>| {
            production
                .zip(branch.as_deref())
                .is_some_and(|(a, b)| a != b)
        };
        let is_merge_request = variable("CI_MERGE_REQUEST_IID").is_some();
        let is_preview = is_merge_request || differs(production_branch);
        let root = url
            .0
            .trim_end_matches('/')
            .rsplit_once('/')
            .filter(|(root, prefix)| {
                let is_named = |name: Option<String>| {
                    name.is_some_and(|name| prefix.replace('.', "-") == name)
                };
                let is_other =
                    differs(production_branch.or(variable("CI_DEFAULT_BRANCH").as_deref()));
                let request = variable("CI_MERGE_REQUEST_IID").map(|number| format!("mr-{number}"));
                !root.ends_with('/')
                    && (is_other && is_named(variable("CI_COMMIT_REF_SLUG")) || is_named(request))
            });
        let production = root.map(|(root, _)| (root.to_owned(), url.1));
        let own = (is_preview || production.is_some()).then(|| url.0.clone());
        Deployment {
            host: Some(Host::GitLab),
            production: production.or(own.is_none().then_some(url)),
            own,
            is_preview,
        }
    } else if let Some((owner, repository)) = variable("GITHUB_REPOSITORY")
        .as_deref()
        .and_then(|name| name.split_once('/'))
    {
        // A workflow may deploy anywhere, so this names no host.
        let domain = format!("{}.github.io", owner.to_lowercase());
        let path = if repository.eq_ignore_ascii_case(&domain) {
            ""
        } else {
            repository
        };
        Deployment {
            production: Some((format!("https://{domain}/{path}"), "GITHUB_REPOSITORY")),
            ..Deployment::default()
        }
    } else {
        Deployment::default()
    }
}

/// Fills in the site's URL, its host and its preview state, and returns what was inferred, for the user.
/// `canonical` is what the built pages say; `folders` may hold a CNAME file.
pub fn locate(
    site: &mut SiteSettings,
    canonical: Option<&SiteUrl>,
    folders: &[&Path],
) -> Vec<String> {
    let deployment = deployment(site.production_branch.as_deref());
    let own = deployment.own.and_then(|url| SiteUrl::parse(&url).ok());
    let mut notes = Vec::new();
    // A generator may have been given this deployment's address as its base.
    let production = deployment
        .production
        .as_ref()
        .and_then(|(url, _)| SiteUrl::parse(url).ok());
    let named = [
        "CF_PAGES_URL",
        "DEPLOY_URL",
        "DEPLOY_PRIME_URL",
        "VERCEL_URL",
        "VERCEL_BRANCH_URL",
    ]
    .into_iter()
    .filter_map(variable);
    let named = named.filter_map(|url| {
        SiteUrl::parse(&format!("https://{}", url.trim_start_matches("https://"))).ok()
    });
    site.passing_urls = named
        .chain(own.clone())
        .filter(|url| production.as_ref().is_none_or(|it| !url.holds(it)))
        .collect();
    if !site.has_url {
        let is_lasting =
            |url: &&SiteUrl| !site.passing_urls.iter().any(|passing| passing.holds(url));
        let by_tags = canonical
            .filter(is_lasting)
            .map(|url| (url.absolute(""), "the pages' canonical tags"));
        let cname = folders.iter().find_map(|folder| {
            crate::input::read_text(&folder.join("CNAME"), &mut Vec::new()).ok()
        });
        let by_cname = cname.and_then(|text| {
            Some((
                format!("https://{}", text.split_whitespace().next()?),
                "the CNAME file",
            ))
        });
        let mut candidates = by_tags
            .into_iter()
            .chain(by_cname)
            .chain(deployment.production);
        if let Some((url, source)) =
            candidates.find_map(|(url, source)| Some((SiteUrl::parse(&url).ok()?, source)))
        {
            notes.push(format!(
                "The site's URL is {}, from {source}; --url or `site.url` sets another",
                url.absolute("")
            ));
            (site.url, site.has_url) = (url, true);
        } else if let Some(own) = own.clone().filter(|_| deployment.is_preview) {
            (site.url, site.has_url) = (own, true);
        }
    }
    site.passing_urls
        .retain(|passing| !passing.holds(&site.url));
    site.is_preview = deployment.is_preview;
    match (&own, site.is_preview) {
        (Some(own), true) => {
            notes.push(format!("This is a preview: pages are noindex, and images are at {}", own.absolute("")))
        }
        (None, true) => notes.push("This is a preview: pages are noindex".into()),
        (Some(own), false) => notes.push(format!(
            "This may be a preview, so images are at {}; set `hosting.production_branch` to settle it",
            own.absolute("")
        )),
        (None, false) => {}
    }
    site.image_url = own.map_or_else(|| site.url.clone(), |own| own.with_path_of(&site.url));
    let domains = [
        (".pages.dev", Host::Cloudflare),
        (".netlify.app", Host::Netlify),
        (".vercel.app", Host::Vercel),
        (".github.io", Host::GitHub),
        (".gitlab.io", Host::GitLab),
    ];
    let by_domain = domains
        .into_iter()
        .find(|(end, _)| site.url.host().ends_with(end))
        .map(|(_, host)| host);
    site.host = site.host.or(deployment.host).or(by_domain);
    notes
}
