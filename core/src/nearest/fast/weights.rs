//! A model's arcs, packed for the lanes, with weights as `f32` rounded up.

use super::lanes::power;
use crate::base::arena::Arena;
use crate::base::wide::power_of_two;
use crate::model::Model;

/// The least exponent of a weight, or of any other factor.
pub(super) const LEAST_FACTOR: i64 = -50;

/// An [`Arc`] as it is stored.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Packed {
    weight: f32,
    target: u32,
    symbol: u32,
    mask: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) weight: f32,
    pub(super) target: usize,
    pub(super) symbol: usize,
    /// All ones if the arc before has the same symbol, so that a running sum can restart with no
    /// branch to mispredict.
    pub(super) mask: u32,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::nearest) struct Weights<'a> {
    /// In the model's order.
    arcs: &'a [Packed],
    /// Covers the rounding of a weight, of its product, and of the sum over a state and symbol.
    inflation: f64,
    /// Whether some weight was raised to `2^LEAST_FACTOR`.
    pub(super) clipped: bool,
}

impl<'a> Weights<'a> {
    /// Gives nothing if the arena is too small.
    pub(in crate::nearest) fn new(model: &Model<'_>, arena: &mut Arena<'a>) -> Option<Self> {
        let arcs: &mut [Packed] = arena.take_dirty(model.arc_count());
        arena.check().ok()?;
        let mut terms = 1;
        if !model.is_deterministic() {
            let row = |state| model.symbols[model.arc_range(state)].chunk_by(|a, b| a == b);
            for state in 0..model.states() {
                terms = row(state).fold(terms, |most, cell| most.max(cell.len() as u32));
            }
        }
        let error = (f64::from(terms) + 1.25) * power_of_two(-24);
        let is_small = |&weight: &f64| weight > 0.0 && weight < power_of_two(LEAST_FACTOR);
        let mut weights = Weights {
            arcs: &[],
            inflation: 1.0 + error + error * error,
            clipped: is_small(&model.least_weight) || model.finals.iter().any(is_small),
        };
        for (index, arc) in arcs.iter_mut().enumerate() {
            let (weight, symbol) = (weights.round_up(model.weights[index]), model.symbols[index]);
            let follows = index > 0 && model.symbols[index - 1] == symbol;
            let mask = u32::from(follows).wrapping_neg();
            *arc = Packed {
                weight,
                target: model.targets[index],
                symbol: symbol.into(),
                mask,
            };
        }
        weights.arcs = arcs;
        Some(weights)
    }

    /// Keeps 0.
    #[inline(always)]
    pub(super) fn round_up(&self, weight: f64) -> f32 {
        let least = if weight > 0.0 {
            power(LEAST_FACTOR)
        } else {
            0.0
        };
        ((weight * self.inflation) as f32).max(least)
    }

    /// The arcs that leave `state`: all of them, or `only` one symbol's.
    #[inline(always)]
    pub(super) fn leaving(
        &self,
        model: &Model<'_>,
        state: usize,
        only: Option<u8>,
    ) -> impl ExactSizeIterator<Item = Arc> + use<'a> {
        let range = match only {
            Some(symbol) => model.cell_range(state, symbol),
            None => model.arc_range(state),
        };
        unpack(&self.arcs[range])
    }

    /// The arcs that leave each state in turn.
    #[inline(always)]
    pub(super) fn by_state<'m>(
        &self,
        model: &Model<'m>,
    ) -> impl Iterator<Item = impl Iterator<Item = Arc> + use<'a>> + use<'a, 'm> {
        let (arcs, first) = (self.arcs, model.first_arc);
        let ranges = first.iter().zip(&first[1..]);
        ranges.map(move |(&start, &end)| unpack(&arcs[start as usize..end as usize]))
    }
}

#[inline(always)]
fn unpack(arcs: &[Packed]) -> impl ExactSizeIterator<Item = Arc> {
    arcs.iter().map(
        |&Packed {
             weight,
             target,
             symbol,
             mask,
         }| Arc {
            weight,
            target: target as usize,
            symbol: symbol as usize,
            mask,
        },
    )
}
