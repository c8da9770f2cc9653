//! The entry points, and the choice of engine.

use super::descent::Descent;
use super::fast::{self, Weights};
use super::large_k;
use super::lexicon::{self, Links};
use super::memory::{IS_HOSTED, Needs};
use super::query::{Options, Query, Shape};
use super::ranking::{Found, Ranking};
use super::reached::{self, Starts};
use super::search::Search;
use super::table::{Layers, Table};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::proof::{Budget, Proof};
use crate::base::shortage::{Attempt, require_room};
use crate::base::simd::Level;
use crate::model::Model;

/// The best strings within `options.edits` of `text`, which is made of codes.
///
/// `memory` has at least [`find_size`](super::find_size) bytes, and holds the result. For a
/// deterministic model the time is O(length × edits × arcs), given room for the prefixes that tie,
/// and of a large model only the arcs within reach count. For others it can be exponential: when
/// the budget ends, the result has the best strings so far, and a bound.
pub fn find<'m>(
    model: &Model<'_>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    search(model, None, text, options, memory)
}

/// What is worked out once for a model. Each part only saves time.
#[derive(Clone, Copy, Debug, Default)]
struct Prepared<'a> {
    weights: Option<Weights<'a>>,
    links: Option<Links<'a>>,
    starts: Starts,
}

impl<'a> Prepared<'a> {
    fn new(model: &Model<'_>, arena: &mut Arena<'a>) -> Self {
        match (IS_HOSTED, model.is_word_list) {
            (false, _) => Prepared::default(),
            (true, true) => Prepared {
                links: Links::new(model, arena),
                ..Prepared::default()
            },
            (true, false) => Prepared {
                weights: Weights::new(model, arena),
                links: None,
                starts: arena
                    .check()
                    .map(|()| Starts::of(model))
                    .unwrap_or_default(),
            },
        }
    }
}

/// A model prepared for many searches. It is immutable, and threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct Searcher<'a> {
    model: Model<'a>,
    prepared: Prepared<'a>,
}

impl<'a> Searcher<'a> {
    /// The memory that [`Searcher::new`] needs: about 16 bytes an arc at most.
    pub fn size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| Prepared::new(model, arena))
    }

    /// Prepares `model`, in time linear in its arcs. A word list gains an index, which makes
    /// searches with up to 3 edits many times faster.
    pub fn new(model: &Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let prepared = Prepared::new(model, &mut arena);
        arena.check()?;
        Ok(Searcher {
            model: *model,
            prepared,
        })
    }

    /// The model that was prepared.
    pub fn model(&self) -> &Model<'a> {
        &self.model
    }

    /// As [`find`], without preparing the model again.
    pub fn find<'m>(
        &self,
        text: &[u8],
        options: &Options,
        memory: &'m mut [u8],
    ) -> Result<Found<'m>> {
        search(&self.model, Some(&self.prepared), text, options, memory)
    }
}

fn search<'m>(
    model: &Model<'_>,
    prepared: Option<&Prepared<'_>>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let Some(nearer) = large_k::nearer(text.len(), options) else {
        return search_once(model, prepared, text, options, memory);
    };
    let size = memory.len();
    let fits = |options: &Options| {
        Needs::new(model, &Shape::new(model, text.len(), options)).least <= size
    };
    large_k::search(
        model,
        (nearer, options.edits),
        memory,
        fits,
        |options, memory| search_once(model, prepared, text, options, memory),
    )
}

fn search_once<'m>(
    model: &Model<'_>,
    prepared: Option<&Prepared<'_>>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let query = Query::new(model, text, options)?;
    let needs = Needs::new(model, &query.shape);
    if memory.len() < needs.least {
        return Err(Error::too_small(needs.least));
    }
    let engines = Engines {
        prepared: prepared.filter(|_| IS_HOSTED),
        level: Level::choose(options.portable),
        reserve: needs.reserve,
        spare: memory.len().checked_sub(needs.with_table),
    };
    let mut arena = Arena::new(memory);
    let mut ranking = Ranking::new(&mut arena, &query.shape);
    let mut budget = Budget::new(options.budget);
    let proof = ranking.fill(&query, |query, ranking| {
        let mut proof = Proof::Exact;
        if query.shape.edits > 0 {
            let mut search = Search::new(query, ranking, budget);
            // What each engine achieves is in `search`, whether or not the budget lasts.
            engines.run(&mut search, arena.scope()).ok();
            (proof, budget) = (search.proof(), search.budget);
        }
        if query.shape.edits == 0 || proof != Proof::Exact {
            engines.offer_input(query, ranking, arena.scope());
        }
        proof
    });
    Ok(ranking.finish(&query, proof))
}

