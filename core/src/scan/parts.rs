//! A table as flat arrays, the same on every target. Images store these: **the layout is permanent**.

use super::prefix_scorer::PrefixScorer;
use super::table::{DAMAGED, Record, Table};
use super::{Engine, Options};
use crate::base::error::Result;
use crate::model::Model;

/// The longest match supported.
pub(super) const MAX_WINDOW: u32 = 1 << 24;

const BOTH_STRANDS: u32 = 1;
const ENDS: u32 = 2;
const PARTIAL: u32 = 4;

/// The options that decide the matches, and the shape of the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Header {
    /// The bits of an `f64`.
    threshold: u64,
    min_length: u64,
    /// 0 for none.
    max_length: u64,
    /// No match is longer. At least 1, unless there is no bound.
    pub(super) window: u32,
    /// The longest string in the table.
    pub(super) depth: u32,
    /// The cells in a row: one more than there are symbols.
    pub(super) width: u32,
    flags: u32,
}

impl Header {
    pub(super) fn new(options: &Options, window: u32) -> Self {
        let flag = |set: bool, flag: u32| if set { flag } else { 0 };
        Header {
            threshold: options.threshold.to_bits(),
            min_length: options.min_length as u64,
            max_length: options.max_length.unwrap_or(0) as u64,
            window,
            flags: flag(options.both_strands, BOTH_STRANDS) | flag(options.ends, ENDS),
            ..Header::default()
        }
    }

    pub(super) fn options(&self) -> Options {
        let length = |length: u64| usize::try_from(length).unwrap_or(usize::MAX);
        Options {
            threshold: f64::from_bits(self.threshold),
            min_length: length(self.min_length),
            max_length: (self.max_length != 0).then_some(length(self.max_length)),
            both_strands: self.flags & BOTH_STRANDS != 0,
            ends: self.flags & ENDS != 0,
            engine: Engine::Auto,
            ..Options::default()
        }
    }

    /// Whether the table has open records.
    pub(crate) fn is_partial(&self) -> bool {
        self.flags & PARTIAL != 0
    }

    pub(super) fn set_partial(&mut self) {
        self.flags |= PARTIAL;
    }

    pub(super) fn is_known(&self) -> bool {
        self.flags <= BOTH_STRANDS | ENDS | PARTIAL && (1..=MAX_WINDOW).contains(&self.window)
    }
}

/// Everything in a table. The last three arrays are empty unless it is partial.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Parts<'a> {
    pub(crate) header: Header,
    /// The column of each of the 256 bytes.
    pub(crate) classes: &'a [u8],
    pub(crate) cells: &'a [u32],
    pub(crate) outputs: &'a [u32],
    pub(crate) records: &'a [[u32; 4]],
    /// For each state, 2^256 times a bound on the non-empty strings from it.
    pub(crate) onward: &'a [f64],
    /// The entries of the seeds of open records. Weights are times 2^256.
    pub(crate) seed_states: &'a [u32],
    pub(crate) seed_weights: &'a [f64],
}

impl<'a> Parts<'a> {
    /// The bytes in a table with so many cells, records, states' bounds and seed entries.
    pub(super) fn bytes_of(cells: usize, records: usize, bounds: usize, seeds: usize) -> usize {
        size_of::<Header>() + 256 + 8 * cells + 16 * records + 8 * bounds + 12 * seeds
    }

    pub(crate) fn bytes(&self) -> usize {
        let (bounds, seeds) = (self.onward.len(), self.seed_states.len());
        Self::bytes_of(self.cells.len(), self.records.len(), bounds, seeds)
    }

    /// The table, once it is known that scanning with it and `model` stays in bounds.
    pub(super) fn check(&self, model: &Model<'_>) -> Result<Table<'a>> {
        let table = Table::checked(self).ok_or(DAMAGED)?;
        let seed_fits = |record: Record| {
            let (start, size) = record.seed();
            let room = self.seed_states.len().saturating_sub(start);
            record.kind().is_match() || (1..=room.min(PrefixScorer::width(model))).contains(&size)
        };
        let valid = self.header.options().check(&model.alphabet).is_ok()
            && (!self.header.is_partial()
                || (self.onward.len() == model.states()
                    && self.seed_states.len() == self.seed_weights.len()
                    && self
                        .seed_states
                        .iter()
                        .all(|&s| (s as usize) < model.states())
                    && self.records.iter().copied().map(Record).all(seed_fits)));
        if valid && self.header.width as usize == model.alphabet.count() + 1 {
            Ok(table)
        } else {
            Err(DAMAGED)
        }
    }
}
