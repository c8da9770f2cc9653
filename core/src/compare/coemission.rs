//! Co-emission: the sum, over all strings, of the product of their two probabilities.

use super::Measure;
use crate::base::error::{Result, Status};
use crate::base::wide::Wide;
use crate::combine::explore::{self, Pair, Pairing};
use crate::combine::graph::Shape;
use crate::combine::mass::INFINITE;
use crate::combine::product::{self, Product};
use crate::combine::symbol_map::SymbolMap;
use crate::model::{MAX_STATES, Model};

/// A product in which the models take turns: the first picks a symbol and moves, and then the
/// second moves. For dense models it has `states^3` arcs a symbol, in place of `states^4`.
///
/// Between turns, the symbol plus 1 is kept above the second model's state number.
struct Turns<'m> {
    models: [&'m Model<'m>; 2],
    map: SymbolMap,
    product: Product<'m>,
}

const SYMBOL_UNIT: u32 = MAX_STATES as u32;

impl<'m> Turns<'m> {
    fn new(first: &'m Model<'m>, second: &'m Model<'m>) -> Result<Self> {
        Ok(Turns {
            models: [first, second],
            map: SymbolMap::new(&first.alphabet, &second.alphabet)?,
            product: Product::new(first, second)?,
        })
    }

    /// Whether it is so much smaller than the plain product as to be worth its extra states.
    fn pays(&self) -> bool {
        self.most().arcs < self.product.most().arcs / 2
    }
}

impl Pairing for Turns<'_> {
    fn most(&self) -> Shape {
        let [first, second] = self.models.map(Shape::of);
        let pairs = first.states.saturating_mul(second.states);
        let first_moves = first.arcs.saturating_mul(second.states);
        Shape {
            states: pairs.saturating_mul(1 + self.models[0].alphabet.count()),
            arcs: first_moves.saturating_add(second.arcs.saturating_mul(first.states)),
        }
    }

    fn starts(&self, visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        self.product.starts(visit)
    }

    fn arcs(&self, pair: Pair, mut visit: impl FnMut(u8, Pair, f64) -> Result<()>) -> Result<()> {
        let Some(symbol) = (pair[1] / SYMBOL_UNIT).checked_sub(1) else {
            return self.models[0].arcs(pair[0] as usize).try_for_each(|arc| {
                let waiting = pair[1] + (u32::from(self.map.get(arc.symbol)) + 1) * SYMBOL_UNIT;
                visit(arc.symbol, [arc.target as u32, waiting], arc.weight)
            });
        };
        let mut arcs = self.models[1].arcs_on((pair[1] % SYMBOL_UNIT) as usize, symbol as u8);
        arcs.try_for_each(|(target, weight)| visit(symbol as u8, [pair[0], target as u32], weight))
    }

    fn stop(&self, pair: Pair) -> f64 {
        if pair[1] < SYMBOL_UNIT {
            self.product.stop(pair)
        } else {
            0.0
        }
    }
}

pub(super) fn size(first: &Model<'_>, second: &Model<'_>) -> usize {
    Turns::new(first, second).map_or(0, |turns| {
        product::total_size(if turns.pays() {
            turns.most()
        } else {
            turns.product.most()
        })
    })
}

/// The scratch that [`find`] needs.
pub(super) fn tight_size(
    first: &Model<'_>,
    second: &Model<'_>,
    scratch: &mut [u8],
) -> Result<usize> {
    let turns = Turns::new(first, second)?;
    let shape = match turns.pays() {
        true => explore::survey(&turns, scratch),
        false => explore::survey(&turns.product, scratch),
    };
    match shape {
        // This much was enough to find that out.
        Err(error) if error.status() == Status::Limit => Ok(scratch.len()),
        shape => shape.map(product::total_size),
    }
}

/// `None` when the product passes the limits on a model's size.
pub(super) fn find(
    first: &Model<'_>,
    second: &Model<'_>,
    scratch: &mut [u8],
) -> Result<Option<f64>> {
    let turns = Turns::new(first, second)?;
    let total: Result<Wide> = match turns.pays() {
        true => product::total_of(&turns, scratch),
        false => product::total_of(&turns.product, scratch),
    };
    match total {
        Ok(total) => Ok(Some(total.over_power_of_two(0))),
        Err(error) if error == INFINITE && first.endless => Ok(Some(f64::INFINITY)),
        Err(error) if error.status() == Status::Limit => Ok(None),
        Err(error) => Err(error),
    }
}

/// The L2 distance, from each model's co-emission with itself and theirs with each other.
pub(super) fn l2(first: Option<f64>, second: Option<f64>, between: Option<f64>) -> Measure {
    let square = first
        .zip(second)
        .zip(between)
        .map(|((a, b), both)| a + b - 2.0 * both);
    // Infinity less infinity decides nothing.
    Measure::exact_if(
        square
            .filter(|square| !square.is_nan())
            .map(|s| libm::sqrt(s.max(0.0))),
    )
}
