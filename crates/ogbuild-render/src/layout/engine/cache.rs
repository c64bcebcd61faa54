//! Remembers what was worked out for a box, without which nested boxes take exponential time.

/// A box is seldom measured in more ways than this.
const CAPACITY: usize = 16;

/// The latest few results.
pub struct Cache<Key, Value>(Vec<(Key, Value)>);

impl<Key: PartialEq, Value: Clone> Cache<Key, Value> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn get(&self, key: &Key) -> Option<Value> {
        let (_, value) = self.0.iter().find(|(cached, _)| cached == key)?;
        Some(value.clone())
    }

    pub fn insert(&mut self, key: Key, value: Value) {
        if self.0.len() == CAPACITY {
            self.0.remove(0);
        }
        self.0.push((key, value));
    }
}
