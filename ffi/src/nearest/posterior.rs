//! The likeliest originals within a number of edits, with their shares.

use core::ffi::{c_char, c_void};

use kmps_core::nearest::{self, Noise};

use super::{kmps_nearest_options, kmps_neighbor, measure, search};
use crate::boundary::{
    self, Options, call, check_flags, copy_out, disjoint, handle, held, region, slice, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_proof, kmps_status};

/// The noise between an original and a text: that of `kmps_correct_options`, with swaps and
/// qualities. NULL, or all zero, is no noise.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_noise {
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
    /// The probability that a symbol is swapped with the next, at most 0.5.
    pub swap_rate: f64,
    /// NULL, or in place of `error_rate`: at `original * symbols + observed`, the probability of
    /// that observation. Each row sums to at most 1.
    pub confusion: *const f64,
    /// The number of entries in `confusion`: the square of the number of symbols.
    pub confusion_count: usize,
    /// NULL, or in place of `error_rate` and `confusion`: a Phred score for each symbol of the text.
    /// These are numbers, so take the offset (33) off FASTQ's characters.
    pub qualities: *const u8,
    /// The number of `qualities`: the length of the text.
    pub quality_count: usize,
}

// SAFETY: `repr(C)` integers, floats and raw pointers, the size first.
unsafe impl Options for kmps_noise {}

/// The scratch for `kmps_nearest_posterior`, on texts up to `length`. It grows as length * edits,
/// and as length * states if the model is not deterministic. More is of no use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_posterior_size(
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    let method = nearest::posterior_size;
    // SAFETY: the header's contract on pointers.
    unsafe { call(error, || measure(method, model, length, options, size)) }
}

/// As `kmps_nearest_find`, but ranks by the model's probability times that of `noise` making `text`
/// from the string. It takes no `KMPS_RANK_DISTANCE`. `shares` has `capacity` places too, and
/// gets each string's share of the total within reach; `logp` is the model's alone.
///
/// Cost: that of the model's strings within reach, which are few in a word list. When the budget
/// ends first, `proof` says so, and only the strings seen by then count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_posterior(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    options: *const kmps_nearest_options,
    noise: *const kmps_noise,
    scratch: *mut c_void,
    size: usize,
    neighbors: *mut kmps_neighbor,
    shares: *mut f64,
    capacity: usize,
    count: *mut usize,
    proof: *mut kmps_proof,
    error: *mut kmps_error,
) -> kmps_status {
    let (query, list) = ((text, length, options), (neighbors, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (needed, given) = (held(model)?, boundary::options(noise)?);
            check_flags(given.flags, 0)?;
            disjoint(
                &[
                    region(scratch, size),
                    region(neighbors, capacity),
                    region(shares, capacity),
                ],
                &[
                    needed,
                    region(text, length),
                    region(given.confusion, given.confusion_count),
                    region(given.qualities, given.quality_count),
                ],
            )?;
            let mut noise = Noise::default();
            (noise.error_rate, noise.swap_rate) = (given.error_rate, given.swap_rate);
            (noise.insertion_rate, noise.deletion_rate) =
                (given.insertion_rate, given.deletion_rate);
            let confusion = slice(given.confusion, given.confusion_count)?;
            noise.confusion = (!given.confusion.is_null()).then_some(confusion);
            let qualities = slice(given.qualities, given.quality_count)?;
            noise.qualities = (!given.qualities.is_null()).then_some(qualities);

            let (model, shares) = (&handle(model)?.0, slice_mut(shares, capacity)?);
            let method = |text: &_, options: &_, memory| {
                let best = nearest::posterior(model, text, options, &noise, memory)?;
                copy_out(best.shares().iter().copied(), shares)?;
                Ok(best.found())
            };
            search(needed, query, (scratch, size), list, (count, proof), method)
        })
    }
}
