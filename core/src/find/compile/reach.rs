//! How long a match can be and still matter, and how high its odds can go.
//!
//! Both come from the recurrence with each column given its best symbol, which no text can beat.

use crate::base::error::{Error, Result, Status};
use crate::base::wide::Wide;
use crate::find::odds::Odds;
use crate::find::set::{CHAIN, Entry, MAX_MATCH_LENGTH, PatternSet};
use crate::find::view::View;
use crate::model::Model;

/// All longer matches together add less than this to an end's odds. A threshold is 0 bits or more.
const TAIL_BITS: i32 = -16;
/// The arc visits spent on bounding the matches of a model, before it is taken to have no bound.
const WORK: usize = 1 << 25;
/// And the longest bound that is looked for.
const LONGEST_TRIED: usize = 1 << 12;

/// Gives the entry of a chain or a profile HMM its reach and its bits. `rows` are two of its rows.
pub(super) fn of_profile(set: &PatternSet<'_>, pattern: usize, rows: &mut [Odds]) -> Result<Entry> {
    let mut entry = set.entries[pattern];
    let (row, fresh) = rows[..2 * entry.cells()].split_at_mut(entry.cells());
    (entry.best_bits, entry.ceiling_bits) = (f32::NEG_INFINITY, 0.0);
    for strand in 0..set.header.strands {
        let view = View::new(set, pattern, strand == 1);
        let (ways, best) = (view.ways(true), |table: &[f32]| {
            table.iter().copied().fold(0.0, f32::max)
        });
        view.open(row, ways);
        let (mut length, mut last) = (0, Odds::ZERO);
        loop {
            let odds = view.step_profile(row, ways, best);
            length += 1;
            // Past its peak the bound falls by a ratio that only shrinks, so the rest is under a
            // geometric series.
            let ratio = odds.share_of(last);
            let is_over = odds.is_zero()
                || !last.is_zero() && odds.key() < (Odds::power(TAIL_BITS) * (1.0 - ratio)).key();
            if length > view.columns() && is_over {
                break;
            } else if length == MAX_MATCH_LENGTH {
                return Err(Error::new(
                    Status::Limit,
                    c"insertions are so likely that a match could pass 262,144 symbols",
                ));
            }
            last = odds;
        }
        entry.reach = entry.reach.max(length as u32);
        entry.best_bits = entry.best_bits.max(perfect_bits(&view, row, fresh));
        entry.ceiling_bits = entry.ceiling_bits.max(match entry.kind {
            CHAIN => gains(&view, 0..view.columns()).fold(0.0, f32::max),
            _ => f32::MAX,
        });
    }
    Ok(entry)
}

/// For each of a chain's `columns`, a bound on the bits of its cell, when odds of 1 enter the first
/// at every step.
pub(super) fn gains<'v>(
    view: &'v View<'_>,
    columns: core::ops::Range<usize>,
) -> impl Iterator<Item = f32> + 'v {
    columns.scan(0.0, |bits, index| {
        let column = view.column(index);
        let best = column.table.iter().copied().fold(0.0, f32::max);
        *bits += libm::log2f((best + column.skip) / (1.0 - column.insert));
        Some(*bits)
    })
}

/// The best score in the text that has each column's best symbol.
fn perfect_bits(view: &View<'_>, row: &mut [Odds], fresh: &mut [Odds]) -> f32 {
    let (mut observed, mut bits) = (view.set.unknown(), f32::NEG_INFINITY);
    bytemuck::fill_zeroes(row);
    view.open(fresh, view.ways(false));
    for column in 0..view.columns() {
        let weights = view.table(column)[..view.set.symbols()]
            .iter()
            .zip(0..=u8::MAX);
        observed.symbol = weights
            .max_by(|a, b| a.0.total_cmp(b.0))
            .map_or(0, |(_, symbol)| symbol);
        row.iter_mut()
            .zip(&*fresh)
            .for_each(|(cell, &start)| *cell += start);
        bits = bits.max(view.step(row, observed, view.ways(false)).bits());
    }
    bits
}

/// The vectors that [`of_automaton`] needs, for each state.
pub(super) const VECTORS: usize = 4;

