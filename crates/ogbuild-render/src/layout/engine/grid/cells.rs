//! Has taffy put a grid's items in their cells, and lists the tracks that result.

use std::ops::Range;
use std::sync::Arc;
use std::{iter, mem};

use taffy::{
    AvailableSpace, DetailedGridInfo, DetailedGridTracksInfo, DetailedLayoutInfo, RepetitionCount,
    Size,
};

use crate::layout::BoxId;
use crate::layout::engine::{Engine, standalone_input};
use crate::style::{Breadth, Track, TrackItem, TrackList};

pub type GridInfo = DetailedGridInfo<Arc<str>>;
pub type TracksInfo = DetailedGridTracksInfo<Arc<str>>;

const AUTO: Track = Track {
    min: Breadth::Auto,
    max: Breadth::Auto,
};

impl Engine<'_> {
    /// The cells of a grid whose border box has `size`. The tracks' positions in it mean nothing.
    pub(super) fn grid_cells(
        &mut self,
        id: BoxId,
        containing_block: Size<Option<f32>>,
        size: Size<Option<f32>>,
    ) -> Option<Box<GridInfo>> {
        let mut input = standalone_input(containing_block, AvailableSpace::MaxContent);
        input.known_dimensions = size;
        // taffy places items only as a part of a whole layout, so it is told that they are empty.
        self.is_finding_cells = true;
        taffy::compute_grid_layout(self, id.into(), input);
        self.is_finding_cells = false;
        match mem::replace(&mut self.states[id].grid_info, DetailedLayoutInfo::None) {
            DetailedLayoutInfo::Grid(info) => Some(info),
            _ => None,
        }
    }
}

/// The style of each track on an axis, without those that `auto-fit` has collapsed.
pub fn track_styles(info: &TracksInfo, template: &TrackList, implicit: &[Track]) -> Vec<Track> {
    let explicit_count = usize::from(info.explicit_tracks);
    let spare = explicit_count.saturating_sub(expand(template, 0).count());
    let explicit = expand(template, spare).take(explicit_count);

    let implicit = if implicit.is_empty() {
        &[AUTO]
    } else {
        implicit
    };
    let before = usize::from(info.negative_implicit_tracks);
    let mut tracks: Vec<_> = implicit.iter().rev().cycle().take(before).collect();
    tracks.reverse();
    tracks.extend(
        explicit
            .chain(implicit.iter().cycle())
            .take(info.positions.len() - before),
    );
    let shown = (tracks.into_iter().enumerate()).filter(|&(index, _)| !is_collapsed(info, index));
    shown.map(|(_, track)| track.clone()).collect()
}

/// A template's tracks, of which `auto_count` come from `auto-fill` or `auto-fit`.
fn expand(template: &TrackList, auto_count: usize) -> Box<dyn Iterator<Item = &Track> + '_> {
    Box::new(template.items.iter().flat_map(move |item| match item {
        TrackItem::One(track) => Box::new(iter::once(track)) as Box<dyn Iterator<Item = &Track>>,
        TrackItem::Repeat(count, list) => {
            let repeated: Vec<_> = expand(list, 0).collect();
            let count = match count {
                RepetitionCount::Count(count) => usize::from(*count) * repeated.len(),
                _ => auto_count - auto_count % repeated.len(),
            };
            Box::new(repeated.into_iter().cycle().take(count))
        }
    }))
}

pub fn is_collapsed(info: &TracksInfo, index: usize) -> bool {
    info.collapsed_tracks.iter().any(|it| it.contains(&index))
}

/// The tracks between two of taffy's lines, which count from one and include collapsed tracks.
pub fn shown_tracks(info: &TracksInfo, start: u16, end: u16) -> Range<usize> {
    let start = usize::from(start) - 1;
    let end = usize::from(end) - 1;
    let earlier = info.collapsed_tracks.iter().filter(|it| it.end <= start);
    let hidden: usize = earlier.map(|range| range.len()).sum();
    start - hidden..end - hidden
}
