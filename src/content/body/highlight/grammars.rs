//! Highlights code by the TextMate grammar for its language.

use std::sync::LazyLock;

use syntect::easy::ScopeRegionIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use super::runs::{Class, Runs};

/// TextMate scopes and their classes. The first that fits wins.
const SCOPE_CLASSES: [(&str, Class); 15] = [
    ("comment", Class::Comment),
    ("string", Class::String),
    ("markup.inserted", Class::String),
    ("markup.deleted", Class::Keyword),
    ("markup.heading", Class::Function),
    ("constant", Class::Constant),
    ("keyword.operator", Class::Plain),
    ("keyword", Class::Keyword),
    ("storage", Class::Keyword),
    ("entity.name.function", Class::Function),
    ("support.function", Class::Function),
    ("support.macro", Class::Function),
    ("variable.function", Class::Function),
    ("entity", Class::Name),
    ("support", Class::Name),
];

static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);
static CLASSES: LazyLock<Vec<(Scope, Class)>> = LazyLock::new(|| {
    SCOPE_CLASSES
        .into_iter()
        .filter_map(|(scope, class)| Some((Scope::new(scope).ok()?, class)))
        .collect()
});

/// `None` if there is no grammar for the language, or if it fails.
pub fn runs(code: &str, language: &str) -> Option<Runs> {
    let mut state = ParseState::new(GRAMMARS.find_syntax_by_token(language)?);
    let mut scopes = ScopeStack::new();
    let mut runs = Runs::default();
    for line in code.split_inclusive('\n') {
        let changes = state.parse_line(line, &GRAMMARS).ok()?;
        for (text, change) in ScopeRegionIterator::new(&changes, line) {
            scopes.apply(change).ok()?;
            if !text.is_empty() {
                runs.push(class_of(&scopes), text.len());
            }
        }
    }
    Some(runs)
}

/// The class of the innermost scope that has one.
fn class_of(scopes: &ScopeStack) -> Class {
    for &scope in scopes.as_slice().iter().rev() {
        if let Some(&(_, class)) = CLASSES.iter().find(|(known, _)| known.is_prefix_of(scope)) {
            return class;
        }
    }
    Class::Plain
}
