//! The matches that end at one position: gathered in any order, and delivered longest first.

use core::ops::ControlFlow;

use crate::base::arena::Arena;
use crate::scan::prefix_scorer::log_of;
use crate::scan::{Match, Options, Strand};

/// Why a receiver of matches breaks.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The scan may be resumed.
    Pause,
    /// A callback from C has written over the pattern, which must not be read again.
    Abandon,
}

/// Where matches go; `None` only counts them.
pub(in crate::scan) type OnMatch<'f> = Option<&'f mut dyn FnMut(Match) -> ControlFlow<Stop>>;

/// A match's *key* is twice its length, plus 1 on the forward strand.
pub(in crate::scan) struct Delivery<'m, 'f> {
    logs: &'m mut [f64],
    /// A bit for each key that is waiting.
    marks: &'m mut [u32],
    /// The greatest key that is waiting, or 0.
    pub(in crate::scan) top: usize,
    pub(in crate::scan) on_match: OnMatch<'f>,
    /// After a break: whether an engine may read the pattern to make ready for resuming.
    pub(in crate::scan) stop: Stop,
    /// The matches so far, if they are only counted.
    pub(in crate::scan) count: u64,
    /// The matches to pass over, because a batch has delivered them and paused at the last.
    pub(in crate::scan) repeats: usize,
    pub(in crate::scan) min_length: usize,
    best_only: bool,
}

impl<'m> Delivery<'m, '_> {
    pub(in crate::scan) fn new(arena: &mut Arena<'m>, window: usize, options: &Options) -> Self {
        let keys = 2 * (window + 1);
        Delivery {
            logs: arena.take_dirty(keys),
            marks: arena.take_dirty(keys.div_ceil(32)),
            top: 0,
            on_match: None,
            stop: Stop::Pause,
            count: 0,
            repeats: 0,
            min_length: options.min_length,
            best_only: options.ends,
        }
    }

    pub(in crate::scan) fn clear(&mut self) {
        self.marks.fill(0);
    }

    /// Whether a match needs no more than adding to `count`.
    #[inline]
    pub(in crate::scan) fn is_tally(&self) -> bool {
        self.on_match.is_none() && !self.best_only
    }

    /// Whether every match counts, and not just the best at each end.
    pub(in crate::scan) fn wants_all(&self) -> bool {
        !self.best_only
    }

    /// Adds a string that reaches the threshold. `probability` is lifted twice.
    #[inline]
    pub(in crate::scan) fn add(&mut self, length: usize, strand: Strand, probability: f64) {
        if length >= self.min_length {
            let log = if self.is_tally() {
                0.0
            } else {
                log_of(probability)
            };
            self.add_log(length, strand, log);
        }
    }

    /// Adds a match, whose length is within the limits.
    #[inline]
    pub(in crate::scan) fn add_log(&mut self, length: usize, strand: Strand, log: f64) {
        if self.is_tally() {
            self.count += 1;
            return;
        }
        let key = 2 * length + usize::from(strand == Strand::Forward);
        if self.best_only && self.top != 0 {
            if (log, key) <= (self.logs[self.top], self.top) {
                return;
            }
            (self.marks[self.top / 32], self.top) = (0, 0);
        }
        self.logs[key] = log;
        self.marks[key / 32] |= 1 << (key % 32);
        self.top = self.top.max(key);
    }

    /// Delivers what is waiting, as matches that end at `end`.
    #[inline]
    pub(in crate::scan) fn flush(&mut self, end: u64) -> ControlFlow<()> {
        while self.top != 0 {
            let (key, mut word) = (self.top, self.top / 32);
            self.marks[word] &= !(1 << (key % 32));
            while word > 0 && self.marks[word] == 0 {
                word -= 1;
            }
            self.top = 32 * word + (self.marks[word] | 1).ilog2() as usize;
            self.emit(Match {
                start: end.saturating_sub(key as u64 / 2),
                end,
                log_probability: self.logs[key],
                strand: if key % 2 == 1 {
                    Strand::Forward
                } else {
                    Strand::Reverse
                },
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Delivers a match at once.
    #[inline]
    pub(in crate::scan) fn emit(&mut self, hit: Match) -> ControlFlow<()> {
        match &mut self.on_match {
            Some(_) if cfg!(target_pointer_width = "64") && self.repeats > 0 => {
                self.repeats -= 1;
                if self.repeats == 0 {
                    return ControlFlow::Break(());
                }
            }
            Some(on_match) => return on_match(hit).map_break(|stop| self.stop = stop),
            None => self.count += 1,
        }
        ControlFlow::Continue(())
    }
}
