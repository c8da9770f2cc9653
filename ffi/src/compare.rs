//! Equivalence, and distances between models or between a model and a sample.

use core::ffi::{c_char, c_void};

use kmps_core::Result;
use kmps_core::compare::{self, Comparison, Equivalence, Measure};

use crate::boundary::{
    self, Options, buffer, bytes, call, disjoint, handle, held, output, region, slice,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// How closely to compare, and for how long.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_compare_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// The most strings to draw for estimates. Default 10,000.
    pub samples: u32,
    /// Two probabilities of a string of n symbols are the same when their logs differ by at most
    /// n + 1 times this. From 0 to 1. Default 1e-9.
    pub tolerance: f64,
    /// The most steps for each of equivalence, the brackets and the estimates. Default: some tens of
    /// seconds on a desktop for equivalence, and about a second for the other two together.
    pub budget: u64,
    /// Equal seeds give equal estimates.
    pub seed: u64,
}

// SAFETY: `repr(C)` integers and floats, the size first.
unsafe impl Options for kmps_compare_options {}

pub(crate) unsafe fn read(options: *const kmps_compare_options) -> Result<compare::Options> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    let mut options = compare::Options::default();
    (options.samples, options.tolerance) = (given.samples as usize, given.tolerance);
    (options.budget, options.seed) = (given.budget, given.seed);
    Ok(options)
}

/// Verdict: the budget ended first, or the question does not apply.
pub const KMPS_EQUIVALENCE_UNDECIDED: u32 = 0;
/// Verdict: every string has the same probability, within the tolerance.
pub const KMPS_EQUIVALENCE_EQUAL: u32 = 1;
/// Verdict: the witness has two different probabilities.
pub const KMPS_EQUIVALENCE_DIFFER: u32 = 2;

/// Whether two distributions are the same.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_equivalence {
    /// A string on which they differ, in the first model's codes and with no terminator; else NULL.
    /// It lies in the call's scratch, or in its sample.
    pub witness: *const c_char,
    /// The length of `witness`, which may be 0.
    pub witness_length: usize,
    /// A `KMPS_EQUIVALENCE_` value.
    pub verdict: u32,
    /// Zero.
    pub reserved: u32,
}

impl From<Equivalence<'_>> for kmps_equivalence {
    fn from(equivalence: Equivalence<'_>) -> Self {
        let (verdict, witness, witness_length) = match equivalence {
            Equivalence::Undecided => (KMPS_EQUIVALENCE_UNDECIDED, core::ptr::null(), 0),
            Equivalence::Equal => (KMPS_EQUIVALENCE_EQUAL, core::ptr::null(), 0),
            Equivalence::Differ(codes) => {
                (KMPS_EQUIVALENCE_DIFFER, codes.as_ptr().cast(), codes.len())
            }
        };
        kmps_equivalence {
            witness,
            witness_length,
            verdict,
            reserved: 0,
        }
    }
}

/// Kind of measure: it has no meaning for these models, or is out of reach.
pub const KMPS_MEASURE_UNAVAILABLE: u32 = 0;
/// Kind of measure: right up to rounding.
pub const KMPS_MEASURE_EXACT: u32 = 1;
/// Kind of measure: certain to lie between two bounds.
pub const KMPS_MEASURE_BRACKET: u32 = 2;
/// Kind of measure: a mean over sampled strings.
pub const KMPS_MEASURE_ESTIMATE: u32 = 3;

/// A number, and how well it is known. Fields that its kind does not give are NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_measure {
    /// The exact value, which may be INFINITY, or the estimate.
    pub value: f64,
    /// The estimate's standard error; 0 for an exact value.
    pub standard_error: f64,
    /// The least that it can be, for a bracket or an exact value.
    pub lower: f64,
    /// The most that it can be, for a bracket or an exact value.
    pub upper: f64,
    /// A `KMPS_MEASURE_` value.
    pub kind: u32,
    /// Zero.
    pub reserved: u32,
}

impl From<Measure> for kmps_measure {
    fn from(measure: Measure) -> Self {
        let none = f64::NAN;
        let (kind, [value, standard_error, lower, upper]) = match measure {
            Measure::Exact(value) => (KMPS_MEASURE_EXACT, [value, 0.0, value, value]),
            Measure::Bracket { lower, upper } => (KMPS_MEASURE_BRACKET, [none, none, lower, upper]),
            Measure::Estimate {
                mean,
                standard_error,
            } => (KMPS_MEASURE_ESTIMATE, [mean, standard_error, none, none]),
            _ => (KMPS_MEASURE_UNAVAILABLE, [none; 4]),
        };
        kmps_measure {
            value,
            standard_error,
            lower,
            upper,
            kind,
            reserved: 0,
        }
    }
}

