//! The portable filter, for any alphabet: eight running sums of penalties in one 64-bit word.
//!
//! It watches a motif's eight most telling adjacent columns. Each symbol shifts the sums up a byte
//! and adds that symbol's penalty in every column at once, so the top byte is the sum for the eight
//! symbols just read. A byte's high bit records that its sum has passed the slack, and stays set.

use super::lane::Penalties;

const FIELDS: usize = 8;
const PASSED: u64 = 0x8080_8080_8080_8080;
/// The slack, in a byte's units.
const SLACK: f64 = 127.0;

/// The words in a filter: one for each symbol, one for other bytes, then how many columns follow
/// those it watches.
pub(super) fn words(symbols: usize) -> usize {
    symbols + 2
}

/// Fills `filter`, which is zeroed.
pub(super) fn build(penalties: &Penalties<'_>, filter: &mut [u64]) {
    let columns = penalties.matrix.columns();
    let watched = columns.min(FIELDS);
    let (mut power, mut best) = (0.0, (f64::NEG_INFINITY, 0));
    for end in 1..=columns {
        power += penalties.power(end - 1);
        if end > watched {
            power -= penalties.power(end - 1 - watched);
        }
        if end >= watched && power > best.0 {
            best = (power, end);
        }
    }
    let end = best.1;
    for place in end - watched..end {
        let shift = 8 * (FIELDS - (end - place));
        for (word, penalty) in filter.iter_mut().zip(penalties.at(place).chain([2.0])) {
            *word |= u64::from(((penalty * SLACK) as u8).min(0x80)) << shift;
        }
    }
    filter[filter.len() - 1] = (columns - end) as u64;
}

/// Calls `candidate` with the place of the last byte of each window of `columns` bytes that may
/// match and ends in `text[from..]`. `from` is at least `columns - 1`.
#[inline]
pub(super) fn run(
    filter: &[u64],
    map: &[u8; 256],
    columns: usize,
    text: &[u8],
    from: usize,
    mut candidate: impl FnMut(usize),
) {
    let after = filter[filter.len() - 1] as usize;
    let step = |sums: u64, byte: &u8| {
        let sums = sums << 8;
        let penalties = filter[usize::from(map[usize::from(*byte)])];
        ((sums & !PASSED) + penalties) | (sums & PASSED)
    };
    let first = from - after;
    let lead_in = &text[first + 1 - columns.min(FIELDS)..first];
    let mut sums = lead_in.iter().fold(0, step);
    for (offset, byte) in text[first..text.len() - after].iter().enumerate() {
        sums = step(sums, byte);
        if sums >> 63 == 0 {
            candidate(from + offset);
        }
    }
}
