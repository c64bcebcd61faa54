//! Picks the posts that a post links on to: the previous, the next, and those that share its tags.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::page::{Page, newest_first};

const MOST_RELATED: usize = 5;
/// Only a post's first tags are paired, since pairs grow with the square of their number.
const PAIRED_TAGS: usize = 6;
const MOST_TAGS: usize = 32;

/// Posts are given by their place in the site's list.
#[derive(Default)]
pub struct Neighbours {
    /// The previous and the next of each.
    pub beside: Vec<[Option<usize>; 2]>,
    /// The listed posts, newest first. Below, a post is its place in this.
    order: Vec<usize>,
    ranks: Vec<Option<u32>>,
    /// Each post's tags, as numbers. A language has numbers of its own.
    tags: Vec<Vec<u32>>,
    /// The posts that have a tag, or two.
    groups: HashMap<[u32; 2], Vec<u32>>,
}

fn groups_of(tags: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let paired = &tags[..tags.len().min(PAIRED_TAGS)];
    let pairs = paired
        .iter()
        .flat_map(move |&a| paired.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    tags.iter().map(|&tag| [tag, tag]).chain(pairs)
}

impl Neighbours {
    pub fn of(pages: &[Page]) -> Self {
        let mut all = Self {
            beside: vec![[None; 2]; pages.len()],
            ranks: vec![None; pages.len()],
            order: newest_first(pages),
            ..Self::default()
        };
        let (mut latest, mut numbers) = (HashMap::new(), HashMap::new());
        for (rank, &index) in (0..).zip(&all.order) {
            let page = &pages[index];
            // Dated posts run from the oldest, and the rest in the order of their files.
            if let Some(other) =
                latest.insert((&page.prefix, &page.section, page.date.is_some()), index)
            {
                let [previous, next] = if page.date.is_some() {
                    [index, other]
                } else {
                    [other, index]
                };
                (all.beside[next][0], all.beside[previous][1]) = (Some(previous), Some(next));
            }
            let number = |tag: &String| {
                let unused = numbers.len() as u32;
                *numbers
                    .entry((&page.prefix, tag.to_lowercase()))
                    .or_insert(unused)
            };
            let tags: Vec<u32> = page.tags.iter().take(MOST_TAGS).map(number).collect();
            groups_of(&tags).for_each(|group| all.groups.entry(group).or_default().push(rank));
            all.ranks[index] = Some(rank);
            all.tags.push(tags);
        }
        all
    }

    /// Those that share the most tags come first, then the nearest in date. In each group only the nearest few are
    /// looked at, so the work does not grow with the site.
    pub fn related(&self, index: usize) -> Vec<usize> {
        let Some(rank) = self.ranks[index] else {
            return Vec::new();
        };
        let own = &self.tags[rank as usize];
        let nearest = |group: [u32; 2]| {
            let (all, at) = (
                &self.groups[&group],
                self.groups[&group].partition_point(|&other| other < rank),
            );
            &all[at.saturating_sub(MOST_RELATED)..all.len().min(at + 1 + MOST_RELATED)]
        };
        let shared = |other: u32| {
            self.tags[other as usize]
                .iter()
                .filter(|tag| own.contains(tag))
                .count()
        };
        let others = groups_of(own)
            .flat_map(nearest)
            .filter(|&&other| other != rank);
        let mut found: Vec<_> = others
            .map(|&other| (Reverse(shared(other)), other.abs_diff(rank), other))
            .collect();
        found.sort_unstable();
        found.dedup();
        found
            .into_iter()
            .take(MOST_RELATED)
            .map(|(.., other)| self.order[other as usize])
            .collect()
    }
}
