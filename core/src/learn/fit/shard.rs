//! One task's share of the records, and their expected counts.

use core::ops::Range;

use super::arcs::{ArcLattice, ArcWeights};
use super::hidden::{HmmLattice, HmmWeights, Matrices};
use super::{FitOptions, Structure, pass};
use crate::base::arena::Arena;
use crate::base::wide::Wide;
use crate::learn::Sample;

enum AnyLattice<'a> {
    Arcs(ArcLattice<'a>),
    Hmm(HmmLattice<'a>),
}

/// What an iteration reads.
pub(super) struct Job<'j> {
    pub(super) weights: ArcWeights<'j>,
    pub(super) matrices: Option<&'j Matrices<'j>>,
    pub(super) sample: &'j Sample<'j>,
    pub(super) options: &'j FitOptions,
}

pub(super) struct Shard<'a> {
    records: Range<usize>,
    lattice: AnyLattice<'a>,
    pub(super) counts: &'a mut [f64],
    /// The probability of its training records, and of its held-out ones.
    pub(super) training: Wide,
    pub(super) held_out: Wide,
    /// Its first record of probability 0.
    pub(super) impossible: Option<usize>,
}

impl<'a> Shard<'a> {
    pub(super) fn new(
        arena: &mut Arena<'a>,
        structure: &Structure<'_>,
        sample: &Sample<'_>,
        records: Range<usize>,
    ) -> Self {
        let longest = records
            .clone()
            .map(|record| sample.record(record).len())
            .fold(0, usize::max);
        Shard {
            records,
            lattice: match structure.hmm {
                Some(layout) => AnyLattice::Hmm(HmmLattice::new(arena, layout, longest)),
                None => AnyLattice::Arcs(ArcLattice::new(arena, structure.model, longest)),
            },
            counts: arena.take_dirty(structure.len()),
            training: Wide::ONE,
            held_out: Wide::ONE,
            impossible: None,
        }
    }

    pub(super) fn count(&mut self, job: &Job<'_>) {
        self.counts.fill(0.0);
        (self.training, self.held_out, self.impossible) = (Wide::ONE, Wide::ONE, None);
        if let AnyLattice::Hmm(lattice) = &mut self.lattice {
            lattice.clear();
        }
        for record in self.records.clone() {
            let (codes, is_held_out) = (job.sample.record(record), job.options.holds_out(record));
            let counts = (!is_held_out).then_some(&mut *self.counts);
            let probability = match (&mut self.lattice, job.matrices) {
                (AnyLattice::Arcs(lattice), _) => pass::run(lattice, &job.weights, codes, counts),
                (AnyLattice::Hmm(lattice), Some(matrices)) => {
                    let model = job.weights.model;
                    lattice.run(&HmmWeights { model, matrices }, codes, counts)
                }
                (AnyLattice::Hmm(_), None) => Wide::ZERO,
            };
            if probability.is_zero() {
                self.impossible = Some(record);
                return;
            }
            let product = if is_held_out {
                &mut self.held_out
            } else {
                &mut self.training
            };
            *product = *product * probability;
        }
        if let (AnyLattice::Hmm(lattice), Some(matrices)) = (&self.lattice, job.matrices) {
            lattice.collect(matrices, self.counts);
        }
    }
}
