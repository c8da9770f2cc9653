//! Building a table in whatever memory there is.
//!
//! The whole trie is tried first, depth first, which keeps only one path of forward vectors. If it
//! does not fit, the prefixes most likely to be met are put in first, and the strings at the edge
//! are left *open*, each with the vector from which a scan can carry on. Less memory moves the edge
//! nearer the root, and costs speed only.
//!
//! When the input's length is known, an estimate of the trie's size comes before all that, and a
//! trie that would not fit or be repaid is not tried.

pub(super) mod estimate;
mod grow;
mod link;
mod trie;

use super::prefix_scorer::{PrefixScorer, Vector};
use super::table::MAX_CELLS;
use super::{Header, Options, Parts};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::shortage::{Attempt, require_room};
use crate::model::Model;
use trie::{Counts, Row, Trie};

/// A model of at most so many arcs takes a step in less time than a load from main memory.
const SMALL_MODEL: usize = 1500;
/// A model of so many arcs does not stay in the cache, so that each step waits for memory.
const LARGE_MODEL: usize = 100_000;

/// A failed try at a trie of fewer rows costs no more than estimating its size.
const WORTH_ESTIMATING: usize = 2000;

/// The most bytes worth having in a partial table, where there are caches.
fn useful_partial_bytes(model: &Model<'_>) -> usize {
    match model.arc_count() {
        _ if cfg!(not(target_pointer_width = "64")) => usize::MAX,
        ..=SMALL_MODEL => 4 << 20,
        // Long candidates meet in the same states and share their cache misses, which rows add to.
        LARGE_MODEL.. if model.is_deterministic() => (512 << 10) + 24 * model.states(),
        _ => usize::MAX,
    }
}

/// The least memory that [`Builder`] needs: room for the root.
pub(super) fn least_size(model: &Model<'_>) -> usize {
    Arena::measure(|arena| Trie::new(arena, model, Counts::root(model)))
}

/// What the arrays of a trie may need between them.
const PADDING: usize = 64;

/// The bytes for four rows under construction, with so many records and seed entries.
fn unit_bytes(model: &Model<'_>, records: usize, seeds: usize) -> usize {
    4 * (8 * (model.alphabet.count() + 1) + size_of::<Row>()) + 16 * records + 12 * seeds
}

/// The records allowed for every four rows of a whole trie: a match in about half the cells.
fn whole_records(model: &Model<'_>) -> usize {
    2 * model.alphabet.count() + 4
}

/// The memory beyond [`least_size`] for a whole trie of so many rows, or for as much of it as
/// `options` allow. Growing it holds a forward vector for each level of its `depth`.
pub(super) fn size_for(model: &Model<'_>, options: &Options, rows: usize, depth: usize) -> usize {
    /// A partial table is built in up to so many times its size: each row keeps its vector, and a
    /// third of the room is tried first when there are two strands.
    const WHILE_BUILDING: usize = 6;
    let unit = unit_bytes(model, whole_records(model), 1);
    let repaid = rows_repaid(model, options.expected_symbols).saturating_mul(WHILE_BUILDING);
    let path = depth.min(rows).saturating_mul(PrefixScorer::width(model));
    let size = rows.min(repaid).div_ceil(4).max(path).saturating_mul(unit);
    PADDING.saturating_add(match options.table_bytes {
        0 => size,
        limit => size.min(limit.saturating_mul(WHILE_BUILDING)),
    })
}

/// The most rows that `symbols` of input repay.
fn rows_repaid(model: &Model<'_>, symbols: u64) -> usize {
    let letters = model.alphabet.count();
    // Rough costs, in nanoseconds: a step along the model, and the other work on a row.
    let step = match model.arc_count() {
        arcs if !model.is_deterministic() => 60 + arcs / letters / 4,
        LARGE_MODEL.. => 250,
        _ => 25,
    };
    let share = step as f64 / (2 * (step + 30 * letters)) as f64;
    match symbols {
        0 => usize::MAX,
        _ => (symbols as f64 * share) as usize,
    }
}

/// A table that has been built in the builder's memory.
pub(super) struct Built {
    room: Counts,
    used: Counts,
    depth: u32,
    open_rate: f64,
    pub(super) partial: bool,
}

pub(super) struct Builder<'w, 'a> {
    pub(super) scorer: &'w PrefixScorer<'a>,
    pub(super) options: &'w Options,
    pub(super) window: u32,
    /// At least [`least_size`] bytes.
    pub(super) memory: &'a mut [u8],
    /// The size of the last table tried, if the memory held it.
    pub(super) last_bytes: usize,
}

