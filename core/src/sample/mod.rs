//! Random strings: seeded, bounded in length, and the same on every target.
//!
//! A draw walks the model, weighting each arc by the mass of the strings that can still follow it.
//! No walk then meets a dead end, however much mass the model loses or the length limits exclude.
//! Only the basic operations of IEEE 754 are used, in a fixed order.
//!
//! ```
//! use kmps_core::model::{Builder, Plan, Symbols};
//! use kmps_core::sample::{Options, Sampler};
//!
//! let plan = Plan::new(Symbols::Bytes(b"a"), 1, 1);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 0, 0.5)?;
//! builder.stop(0, 0.5)?;
//! let model = builder.finish()?;
//!
//! let mut options = Options::default();
//! options.min_length = 40;
//! let mut memory = vec![0; Sampler::size(&model, &options)];
//! let mut sampler = Sampler::new(&model, &options, &mut memory)?;
//! assert!(sampler.sample(&mut [0; 100])? >= 40);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod random;

pub(crate) use random::{Random, accumulate};

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::proof::Budget;
use crate::base::solver::Solver;
use crate::base::wide::Wide;
use crate::model::Model;

/// The steps that one call may spend on strings that prove too long: about a second's work.
pub(crate) const PATIENCE: u64 = 400_000_000;
/// The steps charged for one random choice.
pub(crate) const STEPS_A_CHOICE: usize = 20;

const NO_STRINGS: Error = Error::new(
    Status::InvalidData,
    c"no string of an allowed length has a probability above 0",
);

/// Which strings to draw.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Equal seeds give equal strings.
    pub seed: u64,
    /// The fewest symbols in a string.
    pub min_length: usize,
    /// The most symbols in a string, and the length of an endless model's strings. Default: the
    /// buffer of each draw sets the limit, which needs no table.
    pub max_length: Option<usize>,
}

impl Options {
    /// The positions that have a row of masses to themselves.
    fn rows(&self) -> usize {
        match self.max_length {
            Some(longest) => longest.saturating_add(1),
            None if self.min_length > 0 => self.min_length.saturating_add(1),
            None => 0,
        }
    }
}

/// Fails if no length lies between the limits.
pub(crate) fn check_lengths(min_length: usize, max_length: Option<usize>) -> Result<()> {
    if max_length.is_some_and(|longest| longest < min_length) {
        return Err(Error::argument(c"the minimum length is above the maximum"));
    }
    Ok(())
}

/// Fails unless `threshold` is a probability, or 0 for none.
pub(crate) fn check_threshold(threshold: f64) -> Result<()> {
    if !(0.0..=1.0).contains(&threshold) {
        let error = Error::argument(c"the threshold must be a probability, from 0 to 1");
        return Err(error.with_value(threshold));
    }
    Ok(())
}

/// The chance of a wrong answer that a caller allows a random method, with 0 for the default.
pub(crate) fn allowed_error(chance: f64) -> Result<f64> {
    if !(0.0..1.0).contains(&chance) {
        let error = Error::argument(c"the error probability must be 0 or more, and below 1");
        return Err(error.with_value(chance));
    }
    Ok(if chance > 0.0 { chance } else { 1e-3 })
}

/// Repeats `draw`, which must spend what it uses, until it gives a string.
pub(crate) fn retry(mut draw: impl FnMut(&mut Budget) -> Option<usize>) -> Result<usize> {
    let mut budget = Budget::new(PATIENCE);
    while !budget.is_spent() {
        if let Some(length) = draw(&mut budget) {
            return Ok(length);
        }
    }
    let cause = c"almost no string drawn is within the length limits; widen them";
    Err(Error::new(Status::Limit, cause))
}

/// Draws strings from one model, each with its probability divided by the mass of all the strings
/// allowed.
pub struct Sampler<'a> {
    model: Model<'a>,
    random: Random,
    options: Options,
    /// By position and state: the mass of the allowed ways to finish.
    rows: &'a mut [Wide],
    /// The running sums of the initial weights.
    starts: &'a mut [f64],
    /// The running sums of each state's arcs, for the positions past the rows.
    sums: &'a mut [f64],
    mass: Wide,
}

impl<'a> Sampler<'a> {
    fn layout(arena: &mut Arena<'a>, model: &Model<'a>, options: &Options) -> Self {
        let open_ended = options.max_length.is_none();
        Sampler {
            model: *model,
            random: Random::new(options.seed),
            options: *options,
            rows: arena.take_dirty(options.rows().saturating_mul(model.states())),
            starts: arena.take_dirty(model.states()),
            sums: arena.take_dirty(if open_ended { model.arc_count() } else { 0 }),
            mass: Wide::ZERO,
        }
    }

