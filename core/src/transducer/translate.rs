//! The most probable translations of an input: the consensus search, over its lattice.

use super::Transducer;
use super::completions::CompletionBounds;
use super::forward::{Forward, Vectors};
use super::lattice::{self, LatticeSpace, Translations};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::combine::explore;
use crate::combine::graph::Shape;
use crate::combine::mass::Weigher;
use crate::consensus::{self, Ranking, Search, Spare};
use crate::model::MAX_STATES;

/// The least memory has room for outputs twice as long as the input, with vectors this wide.
const USUAL_WIDTH: usize = 128;

/// Which translations to look for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most translations to give. Default: 1, or all that reach `threshold` if there is one.
    pub top: usize,
    /// The least probability, given the input, worth giving. Default: any above 0.
    pub threshold: f64,
    /// The most steps that the search takes. Default: some tens of seconds' worth.
    pub budget: u64,
}

#[derive(Clone, Copy)]
struct LatticeSize {
    states: usize,
    /// The most states in a layer.
    width: usize,
}

/// The numbers that decide a translation's memory.
struct Job {
    length: usize,
    symbols: usize,
    options: consensus::Options,
}

impl Job {
    fn new(transducer: &Transducer<'_>, length: usize, options: &Options) -> Self {
        let Options {
            top,
            threshold,
            budget,
        } = *options;
        Job {
            length,
            symbols: transducer.output_alphabet.count(),
            options: consensus::Options {
                top,
                threshold,
                budget,
                ..Default::default()
            },
        }
    }

    fn take_lattice<'a>(
        &self,
        arena: &mut Arena<'a>,
        shape: Shape,
    ) -> (LatticeSpace<'a>, Weigher<'a>) {
        (
            LatticeSpace::new(arena, shape, self.length),
            Weigher::new(arena, shape),
        )
    }

    fn take_search<'a>(
        &self,
        arena: &mut Arena<'a>,
        LatticeSize { states, width }: LatticeSize,
        spare: Spare,
    ) -> (Search<'a>, CompletionBounds<'a>, Vectors<'a>) {
        let room = consensus::Options {
            min_length: self.length.saturating_mul(2),
            ..self.options
        };
        let entries = room
            .usual_length()
            .saturating_mul(states.min(USUAL_WIDTH))
            .saturating_add(states);
        (
            Search::new(arena, self.symbols, &room, spare),
            CompletionBounds::new(arena, states, width, self.symbols),
            Vectors::new(arena, states, self.length.saturating_add(1), entries, spare),
        )
    }

    fn search_size(&self, sizes: LatticeSize) -> usize {
        Arena::measure(|arena| self.take_search(arena, sizes, Spare::default()))
    }

    /// The least memory for a lattice of this shape.
    fn size(&self, transducer: &Transducer<'_>, shape: Shape) -> usize {
        let shape = shape.within_limits();
        Arena::measure(|arena| {
            self.take_lattice(arena, shape);
            arena.take_dirty::<u8>(self.search_size(LatticeSize {
                states: shape.states,
                width: shape.states.min(transducer.states()),
            }));
        })
    }

    fn run<'a>(
        &self,
        translations: &Translations<'_>,
        shape: Shape,
        memory: &'a mut [u8],
    ) -> Result<Ranking<'a>> {
        let mut arena = Arena::new(memory);
        let (space, weigher) = self.take_lattice(&mut arena, shape);
        arena.check()?;
        let lattice = space.fill(translations)?;
        let masses = weigher.run(&lattice.graph)?;
        let sizes = LatticeSize {
            states: shape.states,
            width: lattice.width(),
        };
        let rest = arena.take_rest();
        let spare = Spare::beyond(self.search_size(sizes), rest)?;
        let (mut search, completions, vectors) =
            self.take_search(&mut Arena::new(rest), sizes, spare);
        if !masses.total.is_zero() {
            search.run(
                &mut Forward::new(&lattice, masses, completions, vectors),
                &self.options,
            );
        }
        Ok(search.finish(&translations.transducer.output_alphabet))
    }
}

/// Memory that [`translate`] always accepts for an input of `length` codes. It allows for every
/// state at every position, so less usually works. More lets a hard search finish, holds longer
/// results, and never changes an exact answer.
pub fn translate_size(transducer: &Transducer<'_>, length: usize, options: &Options) -> usize {
    Job::new(transducer, length, options).size(transducer, lattice::most(transducer, length))
}

/// The memory to give [`translate`]. It holds the translations wanted, and lets all but hard
/// searches finish.
pub fn translate_recommended_size(
    transducer: &Transducer<'_>,
    length: usize,
    options: &Options,
) -> usize {
    let job = Job::new(transducer, length, options);
    let spare = job.options.recommended_spare(consensus::HARD_SEARCH);
    translate_size(transducer, length, options).saturating_add(spare)
}

/// The most probable outputs for `input`, each summed over all its paths, with their probabilities
/// given the input. They are left in `memory`, as codes of the output alphabet. There are none
/// if the transducer gives the input probability 0.
///
/// Building the automaton of translations takes time linear in the input. Scoring one output is
/// quadratic if insertions and deletions let it align anywhere. The search is NP-hard, and gives a
/// bound if the budget or the memory ends.
pub fn translate<'a>(
    transducer: &Transducer<'_>,
    input: &[u8],
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Ranking<'a>> {
    let job = Job::new(transducer, input.len(), options);
    job.options.check()?;
    if input.len() >= MAX_STATES {
        let cause = c"an input to translate has fewer than 16,777,216 symbols";
        return Err(Error::new(Status::Limit, cause));
    }
    let translations = Translations { transducer, input };
    let needed = |shape| job.size(transducer, shape);
    // Layers are usually far narrower than `needed` allows for, so less than that is tried too.
    let counted = explore::count(&translations, memory, |_| 0);
    let shape =
        counted.map_err(|error| error.needing(needed(lattice::most(transducer, input.len()))))?;
    job.run(&translations, shape, memory)
        .map_err(|error| error.needing(needed(shape)))
}
