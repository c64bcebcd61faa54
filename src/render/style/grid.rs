//! Grid tracks, areas and placement.

use std::sync::Arc;

use taffy::{GridAutoFlow, GridPlacement, GridTemplateArea, GridTemplateAreas, RepetitionCount};

use super::values::{Context, choose};
use crate::render::css::length::Length;
use crate::render::css::token::{Token, keyword, split};

/// The furthest line, longest span and most repetitions that a grid may name.
const MOST_TRACKS: f32 = 1000.0;

/// Pairs are rows, then columns.
#[derive(Clone, Default)]
pub struct Grid {
    pub templates: [TrackList; 2],
    pub auto_tracks: [Vec<Track>; 2],
    pub flow: GridAutoFlow,
    pub areas: Option<GridTemplateAreas<Arc<str>>>,
    pub starts: [GridPlacement<Arc<str>>; 2],
    pub ends: [GridPlacement<Arc<str>>; 2],
}

#[derive(Clone, Default)]
pub struct TrackList {
    pub items: Vec<TrackItem>,
    /// The names of the line before each item, and after the last.
    pub names: Vec<Vec<Arc<str>>>,
}

#[derive(Clone)]
pub enum TrackItem {
    One(Track),
    Repeat(RepetitionCount, TrackList),
}

#[derive(Clone)]
pub struct Track {
    pub min: Breadth,
    pub max: Breadth,
}

#[derive(Clone)]
pub enum Breadth {
    Auto,
    MinContent,
    MaxContent,
    Length(Length),
    Fraction(f32),
    FitContent(Length),
}

impl Context<'_> {
    pub fn track_list(&self, tokens: &[Token]) -> Option<TrackList> {
        if keyword(tokens) == Some("none") {
            return Some(TrackList::default());
        }
        let mut list = TrackList {
            items: Vec::new(),
            names: vec![Vec::new()],
        };
        for token in tokens {
            if let Token::Brackets(names) = token {
                for name in names {
                    list.names.last_mut()?.push(name.ident()?.into());
                }
                continue;
            }
            list.items.push(match token.function() {
                Some(("repeat", [count, Token::Delim(','), tracks @ ..])) => {
                    self.repetition(count, tracks)?
                }
                _ => TrackItem::One(self.track(token)?),
            });
            list.names.push(Vec::new());
        }
        Some(list).filter(|list| !list.items.is_empty())
    }

    fn repetition(&self, count: &Token, tracks: &[Token]) -> Option<TrackItem> {
        let count = match count.ident() {
            Some("auto-fill") => RepetitionCount::AutoFill,
            Some("auto-fit") => RepetitionCount::AutoFit,
            _ => RepetitionCount::Count(
                self.units
                    .number(count)
                    .filter(|n| (1.0..=MOST_TRACKS).contains(n))? as u16,
            ),
        };
        let tracks = self.track_list(tracks)?;
        let flat = !tracks.items.is_empty()
            && tracks
                .items
                .iter()
                .all(|item| matches!(item, TrackItem::One(_)));
        flat.then_some(TrackItem::Repeat(count, tracks))
    }

    pub fn tracks(&self, tokens: &[Token]) -> Option<Vec<Track>> {
        tokens.iter().map(|token| self.track(token)).collect()
    }

    fn track(&self, token: &Token) -> Option<Track> {
        let breadth = |tokens: &[Token]| match tokens {
            [Token::Dimension(share, unit)] if &**unit == "fr" && *share >= 0.0 => {
                Some(Breadth::Fraction(*share))
            }
            [word] if word.is("auto") => Some(Breadth::Auto),
            [word] if word.is("min-content") => Some(Breadth::MinContent),
            [word] if word.is("max-content") => Some(Breadth::MaxContent),
            _ => self.extent(tokens).map(Breadth::Length),
        };
        match token.function() {
            Some(("minmax", arguments)) => {
                let mut bounds = split(arguments, ',').map(breadth);
                Some(Track {
                    min: bounds.next()??,
                    max: bounds.next()??,
                })
            }
            Some(("fit-content", limit)) => Some(Track {
                min: Breadth::Auto,
                max: Breadth::FitContent(self.extent(limit)?),
            }),
            _ => breadth(std::slice::from_ref(token)).map(|both| Track {
                min: both.clone(),
                max: both,
            }),
        }
    }

    pub fn placement(&self, tokens: &[Token]) -> Option<GridPlacement<Arc<str>>> {
        let (mut span, mut name, mut number) = (false, None, None);
        for token in tokens {
            match token.ident() {
                Some("auto") if tokens.len() == 1 => return Some(GridPlacement::Auto),
                Some("span") => span = true,
                Some(word) => name = Some(Arc::from(word)),
                None => {
                    number = Some(
                        self.units
                            .number(token)
                            .filter(|n| (1.0..=MOST_TRACKS).contains(&n.abs()))?
                            as i16,
                    )
                }
            }
        }
        Some(match (span, name) {
            (true, Some(name)) => {
                GridPlacement::NamedSpan(name, number.unwrap_or(1).try_into().ok()?)
            }
            (true, None) => GridPlacement::Span(number?.try_into().ok()?),
            (false, Some(name)) => GridPlacement::NamedLine(name, number.unwrap_or(0)),
            (false, None) => GridPlacement::Line(number?.into()),
        })
    }
}

