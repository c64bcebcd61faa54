//! Takes pictures of pages with an installed Chromium.
//!
//! One browser serves a whole build, and starts only if it is needed. Each page is opened in a
//! [`tab`] of its own, and gets its files from the [`proxy`], which refuses every other request.

mod connection;
mod process;
mod proxy;
mod tab;

use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use serde::Serialize;

use self::process::Process;
use self::proxy::Proxy;
use self::tab::TabError;
use crate::compress::Pixels;
use crate::config::Config;
use crate::diagnostic::Diagnostic;

/// What to take pictures of. The fields from `subject` on are read by `stage.js`.
#[derive(Serialize)]
pub struct Shot {
    /// The window's width and height, in CSS pixels.
    pub window: [u32; 2],
    /// Each picture's width and height. A picture shows the window's whole width.
    pub size: [u32; 2],
    /// A stylesheet to add to the page.
    pub css: String,
    /// Selectors to try in turn for the one element to show. With none, the page is shown.
    pub subject: Vec<String>,
    /// Selectors for the elements to leave out.
    pub hide: Vec<String>,
    /// The CSS colour to put behind the subject.
    pub background: Option<String>,
    /// The time of each picture in milliseconds, or `None` for the end of the page's animations.
    pub times: Vec<Option<f64>>,
}

/// The result of a [`Shot`].
pub struct Taken {
    /// A picture for each of the shot's times.
    pub frames: Vec<Pixels>,
    /// The URLs that the page asked other hosts for.
    pub outside: Vec<String>,
}

/// Gives a file's bytes, from its decoded path and the origin that the page is served from.
pub type Files<'a> = &'a dyn Fn(&str, &str) -> Option<Vec<u8>>;

/// A Chromium that starts when the first picture is asked for, and ends when this is dropped.
pub struct Browser<'a> {
    config: &'a Config,
    running: OnceLock<Result<Running, Diagnostic>>,
}

impl<'a> Browser<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self {
            config,
            running: OnceLock::new(),
        }
    }

    /// Opens `path`, which is percent-encoded, and takes its pictures.
    pub fn take(&self, path: &str, files: Files, shot: &Shot) -> Result<Taken, Diagnostic> {
        let running = match self.running.get_or_init(|| Running::start(self.config)) {
            Ok(running) => running,
            Err(error) => return Err(error.clone().topic("browser")),
        };
        let timeout = Duration::from_secs(self.config.browser.timeout.0.into());
        running
            .take(path, files, shot, timeout)
            .map_err(|error| page_error(&error, path, timeout))
    }
}

/// The browser and its proxy. The browser is declared first so that it ends first.
struct Running {
    process: Process,
    proxy: Proxy,
}

impl Running {
    fn start(config: &Config) -> Result<Self, Diagnostic> {
        let proxy = Proxy::start().map_err(|cause| {
            Diagnostic::error(format!("the browser cannot be reached: {cause}"))
                .help("allow connections on loopback")
        })?;
        let process = Process::start(config, proxy.address())?;
        Ok(Self { process, proxy })
    }

    fn take(
        &self,
        path: &str,
        files: Files,
        shot: &Shot,
        timeout: Duration,
    ) -> Result<Taken, TabError> {
        let origin = self.proxy.new_origin();
        let page_url = format!("{}{path}", origin.url());
        let devtools_url = self.process.devtools_url();
        let (sender, outcome) = crossbeam_channel::bounded(1);
        // `files` cannot be shared between threads, so this thread serves the page while another
        // drives the tab.
        thread::scope(|scope| {
            scope.spawn(move || sender.send(tab::take(devtools_url, &page_url, shot, timeout)));
            origin.serve_until(&outcome, files)
        })
        .expect("the tab's thread sends its outcome, or else the scope has panicked")
    }
}

fn page_error(error: &TabError, path: &str, timeout: Duration) -> Diagnostic {
    if error.is_timeout() {
        let seconds = timeout.as_secs();
        Diagnostic::error(format!(
            "the page {path} took longer than the limit of {seconds} s in the browser"
        ))
        .help("look for a script that never ends, or raise `timeout` under [browser]")
    } else {
        Diagnostic::error(format!("the browser cannot take the page {path}: {error}"))
            .help("check the page and its `selector`, or give it another `mode`")
    }
}
