//! Demultiplexing: which of a kit's barcodes a read has, if any.
//!
//! Each barcode's odds are averaged over the ends in a window at the read's start. They compete
//! with "no barcode", whose odds are 1, and with "an unlisted barcode": the flanks that all the
//! patterns share, around random symbols.

mod channel;
mod plain;

use core::ops::Range;

pub use channel::Channel;

use super::exact::{Exact, Stretch};
use super::kernel::{Extent, LANES};
use super::odds::Odds;
use super::reads::{Reads, Text};
use super::set::{MAX_MATCH_LENGTH, PatternSet};
use super::view::View;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use plain::Plain;

/// How likely an unlisted barcode is beforehand, as a share of all the listed ones together.
const UNLISTED_SHARE: f32 = 0.01;
/// Fewer windows than this are quicker one at a time than in a row of mostly idle lanes.
const LEAST_FOR_LANES: usize = 4;

/// Which ends of a read are looked at. The far end is the start of its reverse complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// A barcode at either end will do.
    #[default]
    Either,
    /// Only the start.
    Start,
    /// Both ends must have the same barcode.
    Both,
}

/// How reads are called. A field that is 0 has its default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DemuxOptions {
    /// The symbols that are looked at from an end; 150 by default.
    pub window: usize,
    /// The share of all the odds that a barcode needs, above a half; 0.99 by default.
    pub confidence: f32,
    /// Which ends are looked at.
    pub ends: Ends,
    /// Channels take qualities. [`Demultiplexer::call`] takes them in any case.
    pub qualities: bool,
    /// Use no vector instructions.
    pub portable: bool,
}

impl DemuxOptions {
    /// The window, if none is given.
    pub const DEFAULT_WINDOW: usize = 150;
    /// The confidence, if none is given.
    pub const DEFAULT_CONFIDENCE: f32 = 0.99;
}

/// Whether a read has a barcode, or why not. The numbers are those of the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// One barcode has the confidence asked for.
    Called = 0,
    /// Most likely there is no barcode.
    NoBarcode = 1,
    /// Most likely there is a listed barcode, but none is sure enough.
    Ambiguous = 2,
    /// Most likely the flanks hold something that is not in the kit.
    Unlisted = 3,
    /// The two ends have different barcodes.
    Conflict = 4,
}

impl Verdict {
    /// The word for it in the tool's output.
    pub fn name(self) -> &'static str {
        ["ok", "none", "ambiguous", "unlisted", "conflict"][self as usize]
    }
}

/// What was decided of one read.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// Whether it has a barcode.
    pub verdict: Verdict,
    /// The best barcode, whatever the verdict, by its place in the set.
    pub pattern: usize,
    /// The base-2 log of that barcode's mean odds.
    pub bits: f32,
    /// Its share of all the odds.
    pub confidence: f32,
    /// Whether that barcode is called at the read's start.
    pub at_start: bool,
    /// Whether it is called at the read's far end.
    pub at_end: bool,
}

impl Default for Call {
    /// That of an empty read.
    fn default() -> Self {
        Call::NONE
    }
}

impl Call {
    const NONE: Call = Call {
        verdict: Verdict::NoBarcode,
        pattern: 0,
        bits: f32::NEG_INFINITY,
        confidence: 0.0,
        at_start: false,
        at_end: false,
    };

    /// The barcode, if one is called.
    pub fn barcode(&self) -> Option<usize> {
        (self.verdict == Verdict::Called).then_some(self.pattern)
    }
}

/// The odds of one window's competitors, each summed over its ends.
#[derive(Clone, Copy)]
struct Tally {
    best: Odds,
    pattern: usize,
    listed: Odds,
    unlisted: Odds,
}

/// A pattern; or, after the last, the unlisted barcode.
fn competitor<'a>(set: &'a PatternSet<'a>, index: usize) -> View<'a> {
    let mut view = View::new(set, if index < set.count() { index } else { 0 }, false);
    if index == set.count() {
        [_, view.blind, _] = view.segments(set.header.flanks);
    }
    view
}

/// A kit with the rules for calling its barcodes. It is immutable, and any number of threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct Demultiplexer<'a> {
    set: PatternSet<'a>,
    window: usize,
    confidence: f32,
    ends: Ends,
    has_qualities: bool,
    portable: bool,
    /// For a set whose odds `f32` cannot hold. A pointer, so that firmware need not link it.
    run_exactly: Option<RunExactly>,
}

