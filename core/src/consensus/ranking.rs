//! The best strings so far, and the answer that they become.
//!
//! Strings are appended as they are met, repeats included, and *settled* from time to time: sorted,
//! made distinct and cut to the number wanted. The last settling sets the bar for what follows.

use super::memory::Spare;
use super::rank::{self, Rank};
use super::{Goal, Options};
use crate::base::arena::Arena;
use crate::base::proof::{Proof, with_tie_margin};
use crate::base::wide::Wide;
use crate::model::Alphabet;

/// A string that was found.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    rank: Rank,
    /// Its place in the text.
    start: u64,
    length: u64,
    log_probability: f64,
}

fn text_of<'t>(record: &Record, text: &'t [u8]) -> &'t [u8] {
    &text[record.start as usize..][..record.length as usize]
}

/// One string of a [`Ranking`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found<'a> {
    /// The string, as codes.
    pub string: &'a [u8],
    /// The natural log of its probability, summed over all its paths.
    pub log_probability: f64,
    /// Whether it is proved to hold this place. The first strings may be when the last are not.
    pub proof: Proof,
}

/// Distinct strings, the most probable first. Those that tie to 1e-10 are in alphabet order.
#[derive(Clone, Copy, Debug)]
pub struct Ranking<'a> {
    records: &'a [Record],
    text: &'a [u8],
    /// No string that might belong here and was not examined ranks above this.
    unexplored: Rank,
    log_factor: f64,
    pub(super) error_probability: Option<f64>,
}

impl<'a> Ranking<'a> {
    /// The number of strings.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether no string was found.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// The string in place `index`, from 0.
    pub fn get(&self, index: usize) -> Option<Found<'a>> {
        let record = self.records.get(index)?;
        let proved = record.rank > self.unexplored;
        Some(Found {
            string: text_of(record, self.text),
            log_probability: record.log_probability + self.log_factor,
            proof: if proved { Proof::Exact } else { self.proof() },
        })
    }

    /// The strings, best first.
    pub fn iter(&self) -> impl Iterator<Item = Found<'a>> + '_ {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Whether the whole list is proved right and complete.
    pub fn proof(&self) -> Proof {
        match self.unexplored {
            rank::NONE => Proof::Exact,
            rank => Proof::Bound(rank::log_ceiling(rank) + self.log_factor),
        }
    }

    /// After sampling: a bound on the chance that some string which belongs here was missed.
    pub fn error_probability(&self) -> Option<f64> {
        self.error_probability
    }

    /// Multiplies every probability, and the bound, by `exp(log_factor)`.
    pub(crate) fn rescale(&mut self, log_factor: f64) {
        self.log_factor += log_factor;
    }
}

