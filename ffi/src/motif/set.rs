//! Compiling position matrices into a set.

use core::ffi::c_void;

use kmps_core::motif::{self, MotifSet, Scale};
use kmps_core::{Fingerprint, Model, Result};

use super::stream::{kmps_motif_stream, scratch_size};
use crate::boundary::{
    self, Handle, Options, call, check_flags, disjoint, handle, handle_size, held, output, place,
    region, slice,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Position matrices compiled for scanning in one pass. Immutable: any number of threads may share it.
pub struct kmps_motifs(pub(super) MotifSet<'static>);

impl Handle for kmps_motifs {
    const TAG: [u8; 4] = *b"mtfs";
    const ROOM: usize = 256;

    fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint()
    }
}

/// Flag: scan the reverse complement too.
pub const KMPS_MOTIFS_BOTH_STRANDS: u32 = 1;
/// Flag: thresholds are log-odds scores against the background, not probabilities.
pub const KMPS_MOTIFS_LOG_ODDS: u32 = 2;
/// Flag: use no vector instructions. The matches are the same.
pub const KMPS_MOTIFS_PORTABLE: u32 = 4;
/// Flag: with both strands, there are `2 * count` thresholds: the plus strand's, then the minus
/// strand's. Thresholds from P-values need this, unless each symbol of the background is as common
/// as its complement.
pub const KMPS_MOTIFS_STRAND_THRESHOLDS: u32 = 16;

/// Options for `kmps_motifs_compile`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_motifs_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// `KMPS_MOTIFS_` flags.
    pub flags: u32,
    /// With `KMPS_MOTIFS_LOG_ODDS`, the frequency of each symbol. NULL with count 0 is uniform.
    pub background: *const f64,
    /// The length of `background`.
    pub background_count: usize,
}

// SAFETY: `repr(C)` integers and a raw pointer, the size first.
unsafe impl Options for kmps_motifs_options {}

unsafe fn set_options(given: &kmps_motifs_options) -> Result<motif::Options<'static>> {
    // Released programs count on 8 being refused.
    let known = KMPS_MOTIFS_BOTH_STRANDS
        | KMPS_MOTIFS_LOG_ODDS
        | KMPS_MOTIFS_PORTABLE
        | KMPS_MOTIFS_STRAND_THRESHOLDS;
    check_flags(given.flags, known)?;
    let mut options = motif::Options::default();
    options.both_strands = given.flags & KMPS_MOTIFS_BOTH_STRANDS != 0;
    options.portable = given.flags & KMPS_MOTIFS_PORTABLE != 0;
    if given.flags & KMPS_MOTIFS_LOG_ODDS != 0 {
        options.scale = Scale::LogOdds;
    }
    // SAFETY: the header's contract on pointers.
    options.background = unsafe { slice(given.background, given.background_count) }?;
    Ok(options)
}

/// The models behind an array of handles, once every handle has been checked.
unsafe fn each_model(
    models: *const *const kmps_model,
    count: usize,
) -> Result<impl Iterator<Item = Model<'static>> + Clone> {
    // SAFETY: the header's contract on pointers.
    let handles = unsafe { slice(models, count)?.iter().map(|&model| handle(model)) };
    handles.clone().try_for_each(|model| model.map(drop))?;
    Ok(handles.flatten().map(|model| model.0))
}

/// The memory that `kmps_motifs_compile` needs: for DNA, 80 bytes a column and at most 530 a motif
/// and strand. Cost: linear in the matrices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motifs_compile_size(
    models: *const *const kmps_model,
    count: usize,
    options: *const kmps_motifs_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let options = set_options(&boundary::options(options)?)?;
            let inner = MotifSet::size(each_model(models, count)?, &options);
            output(size)?.write(handle_size::<kmps_motifs>(inner));
            Ok(())
        })
    }
}

/// Compiles `count` position matrices of one alphabet, each with its own threshold, in `memory`.
/// The models and arrays may go afterwards. Cost: linear in the matrices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motifs_compile(
    models: *const *const kmps_model,
    thresholds: *const f64,
    count: usize,
    options: *const kmps_motifs_options,
    memory: *mut c_void,
    size: usize,
    motifs: *mut *const kmps_motifs,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let given = boundary::options(options)?;
            let strands = 1 + usize::from(given.flags & KMPS_MOTIFS_STRAND_THRESHOLDS != 0);
            let (scores, written) = (
                count.saturating_mul(strands),
                [region(memory, size), region(motifs, 1)],
            );
            let background = region(given.background, given.background_count);
            disjoint(
                &written,
                &[
                    region(models, count),
                    region(thresholds, scores),
                    background,
                ],
            )?;
            for &model in slice(models, count)? {
                disjoint(&written, &[held(model)?])?;
            }
            let (models, mut options) = (each_model(models, count)?, set_options(&given)?);
            let (thresholds, reverse) = slice(thresholds, scores)?.split_at(count);
            options.reverse_thresholds = reverse;
            let motifs = output(motifs)?;
            let compile = |rest| MotifSet::new(models, thresholds, &options, rest).map(kmps_motifs);
            motifs.write(place(memory, size, compile)?);
            Ok(())
        })
    }
}

/// Facts about compiled motifs.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_motifs_info {
    /// The memory that `kmps_motif_stream_init` needs.
    pub stream_size: usize,
    /// The scratch that `kmps_motif_stream_feed` needs.
    pub scratch_size: usize,
    /// The number of columns in the longest motif.
    pub longest: u32,
    /// 1 if scanning uses vector instructions.
    pub vectorised: u32,
    /// Zero.
    pub reserved: [u32; 6],
}

/// Fills `info`. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motifs_describe(
    motifs: *const kmps_motifs,
    info: *mut kmps_motifs_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let set = &handle(motifs)?.0;
            output(info)?.write(kmps_motifs_info {
                stream_size: handle_size::<kmps_motif_stream>(set.stream_size()),
                scratch_size: scratch_size(set),
                longest: set.longest() as u32,
                vectorised: set.is_vectorised().into(),
                reserved: [0; 6],
            });
            Ok(())
        })
    }
}