type RunExactly =
    fn(&PatternSet<'_>, &mut Exact<'_>, &[Stretch<'_>], &mut dyn FnMut(usize, usize, Odds));

/// What [`Plain::run`] does, for any set.
fn run_exactly(
    set: &PatternSet<'_>,
    exact: &mut Exact<'_>,
    windows: &[Stretch<'_>],
    visit: &mut dyn FnMut(usize, usize, Odds),
) {
    for (lane, window) in windows.iter().enumerate() {
        for pattern in 0..set.count() + usize::from(set.header.flanks.total() > 0) {
            let mut sum = Odds::ZERO;
            exact.each_end(
                &competitor(set, pattern),
                window,
                1..window.len() + 1,
                Odds::ZERO,
                &mut |_, odds| sum += odds,
            );
            visit(lane, pattern, sum);
        }
    }
}

impl<'a> Demultiplexer<'a> {
    /// The patterns are the barcodes with their flanks, as they appear at a read's start.
    pub fn new(set: &PatternSet<'a>, options: &DemuxOptions) -> Result<Self> {
        Self::with(set, options, Some(run_exactly))
    }

    /// The same for the usual kit: sequences or motifs, matched whole, whose odds fit in `f32`.
    /// Any other set is [`Status::Unsupported`]. Firmware that uses only this links less code.
    pub fn new_small(set: &PatternSet<'a>, options: &DemuxOptions) -> Result<Self> {
        if set.header.is_plain == 0 {
            let cause = c"the patterns need the full demultiplexer";
            return Err(Error::new(Status::Unsupported, cause));
        }
        Self::with(set, options, None)
    }

    fn with(
        set: &PatternSet<'a>,
        options: &DemuxOptions,
        run_exactly: Option<RunExactly>,
    ) -> Result<Self> {
        let confidence = if options.confidence == 0.0 {
            DemuxOptions::DEFAULT_CONFIDENCE
        } else {
            options.confidence
        };
        if !(confidence > 0.5 && confidence <= 1.0) {
            return Err(Error::argument(
                c"the confidence must be above 0.5, and at most 1",
            ));
        } else if options.window > MAX_MATCH_LENGTH {
            return Err(Error::argument(c"the window has at most 262,144 symbols"));
        } else if options.ends != Ends::Start && set.header.has_complements == 0 {
            return Err(Error::argument(
                c"only DNA and RNA have a far end; look at the start alone",
            ));
        }
        Ok(Demultiplexer {
            set: *set,
            window: if options.window == 0 {
                DemuxOptions::DEFAULT_WINDOW
            } else {
                options.window
            },
            confidence,
            ends: options.ends,
            has_qualities: options.qualities,
            portable: options.portable,
            run_exactly,
        })
    }

    /// The symbols that are looked at from an end.
    pub fn window(&self) -> usize {
        self.window
    }

    fn sides(&self) -> usize {
        if self.ends == Ends::Start { 1 } else { 2 }
    }

    fn layout<'m>(&self, arena: &mut Arena<'m>, lanes: usize) -> (Exact<'m>, Option<Plain<'m>>) {
        let is_plain = self.set.header.is_plain != 0;
        (
            Exact::new(arena, &self.set),
            is_plain.then(|| {
                Plain::new(
                    arena,
                    &self.set,
                    Extent {
                        lanes,
                        steps: self.window,
                    },
                    self.portable,
                )
            }),
        )
    }

    /// The least scratch for each call, which suffices on every target.
    pub fn scratch_size(&self) -> usize {
        Arena::measure(|arena| self.layout(arena, 1))
    }

    /// The scratch with which [`Demultiplexer::call`] takes reads side by side.
    pub fn recommended_size(&self) -> usize {
        Arena::measure(|arena| self.layout(arena, LANES))
    }

    /// Gives `on_call` the place of each read, from 0, with its call. On a host, 24 reads or more
    /// at once are about ten times faster each than one.
    pub fn call(
        &self,
        reads: Reads<'_>,
        scratch: &mut [u8],
        mut on_call: impl FnMut(usize, Call),
    ) -> Result<()> {
        reads.check()?;
        self.call_each(reads, scratch, &mut on_call)
    }

    fn call_each(
        &self,
        reads: Reads<'_>,
        scratch: &mut [u8],
        on_call: &mut dyn FnMut(usize, Call),
    ) -> Result<()> {
        let lanes = if LANES > 1 && scratch.len() >= self.recommended_size() {
            LANES
        } else {
            1
        };
        let mut arena = Arena::new(scratch);
        let (mut exact, mut plain) = self.layout(&mut arena, lanes);
        arena.check()?;
        let (set, sides, mut done, mut at_start) = (&self.set, self.sides(), 0, Call::NONE);
        while done < reads.count() * sides {
            let left = reads.count() * sides - done;
            let count = if left < LEAST_FOR_LANES {
                1
            } else {
                left.min(lanes)
            };
            let mut windows = [Stretch::window(Text::default(), 0, false); LANES];
            for (window, index) in windows[..count].iter_mut().zip(done..) {
                *window = Stretch::window(
                    reads.text.part(reads.span(index / sides)),
                    self.window,
                    index % sides == 1,
                );
            }
            let mut tallies = [Tally {
                best: Odds::ZERO,
                pattern: 0,
                listed: Odds::ZERO,
                unlisted: Odds::ZERO,
            }; LANES];
            let mut add = |lane: usize, pattern: usize, odds: Odds| {
                let tally = &mut tallies[lane];
                if pattern == set.count() {
                    tally.unlisted = odds;
                    return;
                }
                tally.listed += odds;
                if odds.key() > tally.best.key() {
                    (tally.best, tally.pattern) = (odds, pattern);
                }
            };
            if let Some(plain) = &mut plain {
                plain.run(set, &windows[..count], &mut add);
            } else if let Some(run) = self.run_exactly {
                run(set, &mut exact, &windows[..count], &mut add);
            }
            for (tally, window) in tallies.iter().zip(&windows[..count]) {
                let call = self.decide(tally, window);
                match (sides, window.is_flipped) {
                    (1, _) => on_call(done, call),
                    (_, false) => at_start = call,
                    (_, true) => on_call(done / 2, self.join(at_start, call)),
                }
                done += 1;
            }
        }
        Ok(())
    }

    fn decide(&self, tally: &Tally, window: &Stretch<'_>) -> Call {
        let ends = window.len().max(1) as f32;
        let (none, unlisted) = (
            Odds::ONE * ends,
            tally.unlisted * (UNLISTED_SHARE * self.set.count() as f32),
        );
        let confidence = tally.best.share_of(tally.listed + none + unlisted);
        let verdict = match () {
            () if confidence >= self.confidence => Verdict::Called,
            () if none.key() >= tally.listed.key().max(unlisted.key()) => Verdict::NoBarcode,
            () if unlisted.key() > tally.listed.key() => Verdict::Unlisted,
            () => Verdict::Ambiguous,
        };
        let is_called = verdict == Verdict::Called;
        Call {
            verdict,
            pattern: tally.pattern,
            bits: (tally.best * (1.0 / ends)).bits(),
            confidence,
            at_start: is_called && !window.is_flipped,
            at_end: is_called && window.is_flipped,
        }
    }

    /// One call from those of the two ends. Its figures are those of the end that decides: the
    /// better if either will do, and the worse if both are needed.
    fn join(&self, start: Call, end: Call) -> Call {
        let is_called = |call: &Call| call.verdict == Verdict::Called;
        let standing = |call: &Call| {
            (
                is_called(call),
                call.verdict != Verdict::NoBarcode,
                call.bits,
            )
        };
        let (better, worse) = if standing(&end) > standing(&start) {
            (end, start)
        } else {
            (start, end)
        };
        let mut call = if self.ends == Ends::Both {
            worse
        } else {
            better
        };
        if is_called(&worse) && worse.pattern != better.pattern {
            call.verdict = Verdict::Conflict;
        } else if is_called(&call) {
            (call.at_start, call.at_end) = (start.at_start, end.at_end);
        }
        call
    }

    /// What is left of a read without the pattern that was called, and all before it, at each end
    /// where it was called. A pattern stops at its likeliest end. A read with no call is left whole.
    pub fn trim(&self, read: Reads<'_>, call: &Call, scratch: &mut [u8]) -> Result<Range<usize>> {
        let (text, mut arena) = (read.only()?, Arena::new(scratch));
        let mut exact = self.layout(&mut arena, 1).0;
        arena.check()?;
        let Some(pattern) = call.barcode().filter(|&pattern| pattern < self.set.count()) else {
            return Ok(0..text.len());
        };
        let [first, last] =
            [(call.at_start, false), (call.at_end, true)].map(|(is_called, is_flipped)| {
                let (window, mut best) = (
                    Stretch::window(text, self.window * usize::from(is_called), is_flipped),
                    (i64::MIN, 0),
                );
                exact.each_end(
                    &competitor(&self.set, pattern),
                    &window,
                    1..window.len() + 1,
                    Odds::ZERO,
                    &mut |end, odds| {
                        if odds.key() > best.0 {
                            best = (odds.key(), end);
                        }
                    },
                );
                best.1
            });
        Ok(first..first.max(text.len() - last))
    }
}
