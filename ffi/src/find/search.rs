//! The search for the sites of noisy patterns, in whole reads or in a stream.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::find::{Finder, SearchOptions, Site, Stream};
use kmps_core::scan::Strand;
use kmps_core::{Error, Result, Status};

use super::patterns::kmps_patterns;
use super::reads::{read, reads};
use crate::boundary::{
    self, Handle, InUse, Origin, buffer, call, check_flags, disjoint, handle, handle_mut,
    handle_size, held, output, own, place_from, region, stamp,
};
use crate::status::{kmps_error, kmps_status};

/// A set of patterns with a threshold. Immutable. The set must outlive it.
pub struct kmps_finder(pub(super) Finder<'static>);

impl Handle for kmps_finder {
    const TAG: [u8; 4] = *b"fndr";
    const ROOM: usize = KMPS_FINDER_SIZE;
}

/// The memory for `kmps_finder_init`.
pub const KMPS_FINDER_SIZE: usize = 256;

/// The search of one read that comes in chunks. Its finder must outlive it.
pub struct kmps_site_stream(pub(super) Stream<'static>);

impl Handle for kmps_site_stream {
    const TAG: [u8; 4] = *b"ssit";
    const ROOM: usize = KMPS_SITE_STREAM_HEAD_SIZE;
}

/// What a `kmps_site_stream` takes besides the symbols that it holds.
pub const KMPS_SITE_STREAM_HEAD_SIZE: usize = 112;

/// A flag for `kmps_finder_options`: a pattern competes only with itself.
pub const KMPS_FINDER_EACH: u32 = 1;
/// Another: streams take qualities. `kmps_finder_find` takes them in any case.
pub const KMPS_FINDER_QUALITIES: u32 = 2;
/// Another: the threshold is `bits`, even if that is 0.
pub const KMPS_FINDER_BITS: u32 = 4;
/// Another: use no vector instructions.
pub const KMPS_FINDER_PORTABLE: u32 = 8;

/// What counts as a site.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_finder_options {
    /// `sizeof(kmps_finder_options)`.
    pub struct_size: u32,
    /// `KMPS_FINDER_` flags.
    pub flags: u32,
    /// The most chance sites a symbol of background text may give, on average; 0 for 1e-9.
    pub false_rate: f64,
    /// The least score of a site, in place of `false_rate`.
    pub bits: f64,
}

// SAFETY: it is `repr(C)`, starts with its size, and has only numbers.
unsafe impl boundary::Options for kmps_finder_options {}

/// An end that reaches the threshold, with no higher score on its strand within half the pattern's length.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_site {
    /// The start that contributes most, from 0 in the read.
    pub start: u64,
    /// The position after its last symbol.
    pub end: u64,
    /// The read's place among those given, from 0.
    pub read: usize,
    /// The pattern's place in the set, from 0.
    pub pattern: usize,
    /// The base-2 log of the odds, right to 0.01.
    pub bits: f32,
    /// The pattern's share of all the patterns' odds there.
    pub confidence: f32,
    /// 1 if it is the reverse complement that matches, else 0.
    pub reverse: u32,
    /// Zero.
    pub reserved: u32,
}

/// Receives a site, which lasts until it returns: 0 to go on, anything else to stop or pause. It
/// must not use the stream or the scratch of the call.
pub type kmps_site_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, site: *const kmps_site) -> i32>;

/// It stops too once `is_intact` says that what the search reads has changed.
unsafe fn receiver(
    callback: kmps_site_callback,
    context: *mut c_void,
) -> Result<impl Fn(Site, &dyn Fn() -> bool) -> ControlFlow<()>> {
    let callback = callback.ok_or(Error::new(Status::NullPointer, c"the callback is NULL"))?;
    Ok(move |site: Site, is_intact: &dyn Fn() -> bool| {
        let Site {
            start,
            end,
            read,
            pattern,
            bits,
            confidence,
            ..
        } = site;
        let site = kmps_site {
            start,
            end,
            read,
            pattern,
            bits,
            confidence,
            reverse: (site.strand == Strand::Reverse).into(),
            reserved: 0,
        };
        // SAFETY: the caller's contract: the callback takes this context.
        match unsafe { callback(context, &site) } == 0 && is_intact() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    })
}

/// Makes a finder in `KMPS_FINDER_SIZE` bytes. If a pattern is too short for even its perfect match to
/// reach the threshold, `error.state` is its place, and `error.value` that match's bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_finder_init(
    patterns: *const kmps_patterns,
    options: *const kmps_finder_options,
    memory: *mut c_void,
    size: usize,
    finder: *mut *const kmps_finder,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(finder, 1)], &[])?;
            let (set, given, finder) = (
                &handle(patterns)?.0,
                boundary::options(options)?,
                output(finder)?,
            );
            check_flags(
                given.flags,
                KMPS_FINDER_EACH | KMPS_FINDER_QUALITIES | KMPS_FINDER_BITS | KMPS_FINDER_PORTABLE,
            )?;
            let (mut options, has) = (SearchOptions::default(), |flag: u32| {
                given.flags & flag != 0
            });
            (options.each, options.qualities) = (has(KMPS_FINDER_EACH), has(KMPS_FINDER_QUALITIES));
            (options.portable, options.false_rate) = (has(KMPS_FINDER_PORTABLE), given.false_rate);
            options.bits = Some(given.bits).filter(|&bits| bits != 0.0 || has(KMPS_FINDER_BITS));
            let inputs = [given.false_rate, given.bits];
            let origin =
                Origin::parent(patterns)?.with(|print| print.array(&inputs).word(given.flags));
            finder.write(place_from(origin, memory, size, |_| {
                Finder::new(set, &options).map(kmps_finder)
            })?);
            Ok(())
        })
    }
}

