//! The memory that products and comparisons really need, found by counting.

use core::ffi::c_void;

use kmps_core::{combine, compare};

use crate::boundary::{buffer, call, disjoint, handle, handle_size, held, output, region};
use crate::combine::kmps_dfa;
use crate::compare::{kmps_compare_options, read};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Exactly the memory that `kmps_model_product` needs, found by counting the pairs of states that
/// can be reached. That takes 16 bytes of `scratch` a pair. Their number is not known beforehand, so
/// call again with `error.needed` for as long as `scratch` is short; it may start as NULL and 0.
/// Cost: linear in the arcs that can be reached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_product_tight_size(
    left: *const kmps_model,
    right: *const kmps_model,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size)],
                &[held(left)?, held(right)?],
            )?;
            let (left, right, scratch) = (
                &handle(left)?.0,
                &handle(right)?.0,
                buffer(scratch, scratch_size)?,
            );
            let needed = combine::product_tight_size(left, right, scratch)?;
            output(size)?.write(handle_size::<kmps_model>(needed));
            Ok(())
        })
    }
}

/// As `kmps_model_product_tight_size`, for `kmps_model_restrict`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_restrict_tight_size(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size)],
                &[held(model)?, held(dfa)?],
            )?;
            let (model, dfa, scratch) = (
                &handle(model)?.0,
                &handle(dfa)?.0,
                buffer(scratch, scratch_size)?,
            );
            let needed = combine::restrict_tight_size(model, dfa, scratch)?;
            output(size)?.write(handle_size::<kmps_model>(needed));
            Ok(())
        })
    }
}

/// As `kmps_model_product_tight_size`, for `kmps_language_probability`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_language_probability_tight_size(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size)],
                &[held(model)?, held(dfa)?],
            )?;
            let (model, dfa, scratch) = (
                &handle(model)?.0,
                &handle(dfa)?.0,
                buffer(scratch, scratch_size)?,
            );
            let needed = combine::language_probability_tight_size(model, dfa, scratch)?;
            output(size)?.write(needed);
            Ok(())
        })
    }
}

/// As `kmps_model_product_tight_size`, for `kmps_compare_equivalence` with these options. Unless both
/// models are deterministic, it finds out by deciding the question in `scratch`, at the same cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_equivalence_tight_size(
    first: *const kmps_model,
    second: *const kmps_model,
    options: *const kmps_compare_options,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size)],
                &[held(first)?, held(second)?],
            )?;
            let (first, second, scratch) = (
                &handle(first)?.0,
                &handle(second)?.0,
                buffer(scratch, scratch_size)?,
            );
            let needed = compare::equivalence_tight_size(first, second, &read(options)?, scratch)?;
            output(size)?.write(needed);
            Ok(())
        })
    }
}

/// As `kmps_compare_equivalence_tight_size`, for `kmps_compare_models`. It counts the pairs too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_models_tight_size(
    first: *const kmps_model,
    second: *const kmps_model,
    options: *const kmps_compare_options,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size)],
                &[held(first)?, held(second)?],
            )?;
            let (first, second, scratch) = (
                &handle(first)?.0,
                &handle(second)?.0,
                buffer(scratch, scratch_size)?,
            );
            let needed = compare::models_tight_size(first, second, &read(options)?, scratch)?;
            output(size)?.write(needed);
            Ok(())
        })
    }
}

/// As `kmps_model_product_tight_size`, for `kmps_compare_sample` with `count` strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_compare_sample_tight_size(
    model: *const kmps_model,
    count: usize,
    scratch: *mut c_void,
    scratch_size: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(scratch, scratch_size)], &[held(model)?])?;
            let (model, scratch) = (&handle(model)?.0, buffer(scratch, scratch_size)?);
            let needed = compare::sample_tight_size(model, count, scratch)?;
            output(size)?.write(needed);
            Ok(())
        })
    }
}
