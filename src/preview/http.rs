//! What the preview accepts as a request, and how it replies.

use xxhash_rust::xxh3::xxh3_64;

use crate::diagnostic::Diagnostic;
use crate::loopback::Request;
use crate::page::decode_path;

const MAX_URL_BYTES: usize = 16 * 1024;

pub struct Query {
    /// Decoded.
    pub path: String,
    pub parameters: Vec<(String, String)>,
}

impl Query {
    pub fn of(request: &Request) -> Result<Self, Reply> {
        // A web page can point its own domain at this machine, but cannot make a browser send these names.
        let host = request.header("Host").map(|host| {
            host.rsplit_once(':')
                .filter(|(_, port)| port.parse::<u16>().is_ok())
                .map_or(host, |(name, _)| name)
        });
        if !matches!(host, Some("localhost" | "127.0.0.1")) {
            return Err(Reply::text(
                403,
                "The preview answers only to localhost and 127.0.0.1.",
            ));
        } else if !matches!(request.method.as_str(), "GET" | "HEAD") {
            return Err(Reply::text(405, "The preview answers only GET and HEAD."));
        } else if request.url.len() > MAX_URL_BYTES {
            return Err(Reply::text(
                414,
                "The URL is longer than the limit of 16 KB.",
            ));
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

    pub fn get(&self, name: &str) -> Option<&str> {
        self.parameters
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    }
}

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

    pub fn file(name: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status: 200,
            media_type: mime_guess::from_path(name)
                .first_raw()
                .unwrap_or("application/octet-stream"),
            body: body.into(),
        }
    }

    pub fn send(mut self, request: Request) {
        let tag = format!("\"{:016x}\"", xxh3_64(&self.body));
        if self.status == 200
            && request
                .header("If-None-Match")
                .is_some_and(|known| known.contains(&tag))
        {
            self.status = 304;
        }
        let headers = [
            ("Content-Type", self.media_type),
            ("ETag", &tag),
            ("Cache-Control", "no-cache"),
            ("X-Content-Type-Options", "nosniff"),
            ("Cross-Origin-Resource-Policy", "same-origin"),
        ];
        // The browser may have moved on.
        let _ = request.respond(self.status, &headers, &self.body);
    }
}
