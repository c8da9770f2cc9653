//! Models made from other models.

use core::ffi::c_void;

use kmps_core::{Model, Result, combine};

use crate::boundary::{
    Handle, buffer, call, disjoint, handle, handle_size, held, output, place, region, slice,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

pub mod dfa;

pub(crate) use dfa::kmps_dfa;

/// The body of a size query for a call that makes a `T`.
pub(crate) unsafe fn give_size<T: Handle>(
    size: *mut usize,
    error: *mut kmps_error,
    inner_size: impl FnOnce() -> Result<usize>,
) -> kmps_status {
    // SAFETY: the caller's contract.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<T>(inner_size()?));
            Ok(())
        })
    }
}

/// The object behind an input handle. Building a result over its own input is an easy slip, and
/// would destroy both.
pub(crate) unsafe fn input<T: Handle>(
    pointer: *const T,
    memory: *mut c_void,
    size: usize,
) -> Result<&'static T> {
    // SAFETY: the caller's contract.
    unsafe {
        disjoint(&[region(memory, size)], &[held(pointer)?])?;
        Ok(handle(pointer)?)
    }
}

/// Places the model that `build` makes.
unsafe fn make(
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    build: impl FnOnce(&'static mut [u8]) -> Result<Model<'static>>,
) -> Result<()> {
    disjoint(&[region(memory, size)], &[region(result, 1)])?;
    // SAFETY: the caller's contract.
    unsafe { output(result)?.write(place(memory, size, |rest| build(rest).map(kmps_model))?) };
    Ok(())
}

/// The memory that `kmps_model_trim` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_trim_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe { give_size::<kmps_model>(size, error, || Ok(combine::trim_size(&handle(model)?.0))) }
}

/// Builds in `memory` the model without the states that no string of positive probability passes
/// through. As with every construction, the result is independent of the inputs, which may go, and
/// `KMPS_ERROR_INVALID_DATA` says that it would have no strings. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_trim(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let model = &input(model, memory, size)?.0;
            make(memory, size, result, |rest| combine::trim(model, rest))
        })
    }
}

/// The memory that `kmps_model_normalize` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_normalize_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_model>(size, error, || {
            Ok(combine::normalize_size(&handle(model)?.0))
        })
    }
}

/// Builds in `memory` a trimmed model that loses no mass: each string's probability is divided by the
/// sum of them all. An endless model loses its dead ends, and each state's arcs are scaled to sum to 1.
/// Cost: one sparse linear system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_normalize(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let model = &input(model, memory, size)?.0;
            make(memory, size, result, |rest| combine::normalize(model, rest))
        })
    }
}

/// The memory that `kmps_model_minimize` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_minimize_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_model>(size, error, || {
            Ok(combine::minimize_size(&handle(model)?.0))
        })
    }
}

/// Builds in `memory` the deterministic model with the fewest states and the same probabilities.
/// Weights within 1e-10, relatively, count as equal. `KMPS_ERROR_UNSUPPORTED` if `model` is not
/// deterministic. Cost: O(arcs log arcs), and one sparse linear system if the model loses mass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_minimize(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let model = &input(model, memory, size)?.0;
            make(memory, size, result, |rest| combine::minimize(model, rest))
        })
    }
}

/// One model of a mixture.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_mixture_part {
    /// The model.
    pub model: *const kmps_model,
    /// Its share, 0 or more. The weights are scaled to sum to 1.
    pub weight: f64,
}

/// The parts' models and weights, once every handle is found good and outside `memory`.
unsafe fn mixture_parts(
    parts: *const kmps_mixture_part,
    count: usize,
    memory: *mut c_void,
    size: usize,
) -> Result<impl Iterator<Item = (Model<'static>, f64)> + Clone> {
    // SAFETY: the caller's contract.
    let parts = unsafe { slice(parts, count) }?;
    let open = move |part: &kmps_mixture_part| {
        // SAFETY: as above.
        unsafe { input(part.model, memory, size) }.map(|model| (model.0, part.weight))
    };
    parts.iter().try_for_each(|part| open(part).map(drop))?;
    Ok(parts.iter().flat_map(open))
}

/// The memory that `kmps_model_mixture` needs. Cost: linear in `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_mixture_size(
    parts: *const kmps_mixture_part,
    count: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_model>(size, error, || {
            Ok(combine::mixture_size(mixture_parts(
                parts,
                count,
                core::ptr::null_mut(),
                0,
            )?))
        })
    }
}

/// Builds in `memory` the model that picks one of `parts` by its weight and runs it. They must have
/// the same symbols, in any order, and be all endless or all not. Cost: linear in the models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_mixture(
    parts: *const kmps_mixture_part,
    count: usize,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size)], &[region(parts, count)])?;
            let parts = mixture_parts(parts, count, memory, size)?;
            make(memory, size, result, |rest| combine::mixture(parts, rest))
        })
    }
}

/// The memory that always suffices for `kmps_model_product`. It allows for every pair of states,
/// so `kmps_model_product_tight_size` is usually far less. Cost: linear in the models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_product_size(
    left: *const kmps_model,
    right: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_model>(size, error, || {
            Ok(combine::product_size(&handle(left)?.0, &handle(right)?.0))
        })
    }
}

/// Builds in `memory` the trimmed model that gives each string the product of its two probabilities.
/// It loses mass; see `kmps_model_normalize`. Cost: linear in the arcs that can be reached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_product(
    left: *const kmps_model,
    right: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (left, right) = (input(left, memory, size)?, input(right, memory, size)?);
            make(memory, size, result, |rest| {
                combine::product(&left.0, &right.0, rest)
            })
        })
    }
}

/// The memory that always suffices for `kmps_model_restrict`. It allows for every pair of states,
/// so `kmps_model_restrict_tight_size` is usually far less. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_restrict_size(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        give_size::<kmps_model>(size, error, || {
            Ok(combine::restrict_size(&handle(model)?.0, &handle(dfa)?.0))
        })
    }
}

/// Builds in `memory` the trimmed model in which the strings that `dfa` accepts keep their
/// probabilities, and the rest have none. An endless model gives one that stops as soon as `dfa`
/// accepts. Cost: linear in the arcs that can be reached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_restrict(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    memory: *mut c_void,
    size: usize,
    result: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, dfa) = (input(model, memory, size)?, input(dfa, memory, size)?);
            make(memory, size, result, |rest| {
                combine::restrict(&model.0, &dfa.0, rest)
            })
        })
    }
}

/// The scratch that always suffices for `kmps_language_probability`. It allows for every pair of
/// states, so `kmps_language_probability_tight_size` is usually far less. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_language_probability_size(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(combine::language_probability_size(
                &handle(model)?.0,
                &handle(dfa)?.0,
            ));
            Ok(())
        })
    }
}

/// The log probability that the model's string is one that `dfa` accepts; for an endless model, that
/// some prefix of its output is. Cost: one sparse linear system over the pairs that can be reached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_language_probability(
    model: *const kmps_model,
    dfa: *const kmps_dfa,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, dfa) = (input(model, scratch, size)?, input(dfa, scratch, size)?);
            output(logp)?.write(combine::language_probability(
                &model.0,
                &dfa.0,
                buffer(scratch, size)?,
            )?);
            Ok(())
        })
    }
}
