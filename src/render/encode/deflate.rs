//! A deflate encoder for the rows that change from card to card (RFC 1951).
//!
//! General compressors look at every byte. These rows are mostly long runs, so this one looks only where a
//! run or match ends: at the run itself, the row above, and the last place that the next bytes were seen.

use super::huffman::{Bits, Code, codes, write_header};

const WINDOW: usize = 32_768;
const LONGEST_MATCH: usize = 258;
const HASH_BITS: u32 = 14;
/// Four literals must fit between two flushes.
const LONGEST_CODE: u32 = 14;
const END_OF_BLOCK: usize = 256;

#[derive(Clone, Copy)]
pub enum Content {
    /// Unfiltered rows of palette indices, each `stride` bytes long.
    Indices { stride: usize },
    /// Filtered RGB, in which a literal is so cheap that only a long match pays.
    Differences,
}

/// Literals, and then a match.
struct Step {
    literals: u32,
    length: u16,
    distance: u16,
}

#[inline(always)]
fn word(data: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(
        *data[at..]
            .first_chunk()
            .expect("the search stops eight bytes short of the end"),
    )
}

/// How many bytes from `at` repeat those from `earlier`, stopping a word short of the end.
#[inline(always)]
fn common(data: &[u8], earlier: usize, at: usize) -> usize {
    let mut length = 0;
    while at + length + 8 <= data.len() {
        let difference = word(data, earlier + length) ^ word(data, at + length);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length
}

/// `HASHED` bytes pick a candidate. `SHORTEST` are the least lengths of a run and of any other match.
fn search<const HASHED: u32, const RUN: usize, const SHORTEST: usize>(
    data: &[u8],
    stride: Option<usize>,
) -> Vec<Step> {
    let mut seen = vec![0u32; 1 << HASH_BITS];
    let mut steps = Vec::with_capacity(data.len() / 32);
    let (mut at, mut start) = (1, 0);
    while at + 8 <= data.len() {
        let slot = &mut seen[((word(data, at) << (64 - 8 * HASHED))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> (64 - HASH_BITS)) as usize];
        let earlier = std::mem::replace(slot, at as u32) as usize;
        let (mut length, mut distance) = (common(data, at - 1, at), 1);
        // A far match costs a dozen bits more than a run.
        let mut needed = SHORTEST.max(length + 3);
        for far in stride
            .into_iter()
            .chain([at - earlier])
            .filter(|far| *far <= at.min(WINDOW))
        {
            let found = if at + needed < data.len()
                && data[at + needed - 1] == data[at + needed - 1 - far]
            {
                common(data, at - far, at)
            } else {
                0
            };
            if found >= needed {
                (length, distance, needed) = (found, far, found + 1);
            }
        }
        if length < RUN {
            // The longer nothing has matched, the less often it is tried: photographs go by quickly.
            at += 1 + (at - start) / 16;
            continue;
        }
        while at > start.max(distance) && data[at - 1] == data[at - 1 - distance] {
            (at, length) = (at - 1, length + 1);
        }
        while length >= 3 {
            let part = length.min(LONGEST_MATCH);
            steps.push(Step {
                literals: (at - start) as u32,
                length: part as u16,
                distance: distance as u16,
            });
            (at, start, length) = (at + part, at + part, length - part);
        }
    }
    steps.push(Step {
        literals: (data.len() - start) as u32,
        length: 0,
        distance: 0,
    });
    steps
}

/// The symbol for a value in a range that `PER_BIT` symbols halve at each extra bit, and those bits.
#[inline(always)]
fn bucket<const PER_BIT: u32>(value: u32) -> (usize, Code) {
    let length = (value | PER_BIT).ilog2() - PER_BIT.ilog2();
    (
        (length * PER_BIT + (value >> length)) as usize,
        Code {
            bits: value & ((1 << length) - 1),
            length,
        },
    )
}

impl Step {
    #[inline(always)]
    fn symbols(&self) -> [(usize, Code); 2] {
        let (symbol, extra) = if usize::from(self.length) == LONGEST_MATCH {
            (28, Code::default())
        } else {
            bucket::<4>(u32::from(self.length) - 3)
        };
        [
            (END_OF_BLOCK + 1 + symbol, extra),
            bucket::<2>(u32::from(self.distance) - 1),
        ]
    }
}

/// Each step with its literals.
fn with_literals<'a>(
    steps: &'a [Step],
    mut data: &'a [u8],
) -> impl Iterator<Item = (&'a [u8], &'a Step)> {
    steps.iter().map(move |step| {
        let (literals, rest) = data.split_at(step.literals as usize);
        data = &rest[step.length.into()..];
        (literals, step)
    })
}

