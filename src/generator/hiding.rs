//! How each generator hides posts, other than by their own frontmatter.
//!
//! Where a rule is only close to the generator's, it errs on the side of hiding.

use std::path::{Path, PathBuf};

use super::defaults::{Defaults, as_prefix};
use super::exclusions::{Exclusions, Selection, Syntax};
use super::{Generator, Kind, Setting};
use crate::data::{Entry, Value};
use crate::diagnostic::Diagnostics;
use crate::input;
use crate::paths::{absolute, slashed};

/// What a function may read of a post and still hide only drafts, which are held back anyway.
const HARMLESS_DATA: [&str; 6] = [
    "draft",
    "title",
    "slug",
    "permalink",
    "date",
    "page.fileSlug",
];

#[derive(Default)]
pub struct Hiding {
    pub exclusions: Exclusions,
    /// The first that sets a key wins.
    pub defaults: Vec<Defaults>,
    /// Further frontmatter keys, each with the name of its field.
    pub keys: Vec<(&'static str, String)>,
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
        match self.kind() {
            Kind::Astro => reader.astro(),
            Kind::Docusaurus => reader.docusaurus(),
            Kind::Eleventy => reader.eleventy(),
            Kind::Hexo => reader.hexo(),
            Kind::Hugo => reader.hugo(),
            Kind::Jekyll => reader.jekyll(),
            Kind::MkDocs => reader.mkdocs(),
            Kind::Quartz => reader.quartz(),
            Kind::VitePress => reader.vitepress(),
            Kind::Zola => reader.exclude(Selection::default(), Syntax::Wildcard, "ignored_content"),
            Kind::Gatsby | Kind::Next | Kind::Sphinx | Kind::SvelteKit => {}
        }
        reader.hiding
    }
}

struct RuleReader<'a> {
    generator: &'a Generator,
    hiding: Hiding,
}

