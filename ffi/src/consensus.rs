//! The most probable strings of a model.

use core::ffi::{c_char, c_void};

use kmps_core::consensus::{self, Method, Ranking};
use kmps_core::{Error, Result};

use crate::boundary::{
    self, Handle, Options, call, disjoint, handle, handle_size, held, output, place, region,
};
use crate::model::kmps_model;
use crate::sample::{count, limit};
use crate::status::{kmps_error, kmps_proof, kmps_status};

/// Distinct strings, the most probable first, and ties in alphabet order. It is immutable, and
/// needs only the memory that it is in.
pub struct kmps_ranking(pub(crate) Ranking<'static>);

impl Handle for kmps_ranking {
    const TAG: [u8; 4] = *b"rank";
    const ROOM: usize = 128;
}

/// Best-first search, which proves its answer if the budget allows.
pub const KMPS_CONSENSUS_EXACT: u32 = 0;
/// Scores random strings until a better one is unlikely.
pub const KMPS_CONSENSUS_SAMPLING: u32 = 1;
/// The strings with the best single paths, in that order. The threshold and the proof are about
/// paths; the probabilities given are of strings.
pub const KMPS_CONSENSUS_BEST_PATH: u32 = 2;

/// Which strings to look for. NULL gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_consensus_options {
    /// `sizeof(kmps_consensus_options)`.
    pub struct_size: u32,
    /// A `KMPS_CONSENSUS_` value.
    pub method: u32,
    /// The most strings to give. Default: 1, or all that reach `threshold` if there is one.
    pub top: u64,
    /// The least probability worth giving, up to 1. Default: any above 0.
    pub threshold: f64,
    /// The fewest symbols in a string. An endless model needs this or a threshold.
    pub min_length: u64,
    /// The most symbols in a string. Default: no limit.
    pub max_length: u64,
    /// The most steps to take. Default: some tens of seconds' worth on a desktop.
    pub budget: u64,
    /// For sampling: the generator's seed.
    pub seed: u64,
    /// For sampling: the chance of a wrong answer to allow, below 1. Default 0.001.
    pub error_probability: f64,
}

// SAFETY: `repr(C)`, integers and floats only, and it starts with its size.
unsafe impl Options for kmps_consensus_options {}

pub(crate) unsafe fn read_options(
    options: *const kmps_consensus_options,
) -> Result<consensus::Options> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    let mut options = consensus::Options::default();
    options.method = match given.method {
        KMPS_CONSENSUS_EXACT => Method::Exact,
        KMPS_CONSENSUS_SAMPLING => Method::Sampling,
        KMPS_CONSENSUS_BEST_PATH => Method::BestPath,
        _ => return Err(Error::argument(c"the method is unknown to this version")),
    };
    (options.top, options.threshold, options.budget) =
        (count(given.top), given.threshold, given.budget);
    (options.min_length, options.max_length) = (count(given.min_length), limit(given.max_length));
    (options.seed, options.error_probability) = (given.seed, given.error_probability);
    Ok(options)
}

/// The least memory for `kmps_consensus_search`. More makes it faster, and lets it hold longer
/// strings and more of them. It never changes an exact answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_consensus_size(
    model: *const kmps_model,
    options: *const kmps_consensus_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = consensus::search_size(&handle(model)?.0, &read_options(options)?);
            output(size)?.write(handle_size::<kmps_ranking>(needed));
            Ok(())
        })
    }
}

/// The memory to give `kmps_consensus_search`. It holds the strings wanted, and lets all but hard
/// searches finish. Only the part that is used is touched. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_consensus_recommended_size(
    model: *const kmps_model,
    options: *const kmps_consensus_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, options) = (&handle(model)?.0, read_options(options)?);
            let inner = consensus::search_recommended_size(model, &options);
            output(size)?.write(handle_size::<kmps_ranking>(inner));
            Ok(())
        })
    }
}

/// Finds the most probable strings, each summed over its paths, and leaves them in `memory`. If the
/// budget or the memory ends first, the ranking holds the best so far and a bound. Cost: polynomial
/// for a deterministic model; otherwise up to the budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_consensus_search(
    model: *const kmps_model,
    options: *const kmps_consensus_options,
    memory: *mut c_void,
    size: usize,
    ranking: *mut *const kmps_ranking,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(ranking, 1)], &[held(model)?])?;
            let (model, options, ranking) =
                (&handle(model)?.0, read_options(options)?, output(ranking)?);
            let search = |rest| consensus::search(model, &options, rest).map(kmps_ranking);
            ranking.write(place(memory, size, search)?);
            Ok(())
        })
    }
}

/// Facts about a ranking.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_ranking_info {
    /// Whether the whole list is proved right and complete.
    pub proof: kmps_proof,
    /// After sampling: a bound on the chance that a string was missed. Else NaN.
    pub error_probability: f64,
    /// The number of strings.
    pub count: usize,
    /// Zero.
    pub reserved: [u32; 8],
}

/// Fills `info`. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_ranking_describe(
    ranking: *const kmps_ranking,
    info: *mut kmps_ranking_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let ranking = &handle(ranking)?.0;
            output(info)?.write(kmps_ranking_info {
                proof: ranking.proof().into(),
                error_probability: ranking.error_probability().unwrap_or(f64::NAN),
                count: ranking.len(),
                reserved: [0; 8],
            });
            Ok(())
        })
    }
}

/// One string of a ranking.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_ranked_string {
    /// Its symbols, inside the ranking's memory and with no terminator.
    pub codes: *const c_char,
    /// The number of symbols.
    pub length: usize,
    /// The natural log of its probability.
    pub logp: f64,
    /// Whether it is proved to hold this place.
    pub proof: kmps_proof,
    /// Zero.
    pub reserved: [u32; 4],
}

/// Gives the string in place `index`, from 0. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_ranking_get(
    ranking: *const kmps_ranking,
    index: usize,
    string: *mut kmps_ranked_string,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (found, string) = (handle(ranking)?.0.get(index), output(string)?);
            let found = found.ok_or(Error::argument(c"the index is past the last string"))?;
            string.write(kmps_ranked_string {
                codes: found.string.as_ptr().cast(),
                length: found.string.len(),
                logp: found.log_probability,
                proof: found.proof.into(),
                reserved: [0; 4],
            });
            Ok(())
        })
    }
}
