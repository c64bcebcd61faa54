//! The track sizing algorithm (CSS Grid 2, section 12), for the rows or the columns.

use std::ops::Range;

use crate::css::length::Length;
use crate::style::{self, Breadth};

/// The room that an item asks for, with its margins.
#[derive(Clone, PartialEq)]
pub struct Demand {
    pub tracks: Range<usize>,
    pub minimum: f32,
    pub min_content: f32,
    pub max_content: f32,
}

pub struct Track {
    min: Breadth,
    max: Breadth,
    /// The argument of `fit-content()`, or else infinity.
    cap: f32,
    pub size: f32,
    /// How far it grows before other tracks do. It is infinite until an item sets it.
    limit: f32,
    /// Whether its limit was set only just now, and so does not yet hold it back.
    has_new_limit: bool,
}

impl Track {
    /// Percentages are of `basis`, and count as `auto` without one.
    pub fn new(track: &style::Track, basis: Option<f32>) -> Self {
        let pixels = |length: &Length| length.px().or(basis.map(|basis| length.resolve(basis)));
        let resolve = |breadth: &Breadth| match breadth {
            Breadth::Length(length) => {
                pixels(length).map_or(Breadth::Auto, |it| Breadth::Length(Length::Px(it)))
            }
            _ => breadth.clone(),
        };
        let min = match &track.min {
            Breadth::Fraction(_) | Breadth::FitContent(_) => Breadth::Auto,
            min => resolve(min),
        };
        let (max, cap) = match &track.max {
            Breadth::FitContent(cap) => (Breadth::MaxContent, pixels(cap)),
            max => (resolve(max), None),
        };
        let size = fixed(&min).unwrap_or(0.0);
        Self {
            limit: fixed(&max).unwrap_or(f32::INFINITY).max(size),
            cap: cap.unwrap_or(f32::INFINITY),
            min,
            max,
            size,
            has_new_limit: false,
        }
    }

    pub fn has_auto_min(&self) -> bool {
        matches!(self.min, Breadth::Auto)
    }

    pub fn fixed_max(&self) -> Option<f32> {
        Some(fixed(&self.max)?.max(self.size))
    }

    pub fn is_fixed(&self) -> bool {
        fixed(&self.min).is_some() && fixed(&self.max).is_some()
    }

    /// Its number of `fr`.
    pub fn flex(&self) -> Option<f32> {
        match self.max {
            Breadth::Fraction(flex) => Some(flex),
            _ => None,
        }
    }
}

fn fixed(breadth: &Breadth) -> Option<f32> {
    match breadth {
        Breadth::Length(length) => length.px(),
        _ => None,
    }
}

/// The rounds in which items make their tracks grow (section 12.5). The first three raise the
/// tracks' sizes, and the last two their limits.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    Minimums,
    MinContentMinimums,
    MaxContentMinimums,
    MinContentLimits,
    MaxContentLimits,
}

impl Round {
    const ALL: [Self; 5] = [
        Self::Minimums,
        Self::MinContentMinimums,
        Self::MaxContentMinimums,
        Self::MinContentLimits,
        Self::MaxContentLimits,
    ];

    fn raises_limits(self) -> bool {
        matches!(self, Self::MinContentLimits | Self::MaxContentLimits)
    }

    fn wanted(self, demand: &Demand) -> f32 {
        match self {
            Self::Minimums => demand.minimum,
            Self::MinContentMinimums | Self::MinContentLimits => demand.min_content,
            Self::MaxContentMinimums | Self::MaxContentLimits => demand.max_content,
        }
    }

    fn affects(self, track: &Track) -> bool {
        use Breadth::{Auto, MaxContent, MinContent};
        match self {
            Self::Minimums => matches!(track.min, Auto | MinContent | MaxContent),
            Self::MinContentMinimums => matches!(track.min, MinContent | MaxContent),
            Self::MaxContentMinimums => matches!(track.min, MaxContent),
            Self::MinContentLimits => matches!(track.max, Auto | MinContent | MaxContent),
            Self::MaxContentLimits => matches!(track.max, Auto | MaxContent),
        }
    }