pub fn flow(tokens: &[Token]) -> Option<GridAutoFlow> {
    let words: Vec<u8> = tokens
        .chunks(1)
        .map(|word| choose(word, &[("row", 0), ("column", 1), ("dense", 2)]))
        .collect::<Option<_>>()?;
    let flows = [
        GridAutoFlow::Row,
        GridAutoFlow::Column,
        GridAutoFlow::RowDense,
        GridAutoFlow::ColumnDense,
    ];
    Some(flows[words.iter().fold(0, |all, word| all | word) as usize])
}

pub fn areas(tokens: &[Token]) -> Option<GridTemplateAreas<Arc<str>>> {
    let cells = |token: &Token| match token {
        Token::Str(row) => Some(
            row.split_whitespace()
                .map(str::to_ascii_lowercase)
                .collect::<Vec<_>>(),
        ),
        _ => None,
    };
    let rows: Vec<Vec<String>> = tokens.iter().map(cells).collect::<Option<_>>()?;
    let columns = rows.first()?.len();
    if rows.iter().any(|row| row.len() != columns) || rows.len().max(columns) > MOST_TRACKS as usize
    {
        return None;
    }
    // Each area with the number of cells that name it: a rectangle has exactly as many as it covers.
    let mut areas: Vec<(GridTemplateArea<Arc<str>>, usize)> = Vec::new();
    for (y, row) in (1u16..).zip(&rows) {
        for (x, name) in (1u16..).zip(row).filter(|(_, name)| !name.starts_with('.')) {
            if let Some((area, count)) = areas.iter_mut().find(|(area, _)| *area.name == **name) {
                (area.column_start, area.column_end) =
                    (area.column_start.min(x), area.column_end.max(x + 1));
                area.row_end = y + 1;
                *count += 1;
            } else {
                let name = name.as_str().into();
                areas.push((
                    GridTemplateArea {
                        name,
                        row_start: y,
                        row_end: y + 1,
                        column_start: x,
                        column_end: x + 1,
                    },
                    1,
                ));
            }
        }
    }
    let whole = |(area, count): (GridTemplateArea<_>, usize)| {
        (usize::from(area.row_end - area.row_start)
            * usize::from(area.column_end - area.column_start)
            == count)
            .then_some(area)
    };
    let areas = areas.into_iter().map(whole).collect::<Option<_>>()?;
    Some(GridTemplateAreas {
        areas,
        row_count: rows.len() as u16,
        column_count: columns as u16,
    })
}
