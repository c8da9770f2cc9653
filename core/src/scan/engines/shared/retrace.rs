//! Running the model over a stretch of recent text.
//!
//! Read leftwards and complemented, the text is the reverse strand in the model's own direction.
//! One such walk finds all that strand's matches with the same end, and needs no reversed model.

use super::{Delivery, Recent};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::model::alphabet::NO_SYMBOL;
use crate::scan::Strand;
use crate::scan::prefix_scorer::{Entries, PrefixScorer, Sums, Vector, fill_complements};

/// Room for one walk at a time.
pub(in crate::scan) struct Retrace<'m> {
    pub(in crate::scan) sums: Sums<'m>,
    vector: Entries<'m>,
    size: usize,
    /// Empty on one strand.
    pub(in crate::scan) complements: &'m mut [u8],
}

impl<'m> Retrace<'m> {
    pub(in crate::scan) fn new(
        arena: &mut Arena<'m>,
        model: &Model<'_>,
        both_strands: bool,
    ) -> Self {
        Retrace {
            sums: Sums::new(arena, model),
            vector: Entries::new(arena, PrefixScorer::width(model)),
            size: 0,
            complements: arena.take_dirty(if both_strands {
                model.alphabet.count()
            } else {
                0
            }),
        }
    }

    pub(in crate::scan) fn init(&mut self, model: &Model<'_>) {
        self.sums.clear();
        fill_complements(&model.alphabet, self.complements);
    }

    pub(in crate::scan) fn has_both_strands(&self) -> bool {
        !self.complements.is_empty()
    }

    /// Starts a walk with the empty string.
    pub(in crate::scan) fn start(&mut self, scorer: &PrefixScorer<'_>) {
        self.size = scorer.start(&mut self.vector);
    }

    /// Reads a symbol of the text, on `strand`, and gives the probability so far. `None` once
    /// nothing can reach `least`.
    #[inline]
    pub(in crate::scan) fn read(
        &mut self,
        scorer: &PrefixScorer<'_>,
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
        (*size > 0).then(|| scorer.extend(vector, size, symbol, least, sums))
    }

    /// Reads `symbols` after `seed`, or after the empty string, and gives `visit` the probability
    /// at each; but 0 at the first after a seed, which its table knows. Says whether all were read
    /// and a longer string may still match.
    #[inline(always)]
    pub(in crate::scan) fn walk(
        &mut self,
        scorer: &PrefixScorer<'_>,
        seed: Option<Vector<'_>>,
        mut symbols: &[u8],
        mut visit: impl FnMut(f64),
    ) -> bool {
        let Retrace { vector, sums, .. } = self;
        let mut size = match (seed, symbols) {
            (None, _) => scorer.start(vector),
            (_, [] | [NO_SYMBOL, ..]) => return false,
            (Some(seed), &[first, ref rest @ ..]) => {
                visit(0.0);
                symbols = rest;
                scorer.step(seed, first, sums, vector)
            }
        };
        for &symbol in symbols {
            if size == 0 || symbol == NO_SYMBOL {
                return false;
            }
            visit(scorer.extend(vector, &mut size, symbol, scorer.least_onward(), sums));
        }
        size > 0
    }

    /// Takes up a walk from the forward vector `seed`.
    pub(in crate::scan) fn resume(&mut self, seed: Vector<'_>) {
        self.size = seed.states.len();
        self.vector.states[..self.size].copy_from_slice(seed.states);
        self.vector.weights[..self.size].copy_from_slice(seed.weights);
    }

    /// Goes on with a walk that has read `done` symbols leftwards from `end`, and adds its matches
    /// of more than `known` symbols.
    pub(in crate::scan) fn add_reverse(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
        end: u64,
        (done, known): (usize, usize),
        found: &mut Delivery<'_, '_>,
    ) {
        let positions = recent.before(end).start..end.saturating_sub(done as u64);
        let symbols = recent.symbols(&scorer.model.alphabet, positions.rev());
        for (symbol, length) in symbols.zip(done + 1..) {
            match self.read(scorer, symbol, Strand::Reverse, scorer.least_onward()) {
                Some(p) if p >= scorer.floor && length > known => {
                    found.add(length, Strand::Reverse, p)
                }
                Some(_) => {}
                None => break,
            }
        }
    }
}
