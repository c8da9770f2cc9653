//! Comparing a sample with a model. The sample has few strings, so sums over them are direct, and
//! the model's total mass and its co-emission with itself account for all the others.

use core::f64::consts::LOG2_E;

use super::equivalence::Equivalence;
use super::tzeng::Tolerance;
use super::{Comparison, Measure, Options, coemission};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::combine::graph::{Graph, Shape};
use crate::combine::mass::Weigher;
use crate::model::Model;
use crate::score::Scorer;

/// Mass outside the sample below this fraction of the total may be rounding error.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Strings<'a, 'e> {
    codes: &'a [u8],
    ends: &'e [usize],
}

impl<'a> Strings<'a, '_> {
    fn get(&self, index: usize) -> &'a [u8] {
        &self.codes[*self.ends[..index].last().unwrap_or(&0)..self.ends[index]]
    }
}

/// Sums over the distinct strings of a sample, of their frequency `P` and their probability `Q`.
#[derive(Default)]
struct Tally<'a> {
    witness: Option<&'a [u8]>,
    /// In nats.
    entropy: f64,
    cross_entropy: f64,
    divergence: f64,
    coemission: f64,
    /// `Q`, and `Q^2`.
    mass: f64,
    squares: f64,
    /// `|P - Q|`, its square, its largest value, and the largest `|ln (P / Q)|`.
    gaps: f64,
    squared_gaps: f64,
    largest_gap: f64,
    largest_log_gap: f64,
}

impl<'a> Tally<'a> {
    fn add(&mut self, string: &'a [u8], frequency: f64, logp: f64, tolerance: Tolerance) {
        let (probability, log_ratio) = (libm::exp(logp), libm::log(frequency) - logp);
        if tolerance.is_passed_by(log_ratio, string.len()) {
            self.witness.get_or_insert(string);
        }
        self.entropy -= frequency * libm::log(frequency);
        self.cross_entropy -= frequency * logp;
        self.divergence += frequency * log_ratio;
        self.coemission += frequency * probability;
        self.mass += probability;
        self.squares += probability * probability;
        let gap = (frequency - probability).abs();
        self.gaps += gap;
        self.squared_gaps += gap * gap;
        self.largest_gap = self.largest_gap.max(gap);
        self.largest_log_gap = self.largest_log_gap.max(log_ratio.abs());
    }

    /// `total` and `squares` are the model's sums over all strings.
    fn finish(self, total: f64, squares: Option<f64>) -> Comparison<'a> {
        let mass_outside = (total - self.mass).max(0.0);
        let squares_outside = squares.map(|all| (all - self.squares).max(0.0));
        let largest_outside = mass_outside.min(squares_outside.map_or(1.0, libm::sqrt));
        let least_log_gap = match mass_outside > NEGLIGIBLE * total {
            true => f64::INFINITY,
            false => self.largest_log_gap * LOG2_E,
        };
        Comparison {
            equivalence: self.witness.map_or(Equivalence::Equal, Equivalence::Differ),
            coemission: Measure::Exact(self.coemission),
            l2: Measure::exact_if(squares_outside.map(|rest| libm::sqrt(self.squared_gaps + rest))),
            kl_bits: Measure::Exact(self.divergence * LOG2_E),
            entropy_bits: Measure::Exact(self.entropy * LOG2_E),
            cross_entropy_bits: Measure::Exact(self.cross_entropy * LOG2_E),
            l1: Measure::Exact(self.gaps + mass_outside),
            l1_estimate: Measure::Unavailable,
            max: Measure::between(self.largest_gap, largest_outside),
            log_bits: Measure::between(least_log_gap, f64::INFINITY),
        }
    }
}

/// Memory that always suffices for [`sample`] with `count` strings. It allows for every pair of
/// the model's states, and less is usually enough.
pub fn sample_size(model: &Model<'_>, count: usize) -> usize {
    size_with(model, count, coemission::size(model, model))
}

/// The memory that [`sample`] needs, found by counting the pairs of states that can be reached.
/// While `scratch` is short, the error asks for more.
pub fn sample_tight_size(model: &Model<'_>, count: usize, scratch: &mut [u8]) -> Result<usize> {
    let pairs = match model.endless {
        true => 0,
        false => coemission::tight_size(model, model, scratch)?,
    };
    Ok(size_with(model, count, pairs))
}

