//! The files that a generator is told to pass over, and the kinds of pattern that say so.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use super::Setting;
use crate::data::Entry;
use crate::diagnostic::{Diagnostic, quoted};
use crate::paths::{absolute, slashed};

#[derive(Default)]
pub struct Exclusions {
    /// Absolute, as are all the paths here.
    content: PathBuf,
    rules: Vec<Rule>,
}

/// Why a file is left out.
pub enum Exclusion<'a> {
    Certain,
    /// A setting that ogbuild cannot work out may hide it.
    InDoubt(&'a Diagnostic),
}

/// A file that is in the folder of any of these is published only if one of them takes it.
struct Rule(Vec<Selection>);

/// Some of the files in a folder.
#[derive(Default)]
pub struct Selection {
    /// What its patterns start from. If it is empty, they are matched against absolute paths.
    folder: PathBuf,
    /// Unless there are none, a file must match one.
    included: Vec<Pattern>,
    excluded: Vec<Pattern>,
    /// What `excluded` does not apply to.
    spared: Vec<Pattern>,
    doubt: Option<Diagnostic>,
}

#[derive(Clone, Copy)]
pub enum Syntax {
    /// `*` stays inside one folder, as in Hugo and in JavaScript's libraries.
    Glob,
    /// `*` reaches into folders too, as in Jekyll, Zola and Python.
    Wildcard,
    Regex,
    /// The text of a whole file of such patterns.
    GitIgnore,
}

enum Pattern {
    Glob(GlobMatcher),
    Regex(Regex),
    GitIgnore(Gitignore),
}

impl Exclusions {
    pub(super) fn new(content: &Path) -> Self {
        Self {
            content: absolute(content),
            rules: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, selection: Selection) {
        self.add_alternatives(vec![selection]);
    }

    pub(super) fn add_alternatives(&mut self, selections: Vec<Selection>) {
        if selections.iter().any(|it| !it.takes_everything()) {
            self.rules.push(Rule(selections));
        }
    }

    pub(super) fn content(&self) -> &Path {
        &self.content
    }

    /// `name` is a file's path in the content folder.
    pub fn of(&self, name: &str) -> Option<Exclusion<'_>> {
        let mut doubt = None;
        let file = self.content.join(name);
        for Rule(selections) in &self.rules {
            let around: Vec<&Selection> = (selections.iter())
                .filter(|selection| file.starts_with(&selection.folder))
                .collect();
            let taking: Vec<&Selection> = (around.iter().copied())
                .filter(|selection| selection.takes(&file, &self.content))
                .collect();
            if taking.is_empty() && !around.is_empty() {
                return Some(Exclusion::Certain);
            }
            if taking.iter().all(|selection| selection.doubt.is_some()) {
                doubt = doubt.or(taking.first().and_then(|it| it.doubt.as_ref()));
            }
        }
        doubt.map(Exclusion::InDoubt)
    }
}

impl Selection {
    pub(super) fn of(folder: &Path) -> Self {
        Self {
            folder: absolute(folder),
            ..Self::default()
        }
    }

    pub(super) fn doubting(mut self, doubt: Diagnostic) -> Self {
        self.doubt = Some(doubt);
        self
    }

    /// For patterns that a generator has built in.
    pub(super) fn excluding(mut self, syntax: Syntax, patterns: &[&str]) -> Self {
        let patterns = patterns.iter().filter_map(|text| syntax.parse(text));
        self.excluded.extend(patterns);
        self
    }

    pub(super) fn including(mut self, syntax: Syntax, pattern: &str) -> Self {
        self.included.extend(syntax.parse(pattern));
        self
    }

    pub(super) fn sparing(mut self, syntax: Syntax, pattern: &str) -> Self {
        self.spared.extend(syntax.parse(pattern));
        self
    }

    pub(super) fn exclude(&mut self, syntax: Syntax, settings: &[Setting]) {
        for setting in settings {
            for text in self.texts(setting) {
                let pattern = self.parse(syntax, text, setting);
                self.excluded.extend(pattern);
            }
        }
    }

    /// A glob that starts with `!` excludes.
    pub(super) fn include(&mut self, settings: &[Setting]) {
        for setting in settings {
            for text in self.texts(setting) {
                let negated = text.strip_prefix('!').filter(|rest| !rest.starts_with('('));
                let pattern = self.parse(Syntax::Glob, negated.unwrap_or(text).trim(), setting);
                match negated {
                    Some(_) => self.excluded.extend(pattern),
                    None => self.included.extend(pattern),
                }
            }
        }
    }

