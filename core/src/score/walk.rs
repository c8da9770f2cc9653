//! The forward algorithm on a deterministic model: one state, and one look-up a symbol.

use super::{TOP_EXPONENT, safe_steps};
use crate::base::wide::Wide;
use crate::model::{Model, NO_STATE};

pub(super) struct Walk {
    pub(super) state: usize,
    /// Of the path so far; 0 once there is none.
    pub(super) weight: Wide,
}

impl Walk {
    pub(super) fn start(model: &Model<'_>) -> Self {
        let state = model.start as usize;
        Walk {
            state,
            weight: model.initial[state].into(),
        }
    }

    pub(super) fn feed(&mut self, model: &Model<'_>, text: &[u8]) {
        let cell = |state: usize, symbol: u8| state * model.alphabet.count() + usize::from(symbol);
        if model.is_complete() {
            self.follow(model, text, |state, symbol| {
                let arc = cell(state, symbol);
                Some((*model.targets.get(arc)? as usize, *model.weights.get(arc)?))
            });
        } else if model.next.is_empty() {
            self.follow(model, text, |state, symbol| {
                model.arcs_on(state, symbol).next()
            });
        } else {
            // Only the load from `next` is on the chain of dependent loads.
            self.follow(model, text, |state, symbol| {
                let cell = cell(state, symbol);
                let next = *model.next.get(cell).filter(|&&next| next != NO_STATE)?;
                Some((
                    next as usize,
                    *model.weights.get(*model.cells.get(cell)? as usize)?,
                ))
            });
        }
    }

    #[inline(always)]
    fn follow(
        &mut self,
        model: &Model<'_>,
        text: &[u8],
        arc: impl Fn(usize, u8) -> Option<(usize, f64)>,
    ) {
        for run in text.chunks(safe_steps(model, 0).max(1)) {
            let scale = self.weight.exponent() - TOP_EXPONENT;
            let start = (self.state, self.weight.over_power_of_two(scale));
            let end = run.iter().try_fold(start, |(state, value), &code| {
                let (next, weight) = arc(state, model.alphabet.symbol(code)?)?;
                Some((next, value * weight))
            });
            let (state, value) = end.unwrap_or((self.state, 0.0));
            (self.state, self.weight) = (state, Wide::scaled(value, scale));
            if self.weight.is_zero() {
                return;
            }
        }
    }
}
