//! The best strings so far, in the one order that every method and memory size shares.
//!
//! Probabilities are compared to 32 bits, so that products which differ only by rounding tie.
//! Ties go to fewer edits, then the shorter string, then alphabet order.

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

/// The outcome of a search: distinct strings, the most probable first. Probabilities that agree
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

    /// The strings, the most probable first.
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

    /// No string under this can enter.
    fn least(&self, query: &Query<'_>) -> Wide {
        if self.count < query.shape.top {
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
            (rank, self.sizes[slot], self.string(slot))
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
