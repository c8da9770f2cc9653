//! Demultiplexing whole reads, or the channels of a sequencer.

use core::ffi::{c_char, c_void};

use kmps_core::find::{Call, Channel, Demultiplexer, DemuxOptions, Ends, PatternSet, Verdict};
use kmps_core::{Error, Result};

use super::patterns::kmps_patterns;
use super::reads::{read, reads};
use crate::boundary::{
    self, Handle, Origin, buffer, call, check_flags, disjoint, handle, handle_mut, handle_size,
    held, output, own, place_from, region, slice, slice_mut,
};
use crate::status::{kmps_error, kmps_status};

/// A kit of barcodes with the rules for calling them. Immutable. The set must outlive it.
pub struct kmps_demux(pub(super) Demultiplexer<'static>);

impl Handle for kmps_demux {
    const TAG: [u8; 4] = *b"dmux";
    const ROOM: usize = KMPS_DEMUX_SIZE;
}

/// The memory for `kmps_demux_init`.
pub const KMPS_DEMUX_SIZE: usize = 192;

/// What is kept of one read that comes in chunks. Its `kmps_demux` must outlive it.
pub struct kmps_channel(pub(super) Channel<'static>);

impl Handle for kmps_channel {
    const TAG: [u8; 4] = *b"chnl";
    const ROOM: usize = KMPS_CHANNEL_HEAD_SIZE;
}

/// What a `kmps_channel` takes besides the symbols that it holds.
pub const KMPS_CHANNEL_HEAD_SIZE: usize = 96;

/// A barcode at either end of a read will do. The far end is the start of its reverse complement.
pub const KMPS_ENDS_EITHER: u32 = 0;
/// Only the read's start is looked at.
pub const KMPS_ENDS_START: u32 = 1;
/// Both ends must have the same barcode.
pub const KMPS_ENDS_BOTH: u32 = 2;

/// A flag for `kmps_demux_options`: channels take qualities. `kmps_demux_call` takes them in any case.
pub const KMPS_DEMUX_QUALITIES: u32 = 1;
/// Another: use no vector instructions.
pub const KMPS_DEMUX_PORTABLE: u32 = 2;

/// How reads are called.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_demux_options {
    /// `sizeof(kmps_demux_options)`.
    pub struct_size: u32,
    /// `KMPS_DEMUX_` flags.
    pub flags: u32,
    /// A `KMPS_ENDS_` value.
    pub ends: u32,
    /// The symbols that are looked at from an end; 0 for 150.
    pub window: u32,
    /// The share of all the odds that a barcode needs, above a half; 0 for 0.99.
    pub confidence: f32,
}

// SAFETY: it is `repr(C)`, starts with its size, and has only numbers.
unsafe impl boundary::Options for kmps_demux_options {}

/// One barcode has the confidence asked for.
pub const KMPS_CALL_OK: u32 = 0;
/// Most likely there is no barcode.
pub const KMPS_CALL_NONE: u32 = 1;
/// Most likely there is a listed barcode, but none is sure enough.
pub const KMPS_CALL_AMBIGUOUS: u32 = 2;
/// Most likely the kit's flanks hold something that is not in it.
pub const KMPS_CALL_UNLISTED: u32 = 3;
/// The two ends have different barcodes.
pub const KMPS_CALL_CONFLICT: u32 = 4;

const _: () = assert!(
    KMPS_CALL_OK == Verdict::Called as u32
        && KMPS_CALL_NONE == Verdict::NoBarcode as u32
        && KMPS_CALL_AMBIGUOUS == Verdict::Ambiguous as u32
        && KMPS_CALL_UNLISTED == Verdict::Unlisted as u32
        && KMPS_CALL_CONFLICT == Verdict::Conflict as u32
);

/// What was decided of one read.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_call {
    /// A `KMPS_CALL_` value.
    pub status: u32,
    /// The best barcode, whatever the status, by its place in the set.
    pub pattern: u32,
    /// The base-2 log of that barcode's mean odds.
    pub bits: f32,
    /// Its share of all the odds.
    pub confidence: f32,
    /// 1 if that barcode is called at the read's start, else 0.
    pub at_start: u32,
    /// 1 if it is called at the far end, else 0.
    pub at_end: u32,
    /// Zero.
    pub reserved: [u32; 2],
}

