//! The settings for the host that a site is deployed to.

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Deserialize, Hash, JsonSchema, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Host {
    Cloudflare,
    Netlify,
    Vercel,
    GitHub,
    GitLab,
    ReadTheDocs,
    Other,
}

impl Host {
    pub fn reads_redirects_file(self) -> bool {
        matches!(self, Self::Cloudflare | Self::Netlify | Self::GitLab)
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a [hosting] table")]
pub struct HostingSettings {
    pub host: Option<Host>,
    /// Every other branch is a preview.
    pub production_branch: Option<String>,
    /// Whether to write .nojekyll, _headers and _redirects.
    pub files: Option<bool>,
}

impl HostingSettings {
    pub fn writes_files(&self) -> bool {
        self.files.unwrap_or(true)
    }
}
