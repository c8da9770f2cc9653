//! Following the open strings of a strip through the model.
//!
//! Where a vector is small, many walks take each step together: their sums overlap in time, and
//! the live ones are kept without a branch. Otherwise they go in turn.

use core::hint::{black_box, select_unpredictable};

use super::table::{Job, Lengths};
use super::unsorted::{KEYS, STRIP, Unsorted};
use crate::base::shortage::{Attempt, Shortage, require_room};
use crate::base::simd::Level;
use crate::model::alphabet::NO_SYMBOL;
use crate::scan::Strand;
use crate::scan::engines::shared::Retrace;
use crate::scan::prefix_scorer::{self, PrefixScorer, Small, StepResult, Vector};
use crate::scan::table::Record;

/// The text before a strip that its strings may reach into.
pub(super) const BEHIND: usize = KEYS;
/// The room for each strand's symbols: those behind, the strip, and one that stops a walk.
const SIDE: usize = BEHIND + STRIP + 1;
/// Where the reverse strand has the symbol of a place, plus that place.
const MIRROR: usize = SIDE + STRIP - 1;
/// A power of two.
pub(super) const WALKS: usize = 512;
/// Walks that are stepped before the live ones among them are kept.
const GROUP: usize = 32;

/// A string that is followed through the model.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Walk {
    /// The start and size of its seed; later, in a deterministic model, the bits of its weight.
    seed: [u32; 2],
    /// Its state in a deterministic model, and the place of its vector in a small one.
    state: u32,
    /// The place of its next symbol in [`Walks::symbols`].
    at: u16,
    /// The symbols read.
    length: u16,
}

impl Walk {
    #[inline(always)]
    fn seed<'s>(&self, seeds: &Vector<'s>) -> Vector<'s> {
        seeds.part(self.seed[0] as usize, self.seed[1] as usize)
    }

    /// Moves past a symbol, and gives the place and strand of the string so far, and its length.
    #[inline(always)]
    fn advance(&mut self) -> ((usize, Strand), usize) {
        (self.at, self.length) = (self.at + 1, self.length + 1);
        let (at, length) = (usize::from(self.at), usize::from(self.length));
        let forward = (at.wrapping_sub(BEHIND + 1), Strand::Forward);
        let reverse = ((MIRROR + length).wrapping_sub(at), Strand::Reverse);
        (select_unpredictable(at < SIDE, forward, reverse), length)
    }
}

/// How walks that go together take a step.
trait Stepper {
    /// The result after `symbol`. On a walk's first symbol only the bound matters.
    fn look(&mut self, walk: &mut Walk, symbol: u8, is_first: bool) -> StepResult;
    /// What is left of a step other than the first, for a walk that lives on.
    fn step(&mut self, _walk: &Walk, _symbol: u8) {}
}

struct Deterministic<'w>(&'w PrefixScorer<'w>);

impl Stepper for Deterministic<'_> {
    #[inline(always)]
    fn look(&mut self, walk: &mut Walk, symbol: u8, _: bool) -> StepResult {
        let weight = bytemuck::cast(walk.seed);
        let (state, weight, step_result) = self.0.follow_blindly(walk.state, weight, symbol);
        (walk.state, walk.seed) = (state, bytemuck::cast(weight));
        step_result
    }
}

struct Vectors<'w, const N: usize> {
    model: Small<'w>,
    seeds: Vector<'w>,
    vectors: &'w mut [[[f64; prefix_scorer::TILE]; N]],
}

impl<const N: usize> Stepper for Vectors<'_, N> {
    #[inline(always)]
    fn look(&mut self, walk: &mut Walk, symbol: u8, is_first: bool) -> StepResult {
        let vector = &mut self.vectors[walk.state as usize];
        if !is_first {
            return self.model.look(vector, symbol);
        }
        *vector = self.model.step_from(walk.seed(&self.seeds), symbol);
        StepResult {
            probability: 0.0,
            onward: f64::INFINITY,
        }
    }

    #[inline(always)]
    fn step(&mut self, walk: &Walk, symbol: u8) {
        self.model
            .step(&mut self.vectors[walk.state as usize], symbol);
    }
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Walks {
    /// The forward strand, and from `SIDE` on the reverse one, each in the order it is read.
    symbols: [u8; 2 * SIDE],
    padding: [u8; (2 * SIDE).next_multiple_of(8) - 2 * SIDE],
    walks: [Walk; WALKS],
    vectors: [[f64; prefix_scorer::TILE]; 2 * GROUP],
}

