//! Searching a prepared word list: its prefixes, breadth first, each with the input's edit automaton.
//!
//! A prefix goes when no length that its endings have is within the edits left, or when its best
//! ending is less probable than the ranking's last string. The search allows one more edit at a
//! time: each pass costs a small part of the next, and finds it a probability to beat.

mod automaton;
mod links;
mod walk;

pub(super) use links::Links;

use super::query::Shape;
use super::search::Search;
use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, require_room};
use crate::base::wide::Wide;
use crate::model::Model;
use automaton::Input;

/// With more edits, prefixes that meet should be merged, as a table does.
pub(super) const MOST_EDITS: usize = 3;

/// Covers the rounding of a product of a string's weights, taken in another order.
const ROUNDING: f64 = 1.0 + 1e-12;

/// Whether the model is a word list, and there are few enough edits to go through its prefixes.
pub(super) fn serves(model: &Model<'_>, shape: &Shape) -> bool {
    model.is_word_list && model.is_deterministic() && shape.edits <= MOST_EDITS
}

/// Memory for the prefixes or the cells of a search, in a list of millions of strings.
pub(super) fn ample_size(shape: &Shape) -> usize {
    /// For one edit. Each further edit multiplies the prefixes by about 8.
    const BYTES: usize = 32 << 10;
    (BYTES << (3 * shape.edits)).saturating_mul(1 + shape.length / automaton::LONGEST)
}

/// Searches to the end, unless the input is too long or the memory too short.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    links: &Links<'_>,
    mut arena: Arena<'_>,
) -> Attempt {
    let query = search.query;
    let shape = &query.shape;
    require_room(serves(query.model, shape) && shape.longest() <= automaton::LONGEST)?;
    let mut arena = arena.scope();
    let input = Input::new(query, &mut arena)?;
    let greatest = Wide::from(links.greatest_probability) * ROUNDING;
    let fewest = if shape.by_distance { shape.edits } else { 0 };
    for edits in fewest..=shape.edits {
        walk::run(search, links, &input, edits, arena.scope())?;
        // Where counts are equal, as in a whitelist, more edits could only tie, and would lose.
        if search.ranking.is_closed_to(query, greatest) {
            break;
        }
    }
    search.conclude();
    Ok(())
}
