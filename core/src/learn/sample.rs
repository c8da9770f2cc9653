//! The data to learn from, and its form as one array of events.
//!
//! With `n` symbols, an event is a symbol; or `n`, the *boundary* between records, which as an
//! outcome means "stop" and in a context "start of record"; or `n + 1`, a *gap*, which is never
//! predicted and which no context spans. The first event is never a symbol, so a walk back through
//! a context always ends inside the array.

use super::{Kind, Options};
use crate::base::error::{Error, Result, Status};
use crate::base::shortage::Attempt;
use crate::model::Alphabet;

pub(super) const NO_DATA: Error =
    Error::new(Status::InvalidData, c"there is no data to learn from");

pub(super) const NO_SYMBOL_KNOWN: Error = Error::new(
    Status::InvalidData,
    c"no symbol of the data is in the alphabet",
);

/// Records of text, end to end. To learn from, it is text as it is written; to fit a model to, it is
/// that model's codes.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'s> {
    text: &'s [u8],
    /// `None` for one record.
    ends: Option<&'s [usize]>,
}

/// A sample over an alphabet.
pub(super) struct Events<'a> {
    pub(super) all: &'a [u16],
    pub(super) boundary: u16,
    /// Symbols among the events.
    pub(super) used: usize,
    /// Symbols of the sample that are not.
    pub(super) skipped: usize,
}

impl Events<'_> {
    pub(super) fn gap(&self) -> u16 {
        self.boundary + 1
    }

    /// Visits each event after the first, and reports the share done.
    pub(super) fn for_each(
        &self,
        progress: &mut dyn FnMut(f64),
        mut visit: impl FnMut(u16) -> Attempt,
    ) -> Attempt {
        let blocks = self.all[1..].chunks(1 << 18);
        let count = blocks.len();
        for (done, block) in blocks.enumerate() {
            progress(done as f64 / count as f64);
            block.iter().try_for_each(|&event| visit(event))?;
        }
        Ok(())
    }
}

impl<'s> Sample<'s> {
    /// One record.
    pub fn new(text: &'s [u8]) -> Self {
        Sample { text, ends: None }
    }

    /// Many records: each stops at its entry in `ends`, where the next one starts.
    pub fn records(text: &'s [u8], ends: &'s [usize]) -> Result<Self> {
        if !ends.is_sorted() || ends.last().unwrap_or(&0) != &text.len() {
            let cause = c"the records' ends must not decrease, and the last must be the text's";
            return Err(Error::argument(cause));
        }
        let ends = Some(ends);
        Ok(Sample { text, ends })
    }

    pub(super) fn text(&self) -> &'s [u8] {
        self.text
    }

    pub(super) fn count(&self) -> usize {
        self.ends.map_or(1, <[usize]>::len)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &'s [u8]> + '_ {
        (0..self.count()).map(|record| self.record(record))
    }

    pub(super) fn record(&self, record: usize) -> &'s [u8] {
        let Some(ends) = self.ends else {
            return self.text;
        };
        &self.text[record.checked_sub(1).map_or(0, |last| ends[last])..ends[record]]
    }

    /// How many records end before `offset` in the text.
    pub(super) fn records_before(&self, offset: usize) -> usize {
        self.ends
            .map_or(0, |ends| ends.partition_point(|&end| end < offset))
    }

    /// Room enough for [`Sample::encode`]. Every place in it fits 32 bits.
    pub(super) fn most_events(&self) -> Result<usize> {
        let events = self.text.len().saturating_add(self.count() + 1);
        let cause = c"a sample has fewer than 2^32 bytes and records together";
        let fits = u32::try_from(events).is_ok();
        fits.then_some(events)
            .ok_or(Error::new(Status::Limit, cause))
    }

    pub(super) fn encode<'a>(
        &self,
        alphabet: &Alphabet<'_>,
        options: &Options<'_>,
        room: &'a mut [u16],
    ) -> Result<Events<'a>> {
        let boundary = alphabet.count() as u16;
        let gap = boundary + 1;
        let separator = if options.endless { gap } else { boundary };
        room[0] = separator;
        let (mut length, mut used, mut skipped) = (1, 0, 0);
        for record in self.iter() {
            let (start, mut gaps) = (length, 0);
            for code in alphabet.encode(record) {
                let event = alphabet.symbol(code).map_or(gap, u16::from);
                gaps += usize::from(event == gap);
                room[length] = event;
                length += 1;
            }
            if gaps > 0 && options.kind == Kind::PrefixTree {
                skipped += length - start;
                length = start;
                continue;
            }
            used += length - start - gaps;
            skipped += gaps;
            room[length] = separator;
            length += 1;
        }
        if used == 0 && skipped == 0 {
            return Err(NO_DATA);
        } else if used == 0 && options.kind == Kind::PrefixTree {
            let cause = c"no record is made only of symbols in the alphabet";
            return Err(Error::new(Status::InvalidData, cause));
        } else if used == 0 {
            return Err(NO_SYMBOL_KNOWN);
        }
        Ok(Events {
            all: &room[..length],
            boundary,
            used,
            skipped,
        })
    }
}
