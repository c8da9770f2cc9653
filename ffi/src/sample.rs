//! Random strings from a model.

use core::ffi::{c_char, c_void};

use kmps_core::sample::{self, Sampler};
use kmps_core::{Error, Result, Status};

use crate::boundary::{
    self, Handle, Options, Origin, call, check_flags, disjoint, handle, handle_mut, handle_size,
    held, output, place_from, region, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Draws strings from one model. It belongs to one thread at a time, and its model must outlive it.
pub struct kmps_sampler(Sampler<'static>);

impl Handle for kmps_sampler {
    const TAG: [u8; 4] = *b"smpl";
    const ROOM: usize = 576;
}

/// Flag for a draw: make one attempt, and give `KMPS_ERROR_LIMIT` if its string does not fit.
pub const KMPS_SAMPLE_ONCE: u32 = 1;

/// Which strings to draw. NULL gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_sample_options {
    /// `sizeof(kmps_sample_options)`.
    pub struct_size: u32,
    /// Zero.
    pub flags: u32,
    /// Equal seeds give equal strings, on every target.
    pub seed: u64,
    /// The fewest symbols in a string.
    pub min_length: u64,
    /// The most symbols in a string, and the length of an endless model's. 0 leaves that to the
    /// capacity of each draw, which needs less memory.
    pub max_length: u64,
}

// SAFETY: `repr(C)`, integers only, and it starts with its size.
unsafe impl Options for kmps_sample_options {}

/// A count from C. One too large for this target could never be reached.
pub(crate) fn count(number: u64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// A limit from C, where 0 means none.
pub(crate) fn limit(number: u64) -> Option<usize> {
    (number != 0).then(|| count(number))
}

pub(crate) unsafe fn read_options(options: *const kmps_sample_options) -> Result<sample::Options> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    check_flags(given.flags, 0)?;
    let mut options = sample::Options::default();
    options.seed = given.seed;
    (options.min_length, options.max_length) = (count(given.min_length), limit(given.max_length));
    Ok(options)
}

/// Whether `flags` asks for a single attempt.
pub(crate) fn is_once(flags: u32) -> Result<bool> {
    check_flags(flags, KMPS_SAMPLE_ONCE).map(|()| flags != 0)
}

pub(crate) const MISSED: Error = Error::new(
    Status::Limit,
    c"the string drawn is outside the length limits",
);

/// The memory for `kmps_sampler_init`: 8 bytes an arc and state, and 16 for each state and position
/// up to the larger length limit. A model that loses mass needs more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_sampler_size(
    model: *const kmps_model,
    options: *const kmps_sample_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = Sampler::size(&handle(model)?.0, &read_options(options)?);
            output(size)?.write(handle_size::<kmps_sampler>(needed));
            Ok(())
        })
    }
}

/// Makes a sampler in `memory`. Each string of an allowed length comes with its probability over
/// the mass of them all; `KMPS_ERROR_INVALID_DATA` if there are none. Cost: one pass over the arcs
/// for each position up to the larger length limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_sampler_init(
    model: *const kmps_model,
    options: *const kmps_sample_options,
    memory: *mut c_void,
    size: usize,
    sampler: *mut *mut kmps_sampler,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(sampler, 1)], &[])?;
            let origin = Origin::parent(model)?;
            let (model, options, sampler) =
                (&handle(model)?.0, read_options(options)?, output(sampler)?);
            let make = |rest| Sampler::new(model, &options, rest).map(kmps_sampler);
            sampler.write(place_from(origin, memory, size, make)?);
            Ok(())
        })
    }
}

/// Draws a string of at most `capacity` symbols into `codes`, with no terminator. Longer strings are
/// drawn again; `KMPS_ERROR_LIMIT` after twenty million symbols of those. Cost: linear in the symbols drawn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_sampler_draw(
    sampler: *mut kmps_sampler,
    flags: u32,
    codes: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(codes, capacity)], &[held(sampler)?])?;
            let (sampler, length) = (&mut handle_mut(sampler)?.0, output(length)?);
            let codes = slice_mut(codes.cast(), capacity)?;
            length.write(match is_once(flags)? {
                true => sampler.draw(codes).ok_or(MISSED)?,
                false => sampler.sample(codes)?,
            });
            Ok(())
        })
    }
}