/// The least scratch for `kmps_finder_find` and for streams.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_finder_scratch_size(
    finder: *const kmps_finder,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(finder)?.0.scratch_size());
            Ok(())
        })
    }
}

/// The scratch to give on a host, where it is about a hundred times faster than the least.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_finder_recommended_size(
    finder: *const kmps_finder,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle(finder)?.0.recommended_size());
            Ok(())
        })
    }
}

/// Gives `callback` the sites of `count` reads, which lie end to end in `text` and end at each of
/// `ends`. With `ends` NULL and a `count` of 1, all of `text` is one read. Many at once are faster.
/// `qualities` is NULL, or has a Phred score for each symbol, without FASTQ's offset.
///
/// Sites come by read, end, strand and pattern, until the callback returns anything but 0.
/// Cost: the length times the columns, with shared flanks counted once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_finder_find(
    finder: *const kmps_finder,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    ends: *const usize,
    count: usize,
    scratch: *mut c_void,
    scratch_size: usize,
    callback: kmps_site_callback,
    context: *mut c_void,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inputs = [
                region(text, length),
                region(qualities, length),
                region(ends, count),
                held(finder)?,
            ];
            disjoint(&[region(scratch, scratch_size)], &inputs)?;
            let (receive, made) = (receiver(callback, context)?, stamp(finder)?);
            let is_intact = || stamp(finder).is_ok_and(|now| now == made);
            let (reads, scratch) = (
                reads(text, qualities, length, ends, count)?,
                buffer(scratch, scratch_size)?,
            );
            // A copy, since the callback could make the handle anew.
            let copy = handle(finder)?.0;
            copy.find(reads, scratch, |site| receive(site, &is_intact))?;
            if !is_intact() {
                return Err(Error::new(
                    Status::WrongHandle,
                    c"the finder was changed in its callback",
                ));
            }
            Ok(())
        })
    }
}

/// The memory for `kmps_site_stream_init`: a few times the longest pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_site_stream_size(
    finder: *const kmps_finder,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_site_stream>(
                handle(finder)?.0.stream_size(),
            ));
            Ok(())
        })
    }
}

/// Makes a stream in `memory`, at the start of a read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_site_stream_init(
    finder: *const kmps_finder,
    memory: *mut c_void,
    size: usize,
    stream: *mut *mut kmps_site_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(stream, 1)], &[])?;
            let (origin, finder, stream) =
                (Origin::parent(finder)?, &handle(finder)?.0, output(stream)?);
            stream.write(place_from(origin, memory, size, |rest| {
                Stream::new(finder, rest).map(kmps_site_stream)
            })?);
            Ok(())
        })
    }
}

/// Goes back to the start, for a new read. Sites that were not yet reported are dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_site_stream_reset(
    stream: *mut kmps_site_stream,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            handle_mut(stream)?.0.reset();
            Ok(())
        })
    }
}

/// Takes the next chunk, of any size. A site is reported once half the longest pattern has followed
/// it, or up to 32 symbols later. Streams that are fed in turn may share scratch.
///
/// `consumed`, which may be NULL, gets `length` unless the callback pauses. To resume, feed the
/// rest: nothing is lost or repeated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_site_stream_feed(
    stream: *mut kmps_site_stream,
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    scratch: *mut c_void,
    scratch_size: usize,
    callback: kmps_site_callback,
    context: *mut c_void,
    consumed: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(scratch, scratch_size)], &[held(stream)?])?;
            disjoint(
                &[
                    own(stream)?,
                    region(scratch, scratch_size),
                    region(consumed, 1),
                ],
                &[region(text, length), region(qualities, length)],
            )?;
            let consumed = (!consumed.is_null())
                .then(|| output(consumed))
                .transpose()?;
            let (chunk, scratch) = (
                read(text, qualities, length)?,
                buffer(scratch, scratch_size)?,
            );
            let (receive, state) = (receiver(callback, context)?, &mut handle_mut(stream)?.0);
            let in_use = InUse::begin(stream);
            let fed = state.feed(chunk, scratch, |site| receive(site, &|| in_use.is_intact()));
            in_use.end()?;
            let fed = fed?;
            if let Some(consumed) = consumed {
                consumed.write(fed);
            }
            Ok(())
        })
    }
}

/// Ends the read, and reports its last sites. `done`, which may be NULL, gets 0 if the callback paused,
/// and then this must be called again. Otherwise it gets 1, and the stream is ready for a new read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_site_stream_finish(
    stream: *mut kmps_site_stream,
    scratch: *mut c_void,
    scratch_size: usize,
    callback: kmps_site_callback,
    context: *mut c_void,
    done: *mut u32,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, scratch_size), region(done, 1)],
                &[held(stream)?],
            )?;
            let (done, scratch) = (
                (!done.is_null()).then(|| output(done)).transpose()?,
                buffer(scratch, scratch_size)?,
            );
            let (receive, state) = (receiver(callback, context)?, &mut handle_mut(stream)?.0);
            let in_use = InUse::begin(stream);
            let is_done = state.finish(scratch, |site| receive(site, &|| in_use.is_intact()));
            in_use.end()?;
            let is_done = is_done?;
            if let Some(done) = done {
                done.write(is_done.into());
            }
            Ok(())
        })
    }
}
