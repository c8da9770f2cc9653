//! Divides the input into batches that can be scanned apart.
//!
//! A batch holds many short records, or a piece of a long one. A piece starts with a copy of the
//! last `window - 1` codes before it, so it contains every match that ends in its new part,
//! and also every match that starts before the part which the next piece copies.

use std::ops::Range;

use kmps_host::failure::{Failure, Result};
use kmps_host::input::Records;

/// What a record adds to the size of a batch, beside its codes and name.
const PIECE_BYTES: usize = 64;
/// From this size up, a batch keeps whatever the reader gives beyond what was asked.
const LOOSE_BATCH: usize = 256 << 10;

/// Part of a record.
pub(super) struct Piece<'b> {
    pub(super) name: &'b [u8],
    pub(super) codes: &'b [u8],
    /// The position of the first code in the record.
    pub(super) offset: u64,
    /// The codes at the front that the piece before has too.
    pub(super) overlap: usize,
    /// The codes at the back that the piece after has too.
    pub(super) tail: usize,
    pub(super) ends_record: bool,
}

struct Cut {
    name: Range<usize>,
    codes: Range<usize>,
    offset: u64,
    overlap: usize,
    tail: usize,
    ends_record: bool,
}

#[derive(Default)]
pub(super) struct Batch {
    names: Vec<u8>,
    codes: Vec<u8>,
    cuts: Vec<Cut>,
}

impl Batch {
    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.cuts.iter().map(|cut| Piece {
            name: &self.names[cut.name.clone()],
            codes: &self.codes[cut.codes.clone()],
            offset: cut.offset,
            overlap: cut.overlap,
            tail: cut.tail,
            ends_record: cut.ends_record,
        })
    }

    pub(super) fn size(&self) -> usize {
        self.codes.len() + self.names.len() + PIECE_BYTES * self.cuts.len()
    }
}

pub(super) struct Cutter<'a> {
    pub(super) records: Records<'a>,
    /// The name of the current record, unless all of it has been handed out.
    name: Option<Vec<u8>>,
    /// Its codes that were read for an earlier batch: `overlap` handed out already, then the rest.
    carried: Vec<u8>,
    overlap: usize,
    /// The position of `carried` in the record.
    offset: u64,
    /// A failure to read, held back until all that came before it has been handed out.
    failure: Option<Failure>,
    /// The codes handed out, not counting overlaps.
    pub(super) symbols: u64,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(records: Records<'a>) -> Self {
        Cutter {
            records,
            name: None,
            carried: Vec::new(),
            overlap: 0,
            offset: 0,
            failure: None,
            symbols: 0,
        }
    }

    /// Fills `batch` to about `size` bytes, with `overlap` codes between pieces. False at the end.
    pub(super) fn fill(&mut self, batch: &mut Batch, size: usize, overlap: usize) -> Result<bool> {
        batch.names.clear();
        batch.codes.clear();
        batch.cuts.clear();
        let size = size.max(4 * overlap.max(self.overlap));
        while batch.size() < size && self.add_piece(batch, size, overlap) {}
        match self.failure.take_if(|_| batch.cuts.is_empty()) {
            Some(failure) => Err(failure),
            None => Ok(!batch.cuts.is_empty()),
        }
    }

    /// Tells whether the batch can take another piece.
    fn add_piece(&mut self, batch: &mut Batch, size: usize, overlap: usize) -> bool {
        let (name_start, start) = (batch.names.len(), batch.codes.len());
        if let Some(name) = self.name.take() {
            batch.names.extend(name);
            batch.codes.append(&mut self.carried);
        } else if self.read(|records| records.next_record()) {
            batch.names.extend_from_slice(self.records.name());
            (self.offset, self.overlap) = (0, 0);
        } else {
            return false;
        }
        let is_read = self.read(|records| records.append(&mut batch.codes, size));
        let end = if size < LOOSE_BATCH {
            size.min(batch.codes.len())
        } else {
            batch.codes.len()
        };
        let is_all = end == batch.codes.len();
        let is_last = is_all && (is_read || self.failure.is_some());
        let tail = if is_last { 0 } else { overlap.min(end - start) };
        batch.cuts.push(Cut {
            name: name_start..batch.names.len(),
            codes: start..end,
            offset: self.offset,
            overlap: self.overlap,
            tail,
            ends_record: is_read && is_all,
        });
        self.symbols += (end - start - self.overlap) as u64;
        if is_last {
            return true;
        }
        self.overlap = tail;
        self.offset += (end - start - self.overlap) as u64;
        self.name = Some(batch.names[name_start..].to_vec());
        self.carried
            .extend_from_slice(&batch.codes[end - self.overlap..]);
        batch.codes.truncate(end);
        false
    }

    /// Runs `step` on the reader; false if that fails, or has failed before.
    fn read(&mut self, step: impl FnOnce(&mut Records<'a>) -> Result<bool>) -> bool {
        self.failure.is_none()
            && step(&mut self.records).unwrap_or_else(|failure| {
                self.failure = Some(failure);
                false
            })
    }
}
