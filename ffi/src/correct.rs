//! The most probable original of a noisy record.

use core::ffi::{c_char, c_void};

use kmps_core::correct::{self, Correction, Corrector};
use kmps_core::{Model, Result};

use crate::boundary::{
    self, Handle, Options, Origin, bytes, call, check_flags, disjoint, handle, handle_mut,
    handle_size, held, output, own, place_from, region, slice, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Corrects one record after another. One thread at a time; its model must outlive it.
///
/// The answer is the best path together with its best alignment to the record. For a deterministic
/// model with substitutions alone, that is exactly the most probable original.
pub struct kmps_corrector(Corrector<'static>);

impl Handle for kmps_corrector {
    const TAG: [u8; 4] = *b"crct";
    const ROOM: usize = 1024;
}

/// The noise, and how hard to search. NULL, or all zero, is no noise, which only fills in symbols
/// that are outside the alphabet.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_correct_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// 0.
    pub flags: u32,
    /// The probability that a symbol is observed as another, each other being as likely.
    pub error_rate: f64,
    /// The probability of inserting a uniformly random symbol at each chance, at most 0.5.
    pub insertion_rate: f64,
    /// The probability that a symbol is deleted, at most 0.5.
    pub deletion_rate: f64,
    /// Drops paths whose natural log probability trails the best by more than this: faster, and
    /// no longer exact. 0 keeps every path.
    pub beam: f64,
    /// NULL, or in place of `error_rate`: at `original * symbols + observed`, the probability of
    /// that observation. Each row sums to at most 1. It is copied.
    pub confusion: *const f64,
    /// The number of entries in `confusion`: the square of the number of symbols.
    pub confusion_count: usize,
}

// SAFETY: `repr(C)` integers, floats and a raw pointer, the size first.
unsafe impl Options for kmps_correct_options {}

/// What one call settled.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_correction {
    /// The natural log of the probability of the original and of the noise that made the record
    /// from it; before the record ends, of the part settled so far. It is -INFINITY when nothing
    /// explains the record, and what earlier calls wrote is then void.
    pub logp: f64,
    /// How many observed symbols are dealt with.
    pub consumed: usize,
    /// How many symbols of the original were written.
    pub length: usize,
    /// Zero.
    pub reserved: [u32; 4],
}

impl From<Correction> for kmps_correction {
    fn from(correction: Correction) -> Self {
        kmps_correction {
            logp: correction.log_probability,
            consumed: correction.consumed,
            length: correction.length,
            reserved: [0; 4],
        }
    }
}

unsafe fn setting(
    model: *const kmps_model,
    options: *const kmps_correct_options,
) -> Result<(&'static Model<'static>, correct::Options<'static>)> {
    // SAFETY: the header's contract on pointers.
    unsafe {
        let (model, given) = (&handle(model)?.0, boundary::options(options)?);
        check_flags(given.flags, 0)?;
        let mut options = correct::Options::default();
        options.error_rate = given.error_rate;
        options.insertion_rate = given.insertion_rate;
        options.deletion_rate = given.deletion_rate;
        options.beam = given.beam;
        let confusion = slice(given.confusion, given.confusion_count)?;
        options.confusion = (!given.confusion.is_null()).then_some(confusion);
        Ok((model, options))
    }
}

/// A record is read again after part of its original is written, so it cannot be corrected in place.
unsafe fn check_buffers(
    corrector: *const kmps_corrector,
    (observed, length): (*const c_char, usize),
    (original, capacity): (*mut c_char, usize),
) -> Result<()> {
    let (observed, original) = (region(observed, length), region(original, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        disjoint(&[original], &[observed, held(corrector)?])?;
        Ok(disjoint(&[own(corrector)?], &[observed])?)
    }
}

/// The least memory for `kmps_corrector_init`, whatever the records' lengths: about 180 bytes a
/// state and 8 an arc. Another 1,000 bytes a state about halve the time. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_corrector_size(
    model: *const kmps_model,
    options: *const kmps_correct_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, options) = setting(model, options)?;
            let needed = Corrector::size(model, &options);
            output(size)?.write(handle_size::<kmps_corrector>(needed));
            Ok(())
        })
    }
}

/// Makes a corrector in `memory`. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_corrector_init(
    model: *const kmps_model,
    options: *const kmps_correct_options,
    memory: *mut c_void,
    size: usize,
    corrector: *mut *mut kmps_corrector,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (origin, (model, options)) = (Origin::parent(model)?, setting(model, options)?);
            let confusion = options.confusion.unwrap_or_default();
            disjoint(
                &[region(memory, size), region(corrector, 1)],
                &[region(confusion.as_ptr(), confusion.len())],
            )?;
            let corrector = output(corrector)?;
            let make = |rest| Corrector::new(model, &options, rest).map(kmps_corrector);
            corrector.write(place_from(origin, memory, size, make)?);
            Ok(())
        })
    }
}

/// Corrects a whole record, or the rest of one, and makes ready for the next. Without deletions a
/// `capacity` of `length` suffices; if it is too small, nothing is consumed and the error gives the
/// length needed. `original` may not overlap `observed`. Cost: a pass over the arcs for each symbol, or over those in the beam; in a large
/// word list or Markov chain, over those of the paths that could still win.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_corrector_finish(
    corrector: *mut kmps_corrector,
    observed: *const c_char,
    length: usize,
    original: *mut c_char,
    capacity: usize,
    result: *mut kmps_correction,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            check_buffers(corrector, (observed, length), (original, capacity))?;
            let (corrector, result) = (&mut handle_mut(corrector)?.0, output(result)?);
            let original = slice_mut(original.cast(), capacity)?;
            result.write(corrector.finish(bytes(observed, length)?, original)?.into());
            Ok(())
        })
    }
}

/// As `kmps_corrector_finish`, for a record that goes on: corrects as much as is already certain.
/// Pass the symbols that were not consumed again, with more after them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_corrector_feed(
    corrector: *mut kmps_corrector,
    observed: *const c_char,
    length: usize,
    original: *mut c_char,
    capacity: usize,
    result: *mut kmps_correction,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            check_buffers(corrector, (observed, length), (original, capacity))?;
            let (observed, part) = (
                bytes(observed, length)?,
                slice_mut(original.cast(), capacity)?,
            );
            let result = output(result)?;
            result.write(handle_mut(corrector)?.0.feed(observed, part)?.into());
            Ok(())
        })
    }
}

/// Abandons the record under way. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_corrector_reset(
    corrector: *mut kmps_corrector,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            Ok(handle_mut(corrector).map(|made| made.0.reset())?)
        })
    }
}
