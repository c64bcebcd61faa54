//! What only the renderer can tell about a card: text that is cut off, too small or too faint.

use std::sync::Arc;

use super::geometry::{Area, Rect};
use super::layout::inline::{Paragraph, Part};
use super::layout::{BoxId, Tree};
use super::notice::{Notice, NoticeKind, Notices, Subject};
use super::paint::Sprite;
use super::style::Overflow;

/// Feeds show a card about this wide.
const THUMBNAIL_WIDTH: f32 = 500.0;
/// The smallest font size that a title should have in such a thumbnail.
const MIN_TITLE_SIZE: f32 = 13.0;
/// WCAG 2's minimum for large text.
const MIN_CONTRAST: f32 = 3.0;
/// Text with fewer letters than this, unless it is the title, is taken for decoration.
const MIN_LETTERS: usize = 6;
/// Text may lose this many pixels to a clip without being reported.
const CLIP_TOLERANCE: f32 = 2.0;

/// A card that has been laid out and painted.
pub struct Audit<'a> {
    pub tree: &'a Tree,
    pub sprites: &'a [Arc<Sprite>],
    /// Device pixels per CSS pixel. Sprites are measured in the first, and the tree in the second.
    pub scale: f32,
    pub notices: &'a Notices,
}

/// A paragraph that is meant to be read.
struct Passage<'a> {
    id: BoxId,
    paragraph: &'a Paragraph,
    is_title: bool,
    /// Around its runs, on the card.
    bounds: Rect,
}

/// Text of one font on one line.
struct Run {
    font_size: f32,
    /// From the baseline up to the x-height, which is the part that is needed to read it.
    rect: Rect,
}

impl Audit<'_> {
    /// `title` is the one that the card should show.
    pub fn run(&self, title: &str) {
        let title = letters(title);
        let mut passages: Vec<Passage> = (0..self.tree.boxes.len())
            .filter_map(|id| self.passage(id, &title))
            .collect();
        // A path or a host may have the title's letters too, in smaller type.
        let titles = passages.iter().filter(|passage| passage.is_title);
        let title_size = titles.map(Passage::font_size).reduce(f32::max);
        for passage in &mut passages {
            passage.is_title &= Some(passage.font_size()) == title_size;
        }
        for passage in &passages {
            self.check_cut(passage);
            self.check_contrast(passage);
        }
        if let Some(font_size) = title_size {
            self.check_title_size(font_size);
        }
    }

    /// `title` is only its [`letters`].
    fn passage(&self, id: BoxId, title: &str) -> Option<Passage<'_>> {
        let layout_box = &self.tree.boxes[id];
        let paragraph = layout_box.paragraph()?;
        if layout_box.style.text.hidden {
            return None;
        }
        // A design may add a few words to the title, but a description that quotes it has many.
        let text = letters(&paragraph.text);
        let is_title = !title.is_empty() && text.contains(title) && text.len() <= 2 * title.len();
        let is_decoration = !is_title && text.chars().count() < MIN_LETTERS;
        let corners = runs(paragraph).flat_map(|run| run.rect.corners());
        let bounds = Rect::around(corners).moved(layout_box.rect.origin());
        if bounds.is_empty() || is_decoration {
            return None;
        }
        Some(Passage {
            id,
            paragraph,
            is_title,
            bounds,
        })
    }

    fn check_cut(&self, passage: &Passage) {
        let is_truncated_title = passage.is_title && passage.paragraph.lines.is_cut;
        if is_truncated_title || self.is_clipped(passage) {
            let message = format!("{} is cut off on the card", passage.name());
            self.report(NoticeKind::TextCut, message);
        }
    }

    fn is_clipped(&self, passage: &Passage) -> bool {
        let Some(visible) = self.visible_part(passage) else {
            return false;
        };
        // Other text than the title is taken to be hidden on purpose if none of it shows.
        if visible.is_empty() && !passage.is_title {
            return false;
        }
        visible.width < passage.bounds.width - CLIP_TOLERANCE
            || visible.height < passage.bounds.height - CLIP_TOLERANCE
    }

    fn check_contrast(&self, passage: &Passage) {
        let Some(visible) = self.visible_part(passage) else {
            return;
        };
        let area = Area::covering(Rect::new(
            visible.x * self.scale,
            visible.y * self.scale,
            visible.width * self.scale,
            visible.height * self.scale,
        ));
        let sprites = self.sprites;
        let lowest = sprites
            .iter()
            .enumerate()
            .filter(|(_, sprite)| sprite.is_text && sprite.area.overlaps(area))
            .filter_map(|(at, sprite)| sprite.contrast(&sprites[..at], &sprites[at + 1..]))
            .reduce(f32::min);
        if let Some(contrast) = lowest
            && contrast < MIN_CONTRAST
        {
            let name = passage.name();
            let message = format!("{name} has a contrast of {contrast:.1} to 1 on the card");
            self.report(NoticeKind::LowContrast, message);
        }
    }

    fn check_title_size(&self, font_size: f32) {
        let size = font_size * THUMBNAIL_WIDTH / self.card().width;
        if size < MIN_TITLE_SIZE {
            let message = format!(
                "the title is {size:.0} px high when the card is shown {THUMBNAIL_WIDTH} px wide"
            );
            self.report(NoticeKind::SmallTitle, message);
        }
    }

    /// What the card's edges and the boxes that clip leave of a passage. It is `None` under a
    /// transform, since the tree does not say where that puts the text.
    fn visible_part(&self, passage: &Passage) -> Option<Rect> {
        let mut visible = passage.bounds.intersect(self.card());
        for layout_box in self.tree.ancestors(passage.id) {
            if layout_box.style.has_transform() {
                return None;
            }
            if layout_box.may_clip && !layout_box.style.overflow.contains(&Overflow::Visible) {
                visible = visible.intersect(layout_box.rect);
            }
        }
        Some(visible)
    }

    fn card(&self) -> Rect {
        self.tree.boxes[self.tree.root].rect
    }

    fn report(&self, kind: NoticeKind, message: String) {
        self.notices
            .add(Notice::of_kind(Subject::Content, kind, message));
    }
}

impl Passage<'_> {
    /// That of its largest text.
    fn font_size(&self) -> f32 {
        runs(self.paragraph)
            .map(|run| run.font_size)
            .fold(0.0, f32::max)
    }

    /// What a message calls it.
    fn name(&self) -> String {
        if self.is_title {
            "the title".into()
        } else {
            format!("the text \"{:.40}\"", self.paragraph.text.trim())
        }
    }
}

/// Its letters and digits in lower case, which CSS's styling of the text leaves the same.
fn letters(text: &str) -> String {
    text.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// In the paragraph's own coordinates.
fn runs(paragraph: &Paragraph) -> impl Iterator<Item = Run> {
    paragraph.lines.pieces.iter().filter_map(|piece| {
        let Part::Text {
            font, start, width, ..
        } = &piece.part
        else {
            return None;
        };
        let x_height = font.metrics.x_height;
        Some(Run {
            font_size: font.size,
            rect: Rect::new(start.x, start.y - x_height, *width, x_height),
        })
    })
}
