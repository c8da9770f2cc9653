//! The portable filter, for any alphabet: running sums of penalties, eight to a 64-bit word.
//!
//! It watches up to 32 of a motif's most telling adjacent columns. Each symbol shifts the sums up a
//! byte and adds that symbol's penalty in every column at once, so the top byte is the sum for the
//! symbols just read. A byte's high bit records that its sum has passed the slack, and stays set.

use super::strand_matrix::Penalties;

/// 32 columns are watched at most: by then nearly every place has failed.
const MOST_WORDS: usize = 4;
/// The top bit of each byte.
const PASSED: u64 = 0x8080_8080_8080_8080;
/// The slack, in a byte's units.
const SLACK: f64 = 127.0;

/// The words in a filter: a row for each symbol, a row for other bytes, and then one word that
/// holds how many columns follow those it watches.
pub(super) fn size(symbols: usize) -> usize {
    MOST_WORDS * (symbols + 1) + 1
}

/// The words of a row that are used. A few unwatched columns cost less than another word.
fn words(columns: usize) -> usize {
    match columns {
        ..=11 => 1,
        12..=19 => 2,
        _ => MOST_WORDS,
    }
}

/// Fills `filter`, which is zeroed.
pub(super) fn build(penalties: &Penalties<'_>, filter: &mut [u64]) {
    let columns = penalties.matrix.columns();
    let fields = 8 * words(columns);
    let watched = columns.min(fields);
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
        let field = fields - (end - place);
        let rows = filter.chunks_exact_mut(MOST_WORDS);
        for (row, penalty) in rows.zip(penalties.at(place).chain([f64::INFINITY])) {
            row[field / 8] |= u64::from(((penalty * SLACK) as u8).min(0x80)) << (field % 8 * 8);
        }
    }
    filter[filter.len() - 1] = (columns - end) as u64;
}

/// Calls `candidate` with the place of the last byte of each window of `columns` bytes that may
/// match and ends in `text[from..]`. `from` is at least `columns - 1`.
pub(super) fn run(
    filter: &[u64],
    map: &[u8; 256],
    columns: usize,
    text: &[u8],
    from: usize,
    candidate: &mut dyn FnMut(usize),
) {
    let (rows, after) = (filter.as_chunks().0, filter[filter.len() - 1] as usize);
    let lead_in = columns.min(8 * words(columns)) - 1;
    let watched = &text[from - after - lead_in..text.len() - after];
    let mut report = |offset: usize| {
        if let Some(offset) = offset.checked_sub(lead_in) {
            candidate(from + offset);
        }
    };
    match words(columns) {
        1 => slide::<1>(rows, map, watched, &mut report),
        2 => slide::<2>(rows, map, watched, &mut report),
        _ => slide::<MOST_WORDS>(rows, map, watched, &mut report),
    }
}

fn slide<const WORDS: usize>(
    rows: &[[u64; MOST_WORDS]],
    map: &[u8; 256],
    text: &[u8],
    report: &mut dyn FnMut(usize),
) {
    let mut sums = [0; WORDS];
    for (offset, &byte) in text.iter().enumerate() {
        let mut carry = 0;
        for (sum, penalties) in sums
            .iter_mut()
            .zip(rows[usize::from(map[usize::from(byte)])])
        {
            let shifted = *sum << 8 | core::mem::replace(&mut carry, *sum >> 56);
            *sum = ((shifted & !PASSED) + penalties) | (shifted & PASSED);
        }
        if sums[WORDS - 1] >> 63 == 0 {
            report(offset);
        }
    }
}
