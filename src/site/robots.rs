//! Writes robots.txt.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::GeneratedFile;
use crate::config::RobotsRule;
use crate::page::SiteUrl;

pub const FILE: &str = "robots.txt";

/// `*`, `$` and `%` keep their meaning.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ');

/// `sitemap` is the path of the sitemap, if the site has one.
pub fn file(rules: &[RobotsRule], site: &SiteUrl, sitemap: Option<&str>) -> GeneratedFile {
    let mut groups: Vec<String> = rules.iter().map(group).collect();
    let mut agents = rules.iter().flat_map(|rule| rule.agent.as_slice());
    if !agents.any(|agent| agent.trim() == "*") {
        groups.push("User-agent: *\nAllow: /\n".to_owned());
    }
    if let Some(path) = sitemap {
        groups.push(format!("Sitemap: {}\n", site.absolute(path)));
    }
    GeneratedFile::new(FILE, groups.join("\n"))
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
