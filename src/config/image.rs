//! The settings for what a page is shared with, and for the network and the browser that some choices need.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use super::Colour;
use super::file::Words;

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// The theme's card, with the cover in it.
    #[default]
    Card,
    /// The cover, cropped to the card's size.
    Crop,
    /// The whole cover, on a colour.
    Contain,
    /// The cover's own file.
    Original,
    /// The page in a browser.
    Screenshot,
    /// The page's hero, as a looping GIF.
    Animation,
}

/// A number with limits, which its error names.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "i64")]
pub struct Within<const LEAST: u32, const MOST: u32>(pub u32);

impl<const LEAST: u32, const MOST: u32> TryFrom<i64> for Within<LEAST, MOST> {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        let fitting = u32::try_from(number)
            .ok()
            .filter(|number| (LEAST..=MOST).contains(number));
        fitting
            .map(Self)
            .ok_or_else(|| format!("{number} is not from {LEAST} to {MOST}"))
    }
}

/// From 0.25 to 4.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "f32")]
pub struct Zoom(pub f32);

impl TryFrom<f32> for Zoom {
    type Error = String;

    fn try_from(zoom: f32) -> Result<Self, String> {
        (0.25..=4.0)
            .contains(&zoom)
            .then_some(Self(zoom))
            .ok_or_else(|| format!("the zoom {zoom} is not from 0.25 to 4"))
    }
}

/// A point in a picture, such as "30% 20%" or "top left".
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
pub struct Focus(pub [f32; 2]);

impl TryFrom<String> for Focus {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        const FAULT: &str =
            "a focus is two percentages, like \"30% 20%\", or words like \"top left\"";
        let mut point = [50.0; 2];
        for (place, word) in text
            .to_lowercase()
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .enumerate()
        {
            let (axis, share) = match word {
                "left" => (0, 0.0),
                "right" => (0, 100.0),
                "top" => (1, 0.0),
                "bottom" => (1, 100.0),
                "center" | "centre" => continue,
                _ => (
                    place,
                    word.strip_suffix('%')
                        .and_then(|it| it.parse().ok())
                        .filter(|it| (0.0..=100.0).contains(it))
                        .ok_or(FAULT)?,
                ),
            };
            *point.get_mut(axis).ok_or(FAULT)? = share;
        }
        Ok(Self(point))
    }
}

/// For the site, a section or a post. What one leaves out comes from the one around it.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "an [image] table")]
pub struct ImageOptions {
    pub mode: Option<Mode>,
    /// What cropping keeps in the middle.
    pub focus: Option<Focus>,
    /// The colour around a contained cover, or an element.
    pub background: Option<Colour>,
    /// Whether a post's `images` each get an og:image tag.
    pub gallery: Option<bool>,
    /// The element of the page to show.
    pub selector: Option<String>,
    /// Selectors for the elements to take out.
    pub hide: Option<Words>,
    /// The width and height of the browser's window.
    pub viewport: Option<[Within<100, 4096>; 2]>,
    pub zoom: Option<Zoom>,
    pub frames: Option<Within<2, 300>>,
    /// Frames a second.
    pub fps: Option<Within<1, 50>>,
}

impl ImageOptions {
    pub const KEYS: [&str; 10] = [
        "mode",
        "focus",
        "background",
        "gallery",
        "selector",
        "hide",
        "viewport",
        "zoom",
        "frames",
        "fps",
    ];

    pub fn over(self, under: &Self) -> Self {
        Self {
            mode: self.mode.or(under.mode),
            focus: self.focus.or(under.focus),
            background: self.background.or(under.background),
            gallery: self.gallery.or(under.gallery),
            selector: self.selector.or_else(|| under.selector.clone()),
            hide: self.hide.or_else(|| under.hide.clone()),
            viewport: self.viewport.or(under.viewport),
            zoom: self.zoom.or(under.zoom),
            frames: self.frames.or(under.frames),
            fps: self.fps.or(under.fps),
        }
    }

    /// Sets one key, from a page. The error says what is wrong with the value.
    pub fn set(&mut self, key: &str, value: serde_json::Value) -> Result<(), String> {
        let value = if key == "mode" {
            value.as_str().map(str::to_lowercase).into()
        } else {
            value
        };
        *self = Self::deserialize(serde_json::json!({ key: value }))
            .map_err(|fault| fault.to_string())?
            .over(self);
        Ok(())
    }
}

#[derive(Deserialize, JsonSchema)]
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
#[derive(Deserialize, JsonSchema)]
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
