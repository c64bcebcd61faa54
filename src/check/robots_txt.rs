//! Reads robots.txt as a crawler does (RFC 9309).

/// What robots.txt says to every crawler. The groups for named crawlers are left out.
#[derive(Default)]
pub struct RobotsTxt {
    rules: Vec<PathRule>,
    /// The URLs on its `Sitemap` lines.
    pub sitemaps: Vec<String>,
}

/// An `Allow` or `Disallow` line.
struct PathRule {
    pattern: String,
    allows: bool,
    line: usize,
}

impl RobotsTxt {
    pub fn parse(text: &str) -> Self {
        let mut robots = Self::default();
        // A group is a run of `User-agent` lines, and then the rules for all of those agents.
        let mut is_listing_agents = false;
        let mut group_applies = false;
        for (line, content) in (1..).zip(text.lines()) {
            let uncommented = content.split('#').next().unwrap_or_default();
            let Some((field, value)) = uncommented.split_once(':') else {
                continue;
            };
            let value = value.trim();
            match field.trim().to_ascii_lowercase().as_str() {
                "user-agent" => {
                    group_applies = value == "*" || (is_listing_agents && group_applies);
                    is_listing_agents = true;
                }
                field @ ("allow" | "disallow") => {
                    is_listing_agents = false;
                    if group_applies && !value.is_empty() {
                        robots.rules.push(PathRule {
                            pattern: value.to_owned(),
                            allows: field == "allow",
                            line,
                        });
                    }
                }
                "sitemap" => robots.sitemaps.push(value.to_owned()),
                _ => {}
            }
        }
        robots
    }

    /// The line that forbids `path`. The longest pattern decides, and `Allow` wins a tie.
    pub fn forbidding_line(&self, path: &str) -> Option<usize> {
        let rule = self
            .rules
            .iter()
            .filter(|rule| matches(&rule.pattern, path))
            .max_by_key(|rule| (rule.pattern.len(), rule.allows))?;
        if rule.allows { None } else { Some(rule.line) }
    }
}

/// A pattern matches the start of a path. `*` stands for any text, and a final `$` for the end.
fn matches(pattern: &str, path: &str) -> bool {
    let Some(pattern) = pattern.strip_suffix('$') else {
        return strip_pattern(pattern, path).is_some();
    };
    let Some(rest) = strip_pattern(pattern, path) else {
        return false;
    };
    // The last `*` took as little as it could, but may take more for the pattern to reach the end.
    let last_literal = pattern.rsplit_once('*').map(|(_, literal)| literal);
    rest.is_empty() || last_literal.is_some_and(|literal| rest.ends_with(literal))
}

/// What is left of `path` after the shortest start of it that `pattern` matches.
fn strip_pattern<'a>(pattern: &str, path: &'a str) -> Option<&'a str> {
    let mut literals = pattern.split('*');
    let mut rest = path.strip_prefix(literals.next()?)?;
    for literal in literals {
        (_, rest) = rest.split_once(literal)?;
    }
    Some(rest)
}
