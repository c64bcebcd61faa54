//! Writes robots.txt.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::GeneratedFile;
use super::block::with_block;
use super::robots_txt::RobotsTxt;
use crate::config::RobotsRule;
use crate::output::seal_lines;
use crate::url::SiteUrl;

pub const FILE: &str = "robots.txt";

/// `*`, `$` and `%` keep their meaning.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ');

/// `own` is the site's robots.txt, all of whose rules stay. `sitemap` is the path of the sitemap,
/// if the site has one.
pub fn file(
    own: &str,
    rules: &[RobotsRule],
    site: &SiteUrl,
    sitemap: Option<&str>,
) -> GeneratedFile {
    let mut parts: Vec<String> = rules.iter().map(group).collect();
    let mut agents = rules.iter().flat_map(|rule| rule.agent.as_slice());
    // Crawlers join the groups for one agent, and this would then outweigh a `Disallow: /`.
    if own.trim().is_empty() && !agents.any(|agent| agent.trim() == "*") {
        parts.push("User-agent: *\nAllow: /\n".to_owned());
    }
    let sitemap = sitemap.map(|path| site.absolute(path));
    parts.extend(sitemap.iter().map(|url| format!("Sitemap: {url}\n")));
    if own.trim().is_empty() {
        return GeneratedFile::new(FILE, seal_lines(parts.join("\n")));
    }

    // A sitemap at another address is one that the generator was misinformed about.
    let is_kept = |line: &&str| match RobotsTxt::parse(line).sitemaps.pop() {
        Some(url) => url.starts_with(&site.absolute("")) && Some(url) != sitemap,
        None => true,
    };
    let kept: String = own.split_inclusive('\n').filter(is_kept).collect();
    GeneratedFile::new(FILE, with_block(&parts.join("\n"), &kept, kept.len()))
}

/// The config's rules alone.
pub fn groups(rules: &[RobotsRule]) -> String {
    rules.iter().map(group).collect()
}

fn group(rule: &RobotsRule) -> String {
    let mut text = String::new();
    for agent in rule.agent.as_slice() {
        text += &format!("User-agent: {}\n", agent.trim());
    }
    for (field, paths) in [("Allow", &rule.allow), ("Disallow", &rule.disallow)] {
        for path in paths.as_slice() {
            text += &format!("{field}: {}\n", utf8_percent_encode(path, ESCAPED));
        }
    }
    // A group with no rule would join the next one.
    if rule.allow.as_slice().is_empty() && rule.disallow.as_slice().is_empty() {
        text += "Allow: /\n";
    }
    text
}
