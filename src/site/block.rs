//! Our lines in a file that is the user's, between two marks.
//!
//! A checksum shows whether the user has changed them. What they have changed becomes theirs.

use std::collections::HashSet;

use crate::hashed::checksum;
use crate::output::SEAL;

const START: &str = "# ogbuild:start";
const END: &str = "# ogbuild:end";
/// Enough for the marks around one block.
pub const MARK_BYTES: usize = 64;

/// Puts `lines` in the user's text, at the byte `offset`.
pub fn with_block(lines: &str, theirs: &str, offset: usize) -> String {
    if lines.is_empty() {
        return theirs.to_owned();
    }
    let bom_length = theirs.len() - theirs.trim_start_matches('\u{feff}').len();
    let (before, after) = theirs.split_at(offset.max(bom_length));
    let is_mid_line = before.len() > bom_length && !before.ends_with('\n');
    let line_end = if is_mid_line { "\n" } else { "" };
    let sum = checksum(lines.as_bytes());
    let mut block = format!("{line_end}{START}\n{lines}# {SEAL}{sum}\n{END}\n");
    if theirs.contains("\r\n") {
        block = block.replace('\n', "\r\n");
    }
    format!("{before}{block}{after}")
}

/// The user's part of a file. Of a block that they have edited, that is each rule that is not in
/// `ours`.
pub fn without_blocks(text: &str, ours: &str) -> String {
    let our_rules: HashSet<String> = rules(ours)
        .iter()
        .map(|rule| checksum(rule.as_bytes()))
        .collect();
    let body = text.trim_start_matches('\u{feff}');
    let mut theirs = text[..text.len() - body.len()].to_owned();
    let mut block = None;
    let mut stated_sum = None;
    for line in body.split_inclusive('\n') {
        let mark = line.trim_end();
        if mark == START {
            // One that has lost its end is no longer a block.
            theirs.extend(block.replace(String::new()));
        } else if mark == END {
            let lines: String = block.take().unwrap_or_default();
            if stated_sum.take() != Some(&*checksum(lines.as_bytes())) {
                let is_theirs = |rule: &String| !our_rules.contains(&checksum(rule.as_bytes()));
                theirs.extend(rules(&lines).into_iter().filter(is_theirs));
            }
        } else if let Some(sum) = mark.strip_prefix("# ").and_then(|it| it.strip_prefix(SEAL)) {
            stated_sum = Some(sum);
        } else {
            block.as_mut().unwrap_or(&mut theirs).push_str(line);
        }
    }
    theirs.extend(block);
    theirs
}

/// Each line with the indented ones below it.
fn rules(text: &str) -> Vec<String> {
    let mut rules: Vec<String> = Vec::new();
    for line in text.split_inclusive('\n') {
        match rules.last_mut() {
            Some(rule) if line.starts_with([' ', '\t']) && !line.trim_start().starts_with('/') => {
                *rule += line
            }
            _ => rules.push(line.to_owned()),
        }
    }
    rules
}
