//! Streaming for the motif engine, which scans one piece of text at a time.
//!
//! Matches that span two chunks are found in a *seam*: the end of one joined to the start of the next.

use core::ops::ControlFlow;

use super::shared::{Delivery, Recent};
use crate::base::arena::Arena;
use crate::motif::Chain;
use crate::scan::{Match, Stop, Strand};

pub(in crate::scan) struct State<'m> {
    seam: &'m mut [u8],
}

impl<'m> State<'m> {
    pub(in crate::scan) fn new(arena: &mut Arena<'m>, window: usize) -> Self {
        State {
            seam: arena.take_dirty(2 * window),
        }
    }

    pub(in crate::scan) fn run(
        &mut self,
        chain: &Chain<'_>,
        recent: &Recent<'_, '_>,
        found: &mut Delivery<'_, '_>,
    ) -> ControlFlow<usize> {
        let first = recent.base.saturating_sub(chain.length() as u64 - 1);
        let last = recent.position(recent.text.len().min(chain.length() - 1));
        let seam = &mut self.seam[..(last - first) as usize];
        for (byte, position) in seam.iter_mut().zip(first..) {
            *byte = recent.byte(position);
        }
        let read = |end: u64| (end - recent.base) as usize;
        scan(chain, seam, first, found).map_break(read)?;
        scan(chain, recent.text, recent.base, found).map_break(read)
    }
}

/// Delivers the matches in `text`, which starts at `base`. A pause breaks with its match's end.
fn scan(
    chain: &Chain<'_>,
    text: &[u8],
    base: u64,
    found: &mut Delivery<'_, '_>,
) -> ControlFlow<u64> {
    let (length, mut pause) = (chain.length(), None);
    if text.len() < length {
        return ControlFlow::Continue(());
    }
    chain.scan(text, |offset, reverse, log_probability| {
        let (start, end) = (base + offset as u64, base + (offset + length) as u64);
        let strand = if reverse {
            Strand::Reverse
        } else {
            Strand::Forward
        };
        let flow = found.emit(Match {
            start,
            end,
            log_probability,
            strand,
        });
        flow.map_break(|()| pause = Some((offset, reverse)))
    });
    let Some((offset, was_reverse)) = pause else {
        return ControlFlow::Continue(());
    };
    let end = base + (offset + length) as u64;
    if found.stop == Stop::Abandon {
        return ControlFlow::Break(end);
    }
    // The same place may match on the other strand.
    chain.scan(
        &text[offset..offset + length],
        |_, reverse, log_probability| {
            if reverse && !was_reverse {
                found.add_log(length, Strand::Reverse, log_probability);
            }
            ControlFlow::Continue(())
        },
    );
    ControlFlow::Break(end)
}
