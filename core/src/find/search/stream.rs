//! A search of one read that comes in chunks. A stream keeps only the last symbols, and the rows
//! are made again from those in the caller's scratch.

use core::ops::ControlFlow;

use super::{Edges, Finder, Site};
use crate::base::error::{Error, Result};
use crate::find::reads::{Reads, Text, TextBuffer};
use crate::scan::Strand;

/// The symbols that a stream gathers beyond those it must keep, so that very short chunks do not
/// each pay for remaking the rows. A site is reported at most this much later for it.
const SLACK: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    /// The symbols of the read before those that are held.
    dropped: u64,
    held: u32,
    /// The held ends whose sites have all been reported.
    decided: u32,
    /// After a pause: 1 more than the rank of the last site reported at the next end.
    reported: u32,
}

/// The state of one read's search. Any number of streams may share a [`Finder`], and those that
/// are fed in turn may share scratch.
#[derive(Debug)]
pub struct Stream<'a> {
    finder: &'a Finder<'a>,
    progress: Progress,
    buffer: TextBuffer<'a>,
}

impl Finder<'_> {
    pub(super) fn stream_symbols(&self) -> usize {
        self.behind + self.ahead + SLACK
    }

    /// The memory of a [`Stream`]: a few times the longest pattern.
    pub fn stream_size(&self) -> usize {
        TextBuffer::size(self.stream_symbols(), self.options.qualities)
    }
}

impl<'a> Stream<'a> {
    /// A stream at the start of a read.
    pub fn new(finder: &'a Finder<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let size = finder.stream_size();
        let text = memory.get_mut(..size).ok_or(Error::too_small(size))?;
        Ok(Stream {
            finder,
            progress: Progress::default(),
            buffer: TextBuffer::new(text, finder.options.qualities),
        })
    }

    /// Goes back to the start, for a new read.
    pub fn reset(&mut self) {
        self.progress = Progress::default();
    }

    /// Takes the next chunk, of any size, and gives the number of symbols consumed: all, unless
    /// `on_site` breaks. Feed the rest to go on; no site is lost or repeated.
    ///
    /// A site is reported once half the longest pattern has followed it, or up to 32 symbols later.
    pub fn feed(
        &mut self,
        chunk: Reads<'_>,
        scratch: &mut [u8],
        mut on_site: impl FnMut(Site) -> ControlFlow<()>,
    ) -> Result<usize> {
        let (chunk, mut consumed) = (chunk.only()?, 0);
        self.buffer.check(chunk)?;
        loop {
            let (progress, rest) = (self.progress, chunk.part(consumed..chunk.len()));
            let total = progress.held as usize + rest.len();
            if total <= self.buffer.capacity()
                && total - progress.decided as usize <= self.finder.ahead + SLACK
            {
                self.buffer.put(progress.held as usize, rest);
                self.progress.held = total as u32;
                return Ok(chunk.len());
            }
            let (taken, flow) = self.advance(rest, false, scratch, &mut on_site)?;
            consumed += taken;
            if flow.is_break() {
                return Ok(consumed);
            }
        }
    }

    /// Ends the read, and reports its last sites. If `on_site` breaks it gives `false`, and must be
    /// called again. Otherwise the stream is ready for a new read.
    pub fn finish(
        &mut self,
        scratch: &mut [u8],
        mut on_site: impl FnMut(Site) -> ControlFlow<()>,
    ) -> Result<bool> {
        let is_done = self
            .advance(Text::default(), true, scratch, &mut on_site)?
            .1
            .is_continue();
        if is_done {
            self.reset();
        }
        Ok(is_done)
    }

    /// Searches what is held and as much of `chunk` as fits. Gives how much of that was consumed.
    fn advance(
        &mut self,
        chunk: Text<'_>,
        ends_read: bool,
        scratch: &mut [u8],
        on_site: &mut dyn FnMut(Site) -> ControlFlow<()>,
    ) -> Result<(usize, ControlFlow<()>)> {
        let (finder, before) = (self.finder, self.progress);
        let (mut work, mut joined) = finder.work(scratch)?;
        let (held, first) = (before.held as usize, before.decided as usize + 1);
        let mut total = joined.capacity().min(held + chunk.len());
        joined.put(0, self.buffer.text(held));
        joined.put(held, chunk.part(0..total - held));
        let mut reads = Reads::one(&[]);
        reads.text = joined.text(total);

        let mut decided = if ends_read {
            total
        } else {
            total.saturating_sub(finder.ahead)
        };
        let (edges, mut reported) = (
            Edges {
                starts_read: before.dropped == 0,
                ends_read,
            },
            0,
        );
        let flow = finder.search(&mut work, reads, edges, first..decided + 1, &mut |site| {
            let rank = (usize::from(site.strand == Strand::Reverse) * finder.set.count()
                + site.pattern) as u32;
            if site.end as usize == first && rank < before.reported {
                return ControlFlow::Continue(());
            }
            let (start, end) = (before.dropped + site.start, before.dropped + site.end);
            on_site(Site { start, end, ..site }).map_break(|()| {
                (decided, reported) = (site.end as usize - 1, rank + 1);
                total = total.min(held.max(site.end as usize + finder.ahead));
            })
        });

        let dropped = decided.saturating_sub(finder.behind);
        self.buffer.put(0, reads.text.part(dropped..total));
        self.progress = Progress {
            dropped: before.dropped + dropped as u64,
            held: (total - dropped) as u32,
            decided: (decided - dropped) as u32,
            reported,
        };
        Ok((total - held, flow))
    }
}
