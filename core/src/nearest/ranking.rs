//! The best strings so far, in the one order that every method and memory size shares.
//!
//! Probabilities are compared to 32 bits, so that products which differ only by rounding tie.
//! Ties go to fewer edits, then the shorter string, then alphabet order.
//!
//! To rank by distance, a search allows one more edit at a time, until the list is full. Its last
//! string then has all the edits allowed, so that string's probability is still the one to beat.

use core::cmp::Reverse;

use super::edit;
use super::query::{Query, Shape};
use crate::base::arena::Arena;
use crate::base::ordered::{self, IMPOSSIBLE, Key, Rounded};
use crate::base::proof::{Proof, with_tie_margin};
use crate::base::wide::{Wide, power_of_two};

/// The bits of a probability that count: far fewer than rounding leaves exact in a long product.
const RANK_BITS: u32 = 32;

/// A probability this many times another never ties with it.
pub(super) const CLEAR_LEAD: f64 = 1.0 + 1e-9;

/// A string found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbor<'m> {
    /// Its codes, in the alphabet's own case.
    pub string: &'m [u8],
    /// The natural log of its probability, summed over all paths.
    pub log_probability: f64,
    /// The fewest edits that turn the input into it.
    pub distance: usize,
}

/// The outcome of a search: distinct strings, the best first. Probabilities that agree
/// to 32 bits tie; ties go to fewer edits, then the shorter string, then alphabet order.
#[derive(Clone, Copy, Debug)]
pub struct Found<'m> {
    slots: &'m [usize],
    probabilities: &'m [Wide],
    sizes: &'m [Size],
    strings: &'m [u8],
    longest: usize,
    proof: Proof,
}

impl<'m> Found<'m> {
    /// Whether these strings are proved best. If not, no string within reach passes the bound.
    pub fn proof(&self) -> Proof {
        self.proof
    }

    pub(super) fn with_proof(self, proof: Proof) -> Self {
        Found { proof, ..self }
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Whether no string qualified.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// The string in this place, from 0.
    pub fn get(&self, place: usize) -> Option<Neighbor<'m>> {
        let slot = *self.slots.get(place)?;
        let Size { distance, length } = self.sizes[slot];
        Some(Neighbor {
            string: &self.strings[slot * self.longest..][..length],
            log_probability: self.probabilities[slot].ln(),
            distance,
        })
    }

    /// The strings, the best first.
    pub fn iter(&self) -> impl Iterator<Item = Neighbor<'m>> + use<'m> {
        let found = *self;
        (0..).map_while(move |place| found.get(place))
    }
}

/// Smaller for greater probabilities. The offset keeps round numbers away from the cuts.
fn rank(probability: Wide) -> Reverse<Rounded> {
    let raised = probability * (1.0 + power_of_two(-i64::from(RANK_BITS) - 1));
    Reverse(Rounded::new(raised, RANK_BITS, 0))
}

/// What orders strings of equal probability, before the alphabet does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Size {
    distance: usize,
    length: usize,
}

pub(crate) struct Ranking<'m> {
    /// The slots in use, best first, and then a free one.
    slots: &'m mut [usize],
    probabilities: &'m mut [Wide],
    sizes: &'m mut [Size],
    /// Symbols, until `finish`.
    strings: &'m mut [u8],
    reach: &'m mut [isize],
    longest: usize,
    count: usize,
}

impl<'m> Ranking<'m> {
    pub(crate) fn new(arena: &mut Arena<'m>, shape: &Shape) -> Self {
        let slots = shape.top.saturating_add(1);
        let diagonals = shape.edits.saturating_mul(2).saturating_add(3);
        Ranking {
            slots: arena.take_dirty(slots),
            probabilities: arena.take_dirty(slots),
            sizes: arena.take_dirty(slots),
            strings: arena.take_dirty(slots.saturating_mul(shape.longest())),
            reach: arena.take_dirty(if shape.indels { diagonals } else { 0 }),
            longest: shape.longest(),
            count: 0,
        }
    }

    pub(super) fn is_full(&self, query: &Query<'_>) -> bool {
        self.count == query.shape.top
    }

