//! Drives one tab over the DevTools protocol: opens a page, sets its time, and takes its pictures.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use chromiumoxide::Connection;
use chromiumoxide::types::{CdpJsonEventMessage, Message};
use futures_util::StreamExt;
use serde_json::{Value, json};
use tokio::time::{Instant, timeout_at};

use super::{Shot, Taken};
use crate::compress::decode_png;

type Fallible<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const SCRIPT: &str = include_str!("stage.js");
const TO_CLOSE: Duration = Duration::from_secs(5);

/// Methods take and give plain JSON, so that a newer Chromium's extra fields do no harm.
struct Tab {
    connection: Connection<CdpJsonEventMessage>,
    session: Option<String>,
}

/// `None` if it takes longer than `limit`. The tab is closed either way.
pub fn shoot(browser: &str, url: &str, shot: &Shot, limit: Duration) -> Fallible<Option<Taken>> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    runtime.block_on(async {
        let deadline = Instant::now() + limit;
        let Ok(opened) = timeout_at(deadline, Tab::open(browser)).await else {
            return Ok(None);
        };
        let (mut tab, target) = opened?;
        let taken = timeout_at(deadline, tab.shoot(url, shot)).await;
        tab.session = None;
        // It fails only if the browser has gone.
        let _ = timeout_at(
            Instant::now() + TO_CLOSE,
            tab.call("Target.closeTarget", target),
        )
        .await;
        taken.ok().transpose()
    })
}

impl Tab {
    /// In a window of its own, since a tab behind another is not drawn. Also returns what names it to the browser.
    async fn open(browser: &str) -> Fallible<(Self, Value)> {
        let mut tab = Self {
            connection: Connection::connect(browser).await?,
            session: None,
        };
        let target = tab
            .call(
                "Target.createTarget",
                json!({ "url": "about:blank", "newWindow": true }),
            )
            .await?;
        let attached = tab
            .call(
                "Target.attachToTarget",
                json!({ "targetId": target["targetId"], "flatten": true }),
            )
            .await?;
        tab.session = attached["sessionId"].as_str().map(str::to_owned);
        Ok((tab, target))
    }

    async fn call(&mut self, method: &'static str, parameters: Value) -> Fallible<Value> {
        let id = self.connection.submit_command(
            method.into(),
            self.session.clone().map(Into::into),
            parameters,
        )?;
        while let Some(message) = self.connection.next().await {
            match message? {
                Message::Response(reply) if reply.id == id => {
                    return reply
                        .error
                        .map_or(Ok(reply.result.unwrap_or_default()), |it| {
                            Err(it.message.into())
                        });
                }
                Message::Event(event) if event.method == "Inspector.targetCrashed" => {
                    return Err("its tab crashed".into());
                }
                _ => {}
            }
        }
        Err("the browser has ended".into())
    }

    async fn run(&mut self, expression: String) -> Fallible<Value> {
        let mut reply = self
            .call(
                "Runtime.evaluate",
                json!({ "expression": expression, "awaitPromise": true, "returnByValue": true }),
            )
            .await?;
        match reply["exceptionDetails"]["exception"]["description"].as_str() {
            Some(fault) => Err(fault
                .lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("Error: ")
                .into()),
            None => Ok(reply["result"]["value"].take()),
        }
    }

    async fn shoot(&mut self, url: &str, shot: &Shot) -> Fallible<Taken> {
        let ([width, height], scale) = (
            shot.window,
            f64::from(shot.size[0]) / f64::from(shot.window[0]),
        );
        let shown = f64::from(shot.size[1]) / scale;
        for (method, parameters) in [
            ("Page.enable", json!({})),
            ("Page.setBypassCSP", json!({ "enabled": true })),
            (
                "Emulation.setDeviceMetricsOverride",
                json!({ "width": width, "height": height, "deviceScaleFactor": scale, "mobile": false }),
            ),
            (
                "Emulation.setEmulatedMedia",
                json!({ "features": [{ "name": "prefers-color-scheme", "value": "light" }] }),
            ),
            (
                "Page.addScriptToEvaluateOnNewDocument",
                json!({ "source": format!("{SCRIPT}\nogbuild.begin({})", json!(shot.css)) }),
            ),
        ] {
            self.call(method, parameters).await?;
        }
        if let Some(fault) =
            self.call("Page.navigate", json!({ "url": url })).await?["errorText"].as_str()
        {
            return Err(fault.into());
        }
        let outside = serde_json::from_value(
            self.run(format!("ogbuild.prepare({}, {shown})", json!(shot)))
                .await?,
        )?;
        let clip = json!({ "x": 0, "y": 0, "width": width, "height": shown.ceil(), "scale": 1 });
        let capture = json!({ "clip": clip, "captureBeyondViewport": shown.floor() > height.into(), "optimizeForSpeed": true });
        let mut frames = Vec::new();
        for time in &shot.times {
            self.run(format!("ogbuild.seek({})", json!(time))).await?;
            let reply = self.call("Page.captureScreenshot", capture.clone()).await?;
            frames.push(decode_png(
                &BASE64_STANDARD.decode(reply["data"].as_str().ok_or("it gave no picture")?)?,
                shot.size,
            )?);
        }
        Ok(Taken { frames, outside })
    }
}
