//! What only the renderer can tell about a card: text that is cut off, too small or too faint.

use std::sync::Arc;

use super::geometry::{Area, Rect};
use super::layout::inline::Part;
use super::layout::{Content, Frame, Tree};
use super::notice::{Notice, NoticeKind, Notices};
use super::paint::Sprite;
use super::style::Overflow;

/// Feeds show a card about this wide, and a title should then be at least this size.
const THUMBNAIL_WIDTH: f32 = 500.0;
const LEAST_THUMBNAIL_SIZE: f32 = 13.0;
/// WCAG 2's least contrast for large text.
const LEAST_CONTRAST: f32 = 3.0;
/// Fewer letters than this, unless they are the title, are taken for decoration.
const LEAST_LETTERS: usize = 6;

fn letters(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// `sprites` are `scale` times the size of `tree`.
pub fn audit(tree: &Tree, sprites: &[Arc<Sprite>], title: &str, scale: f32, notices: &Notices) {
    let (title, card) = (letters(title), tree.boxes[tree.root].rect);
    let mut title_size = None;
    for (id, frame) in tree
        .boxes
        .iter()
        .enumerate()
        .filter(|(_, frame)| !frame.style.text.hidden)
    {
        let Content::Text(paragraph) = &frame.content else {
            continue;
        };
        let own = letters(&paragraph.text);
        let is_title = !title.is_empty() && own.contains(&title) && own.len() <= 2 * title.len();
        let runs = paragraph
            .lines
            .pieces
            .iter()
            .filter_map(|piece| match &piece.part {
                Part::Text {
                    font, start, width, ..
                } => Some((
                    font.size,
                    Rect::new(
                        start.x,
                        start.y - font.metrics.x_height,
                        *width,
                        font.metrics.x_height,
                    ),
                )),
                _ => None,
            });
        let ink = Rect::around(runs.clone().flat_map(|(_, rect)| rect.corners()))
            .moved(frame.rect.origin());
        if ink.is_empty() || !is_title && own.chars().count() < LEAST_LETTERS {
            continue;
        }
        if is_title {
            title_size = runs
                .map(|(size, _)| size)
                .chain(title_size)
                .reduce(f32::max);
        }
        // Where a transform puts text is not known here.
        let is_still = tree
            .ancestors(id)
            .all(|frame| frame.style.steps().next().is_none());
        let clips = tree
            .ancestors(id)
            .filter(|it: &&Frame| it.may_clip && !it.style.overflow.contains(&Overflow::Visible));
        let shown = clips.fold(ink.intersect(card), |shown, clip| {
            shown.intersect(clip.rect)
        });
        let is_clipped = is_still
            && (is_title || !shown.is_empty())
            && (shown.width < ink.width - 2.0 || shown.height < ink.height - 2.0);
        let what = || {
            if is_title {
                "the title".into()
            } else {
                format!("the text \"{:.40}\"", paragraph.text.trim())
            }
        };
        if is_clipped || is_title && paragraph.lines.is_cut {
            notices.add(Notice::of_kind(
                NoticeKind::TextCut,
                format!("{} is cut off on the card", what()),
            ));
        }
        let area = Area::covering(Rect::new(
            shown.x * scale,
            shown.y * scale,
            shown.width * scale,
            shown.height * scale,
        ));
        let contrasts = (0..sprites.len()).filter(|&it| {
            is_still && sprites[it].is_text && !sprites[it].area.intersect(area).is_empty()
        });
        if let Some(worst) = contrasts
            .filter_map(|it| sprites[it].contrast(&sprites[..it], &sprites[it + 1..]))
            .reduce(f32::min)
            .filter(|it| *it < LEAST_CONTRAST)
        {
            notices.add(Notice::of_kind(
                NoticeKind::LowContrast,
                format!("{} has a contrast of {worst:.1} to 1 on the card", what()),
            ));
        }
    }
    if let Some(size) = title_size
        .map(|size| size * THUMBNAIL_WIDTH / card.width)
        .filter(|size| *size < LEAST_THUMBNAIL_SIZE)
    {
        notices.add(Notice::of_kind(
            NoticeKind::SmallTitle,
            format!(
                "the title is {size:.0} px high when the card is shown {THUMBNAIL_WIDTH} px wide"
            ),
        ));
    }
}
