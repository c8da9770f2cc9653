//! Learning each column's error rates from reads, by expected counts over all alignments.

use super::exact::Stretch;
use super::odds::Odds;
use super::pattern::{BASES, EQUAL, Errors, bases_of, read_as};
use super::reads::Reads;
use super::set::{CHAIN, Partial, PatternSet};
use super::view::View;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};

/// The starting rates count for this many reads, so that a rare barcode keeps them nearly.
const PRIOR_READS: f64 = 20.0;
/// Each base counts as seen this often as a column's substitute: Laplace's rule.
const PRIOR_SUBSTITUTES: f64 = 1.0;
/// The highest substitution rate that is learned: just under that of a column that says nothing.
const MOST_SUBSTITUTION: f64 = 0.74;

/// How often each thing happened at one column, in expectation.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Counts {
    /// By the base that was read.
    read: [f64; 4],
    inserted_before: f64,
    skipped: f64,
}

impl Counts {
    fn plus(self, other: &Counts) -> Counts {
        Counts {
            read: core::array::from_fn(|base| self.read[base] + other.read[base]),
            inserted_before: self.inserted_before + other.inserted_before,
            skipped: self.skipped + other.skipped,
        }
    }

    fn passes(&self) -> f64 {
        self.read.iter().sum::<f64>() + self.skipped
    }
}

/// One round of expected counts for a set of sequence patterns. Compile the rates that it gives,
/// and count again: three rounds are enough.
#[derive(Debug)]
pub struct Fitter<'a> {
    set: PatternSet<'a>,
    /// By pattern, then by column, with as many for each as the longest has.
    counts: &'a mut [Counts],
}

impl<'a> Fitter<'a> {
    fn columns(set: &PatternSet<'_>) -> usize {
        set.most(|entry| entry.columns as usize)
    }

    /// The memory for [`Fitter::new`].
    pub fn size(set: &PatternSet<'_>) -> usize {
        Arena::measure(|arena| arena.take_dirty::<Counts>(set.count() * Self::columns(set)))
    }

    /// Starts with no reads.
    pub fn new(set: &PatternSet<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let is_dna = set.symbols() == 4
            && BASES
                .iter()
                .zip(0..)
                .all(|(&base, symbol)| set.map[usize::from(base)] == symbol);
        if !is_dna
            || set.partial() != Partial::None
            || set.entries.iter().any(|entry| entry.kind != CHAIN)
        {
            return Err(Error::new(
                Status::Unsupported,
                c"only sequence patterns that are matched whole have error rates to learn",
            ));
        }
        let mut arena = Arena::new(memory);
        let counts = arena.take(set.count() * Self::columns(set));
        arena.check().map(|()| Fitter { set: *set, counts })
    }

