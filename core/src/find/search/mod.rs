//! The search for sites: a filter in `f32` over all the text, and exact odds where it passes.

mod filter;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod kit;
mod sites;
mod stream;

use core::ops::{ControlFlow, Range};

pub use stream::Stream;

use super::exact::Stretch;
use super::kernel::{Extent, LANES};
use super::odds::Odds;
use super::reads::{Reads, TextBuffer};
use super::set::{Entry, Partial, PatternSet};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::scan::Strand;
use filter::Filter;
use sites::Judge;

const DEFAULT_FALSE_RATE: f64 = 1e-9;
/// The ends in a lane's piece of a block, with the least scratch.
const LEAST_PIECE: usize = 64;
const LEAST: Extent = Extent {
    lanes: 1,
    steps: LEAST_PIECE,
};
/// With the recommended scratch, a piece is this many times its lead, which is wasted work.
const PIECES_A_LEAD: usize = 16;
/// But no longer than this unless the lead is, as the tracks should stay in the second-level cache.
const USUAL_PIECE: usize = 2048;

/// What counts as a site.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The least score of a site, 0 or more. It takes the place of `false_rate`.
    pub bits: Option<f64>,
    /// The most chance sites a symbol of background text may give, on average; 0 for 1e-9. The
    /// threshold is then `log2(patterns * strands / false_rate)` bits.
    pub false_rate: f64,
    /// A pattern competes only with itself, and not with the others too.
    pub each: bool,
    /// Streams take qualities. [`Finder::find`] takes them in any case.
    pub qualities: bool,
    /// Use no vector instructions.
    pub portable: bool,
}

/// An end that reaches the threshold, with no higher score on its strand within half the pattern's
/// length; between two patterns, half the shorter one's. Of equal scores the first is the site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The read's place among those given, from 0. In a stream it is 0.
    pub read: usize,
    /// The start that contributes most, from 0 in the read.
    pub start: u64,
    /// The place after the last symbol.
    pub end: u64,
    /// The pattern's place in the set, from 0.
    pub pattern: usize,
    /// The score, right to 0.01.
    pub bits: f32,
    /// Which of the pattern and its reverse complement matches.
    pub strand: Strand,
    /// The pattern's share of all the patterns' odds, over the ends within half its length.
    pub confidence: f32,
}

/// A set of patterns with a threshold. It is immutable, and any number of threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct Finder<'a> {
    set: PatternSet<'a>,
    options: SearchOptions,
    bits: f32,
    least_key: i64,
    /// The symbols before an end, and after it, that decide whether it is a site.
    behind: usize,
    ahead: usize,
}

struct Work<'m> {
    filter: Filter<'m>,
    judge: Judge<'m>,
}

/// Whether the first read is seen from its start, and the last to its end.
#[derive(Clone, Copy)]
struct Edges {
    starts_read: bool,
    ends_read: bool,
}

impl<'a> Finder<'a> {
    /// Fails if a pattern is too short for even its perfect match to reach the threshold.
    /// [`Error::state`] then gives the pattern, and [`Error::value`] that match's bits.
    pub fn new(set: &PatternSet<'a>, options: &SearchOptions) -> Result<Self> {
        let bits = Self::threshold(set, options)? as f32;
        if let Some(pattern) = set.entries.iter().position(|entry| entry.best_bits < bits) {
            let cause = c"the pattern is too short: even its perfect match is under the threshold";
            return Err(Error::argument(cause)
                .at_state(pattern)
                .with_value(set.entries[pattern].best_bits.into()));
        }
        let radius = set.most(Entry::radius);
        Ok(Finder {
            set: *set,
            options: *options,
            bits,
            least_key: Odds::from_bits(bits).key(),
            behind: set.most(|entry| entry.reach as usize) + radius + 1,
            ahead: radius + 1,
        })
    }

    /// The least score of a site under these options.
    pub fn threshold(set: &PatternSet<'_>, options: &SearchOptions) -> Result<f64> {
        let tries = (set.count() * set.header.strands as usize) as f64;
        match (options.bits, options.false_rate) {
            (Some(bits @ 0.0..=1e6), 0.0) => Ok(bits),
            (Some(_), 0.0) => Err(Error::argument(
                c"the threshold must be from 0 to a million bits",
            )),
            (Some(_), _) => Err(Error::argument(
                c"give a threshold in bits or a false rate, and not both",
            )),
            (None, 0.0) => Ok(libm::log2(tries / DEFAULT_FALSE_RATE)),
            (None, rate @ 0.0..=1.0) => Ok(libm::log2(tries) - libm::log2(rate)),
            (None, _) => Err(Error::argument(c"the false rate must be from 0 to 1")),
        }
    }