impl RuleReader<'_> {
    fn astro(&mut self) {
        let mut loaders = Vec::new();
        for call in self.generator.calls("glob") {
            let base = call.within("base");
            let base = base.first().and_then(|base| base.entry.value.as_text());
            let mut loader = Selection::of(&self.generator.folder.join(base.unwrap_or("")));
            match call.within("pattern") {
                patterns if base.is_some() && !patterns.is_empty() => loader.include(&patterns),
                // With its folder unknown, a pattern matters only if it leaves some posts out.
                patterns if patterns.iter().all(takes_all_markdown) => continue,
                _ => loader = loader.doubting(call.in_doubt()),
            }
            loaders.push(loader);
        }
        self.hiding.exclusions.add_alternatives(loaders);
    }

    fn docusaurus(&mut self) {
        let generator = self.generator;
        for (name, default_path) in [("docs", "docs"), ("blog", "blog"), ("pages", "src/pages")] {
            let mut instances = generator.settings(name);
            for prefix in ["@docusaurus/plugin-content-", "content-"] {
                instances.extend(generator.settings(&format!("{prefix}{name}")));
            }
            for options in instances {
                let path = options.entry.value.text_at(&["path"]);
                let mut plugin =
                    Selection::of(&generator.folder.join(path.unwrap_or(default_path)));
                match options.entry.value {
                    Value::Map(_) => {
                        plugin.include(&options.within("include"));
                        plugin.exclude(Syntax::Glob, &options.within("exclude"));
                    }
                    Value::Computed(_) => plugin = plugin.doubting(options.in_doubt()),
                    _ => continue,
                }
                self.add(plugin);
            }
        }
        self.add(self.project().excluding(Syntax::Glob, &["**/__tests__"]));
    }

    fn eleventy(&mut self) {
        let generator = self.generator;
        let content = self.hiding.exclusions.content().to_owned();
        let switches = generator.calls("setUseGitIgnore");
        if !switches.iter().any(|call| is_off(call.entry.value.items())) {
            self.add_gitignore(&generator.folder);
        }
        for folder in [&generator.folder, &self.folder("dir.input", ""), &content] {
            let mut selection = Selection::of(folder);
            selection.exclude(Syntax::Glob, &ignore_lines(&folder.join(".eleventyignore")));
            self.add(selection);
        }
        let mut project = self.project().excluding(Syntax::Glob, &["**/_data"]);
        project.exclude(Syntax::Glob, &generator.calls("ignores.add"));
        self.add(project);

        // A preprocessor that returns false drops the file, and so does such a permalink.
        let mut hooks = generator.calls("addPreprocessor");
        hooks.extend(generator.calls("addGlobalData").into_iter().filter(|call| {
            let name = call.entry.value.texts().next().unwrap_or_default();
            name.ends_with("permalink") || name == "eleventyComputed"
        }));
        for call in hooks {
            if call.entry.value.items().last().is_some_and(may_give_false) {
                self.add(self.project().doubting(call.in_doubt()));
            }
        }
    }

    fn hexo(&mut self) {
        let source = self.folder("source_dir", "source");
        self.exclude(Selection::of(&source), Syntax::Glob, "exclude");
        self.exclude(Selection::of(&source), Syntax::Glob, "skip_render");
        self.exclude(Selection::of(&source), Syntax::Glob, "ignore");
        self.exclude(self.project(), Syntax::Glob, "ignore");
        self.hiding.underscored_folders = Some(vec!["_posts".into(), "_drafts".into()]);
    }

    fn hugo(&mut self) {
        let generator = self.generator;
        self.exclude(Selection::default(), Syntax::Regex, "ignoreFiles");
        self.add(self.project().excluding(Syntax::Glob, &["**/#*", "**/*~"]));
        self.hugo_mounts();
        self.hugo_languages();
        for cascade in generator.settings("cascade") {
            let defaults = Defaults::of_cascade(&cascade.entry.value);
            self.hiding.defaults.extend(defaults);
        }
        for kinds in generator.settings("disableKinds") {
            if kinds
                .entry
                .value
                .texts()
                .any(|kind| kind.eq_ignore_ascii_case("page"))
            {
                self.add(self.project().including(Syntax::Glob, "**/_index.*"));
            }
        }
        for (key, field) in [
            ("date", "date"),
            ("publishDate", "date"),
            ("expiryDate", "expires"),
        ] {
            for setting in generator.settings(&format!("frontmatter.{key}")) {
                // Those with a colon, such as `:git`, are not keys.
                let keys = setting
                    .entry
                    .value
                    .texts()
                    .filter(|key| !key.starts_with(':'));
                self.hiding
                    .keys
                    .extend(keys.map(|key| (field, key.to_owned())));
            }
        }
    }

    /// Once anything is mounted as content, only what is mounted is content.
    fn hugo_mounts(&mut self) {
        let settings = self.generator.settings("module.mounts");
        let mut mounts = Vec::new();
        let mut mounts_our_content = false;
        for mount in settings.first().map(Setting::items).unwrap_or_default() {
            let text = |key| mount.entry.value.text_at(&[key]).unwrap_or_default();
            if !text("target").starts_with("content") {
                continue;
            }
            let source = absolute(&self.generator.folder.join(text("source")));
            mounts_our_content |= source.starts_with(self.hiding.exclusions.content());
            let mut selection = Selection::of(&source);
            selection.include(&mount.within("files"));
            selection.include(&mount.within("includeFiles"));
            selection.exclude(Syntax::Glob, &mount.within("excludeFiles"));
            mounts.push(selection);
        }
        if mounts_our_content {
            mounts.push(self.project().excluding(Syntax::Wildcard, &["*"]));
        }
        self.hiding.exclusions.add_alternatives(mounts);
    }

    fn hugo_languages(&mut self) {
        let generator = self.generator;
        let lists = generator.settings("disableLanguages");
        let mut disabled: Vec<&str> = lists.iter().flat_map(|it| it.entry.value.texts()).collect();
        let tables = generator.settings("languages");
        for language in tables.iter().flat_map(|it| it.entry.value.entries()) {
            if language.value.get("disabled").as_bool() == Some(true) {
                disabled.push(&language.key);
            }
        }
        for tag in disabled {
            let folder = generator.text(&[&format!("languages.{tag}.contentDir")]);
            let patterns = [&format!("**/*.{tag}.*"), &folder.unwrap_or_default()];
            self.add(
                self.project()
                    .excluding(Syntax::Glob, &patterns.map(String::as_str)),
            );
        }
    }

    fn jekyll(&mut self) {
        let generator = self.generator;
        let source = self.folder("source", "");
        let inside = self
            .hiding
            .exclusions
            .content()
            .strip_prefix(absolute(&source));
        let content = inside.map(slashed).unwrap_or_default();

        let built_in = ["vendor/{bundle,cache,gems,ruby}", "gemfiles", "**/[#~]*"];
        let mut selection = Selection::of(&source).excluding(Syntax::Glob, &built_in);
        for path in generator
            .settings("exclude")
            .iter()
            .flat_map(Setting::items)
        {
            let text = path.entry.value.as_text().unwrap_or_default();
            let pattern = as_prefix(text);
            let names_content = format!("{content}/").starts_with(pattern.trim_end_matches('*'));
            if text.starts_with('*') || !names_content {
                selection.exclude(
                    Syntax::Wildcard,
                    &[pattern_at(path.file, path.entry.line, &pattern)],
                );
            }
        }
        let mut published = vec!["_posts".to_owned(), "_drafts".to_owned()];
        let included = generator.settings("include");
        for path in included.iter().flat_map(|it| it.entry.value.texts()) {
            selection = selection.sparing(Syntax::Wildcard, &as_prefix(path));
            published.extend(path.split('/').map(str::to_owned));
        }
        self.add(selection);

        let collections = generator.settings("collections");
        let mut unpublished = Vec::new();
        for setting in &collections {
            unpublished.extend(setting.entry.value.texts());
            for collection in setting.entry.value.entries() {
                match collection.value.get("output").as_bool() {
                    Some(true) => published.push(format!("_{}", collection.key)),
                    _ => unpublished.push(&collection.key),
                }
            }
        }
        let parent = source.join(generator.text(&["collections_dir"]).unwrap_or_default());
        for name in unpublished.into_iter().filter(|name| *name != "posts") {
            self.add(
                self.project()
                    .excluding(Syntax::Glob, &[&format!("**/_{name}")]),
            );
        }
        let dated = "**/[0-9]*-[0-9]*-[0-9]*-*";
        self.add(Selection::of(&parent.join("_posts")).including(Syntax::Glob, dated));
        self.hiding.underscored_folders = Some(published);

        for list in generator.settings("defaults") {
            let defaults = Defaults::of_scopes(&list.entry.value, &content);
            self.hiding.defaults.extend(defaults);
        }
    }

    fn mkdocs(&mut self) {
        let generator = self.generator;
        let docs = self.folder("docs_dir", "docs");
        self.add(Selection::of(&docs).excluding(Syntax::Glob, &["templates"]));
        self.exclude(Selection::of(&docs), Syntax::GitIgnore, "exclude_docs");
        self.exclude(Selection::of(&docs), Syntax::GitIgnore, "draft_docs");
        for plugins in generator.settings("plugins") {
            let mut selection = Selection::of(&docs);
            selection.exclude(Syntax::Wildcard, &plugins.within("exclude.glob"));
            selection.exclude(Syntax::Regex, &plugins.within("exclude.regex"));
            self.add(selection);
            if !plugins.within("encryptcontent.global_password").is_empty() {
                self.add_default("password", "true");
            }
        }
    }

    fn quartz(&mut self) {
        let generator = self.generator;
        let content = self.hiding.exclusions.content().to_owned();
        self.exclude(
            Selection::of(&content),
            Syntax::Glob,
            "configuration.ignorePatterns",
        );
        self.add_gitignore(&generator.folder);
        self.add_gitignore(&content);

        let mut needs_publish = !generator.calls("ExplicitPublish").is_empty();
        // From version 5 the config is YAML, and lists the plugins that are off too.
        for plugin in generator
            .settings("plugins")
            .iter()
            .flat_map(Setting::items)
        {
            let plugin = &plugin.entry.value;
            let source = plugin.text_at(&["source"]).unwrap_or_default();
            let is_on = plugin.get("enabled").as_bool() != Some(false);
            needs_publish |= is_on && source.contains("explicit-publish");
            let key = plugin.get("options").text_at(&["passwordField"]);
            self.hiding
                .keys
                .extend(key.map(|key| ("password", key.to_owned())));
        }
        if needs_publish {
            self.add_default("publish", "false");
        }
    }

    fn vitepress(&mut self) {
        let source = Selection::of(&self.folder("srcDir", ""));
        // A name in brackets is a template for routes.
        let source = source.excluding(Syntax::Glob, &["**/dist", "**/*[[]*[]]*"]);
        self.exclude(source, Syntax::Glob, "srcExclude");
    }

    fn add(&mut self, selection: Selection) {
        self.hiding.exclusions.add(selection);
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
    let text = input::read_text(path, &Diagnostics::default()).unwrap_or_default();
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

fn is_off(arguments: &[Value]) -> bool {
    arguments.first().and_then(Value::as_bool) == Some(false)
}

fn takes_all_markdown(patterns: &Setting) -> bool {
    let value = &patterns.entry.value;
    let takes_all = |glob: &str| glob.starts_with("**/*.") || glob.starts_with("**/[^_]*.");
    value.computed().is_none() && value.texts().all(takes_all)
}

/// Whether a function or a template may come to `false` for a post that is not a draft.
pub fn may_give_false(value: &Value) -> bool {
    let code = match value {
        Value::Computed(code) | Value::Text(code) | Value::Bare(code) => code,
        Value::Map(entries) => return entries.iter().any(|entry| may_give_false(&entry.value)),
        Value::Null | Value::List(_) => return false,
    };
    let is_here = ["=>", "return", "`"].iter().any(|sign| code.contains(sign));
    if value.computed().is_some() && !is_here {
        return true;
    }
    let mut reads = code.split("data.").skip(1);
    let is_harmless = |rest: &str| {
        let mut ends = HARMLESS_DATA
            .iter()
            .filter_map(|key| rest.strip_prefix(key));
        ends.any(|end| !end.starts_with(char::is_alphanumeric))
    };
    let hides_only_drafts = code.contains("data.draft") && reads.all(is_harmless);
    code.contains("false") && !hides_only_drafts
}
