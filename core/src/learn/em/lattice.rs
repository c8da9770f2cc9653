//! The forward and backward passes over one piece, through the states that matter.
//!
//! After each symbol the forward vector is thinned as a particle filter would: a state whose share
//! is below the *beam* is raised to it or dropped, at random, so that its expected share stays. A
//! step then costs a row for each state kept, of which there are about 1 / beam at most.

use super::counts::{Counts, LANES, Prior, Shape, place_of_largest};
use super::kernels::{above, add_lanes, dot};
use super::tally::Tally;
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use crate::base::wide::Wide;
use crate::learn::corpus::Piece;
use crate::sample::Random;

/// Thinning reads a run of a table of random numbers, from one of this many places.
const RUNS: usize = 2048;
/// A state is not counted where its posterior is below this share of the beam.
const NEGLIGIBLE: f32 = 0.02;
/// Eight AVX2 registers of running sums.
const WIDE_TILE: usize = 64;

/// A state that was kept at some position.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    state: u32,
    /// Its share after thinning.
    share: f32,
    /// That over its forward weight before thinning.
    boost: f32,
}

/// How to make a pass.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub(super) prior: Prior,
    pub(super) beam: f32,
    /// What one event adds to the counts.
    pub(super) unit: f32,
}

pub(super) struct Lattice<'a> {
    shape: Shape,
    level: Level,
    pub(super) random: Random,
    uniforms: &'a mut [f32],
    entries: &'a mut [Entry],
    /// Where the entries of each position start, and then where the last end.
    first: &'a mut [u32],
    /// The forward or the backward vector.
    vector: &'a mut [f32],
    /// A number for each entry of one position.
    terms: &'a mut [f32],
    /// One over each state's total emissions.
    per_emission: &'a mut [f32],
}

