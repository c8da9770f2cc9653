//! From a P-value to a threshold on the log-odds score.
//!
//! The score's distribution under the background is built for each half of the motif, as a sorted
//! list of penalties (distances below the best score) with their probabilities. One sweep of the
//! two lists then gives the chance of any total penalty, and bisection finds the threshold.
//!
//! A list that would outgrow its room is gathered into bins, each kept at its mean, which leaves
//! only a second-order error. A first, coarse pass bounds the answer, so that the second need keep
//! only the penalties below that bound and seldom has to gather.

use super::chain::{self, NOT_A_CHAIN};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::model::Model;

/// The most entries in a list, in the coarse pass and in the fine one.
const ROOM: [usize; 2] = [256, 4096];
/// Scores this close are equal, as they are to a scan.
const TIE: f64 = 1e-9;

/// What a P-value comes to for one motif.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Threshold {
    /// The least log-odds score of a match, in nats: give it to a set with
    /// [`Scale::LogOdds`](super::Scale::LogOdds) and the same background.
    pub score: f64,
    /// The chance that a background string scores that much. It is above the P-value asked for only
    /// when even the motif's best strings are that common; they then match, and nothing else does.
    pub pvalue: f64,
    /// Whether every score was kept apart, which is always so for DNA up to 12 columns. Otherwise
    /// both numbers are close estimates.
    pub exact: bool,
}

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    penalty: f64,
    mass: f64,
}

struct Work<'a> {
    penalties: &'a mut [f64],
    frequencies: &'a mut [f64],
    lists: [&'a mut [Entry]; 3],
}

impl<'a> Work<'a> {
    fn new(arena: &mut Arena<'a>, symbols: usize, columns: usize) -> Self {
        let strings = symbols.saturating_pow(columns.div_ceil(2) as u32);
        Work {
            penalties: arena.take_dirty(columns * symbols),
            frequencies: arena.take_dirty(symbols),
            lists: [(); 3].map(|()| arena.take_dirty(strings.min(ROOM[1]))),
        }
    }
}

/// The memory that [`threshold`] needs: at most 200 KB beyond the matrix's own size.
pub fn threshold_size(model: &Model<'_>) -> usize {
    let columns = chain::columns(model).unwrap_or(0);
    Arena::measure(|arena| Work::new(arena, model.alphabet().count(), columns))
}

/// The lowest score that a string drawn from `background` reaches with probability at most `pvalue`.
///
/// A string's score is the log of its probability under the motif over that under the background.
/// `background` has a frequency for each symbol, or is empty for uniform. The cost is at most 4,352
/// steps for each cell of the matrix: under a millisecond for usual motifs.
///
/// This is for the plus strand. The minus strand has its own: see [`reverse_threshold`].
pub fn threshold(
    model: &Model<'_>,
    pvalue: f64,
    background: &[f64],
    memory: &mut [u8],
) -> Result<Threshold> {
    on_strand(model, pvalue, background, false, memory)
}

/// The same for the minus strand, for [`Options::reverse_thresholds`](super::Options).
///
/// `background` is still that of the text, which is the plus strand. The two thresholds differ
/// unless each symbol is as common as its complement.
pub fn reverse_threshold(
    model: &Model<'_>,
    pvalue: f64,
    background: &[f64],
    memory: &mut [u8],
) -> Result<Threshold> {
    on_strand(model, pvalue, background, true, memory)
}

fn on_strand(
    model: &Model<'_>,
    pvalue: f64,
    background: &[f64],
    reverse: bool,
    memory: &mut [u8],
) -> Result<Threshold> {
    let columns = chain::columns(model).ok_or(NOT_A_CHAIN)?;
    if !(pvalue > 0.0 && pvalue <= 1.0) {
        let error = Error::argument(c"a P-value must be above 0 and at most 1");
        return Err(error.with_value(pvalue));
    }
    let symbols = model.alphabet().count();
    let mut arena = Arena::new(memory);
    let mut work = Work::new(&mut arena, symbols, columns);
    arena.check()?;

    chain::write_background(background, work.frequencies)?;
    let ends = chain::write_weights(model, work.penalties, symbols);
    let (mut best_score, mut cap) = (ends.map(libm::log).iter().sum::<f64>(), TIE);
    for column in work.penalties.chunks_exact_mut(symbols) {
        for (cell, null) in column.iter_mut().zip(&*work.frequencies) {
            *cell = libm::log(*cell) - null;
        }
        let best = column.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        column.iter_mut().for_each(|score| *score = best - *score);
        best_score += best;
        cap += (column.iter().copied().filter(|p| p.is_finite())).fold(0.0, f64::max);
    }
    (work.frequencies.iter_mut()).for_each(|log| *log = libm::exp(*log));
    // The minus strand has the same scores, but shows each symbol as often as the text has its complement.
    for symbol in (0..symbols).filter(|_| reverse) {
        let other = chain::complement(model.alphabet(), symbol as u8)?.into();
        if symbol < other {
            work.frequencies.swap(symbol, other);
        }
    }

    let mut answer = work.solve(pvalue, cap, ROOM[0]);
    if answer.error > 0.0 {
        answer = work.solve(pvalue, cap.min(answer.next + answer.error + TIE), ROOM[1]);
    }
    Ok(Threshold {
        score: best_score - answer.last,
        pvalue: answer.mass.min(1.0),
        exact: answer.error == 0.0,
    })
}

