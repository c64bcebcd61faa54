//! Finds where code fences and tags end, without parsing them fully.

mod budget;
mod fences;
mod jsx_tag;
mod verbatim;

pub use self::budget::SearchBudget;
pub use self::fences::Fences;
pub use self::jsx_tag::{Attribute, Tag};
pub use self::verbatim::Verbatim;
