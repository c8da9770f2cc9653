//! The slips of honest programs: buffers that overlap or are reused, streams used in their own
//! callbacks, and mismatched arguments. Each must give a status, or else the right answer.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use kmps::combine::kmps_model_trim;
use kmps::image::*;
use kmps::nearest::*;
use kmps::scan::pattern::*;
use kmps::scan::stream::*;
use kmps::score::*;
use kmps::status::*;

use super::score::score;
use super::session::{Model, Session, assert_same_log, options, zeroed};

/// The size of a buffer that is used again and again.
const ROOM: usize = 1 << 13;

/// Compiles one of a few patterns in `memory`, which has [`ROOM`] bytes.
fn compile_in(session: &mut Session<'_>, model: Model, memory: *mut c_void) -> *const kmps_pattern {
    let threshold = session.pick(&[0.01, 0.25, 0.001]);
    let options = options!(kmps_scan_options {
        flags: session.pick(&[0, KMPS_SCAN_BOTH_STRANDS, KMPS_SCAN_ENDS]),
        max_length: session.pick(&[6, 2, 20]),
        engine: session.below(3) as u32,
        table_bytes: session.pick(&[0, 600]),
    });
    let (size, mut pattern) = (session.pick(&[ROOM, ROOM / 4, 200]), null());
    unsafe {
        kmps_pattern_compile(
            model,
            threshold,
            &options,
            memory,
            size,
            &mut pattern,
            null_mut(),
        )
    };
    pattern
}

/// A stream in a buffer of its own, and that buffer's size.
fn open_stream(
    session: &mut Session<'_>,
    pattern: *const kmps_pattern,
) -> Option<(*mut kmps_stream, usize)> {
    let (mut size, mut stream) = (0, null_mut());
    let query = session.pick(&[kmps_stream_size, kmps_stream_recommended_size]);
    if unsafe { query(pattern, &mut size, null_mut()) } != KMPS_OK {
        return None;
    }
    let init = |memory, size, error| unsafe {
        kmps_stream_init(pattern, memory, size, &mut stream, error)
    };
    assert_eq!(session.call(size, init), KMPS_OK);
    Some((stream, size))
}

fn count(stream: *mut kmps_stream, text: &[u8]) -> Result<u64, kmps_status> {
    let mut count = 0;
    let status = unsafe {
        kmps_stream_reset(stream, null_mut());
        kmps_stream_count(
            stream,
            text.as_ptr().cast(),
            text.len(),
            &mut count,
            null_mut(),
        )
    };
    (status == KMPS_OK).then_some(count).ok_or(status)
}

/// Makes a copy of one of the session's models in `memory`.
fn model_in(session: &mut Session<'_>, memory: *mut c_void) -> Model {
    let mut copy = null();
    unsafe { kmps_model_trim(session.model(), memory, ROOM, &mut copy, null_mut()) };
    copy
}

/// A stream and a scorer outlive what their pattern's and model's buffers held.
pub fn rebuild(session: &mut Session<'_>) {
    let (for_model, for_pattern) = (session.buffer(ROOM), session.buffer(ROOM));
    let model = model_in(session, for_model);
    let pattern = compile_in(session, model, for_pattern);
    let Some((stream, _)) = open_stream(session, pattern) else {
        return;
    };
    let text = session.text(model, 40);
    let (expected, log) = (count(stream, &text), score(session, model, &text));
    let mut scorer = null_mut();
    let init =
        |memory, size, error| unsafe { kmps_scorer_init(model, memory, size, &mut scorer, error) };
    let has_scorer = session.call(ROOM, init) == KMPS_OK;
    for _ in 0..=session.below(3) {
        match session.below(4) {
            0 => _ = model_in(session, for_model),
            1 => _ = model_in(session, for_pattern),
            2 => _ = compile_in(session, model, for_pattern),
            _ => {
                let other = session.model();
                compile_in(session, other, for_pattern);
            }
        }
        let found = count(stream, &text);
        assert!(found == expected || found == Err(KMPS_ERROR_WRONG_HANDLE));
        let mut again = f64::NAN;
        unsafe {
            if has_scorer && kmps_scorer_reset(scorer, null_mut()) == KMPS_OK {
                kmps_scorer_feed(scorer, text.as_ptr().cast(), text.len(), null_mut());
                kmps_scorer_result(scorer, &mut again, null_mut(), 0, null_mut());
                assert_same_log(again, log);
            }
        }
    }
}

struct Meddler<'m> {
    /// The matches to let pass first.
    wait: usize,
    delivered: u64,
    act: &'m mut dyn FnMut(),
}

