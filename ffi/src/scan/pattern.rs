//! Patterns: a model and a threshold, compiled for scanning.

use core::ffi::{c_char, c_void};

use kmps_core::scan::{self, Driver, Engine, Pattern, Table};
use kmps_core::{Error, Result};

use super::stream::KMPS_TABLE_STREAM_SIZE;
use crate::boundary::{
    self, Handle, Options, Origin, bytes, call, check_flags, disjoint, handle, handle_size, output,
    place_from, region, with_room,
};
use crate::model::kmps_model;
use crate::status::{KMPS_ALIGNMENT, kmps_error, kmps_status};

/// A model and a threshold, ready to scan. Immutable: any number of streams and threads may share
/// it. Its model must outlive it, unless its table is full.
pub struct kmps_pattern(pub(crate) Contents);

pub(crate) enum Contents {
    Full(Table<'static>),
    Driven {
        pattern: &'static Pattern<'static>,
        driver: &'static Driver,
        /// The bytes that follow each stream's handle.
        stream_bytes: usize,
    },
}

impl Handle for kmps_pattern {
    const TAG: [u8; 4] = *b"patt";
    const ROOM: usize = 128;

    fn needs_parent(&self) -> bool {
        !matches!(self.0, Contents::Full(_))
    }
}

impl Contents {
    /// The least memory for each stream.
    pub(super) fn stream_size(&self) -> usize {
        KMPS_TABLE_STREAM_SIZE.saturating_add(match *self {
            Contents::Full(_) => 0,
            Contents::Driven { stream_bytes, .. } => stream_bytes,
        })
    }

    /// The memory beyond that which makes a stream faster.
    pub(super) fn workspace_size(&self) -> usize {
        match *self {
            Contents::Full(_) => 0,
            Contents::Driven { pattern, .. } => pattern.workspace_size(),
        }
    }
}

/// Bytes set aside after the handle for a [`Pattern`], the same on every target.
const PATTERN_ROOM: usize = 768;

/// Flag: match the reverse complement too.
pub const KMPS_SCAN_BOTH_STRANDS: u32 = 1;
/// Flag: report only the most probable match at each end.
pub const KMPS_SCAN_ENDS: u32 = 2;

/// The fastest engine that the model and the memory allow.
pub const KMPS_ENGINE_AUTO: u32 = 0;
/// No table: the least memory, and nothing to build.
pub const KMPS_ENGINE_DIRECT: u32 = 1;
/// A table, full or partial.
pub const KMPS_ENGINE_TABLE: u32 = 2;

/// Options for `kmps_pattern_compile`. Only the flags and lengths change which matches are found.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_scan_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// `KMPS_SCAN_` flags.
    pub flags: u32,
    /// The fewest symbols in a match. A match is never empty.
    pub min_length: u32,
    /// The most symbols in a match; 0 for whatever the threshold allows.
    pub max_length: u32,
    /// A `KMPS_ENGINE_` value.
    pub engine: u32,
    /// The most bytes in the finished table; 0 for as many as the buffer holds.
    pub table_bytes: u32,
    /// Roughly how many symbols will be scanned, so that no more table is built than they repay;
    /// 0 for very many.
    pub expected_symbols: u64,
}

// SAFETY: `repr(C)` integers, the size first.
unsafe impl Options for kmps_scan_options {}

/// Facts about a pattern.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_pattern_info {
    /// No match is longer. 0 if there is no bound, which only `KMPS_SCAN_ENDS` allows.
    pub window: u32,
    /// 1 if the table is full: a scan is then one look-up a symbol, with no floating point.
    pub full: u32,
    /// The bytes in the table; 0 if there is none.
    pub table_bytes: usize,
    /// Zero.
    pub reserved: [u32; 8],
}

unsafe fn scan_options(threshold: f64, options: *const kmps_scan_options) -> Result<scan::Options> {
    // SAFETY: the header's contract on pointers.
    let given = unsafe { boundary::options(options) }?;
    check_flags(given.flags, KMPS_SCAN_BOTH_STRANDS | KMPS_SCAN_ENDS)?;
    let mut options = scan::Options::new(threshold);
    options.both_strands = given.flags & KMPS_SCAN_BOTH_STRANDS != 0;
    options.ends = given.flags & KMPS_SCAN_ENDS != 0;
    options.min_length = given.min_length as usize;
    options.max_length = (given.max_length != 0).then_some(given.max_length as usize);
    options.table_bytes = given.table_bytes as usize;
    options.expected_symbols = given.expected_symbols;
    options.engine = match given.engine {
        KMPS_ENGINE_AUTO => Engine::Auto,
        KMPS_ENGINE_DIRECT => Engine::Direct,
        KMPS_ENGINE_TABLE => Engine::Table,
        _ => return Err(Error::argument(c"the engine is unknown to this version")),
    };
    Ok(options)
}

/// The buffer size for [`place_pattern`], when `make` needs `inner` bytes.
fn pattern_size(inner: usize) -> usize {
    handle_size::<kmps_pattern>(inner.saturating_add(PATTERN_ROOM))
}

