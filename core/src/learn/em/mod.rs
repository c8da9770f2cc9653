//! Baum-Welch from random weights, for a general automaton or an HMM.
//!
//! Several starts run side by side through the [`stepwise`] rounds. The one that predicts the
//! held-out pieces best goes on to full iterations, for as long as that prediction improves.

mod counts;
mod estimate;
mod kernels;
mod lattice;
mod stepwise;
mod tally;

pub(super) use counts::Shape;
pub(super) use estimate::Estimate;

use super::Options;
use super::corpus::{Corpus, Pieces};
use super::threads::{Threads, for_each};
use crate::base::arena::Arena;
use crate::base::wide::Wide;
use counts::{Counts, Prior};
use lattice::{Lattice, Pass};
use stepwise::{ROUNDS, STYLES, Schedule};
use tally::Apart;

/// The tasks of a full iteration, and the starts of a small model.
const WORKERS: usize = 4;
/// A model with more states than this has only one start in each style. It has states to spare,
/// and so fewer poor optima.
const SMALL: usize = 24;
/// A task takes this many steps at a time, few enough for `f32` counts to stay accurate.
const TASK_STEPS: usize = 1 << 15;
/// The beam of full iterations, and that of scoring held-out pieces.
const FULL_BEAM: f32 = 8e-3;
const SCORING_BEAM: f32 = 2e-3;
/// The prior of full iterations: enough to keep every piece possible, and too little to add arcs.
const FULL_PRIOR: f32 = 0.1;
/// Full iterations stop when one gains less than this, in nats a step.
const LEAST_GAIN: f64 = 5e-5;
/// They also stop once they have taken this many rows for each state and each one allowed: a large
/// sample needs few, since the stepwise rounds have done most of the work.
const ROWS_AN_ITERATION: f64 = 2.5e4;
/// The full iterations that take in the held-out pieces at the end.
const LAST_ITERATIONS: usize = 2;
/// The share of the time that the stepwise rounds take, roughly.
const STEPWISE_SHARE: f64 = 0.8;

struct Worker<'a> {
    /// A start's weights; later, a task's counts.
    counts: Counts<'a>,
    lattice: Lattice<'a>,
    next_piece: usize,
    /// The rows that its tasks took in this full iteration.
    rows: usize,
    log_probability: f64,
}

impl Worker<'_> {
    fn score(lattice: &mut Lattice<'_>, weights: &Counts<'_>, pieces: Pieces<'_>) -> f64 {
        let pass = Pass {
            prior: Prior::new(&weights.shape, FULL_PRIOR),
            beam: SCORING_BEAM,
            unit: 0.0,
        };
        let each = pieces
            .iter()
            .map(|piece| lattice.forward(weights.cells, piece, &pass));
        each.fold(Wide::ONE, |product, next| product * next).ln()
    }
}

/// The working memory for one shape.
pub(super) struct Trainer<'a> {
    shape: Shape,
    workers: [Worker<'a>; WORKERS],
    sums: &'a mut [f64],
}

