//! Reads YAML, TOML, JSON and the literals of JavaScript into one kind of value.
//!
//! Frontmatter, data files and other tools' configs all come through here.

mod error;
pub mod javascript;
pub mod literal;
mod margin;
mod settings;
pub mod toml;
mod value;
pub mod yaml;

pub use self::error::{SyntaxError, SyntaxErrorKind};
pub use self::settings::SettingsFile;
pub use self::value::{Entry, Value, is_same_key};

/// The most that frontmatter, or one object of JSON or JavaScript, may hold.
pub const MAX_BYTES: usize = 256 * 1024;
const MAX_DEPTH: usize = 32;