    /// The forward rows of each place, then a backward row, a copy of it and a fresh one.
    fn layout<'m>(
        &self,
        arena: &mut Arena<'m>,
        length: usize,
    ) -> (&'m mut [Odds], [&'m mut [Odds]; 3]) {
        let cells = Self::columns(&self.set) + 1;
        (
            arena.take_dirty(length.saturating_add(1).saturating_mul(cells)),
            [(); 3].map(|()| arena.take_dirty(cells)),
        )
    }

    /// The scratch for [`Fitter::add`] with a text of this length.
    pub fn scratch_size(&self, length: usize) -> usize {
        Arena::measure(|arena| self.layout(arena, length))
    }

    /// Counts a stretch of a read that has `pattern` once, somewhere in it; with `is_reverse`, the
    /// reverse complement of the stretch has it. Takes time in its length times the columns.
    pub fn add(
        &mut self,
        pattern: usize,
        text: Reads<'_>,
        is_reverse: bool,
        scratch: &mut [u8],
    ) -> Result<()> {
        let stretch = Stretch::window(text.only()?, usize::MAX, is_reverse);
        if pattern >= self.set.count() {
            return Err(Error::argument(c"there is no such pattern"));
        }
        let mut arena = Arena::new(scratch);
        let (forward, rows) = self.layout(&mut arena, stretch.len());
        arena.check()?;
        let (set, view) = (&self.set, View::new(&self.set, pattern, false));
        let (columns, ways) = (view.columns(), view.ways(false));
        let [row, later, fresh] = rows.map(|row| &mut row[..=columns]);
        let start_again = |row: &mut [Odds], fresh: &[Odds]| {
            row.iter_mut()
                .zip(fresh)
                .for_each(|(cell, &start)| *cell += start)
        };

        view.open(fresh, ways);
        row.copy_from_slice(fresh);
        let mut total = Odds::ZERO;
        for (place, kept) in forward
            .chunks_exact_mut(columns + 1)
            .take(stretch.len() + 1)
            .enumerate()
        {
            if place > 0 {
                view.step(row, stretch.observe(set, place - 1), ways);
                start_again(row, fresh);
            }
            kept.copy_from_slice(row);
            total += row[columns];
        }

        // A backward row is by the columns still to pass.
        let backward = view.backward();
        backward.open(fresh, ways);
        row.copy_from_slice(fresh);
        let counts = &mut self.counts[pattern * Self::columns(set)..][..columns];
        let share = |before: Odds, weight: f32, after: Odds| {
            f64::from((before * weight).times(after).share_of(total))
        };
        for place in (0..=stretch.len()).rev() {
            let before = &forward[place * (columns + 1)..][..columns];
            if place < stretch.len() {
                let observed = stretch.observe(set, place);
                later.copy_from_slice(row);
                backward.step(row, observed, ways);
                start_again(row, fresh);
                for (column, (counts, link)) in counts.iter_mut().zip(view.links()).enumerate() {
                    counts.inserted_before +=
                        share(before[column], link.insert_before, later[columns - column]);
                    let table = view.table(column);
                    let read = share(
                        before[column],
                        observed.weigh(table),
                        later[columns - column - 1],
                    );
                    match counts.read.get_mut(usize::from(observed.symbol)) {
                        Some(count) => *count += read,
                        // An unknown base is each base as often as the column expects it.
                        None => (counts.read.iter_mut().zip(table).zip(set.background())).for_each(
                            |((count, odds), frequency)| {
                                *count += read * f64::from(odds * frequency / table[4])
                            },
                        ),
                    }
                }
            }
            for (column, (counts, link)) in counts.iter_mut().zip(view.links()).enumerate() {
                counts.skipped += share(before[column], link.skip, row[columns - column - 1]);
            }
        }
        Ok(())
    }

    /// Gives `pattern`, whose letters are `bases`, new rates in `errors`. On entry those are the
    /// rates to lean toward where reads are few. The columns that all patterns share are pooled, so
    /// they stay shared. `substitutes` may be empty; otherwise it gets weights for
    /// [`Pattern::with_substitutes`](super::Pattern::with_substitutes).
    pub fn estimate(
        &self,
        pattern: usize,
        bases: &[u8],
        errors: &mut [Errors],
        substitutes: &mut [[f64; 4]],
    ) -> Result<()> {
        let (set, stride) = (&self.set, Self::columns(&self.set));
        let (columns, flanks) = (bases.len(), set.header.flanks);
        if set.entries.get(pattern).is_none_or(|entry| {
            entry.columns as usize != columns
                || errors.len() != columns
                || ![0, columns].contains(&substitutes.len())
        }) {
            return Err(Error::argument(
                c"the letters and rates must be as many as the pattern's columns",
            ));
        }
        let pooled = |place: &dyn Fn(usize) -> usize| {
            let all = set.entries.iter().enumerate();
            all.fold(Counts::default(), |sum, (other, entry)| {
                sum.plus(&self.counts[other * stride + place(entry.columns as usize)])
            })
        };
        for (column, (errors, &code)) in errors.iter_mut().zip(bases).enumerate() {
            let (prior, bases) = (*errors, bases_of(code)?);
            prior.check()?;
            let counts = match column {
                _ if column < flanks.first as usize => pooled(&|_| column),
                _ if columns - column <= flanks.last as usize => {
                    pooled(&|length| length - (columns - column))
                }
                _ => self.counts[pattern * stride + column],
            };
            // The insertions after the first flank belong to it.
            let gap = if column == flanks.first as usize {
                pooled(&|_| column)
            } else {
                counts
            };
            let smooth = |count: f64, total: f64, prior: f64| {
                (count + PRIOR_READS * prior) / (total + PRIOR_READS)
            };
            if column > 0 {
                errors.insertion = smooth(
                    gap.inserted_before,
                    gap.inserted_before + gap.passes(),
                    prior.insertion,
                );
            }
            let stays = |insertion: f64| if column > 0 { 1.0 - insertion } else { 1.0 };
            errors.deletion = stays(errors.insertion)
                * smooth(
                    counts.skipped,
                    counts.passes(),
                    prior.deletion / stays(prior.insertion),
                );
            if column == 0 {
                // Its insertion rate is not used, and need only stay possible.
                errors.insertion = errors.insertion.min((1.0 - errors.deletion) / 2.0);
            }
            let wrong =
                [0, 1, 2, 3].map(
                    |base| match read_as(bases, prior.substitution, &EQUAL, base) {
                        (0.0, _) => counts.read[base],
                        (right, wrong) => counts.read[base] * wrong / (right + wrong),
                    },
                );
            errors.substitution = smooth(
                wrong.iter().sum(),
                counts.read.iter().sum(),
                prior.substitution,
            )
            .min(MOST_SUBSTITUTION);
            if let Some(substitutes) = substitutes.get_mut(column) {
                let total = wrong.iter().sum::<f64>() + 4.0 * PRIOR_SUBSTITUTES;
                *substitutes = wrong.map(|count| (count + PRIOR_SUBSTITUTES) / total);
            }
        }
        Ok(())
    }
}