impl From<Call> for kmps_call {
    fn from(call: Call) -> Self {
        kmps_call {
            status: call.verdict as u32,
            pattern: call.pattern as u32,
            bits: call.bits,
            confidence: call.confidence,
            at_start: call.at_start.into(),
            at_end: call.at_end.into(),
            reserved: [0; 2],
        }
    }
}

/// Makes a demultiplexer in `KMPS_DEMUX_SIZE` bytes. The patterns are the barcodes with their
/// flanks, as they appear at a read's start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_init(
    patterns: *const kmps_patterns,
    options: *const kmps_demux_options,
    memory: *mut c_void,
    size: usize,
    demux: *mut *const kmps_demux,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        init(
            Demultiplexer::new,
            patterns,
            options,
            memory,
            size,
            demux,
            error,
        )
    }
}

/// As `kmps_demux_init`, for the usual kit: sequences or motifs, matched whole, whose odds fit in a
/// `float`. Any other set gives `KMPS_ERROR_UNSUPPORTED`. A firmware that makes its demultiplexers
/// only with this call, and does not trim, links less code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_init_small(
    patterns: *const kmps_patterns,
    options: *const kmps_demux_options,
    memory: *mut c_void,
    size: usize,
    demux: *mut *const kmps_demux,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        init(
            Demultiplexer::new_small,
            patterns,
            options,
            memory,
            size,
            demux,
            error,
        )
    }
}

unsafe fn init(
    new: impl FnOnce(&PatternSet<'static>, &DemuxOptions) -> Result<Demultiplexer<'static>>,
    patterns: *const kmps_patterns,
    options: *const kmps_demux_options,
    memory: *mut c_void,
    size: usize,
    demux: *mut *const kmps_demux,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(demux, 1)], &[])?;
            let (set, given, demux) = (
                &handle(patterns)?.0,
                boundary::options(options)?,
                output(demux)?,
            );
            check_flags(given.flags, KMPS_DEMUX_QUALITIES | KMPS_DEMUX_PORTABLE)?;
            let mut options = DemuxOptions::default();
            (options.window, options.confidence) = (given.window as usize, given.confidence);
            options.qualities = given.flags & KMPS_DEMUX_QUALITIES != 0;
            options.portable = given.flags & KMPS_DEMUX_PORTABLE != 0;
            options.ends = match given.ends {
                KMPS_ENDS_EITHER => Ends::Either,
                KMPS_ENDS_START => Ends::Start,
                KMPS_ENDS_BOTH => Ends::Both,
                _ => return Err(Error::argument(c"the choice of ends is unknown")),
            };
            let origin = Origin::parent(patterns)?.with(|print| {
                print
                    .word(given.flags)
                    .word(given.ends)
                    .word(given.window)
                    .word(given.confidence.to_bits())
            });
            demux.write(place_from(origin, memory, size, |_| {
                new(set, &options).map(kmps_demux)
            })?);
            Ok(())
        })
    }
}

/// The least scratch for a call, which is all that a channel or a single read gains from.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_scratch_size(
    demux: *const kmps_demux,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(demux)?.0.scratch_size());
            Ok(())
        })
    }
}

/// The scratch with which a host calls 24 reads side by side, about ten times faster each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_recommended_size(
    demux: *const kmps_demux,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(demux)?.0.recommended_size());
            Ok(())
        })
    }
}

