//! Grid tracks, areas and placement.

use std::slice;
use std::sync::Arc;

use taffy::{GridAutoFlow, GridPlacement, GridTemplateArea, GridTemplateAreas, RepetitionCount};

use super::{Context, non_negative_length};
use crate::css::length::Length;
use crate::css::token::{Token, keyword, single, split};

/// The furthest line, the longest span and the most repetitions that a grid may name.
const MAX_TRACKS: u16 = 1000;

/// The `grid-*` properties. Pairs are rows, then columns.
#[derive(Clone, Default)]
pub struct Grid {
    pub templates: [TrackList; 2],
    pub auto_tracks: [Vec<Track>; 2],
    pub flow: GridAutoFlow,
    pub areas: Option<GridTemplateAreas<Arc<str>>>,
    pub starts: [GridPlacement<Arc<str>>; 2],
    pub ends: [GridPlacement<Arc<str>>; 2],
}

/// The explicit tracks along one axis.
#[derive(Clone, Default)]
pub struct TrackList {
    pub items: Vec<TrackItem>,
    /// The names of the line before each item, and of the line after the last.
    pub names: Vec<Vec<Arc<str>>>,
}

#[derive(Clone)]
pub enum TrackItem {
    One(Track),
    /// A `repeat()`, which never holds another.
    Repeat(RepetitionCount, TrackList),
}

/// The size of a track, as the two arguments of `minmax()`.
#[derive(Clone)]
pub struct Track {
    pub min: Breadth,
    pub max: Breadth,
}

/// A `<track-breadth>`.
#[derive(Clone)]
pub enum Breadth {
    Auto,
    MinContent,
    MaxContent,
    Length(Length),
    /// A number of `fr`.
    Fraction(f32),
    FitContent(Length),
}

pub fn track_list(value: &[Token], context: &Context) -> Option<TrackList> {
    if keyword(value) == Some("none") {
        return Some(TrackList::default());
    }
    let mut items = Vec::new();
    let mut names = vec![Vec::new()];
    for token in value {
        if let Token::Brackets(line_names) = token {
            for name in line_names {
                names.last_mut()?.push(name.ident()?.into());
            }
        } else {
            items.push(track_item(token, context)?);
            names.push(Vec::new());
        }
    }
    if items.is_empty() {
        return None;
    }
    Some(TrackList { items, names })
}

fn track_item(token: &Token, context: &Context) -> Option<TrackItem> {
    let Some(("repeat", [count, Token::Delim(','), tracks @ ..])) = token.function() else {
        return track(slice::from_ref(token), context).map(TrackItem::One);
    };
    let count = repetition_count(count, context)?;
    let tracks = track_list(tracks, context)?;
    let is_repeat = |item: &TrackItem| matches!(item, TrackItem::Repeat(..));
    if tracks.items.is_empty() || tracks.items.iter().any(is_repeat) {
        return None;
    }
    Some(TrackItem::Repeat(count, tracks))
}

fn repetition_count(token: &Token, context: &Context) -> Option<RepetitionCount> {
    match token.ident() {
        Some("auto-fill") => Some(RepetitionCount::AutoFill),
        Some("auto-fit") => Some(RepetitionCount::AutoFit),
        _ => {
            let count = context.units.number(token)?;
            is_track_count(count).then_some(RepetitionCount::Count(count as u16))
        }
    }
}

fn is_track_count(number: f32) -> bool {
    (1.0..=f32::from(MAX_TRACKS)).contains(&number)
}

/// A `<track-size>`.
pub fn track(value: &[Token], context: &Context) -> Option<Track> {
    match single(value)?.function() {
        Some(("minmax", arguments)) => {
            let mut bounds = split(arguments, ',');
            Some(Track {
                min: breadth(bounds.next()?, context)?,
                max: breadth(bounds.next()?, context)?,
            })
        }
        Some(("fit-content", limit)) => Some(Track {
            min: Breadth::Auto,
            max: Breadth::FitContent(non_negative_length(limit, context)?),
        }),
        _ => {
            let both = breadth(value, context)?;
            Some(Track {
                min: both.clone(),
                max: both,
            })
        }
    }
}

fn breadth(value: &[Token], context: &Context) -> Option<Breadth> {
    match single(value)? {
        Token::Dimension(factor, unit) if &**unit == "fr" && *factor >= 0.0 => {
            Some(Breadth::Fraction(*factor))
        }
        token if token.is("auto") => Some(Breadth::Auto),
        token if token.is("min-content") => Some(Breadth::MinContent),
        token if token.is("max-content") => Some(Breadth::MaxContent),
        _ => non_negative_length(value, context).map(Breadth::Length),
    }
}

