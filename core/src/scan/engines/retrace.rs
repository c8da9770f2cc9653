//! Running the model over a stretch of recent text.
//!
//! Read leftwards and complemented, the text is the reverse strand in the model's own direction.
//! One such walk finds all that strand's matches with the same end, and needs no reversed model.

use super::{Found, Recent};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::model::alphabet::NO_SYMBOL;
use crate::scan::Strand;
use crate::scan::walker::{Entries, Sums, Vector, Walker, fill_complements};

/// Room for one walk at a time.
pub(super) struct Retrace<'m> {
    pub(super) sums: Sums<'m>,
    vector: Entries<'m>,
    size: usize,
    /// Empty on one strand.
    pub(super) complements: &'m mut [u8],
}

impl<'m> Retrace<'m> {
    pub(super) fn new(arena: &mut Arena<'m>, model: &Model<'_>, both_strands: bool) -> Self {
        Retrace {
            sums: Sums::new(arena, model),
            vector: Entries::new(arena, Walker::width(model)),
            size: 0,
            complements: arena.take_dirty(if both_strands {
                model.alphabet.count()
            } else {
                0
            }),
        }
    }

    pub(super) fn init(&mut self, model: &Model<'_>) {
        self.sums.clear();
        fill_complements(&model.alphabet, self.complements);
    }

    pub(super) fn has_both_strands(&self) -> bool {
        !self.complements.is_empty()
    }

    /// Starts a walk with the empty string.
    pub(super) fn start(&mut self, walker: &Walker<'_>) {
        self.size = walker.start(&mut self.vector);
    }

    /// Reads a symbol of the text, on `strand`, and gives the probability so far. `None` once
    /// nothing can reach `least`.
    #[inline]
    pub(super) fn read(
        &mut self,
        walker: &Walker<'_>,
        symbol: u8,
        strand: Strand,
        least: f64,
    ) -> Option<f64> {
        let symbol = match strand {
            Strand::Forward => symbol,
            Strand::Reverse => *self.complements.get(usize::from(symbol))?,
        };
        let Retrace {
            vector, size, sums, ..
        } = self;
        (*size > 0).then(|| walker.extend(vector, size, symbol, least, sums))
    }

    /// Reads `symbols` after `seed`, or after the empty string, and gives `visit` the probability
    /// at each; but 0 at the first after a seed, which its table knows. Says whether all were read
    /// and a longer string may still match.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        walker: &Walker<'_>,
        seed: Option<Vector<'_>>,
        mut symbols: &[u8],
        mut visit: impl FnMut(f64),
    ) -> bool {
        let Retrace { vector, sums, .. } = self;
        let mut size = match (seed, symbols) {
            (None, _) => walker.start(vector),
            (_, [] | [NO_SYMBOL, ..]) => return false,
            (Some(seed), &[first, ref rest @ ..]) => {
                visit(0.0);
                symbols = rest;
                walker.step(seed, first, sums, vector)
            }
        };
        for &symbol in symbols {
            if size == 0 || symbol == NO_SYMBOL {
                return false;
            }
            visit(walker.extend(vector, &mut size, symbol, walker.least_onward(), sums));
        }
        size > 0
    }

    /// Takes up a walk from the forward vector `seed`.
    pub(super) fn resume(&mut self, seed: Vector<'_>) {
        self.size = seed.states.len();
        self.vector.states[..self.size].copy_from_slice(seed.states);
        self.vector.weights[..self.size].copy_from_slice(seed.weights);
    }

    /// Goes on with a walk that has read `done` symbols leftwards from `end`, and adds its matches
    /// of more than `known` symbols.
    pub(super) fn add_reverse(
        &mut self,
        walker: &Walker<'_>,
        recent: &Recent<'_, '_>,
        end: u64,
        [done, known]: [usize; 2],
        found: &mut Found<'_, '_>,
    ) {
        let positions = recent.before(end).start..end.saturating_sub(done as u64);
        let symbols = recent.symbols(&walker.model.alphabet, positions.rev());
        for (symbol, length) in symbols.zip(done + 1..) {
            match self.read(walker, symbol, Strand::Reverse, walker.least_onward()) {
                Some(p) if p >= walker.floor && length > known => {
                    found.add(length, Strand::Reverse, p)
                }
                Some(_) => {}
                None => break,
            }
        }
    }
}
