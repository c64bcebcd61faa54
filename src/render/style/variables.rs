//! Custom properties and `var()`.

use std::collections::HashMap;
use std::sync::Arc;

use crate::render::css::token::{Token, keyword};

/// Variables that repeat one another can grow exponentially; a value may have this many tokens and levels.
const MOST_TOKENS: usize = 10_000;
const MOST_LEVELS: usize = 64;

#[derive(Clone, Default)]
pub struct Variables(Arc<HashMap<Box<str>, Arc<[Token]>>>);

pub fn is_used(tokens: &[Token]) -> bool {
    tokens
        .iter()
        .filter_map(Token::function)
        .any(|(name, arguments)| name == "var" || is_used(arguments))
}

impl Variables {
    /// These variables plus an element's own, which may refer to one another in any order.
    pub fn with<'a>(&self, declared: impl Iterator<Item = (&'a str, &'a [Token])>) -> Self {
        let mut pending: HashMap<&str, &[Token]> = declared.collect();
        pending.retain(|_, value| !matches!(keyword(value), Some("inherit" | "unset" | "revert")));
        let mut all = self.clone();
        let mut names: Vec<&str> = pending.keys().copied().collect();
        names.sort_unstable();
        for name in &names {
            Arc::make_mut(&mut all.0).remove(*name);
        }
        for name in names {
            all.settle(name, &mut pending, 0);
        }
        all
    }

    /// Taking a name off `pending` before looking at what it needs leaves the members of a cycle undefined.
    fn settle(&mut self, name: &str, pending: &mut HashMap<&str, &[Token]>, level: usize) {
        let Some(value) = pending.remove(name) else {
            return;
        };
        let mut inner: Vec<&Token> = value.iter().collect();
        while let Some(token) = inner.pop() {
            match token {
                Token::Function(_, arguments) => inner.extend(arguments),
                Token::Ident(needed) if level < MOST_LEVELS => {
                    self.settle(needed, pending, level + 1)
                }
                _ => {}
            }
        }
        if let Some(value) = self
            .substitute(value)
            .ok()
            .filter(|value| keyword(value) != Some("initial"))
        {
            Arc::make_mut(&mut self.0).insert(name.into(), value.into());
        }
    }

    /// The value with every `var()` replaced, or why that cannot be done.
    pub fn substitute(&self, tokens: &[Token]) -> Result<Vec<Token>, String> {
        self.expand(tokens, &mut { MOST_TOKENS }, 0)
    }

    fn expand(
        &self,
        tokens: &[Token],
        budget: &mut usize,
        level: usize,
    ) -> Result<Vec<Token>, String> {
        *budget = budget
            .checked_sub(tokens.len())
            .filter(|_| level <= MOST_LEVELS)
            .ok_or("its value is too large")?;
        let mut out = Vec::with_capacity(tokens.len());
        for token in tokens {
            match token.function() {
                Some(("var", [Token::Ident(name), rest @ ..])) => {
                    let value = self.0.get(name).map(|value| &**value).or(rest.get(1..));
                    out.extend(self.expand(
                        value.ok_or_else(|| format!("`{name}` is not defined"))?,
                        budget,
                        level + 1,
                    )?);
                }
                Some((name, inner)) => out.push(Token::Function(
                    name.into(),
                    self.expand(inner, budget, level + 1)?,
                )),
                None => out.push(token.clone()),
            }
        }
        Ok(out)
    }
}
