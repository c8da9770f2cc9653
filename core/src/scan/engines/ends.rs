//! The best match at each end for a deterministic model, with no window and no backtracking.
//!
//! Suffixes that reach the same state have the same future, so only the heaviest is kept: the
//! Viterbi recurrence, over just the states whose bound still reaches the threshold.

use core::ops::ControlFlow;

use super::shared::{Delivery, Recent};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::scan::prefix_scorer::{PrefixScorer, SCALE, log_of};
use crate::scan::{Match, Strand};

/// The heaviest suffix of the text that reaches a state.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Suffix {
    state: u64,
    weight: f64,
    start: u64,
}

pub(in crate::scan) struct State<'m> {
    /// How many suffixes are live, and which half of `suffixes` has them.
    progress: &'m mut [u32],
    suffixes: &'m mut [Suffix],
    /// Where a state's suffix may be in the list being written. It counts only if that agrees.
    places: &'m mut [u32],
}

impl<'m> State<'m> {
    pub(in crate::scan) fn new(arena: &mut Arena<'m>, model: &Model<'_>) -> Self {
        State {
            progress: arena.take_dirty(2),
            suffixes: arena.take_dirty(2 * (model.states() + 1)),
            places: arena.take_dirty(model.states()),
        }
    }

    pub(in crate::scan) fn reset(&mut self) {
        self.progress.fill(0);
    }

    pub(in crate::scan) fn run(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
        found: &mut Delivery<'_, '_>,
    ) -> ControlFlow<usize> {
        for (&byte, read) in recent.text.iter().zip(1..) {
            let Some(symbol) = scorer.model.alphabet.symbol(byte) else {
                self.reset();
                continue;
            };
            let end = recent.position(read);
            let (probability, start) = self.step(scorer, symbol, end - 1);
            if probability >= scorer.floor {
                let (log_probability, strand) = (log_of(probability), Strand::Forward);
                found
                    .emit(Match {
                        start,
                        end,
                        log_probability,
                        strand,
                    })
                    .map_break(|()| read)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Reads the symbol at `position`, and gives the best suffix's probability and start.
    fn step(&mut self, scorer: &PrefixScorer<'_>, symbol: u8, position: u64) -> (f64, u64) {
        let model = &scorer.model;
        let (mut from, mut to) = self.suffixes.split_at_mut(model.states() + 1);
        if self.progress[1] == 1 {
            (from, to) = (to, from);
        }
        let live = self.progress[0] as usize;
        let initial = model.initial[model.start as usize] * SCALE;
        from[live] = Suffix {
            state: model.start.into(),
            weight: initial,
            start: position,
        };
        let beats = |a: (f64, u64), b: (f64, u64)| a.0 > b.0 || (a.0 == b.0 && a.1 < b.1);
        let (mut best, mut kept) = ((0.0, 0), 0);
        for &Suffix {
            state,
            weight,
            start,
        } in &from[..=live]
        {
            let step = scorer.follow(state as u32, weight, symbol);
            let (state, weight, step_result) = step.unwrap_or_default();
            if beats((step_result.probability, start), best) {
                best = (step_result.probability, start);
            }
            if step_result.onward < scorer.least_onward() {
                continue;
            }
            let (suffix, place) = (
                Suffix {
                    state: state.into(),
                    weight,
                    start,
                },
                &mut self.places[state as usize],
            );
            match to[..kept]
                .get_mut(*place as usize)
                .filter(|rival| rival.state == suffix.state)
            {
                Some(rival) if beats((weight, start), (rival.weight, rival.start)) => {
                    *rival = suffix
                }
                Some(_) => {}
                None => (to[kept], *place, kept) = (suffix, kept as u32, kept + 1),
            }
        }
        (self.progress[0], self.progress[1]) = (kept as u32, self.progress[1] ^ 1);
        best
    }
}
