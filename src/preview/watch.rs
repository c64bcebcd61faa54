//! Watches the files that a site is made from.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::page::SourceFile;
use crate::paths::is_markdown;
use crate::paths::{absolute, slashed};
use crate::{Config, Diagnostic, Overrides};

/// An editor saves in several steps; this long without another means that it has finished.
const QUIET: Duration = Duration::from_millis(20);

pub enum Change {
    Post(SourceFile),
    /// A template, stylesheet or font, which leaves the pages as they are.
    Theme,
    Config,
    Other,
}

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    watched: Vec<PathBuf>,
    config: PathBuf,
    content: PathBuf,
    themes: Vec<PathBuf>,
}

impl Watch {
    pub fn new() -> Result<Self, Diagnostic> {
        let (sender, events) = channel();
        let refuse = |cause| {
            Diagnostic::error(format!("files cannot be watched: {cause}"))
                .help("close other programs that watch files")
        };
        Ok(Self {
            watcher: notify::recommended_watcher(sender).map_err(refuse)?,
            events,
            watched: Vec::new(),
            config: PathBuf::new(),
            content: PathBuf::new(),
            themes: Vec::new(),
        })
    }

    /// The site's own folder is watched shallowly, since it may hold `node_modules` and the like.
    pub fn follow(&mut self, config: Option<&Config>, overrides: &Overrides) {
        for path in self.watched.drain(..) {
            // It may have been deleted.
            let _ = self.watcher.unwatch(&path);
        }
        let root = overrides
            .config
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""));
        self.config = absolute(
            overrides
                .config
                .as_deref()
                .unwrap_or(Path::new(crate::config::FILE_NAME)),
        );
        let mut deep = Vec::new();
        if let Some(config) = config {
            let named = Some(config.theme_base.join(&config.theme))
                .filter(|folder| folder.join(crate::theme::CARD_TEMPLATE).exists());
            self.themes = [config.root.join("themes")]
                .iter()
                .chain(&named)
                .chain(&config.fonts.paths)
                .map(|path| absolute(path))
                .collect();
            self.content.clone_from(&config.content);
            deep.extend(
                self.themes
                    .iter()
                    .chain([&config.content])
                    .chain(&config.built)
                    .cloned(),
            );
            deep.extend(
                config
                    .data
                    .iter()
                    .flat_map(|data| [&data.file, &data.template])
                    .filter_map(|file| file.parent().filter(|it| it.file_name().is_some()))
                    .map(|folder| config.root.join(folder)),
            );
            deep.extend(["static", "public", "data"].map(|name| config.root.join(name)));
        }
        let all = [(root.to_owned(), RecursiveMode::NonRecursive)]
            .into_iter()
            .chain(
                deep.into_iter()
                    .map(|path| (path, RecursiveMode::Recursive)),
            );
        for (path, mode) in all {
            self.watched.extend(
                self.watcher
                    .watch(&absolute(&path), mode)
                    .is_ok()
                    .then(|| absolute(&path)),
            );
        }
    }

    /// Blocks until something has changed.
    pub fn wait(&self) -> Vec<Change> {
        let mut paths: Vec<PathBuf> = Vec::new();
        // Reading a file is an event too, and must not put the deadline off.
        let mut deadline = Instant::now();
        while paths.is_empty() || Instant::now() < deadline {
            let known = paths.len();
            let event = if known == 0 {
                self.events.recv().ok()
            } else {
                self.events.recv_timeout(QUIET).ok()
            };
            match event {
                Some(Ok(event)) if matches!(event.kind, EventKind::Access(_)) => {}
                Some(Ok(event)) if !event.need_rescan() => {
                    paths.extend(event.paths.into_iter().filter(|path| !is_scratch(path)))
                }
                Some(_) => paths.push(PathBuf::new()),
                None => break,
            }
            if paths.len() > known {
                deadline = Instant::now() + QUIET;
            }
        }
        paths.dedup();
        paths.iter().map(|path| self.classify(path)).collect()
    }

    fn classify(&self, path: &Path) -> Change {
        match path.strip_prefix(absolute(&self.content)) {
            Ok(name) if is_markdown(name) => Change::Post(SourceFile {
                path: self.content.join(name),
                name: slashed(name),
                row: None,
            }),
            _ if path == self.config => Change::Config,
            // A folder of themes that has just appeared is not watched yet.
            _ if self.themes.iter().any(|folder| {
                path.starts_with(folder) && path != folder && self.watched.contains(folder)
            }) =>
            {
                Change::Theme
            }
            _ => Change::Other,
        }
    }
}

/// Editors' swap files and backups, and logs.
fn is_scratch(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(['.', '#'])
        || name.ends_with('~')
        || name.ends_with(".tmp")
        || name.ends_with(".log")
}
