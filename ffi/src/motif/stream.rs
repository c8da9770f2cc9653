//! Scanning text for a set of motifs.

use core::ffi::{c_char, c_void};
use core::ops::ControlFlow;

use kmps_core::motif::{Hit, MotifSet, Stream};
use kmps_core::{Error, Status};

use super::set::kmps_motifs;
use crate::boundary::{
    Claim, Handle, InUse, Origin, bytes, call, disjoint, handle, handle_mut, held, output, own,
    place_from, region, with_room,
};
use crate::status::{kmps_error, kmps_status};

/// One scan for motifs. It belongs to one call at a time.
pub struct kmps_motif_stream(Stream<'static>);

impl Handle for kmps_motif_stream {
    const TAG: [u8; 4] = *b"mtst";
    const ROOM: usize = 64;
}

/// The scratch of a feed, with the mark that shows it to be in use.
pub(super) fn scratch_size(set: &MotifSet<'_>) -> usize {
    set.scratch_size().saturating_add(Claim::ROOM)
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
/// or the scratch, or compile the motifs anew: that ends the feed with an error.
pub type kmps_motif_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, hit: *const kmps_motif_hit) -> i32>;

/// Makes a stream at position 0 in `memory`. `motifs` must outlast it; if they are compiled anew,
/// and differently, the stream is refused. Cost: the longest motif.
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
            let origin = Origin::parent(motifs)?;
            disjoint(&[region(memory, size), region(stream, 1)], &[])?;
            let (set, stream) = (&handle(motifs)?.0, output(stream)?);
            let start = |rest| Stream::new(set, rest).map(kmps_motif_stream);
            stream.write(place_from(origin, memory, size, start)?);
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
            let written = [region(scratch, size), region(consumed, 1)];
            disjoint(&written, &[held(stream)?, region(text, length)])?;
            disjoint(&[own(stream)?], &[region(text, length)])?;
            let (text, consumed) = (bytes(text, length)?, output(consumed)?);
            let callback =
                callback.ok_or(Error::new(Status::NullPointer, c"the callback is NULL"))?;
            let (claim, scratch) = Claim::new(scratch, size, stream)?;
            let (state, in_use) = (&handle(stream)?.0, InUse::begin(stream));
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
                    0 if in_use.is_intact() && claim.holds() => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            };
            let progress = state.look_ahead(text, scratch, deliver);
            in_use.end()?;
            let progress = progress.map_err(|error| with_room(error, Claim::ROOM))?;
            if !claim.holds() {
                return Err(Error::new(
                    Status::InUse,
                    c"the scratch was used in the callback",
                ));
            }
            consumed.write(handle_mut(stream)?.0.advance(&progress));
            Ok(())
        })
    }
}