/// One block, which is not the last, and which ends on a whole byte.
pub fn compress(data: &[u8], content: Content) -> Vec<u8> {
    let steps = match content {
        Content::Indices { stride } => search::<5, 3, 5>(data, Some(stride)),
        Content::Differences => search::<8, 6, 12>(data, None),
    };
    // Two tallies, so that counting one byte need not wait for the same byte before it.
    let (mut counts, mut odd, mut distance_counts) = ([0u32; 286], [0u32; 256], [0u32; 30]);
    for (literals, step) in with_literals(&steps, data) {
        let (pairs, last) = literals.as_chunks();
        for &[first, second] in pairs {
            counts[usize::from(first)] += 1;
            odd[usize::from(second)] += 1;
        }
        last.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        if step.length > 0 {
            let [(length, _), (distance, _)] = step.symbols();
            counts[length] += 1;
            distance_counts[distance] += 1;
        }
    }
    counts
        .iter_mut()
        .zip(odd)
        .for_each(|(count, odd)| *count += odd);
    counts[END_OF_BLOCK] = 1;
    let (codes, distance_codes) = (
        codes(&counts, LONGEST_CODE),
        codes(&distance_counts, LONGEST_CODE),
    );

    let coded: usize = counts
        .iter()
        .zip(&codes)
        .map(|(count, code)| *count as usize * code.length as usize)
        .sum();
    let mut out = Bits::with_room(4096 + coded + 32 * steps.len());
    write_header(&mut out, &codes, &distance_codes);
    for (literals, step) in with_literals(&steps, data) {
        let (fours, rest) = literals.as_chunks::<4>();
        for four in fours {
            four.iter()
                .for_each(|&byte| out.add(codes[usize::from(byte)]));
            out.flush();
        }
        rest.iter()
            .for_each(|&byte| out.add(codes[usize::from(byte)]));
        out.flush();
        if step.length > 0 {
            let [(length, length_extra), (distance, distance_extra)] = step.symbols();
            [
                codes[length],
                length_extra,
                distance_codes[distance],
                distance_extra,
            ]
            .into_iter()
            .for_each(|code| out.add(code));
            out.flush();
        }
    }
    out.add(codes[END_OF_BLOCK]);
    out.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_inflate_to_what_went_in() {
        let mut random = fastrand::Rng::with_seed(5);
        for round in 0..200 {
            let (mut data, size) = (
                Vec::new(),
                if round < 40 {
                    round
                } else {
                    random.usize(..80_000)
                },
            );
            while data.len() < size {
                let (length, from) = (random.usize(1..600), random.usize(..=data.len()));
                match random.u8(..4) {
                    0 => data.extend(std::iter::repeat_n(random.u8(..3), length)),
                    1 => data.extend_from_within(from..data.len().min(from + length)),
                    // Counts that fall away this steeply ask for codes longer than the limit.
                    2 => data.extend((0..length).map(|_| random.u32(..).leading_zeros() as u8)),
                    _ => data.extend((0..length / 50).map(|_| random.u8(..))),
                }
            }
            data.truncate(size);
            let blocks = [
                Content::Differences,
                Content::Indices {
                    stride: random.usize(1..40_000),
                },
            ]
            .map(|it| compress(&data, it));
            let (stream, mut out) = (
                [&blocks[0][..], &blocks[1], &[3, 0]].concat(),
                vec![0; 2 * size + 1],
            );
            let mut inflate = zlib_rs::Inflate::new(false, 15);
            assert_eq!(
                inflate.decompress(&stream, &mut out, zlib_rs::InflateFlush::Finish),
                Ok(zlib_rs::Status::StreamEnd)
            );
            assert!(
                out[..inflate.total_out() as usize] == data.repeat(2),
                "round {round}"
            );
        }
    }
}
