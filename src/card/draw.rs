//! Picks the way that an image is drawn, and draws those that need no browser: cards, and photographs alone.

use minijinja::context;

use super::loader::{AVATAR_URL, COVER_URL, PageLoader};
use super::remote::web_address;
use super::shots::Stage;
use super::{Cards, Studio, render};
use crate::Diagnostic;
use crate::browser::Shot;
use crate::compress::{self, EncodeError, Encoded};
use crate::config::{CardFormat, Encoding};
use crate::memo::hash_of;
use crate::page::options::{Color, ImageOptions, Mode};
use crate::page::{Cover, Page};
use crate::render::{ImageInfo, Loader, Notice, NoticeKind, Subject, probe};
use crate::theme::{CARD_TEMPLATE, page_variable};

/// All that decides an image, less the files that it asks for.
pub(super) enum Job {
    Card {
        html: String,
    },
    Photo {
        options: ImageOptions,
    },
    /// With `fps`, an animation and then a still of its last frame.
    Page {
        html: Vec<u8>,
        shot: Shot,
        fps: Option<u32>,
    },
}

#[derive(Default)]
pub(super) struct Drawn {
    pub images: Vec<Encoded>,
    pub notices: Vec<Notice>,
    pub boxes: Vec<[f32; 4]>,
}

/// One page, and what draws it.
pub(super) struct Easel<'a> {
    pub cards: &'a Cards<'a>,
    pub studio: &'a Studio<'a>,
    pub page: &'a Page,
    pub encoding: Encoding,
    /// Whether a photograph stays a PNG, where that is the format.
    pub keeps_format: bool,
}

