//! The entry points, and the plan of a search: how memory is shared out, and which pass comes next.
//!
//! Invariant: no string outside the ranking that belongs in it has a key above `ceiling`. Each
//! pass lowers the ceiling or raises the ranking's floor, and the answer is exact once they cross.

use super::descent::Descent;
use super::guide::{self, Guide, IMPOSSIBLE, Key};
use super::layer::Weights;
use super::query::{Options, Query, Shape};
use super::ranking::{Found, Ranking};
use super::sweep::Sweep;
use super::table::Table;
use super::vector::Vectors;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::proof::{Budget, Proof};
use crate::base::simd::Level;
use crate::model::Model;

/// Past this, making layers twice is quicker than fetching them from memory.
const ROOMY_TABLE: usize = 32 << 20;

/// The least memory that [`find`] and [`Searcher::find`] accept for an input of `length` codes or
/// fewer. It grows as states × edits × log(length), and as `top` × length.
///
/// More makes the search faster and never changes an exact answer. A few times
/// 32 × states × length bytes, for each 8 edits, is ample for all but the hardest models.
pub fn find_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    least_size(&Shape::new(model, length, options))
}

fn least_size(shape: &Shape) -> usize {
    let sweep = Arena::measure(|arena| Sweep::new(arena, shape, 1));
    let descent = Arena::measure(|arena| Descent::new(arena, shape));
    Arena::measure(|arena| {
        Ranking::new(arena, shape);
        let slots = Table::least_slots(shape);
        Table::new(arena, shape, slots, Weights::NONE, Level::PORTABLE);
        arena.take_dirty::<u8>(sweep.max(descent));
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
    weights: Weights<'a>,
}

impl<'a> Searcher<'a> {
    /// The memory that [`Searcher::new`] needs: 4 bytes an arc.
    pub fn size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| arena.take_dirty::<f32>(model.arc_count()))
    }

    /// Prepares `model`, in time linear in its arcs.
    pub fn new(model: &Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let rounded = arena.take_dirty(model.arc_count());
        arena.check()?;
        Ok(Searcher {
            model: *model,
            weights: Weights::new(model, rounded),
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
        search(&self.model, Some(self.weights), text, options, memory)
    }
}

fn search<'m>(
    model: &Model<'_>,
    prepared: Option<Weights<'_>>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let query = Query::new(model, text, options)?;
    let shape = &query.shape;
    let least = least_size(shape);
    let mut spare = (memory.len().checked_sub(least)).ok_or(Error::too_small(least))?;
    let mut arena = Arena::new(memory);
    let mut ranking = Ranking::new(&mut arena, shape);
    let mut arena = arena.scope();

    let mut proof = Proof::Exact;
    if shape.edits > 0 {
        let weights = prepared.unwrap_or_else(|| {
            let worthwhile = Searcher::size(model) <= spare / 4;
            spare -= if worthwhile { spare / 4 } else { 0 };
            let arcs = if worthwhile { model.arc_count() } else { 0 };
            Weights::new(model, arena.take_dirty(arcs))
        });
        let level = Level::choose(options.portable);
        let table = Table::new(&mut arena, shape, slots(shape, spare), weights, level);
        let mut search = Search {
            query: &query,
            ranking: &mut ranking,
            table,
            budget: Budget::new(options.budget),
            ceiling: Key::MAX,
        };
        if search.prove(&mut arena).is_none() {
            proof = Proof::Bound(match search.ceiling {
                Key::MAX => shape.trivial_bound(),
                ceiling => guide::above(ceiling).ln(),
            });
        }
    }
    if shape.edits == 0 || proof != Proof::Exact {
        Descent::new(&mut arena, shape).offer_input(&query, &mut ranking);
    }
    Ok(ranking.finish(&query, proof))
}

/// How many layers the table gets, with `spare` bytes over the minimum.
fn slots(shape: &Shape, spare: usize) -> usize {
    let (size, least) = (Table::slot_size(shape), Table::least_slots(shape));
    let two_passes = 4 << ((shape.length | 1).ilog2() / 2);
    let useful = (shape.length + 2).min((ROOMY_TABLE / size).max(two_passes));
    useful.clamp(least, least + spare / 4 * 3 / size)
}

struct Search<'s, 'm> {
    query: &'s Query<'s>,
    ranking: &'s mut Ranking<'m>,
    table: Table<'s>,
    budget: Budget,
    ceiling: Key,
}

impl Search<'_, '_> {
    fn is_proved(&self) -> bool {
        self.ceiling < self.ranking.floor(self.query)
    }

    /// Gives nothing if the budget ends first.
    fn prove(&mut self, arena: &mut Arena<'_>) -> Option<()> {
        let (query, shape) = (self.query, &self.query.shape);
        self.table.seek(query, 0, &mut self.budget).then_some(())?;
        self.ceiling = self.root_bound(&mut arena.scope());

        let mut width = shape.top.saturating_mul(2).saturating_add(2);
        if query.model.is_deterministic() && shape.top == 1 && !self.is_proved() {
            // The bound is the answer but for rounding, at most half a key at each symbol.
            let aim = self.ceiling - 8 - (shape.longest() / 2) as Key;
            self.sweep(arena, 256, aim)?;
        }
        while !self.is_proved() {
            if self.sweep(arena, width, IMPOSSIBLE + 1)? < width && !self.is_proved() {
                return self.descend(&mut arena.scope());
            }
            width = width.saturating_mul(4);
        }
        Some(())
    }

    #[inline(never)]
    fn root_bound(&self, arena: &mut Arena<'_>) -> Key {
        let mut vectors = Vectors::new(arena, &self.query.shape, 1);
        vectors.start(self.query.model, 0);
        self.table.bound(vectors.get(0), self.query.shape.edits)
    }

    /// Sweeps, looking at nothing under `aim`. Returns the width that memory allowed.
    #[inline(never)]
    fn sweep(&mut self, arena: &mut Arena<'_>, mut width: usize, aim: Key) -> Option<usize> {
        let (query, shape) = (self.query, &self.query.shape);
        while Arena::measure(|arena| Sweep::new(arena, shape, width)) > arena.remaining()
            && width > 1
        {
            width -= width.div_ceil(4);
        }
        let mut arena = arena.scope();
        let floor = self.ranking.floor(query).max(aim);
        let mut sweep = Sweep::new(&mut arena, shape, width);
        let dropped = sweep.run(
            query,
            &mut self.table,
            floor,
            self.ranking,
            &mut self.budget,
        )?;
        self.ceiling = self.ceiling.min(dropped.max(floor - 1));
        Some(width)
    }

    #[inline(never)]
    fn descend(&mut self, arena: &mut Arena<'_>) -> Option<()> {
        let (query, table) = (self.query, &mut self.table);
        let mut judge = |vectors: &mut Vectors<'_>, edits, position, budget: &mut Budget| {
            // With the budget spent, the search stops before it can act on the answer.
            if !table.seek(query, position, budget) {
                return Key::MAX;
            }
            let left = query.shape.edits - edits;
            vectors.retain(edits, |state| table.is_alive(state, left));
            table.bound(vectors.get(edits), left)
        };
        let mut descent = Descent::new(arena, &query.shape);
        (descent.run(query, &mut judge, self.ranking, &mut self.budget)).then_some(())
    }
}
