//! The passes for an HMM: one matrix product a symbol in each direction, and the counts of moves
//! as one product of matrices for each block of symbols.
//!
//! A row is scaled by the sum of the row before it, and only once that has sunk low. Most steps then
//! wait for no sum and no division.

use core::array::from_fn;

use super::pass::{self, LEAST_SHARE, Lattice, Rows};
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use crate::base::wide::Wide;
use crate::learn::hmm::HmmLayout;
use crate::model::Model;
use crate::score::matrix::{LANES, entry, multiply};

/// The steps whose moves are counted together. Their vectors fit in the first-level cache.
const BLOCK: usize = 32;
/// The rows of counts that are summed at once; with [`LANES`] columns they fill eight registers.
const BAND: usize = 4;

fn take_lines<'a>(arena: &mut Arena<'a>, count: usize) -> &'a mut [f64] {
    arena.take_aligned(count, CACHE_LINE)
}

/// An HMM's probabilities, padded and laid out for vectors.
pub(super) struct Matrices<'a> {
    layout: HmmLayout,
    side: usize,
    moves: &'a mut [f64],
    moves_back: &'a mut [f64],
    /// A row for each symbol, and one of zeros for any other code.
    emissions: &'a mut [f64],
    start: &'a mut [f64],
    /// All 1 in an endless model.
    stops: &'a mut [f64],
    /// The probability of the empty record.
    empty: f64,
}

impl<'a> Matrices<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, layout: HmmLayout) -> Self {
        let side = layout.hidden.next_multiple_of(LANES);
        Matrices {
            layout,
            side,
            moves: take_lines(arena, side * side),
            moves_back: take_lines(arena, side * side),
            emissions: take_lines(arena, (layout.symbols + 1) * side),
            start: take_lines(arena, side),
            stops: take_lines(arena, side),
            empty: 0.0,
        }
    }

    pub(super) fn load(&mut self, values: &[f64], endless: bool) {
        let (layout, side) = (self.layout, self.side);
        let stop = |row| {
            if endless {
                1.0
            } else {
                values[layout.stop(row)]
            }
        };
        for table in [
            &mut *self.moves,
            self.moves_back,
            self.emissions,
            self.start,
            self.stops,
        ] {
            table.fill(0.0);
        }
        for from in 0..layout.hidden {
            for (to, &weight) in values[layout.moves(from)][..layout.hidden]
                .iter()
                .enumerate()
            {
                self.moves[entry(side, from, to)] = weight;
                self.moves_back[entry(side, to, from)] = weight;
            }
            for (symbol, &weight) in values[layout.emissions(from)].iter().enumerate() {
                self.emissions[symbol * side + from] = weight;
            }
            (self.start[from], self.stops[from]) =
                (values[layout.moves(layout.hidden)][from], stop(from));
        }
        self.empty = stop(layout.hidden);
    }
}

pub(super) struct HmmWeights<'w> {
    pub(super) model: &'w Model<'w>,
    pub(super) matrices: &'w Matrices<'w>,
}

impl HmmWeights<'_> {
    /// The first place of the row that belongs to `code`, in a table with one for each symbol.
    #[inline(always)]
    fn line(&self, code: u8, side: usize) -> usize {
        let symbol = self.model.alphabet.symbol(code);
        symbol.map_or(self.matrices.layout.symbols, usize::from) * side
    }
}

pub(super) struct HmmLattice<'a> {
    segment: usize,
    side: usize,
    level: Level,
    rows: &'a mut [f64],
    /// What each row was multiplied by.
    scales: &'a mut [f64],
    /// The backward vector.
    worth: &'a mut [f64],
    /// For each step of a block, what a move into each state is worth.
    arrivals: &'a mut [f64],
    /// The count of each move, over its probability.
    move_sums: &'a mut [f64],
    /// A row for each symbol.
    emission_counts: &'a mut [f64],
}

