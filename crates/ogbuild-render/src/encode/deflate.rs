//! A fast deflate encoder for the rows that change from card to card (RFC 1951).

use fearless_simd::{Level, Simd, dispatch};

use super::bits::{BitWriter, Code};
use super::huffman;
use super::lz77::{self, Content, MAX_MATCH, MIN_MATCH, Sequence};

/// Ends a stream: a final block, with fixed codes, that holds only its end.
pub const EMPTY_FINAL_BLOCK: [u8; 2] = [0x03, 0x00];

/// One alphabet has the 256 literals, then the end of a block, then the lengths of matches.
const LITERAL_SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
const FIRST_LENGTH_SYMBOL: usize = 257;
const DISTANCE_SYMBOLS: usize = 30;

/// One less than deflate allows, so that four literals fit between two flushes.
const MAX_CODE_LENGTH: u32 = 14;
const MAX_HEADER_BITS: usize = 4096;
/// A match's distance code, and the extra bits of its length and of its distance.
const MAX_MATCH_BITS: usize = MAX_CODE_LENGTH as usize + 5 + 13;

/// So many literals in a row are a photograph's, and a sample of them gives as good a code. The
/// step has no factor in common with a pixel's three bytes.
const MIN_SAMPLED_LITERALS: usize = 64;
const SAMPLE_STEP: usize = 8;

/// The three bits that start a block that is not the last.
const STORED_BLOCK: usize = 0b000;
const DYNAMIC_BLOCK: usize = 0b100;

/// One block, which is not the last, and which ends on a whole byte.
pub fn compress(data: &[u8], content: Content) -> Vec<u8> {
    dispatch!(Level::new(), simd => compress_with(simd, data, content))
}

/// It is compiled for each level of processor. Packing bits is mostly shifts by a variable amount,
/// which those with AVX2 do in one step.
#[inline(always)]
fn compress_with(simd: impl Simd, data: &[u8], content: Content) -> Vec<u8> {
    let sequences = lz77::sequences(simd, data, content);
    let counts = count_symbols(&sequences, data);
    let codes = Alphabets {
        literals: huffman::codes(&counts.literals, MAX_CODE_LENGTH),
        distances: huffman::codes(&counts.distances, MAX_CODE_LENGTH),
    };

    let literal_counts = sequences.iter().map(|it| it.literal_count as usize);
    let literal_bits = MAX_CODE_LENGTH as usize * (literal_counts.sum::<usize>() + 1);
    let mut out = BitWriter::new(MAX_HEADER_BITS + literal_bits + MAX_MATCH_BITS * sequences.len());
    write_header(&mut out, &codes);
    write_sequences(&mut out, &sequences, data, &codes);

    // An empty stored block brings the stream to a whole byte. All that it holds is its length,
    // and the complement of that.
    out.write(STORED_BLOCK, 3);
    out.pad_to_byte();
    out.write(0x0000, 16);
    out.write(0xffff, 16);
    out.into_bytes()
}

/// A value for each symbol of a block's two alphabets.
struct Alphabets<T> {
    literals: [T; LITERAL_SYMBOLS],
    distances: [T; DISTANCE_SYMBOLS],
}

/// A symbol that stands for a range of values, and the extra bits that pick one of them.
#[derive(Clone, Copy)]
struct Symbol {
    index: usize,
    extra: Code,
}

impl Symbol {
    fn plain(index: usize) -> Self {
        Self {
            index,
            extra: Code::default(),
        }
    }

    /// In the tables of section 3.2.5, each `GROUP` symbols have one more extra bit than the last.
    #[inline(always)]
    fn in_table<const GROUP: u32>(value: u32) -> Self {
        let length = (value | GROUP).ilog2() - GROUP.ilog2();
        let bits = value & ((1 << length) - 1);
        Self {
            index: (length * GROUP + (value >> length)) as usize,
            extra: Code { bits, length },
        }
    }

    #[inline(always)]
    fn of_length(length: u16) -> Self {
        // The longest match has a symbol to itself.
        if usize::from(length) == MAX_MATCH {
            return Self::plain(LITERAL_SYMBOLS - 1);
        }
        let mut symbol = Self::in_table::<4>(u32::from(length) - MIN_MATCH as u32);
        symbol.index += FIRST_LENGTH_SYMBOL;
        symbol
    }

    #[inline(always)]
    fn of_distance(distance: u16) -> Self {
        Self::in_table::<2>(u32::from(distance) - 1)
    }

    #[inline(always)]
    fn add_to(self, out: &mut BitWriter, codes: &[Code]) {
        out.add(codes[self.index]);
        out.add(self.extra);
    }
}

/// Each sequence, after its literals.
fn with_literals<'a>(
    sequences: &'a [Sequence],
    mut data: &'a [u8],
) -> impl Iterator<Item = (&'a [u8], &'a Sequence)> {
    sequences.iter().map(move |sequence| {
        let (literals, rest) = data.split_at(sequence.literal_count as usize);
        data = &rest[sequence.length.into()..];
        (literals, sequence)
    })
}