impl Walks {
    /// Starts walk number `index` from the seed of an open string that ends at `place`.
    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, record: &Record, place: usize) {
        let ((start, size), length) = (record.seed(), record.length() as usize - 1);
        let is_forward = record.kind().strand() == Strand::Forward;
        self.walks[index % WALKS] = Walk {
            seed: [start as u32, size as u32],
            state: 0,
            at: select_unpredictable(is_forward, BEHIND + place, MIRROR - place + length) as u16,
            length: length as u16,
        };
    }

    /// Adds the matches of the first `count` walks and of the suffixes that are live `before` the
    /// strip, and gives those that are live after it. A string may be too long for a key.
    pub(super) fn run(
        &mut self,
        job: &Job<'_>,
        count: usize,
        before: Lengths,
        retrace: &mut Retrace<'_>,
        matches: &mut Unsorted,
    ) -> Attempt<Lengths> {
        self.translate(job, retrace.complements);
        let (scorer, seeds) = (&job.engine.scorer, job.engine.seeds);
        let (symbols, walks) = (&self.symbols, &mut self.walks[..count]);
        let mut context = WalkContext {
            job,
            symbols,
            matches,
            after: 0,
        };
        for known in (1..KEYS).filter(|length| before >> length & 1 != 0) {
            let walk = Walk {
                seed: [0; 2],
                state: 0,
                at: (BEHIND - known) as u16,
                length: 0,
            };
            context.alone(walk, None, known, retrace)?;
        }
        if scorer.model.is_deterministic() {
            for walk in walks.iter_mut() {
                let entry = walk.seed[0] as usize;
                walk.state = *seeds.states.get(entry).ok_or(Shortage::Memory)?;
                walk.seed = bytemuck::cast(*seeds.weights.get(entry).ok_or(Shortage::Memory)?);
            }
            context.together(walks, &mut Deterministic(scorer))?;
            return Ok(context.after);
        }
        fetch(&seeds, walks);
        match scorer.small() {
            Some(model) if model.tiles() == 1 => {
                context.small::<1>(model, walks, &mut self.vectors)
            }
            Some(model) => context.small::<2>(model, walks, &mut self.vectors),
            None => walks.iter().try_for_each(|walk| {
                context.alone(*walk, Some(walk.seed(&seeds)), walk.length.into(), retrace)
            }),
        }?;
        Ok(context.after)
    }

    fn translate(&mut self, job: &Job<'_>, complements: &[u8]) {
        let (forward, reverse) = self.symbols.split_at_mut(SIDE);
        let map = job.engine.scorer.model.alphabet.map;
        for (symbol, &byte) in forward.iter_mut().zip(job.text) {
            *symbol = map[usize::from(byte)];
        }
        forward[job.text.len()] = NO_SYMBOL;
        if !complements.is_empty() {
            let reverse = reverse[..BEHIND + STRIP].iter_mut().rev();
            for (other, &symbol) in reverse.zip(&forward[..job.text.len()]) {
                *other = *complements.get(usize::from(symbol)).unwrap_or(&NO_SYMBOL);
            }
        }
    }
}

/// Loads the seeds beforehand, so that their cache misses overlap.
fn fetch(seeds: &Vector<'_>, walks: &[Walk]) {
    let mut bits = 0;
    for walk in walks {
        let [start, size] = walk.seed.map(|number| number as usize);
        for entry in [start, start + size / 2, (start + size).wrapping_sub(1)] {
            bits ^= seeds.states.get(entry).map_or(0, |&state| state.into());
            bits ^= seeds
                .weights
                .get(entry)
                .map_or(0, |weight| weight.to_bits());
        }
    }
    black_box(bits);
}

