//! One scan: laying out its memory, and handing each chunk to the pattern's engine.

use core::ops::ControlFlow;

use super::engines::containing::Words;
use super::engines::partial::{Candidates, Partial, Workspace};
use super::engines::shared::{Delivery, OnMatch, Recent};
use super::engines::{containing, direct, ends, motif};
use super::pattern::Matcher;
use super::prefix_scorer::PrefixScorer;
use super::{Cursor, Match, Pattern, Stop};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::motif::Chain;

/// Whether partial tables work in batches, which pays only where there are caches.
const HAS_BATCHES: bool = cfg!(target_pointer_width = "64");

/// An engine with its state.
enum Running<'m> {
    Full,
    Partial(&'m Partial<'m>, Candidates<'m>),
    Backtrack(&'m PrefixScorer<'m>, direct::State<'m>),
    Ends(&'m PrefixScorer<'m>, ends::State<'m>),
    Chain(&'m Chain<'m>, motif::State<'m>),
    Best(&'m PrefixScorer<'m>, &'m Words<'m>, containing::State<'m>),
}

/// The contents of a stream's memory.
///
/// Without `ALL`, the pattern must be a table, as those in images are. Firmware that only loads
/// patterns then links no other engine.
struct Work<'m, 'f, const ALL: bool> {
    running: Running<'m>,
    recent: Recent<'m, 'm>,
    found: Delivery<'m, 'f>,
    /// For a partial table, if the memory has room for it after the rest.
    workspace: Option<&'m mut Workspace>,
}

impl<'m, const ALL: bool> Work<'m, '_, ALL> {
    fn new(pattern: &'m Pattern<'m>, arena: &mut Arena<'m>) -> Self {
        let (options, window) = (pattern.options(), pattern.header.window as usize);
        let both = options.both_strands;
        let running = match &pattern.matcher {
            Matcher::Partial(engine) => Running::Partial(
                engine,
                Candidates::new(arena, &engine.scorer.model, window, both),
            ),
            Matcher::Backtrack(scorer) if ALL => {
                Running::Backtrack(scorer, direct::State::new(arena, &scorer.model, both))
            }
            Matcher::Ends(scorer) if ALL => {
                Running::Ends(scorer, ends::State::new(arena, &scorer.model))
            }
            Matcher::Chain(engine) if ALL => {
                Running::Chain(engine, motif::State::new(arena, window))
            }
            Matcher::Best(scorer, words) if ALL => Running::Best(
                scorer,
                words,
                containing::State::new(arena, &scorer.model, window, &options),
            ),
            _ => Running::Full,
        };
        let (looks_back, gathers) = match running {
            Running::Partial(..) => (both, true),
            Running::Backtrack(..) | Running::Chain(..) => (true, true),
            Running::Best(..) => (true, false),
            Running::Full | Running::Ends(..) => (false, false),
        };
        Work {
            running,
            recent: Recent::new(arena, if looks_back { window } else { 0 }),
            found: Delivery::new(arena, if gathers { window } else { 0 }, &options),
            workspace: match pattern.workspace_size() {
                0 => None,
                size if size > arena.remaining() => None,
                _ => arena.take_dirty(1).first_mut(),
            },
        }
    }

    /// Sets what lasts as long as the stream.
    fn init(&mut self) {
        if let Some(workspace) = self.workspace.as_mut().filter(|_| HAS_BATCHES) {
            bytemuck::write_zeroes(*workspace);
        }
        match &mut self.running {
            Running::Partial(engine, state) => state.init(&engine.scorer.model),
            Running::Backtrack(scorer, state) if ALL => state.init(&scorer.model),
            Running::Best(scorer, _, state) if ALL => state.init(&scorer.model),
            _ => {}
        }
    }

    fn reset(&mut self) {
        self.found.clear();
        match &mut self.running {
            Running::Partial(_, state) => state.reset(),
            Running::Backtrack(_, state) if ALL => state.reset(),
            Running::Ends(_, state) if ALL => state.reset(),
            Running::Best(.., state) if ALL => state.reset(),
            _ => {}
        }
    }

    /// Scans the chunk in `recent`, and moves `cursor` past what is consumed.
    fn run(&mut self, cursor: &mut Cursor) {
        let Work {
            running,
            recent,
            found,
            workspace,
        } = self;
        found.top = cursor.pending as usize;
        let mut flow = ControlFlow::Continue(());
        if found.top != 0 {
            flow = found.flush(recent.base + 1).map_break(|()| 1);
            if flow.is_continue() {
                recent.skip_one();
            }
        }
        if flow.is_continue() {
            flow = match running {
                Running::Partial(engine, state) => engine.run(
                    state,
                    workspace.as_deref_mut(),
                    &mut cursor.row,
                    recent,
                    found,
                ),
                Running::Backtrack(scorer, state) if ALL => state.run(scorer, recent, found),
                Running::Ends(scorer, state) if ALL => state.run(scorer, recent, found),
                Running::Chain(engine, state) if ALL => state.run(engine, recent, found),
                Running::Best(scorer, words, state) if ALL => {
                    state.run(scorer, words, recent);
                    flow
                }
                _ => flow,
            };
        }
        let consumed =
            flow.break_value().unwrap_or(recent.text.len()) - usize::from(found.top != 0);
        recent.keep(consumed);
        (cursor.position, cursor.pending) = (recent.base + consumed as u64, found.top as u32);
    }
}

impl Pattern<'_> {
    /// The least memory for each [`Stream`], the same on every target. It is 0 for a full table.
    pub fn stream_size(&self) -> usize {
        self.stream_size_for::<true>()
    }

    /// The memory with which a [`Stream`] is fastest. With a partial table on a 64-bit target it
    /// is 53 KB more than the least, in which long chunks are scanned in batches.
    pub fn recommended_stream_size(&self) -> usize {
        self.stream_size().saturating_add(self.workspace_size())
    }

    /// What [`Pattern::recommended_stream_size`] adds. It links no engine.
    #[doc(hidden)]
    #[inline]
    pub fn workspace_size(&self) -> usize {
        match self.matcher {
            Matcher::Partial(_) if HAS_BATCHES && !self.options().ends => size_of::<Workspace>(),
            _ => 0,
        }
    }

    fn stream_size_for<const ALL: bool>(&self) -> usize {
        match self.matcher {
            Matcher::Full(_) => 0,
            _ => Arena::measure(|arena| Work::<ALL>::new(self, arena)),
        }
    }
}

/// A stream's calls as pointers, for the C interface: a program links only the engines of the
/// drivers that it names. They are not for full tables.
#[doc(hidden)]
pub struct Driver {
    pub size: fn(&Pattern<'_>) -> usize,
    pub init: fn(&Pattern<'_>, &mut [u8]) -> Result<()>,
    pub reset: fn(Parked<'_>),
    /// Gives the matches to a receiver and returns the number of codes consumed, or with none
    /// returns the number of matches.
    pub run: fn(Parked<'_>, &[u8], OnMatch<'_>) -> u64,
}

impl Driver {
    /// For any pattern.
    pub const ANY: Driver = Driver::new::<true>();
    /// For the patterns of images.
    pub const STORED: Driver = Driver::new::<false>();

    const fn new<const ALL: bool>() -> Self {
        Driver {
            size: |pattern| pattern.stream_size_for::<ALL>(),
            init: |pattern, memory| Stream::new_for::<ALL>(pattern, memory).map(drop),
            reset: |parked| parked.resume(|stream| stream.reset_for::<ALL>()),
            run: |parked, text, on_match| {
                parked.resume(|stream| {
                    let (before, is_feed) = (stream.position(), on_match.is_some());
                    let matches = stream.run::<ALL>(text, on_match);
                    if is_feed {
                        stream.position() - before
                    } else {
                        matches
                    }
                })
            },
        }
    }
}

/// A stream between two calls of the C interface, which cannot hold borrows.
#[doc(hidden)]
pub struct Parked<'a> {
    pub pattern: &'a Pattern<'a>,
    pub cursor: &'a mut Cursor,
    pub memory: &'a mut [u8],
}

impl Parked<'_> {
    #[inline]
    pub fn resume<R>(self, work: impl FnOnce(&mut Stream<'_>) -> R) -> R {
        let mut stream = Stream {
            pattern: self.pattern,
            cursor: *self.cursor,
            memory: self.memory,
        };
        let result = work(&mut stream);
        *self.cursor = stream.cursor;
        result
    }
}

/// One scan with a [`Pattern`]. Its memory is fixed, however long the text.
#[derive(Debug)]
pub struct Stream<'a> {
    pattern: &'a Pattern<'a>,
    cursor: Cursor,
    memory: &'a mut [u8],
}

impl<'a> Stream<'a> {
    /// A stream at position 0, in `memory` of [`Pattern::recommended_stream_size`] bytes, or at
    /// least [`Pattern::stream_size`].
    pub fn new(pattern: &'a Pattern<'a>, memory: &'a mut [u8]) -> Result<Self> {
        Self::new_for::<true>(pattern, memory)
    }

    fn new_for<const ALL: bool>(pattern: &'a Pattern<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let size = pattern.stream_size_for::<ALL>();
        if memory.len() < size {
            return Err(Error::too_small(size));
        }
        let mut stream = Stream {
            pattern,
            cursor: Cursor::default(),
            memory,
        };
        stream.work::<ALL>().init();
        stream.reset_for::<ALL>();
        Ok(stream)
    }

    fn work<'f, const ALL: bool>(&mut self) -> Work<'_, 'f, ALL> {
        let mut work = Work::new(self.pattern, &mut Arena::new(self.memory));
        work.recent.base = self.cursor.position;
        work
    }

    /// Goes back to position 0, for a new text. Matches left by a pause are dropped.
    #[inline]
    pub fn reset(&mut self) {
        self.reset_for::<true>();
    }

    #[inline]
    fn reset_for<const ALL: bool>(&mut self) {
        self.cursor = Cursor::default();
        if !self.pattern.is_full() {
            self.work::<ALL>().reset();
        }
    }

    /// The number of symbols consumed since the start.
    pub fn position(&self) -> u64 {
        self.cursor.position
    }

    /// Scans the next chunk of codes, and gives each match to `on_match` as soon as its last symbol
    /// is read. Returns the number of codes consumed: all, unless `on_match` breaks to pause.
    ///
    /// To resume, feed the codes that were not consumed. A symbol is consumed only once every match
    /// that ends with it has been delivered, so nothing is lost or repeated.
    ///
    /// With a full table a symbol costs one look-up. On 64-bit targets long chunks are several
    /// times faster a symbol than short ones, and the call takes about 12 KB of stack.
    #[inline]
    pub fn feed(
        &mut self,
        text: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> usize {
        if let Some(table) = self.pattern.table() {
            return table.feed(&mut self.cursor, text, on_match);
        }
        let before = self.cursor.position;
        let mut receiver = |hit| on_match(hit).map_break(|()| Stop::Pause);
        self.run::<true>(text, Some(&mut receiver));
        (self.cursor.position - before) as usize
    }

    /// Consumes all of `text`, and counts the matches that [`Stream::feed`] would deliver. With a
    /// table, the time does not depend on their number.
    pub fn count(&mut self, text: &[u8]) -> u64 {
        match self.pattern.table() {
            Some(table) => table.count(&mut self.cursor, text),
            None => self.run::<true>(text, None),
        }
    }

    fn run<const ALL: bool>(&mut self, text: &[u8], on_match: OnMatch<'_>) -> u64 {
        if text.is_empty() {
            return 0;
        }
        let mut cursor = self.cursor;
        let mut work = self.work::<ALL>();
        (work.recent.text, work.found.on_match) = (text, on_match);
        work.run(&mut cursor);
        let count = work.found.count;
        self.cursor = cursor;
        count
    }

    /// Ends the text, and resets the stream. Gives the answer of a pattern from
    /// [`Pattern::compile_containing`], if there is one; other patterns hold nothing back.
    pub fn finish(&mut self) -> Option<Match> {
        let mut best = None;
        if matches!(self.pattern.matcher, Matcher::Best(..))
            && let Work {
                running: Running::Best(scorer, _, mut state),
                recent,
                ..
            } = self.work::<true>()
        {
            best = state.finish(scorer, &recent);
        }
        self.reset();
        best
    }
}
