//! The search for the contexts of a suffix tree.
//!
//! The places where a context occurs are split by the event before it, depth first, like a radix
//! sort that runs backwards through the text. Each context is scored by its *gain*: the
//! log likelihood that its own prediction adds to its suffix's, over its occurrences. Only the best
//! few are remembered, each as a place and a length, so no tree of candidates is ever stored.
//!
//! A context with no gain can still have good descendants. But no descendant gains more than the
//! context's whole entropy, so a branch ends once that is below the gain needed.

use core::ops::Range;

use libm::log;

use super::Options;
use super::contexts::{Contexts, ROOT};
use super::occurrences::Occurrences;
use super::sample::Events;
use crate::base::arena::Arena;

/// Learn-PSA's least frequency of a context, when only other thresholds are given.
const DEFAULT_MIN_FREQUENCY: f64 = 1e-4;
/// Learn-PSA's least ratio of a context's prediction to its parent's, likewise.
const DEFAULT_MIN_RATIO: f64 = 1.05;
/// The gain recorded for a context that passes Learn-PSA's test with less, in nats.
const LEAST_GAIN: f64 = 1e-6;
/// Candidates remembered for each state allowed. The spare ones replace those that cost too much.
const CANDIDATES_PER_STATE: usize = 2;

/// A context, arranged so that the best one sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Candidate {
    /// The bits of its gain, each flipped.
    inverted_gain: u64,
    length: u32,
    /// Where it ends among the events.
    end: u32,
}

/// The best candidates so far. Cutting the list by half when it fills costs O(1) for each offer.
struct Shortlist<'a> {
    candidates: &'a mut [Candidate],
    count: usize,
    /// A candidate must gain more than this, in nats.
    threshold: f64,
}

fn gain_of(candidate: Candidate) -> f64 {
    f64::from_bits(!candidate.inverted_gain)
}

impl Shortlist<'_> {
    fn offer(&mut self, gain: f64, end: u32, length: usize) {
        if gain <= self.threshold {
            return;
        }
        self.candidates[self.count] = Candidate {
            inverted_gain: !gain.to_bits(),
            length: length as u32,
            end,
        };
        self.count += 1;
        if self.count == self.candidates.len() {
            self.count /= 2;
            self.threshold = gain_of(*self.candidates.select_nth_unstable(self.count).1);
        }
    }

    /// Fills `contexts` with the candidates that gain most for each state they add. That cost
    /// falls as others are added, so the price of a state is lowered in steps, each a new pass.
    fn choose(self, contexts: &mut Contexts<'_>, events: &[u16]) {
        let mut waiting = &mut self.candidates[..self.count];
        waiting.sort_unstable();
        let mut price = f64::INFINITY;
        while let Some(&best) = waiting.first().filter(|_| contexts.room() > 0) {
            price = gain_of(best).min(price * 0.9);
            if price <= self.threshold.max(LEAST_GAIN) {
                price = 0.0;
            }
            let affordable = waiting.partition_point(|&c| gain_of(c) >= price);
            let mut kept = 0;
            for index in 0..affordable {
                let (end, length) = (waiting[index].end as usize, waiting[index].length as usize);
                let context = &events[end - length..end];
                let cost = contexts.cost(context);
                if gain_of(waiting[index]) < price * cost as f64 {
                    waiting[kept] = waiting[index];
                    kept += 1;
                } else if cost <= contexts.room() {
                    let mut events = context.iter();
                    let added = events.try_fold(ROOT, |stem, &event| contexts.extend(stem, event));
                    debug_assert!(added.is_ok(), "the cost is the number of states added");
                }
            }
            waiting.copy_within(..kept, affordable - kept);
            waiting = &mut waiting[affordable - kept..];
        }
    }
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct RowCounts {
    occurrences: u32,
    /// Its distinct outcomes.
    distinct: u32,
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct RowScore {
    gain: f64,
    entropy: f64,
    /// 1 if it passes Learn-PSA's test.
    passes: f64,
}

/// A context's range of occurrences, and its length.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Pending {
    start: u32,
    end: u32,
    length: u32,
}

/// What follows one context, for each event that can come before it. Between uses, all are zero.
struct Tally<'a> {
    /// Occurrences by the event before (the row) and the outcome (the column).
    pairs: &'a mut [u32],
    /// The row and column of each pair that occurs.
    seen: &'a mut [[u16; 2]],
    /// Occurrences of each outcome.
    outcomes: &'a mut [u32],
    rows: &'a mut [RowCounts],
    scores: &'a mut [RowScore],
}

