//! The direct engine of a model that is not deterministic, in memory for its states and window.
//!
//! This is Cognetta and Han's algorithm. One vector sums the forward weights of all suffixes. Only
//! where their total probability reaches the threshold does a backward vector walk into the window.

use core::mem::swap;
use core::ops::ControlFlow;

use super::shared::Retrace;
use super::shared::{Delivery, Recent};
use crate::base::arena::Arena;
use crate::bounds::tight::BOUND_MARGIN;
use crate::model::Model;
use crate::scan::Strand;
use crate::scan::prefix_scorer::{PrefixScorer, SCALE};

pub(in crate::scan) struct State<'m> {
    suffixes: &'m mut [f64],
    backward: &'m mut [f64],
    next: &'m mut [f64],
    retrace: Retrace<'m>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'m> State<'m> {
    pub(in crate::scan) fn new(
        arena: &mut Arena<'m>,
        model: &Model<'_>,
        both_strands: bool,
    ) -> Self {
        State {
            suffixes: arena.take_dirty(model.states()),
            backward: arena.take_dirty(model.states()),
            next: arena.take_dirty(model.states()),
            retrace: Retrace::new(arena, model, both_strands),
        }
    }

    pub(in crate::scan) fn init(&mut self, model: &Model<'_>) {
        self.retrace.init(model);
    }

    pub(in crate::scan) fn reset(&mut self) {
        self.suffixes.fill(0.0);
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
            if self.filter(&scorer.model, symbol) * SCALE >= scorer.least_onward() {
                self.walk_back(scorer, recent, end, found);
            }
            if self.retrace.has_both_strands() {
                self.retrace.start(scorer);
                self.retrace.add_reverse(scorer, recent, end, (0, 0), found);
            }
            found.flush(end).map_break(|()| read)?;
        }
        ControlFlow::Continue(())
    }

    /// Adds the empty suffix, reads `symbol`, and gives the suffixes' total probability, lifted once.
    fn filter(&mut self, model: &Model<'_>, symbol: u8) -> f64 {
        // Weights may sum to a little over 1, so a long text could overflow. This far exceeds what
        // the suffixes within a window add up to.
        const MOST: f64 = SCALE * 1e30;
        self.next.fill(0.0);
        for (state, (suffixes, initial)) in self.suffixes.iter().zip(model.initial).enumerate() {
            let weight = suffixes.min(MOST) + initial * SCALE;
            if weight > 0.0 {
                for (target, arc_weight) in model.arcs_on(state, symbol) {
                    self.next[target] += weight * arc_weight;
                }
            }
        }
        self.suffixes.copy_from_slice(self.next);
        dot(self.suffixes, model.finals)
    }

    fn walk_back(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
        end: u64,
        found: &mut Delivery<'_, '_>,
    ) {
        let model = &scorer.model;
        for (weight, stop) in self.backward.iter_mut().zip(model.finals) {
            *weight = stop * SCALE * SCALE;
        }
        for (symbol, length) in recent
            .symbols(&model.alphabet, recent.before(end).rev())
            .zip(1..)
        {
            let mut most: f64 = 0.0;
            for (state, weight) in self.next.iter_mut().enumerate() {
                let arcs = model.arcs_on(state, symbol);
                *weight = arcs.map(|(target, w)| w * self.backward[target]).sum();
                most = most.max(*weight);
            }
            swap(&mut self.backward, &mut self.next);
            let mut probability = dot(model.initial, self.backward);
            let only_counted = found.is_tally() && probability * BOUND_MARGIN >= scorer.floor;
            if probability >= scorer.least_onward() && !only_counted {
                probability = self.forward(scorer, recent, end - length as u64..end);
            }
            if probability >= scorer.floor {
                found.add(length, Strand::Forward, probability);
            }
            // A prefix has mass at most 1, or a little over, to share among the states.
            if 2.0 * most < scorer.floor {
                break;
            }
        }
    }

    /// A string's probability again, with the rounding that every other engine has.
    fn forward(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
        positions: core::ops::Range<u64>,
    ) -> f64 {
        self.retrace.start(scorer);
        recent
            .symbols(&scorer.model.alphabet, positions)
            .fold(0.0, |_, symbol| {
                let probability =
                    self.retrace
                        .read(scorer, symbol, Strand::Forward, scorer.least_onward());
                probability.unwrap_or(0.0)
            })
    }
}
