//! What a table knows about one string. The layout is permanent.

use crate::scan::{Match, Strand};

/// Ends a list of records.
pub(in crate::scan) const NO_RECORD: u32 = u32::MAX;

/// Two bits: set for a match and clear for an *open* string, whose extensions did not fit in the
/// table; then set for the forward strand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::scan) struct Kind(u32);

impl Kind {
    pub(in crate::scan) const MATCH: Kind = Kind(3);
    pub(in crate::scan) const OPEN: Kind = Kind(1);

    #[inline(always)]
    pub(in crate::scan) fn is_match(self) -> bool {
        self.0 & 2 != 0
    }

    #[inline(always)]
    pub(in crate::scan) fn strand(self) -> Strand {
        if self.0 & 1 != 0 {
            Strand::Forward
        } else {
            Strand::Reverse
        }
    }
}

/// Two words of payload, low first; the key; the next record of the list.
///
/// The payload of a match is its log probability. That of an open string is the start and size of
/// its *seed*: the forward vector before the model reads its last symbol.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(in crate::scan) struct Record(pub(in crate::scan) [u32; 4]);

impl Record {
    pub(in crate::scan) fn new(kind: Kind, length: u32, payload: u64) -> Self {
        let mut record = Record([0, 0, length << 2 | kind.0, NO_RECORD]);
        record.set_payload(payload);
        record
    }

    /// The record of the reverse complement.
    pub(in crate::scan) fn mirrored(self) -> Self {
        Record([self.0[0], self.0[1], self.key() & !1, NO_RECORD])
    }

    #[inline(always)]
    pub(in crate::scan) fn value(self) -> f64 {
        f64::from_bits(u64::from(self.0[1]) << 32 | u64::from(self.0[0]))
    }

    pub(in crate::scan) fn set_payload(&mut self, payload: u64) {
        (self.0[0], self.0[1]) = (payload as u32, (payload >> 32) as u32);
    }

    #[inline(always)]
    pub(in crate::scan) fn seed(self) -> (usize, usize) {
        (self.0[0] as usize, self.0[1] as usize)
    }

    /// Length and kind. Keys fall along a list, which is the order of delivery.
    #[inline(always)]
    pub(in crate::scan) fn key(self) -> u32 {
        self.0[2]
    }

    #[inline(always)]
    pub(in crate::scan) fn length(self) -> u32 {
        self.key() >> 2
    }

    #[inline(always)]
    pub(in crate::scan) fn kind(self) -> Kind {
        Kind(self.key() & 3)
    }

    #[inline(always)]
    pub(in crate::scan) fn next(self) -> u32 {
        self.0[3]
    }

    pub(in crate::scan) fn followed_by(mut self, next: u32) -> Self {
        self.0[3] = next;
        self
    }

    #[inline(always)]
    pub(in crate::scan) fn to_match(self, end: u64) -> Match {
        Match {
            start: end.saturating_sub(self.length().into()),
            end,
            log_probability: self.value(),
            strand: self.kind().strand(),
        }
    }
}