/// How a first distribution P differs from a second, Q. Sums are over all strings. For endless
/// models the entropies and the divergence are per symbol, the co-emission and L2 distance are sums
/// over all prefixes, and the other distances are unavailable.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_comparison {
    /// Whether P and Q are the same.
    pub equivalence: kmps_equivalence,
    /// The sum of P Q.
    pub coemission: kmps_measure,
    /// The square root of the sum of (P - Q)^2.
    pub l2: kmps_measure,
    /// The sum of P log2 (P / Q). Exact when both models are deterministic.
    pub kl_bits: kmps_measure,
    /// The sum of -P log2 P. Exact when the first model is deterministic.
    pub entropy_bits: kmps_measure,
    /// The sum of -P log2 Q. Exact when the second model is deterministic.
    pub cross_entropy_bits: kmps_measure,
    /// The sum of |P - Q|: exact, or a bracket.
    pub l1: kmps_measure,
    /// An estimate of `l1`, where that is a bracket.
    pub l1_estimate: kmps_measure,
    /// The largest |P - Q|.
    pub max: kmps_measure,
    /// The largest |log2 (P / Q)|.
    pub log_bits: kmps_measure,
    /// Unavailable.
    pub reserved: [kmps_measure; 4],
}

impl From<Comparison<'_>> for kmps_comparison {
    fn from(found: Comparison<'_>) -> Self {
        kmps_comparison {
            equivalence: found.equivalence.into(),
            coemission: found.coemission.into(),
            l2: found.l2.into(),
            kl_bits: found.kl_bits.into(),
            entropy_bits: found.entropy_bits.into(),
            cross_entropy_bits: found.cross_entropy_bits.into(),
            l1: found.l1.into(),
            l1_estimate: found.l1_estimate.into(),
            max: found.max.into(),
            log_bits: found.log_bits.into(),
            reserved: [Measure::Unavailable.into(); 4],
        }
    }
}

/// The scratch that always suffices for `kmps_compare_equivalence`: linear for two deterministic
/// models; else quadratic, and `kmps_compare_equivalence_tight_size` can be far less. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_equivalence_size(
    first: *const kmps_model,
    second: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(compare::equivalence_size(
                &handle(first)?.0,
                &handle(second)?.0,
            ));
            Ok(())
        })
    }
}

/// Decides whether two models give every string the same probability. They must have the same
/// symbols, in any order, and be both endless or both not. `options` may be NULL.
/// Cost: nearly linear for two deterministic models, else at most symbols times states cubed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_equivalence(
    first: *const kmps_model,
    second: *const kmps_model,
    options: *const kmps_compare_options,
    scratch: *mut c_void,
    size: usize,
    result: *mut kmps_equivalence,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size), region(result, 1)],
                &[held(first)?, held(second)?],
            )?;
            let (first, second, result) = (&handle(first)?.0, &handle(second)?.0, output(result)?);
            let (options, scratch) = (read(options)?, buffer(scratch, size)?);
            result.write(compare::equivalence(first, second, &options, scratch)?.into());
            Ok(())
        })
    }
}

/// The scratch that always suffices for `kmps_compare_models`. It allows for every pair of states, so
/// `kmps_compare_models_tight_size` is usually far less, with the same result.
/// Cost: linear in the models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_models_size(
    first: *const kmps_model,
    second: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(compare::models_size(&handle(first)?.0, &handle(second)?.0));
            Ok(())
        })
    }
}

/// Measures how two models differ, on the same terms as `kmps_compare_equivalence`.
/// Cost: a few sparse linear systems over the pairs of states that can be reached, and the budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_models(
    first: *const kmps_model,
    second: *const kmps_model,
    options: *const kmps_compare_options,
    scratch: *mut c_void,
    size: usize,
    result: *mut kmps_comparison,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size), region(result, 1)],
                &[held(first)?, held(second)?],
            )?;
            let (first, second, result) = (&handle(first)?.0, &handle(second)?.0, output(result)?);
            let (options, scratch) = (read(options)?, buffer(scratch, size)?);
            result.write(compare::models(first, second, &options, scratch)?.into());
            Ok(())
        })
    }
}

/// The scratch that always suffices for `kmps_compare_sample` with `count` strings;
/// `kmps_compare_sample_tight_size` is usually far less.
/// Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_sample_size(
    model: *const kmps_model,
    count: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(compare::sample_size(&handle(model)?.0, count));
            Ok(())
        })
    }
}

/// Compares the frequencies of `count` strings, as P, with `model`, as Q. The strings lie end to end
/// in `text`, and `ends` says where each one ends. An endless model gives only the cross-entropy per
/// symbol. `options` may be NULL. Cost: a sort, a score of each distinct string, two linear systems.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_sample(
    model: *const kmps_model,
    text: *const c_char,
    ends: *const usize,
    count: usize,
    options: *const kmps_compare_options,
    scratch: *mut c_void,
    size: usize,
    result: *mut kmps_comparison,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let length = slice(ends, count)?.last().copied().unwrap_or(0);
            let inputs = [held(model)?, region(text, length), region(ends, count)];
            disjoint(&[region(scratch, size), region(result, 1)], &inputs)?;
            let (model, ends, result) = (&handle(model)?.0, slice(ends, count)?, output(result)?);
            let codes = bytes(text, length)?;
            let (options, scratch) = (read(options)?, buffer(scratch, size)?);
            result.write(compare::sample(codes, ends, model, &options, scratch)?.into());
            Ok(())
        })
    }
}
