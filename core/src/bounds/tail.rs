//! The last length at which the mass of the strings that long or longer reaches a level.
//!
//! That mass is `initial . M^i masses`. Once every entry of `M^i masses` shrinks at nearly one
//! rate, the least and greatest rates bracket all later steps, so those need not be taken.

use core::mem::swap;

use crate::base::arena::Arena;
use crate::base::wide::Wide;
use crate::model::Model;

/// Levels and masses are scaled by 2 to this power, so that the least threshold is a normal number.
pub(super) const SCALE: i64 = 400;
/// Arc visits allowed, before a looser answer is accepted.
const WORK: usize = 200_000_000;
/// The rates are looked at once in this many steps.
const STRIDE: usize = 8;
/// Entries below this cannot add up to a level, and may be rounding noise.
const NEGLIGIBLE: f64 = 1e-260;

pub(super) struct Tail<'a> {
    now: &'a mut [f64],
    before: &'a mut [f64],
    halfway: &'a mut [f64],
}

impl<'a> Tail<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Tail {
            now: arena.take_dirty(states),
            before: arena.take_dirty(states),
            halfway: arena.take_dirty(states),
        }
    }

    /// For each level: the last length that reaches it, or a greater one if the work runs out.
    pub(super) fn last_lengths(
        mut self,
        model: &Model<'_>,
        masses: &[Wide],
        levels: [f64; 2],
    ) -> [f64; 2] {
        for (scaled, mass) in self.now.iter_mut().zip(masses) {
            *scaled = mass.over_power_of_two(-SCALE);
        }
        let half = (WORK / 2 / (model.arc_count() + model.states())).clamp(32, 1 << 20);
        let (mut found, mut mass) = ([None; 2], 0.0);
        for length in 1..=2 * half {
            if length == half + 1 {
                self.halfway.copy_from_slice(self.now);
            }
            mass = self.step(model);
            let rates = length
                .is_multiple_of(STRIDE)
                .then(|| self.rates(self.before));
            for (found, &level) in found.iter_mut().zip(&levels).filter(|(f, _)| f.is_none()) {
                if mass < level {
                    *found = Some((length - 1) as f64);
                } else if let Some(rates) = rates {
                    let [least, most] = rates.map(|rate| steps_above(level, mass, rate));
                    *found = (least >= most * (1.0 - 1e-7)).then_some(length as f64 + most);
                }
            }
            if let [Some(first), Some(second)] = found {
                return [first, second];
            }
        }
        // A periodic model has no steady rate for one step, but has one for many.
        let ([_, by_step], [_, by_half]) = (self.rates(self.before), self.rates(self.halfway));
        core::array::from_fn(|index| {
            let steps = |rate| steps_above(levels[index], mass, rate);
            let more = steps(by_step).min((steps(by_half) + 1.0) * half as f64);
            found[index].unwrap_or((2 * half) as f64 + more)
        })
    }

    /// Adds a symbol, and gives the mass left.
    fn step(&mut self, model: &Model<'_>) -> f64 {
        swap(&mut self.now, &mut self.before);
        let mut mass = 0.0;
        for (state, entry) in self.now.iter_mut().enumerate() {
            let arcs = model.arc_range(state);
            let arcs = model.weights[arcs.clone()].iter().zip(&model.targets[arcs]);
            // An entry of 0 is a state that cannot be reached, or has no string this long.
            *entry = match self.before[state] > 0.0 {
                true => arcs
                    .map(|(weight, &target)| weight * self.before[target as usize])
                    .sum(),
                false => 0.0,
            };
            mass += *entry * model.initial[state];
        }
        mass
    }

    /// The least and the greatest ratio of an entry to what it was `then`.
    fn rates(&self, then: &[f64]) -> [f64; 2] {
        let pairs = self
            .now
            .iter()
            .zip(then)
            .filter(|(_, then)| **then > NEGLIGIBLE);
        pairs.fold([1.0, 0.0], |[least, most], (now, then)| {
            [least.min(now / then), most.max(now / then)]
        })
    }
}

/// How many times `mass` can shrink by `rate` and still reach `level`.
fn steps_above(level: f64, mass: f64, rate: f64) -> f64 {
    if rate >= 1.0 - 1e-14 {
        return f64::INFINITY;
    }
    libm::floor((libm::log(level) - libm::log(mass)) / libm::log(rate))
}