/// Fills `calls` for `count` reads, which lie end to end in `text` and end at each of `ends`. With
/// `ends` NULL and a `count` of 1, all of `text` is one read. `qualities` is NULL, or has a Phred
/// score for each symbol, without FASTQ's offset.
/// Cost: for each read, the window times the columns, with shared flanks counted once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_call(
    demux: *const kmps_demux,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    ends: *const usize,
    count: usize,
    scratch: *mut c_void,
    scratch_size: usize,
    calls: *mut kmps_call,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inputs = [
                region(text, length),
                region(qualities, length),
                region(ends, count),
                held(demux)?,
            ];
            disjoint(
                &[region(scratch, scratch_size), region(calls, count)],
                &inputs,
            )?;
            let (reads, calls) = (
                reads(text, qualities, length, ends, count)?,
                slice_mut(calls, count)?,
            );
            handle(demux)?
                .0
                .call(reads, buffer(scratch, scratch_size)?, |read, found| {
                    calls[read] = found.into()
                })?;
            Ok(())
        })
    }
}

/// Gives the part of a read, from `start` up to `end`, that is left without the pattern that was called
/// and all that is outside it. `found` is that read's call; with no barcode, the read is left whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_demux_trim(
    demux: *const kmps_demux,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    found: *const kmps_call,
    scratch: *mut c_void,
    scratch_size: usize,
    start: *mut usize,
    end: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inputs = [
                region(text, length),
                region(qualities, length),
                region(found, 1),
                held(demux)?,
            ];
            disjoint(
                &[
                    region(scratch, scratch_size),
                    region(start, 1),
                    region(end, 1),
                ],
                &inputs,
            )?;
            let (given, start, end, mut found) = (
                slice(found, 1)?[0],
                output(start)?,
                output(end)?,
                Call::default(),
            );
            if given.status == KMPS_CALL_OK {
                (found.verdict, found.pattern) = (Verdict::Called, given.pattern as usize);
                (found.at_start, found.at_end) = (given.at_start != 0, given.at_end != 0);
            }
            let kept = handle(demux)?.0.trim(
                read(text, qualities, length)?,
                &found,
                buffer(scratch, scratch_size)?,
            )?;
            start.write(kept.start);
            end.write(kept.end);
            Ok(())
        })
    }
}

/// The memory for `kmps_channel_init`: `KMPS_CHANNEL_HEAD_SIZE`, and a byte for each symbol of the
/// window. Those are twice as many for both ends, and twice again with qualities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_channel_size(
    demux: *const kmps_demux,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_channel>(handle(demux)?.0.channel_size()));
            Ok(())
        })
    }
}

/// Makes a channel in `memory`, at the start of a read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_channel_init(
    demux: *const kmps_demux,
    memory: *mut c_void,
    size: usize,
    channel: *mut *mut kmps_channel,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(channel, 1)], &[])?;
            let (origin, demux, channel) =
                (Origin::parent(demux)?, &handle(demux)?.0, output(channel)?);
            channel.write(place_from(origin, memory, size, |rest| {
                Channel::new(demux, rest).map(kmps_channel)
            })?);
            Ok(())
        })
    }
}

/// Goes back to the start, for a new read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_channel_reset(
    channel: *mut kmps_channel,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            handle_mut(channel)?.0.reset();
            Ok(())
        })
    }
}

/// Takes the next chunk, of any size. `ready` gets 1 if the call is now final, else 0. It becomes
/// final only with `KMPS_ENDS_START`, once a window has come. Cost: a copy of at most two windows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_channel_feed(
    channel: *mut kmps_channel,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    ready: *mut u32,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[own(channel)?, region(ready, 1)],
                &[region(text, length), region(qualities, length)],
            )?;
            let ready = output(ready)?;
            ready.write(
                handle_mut(channel)?
                    .0
                    .feed(read(text, qualities, length)?)?
                    .into(),
            );
            Ok(())
        })
    }
}

/// The call for the read so far. Channels that are called in turn may share scratch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_channel_call(
    channel: *const kmps_channel,
    scratch: *mut c_void,
    scratch_size: usize,
    found: *mut kmps_call,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size), region(found, 1)],
                &[held(channel)?],
            )?;
            let found = output(found)?;
            found.write(
                handle(channel)?
                    .0
                    .call(buffer(scratch, scratch_size)?)?
                    .into(),
            );
            Ok(())
        })
    }
}
