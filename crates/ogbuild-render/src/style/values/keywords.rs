//! Enums whose variants are CSS keywords.

use super::Context;
use crate::css::token::{Token, keyword};

/// A type that is written in CSS as one keyword.
pub trait Keyword: Sized {
    /// The value that a keyword, in lower case, stands for.
    fn from_keyword(name: &str) -> Option<Self>;
}

/// Parses any of `T`'s keywords.
pub fn one_of<T: Keyword>(value: &[Token], _: &Context) -> Option<T> {
    T::from_keyword(keyword(value)?)
}

/// Declares an enum and its [`Keyword`] impl. The first variant is the initial value, and `|` gives
/// a variant several spellings.
macro_rules! keywords {
    (
        $(#[$attribute:meta])*
        pub enum $name:ident {
            $initial:ident = $initial_spellings:pat,
            $($variant:ident = $spellings:pat,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
        pub enum $name {
            #[default]
            $initial,
            $($variant,)*
        }

        impl $crate::style::values::keywords::Keyword for $name {
            fn from_keyword(name: &str) -> Option<Self> {
                match name {
                    $initial_spellings => Some(Self::$initial),
                    $($spellings => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use keywords;
