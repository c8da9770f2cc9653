//! Models learned from sequences.
//!
//! [`learn`] finds the states and their probabilities in scratch memory. The model's size is then
//! known exactly, and [`Learned::model`] writes it to memory of its own. No learned model loses
//! mass. Suffix trees, chains and prefix trees are deterministic, and name each state by its
//! context: `<root>` for none, and `^` first for the start of a record. [`Tree`] turns such a model
//! back into its suffix tree.
//!
//! [`fit`] re-estimates the weights of a model that exists already.
//!
//! ```
//! use kmps_core::learn::{Options, Sample, learn, learn_size};
//!
//! let text = b"abba".repeat(50);
//! let sample = Sample::new(&text);
//! let mut options = Options::default();
//! options.endless = true;
//! let mut scratch = vec![0; learn_size(&sample, &options)?];
//! let learned = learn(&sample, &options, &mut scratch)?;
//! let mut memory = vec![0; learned.model_size()];
//! let model = learned.model(&mut memory)?;
//! assert_eq!(model.states(), 7);
//! assert_eq!(model.state_name(4), Some(&b"ab"[..]));
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod candidates;
mod chain;
mod contest;
mod contexts;
mod corpus;
mod em;
mod fit;
mod hmm;
mod inference;
mod merge;
mod naming;
mod occurrences;
mod options;
mod prefixes;
mod sample;
mod threads;
mod tree;

pub use contest::Trial;
pub use fit::{FitOptions, Fitted, Iteration, fit, fit_on_threads, fit_size};
pub use hmm::Hmm;
pub use options::{Kind, Options};
pub use sample::Sample;
pub use threads::{OneThread, Task, Threads};
pub use tree::Tree;

use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::{Alphabet, Builder, Model, Plan, Symbols};
use candidates::Search;
use chain::Chain;
use contest::{Contest, Trials};
use corpus::Dimensions;
use em::Estimate;
use inference::Inventory;
use merge::Merged;
use prefixes::Prefixes;

/// States and probabilities, ready to become a [`Model`]. It does not borrow the sample.
pub struct Learned<'a> {
    alphabet: Alphabet<'a>,
    states: States<'a>,
    symbols_used: usize,
    symbols_skipped: usize,
    trials: Trials,
}

enum States<'a> {
    Contexts(Chain<'a>),
    Prefixes(Prefixes<'a>),
    Merged(Merged<'a>),
    Trained(Estimate<'a>),
}

/// All the scratch of a kind that is counted, but the alphabet's.
struct Space<'a> {
    events: &'a mut [u16],
    search: Option<Search<'a>>,
    /// What follows each state of a chain.
    counts: &'a mut [u32],
    states: States<'a>,
}

impl<'a> Space<'a> {
    fn new(arena: &mut Arena<'a>, events: usize, symbols: usize, options: &Options<'_>) -> Self {
        let capacity = options.capacity(events, symbols);
        Space {
            events: arena.take_dirty(events),
            search: (options.kind == Kind::SuffixTree)
                .then(|| Search::new(arena, events, symbols, capacity, options)),
            counts: arena.take_dirty(match options.kind {
                Kind::PrefixTree => 0,
                _ => capacity * (symbols + 1),
            }),
            states: match options.kind {
                Kind::PrefixTree => States::Prefixes(Prefixes::new(arena, capacity, symbols)),
                _ => States::Contexts(Chain::new(arena, capacity, symbols, options.endless)),
            },
        }
    }
}

/// The scratch that [`learn`] needs: for a suffix tree, 10 bytes for each byte of the sample and
/// 16 for each arc allowed. Reads the sample once if the alphabet is to be inferred.
pub fn learn_size(sample: &Sample<'_>, options: &Options<'_>) -> Result<usize> {
    let mut inventory = Inventory::EMPTY;
    inventory.survey(sample, options)?;
    let (events, mut refusal) = (sample.most_events()?, Ok(()));
    let size = Arena::measure(|arena| {
        inventory.space(arena);
        if options.kind.is_counted() {
            Space::new(arena, events, inventory.count(), options);
        } else {
            refusal = contest(arena, sample, &inventory, options).map(drop);
        }
    });
    refusal.map(|()| size)
}

fn contest<'a>(
    arena: &mut Arena<'a>,
    sample: &Sample<'_>,
    inventory: &Inventory<'_>,
    options: &Options<'_>,
) -> Result<Contest<'a>> {
    let size = Dimensions::new(sample, inventory.count(), options)?;
    let alphabet_bytes = Arena::measure(|arena| inventory.space(arena));
    Contest::new(arena, size, alphabet_bytes, options)
}

/// Learns from `sample`. A suffix tree takes about its length times the depth of the contexts
/// worth testing.
///
/// A symbol outside the alphabet breaks the context; a prefix tree leaves its record out.
pub fn learn<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
) -> Result<Learned<'a>> {
    learn_with_progress(sample, options, memory, &mut |_| {})
}