impl<'a> HmmLattice<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, layout: HmmLayout, longest: usize) -> Self {
        let side = layout.hidden.next_multiple_of(LANES);
        let rows = Rows::new(longest, side);
        HmmLattice {
            segment: rows.segment,
            side,
            level: Level::detect(),
            rows: take_lines(arena, rows.count.saturating_mul(side)),
            scales: arena.take_dirty(rows.count),
            worth: take_lines(arena, side),
            arrivals: take_lines(arena, BLOCK * side),
            move_sums: take_lines(arena, side * side),
            emission_counts: take_lines(arena, layout.symbols * side),
        }
    }

    /// Must come before the first record.
    pub(super) fn clear(&mut self) {
        self.move_sums.fill(0.0);
        self.emission_counts.fill(0.0);
    }

    /// As [`pass::run`], but most counts wait here for [`HmmLattice::collect`].
    pub(super) fn run(
        &mut self,
        weights: &HmmWeights<'_>,
        record: &[u8],
        counts: Option<&mut [f64]>,
    ) -> Wide {
        if !record.is_empty() {
            return pass::run(self, weights, record, counts);
        }
        let layout = weights.matrices.layout;
        if let Some(counts) = counts.filter(|_| !weights.model.endless) {
            counts[layout.stop(layout.hidden)] += 1.0;
        }
        weights.matrices.empty.into()
    }

    pub(super) fn collect(&self, matrices: &Matrices<'_>, counts: &mut [f64]) {
        let (layout, side) = (matrices.layout, self.side);
        for from in 0..layout.hidden {
            let moves = &mut counts[layout.moves(from)][..layout.hidden];
            for (to, count) in moves.iter_mut().enumerate() {
                // The sum of a move that cannot be made may have overflowed.
                let weight = matrices.moves[entry(side, from, to)];
                if weight > 0.0 {
                    *count += weight * self.move_sums[from * side + to];
                }
            }
            for (symbol, count) in counts[layout.emissions(from)].iter_mut().enumerate() {
                *count += self.emission_counts[symbol * side + from];
            }
        }
    }

    #[inline(always)]
    fn steps(&mut self, side: usize, weights: &HmmWeights<'_>, codes: &[u8]) -> Wide {
        /// Rows are not scaled while their sums are above this. It is taken from the range of shares.
        const LOW_SUM: f64 = 1e-10;
        let (matrices, mut factor) = (weights.matrices, Wide::ONE);
        let moves = &matrices.moves[..side * side];
        for (row, &code) in codes.iter().enumerate() {
            let (from, to) = self.rows[row * side..][..2 * side].split_at_mut(side);
            let (total, mut scale) = (sum(from), 1.0);
            if total < LOW_SUM {
                if total == 0.0 {
                    return Wide::ZERO;
                }
                (factor, scale) = (factor * total, 1.0 / total);
            }
            self.scales[row + 1] = scale;
            product(from, moves, to, row % 2 == 1);
            let emissions = &matrices.emissions[weights.line(code, side)..][..side];
            for (values, emissions) in lanes_mut(to).iter_mut().zip(lanes(emissions)) {
                *values = from_fn(|lane| flushed(values[lane] * (emissions[lane] * scale)));
            }
        }
        factor
    }

    #[inline(always)]
    fn steps_back(&mut self, side: usize, weights: &HmmWeights<'_>, codes: &[u8]) {
        let matrices = weights.matrices;
        let (moves_back, worth) = (&matrices.moves_back[..side * side], &mut self.worth[..side]);
        for (block, codes) in codes.chunks(BLOCK).enumerate().rev() {
            for (step, &code) in codes.iter().enumerate().rev() {
                let (row, line) = (block * BLOCK + step + 1, weights.line(code, side));
                let (scale, arrivals) =
                    (self.scales[row], &mut self.arrivals[step * side..][..side]);
                let known = lanes(&self.rows[row * side..][..side])
                    .iter()
                    .zip(lanes(worth));
                let known = known.zip(lanes(&matrices.emissions[line..][..side]));
                let counts = lanes_mut(&mut self.emission_counts[line..][..side]);
                for ((arrivals, counts), ((shares, worth), emissions)) in
                    lanes_mut(arrivals).iter_mut().zip(counts).zip(known)
                {
                    // An unbounded worth times 0 is not a number, which is flushed too.
                    let factor = |lane: usize| reached(shares[lane], emissions[lane] * scale);
                    *arrivals = from_fn(|lane| flushed(worth[lane] * factor(lane)));
                    *counts = from_fn(|lane| {
                        counts[lane] + shares[lane] * reached(shares[lane], worth[lane])
                    });
                }
                product(arrivals, moves_back, worth, step % 2 == 1);
            }
            let departures = &self.rows[block * BLOCK * side..][..codes.len() * side];
            add_products(self.move_sums, departures, self.arrivals, side);
        }
    }
}

