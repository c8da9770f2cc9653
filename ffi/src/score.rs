//! Scores: of strings, streams, prefixes, suffixes, infixes and best paths.

pub mod posterior;

use core::ffi::{c_char, c_void};

use kmps_core::score::{self, Perplexity, Scorer};
use kmps_core::{Error, Model, Result};

use crate::boundary::{
    Handle, Origin, buffer, bytes, call, disjoint, handle, handle_mut, handle_size, held, output,
    own, place, place_from, region, slice, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Scores one string after another, whole or in chunks. It belongs to one thread at a time, and
/// its model must outlive it.
pub struct kmps_scorer(Scorer<'static>);

impl Handle for kmps_scorer {
    const TAG: [u8; 4] = *b"scor";
    const ROOM: usize = 320;
}

/// The body of a size query on a model.
unsafe fn query(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
    measure: impl FnOnce(&Model<'_>) -> usize,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(measure(&handle(model)?.0));
            Ok(())
        })
    }
}

/// The body of a call that makes a scorer. Each kind has its own, so that a program links only
/// the kinds that it uses.
unsafe fn init(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    scorer: *mut *mut kmps_scorer,
    error: *mut kmps_error,
    make: impl FnOnce(&'static Model<'static>, &'static mut [u8]) -> Result<Scorer<'static>>,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(scorer, 1)], &[])?;
            let origin = Origin::parent(model)?;
            let (model, scorer) = (&handle(model)?.0, output(scorer)?);
            scorer.write(place_from(origin, memory, size, |rest| {
                make(model, rest).map(kmps_scorer)
            })?);
            Ok(())
        })
    }
}

/// The least memory for `kmps_scorer_init`, and the scratch for `kmps_score_string`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        query(model, size, error, |model| {
            handle_size::<kmps_scorer>(Scorer::size(model))
        })
    }
}

/// The memory with which `kmps_scorer_init` is fastest. It is larger only for dense models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_fast_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        query(model, size, error, |model| {
            handle_size::<kmps_scorer>(Scorer::fast_size(model))
        })
    }
}

/// The memory for `kmps_scorer_init_prefix` and `kmps_scorer_init_suffix`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_affix_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        query(model, size, error, |model| {
            handle_size::<kmps_scorer>(Scorer::affix_size(model))
        })
    }
}

/// Makes a scorer of whole strings in `memory`, with nothing fed. Cost: at most linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_init(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    scorer: *mut *mut kmps_scorer,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { init(model, memory, size, scorer, error, Scorer::new) }
}

/// Makes a scorer of the probability that a string starts with what is fed.
/// Cost: one sparse linear system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_init_prefix(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    scorer: *mut *mut kmps_scorer,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { init(model, memory, size, scorer, error, Scorer::prefix) }
}

/// Makes a scorer of the probability that a string ends with what is fed. Not for endless models.
/// Cost: two sparse linear systems.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_init_suffix(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    scorer: *mut *mut kmps_scorer,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { init(model, memory, size, scorer, error, Scorer::suffix) }
}

/// Goes back to the empty string. Cost: constant for a deterministic model, else its states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_reset(
    scorer: *mut kmps_scorer,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            Ok(handle_mut(scorer).map(|scorer| scorer.0.reset())?)
        })
    }
}

/// Appends `text` to the string. Cost of a symbol: one look-up for a deterministic model, else
/// the arcs that leave the states reached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_feed(
    scorer: *mut kmps_scorer,
    text: *const c_char,
    length: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[own(scorer)?], &[region(text, length)])?;
            handle_mut(scorer)?.0.feed(bytes(text, length)?);
            Ok(())
        })
    }
}

/// The log probability of the string so far; feeding may go on afterwards. `forward` gets the log
/// forward weight of each of the first `count` states, and `count` may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_scorer_result(
    scorer: *const kmps_scorer,
    logp: *mut f64,
    forward: *mut f64,
    count: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(forward, count)], &[held(scorer)?])?;
            let (scorer, logp) = (&handle(scorer)?.0, output(logp)?);
            for (state, log) in slice_mut(forward, count)?.iter_mut().enumerate() {
                *log = scorer.log_forward(state);
            }
            logp.write(scorer.log_probability());
            Ok(())
        })
    }
}

