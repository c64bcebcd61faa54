//! Hands a shorthand's tokens out to its parts, by asking each part what it accepts.

use std::ops::Range;

use super::{Values, find};
use crate::css::token::Token;
use crate::style::values::Context;
use crate::style::{Style, longhands};

/// The most tokens that one part takes. The longest value is a position: `left 1px top 2px`.
const MAX_PART_TOKENS: usize = 4;

/// A shorthand's value in the course of being split. Parts are known by their index.
pub struct Splitter<'a> {
    parts: &'static [&'static str],
    pub context: &'a Context<'a>,
    /// The tokens that no part has taken yet.
    pub tokens: &'a [Token],
    /// What each part has taken.
    pub values: Values,
}

impl<'a> Splitter<'a> {
    pub fn new(
        parts: &'static [&'static str],
        tokens: &'a [Token],
        context: &'a Context<'a>,
    ) -> Self {
        Self {
            parts,
            context,
            tokens,
            values: vec![Vec::new(); parts.len()],
        }
    }

    /// A fresh splitter for other tokens of the same shorthand, such as one layer of a background.
    pub fn with_tokens(&self, tokens: &'a [Token]) -> Self {
        Self::new(self.parts, tokens, self.context)
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Whether `value` is valid for a part.
    pub fn accepts(&self, part: usize, value: &[Token]) -> bool {
        let name = self.parts[part];
        match find(name) {
            Some(shorthand) => shorthand.split(value, self.context).is_some(),
            None => longhands::set(&mut Style::default(), name, value, self.context).is_ok(),
        }
    }

    /// Drops the next token if it is `expected`, and says whether it was.
    pub fn skip(&mut self, expected: &Token) -> bool {
        let is_next = self.tokens.first() == Some(expected);
        if is_next {
            self.tokens = &self.tokens[1..];
        }
        is_next
    }

    /// Gives the next `count` tokens to a part, without asking whether it accepts them.
    pub fn give(&mut self, part: usize, count: usize) -> Option<()> {
        self.values[part] = self.tokens.split_off(..count)?.to_vec();
        Some(())
    }

    /// Gives a part as many of the next tokens as it accepts. It fails if that is none.
    pub fn take(&mut self, part: usize) -> Option<()> {
        self.give(part, self.longest_match(part)?)
    }

    /// Lets the first of `parts` that is still empty and accepts the next tokens take them, and
    /// returns which part that was.
    pub fn take_any(&mut self, parts: Range<usize>) -> Option<usize> {
        let (part, count) = parts
            .filter(|&part| self.values[part].is_empty())
            .find_map(|part| Some((part, self.longest_match(part)?)))?;
        self.give(part, count)?;
        Some(part)
    }

    /// The greatest number of the next tokens that make a value for a part.
    fn longest_match(&self, part: usize) -> Option<usize> {
        let max_count = self.tokens.len().min(MAX_PART_TOKENS);
        (1..=max_count).rfind(|&count| self.accepts(part, &self.tokens[..count]))
    }
}
