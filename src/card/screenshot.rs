//! The images that the browser draws: screenshots, animated heroes, and the cards of themes that
//! ask for it.

use std::collections::BTreeSet;

use ogbuild_render::{Loader, Notice, NoticeKind, Subject};

use super::draw::{Drawn, unencodable};
use super::input::{CardInput, PageCapture};
use super::remote::web_address;
use crate::browser::{Browser, Shot, Taken};
use crate::compress::{self, CardFormat, Compression};
use crate::diagnostic::Diagnostic;
use crate::page::options::{ImageOptions, Mode};
use crate::url::{decode_path, encode_path};

/// Where a page's hero is looked for, if no selector says.
const HERO_SELECTORS: [&str; 2] = [
    "[data-og-hero]",
    r#":is(main, article) :is(img[src*=".svg"], svg:not(a *, button *))"#,
];
/// Gives a browser the defaults of ogbuild's renderer, at the lowest priority.
const CARD_DEFAULTS: &str =
    "@layer { :where(html) { font-family: Inter } :where(body) { margin: 0 } }";
const DEFAULT_FPS: u32 = 10;
const DEFAULT_FRAMES: u32 = 40;

impl PageCapture<'_> {
    /// `None` for a still.
    pub fn fps(&self) -> Option<u32> {
        if self.options.mode != Some(Mode::Animation) {
            return None;
        }
        Some(self.options.fps.map_or(DEFAULT_FPS, |fps| fps.0))
    }

    /// The file at a decoded `path` of the site, as served from `origin`.
    fn serve(&self, path: &str, origin: &str, loader: &dyn Loader) -> Option<Vec<u8>> {
        let base = self.site.rooted("");
        let inside = path.strip_prefix(&decode_path(&base))?;
        let bytes = if inside == decode_path(&self.route.url_path()) {
            self.html.clone()
        } else {
            loader.load(inside, None).ok()?.bytes().to_vec()
        };
        let mut text = match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(not_text) => return Some(not_text.into_bytes()),
        };
        // Generators name the site's own files by their public URLs.
        for public in [self.site].into_iter().chain(self.temporary_urls) {
            text = text.replace(&public.absolute(""), &format!("{origin}{base}"));
        }
        Some(text.into_bytes())
    }
}

impl CardInput<'_> {
    pub(super) fn capture_card(
        &self,
        html: &str,
        loader: &dyn Loader,
        browser: &Browser,
    ) -> Result<Drawn, Diagnostic> {
        let fonts = self.renderer.browser_fonts();
        let serve = |path: &str, _origin: &str| {
            let name = path.trim_start_matches('/');
            if name.is_empty() {
                return Some(html.into());
            }
            let file = fonts
                .file(name)
                .or_else(|| loader.load(&encode_path(name), None).ok())?;
            Some(file.bytes().to_vec())
        };
        let shot = Shot {
            css: format!("{} {CARD_DEFAULTS}", fonts.css),
            ..self.whole_window()
        };
        self.encode(browser.take("/", &serve, &shot)?, None)
    }

    pub(super) fn capture_page(
        &self,
        capture: &PageCapture,
        loader: &dyn Loader,
        browser: &Browser,
    ) -> Result<Drawn, Diagnostic> {
        let path = capture.site.rooted(&capture.route.url_path());
        let serve = |path: &str, origin: &str| capture.serve(path, origin, loader);
        let shot = self.page_shot(&capture.options, capture.fps());
        self.encode(browser.take(&path, &serve, &shot)?, capture.fps())
    }

    /// One still of a window that has the card's size.
    fn whole_window(&self) -> Shot {
        Shot {
            window: [self.viewport.width, self.viewport.height],
            size: self.viewport.pixels(),
            css: String::new(),
            subject: Vec::new(),
            hide: Vec::new(),
            background: None,
            times: vec![None],
        }
    }

    fn page_shot(&self, options: &ImageOptions, fps: Option<u32>) -> Shot {
        let mut shot = self.whole_window();
        if let Some(sides) = options.viewport {
            shot.window = sides.map(|side| side.0);
        }
        // A smaller window fills the same picture, and so shows the page larger.
        if let Some(zoom) = options.zoom {
            shot.window = shot
                .window
                .map(|side| (side as f32 / zoom.0).round() as u32);
        }
        if let Some(fps) = fps {
            let frames = options.frames.map_or(DEFAULT_FRAMES, |frames| frames.0);
            let milliseconds = |frame: u32| f64::from(1000 * frame) / f64::from(fps);
            shot.times = (0..frames).map(milliseconds).map(Some).collect();
            shot.subject = HERO_SELECTORS.map(String::from).to_vec();
        }
        if let Some(selector) = &options.selector {
            shot.subject = vec![selector.clone()];
        }
        if let Some(selectors) = &options.hide {
            shot.hide = selectors.as_slice().to_vec();
        }
        shot.background = options.background.map(|color| color.to_string());
        shot
    }

    /// With `fps`, the frames become an animation, and the last of them a PNG for X.
    fn encode(&self, taken: Taken, fps: Option<u32>) -> Result<Drawn, Diagnostic> {
        let mut requested = taken.outside.iter().filter_map(|url| web_address(url));
        let mut drawn = Drawn {
            notices: self.blocked_requests(&taken.outside),
            has_remote_files: requested.any(|url| self.remote.allows(&url)),
            ..Drawn::default()
        };
        let mut encoding = self.encoding;
        if let Some(fps) = fps {
            if taken.frames.windows(2).all(|pair| pair[0] == pair[1]) {
                let help = "animate it with CSS or SMIL, or point `selector` at what moves";
                drawn.notices.push(Notice::new(
                    Subject::Content,
                    "the hero does not move",
                    help,
                ));
            }
            let animation = compress::animation(&taken.frames, fps, encoding.max_bytes);
            drawn.images.push(animation.map_err(unencodable)?);
            encoding = Compression {
                format: CardFormat::Png,
                ..encoding
            };
        }
        if let Some(last) = taken.frames.last() {
            drawn
                .images
                .push(compress::still(last, encoding).map_err(unencodable)?);
        }
        Ok(drawn)
    }

    fn blocked_requests(&self, urls: &[String]) -> Vec<Notice> {
        let hosts: BTreeSet<String> = urls
            .iter()
            .filter_map(|url| web_address(url))
            .filter(|url| !self.remote.allows(url))
            .filter_map(|url| url.host_str().map(str::to_owned))
            .collect();
        let messages = hosts
            .iter()
            .map(|host| format!("the page's requests to {host} were blocked"));
        messages
            .map(|message| Notice::of_kind(Subject::Content, NoticeKind::BlockedRequest, message))
            .collect()
    }
}