    fn texts<'a>(&mut self, setting: &'a Setting) -> impl Iterator<Item = &'a str> + use<'a> {
        let value = &setting.entry.value;
        if value.items().iter().any(|item| item.computed().is_some()) {
            self.doubt = Some(setting.in_doubt());
        }
        value.texts().filter(|text| !text.is_empty())
    }

    fn parse(&mut self, syntax: Syntax, text: &str, setting: &Setting) -> Option<Pattern> {
        let pattern = syntax.parse(text);
        if pattern.is_none() {
            let cause = format!(
                "the pattern {} is one that ogbuild cannot read",
                quoted(text)
            );
            self.doubt = Some(in_doubt(&cause, setting.entry.line).in_file(setting.file));
        }
        pattern
    }

    fn takes_everything(&self) -> bool {
        self.included.is_empty() && self.excluded.is_empty() && self.doubt.is_none()
    }

    /// A pattern may also match a folder above the file. It is not tried on `content` itself:
    /// whoever gives ogbuild a folder that their generator ignores wants it built.
    fn takes(&self, file: &Path, content: &Path) -> bool {
        let matches = |patterns: &[Pattern], path: &Path| {
            let name = slashed(path.strip_prefix(&self.folder).unwrap_or(path));
            patterns.iter().any(|it| it.matches(&name, path != file))
        };
        let is_excluded = file
            .ancestors()
            .take_while(|path| *path != content && *path != self.folder)
            .any(|path| matches(&self.excluded, path) && !matches(&self.spared, path));
        !is_excluded && (self.included.is_empty() || matches(&self.included, file))
    }
}

impl Syntax {
    fn parse(self, text: &str) -> Option<Pattern> {
        match self {
            Self::Glob => glob(text.trim_start_matches("./").trim_matches('/')).map(Pattern::Glob),
            Self::Wildcard => wildcard(text).map(Pattern::Glob),
            Self::Regex => {
                // Go's classes, such as `\d`, are ASCII too.
                let syntax = syntax::Config::new().unicode(false).utf8(false);
                let regex = Regex::builder().syntax(syntax).build(text);
                regex.ok().map(Pattern::Regex)
            }
            Self::GitIgnore => {
                let mut builder = GitignoreBuilder::new("");
                for line in text.lines() {
                    builder.add_line(None, line).ok()?;
                }
                builder.build().ok().map(Pattern::GitIgnore)
            }
        }
    }
}

impl Pattern {
    fn matches(&self, name: &str, is_folder: bool) -> bool {
        match self {
            Self::Glob(glob) => glob.is_match(name),
            Self::Regex(regex) => regex.is_match(name),
            Self::GitIgnore(lines) => lines.matched(name, is_folder).is_ignore(),
        }
    }
}

/// `None` also for the extended forms, such as `!(a|b)`, which would be taken for plain text.
pub(super) fn glob(pattern: &str) -> Option<GlobMatcher> {
    if has_extended_group(pattern) {
        return None;
    }
    let pattern = if pattern.contains('(') && pattern.contains('|') {
        let braced = pattern.replace("@(", "(").replace('(', "{");
        braced.replace(')', "}").replace('|', ",")
    } else {
        pattern.to_owned()
    };
    // In Hugo, `**.md` reaches into folders.
    let pattern = pattern.replace("**.", "**/*.");
    let mut builder = GlobBuilder::new(&pattern);
    let glob = builder
        .literal_separator(true)
        .case_insensitive(true)
        .build();
    Some(glob.ok()?.compile_matcher())
}

fn has_extended_group(pattern: &str) -> bool {
    let mut starts = ["!(", "+(", "*(", "?("].into_iter();
    starts.any(|start| pattern.contains(start))
        || (pattern.contains("@(") && !pattern.contains('|'))
}

pub(super) fn wildcard(pattern: &str) -> Option<GlobMatcher> {
    Some(GlobBuilder::new(pattern).build().ok()?.compile_matcher())
}

impl Setting<'_> {
    pub(super) fn in_doubt(&self) -> Diagnostic {
        computed_in_doubt(&self.entry).in_file(self.file)
    }
}

/// The warning for a setting that is code, and may hide posts. It has no file.
pub fn computed_in_doubt(entry: &Entry) -> Diagnostic {
    let cause = format!("`{}` is code, which ogbuild never runs", entry.key);
    in_doubt(&cause, entry.line)
}

fn in_doubt(cause: &str, line: usize) -> Diagnostic {
    Diagnostic::warning(format!(
        "{cause}, so the posts that it may hide were left out"
    ))
    .at_line(line)
    .help(
        "write it with plain values, or let your generator build the site and use --site; \
             `follow_generator = false` in ogbuild.toml ignores the generator's rules",
    )
}
