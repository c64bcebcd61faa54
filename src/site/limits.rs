//! The limits of hosts and crawlers, in one place, and warnings for a site that nears a host's.

use std::collections::HashMap;

use crate::Diagnostic;
use crate::config::DEFAULT_MAX_IMAGE_BYTES;
use crate::config::Host;

#[derive(Clone, Copy)]
enum Measure {
    Files,
    FilesInAFolder,
    LargestFile,
    TotalSize,
    HeaderRules,
    StaticRedirects,
    DynamicRedirects,
}

/// Slack reads this much of a page.
pub const HEAD_BYTES: usize = 32 * 1024;
/// Facebook shows no image with a shorter side than the first, and a small one under the second.
pub const LEAST_IMAGE_SIDE: u32 = 200;
pub const LARGE_IMAGE: [u32; 2] = [600, 315];
/// The most that each platform takes, and the size past which the large ones refuse an image.
pub const IMAGE_BYTES: [(&str, usize); 6] = [
    ("WhatsApp", DEFAULT_MAX_IMAGE_BYTES),
    ("Bluesky", 1_000_000),
    ("Mastodon", 2 << 20),
    ("X", MOST_IMAGE_BYTES),
    ("LinkedIn", MOST_IMAGE_BYTES),
    ("Facebook", 8 << 20),
];
pub const MOST_IMAGE_BYTES: usize = 5 << 20;

const MIB: u64 = 1 << 20;
const HOST_LIMITS: [(Host, &str, Measure, u64, &str); 7] = [
    (
        Host::Cloudflare,
        "Cloudflare Pages' free plan",
        Measure::Files,
        20_000,
        "files",
    ),
    (
        Host::Cloudflare,
        "Cloudflare Pages",
        Measure::LargestFile,
        25,
        "MiB in one file",
    ),
    (
        Host::Cloudflare,
        "Cloudflare Pages",
        Measure::HeaderRules,
        100,
        "rules in _headers",
    ),
    (
        Host::Cloudflare,
        "Cloudflare Pages",
        Measure::StaticRedirects,
        2000,
        "static rules in _redirects",
    ),
    (
        Host::Cloudflare,
        "Cloudflare Pages",
        Measure::DynamicRedirects,
        100,
        "dynamic rules in _redirects",
    ),
    (
        Host::GitHub,
        "GitHub Pages",
        Measure::TotalSize,
        1024,
        "MiB in all",
    ),
    (
        Host::Netlify,
        "Netlify",
        Measure::FilesInAFolder,
        54_000,
        "files in one folder",
    ),
];

/// How much of a host a site takes up.
#[derive(Default)]
pub struct Usage {
    amounts: [u64; 7],
    bytes: u64,
    folders: HashMap<String, u64>,
}

impl Usage {
    pub fn add_file(&mut self, path: &str, bytes: u64) {
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        // A page has a folder to itself, which is not worth remembering.
        let neighbours = match self.folders.get_mut(folder) {
            Some(count) => count,
            None if path.ends_with("/index.html") => &mut 0,
            None => self.folders.entry(folder.to_owned()).or_default(),
        };
        *neighbours += 1;
        let neighbours = *neighbours;
        self.bytes += bytes;
        self.amounts[Measure::Files as usize] += 1;
        for (measure, amount) in [
            (Measure::FilesInAFolder, neighbours),
            (Measure::LargestFile, bytes.div_ceil(MIB)),
            (Measure::TotalSize, self.bytes / MIB),
        ] {
            self.amounts[measure as usize] = amount.max(self.amounts[measure as usize]);
        }
    }

    pub fn add_rules(&mut self, headers: &str, redirects: &str) {
        let paths = |text| super::host_files::rule_paths(text);
        let dynamic = paths(redirects)
            .filter(|path| path.contains('*') || path.contains("/:"))
            .count();
        self.amounts[Measure::HeaderRules as usize] = paths(headers).count() as u64;
        self.amounts[Measure::StaticRedirects as usize] =
            (paths(redirects).count() - dynamic) as u64;
        self.amounts[Measure::DynamicRedirects as usize] = dynamic as u64;
    }

    /// For each limit that is nine tenths used. With no known host, every host's limits count.
    pub fn warnings(&self, host: Option<Host>) -> impl Iterator<Item = Diagnostic> {
        HOST_LIMITS
            .into_iter()
            .filter(move |(owner, ..)| host.is_none_or(|host| host == *owner))
            .filter_map(|(_, name, measure, limit, unit)| {
                let amount = self.amounts[measure as usize];
                let warning = Diagnostic::warning(format!(
                    "the site has {amount} {unit}, and {name} allows {limit}"
                ));
                (10 * amount >= 9 * limit).then(|| {
                    warning.help("if it is hosted elsewhere, say where with `host` under [hosting]")
                })
            })
    }
}
