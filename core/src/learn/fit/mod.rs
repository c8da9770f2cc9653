//! Baum-Welch on a given model: exact expected counts in `f64`, and the same states and arcs after.

mod arcs;
mod hidden;
mod pass;
mod shard;

use core::ops::Range;

use super::Sample;
use super::hmm::HmmLayout;
use super::threads::{MAX_TASKS, OneThread, Threads, for_each};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::wide::Wide;
use crate::model::{Builder, Model, Plan, Symbols};
use arcs::ArcWeights;
use hidden::Matrices;
use shard::{Job, Shard};

/// No probability falls below this, unless it began there. So every arc stays, and so does every
/// string that was possible.
const LEAST_WEIGHT: f64 = 1e-12;
/// A task has at least this many symbols, to be worth a thread.
const LEAST_TASK: usize = 1 << 12;

/// How to fit a model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// Whether the model is an HMM, and is to stay one: see [`Hmm`](super::Hmm). Default no, so
    /// that each arc has a weight of its own.
    pub hmm: bool,
    /// The most iterations. Default 100.
    pub iterations: usize,
    /// Stop when an iteration gains less than this, in nats a symbol. Default 1e-6. With 0, only
    /// the limit on iterations or a loss on held-out records stops it.
    pub tolerance: f64,
    /// The observations that each state's first weights are worth. Default 0: only the data count.
    pub prior: f64,
    /// If 2 or more, the last of every so many records is not learned from, and it is their gain
    /// that stops the iterations. Default 0: none.
    pub hold_out_every: usize,
}

impl Default for FitOptions {
    fn default() -> Self {
        FitOptions {
            hmm: false,
            iterations: 100,
            tolerance: 1e-6,
            prior: 0.0,
            hold_out_every: 0,
        }
    }
}

impl FitOptions {
    fn check(&self, sample: &Sample<'_>) -> Result<()> {
        for value in [self.tolerance, self.prior] {
            if !(0.0..=1e300).contains(&value) {
                let cause = c"the tolerance and the prior must be finite numbers, 0 or more";
                return Err(Error::argument(cause).with_value(value));
            }
        }
        if self.iterations == 0 {
            Err(Error::argument(c"a fit takes at least one iteration"))
        } else if self.hold_out_every == 1 {
            Err(Error::argument(
                c"holding out every record leaves none to learn from",
            ))
        } else if sample.text().is_empty() {
            Err(super::sample::NO_DATA)
        } else if sample.count() < self.hold_out_every {
            let cause = c"there are too few records to hold one out";
            Err(Error::new(Status::InvalidData, cause))
        } else {
            Ok(())
        }
    }

    fn holds_out(&self, record: usize) -> bool {
        self.hold_out_every > 0 && (record + 1).is_multiple_of(self.hold_out_every)
    }
}

/// The state of a fit after an iteration has scored the weights that it began with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// The iterations before it.
    pub number: usize,
    /// The log probability of the records that are learned from.
    pub log_probability: f64,
    /// That of the held-out records; 0 if there are none.
    pub held_out: f64,
}

/// A model's free probabilities, as one array of distributions.
#[derive(Clone, Copy)]
struct Structure<'m> {
    model: &'m Model<'m>,
    hmm: Option<HmmLayout>,
}

impl<'m> Structure<'m> {
    fn new(model: &'m Model<'m>, options: &FitOptions) -> Result<Self> {
        let hmm = options.hmm.then(|| HmmLayout::of(model)).transpose()?;
        Ok(Structure { model, hmm })
    }

    fn len(&self) -> usize {
        self.hmm
            .map_or(arcs::initial(self.model).end, |layout| layout.len())
    }

    /// The distribution of what `state` does next. Its last place is the stop.
    fn row(&self, state: usize) -> Range<usize> {
        match self.hmm {
            Some(layout) => layout.moves(layout.row_of(state)),
            None => arcs::row(self.model, state),
        }
    }

    fn distributions(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let emissions = self
            .hmm
            .iter()
            .flat_map(|hmm| (0..hmm.hidden).map(|state| hmm.emissions(state)));
        let initial = self.hmm.is_none().then(|| arcs::initial(self.model));
        let rows = (0..self.model.states()).map(|state| self.row(state));
        rows.chain(emissions).chain(initial)
    }
}

