//! Algorithm 1 of "Most Probable String within Distance k": score every string within reach.
//!
//! Strings with the same first edits share their prefix's vector, and a table of the input's
//! suffixes scores what follows the last edit. Nothing is pruned.

use super::descent::Descent;
use super::query::{Options, Query, Shape};
use super::ranking::{Found, Ranking};
use super::vector::Vectors;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::ordered::{self, Key};
use crate::base::proof::{Budget, Proof};
use crate::base::wide::Wide;
use crate::model::Model;

fn layout<'m>(arena: &mut Arena<'m>, shape: &Shape) -> (Ranking<'m>, Descent<'m>, &'m mut [Wide]) {
    let suffixes = shape.length.saturating_add(1).saturating_mul(shape.states);
    (
        Ranking::new(arena, shape),
        Descent::new(arena, shape),
        arena.take_dirty(suffixes),
    )
}

/// The memory that [`enumerate`] needs for an input of `length` codes: 16 bytes for each position
/// and state, and a little more.
pub fn enumerate_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    Arena::measure(|arena| layout(arena, &Shape::new(model, length, options)))
}

/// The same strings as [`find`](super::find), by scoring every string within reach. There are
/// about `(length × symbols)^edits / edits!`, so this is for checking and comparison.
pub fn enumerate<'m>(
    model: &Model<'_>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let query = Query::new(model, text, options)?;
    let shape = &query.shape;
    let mut arena = Arena::new(memory);
    let (mut ranking, mut descent, suffixes) = layout(&mut arena, shape);
    arena.check()?;
    fill_suffixes(&query, suffixes);

    let mut budget = Budget::new(options.budget);
    descent.offer_input(&query, &mut ranking);
    let proof = ranking.fill(&query, |query, ranking| {
        let mut judge = |vectors: &mut Vectors<'_>, edits, position, _: &mut Budget| {
            if edits < query.shape.edits {
                return Key::MAX;
            }
            let suffix: &[Wide] = &suffixes[position * shape.states..];
            let terms = vectors.get(edits).iter();
            ordered::key(terms.fold(Wide::ZERO, |sum, e| sum + e.weight * suffix[e.state()]))
        };
        match descent.run(query, &mut judge, ranking, &mut budget) {
            Ok(()) => Proof::Exact,
            Err(_) => Proof::Bound(shape.trivial_bound()),
        }
    });
    Ok(ranking.finish(&query, proof))
}

/// The probability of the rest of the input, from each position and state.
fn fill_suffixes(query: &Query<'_>, suffixes: &mut [Wide]) {
    let (model, states) = (query.model, query.shape.states);
    for cell in (0..suffixes.len()).rev() {
        let (position, state) = (cell / states, cell % states);
        let next = &suffixes[(position + 1) * states..];
        suffixes[cell] = match query.symbol(position) {
            Some(symbol) => (model.arcs_on(state, symbol))
                .fold(Wide::ZERO, |sum, (target, weight)| {
                    sum + next[target] * weight
                }),
            None if next.is_empty() => model.finals[state].into(),
            None => Wide::ZERO,
        };
    }
}
