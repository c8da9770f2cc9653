//! Monte Carlo estimates, from strings drawn from the first model and scored under both.

use super::Measure;
use super::joint::{Joint, Vectors, log_ratio};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::sample::{self, Sampler};

/// The longest string drawn. Leaving a longer one out would bias the estimates, so it voids them.
const LONGEST: usize = 1 << 17;
/// The symbols in a run of an endless model, and how many of them pass before it is measured.
const RUN: usize = 640;
/// A fifth of the run, for the start to be forgotten.
const RUN_IN: usize = 128;
/// Fewer strings than this give no useful standard error.
const FEWEST: usize = 8;

/// A running mean, by Welford's method. One infinite value makes it infinite.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    count: usize,
    mean: f64,
    squares: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.count += 1;
        if self.mean.is_finite() {
            let step = value - self.mean;
            self.mean += step / self.count as f64;
            self.squares += step * (value - self.mean);
        }
    }

    /// The estimate of `scale` times the true mean, plus `shift`.
    pub(super) fn measure(self, scale: f64, shift: f64) -> Measure {
        if self.mean == f64::INFINITY {
            return Measure::Exact(f64::INFINITY);
        }
        if scale == 0.0 {
            return Measure::Exact(shift);
        }
        if self.count < FEWEST {
            return Measure::Unavailable;
        }
        let variance = self.squares / (self.count - 1) as f64;
        Measure::Estimate {
            mean: scale * self.mean + shift,
            standard_error: scale * libm::sqrt(variance / self.count as f64),
        }
    }
}

/// Means over strings, or over the symbols of an endless model, where `P` is the first model's
/// probability and `Q` the second's.
#[derive(Clone, Copy, Default)]
pub(super) struct Means {
    /// `-ln P`.
    pub(super) entropy: Mean,
    /// `-ln Q`.
    pub(super) cross_entropy: Mean,
    /// `ln (P / Q)`.
    pub(super) divergence: Mean,
    /// `max(0, 1 - Q / P)`, whose mean is the first model's part of the L1 distance.
    pub(super) surplus: Mean,
}

impl Means {
    fn add(&mut self, probabilities: [Wide; 2], symbols: f64) {
        let ratio = log_ratio(probabilities);
        self.entropy.add(-probabilities[0].ln() / symbols);
        self.cross_entropy.add(-probabilities[1].ln() / symbols);
        self.divergence.add(ratio / symbols);
        self.surplus.add(-libm::expm1(-ratio.max(0.0)));
    }
}

fn layout<'a>(
    arena: &mut Arena<'a>,
    joint: &Joint<'_>,
) -> (Vectors<'a>, &'a mut [u8], &'a mut [u8]) {
    let first = joint.models[0];
    (
        Vectors::new(arena, joint.states(), 2 * joint.states()),
        arena.take_dirty(if first.endless { RUN } else { LONGEST }),
        arena.take_dirty(Sampler::size(first, &sample::Options::default())),
    )
}

pub(super) fn size(joint: &Joint<'_>) -> usize {
    Arena::measure(|arena| layout(arena, joint))
}

/// Both models' probabilities of `codes`; if they are endless, of what follows the run-in.
/// `None` when the budget ends.
fn score(
    joint: &Joint<'_>,
    vectors: &mut Vectors<'_>,
    codes: &[u8],
    budget: &mut Budget,
) -> Option<[Wide; 2]> {
    let first = joint.models[0];
    let (mut vector, mut before) = (vectors.start(joint, budget), [Wide::ONE; 2]);
    for (position, &code) in codes.iter().enumerate() {
        if budget.is_spent() {
            return None;
        }
        if first.endless && position == RUN_IN {
            before = vectors.probabilities(joint, vector.clone());
        }
        let other_half = joint.states() - vector.start;
        vector = vectors
            .step(
                joint,
                vector,
                first.alphabet.symbol(code)?,
                other_half,
                budget,
            )
            .ok()?;
    }
    let after = vectors.probabilities(joint, vector);
    let since = |side: usize| match after[side].is_zero() {
        true => Wide::ZERO,
        false => after[side] / before[side],
    };
    (!budget.is_spent()).then(|| [since(0), since(1)])
}

/// Draws up to `count` strings. The first model must have some, and lose no mass if it is endless.
pub(super) fn find(
    joint: &Joint<'_>,
    count: usize,
    seed: u64,
    mut budget: Budget,
    scratch: &mut [u8],
) -> Result<Means> {
    let mut arena = Arena::new(scratch);
    let (mut vectors, string, memory) = layout(&mut arena, joint);
    arena.check()?;
    let options = sample::Options {
        seed,
        ..Default::default()
    };
    let mut sampler = Sampler::new(joint.models[0], &options, memory)?;
    let symbols = if joint.models[0].endless {
        RUN - RUN_IN
    } else {
        1
    };
    let mut means = Means::default();
    for _ in 0..count {
        let Some(length) = sampler.draw(string) else {
            return Ok(Means::default());
        };
        let Some(probabilities) = score(joint, &mut vectors, &string[..length], &mut budget) else {
            break;
        };
        means.add(probabilities, symbols as f64);
    }
    Ok(means)
}
