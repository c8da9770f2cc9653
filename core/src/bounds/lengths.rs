//! Gathers the bounds of the papers, and the tight window, for one threshold.

use super::moments::{Moments, from_start};
use super::tail::{SCALE, Tail};
use super::tight;
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::{Error, Result};
use crate::base::proof::with_tie_margin;
use crate::base::wide::{Wide, power_of_two};
use crate::model::Model;
use crate::sample::{self, Random};

/// Which bounds to find.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The probability that a string must reach, up to 1. Default: none, so only the mass and the
    /// moments are found, and every bound is infinite.
    pub threshold: f64,
    /// The seed of the sampled bound.
    pub seed: u64,
    /// The chance that the sampled bound is too low, below 1. Default 0.001.
    pub error_probability: f64,
}

/// The lengths of a model's strings. No string that reaches the threshold `p` is longer than any
/// of the bounds, which are whole numbers, or infinite where they do not apply.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lengths {
    /// The log of the total probability of all strings; for an endless model, of starting.
    pub log_mass: f64,
    /// The mean length of a string that finishes; infinite for an endless model.
    pub mean: f64,
    /// The variance of that length.
    pub variance: f64,
    /// Chebyshev's bound, `mean + sqrt(variance * mass / p)`.
    pub chebyshev: f64,
    /// `(states + 1)^2 / p`.
    pub state_count: f64,
    /// The last length for which the strings that long or longer have mass `p` in all. A large
    /// model that mixes slowly may get a greater length.
    pub tail: f64,
    /// The longest of `ln(1 / error) * mass / p` random strings. It is a bound except with the
    /// error probability.
    pub sampled: f64,
    /// The scanner's window, from the best single string of each length. It is usually far the least.
    pub window: f64,
}

/// The memory that [`lengths`] needs: linear in the states and arcs.
pub fn lengths_size(model: &Model<'_>) -> usize {
    // The stages run one after another, in the same memory.
    let stages = [
        Arena::measure(|arena| Components::new(arena, model.states())),
        Arena::measure(|arena| (!model.is_endless()).then(|| Moments::new(arena, model))),
        Arena::measure(|arena| Tail::new(arena, model.states())),
        Arena::measure(|arena| tight::reserve(arena, model.states())),
    ];
    Arena::measure(|arena| {
        arena.take_dirty::<Wide>(model.states());
        arena.take_dirty::<u8>(stages.into_iter().fold(0, usize::max));
    })
}

/// Finds the moments of the length, and its bounds. It costs two or three sparse solves, and at most a
/// few hundred million arc visits whatever the threshold.
pub fn lengths(model: &Model<'_>, options: &Options, memory: &mut [u8]) -> Result<Lengths> {
    sample::check_threshold(options.threshold)?;
    let error_probability = sample::allowed_error(options.error_probability)?;
    let size = lengths_size(model);
    if memory.len() < size {
        return Err(Error::too_small(size));
    }
    let mut arena = Arena::new(memory);
    let masses = arena.take(model.states());
    let known = keeps_all_mass(model);
    seed_masses(model, known, masses, arena.scope());
    let (mean, variance) = match model.is_endless() {
        true => (f64::INFINITY, f64::INFINITY),
        false => Moments::new(&mut arena.scope(), model).solve(model, masses, known)?,
    };
    let mass = from_start(model, masses);
    let mut lengths = Lengths {
        log_mass: mass.ln(),
        mean,
        variance,
        chebyshev: f64::INFINITY,
        state_count: f64::INFINITY,
        tail: f64::INFINITY,
        sampled: f64::INFINITY,
        window: f64::INFINITY,
    };
    if options.threshold == 0.0 {
        return Ok(lengths);
    }

    // How many strings could reach the threshold, were there no others.
    let most_strings = (mass / options.threshold.into()).over_power_of_two(0);
    if !model.is_endless() {
        let spread = if variance > 0.0 {
            libm::sqrt(variance * most_strings)
        } else {
            0.0
        };
        // Rounding in a length that never varies must not add a symbol.
        lengths.chebyshev = libm::ceil(mean + spread - 1e-6).max(0.0);
        let states = model.states() as f64 + 1.0;
        lengths.state_count = libm::round(states * states / options.threshold);
    }
    if model.loses_mass() || !model.is_endless() {
        let level = options.threshold * power_of_two(SCALE);
        let sampled = level * sampled_share(options.seed, error_probability, most_strings);
        let tail = Tail::new(&mut arena.scope(), model.states()).last_lengths(
            model,
            masses,
            [with_tie_margin(level), sampled],
        );
        [lengths.tail, lengths.sampled] = tail;
    }
    let window = tight::window(model, options.threshold, None, arena.scope())?;
    lengths.window = window.map_or(f64::INFINITY, |window| window as f64);
    Ok(lengths)
}

/// Whether every state's weights sum to 1 but for rounding, which saves solving for the masses.
fn keeps_all_mass(model: &Model<'_>) -> bool {
    !model.loses_mass()
        && (0..model.states()).all(|state| {
            let weights = &model.weights[model.arc_range(state)];
            let sum = weights.iter().sum::<f64>() + model.final_weight(state);
            (sum - 1.0).abs() <= f64::EPSILON * (weights.len().min(30) + 2) as f64
        })
}

/// Gives the states that can be reached their final weights, or 1 if their mass is `known`. The
/// others keep 0, so that they cannot slow the tail.
fn seed_masses(model: &Model<'_>, known: bool, masses: &mut [Wide], mut arena: Arena<'_>) {
    let mut components = Components::new(&mut arena, model.states());
    let mass = |state: usize| if known { 1.0 } else { model.finals[state] };
    let edges = |state: usize| &model.targets[model.arc_range(state)];
    for root in (0..model.states()).filter(|&state| model.initial[state] > 0.0) {
        let Ok(()) = components.search::<core::convert::Infallible>(root, edges, |members| {
            members
                .iter()
                .for_each(|&m| masses[m as usize] = mass(m as usize).into());
            Ok(())
        });
    }
}

/// The longest of `n` random strings ends where the tail falls below the least of `n` uniform
/// numbers, so one draw stands for all of them however small the threshold. Gives that level as a
/// multiple of the threshold.
fn sampled_share(seed: u64, error_probability: f64, most_strings: f64) -> f64 {
    let most_strings = most_strings.clamp(1e-9, 1e18);
    let draws = libm::ceil(-libm::log(error_probability) * most_strings);
    let uniform = Random::new(seed).unit();
    -libm::expm1(libm::log(uniform) / draws) * most_strings
}
