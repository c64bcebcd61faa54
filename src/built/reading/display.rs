//! The rules of a stylesheet that hide an element, or show it again.
//!
//! Only tags, classes and ids are understood. A rule that needs more is not taken to hide anything,
//! and is taken to show whatever it may.

use std::collections::BTreeMap;

use cssparser::{ParseError, Parser, Token};

use crate::html::visibility::hides;

const MAX_NESTING: usize = 8;
/// Each is tried on every element that has the name.
const MAX_RULES_FOR_A_NAME: usize = 100;

/// A tag, classes and ids, as a selector writes them: `["p", ".note", "#extra"]`.
pub type Names = Vec<String>;

/// By the last class or id of their selector.
#[derive(Default, Hash)]
pub struct DisplayRules(BTreeMap<String, Vec<Rule>>);

#[derive(Hash)]
pub struct Rule {
    pub hides: bool,
    own: Names,
    ancestors: Vec<Names>,
    /// The number of its ids, and then of all its names.
    pub specificity: (usize, usize),
    /// Its place in the sheet.
    pub order: usize,
}

impl DisplayRules {
    pub fn parse(css: &str) -> Self {
        let mut rules = Self::default();
        rules.read_block(&mut Parser::new(css), &[]);
        rules
    }

    /// Adds the rules in a block, and returns its own declarations. `around` has how the rules
    /// start that it is inside.
    fn read_block(&mut self, input: &mut Parser, around: &[&str]) -> String {
        let mut text = String::new();
        // Where the declaration or the rule that is being read starts in `text`.
        let mut item_start = 0;
        loop {
            let position = input.position();
            match input.next_including_whitespace_and_comments() {
                Err(_) => return text,
                Ok(Token::Comment(_)) => {}
                Ok(Token::CurlyBracketBlock) => {
                    let prelude = text.split_off(item_start);
                    if around.len() <= MAX_NESTING {
                        self.read_rule(input, prelude.trim(), around);
                    }
                }
                Ok(Token::Semicolon) => {
                    text.push(';');
                    item_start = text.len();
                }
                Ok(_) => text += input.slice_from(position),
            }
        }
    }

    fn read_rule(&mut self, input: &mut Parser, selectors: &str, around: &[&str]) {
        let order = input.position().byte_index();
        let declarations = input.parse_nested_block(|block| {
            Ok::<_, ParseError<()>>(self.read_block(block, &[around, &[selectors]].concat()))
        });
        if let Some(hides) = effect(around, &declarations.unwrap_or_default()) {
            for selector in selectors.split(',') {
                self.add(selector, hides, order);
            }
        }
    }

    fn add(&mut self, selector: &str, hides: bool, order: usize) {
        let is_plain = !selector.contains([':', '[', '+', '~', '*', '\\', '&', ')']);
        let waits_for_visitor = selector.contains(":hover") || selector.contains(":focus");
        if (hides && !is_plain) || waits_for_visitor {
            return;
        }
        let parts = selector.split(|c: char| c.is_whitespace() || ">+~".contains(c));
        let mut ancestors: Vec<Names> = parts.filter(|it| !it.is_empty()).map(names).collect();
        let all = ancestors.iter().flatten();
        let ids = all.clone().filter(|name| name.starts_with('#'));
        let mut specificity = (ids.count(), all.count());
        let own = ancestors.pop().unwrap_or_default();
        if !is_plain {
            ancestors.clear();
            specificity = (usize::MAX, 0);
        }
        if let Some(name) = own.last().filter(|name| name.starts_with(['.', '#'])) {
            let rules = self.0.entry(name.clone()).or_default();
            if rules.len() < MAX_RULES_FOR_A_NAME {
                rules.push(Rule {
                    hides,
                    own,
                    ancestors,
                    specificity,
                    order,
                });
            }
        }
    }

    /// Those that apply to an element with these names, inside elements with those.
    pub fn matching(&self, own: &Names, around: &[Names]) -> Vec<&Rule> {
        let has_all =
            |element: &Names, wanted: &Names| wanted.iter().all(|it| element.contains(it));
        let is_around = |wanted: &Names| around.iter().any(|element| has_all(element, wanted));
        let rules = own.iter().filter_map(|name| self.0.get(name)).flatten();
        rules
            .filter(|rule| has_all(own, &rule.own) && rule.ancestors.iter().all(is_around))
            .collect()
    }
}

/// Whether a rule hides, if it has a say. `around` has how the rules start that it is inside. What
/// is hidden on only some screens is seen on others.
fn effect(around: &[&str], declarations: &str) -> Option<bool> {
    if hides(declarations)? {
        let holds_always = |rule: &&str| rule.starts_with("@layer") || *rule == "@media screen";
        return around.iter().all(holds_always).then_some(true);
    }
    (!around.contains(&"@media print")).then_some(false)
}

/// Those that one part of a selector starts with.
fn names(part: &str) -> Names {
    let mut names = Names::new();
    for c in part.chars().take_while(|c| !":[*".contains(*c)) {
        match names.last_mut() {
            Some(name) if c != '.' && c != '#' => name.push(c),
            _ => names.push(c.into()),
        }
    }
    names
}
