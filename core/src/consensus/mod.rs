//! The most probable strings of a model, each summed over all its paths.
//!
//! The problem is NP-hard, and the answer may be exponentially long. The search takes prefixes in
//! order of a bound on the best string that each can become. That bound is exact for a
//! deterministic model, so there the search goes straight to its answer. When the frontier fills
//! its memory the search goes on depth first, to the same answer.
//!
//! ```
//! use kmps_core::model::{Builder, Plan, Symbols};
//! use kmps_core::{Proof, consensus};
//!
//! // The best path says "b", but two paths say "a".
//! let plan = Plan::new(Symbols::Bytes(b"ab"), 3, 3);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 1, 0.3)?;
//! builder.arc(0, 0, 2, 0.3)?;
//! builder.arc(0, 1, 2, 0.4)?;
//! builder.stop(1, 1.0)?;
//! builder.stop(2, 1.0)?;
//! let model = builder.finish()?;
//!
//! let options = consensus::Options::default();
//! let mut memory = vec![0; consensus::search_size(&model, &options)];
//! let best = consensus::search(&model, &options, &mut memory)?.get(0).unwrap();
//! assert_eq!((best.string, best.proof), (&b"a"[..], Proof::Exact));
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod completions;
mod dominance;
mod forward;
mod frontier;
mod memory;
mod rank;
mod ranking;
mod search;

pub(crate) use memory::Spare;
pub use ranking::{Found, Ranking};
pub(crate) use search::{Prefix, Search};

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::number::Paths;
use crate::model::Model;
use crate::sample::{self, Sampler};
use forward::{Forward, Vectors};

/// How to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Best-first search, which proves its answer if the budget allows.
    #[default]
    Exact,
    /// Scores random strings until a better one is unlikely. Needs about `ln(top / error) / p`
    /// draws, where `p` is the probability of the worst string wanted.
    Sampling,
    /// For comparison: the strings with the best single paths, in that order, as other tools give
    /// them. The threshold and the proof are about paths; the probabilities given are of strings.
    BestPath,
}

/// Which strings to look for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most strings to give. Default: 1, or all that reach `threshold` if there is one.
    pub top: usize,
    /// The least probability worth giving, up to 1. Default: any above 0.
    pub threshold: f64,
    /// The fewest symbols in a string. An endless model needs this or a threshold.
    pub min_length: usize,
    /// The most symbols in a string. Default: no limit.
    pub max_length: Option<usize>,
    /// The most steps to take. Default: some tens of seconds' worth. Preparing the bounds and
    /// finding the best single path take polynomial time, and are not counted.
    pub budget: u64,
    /// Default: [`Method::Exact`].
    pub method: Method,
    /// For [`Method::Sampling`]: the generator's seed.
    pub seed: u64,
    /// For [`Method::Sampling`]: the chance of a wrong answer to allow, below 1. Default 0.001.
    pub error_probability: f64,
}

/// [`Options`] as a search needs them, with the defaults filled in.
#[derive(Clone, Copy)]
struct Goal {
    top: usize,
    threshold: f64,
    min_length: usize,
    max_length: usize,
}

impl Options {
    fn wanted(&self) -> usize {
        match self.top {
            0 if self.threshold > 0.0 => usize::MAX,
            top => top.max(1),
        }
    }

    fn goal(&self) -> Goal {
        Goal {
            top: self.wanted(),
            threshold: self.threshold,
            min_length: self.min_length,
            max_length: self.max_length.unwrap_or(usize::MAX),
        }
    }

    /// The length that the minimum memory has room for.
    pub(crate) fn usual_length(&self) -> usize {
        self.min_length
            .saturating_add(32)
            .min(self.goal().max_length)
    }

    /// The memory beyond the least for the strings wanted, and `for_search` more.
    pub(crate) fn recommended_spare(&self, for_search: usize) -> usize {
        /// Strings get an eighth of the spare memory for their text, and may be twice the usual length.
        const BYTES_A_SYMBOL: usize = 16;
        /// A string's record, and the prefixes that wait for their turn beside it.
        const BYTES_A_STRING: usize = 1024;
        /// Beyond this the caller should choose.
        const MOST: usize = 256 << 20;
        let strings = self.wanted().min((1.0 / self.threshold) as usize);
        let text = self.usual_length().saturating_mul(BYTES_A_SYMBOL);
        let for_strings = strings.saturating_mul(text.saturating_add(BYTES_A_STRING));
        for_strings.saturating_add(for_search).min(MOST)
    }

    pub(crate) fn check(&self) -> Result<()> {
        sample::check_threshold(self.threshold)?;
        sample::allowed_error(self.error_probability)?;
        sample::check_lengths(self.min_length, self.max_length)
    }

