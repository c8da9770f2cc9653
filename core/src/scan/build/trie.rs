//! The table while it is still a tree.
//!
//! Until it is linked, a cell holds 0, the *number* of its child row, or [`OPEN`] over a priority;
//! and its list holds only the records of its own string.

use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage};
use crate::model::Model;
use crate::scan::prefix_scorer::{Entries, PrefixScorer, Sums, fill_complements, log_of};
use crate::scan::table::{Kind, NO_RECORD, Record};
use crate::scan::{Parts, Strand};

/// Marks a cell whose string can be extended to a match, but has no row yet.
pub(super) const OPEN: u32 = 1 << 31;

/// Numbers of rows, records and seed entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) rows: usize,
    pub(super) records: usize,
    pub(super) seeds: usize,
}

impl Counts {
    /// The most that a trie of one row takes: each cell may match and be open, on both strands.
    pub(super) fn root(model: &Model<'_>) -> Self {
        Counts {
            rows: 1,
            records: 4 * model.alphabet.count(),
            seeds: PrefixScorer::width(model),
        }
    }
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Row {
    /// The cell that leads here.
    pub(super) parent: u32,
    /// The length of the row's prefix.
    pub(super) depth: u32,
    /// The start and size of the prefix's forward vector among the seeds.
    pub(super) seed: [u32; 2],
    /// The probability of the prefix in uniform text.
    pub(super) chance: f32,
    /// When linking: the first cell of the row of the longest proper suffix.
    pub(super) fallback: u32,
    /// When linking: the next row, breadth first.
    pub(super) queued: u32,
}

pub(super) struct Trie<'a> {
    pub(super) classes: &'a mut [u8],
    complements: &'a mut [u8],
    pub(super) sums: Sums<'a>,
    pub(super) cells: &'a mut [u32],
    pub(super) outputs: &'a mut [u32],
    pub(super) records: &'a mut [[u32; 4]],
    pub(super) rows: &'a mut [Row],
    pub(super) seeds: Entries<'a>,
    pub(super) width: usize,
    pub(super) used: Counts,
    /// The cells that are open. Each will take a record.
    pub(super) opens: usize,
    /// The open strings met at each symbol of uniform text, on average.
    pub(super) open_rate: f64,
}

impl<'a> Trie<'a> {
    /// Touches no memory, so that the same call finds a finished trie again.
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>, room: Counts) -> Self {
        let width = model.alphabet.count() + 1;
        Trie {
            classes: arena.take_dirty(256),
            complements: arena.take_dirty(width - 1),
            sums: Sums::new(arena, model),
            cells: arena.take_dirty(room.rows * width),
            outputs: arena.take_dirty(room.rows * width),
            records: arena.take_dirty(room.records),
            rows: arena.take_dirty(room.rows),
            seeds: Entries::new(arena, room.seeds),
            width,
            used: Counts::default(),
            opens: 0,
            open_rate: 0.0,
        }
    }

    pub(super) fn clear(&mut self, model: &Model<'_>) {
        for (class, symbol) in self.classes.iter_mut().zip(model.alphabet.map) {
            *class = (*symbol).min((self.width - 1) as u8);
        }
        fill_complements(&model.alphabet, self.complements);
        self.sums.clear();
    }

    /// The size of the table so far, with `bounds` states' bounds; without any, seeds do not count.
    pub(super) fn bytes(&self, bounds: usize) -> usize {
        let seeds = if bounds == 0 { 0 } else { self.used.seeds };
        Parts::bytes_of(
            self.used.rows * self.width,
            self.used.records + self.opens,
            bounds,
            seeds,
        )
    }

    /// Adds an empty row under the cell `parent`, or the root, and gives its number.
    pub(super) fn add_row(&mut self, parent: Option<usize>) -> Attempt<usize> {
        let number = self.used.rows;
        *self.rows.get_mut(number).ok_or(Shortage::Memory)? = Row {
            parent: parent.unwrap_or(0) as u32,
            depth: parent.map_or(0, |cell| self.rows[cell / self.width].depth + 1),
            ..Row::default()
        };
        self.cells[number * self.width..][..self.width].fill(0);
        self.outputs[number * self.width..][..self.width].fill(NO_RECORD);
        if let Some(cell) = parent {
            self.cells[cell] = number as u32;
        }
        self.used.rows += 1;
        Ok(number)
    }

    /// Puts `record` in the list of `cell`, by falling key.
    pub(super) fn add_record(&mut self, cell: usize, record: Record) -> Attempt {
        let index = self.used.records;
        let (mut before, mut after) = (None, self.outputs[cell]);
        while after != NO_RECORD && self.record(after).key() > record.key() {
            (before, after) = (Some(after), self.record(after).next());
        }
        *self.records.get_mut(index).ok_or(Shortage::Memory)? = record.followed_by(after).0;
        match before {
            Some(before) => self.set_next(before, index as u32),
            None => self.outputs[cell] = index as u32,
        }
        self.used.records += 1;
        Ok(())
    }

    pub(super) fn record(&self, index: u32) -> Record {
        Record(self.records[index as usize])
    }

    pub(super) fn set_next(&mut self, index: u32, next: u32) {
        self.records[index as usize] = self.record(index).followed_by(next).0;
    }

    /// Ends growth: turns probabilities into logs and open cells into records, and drops the seeds
    /// that no open cell needs.
    pub(super) fn settle(&mut self) -> Attempt {
        for words in &mut self.records[..self.used.records] {
            let mut record = Record(*words);
            record.set_payload(log_of(record.value()).to_bits());
            *words = record.0;
        }
        self.used.seeds = 0;
        for number in 0..self.used.rows {
            let Row {
                depth,
                seed: [start, size],
                ..
            } = self.rows[number];
            let (kept, opens) = (self.used.seeds, self.opens);
            for cell in number * self.width..(number + 1) * self.width {
                if self.cells[cell] & OPEN != 0 {
                    (self.cells[cell], self.opens) = (0, self.opens - 1);
                    let payload = u64::from(size) << 32 | kept as u64;
                    self.add_record(cell, Record::new(Kind::OPEN, depth + 1, payload))?;
                }
            }
            if self.opens < opens {
                let entries = start as usize..(start + size) as usize;
                self.seeds.states.copy_within(entries.clone(), kept);
                self.seeds.weights.copy_within(entries, kept);
                self.used.seeds += size as usize;
            }
        }
        Ok(())
    }

    /// Adds the reverse complement of every string that has a record.
    pub(super) fn mirror(&mut self) -> Attempt {
        for cell in 0..self.used.rows * self.width {
            let mut index = self.outputs[cell];
            while index != NO_RECORD {
                let record = self.record(index);
                if record.kind().strand() == Strand::Forward {
                    let image = self.mirror_cell(cell)?;
                    self.add_record(image, record.mirrored())?;
                }
                index = record.next();
            }
        }
        Ok(())
    }

    /// The cell of the reverse complement of the string of `cell`, with the rows on the way to it.
    fn mirror_cell(&mut self, mut cell: usize) -> Attempt<usize> {
        let mut row = 0;
        loop {
            let image = row * self.width + usize::from(self.complements[cell % self.width]);
            if cell < self.width {
                return Ok(image);
            }
            row = match self.cells[image] {
                0 => self.add_row(Some(image))?,
                child => child as usize,
            };
            cell = self.rows[cell / self.width].parent as usize;
        }
    }
}