impl<'a> Lattice<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape, longest: usize) -> Self {
        Lattice {
            shape,
            level: Level::detect(),
            random: Random::new(0),
            uniforms: arena.take_dirty(RUNS + shape.side()),
            entries: arena.take_dirty((longest + 1) * shape.states),
            first: arena.take_dirty(longest + 2),
            vector: arena.take_aligned(shape.side(), CACHE_LINE),
            terms: arena.take_dirty(shape.side()),
            per_emission: arena.take_dirty(shape.side()),
        }
    }

    /// Must come before any pass.
    pub(super) fn seed(&mut self, seed: u64) {
        self.random = Random::new(seed);
        self.uniforms.fill_with(|| self.random.unit() as f32);
    }

    /// The entries that the last forward pass kept, which its time is in proportion to.
    pub(super) fn work(&self, piece: Piece<'_>) -> usize {
        self.first[piece.steps()] as usize
    }

    /// An unbiased estimate of the probability of `piece`.
    pub(super) fn forward(&mut self, weights: &[f32], piece: Piece<'_>, pass: &Pass) -> Wide {
        self.level.run(
            #[inline(always)]
            || {
                let (shape, prior) = (self.shape, pass.prior);
                self.begin(weights, piece, &prior);
                self.first[0] = 0;
                self.thin(0, pass.beam);
                let mut probability = Wide::ONE;
                for (position, &symbol) in piece.symbols.iter().enumerate() {
                    self.step(weights, position, symbol.into(), &prior);
                    probability = probability * f64::from(self.thin(position + 1, pass.beam));
                }
                if !piece.stops {
                    return probability;
                }
                let (stops, totals) = (&weights[shape.stops()], &weights[shape.totals()]);
                let last = at(self.entries, self.first, piece.symbols.len()).iter();
                let endings = last.map(|entry| {
                    let state = entry.state as usize;
                    entry.share * (stops[state] + prior.stop) / (totals[state] + prior.total)
                });
                probability * f64::from(endings.sum::<f32>())
            },
        )
    }

    #[inline(always)]
    fn begin(&mut self, weights: &[f32], piece: Piece<'_>, prior: &Prior) {
        let shape = self.shape;
        self.vector.fill(0.0);
        if shape.is_hmm {
            for (scale, emitted) in self.per_emission.iter_mut().zip(&weights[shape.emitted()]) {
                *scale = 1.0 / (emitted + prior.emitted);
            }
            if piece.starts {
                self.vector[shape.targets()] = 1.0;
                return;
            }
        }
        // Part way through a record, each state is as likely as it is common.
        let counts = if piece.starts {
            shape.starts()
        } else {
            shape.totals()
        };
        for (value, count) in self.vector[..shape.targets()]
            .iter_mut()
            .zip(&weights[counts])
        {
            *value = count + prior.start;
        }
    }

    /// Makes `vector` the forward vector after the symbol at `position`.
    #[inline(always)]
    fn step(&mut self, weights: &[f32], position: usize, symbol: usize, prior: &Prior) {
        let (shape, side) = (self.shape, self.shape.side());
        let (from, totals) = (
            at(self.entries, self.first, position),
            &weights[shape.totals()],
        );
        let mut sum = 0.0;
        for (term, entry) in self.terms.iter_mut().zip(from) {
            *term = entry.share / (totals[entry.state as usize] + prior.total);
            sum += *term;
        }
        let rows = Rows {
            matrix: &weights[shape.row(symbol, 0).start..],
            side,
            from,
            factors: self.terms,
            base: sum * prior.arc,
        };
        let (wide, rest) = self.vector.as_chunks_mut::<WIDE_TILE>();
        for (tile, sums) in wide.iter_mut().enumerate() {
            *sums = rows.sum(tile * WIDE_TILE);
        }
        for (tile, sums) in rest.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            *sums = rows.sum(wide.len() * WIDE_TILE + tile * LANES);
        }
        if shape.is_hmm {
            let emissions = weights[shape.emissions(symbol)]
                .iter()
                .zip(&*self.per_emission);
            for (value, (count, scale)) in self.vector.iter_mut().zip(emissions) {
                *value *= (count + prior.emission) * scale;
            }
        }
        self.vector[shape.targets()..].fill(0.0);
    }

    /// Makes the entries of `position` from `vector`, and gives its sum.
    #[inline(always)]
    fn thin(&mut self, position: usize, beam: f32) -> f32 {
        let blocks = self.vector.as_chunks::<LANES>().0;
        let mut sums = [0.0; LANES];
        for block in blocks {
            sums = core::array::from_fn(|lane| sums[lane] + block[lane]);
        }
        let sum = add_lanes(sums);
        let (scale, bar) = (1.0 / sum, beam * sum);
        let entry = |state: usize| {
            let share = (self.vector[state] * scale).max(beam);
            Entry {
                state: state as u32,
                share,
                boost: share / self.vector[state],
            }
        };
        let uniforms = &self.uniforms[(self.random.unit() * RUNS as f64) as usize..];
        let mut end = self.first[position] as usize;
        let tiles = self.vector.chunks(u64::BITS as usize).enumerate();
        for ((tile, values), uniforms) in tiles.zip(uniforms.chunks(u64::BITS as usize)) {
            let mut kept = above(values, uniforms, bar);
            while kept != 0 {
                self.entries[end] = entry(tile * 64 + kept.trailing_zeros() as usize);
                (end, kept) = (end + 1, kept & (kept - 1));
            }
        }
        if end == self.first[position] as usize {
            self.entries[end] = entry(place_of_largest(self.vector));
            end += 1;
        }
        self.first[position + 1] = end as u32;
        sum
    }

    /// After a forward pass, adds the expected count of every event.
    pub(super) fn add_expected(&mut self, tally: &mut impl Tally, piece: Piece<'_>, pass: &Pass) {
        self.level.run(
            #[inline(always)]
            || {
                for position in (0..piece.steps()).rev() {
                    self.step_back(tally, piece, position, pass);
                }
            },
        );
    }

    /// Counts what leaves `position`. Before it, `vector` has what an arc into each state of the
    /// next position is worth; after it, the same for this position.
    #[inline(always)]
    fn step_back(
        &mut self,
        tally: &mut impl Tally,
        piece: Piece<'_>,
        position: usize,
        pass: &Pass,
    ) {
        let (shape, prior) = (self.shape, pass.prior);
        let here = at(self.entries, self.first, position);
        let next = piece
            .symbols
            .get(position)
            .map(|&symbol| usize::from(symbol));
        let (weights, mut sum) = (tally.weights(), 0.0);
        for (term, entry) in self.terms.iter_mut().zip(here) {
            let state = entry.state as usize;
            let total = weights[shape.totals()][state] + prior.total;
            let ahead = match next {
                Some(symbol) => dot(&weights[shape.row(symbol, state)], prior.arc, self.vector),
                None if piece.stops => weights[shape.stops()][state] + prior.stop,
                None => total,
            };
            *term = ahead / total;
            sum += entry.share * *term;
        }
        let scale = 1.0 / sum;
        let emitted = position
            .checked_sub(1)
            .map(|last| usize::from(piece.symbols[last]));
        for (term, entry) in self.terms.iter_mut().zip(here) {
            *term *= scale;
            let (state, posterior) = (entry.state as usize, entry.share * *term);
            if posterior < NEGLIGIBLE * pass.beam {
                continue;
            }
            if let Some(symbol) = next {
                let total = tally.weights()[shape.totals()][state] + prior.total;
                let factor = pass.unit * entry.share * scale / total;
                tally.add_row(
                    shape.row(symbol, state).start,
                    prior.arc,
                    self.vector,
                    factor,
                );
            }
            count_visit(
                tally.counts(),
                &shape,
                piece,
                position,
                state,
                pass.unit * posterior,
            );
        }
        self.vector.fill(0.0);
        let weights = tally.weights();
        for (term, entry) in self.terms.iter().zip(here) {
            let (state, mut worth) = (entry.state as usize, term * entry.boost);
            if let Some(symbol) = emitted.filter(|_| shape.is_hmm) {
                let count = weights[shape.emissions(symbol)][state];
                worth *= (count + prior.emission) * self.per_emission[state];
            }
            self.vector[state] = worth;
        }
    }

    /// After a forward pass, draws one path by its posterior and counts its events.
    pub(super) fn add_drawn(&mut self, counts: &mut Counts<'_>, piece: Piece<'_>, pass: &Pass) {
        let (shape, prior, cells, mut target) = (self.shape, pass.prior, &mut *counts.cells, 0);
        for position in (0..piece.steps()).rev() {
            let here = at(self.entries, self.first, position);
            let next = piece
                .symbols
                .get(position)
                .map(|&symbol| usize::from(symbol));
            let mut sum = 0.0;
            for (running, entry) in self.terms.iter_mut().zip(here) {
                let state = entry.state as usize;
                let total = cells[shape.totals().start + state] + prior.total;
                let ahead = match next {
                    Some(symbol) => cells[shape.row(symbol, state).start + target] + prior.arc,
                    None if piece.stops => cells[shape.stops().start + state] + prior.stop,
                    None => total,
                };
                sum += entry.share * ahead / total;
                *running = sum;
            }
            let point = self.random.unit() as f32 * sum;
            let passed = self.terms[..here.len() - 1]
                .iter()
                .filter(|&&sum| sum < point);
            let state = here[passed.count()].state as usize;
            if let Some(symbol) = next {
                cells[shape.row(symbol, state).start + target] += pass.unit;
            }
            count_visit(cells, &shape, piece, position, state, pass.unit);
            target = state;
        }
    }
}

