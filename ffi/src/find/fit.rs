//! Learning the error rates of sequence patterns from reads.

use core::ffi::{c_char, c_void};

use kmps_core::find::{Errors, Fitter};

use super::patterns::{kmps_error_rates, kmps_patterns};
use super::reads::read;
use crate::boundary::{
    Handle, Origin, buffer, bytes, call, disjoint, handle, handle_mut, handle_size, held, output,
    own, place_from, region, slice_mut,
};
use crate::status::{kmps_error, kmps_status};

/// One round of expected counts of errors, for a set of sequence patterns that must outlive it. Add
/// the windows that were called with confidence, compile the rates that come out, and count again:
/// three rounds are enough.
pub struct kmps_rate_fitter(pub(super) Fitter<'static>);

impl Handle for kmps_rate_fitter {
    const TAG: [u8; 4] = *b"rfit";
    const ROOM: usize = 192;
}

/// The memory for `kmps_rate_fitter_init`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_rate_fitter_size(
    patterns: *const kmps_patterns,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_rate_fitter>(Fitter::size(
                &handle(patterns)?.0,
            )));
            Ok(())
        })
    }
}

/// Makes a fitter in `memory`, with no reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_rate_fitter_init(
    patterns: *const kmps_patterns,
    memory: *mut c_void,
    size: usize,
    fitter: *mut *mut kmps_rate_fitter,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(fitter, 1)], &[])?;
            let (origin, set, fitter) = (
                Origin::parent(patterns)?,
                &handle(patterns)?.0,
                output(fitter)?,
            );
            fitter.write(place_from(origin, memory, size, |rest| {
                Fitter::new(set, rest).map(kmps_rate_fitter)
            })?);
            Ok(())
        })
    }
}

/// The scratch for `kmps_rate_fitter_add` with a text of this length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_rate_fitter_scratch_size(
    fitter: *const kmps_rate_fitter,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(fitter)?.0.scratch_size(length));
            Ok(())
        })
    }
}

/// Counts a stretch of a read that has `pattern` once, somewhere in it. If `reverse` is not 0, the
/// reverse complement of the stretch has it. `qualities` may be NULL. Cost: the length times the columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_rate_fitter_add(
    fitter: *mut kmps_rate_fitter,
    pattern: usize,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    reverse: u32,
    scratch: *mut c_void,
    scratch_size: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(scratch, scratch_size)], &[held(fitter)?])?;
            disjoint(
                &[own(fitter)?, region(scratch, scratch_size)],
                &[region(text, length), region(qualities, length)],
            )?;
            let (text, scratch) = (
                read(text, qualities, length)?,
                buffer(scratch, scratch_size)?,
            );
            handle_mut(fitter)?
                .0
                .add(pattern, text, reverse != 0, scratch)?;
            Ok(())
        })
    }
}

/// Gives new `rates` for each of the `length` columns of `pattern`, whose letters are `bases`. On entry
/// those are the rates to lean toward, and count for 20 reads. Flanks are pooled over the patterns.
/// `substitutes` is NULL, or gets four weights a column, for `kmps_pattern_source`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_rate_fitter_estimate(
    fitter: *const kmps_rate_fitter,
    pattern: usize,
    bases: *const c_char,
    rates: *mut kmps_error_rates,
    substitutes: *mut f64,
    length: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (substitutes, weighed) = (
                substitutes.cast::<[f64; 4]>(),
                length * usize::from(!substitutes.is_null()),
            );
            disjoint(
                &[region(rates, length), region(substitutes, weighed)],
                &[region(bases, length), held(fitter)?],
            )?;
            handle(fitter)?.0.estimate(
                pattern,
                bytes(bases, length)?,
                slice_mut(rates.cast::<Errors>(), length)?,
                slice_mut(substitutes, weighed)?,
            )?;
            Ok(())
        })
    }
}
