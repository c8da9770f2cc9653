//! Re-estimating the weights of a model by Baum-Welch.

use core::ffi::{c_char, c_void};

use kmps_core::Result;
use kmps_core::learn::{self, FitOptions, Fitted, Iteration, OneThread};

use super::sample;
use crate::boundary::{
    self, Handle, Options, Origin, bytes, call, check_flags, copy_out, disjoint, handle,
    handle_size, held, output, place, place_from, region, slice, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// New weights for a model, before they become a model of their own. Immutable. It does not need
/// the sample, but the old model must outlive it.
pub struct kmps_fitter(Fitted<'static>);

impl Handle for kmps_fitter {
    const TAG: [u8; 4] = *b"fitr";
    const ROOM: usize = 192;
}

/// Flag: the model is an HMM, and stays one. It has one initial state that no arc enters, and each
/// arc is a move times its target's emission.
pub const KMPS_FIT_HMM: u32 = 1;

/// Told the iterations before this one, and the log probability under the weights that it begins
/// with: of the records learned from, and of those held out. It must return normally.
pub type kmps_fit_progress =
    Option<unsafe extern "C" fn(context: *mut c_void, iteration: u32, logp: f64, held_out: f64)>;

/// How to fit. NULL, or all zero, gives each arc a weight of its own.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_fit_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// 0 or `KMPS_FIT_HMM`.
    pub flags: u32,
    /// The most iterations; 0 means 100.
    pub iterations: u32,
    /// If not 0, the last of every so many records is held out, and their gain stops the fit.
    pub hold_out_every: u32,
    /// Stop when an iteration gains less than this, in nats a symbol. 0 means 1e-6, and a negative
    /// number no such stop.
    pub tolerance: f64,
    /// The observations that each state's first weights are worth.
    pub prior: f64,
    /// Called in each iteration, if not NULL.
    pub progress: kmps_fit_progress,
    /// Passed to `progress`.
    pub context: *mut c_void,
}

// SAFETY: `repr(C)` integers, floats and pointers that may be NULL, the size first.
unsafe impl Options for kmps_fit_options {}

impl kmps_fit_options {
    fn convert(&self) -> Result<FitOptions> {
        check_flags(self.flags, KMPS_FIT_HMM)?;
        let mut options = FitOptions::default();
        options.hmm = self.flags != 0;
        if self.iterations > 0 {
            options.iterations = self.iterations as usize;
        }
        if self.tolerance != 0.0 {
            options.tolerance = if self.tolerance < 0.0 {
                0.0
            } else {
                self.tolerance
            };
        }
        options.prior = self.prior;
        options.hold_out_every = self.hold_out_every as usize;
        Ok(options)
    }
}

/// The memory that `kmps_fitter_run` needs. It grows with the arcs, and with the states times the
/// square root of the longest record. Cost: linear in the records' number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_size(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    ends: *const usize,
    records: usize,
    options: *const kmps_fit_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let sample = sample(bytes(text, length)?, slice(ends, records)?)?;
            let options = boundary::options(options)?.convert()?;
            let needed = learn::fit_size(&handle(model)?.0, &sample, &options)?;
            output(size)?.write(handle_size::<kmps_fitter>(needed));
            Ok(())
        })
    }
}

/// Fits `model` to `text`, which is codes, as for scoring, cut into records as for
/// `kmps_learner_run`. A record of probability 0 gives `KMPS_ERROR_INVALID_DATA`, with its number
/// from 0 as the error's value. Cost: each iteration is three or four scorings of the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_run(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    ends: *const usize,
    records: usize,
    options: *const kmps_fit_options,
    memory: *mut c_void,
    size: usize,
    fitter: *mut *const kmps_fitter,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers, which covers the callback.
    unsafe {
        call(error, || {
            let read = [held(model)?, region(text, length), region(ends, records)];
            disjoint(&[region(memory, size), region(fitter, 1)], &read)?;
            let sample = sample(bytes(text, length)?, slice(ends, records)?)?;
            let (given, origin) = (boundary::options(options)?, Origin::parent(model)?);
            let (options, model, fitter) = (given.convert()?, &handle(model)?.0, output(fitter)?);
            let mut report = |now: &Iteration| {
                if let Some(tell) = given.progress {
                    tell(
                        given.context,
                        now.number as u32,
                        now.log_probability,
                        now.held_out,
                    );
                }
            };
            fitter.write(place_from(origin, memory, size, |rest| {
                learn::fit_on_threads(model, &sample, &options, rest, &OneThread, &mut report)
                    .map(kmps_fitter)
            })?);
            Ok(())
        })
    }
}

/// How many times the weights were updated, and the last log probability of the records learned
/// from, which a later update can only have raised. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_result(
    fitter: *const kmps_fitter,
    iterations: *mut u32,
    logp: *mut f64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (fitted, iterations, logp) =
                (&handle(fitter)?.0, output(iterations)?, output(logp)?);
            iterations.write(fitted.iterations() as u32);
            logp.write(fitted.last().log_probability);
            Ok(())
        })
    }
}

/// For each state, how often the records are expected to leave it or to stop in it. A state with 0
/// was never visited, and keeps its weights. Cost: linear in the states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_visits(
    fitter: *const kmps_fitter,
    visits: *mut f64,
    capacity: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(visits, capacity)], &[held(fitter)?])?;
            let each = handle(fitter)?.0.visits().iter().copied();
            copy_out(each, slice_mut(visits, capacity)?).map(drop)
        })
    }
}

/// The memory that `kmps_fitter_model` needs. Cost: linear in the states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_model_size(
    fitter: *const kmps_fitter,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = handle(fitter)?.0.model_size();
            output(size)?.write(handle_size::<kmps_model>(needed));
            Ok(())
        })
    }
}

/// Builds the fitted model in `memory`, with the old one's states, names and arcs. The fitter and
/// the old model may then go. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_fitter_model(
    fitter: *const kmps_fitter,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(model, 1)], &[held(fitter)?])?;
            let (fitted, model) = (&handle(fitter)?.0, output(model)?);
            model.write(place(memory, size, |rest| {
                fitted.model(rest).map(kmps_model)
            })?);
            Ok(())
        })
    }
}
