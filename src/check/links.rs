//! The rules about how pages point at one another: links, anchors, canonicals, translations and redirects.

use std::collections::{BTreeMap, HashSet};

use rayon::prelude::*;
use url::Url;

use super::{Rule, Site};
use crate::built::Document;
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::{bare_path, decode_path};
use crate::site::host_files::REDIRECTS;

struct Redirect {
    /// A path of the site, without its ending; `None` for elsewhere.
    to: Option<String>,
    file: std::path::PathBuf,
    line: Option<usize>,
}

#[derive(Default)]
struct Redirects {
    exact: BTreeMap<String, Redirect>,
    /// What the paths of rules with a splat or placeholder start with.
    prefixes: Vec<String>,
}

impl Redirects {
    fn of(site: &Site) -> Self {
        let (mut all, file) = (Self::default(), site.folder.join(REDIRECTS));
        let root = Url::parse(&site.url.absolute("")).ok();
        let inside = |url: Option<Url>| site.url.path_of(&url?);
        for (index, line) in std::fs::read_to_string(&file)
            .unwrap_or_default()
            .lines()
            .enumerate()
        {
            let words: Vec<&str> = line.split_whitespace().collect();
            let [from, to, ..] = words[..] else { continue };
            let [Some(from), to] =
                [from, to].map(|path| inside(root.as_ref().and_then(|root| root.join(path).ok())))
            else {
                continue;
            };
            let is_redirect = words.get(2).is_none_or(|status| status.starts_with('3'));
            match from.find(['*', ':']) {
                _ if line.trim_start().starts_with('#')
                    || words.get(2).is_some_and(|status| status.starts_with('4')) => {}
                Some(at) => all.prefixes.push(from[..at].to_owned()),
                None => {
                    // A rule from /a to /a/ only adds the slash.
                    let to = to.filter(|to| {
                        is_redirect && (*to == from || bare_path(to) != bare_path(&from))
                    });
                    let redirect = Redirect {
                        to: to.map(|to| bare_path(&to).into()),
                        file: file.clone(),
                        line: Some(index + 1),
                    };
                    all.exact.entry(bare_path(&from).into()).or_insert(redirect);
                }
            }
        }
        for built in &site.documents {
            if let Some(target) = &built.scan.redirect {
                // `a.html` may lead to `a/`, which is another file.
                let is_twin = |to: &String| {
                    bare_path(to) == bare_path(&built.source.name)
                        && site.file(to).is_some_and(|it| it != built.source.name)
                };
                let to = inside(site.resolve(built, target))
                    .filter(|to| !is_twin(to))
                    .map(|to| bare_path(&to).into());
                all.exact
                    .entry(bare_path(&built.source.name).into())
                    .or_insert(Redirect {
                        to,
                        file: built.source.path.clone(),
                        line: None,
                    });
            }
        }
        all
    }

    fn cover(&self, path: &str) -> bool {
        self.exact.contains_key(bare_path(path))
            || self.prefixes.iter().any(|prefix| path.starts_with(prefix))
    }

    /// Each loop once. No redirect is followed twice.
    fn loops(&self) -> Vec<Diagnostic> {
        let (mut seen, mut findings) = (HashSet::new(), Vec::new());
        for start in self.exact.keys() {
            let (mut trail, mut at) = (Vec::new(), Some(start));
            while let Some(path) =
                at.filter(|path| self.exact.contains_key(*path) && seen.insert(*path))
            {
                trail.push(path);
                at = self.exact[path].to.as_ref();
            }
            if let Some(first) = trail.iter().position(|path| Some(*path) == at) {
                let circle: Vec<String> = trail[first..]
                    .iter()
                    .take(8)
                    .chain([&trail[first]])
                    .map(|path| format!("/{path}"))
                    .collect();
                let redirect = &self.exact[trail[first]];
                let mut finding = Rule::RedirectLoop
                    .finding(format!("these redirects go round: {}", circle.join(" → ")))
                    .in_file(&redirect.file);
                finding.line = redirect.line;
                findings.push(finding);
            }
        }
        findings
    }
}