struct Space<'a> {
    first: &'a mut [f64],
    values: &'a mut [f64],
    visits: &'a mut [f64],
    matrices: Option<Matrices<'a>>,
    shards: heapless::Vec<Shard<'a>, MAX_TASKS>,
}

impl<'a> Space<'a> {
    fn new(arena: &mut Arena<'a>, structure: &Structure<'_>, sample: &Sample<'_>) -> Self {
        // Each task clears and adds its own counts, which must cost less than its records do.
        let length = sample.text().len();
        let tasks = (length / LEAST_TASK.max(structure.len() / 4)).clamp(1, MAX_TASKS);
        let first_record = |task: usize| match task {
            _ if task == tasks => sample.count(),
            _ => sample.records_before(length / tasks * task),
        };
        let ranges = (0..tasks).map(|task| first_record(task)..first_record(task + 1));
        Space {
            first: arena.take_dirty(structure.len()),
            values: arena.take_dirty(structure.len()),
            visits: arena.take(structure.model.states()),
            matrices: structure.hmm.map(|layout| Matrices::new(arena, layout)),
            shards: (ranges.filter(|records| !records.is_empty()))
                .map(|records| Shard::new(arena, structure, sample, records))
                .collect(),
        }
    }

    /// Makes each distribution follow the counts. One with no counts stays as it is.
    fn maximize(&mut self, structure: &Structure<'_>, prior: f64) -> Result<()> {
        let Some((Shard { counts, .. }, others)) = self.shards.split_first_mut() else {
            return Ok(());
        };
        for other in others {
            counts
                .iter_mut()
                .zip(&*other.counts)
                .for_each(|(sum, count)| *sum += count);
        }
        if !counts.iter().all(|count| count.is_finite()) {
            let cause =
                c"the model's weights are too far apart for its expected counts to be found";
            return Err(Error::new(Status::NoConvergence, cause));
        }
        for (state, visits) in self.visits.iter_mut().enumerate() {
            *visits = counts[structure.row(state)].iter().sum();
        }
        for places in structure.distributions() {
            let total: f64 = counts[places.clone()].iter().sum();
            if total < f64::MIN_POSITIVE {
                continue;
            }
            let total = total + prior * self.first[places.clone()].iter().sum::<f64>();
            for place in places {
                let first = self.first[place];
                let share = (counts[place] + prior * first) / total;
                self.values[place] = share.max(first.min(LEAST_WEIGHT));
            }
        }
        Ok(())
    }
}

/// New weights for a model, ready to become a [`Model`]. It borrows the old one, but not the sample.
pub struct Fitted<'a> {
    structure: Structure<'a>,
    values: &'a [f64],
    visits: &'a [f64],
    last: Iteration,
    iterations: usize,
}

/// The scratch that [`fit`] needs: a few numbers for each arc, and for each state about twice the
/// square root of the longest record's length, in each of up to eight tasks.
pub fn fit_size(model: &Model<'_>, sample: &Sample<'_>, options: &FitOptions) -> Result<usize> {
    options.check(sample)?;
    let structure = Structure::new(model, options)?;
    Ok(Arena::measure(|arena| {
        Space::new(arena, &structure, sample)
    }))
}

/// Re-estimates the weights of `model` from `sample`, whose records are codes, as for scoring.
///
/// A record of probability 0 is an error, [`Status::InvalidData`], whose value is its number from 0.
/// Paths that trail the others by a factor of 1e250 are dropped.
pub fn fit<'a>(
    model: &'a Model<'a>,
    sample: &Sample<'_>,
    options: &FitOptions,
    memory: &'a mut [u8],
) -> Result<Fitted<'a>> {
    fit_on_threads(model, sample, options, memory, &OneThread, &mut |_| {})
}