/// What the engines of one call share.
#[derive(Clone, Copy)]
struct Engines<'e> {
    prepared: Option<&'e Prepared<'e>>,
    level: Level,
    /// The bytes that sweeps and the descent need.
    reserve: usize,
    /// The bytes left beside the smallest table, if that fits.
    spare: Option<usize>,
}

impl Engines<'_> {
    /// Tries each engine that suits the model, the fastest first. One that runs out of memory leaves
    /// the work to the next.
    fn run(&self, search: &mut Search<'_, '_>, mut arena: Arena<'_>) -> Attempt {
        if IS_HOSTED {
            self.run_within_reach(search, arena.scope()).ok();
            if search.is_proved() {
                return Ok(());
            }
            search.budget.check()?;
        }
        let query = search.query;
        match self.spare {
            Some(spare) if !lexicon::serves(query.model, &query.shape) => {
                self.run_with_table(search, arena, spare)
            }
            _ => search.descend(None, arena),
        }
    }

    /// The engines that look only at what the input can reach.
    fn run_within_reach(&self, search: &mut Search<'_, '_>, mut arena: Arena<'_>) -> Attempt {
        let prepared = self.prepared.copied().unwrap_or_default();
        if let Some(links) = &prepared.links
            && lexicon::search(search, links, arena.scope()).is_ok()
        {
            return Ok(());
        }
        search.budget.check()?;
        reached::search(
            search,
            &prepared.starts,
            (arena, self.reserve),
            |search, arena| {
                let shape = &search.query.shape;
                let reserve = Needs::new(search.query.model, shape).reserve;
                let least =
                    Arena::measure(|arena| Layers::new(arena, shape, 0)).saturating_add(reserve);
                let Some(spare) = arena.remaining().checked_sub(least) else {
                    return Ok(());
                };
                let engines = Engines {
                    prepared: None,
                    reserve,
                    ..*self
                };
                engines.run_with_table(search, arena, spare)
            },
        )
    }

    /// Offers the input as it is.
    #[inline(never)]
    fn offer_input(&self, query: &Query<'_>, ranking: &mut Ranking<'_>, mut arena: Arena<'_>) {
        // Otherwise a vector would be cleared for all of a large model's states.
        if IS_HOSTED && !query.model.is_deterministic() {
            let starts = self
                .prepared
                .map(|prepared| prepared.starts)
                .unwrap_or_default();
            let (unedited, memory) = (&query.within(0), (arena.scope(), self.reserve));
            let mut search = Search::new(unedited, ranking, Budget::new(0));
            let offered = reached::search(&mut search, &starts, memory, |search, mut arena| {
                let mut descent = Descent::new(&mut arena, &search.query.shape);
                require_room(arena.check().is_ok())?;
                descent.offer_input(search.query, search.ranking);
                search.conclude();
                Ok(())
            });
            if offered.is_ok() && search.is_proved() {
                return;
            }
        }
        Descent::new(&mut arena, &query.shape).offer_input(query, ranking);
    }

    /// The engines that bound every state.
    fn run_with_table(
        &self,
        search: &mut Search<'_, '_>,
        mut arena: Arena<'_>,
        spare: usize,
    ) -> Attempt {
        let weights = self.prepared.and_then(|prepared| prepared.weights);
        fast::search(search, weights, self.level, (arena.scope(), self.reserve)).ok();
        if search.is_proved() {
            return Ok(());
        }
        let (query, mut arena) = (search.query, arena.scope());
        let mut table = Table::new(query, Layers::new(&mut arena, &query.shape, spare));
        // Rounding adds at most a key at each symbol.
        search.begin(&mut table, &mut arena, query.shape.longest())?;
        search.finish(&mut table, &mut arena)
    }
}
