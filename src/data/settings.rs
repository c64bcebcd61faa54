//! A whole file of another tool's settings, in the format that its extension names.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::javascript::Dialect;
use super::yaml::{self, Duplicates};
use super::{Entry, Value, literal, toml};
use crate::diagnostic::Diagnostic;
use crate::input;
use crate::paths::{absolute, has_extension};

const MAX_IMPORTS: usize = 100;
const SCRIPT_EXTENSIONS: [&str; 7] = ["js", "cjs", "mjs", "ts", "cts", "mts", "py"];

pub struct SettingsFile {
    pub path: PathBuf,
    pub text: String,
    /// Of a script, the object that it exports.
    pub values: Value,
}

impl SettingsFile {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Self::parse(path, input::read_text(path)?)
    }

    /// For a file that no message would name, so that a stray byte does not cost its rules.
    pub fn read_loosely(path: &Path) -> Result<Self, Diagnostic> {
        input::read_loosely(path).map_or_else(|| Self::read(path), |text| Self::parse(path, text))
    }

    fn parse(path: &Path, text: String) -> Result<Self, Diagnostic> {
        let parsed = if has_extension(path, &["toml"]) {
            toml::parse(&text, 1)
        } else if has_extension(path, &["py"]) {
            Ok(Value::Null)
        } else if has_extension(path, &SCRIPT_EXTENSIONS) {
            Ok(literal::exported(&text, dialect_of(path)))
        } else if let Ok((value, rest)) = literal::parse_json(&text, 1)
            && rest.trim().is_empty()
        {
            // YAML has no surrogate pairs, which is how many programs write an emoji in JSON.
            Ok(value)
        } else {
            yaml::parse(&text, 1, Duplicates::LastWins)
        };
        Ok(Self {
            values: parsed.map_err(|error| error.in_data().in_file(path))?,
            path: path.to_owned(),
            text,
        })
    }

    pub fn is_script(&self) -> bool {
        has_extension(&self.path, &SCRIPT_EXTENSIONS)
    }

    /// Every value that the setting at a dotted path is given. A script can put its config together
    /// in any way, so there the path may start at any depth.
    pub fn all(&self, path: &str) -> Vec<Entry> {
        let mut found: Vec<Entry> = self.values.at(path).into_iter().cloned().collect();
        if self.is_script() {
            let first_key = path.split('.').next().unwrap_or(path);
            let anywhere =
                Value::Map(literal::mentions(&self.text, first_key, dialect_of(&self.path)).into());
            found.extend(anywhere.at(path).into_iter().cloned());
        }
        found
    }

    /// The setting's text, if the first value that it is given is a literal.
    pub fn text(&self, path: &str) -> Option<String> {
        let entries = self.all(path);
        let text = entries.first()?.value.as_text()?;
        (!text.is_empty()).then(|| text.to_owned())
    }

    /// The scripts that it imports by a relative path, and those that these import.
    pub fn imports(&self) -> Vec<Self> {
        let mut seen = HashSet::from([absolute(&self.path)]);
        let mut waiting = VecDeque::from(self.imported_paths());
        let mut found = Vec::new();
        while found.len() < MAX_IMPORTS
            && let Some(path) = waiting.pop_front()
        {
            if seen.insert(absolute(&path))
                && let Ok(file) = Self::read_loosely(&path)
            {
                waiting.extend(file.imported_paths());
                found.push(file);
            }
        }
        found
    }

    /// An import may leave out the extension and `/index`, and in TypeScript say `.js` for `.ts`.
    fn imported_paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        let modules = literal::imports(&self.text, dialect_of(&self.path)).into_iter();
        for module in modules.filter(|module| module.starts_with('.')) {
            let path = self.path.with_file_name(module.trim_start_matches("./"));
            for stem in [path.with_extension(""), path.join("index"), path] {
                paths.extend(SCRIPT_EXTENSIONS.map(|it| stem.with_added_extension(it)));
            }
        }
        paths.retain(|path| path.is_file());
        paths
    }

    /// The code of the function or the constant that a script calls `name`.
    pub fn definition(&self, name: &str) -> Option<Value> {
        let starts = [format!("function {name}("), format!("const {name} =")];
        let start = starts.iter().find_map(|start| self.text.find(start))?;
        Some(literal::parse_object(
            &self.text[start..],
            1,
            dialect_of(&self.path),
        ))
    }

    /// The arguments of each call that a script makes to a function or a method.
    pub fn calls(&self, name: &str) -> Vec<Entry> {
        let mut calls = literal::mentions(&self.text, name, dialect_of(&self.path));
        calls.retain(|call| matches!(call.value, Value::List(_)));
        calls
    }
}

fn dialect_of(path: &Path) -> Dialect {
    match path.extension().and_then(|it| it.to_str()) {
        Some("py") => Dialect::Python,
        Some("ts" | "cts" | "mts") => Dialect::TypeScript,
        _ => Dialect::Tsx,
    }
}