/// A `<grid-line>`: `auto`, or any of `span`, a name and a number, in any order.
pub fn placement(value: &[Token], context: &Context) -> Option<GridPlacement<Arc<str>>> {
    if keyword(value) == Some("auto") {
        return Some(GridPlacement::Auto);
    }
    let mut is_span = false;
    let mut name = None;
    let mut number = None;
    for token in value {
        match token.ident() {
            Some("span") => is_span = true,
            Some(ident) => name = Some(Arc::from(ident)),
            None => number = Some(line_number(token, context)?),
        }
    }
    // A line may count back from the end, but the conversions reject a negative span.
    Some(match name {
        Some(name) if is_span => {
            GridPlacement::NamedSpan(name, u16::try_from(number.unwrap_or(1)).ok()?)
        }
        None if is_span => GridPlacement::Span(u16::try_from(number?).ok()?),
        Some(name) => GridPlacement::NamedLine(name, number.unwrap_or(0)),
        None => GridPlacement::Line(number?.into()),
    })
}

fn line_number(token: &Token, context: &Context) -> Option<i16> {
    let number = context.units.number(token)?;
    is_track_count(number.abs()).then_some(number as i16)
}

pub fn auto_flow(value: &[Token], _: &Context) -> Option<GridAutoFlow> {
    let mut by_column = false;
    let mut dense = false;
    for token in value {
        match token.ident()? {
            "row" => {}
            "column" => by_column = true,
            "dense" => dense = true,
            _ => return None,
        }
    }
    Some(match (by_column, dense) {
        (false, false) => GridAutoFlow::Row,
        (false, true) => GridAutoFlow::RowDense,
        (true, false) => GridAutoFlow::Column,
        (true, true) => GridAutoFlow::ColumnDense,
    })
}

/// The strings of `grid-template-areas`, one for each row.
pub fn areas(value: &[Token], _: &Context) -> Option<GridTemplateAreas<Arc<str>>> {
    let rows: Vec<Vec<String>> = value.iter().map(cell_names).collect::<Option<_>>()?;
    let column_count = rows.first()?.len();
    let is_ragged = rows.iter().any(|row| row.len() != column_count);
    if is_ragged || rows.len().max(column_count) > usize::from(MAX_TRACKS) {
        return None;
    }

    // Grid lines are numbered from 1, and a cell of dots belongs to no area.
    let mut areas: Vec<NamedArea> = Vec::new();
    for (row, names) in (1..).zip(&rows) {
        for (column, name) in (1..).zip(names) {
            if name.starts_with('.') {
                continue;
            }
            match areas.iter_mut().find(|area| *area.bounds.name == **name) {
                Some(area) => area.add_cell(row, column),
                None => areas.push(NamedArea::new(name, row, column)),
            }
        }
    }
    if !areas.iter().all(NamedArea::is_rectangle) {
        return None;
    }
    Some(GridTemplateAreas {
        areas: areas.into_iter().map(|area| area.bounds).collect(),
        row_count: rows.len() as u16,
        column_count: column_count as u16,
    })
}

/// The names in one row's string. They are put in lower case to match identifiers, which all are.
fn cell_names(token: &Token) -> Option<Vec<String>> {
    let Token::Str(row) = token else {
        return None;
    };
    Some(
        row.split_whitespace()
            .map(str::to_ascii_lowercase)
            .collect(),
    )
}

/// The cells that have one name.
struct NamedArea {
    bounds: GridTemplateArea<Arc<str>>,
    cell_count: usize,
}

impl NamedArea {
    fn new(name: &str, row: u16, column: u16) -> Self {
        Self {
            bounds: GridTemplateArea {
                name: name.into(),
                row_start: row,
                row_end: row + 1,
                column_start: column,
                column_end: column + 1,
            },
            cell_count: 1,
        }
    }

    /// Cells must be added row by row.
    fn add_cell(&mut self, row: u16, column: u16) {
        self.bounds.row_end = row + 1;
        self.bounds.column_start = self.bounds.column_start.min(column);
        self.bounds.column_end = self.bounds.column_end.max(column + 1);
        self.cell_count += 1;
    }

    /// Whether the cells fill their bounding box.
    fn is_rectangle(&self) -> bool {
        let rows = usize::from(self.bounds.row_end - self.bounds.row_start);
        let columns = usize::from(self.bounds.column_end - self.bounds.column_start);
        rows * columns == self.cell_count
    }
}