unsafe extern "C" fn meddle(context: *mut c_void, _: *const kmps_match) -> i32 {
    let meddler = unsafe { &mut *context.cast::<Meddler<'_>>() };
    if meddler.delivered == meddler.wait as u64 {
        (meddler.act)();
    }
    meddler.delivered += 1;
    0
}

/// A callback uses its own stream, makes it anew, or compiles over its pattern.
pub fn reenter(session: &mut Session<'_>) {
    let (model, memory) = (session.model(), session.buffer(ROOM));
    let pattern = compile_in(session, model, memory);
    let Some((stream, size)) = open_stream(session, pattern) else {
        return;
    };
    let longest = session.pick(&[30, 900]);
    let text = session.text(model, longest);
    let expected = count(stream, &text).expect("the stream is good");
    assert_eq!(unsafe { kmps_stream_reset(stream, null_mut()) }, KMPS_OK);
    let (action, wait) = (session.below(3), session.below(256));
    let mut act = || match action {
        0 => assert_eq!(count(stream, &text), Err(KMPS_ERROR_IN_USE)),
        1 => {
            _ = unsafe {
                kmps_stream_init(pattern, stream.cast(), size, &mut null_mut(), null_mut())
            }
        }
        _ => _ = compile_in(session, model, memory),
    };
    let mut meddler = Meddler {
        wait,
        delivered: 0,
        act: &mut act,
    };
    let (start, context) = (text.as_ptr().cast(), (&raw mut meddler).cast());
    let status = unsafe {
        kmps_stream_feed(
            stream,
            start,
            text.len(),
            Some(meddle),
            context,
            null_mut(),
            null_mut(),
        )
    };
    match status {
        KMPS_OK => assert_eq!(meddler.delivered, expected),
        KMPS_ERROR_IN_USE => assert_eq!(action, 1),
        _ => assert_eq!((status, action), (KMPS_ERROR_WRONG_HANDLE, 2)),
    }
}

/// The text lies anywhere in a pool, and so does the scratch.
pub fn overlap(session: &mut Session<'_>) {
    const STEP: usize = 32;
    let (model, pool) = (session.model(), session.buffer(ROOM + 256 * STEP));
    let text = session.text(model, 6);
    let (expected, length) = (score(session, model, &text), text.len());
    let (text_at, scratch_at) = (session.below(256) * (STEP + 1), session.below(256) * STEP);
    let (start, scratch) = (
        pool.wrapping_byte_add(text_at),
        pool.wrapping_byte_add(scratch_at),
    );
    unsafe { start.cast::<u8>().copy_from(text.as_ptr(), length) };
    let overlaps = length > 0 && text_at + length > scratch_at && text_at < scratch_at + ROOM;
    let mut log = f64::NAN;
    match unsafe {
        kmps_score_string(
            model,
            start.cast(),
            length,
            scratch,
            ROOM,
            &mut log,
            null_mut(),
        )
    } {
        KMPS_OK => assert_same_log(log, expected),
        status => assert!(overlaps || status == KMPS_ERROR_BUFFER_TOO_SMALL),
    }
    assert!(!overlaps || log.is_nan());

    // A result of a search is passed back, with the scratch that it lives in.
    let options = options!(kmps_nearest_options {
        edits: 1,
        budget: 2000
    });
    let (mut best, mut found) = (zeroed::<kmps_neighbor>(), 0);
    let mut search = |start, length, best: &mut kmps_neighbor| unsafe {
        let proof = &mut zeroed();
        let status = kmps_nearest_find(
            model,
            start,
            length,
            &options,
            scratch,
            ROOM,
            best,
            1,
            &mut found,
            proof,
            null_mut(),
        );
        (status, found)
    };
    if search(text.as_ptr().cast(), length, &mut best) == (KMPS_OK, 1) && best.length > 0 {
        assert_eq!(
            search(best.string, best.length, &mut zeroed()).0,
            KMPS_ERROR_INVALID_ARGUMENT
        );
    }
}

/// An image of one model with the pattern of another, and options of the wrong size.
pub fn mismatch(session: &mut Session<'_>) {
    let (model, other, memory) = (session.model(), session.model(), session.buffer(ROOM));
    let (pattern, mut size) = (compile_in(session, model, memory), 0);
    if !pattern.is_null()
        && unsafe { kmps_image_size(other, pattern, &mut size, null_mut()) } == KMPS_OK
    {
        let text = session.text(model, 6);
        for length in 0..=text.len() {
            assert_same_log(
                score(session, model, &text[..length]),
                score(session, other, &text[..length]),
            );
        }
    }
    let mut options = zeroed::<kmps_scan_options>();
    options.struct_size = session.below(size_of::<kmps_scan_options>()) as u32;
    let status = unsafe { kmps_pattern_size(model, &options, &mut size, null_mut()) };
    assert_eq!(status, KMPS_ERROR_INVALID_ARGUMENT);
}

/// Growing whichever buffer the error names ends in success.
pub fn retry(session: &mut Session<'_>) {
    let model = session.model();
    let text = session.text(model, 20);
    let (mut size, mut path) = (session.below(256), vec![0; 1 + session.below(8)]);
    for _ in 0..3 {
        let (mut error, scratch) = (zeroed::<kmps_error>(), session.buffer(size));
        let (start, states) = (text.as_ptr().cast(), path.as_mut_ptr());
        let status = unsafe {
            kmps_score_viterbi(
                model,
                start,
                text.len(),
                scratch,
                size,
                &mut 0.0,
                states,
                path.len(),
                &mut error,
            )
        };
        match (status, error.buffer) {
            (KMPS_ERROR_BUFFER_TOO_SMALL, KMPS_BUFFER_MEMORY) => size = error.needed,
            (KMPS_ERROR_BUFFER_TOO_SMALL, KMPS_BUFFER_OUTPUT) => path.resize(error.needed, 0),
            _ => return assert_eq!(status, KMPS_OK),
        }
    }
    panic!("two buffers were grown, and one is still short");
}