    /// Whether no string of at most this `probability` can enter, unless it has as few edits as the
    /// last one here.
    pub(super) fn is_closed_to(&self, query: &Query<'_>, probability: Wide) -> bool {
        let last = || self.probabilities[self.slots[self.count - 1]];
        self.is_full(query) && rank(last()) <= rank(probability)
    }

    /// Calls `search` with `query`, or to rank by distance with ever more of its edits.
    #[inline]
    pub(super) fn fill(
        &mut self,
        query: &Query<'_>,
        mut search: impl FnMut(&Query<'_>, &mut Self) -> Proof,
    ) -> Proof {
        let shape = &query.shape;
        let mut edits = if shape.by_distance { 0 } else { shape.edits };
        loop {
            let proof = search(&query.within(edits), self);
            if shape.by_distance && proof != Proof::Exact {
                return Proof::Bound(shape.trivial_bound());
            } else if edits == shape.edits || self.is_full(query) {
                return proof;
            }
            edits += 1;
        }
    }

    /// Replaces each string's probability, the best first, and keeps their order.
    pub(super) fn rescore(&mut self, mut score: impl FnMut(&[u8], Wide) -> Wide) {
        for place in 0..self.count {
            let slot = self.slots[place];
            self.probabilities[slot] = score(self.string(slot), self.probabilities[slot]);
        }
    }

    /// No string under this can enter.
    fn least(&self, query: &Query<'_>) -> Wide {
        if !self.is_full(query) {
            return query.threshold;
        }
        self.probabilities[self.slots[self.count - 1]] * with_tie_margin(1.0)
    }

    /// No string whose bound has a key under this can enter.
    pub(super) fn floor(&self, query: &Query<'_>) -> Key {
        // The margin covers the rounding of a bound's own sum.
        ordered::key(self.least(query) * with_tie_margin(1.0)).max(IMPOSSIBLE + 1)
    }

    fn string(&self, slot: usize) -> &[u8] {
        &self.strings[slot * self.longest..][..self.sizes[slot].length]
    }

    /// Enters a string within reach, if it is new and good enough. Returns the steps taken.
    pub(crate) fn offer(
        &mut self,
        query: &Query<'_>,
        symbols: &mut dyn Iterator<Item = u8>,
        probability: Wide,
    ) -> usize {
        if probability.is_zero() || probability < query.threshold || probability < self.least(query)
        {
            return 1;
        }
        // Slots are used in order until the list is full; then the last to drop out is free.
        let top = query.shape.top;
        let slot = match self.count < top {
            true => self.count,
            false => self.slots[top],
        };
        let string = &mut self.strings[slot * self.longest..][..self.longest];
        let mut length = 0;
        for (place, symbol) in string.iter_mut().zip(symbols) {
            *place = symbol;
            length += 1;
        }
        let distance = edit::distance(query, &string[..length], self.reach);
        self.probabilities[slot] = probability;
        self.sizes[slot] = Size { distance, length };

        let order = |slot: usize| {
            let rank = rank(self.probabilities[slot]);
            let size = self.sizes[slot];
            let class = if query.shape.by_distance {
                size.distance
            } else {
                0
            };
            (class, rank, size, self.string(slot))
        };
        let newcomer = order(slot);
        let ranked = &self.slots[..self.count];
        if let Err(place) = ranked.binary_search_by(|&other| order(other).cmp(&newcomer)) {
            self.slots[top] = top;
            self.slots.copy_within(place..self.count, place + 1);
            self.slots[place] = slot;
            self.count = top.min(self.count + 1);
        }
        16 + 4 * length + self.count / 8
    }

    /// A bound in `proof` is raised to the best string's log probability.
    pub(crate) fn finish(self, query: &Query<'_>, mut proof: Proof) -> Found<'m> {
        let slots = &self.slots[..self.count];
        for &slot in slots {
            for symbol in &mut self.strings[slot * self.longest..][..self.sizes[slot].length] {
                *symbol = query.model.alphabet.code(*symbol);
            }
        }
        if let (Proof::Bound(bound), Some(&best)) = (&mut proof, slots.first()) {
            *bound = bound.max((self.probabilities[best] * CLEAR_LEAD).ln());
        }
        Found {
            slots,
            probabilities: self.probabilities,
            sizes: self.sizes,
            strings: self.strings,
            longest: self.longest,
            proof,
        }
    }
}
