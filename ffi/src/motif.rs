//! Position matrices: building one, thresholds from P-values, and scanning for a set of them.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::model::Symbols;
use kmps_core::motif::{self, Hit, MotifSet, Scale, Stream};
use kmps_core::{Error, Model, Result, Status};

use crate::boundary::{
    self, Handle, Options, buffer, bytes, call, check_flags, handle, handle_mut, handle_size,
    output, place, slice,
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
            let (symbols, model) = (Symbols::Bytes(bytes(alphabet, letters)?), output(model)?);
            let counts = slice(counts, columns.saturating_mul(letters))?;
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

/// The scratch that `kmps_motif_threshold` needs: at most 200 KB beyond the matrix's own size.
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
        call(error, || {
            let (model, cutoff) = (&handle(model)?.0, output(cutoff)?);
            let background = slice(background, background_count)?;
            let found = motif::threshold(model, pvalue, background, buffer(scratch, size)?)?;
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

/// Position matrices compiled for scanning in one pass. Immutable: any number of threads may share it.
pub struct kmps_motifs(MotifSet<'static>);

impl Handle for kmps_motifs {
    const TAG: [u8; 4] = *b"mtfs";
    const ROOM: usize = 256;
}

/// Flag: scan the reverse complement too.
pub const KMPS_MOTIFS_BOTH_STRANDS: u32 = 1;
/// Flag: thresholds are log-odds scores against the background, not probabilities.
pub const KMPS_MOTIFS_LOG_ODDS: u32 = 2;
/// Flag: use no vector instructions. The matches are the same.
pub const KMPS_MOTIFS_PORTABLE: u32 = 4;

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

unsafe fn set_options(given: *const kmps_motifs_options) -> Result<motif::Options<'static>> {
    // SAFETY: the header's contract on pointers.
    let given = unsafe { boundary::options(given) }?;
    let known = KMPS_MOTIFS_BOTH_STRANDS | KMPS_MOTIFS_LOG_ODDS | KMPS_MOTIFS_PORTABLE;
    check_flags(given.flags, known)?;
    let mut options = motif::Options::default();
    options.both_strands = given.flags & KMPS_MOTIFS_BOTH_STRANDS != 0;
    options.portable = given.flags & KMPS_MOTIFS_PORTABLE != 0;
    if given.flags & KMPS_MOTIFS_LOG_ODDS != 0 {
        options.scale = Scale::LogOdds;
    }
    // SAFETY: as above.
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
            let inner = MotifSet::size(each_model(models, count)?, &set_options(options)?);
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
            let (models, thresholds) = (each_model(models, count)?, slice(thresholds, count)?);
            let (options, motifs) = (set_options(options)?, output(motifs)?);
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
                scratch_size: set.scratch_size(),
                longest: set.longest() as u32,
                vectorised: set.is_vectorised().into(),
                reserved: [0; 6],
            });
            Ok(())
        })
    }
}

/// One scan for motifs. It belongs to one call at a time.
pub struct kmps_motif_stream(Stream<'static>);

impl Handle for kmps_motif_stream {
    const TAG: [u8; 4] = *b"mtst";
    const ROOM: usize = 64;
}

/// A match of one motif. It lasts until the callback returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_motif_hit {
    /// The place of its first byte in the stream, from 0.
    pub start: u64,
    /// The place after its last byte.
    pub end: u64,
    /// The motif's log probability of the string, whatever the thresholds measure.
    pub logp: f64,
    /// 1 if it is the reverse complement of `text` that matches, else 0.
    pub reverse: u32,
    /// The motif's place in the array that was compiled.
    pub motif: u32,
    /// The `end - start` bytes matched, even if they came in several chunks. No terminator.
    pub text: *const c_char,
}

/// Receives a match, and returns 0 to go on or anything else to pause. It must not use the stream
/// or the scratch.
pub type kmps_motif_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, hit: *const kmps_motif_hit) -> i32>;

/// Makes a stream at position 0 in `memory`. `motifs` must outlast it. Cost: the longest motif.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_stream_init(
    motifs: *const kmps_motifs,
    memory: *mut c_void,
    size: usize,
    stream: *mut *mut kmps_motif_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (set, stream) = (&handle(motifs)?.0, output(stream)?);
            let start = |rest| Stream::new(set, rest).map(kmps_motif_stream);
            stream.write(place(memory, size, start)?);
            Ok(())
        })
    }
}

/// Takes `stream` back to position 0, for another text. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_stream_reset(
    stream: *mut kmps_motif_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            Ok(handle_mut(stream).map(|stream| stream.0.reset())?)
        })
    }
}

/// Gives `callback` each match that ends in `text`: by end, start, strand, then motif.
///
/// `consumed` is `length` unless the callback pauses. Feeding the rest then resumes, with nothing
/// lost or repeated: a byte is consumed once every match that ends with it has been given. Streams
/// may take turns with one `scratch`. Cost: linear in `length` and in the number of motifs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_motif_stream_feed(
    stream: *mut kmps_motif_stream,
    text: *const c_char,
    length: usize,
    callback: kmps_motif_callback,
    context: *mut c_void,
    scratch: *mut c_void,
    size: usize,
    consumed: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers, and on the callback.
    unsafe {
        call(error, || {
            let (stream, consumed) = (&mut handle_mut(stream)?.0, output(consumed)?);
            let callback =
                callback.ok_or(Error::new(Status::NullPointer, c"the callback is NULL"))?;
            let deliver = |hit: &Hit<'_>| {
                let hit = kmps_motif_hit {
                    start: hit.start,
                    end: hit.end,
                    logp: hit.log_probability,
                    reverse: hit.reverse.into(),
                    motif: hit.motif as u32,
                    text: hit.text.as_ptr().cast(),
                };
                match callback(context, &hit) {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            };
            consumed.write(stream.feed(bytes(text, length)?, buffer(scratch, size)?, deliver)?);
            Ok(())
        })
    }
}
