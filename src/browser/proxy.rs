//! The browser's HTTP proxy, which serves the pages being taken and refuses everything else.

use std::collections::HashMap;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender, select};
use ogbuild_render::lock::locked;
use url::Url;

use super::Files;
use crate::net::loopback::{Request, Server};
use crate::url::decode_path;

/// How far into a file of unknown type to look for an `<svg` tag.
const SNIFFED_BYTES: usize = 1024;

/// Where the requests for each host go.
type Routes = Mutex<HashMap<String, Sender<Request>>>;

/// A server on loopback that passes each request to the [`Origin`] that it is for.
pub struct Proxy {
    server: Server,
    routes: Arc<Routes>,
}

impl Proxy {
    pub fn start() -> io::Result<Self> {
        let routes = Arc::new(Routes::default());
        let server_routes = Arc::clone(&routes);
        let server = Server::bind(0, move |request| route(request, &server_routes))?;
        Ok(Self { server, routes })
    }

    pub fn address(&self) -> SocketAddr {
        self.server.address
    }

    /// Makes an origin that no other page has had, so that pages share no cache or storage.
    pub fn new_origin(&self) -> Origin {
        let (sender, requests) = crossbeam_channel::unbounded();
        let mut routes = locked(&self.routes);
        // Routes are never removed, so their count is a number that has not been used.
        let host = format!("page-{}.localhost", routes.len());
        let url = format!("http://{host}");
        routes.insert(host, sender);
        Origin { url, requests }
    }
}

/// The made-up host that one page is served from.
pub struct Origin {
    url: String,
    requests: Receiver<Request>,
}

impl Origin {
    /// The scheme and the host, with no slash after them.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Answers requests from `files` until `outcome` gives a value or loses its sender.
    pub fn serve_until<T>(&self, outcome: &Receiver<T>, files: Files) -> Option<T> {
        loop {
            select! {
                recv(self.requests) -> request => {
                    if let Ok(request) = request {
                        self.answer(request, files);
                    }
                }
                recv(outcome) -> value => return value.ok(),
            }
        }
    }

    fn answer(&self, request: Request, files: Files) {
        let path = Url::parse(&request.url)
            .map(|url| decode_path(url.path()))
            .unwrap_or_default();
        let Some(bytes) = files(&path, &self.url) else {
            return respond(request, 404, &[], b"");
        };
        let mut content_type = media_type(&request, &path, &bytes).to_owned();
        if content_type.starts_with("text/") && str::from_utf8(&bytes).is_ok() {
            content_type.push_str("; charset=utf-8");
        }
        respond(request, 200, &[("Content-Type", &content_type)], &bytes);
    }
}

fn route(request: Request, routes: &Routes) {
    // Chromium marks a prefetch or a prerender with this header. Neither is part of the picture.
    let is_speculative = request.header("Sec-Purpose").is_some();
    if request.method == "GET"
        && !is_speculative
        && let Some(origin) = find_origin(&request.url, routes)
    {
        // This fails if the page has been taken already, and the connection is then closed.
        let _ = origin.send(request);
    } else {
        respond(request, 403, &[], b"");
    }
}

fn find_origin(url: &str, routes: &Routes) -> Option<Sender<Request>> {
    let url = Url::parse(url).ok()?;
    locked(routes).get(url.host_str()?).cloned()
}

fn media_type(request: &Request, path: &str, bytes: &[u8]) -> &'static str {
    // A page's path need not end in `.html`, but the browser asks for HTML first when it navigates.
    let is_navigation = request
        .header("Accept")
        .is_some_and(|types| types.starts_with("text/html"));
    if is_navigation && !path.ends_with(".svg") {
        return "text/html";
    }
    if let Some(known) = mime_guess::from_path(path).first_raw() {
        return known;
    }
    // Browsers recognise other images by their bytes, but show an SVG only if its type is given.
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    if start.contains("<svg") {
        "image/svg+xml"
    } else {
        "application/octet-stream"
    }
}

fn respond(request: Request, status: u16, headers: &[(&str, &str)], body: &[u8]) {
    // This fails if the browser no longer wants the file.
    let _ = request.respond(status, headers, body);
}
