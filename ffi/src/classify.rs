//! The best of several models for a record.

use core::ffi::{c_char, c_void};

use kmps_core::classify::{Options, classify, classify_size};
use kmps_core::model::Spelling;
use kmps_core::{Error, Model, Result, Status};

use crate::boundary::{
    buffer, bytes, call, check_flags, disjoint, handle, held, output, region, slice,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Flag: cut the record at each symbol that some model lacks, such as N, and score the pieces as
/// records of their own. Without it, such a symbol rules that model out.
pub const KMPS_CLASSIFY_SKIP_UNKNOWN: u32 = 1;

/// In `kmps_verdict`: every model rules the record out, or all of it is skipped.
pub const KMPS_CLASSIFY_NONE: u32 = 0xFFFF_FFFF;

/// Which model won, and by how much.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_verdict {
    /// The natural log of the record's probability under the best model.
    pub logp: f64,
    /// How far that is above the runner-up's: INFINITY if no other model is possible, 0 if none is.
    pub log_ratio: f64,
    /// The place of the best model, the first of those that tie; or `KMPS_CLASSIFY_NONE`.
    pub best: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// The models behind an array of handles, once each is known to be one.
unsafe fn all<'m>(
    models: *const *const kmps_model,
    count: u32,
) -> Result<impl Iterator<Item = &'m Model<'m>> + Clone> {
    // SAFETY: the header's contract on pointers.
    let handles = unsafe { slice(models, count as usize) }?.iter();
    // SAFETY: as above.
    let models = handles.map(|&model| unsafe { handle(model) }.map(|model| &model.0));
    models.clone().try_for_each(|model| model.map(drop))?;
    Ok(models.flatten())
}

/// The scratch that `kmps_classify_record` needs with these models. Cost: linear in `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_classify_size(
    models: *const *const kmps_model,
    count: u32,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(classify_size(all(models, count)?));
            Ok(())
        })
    }
}

/// Finds which of two or more models gives `text` the highest probability. Models of tokens or of
/// non-ASCII characters must all have the same alphabet, so that one encoding serves them all.
/// `flags` is 0 or `KMPS_CLASSIFY_SKIP_UNKNOWN`. Cost: that of scoring the text with each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_classify_record(
    models: *const *const kmps_model,
    count: u32,
    text: *const c_char,
    length: usize,
    flags: u32,
    scratch: *mut c_void,
    size: usize,
    verdict: *mut kmps_verdict,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let written = [region(scratch, size)];
            disjoint(
                &written,
                &[region(text, length), region(models, count as usize)],
            )?;
            for &model in slice(models, count as usize)? {
                disjoint(&written, &[held(model)?])?;
            }
            let (models, text) = (all(models, count)?, bytes(text, length)?);
            let verdict = output(verdict)?;
            check_flags(flags, KMPS_CLASSIFY_SKIP_UNKNOWN)?;
            let alphabets = models.clone().map(Model::alphabet);
            let differ = alphabets
                .clone()
                .zip(alphabets.clone().skip(1))
                .any(|(a, b)| a != b);
            if differ
                && alphabets
                    .clone()
                    .any(|each| each.spelling() != Spelling::Bytes)
            {
                let cause = c"models of tokens or non-ASCII characters must share one alphabet";
                return Err(Error::new(Status::AlphabetMismatch, cause));
            }
            let mut options = Options::default();
            options.skip_unknown = flags != 0;
            let readings = models.map(|model| (model, text));
            let found = classify(readings, &options, buffer(scratch, size)?)?;
            verdict.write(kmps_verdict {
                logp: found.log_probability,
                log_ratio: found.log_ratio,
                best: found.best.map_or(KMPS_CLASSIFY_NONE, |best| best as u32),
                reserved: [0; 3],
            });
            Ok(())
        })
    }
}
