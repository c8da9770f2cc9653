//! What patterns are made from.

use crate::base::error::{Error, Result, Status};
use crate::model::Model;

/// The error rates of one column. Before it, the column is skipped with probability `deletion`, and
/// a background letter is inserted with probability `insertion`, except before the first column.
/// Otherwise it is read, as each wrong base with a third of `substitution`.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Errors {
    /// The chance that a base which is read is read wrong.
    pub substitution: f64,
    /// The chance of an extra letter.
    pub insertion: f64,
    /// The chance that the column is skipped.
    pub deletion: f64,
}

impl Errors {
    /// Rates that suit the start of a nanopore read.
    pub const NANOPORE: Errors = Errors {
        substitution: 0.08,
        insertion: 0.04,
        deletion: 0.08,
    };

    /// Fails unless these can be the rates of a column.
    pub fn check(&self) -> Result<()> {
        let Errors {
            substitution,
            insertion,
            deletion,
        } = *self;
        if !(substitution >= 0.0 && insertion >= 0.0 && deletion >= 0.0) {
            Err(Error::argument(
                c"an error rate must be a number, 0 or more",
            ))
        } else if substitution >= 0.75 {
            Err(Error::argument(
                c"the substitution rate must be below 0.75, that of random bases",
            ))
        } else if insertion + deletion >= 1.0 {
            Err(Error::argument(
                c"the insertion and deletion rates must sum to less than 1",
            ))
        } else {
            Ok(())
        }
    }
}

/// The probabilities of going on from one node of a profile HMM, in the order of a HMMER file.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Transitions {
    pub match_match: f64,
    pub match_insert: f64,
    pub match_delete: f64,
    pub insert_match: f64,
    pub insert_insert: f64,
    pub delete_match: f64,
    pub delete_delete: f64,
}

/// A named pattern, to be compiled into a [`PatternSet`](super::PatternSet). Names may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    pub(super) name: &'a [u8],
    pub(super) source: Source<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source<'a> {
    Sequence {
        bases: &'a [u8],
        rates: Rates<'a>,
        /// Empty, or one for each column.
        substitutes: &'a [[f64; 4]],
    },
    Hmm {
        letters: &'a [u8],
        emissions: &'a [f64],
        nodes: &'a [Transitions],
    },
    Model(&'a Model<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Rates<'a> {
    Same(Errors),
    ByColumn(&'a [Errors]),
}

impl Rates<'_> {
    pub(super) fn get(&self, column: usize) -> Errors {
        match self {
            Rates::Same(errors) => *errors,
            Rates::ByColumn(all) => all[column],
        }
    }
}

impl<'a> Pattern<'a> {
    /// DNA or RNA in either case, with IUPAC codes, each of which is the mean of its bases.
    pub fn sequence(name: &'a [u8], bases: &'a [u8], errors: Errors) -> Self {
        let rates = Rates::Same(errors);
        Pattern {
            name,
            source: Source::Sequence {
                bases,
                rates,
                substitutes: &[],
            },
        }
    }

    /// The same, with rates for each column.
    pub fn profile(name: &'a [u8], bases: &'a [u8], errors: &'a [Errors]) -> Self {
        let rates = Rates::ByColumn(errors);
        Pattern {
            name,
            source: Source::Sequence {
                bases,
                rates,
                substitutes: &[],
            },
        }
    }

    /// For a sequence or a profile: what each column is misread as, as weights for A, C, G and T,
    /// in place of equal ones. The weight of the column's own base does not count.
    pub fn with_substitutes(mut self, weights: &'a [[f64; 4]]) -> Self {
        if let Source::Sequence { substitutes, .. } = &mut self.source {
            *substitutes = weights;
        }
        self
    }

    /// A profile HMM. `emissions` has a probability for each of `letters` in each match state, and
    /// `nodes` the transitions from the begin state and then from each column.
    ///
    /// As in HMMER's own searches, insert states emit the background, and those before the first
    /// column and after the last are left out.
    pub fn hmm(
        name: &'a [u8],
        letters: &'a [u8],
        emissions: &'a [f64],
        nodes: &'a [Transitions],
    ) -> Self {
        Pattern {
            name,
            source: Source::Hmm {
                letters,
                emissions,
                nodes,
            },
        }
    }

    /// Any model that stops. A position matrix is searched as fast as a sequence.
    pub fn model(name: &'a [u8], model: &'a Model<'a>) -> Self {
        Pattern {
            name,
            source: Source::Model(model),
        }
    }
}

/// The letters of a sequence pattern, in the order of its weights.
pub(super) const BASES: &[u8] = b"ACGT";

/// A bit for each of [`BASES`] that an IUPAC code stands for.
pub(super) fn bases_of(code: u8) -> Result<u8> {
    const BY_BITS: &[u8] = b"ACMGRSVTWYHKDBN";
    let code = match code.to_ascii_uppercase() {
        b'U' => b'T',
        upper => upper,
    };
    let place = BY_BITS.iter().position(|&known| known == code);
    let cause = c"a letter is not a base or an IUPAC code";
    place
        .map(|place| place as u8 + 1)
        .ok_or(Error::new(Status::InvalidModel, cause))
}

/// The probabilities that a column of these `bases` is read as `base`: rightly, and by substitution.
pub(super) fn read_as(
    bases: u8,
    substitution: f64,
    substitutes: &[f64; 4],
    base: usize,
) -> (f64, f64) {
    let (count, own) = (f64::from(bases.count_ones()), f64::from(bases >> base & 1));
    let misread = (0..4).filter(|&true_base| true_base != base && bases >> true_base & 1 != 0);
    let others = |true_base: usize| {
        (0..4)
            .filter(|&other| other != true_base)
            .map(|other| substitutes[other])
            .sum::<f64>()
    };
    let share: f64 = misread
        .map(|true_base| substitutes[base] / others(true_base))
        .sum();
    (
        own * (1.0 - substitution) / count,
        share * substitution / count,
    )
}

/// Substitutes that favour no base.
pub(super) const EQUAL: [f64; 4] = [1.0; 4];
