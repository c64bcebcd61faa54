//! The preview server. It draws cards when they are asked for, and never writes a file.
//!
//! The site is loaded, served until a file changes, and loaded again. Browsers hear of that through
//! a request that is left unanswered until then.

mod gallery;
mod http;
mod playground;
mod routes;
mod state;
mod view;
mod watch;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Scope};
use std::time::Duration;

use crossbeam_channel::Receiver;
use ogbuild_render::lock::locked;

use self::http::{Query, Reply};
use self::routes::{Served, version_reply};
use self::state::State;
use self::view::View;
use self::watch::{Change, Watch};
use crate::cache::Cache;
use crate::config::{Config, Overrides};
use crate::diagnostic::{Diagnostic, Diagnostics, contain_panic};
use crate::net::loopback::{Request, Server};
use crate::pipeline::STACK_BYTES;

const WORKERS: usize = 4;
/// How long a worker waits for a request before it looks at whether the site has changed.
const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// The most browsers that may wait for a change. The longest waiting is told to ask again.
const MAX_WAITING: usize = 64;

pub struct Preview {
    server: Server,
    requests: Receiver<Request>,
    overrides: Overrides,
    /// The requests that are to be answered when the site next changes.
    waiting: Mutex<Vec<Request>>,
}

impl Preview {
    /// Listens on the loopback address only.
    pub fn bind(overrides: Overrides, port: u16) -> Result<Self, Diagnostic> {
        let (sender, requests) = crossbeam_channel::unbounded();
        let enqueue = move |request| {
            // Nobody is left to answer only when the preview is shutting down.
            let _ = sender.send(request);
        };
        let server = Server::bind(port, enqueue).map_err(|cause| {
            Diagnostic::error(format!("port {port} cannot be used: {cause}"))
                .help("choose another with --port")
        })?;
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
        let mut state = self.read_site(&mut watch);
        loop {
            version += 1;
            let changes = match &state {
                Ok(state) => self.serve_site(state, version, &watch),
                Err(errors) => self.serve(Err(errors), version, &watch),
            };
            let is_up_to_date = match &mut state {
                Ok(state) => changes
                    .iter()
                    .all(|change| self.apply(change, state, &mut watch)),
                Err(_) => false,
            };
            if !is_up_to_date {
                state = self.read_site(&mut watch);
            }
        }
    }

    fn read_site(&self, watch: &mut Watch) -> Result<State, Vec<Diagnostic>> {
        let config = Config::load(self.overrides.clone());
        watch.follow(config.as_ref().ok(), &self.overrides);
        State::read(config?)
    }

    /// Follows a change without reading the whole site, which on a large one takes too long.
    /// Returns whether that was possible.
    fn apply(&self, change: &Change, state: &mut State, watch: &mut Watch) -> bool {
        match change {
            // Themes are loaded afresh after every change.
            Change::Theme => true,
            Change::Post(file) => state.update_post(file),
            Change::Config => {
                let Ok(config) = Config::load(self.overrides.clone()) else {
                    return false;
                };
                watch.follow(Some(&config), &self.overrides);
                state.update_config(config)
            }
            Change::Other => false,
        }
    }

    fn serve_site(&self, state: &State, version: i64, watch: &Watch) -> Vec<Change> {
        let diagnostics = Diagnostics::default();
        let context = match state.assemble(&diagnostics) {
            Ok(context) => context,
            Err(error) => return self.serve(Err(&[error]), version, watch),
        };
        let cache = Cache::default();
        match View::new(&context, &cache, &state.diagnostics, diagnostics) {
            Ok(view) => self.serve(Ok(&view), version, watch),
            Err(error) => self.serve(Err(&[error]), version, watch),
        }
    }

    /// Answers requests until files change.
    fn serve(&self, site: Served, version: i64, watch: &Watch) -> Vec<Change> {
        for request in locked(&self.waiting).drain(..) {
            version_reply(version).send(request);
        }
        let is_stale = &AtomicBool::new(false);
        thread::scope(|scope| {
            for _ in 0..WORKERS {
                spawn(scope, || self.work(site, version, is_stale));
            }
            // The filter for pages that have problems needs every card drawn once.
            if let Ok(view) = site {
                spawn(scope, || view.check_all(is_stale));
            }
            let changes = watch.wait();
            is_stale.store(true, Ordering::Relaxed);
            changes
        })
    }

    fn work(&self, site: Served, version: i64, is_stale: &AtomicBool) {
        while !is_stale.load(Ordering::Relaxed) {
            if let Ok(request) = self.requests.recv_timeout(POLL_INTERVAL) {
                self.answer(request, site, version);
            }
        }
    }

    fn answer(&self, request: Request, site: Served, version: i64) {
        let query = match Query::of(&request) {
            Ok(query) => query,
            Err(refusal) => return refusal.send(request),
        };
        if query.path == "/_og/wait" && query.get("version") == Some(&version.to_string()) {
            let mut waiting = locked(&self.waiting);
            waiting.push(request);
            if waiting.len() > MAX_WAITING {
                version_reply(version).send(waiting.remove(0));
            }
            return;
        }
        match contain_panic(None, || Ok(routes::route(&query, site, version))) {
            Ok(reply) => reply.send(request),
            Err(error) => Reply::text(500, &error.message).send(request),
        }
    }
}

/// Starts a thread that can draw cards.
fn spawn<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    // If it cannot start, the other threads do its share.
    let _ = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn_scoped(scope, work);
}
