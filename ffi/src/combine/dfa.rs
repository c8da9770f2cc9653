//! Regular languages, to restrict a model to.

use core::ffi::{c_char, c_void};

use kmps_core::combine::Dfa;

use super::{give_size, input};
use crate::boundary::{Handle, bytes, call, disjoint, handle, output, place, region};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// An immutable deterministic automaton with no weights, which any number of threads may share.
pub struct kmps_dfa(pub(crate) Dfa<'static>);

impl Handle for kmps_dfa {
    const TAG: [u8; 4] = *b"dfa ";
    const ROOM: usize = 192;
}

/// The memory that always suffices for `kmps_dfa_parse`. Cost: one pass over the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_parse_size(
    text: *const c_char,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { give_size::<kmps_dfa>(size, error, || Dfa::parse_size(bytes(text, length)?)) }
}

/// Builds a DFA in `memory` from `.pfa` text without the probabilities. The text may go afterwards.
/// Cost: linear in the text, and in states times symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_parse(
    text: *const c_char,
    length: usize,
    memory: *mut c_void,
    size: usize,
    dfa: *mut *const kmps_dfa,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(dfa, 1)],
                &[region(text, length)],
            )?;
            let (text, dfa) = (bytes(text, length)?, output(dfa)?);
            dfa.write(place(memory, size, |rest| {
                Dfa::parse(text, rest).map(kmps_dfa)
            })?);
            Ok(())
        })
    }
}

/// The memory that `kmps_dfa_hamming` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_hamming_size(
    model: *const kmps_model,
    word: *const c_char,
    length: usize,
    edits: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_dfa>(size, error, || {
            Ok(Dfa::hamming_size(
                handle(model)?.0.alphabet(),
                bytes(word, length)?,
                edits,
            ))
        })
    }
}

/// Builds in `memory` the DFA of the strings that differ from `word` by at most `edits`
/// substitutions. It copies the alphabet of `model`. Cost: length times edits times symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_hamming(
    model: *const kmps_model,
    word: *const c_char,
    length: usize,
    edits: usize,
    memory: *mut c_void,
    size: usize,
    dfa: *mut *const kmps_dfa,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(dfa, 1)],
                &[region(word, length)],
            )?;
            let (alphabet, word) = (
                input(model, memory, size)?.0.alphabet(),
                bytes(word, length)?,
            );
            let build = |rest| Dfa::hamming(alphabet, word, edits, rest).map(kmps_dfa);
            output(dfa)?.write(place(memory, size, build)?);
            Ok(())
        })
    }
}

/// The memory that always suffices for `kmps_dfa_levenshtein`; less usually works. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_levenshtein_size(
    model: *const kmps_model,
    word: *const c_char,
    length: usize,
    edits: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_dfa>(size, error, || {
            Ok(Dfa::levenshtein_size(
                handle(model)?.0.alphabet(),
                bytes(word, length)?,
                edits,
            ))
        })
    }
}

/// Builds in `memory` the DFA of the strings that at most `edits` substitutions, insertions and
/// deletions make of `word`. It copies the alphabet of `model`. Cost: linear in the length, and
/// exponential in `edits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_levenshtein(
    model: *const kmps_model,
    word: *const c_char,
    length: usize,
    edits: usize,
    memory: *mut c_void,
    size: usize,
    dfa: *mut *const kmps_dfa,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(dfa, 1)],
                &[region(word, length)],
            )?;
            let (alphabet, word) = (
                input(model, memory, size)?.0.alphabet(),
                bytes(word, length)?,
            );
            let build = |rest| Dfa::levenshtein(alphabet, word, edits, rest).map(kmps_dfa);
            output(dfa)?.write(place(memory, size, build)?);
            Ok(())
        })
    }
}

/// Sets `accepted` to 1 if the string is in the language, else 0. Cost: one look-up a symbol.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_dfa_accepts(
    dfa: *const kmps_dfa,
    text: *const c_char,
    length: usize,
    accepted: *mut u32,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(accepted)?.write(handle(dfa)?.0.accepts(bytes(text, length)?).into());
            Ok(())
        })
    }
}
