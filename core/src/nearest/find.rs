//! The entry points, and how a search's memory is shared out.

use super::descent::Descent;
use super::fast::{self, Weights};
use super::large_k;
use super::query::{Options, Query, Shape};
use super::ranking::{Found, Ranking};
use super::search::Search;
use super::sweep::Sweep;
use super::table::{Layers, Table};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::proof::{Budget, Proof};
use crate::base::shortage::Attempt;
use crate::base::simd::Level;
use crate::model::Model;

/// The least memory that [`find`] and [`Searcher::find`] accept for an input of `length` codes or
/// fewer. It grows as states × edits × log(length), and as `top` × length.
///
/// More makes the search faster and never changes an exact answer. For each 8 edits, 50 × states ×
/// length bytes more is ample for most models; dense ones can use a hundred times that.
pub fn find_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    let options = &large_k::nearer(length, options).unwrap_or(*options);
    let shape = Shape::new(model, length, options);
    least_size(&shape, reserve(&shape))
}

/// The least memory for sweeps and the descent.
fn reserve(shape: &Shape) -> usize {
    let sweep = Arena::measure(|arena| Sweep::new(arena, shape, 1));
    sweep.max(Arena::measure(|arena| Descent::new(arena, shape)))
}

fn least_size(shape: &Shape, reserve: usize) -> usize {
    Arena::measure(|arena| {
        Ranking::new(arena, shape);
        Layers::new(arena, shape, 0);
        arena.take_dirty::<u8>(reserve);
    })
}

/// The most probable strings within `options.edits` of `text`, which is made of codes.
///
/// `memory` has at least [`find_size`] bytes, and holds the result. For a deterministic model the
/// time is O(length × edits × arcs), given room for the prefixes that tie. For others it can be
/// exponential: when the budget ends, the result has the best strings so far, and a bound.
pub fn find<'m>(
    model: &Model<'_>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    search(model, None, text, options, memory)
}

/// A model prepared for many searches. It is immutable, and threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct Searcher<'a> {
    model: Model<'a>,
    weights: Option<Weights<'a>>,
}

impl<'a> Searcher<'a> {
    /// The memory that [`Searcher::new`] needs: at most 16 bytes an arc.
    pub fn size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| Weights::new(model, arena))
    }

    /// Prepares `model`, in time linear in its arcs.
    pub fn new(model: &Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let weights = Weights::new(model, &mut arena);
        arena.check()?;
        Ok(Searcher {
            model: *model,
            weights,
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
        search(&self.model, self.weights, text, options, memory)
    }
}

fn search<'m>(
    model: &Model<'_>,
    prepared: Option<Weights<'_>>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let Some(nearer) = large_k::nearer(text.len(), options) else {
        return search_once(model, prepared, text, options, memory);
    };
    let size = memory.len();
    let fits = |options: &Options| {
        let shape = Shape::new(model, text.len(), options);
        least_size(&shape, reserve(&shape)) <= size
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
    prepared: Option<Weights<'_>>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let query = Query::new(model, text, options)?;
    let shape = &query.shape;
    let reserve = reserve(shape);
    let least = least_size(shape, reserve);
    let spare = (memory.len().checked_sub(least)).ok_or(Error::too_small(least))?;
    let mut arena = Arena::new(memory);
    let mut ranking = Ranking::new(&mut arena, shape);

    let mut proof = Proof::Exact;
    if shape.edits > 0 {
        let mut search = Search::new(&query, &mut ranking, Budget::new(options.budget));
        // What each engine achieves is in `search`, whether or not the budget lasts.
        let level = Level::choose(options.portable);
        fast::search(&mut search, prepared, level, (arena.scope(), reserve)).ok();
        if !search.is_proved() {
            search_plainly(&mut search, arena.scope(), spare).ok();
        }
        proof = search.proof();
    }
    if shape.edits == 0 || proof != Proof::Exact {
        offer_input(&query, &mut ranking, arena.scope());
    }
    Ok(ranking.finish(&query, proof))
}

fn search_plainly(search: &mut Search<'_, '_>, mut arena: Arena<'_>, spare: usize) -> Attempt {
    let (query, mut arena) = (search.query, arena.scope());
    let mut table = Table::new(query, Layers::new(&mut arena, &query.shape, spare));
    // Rounding adds at most a key at each symbol.
    search.begin(&mut table, &mut arena, query.shape.longest())?;
    search.finish(&mut table, &mut arena)
}

#[inline(never)]
fn offer_input(query: &Query<'_>, ranking: &mut Ranking<'_>, mut arena: Arena<'_>) {
    Descent::new(&mut arena, &query.shape).offer_input(query, ranking);
}