/// Adds `amount` to every count but the arc's that being in `state` at `position` implies.
#[inline(always)]
fn count_visit(
    counts: &mut [f32],
    shape: &Shape,
    piece: Piece<'_>,
    position: usize,
    state: usize,
    amount: f32,
) {
    let mut add = |line: core::ops::Range<usize>| counts[line.start + state] += amount;
    if position < piece.symbols.len() {
        add(shape.totals());
    } else if piece.stops {
        add(shape.totals());
        add(shape.stops());
    }
    if position == 0 && piece.starts {
        add(shape.starts());
    } else if position > 0 && shape.is_hmm {
        add(shape.emissions(piece.symbols[position - 1].into()));
        add(shape.emitted());
    }
}

#[inline(always)]
fn at<'e>(entries: &'e [Entry], first: &[u32], position: usize) -> &'e [Entry] {
    &entries[first[position] as usize..first[position + 1] as usize]
}

/// Some rows of a matrix, each with a factor.
struct Rows<'r> {
    matrix: &'r [f32],
    side: usize,
    from: &'r [Entry],
    factors: &'r [f32],
    /// What each column's sum starts from.
    base: f32,
}

impl Rows<'_> {
    #[inline(always)]
    fn sum<const WIDTH: usize>(&self, column: usize) -> [f32; WIDTH] {
        let mut sums = [self.base; WIDTH];
        for (entry, &factor) in self.from.iter().zip(self.factors) {
            let row = &self.matrix[entry.state as usize * self.side + column..][..WIDTH];
            for lane in 0..WIDTH {
                sums[lane] += factor * row[lane];
            }
        }
        sums
    }
}
