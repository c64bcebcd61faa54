//! The settings for what a page is shared with, and for the network and the browser that some choices need.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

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

/// With no scheme or path, and perhaps with a port.
#[derive(Deserialize, JsonSchema, Hash)]
#[serde(try_from = "String")]
pub struct HostName(pub String);

impl TryFrom<String> for HostName {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let name = text.strip_prefix("*.").unwrap_or(&text);
        let is_valid = !name.is_empty()
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
        is_valid
            .then(|| Self(text.to_lowercase()))
            .ok_or("a host is written like images.example.org or *.example.org, with no https://")
    }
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
    pub fn allows(&self, url: &url::Url) -> bool {
        let Some(host) = url
            .host_str()
            .filter(|_| matches!(url.scheme(), "http" | "https"))
        else {
            return false;
        };
        let names = [
            host.to_owned(),
            format!("{host}:{}", url.port_or_known_default().unwrap_or_default()),
        ];
        let fits = |listed: &str, name: &str| {
            listed
                .strip_prefix("*.")
                .map_or(listed == name, |end| name.ends_with(&format!(".{end}")))
        };
        self.hosts
            .iter()
            .any(|listed| names.iter().any(|name| fits(&listed.0, name)))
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
