//! How two models differ, or a model and a sample of strings.
//!
//! Equivalence, co-emission and the L2 distance are exact for any models. Entropy is exact when
//! the first model is deterministic, cross-entropy when the second is, and the KL divergence when
//! both are. The rest is hard in general, and each [`Measure`] says whether it is exact, a bracket
//! or an estimate.
//!
//! ```
//! use kmps_core::compare::{self, Equivalence, Measure, Options};
//! use kmps_core::model::pfa;
//!
//! let texts: [&[u8]; 2] = [
//!     b"alphabet a \n initial s 1 \n arc s a s 0.5 \n final s 0.5",
//!     b"alphabet a \n initial s 1 \n arc s a s 0.75 \n final s 0.25",
//! ];
//! let [first, second] = texts.map(|text| {
//!     let memory = vec![0; pfa::size(text).unwrap()].leak();
//!     pfa::parse(text, &Default::default(), memory).unwrap()
//! });
//! let mut memory = vec![0; compare::models_size(&first, &second)];
//! let found = compare::models(&first, &second, &Options::default(), &mut memory)?;
//! assert_eq!(found.equivalence, Equivalence::Differ(b""));
//! assert!(matches!(found.entropy_bits, Measure::Exact(bits) if (bits - 2.0).abs() < 1e-9));
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod basis;
mod brackets;
mod coemission;
mod entropy;
mod equivalence;
mod estimates;
mod joint;
mod lockstep;
mod models;
mod occupancy;
mod sample;
mod tzeng;

pub use equivalence::{Equivalence, equivalence, equivalence_size, equivalence_tight_size};
pub use models::{models, models_size, models_tight_size};
pub use sample::{sample, sample_size, sample_tight_size};

/// How closely to compare, and for how long.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Two probabilities of a string of `n` symbols are the same when their logs differ by at most
    /// `n + 1` times this. From 0 to 1. Default 1e-9.
    pub tolerance: f64,
    /// The most steps for each of equivalence, the brackets and the estimates. Default: some tens
    /// of seconds for equivalence, and about a second for the other two together.
    pub budget: u64,
    /// The most strings to draw for estimates. Default 10,000.
    pub samples: usize,
    /// Equal seeds give equal estimates.
    pub seed: u64,
}

/// A number, and how well it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// It has no meaning for these models, or is out of reach.
    #[default]
    Unavailable,
    /// Right up to rounding. It may be infinite.
    Exact(f64),
    /// Certain to lie between two bounds.
    Bracket {
        /// The least that it can be.
        lower: f64,
        /// The most that it can be, which may be infinite.
        upper: f64,
    },
    /// A mean over sampled strings.
    Estimate {
        /// The estimate.
        mean: f64,
        /// Its standard error.
        standard_error: f64,
    },
}

impl Measure {
    fn exact_if(value: Option<f64>) -> Self {
        value.map_or(Measure::Unavailable, Measure::Exact)
    }

    /// Exact where the bounds meet, up to rounding.
    fn between(lower: f64, upper: f64) -> Self {
        match upper <= lower * (1.0 + 1e-12) {
            true => Measure::Exact(lower),
            false => Measure::Bracket { lower, upper },
        }
    }
}

/// How a first distribution `P` differs from a second, `Q`. Sums are over all strings, and mass
/// that a model loses is left out of them.
///
/// For endless models the entropies and the divergence are per symbol, in the long run, and the
/// co-emission and L2 distance are sums over all prefixes. The other distances are unavailable.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison<'a> {
    /// Whether `P` and `Q` are the same.
    pub equivalence: Equivalence<'a>,
    /// The sum of `P Q`.
    pub coemission: Measure,
    /// The square root of the sum of `(P - Q)^2`.
    pub l2: Measure,
    /// The sum of `P log2 (P / Q)`.
    pub kl_bits: Measure,
    /// The sum of `-P log2 P`.
    pub entropy_bits: Measure,
    /// The sum of `-P log2 Q`.
    pub cross_entropy_bits: Measure,
    /// The sum of `|P - Q|`: exact, or a bracket.
    pub l1: Measure,
    /// An estimate of `l1`, where that is a bracket.
    pub l1_estimate: Measure,
    /// The largest `|P - Q|`.
    pub max: Measure,
    /// The largest `|log2 (P / Q)|`.
    pub log_bits: Measure,
}