impl Lattice for HmmLattice<'_> {
    type Weights<'w> = HmmWeights<'w>;

    fn segment(&self) -> usize {
        self.segment
    }

    fn copy_row(&mut self, from: usize, to: usize) {
        self.rows
            .copy_within(from * self.side..(from + 1) * self.side, to * self.side);
    }

    fn begin<'c>(&mut self, weights: &HmmWeights<'_>, codes: &'c [u8]) -> &'c [u8] {
        let emissions = &weights.matrices.emissions[weights.line(codes[0], self.side)..];
        let first = weights.matrices.start.iter().zip(emissions);
        for (value, (start, emission)) in self.rows.iter_mut().zip(first) {
            *value = flushed(start * emission);
        }
        &codes[1..]
    }

    fn forward(&mut self, weights: &HmmWeights<'_>, codes: &[u8]) -> Wide {
        // With the side a constant, the smallest model's loops unroll completely.
        match self.side {
            LANES => self.level.run(
                #[inline(always)]
                || self.steps(LANES, weights, codes),
            ),
            side => self.level.run(
                #[inline(always)]
                || self.steps(side, weights, codes),
            ),
        }
    }

    fn ending(&self, weights: &HmmWeights<'_>, row: usize) -> f64 {
        let ends = self.rows[row * self.side..]
            .iter()
            .zip(&*weights.matrices.stops);
        ends.map(|(share, stop)| share * stop).sum()
    }

    fn turn(&mut self, weights: &HmmWeights<'_>, row: usize, ending: f64, counts: &mut [f64]) {
        for (worth, stop) in self.worth.iter_mut().zip(&*weights.matrices.stops) {
            *worth = stop / ending;
        }
        let layout = weights.matrices.layout;
        for state in (0..layout.hidden).filter(|_| !weights.model.endless) {
            counts[layout.stop(state)] += self.rows[row * self.side + state] * self.worth[state];
        }
    }

    fn backward(&mut self, weights: &HmmWeights<'_>, codes: &[u8], _: &mut [f64]) {
        match self.side {
            LANES => self.level.run(
                #[inline(always)]
                || self.steps_back(LANES, weights, codes),
            ),
            side => self.level.run(
                #[inline(always)]
                || self.steps_back(side, weights, codes),
            ),
        }
    }

    fn finish(&mut self, weights: &HmmWeights<'_>, record: &[u8], counts: &mut [f64]) {
        let (layout, line) = (weights.matrices.layout, weights.line(record[0], self.side));
        let starts = &mut counts[layout.moves(layout.hidden)][..layout.hidden];
        for (state, count) in starts.iter_mut().enumerate() {
            let posterior = self.rows[state] * reached(self.rows[state], self.worth[state]);
            *count += posterior;
            self.emission_counts[line + state] += posterior;
        }
    }
}

#[inline(always)]
fn lanes(values: &[f64]) -> &[[f64; LANES]] {
    values.as_chunks().0
}

#[inline(always)]
fn lanes_mut(values: &mut [f64]) -> &mut [[f64; LANES]] {
    values.as_chunks_mut().0
}

/// [`multiply`]. The smallest model's steps wait for each other's sums, so those are a tree.
#[inline(always)]
fn product(vector: &[f64], matrix: &[f64], to: &mut [f64], backwards: bool) {
    if vector.len() != LANES {
        return multiply(vector, matrix, to, backwards);
    }
    let rows = &lanes(matrix)[..LANES];
    let mut terms = [[0.0; LANES]; LANES];
    for (row, terms) in terms.iter_mut().enumerate() {
        for lane in 0..LANES {
            terms[lane] = vector[row] * rows[row][lane];
        }
    }
    for half in [4, 2, 1] {
        for row in 0..half {
            let other = terms[row + half];
            for (term, other) in terms[row].iter_mut().zip(other) {
                *term += other;
            }
        }
    }
    to.copy_from_slice(&terms[0]);
}

#[inline(always)]
fn flushed(value: f64) -> f64 {
    if value >= LEAST_SHARE { value } else { 0.0 }
}

/// The backward weight of a state that no path reaches has no bound, and is of no use.
#[inline(always)]
fn reached(share: f64, worth: f64) -> f64 {
    if share > 0.0 { worth } else { 0.0 }
}

#[inline(always)]
fn sum(values: &[f64]) -> f64 {
    let mut sums = [0.0; LANES / 2];
    for block in lanes(values) {
        sums = from_fn(|lane| sums[lane] + (block[lane] + block[lane + LANES / 2]));
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// Adds to the square `sums` the outer product of each row of `left` with that row of `right`.
#[inline(always)]
fn add_products(sums: &mut [f64], left: &[f64], right: &[f64], side: usize) {
    for (band, sums) in sums[..side * side]
        .chunks_exact_mut(BAND * side)
        .enumerate()
    {
        for column in (0..side).step_by(LANES) {
            let mut tile = [[0.0; LANES]; BAND];
            for (left, right) in left.chunks_exact(side).zip(right.chunks_exact(side)) {
                let (left, right) = (&left[band * BAND..][..BAND], &right[column..][..LANES]);
                for row in 0..BAND {
                    for lane in 0..LANES {
                        tile[row][lane] += left[row] * right[lane];
                    }
                }
            }
            for (row, terms) in tile.iter().enumerate() {
                let sums = &mut sums[row * side + column..][..LANES];
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| *sum += term);
            }
        }
    }
}