/// The same for any model. `cap` is the caller's limit on a match's length, or 0.
pub(super) fn of_automaton(
    set: &PatternSet<'_>,
    pattern: usize,
    model: &Model<'_>,
    cap: usize,
    vectors: &mut [Wide],
    row: &mut [Odds],
) -> Result<Entry> {
    let (mut entry, states) = (set.entries[pattern], model.states());
    // By state: bounds on the strings of this length, on any way to go on for this length, and on
    // all shorter strings together.
    let mut vectors = vectors.chunks_exact_mut(states);
    let [strings, onward, shorter, next] =
        [(); VECTORS].map(|()| vectors.next().unwrap_or_default());
    for state in 0..states {
        (strings[state], onward[state], shorter[state]) =
            (model.finals[state].into(), Wide::ONE, Wide::ZERO);
    }
    let odds_of = |symbol: u8| {
        let own = usize::from(set.map[usize::from(model.alphabet.code(symbol))]);
        let other = if set.has_both_strands() {
            set.complements()[own] as usize
        } else {
            own
        };
        1.0 / f64::from(set.background()[own].min(set.background()[other]))
    };
    let larger = |a: Wide, b: Wide| if a < b { b } else { a };
    let mut lengthen = |bounds: &mut [Wide]| {
        for (state, next) in next.iter_mut().enumerate() {
            let through = |symbol: u8| {
                model
                    .arcs_on(state, symbol)
                    .fold(Wide::ZERO, |sum, (to, weight)| {
                        sum + bounds[to] * (weight * odds_of(symbol))
                    })
            };
            let symbols = model.symbols[model.arc_range(state)].chunk_by(|a, b| a == b);
            *next = symbols
                .map(|same| through(same[0]))
                .fold(Wide::ZERO, larger);
        }
        bounds.copy_from_slice(next);
    };
    let from_start = |bounds: &[Wide]| {
        bounds
            .iter()
            .zip(model.initial)
            .fold(Wide::ZERO, |sum, (&bound, &weight)| sum + bound * weight)
    };
    let most = |bounds: &[Wide]| bounds.iter().copied().fold(Wide::ZERO, larger);

    let longest = if cap > 0 {
        cap
    } else {
        (WORK / (model.arc_count() + states))
            .min(LONGEST_TRIED)
            .max(states.min(LONGEST_TRIED))
    };
    let mut ceiling = Wide::ZERO;
    entry.is_capped = 1;
    for length in 1..=longest {
        shorter
            .iter_mut()
            .zip(&*strings)
            .for_each(|(sum, &bound)| *sum += bound);
        lengthen(strings);
        lengthen(onward);
        ceiling += from_start(strings);
        entry.reach = length as u32;
        // Each further stretch of this length shrinks the odds by at least `shrink`.
        let shrink = most(onward).over_power_of_two(0);
        let tail = from_start(onward) * most(shorter);
        if tail.is_zero() || shrink < 1.0 && tail.over_power_of_two(TAIL_BITS.into()) < 1.0 - shrink
        {
            entry.is_capped = 0;
            break;
        }
    }
    if entry.is_capped == 1 && cap == 0 {
        return Err(Error::new(
            Status::Unbounded,
            c"the model's matches have no longest; give a maximum length",
        ));
    }
    entry.best_bits = (ceiling.ln() * core::f64::consts::LOG2_E) as f32;
    entry.ceiling_bits = f32::MAX;

    // Unknown symbols have odds of 1, so they give the probability of each length.
    let (view, row) = (View::new(set, pattern, false), &mut row[..entry.cells()]);
    view.open(row, view.ways(false));
    let (mut mass, mut moment) = (0.0, 0.0);
    for length in 1..=entry.reach {
        let probability = f64::from(
            view.step(row, set.unknown(), view.ways(false))
                .share_of(Odds::ONE),
        );
        (mass, moment) = (mass + probability, moment + probability * f64::from(length));
    }
    entry.length = if mass > 0.0 {
        libm::round(moment / mass) as u32
    } else {
        entry.reach
    };
    Ok(entry)
}
