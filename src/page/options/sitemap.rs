//! The hints that a sitemap can give about a page.

use std::hash::{Hash, Hasher};

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Deserialize, Hash, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Frequency {
    Always,
    Hourly,
    Daily,
    Weekly,
    Monthly,
    Yearly,
    Never,
}

impl Frequency {
    /// Its spelling in a sitemap's `<changefreq>`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Hourly => "hourly",
            Self::Daily => "daily",
            Self::Weekly => "weekly",
            Self::Monthly => "monthly",
            Self::Yearly => "yearly",
            Self::Never => "never",
        }
    }
}

/// From 0 to 1.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "f32")]
pub struct Priority(pub f32);

#[derive(Debug, thiserror::Error)]
#[error("a priority is a number from 0 to 1")]
pub struct InvalidPriority;

impl TryFrom<f32> for Priority {
    type Error = InvalidPriority;

    fn try_from(value: f32) -> Result<Self, InvalidPriority> {
        if !(0.0..=1.0).contains(&value) {
            return Err(InvalidPriority);
        }
        Ok(Self(value))
    }
}

impl Hash for Priority {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}