    /// The size or the limit that this round adds to.
    fn current(self, track: &Track) -> f32 {
        if self.raises_limits() && track.limit.is_finite() {
            track.limit
        } else {
            track.size
        }
    }

    /// How far a track may grow while others still can.
    fn room(self, track: &Track) -> f32 {
        if !self.raises_limits() {
            track.limit - track.size
        } else if track.limit.is_finite() && !track.has_new_limit {
            0.0
        } else {
            self.last_room(track)
        }
    }

    /// How far it may grow once no track has room.
    fn last_room(self, track: &Track) -> f32 {
        if self.raises_limits() {
            (track.cap - self.current(track)).max(0.0)
        } else {
            f32::INFINITY
        }
    }

    /// Whether a track is one of the first to be taken past its limit.
    fn prefers(self, track: &Track) -> bool {
        match self {
            Self::MaxContentMinimums => Self::MaxContentLimits.affects(track),
            _ => Self::MinContentLimits.affects(track),
        }
    }
}

/// The tracks along one axis.
pub struct Tracks {
    pub list: Vec<Track>,
    /// The space between two tracks.
    pub gap: f32,
    /// The space before the first, once they are aligned.
    pub start: f32,
}

impl Tracks {
    /// The length of some tracks, with the gaps between them.
    pub fn length(&self, range: Range<usize>) -> f32 {
        let sum: f32 = self.list[range.clone()].iter().map(|it| it.size).sum();
        sum + self.gaps(&range)
    }

    pub fn total(&self) -> f32 {
        self.length(0..self.list.len())
    }

    pub fn gaps(&self, range: &Range<usize>) -> f32 {
        self.gap * range.len().saturating_sub(1) as f32
    }

    /// Where each track starts.
    pub fn offsets(&self) -> Vec<f32> {
        let mut offsets = Vec::with_capacity(self.list.len());
        let mut at = self.start;
        for track in &self.list {
            offsets.push(at);
            at += track.size + self.gap;
        }
        offsets
    }

    pub fn has_flex(&self, range: Range<usize>) -> bool {
        self.list[range].iter().any(|track| track.flex().is_some())
    }

    /// Makes the tracks as small as the items let them be.
    pub fn fit_items(&mut self, demands: &[Demand]) {
        let (flexible, mut others): (Vec<_>, Vec<_>) = demands
            .iter()
            .partition(|demand| self.has_flex(demand.tracks.clone()));
        others.sort_by_key(|demand| demand.tracks.len());
        for group in others.chunk_by(|a, b| a.tracks.len() == b.tracks.len()) {
            for round in Round::ALL {
                self.grow_for(group, round, false);
            }
        }
        for round in Round::ALL {
            self.grow_for(&flexible, round, true);
        }
        for track in &mut self.list {
            if track.limit.is_infinite() {
                track.limit = track.size;
            }
        }
    }

    /// Grows each track by the most that any of the items asks of it.
    fn grow_for(&mut self, demands: &[&Demand], round: Round, only_flexible: bool) {
        let mut increases = vec![None; self.list.len()];
        for demand in demands {
            let spanned = &self.list[demand.tracks.clone()];
            let taken: f32 = spanned.iter().map(|track| round.current(track)).sum();
            let extra = (round.wanted(demand) - taken - self.gaps(&demand.tracks)).max(0.0);
            let affected: Vec<_> = (demand.tracks.clone())
                .filter(|&index| round.affects(&self.list[index]))
                .filter(|&index| !only_flexible || self.list[index].flex().is_some())
                .collect();
            let tracks: Vec<_> = affected.iter().map(|&index| &self.list[index]).collect();
            for (&index, share) in affected.iter().zip(distribute(extra, &tracks, round)) {
                increases[index] = Some(share.max(increases[index].unwrap_or(0.0)));
            }
        }
        for (track, increase) in self.list.iter_mut().zip(increases) {
            let was_unlimited = track.limit.is_infinite();
            match increase {
                Some(increase) if round.raises_limits() => {
                    track.limit = round.current(track) + increase;
                }
                Some(increase) => {
                    track.size += increase;
                    track.limit = track.limit.max(track.size);
                }
                None => {}
            }
            track.has_new_limit = round == Round::MinContentLimits && was_unlimited;
        }
    }

