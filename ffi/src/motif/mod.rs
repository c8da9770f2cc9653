//! Position matrices: building one, and thresholds from P-values.

mod set;
mod stream;

use core::ffi::{c_char, c_void};

use kmps_core::model::Symbols;
use kmps_core::motif::{self, Threshold};
use kmps_core::{Model, Result};

pub use set::*;
pub use stream::*;

use crate::boundary::{
    buffer, bytes, call, disjoint, handle, handle_size, held, output, place, region, slice,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// The memory that `kmps_motif_build` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_build_size(
    alphabet: *const c_char,
    letters: usize,
    columns: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inner = motif::model_size(Symbols::Bytes(bytes(alphabet, letters)?), columns);
            output(size)?.write(handle_size::<kmps_model>(inner));
            Ok(())
        })
    }
}

/// Builds in `memory` the model of a position matrix, which every call that takes a model accepts.
///
/// `alphabet` is `letters` bytes, such as "ACGT". `counts[column * letters + letter]` may be
/// fractional. Each gets `pseudocount` added (0.25 is usual), then each column is scaled to sum
/// to 1. There are 1 to 4,096 columns; in an error, the state is the column. Both arrays may go
/// afterwards. Cost: linear in the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_build(
    alphabet: *const c_char,
    letters: usize,
    counts: *const f64,
    columns: usize,
    pseudocount: f64,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let cells = columns.saturating_mul(letters);
            disjoint(
                &[region(memory, size), region(model, 1)],
                &[region(alphabet, letters), region(counts, cells)],
            )?;
            let (symbols, model) = (Symbols::Bytes(bytes(alphabet, letters)?), output(model)?);
            let counts = slice(counts, cells)?;
            let build = |rest| motif::model(symbols, counts, pseudocount, rest).map(kmps_model);
            model.write(place(memory, size, build)?);
            Ok(())
        })
    }
}

/// The number of columns if `model` is a position matrix, however it was made; else 0.
/// Cost: linear in the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_columns(
    model: *const kmps_model,
    columns: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(columns)?.write(motif::columns(&handle(model)?.0).unwrap_or(0));
            Ok(())
        })
    }
}

/// What a P-value comes to for one motif.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_motif_cutoff {
    /// The least log-odds score of a match, in nats: a threshold for `KMPS_MOTIFS_LOG_ODDS`.
    pub score: f64,
    /// The chance that a background string scores that much. It is above the P-value asked for only
    /// when even the motif's best strings are that common; they then match, and nothing else does.
    pub pvalue: f64,
    /// 1 if both are exact, as they always are for DNA up to 12 columns; 0 for close estimates.
    pub exact: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// The scratch for a threshold on either strand: at most 200 KB beyond the matrix's own size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_threshold_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(motif::threshold_size(&handle(model)?.0));
            Ok(())
        })
    }
}

/// The lowest log-odds score that a random string reaches with probability at most `pvalue`.
/// `background` is that string's frequency of each symbol; NULL with count 0 is uniform.
/// It holds for the plus strand; for the other, see `kmps_motif_reverse_threshold`.
/// Cost: at most 4,352 steps for each cell of the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_threshold(
    model: *const kmps_model,
    pvalue: f64,
    background: *const f64,
    background_count: usize,
    scratch: *mut c_void,
    size: usize,
    cutoff: *mut kmps_motif_cutoff,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        find_cutoff(
            motif::threshold,
            model,
            pvalue,
            background,
            background_count,
            scratch,
            size,
            cutoff,
            error,
        )
    }
}

/// The same for the minus strand, to be given with `KMPS_MOTIFS_STRAND_THRESHOLDS`. `background` is
/// still that of the text. The two differ unless each symbol is as common as its complement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_reverse_threshold(
    model: *const kmps_model,
    pvalue: f64,
    background: *const f64,
    background_count: usize,
    scratch: *mut c_void,
    size: usize,
    cutoff: *mut kmps_motif_cutoff,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        find_cutoff(
            motif::reverse_threshold,
            model,
            pvalue,
            background,
            background_count,
            scratch,
            size,
            cutoff,
            error,
        )
    }
}

#[allow(clippy::too_many_arguments, reason = "those of the two C calls")]
unsafe fn find_cutoff(
    find: fn(&Model<'_>, f64, &[f64], &mut [u8]) -> Result<Threshold>,
    model: *const kmps_model,
    pvalue: f64,
    background: *const f64,
    background_count: usize,
    scratch: *mut c_void,
    size: usize,
    cutoff: *mut kmps_motif_cutoff,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let read = [held(model)?, region(background, background_count)];
            disjoint(&[region(scratch, size), region(cutoff, 1)], &read)?;
            let (model, cutoff) = (&handle(model)?.0, output(cutoff)?);
            let background = slice(background, background_count)?;
            let found = find(model, pvalue, background, buffer(scratch, size)?)?;
            cutoff.write(kmps_motif_cutoff {
                score: found.score,
                pvalue: found.pvalue,
                exact: found.exact.into(),
                reserved: [0; 3],
            });
            Ok(())
        })
    }
}