impl<'a> Builder<'_, 'a> {
    /// Divides the memory, allowing so many records and seed entries for every four rows.
    fn room(&self, records: usize, seeds: usize) -> Counts {
        let model = &self.scorer.model;
        let (root, width) = (Counts::root(model), model.alphabet.count() + 1);
        let spare = self
            .memory
            .len()
            .saturating_sub(least_size(model) + PADDING);
        let units = spare / unit_bytes(model, records, seeds);
        let rows = (4 * units).min(self.repaid());
        Counts {
            rows: (root.rows + rows).min(MAX_CELLS / width),
            records: (root.records + units * records).min(1 << 30),
            seeds: (root.seeds + units * seeds).min(1 << 30),
        }
    }

    fn byte_limit(&self) -> usize {
        match self.options.table_bytes {
            0 => usize::MAX,
            limit => limit,
        }
    }

    /// Runs `grow` on an empty trie, adds the other strand, and links the result if it all fitted.
    fn attempt(
        &mut self,
        room: Counts,
        grow: &dyn Fn(&mut grow::Grower) -> Attempt,
    ) -> Attempt<Built> {
        let (limit, model) = (self.byte_limit(), &self.scorer.model);
        self.last_bytes = 0;
        let mut trie = Trie::new(&mut Arena::new(self.memory), model, room);
        trie.clear(model);
        let (scorer, min_length) = (self.scorer, self.options.min_length);
        grow(&mut grow::Grower::new(
            &mut trie,
            scorer,
            min_length,
            self.window,
        ))?;
        let partial = trie.opens > 0;
        trie.settle()?;
        if self.options.both_strands {
            trie.mirror()?;
        }
        self.last_bytes = trie.bytes(if partial { model.states() } else { 0 });
        require_room(self.last_bytes <= limit)?;
        Ok(Built {
            depth: trie.link(self.options.ends && !partial),
            room,
            open_rate: trie.open_rate,
            used: trie.used,
            partial,
        })
    }

    fn repaid(&self) -> usize {
        rows_repaid(&self.scorer.model, self.options.expected_symbols)
    }

    fn partial_room(&self) -> Counts {
        let model = &self.scorer.model;
        let letters = model.alphabet.count();
        let seed_size = 2 + 8 * model.arc_count() / (model.states() * letters);
        self.room(
            4 * letters + 4,
            4 * seed_size.min(PrefixScorer::width(model)),
        )
    }

    fn whole_room(&self) -> Counts {
        self.room(whole_records(&self.scorer.model), 1)
    }

    /// The whole trie, if it fits and is repaid.
    fn whole(&mut self) -> Attempt<Built> {
        let limit = self.byte_limit();
        self.attempt(self.whole_room(), &|grower| grower.grow_whole(limit))
    }

    /// The whole trie if it fits and is repaid, else as much of it as is.
    pub(super) fn fastest(&mut self) -> Result<Built> {
        // A caller who states the input's length wants speed, and not a full table for its own sake.
        let for_speed = self.options.expected_symbols > 0 && self.options.table_bytes == 0;
        let (room, repaid) = (self.whole_room().rows, self.repaid() as f64);
        if cfg!(target_pointer_width = "64") && for_speed && room > WORTH_ESTIMATING {
            let rows = estimate::rows(self.scorer, self.window, self.memory);
            if rows > 2.0 * room as f64 {
                return self.partial(false);
            }
            // The rest of a large trie saves time only where the text leaves a partial one.
            if rows > repaid / 32.0 && self.scorer.model.arc_count() < LARGE_MODEL {
                let built = self.partial(false)?;
                if !built.partial || rows > repaid * built.open_rate {
                    return Ok(built);
                }
            }
        }
        self.whole().or_else(|_| self.partial(false))
    }

    /// As much of the trie as fits, or with `root_only` none of it.
    pub(super) fn partial(&mut self, root_only: bool) -> Result<Built> {
        let (room, mut limit, repaid) = (self.partial_room(), self.byte_limit(), self.repaid());
        if self.options.table_bytes == 0 {
            limit = useful_partial_bytes(&self.scorer.model);
        }
        // The other strand's strings come last, and their number is not known before.
        let mut divisor = if self.options.both_strands { 3 } else { 1 };
        if root_only {
            divisor = usize::MAX;
        }
        loop {
            let share = Counts {
                rows: room.rows / divisor,
                records: room.records / divisor,
                seeds: if root_only { 0 } else { room.seeds },
            };
            let built = self.attempt(room, &|grower| {
                grower.grow_likeliest(share, limit / divisor, repaid)
            });
            if let Ok(built) = built {
                return Ok(built);
            }
            if share.rows <= 1 || limit / divisor == 0 {
                let cause = c"the limit on the table's size is below that of its first row";
                return Err(Error::argument(cause).with_value(self.last_bytes as f64));
            }
            divisor = divisor.saturating_mul(2);
        }
    }

    /// Gives up the memory to the table that was last built in it.
    pub(super) fn finish(self, built: &Built) -> Parts<'a> {
        let trie = Trie::new(&mut Arena::new(self.memory), &self.scorer.model, built.room);
        let mut header = Header::new(self.options, built.depth);
        (header.depth, header.width) = (built.depth, trie.width as u32);
        let mut onward: &[f64] = &[];
        if built.partial {
            (header.window, onward) = (self.window, self.scorer.onward);
            header.set_partial();
        }
        let cells = built.used.rows * trie.width;
        let (states, weights) = (trie.seeds.states, trie.seeds.weights);
        let seeds = Vector { states, weights }.part(0, built.used.seeds);
        Parts {
            header,
            classes: trie.classes,
            cells: &trie.cells[..cells],
            outputs: &trie.outputs[..cells],
            records: &trie.records[..built.used.records],
            onward,
            seed_states: seeds.states,
            seed_weights: seeds.weights,
        }
    }
}
