//! The probability of each state at each position.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::{Error, score};

use super::query;
use crate::boundary::{buffer, bytes, call, disjoint, handle, held, output, region, slice_mut};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// The scratch that `kmps_score_posterior` needs for texts of up to `length` codes. It grows with
/// the square root of that. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_posterior_size(
    model: *const kmps_model,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        query(model, size, error, |model| {
            score::posterior_size(model, length)
        })
    }
}

/// The log probability of `text`, and `length + 1` rows of `probabilities`: row `i` has, for each
/// state, the probability that the model is in it after `i` codes, given all of `text`. All are 0
/// when the result is -INFINITY. Cost: about three times the length times the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_score_posterior(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    probabilities: *mut f64,
    capacity: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[
                    region(scratch, size),
                    region(probabilities, capacity),
                    region(logp, 1),
                ],
                &[held(model)?, region(text, length)],
            )?;
            let (model, text, logp) = (&handle(model)?.0, bytes(text, length)?, output(logp)?);
            let (scratch, states) = (buffer(scratch, size)?, model.states());
            let needed = (length + 1).saturating_mul(states);
            let rows = slice_mut(probabilities, capacity)?.get_mut(..needed);
            let rows = rows.ok_or(Error::short_output(needed))?;
            rows.fill(0.0);
            logp.write(score::posterior(
                model,
                text,
                scratch,
                |position, state, probability| {
                    rows[position * states + state] = probability;
                    ControlFlow::Continue(())
                },
            )?);
            Ok(())
        })
    }
}
