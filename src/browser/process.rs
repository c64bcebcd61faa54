//! Finds and starts Chromium, and sees that it ends.

use std::fs::{self, File};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::{Config, Diagnostic};

const NAMES: [&str; 7] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "msedge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];
const FLAGS: [&str; 14] = [
    "--headless",
    "--remote-debugging-port=0",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-extensions",
    "--disable-quic",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    // These make the pixels the same from one run to the next.
    "--disable-gpu",
    "--disable-partial-raster",
    "--disable-lcd-text",
    "--force-color-profile=srgb",
    "--hide-scrollbars",
];
const TO_START: Duration = Duration::from_secs(60);
const TO_END: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(10);

pub struct Process {
    child: Child,
    profile: TempDir,
}

fn find(config: &Config) -> Result<PathBuf, Diagnostic> {
    let found = match &config.browser.path {
        Some(path) => which::which(Path::new(".").join(&config.root).join(path))
            .or_else(|_| which::which(path))
            .ok(),
        None => NAMES.into_iter().find_map(|name| which::which(name).ok()),
    };
    let place = config
        .browser
        .path
        .as_ref()
        .map_or("on PATH".to_owned(), |path| {
            format!("at {}", path.display())
        });
    found.ok_or_else(|| {
        Diagnostic::error(format!("this image needs Chromium, and there is none {place}")).help(
            "install Chromium or Chrome, or give its program as `path` under [browser]; ogbuild never downloads it",
        )
    })
}

/// Chromium ends when its debugging pipe closes, which it does even if ogbuild is killed. The shell moves the
/// pipe from standard input to where Chromium looks for it.
#[cfg(unix)]
fn command(program: &Path, profile: &Path) -> Command {
    use std::os::unix::fs::MetadataExt;
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", r#"exec "$0" "$@" 3<&0 4>/dev/null </dev/null"#])
        .arg(program)
        .arg("--remote-debugging-pipe");
    // As root, Chromium cannot start with its sandbox.
    command.args(
        profile
            .metadata()
            .is_ok_and(|it| it.uid() == 0)
            .then_some("--no-sandbox"),
    );
    command
}

#[cfg(not(unix))]
fn command(program: &Path, _: &Path) -> Command {
    Command::new(program)
}

impl Process {
    /// Every request goes to `proxy`, unless the config allows its host. Also returns the address for its protocol.
    pub fn start(config: &Config, proxy: SocketAddr) -> Result<(Self, String), Diagnostic> {
        let program = find(config)?;
        let refuse = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("{} did not start: {cause}", program.display()))
                .help("check that it runs here, or name another as `path` under [browser]")
        };
        let allowed = String::from_iter(
            config
                .remote
                .hosts
                .iter()
                .map(|host| format!(";{}", host.0)),
        );
        let spawn = || {
            let profile = tempfile::Builder::new()
                .prefix("ogbuild-browser-")
                .tempdir()?;
            let child = command(&program, profile.path())
                .args(FLAGS)
                .arg(format!("--user-data-dir={}", profile.path().display()))
                .args([
                    format!("--proxy-server=http://{proxy}"),
                    format!("--proxy-bypass-list=<-loopback>{allowed}"),
                    "about:blank".into(),
                ])
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(File::create(profile.path().join("log"))?)
                .spawn()?;
            Ok::<_, std::io::Error>(Self { child, profile })
        };
        let (mut process, deadline) = (
            spawn().map_err(|cause| refuse(&cause))?,
            Instant::now() + TO_START,
        );
        loop {
            let has_ended = process.has_ended();
            let log = fs::read_to_string(process.profile.path().join("log")).unwrap_or_default();
            if let Some((address, _)) = log
                .split_once("DevTools listening on ")
                .and_then(|(_, rest)| rest.split_once('\n'))
            {
                return Ok((process, address.trim().to_owned()));
            } else if has_ended || Instant::now() > deadline {
                return Err(refuse(
                    &log.trim().lines().last().unwrap_or("it said nothing"),
                ));
            }
            sleep(POLL);
        }
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        let deadline = Instant::now() + TO_END;
        while cfg!(unix) && !self.has_ended() && Instant::now() < deadline {
            sleep(POLL);
        }
        // Either fails only if it has ended.
        let _ = self.child.kill().and_then(|()| self.child.wait());
        // Its helpers may write to the profile for a moment longer.
        while fs::remove_dir_all(self.profile.path()).is_err() && Instant::now() < deadline + TO_END
        {
            sleep(POLL);
        }
    }
}
