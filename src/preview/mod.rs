//! The preview server. It draws cards when they are asked for, and never writes a file.
//!
//! The site is loaded, served until a file changes, and loaded again. Browsers hear of that through a
//! request that is left unanswered until then.

mod api;

mod http;
mod view;
mod watch;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use self::http::{Query, Reply};
use self::view::View;
use self::watch::{Change, Watch};
use crate::assets::Assets;
use crate::cache::Cache;
use crate::content::PostReader;
use crate::diagnostic::contain_panic;
use crate::lock::locked;
use crate::loopback::{Request, Server};
use crate::page::Source;
use crate::pipeline::{Loaded, STACK_BYTES, load};
use crate::theme::Theme;
use crate::{Config, Diagnostic, Overrides, Report};

const WORKERS: usize = 4;
/// How long a worker waits for a request before it looks at whether the site has changed.
const PATIENCE: Duration = Duration::from_millis(15);
/// The most browsers that may wait for a change. The longest waiting is told to ask again.
const MOST_WAITING: usize = 64;

pub struct Preview {
    server: Server,
    requests: crossbeam_channel::Receiver<Request>,
    overrides: Overrides,
    waiting: Mutex<Vec<Request>>,
}

/// The site as it was last read.
struct State {
    config: Config,
    assets: Assets,
    loaded: Loaded,
    diagnostics: Vec<Diagnostic>,
}

impl State {
    fn read(config: Config) -> Result<Self, Vec<Diagnostic>> {
        let (assets, mut report) = (Assets::new(&config), Report::default());
        match load(&config, &assets, true, &mut report).map_err(|error| vec![error])? {
            Some(loaded) => Ok(Self {
                config,
                assets,
                loaded,
                diagnostics: report.diagnostics,
            }),
            None => Err(report.diagnostics),
        }
    }

    /// Returns the theme for pages.
    fn complete(
        &mut self,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Theme>, Vec<Diagnostic>> {
        let theme = self
            .loaded
            .theme(&self.config, warnings)
            .map_err(|error| vec![error])?;
        self.loaded
            .complete(&self.config, &self.assets, theme.as_ref(), warnings);
        Ok(theme)
    }

    /// Reads one post again, where that cannot affect the others. On a large site, reading all takes too long.
    fn update(&mut self, source: &Source) -> Option<()> {
        let mut warnings = Vec::new();
        let reader = PostReader {
            config: &self.config,
            assets: &self.assets,
            site: &self.loaded.site,
            now: None,
        };
        let page = contain_panic(None, || reader.read_page(source, &mut warnings)).ok()?;
        let old = self.loaded.pages.iter_mut().find(|old| {
            old.source_name() == source.name && old.route == page.route && !old.is_listing
        })?;
        *old = page;
        self.diagnostics
            .retain(|old| old.file.as_ref() != Some(&source.path));
        self.diagnostics.append(&mut warnings);
        Some(())
    }
}

impl Preview {
    /// Listens on the loopback address only.
    pub fn bind(overrides: Overrides, port: u16) -> Result<Self, Diagnostic> {
        let refuse = |cause| {
            Diagnostic::error(format!("port {port} cannot be used: {cause}"))
                .help("choose another with --port")
        };
        let (sender, requests) = crossbeam_channel::unbounded();
        let server =
            Server::bind(port, move |request| drop(sender.send(request))).map_err(refuse)?;
        Ok(Self {
            server,
            requests,
            overrides,
            waiting: Mutex::default(),
        })
    }

    pub fn url(&self) -> String {
        format!("http://{}/", self.server.address)
    }

    /// Serves for ever, unless files cannot be watched.
    pub fn run(self) -> Diagnostic {
        let mut watch = match Watch::new() {
            Ok(watch) => watch,
            Err(error) => return error,
        };
        // From the clock, so that a page left open from an earlier run reloads.
        let mut version = jiff::Timestamp::now().as_millisecond();
        loop {
            let config = Config::load(self.overrides.clone());
            watch.follow(config.as_ref().ok(), &self.overrides);
            let mut state = config.and_then(State::read);
            loop {
                version += 1;
                let cache = Cache::default();
                let mut warnings = Vec::new();
                let theme = state
                    .as_mut()
                    .map_err(|errors| errors.clone())
                    .and_then(|state| state.complete(&mut warnings));
                let view = state
                    .as_ref()
                    .and_then(|state| Ok((state, theme.as_ref()?)))
                    .map_err(Vec::clone);
                let view = view
                    .and_then(|(state, theme)| View::new(state, theme.as_ref(), &cache, warnings));
                let changes = self.serve(&view, version, || watch.wait());
                drop(view);
                let Ok(state) = &mut state else { break };
                let is_handled = |change: &Change| match change {
                    Change::Theme => true,
                    Change::Config => Config::load(self.overrides.clone()).is_ok_and(|config| {
                        watch.follow(Some(&config), &self.overrides);
                        std::mem::replace(&mut state.config, config).reading == state.config.reading
                    }),
                    Change::Post(source) => {
                        state.loaded.built.is_none() && state.update(source).is_some()
                    }
                    Change::Other => false,
                };
                if !changes.iter().all(is_handled) {
                    break;
                }
            }
        }
    }

    /// Answers requests until `wait` returns.
    fn serve<T>(
        &self,
        view: &Result<View, Vec<Diagnostic>>,
        version: i64,
        wait: impl FnOnce() -> T,
    ) -> T {
        let is_stale = AtomicBool::new(false);
        locked(&self.waiting)
            .drain(..)
            .for_each(|request| api::version(version).send(request));
        thread::scope(|scope| {
            let builder = || thread::Builder::new().stack_size(STACK_BYTES);
            for _ in 0..WORKERS {
                let _ = builder().spawn_scoped(scope, || {
                    while !is_stale.load(Relaxed) {
                        if let Ok(request) = self.requests.recv_timeout(PATIENCE) {
                            self.answer(request, view, version);
                        }
                    }
                });
            }
            // "Has problems" needs every card drawn once.
            let _ = builder().spawn_scoped(scope, || {
                view.iter().for_each(|view| view.check_all(&is_stale))
            });
            let changes = wait();
            is_stale.store(true, Relaxed);
            changes
        })
    }

    fn answer(&self, request: Request, view: &Result<View, Vec<Diagnostic>>, version: i64) {
        let query = match Query::of(&request) {
            Ok(query) => query,
            Err(refusal) => return refusal.send(request),
        };
        if query.path == "/_og/wait" && query.get("version") == Some(&version.to_string()) {
            let mut waiting = locked(&self.waiting);
            waiting.push(request);
            if waiting.len() > MOST_WAITING {
                api::version(version).send(waiting.remove(0));
            }
            return;
        }
        let reply = contain_panic(None, || Ok(api::route(&query, view, version)));
        reply
            .unwrap_or_else(|error| Reply::text(500, &error.message))
            .send(request);
    }
}
