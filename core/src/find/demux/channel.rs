//! What a channel of a sequencer keeps of its read: only the windows that are looked at.

use super::{Call, Demultiplexer, Ends};
use crate::base::error::{Error, Result};
use crate::find::reads::{Reads, TextBuffer};

/// One read that comes in chunks. Any number of channels may share a [`Demultiplexer`].
#[derive(Debug)]
pub struct Channel<'a> {
    demultiplexer: &'a Demultiplexer<'a>,
    held: usize,
    /// The first window, and then, if the other end is looked at, the last so far.
    buffer: TextBuffer<'a>,
}

impl Demultiplexer<'_> {
    /// The memory of a [`Channel`]: a byte for each symbol of a window, twice that for both ends,
    /// and twice again with qualities.
    pub fn channel_size(&self) -> usize {
        TextBuffer::size(self.window * self.sides(), self.has_qualities)
    }
}

impl<'a> Channel<'a> {
    /// A channel at the start of a read.
    pub fn new(demultiplexer: &'a Demultiplexer<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let size = demultiplexer.channel_size();
        let text = memory.get_mut(..size).ok_or(Error::too_small(size))?;
        Ok(Channel {
            demultiplexer,
            held: 0,
            buffer: TextBuffer::new(text, demultiplexer.has_qualities),
        })
    }

    /// Goes back to the start, for a new read.
    pub fn reset(&mut self) {
        self.held = 0;
    }

    /// Takes the next chunk, of any size, and says whether the call is now final. That happens only
    /// with [`Ends::Start`], once a window has come.
    pub fn feed(&mut self, chunk: Reads<'_>) -> Result<bool> {
        let (chunk, held, capacity) = (chunk.only()?, self.held, self.buffer.capacity());
        self.buffer.check(chunk)?;
        let fitting = chunk.len().min(capacity - held);
        self.buffer.put(held, chunk.part(0..fitting));
        self.held += fitting;
        let window = self.demultiplexer.window;
        let newest = (chunk.len() - fitting).min(capacity - window);
        if newest > 0 {
            self.buffer.shift(window + newest..capacity, window);
            self.buffer.put(
                capacity - newest,
                chunk.part(chunk.len() - newest..chunk.len()),
            );
        }
        Ok(self.demultiplexer.ends == Ends::Start && held + fitting == window)
    }

    /// The call for the read so far. `scratch` has [`Demultiplexer::scratch_size`] bytes.
    pub fn call(&self, scratch: &mut [u8]) -> Result<Call> {
        let mut reads = Reads::one(&[]);
        reads.text = self.buffer.text(self.held);
        let mut found = Call::NONE;
        self.demultiplexer
            .call_each(reads, scratch, &mut |_, call| found = call)?;
        Ok(found)
    }
}