impl Easel<'_> {
    pub fn loader(&self) -> PageLoader<'_> {
        PageLoader {
            shared: &self.studio.shared,
            remote: &self.cards.remote,
            page: self.page,
        }
    }

    pub fn key(&self, job: &Job) -> u128 {
        let hosts = Vec::from_iter(self.cards.config.remote.hosts.iter().map(|host| &host.0));
        let own = match job {
            Job::Card { html } => hash_of(&(html, self.page.shared_title().text())),
            // The card stands in for a cover that turns out to be unusable.
            Job::Photo { options } => hash_of(&(
                format!("{options:?}"),
                self.ground(options).0,
                self.html(false).ok(),
            )),
            Job::Page { html, shot, fps } => hash_of(&(
                html,
                serde_json::to_vec(shot).ok(),
                fps,
                self.page.url(&self.cards.site.url),
            )),
        };
        hash_of(&(self.studio.key, self.encoding, hosts, own))
    }

    pub fn job(
        &self,
        options: ImageOptions,
        stage: Option<&Stage>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Job, Diagnostic> {
        let mut warn = |message: &str, help: &str| {
            warnings.push(
                self.page
                    .blame(Diagnostic::warning(message).help(help).topic(help)),
            )
        };
        let mode = options.mode.unwrap_or_default();
        let is_photo = matches!(mode, Mode::Crop | Mode::Contain | Mode::Original);
        let has_cover = self
            .page
            .cover
            .as_ref()
            .is_some_and(|cover| self.may_load(cover));
        if self.page.cover.is_some()
            && !has_cover
            && (is_photo || self.studio.theme.mentions(CARD_TEMPLATE, "page.cover"))
        {
            let help = "save a copy beside the post, or add its host to `hosts` under [remote]";
            warn(
                "the cover is on a host that the config does not allow, so the card has none",
                help,
            );
        }
        // A site or a section asks this of its posts, and not of the pages that only list them.
        let is_asked = self.page.pictures().options.mode.is_some()
            || mode == Mode::Screenshot
            || !self.page.is_listing;
        match (mode, stage) {
            _ if is_photo && has_cover => return Ok(Job::Photo { options }),
            (Mode::Screenshot | Mode::Animation, _)
                if !is_asked || self.page.source.is_none() && options.selector.is_some() => {}
            (Mode::Screenshot | Mode::Animation, Some(stage)) => {
                return Ok(self.page_job((stage.html)()?, &options));
            }
            (Mode::Screenshot | Mode::Animation, None) => {
                warn(
                    "there is no built page to take a picture of, so this is the theme's card",
                    "build the whole site, or use --site",
                );
            }
            _ => {}
        }
        Ok(Job::Card {
            html: self.html(true)?,
        })
    }

    fn may_load(&self, picture: &Cover) -> bool {
        let Cover::Remote(url) = picture else {
            return true;
        };
        web_address(url).is_some_and(|url| self.cards.config.remote.allows(&url))
    }

    fn html(&self, with_cover: bool) -> Result<String, Diagnostic> {
        let (page, Cards { config, site, .. }) = (self.page, self.cards);
        let url = |picture: &Option<Cover>, url| {
            if picture.as_ref().is_some_and(|it| self.may_load(it)) {
                url
            } else {
                ""
            }
        };
        let focus = config.image_options(page).focus_point();
        let variable = context! {
            avatar => url(&page.pictures().avatar, AVATAR_URL),
            focus => format!("{}% {}%", focus[0], focus[1]),
            ..page_variable(page, &site.url, page.shared_title(), page.shared_description(), url(&page.cover, if with_cover { COVER_URL } else { "" }))
        };
        let html = self
            .studio
            .theme
            .fill(CARD_TEMPLATE, config, site, page, variable)?;
        // A parser gives the root whichever of these attributes the template left out.
        Ok(html + &format!(r#"<html lang="{}" dir="{}">"#, page.lang, page.direction()))
    }

    /// What `job` loads comes from `files`.
    pub fn draw(&self, job: &Job, files: &dyn Loader) -> Result<Drawn, Diagnostic> {
        let drawn = match job {
            Job::Card { html } => self.with_cover(files, || self.card(html, files)),
            Job::Photo { options } => self.with_cover(files, || self.photo(options, files)),
            Job::Page { html, shot, fps } => self.shoot_page(html, shot, *fps, files),
        };
        let mut drawn = drawn.map_err(|error| {
            if error.file.is_some() {
                error
            } else {
                self.page.blame(error)
            }
        })?;
        for image in drawn
            .images
            .iter()
            .filter(|image| image.bytes.len() > self.encoding.max_bytes)
        {
            let message = format!(
                "the image takes {} KB at its smallest, which is over `card.max_kb`",
                image.bytes.len().div_ceil(1000)
            );
            drawn.notices.push(Notice::new(
                Subject::Page,
                message,
                "raise the limit, or make the image simpler",
            ));
        }
        Ok(drawn)
    }

    /// Falls back on the card with no cover, if that cannot be loaded or decoded.
    fn with_cover(
        &self,
        files: &dyn Loader,
        draw: impl FnOnce() -> Result<Drawn, Diagnostic>,
    ) -> Result<Drawn, Diagnostic> {
        let unfetched = self
            .page
            .cover
            .as_ref()
            .filter(|it| matches!(it, Cover::Remote(_)) && self.may_load(it));
        let fault = match unfetched.and_then(|_| files.load(COVER_URL, None).err()) {
            Some(why) => Notice::new(
                Subject::Page,
                format!("{why}, so the card has no cover"),
                "correct the address, or save a copy beside the post",
            ),
            None => {
                let mut drawn = draw()?;
                let is_cover = |notice: &Notice| match notice.kind {
                    Some(NoticeKind::UnusableImage(id)) => files
                        .load(COVER_URL, None)
                        .is_ok_and(|cover| cover.id() == id),
                    _ => false,
                };
                let Some(at) = drawn.notices.iter().position(is_cover) else {
                    return Ok(drawn);
                };
                drawn.notices.swap_remove(at)
            }
        };
        let mut drawn = self.card(&self.html(false)?, files)?;
        drawn.notices.push(fault);
        Ok(drawn)
    }

    fn card(&self, html: &str, files: &dyn Loader) -> Result<Drawn, Diagnostic> {
        match self.studio.theme.needs_browser() {
            true => self.shoot_card(html, files),
            false => self.render(
                html,
                Some(self.page.shared_title().text()),
                files,
                self.encoding,
            ),
        }
    }

    fn render(
        &self,
        html: &str,
        title: Option<&str>,
        files: &dyn Loader,
        encoding: Encoding,
    ) -> Result<Drawn, Diagnostic> {
        let rendered = render(self.cards.config, &self.studio.renderer, html, title, files)?;
        let image = encoded(compress::encode(&rendered.frame, encoding))?;
        Ok(Drawn {
            images: vec![image],
            notices: rendered.notices,
            boxes: rendered.boxes,
        })
    }

    fn ground(&self, options: &ImageOptions) -> Color {
        let token = || {
            self.studio
                .theme
                .tokens(self.cards.config, self.page)
                .get_attr("background")
                .ok()?
                .to_string()
                .try_into()
                .ok()
        };
        options.background.or_else(token).unwrap_or(Color::WHITE)
    }

    /// A cover that cannot be shared as it is, being an SVG, is contained.
    fn photo(&self, options: &ImageOptions, files: &dyn Loader) -> Result<Drawn, Diagnostic> {
        let (card, mut position) = (self.cards.site.card.pixels(), [50.0; 2]);
        let crops = options.mode == Some(Mode::Crop);
        if let Some(focus) = options.focus.filter(|_| crops) {
            position = focus.0;
            // Puts the point in the middle, as far as the picture's edges allow.
            if let Some(ImageInfo { size, .. }) = files
                .load(COVER_URL, None)
                .ok()
                .and_then(|file| probe(&file).ok())
            {
                let ratios = [0, 1].map(|axis| card[axis] as f32 / size[axis] as f32);
                let shown = ratios.map(|ratio| 100.0 * ratio / ratios[0].max(ratios[1]));
                position = [0, 1].map(|axis| {
                    (100.0 * (focus.0[axis] - shown[axis] / 2.0) / (100.0 - shown[axis]).max(0.01))
                        .clamp(0.0, 100.0)
                });
            }
        }
        let ([x, y], ground, fit) = (
            position,
            self.ground(options),
            if crops { "cover" } else { "contain" },
        );
        let html = format!(
            r#"<body style="background:{ground}"><img src="{COVER_URL}" style="display:block;width:100vw;height:100vh;object-fit:{fit};object-position:{x}% {y}%">"#
        );
        let format = if self.encoding.format == CardFormat::Png && !self.keeps_format {
            CardFormat::Jpeg
        } else {
            self.encoding.format
        };
        self.render(
            &html,
            None,
            files,
            Encoding {
                format,
                ..self.encoding
            },
        )
    }
}

pub(super) fn encoded(outcome: Result<Encoded, EncodeError>) -> Result<Encoded, Diagnostic> {
    outcome.map_err(|cause| {
        Diagnostic::error(format!("the image cannot be encoded: {cause}"))
            .help("choose a smaller size or another format under [card]")
    })
}
