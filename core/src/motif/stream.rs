//! Scanning a whole text, or one that comes in chunks.

use core::ops::ControlFlow;

use super::block::{Buffers, Cursor, Hit};
use super::set::MotifSet;
use crate::base::arena::Arena;
use crate::base::error::Result;

impl MotifSet<'_> {
    /// The scratch memory that one call to [`MotifSet::scan`] or [`Stream::feed`] needs: 16 bytes a
    /// motif and strand, plus 25 KB on x86-64 and AArch64, or 600 bytes elsewhere.
    pub fn scratch_size(&self) -> usize {
        Arena::measure(|arena| Buffers::new(arena, self.longest(), self.strands.len()))
    }

    /// The memory that [`Stream::new`] needs: the longest motif's length, and a little more.
    pub fn stream_size(&self) -> usize {
        Arena::measure(|arena| arena.take::<u8>(self.longest()))
    }

    fn buffers<'s>(&self, scratch: &'s mut [u8]) -> Result<Buffers<'s>> {
        let mut arena = Arena::new(scratch);
        let buffers = Buffers::new(&mut arena, self.longest(), self.strands.len());
        arena.check().map(|()| buffers)
    }

    /// Reports the matches in `text`, until `on_hit` breaks: by end, then start, then the plus
    /// strand first, then motif. Time is linear in the text and in the number of motifs.
    pub fn scan(
        &self,
        text: &[u8],
        scratch: &mut [u8],
        mut on_hit: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut buffers = self.buffers(scratch)?;
        buffers.scan(self, &mut Cursor::default(), text, &mut on_hit);
        Ok(())
    }
}

/// One scan in progress. Any number of streams may share a set, and take turns with one scratch.
#[derive(Debug)]
pub struct Stream<'a> {
    set: &'a MotifSet<'a>,
    /// The last bytes consumed.
    history: &'a mut [u8],
    cursor: Cursor,
}

impl<'a> Stream<'a> {
    /// A stream at position 0, in [`MotifSet::stream_size`] bytes.
    pub fn new(set: &'a MotifSet<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let history = arena.take(set.longest());
        arena.check()?;
        Ok(Stream {
            set,
            history,
            cursor: Cursor::default(),
        })
    }

    /// Goes back to position 0, for another text.
    pub fn reset(&mut self) {
        self.cursor = Cursor::default();
    }

    /// The bytes consumed so far.
    pub fn position(&self) -> u64 {
        self.cursor.position
    }

    /// Reports the matches that end in `chunk`, in the order of [`MotifSet::scan`], and returns the
    /// bytes consumed.
    ///
    /// That is all of them unless `on_hit` breaks. Feeding the rest then resumes, with nothing lost
    /// or repeated: a byte is consumed once every match that ends with it has been reported.
    pub fn feed(
        &mut self,
        chunk: &[u8],
        scratch: &mut [u8],
        on_hit: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> Result<usize> {
        let progress = self.look_ahead(chunk, scratch, on_hit)?;
        Ok(self.advance(&progress))
    }

    /// The first half of [`Stream::feed`], which leaves the stream as it is. For the C interface,
    /// whose callback may have put something else in the stream's memory.
    #[doc(hidden)]
    pub fn look_ahead<'s>(
        &self,
        chunk: &[u8],
        scratch: &'s mut [u8],
        mut on_hit: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> Result<Progress<'s>> {
        let (set, mut cursor, kept) = (*self.set, self.cursor, self.history.len());
        let mut buffers = set.buffers(scratch)?;
        buffers.text[..kept].copy_from_slice(self.history);
        let consumed = buffers.scan(&set, &mut cursor, chunk, &mut on_hit);
        Ok(Progress {
            cursor,
            history: &buffers.text[..kept],
            consumed,
        })
    }

    /// The second half, which gives the bytes consumed.
    #[doc(hidden)]
    pub fn advance(&mut self, progress: &Progress<'_>) -> usize {
        self.history.copy_from_slice(progress.history);
        self.cursor = progress.cursor;
        progress.consumed
    }
}

/// Where a chunk leaves a stream.
#[doc(hidden)]
pub struct Progress<'s> {
    cursor: Cursor,
    history: &'s [u8],
    consumed: usize,
}