/// The strings with at most some total penalty.
#[derive(Clone, Copy)]
struct Cut {
    mass: f64,
    /// The largest penalty among them, and the least among the others.
    last: f64,
    next: f64,
    /// How far gathering may have moved any string's penalty.
    error: f64,
}

impl Work<'_> {
    /// The largest cut of mass at most `pvalue`, leaving out penalties above `cap`.
    fn solve(&mut self, pvalue: f64, cap: f64, room: usize) -> Cut {
        let symbols = self.frequencies.len();
        let middle = self.penalties.len() / symbols / 2 * symbols;
        let (head, tail) = self.penalties.split_at(middle);
        let [left, right, spare] = self.lists.each_mut().map(|list| {
            let room = room.min(list.len());
            &mut list[..room]
        });
        let mut error = 0.0;
        let left = distribution(head, self.frequencies, cap, left, spare, &mut error);
        let right = distribution(tail, self.frequencies, cap, right, spare, &mut error);
        let mut total = 0.0;
        for entry in right.iter_mut() {
            total += entry.mass;
            entry.mass = total;
        }

        // The answer's penalty is `low.last` or in `low.next..high`. Both ends move to penalties
        // that strings have, so the search ends when there are none between them.
        let mut low = cut(left, right, left[0].penalty + right[0].penalty);
        let mut high = cap;
        let resolution = if error > 0.0 { 1e-5 } else { TIE / 2.0 };
        while low.next + resolution < high {
            let middle = low.next.midpoint(high - resolution);
            let trial = cut(left, right, middle);
            if trial.mass <= pvalue * (1.0 + TIE) {
                low = trial;
            } else {
                high = trial.last.min(middle);
            }
        }
        Cut { error, ..low }
    }
}

/// `right` holds running totals of mass.
fn cut(left: &[Entry], mut right: &[Entry], penalty: f64) -> Cut {
    let mut cut = Cut {
        mass: 0.0,
        last: 0.0,
        next: f64::INFINITY,
        error: 0.0,
    };
    let mut above = f64::INFINITY;
    for entry in left {
        while let [rest @ .., top] = right
            && entry.penalty + top.penalty > penalty + TIE
        {
            (right, above) = (rest, top.penalty);
        }
        cut.next = cut.next.min(entry.penalty + above);
        let Some(top) = right.last() else { break };
        cut.mass += entry.mass * top.mass;
        cut.last = cut.last.max(entry.penalty + top.penalty);
    }
    cut
}

/// The penalties up to `cap` of the strings over some columns, in order. Never empty.
fn distribution<'l>(
    penalties: &[f64],
    frequencies: &[f64],
    cap: f64,
    list: &'l mut [Entry],
    spare: &mut [Entry],
    error: &mut f64,
) -> &'l mut [Entry] {
    list[0] = Entry {
        penalty: 0.0,
        mass: 1.0,
    };
    let mut length = 1;
    for column in penalties.chunks_exact(frequencies.len()) {
        let before = &mut spare[..length];
        before.copy_from_slice(&list[..length]);
        let within = |penalty: f64| before.partition_point(|e| e.penalty + penalty <= cap);
        let longer = column
            .iter()
            .zip(frequencies)
            .flat_map(|(&penalty, share)| {
                before[..within(penalty)].iter().map(move |entry| Entry {
                    penalty: entry.penalty + penalty,
                    // A string too rare for an `f64` still has a score.
                    mass: (entry.mass * share).max(f64::MIN_POSITIVE),
                })
            });
        length = column.iter().map(|&penalty| within(penalty)).sum();
        if length <= list.len() {
            longer.zip(&mut *list).for_each(|(from, to)| *to = from);
            list[..length].sort_unstable_by_key(|entry| entry.penalty.to_bits());
        } else {
            let width = cap / (list.len() - 2) as f64;
            *error += width;
            length = gather(longer, width, list);
        }
    }
    &mut list[..length]
}

/// Puts `entries` into bins of `width`, and returns how many are in use. The best strings get a bin
/// to themselves, so that they match at any P-value.
fn gather(entries: impl Iterator<Item = Entry>, width: f64, bins: &mut [Entry]) -> usize {
    bytemuck::fill_zeroes(bins);
    let (scale, last) = (1.0 / width, bins.len() - 1);
    entries.for_each(|Entry { penalty, mass }| {
        let place = (penalty * scale) as u32 as usize + usize::from(penalty > 0.0);
        let bin = &mut bins[place.min(last)];
        bin.mass += mass;
        bin.penalty += mass * penalty;
    });
    let mut length = 0;
    for place in 0..bins.len() {
        let Entry { penalty, mass } = bins[place];
        if mass > 0.0 {
            let penalty = penalty / mass;
            bins[length] = Entry { penalty, mass };
            length += 1;
        }
    }
    length
}