/// As [`learn`], calling `progress` now and then with the share of the work done, rising to 1.
pub fn learn_with_progress<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
    progress: &mut dyn FnMut(f64),
) -> Result<Learned<'a>> {
    learn_on_threads(sample, options, memory, &OneThread, progress)
}

/// As [`learn_with_progress`], sharing the work of Baum-Welch among up to four of `threads`.
pub fn learn_on_threads<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
    threads: &dyn Threads,
    progress: &mut dyn FnMut(f64),
) -> Result<Learned<'a>> {
    match options.kind.is_counted() {
        true => count(sample, options, memory, progress),
        false => search(sample, options, memory, threads, progress),
    }
}

// This, `prepare`, `Contest::run` and `count` are never inlined, and the contest is lent and not
// moved, so that their large frames are not on the stack together.
#[inline(never)]
fn search<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
    threads: &dyn Threads,
    progress: &mut dyn FnMut(f64),
) -> Result<Learned<'a>> {
    match &mut prepare(sample, options, memory) {
        Ok((contest, alphabet)) => contest.run(sample, *alphabet, options, threads, progress),
        Err(error) => Err(*error),
    }
}

#[inline(never)]
fn prepare<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
) -> Result<(Contest<'a>, Alphabet<'a>)> {
    let mut inventory = Inventory::EMPTY;
    inventory.survey(sample, options)?;
    let mut arena = Arena::new(memory);
    let alphabet = inventory.space(&mut arena);
    let contest = contest(&mut arena, sample, &inventory, options)?;
    arena.check()?;
    Ok((contest, inventory.fill(alphabet)?))
}

#[inline(never)]
fn count<'a>(
    sample: &Sample<'_>,
    options: &Options<'_>,
    memory: &'a mut [u8],
    progress: &mut dyn FnMut(f64),
) -> Result<Learned<'a>> {
    /// The share of a suffix tree's time that goes to the search for contexts.
    const SEARCH_SHARE: f64 = 0.9;

    let mut inventory = Inventory::EMPTY;
    inventory.survey(sample, options)?;
    let mut arena = Arena::new(memory);
    let alphabet = inventory.space(&mut arena);
    let most_events = sample.most_events()?;
    let mut space = Space::new(&mut arena, most_events, inventory.count(), options);
    arena.check()?;
    let alphabet = inventory.fill(alphabet)?;
    let events = sample.encode(&alphabet, options, space.events)?;

    match (&mut space.states, space.search) {
        (States::Prefixes(prefixes), _) => prefixes.grow(&events, options, progress)?,
        (States::Contexts(chain), Some(search)) => {
            let mut searching = |share| progress(share * SEARCH_SHARE);
            search.grow(&mut chain.contexts, &events, &mut searching);
            let mut counting = |share| progress(SEARCH_SHARE + share * (1.0 - SEARCH_SHARE));
            chain.estimate(&events, options, space.counts, &mut counting);
        }
        (States::Contexts(chain), None) => {
            chain.add_all(&events, options, &mut |share| progress(share / 2.0))?;
            let mut counting = |share| progress(0.5 + share / 2.0);
            chain.estimate(&events, options, space.counts, &mut counting);
        }
        (States::Merged(_) | States::Trained(_), _) => {}
    }
    progress(1.0);
    Ok(Learned {
        alphabet,
        states: space.states,
        symbols_used: events.used,
        symbols_skipped: events.skipped,
        trials: Trials::new(),
    })
}

impl Learned<'_> {
    /// How many symbols of the sample were learned from.
    pub fn symbols_used(&self) -> usize {
        self.symbols_used
    }

    /// How many were left out, for being outside the alphabet or in a record left out.
    pub fn symbols_skipped(&self) -> usize {
        self.symbols_skipped
    }

    /// The models that [`Kind::Best`] or [`Kind::Em`] compared, in the order that they were tried.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    fn plan(&self) -> Plan<'_> {
        let mut plan = Plan::new(Symbols::Of(&self.alphabet), 0, 0);
        match &self.states {
            States::Contexts(chain) => chain.plan(&self.alphabet, &mut plan),
            States::Prefixes(prefixes) => prefixes.plan(&self.alphabet, &mut plan),
            States::Merged(merged) => merged.plan(&mut plan),
            States::Trained(estimate) => estimate.plan(&mut plan),
        }
        plan
    }

    /// The memory that [`Learned::model`] needs: about 17 bytes an arc.
    pub fn model_size(&self) -> usize {
        self.plan().size()
    }

    /// The automaton, in time linear in its size.
    pub fn model<'m>(&self, memory: &'m mut [u8]) -> Result<Model<'m>> {
        let plan = self.plan();
        let mut builder = Builder::new(&plan, memory)?;
        match &self.states {
            States::Contexts(chain) => chain.write(&mut builder)?,
            States::Prefixes(prefixes) => prefixes.write(&mut builder, plan.name_bytes > 0)?,
            States::Merged(merged) => merged.write(&mut builder)?,
            States::Trained(estimate) => estimate.write(&mut builder)?,
        }
        builder.finish()
    }
}
