//! The `[robots]` table.

use schemars::JsonSchema;
use serde::Deserialize;

use super::checker::Checker;
use super::spanned::Spanned;
use crate::diagnostic::{Diagnostic, quoted};
use crate::page::options::Words;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [robots] table")]
pub struct RobotsTable {
    rules: Vec<Spanned<RobotsRule>>,
    /// Whether to warn that robots.txt has no effect under a base path.
    warn_base_path: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a [[robots.rules]] table")]
pub struct RobotsRule {
    pub agent: Words,
    #[serde(default)]
    pub allow: Words,
    #[serde(default)]
    pub disallow: Words,
}

pub struct RobotsSettings {
    pub rules: Vec<RobotsRule>,
    pub warns_of_base_path: bool,
}

impl Checker<'_> {
    pub(super) fn robots(&mut self, table: RobotsTable) -> RobotsSettings {
        for rule in &table.rules {
            self.robots_rule(rule);
        }
        RobotsSettings {
            rules: table.rules.into_iter().map(Spanned::into_inner).collect(),
            warns_of_base_path: table.warn_base_path.unwrap_or(true),
        }
    }

    fn robots_rule(&mut self, spanned: &Spanned<RobotsRule>) {
        let rule = spanned.get_ref();
        let agents = rule.agent.as_slice();
        let is_unusable = |agent: &String| agent.trim().is_empty() || ends_line(agent);
        if agents.is_empty() || agents.iter().any(is_unusable) {
            let error = Diagnostic::error("this robots rule has no usable agent");
            self.refuse(spanned, error.help("name a crawler, or \"*\" for all"));
        }
        for path in rule.allow.as_slice().iter().chain(rule.disallow.as_slice()) {
            let is_path = path.is_empty() || path.starts_with(['/', '*']);
            if !is_path || ends_line(path) {
                let error = Diagnostic::error(format!("{} is not a robots.txt path", quoted(path)));
                let help = "start it with /, and leave out # and line breaks";
                self.refuse(spanned, error.help(help));
            }
        }
    }
}

/// Whether the text would end its line of robots.txt early.
fn ends_line(text: &str) -> bool {
    text.contains(|c: char| c.is_control() || c == '#')
}