    fn layout<'m>(&self, arena: &mut Arena<'m>, piece: Extent) -> (Work<'m>, TextBuffer<'m>) {
        let work = Work {
            filter: Filter::new(arena, &self.set, piece, self.options.portable),
            judge: Judge::new(arena, self),
        };
        // For a stream: what it holds, and a block.
        let size = TextBuffer::size(
            self.stream_symbols() + piece.steps * piece.lanes,
            self.options.qualities,
        );
        (
            work,
            TextBuffer::new(arena.take_dirty(size), self.options.qualities),
        )
    }

    fn size_for(&self, piece: Extent) -> usize {
        Arena::measure(|arena| self.layout(arena, piece))
    }

    fn best_piece(&self) -> Extent {
        let steps = (PIECES_A_LEAD * self.behind)
            .min(USUAL_PIECE.max(4 * self.behind))
            .max(LEAST_PIECE);
        Extent {
            lanes: LANES,
            steps,
        }
    }

    /// The least scratch for [`Finder::find`] and for a [`Stream`]. It suffices on every target, and
    /// on a host is about a hundred times slower than [`Finder::recommended_size`].
    pub fn scratch_size(&self) -> usize {
        self.size_for(LEAST)
    }

    /// The scratch beyond which they are no faster.
    pub fn recommended_size(&self) -> usize {
        self.size_for(self.best_piece())
    }

    fn work<'m>(&self, scratch: &'m mut [u8]) -> Result<(Work<'m>, TextBuffer<'m>)> {
        let mut piece = self.best_piece();
        while piece.steps > LEAST_PIECE && self.size_for(piece) > scratch.len() {
            piece.steps = LEAST_PIECE.max(piece.steps / 2);
        }
        if self.size_for(piece) > scratch.len() {
            piece = LEAST;
        }
        let mut arena = Arena::new(scratch);
        let work = self.layout(&mut arena, piece);
        arena.check().map(|()| work)
    }

    /// Gives `on_site` the sites of each read in turn: by end, then forward strand first, then by
    /// pattern. It stops early if `on_site` breaks.
    pub fn find(
        &self,
        reads: Reads<'_>,
        scratch: &mut [u8],
        mut on_site: impl FnMut(Site) -> ControlFlow<()>,
    ) -> Result<()> {
        reads.check()?;
        let edges = Edges {
            starts_read: true,
            ends_read: true,
        };
        let _ = self.search(
            &mut self.work(scratch)?.0,
            reads,
            edges,
            1..reads.text.len() + 1,
            &mut on_site,
        );
        Ok(())
    }

    /// Reports the sites among `ends`, which count from the start of all the text.
    fn search(
        &self,
        work: &mut Work<'_>,
        reads: Reads<'_>,
        edges: Edges,
        ends: Range<usize>,
        on_site: &mut dyn FnMut(Site) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (Work { filter, judge }, mut read) = (work, 0);
        // Blocks of equal size, since a short last one would cost a whole lead.
        let size = ends
            .len()
            .div_ceil(ends.len().div_ceil(filter.flags.len()).max(1))
            .max(1);
        for start in ends.clone().step_by(size) {
            let block = start..ends.end.min(start + size);
            filter.run(
                &self.set,
                reads.text,
                block.clone(),
                self.bits,
                &mut judge.exact,
            );
            while read < reads.count() {
                let span = reads.span(read);
                let own = block.start.max(span.start + 1)..block.end.min(span.end + 1);
                if !own.is_empty() {
                    let Edges {
                        starts_read,
                        ends_read,
                    } = edges;
                    let stretch = Stretch {
                        text: reads.text.part(span.clone()),
                        is_flipped: false,
                        starts_read,
                        ends_read,
                    };
                    let (first, flags) = (
                        own.start - span.start,
                        &mut filter.flags[own.start - start..own.end - start],
                    );
                    self.flag_edges(&stretch, first, flags);
                    judge.run(self, &stretch, (first, flags), &mut |site| {
                        on_site(Site { read, ..site })
                    })?;
                }
                if span.end >= block.end {
                    break;
                }
                read += 1;
            }
            filter.review(core::mem::take(&mut judge.vain), block.len());
        }
        ControlFlow::Continue(())
    }

    /// The filter knows nothing of matches that a read cuts off, so every end that one may have is
    /// looked at. `flags` start at the end `first`.
    fn flag_edges(&self, stretch: &Stretch<'_>, first: usize, flags: &mut [u8]) {
        if self.set.partial() != Partial::Ends {
            return;
        }
        let all = (1 << self.set.header.strands) - 1;
        let reach = self.set.most(|entry| entry.reach as usize) * usize::from(stretch.starts_read);
        flags
            .iter_mut()
            .take((reach + 1).saturating_sub(first))
            .for_each(|flags| *flags = all);
        if let Some(last) = flags
            .get_mut(stretch.len() - first)
            .filter(|_| stretch.ends_read)
        {
            *last = all;
        }
    }
}
