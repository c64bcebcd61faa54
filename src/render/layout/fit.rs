//! Lays a document out, and again as needed until text that may shrink fits and no word leaves the card.

use super::boxes::{self, Adjustments};
use super::inline::{Lines, LoneWord};
use super::{Content, Frame, Inputs, Tree, engine};
use crate::render::dom::Node;
use crate::render::geometry::{BOTTOM, Scalar, TOP};
use crate::render::style::{Positioning, Size};

/// Sizes are tried in steps of this many pixels, so that cards share glyphs.
const STEP: f32 = 2.0;
/// Each fitted element costs several layouts of the whole card.
const MOST_FITTED: usize = 16;
/// A shorter word that hangs off the card is taken to be decoration.
const LONG_WORD: usize = 12;

pub fn lay_out(html: Node, inputs: &Inputs) -> Tree {
    let attempt = |adjustments: &Adjustments| {
        let mut tree = boxes::build(html, inputs, adjustments);
        engine::arrange(&mut tree, inputs.viewport);
        tree
    };
    let mut adjustments = Adjustments::new();
    let mut tree = attempt(&adjustments);

    let limits = |frame: &Frame| {
        Some((
            frame.node,
            frame.style.text.size(),
            frame.style.min_font_size?,
        ))
    };
    let mut fitted: Vec<(usize, f32, f32)> = tree.boxes.iter().filter_map(limits).collect();
    fitted.sort_by_key(|(node, ..)| *node);
    for (node, largest, smallest) in fitted.into_iter().take(MOST_FITTED) {
        if fits(&tree, node) {
            continue;
        }
        // Step `low` is too large, and step `high` is the first that fits, or else the smallest size.
        let (mut low, mut high) = (0, ((largest - smallest) / STEP).ceil().max(0.0) as u32);
        let size = |step: u32| {
            Some(Scalar(
                (largest - step as f32 * STEP).max(smallest.min(largest)),
            ))
        };
        let mut best = None;
        while high - low > 1 {
            let middle = low.midpoint(high);
            adjustments.entry(node).or_default().font_size = size(middle);
            let candidate = attempt(&adjustments);
            if fits(&candidate, node) {
                (high, best) = (middle, Some(candidate));
            } else {
                low = middle;
            }
        }
        adjustments.entry(node).or_default().font_size = size(high);
        tree = best.unwrap_or_else(|| attempt(&adjustments));
        if let Some(lines) = lines_that_fit(&tree, node) {
            adjustments.entry(node).or_default().line_clamp = Some(lines);
            tree = attempt(&adjustments);
        }
    }

    let escaping: Vec<usize> = (0..tree.boxes.len())
        .filter(|&id| has_escaping_word(&tree, id, inputs.viewport.x))
        .collect();
    if escaping.is_empty() {
        return tree;
    }
    escaping.iter().for_each(|&id| {
        adjustments
            .entry(tree.boxes[id].node)
            .or_default()
            .break_words = true
    });
    attempt(&adjustments)
}

fn fitted_box(tree: &Tree, node: usize) -> Option<usize> {
    tree.boxes
        .iter()
        .position(|frame| frame.node == node && frame.style.min_font_size.is_some())
}

fn lines(tree: &Tree, id: usize) -> impl Iterator<Item = &Lines> {
    tree.descendants(id)
        .filter_map(|frame| match &frame.content {
            Content::Text(paragraph) => Some(&paragraph.lines),
            _ => None,
        })
}

/// The lines that a clamp on this box would count: not those inside inline blocks.
fn own_lines(tree: &Tree, id: usize) -> usize {
    match &tree.boxes[id].content {
        Content::Text(paragraph) => paragraph.lines.count,
        _ => tree.boxes[id]
            .children
            .iter()
            .filter(|&&id| !tree.boxes[id].style.is_out_of_flow())
            .map(|&id| own_lines(tree, id))
            .sum(),
    }
}

fn fits(tree: &Tree, node: usize) -> bool {
    fitted_box(tree, node).is_none_or(|id| {
        excess_height(tree, id) == 0.0 && lines(tree, id).all(|lines| !lines.is_cramped)
    })
}

/// How far content overflows this box, or one around it, up to the first that has a height of its own.
fn excess_height(tree: &Tree, id: usize) -> f32 {
    let mut worst = 0f32;
    for frame in tree.ancestors(id) {
        let in_flow = frame
            .children
            .iter()
            .map(|&id| &tree.boxes[id])
            .filter(|child| !child.style.is_out_of_flow());
        let ends = |child: &Frame| {
            // In block flow a margin may collapse through the parent's edge, and is then outside it.
            let margin = if child.is_atomic {
                child.margin
            } else {
                [0.0; 4]
            };
            let moved = child.style.position == Positioning::Relative
                && child.style.inset.iter().any(Option::is_some);
            (!moved).then(|| {
                (
                    child.rect.y - margin[TOP],
                    child.rect.bottom() + margin[BOTTOM],
                )
            })
        };
        let room = frame.content_rect();
        let (top, bottom) = in_flow
            .filter_map(ends)
            .fold((room.y, room.bottom()), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        worst = worst.max(bottom - top - room.height);
        if matches!(frame.style.size[1], Size::Length(_)) || frame.style.is_out_of_flow() {
            break;
        }
    }
    if worst > 0.5 { worst } else { 0.0 }
}

/// The number of lines to keep, when the smallest size is still too tall.
fn lines_that_fit(tree: &Tree, node: usize) -> Option<u32> {
    let id = fitted_box(tree, node)?;
    let (excess, longest) = (
        excess_height(tree, id),
        lines(tree, id).max_by_key(|lines| lines.count)?,
    );
    let dropped = ((excess - 0.5) * longest.count as f32 / longest.height).ceil() as usize;
    (excess > 0.0).then(|| own_lines(tree, id).saturating_sub(dropped).max(1) as u32)
}

fn has_escaping_word(tree: &Tree, id: usize, card_width: f32) -> bool {
    let frame = &tree.boxes[id];
    let Content::Text(paragraph) = &frame.content else {
        return false;
    };
    let escapes = |[left, right]: [f32; 2]| {
        frame.rect.x + left < -1.0 || frame.rect.x + right > card_width + 1.0
    };
    !frame.style.text.nowrap
        && paragraph
            .lines
            .lone_words
            .iter()
            .any(|word: &LoneWord| word.length >= LONG_WORD && escapes([word.left, word.right]))
        && tree
            .ancestors(id)
            .all(|frame| frame.style.steps().next().is_none())
}
