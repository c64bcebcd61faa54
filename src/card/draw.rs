//! Draws what a [`CardInput`] describes. Those that need a browser go on to `screenshot`.

use ogbuild_render::{Loader, Notice, NoticeKind, Renderer, Subject, Viewport, probe};

use super::input::{CardInput, Content, Photo};
use super::loader::COVER_URL;
use crate::browser::Browser;
use crate::compress::{self, Compression, EncodeError, Encoded};
use crate::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Drawn {
    /// One image, or an animation and then a still of its last frame.
    pub images: Vec<Encoded>,
    pub notices: Vec<Notice>,
    /// The layout's boxes, for the preview to outline.
    pub boxes: Vec<[f32; 4]>,
    /// Whether the browser fetched a file from another host, whose changes no cache key can show.
    pub has_remote_files: bool,
}

impl CardInput<'_> {
    pub fn draw(&self, loader: &dyn Loader, browser: &Browser) -> Result<Drawn, Diagnostic> {
        let mut drawn = self.draw_or_fall_back(loader, browser)?;
        for image in &drawn.images {
            if image.bytes.len() > self.encoding.max_bytes {
                drawn.notices.push(over_budget(image));
            }
        }
        Ok(drawn)
    }

    /// Falls back on the card with no cover, if that cannot be fetched or decoded.
    fn draw_or_fall_back(
        &self,
        loader: &dyn Loader,
        browser: &Browser,
    ) -> Result<Drawn, Diagnostic> {
        let Some(fallback) = &self.fallback else {
            return self.draw_content(loader, browser);
        };
        let reason = if fallback.is_cover_remote
            && let Err(error) = loader.load(COVER_URL, None)
        {
            let message = format!("{error}, so the card has no cover");
            Notice::new(
                Subject::Content,
                message,
                "correct the address, or save a copy beside the post",
            )
        } else {
            let drawn = self.draw_content(loader, browser)?;
            match drawn
                .notices
                .iter()
                .find(|notice| is_about_cover(notice, loader))
            {
                Some(notice) => notice.clone(),
                None => return Ok(drawn),
            }
        };
        let mut drawn = self.draw_card(&fallback.html.clone()?, loader, browser)?;
        drawn.notices.push(reason);
        Ok(drawn)
    }

    fn draw_content(&self, loader: &dyn Loader, browser: &Browser) -> Result<Drawn, Diagnostic> {
        match &self.content {
            Content::Card(html) => self.draw_card(html, loader, browser),
            Content::Photo(photo) => self.draw_photo(photo, loader),
            Content::Page(capture) => self.capture_page(capture, loader, browser),
        }
    }

    fn draw_card(
        &self,
        html: &str,
        loader: &dyn Loader,
        browser: &Browser,
    ) -> Result<Drawn, Diagnostic> {
        if self.renderer.needs_browser {
            return self.capture_card(html, loader, browser);
        }
        let document = Document {
            html,
            title: Some(self.title),
            viewport: self.viewport,
        };
        document.draw(&self.renderer.engine, loader, self.encoding)
    }

    fn draw_photo(&self, photo: &Photo, loader: &dyn Loader) -> Result<Drawn, Diagnostic> {
        let [x, y] = match photo.focus {
            Some(focus) if photo.is_cropped => self.crop_position(focus.0, loader),
            _ => [50.0; 2],
        };
        let background = photo.background;
        let fit = if photo.is_cropped { "cover" } else { "contain" };
        let html = format!(
            "<body style=\"background:{background}\"><img src=\"{COVER_URL}\" \
             style=\"display:block;width:100vw;height:100vh;\
             object-fit:{fit};object-position:{x}% {y}%\">"
        );
        let document = Document {
            html: &html,
            title: None,
            viewport: self.viewport,
        };
        let encoding = Compression {
            format: photo.format,
            ..self.encoding
        };
        document.draw(&self.renderer.engine, loader, encoding)
    }

    /// The `object-position` that puts `focus` in the middle, as far as the cover's edges allow.
    fn crop_position(&self, focus: [f32; 2], loader: &dyn Loader) -> [f32; 2] {
        let Ok(Ok(cover)) = loader.load(COVER_URL, None).map(|file| probe(&file)) else {
            return focus;
        };
        let card = self.viewport.pixels();
        let ratios = [0, 1].map(|axis| card[axis] as f32 / cover.size[axis] as f32);
        let scale = ratios[0].max(ratios[1]);
        [0, 1].map(|axis| {
            // All three are percentages of the cover's side.
            let shown = 100.0 * ratios[axis] / scale;
            let start = focus[axis] - shown / 2.0;
            let slack = (100.0 - shown).max(0.01);
            (100.0 * start / slack).clamp(0.0, 100.0)
        })
    }
}

/// HTML for ogbuild's own renderer.
pub struct Document<'a> {
    pub html: &'a str,
    /// With the title that it should show, its text is also audited.
    pub title: Option<&'a str>,
    pub viewport: Viewport,
}

impl Document<'_> {
    pub fn draw(
        &self,
        renderer: &Renderer,
        loader: &dyn Loader,
        encoding: Compression,
    ) -> Result<Drawn, Diagnostic> {
        let rendered = renderer
            .render(self.html, self.title, loader, self.viewport)
            .map_err(|error| {
                Diagnostic::error(format!("the card cannot be drawn: {error}"))
                    .help("simplify its template")
            })?;
        let image = compress::encode(&rendered.frame, encoding).map_err(unencodable)?;
        Ok(Drawn {
            images: vec![image],
            notices: rendered.notices,
            boxes: rendered.boxes,
            has_remote_files: false,
        })
    }
}

fn is_about_cover(notice: &Notice, loader: &dyn Loader) -> bool {
    let Some(NoticeKind::UnusableImage(id)) = &notice.kind else {
        return false;
    };
    loader
        .load(COVER_URL, None)
        .is_ok_and(|cover| cover.id() == *id)
}

fn over_budget(image: &Encoded) -> Notice {
    let kilobytes = image.bytes.len().div_ceil(1000);
    let message =
        format!("the image takes {kilobytes} KB at its smallest, which is over `card.max_kb`");
    Notice::new(
        Subject::Content,
        message,
        "raise the limit, or make the image simpler",
    )
}

pub fn unencodable(error: EncodeError) -> Diagnostic {
    Diagnostic::error(format!("the image cannot be encoded: {error}"))
        .help("choose a smaller size or another format under [card]")
}
