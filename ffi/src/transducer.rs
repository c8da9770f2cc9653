//! Transducers, and the most probable translation.

use core::ffi::{c_char, c_void};

use kmps_core::Result;
use kmps_core::model::pfa;
use kmps_core::transducer::{self, Transducer};

use crate::boundary::{
    self, Handle, Options, bytes, call, check_flags, disjoint, handle, handle_size, held, output,
    place, region,
};
use crate::codes::Conversion;
use crate::combine::{give_size, input};
use crate::consensus::kmps_ranking;
use crate::model::{KMPS_MODEL_NORMALIZE, kmps_parse_options};
use crate::status::{kmps_error, kmps_status};

/// An immutable probabilistic transducer, which any number of threads may share.
pub struct kmps_transducer(Transducer<'static>);

impl Handle for kmps_transducer {
    const TAG: [u8; 4] = *b"xduc";
    const ROOM: usize = 640;
}

/// Which translations to look for. NULL gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_translate_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// The most translations to give. Default: 1, or all that reach `threshold` if there is one.
    pub top: u32,
    /// The least probability, given the input, worth giving. Default: any above 0.
    pub threshold: f64,
    /// The most steps that the search takes. Default: some tens of seconds' worth on a desktop.
    pub budget: u64,
}

// SAFETY: `repr(C)` integers and floats, the size first.
unsafe impl Options for kmps_translate_options {}

unsafe fn read(options: *const kmps_translate_options) -> Result<transducer::Options> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    let mut options = transducer::Options::default();
    (options.top, options.threshold, options.budget) =
        (given.top as usize, given.threshold, given.budget);
    Ok(options)
}

/// The memory that always suffices for `kmps_transducer_parse`; less usually works.
/// Cost: one pass over the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_parse_size(
    text: *const c_char,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { give_size::<kmps_transducer>(size, error, || Transducer::size(bytes(text, length)?)) }
}

/// Builds a transducer in `memory` from its text, which may go afterwards: `.pfa` with a line
/// `output alphabet ...` or `output tokens ...`, and each arc's output symbols after its probability.
/// An error gives the line and the word at fault. Cost: about linear in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_parse(
    text: *const c_char,
    length: usize,
    options: *const kmps_parse_options,
    memory: *mut c_void,
    size: usize,
    transducer: *mut *const kmps_transducer,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(transducer, 1)],
                &[region(text, length)],
            )?;
            let (text, transducer) = (bytes(text, length)?, output(transducer)?);
            let (flags, mut options) = (boundary::options(options)?.flags, pfa::Options::default());
            check_flags(flags, KMPS_MODEL_NORMALIZE)?;
            options.normalize = flags != 0;
            let parse = |rest| Transducer::parse(text, &options, rest).map(kmps_transducer);
            transducer.write(place(memory, size, parse)?);
            Ok(())
        })
    }
}

/// As `kmps_model_encode`, for the transducer's input alphabet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_encode(
    transducer: *const kmps_transducer,
    text: *const c_char,
    length: usize,
    codes: *mut c_char,
    capacity: usize,
    count: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let conversion = Conversion {
                input: text,
                length,
                output: codes,
                capacity,
                written: count,
            };
            conversion.encode(handle(transducer)?.0.input_alphabet(), held(transducer)?)
        })
    }
}

/// As `kmps_model_decode`, for the transducer's output alphabet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_decode(
    transducer: *const kmps_transducer,
    codes: *const c_char,
    count: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let conversion = Conversion {
                input: codes,
                length: count,
                output: text,
                capacity,
                written: length,
            };
            conversion.decode(handle(transducer)?.0.output_alphabet(), held(transducer)?)
        })
    }
}

/// Memory that `kmps_transducer_translate` always accepts for an input of `length` symbols; less
/// usually works. More lets a hard search finish, and never changes an exact answer. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_translate_size(
    transducer: *const kmps_transducer,
    length: usize,
    options: *const kmps_translate_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_ranking>(size, error, || {
            Ok(transducer::translate_size(
                &handle(transducer)?.0,
                length,
                &read(options)?,
            ))
        })
    }
}

/// As `kmps_consensus_recommended_size`, for `kmps_transducer_translate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_translate_recommended_size(
    transducer: *const kmps_transducer,
    length: usize,
    options: *const kmps_translate_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (machine, options) = (&handle(transducer)?.0, read(options)?);
            let inner = transducer::translate_recommended_size(machine, length, &options);
            output(size)?.write(handle_size::<kmps_ranking>(inner));
            Ok(())
        })
    }
}

/// Finds the most probable outputs for `text`, each summed over its paths, with their probabilities
/// given the input, and leaves them in `memory`. The ranking is empty if the input has probability 0.
/// Cost: linear in the input to build the automaton of translations, then up to the budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_transducer_translate(
    transducer: *const kmps_transducer,
    text: *const c_char,
    length: usize,
    options: *const kmps_translate_options,
    memory: *mut c_void,
    size: usize,
    ranking: *mut *const kmps_ranking,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(ranking, 1)],
                &[region(text, length)],
            )?;
            let (machine, text) = (&input(transducer, memory, size)?.0, bytes(text, length)?);
            let (options, ranking) = (read(options)?, output(ranking)?);
            let search =
                |rest| transducer::translate(machine, text, &options, rest).map(kmps_ranking);
            ranking.write(place(memory, size, search)?);
            Ok(())
        })
    }
}
