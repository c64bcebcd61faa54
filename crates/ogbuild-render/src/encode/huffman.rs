//! Builds canonical Huffman codes of limited length (RFC 1951, section 3.2.2).

use super::bits::Code;

/// A code for each symbol that has a count, with none longer than `max_length`.
pub fn codes<const N: usize>(counts: &[u32; N], max_length: u32) -> [Code; N] {
    let symbols = rarest_first(counts);
    let lengths = limited_lengths(&symbols, counts, max_length);
    let mut shortest_first: Vec<(u32, usize)> = lengths.into_iter().zip(symbols).collect();
    shortest_first.sort_unstable();

    let mut codes = [Code::default(); N];
    let mut next = 0u32;
    let mut previous_length = 0;
    for (length, symbol) in shortest_first {
        next <<= length - previous_length;
        // Unlike numbers, Huffman codes are written most significant bit first.
        let bits = next.reverse_bits() >> (u32::BITS - length);
        codes[symbol] = Code { bits, length };
        next += 1;
        previous_length = length;
    }
    codes
}

/// The symbols that get a code.
fn rarest_first(counts: &[u32]) -> Vec<usize> {
    let all = 0..counts.len();
    let mut symbols: Vec<usize> = all.clone().filter(|&symbol| counts[symbol] > 0).collect();
    // Decoders want a complete code, which takes two symbols.
    let missing = 2usize.saturating_sub(symbols.len());
    symbols.extend(all.filter(|&symbol| counts[symbol] == 0).take(missing));
    symbols.sort_by_key(|&symbol| counts[symbol]);
    symbols
}

/// The length of the code for each of `symbols`.
fn limited_lengths(symbols: &[usize], counts: &[u32], max_length: u32) -> Vec<u32> {
    // Raising the rarest counts makes the tree shallower, at almost no cost in size.
    let mut min_weight = 1;
    loop {
        let weights = symbols
            .iter()
            .map(|&symbol| u64::from(counts[symbol]).max(min_weight))
            .collect();
        let lengths = leaf_depths(weights);
        if lengths.iter().all(|&length| length <= max_length) {
            return lengths;
        }
        min_weight *= 4;
    }
}

/// The depth of each leaf of the Huffman tree over `weights`, which are in rising order.
fn leaf_depths(mut weights: Vec<u64>) -> Vec<u32> {
    let leaf_count = weights.len();
    let node_count = 2 * leaf_count - 1;
    let mut parents = vec![0; node_count];

    // Branches are numbered after the leaves, and are made in rising order too. So the lightest
    // node without a parent is always the next leaf or the next branch.
    let mut next_leaf = 0;
    let mut next_branch = leaf_count;
    for branch in leaf_count..node_count {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf = next_leaf < leaf_count
                && (next_branch == branch || weights[next_leaf] <= weights[next_branch]);
            let child = if takes_leaf {
                &mut next_leaf
            } else {
                &mut next_branch
            };
            parents[*child] = branch;
            weight += weights[*child];
            *child += 1;
        }
        weights.push(weight);
    }

    // The root is last, and every other node comes before its parent.
    let mut depths = vec![0; node_count];
    for node in (0..node_count - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaf_count);
    depths
}