/// As [`fit`], sharing the records among `threads` and calling `progress` in each iteration.
pub fn fit_on_threads<'a>(
    model: &'a Model<'a>,
    sample: &Sample<'_>,
    options: &FitOptions,
    memory: &'a mut [u8],
    threads: &dyn Threads,
    progress: &mut dyn FnMut(&Iteration),
) -> Result<Fitted<'a>> {
    options.check(sample)?;
    let structure = Structure::new(model, options)?;
    let mut arena = Arena::new(memory);
    let mut space = Space::new(&mut arena, &structure, sample);
    arena.check()?;
    match structure.hmm {
        Some(layout) => layout.factor(model, space.first)?,
        None => arcs::load(model, space.first),
    }
    space.values.copy_from_slice(space.first);

    let holds_out = options.hold_out_every > 0;
    let judged = (0..sample.count()).filter(|&record| options.holds_out(record) == holds_out);
    let symbols: usize = judged.map(|record| sample.record(record).len()).sum();
    let least_gain = options.tolerance * symbols as f64;
    let (mut before, mut iterations) = (f64::NEG_INFINITY, 0);
    let last = loop {
        let now = expect(&mut space, model, sample, options, threads, iterations)?;
        progress(&now);
        let score = if holds_out {
            now.held_out
        } else {
            now.log_probability
        };
        let has_settled = score - before < least_gain && (holds_out || least_gain > 0.0);
        // Another update would only fit the training records closer.
        if has_settled && holds_out {
            break now;
        }
        space.maximize(&structure, options.prior)?;
        (before, iterations) = (score, iterations + 1);
        if has_settled || iterations == options.iterations {
            break now;
        }
    };
    Ok(Fitted {
        structure,
        values: space.values,
        visits: space.visits,
        last,
        iterations,
    })
}

/// Gives each shard its expected counts under the present weights.
fn expect(
    space: &mut Space<'_>,
    model: &Model<'_>,
    sample: &Sample<'_>,
    options: &FitOptions,
    threads: &dyn Threads,
    number: usize,
) -> Result<Iteration> {
    let values = &*space.values;
    if let Some(matrices) = &mut space.matrices {
        matrices.load(values, model.endless);
    }
    let job = Job {
        weights: ArcWeights { model, values },
        matrices: space.matrices.as_ref(),
        sample,
        options,
    };
    for_each(threads, &mut space.shards, |_, shard| shard.count(&job));
    if let Some(record) = space.shards.iter().find_map(|shard| shard.impossible) {
        let cause = c"the model gives a record probability 0, and fitting adds no arcs";
        return Err(Error::new(Status::InvalidData, cause).with_value(record as f64));
    }
    let log = |part: fn(&Shard<'_>) -> Wide| space.shards.iter().map(|s| part(s).ln()).sum();
    Ok(Iteration {
        number,
        log_probability: log(|shard| shard.training),
        held_out: log(|shard| shard.held_out),
    })
}

impl Fitted<'_> {
    /// How many times the weights were updated.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The last scores, which the last update can only have raised on the records learned from.
    pub fn last(&self) -> Iteration {
        self.last
    }

    /// For each state, how often the records are expected to leave it or to stop in it. A state
    /// with 0 was never visited, and keeps its weights.
    pub fn visits(&self) -> &[f64] {
        self.visits
    }

    fn plan(&self) -> Plan<'_> {
        let old = self.structure.model;
        let mut plan = Plan::new(Symbols::Of(&old.alphabet), old.states(), old.arc_count());
        let names = (0..old.states()).filter_map(|state| old.state_name(state));
        plan.name_bytes = names.map(<[u8]>::len).sum();
        plan.endless = old.endless;
        plan
    }

    /// The memory that [`Fitted::model`] needs.
    pub fn model_size(&self) -> usize {
        self.plan().size()
    }

    /// The automaton, with the old one's states, names and arcs.
    pub fn model<'m>(&self, memory: &'m mut [u8]) -> Result<Model<'m>> {
        let (Structure { model: old, hmm }, values) = (self.structure, self.values);
        let plan = self.plan();
        let mut builder = Builder::new(&plan, memory)?;
        for state in 0..old.states() {
            if let Some(name) = old.state_name(state).filter(|_| plan.name_bytes > 0) {
                builder.name(name.iter().copied())?;
            }
            let row = self.structure.row(state);
            builder.stop(state, values[row.end - 1])?;
            builder.initial(
                state,
                match hmm {
                    Some(_) => f64::from(u8::from(old.initial[state] > 0.0)),
                    None => values[arcs::initial(old)][state],
                },
            )?;
            for (place, arc) in (row.start..).zip(old.arcs(state)) {
                let weight = match hmm {
                    Some(layout) => layout.weight(values, state, arc.symbol, arc.target),
                    None => values[place],
                };
                builder.arc(state, arc.symbol, arc.target, weight.max(f64::from_bits(1)))?;
            }
        }
        builder.finish()
    }
}
