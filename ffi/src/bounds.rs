//! The lengths of a model's strings.

use core::ffi::c_void;

use kmps_core::bounds;

use crate::boundary::{
    self, Options, buffer, call, check_flags, disjoint, handle, held, output, region,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Which bounds to find. NULL gives the mass and the moments alone.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_lengths_options {
    /// `sizeof(kmps_lengths_options)`.
    pub struct_size: u32,
    /// Zero.
    pub flags: u32,
    /// The probability `p` that a string must reach, up to 1. With 0 every bound is infinite.
    pub threshold: f64,
    /// The seed of the sampled bound.
    pub seed: u64,
    /// The chance that the sampled bound is too low, below 1. Default 0.001.
    pub error_probability: f64,
}

// SAFETY: `repr(C)`, integers and floats only, and it starts with its size.
unsafe impl Options for kmps_lengths_options {}

/// No string that reaches the threshold is longer than any of these bounds, which are whole
/// numbers, or INFINITY where they do not apply.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_lengths {
    /// The log of the total probability of all strings.
    pub log_mass: f64,
    /// The mean length of a string that finishes; INFINITY for an endless model.
    pub mean: f64,
    /// The variance of that length.
    pub variance: f64,
    /// Chebyshev's bound, `mean + sqrt(variance * mass / p)`.
    pub chebyshev: f64,
    /// `(states + 1)^2 / p`.
    pub state_count: f64,
    /// The last length for which the strings that long or longer have mass `p` in all.
    pub tail: f64,
    /// The longest string of a large sample: a bound except with the error probability.
    pub sampled: f64,
    /// The scanner's window, which is usually far the least.
    pub window: f64,
    /// Zero.
    pub reserved: [u32; 8],
}

/// The scratch for `kmps_lengths_find`: linear in the states and arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_lengths_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(bounds::lengths_size(&handle(model)?.0));
            Ok(())
        })
    }
}

/// Fills `lengths`. `scratch` is free again afterwards. Cost: up to three linear systems, and at
/// most a few hundred million arc visits whatever the threshold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_lengths_find(
    model: *const kmps_model,
    options: *const kmps_lengths_options,
    scratch: *mut c_void,
    size: usize,
    lengths: *mut kmps_lengths,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(scratch, size)], &[held(model)?])?;
            let (model, given, lengths) = (
                &handle(model)?.0,
                boundary::options(options)?,
                output(lengths)?,
            );
            check_flags(given.flags, 0)?;
            let mut options = bounds::Options::default();
            (options.threshold, options.seed) = (given.threshold, given.seed);
            options.error_probability = given.error_probability;
            let found = bounds::lengths(model, &options, buffer(scratch, size)?)?;
            lengths.write(kmps_lengths {
                log_mass: found.log_mass,
                mean: found.mean,
                variance: found.variance,
                chebyshev: found.chebyshev,
                state_count: found.state_count,
                tail: found.tail,
                sampled: found.sampled,
                window: found.window,
                reserved: [0; 8],
            });
            Ok(())
        })
    }
}