pub(super) fn findings(site: &Site) -> Vec<Diagnostic> {
    let redirects = Redirects::of(site);
    let pages = site
        .documents
        .par_iter()
        .filter(|built| built.scan.head.is_document && built.scan.redirect.is_none());
    let (findings, reached): (Vec<_>, Vec<_>) =
        pages.map(|built| links(site, built, &redirects)).unzip();
    let reached: HashSet<&str> = reached.into_iter().flatten().collect();
    let mut findings: Vec<Diagnostic> = findings
        .into_iter()
        .flatten()
        .chain(redirects.loops())
        .collect();
    for built in &site.built.pages {
        if !built.route.is_home()
            && !reached.contains(built.source.name.as_str())
            && site.is_indexable(built)
        {
            findings.push(
                Rule::Orphan
                    .finding("no other page links to this one")
                    .in_file(&built.source.path),
            );
        }
        findings.extend(relations(site, built));
    }
    findings
}

/// A page's broken links, and the names of the other pages that it reaches.
fn links<'a>(
    site: &Site<'a>,
    built: &Document,
    redirects: &Redirects,
) -> (Vec<Diagnostic>, HashSet<&'a str>) {
    let (mut findings, mut reached, mut seen) = (Vec::new(), HashSet::new(), HashSet::new());
    for (href, offset) in built
        .scan
        .links
        .iter()
        .filter(|(href, _)| seen.insert(href))
    {
        let Some(url) = site.resolve(built, href).filter(Url::has_host) else {
            continue;
        };
        let mut find = |rule: Rule, what: &str| {
            findings.push(
                rule.finding(format!("the link to {} {what}", quoted(href)))
                    .in_file(&built.source.path)
                    .at_line(built.scan.line(*offset)),
            );
        };
        let Some(path) = site.url.path_of(&url) else {
            // The usual mistake under a base path is to leave it out.
            if href.starts_with('/')
                && !href.starts_with("//")
                && site
                    .file(decode_path(url.path()).trim_start_matches('/'))
                    .is_some()
            {
                find(
                    Rule::BrokenLink,
                    &format!("lacks the site's base path, {}", site.url.rooted("")),
                );
            }
            continue;
        };
        match site.file(&path).map(|name| site.document(&name)) {
            None if !redirects.cover(&path) => find(Rule::BrokenLink, "leads nowhere"),
            Some(Some(target)) => {
                reached
                    .extend((!std::ptr::eq(target, built)).then_some(target.source.name.as_str()));
                let fragment = url.fragment().filter(|it| {
                    !matches!(*it, "" | "top")
                        && !it.starts_with(['/', '!', ':'])
                        && target.scan.redirect.is_none()
                });
                if fragment.is_some_and(|it| {
                    !target.scan.ids.contains(it) && !target.scan.ids.contains(&decode_path(it))
                }) {
                    find(Rule::BrokenAnchor, "names no part of that page");
                }
            }
            _ => {}
        }
    }
    (findings, reached)
}

/// The canonical link and the translations.
fn relations(site: &Site, built: &Document) -> Vec<Diagnostic> {
    let is_translation =
        |tag: &&crate::html::Tag| tag.key == "alternate" && tag.attribute("hreflang").is_some();
    let lists_us = |other: &Document| {
        let mut targets = other
            .scan
            .head
            .tags
            .iter()
            .filter(is_translation)
            .filter_map(|tag| site.target(&site.resolve(other, &tag.value)?)?);
        targets.any(|target| std::ptr::eq(target, built))
    };
    let mut findings = Vec::new();
    for tag in built
        .scan
        .head
        .tags
        .iter()
        .filter(|tag| tag.key == "canonical" || is_translation(tag))
    {
        let finding = match (
            site.resolve(built, &tag.value)
                .and_then(|url| site.target(&url)),
            tag.attribute("hreflang"),
        ) {
            (Some(None), None) => Rule::DeadCanonical.finding(format!(
                "the canonical URL {} is not a page",
                quoted(&tag.value)
            )),
            (Some(None), Some(lang)) => Rule::Hreflang.finding(format!(
                "the {lang} translation {} is not a page",
                quoted(&tag.value)
            )),
            (Some(Some(other)), Some(lang)) if lang != "x-default" && !lists_us(other) => {
                Rule::Hreflang.finding(format!(
                    "the {lang} translation, {}, does not link back",
                    other.source.name
                ))
            }
            _ => continue,
        };
        findings.push(
            finding
                .in_file(&built.source.path)
                .at_line(built.scan.line(tag.range.start)),
        );
    }
    findings
}
