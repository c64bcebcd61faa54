//! The images that the browser draws: screenshots, animated heroes, and the cards of themes that ask for it.

use std::collections::BTreeSet;

use super::draw::{Drawn, Easel, Job, encoded};
use super::fonts::{self, FONT_URL};
use super::loader::PublishedFiles;
use super::remote::web_address;
use crate::Diagnostic;
use crate::browser::{Shot, Taken};
use crate::compress;
use crate::config::{CardFormat, Encoding};
use crate::page::options::{ImageOptions, Mode};
use crate::page::{decode_path, encode_path};
use crate::render::{Loader, Notice, NoticeKind, Subject};

/// Where a page's hero is looked for, if no selector says.
const HEROES: [&str; 2] = [
    "[data-og-hero]",
    r#":is(main, article) :is(img[src*=".svg"], svg:not(a *, button *))"#,
];

/// The page itself, for the browser.
pub struct Stage<'a> {
    pub html: &'a dyn Fn() -> Result<Vec<u8>, Diagnostic>,
    pub files: PublishedFiles<'a>,
}

impl Easel<'_> {
    fn shot(&self) -> Shot {
        let card = self.cards.site.card;
        let (window, size) = ([card.width, card.height], card.pixels());
        Shot {
            window,
            size,
            css: String::new(),
            subject: Vec::new(),
            hide: Vec::new(),
            background: None,
            times: vec![None],
        }
    }

    pub fn page_job(&self, html: Vec<u8>, options: &ImageOptions) -> Job {
        let (usual, zoom) = (self.shot(), options.zoom.map_or(1.0, |zoom| zoom.0));
        let fps =
            (options.mode == Some(Mode::Animation)).then(|| options.fps.map_or(10, |fps| fps.0));
        let times = |fps: u32| {
            (0..options.frames.map_or(40, |it| it.0))
                .map(|frame| Some(f64::from(1000 * frame) / f64::from(fps)))
                .collect()
        };
        let heroes = || {
            HEROES
                .iter()
                .filter(|_| fps.is_some())
                .map(|it| it.to_string())
                .collect()
        };
        let shot = Shot {
            window: options
                .viewport
                .map_or(usual.window, |sides| sides.map(|side| side.0))
                .map(|side| (side as f32 / zoom).round() as u32),
            subject: options
                .selector
                .clone()
                .map_or_else(heroes, |selector| vec![selector]),
            hide: options
                .hide
                .iter()
                .flat_map(|words| words.as_slice())
                .cloned()
                .collect(),
            background: options.background.map(|colour| colour.to_string()),
            times: fps.map_or(vec![None], times),
            ..usual
        };
        Job::Page { html, shot, fps }
    }

    pub fn shoot_card(&self, html: &str, files: &dyn Loader) -> Result<Drawn, Diagnostic> {
        let (faces, fonts) = self
            .studio
            .browser_fonts
            .get_or_init(|| fonts::for_browser(&self.studio.fonts));
        let serve = |path: &str, _: &str| match path.trim_start_matches('/') {
            "" => Some(html.into()),
            name => match name.strip_prefix(FONT_URL) {
                Some(number) => Some(fonts.get(number.parse::<usize>().ok()?)?.bytes().to_vec()),
                None => Some(files.load(&encode_path(name), None).ok()?.bytes().to_vec()),
            },
        };
        let shot = Shot {
            css: format!(
                "{faces} @layer {{ :where(html) {{ font-family: Inter }} :where(body) {{ margin: 0 }} }}"
            ),
            ..self.shot()
        };
        self.finish(self.cards.browser.take("/", &serve, &shot)?, None)
    }

    pub fn shoot_page(
        &self,
        html: &[u8],
        shot: &Shot,
        fps: Option<u32>,
        files: &dyn Loader,
    ) -> Result<Drawn, Diagnostic> {
        let site = &self.cards.site;
        let (own, base) = (
            site.url.rooted(&self.page.route.url_path()),
            site.url.rooted(""),
        );
        let serve = |path: &str, origin: &str| {
            let inside = path.strip_prefix(&decode_path(&base))?;
            let bytes = if path == decode_path(&own) {
                html.to_vec()
            } else {
                files.load(inside, None).ok()?.bytes().to_vec()
            };
            // Generators name the site's own files by their public URLs.
            let publics = [&site.url].into_iter().chain(&site.passing_urls);
            let local = |text: String| {
                publics.fold(text, |text, url| {
                    text.replace(&url.absolute(""), &format!("{origin}{base}"))
                })
            };
            Some(
                String::from_utf8(bytes)
                    .map_or_else(|fault| fault.into_bytes(), |text| local(text).into()),
            )
        };
        self.finish(self.cards.browser.take(&own, &serve, shot)?, fps)
    }

    fn finish(
        &self,
        Taken { frames, outside }: Taken,
        fps: Option<u32>,
    ) -> Result<Drawn, Diagnostic> {
        let mut drawn = Drawn::default();
        let blocked = outside
            .iter()
            .filter_map(|url| web_address(url))
            .filter(|url| !self.cards.config.remote.allows(url));
        for host in BTreeSet::from_iter(blocked.filter_map(|url| Some(url.host_str()?.to_owned())))
        {
            drawn.notices.push(Notice::of_kind(
                NoticeKind::BlockedRequest,
                format!("the page's requests to {host} were blocked"),
            ));
        }
        if let Some(fps) = fps {
            if frames.windows(2).all(|pair| pair[0] == pair[1]) {
                drawn.notices.push(Notice::new(
                    Subject::Page,
                    "the hero does not move",
                    "animate it with CSS or SMIL, or point `selector` at what moves",
                ));
            }
            drawn.images.push(encoded(compress::animation(
                &frames,
                fps,
                self.encoding.max_bytes,
            ))?);
        }
        let format = if fps.is_some() {
            CardFormat::Png
        } else {
            self.encoding.format
        };
        drawn.images.extend(
            frames
                .last()
                .map(|last| {
                    encoded(compress::still(
                        last,
                        Encoding {
                            format,
                            ..self.encoding
                        },
                    ))
                })
                .transpose()?,
        );
        Ok(drawn)
    }
}
