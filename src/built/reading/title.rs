//! Finds the heading at which a page's own content starts.

use super::outline::Block;
use crate::html::Head;
use crate::text::{clean, letters, splits};

/// The position of the heading that says what the title tags do, or else of the first `<h1>`.
/// One in the main content beats one outside it.
pub fn title_position(blocks: &[Block], head: &Head) -> Option<usize> {
    let agreeing = agreeing_heading(blocks, &stated_titles(head));
    let h1_in_main = blocks
        .iter()
        .position(|block| block.in_main && block.is_plain_h1());
    let Some(agreeing) = agreeing else {
        return h1_in_main.or_else(|| blocks.iter().position(Block::is_plain_h1));
    };
    let Some(h1) = h1_in_main else {
        return Some(agreeing);
    };
    let h1_is_better = if h1 < agreeing {
        // What agrees is then a section that has the words of the title.
        has_prose(&blocks[h1..agreeing]) && !blocks[agreeing].is_plain_h1()
    } else {
        // What agrees is then the site's name in the header, unless the post has already begun.
        let has_begun = blocks[agreeing..h1]
            .iter()
            .any(|block| block.in_main && block.is_prose());
        !blocks[agreeing].in_main && !has_begun
    };
    Some(if h1_is_better { h1 } else { agreeing })
}

fn has_prose(blocks: &[Block]) -> bool {
    blocks.iter().any(Block::is_prose)
}

/// The letters of each title tag, whole and on either side of each separator.
fn stated_titles(head: &Head) -> Vec<String> {
    let mut stated = Vec::new();
    for title in head
        .first(&["title"])
        .into_iter()
        .chain(head.first(&["og:title"]))
    {
        let title = clean(title);
        stated.push(letters(&title));
        stated.extend(splits(&title).flat_map(|(start, end)| [letters(start), letters(end)]));
    }
    stated
}

/// A title has the site's name in it too. A page's header shows that before the content, so a later
/// heading with the other part of the title wins.
fn agreeing_heading(blocks: &[Block], stated: &[String]) -> Option<usize> {
    let mut best: Option<(usize, String)> = None;
    for (position, block) in blocks.iter().enumerate() {
        let Some(heading) = block.heading() else {
            continue;
        };
        let text = letters(heading.text.text());
        let is_better = match &best {
            None => true,
            Some((earlier, earlier_text)) if *earlier_text == text => {
                block.in_main && !has_prose(&blocks[*earlier..position])
            }
            Some(_) => heading.level <= 2,
        };
        if is_better && stated.contains(&text) {
            if block.in_main && heading.link.is_none() {
                return Some(position);
            }
            best = Some((position, text));
        }
    }
    best.map(|(position, _)| position)
}
