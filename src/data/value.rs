//! Data in any format, with each scalar spelled as its author wrote it.

use serde::{Serialize, Serializer};

/// A value from YAML, TOML, JSON or a row of data.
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
    /// Code, which ogbuild never runs. It counts as blank, except to [`Value::computed`].
    Computed(Box<str>),
}

/// A key of a map, with its value and the line that it is on.
#[derive(Clone, Debug, Hash)]
pub struct Entry {
    pub key: Box<str>,
    pub line: usize,
    pub value: Value,
}

impl Value {
    /// A scalar's text, trimmed.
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

    /// A map's entries. Any other value has none.
    pub fn entries(&self) -> &[Entry] {
        match self {
            Self::Map(entries) => entries,
            _ => &[],
        }
    }

    pub fn literal_entries(&self) -> impl Iterator<Item = &Entry> {
        let entries = self.entries().iter();
        entries.filter(|entry| entry.value.computed().is_none())
    }

    /// A list's items, or any other value as the only item.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            single => std::slice::from_ref(single),
        }
    }

    /// The entries named `key` that are not blank. Letter case, spaces, `_` and `-` do not count.
    pub fn find<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a Entry> {
        self.entries()
            .iter()
            .filter(move |entry| is_same_key(&entry.key, key) && !entry.value.is_blank())
    }

    /// The entries at a dotted path, even those that are blank. Where a map on the way is computed,
    /// that stands for all that it might hold.
    pub fn at(&self, path: &str) -> Vec<&Entry> {
        let (key, rest) = path.split_once('.').unwrap_or((path, ""));
        let mut found = Vec::new();
        for entry in self.entries() {
            if !is_same_key(&entry.key, key) {
                continue;
            }
            if rest.is_empty() || entry.value.computed().is_some() {
                found.push(entry);
            } else {
                found.extend(entry.value.at(rest));
            }
        }
        found
    }

    /// Its code, if it is not a literal.
    pub fn computed(&self) -> Option<&str> {
        match self {
            Self::Computed(code) => Some(code),
            _ => None,
        }
    }

    /// Whether it is an object that takes keys from another, as in `{ ...shared }`.
    pub fn has_spread(&self) -> bool {
        (self.entries().iter()).any(|entry| entry.key.starts_with("..."))
    }

    /// The text under the first of `keys` that has any.
    pub fn text_at(&self, keys: &[&str]) -> Option<&str> {
        keys.iter()
            .find_map(|key| self.find(key).next()?.value.as_text())
    }

    /// The text of each item of a list, or of a scalar.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.items().iter().filter_map(Self::as_text)
    }

    /// The value under `key`, or null.
    pub fn get(&self, key: &str) -> &Self {
        self.find(key)
            .next()
            .map_or(&Self::Null, |entry| &entry.value)
    }

    /// This map, and then the entries of `defaults` that it does not set.
    pub fn with_defaults(&self, defaults: &[Entry]) -> Self {
        let unset = (defaults.iter()).filter(|entry| self.find(&entry.key).next().is_none());
        Self::Map(self.entries().iter().chain(unset).cloned().collect())
    }

    pub fn is_blank(&self) -> bool {
        match self {
            Self::Null | Self::Computed(_) => true,
            Self::Text(text) | Self::Bare(text) => text.trim().is_empty(),
            Self::List(items) => items.iter().all(Self::is_blank),
            Self::Map(_) => self.literal_entries().next().is_none(),
        }
    }
}

pub fn is_same_key(a: &str, b: &str) -> bool {
    significant_bytes(a).eq(significant_bytes(b))
}

fn significant_bytes(key: &str) -> impl Iterator<Item = u8> {
    key.bytes()
        .filter(|byte| !b"_- ".contains(byte))
        .map(|byte| byte.to_ascii_lowercase())
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null | Self::Computed(_) => out.serialize_none(),
            Self::Text(text) => out.serialize_str(text),
            Self::Bare(text) => serialize_bare(text, out),
            Self::List(items) => out.collect_seq(items),
            Self::Map(_) => out.collect_map(
                self.literal_entries()
                    .map(|entry| (&entry.key, &entry.value)),
            ),
        }
    }
}

/// A bare scalar becomes a number only if the number prints the same.
fn serialize_bare<S: Serializer>(text: &str, out: S) -> Result<S::Ok, S::Error> {
    if let Ok(integer) = text.parse::<i64>()
        && integer.to_string() == text
    {
        out.serialize_i64(integer)
    } else if text.contains('.')
        && let Ok(float) = text.parse::<f64>()
        && float.to_string() == text
    {
        out.serialize_f64(float)
    } else if text.eq_ignore_ascii_case("true") {
        out.serialize_bool(true)
    } else if text.eq_ignore_ascii_case("false") {
        out.serialize_bool(false)
    } else {
        out.serialize_str(text)
    }
}
