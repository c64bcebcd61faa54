//! The rules about the sitemap and robots.txt, against each other and the pages.

use std::collections::HashSet;

use url::Url;

use super::{Rule, Site};
use crate::diagnostic::Diagnostics;
use crate::diagnostic::{Diagnostic, quoted};
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::site::{robots, sitemap};

/// What robots.txt says to every crawler (RFC 9309).
#[derive(Default)]
struct Robots {
    /// Each pattern, whether it allows, and its line.
    rules: Vec<(String, bool, usize)>,
    sitemaps: Vec<String>,
}

impl Robots {
    fn parse(text: &str) -> Self {
        let (mut robots, mut applies, mut in_agents) = (Self::default(), false, false);
        for (number, line) in (1..).zip(text.lines()) {
            let Some((field, value)) = line.split('#').next().and_then(|line| line.split_once(':'))
            else {
                continue;
            };
            match (field.trim().to_ascii_lowercase().as_str(), value.trim()) {
                ("user-agent", agent) => {
                    (applies, in_agents) = (agent == "*" || applies && in_agents, true)
                }
                ("sitemap", url) => robots.sitemaps.push(url.to_owned()),
                (field @ ("allow" | "disallow"), pattern) => {
                    in_agents = false;
                    robots.rules.extend(
                        (applies && !pattern.is_empty())
                            .then(|| (pattern.to_owned(), field == "allow", number)),
                    );
                }
                _ => {}
            }
        }
        robots
    }

    /// The line that forbids `path`. The longest pattern decides, and Allow wins a tie.
    fn forbids(&self, path: &str) -> Option<usize> {
        let matches = |pattern: &str| {
            let (pattern, is_anchored) = pattern
                .strip_suffix('$')
                .map_or((pattern, false), |pattern| (pattern, true));
            let mut parts = pattern.split('*');
            let rest = parts.next().and_then(|first| path.strip_prefix(first));
            let rest = rest
                .and_then(|rest| parts.try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)));
            rest.is_some_and(|rest| {
                !is_anchored
                    || rest.is_empty()
                    || pattern
                        .rsplit_once('*')
                        .is_some_and(|(_, end)| rest.ends_with(end))
            })
        };
        let rule = self
            .rules
            .iter()
            .filter(|(pattern, ..)| matches(pattern))
            .max_by_key(|(pattern, allows, _)| (pattern.len(), *allows));
        rule.filter(|(_, allows, _)| !allows)
            .map(|(.., line)| *line)
    }
}

pub(super) fn findings(site: &Site) -> Vec<Diagnostic> {
    let (mut findings, robots_file) = (Vec::new(), site.folder.join(robots::FILE));
    let is_at_root = site.url.rooted("") == "/";
    let robots = Robots::parse(
        &input::read_text(&robots_file, &Diagnostics::default())
            .ok()
            .filter(|_| is_at_root)
            .unwrap_or_default(),
    );
    let named = robots
        .sitemaps
        .iter()
        .filter_map(|url| site.url.path_of(&Url::parse(url).ok()?));
    let mut pending: Vec<String> = named
        .clone()
        .chain(sitemap::COMMON_FILES.map(String::from))
        .filter(|name| site.built.has_file(name))
        .collect();
    if pending.is_empty() {
        return vec![
            Rule::SitemapMissing
                .finding("the site has no sitemap")
                .in_file(site.folder),
        ];
    }
    if is_at_root
        && (robots.sitemaps.is_empty() || named.clone().any(|name| !site.built.has_file(&name)))
    {
        findings.push(
            Rule::RobotsSitemap
                .finding("robots.txt does not lead crawlers to the sitemap")
                .in_file(&robots_file),
        );
    }

    let (mut read, mut listed, mut is_whole) = (HashSet::new(), HashSet::new(), true);
    while let Some(name) = pending.pop() {
        let file = site.folder.join(&name);
        let entries = match read.insert(name).then(|| entries(&file)) {
            Some(Ok(entries)) => entries,
            Some(Err(why)) => {
                findings.push(
                    Rule::SitemapInvalid
                        .finding(format!("this sitemap cannot be used: {why}"))
                        .in_file(&file),
                );
                is_whole = false;
                continue;
            }
            None => continue,
        };
        for (text, is_sitemap, line) in entries {
            let mut find = |rule: Rule, what: &str| {
                findings.push(
                    rule.finding(format!("{} {what}", quoted(&text)))
                        .in_file(&file)
                        .at_line(line),
                )
            };
            let Some((url, path)) = Url::parse(&text)
                .ok()
                .and_then(|url| site.url.path_of(&url).map(|path| (url, path)))
            else {
                find(
                    Rule::SitemapInvalid,
                    &format!("is not a URL under {}", site.url.absolute("")),
                );
                continue;
            };
            match site.file(&path).map(|name| (site.document(&name), name)) {
                None => find(
                    Rule::SitemapDeadUrl,
                    "is in the sitemap, but not in the site",
                ),
                Some((_, name)) if is_sitemap => pending.push(name),
                Some((Some(built), _)) if !site.is_indexable(built) => find(
                    Rule::SitemapUnindexable,
                    "is noindex, a redirect or not canonical",
                ),
                Some((built, name)) => {
                    listed.insert(name);
                    let image = built.and_then(|built| {
                        site.resolve(built, built.scan.head.first(&["og:image"])?)
                    });
                    for url in [url].iter().chain(
                        image
                            .iter()
                            .filter(|image| site.url.path_of(image).is_some()),
                    ) {
                        let blocked = |line| {
                            Rule::RobotsBlocks
                                .finding(format!("robots.txt keeps crawlers from {}", url.path()))
                                .in_file(&robots_file)
                                .at_line(line)
                        };
                        findings.extend(robots.forbids(url.path()).map(blocked));
                    }
                }
            }
        }
    }
    let omitted = site.built.pages.iter().filter(|built| {
        is_whole && !listed.contains(&built.source.name) && site.is_indexable(built)
    });
    findings.extend(omitted.map(|built| {
        Rule::SitemapOmits
            .finding("this page is not in the sitemap")
            .in_file(&built.source.path)
    }));
    findings
}

/// Each `<loc>`, whether it names another sitemap, and its line.
fn entries(file: &std::path::Path) -> Result<Vec<(String, bool, usize)>, String> {
    let bytes = input::read_bytes(file, MAX_RESOURCE_BYTES).map_err(|cause| cause.to_string())?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let xml = resvg::usvg::roxmltree::Document::parse(&text).map_err(|fault| fault.to_string())?;
    let kind = xml.root_element().tag_name().name();
    let (mut line, mut counted) = (1, 0);
    let locations = xml
        .root_element()
        .children()
        .flat_map(|entry| entry.children().find(|child| child.has_tag_name("loc")));
    let entries: Vec<_> = locations
        .map(|node| {
            line += text[counted..node.range().start].matches('\n').count();
            counted = node.range().start;
            (
                node.text().unwrap_or_default().trim().to_owned(),
                kind == "sitemapindex",
                line,
            )
        })
        .collect();
    match kind {
        "urlset" | "sitemapindex" if entries.len() <= sitemap::MAX_URLS => Ok(entries),
        "urlset" | "sitemapindex" => Err(format!("it has {} entries", entries.len())),
        other => Err(format!("its root is <{other}>")),
    }
}
