//! Refusing a large `.pfa` file in one pass. The parser would get there too, but it looks up each
//! name in a table of hundreds of megabytes, and waits for memory every time. Here hashes of the
//! names are dealt into buckets, and each bucket's repeats are removed in the cache.

use kmps_core::model::{MAX_ARCS, MAX_STATES};
use memchr::{memchr_iter, memmem};

use crate::failure::Result;
use crate::formats::build::{TOO_MANY_ARCS, TOO_MANY_STATES};
use crate::model_file::ModelFile;

/// Few enough for the address cache to hold the end of each, and enough for one to fit in the
/// second-level cache.
const BUCKETS: usize = 512;

/// 2^64 over the golden ratio, which spreads similar keys.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Fails if the text certainly has too many states or arcs. Any other fault is the parser's to find.
pub(super) fn check_size(file: &ModelFile) -> Result<()> {
    // A line names at most two states.
    if memchr_iter(b'\n', file.bytes()).count() <= MAX_STATES / 2 {
        return Ok(());
    }
    let Some(mut names) = DistinctNames::new(MAX_STATES) else {
        return Ok(());
    };
    // Only this escape lets one name be spelt in two ways.
    let escape = memmem::Finder::new("<0x");
    let has_escapes = escape.find(file.bytes()).is_some();
    let (mut arcs, mut last_source) = (0, &[][..]);
    for line in file.lines() {
        let mut rest = line.text;
        let (keyword, source) = (next_word(&mut rest), next_word(&mut rest));
        let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
        let mut target = &[][..];
        if is("arc") {
            next_word(&mut rest);
            (target, arcs) = (next_word(&mut rest), arcs + 1);
        } else if !is("final") && !is("initial") {
            continue;
        }
        let is_repeat = std::mem::replace(&mut last_source, source) == source;
        let is_plain = |name: &[u8]| !has_escapes || escape.find(name).is_none();
        let mut add = |name: &[u8]| name.is_empty() || !is_plain(name) || names.insert(name);
        if arcs > MAX_ARCS {
            return Err(line.fault(TOO_MANY_ARCS));
        } else if !((is_repeat || add(source)) && add(target)) {
            break;
        }
    }
    match names.count() > MAX_STATES {
        true => Err(file.fault(TOO_MANY_STATES)),
        false => Ok(()),
    }
}

/// Takes a word and the blanks after it. Empty at a comment, and at the end.
fn next_word<'t>(rest: &mut &'t [u8]) -> &'t [u8] {
    let ends = |byte: &u8| *byte <= b'#' && (*byte == b'#' || byte.is_ascii_whitespace());
    let (word, after) = rest.split_at(rest.iter().position(ends).unwrap_or(rest.len()));
    *rest = after.trim_ascii_start();
    word
}

/// Never 0.
fn hash(name: &[u8]) -> u64 {
    let mix = |hash: u64, block: u64| {
        let product = (hash ^ block).wrapping_mul(MIXER);
        (product ^ (product >> 32)).wrapping_mul(MIXER)
    };
    let (blocks, tail) = name.as_chunks();
    let tail = tail
        .iter()
        .fold(1, |block, &byte| block << 8 | u64::from(byte));
    let blocks = blocks.iter().map(|&block| u64::from_le_bytes(block));
    mix(blocks.fold(0, mix), tail).max(1)
}

/// A count of distinct names that is never too high, and too low only if two 64-bit hashes collide.
struct DistinctNames {
    buckets: Vec<Vec<u64>>,
    room: usize,
    /// Open addressing, for removing one bucket's repeats; 0 is an empty slot.
    seen: Vec<u64>,
}

impl DistinctNames {
    /// Each bucket has a quarter more room than its share of `limit`. `None` if memory is short.
    fn new(limit: usize) -> Option<Self> {
        let room = (limit + limit / 4).div_ceil(BUCKETS);
        let bucket = |_| {
            let mut bucket = Vec::new();
            bucket.try_reserve_exact(room).ok().map(|()| bucket)
        };
        Some(DistinctNames {
            buckets: (0..BUCKETS).map(bucket).collect::<Option<_>>()?,
            room,
            seen: vec![0; (2 * room).next_power_of_two()],
        })
    }

    /// False when a bucket stays nearly full. All fill alike, so there are then too many names.
    fn insert(&mut self, name: &[u8]) -> bool {
        let hash = hash(name);
        let place = (hash >> (u64::BITS - BUCKETS.ilog2())) as usize;
        self.buckets[place].push(hash);
        self.buckets[place].len() < self.room || self.remove_repeats(place) < self.room / 10 * 9
    }

    fn remove_repeats(&mut self, place: usize) -> usize {
        let (seen, bucket) = (&mut self.seen, &mut self.buckets[place]);
        seen.fill(0);
        bucket.retain(|&hash| {
            // The low bits of a product are poorly mixed, and the top ones chose the bucket.
            let mut slot = (hash >> 24) as usize & (seen.len() - 1);
            while seen[slot] != 0 && seen[slot] != hash {
                slot = (slot + 1) & (seen.len() - 1);
            }
            std::mem::replace(&mut seen[slot], hash) == 0
        });
        bucket.len()
    }

    fn count(mut self) -> usize {
        (0..BUCKETS).map(|place| self.remove_repeats(place)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_is_exact_up_to_the_limit_and_passes_it_after() {
        const LIMIT: usize = 1 << 20;
        let name = |number: usize| format!("{}{number}", &"a_long_state_name_"[number % 19..]);
        let mut names = DistinctNames::new(LIMIT).unwrap();
        assert!((0..2 * LIMIT).all(|number| names.insert(name(number % LIMIT).as_bytes())));
        assert_eq!(names.count(), LIMIT);

        let mut names = DistinctNames::new(LIMIT).unwrap();
        let taken = (1..2 * LIMIT).find(|&number| !names.insert(name(number).as_bytes()));
        assert!(taken > Some(LIMIT));
        assert_eq!(Some(names.count()), taken);
    }
}
