//! The most probable substring that contains a word.
//!
//! The word is found by Knuth-Morris-Pratt, and the model runs only near it: once from each start
//! that a window can join to an occurrence. The best match so far is the threshold for the rest.

use core::ops::Range;

use super::shared::Recent;
use super::shared::Retrace;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::bounds::tight::BOUND_MARGIN;
use crate::model::Model;
use crate::scan::prefix_scorer::{PrefixScorer, SCALE, log_of};
use crate::scan::{Match, Options, Strand};

/// A word as it appears on one strand.
#[derive(Clone, Copy, Debug)]
struct Word<'a> {
    symbols: &'a [u8],
    /// For each length of prefix, that of its longest proper border.
    borders: &'a [u32],
}

impl<'a> Word<'a> {
    fn new(symbols: &'a [u8], borders: &'a mut [u32]) -> Self {
        borders.fill(0);
        for (length, &symbol) in symbols.iter().enumerate().skip(1) {
            borders[length + 1] = Word { symbols, borders }.next(borders[length], symbol);
        }
        Word { symbols, borders }
    }

    /// The length of the word's longest prefix that ends the text, after one more symbol.
    #[inline]
    fn next(&self, mut matched: u32, symbol: u8) -> u32 {
        let extends = |matched: u32| self.symbols.get(matched as usize) == Some(&symbol);
        while matched > 0 && !extends(matched) {
            matched = self.borders[matched as usize];
        }
        matched + u32::from(extends(matched))
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Words<'a>([Word<'a>; 2]);

/// The memory of [`Words`], not yet filled.
pub(in crate::scan) struct WordSpace<'a>([(&'a mut [u8], &'a mut [u32]); 2]);

impl<'a> WordSpace<'a> {
    pub(in crate::scan) fn new(arena: &mut Arena<'a>, length: usize) -> Self {
        WordSpace([(); 2].map(|()| {
            (
                arena.take_dirty(length),
                arena.take_dirty(length.saturating_add(1)),
            )
        }))
    }

    pub(in crate::scan) fn fill(self, model: &Model<'_>, word: &[u8]) -> Result<Words<'a>> {
        let [(forward, forward_borders), (reverse, reverse_borders)] = self.0;
        for ((&code, symbol), other) in word.iter().zip(&mut *forward).zip(reverse.iter_mut().rev())
        {
            let known = model.alphabet.symbol(code);
            *symbol = known.ok_or(Error::argument(
                c"the word has a symbol outside the alphabet",
            ))?;
            *other = model.alphabet.complement(*symbol).unwrap_or(*symbol);
        }
        Ok(Words([
            Word::new(forward, forward_borders),
            Word::new(reverse, reverse_borders),
        ]))
    }
}

impl Words<'_> {
    /// Takes the memory that [`Words::probability`] borrows.
    pub(in crate::scan) fn reserve(arena: &mut Arena<'_>, model: &Model<'_>) {
        Retrace::new(arena, model, false);
    }

    /// The probability of the word itself; 0 if it is too small to serve as a threshold.
    pub(in crate::scan) fn probability(
        &self,
        scorer: &PrefixScorer<'_>,
        mut arena: Arena<'_>,
    ) -> f64 {
        let mut retrace = Retrace::new(&mut arena, &scorer.model, false);
        retrace.init(&scorer.model);
        retrace.start(scorer);
        let read = |_, &symbol| {
            retrace
                .read(scorer, symbol, Strand::Forward, 0.0)
                .unwrap_or(0.0)
        };
        let probability = self.0[0].symbols.iter().fold(0.0, read) / SCALE / SCALE;
        if probability.is_normal() {
            probability.min(1.0)
        } else {
            0.0
        }
    }
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Place {
    start: u64,
    end: u64,
    /// 1 on the reverse strand.
    reverse: u64,
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Progress {
    /// On each strand, how much of the word ends the text.
    matched: [u32; 2],
    /// On each strand, 1 more than the start of the last occurrence; 0 for none.
    seen: [u64; 2],
    /// The best match: its probability, lifted twice, or 0.
    probability: f64,
    place: Place,
}

pub(in crate::scan) struct State<'m> {
    progress: &'m mut [Progress],
    /// For each start in the window, modulo the length: the symbols from it to the end of the next
    /// occurrence, or 0 if none has been seen.
    reach: &'m mut [u32],
    retrace: Retrace<'m>,
    min_length: usize,
}

impl<'m> State<'m> {
    pub(in crate::scan) fn new(
        arena: &mut Arena<'m>,
        model: &Model<'_>,
        window: usize,
        options: &Options,
    ) -> Self {
        State {
            progress: arena.take_dirty(1),
            reach: arena.take_dirty(window.next_power_of_two()),
            retrace: Retrace::new(arena, model, options.both_strands),
            min_length: options.min_length,
        }
    }

