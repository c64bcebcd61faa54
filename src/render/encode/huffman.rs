//! Huffman codes for deflate, and the bit stream that they are written to (RFC 1951, section 3.2).

pub struct Bits {
    bytes: Vec<u8>,
    /// How many of the bytes are final.
    length: usize,
    pending: u64,
    count: u32,
}

impl Bits {
    pub fn with_room(bits: usize) -> Self {
        Self {
            bytes: vec![0; bits / 8 + 32],
            length: 0,
            pending: 0,
            count: 0,
        }
    }

    /// At most 56 bits may be added between flushes.
    #[inline(always)]
    pub fn add(&mut self, Code { bits, length }: Code) {
        self.pending |= u64::from(bits) << self.count;
        self.count += length;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        self.bytes[self.length..][..8].copy_from_slice(&self.pending.to_le_bytes());
        self.length += self.count as usize / 8;
        self.pending >>= self.count & !7;
        self.count &= 7;
    }

    pub fn put(&mut self, bits: usize, length: u32) {
        self.add(Code {
            bits: bits as u32,
            length,
        });
        self.flush();
    }

    /// Ends with an empty stored block, which brings the stream to a whole byte.
    pub fn finish(mut self) -> Vec<u8> {
        self.put(0, 3);
        self.put(0, (8 - self.count) % 8);
        self.put(0xffff_0000, 32);
        self.bytes.truncate(self.length);
        self.bytes
    }
}

/// Least significant bit first.
#[derive(Clone, Copy, Default)]
pub struct Code {
    pub bits: u32,
    pub length: u32,
}

/// A canonical code for symbols with these counts, with none longer than `longest`.
pub fn codes<const N: usize>(counts: &[u32; N], longest: u32) -> [Code; N] {
    // Decoders want a complete code, which takes two symbols.
    let spare = (0..N)
        .filter(|&symbol| counts[symbol] == 0)
        .take(2usize.saturating_sub(counts.iter().filter(|count| **count > 0).count()));
    let mut symbols: Vec<usize> = (0..N)
        .filter(|&symbol| counts[symbol] > 0)
        .chain(spare)
        .collect();
    symbols.sort_by_key(|&symbol| counts[symbol]);
    // Raising the rarest counts makes the tree shallower, at almost no cost in size.
    let mut floors = std::iter::successors(Some(1u64), |floor| Some(floor * 4));
    let weights = |floor: u64| {
        symbols
            .iter()
            .map(|&symbol| u64::from(counts[symbol]).max(floor))
            .collect()
    };
    let depths = floors.find_map(|floor| {
        Some(depths(weights(floor))).filter(|depths| depths.iter().all(|depth| *depth <= longest))
    });

    let mut order: Vec<(u32, usize)> = depths.into_iter().flatten().zip(symbols).collect();
    order.sort_unstable();
    let (mut codes, mut next, mut previous) = ([Code::default(); N], 0u32, 0);
    for (length, symbol) in order {
        next <<= length - previous;
        codes[symbol] = Code {
            bits: next.reverse_bits() >> (32 - length),
            length,
        };
        (next, previous) = (next + 1, length);
    }
    codes
}

/// The depth of each leaf of the Huffman tree over weights in rising order.
fn depths(mut weights: Vec<u64>) -> Vec<u32> {
    // Joined nodes are made in rising order too, so the lightest is at the front of one queue or the other.
    let leaves = weights.len();
    let (mut parents, mut leaf, mut joined) = (vec![0; 2 * leaves - 1], 0, leaves);
    for node in leaves..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let queue = if leaf < leaves && (joined == node || weights[leaf] <= weights[joined]) {
                &mut leaf
            } else {
                &mut joined
            };
            (parents[*queue], weight) = (node, weight + weights[*queue]);
            *queue += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; parents.len()];
    (0..parents.len() - 1)
        .rev()
        .for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(leaves);
    depths
}

/// Starts a dynamic block that is not the last, and describes its two codes.
pub fn write_header(out: &mut Bits, literals: &[Code], distances: &[Code]) {
    const ORDER: [usize; 19] = [
        16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
    ];
    let lengths: Vec<u32> = literals
        .iter()
        .chain(distances)
        .map(|code| code.length)
        .collect();
    // Each is a symbol, and then its extra bits and how many they are.
    let mut steps: Vec<(usize, usize, u32)> = Vec::new();
    for run in lengths
        .chunk_by(|a, b| *a == 0 && *b == 0)
        .flat_map(|run| run.chunks(138))
    {
        match run.len() {
            count @ 11.. => steps.push((18, count - 11, 7)),
            count @ 3.. => steps.push((17, count - 3, 3)),
            _ => steps.extend(run.iter().map(|length| (*length as usize, 0, 0))),
        }
    }
    let mut counts = [0; 19];
    steps.iter().for_each(|(symbol, ..)| counts[*symbol] += 1);
    let codes = codes(&counts, 7);
    out.put(0b100, 3);
    out.put(literals.len() - 257, 5);
    out.put(distances.len() - 1, 5);
    out.put(ORDER.len() - 4, 4);
    ORDER
        .iter()
        .for_each(|&symbol| out.put(codes[symbol].length as usize, 3));
    for (symbol, extra, length) in steps {
        out.add(codes[symbol]);
        out.put(extra, length);
    }
}