    fn solver<'s>(
        arena: &mut Arena<'s>,
        model: &Model<'_>,
        options: &Options,
    ) -> Option<Solver<'s>> {
        (model.loses_mass() && !model.is_endless() && options.max_length.is_none())
            .then(|| Solver::new(arena, model.states(), model.arc_count()))
    }

    /// The memory that [`Sampler::new`] needs: 8 bytes an arc and state, and 16 for each state and
    /// position up to the larger length limit. A model that loses mass also needs the solver's.
    pub fn size(model: &Model<'_>, options: &Options) -> usize {
        Arena::measure(|arena| {
            Sampler::layout(arena, model, options);
            Sampler::solver(arena, model, options);
        })
    }

    /// Prepares to draw, in one pass over the arcs for each position up to the larger length limit.
    /// Fails with [`Status::InvalidData`] when there is no string to draw.
    pub fn new(model: &Model<'a>, options: &Options, memory: &'a mut [u8]) -> Result<Self> {
        Self::within(&mut Arena::new(memory), model, options)
    }

    pub(crate) fn within(
        arena: &mut Arena<'a>,
        model: &Model<'a>,
        options: &Options,
    ) -> Result<Self> {
        check_lengths(options.min_length, options.max_length)?;
        let mut sampler = Sampler::layout(arena, model, options);
        let mut scratch = arena.scope();
        let solver = Sampler::solver(&mut scratch, model, options);
        scratch.check()?;

        // Until the end, `starts` holds the masses at the position of the last row.
        match solver {
            Some(mut solver) => {
                sampler.starts.copy_from_slice(model.finals);
                solver.solve(model.matrix(), sampler.starts)?;
            }
            None if options.max_length.is_some() => sampler.starts.copy_from_slice(model.finals),
            None => sampler.starts.fill(1.0),
        }
        if options.max_length.is_none() {
            sampler.fill_sums();
        }
        sampler.fill_rows();
        sampler.fill_starts()?;
        Ok(sampler)
    }

    fn fill_sums(&mut self) {
        let model = &self.model;
        for state in 0..model.states() {
            let arcs = model.arc_range(state);
            for arc in arcs.clone() {
                self.sums[arc] = model.weights[arc] * self.starts[model.targets[arc] as usize];
            }
            let sums = &mut self.sums[arcs];
            let rest = match model.is_endless() && model.loses_mass() {
                true => (1.0 - sums.iter().sum::<f64>()).max(0.0),
                false => model.final_weight(state),
            };
            accumulate(sums, rest);
        }
    }

    fn fill_rows(&mut self) {
        let states = self.model.states();
        let Some(last) = self.options.rows().checked_sub(1) else {
            return;
        };
        for state in 0..states {
            self.rows[last * states + state] = self.starts[state].into();
        }
        for position in (0..last).rev() {
            for state in 0..states {
                let shares = self.shares(position, state);
                let mass = shares.fold(self.stop(position, state), |sum, share| sum + share);
                self.rows[position * states + state] = mass;
            }
        }
    }

    fn fill_starts(&mut self) -> Result<()> {
        let share = |state: usize, starts: &[f64]| {
            let mass = self.rows.get(state).copied();
            mass.unwrap_or(starts[state].into()) * self.model.initial[state]
        };
        let states = 0..self.model.states();
        self.mass = states
            .clone()
            .fold(Wide::ZERO, |sum, q| sum + share(q, self.starts));
        if self.mass.is_zero() {
            return Err(NO_STRINGS);
        }
        for state in states {
            self.starts[state] = (share(state, self.starts) / self.mass).over_power_of_two(0);
        }
        accumulate(self.starts, 0.0);
        Ok(())
    }

    /// The weight of stopping at a position before the last row.
    fn stop(&self, position: usize, state: usize) -> Wide {
        match position < self.options.min_length {
            true => Wide::ZERO,
            false => self.model.final_weight(state).into(),
        }
    }

    /// The mass behind each arc of `state`, at a position before the last row.
    fn shares(&self, position: usize, state: usize) -> impl Iterator<Item = Wide> {
        let after = &self.rows[(position + 1) * self.model.states()..];
        let arcs = self.model.arc_range(state);
        arcs.map(|arc| after[self.model.targets[arc] as usize] * self.model.weights[arc])
    }

    /// The arc to take; `None` to stop.
    #[inline]
    fn choose(&mut self, position: usize, state: usize) -> Option<usize> {
        let arcs = self.model.arc_range(state);
        if position + 1 >= self.options.rows() {
            let arc = arcs.start + self.random.choose(self.sums.get(arcs.clone())?);
            return (arc < arcs.end).then_some(arc);
        }
        // The sums repeat those of `fill_rows`, so the last one is the whole mass.
        let point = self.rows[position * self.model.states() + state] * self.random.unit();
        let mut sum = self.stop(position, state);
        if point < sum {
            return None;
        }
        let mut shares = arcs.zip(self.shares(position, state));
        shares.find_map(|(arc, share)| {
            sum += share;
            (point < sum).then_some(arc)
        })
    }

    /// The log of the total probability of the strings allowed by the options.
    pub fn log_mass(&self) -> f64 {
        self.mass.ln()
    }

    /// Draws one string into `out`, as codes, and gives its length: `None` if it does not fit, or
    /// if an endless model loses the walk. A symbol costs a binary search of one state's arcs, or
    /// a pass over them within the length limits.
    pub fn draw(&mut self, out: &mut [u8]) -> Option<usize> {
        self.attempt(out, &mut Budget::new(0))
    }

    pub(crate) fn attempt(&mut self, out: &mut [u8], budget: &mut Budget) -> Option<usize> {
        budget.spend(STEPS_A_CHOICE);
        let open_length = out.len().max(self.options.min_length);
        let endless = self.model.is_endless();
        let full_length = endless.then_some(self.options.max_length.unwrap_or(open_length));
        let mut state = self.random.choose(self.starts);
        let mut length = 0;
        while Some(length) != full_length {
            budget.spend(STEPS_A_CHOICE);
            let Some(arc) = self.choose(length, state) else {
                return (!endless).then_some(length);
            };
            *out.get_mut(length)? = self.model.alphabet.code(self.model.symbols[arc]);
            (state, length) = (self.model.targets[arc] as usize, length + 1);
        }
        Some(length)
    }

    /// Draws until a string fits in `out`, and gives its length. Fails with [`Status::Limit`] when
    /// none has after about a second's work.
    pub fn sample(&mut self, out: &mut [u8]) -> Result<usize> {
        retry(|budget| self.attempt(out, budget))
    }
}