    pub(in crate::scan) fn init(&mut self, model: &Model<'_>) {
        self.retrace.init(model);
    }

    pub(in crate::scan) fn reset(&mut self) {
        self.progress[0] = Progress::default();
        self.reach.fill(0);
    }

    fn reach(&mut self, start: u64) -> &mut u32 {
        &mut self.reach[start as usize & (self.reach.len() - 1)]
    }

    pub(in crate::scan) fn run(
        &mut self,
        scorer: &PrefixScorer<'_>,
        words: &Words<'_>,
        recent: &Recent<'_, '_>,
    ) {
        let strands = 1 + usize::from(self.retrace.has_both_strands());
        for (&byte, read) in recent.text.iter().zip(1..) {
            let (symbol, end) = (
                scorer.model.alphabet.map[usize::from(byte)],
                recent.position(read),
            );
            let (window, progress) = (recent.before(end), &mut self.progress[0]);
            let unassigned = progress.seen[0];
            for (strand, word) in words.0[..strands].iter().enumerate() {
                progress.matched[strand] = word.next(progress.matched[strand], symbol);
                if progress.matched[strand] as usize == word.symbols.len() {
                    progress.seen[strand] = end + 1 - word.symbols.len() as u64;
                }
            }
            let [forward, reverse] = progress.seen;
            for start in unassigned.max(window.start)..forward {
                *self.reach(start) = (end - start) as u32;
            }
            // A start is tried once its whole window has been read.
            if forward > window.start && end >= recent.window as u64 {
                self.try_start(scorer, recent, window.clone());
            }
            if reverse > window.start {
                self.walk(
                    scorer,
                    recent,
                    window,
                    Strand::Reverse,
                    (end + 1 - reverse) as usize,
                );
            }
        }
    }

    /// Tries the starts that were still waiting for text, and gives the best match.
    pub(in crate::scan) fn finish(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
    ) -> Option<Match> {
        for start in recent.before(recent.base) {
            self.try_start(scorer, recent, start..recent.base);
        }
        self.best()
    }

    fn best(&self) -> Option<Match> {
        let Progress {
            probability,
            place:
                Place {
                    start,
                    end,
                    reverse,
                },
            ..
        } = self.progress[0];
        let strand = if reverse == 1 {
            Strand::Reverse
        } else {
            Strand::Forward
        };
        (probability > 0.0).then(|| Match {
            start,
            end,
            log_probability: log_of(probability),
            strand,
        })
    }

    fn try_start(&mut self, scorer: &PrefixScorer<'_>, recent: &Recent<'_, '_>, span: Range<u64>) {
        if let shortest @ 1.. = core::mem::take(self.reach(span.start)) {
            self.walk(scorer, recent, span, Strand::Forward, shortest as usize);
        }
    }

    /// Tries the strings of at least `shortest` symbols that begin where `strand` enters `span`.
    fn walk(
        &mut self,
        scorer: &PrefixScorer<'_>,
        recent: &Recent<'_, '_>,
        span: Range<u64>,
        strand: Strand,
        shortest: usize,
    ) {
        self.retrace.start(scorer);
        for length in 1..=span.end - span.start {
            let (start, end, position) = match strand {
                Strand::Forward => (span.start, span.start + length, span.start + length - 1),
                Strand::Reverse => (span.end - length, span.end, span.end - length),
            };
            let least = scorer.floor.max(self.progress[0].probability) * BOUND_MARGIN;
            let symbol = scorer.model.alphabet.symbol(recent.byte(position));
            let Some(probability) =
                symbol.and_then(|s| self.retrace.read(scorer, s, strand, least))
            else {
                return;
            };
            if length as usize >= shortest.max(self.min_length)
                && probability >= least.max(scorer.floor)
            {
                let hit = Match {
                    start,
                    end,
                    log_probability: log_of(probability),
                    strand,
                };
                if self.best().is_none_or(|best| hit.beats(&best)) {
                    let place = Place {
                        start,
                        end,
                        reverse: (strand == Strand::Reverse).into(),
                    };
                    (self.progress[0].probability, self.progress[0].place) = (probability, place);
                }
            }
        }
    }
}