fn size_with(model: &Model<'_>, count: usize, coemission: usize) -> usize {
    let tally = Arena::measure(|arena| tally_layout(arena, model, count));
    if model.endless {
        return tally;
    }
    let weigher = Arena::measure(|arena| Weigher::new(arena, Shape::of(model)));
    tally.max(weigher).max(coemission)
}

/// Compares the frequencies of some strings, as `P`, with `model`, as `Q`. The strings lie end to
/// end in `codes`, `ends` says where each one ends, and they may repeat. The divergence is exact
/// for any model.
///
/// An endless model gives only the cross-entropy, per symbol of the sample.
///
/// Sorts the strings, scores each distinct one, and solves two linear systems.
pub fn sample<'a>(
    codes: &'a [u8],
    ends: &[usize],
    model: &Model<'_>,
    options: &Options,
    scratch: &mut [u8],
) -> Result<Comparison<'a>> {
    if !ends.is_sorted() || ends.last().unwrap_or(&0) != &codes.len() {
        return Err(Error::argument(
            c"the strings' ends must not fall, and the last must be the length",
        ));
    }
    let compared = compare(
        Strings { codes, ends },
        model,
        Tolerance::of(options)?,
        scratch,
    );
    compared.map_err(|error| error.needing(sample_size(model, ends.len())))
}

fn compare<'a>(
    strings: Strings<'a, '_>,
    model: &Model<'_>,
    tolerance: Tolerance,
    scratch: &mut [u8],
) -> Result<Comparison<'a>> {
    let symbols = strings.codes.len() as f64;
    if strings.ends.is_empty() || (model.endless && symbols == 0.0) {
        return Err(Error::new(Status::InvalidData, c"the sample is empty"));
    }
    if model.endless {
        let nats = tally(strings, model, tolerance, scratch)?.cross_entropy;
        let cross_entropy_bits =
            Measure::Exact(nats * LOG2_E * strings.ends.len() as f64 / symbols);
        return Ok(Comparison {
            cross_entropy_bits,
            ..Default::default()
        });
    }
    let squares = coemission::find(model, model, scratch)?;
    let mut arena = Arena::new(scratch);
    let weigher = Weigher::new(&mut arena, Shape::of(model));
    arena.check()?;
    let total = weigher.run(&Graph::of(model))?.total.over_power_of_two(0);
    Ok(tally(strings, model, tolerance, scratch)?.finish(total, squares))
}

fn tally_layout<'a>(
    arena: &mut Arena<'a>,
    model: &Model<'_>,
    count: usize,
) -> (&'a mut [usize], &'a mut [u8]) {
    (
        arena.take_dirty(count),
        arena.take_dirty(Scorer::size(model)),
    )
}

fn tally<'a>(
    strings: Strings<'a, '_>,
    model: &Model<'_>,
    tolerance: Tolerance,
    scratch: &mut [u8],
) -> Result<Tally<'a>> {
    let mut arena = Arena::new(scratch);
    let (order, memory) = tally_layout(&mut arena, model, strings.ends.len());
    arena.check()?;
    let mut scorer = Scorer::new(model, memory)?;
    // Codes with one symbol, such as a letter's two cases, are the same. Unknown ones stay apart.
    let spelling = |index: usize| {
        let canonical = |&code: &u8| model.alphabet.symbol(code).ok_or(code);
        strings.get(index).iter().map(canonical)
    };
    let length = |index: usize| strings.get(index).len();
    let compare = |&a: &usize, &b: &usize| {
        length(a)
            .cmp(&length(b))
            .then_with(|| spelling(a).cmp(spelling(b)))
    };
    order
        .iter_mut()
        .enumerate()
        .for_each(|(index, place)| *place = index);
    order.sort_unstable_by(compare);

    let mut tally = Tally::default();
    for copies in order.chunk_by(|a, b| compare(a, b).is_eq()) {
        let string = strings.get(copies[0]);
        let frequency = copies.len() as f64 / strings.ends.len() as f64;
        tally.add(string, frequency, scorer.score(string), tolerance);
    }
    Ok(tally)
}