impl<'a> Trainer<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape, longest: usize) -> Self {
        Trainer {
            shape,
            workers: core::array::from_fn(|_| Worker {
                counts: Counts::new(arena, shape, shape.cells()),
                lattice: Lattice::new(arena, shape, longest),
                next_piece: 0,
                rows: 0,
                log_probability: 0.0,
            }),
            sums: arena.take_dirty(shape.cells()),
        }
    }

    fn seed(&mut self, seed: u64) {
        for (place, worker) in (1..).zip(&mut self.workers) {
            worker.lattice.seed(seed ^ (place << 56));
        }
    }

    /// Makes `estimate` from the training pieces.
    pub(super) fn train(
        &mut self,
        estimate: &mut Estimate<'_>,
        corpus: &Corpus<'_>,
        options: &Options<'_>,
        threads: &dyn Threads,
        progress: &mut dyn FnMut(f64),
    ) {
        let judged = match corpus.held_out.len() {
            0 => corpus.training,
            _ => corpus.held_out,
        };
        self.seed(options.seed);
        let count = if self.shape.states > SMALL {
            STYLES.len()
        } else {
            WORKERS
        };
        let (starts, pieces) = (&mut self.workers[..count], corpus.training);
        let schedule = Schedule::new(&self.shape, pieces.steps(), options.effort());
        for round in 0..ROUNDS {
            progress(STEPWISE_SHARE * round as f64 / ROUNDS as f64);
            for_each(threads, starts, |place, start| {
                let (counts, lattice) = (&mut start.counts, &mut start.lattice);
                let style = &STYLES[place % STYLES.len()];
                if round == 0 {
                    stepwise::randomize(counts, lattice, style, &schedule);
                }
                let data = (pieces, &mut start.next_piece);
                stepwise::run_round(counts, lattice, data, (style, &schedule), round);
                if round == ROUNDS - 1 {
                    start.log_probability = Worker::score(lattice, counts, judged);
                }
            });
        }
        let best = starts
            .iter()
            .max_by(|a, b| a.log_probability.total_cmp(&b.log_probability));
        estimate.counts.copy(&best.unwrap_or(&starts[0]).counts);

        let (mut before, most) = (f64::NEG_INFINITY, options.iterations());
        let mut rows_left =
            ROWS_AN_ITERATION * self.shape.states as f64 * most as f64 * options.effort();
        for done in 0..most {
            progress(STEPWISE_SHARE + (1.0 - STEPWISE_SHARE) * done as f64 / most as f64);
            rows_left -= self.iterate(&mut estimate.counts, pieces, threads) as f64;
            if rows_left < 0.0 && done > 0 {
                break;
            }
            let now = self.score(&estimate.counts, judged, options.seed, threads);
            if now - before < LEAST_GAIN * judged.steps() as f64 {
                break;
            }
            before = now;
        }
        estimate.settle();
    }

    /// Takes `estimate` on to all the pieces.
    pub(super) fn finish(
        &mut self,
        estimate: &mut Estimate<'_>,
        corpus: &Corpus<'_>,
        options: &Options<'_>,
        threads: &dyn Threads,
    ) {
        self.seed(options.seed);
        for _ in 0..LAST_ITERATIONS.min(options.iterations()) {
            self.iterate(&mut estimate.counts, corpus.all, threads);
        }
        estimate.settle();
    }

    /// The log probability of `pieces`, with the same thinning each time so that its noise cancels.
    fn score(
        &mut self,
        weights: &Counts<'_>,
        mut pieces: Pieces<'_>,
        seed: u64,
        threads: &dyn Threads,
    ) -> f64 {
        self.seed(seed);
        let each = pieces.len().div_ceil(WORKERS);
        let shares: [_; WORKERS] = core::array::from_fn(|_| pieces.take(each, usize::MAX));
        for_each(threads, &mut self.workers, |place, worker| {
            worker.log_probability = Worker::score(&mut worker.lattice, weights, shares[place]);
        });
        self.workers
            .iter()
            .map(|worker| worker.log_probability)
            .sum()
    }

    /// One full iteration. Gives the rows that it took.
    fn iterate(
        &mut self,
        weights: &mut Counts<'_>,
        mut pieces: Pieces<'_>,
        threads: &dyn Threads,
    ) -> usize {
        let pass = Pass {
            prior: Prior::new(&self.shape, FULL_PRIOR),
            beam: FULL_BEAM,
            unit: 1.0,
        };
        self.sums.fill(0.0);
        while pieces.len() > 0 {
            let each = pieces.len().div_ceil(WORKERS);
            let shares: [_; WORKERS] = core::array::from_fn(|_| pieces.take(each, TASK_STEPS));
            let weights = &*weights.cells;
            for_each(threads, &mut self.workers, |place, worker| {
                let counts = worker.counts.all();
                counts.fill(0.0);
                let mut tally = Apart { weights, counts };
                for piece in shares[place].iter() {
                    worker.lattice.forward(weights, piece, &pass);
                    worker.lattice.add_expected(&mut tally, piece, &pass);
                    worker.rows = worker.rows.saturating_add(worker.lattice.work(piece));
                }
            });
            for worker in &self.workers {
                for (sum, &count) in self.sums.iter_mut().zip(&*worker.counts.cells) {
                    *sum += f64::from(count);
                }
            }
        }
        for (weight, &sum) in weights.cells.iter_mut().zip(&*self.sums) {
            *weight = sum as f32;
        }
        weights.discount();
        let rows = self
            .workers
            .iter_mut()
            .map(|worker| core::mem::take(&mut worker.rows));
        rows.fold(0, usize::saturating_add)
    }
}
