//! How much memory a search needs, and how much it can use.

use super::descent::Descent;
use super::query::{Options, Shape};
use super::ranking::Ranking;
use super::sweep::Sweep;
use super::table::{ARC_STEPS, Layers};
use super::{large_k, lexicon, reached};
use crate::base::arena::Arena;
use crate::model::Model;

/// Whether the engines that only save time are linked. Firmware is spared them.
pub(super) const IS_HOSTED: bool = cfg!(not(target_os = "none"));

/// The least memory that [`find`](super::find) and [`Searcher::find`](super::Searcher::find) accept
/// for an input of `length` codes or fewer. It grows as states × edits × log(length), and as `top`
/// × length. The states do not count for a word list with up to 3 edits, nor for a large
/// deterministic model that has more arcs than the input has neighbours.
///
/// More makes the search faster and never changes an exact answer: see [`recommended_size`].
pub fn find_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    let options = &large_k::nearer(length, options).unwrap_or(*options);
    Needs::new(model, &Shape::new(model, length, options)).least
}

/// Memory in which a search of `length` codes or fewer usually runs at full speed: [`find_size`],
/// and at most 64 MB and 16 bytes an arc more. A search touches only the part that it uses.
pub fn recommended_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    /// A table that is kept whole, with the sweeps beside it, for each state, position and 8 edits.
    const BYTES_A_CELL: usize = 50;
    /// Bundles of vectors make that so many times larger.
    const BUNDLES: usize = 100;
    /// Of the widest sweep that is worth its memory, beyond the strings asked for.
    const WIDTH: usize = if IS_HOSTED { 256 } else { 16 };
    const MOST: usize = 64 << 20;

    let options = &large_k::nearer(length, options).unwrap_or(*options);
    let shape = &Shape::new(model, length, options);
    let width = shape.top.saturating_mul(8).saturating_add(WIDTH);
    let sweeps = Arena::measure(|arena| Sweep::new(arena, shape, width));
    let cells = (shape.states.saturating_mul(length.saturating_add(2)))
        .saturating_mul(shape.levels().div_ceil(8) << u8::from(shape.swaps));
    let has_bundles = IS_HOSTED && !model.is_deterministic();
    let table = cells.saturating_mul(BYTES_A_CELL * if has_bundles { BUNDLES } else { 1 });
    let (work, packed_arcs) = match (lexicon::serves(model, shape), IS_HOSTED) {
        _ if shape.edits == 0 => (0, 0),
        (true, true) => (lexicon::ample_size(shape).saturating_add(sweeps), 0),
        (true, false) => (0, 0),
        (false, true) => (table.saturating_add(sweeps), model.arc_count() * 16),
        (false, false) => (table.saturating_add(sweeps), 0),
    };
    (Needs::new(model, shape).least).saturating_add(work.min(MOST) + packed_arcs)
}

/// The sizes that decide a search's course.
pub(super) struct Needs {
    /// For sweeps and the descent.
    pub(super) reserve: usize,
    /// With the ranking and the smallest table.
    pub(super) with_table: usize,
    pub(super) least: usize,
}

impl Needs {
    #[inline(never)]
    pub(super) fn new(model: &Model<'_>, shape: &Shape) -> Self {
        let sweep = Arena::measure(|arena| Sweep::new(arena, shape, 1));
        let reserve = sweep.max(Arena::measure(|arena| Descent::new(arena, shape)));
        let without_table = Arena::measure(|arena| {
            Ranking::new(arena, shape);
            arena.take_dirty::<u8>(reserve);
        });
        let with_table = Arena::measure(|arena| {
            arena.take_dirty::<u8>(without_table - Arena::measure(|_| ()));
            Layers::new(arena, shape, 0);
        });
        // Trying every edit costs no more than a table would.
        let is_quick = model.is_deterministic()
            && shape.states >= reached::LARGE_MODEL
            && shape.edits <= lexicon::MOST_EDITS
            && shape.most_strings() / ARC_STEPS <= model.arc_count();
        let needs_table = !(is_quick || lexicon::serves(model, shape));
        Needs {
            reserve,
            with_table,
            least: if needs_table {
                with_table
            } else {
                without_table
            },
        }
    }
}
