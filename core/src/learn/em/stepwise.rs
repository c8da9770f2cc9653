//! From random weights to a good start for full iterations.
//!
//! The counts are those of a sliding *window* of the data: each piece adds its own at once, and
//! older ones decay. A short window makes thousands of updates where full iterations would make a
//! few, and its noise shakes the model out of poor optima. The window grows as the model settles.
//!
//! The first rounds count one drawn path for each piece. That soon leaves each state a few arcs,
//! which breaks the symmetry of the start and makes passes cheap. Later rounds add expected
//! counts, whose lower noise brings out faint structure.

use libm::{log, pow};

use super::counts::{Counts, Prior, Shape};
use super::lattice::{Lattice, Pass};
use crate::learn::corpus::Pieces;

pub(super) const ROUNDS: usize = 20;
/// The window of the first round and of the last, in steps.
const FIRST_WINDOW: f64 = 5e3;
const LAST_WINDOW: f64 = 5e4;
/// Wider beams cost more than they gain while the weights are still this noisy.
const BEAM: f32 = 0.02;
/// All rounds together take no more steps than this for each state, or for each of an HMM's, which
/// has fewer weights to find...
const STEPS_A_STATE: f64 = 1.6e5;
const STEPS_A_HIDDEN_STATE: f64 = 6e4;
/// ...nor more passes over the data than this...
const MOST_PASSES: f64 = 100.0;
/// ...nor more rows than this for each state, a row being the work of one state at one step.
const ROWS_A_STATE: f64 = 8e5;
/// The unit of counts grows in place of their decaying. Past this, all are scaled back.
const LARGEST_UNIT: f32 = 1e4;
/// Counts below this are far under the prior, and would only decay into slow subnormal numbers.
const LEAST_COUNT: f32 = 1e-7;

/// One way to search. No one of them suits all data.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The rounds that draw paths.
    drawn_rounds: usize,
    /// The strength of the prior, which keeps trying arcs and states that are out of use.
    prior: f32,
    /// Whether an HMM starts with states that last, as those of a segmentation do.
    sticky: bool,
}

pub(super) const STYLES: [Style; 2] = [
    Style {
        drawn_rounds: 6,
        prior: 1.5,
        sticky: false,
    },
    Style {
        drawn_rounds: 12,
        prior: 5.0,
        sticky: true,
    },
];

/// The limits of each round.
pub(super) struct Schedule {
    steps: usize,
    rows: usize,
    /// The steps of one pass over the data.
    data: f64,
}

impl Schedule {
    pub(super) fn new(shape: &Shape, data: usize, effort: f64) -> Self {
        let (states, data, share) = (shape.states as f64, data as f64, effort / ROUNDS as f64);
        let a_state = if shape.is_hmm {
            STEPS_A_HIDDEN_STATE
        } else {
            STEPS_A_STATE
        };
        Schedule {
            steps: ((a_state * states).min(MOST_PASSES * data) * share) as usize,
            rows: (ROWS_A_STATE * states * share) as usize,
            data,
        }
    }

    /// A window longer than the data would count a piece's own past paths in its favour.
    fn window(&self, round: usize) -> f32 {
        let (first, last) = (
            FIRST_WINDOW.min(self.data / 2.0),
            LAST_WINDOW.min(self.data),
        );
        let along = round as f64 / (ROUNDS - 1) as f64;
        (first * pow(last / first, along * along)) as f32
    }
}

/// Fills `counts` at random, with as many in all as the first window holds.
pub(super) fn randomize(
    counts: &mut Counts<'_>,
    lattice: &mut Lattice<'_>,
    style: &Style,
    schedule: &Schedule,
) {
    let shape = counts.shape;
    let a_state = schedule.window(0) / shape.states as f32;
    // Squared exponentials are uneven enough to tell the states apart. Their mean is 2.
    let mut draw = |mean: f32| pow(log(1.0 - lattice.random.unit()), 2.0) as f32 * mean / 2.0;
    counts.all().fill(0.0);
    for state in 0..shape.states {
        for symbol in 0..shape.matrices() {
            let row = &mut counts.cells[shape.row(symbol, state)][..shape.targets()];
            row.fill_with(|| draw(a_state / (shape.targets() * shape.matrices()) as f32));
        }
        if !shape.endless {
            counts.cells[shape.stops()][state] = a_state / shape.symbols as f32;
        }
        if shape.is_hmm && state < shape.targets() {
            for symbol in 0..shape.symbols {
                counts.cells[shape.emissions(symbol)][state] = draw(a_state / shape.symbols as f32);
            }
            if style.sticky && shape.endless {
                /// A state then lasts for about ten symbols.
                const STAYS: f32 = 10.0;
                counts.cells[shape.row(0, state)][state] += STAYS * a_state;
            }
        }
    }
    counts.sum_totals();
}

/// Runs one round, from the piece at `*next` on and round the data.
pub(super) fn run_round(
    counts: &mut Counts<'_>,
    lattice: &mut Lattice<'_>,
    (pieces, next): (Pieces<'_>, &mut usize),
    (style, schedule): (&Style, &Schedule),
    round: usize,
) {
    /// An HMM's arcs share their counts, so they die out less and need less help.
    const HMM_PRIOR: f32 = 0.4;
    let prior = style.prior * if counts.shape.is_hmm { HMM_PRIOR } else { 1.0 };
    let window = schedule.window(round);
    let (mut unit, mut steps, mut rows) = (1.0, 0, 0);
    loop {
        let piece = pieces.get(*next);
        *next = (*next + 1) % pieces.len();
        let pass = Pass {
            prior: Prior::new(&counts.shape, prior * unit),
            beam: BEAM,
            unit,
        };
        lattice.forward(counts.cells, piece, &pass);
        match round < style.drawn_rounds {
            true => lattice.add_drawn(counts, piece, &pass),
            false => lattice.add_expected(counts, piece, &pass),
        }
        (steps, rows) = (steps + piece.steps(), rows + lattice.work(piece));
        unit *= 1.0 + piece.steps() as f32 / window;
        let is_last = steps >= schedule.steps || rows >= schedule.rows;
        if is_last || unit > LARGEST_UNIT {
            let scale = 1.0 / core::mem::replace(&mut unit, 1.0);
            for count in counts.all() {
                *count = Some(*count * scale)
                    .filter(|&c| c > LEAST_COUNT)
                    .unwrap_or(0.0);
            }
        }
        if is_last {
            return counts.sum_totals();
        }
    }
}
