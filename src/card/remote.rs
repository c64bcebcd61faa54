//! Fetches images from the hosts that the config allows, and keeps a copy for builds that are offline.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use url::Url;
use xxhash_rust::xxh3::xxh3_128;

use crate::Config;
use crate::cache::Cache;
use crate::config::RemoteSettings;

use crate::memo::{Memo, hash_of};
use crate::render::{FetchError, LoadError, Resource};

const MOST_REDIRECTS: usize = 5;
/// A copy that no build has renewed for this long is removed.
const ABANDONED: Duration = Duration::from_secs(90 * 24 * 3600);

pub struct Remote<'a> {
    settings: &'a RemoteSettings,
    /// Each file there is the second it was fetched, the hash of the image, and the image.
    folder: PathBuf,
    cache: &'a Cache,
    agent: OnceLock<ureq::Agent>,
    fetched: Memo<Result<Resource, LoadError>>,
}

/// `None` for a local path.
pub fn web_address(text: &str) -> Option<Url> {
    let text = text.trim();
    Url::parse(
        &text
            .strip_prefix("//")
            .map_or(text.to_owned(), |rest| format!("https://{rest}")),
    )
    .ok()
    .filter(|_| text.contains("//"))
}

impl<'a> Remote<'a> {
    pub fn new(config: &'a Config, cache: &'a Cache) -> Self {
        let fetched = Memo::sized(64, |file: &Result<Resource, LoadError>| {
            1024 + file.as_ref().map_or(0, |it| it.bytes().len())
        });
        Self {
            settings: &config.remote,
            folder: config.cache.join("ogbuild.remote"),
            cache,
            agent: OnceLock::new(),
            fetched,
        }
    }

    pub fn get(&self, url: &Url) -> Result<Resource, LoadError> {
        self.check(url)?;
        let load = || {
            let (file, now) = (
                self.folder.join(format!("{:032x}", hash_of(url.as_str()))),
                Timestamp::now().as_second(),
            );
            let kept = read_copy(&file).filter(|_| !self.cache.is_refused);
            let is_fresh = |(second, _): &(i64, Vec<u8>)| {
                (0..3600 * i64::from(self.settings.keep_hours))
                    .contains(&now.saturating_sub(*second))
            };
            let bytes = match kept {
                Some(copy) if is_fresh(&copy) => copy.1,
                _ => {
                    // A full disk costs the copy, and not the build.
                    let save = |bytes: &Vec<u8>| {
                        _ = self.cache.is_on().then(|| write_copy(&file, now, bytes))
                    };
                    self.fetch(url)
                        .inspect(save)
                        .or_else(|why| kept.map(|(_, bytes)| bytes).ok_or(why))?
                }
            };
            Ok(Resource::new(url.as_str(), bytes))
        };
        (*self.fetched.get(hash_of(url.as_str()), load)).clone()
    }

    fn check(&self, url: &Url) -> Result<(), LoadError> {
        let host = url.host_str().unwrap_or_default();
        self.settings
            .allows(url)
            .then_some(())
            .ok_or_else(|| LoadError::HostNotAllowed {
                url: url.to_string(),
                host: host.into(),
            })
    }

    fn fetch(&self, first: &Url) -> Result<Vec<u8>, LoadError> {
        let RemoteSettings {
            timeout, max_mb, ..
        } = *self.settings;
        let failed = |cause| LoadError::Fetch {
            url: first.to_string(),
            cause,
        };
        let explain = |fault: ureq::Error| match fault {
            ureq::Error::Timeout(_) => failed(FetchError::Timeout { seconds: timeout.0 }),
            ureq::Error::BodyExceedsLimit(_) => failed(FetchError::TooLarge {
                megabytes: max_mb.0,
            }),
            other => failed(FetchError::Client(Arc::new(other))),
        };
        let agent = self.agent.get_or_init(|| {
            let name = concat!("ogbuild/", env!("CARGO_PKG_VERSION"));
            ureq::Agent::config_builder()
                .max_redirects(0)
                .user_agent(name)
                .build()
                .into()
        });
        let (mut url, deadline) = (
            first.clone(),
            Instant::now() + Duration::from_secs(timeout.0.into()),
        );
        for _ in 0..=MOST_REDIRECTS {
            let request = agent.get(url.as_str()).header(
                "Accept",
                "image/jpeg, image/png, image/webp, image/gif, image/svg+xml",
            );
            let left = deadline.saturating_duration_since(Instant::now());
            let mut reply = request
                .config()
                .timeout_global(Some(left))
                .build()
                .call()
                .map_err(explain)?;
            if !reply.status().is_redirection() {
                return reply
                    .body_mut()
                    .with_config()
                    .limit(u64::from(max_mb.0) << 20)
                    .read_to_vec()
                    .map_err(explain);
            }
            let next = reply
                .headers()
                .get("Location")
                .and_then(|value| url.join(value.to_str().ok()?).ok());
            url = next.ok_or_else(|| failed(FetchError::RedirectWithoutLocation))?;
            self.check(&url)
                .map_err(|why| failed(FetchError::RedirectRefused(why.into())))?;
        }
        Err(failed(FetchError::TooManyRedirects {
            limit: MOST_REDIRECTS,
        }))
    }

    /// Removes abandoned copies, but only after a build that fetched: an offline one may need them all.
    pub fn prune(&self) {
        let age = |path: &Path| {
            path.metadata()
                .and_then(|it| it.modified())
                .ok()
                .and_then(|time| time.elapsed().ok())
        };
        let files = Vec::from_iter(
            self.agent
                .get()
                .and_then(|_| self.folder.read_dir().ok())
                .into_iter()
                .flatten()
                .flatten()
                .map(|it| it.path()),
        );
        if self.cache.is_on()
            && files
                .iter()
                .any(|file| age(file) < Some(Duration::from_secs(3600)))
        {
            files
                .iter()
                .filter(|file| age(file) > Some(ABANDONED))
                .for_each(|file| drop(fs::remove_file(file)));
        }
    }
}

fn read_copy(file: &Path) -> Option<(i64, Vec<u8>)> {
    let all = fs::read(file).ok()?;
    let (second, rest) = all.split_first_chunk()?;
    let (hash, bytes) = rest.split_first_chunk()?;
    (xxh3_128(bytes).to_le_bytes() == *hash).then(|| (i64::from_le_bytes(*second), bytes.to_vec()))
}

fn write_copy(file: &Path, second: i64, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    let temporary = file.with_extension("new");
    fs::write(
        &temporary,
        [
            &second.to_le_bytes()[..],
            &xxh3_128(bytes).to_le_bytes(),
            bytes,
        ]
        .concat(),
    )?;
    fs::rename(temporary, file)
}