    /// Of an endless model's strings the shortest are the best, so only those are drawn.
    fn sampling(&self, model: &Model<'_>) -> sample::Options {
        let fixed = model.is_endless() || self.max_length == Some(self.min_length);
        sample::Options {
            seed: self.seed,
            min_length: self.min_length,
            max_length: fixed.then_some(self.min_length),
        }
    }

    fn check_endless(&self) -> Result<()> {
        if self.min_length == 0 && self.threshold == 0.0 && self.max_length != Some(0) {
            return Err(Error::argument(
                c"an endless model's best string is the empty one; give a minimum length",
            ));
        }
        if self.method == Method::Sampling
            && self.wanted() > 1
            && self.max_length != Some(self.min_length)
        {
            return Err(Error::argument(
                c"sampling draws an endless model's strings at one length; give a fixed length",
            ));
        }
        Ok(())
    }
}

/// Spare bytes for a search whose bounds are exact: room for strings of some thousand symbols.
const EASY_SEARCH: usize = 256 << 10;
/// Spare bytes for any other: a heap of some ten thousand prefixes, and their vectors.
pub(crate) const HARD_SEARCH: usize = 4 << 20;

fn layout<'a>(
    arena: &mut Arena<'a>,
    Shape {
        states,
        width,
        symbols,
    }: Shape,
    options: &Options,
    spare: Spare,
) -> (Search<'a>, Vectors<'a>) {
    let search = Search::new(arena, symbols, options, spare);
    (search, Vectors::new(arena, states, width, options, spare))
}

struct Shape {
    states: usize,
    /// The most states that one prefix reaches.
    width: usize,
    symbols: usize,
}

fn shape(model: &Model<'_>) -> Shape {
    let width = if model.is_deterministic() {
        1
    } else {
        model.states()
    };
    Shape {
        states: model.states(),
        width,
        symbols: model.alphabet.count(),
    }
}

/// Takes the least that [`search`] needs, sampling apart, for any model of this size.
pub(crate) fn reserve(arena: &mut Arena<'_>, states: usize, symbols: usize, options: &Options) {
    arena.take_dirty::<u8>(Arena::measure(|arena| {
        layout(
            arena,
            Shape {
                states,
                width: states,
                symbols,
            },
            options,
            Spare::default(),
        )
    }));
}

fn sampler_size(model: &Model<'_>, options: &Options) -> usize {
    match options.method {
        Method::Sampling => Sampler::size(model, &options.sampling(model)),
        _ => 0,
    }
}

/// The least memory that [`search`] accepts: about 60 bytes a state, 16 more for each state and
/// position up to a length limit, and room for up to 16 strings a little over the minimum length.
/// More memory makes a search faster, and lets it hold longer strings and more of them. It never
/// changes an exact answer, and pages that are not needed are not touched.
pub fn search_size(model: &Model<'_>, options: &Options) -> usize {
    Arena::measure(|arena| {
        arena.take_dirty::<u8>(sampler_size(model, options));
        layout(arena, shape(model), options, Spare::default())
    })
}

/// The memory to give [`search`]. It lets all but hard searches of models that are not
/// deterministic finish, and holds the strings wanted.
pub fn search_recommended_size(model: &Model<'_>, options: &Options) -> usize {
    let is_easy = model.is_deterministic() || options.method == Method::BestPath;
    let for_search = if is_easy { EASY_SEARCH } else { HARD_SEARCH };
    search_size(model, options).saturating_add(options.recommended_spare(for_search))
}

/// Finds the most probable strings, and leaves them in `memory`. When the budget or the memory
/// ends first, it gives the best that it has, and a bound on the rest.
///
/// For a deterministic model the cost is a few passes over the arcs, one more for each position up
/// to a length limit, and then about the size of the answer.
pub fn search<'a>(
    model: &Model<'_>,
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Ranking<'a>> {
    options.check()?;
    if model.is_endless() {
        options.check_endless()?;
    }
    let spare = Spare::beyond(search_size(model, options), memory)?;
    let mut arena = Arena::new(memory);
    let sampler_memory = arena.take_dirty(sampler_size(model, options));
    let (mut search, vectors) = layout(&mut arena, shape(model), options, spare);
    arena.check()?;

    match options.method {
        Method::Exact | Method::BestPath => {
            search.run(&mut Forward::new(model, vectors, Paths::Best), options);
        }
        Method::Sampling => match Sampler::new(model, &options.sampling(model), sampler_memory) {
            Ok(mut sampler) => {
                let mut machine = Forward::new(model, vectors, Paths::Sum);
                let log_mass = sampler.log_mass();
                search.monte_carlo(
                    &mut machine,
                    &model.alphabet,
                    options,
                    log_mass,
                    |out, budget| sampler.attempt(out, budget),
                )?;
            }
            Err(error) if error.status() == Status::InvalidData => {}
            Err(error) => return Err(error),
        },
    }
    Ok(search.finish(&model.alphabet))
}
