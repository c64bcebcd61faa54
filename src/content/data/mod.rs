//! Makes a post of each row of a data file.
//!
//! `records` reads the file, `table` checks it against its settings and its `template`, and `row`
//! fills that template in. From there on a row is read as any other post is.

mod records;
mod row;
mod table;
mod template;
mod url_pattern;

pub use self::row::RowOutcome;
pub use self::table::Table;
use crate::text::slug;

/// A field's name as a template can write it: `Zip Code` is `zip_code`.
fn field_name(key: &str) -> String {
    slug(key).replace('-', "_")
}
