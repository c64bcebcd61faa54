//! The settings for the network and the browser, which some sources of images need.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;
use url::Url;

use crate::page::options::Within;

#[derive(Deserialize, JsonSchema, Hash)]
#[serde(default, deny_unknown_fields, expecting = "a [remote] table")]
pub struct RemoteSettings {
    /// The hosts that images may be fetched from, such as `images.example.org` or `*.example.org`.
    pub hosts: Vec<HostName>,
    /// Seconds for one image.
    pub timeout: Within<1, 600>,
    /// Megabytes for one image.
    pub max_mb: Within<1, 64>,
    /// How many hours a fetched image is used without asking again.
    pub keep_hours: u32,
}

impl Default for RemoteSettings {
    fn default() -> Self {
        Self {
            hosts: Vec::new(),
            timeout: Within(15),
            max_mb: Within(20),
            keep_hours: 24,
        }
    }
}

impl RemoteSettings {
    /// A host that is listed with no port is allowed on any.
    pub fn allows(&self, url: &Url) -> bool {
        if !matches!(url.scheme(), "http" | "https") {
            return false;
        }
        let Some(host) = url.host_str() else {
            return false;
        };
        let port = url.port_or_known_default().unwrap_or_default();
        let host_and_port = format!("{host}:{port}");
        self.hosts
            .iter()
            .any(|listed| listed.matches(host) || listed.matches(&host_and_port))
    }
}

/// With no scheme or path, and perhaps with a port.
#[derive(Deserialize, JsonSchema, Hash)]
#[serde(try_from = "String")]
pub struct HostName(pub String);

impl HostName {
    /// `*.example.org` matches every name below `example.org`, but not that name itself.
    fn matches(&self, name: &str) -> bool {
        match self.0.strip_prefix("*.") {
            Some(domain) => name.ends_with(&format!(".{domain}")),
            None => name == self.0,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a host is written like images.example.org or *.example.org, with no https://")]
pub struct InvalidHostName;

impl TryFrom<String> for HostName {
    type Error = InvalidHostName;

    fn try_from(text: String) -> Result<Self, InvalidHostName> {
        let name = text.strip_prefix("*.").unwrap_or(&text);
        // The colon and the brackets are for ports and IPv6 addresses.
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte);
        if name.is_empty() || !name.bytes().all(is_allowed) {
            return Err(InvalidHostName);
        }
        Ok(Self(text.to_lowercase()))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [browser] table")]
pub struct BrowserSettings {
    /// Chromium's program, if it is not on PATH.
    pub path: Option<PathBuf>,
    /// Seconds for one page.
    pub timeout: Within<1, 3600>,
}

impl Default for BrowserSettings {
    fn default() -> Self {
        Self {
            path: None,
            timeout: Within(60),
        }
    }
}
