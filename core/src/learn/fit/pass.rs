//! The forward and backward passes over a record of any length.
//!
//! Forward vectors are kept for one segment at a time. The one before each segment is saved, and
//! the segment is run again when the backward pass reaches it. So memory grows as the square root
//! of the length, for one more forward pass.

use crate::base::wide::Wide;

/// A state whose share of a forward vector is below this is dropped, so that its backward weight,
/// which can be the inverse, stays finite.
pub(super) const LEAST_SHARE: f64 = 1e-250;

/// The rows of a lattice: those of one segment, and then the saved ones.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) segment: usize,
    pub(super) count: usize,
}

impl Rows {
    /// For records of up to `longest` symbols, and rows of `width` numbers.
    pub(super) fn new(longest: usize, width: usize) -> Self {
        /// A segment of this many numbers stays in the second-level cache.
        const CACHED: usize = 1 << 15;
        /// Records this short are never run twice.
        const SHORT: usize = 256;
        let segment = longest
            .isqrt()
            .max(SHORT)
            .max(CACHED / width)
            .min(longest)
            .max(1);
        Rows {
            segment,
            count: segment + 1 + longest / segment + 1,
        }
    }
}

/// Forward vectors in numbered rows, and one backward vector.
pub(super) trait Lattice {
    /// The weights, in the form that the passes read.
    type Weights<'w>;

    fn segment(&self) -> usize;
    fn copy_row(&mut self, from: usize, to: usize);
    /// Fills row 0, which may take the first code. Gives the codes that are left.
    fn begin<'c>(&mut self, weights: &Self::Weights<'_>, codes: &'c [u8]) -> &'c [u8];
    /// Fills a row for each code, from row 1. Gives the factor taken out of them; 0 if no path is left.
    fn forward(&mut self, weights: &Self::Weights<'_>, codes: &[u8]) -> Wide;
    /// The weight of stopping after `row`.
    fn ending(&self, weights: &Self::Weights<'_>, row: usize) -> f64;
    /// Counts that stop, and makes the backward vector of `row`.
    fn turn(&mut self, weights: &Self::Weights<'_>, row: usize, ending: f64, counts: &mut [f64]);
    /// Counts the steps of the segment, and takes the backward vector to row 0.
    fn backward(&mut self, weights: &Self::Weights<'_>, codes: &[u8], counts: &mut [f64]);
    /// Counts what [`Lattice::begin`] did with the record.
    fn finish(&mut self, weights: &Self::Weights<'_>, record: &[u8], counts: &mut [f64]);
}

/// The probability of `record`. Unless that is 0, its expected counts are added to any `counts`.
pub(super) fn run<L: Lattice>(
    lattice: &mut L,
    weights: &L::Weights<'_>,
    record: &[u8],
    counts: Option<&mut [f64]>,
) -> Wide {
    let codes = lattice.begin(weights, record);
    let segments = codes.chunks(lattice.segment()).enumerate();
    let (saved, count) = (lattice.segment() + 1, segments.len());
    let (mut probability, mut row) = (Wide::ONE, 0);
    for (number, segment) in segments.clone() {
        if count > 1 {
            lattice.copy_row(row, 0);
            lattice.copy_row(0, saved + number);
        }
        (probability, row) = (
            probability * lattice.forward(weights, segment),
            segment.len(),
        );
        if probability.is_zero() {
            return Wide::ZERO;
        }
    }
    let ending = lattice.ending(weights, row);
    if ending < LEAST_SHARE {
        return Wide::ZERO;
    }
    if let Some(counts) = counts {
        lattice.turn(weights, row, ending, counts);
        for (number, segment) in segments.rev() {
            if number + 1 < count {
                lattice.copy_row(saved + number, 0);
                lattice.forward(weights, segment);
            }
            lattice.backward(weights, segment, counts);
        }
        lattice.finish(weights, record, counts);
    }
    probability * ending
}