#[inline(always)]
fn count_symbols(sequences: &[Sequence], data: &[u8]) -> Alphabets<u32> {
    let mut counts = Alphabets {
        literals: [0; LITERAL_SYMBOLS],
        distances: [0; DISTANCE_SYMBOLS],
    };
    let mut is_sampled = false;
    for (literals, sequence) in with_literals(sequences, data) {
        if literals.len() < MIN_SAMPLED_LITERALS {
            for &byte in literals {
                counts.literals[usize::from(byte)] += 1;
            }
        } else {
            is_sampled = true;
            for &byte in literals.iter().step_by(SAMPLE_STEP) {
                counts.literals[usize::from(byte)] += SAMPLE_STEP as u32;
            }
        }
        if sequence.length > 0 {
            counts.literals[Symbol::of_length(sequence.length).index] += 1;
            counts.distances[Symbol::of_distance(sequence.distance).index] += 1;
        }
    }
    // A byte that the sample missed still needs a code.
    if is_sampled {
        for count in &mut counts.literals[..END_OF_BLOCK] {
            *count += 1;
        }
    }
    counts.literals[END_OF_BLOCK] = 1;
    counts
}

// Inlining lets the writer's state stay in registers.
#[inline(always)]
fn write_sequences(
    out: &mut BitWriter,
    sequences: &[Sequence],
    data: &[u8],
    codes: &Alphabets<Code>,
) {
    for (literals, sequence) in with_literals(sequences, data) {
        let (fours, rest) = literals.as_chunks::<4>();
        for four in fours {
            for &byte in four {
                out.add(codes.literals[usize::from(byte)]);
            }
            out.flush();
        }
        for &byte in rest {
            out.add(codes.literals[usize::from(byte)]);
        }
        out.flush();
        if sequence.length > 0 {
            Symbol::of_length(sequence.length).add_to(out, &codes.literals);
            Symbol::of_distance(sequence.distance).add_to(out, &codes.distances);
            out.flush();
        }
    }
    out.add(codes.literals[END_OF_BLOCK]);
}

/// Starts a dynamic block. Its two codes are described by their lengths, which are themselves
/// written in a third Huffman code (section 3.2.7).
fn write_header(out: &mut BitWriter, codes: &Alphabets<Code>) {
    const LENGTH_SYMBOL_ORDER: [usize; 19] = [
        16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
    ];
    let all_codes = codes.literals.iter().chain(&codes.distances);
    let lengths: Vec<u32> = all_codes.map(|code| code.length).collect();
    let symbols = code_length_symbols(&lengths);
    let mut counts = [0; LENGTH_SYMBOL_ORDER.len()];
    for symbol in &symbols {
        counts[symbol.index] += 1;
    }
    // These codes' own lengths are written in three bits each.
    let length_codes = huffman::codes(&counts, 7);

    out.write(DYNAMIC_BLOCK, 3);
    // The size of each alphabet, less the smallest that it may have: HLIT, HDIST and HCLEN.
    out.write(LITERAL_SYMBOLS - 257, 5);
    out.write(DISTANCE_SYMBOLS - 1, 5);
    out.write(LENGTH_SYMBOL_ORDER.len() - 4, 4);
    for index in LENGTH_SYMBOL_ORDER {
        out.write(length_codes[index].length as usize, 3);
    }
    for symbol in symbols {
        symbol.add_to(out, &length_codes);
        out.flush();
    }
}

/// Each length is its own symbol, but 17 stands for 3 to 10 zeros, and 18 for 11 to 138.
fn code_length_symbols(lengths: &[u32]) -> Vec<Symbol> {
    let zeros = |index, beyond_min: usize, length| {
        let bits = beyond_min as u32;
        let extra = Code { bits, length };
        Symbol { index, extra }
    };
    let runs = lengths.chunk_by(|&a, &b| a == 0 && b == 0);
    let mut symbols = Vec::new();
    for run in runs.flat_map(|run| run.chunks(138)) {
        match run.len() {
            count @ 11.. => symbols.push(zeros(18, count - 11, 7)),
            count @ 3.. => symbols.push(zeros(17, count - 3, 3)),
            _ => symbols.extend(run.iter().map(|&length| Symbol::plain(length as usize))),
        }
    }
    symbols
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use zlib_rs::{Inflate, InflateFlush, Status};

    use super::*;

    /// A mixture of runs, repeats and noise.
    fn sample_data(random: &mut Rng, size: usize) -> Vec<u8> {
        let mut data = Vec::new();
        while data.len() < size {
            let length = random.usize(1..600);
            let from = random.usize(..=data.len());
            match random.u8(..4) {
                0 => data.extend(std::iter::repeat_n(random.u8(..3), length)),
                1 => data.extend_from_within(from..data.len().min(from + length)),
                // Counts that fall away this steeply ask for codes longer than the limit.
                2 => data.extend((0..length).map(|_| random.u32(..).leading_zeros() as u8)),
                _ => data.extend((0..length / 50).map(|_| random.u8(..))),
            }
        }
        data.truncate(size);
        data
    }

    fn inflate(stream: &[u8], max_size: usize) -> Vec<u8> {
        let mut data = vec![0; max_size];
        let mut inflater = Inflate::new(false, 15);
        let status = inflater.decompress(stream, &mut data, InflateFlush::Finish);
        assert_eq!(status, Ok(Status::StreamEnd));
        data.truncate(inflater.total_out() as usize);
        data
    }

    #[test]
    fn blocks_inflate_to_what_went_in() {
        let mut random = Rng::with_seed(5);
        for round in 0..200 {
            // The first rounds try every small size, where the end is never far away.
            let size = match round {
                ..40 => round,
                _ => random.usize(..80_000),
            };
            let data = sample_data(&mut random, size);
            let stride = random.usize(1..40_000);

            let mut stream = compress(&data, Content::Differences);
            stream.extend(compress(&data, Content::Indices { stride }));
            stream.extend(EMPTY_FINAL_BLOCK);
            let inflated = inflate(&stream, 2 * size + 1);
            assert!(inflated == data.repeat(2), "round {round}");
        }
    }
}