pub(super) struct Search<'a> {
    occurrences: Occurrences<'a>,
    /// The contexts still to be split.
    pending: &'a mut [Pending],
    pending_count: usize,
    tally: Tally<'a>,
    shortlist: Shortlist<'a>,
    order: usize,
    min_frequency: f64,
    /// Learn-PSA's least probability and ratio, if its test is used.
    thresholds: Option<(f64, f64)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        arena: &mut Arena<'a>,
        events: usize,
        symbols: usize,
        states: usize,
        options: &Options<'_>,
    ) -> Self {
        let kinds = symbols + 2;
        let or = |given: f64, default: f64| if given > 0.0 { given } else { default };
        let ratio = or(options.min_ratio, DEFAULT_MIN_RATIO);
        Search {
            occurrences: Occurrences::new(arena, events, kinds),
            pending: arena.take_dirty(options.order() * symbols + 1),
            pending_count: 0,
            tally: Tally {
                pairs: arena.take(kinds * kinds),
                seen: arena.take_dirty(kinds * kinds),
                outcomes: arena.take(kinds),
                rows: arena.take(kinds),
                scores: arena.take(kinds),
            },
            shortlist: Shortlist {
                candidates: arena.take_dirty(states * CANDIDATES_PER_STATE * 2),
                count: 0,
                threshold: 0.0,
            },
            order: options.order(),
            min_frequency: match options.has_thresholds() {
                true => or(options.min_frequency, DEFAULT_MIN_FREQUENCY),
                false => options.min_frequency,
            },
            thresholds: options
                .has_thresholds()
                .then_some((options.min_probability, ratio)),
        }
    }

    /// Makes `contexts` the best set that it has room for.
    pub(super) fn grow(
        mut self,
        contexts: &mut Contexts<'_>,
        events: &Events<'_>,
        progress: &mut dyn FnMut(f64),
    ) {
        let total = self.occurrences.list(events);
        if self.thresholds.is_none() {
            // Chance gives a gain of t about once in e^t tests, and about `total` are made.
            self.shortlist.threshold = log(total as f64);
        }
        self.pending[0] = Pending {
            start: 0,
            end: total as u32,
            length: 0,
        };
        self.pending_count = usize::from(self.order > 0);
        let mut reported = total;
        while let Some(top) = self.pending_count.checked_sub(1) {
            self.pending_count = top;
            let Pending { start, end, length } = self.pending[top];
            let (start, end, length) = (start as usize, end as usize, length as usize);
            // Ranges are taken from the last, so every place past `end` is finished.
            if reported - end > total / 256 {
                reported = end;
                progress(1.0 - end as f64 / total as f64);
            }
            let seen = self.count(events, start..end, length);
            self.score(seen, end - start);
            self.split(events, start, length, total);
        }
        contexts.clear();
        self.shortlist.choose(contexts, events.all);
    }

    /// Fills `pairs` and `seen`, and returns the length of `seen`.
    fn count(&mut self, events: &Events<'_>, range: Range<usize>, length: usize) -> usize {
        let (kinds, mut count) = (self.tally.rows.len(), 0);
        let (pairs, seen) = (&mut *self.tally.pairs, &mut *self.tally.seen);
        for [before, outcome] in self.occurrences.neighbours(events, range, length) {
            let pair = &mut pairs[usize::from(before) * kinds + usize::from(outcome)];
            // No outcome is a gap, so `seen` has room for this write even when all have been seen.
            seen[count] = [before, outcome];
            count += usize::from(*pair == 0);
            *pair += 1;
        }
        count
    }

    /// Fills `rows` and `scores` for a context with `total` occurrences, and clears the rest.
    fn score(&mut self, seen: usize, total: usize) {
        let tally = &mut self.tally;
        let kinds = tally.rows.len();
        let seen = tally.seen[..seen].iter().map(|pair| pair.map(usize::from));
        for [before, outcome] in seen.clone() {
            let count = tally.pairs[before * kinds + outcome];
            tally.outcomes[outcome] += count;
            tally.rows[before].occurrences += count;
            tally.rows[before].distinct += 1;
        }
        for [before, outcome] in seen.clone() {
            let count = f64::from(core::mem::take(&mut tally.pairs[before * kinds + outcome]));
            let RowCounts {
                occurrences,
                distinct,
            } = tally.rows[before];
            let (occurrences, distinct) = (f64::from(occurrences), f64::from(distinct));
            let inherited = f64::from(tally.outcomes[outcome]) / total as f64;
            let frequency = count / occurrences;
            let RowScore {
                gain,
                entropy,
                passes,
            } = &mut tally.scores[before];
            let predicted = match self.thresholds {
                Some((probability, ratio)) => {
                    if frequency >= probability && frequency > ratio * inherited {
                        *passes = 1.0;
                    }
                    frequency
                }
                // Each occurrence is predicted from the others, so that rare contexts, which fit
                // themselves perfectly, gain nothing by it.
                None => (count - 1.0 + distinct * inherited) / (occurrences - 1.0 + distinct),
            };
            *gain += count * log(predicted / inherited);
            *entropy -= count * log(frequency);
        }
        seen.for_each(|[_, outcome]| tally.outcomes[outcome] = 0);
    }

    /// Sorts the places by the event before their context, offers each longer context, and queues
    /// those worth splitting in turn.
    fn split(&mut self, events: &Events<'_>, start: usize, length: usize, total: usize) {
        let tally = &mut self.tally;
        let sizes = tally.rows.iter().map(|row| row.occurrences);
        self.occurrences.sort(start, length, sizes);

        let mut end = start as u32;
        for before in 0..=events.gap() {
            let row = usize::from(before);
            let RowCounts { occurrences, .. } = core::mem::take(&mut tally.rows[row]);
            let RowScore {
                gain,
                entropy,
                passes,
            } = core::mem::take(&mut tally.scores[row]);
            end += occurrences;
            let is_rare = f64::from(occurrences) < self.min_frequency * total as f64;
            if occurrences == 0 || is_rare || before == events.gap() {
                continue;
            }
            let gain = match self.thresholds {
                Some(_) => passes * gain.max(LEAST_GAIN),
                None => gain,
            };
            let place = self.occurrences.place(end as usize - 1);
            self.shortlist.offer(gain, place, length + 1);
            let can_grow = before != events.boundary && length + 1 < self.order;
            if can_grow && entropy > self.shortlist.threshold {
                self.pending[self.pending_count] = Pending {
                    start: end - occurrences,
                    end,
                    length: length as u32 + 1,
                };
                self.pending_count += 1;
            }
        }
    }
}