    /// Grows the tracks to their limits, and then the flexible ones, as far as `available` lets
    /// them. With no such bound, they grow until the items have all that they want.
    pub fn expand(&mut self, demands: &[Demand], available: Option<f32>) {
        let free = available.map_or(f32::INFINITY, |available| available - self.total());
        let rooms: Vec<_> = self.list.iter().map(|it| it.limit - it.size).collect();
        for (track, share) in self.list.iter_mut().zip(share_equally(free, &rooms)) {
            track.size += share;
        }

        let mut fraction = 0f32;
        if let Some(available) = available {
            fraction = self.fraction_to_fill(0..self.list.len(), available);
        } else {
            for track in &self.list {
                fraction = fraction.max(track.flex().map_or(0.0, |it| track.size / it.max(1.0)));
            }
            for demand in demands.iter().filter(|it| self.has_flex(it.tracks.clone())) {
                let needed = self.fraction_to_fill(demand.tracks.clone(), demand.max_content);
                fraction = fraction.max(needed);
            }
        }
        for track in &mut self.list {
            track.size = track.size.max(track.flex().unwrap_or(0.0) * fraction);
        }
    }

    /// The size of `1fr` at which some tracks fill `length` (section 12.7.1).
    fn fraction_to_fill(&self, range: Range<usize>, length: f32) -> f32 {
        let mut free = length - self.length(range.clone());
        let mut flexible: Vec<_> = (self.list[range].iter())
            .filter_map(|track| Some((track.size, track.flex().filter(|&it| it > 0.0)?)))
            .collect();
        // A track joins in once the fraction would make it larger than it is already.
        flexible.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
        let mut fraction = 0.0;
        let mut flexes = 0f32;
        for (size, flex) in flexible {
            let with_track = (free + size) / (flexes + flex).max(1.0);
            if with_track * flex < size {
                break;
            }
            fraction = with_track;
            free += size;
            flexes += flex;
        }
        fraction
    }

    /// Shares what is left of `available` among the tracks whose maximum is `auto`.
    pub fn stretch(&mut self, available: f32) {
        let free = (available - self.total()).max(0.0);
        let is_auto = |track: &&mut Track| matches!(track.max, Breadth::Auto);
        let count = self.list.iter_mut().filter(is_auto).count();
        for track in self.list.iter_mut().filter(is_auto) {
            track.size += free / count as f32;
        }
    }
}

/// Each track's part of the `extra` space that one item needs (section 12.5.1).
fn distribute(extra: f32, tracks: &[&Track], round: Round) -> Vec<f32> {
    let flexes: f32 = tracks.iter().filter_map(|track| track.flex()).sum();
    if flexes > 0.0 {
        let share = |track: &&Track| extra * track.flex().unwrap_or(0.0) / flexes;
        return tracks.iter().map(share).collect();
    }
    let rooms: Vec<_> = tracks.iter().map(|track| round.room(track)).collect();
    let shares = share_equally(extra, &rooms);

    let left = extra - shares.iter().sum::<f32>();
    let has_preferred = tracks.iter().any(|track| round.prefers(track));
    let mut last_rooms = vec![0.0; tracks.len()];
    for (index, track) in tracks.iter().enumerate() {
        if round.prefers(track) || !has_preferred {
            last_rooms[index] = round.last_room(track) - shares[index];
        }
    }
    let more = share_equally(left, &last_rooms);
    shares.iter().zip(more).map(|(a, b)| a + b).collect()
}

/// Shares `space` out as equally as it can without giving any more than its room.
fn share_equally(space: f32, rooms: &[f32]) -> Vec<f32> {
    let mut order: Vec<_> = (0..rooms.len()).collect();
    order.sort_by(|&a, &b| rooms[a].total_cmp(&rooms[b]));
    let mut shares = vec![0.0; rooms.len()];
    let mut left = space;
    for (served, index) in order.into_iter().enumerate() {
        let equal_share = left / (rooms.len() - served) as f32;
        shares[index] = equal_share.min(rooms[index]).max(0.0);
        left -= shares[index];
    }
    shares
}