/// A [`Ranking`] in the making. Its strings are symbols, not codes.
pub(super) struct Shortlist<'a> {
    records: &'a mut [Record],
    text: &'a mut [u8],
    count: usize,
    used: usize,
    /// The records in order, at the front.
    settled: usize,
    /// Events since the last settling, which pay for the next.
    credit: usize,
    /// The number wanted; lowered when memory cannot hold it.
    top: usize,
    cut_short: bool,
    threshold: Rank,
    /// The least rank worth having.
    floor: Rank,
    /// The best rank of anything given up for lack of memory or budget.
    lost: Rank,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, options: &Options, spare: Spare) -> Self {
        let strings = options.wanted().min(16) * 2;
        let text = strings.saturating_mul(options.usual_length());
        let shares = Spare::STRINGS / 2;
        Shortlist {
            records: arena.take_dirty(spare.items(strings, shares, size_of::<Record>())),
            text: arena.take_dirty(spare.items(text, shares, 1)),
            count: 0,
            used: 0,
            settled: 0,
            credit: 0,
            top: 1,
            cut_short: false,
            threshold: rank::LEAST,
            floor: rank::LEAST,
            lost: rank::NONE,
        }
    }

    /// Starts a search for `goal`, keeping the strings held that reach its threshold.
    pub(super) fn aim(&mut self, goal: &Goal) {
        self.threshold =
            rank::of(Wide::from(goal.threshold) * with_tie_margin(1.0)).max(rank::LEAST);
        (self.top, self.cut_short, self.lost) = (goal.top, false, rank::NONE);
        self.settle();
    }

    /// The log of the least probability still worth having.
    pub(super) fn log_floor(&self) -> f64 {
        rank::log_ceiling(self.floor)
    }

    /// Whether a string of this rank might make the list.
    #[inline]
    pub(super) fn may_admit(&self, rank: Rank) -> bool {
        rank >= self.floor
    }

    /// Whether a string that starts with `prefix`, and ranks at most `rank`, might make the list.
    pub(super) fn admits(&self, rank: Rank, prefix: &[u8]) -> bool {
        rank > self.floor
            || rank == self.floor
                && (self.settled < self.top
                    || prefix < text_of(&self.records[self.top - 1], self.text))
    }

    /// Records that strings up to `rank` will go unexamined.
    pub(super) fn lose(&mut self, rank: Rank) {
        self.lost = self.lost.max(rank);
    }

    /// Marks one step of a search, and raises the bar if that has been paid for.
    #[inline]
    pub(super) fn tick(&mut self) {
        self.credit += 1;
        let may_rise = self.count >= self.top && self.credit >= self.settled;
        if self.count > self.settled && (may_rise || self.count > 2 * self.settled + 64) {
            self.settle();
        }
    }

    pub(super) fn offer(&mut self, rank: Rank, string: &[u8], probability: Wide) {
        if !self.admits(rank, string) {
            return;
        }
        if !self.has_room(string.len()) {
            self.make_room(string.len());
        }
        if !self.has_room(string.len()) {
            return self.lose(rank);
        }
        self.text[self.used..][..string.len()].copy_from_slice(string);
        self.records[self.count] = Record {
            rank,
            start: self.used as u64,
            length: string.len() as u64,
            log_probability: probability.ln(),
        };
        (self.count, self.used) = (self.count + 1, self.used + string.len());
        self.tick();
    }

    fn has_room(&self, length: usize) -> bool {
        self.count < self.records.len() && length <= self.text.len() - self.used
    }

    /// Settles, and if that frees too little to be worth repeating, shortens the list.
    fn make_room(&mut self, length: usize) {
        self.settle();
        let records = self.records.len() - self.records.len().div_ceil(8);
        let text = self.text.len() - self.text.len() / 8;
        let mut used = length.min(text / 2);
        let held = self.records[..self.count].iter().take(records);
        let fitting = held.take_while(|record| {
            used += record.length as usize;
            used <= text
        });
        let fitting = fitting.count().max(1);
        if fitting < self.count {
            (self.top, self.cut_short) = (fitting, true);
            self.settle();
        }
    }

    fn sort(&mut self) {
        let text = &*self.text;
        self.records[..self.count].sort_unstable_by(|a, b| {
            let by_rank = b.rank.cmp(&a.rank);
            by_rank.then_with(|| text_of(a, text).cmp(text_of(b, text)))
        });
    }

    fn settle(&mut self) {
        self.sort();
        let mut kept = 0;
        for index in 0..self.count {
            let record = self.records[index];
            if kept == self.top || record.rank < self.threshold {
                break;
            }
            let previous = self.records[..kept].last();
            if previous.is_none_or(|last| text_of(last, self.text) != text_of(&record, self.text)) {
                self.records[kept] = record;
                kept += 1;
            }
        }
        if kept < self.count {
            self.count = kept;
            self.close_gaps();
        }
        (self.settled, self.credit) = (kept, 0);
        self.floor = match kept == self.top {
            true => self.records[kept - 1].rank,
            false => self.threshold,
        };
    }

    fn close_gaps(&mut self) {
        let records = &mut self.records[..self.count];
        records.sort_unstable_by_key(|record| record.start);
        self.used = 0;
        for record in records {
            let (start, length) = (record.start as usize, record.length as usize);
            self.text.copy_within(start..start + length, self.used);
            record.start = self.used as u64;
            self.used += length;
        }
        self.sort();
    }

    /// Replaces each string's rank and probability by what `score` makes of the string and its rank.
    pub(super) fn rescore(&mut self, mut score: impl FnMut(&[u8], Rank) -> (Rank, Wide)) {
        self.settle();
        for record in &mut self.records[..self.count] {
            let (rank, probability) = score(text_of(record, self.text), record.rank);
            (record.rank, record.log_probability) = (rank, probability.ln());
        }
    }

    /// Takes it that nothing of the worst string's own rank can displace it.
    pub(super) fn forgive_ties(&mut self) {
        self.settle();
        if self.settled == self.top && self.lost == self.floor {
            self.lost = rank::NONE;
        }
    }

    pub(super) fn finish(mut self, alphabet: &Alphabet<'_>) -> Ranking<'a> {
        self.settle();
        if self.cut_short {
            self.lose(self.floor);
        }
        let unexplored = Some(self.lost).filter(|&lost| self.may_admit(lost));
        let text = &mut self.text[..self.used];
        text.iter_mut().for_each(|s| *s = alphabet.code(*s));
        Ranking {
            records: &self.records[..self.count],
            text,
            unexplored: unexplored.unwrap_or(rank::NONE),
            log_factor: 0.0,
            error_probability: None,
        }
    }
}
