//! A MinHash of a text: two texts agree in about as many values as they share runs of words.

use xxhash_rust::xxh3::xxh3_128;

/// The number of values in a sketch.
pub const SKETCH_SIZE: usize = 64;
const WORDS_IN_A_RUN: usize = 3;

/// For each of several hash functions, its lowest value over every run of words.
pub fn sketch(text: &str) -> Vec<u32> {
    let words: Vec<u64> = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(|word| xxh3_128(word.as_bytes()) as u64)
        .collect();
    let mut minimums = vec![u32::MAX; SKETCH_SIZE];
    for run in words.windows(WORDS_IN_A_RUN) {
        // One real hash gives all the functions, as `start + index * step`.
        let hash = xxh3_128(bytemuck::cast_slice(run));
        let start = hash as u32;
        let step = (hash >> 32) as u32 | 1;
        for (index, minimum) in (0u32..).zip(&mut minimums) {
            *minimum = start.wrapping_add(index.wrapping_mul(step)).min(*minimum);
        }
    }
    minimums
}
