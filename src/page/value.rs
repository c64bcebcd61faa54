//! Frontmatter data in any format, with each scalar spelled as its author wrote it.

use serde::{Serialize, Serializer};

#[derive(Clone, Debug, Default, Hash)]
pub enum Value {
    #[default]
    Null,
    /// Quoted, so certainly text.
    Text(Box<str>),
    /// Unquoted: perhaps a number or a boolean, but `1.10` must not become `1.1`.
    Bare(Box<str>),
    List(Box<[Value]>),
    Map(Box<[Entry]>),
}

#[derive(Clone, Debug, Hash)]
pub struct Entry {
    pub key: Box<str>,
    pub line: usize,
    pub value: Value,
}

impl Value {
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Bare(text) => Some(text.trim()),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.as_text()?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" | "1" => Some(true),
            "false" | "no" | "n" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    pub fn entries(&self) -> &[Entry] {
        match self {
            Self::Map(entries) => entries,
            _ => &[],
        }
    }

    /// A list's items, or any other value as the only item.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            single => std::slice::from_ref(single),
        }
    }

    /// The entries named `key` that hold something. Letter case, `_` and `-` do not count.
    pub fn find<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a Entry> {
        fn letters(key: &str) -> impl Iterator<Item = u8> {
            key.bytes()
                .filter(|byte| !b"_- ".contains(byte))
                .map(|byte| byte.to_ascii_lowercase())
        }
        self.entries()
            .iter()
            .filter(move |entry| letters(&entry.key).eq(letters(key)) && !entry.value.is_blank())
    }

    /// The text under the first of `keys` that has any.
    pub fn text_at(&self, keys: &[&str]) -> Option<&str> {
        keys.iter()
            .find_map(|key| self.find(key).next()?.value.as_text())
    }

    pub fn is_blank(&self) -> bool {
        match self {
            Self::Null => true,
            Self::Text(text) | Self::Bare(text) => text.trim().is_empty(),
            Self::List(items) => items.iter().all(Self::is_blank),
            Self::Map(entries) => entries.is_empty(),
        }
    }
}

/// A bare scalar becomes a number only if the number prints the same.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => out.serialize_none(),
            Self::Text(text) => out.serialize_str(text),
            Self::Bare(text) => match (text.parse::<i64>(), text.parse::<f64>()) {
                (Ok(whole), _) if whole.to_string() == **text => out.serialize_i64(whole),
                (_, Ok(real)) if text.contains('.') && real.to_string() == **text => {
                    out.serialize_f64(real)
                }
                _ if text.eq_ignore_ascii_case("true") => out.serialize_bool(true),
                _ if text.eq_ignore_ascii_case("false") => out.serialize_bool(false),
                _ => out.serialize_str(text),
            },
            Self::List(items) => out.collect_seq(items),
            Self::Map(entries) => {
                out.collect_map(entries.iter().map(|entry| (&entry.key, &entry.value)))
            }
        }
    }
}
