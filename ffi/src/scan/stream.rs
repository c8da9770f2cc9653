//! Streams: the state of one scan.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::scan::{Cursor, Driver, Match, Strand, Stream, Table};
use kmps_core::{Error, Result, Status};

use super::pattern::{Contents, kmps_pattern};
use crate::boundary::{
    Handle, bytes, call, handle, handle_mut, handle_size, output, place, slice_mut,
};
use crate::status::{kmps_error, kmps_status};

/// One scan with a pattern, which must outlive it. It belongs to one thread at a time, and its
/// memory is fixed however long the text.
pub struct kmps_stream {
    pattern: *const kmps_pattern,
    cursor: Cursor,
}

impl Handle for kmps_stream {
    const TAG: [u8; 4] = *b"strm";
    const ROOM: usize = KMPS_TABLE_STREAM_SIZE;
}

/// The memory for a stream whose pattern has a full table.
pub const KMPS_TABLE_STREAM_SIZE: usize = 32;

/// A substring that reaches the threshold.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_match {
    /// The position of its first symbol, from 0.
    pub start: u64,
    /// The position after its last symbol.
    pub end: u64,
    /// The natural log of its probability.
    pub logp: f64,
    /// 1 if it is the reverse complement that matches, else 0.
    pub reverse: u32,
    /// Zero.
    pub reserved: u32,
}

/// Receives a match, which lasts until it returns: 0 to go on, anything else to pause. It must not
/// use the stream that called it.
pub type kmps_match_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, found: *const kmps_match) -> i32>;

unsafe fn receiver(
    callback: kmps_match_callback,
    context: *mut c_void,
) -> Result<impl FnMut(Match) -> ControlFlow<()>> {
    let callback = callback.ok_or(Error::new(Status::NullPointer, c"the callback is NULL"))?;
    Ok(move |hit: Match| {
        let reverse = (hit.strand == Strand::Reverse).into();
        let found = kmps_match {
            start: hit.start,
            end: hit.end,
            logp: hit.log_probability,
            reverse,
            reserved: 0,
        };
        // SAFETY: the caller's contract: the callback takes this context.
        match unsafe { callback(context, &found) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    })
}

/// Runs `full` or `driven`, whichever suits the stream's pattern. Each gets `argument`.
#[inline(always)]
unsafe fn with_stream<A, R>(
    stream: *mut kmps_stream,
    argument: A,
    full: impl FnOnce(&Table<'_>, &mut Cursor, A) -> R,
    driven: impl FnOnce(&Driver, &mut Stream<'_>, A) -> R,
) -> Result<R> {
    // SAFETY: the header's contract on pointers. `kmps_stream_init` made sure that `stream_bytes`
    // follow the handle.
    unsafe {
        let kmps_stream { pattern, cursor } = handle_mut(stream)?;
        match handle(*pattern)?.0 {
            Contents::Full(ref table) => Ok(full(table, cursor, argument)),
            Contents::Driven {
                pattern,
                driver,
                stream_bytes,
            } => {
                let memory = slice_mut(stream.cast::<u8>().add(kmps_stream::ROOM), stream_bytes)?;
                let mut stream = Stream::reopen(pattern, *cursor, memory);
                let result = driven(driver, &mut stream, argument);
                *cursor = stream.cursor();
                Ok(result)
            }
        }
    }
}

/// The memory for `kmps_stream_init`: `KMPS_TABLE_STREAM_SIZE` with a full table. Otherwise it is
/// linear in the window, times the states for a partial table of a model that is not deterministic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_size(
    pattern: *const kmps_pattern,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_stream>(match handle(pattern)?.0 {
                Contents::Full(_) => 0,
                Contents::Driven { stream_bytes, .. } => stream_bytes,
            }));
            Ok(())
        })
    }
}

/// Makes a stream in `memory`, at position 0. Cost: at most linear in its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_init(
    pattern: *const kmps_pattern,
    memory: *mut c_void,
    size: usize,
    stream: *mut *mut kmps_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (contents, stream) = (&handle(pattern)?.0, output(stream)?);
            stream.write(place(memory, size, |rest| {
                if let Contents::Driven {
                    pattern, driver, ..
                } = contents
                {
                    (driver.init)(pattern, rest)?;
                }
                Ok(kmps_stream {
                    pattern,
                    cursor: Cursor::default(),
                })
            })?);
            Ok(())
        })
    }
}

/// Goes back to position 0, for a new text. Matches left by a pause are dropped.
/// Cost: constant with a full table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_reset(
    stream: *mut kmps_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            with_stream(
                stream,
                (),
                |_, cursor, ()| *cursor = Cursor::default(),
                |driver, stream, ()| (driver.reset)(stream),
            )
        })
    }
}

/// Scans the next chunk, of any size. Each match goes to `callback` as soon as its last symbol is
/// read: by end, then start, then forward strand first.
///
/// `consumed`, which may be NULL, gets `length` unless the callback pauses. To resume, feed the
/// bytes that were not consumed. A byte is consumed only once every match that ends with it has
/// been delivered, so nothing is lost or repeated.
///
/// Cost with a full table: one look-up a symbol. On 64-bit targets long chunks are several times
/// faster a symbol than short ones, and the call takes about 28 KB of stack (84 KB with a partial
/// table).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_feed(
    stream: *mut kmps_stream,
    text: *const c_char,
    length: usize,
    callback: kmps_match_callback,
    context: *mut c_void,
    consumed: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let text = bytes(text, length)?;
            let consumed = (!consumed.is_null())
                .then(|| output(consumed))
                .transpose()?;
            let count = with_stream(
                stream,
                receiver(callback, context)?,
                |table, cursor, on_match| table.feed(cursor, text, on_match),
                |driver, stream, mut on_match| {
                    let before = stream.position();
                    (driver.run)(stream, text, Some(&mut on_match));
                    (stream.position() - before) as usize
                },
            )?;
            if let Some(consumed) = consumed {
                consumed.write(count);
            }
            Ok(())
        })
    }
}

/// Consumes the next chunk, and gives the number of matches that `kmps_stream_feed` would deliver
/// for it. With a full table the cost does not depend on that number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_count(
    stream: *mut kmps_stream,
    text: *const c_char,
    length: usize,
    count: *mut u64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(count)?.write(with_stream(
                stream,
                bytes(text, length)?,
                |table, cursor, text| table.count(cursor, text),
                |driver, stream, text| (driver.run)(stream, text, None),
            )?);
            Ok(())
        })
    }
}

/// Ends the text, and resets the stream. For a pattern from `kmps_pattern_compile_containing`,
/// `callback` gets the answer, if there is one. Other patterns hold nothing back, and do not need
/// this call. Cost: at most the square of the window, in steps of the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_finish(
    stream: *mut kmps_stream,
    callback: kmps_match_callback,
    context: *mut c_void,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let on_match = receiver(callback, context)?;
            let restart = |_: &Table<'_>, cursor: &mut Cursor, ()| {
                *cursor = Cursor::default();
                None
            };
            with_stream(stream, (), restart, |_, stream, ()| stream.finish())?.map(on_match);
            Ok(())
        })
    }
}

/// The number of symbols consumed since the stream was made or reset. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_position(
    stream: *const kmps_stream,
    position: *mut u64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(position)?.write(handle(stream)?.cursor.position());
            Ok(())
        })
    }
}
