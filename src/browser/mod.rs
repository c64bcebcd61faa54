//! Takes pictures of pages with an installed Chromium. One browser serves a build, and starts only if it is needed.
//!
//! The browser's proxy is a server of ours on loopback. It answers for the page being taken, and refuses all else.

mod process;
mod tab;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use crossbeam_channel::{Sender, select};

use serde::Serialize;
use url::Url;

use self::process::Process;

use crate::compress::Pixels;
use crate::lock::locked;
use crate::loopback::{Request, Server};
use crate::page::decode_path;
use crate::{Config, Diagnostic};

/// What to take pictures of. The fields from `subject` on are read by `stage.js`.
#[derive(Serialize)]
pub struct Shot {
    /// In CSS pixels.
    pub window: [u32; 2],
    /// Of each picture. It shows the window's whole width.
    pub size: [u32; 2],
    /// Added to the page.
    pub css: String,
    pub subject: Vec<String>,
    pub hide: Vec<String>,
    pub background: Option<String>,
    pub times: Vec<Option<f64>>,
}

pub struct Taken {
    pub frames: Vec<Pixels>,
    /// The URLs that the page asked other hosts for.
    pub outside: Vec<String>,
}

/// Gives the bytes for a decoded path, given the origin that the page is served from.
pub type Files<'a> = &'a dyn Fn(&str, &str) -> Option<Vec<u8>>;
/// Where the requests for each host go.
type Routes = Arc<Mutex<HashMap<String, Sender<Request>>>>;

pub struct Browser<'a> {
    config: &'a Config,
    running: OnceLock<Result<Running, Diagnostic>>,
}

struct Running {
    /// Where it speaks the DevTools protocol.
    address: String,
    routes: Routes,
    _process: Process,
    _proxy: Server,
}

fn refuse(request: Request, status: u16) {
    // The browser may have moved on.
    let _ = request.respond(status, &[], b"");
}

impl Running {
    fn start(config: &Config) -> Result<Self, Diagnostic> {
        let failed = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("the browser cannot be reached: {cause}"))
                .help("allow connections on loopback")
        };
        let routes = Routes::default();
        let known = routes.clone();
        let route = move |request: Request| {
            let host = Url::parse(&request.url)
                .ok()
                .and_then(|url| url.host_str().map(str::to_owned));
            let sender = host.and_then(|host| locked(&known).get(&host).cloned());
            match sender
                .filter(|_| request.method == "GET" && request.header("Sec-Purpose").is_none())
            {
                Some(sender) => drop(sender.send(request)),
                None => refuse(request, 403),
            }
        };
        let proxy = Server::bind(0, route).map_err(|cause| failed(&cause))?;
        let (process, address) = Process::start(config, proxy.address)?;
        Ok(Self {
            address,
            routes,
            _process: process,
            _proxy: proxy,
        })
    }
}

impl<'a> Browser<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self {
            config,
            running: OnceLock::new(),
        }
    }

    /// Opens `path`, which is percent-encoded, on an origin that no other page has had.
    pub fn take(&self, path: &str, files: Files, shot: &Shot) -> Result<Taken, Diagnostic> {
        let running = self
            .running
            .get_or_init(|| Running::start(self.config))
            .as_ref()
            .map_err(|error| error.clone().topic("browser"))?;
        let failed = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("the browser cannot take the page {path}: {cause}"))
                .help("check the page and its `selector`, or give it another `mode`")
        };
        let (sender, requests) = crossbeam_channel::unbounded();
        let host = {
            let mut routes = locked(&running.routes);
            let host = format!("page-{}.localhost", routes.len());
            routes.insert(host.clone(), sender);
            host
        };
        let (origin, seconds) = (format!("http://{host}"), self.config.browser.timeout.0);
        let (done, outcome) = crossbeam_channel::bounded(1);
        let taken = std::thread::scope(|scope| {
            let url = format!("{origin}{path}");
            scope.spawn(move || {
                done.send(tab::shoot(
                    &running.address,
                    &url,
                    shot,
                    Duration::from_secs(seconds.into()),
                ))
                .is_ok()
            });
            loop {
                select! {
                recv(requests) -> request => request.into_iter().for_each(|request| answer(request, &origin, files)),
                recv(outcome) -> taken => break taken.unwrap_or_else(|cause| Err(cause.into())),
                }
            }
        });
        taken.map_err(|cause| failed(&cause))?.ok_or_else(|| {
            Diagnostic::error(format!(
                "the page {path} took longer than the limit of {seconds} s in the browser"
            ))
            .help("look for a script that never ends, or raise `timeout` under [browser]")
        })
    }
}

fn answer(request: Request, origin: &str, files: Files) {
    let path = Url::parse(&request.url)
        .map(|url| decode_path(url.path()))
        .unwrap_or_default();
    let Some(bytes) = files(&path, origin) else {
        return refuse(request, 404);
    };
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let media_type = match mime_guess::from_path(&path).first_raw() {
        _ if request
            .header("Accept")
            .is_some_and(|kinds| kinds.starts_with("text/html"))
            && !path.ends_with(".svg") =>
        {
            "text/html"
        }
        None if start.contains("<svg") => "image/svg+xml",
        known => known.unwrap_or("application/octet-stream"),
    };
    let charset = if media_type.starts_with("text/") && str::from_utf8(&bytes).is_ok() {
        "; charset=utf-8"
    } else {
        ""
    };
    let _ = request.respond(
        200,
        &[("Content-Type", &format!("{media_type}{charset}"))],
        &bytes,
    );
}
