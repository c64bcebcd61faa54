//! What a generator's config hides, and the steps that its rules are made of.

mod rules;

use std::path::{Path, PathBuf};

use super::defaults::Defaults;
use super::exclusions::{Exclusions, Selection, Syntax};
use super::{Generator, Setting};
use crate::data::{Entry, Value};
use crate::input;
use crate::page::Field;
use crate::paths::absolute;

#[derive(Default)]
pub struct Hiding {
    pub exclusions: Exclusions,
    /// The first that sets a key wins.
    pub defaults: Vec<Defaults>,
    /// Further frontmatter keys, each with its field.
    pub keys: Vec<(Field, String)>,
    /// `Some` if folders that start with an underscore are hidden. It lists those that are not.
    pub underscored_folders: Option<Vec<String>>,
}

impl Generator {
    /// What it hides of the posts in `content`.
    pub fn hiding(&self, content: &Path) -> Hiding {
        let mut reader = RuleReader {
            generator: self,
            hiding: Hiding {
                exclusions: Exclusions::new(content),
                underscored_folders: self.row.hides_underscored_folders.then(Vec::new),
                ..Hiding::default()
            },
        };
        for error in &self.errors {
            reader.add(Selection::default().doubting(error.clone()));
        }
        reader.read_rules();
        reader.hiding
    }
}

struct RuleReader<'a> {
    generator: &'a Generator,
    hiding: Hiding,
}

impl RuleReader<'_> {
    fn add(&mut self, selection: Selection) {
        self.hiding.exclusions.add(selection);
    }

    /// The generator reads only these folders. That matters if the content folder is above them.
    fn limit_to(&mut self, folders: &[PathBuf]) {
        let content = self.hiding.exclusions.content();
        let mut paths = folders.iter().map(|folder| absolute(folder));
        if paths.any(|path| path.starts_with(content) && path != content) {
            let mut selections: Vec<_> = folders.iter().map(|it| Selection::of(it)).collect();
            selections.push(self.project().excluding(Syntax::Wildcard, &["*"]));
            self.hiding.exclusions.add_alternatives(selections);
        }
    }

    /// Adds `selection`, less what the patterns under `key` match.
    fn exclude(&mut self, mut selection: Selection, syntax: Syntax, key: &str) {
        selection.exclude(syntax, &self.generator.settings(key));
        self.add(selection);
    }

    fn add_gitignore(&mut self, folder: &Path) {
        let path = folder.join(".gitignore");
        let lines = ignore_lines(&path);
        let lines: Vec<&str> = lines.iter().flat_map(|it| it.entry.value.texts()).collect();
        let mut selection = Selection::of(folder);
        selection.exclude(
            Syntax::GitIgnore,
            &[pattern_at(&path, 1, &lines.join("\n"))],
        );
        self.add(selection);
    }

    fn add_default(&mut self, key: &str, value: &str) {
        let values = Value::Map(Box::new([Entry {
            key: key.into(),
            line: 1,
            value: Value::Bare(value.into()),
        }]));
        self.hiding.defaults.push(Defaults::for_every_post(values));
    }

    fn project(&self) -> Selection {
        Selection::of(&self.generator.folder)
    }

    /// The folder that a setting names. If that is computed, it is taken to be the content folder.
    fn folder(&self, key: &str, default: &str) -> PathBuf {
        let settings = self.generator.settings(key);
        match settings.first().map(|setting| &setting.entry.value) {
            Some(Value::Computed(_)) => self.hiding.exclusions.content().to_owned(),
            value => self
                .generator
                .folder
                .join(value.and_then(Value::as_text).unwrap_or(default)),
        }
    }
}

/// The patterns in a file such as `.gitignore`. Eleventy drops those that would bring a file back.
fn ignore_lines(path: &Path) -> Vec<Setting<'_>> {
    let text = input::read_loosely(path).unwrap_or_default();
    let mut settings = Vec::new();
    for (line, pattern) in (1..).zip(text.lines().map(str::trim)) {
        if !pattern.starts_with(['#', '!']) {
            settings.push(pattern_at(path, line, pattern));
        }
    }
    settings
}

fn pattern_at<'a>(file: &'a Path, line: usize, pattern: &str) -> Setting<'a> {
    let entry = Entry {
        key: Box::default(),
        line,
        value: Value::Text(pattern.into()),
    };
    Setting { file, entry }
}
