//! Keeps the scanners from taking quadratic time.

const MAX_COSTLY_SEARCHES: usize = 200;
const MAX_CHEAP_SEARCH_BYTES: usize = 4096;

/// Stops searching once many searches have failed. Each failure may have read to the end of the
/// post, so a file full of unclosed openers would otherwise take quadratic time.
#[derive(Default)]
pub struct SearchBudget {
    costly_searches: usize,
}

impl SearchBudget {
    /// What `search` finds, or `None` without running it if the budget is spent.
    pub fn search<T>(&mut self, search: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.is_spent() {
            return None;
        }
        let found = search();
        if found.is_none() {
            self.costly_searches += 1;
        }
        found
    }

    pub fn is_spent(&self) -> bool {
        self.costly_searches >= MAX_COSTLY_SEARCHES
    }

    /// Counts a search that succeeded only far away, for callers that may read that text again.
    pub fn count_distance(&mut self, bytes: usize) {
        if bytes > MAX_CHEAP_SEARCH_BYTES {
            self.costly_searches += 1;
        }
    }
}
