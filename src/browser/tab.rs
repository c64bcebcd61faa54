//! Drives one tab: opens a page, sets its time, and takes its pictures.

use std::error::Error;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::connection::{Connection, ConnectionError};
use super::{Shot, Taken};
use crate::compress::decode_png;

/// Defines `ogbuild.begin`, `ogbuild.prepare` and `ogbuild.seek` in the page.
const SCRIPT: &str = include_str!("stage.js");
const CLOSE_TIMEOUT: Duration = Duration::from_secs(5);

/// Why a page has no pictures.
#[derive(Debug, thiserror::Error)]
pub enum TabError {
    #[error(transparent)]
    Connection(#[from] ConnectionError),
    /// The page did not load. The code is Chromium's, such as `net::ERR_ABORTED`.
    #[error("{code}")]
    Navigation { code: String },
    /// Our script threw an exception in the page.
    #[error("{message}")]
    Script { message: String },
    #[error("it gave no picture")]
    NoPicture,
    /// A result is not the JSON, base64 or PNG that was asked for.
    #[error(transparent)]
    Malformed(Box<dyn Error + Send + Sync>),
}

impl TabError {
    pub fn is_timeout(&self) -> bool {
        matches!(self, Self::Connection(ConnectionError::TimedOut))
    }

    fn malformed(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Malformed(cause.into())
    }
}

/// Takes the pictures of a page in a new tab, which is closed whether or not that works.
pub fn take(
    devtools_url: &str,
    page_url: &str,
    shot: &Shot,
    timeout: Duration,
) -> Result<Taken, TabError> {
    let connection = Connection::open(devtools_url, Instant::now() + timeout)?;
    let mut tab = Tab::open(connection)?;
    let taken = tab.take(page_url, shot);
    tab.close();
    taken
}

struct Tab {
    connection: Connection,
    /// Names the tab in calls to the browser.
    target_id: Value,
    /// Sends a call to the tab itself.
    session_id: Option<String>,
}

impl Tab {
    fn open(mut connection: Connection) -> Result<Self, ConnectionError> {
        // A tab behind another is not drawn, so each has a window of its own.
        let window = json!({ "url": "about:blank", "newWindow": true });
        let target_id = connection.call(None, "Target.createTarget", &window)?["targetId"].take();
        let attachment = json!({ "targetId": target_id, "flatten": true });
        let session = connection.call(None, "Target.attachToTarget", &attachment)?;
        Ok(Self {
            connection,
            target_id,
            session_id: session["sessionId"].as_str().map(str::to_owned),
        })
    }

    fn close(mut self) {
        // The page may have used up all of its own time.
        self.connection.set_deadline(Instant::now() + CLOSE_TIMEOUT);
        let target = json!({ "targetId": self.target_id });
        // This fails only if the browser has gone.
        let _ = self.connection.call(None, "Target.closeTarget", &target);
    }

    fn take(&mut self, url: &str, shot: &Shot) -> Result<Taken, TabError> {
        let viewport = Viewport::of(shot);
        self.set_up(&viewport, &shot.css)?;
        self.navigate(url)?;

        let prepare = format!(
            "ogbuild.prepare({}, {})",
            json!(shot),
            viewport.picture_height
        );
        let outside = self.evaluate(&prepare)?;
        let outside = serde_json::from_value(outside).map_err(TabError::malformed)?;

        let mut frames = Vec::new();
        for time in &shot.times {
            self.evaluate(&format!("ogbuild.seek({})", json!(time)))?;
            let png = self.capture(&viewport)?;
            frames.push(decode_png(&png, shot.size).map_err(TabError::malformed)?);
        }
        Ok(Taken { frames, outside })
    }

    /// Does all that must come before the page loads.
    fn set_up(&mut self, viewport: &Viewport, css: &str) -> Result<(), ConnectionError> {
        self.call("Page.enable", &json!({}))?;
        // A page's content security policy could forbid the styles and fetches of our script.
        self.call("Page.setBypassCSP", &json!({ "enabled": true }))?;

        let metrics = json!({
            "width": viewport.width,
            "height": viewport.height,
            "deviceScaleFactor": viewport.scale,
            "mobile": false,
        });
        self.call("Emulation.setDeviceMetricsOverride", &metrics)?;

        // The picture must not depend on whether this machine is in dark mode.
        let media = json!({ "features": [{ "name": "prefers-color-scheme", "value": "light" }] });
        self.call("Emulation.setEmulatedMedia", &media)?;

        let script = json!({ "source": format!("{SCRIPT}\nogbuild.begin({})", json!(css)) });
        self.call("Page.addScriptToEvaluateOnNewDocument", &script)?;
        Ok(())
    }

    fn navigate(&mut self, url: &str) -> Result<(), TabError> {
        let reply = self.call("Page.navigate", &json!({ "url": url }))?;
        match reply["errorText"].as_str() {
            Some(code) => Err(TabError::Navigation { code: code.into() }),
            None => Ok(()),
        }
    }

    /// Runs JavaScript in the page, and waits for its value if it is a promise.
    fn evaluate(&mut self, expression: &str) -> Result<Value, TabError> {
        let params = json!({
            "expression": expression,
            "awaitPromise": true,
            "returnByValue": true,
        });
        let mut reply = self.call("Runtime.evaluate", &params)?;
        if let Some(exception) = reply["exceptionDetails"]["exception"]["description"].as_str() {
            // The lines after the first are a stack trace.
            let first_line = exception.lines().next().unwrap_or_default();
            let message = first_line.trim_start_matches("Error: ").to_owned();
            return Err(TabError::Script { message });
        }
        Ok(reply["result"]["value"].take())
    }

    /// Gives a PNG of the top of the page.
    fn capture(&mut self, viewport: &Viewport) -> Result<Vec<u8>, TabError> {
        let params = json!({
            "clip": {
                "x": 0,
                "y": 0,
                "width": viewport.width,
                "height": viewport.picture_height.ceil(),
                "scale": 1,
            },
            "captureBeyondViewport": viewport.picture_height.floor() > f64::from(viewport.height),
            "optimizeForSpeed": true,
        });
        let reply = self.call("Page.captureScreenshot", &params)?;
        let base64 = reply["data"].as_str().ok_or(TabError::NoPicture)?;
        BASE64_STANDARD.decode(base64).map_err(TabError::malformed)
    }

    fn call(&mut self, method: &str, params: &Value) -> Result<Value, ConnectionError> {
        self.connection
            .call(self.session_id.as_deref(), method, params)
    }
}

/// The window that a page is laid out in, and the part of it that is shown, in CSS pixels.
struct Viewport {
    width: u32,
    height: u32,
    /// How far down the page the picture reaches, which may be past the end of the window.
    picture_height: f64,
    /// Picture pixels to a CSS pixel.
    scale: f64,
}

impl Viewport {
    fn of(shot: &Shot) -> Self {
        let [width, height] = shot.window;
        let [columns, rows] = shot.size;
        let scale = f64::from(columns) / f64::from(width);
        Self {
            width,
            height,
            picture_height: f64::from(rows) / scale,
            scale,
        }
    }
}