/// Makes the handle of a pattern that `driver` can run. `make` gets the rest of the buffer.
pub(crate) unsafe fn place_pattern(
    origin: Origin,
    memory: *mut c_void,
    size: usize,
    driver: &'static Driver,
    make: impl FnOnce(&'static mut [u8]) -> Result<Pattern<'static>>,
) -> Result<*const kmps_pattern> {
    const { assert!(size_of::<Pattern>() <= PATTERN_ROOM && align_of::<Pattern>() <= KMPS_ALIGNMENT) };
    let build = |memory: &'static mut [u8]| {
        let (room, rest) = memory
            .split_at_mut_checked(PATTERN_ROOM)
            .unwrap_or_default();
        let pattern = make(rest).map_err(|error| with_room(error, PATTERN_ROOM))?;
        if room.is_empty() {
            return Err(Error::too_small(PATTERN_ROOM));
        }
        // SAFETY: `place` gives aligned memory, and `room` is large enough by the assertion.
        let pattern = &*unsafe { output(room.as_mut_ptr().cast()) }?.write(pattern);
        Ok(kmps_pattern(match pattern.table() {
            Some(&table) => Contents::Full(table),
            None => Contents::Driven {
                pattern,
                driver,
                stream_bytes: (driver.size)(pattern),
            },
        }))
    };
    // SAFETY: the caller's contract.
    Ok(unsafe { place_from(origin, memory, size, build) }?)
}

/// The origin of a pattern compiled from `model`: with the size of its memory, all that decides it.
unsafe fn origin(model: *const kmps_model, options: &scan::Options, word: &[u8]) -> Result<Origin> {
    let numbers = [
        options.threshold.to_bits(),
        options.both_strands.into(),
        options.ends.into(),
        options.min_length as u64,
        options.max_length.unwrap_or(0) as u64,
        options.engine as u64,
        options.table_bytes as u64,
        options.expected_symbols,
    ];
    // SAFETY: the caller's contract.
    Ok(unsafe { Origin::parent(model) }?.with(|print| print.array(&numbers).array(word)))
}

/// The least memory for `kmps_pattern_compile`, at any threshold: about 40 bytes a state. With no
/// more, a scan can be a hundred times slower than with `kmps_pattern_recommended_size`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_size(
    model: *const kmps_model,
    options: *const kmps_scan_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inner = Pattern::size(&handle(model)?.0, &scan_options(1.0, options)?);
            output(size)?.write(pattern_size(inner));
            Ok(())
        })
    }
}

/// The memory to give `kmps_pattern_compile` for full speed: an estimate of what the whole table
/// takes, with a margin, and at most 64 MB beyond what the model's size calls for. The table grows
/// about as 1 / threshold; `expected_symbols` and `table_bytes` lower it. Only the part that is used
/// is touched. Cost: that of compiling with the least memory, and 8 KB of stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_recommended_size(
    model: *const kmps_model,
    threshold: f64,
    options: *const kmps_scan_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, options) = (&handle(model)?.0, scan_options(threshold, options)?);
            options.check(model.alphabet())?;
            output(size)?.write(pattern_size(Pattern::recommended_size(model, &options)));
            Ok(())
        })
    }
}

/// Compiles, in `memory`, a scan for the substrings whose probability is at least `threshold`
/// (above 0, at most 1). Less memory makes a scan slower, and never changes its matches.
/// `KMPS_ERROR_UNBOUNDED` asks for a `max_length`. Cost: linear in the table built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_compile(
    model: *const kmps_model,
    threshold: f64,
    options: *const kmps_scan_options,
    memory: *mut c_void,
    size: usize,
    pattern: *mut *const kmps_pattern,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let options = scan_options(threshold, options)?;
            let origin = origin(model, &options, &[])?;
            disjoint(&[region(memory, size), region(pattern, 1)], &[])?;
            let (model, pattern) = (&handle(model)?.0, output(pattern)?);
            options.check(model.alphabet())?;
            pattern.write(place_pattern(origin, memory, size, &Driver::ANY, |rest| {
                Pattern::compile(model, &options, rest)
            })?);
            Ok(())
        })
    }
}

/// The least memory for `kmps_pattern_compile_containing`, with a word of `length` symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_containing_size(
    model: *const kmps_model,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(pattern_size(Pattern::containing_size(
                &handle(model)?.0,
                length,
            )));
            Ok(())
        })
    }
}

/// The memory with which that search is fastest. It is larger only for a model that is not
/// deterministic. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_containing_recommended_size(
    model: *const kmps_model,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inner = Pattern::containing_recommended_size(&handle(model)?.0, length);
            output(size)?.write(pattern_size(inner));
            Ok(())
        })
    }
}

/// Compiles a search for the most probable substring that contains `word`, which is copied. Feeding
/// delivers nothing; `kmps_stream_finish` delivers the answer. The threshold starts from the word's
/// own probability or from `threshold`, whichever is greater, and rises with each match.
/// `threshold` may be 0 if the word itself could match. Cost: the window times the model's arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_compile_containing(
    model: *const kmps_model,
    word: *const c_char,
    length: usize,
    threshold: f64,
    options: *const kmps_scan_options,
    memory: *mut c_void,
    size: usize,
    pattern: *mut *const kmps_pattern,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let written = [region(memory, size), region(pattern, 1)];
            disjoint(&written, &[region(word, length)])?;
            let (word, options) = (bytes(word, length)?, scan_options(threshold, options)?);
            let origin = origin(model, &options, word)?;
            let (model, pattern) = (&handle(model)?.0, output(pattern)?);
            let make = |rest| Pattern::compile_containing(model, word, &options, rest);
            pattern.write(place_pattern(origin, memory, size, &Driver::ANY, make)?);
            Ok(())
        })
    }
}

/// Describes a pattern. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_describe(
    pattern: *const kmps_pattern,
    info: *mut kmps_pattern_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (window, full, table_bytes) = match &handle(pattern)?.0 {
                Contents::Full(table) => (table.window(), 1, table.bytes()),
                Contents::Driven { pattern, .. } => {
                    (pattern.window().unwrap_or(0), 0, pattern.table_bytes())
                }
            };
            output(info)?.write(kmps_pattern_info {
                window: window as u32,
                full,
                table_bytes,
                reserved: [0; 8],
            });
            Ok(())
        })
    }
}