/// What the walks of a strip read, and where their results go.
struct WalkContext<'c> {
    job: &'c Job<'c>,
    symbols: &'c [u8; 2 * SIDE],
    matches: &'c mut Unsorted,
    /// The strings that are live at the end of the strip.
    after: Lengths,
}

impl WalkContext<'_> {
    /// Follows one string, and adds its matches of more than `known` symbols.
    #[inline]
    fn alone(
        &mut self,
        mut walk: Walk,
        seed: Option<Vector<'_>>,
        known: usize,
        retrace: &mut Retrace<'_>,
    ) -> Attempt {
        let (job, longest, at) = (self.job, self.matches.longest(), usize::from(walk.at));
        let end = if at < SIDE { job.text.len() } else { 2 * SIDE };
        let room = longest.min(job.window).saturating_sub(walk.length.into());
        let (scorer, symbols) = (&job.engine.scorer, &self.symbols[at..end.min(at + room)]);
        let (mut matches, shortest) = (self.matches.writer(), job.min_length.max(known + 1));
        let is_live = retrace.walk(scorer, seed, symbols, |probability| {
            let (place, length) = walk.advance();
            let keep = (probability >= scorer.floor) & (length >= shortest);
            matches.add_if(keep, place, length, probability);
        });
        let length = usize::from(walk.length);
        if is_live && length < job.window {
            require_room(length < longest)?;
            self.after |= 1 << length;
        }
        Ok(())
    }

    fn small<const N: usize>(
        &mut self,
        model: Small<'_>,
        walks: &mut [Walk],
        vectors: &mut [[f64; prefix_scorer::TILE]],
    ) -> Attempt {
        let mut stepper = Vectors::<N> {
            model,
            seeds: self.job.engine.seeds,
            vectors: vectors.as_chunks_mut().0,
        };
        for walks in walks.chunks_mut(stepper.vectors.len()) {
            (walks.iter_mut().zip(0..)).for_each(|(walk, slot)| walk.state = slot);
            self.together(walks, &mut stepper)?;
        }
        Ok(())
    }

    fn together(&mut self, walks: &mut [Walk], stepper: &mut impl Stepper) -> Attempt {
        Level::detect().run(
            #[inline(always)]
            || {
                // The first step ends at the open string, and the table has that string's own match.
                let mut live = self.round(walks, stepper, true)?;
                while live > 0 {
                    live = self.round(&mut walks[..live], stepper, false)?;
                    for walk in &walks[..live] {
                        stepper.step(walk, self.symbols[usize::from(walk.at) - 1]);
                    }
                }
                Ok(())
            },
        )
    }

    /// Moves all walks on by a symbol, puts the live ones first, and gives their number.
    #[inline(always)]
    fn round(
        &mut self,
        walks: &mut [Walk],
        stepper: &mut impl Stepper,
        is_first: bool,
    ) -> Attempt<usize> {
        let (job, longest) = (self.job, self.matches.longest());
        let (floor, least) = (job.engine.scorer.floor, job.engine.scorer.least_onward());
        let (mut matches, mut step_results) =
            (self.matches.writer(), [StepResult::default(); GROUP]);
        let mut live = 0;
        for first in (0..walks.len()).step_by(GROUP) {
            let group = first..walks.len().min(first + GROUP);
            for (walk, step_result) in walks[group.clone()].iter_mut().zip(&mut step_results) {
                let (at, length) = (usize::from(walk.at), usize::from(walk.length));
                require_room(length < longest)?;
                *step_result = match self.symbols[at] {
                    NO_SYMBOL => {
                        self.after |= u64::from(at == job.text.len()) << length;
                        StepResult::default()
                    }
                    symbol => stepper.look(walk, symbol, is_first),
                };
            }
            for (index, step_result) in group.zip(&step_results) {
                let mut walk = walks[index];
                let (place, length) = walk.advance();
                if !is_first {
                    let keep = (step_result.probability >= floor) & (length >= job.min_length);
                    matches.add_if(keep, place, length, step_result.probability);
                }
                walks[live] = walk;
                live += usize::from((step_result.onward >= least) & (length < job.window));
            }
        }
        Ok(live)
    }
}