/// The log probability of `text`, summed over all its paths, in one call. `kmps_scorer_size` gives
/// the size of `scratch`. For many strings and a dense model, a scorer is faster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_string(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size)],
                &[held(model)?, region(text, length)],
            )?;
            let (model, text, logp) = (&handle(model)?.0, bytes(text, length)?, output(logp)?);
            let scorer = place(scratch, size, |rest| {
                Scorer::new(model, rest).map(kmps_scorer)
            })?;
            logp.write(handle_mut(scorer)?.0.score(text));
            Ok(())
        })
    }
}

/// The scratch for `kmps_score_backward`, for any text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_backward_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { query(model, size, error, score::backward_size) }
}

/// The log probability of `text` by the backward algorithm. Unless `count` is 0, `from_state` gets
/// its log probability from each state. Cost: the length times the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_backward(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    from_state: *mut f64,
    count: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size), region(from_state, count)],
                &[held(model)?, region(text, length)],
            )?;
            let (model, text, logp) = (&handle(model)?.0, bytes(text, length)?, output(logp)?);
            logp.write(score::backward(
                model,
                text,
                buffer(scratch, size)?,
                slice_mut(from_state, count)?,
            )?);
            Ok(())
        })
    }
}

/// The scratch for `kmps_score_viterbi` on texts up to `length`. It grows as its square root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_viterbi_size(
    model: *const kmps_model,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        query(model, size, error, |model| {
            score::viterbi_size(model, length)
        })
    }
}

/// The log probability of the best single path that emits `text`. Unless `count` is 0, `path` gets
/// its `length + 1` states, which mean nothing when the result is -INFINITY.
/// Cost: about twice the length times the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_viterbi(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    path: *mut u32,
    count: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size), region(path, count)],
                &[held(model)?, region(text, length)],
            )?;
            let (model, text, logp) = (&handle(model)?.0, bytes(text, length)?, output(logp)?);
            logp.write(score::viterbi(
                model,
                text,
                buffer(scratch, size)?,
                slice_mut(path, count)?,
            )?);
            Ok(())
        })
    }
}

/// The scratch for `kmps_score_infix` on texts up to `length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_infix_size(
    model: *const kmps_model,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { query(model, size, error, |model| score::infix_size(model, length)) }
}

/// The log probability that a string has `text` in it at least once. Not for endless models.
/// Cost: a sparse linear system of the length times the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_infix(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size)],
                &[held(model)?, region(text, length)],
            )?;
            let (model, text, logp) = (&handle(model)?.0, bytes(text, length)?, output(logp)?);
            logp.write(score::infix(model, text, buffer(scratch, size)?)?);
            Ok(())
        })
    }
}

/// How well a model predicts a sample. Zero it to begin. One impossible string makes the averages
/// infinite, and an average over nothing is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_perplexity {
    /// The strings added.
    pub strings: u64,
    /// Their lengths, summed.
    pub symbols: u64,
    /// How many had probability 0.
    pub impossible: u64,
    /// Their log probabilities, summed.
    pub logp: f64,
    /// The cross-entropy of a string, in bits.
    pub bits_per_string: f64,
    /// The cross-entropy of a symbol, in bits. The end of a string is not counted as a symbol.
    pub bits_per_symbol: f64,
    /// 2 to the power of `bits_per_symbol`.
    pub perplexity: f64,
    /// The same with each string's end counted as a symbol, as n-gram toolkits do.
    pub perplexity_with_ends: f64,
    /// Zero.
    pub reserved: [u64; 4],
}

/// Adds one string's score and length to `totals`, and updates the averages. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_perplexity_add(
    totals: *mut kmps_perplexity,
    logp: f64,
    length: u64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let before = slice(totals, 1)?[0];
            if logp.is_nan() || logp == f64::INFINITY {
                return Err(Error::argument(
                    c"a log probability is NaN or infinitely large",
                ));
            }
            let mut sum = Perplexity::default();
            (sum.strings, sum.symbols) = (before.strings, before.symbols);
            (sum.impossible, sum.log_probability) = (before.impossible, before.logp);
            sum.add(logp, length);
            output(totals)?.write(kmps_perplexity {
                strings: sum.strings,
                symbols: sum.symbols,
                impossible: sum.impossible,
                logp: sum.log_probability,
                bits_per_string: sum.bits_per_string(),
                bits_per_symbol: sum.bits_per_symbol(),
                perplexity: sum.per_symbol(),
                perplexity_with_ends: sum.per_symbol_with_ends(),
                reserved: [0; 4],
            });
            Ok(())
        })
    }
}
