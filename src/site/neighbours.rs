//! Picks the posts that a post links on to: the previous, the next, and those that share its tags.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::{PageId, Pages};

const MAX_RELATED: usize = 5;
/// Only a post's first tags are paired, since pairs grow with the square of their number.
const MAX_PAIRED_TAGS: usize = 6;
const MAX_TAGS: usize = 32;

/// A post's place among the listed posts, newest first.
type Rank = u32;
/// A tag, as a number. Each language has numbers of its own.
type TagId = u32;
/// Two tags, or one tag twice.
type TagPair = [TagId; 2];

#[derive(Default)]
pub struct Neighbours {
    /// By rank.
    posts: Vec<Post>,
    ranks: HashMap<PageId, Rank>,
    /// The posts that have both tags, in order.
    groups: HashMap<TagPair, Vec<Rank>>,
}

struct Post {
    id: PageId,
    previous: Option<PageId>,
    next: Option<PageId>,
    tags: Vec<TagId>,
}

impl Neighbours {
    pub fn of(pages: &Pages) -> Self {
        let mut neighbours = Self::default();
        let mut tag_ids = HashMap::new();
        for (rank, id) in (0..).zip(pages.newest_first()) {
            let page = &pages[id];
            let mut tags = Vec::new();
            for tag in page.tags.iter().take(MAX_TAGS) {
                let unused = tag_ids.len() as TagId;
                tags.push(
                    *tag_ids
                        .entry((&page.prefix, tag.to_lowercase()))
                        .or_insert(unused),
                );
            }
            for pair in pairs(&tags) {
                neighbours.groups.entry(pair).or_default().push(rank);
            }
            neighbours.ranks.insert(id, rank);
            neighbours.posts.push(Post {
                id,
                previous: None,
                next: None,
                tags,
            });
        }
        link_in_sequence(&mut neighbours.posts, pages);
        neighbours
    }

    pub fn previous(&self, id: PageId) -> Option<PageId> {
        self.post(*self.ranks.get(&id)?).previous
    }

    pub fn next(&self, id: PageId) -> Option<PageId> {
        self.post(*self.ranks.get(&id)?).next
    }

    /// Those that share the most tags come first, then the nearest in date.
    pub fn related(&self, id: PageId) -> Vec<PageId> {
        let Some(&rank) = self.ranks.get(&id) else {
            return Vec::new();
        };
        let own_tags = &self.post(rank).tags;
        let mut candidates = Vec::new();
        for pair in pairs(own_tags) {
            for &other in nearest(&self.groups[&pair], rank) {
                if other != rank {
                    let tags = self.post(other).tags.iter();
                    let shared = tags.filter(|tag| own_tags.contains(tag)).count();
                    candidates.push((Reverse(shared), other.abs_diff(rank), other));
                }
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        let best = candidates.into_iter().take(MAX_RELATED);
        best.map(|(_, _, other)| self.post(other).id).collect()
    }

    fn post(&self, rank: Rank) -> &Post {
        &self.posts[rank as usize]
    }
}

/// Within a section, dated posts run from the oldest, and the rest in the order of their files.
fn link_in_sequence(posts: &mut [Post], pages: &Pages) {
    let mut last_in_sequence = HashMap::new();
    for rank in 0..posts.len() {
        let page = &pages[posts[rank].id];
        let is_dated = page.date.is_some();
        let Some(before) = last_in_sequence.insert((&page.prefix, &page.section, is_dated), rank)
        else {
            continue;
        };
        let (previous, next) = if is_dated {
            (rank, before)
        } else {
            (before, rank)
        };
        posts[next].previous = Some(posts[previous].id);
        posts[previous].next = Some(posts[next].id);
    }
}

fn pairs(tags: &[TagId]) -> Vec<TagPair> {
    let mut pairs: Vec<TagPair> = tags.iter().map(|&tag| [tag, tag]).collect();
    let paired = &tags[..tags.len().min(MAX_PAIRED_TAGS)];
    for &first in paired {
        let greater = paired.iter().filter(|&&second| first < second);
        pairs.extend(greater.map(|&second| [first, second]));
    }
    pairs
}

/// Only the few posts on either side are looked at, so that the work does not grow with the site.
fn nearest(group: &[Rank], rank: Rank) -> &[Rank] {
    let position = group.partition_point(|&other| other < rank);
    let start = position.saturating_sub(MAX_RELATED);
    let end = group.len().min(position + 1 + MAX_RELATED);
    &group[start..end]
}
