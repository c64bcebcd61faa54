//! Values for a theme's tokens, such as `accent`.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use toml::Table;

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(transparent)]
pub struct Tokens(Table);

impl Tokens {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The name and the value of each that is text.
    pub fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.0.iter()).filter_map(|(name, value)| Some((name.as_str(), value.as_str()?)))
    }

    /// These values, with the tokens that they leave out taken from `defaults`.
    pub fn or(self, defaults: Self) -> Self {
        Self(defaults.0.into_iter().chain(self.0).collect())
    }
}

// By hand, since toml's values may be floats and so do not derive `Hash`.
impl Hash for Tokens {
    fn hash<H: Hasher>(&self, state: &mut H) {
        format!("{:?}", self.0).hash(state);
    }
}
