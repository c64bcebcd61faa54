//! Writes robots.txt.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::config::RobotsRule;
use crate::page::SiteUrl;

pub const FILE: &str = "robots.txt";

/// `*`, `$` and `%` keep their meaning.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ');

pub fn text(rules: &[RobotsRule], site: &SiteUrl, sitemap: Option<&str>) -> String {
    let mut lines = Vec::new();
    for rule in rules {
        lines.extend(
            rule.agent
                .as_slice()
                .iter()
                .map(|agent| format!("User-agent: {}", agent.trim())),
        );
        let before = lines.len();
        for (field, paths) in [("Allow", &rule.allow), ("Disallow", &rule.disallow)] {
            lines.extend(
                paths
                    .as_slice()
                    .iter()
                    .map(|path| format!("{field}: {}", utf8_percent_encode(path, ESCAPED))),
            );
        }
        // A group with no rule would join the next one.
        if lines.len() == before {
            lines.push("Allow: /".to_owned());
        }
        lines.push(String::new());
    }
    if !rules
        .iter()
        .flat_map(|rule| rule.agent.as_slice())
        .any(|agent| agent.trim() == "*")
    {
        lines.push("User-agent: *\nAllow: /\n".to_owned());
    }
    lines.extend(sitemap.map(|name| format!("Sitemap: {}\n", site.absolute(name))));
    lines.join("\n")
}
