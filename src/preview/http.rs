//! What the preview accepts as a request, and how it replies.

use xxhash_rust::xxh3::xxh3_64;

use crate::diagnostic::Diagnostic;
use crate::net::loopback::Request;
use crate::url::decode_path;

const MAX_URL_BYTES: usize = 16 * 1024;

/// What a request asks for, percent-decoded.
pub struct Query {
    pub path: String,
    pub parameters: Vec<(String, String)>,
}

impl Query {
    /// An `Err` is the reply that refuses the request.
    pub fn of(request: &Request) -> Result<Self, Reply> {
        // A web page can point its own domain at this machine (DNS rebinding), but it cannot make
        // a browser send these names.
        let host = request.header("Host").map(without_port);
        if !matches!(host, Some("localhost" | "127.0.0.1")) {
            let reason = "The preview answers only to localhost and 127.0.0.1.";
            return Err(Reply::text(403, reason));
        }
        if !matches!(request.method.as_str(), "GET" | "HEAD") {
            return Err(Reply::text(405, "The preview answers only GET and HEAD."));
        }
        if request.url.len() > MAX_URL_BYTES {
            let reason = "The URL is longer than the limit of 16 KB.";
            return Err(Reply::text(414, reason));
        }
        let (path, query) = request.url.split_once('?').unwrap_or((&request.url, ""));
        let parameters = url::form_urlencoded::parse(query.as_bytes())
            .into_owned()
            .collect();
        Ok(Self {
            path: decode_path(path),
            parameters,
        })
    }

    /// The first parameter with this name.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.parameters
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    }
}

fn without_port(host: &str) -> &str {
    match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    }
}

/// An HTTP response that has yet to be sent.
pub struct Reply {
    status: u16,
    media_type: &'static str,
    body: Vec<u8>,
}

impl Reply {
    pub fn text(status: u16, text: &str) -> Self {
        Self {
            status,
            media_type: "text/plain; charset=utf-8",
            body: format!("{text}\n").into(),
        }
    }

    pub fn not_found() -> Self {
        Self::text(404, "There is no such page or file in the site.")
    }

    pub fn failure(error: Diagnostic) -> Self {
        Self::text(500, &error.to_string())
    }

    pub fn json(value: &serde_json::Value) -> Self {
        Self {
            status: 200,
            media_type: "application/json",
            body: value.to_string().into(),
        }
    }

    /// The media type is that of the extension of `name`.
    pub fn file(name: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status: 200,
            media_type: mime_guess::from_path(name)
                .first_raw()
                .unwrap_or("application/octet-stream"),
            body: body.into(),
        }
    }

    /// Replies 304 (Not Modified) instead if the browser has this body already.
    pub fn send(self, request: Request) {
        let etag = format!("\"{:016x}\"", xxh3_64(&self.body));
        let is_cached = request
            .header("If-None-Match")
            .is_some_and(|cached| cached.contains(&etag));
        let status = match self.status {
            200 if is_cached => 304,
            status => status,
        };
        let headers = [
            ("Content-Type", self.media_type),
            ("ETag", &etag),
            ("Cache-Control", "no-cache"),
            ("X-Content-Type-Options", "nosniff"),
            ("Cross-Origin-Resource-Policy", "same-origin"),
        ];
        // The browser may have closed the connection, which is no error.
        let _ = request.respond(status, &headers, &self.body);
    }
}
