//! Head tags.

mod tag;

pub use self::tag::{HeadTag, purpose};
