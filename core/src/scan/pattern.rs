//! Compiling a pattern: the bounds, then the best engine that the memory allows.

use super::build::{self, Builder};
use super::engines::containing::{WordSpace, Words};
use super::engines::partial::Partial;
use super::parts::MAX_WINDOW;
use super::prefix_scorer::{PrefixScorer, SCALE, Vector};
use super::table::DAMAGED;
use super::{Engine, Header, Options, Parts, Table};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::proof::with_tie_margin;
use crate::bounds::tight;
use crate::model::Model;
use crate::motif::Chain;

/// The most entries in the vectors of a stream's candidates, before the direct engine is preferred.
const MAX_CANDIDATE_ENTRIES: usize = 1 << 24;

const UNBOUNDED: Error = Error::new(
    Status::Unbounded,
    c"no bound was found on the length of a match; give a maximum length, of at most 16,777,216",
);

#[derive(Clone, Copy, Debug)]
pub(super) enum Matcher<'a> {
    Full(Table<'a>),
    Partial(Partial<'a>),
    Backtrack(PrefixScorer<'a>),
    Ends(PrefixScorer<'a>),
    Chain(Chain<'a>),
    Best(PrefixScorer<'a>, Words<'a>),
}

/// A model and a threshold, ready to scan. Immutable: any number of streams and threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    pub(super) header: Header,
    pub(super) matcher: Matcher<'a>,
}

/// Fills `onward`, and gives the window, or 0 if there is none.
pub(super) fn bound(
    model: &Model<'_>,
    options: &Options,
    onward: &mut [f64],
    mut arena: Arena<'_>,
) -> Result<u32> {
    let best = arena.take_dirty(model.states());
    let (threshold, longest) = (options.threshold, options.max_length);
    let window = tight::completions_and_window(model, SCALE, threshold, longest, best, arena)?;
    for (state, bound) in onward.iter_mut().enumerate() {
        *bound = tight::after_one_symbol(model, state, best);
    }
    let window = window.filter(|&window| window <= MAX_WINDOW as usize);
    Ok(window.map_or(0, |window| window.max(1) as u32))
}

impl<'a> Pattern<'a> {
    /// The least memory that [`Pattern::compile`] accepts: about 40 bytes a state.
    ///
    /// With no more, a scan can be a hundred times slower than with [`Pattern::recommended_size`].
    /// Whatever is given beyond it goes to the table, which grows about as `1 / threshold`.
    pub fn size(model: &Model<'_>, options: &Options) -> usize {
        let bounds = Arena::measure(|arena| tight::reserve(arena, model.states()));
        let needs_root = model.is_deterministic() || options.engine != Engine::Direct;
        let root = if needs_root {
            build::least_size(model)
        } else {
            0
        };
        Arena::measure(|arena| {
            arena.take_dirty::<f64>(model.states());
            arena.take_dirty::<u8>(bounds.max(root));
        })
    }

    /// Compiles a pattern into `memory`. The time is linear in the size of the table built.
    ///
    /// Fails with [`Status::Unbounded`] if matches may be of any length, and no maximum is given.
    pub fn compile(model: &Model<'a>, options: &Options, memory: &'a mut [u8]) -> Result<Self> {
        options.check(&model.alphabet)?;
        let least = Self::size(model, options);
        let spare = memory
            .len()
            .checked_sub(least)
            .ok_or(Error::too_small(least))?;
        let mut arena = Arena::new(memory);
        let onward = arena.take_dirty(model.states());
        let window = bound(model, options, onward, arena.scope())?;
        let mut scorer = PrefixScorer::new(model, onward, options);
        let with = |window, matcher| {
            Ok(Pattern {
                header: Header::new(options, window),
                matcher,
            })
        };

        let unlimited = options.min_length <= 1 && options.max_length.is_none();
        let can_merge =
            options.ends && unlimited && model.is_deterministic() && !options.both_strands;
        let merges = can_merge && options.engine != Engine::Table;
        let direct = options.engine == Engine::Direct;
        if merges && (direct || window == 0) {
            return with(window, Matcher::Ends(scorer));
        }
        if window == 0 {
            return Err(UNBOUNDED);
        }
        scorer.add_caches(&mut arena, spare);
        if direct && !model.is_deterministic() {
            return with(window, Matcher::Backtrack(scorer));
        }
        if let Some(chain) = Self::chain(model, options, &mut arena) {
            return with(chain.length() as u32, Matcher::Chain(chain));
        }

        let mut builder = Builder {
            scorer: &scorer,
            options,
            window,
            memory: arena.take_rest(),
            last_bytes: 0,
        };
        let crowded =
            (window as usize).saturating_mul(PrefixScorer::width(model)) > MAX_CANDIDATE_ENTRIES;
        let built = if direct {
            builder.partial(true)
        } else {
            builder.fastest()
        }?;
        if built.partial && merges {
            return with(window, Matcher::Ends(scorer));
        }
        if built.partial && crowded && options.engine == Engine::Auto {
            return with(window, Matcher::Backtrack(scorer));
        }
        let parts = builder.finish(&built);
        let mut table = Table::checked(&parts).ok_or(DAMAGED)?;
        table.set_source(model);
        Ok(Self::assemble(&parts, table, scorer))
    }

    /// The motif engine, where it applies and leaves room for a table should it decline.
    fn chain(model: &Model<'a>, options: &Options, arena: &mut Arena<'a>) -> Option<Chain<'a>> {
        let lengths = options.min_length..=options.max_length.unwrap_or(usize::MAX);
        let applies =
            options.engine == Engine::Auto && !options.ends && cfg!(target_pointer_width = "64");
        let (floor, both) = (with_tie_margin(options.threshold), options.both_strands);
        // A trial in borrowed memory, which costs microseconds, leaves the arena whole.
        let fits = |chain: Chain<'_>| lengths.contains(&chain.length());
        let chosen =
            applies && Chain::compile(model, floor, both, &mut arena.scope()).is_some_and(fits);
        chosen.then(|| Chain::compile(model, floor, both, arena))?
    }

    fn assemble(parts: &Parts<'a>, table: Table<'a>, scorer: PrefixScorer<'a>) -> Self {
        let seeds = Vector {
            states: parts.seed_states,
            weights: parts.seed_weights,
        };
        let matcher = match parts.header.is_partial() {
            true => Matcher::Partial(Partial {
                table,
                seeds,
                scorer,
            }),
            false => Matcher::Full(table),
        };
        Pattern {
            header: parts.header,
            matcher,
        }
    }

    /// A pattern from parts that are not trusted, in linear time.
    pub(crate) fn from_parts(model: Model<'a>, parts: &Parts<'a>) -> Result<Self> {
        let mut table = parts.check(&model)?;
        // Firmware that only loads patterns should not pay for a check that only writing needs.
        if cfg!(not(target_os = "none")) {
            table.set_source(&model);
        }
        Ok(Self::assemble(
            parts,
            table,
            PrefixScorer::new(&model, parts.onward, &parts.header.options()),
        ))
    }

    /// The table, full or partial.
    pub(crate) fn any_table(&self) -> Option<&Table<'a>> {
        match &self.matcher {
            Matcher::Full(table) | Matcher::Partial(Partial { table, .. }) => Some(table),
            _ => None,
        }
    }

    /// The table as flat arrays, if the engine has one.
    pub(crate) fn parts(&self) -> Option<Parts<'a>> {
        match &self.matcher {
            Matcher::Full(table) => Some(table.parts()),
            Matcher::Partial(partial) => Some(Parts {
                onward: partial.scorer.onward,
                seed_states: partial.seeds.states,
                seed_weights: partial.seeds.weights,
                ..partial.table.parts()
            }),
            _ => None,
        }
    }

    /// The memory that [`Pattern::compile_containing`] needs, for a word of `length` symbols.
    pub fn containing_size(model: &Model<'_>, length: usize) -> usize {
        let bounds = Arena::measure(|arena| tight::reserve(arena, model.states()));
        let walk = Arena::measure(|arena| Words::reserve(arena, model));
        Arena::measure(|arena| {
            WordSpace::new(arena, length);
            arena.take_dirty::<f64>(model.states());
            arena.take_dirty::<u8>(bounds.max(walk));
        })
    }

    /// Compiles a search for the most probable substring that contains `word`. A feed delivers
    /// nothing, and [`Stream::finish`](super::Stream::finish) gives the answer.
    ///
    /// The threshold starts from the word's own probability or from `options.threshold`, whichever
    /// is greater, and rises with each match. That option may be 0 if the word itself could match.
    pub fn compile_containing(
        model: &Model<'a>,
        word: &[u8],
        options: &Options,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let stand_in = if options.threshold == 0.0 {
            1.0
        } else {
            options.threshold
        };
        Options {
            threshold: stand_in,
            ..*options
        }
        .check(&model.alphabet)?;
        if options.ends {
            return Err(Error::argument(
                c"a scan reports either ends or the best match around a word",
            ));
        }
        if !(1..=options
            .max_length
            .unwrap_or(usize::MAX)
            .min(MAX_WINDOW as usize))
            .contains(&word.len())
        {
            return Err(Error::argument(
                c"the word must not be empty, nor longer than the maximum length",
            ));
        }
        let least = Self::containing_size(model, word.len());
        let spare = memory
            .len()
            .checked_sub(least)
            .ok_or(Error::too_small(least))?;
        let mut arena = Arena::new(memory);
        let words = WordSpace::new(&mut arena, word.len()).fill(model, word)?;
        let onward = arena.take(model.states());
        let mut options = *options;
        if word.len() >= options.min_length {
            let own = words.probability(&PrefixScorer::new(model, onward, &options), arena.scope());
            options.threshold = options.threshold.max(own);
        }
        if options.threshold == 0.0 {
            let cause =
                c"the word alone is too improbable or too short to start from; give a threshold";
            return Err(Error::argument(cause));
        }
        let window = Some(bound(model, &options, onward, arena.scope())?).filter(|&w| w > 0);
        let header = Header::new(&options, window.ok_or(UNBOUNDED)?);
        let mut scorer = PrefixScorer::new(model, onward, &options);
        scorer.add_caches(&mut arena, spare);
        Ok(Pattern {
            header,
            matcher: Matcher::Best(scorer, words),
        })
    }

    /// The options that decide the matches. Those that only decide the cost have their defaults.
    pub fn options(&self) -> Options {
        self.header.options()
    }

    /// A length that no match exceeds. Only a scan for ends can have none.
    pub fn window(&self) -> Option<usize> {
        Some(self.header.window as usize).filter(|&window| window > 0)
    }

    /// The table, if it is full.
    pub fn table(&self) -> Option<&Table<'a>> {
        match &self.matcher {
            Matcher::Full(table) => Some(table),
            _ => None,
        }
    }

    /// Whether the table is full, so that a scan needs neither the model nor floating point.
    pub fn is_full(&self) -> bool {
        self.table().is_some()
    }

    /// The rows in the table; 0 if there is none.
    pub fn table_rows(&self) -> usize {
        self.parts()
            .map_or(0, |parts| parts.cells.len() / parts.header.width as usize)
    }

    /// The bytes in the table, as [`Options::table_bytes`] counts them; 0 if there is none.
    pub fn table_bytes(&self) -> usize {
        self.parts().map_or(0, |parts| parts.bytes())
    }

    /// The engine, in words for people. They may change between releases.
    pub fn engine_name(&self) -> &'static str {
        match self.matcher {
            Matcher::Full(_) => "full table",
            Matcher::Partial(_) if self.table_rows() > 1 => "partial table",
            Matcher::Chain(_) => "motif",
            _ => "direct",
        }
    }
}
