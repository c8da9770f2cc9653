//! Streams: the state of one scan.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::scan::{Cursor, Driver, Match, Parked, Stop, Strand, Table};
use kmps_core::{Error, Status};

use super::pattern::{Contents, kmps_pattern};
use crate::boundary::{
    Checked, Fault, InUse, Link, Origin, bytes, call, handle, output, region, vacate,
};
use crate::status::{kmps_error, kmps_status};

/// One scan with a pattern, which must outlive it. It belongs to one thread at a time, and its
/// memory is fixed however long the text.
pub struct kmps_stream(());

/// What a `kmps_stream` is. Its engine's memory follows at `KMPS_TABLE_STREAM_SIZE`.
///
/// cbindgen:ignore
#[repr(C)]
struct Front {
    /// The parent is the pattern. It is marked if the memory has room for a workspace.
    link: Link,
    cursor: Cursor,
}

const TAG: [u8; 4] = *b"strm";
const _: () = assert!(size_of::<Front>() <= KMPS_TABLE_STREAM_SIZE);

unsafe fn open(stream: *const kmps_stream) -> Checked<*mut Front> {
    // SAFETY: the header's contract on pointers.
    unsafe { Link::check(stream.cast(), TAG) }.map(|()| stream.cast_mut().cast())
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

/// Receives a match, which lasts until it returns: 0 to go on, anything else to pause. Using the
/// stream that called it gives `KMPS_ERROR_IN_USE`. It must return: after a `longjmp` the stream
/// stays in use until `kmps_stream_init`.
pub type kmps_match_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, found: *const kmps_match) -> i32>;

/// Gives a match to `callback`, and says whether to go on.
unsafe fn receiver(
    callback: kmps_match_callback,
    context: *mut c_void,
) -> Checked<impl Fn(Match) -> bool + Copy> {
    let callback = callback.ok_or(Fault(&(Status::NullPointer, c"the callback is NULL")))?;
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
        unsafe { callback(context, &found) == 0 }
    })
}

fn go_on_if(condition: bool) -> ControlFlow<()> {
    match condition {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    }
}

/// Runs `full` or `driven`, whichever suits the stream's pattern, with the stream closed to other
/// calls. `text` is what they will read.
#[inline(always)]
unsafe fn with_stream<R>(
    stream: *mut kmps_stream,
    text: &[u8],
    full: impl FnOnce(&Table<'_>, &mut Cursor, InUse) -> R,
    driven: impl FnOnce(&Driver, Parked<'_>, InUse) -> R,
) -> Checked<R> {
    // SAFETY: the header's contract on pointers. The pattern is the one that `kmps_stream_init`
    // saw, and that made sure that `stream_bytes` follow the front.
    unsafe {
        let front = open(stream)?;
        let pattern = &(*front).link.parent.value::<kmps_pattern>().0;
        let memory = front.cast::<u8>().add(KMPS_TABLE_STREAM_SIZE);
        let mut workspace = 0;
        if IS_HOSTED && let Contents::Driven { .. } = pattern {
            if (*front).link.is_marked(TAG) {
                workspace = pattern.workspace_size();
            }
            let whole = region(front.cast::<u8>(), pattern.stream_size() + workspace);
            whole.apart_from(region(text.as_ptr(), text.len()))?;
        }
        let (cursor, in_use) = (&mut (*front).cursor, InUse::begin(front));
        let result = match *pattern {
            Contents::Full(ref table) => steady(table, |table| full(table, cursor, in_use)),
            Contents::Driven {
                pattern,
                driver,
                stream_bytes,
            } => steady(pattern, |pattern| {
                let memory = core::slice::from_raw_parts_mut(memory, stream_bytes + workspace);
                driven(
                    driver,
                    Parked {
                        pattern,
                        cursor,
                        memory,
                    },
                    in_use,
                )
            }),
        };
        in_use.end()?;
        Ok(result)
    }
}

/// Whether there are flash and stack to spare for batches, and for the guards that matter least.
const IS_HOSTED: bool = cfg!(not(target_os = "none"));

/// Works on a copy, so that a callback that compiles over the pattern cannot change a pointer that
/// the engine follows on its way out.
#[inline(always)]
fn steady<T: Copy, R>(original: &T, work: impl FnOnce(&T) -> R) -> R {
    match IS_HOSTED {
        true => work(&{ *original }),
        false => work(original),
    }
}

/// The least memory for `kmps_stream_init`: `KMPS_TABLE_STREAM_SIZE` with a full table. Otherwise
/// it is linear in the window, times the states for a partial table of a model that is not deterministic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_size(
    pattern: *const kmps_pattern,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(pattern)?.0.stream_size());
            Ok(())
        })
    }
}

/// The memory with which a stream is fastest. With a partial table on a 64-bit target it is 53 KB
/// more than the least, in which long chunks are scanned in batches. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_stream_recommended_size(
    pattern: *const kmps_pattern,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let contents = &handle(pattern)?.0;
            output(size)?.write(
                contents
                    .stream_size()
                    .saturating_add(contents.workspace_size()),
            );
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
            let (origin, stream) = (Origin::parent(pattern)?, output(stream)?);
            let contents = &origin.parent.value::<kmps_pattern>().0;
            let needed = contents.stream_size();
            let workspace = if IS_HOSTED {
                contents.workspace_size()
            } else {
                0
            };
            let fastest = needed.saturating_add(workspace);
            let used = if size >= fastest {
                fastest
            } else {
                size.min(needed)
            };
            let (room, rest) = vacate(origin.parent, memory, used, KMPS_TABLE_STREAM_SIZE)?;
            if size < needed {
                return Err(Error::too_small(needed));
            }
            if let Contents::Driven {
                pattern, driver, ..
            } = contents
            {
                (driver.init)(pattern, rest)?;
            }
            room.as_mut_ptr().cast::<Front>().write(Front {
                link: Link::new(memory.cast(), TAG, &origin).marked_if(used > needed),
                cursor: Cursor::default(),
            });
            stream.write(memory.cast());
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
            Ok(with_stream(
                stream,
                &[],
                |_, cursor, _| *cursor = Cursor::default(),
                |driver, stream, _| (driver.reset)(stream),
            )?)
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
/// faster a symbol than short ones, and take 13 KB of stack.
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
            let receiver = receiver(callback, context)?;
            let count = with_stream(
                stream,
                text,
                |table, cursor, in_use| {
                    let is_unchanged = in_use.watch_contents();
                    let is_intact = move || {
                        if IS_HOSTED {
                            is_unchanged()
                        } else {
                            in_use.is_intact()
                        }
                    };
                    table.feed_apart(cursor, text, move |hit| {
                        go_on_if(receiver(hit) && is_intact())
                    })
                },
                |driver, stream, in_use| {
                    let mut on_match = |hit| match (receiver(hit), in_use.is_intact()) {
                        (_, false) => ControlFlow::Break(Stop::Abandon),
                        (go_on, true) => go_on_if(go_on).map_break(|()| Stop::Pause),
                    };
                    (driver.run)(stream, text, Some(&mut on_match)) as usize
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
            let text = bytes(text, length)?;
            output(count)?.write(with_stream(
                stream,
                text,
                |table, cursor, _| table.count(cursor, text),
                |driver, stream, _| (driver.run)(stream, text, None),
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
            let receiver = receiver(callback, context)?;
            Ok(with_stream(
                stream,
                &[],
                |_, cursor, _| *cursor = Cursor::default(),
                |_, stream, _| _ = stream.resume(|stream| stream.finish()).map(receiver),
            )?)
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
            output(position)?.write((*open(stream)?).cursor.position());
            Ok(())
        })
    }
}
