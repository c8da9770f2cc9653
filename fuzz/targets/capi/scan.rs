//! Every scan engine, with any memory, chunks and pauses, against the direct one and against scoring.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use kmps::image::{KMPS_PATTERN_LOAD_SIZE, kmps_pattern_load};
use kmps::scan::pattern::*;
use kmps::scan::stream::*;
use kmps::status::KMPS_OK;

use super::models::image;
use super::score::score;
use super::session::{FIXED, Model, Session, assert_same_log, options};

/// End, start and strand, which is the order of matches; and the log.
type Found = ((u64, u64, u32), f64);

struct Collector {
    found: Vec<Found>,
    pause_every: usize,
}

unsafe extern "C" fn collect(context: *mut c_void, found: *const kmps_match) -> i32 {
    let (collector, found) = unsafe { (&mut *context.cast::<Collector>(), &*found) };
    collector
        .found
        .push(((found.end, found.start, found.reverse), found.logp));
    i32::from(collector.found.len() % collector.pause_every == 0)
}

fn matches(
    session: &mut Session<'_>,
    pattern: *const kmps_pattern,
    text: &[u8],
) -> Option<Vec<Found>> {
    let mut stream = null_mut();
    let ready = session.sized(
        FIXED,
        |size, error| unsafe { kmps_stream_size(pattern, size, error) },
        |memory, size, error| unsafe {
            kmps_stream_init(pattern, memory, size, &mut stream, error)
        },
    );
    if !ready {
        return None;
    }
    let mut collector = Collector {
        found: Vec::new(),
        pause_every: session.pick(&[usize::MAX, 1, 3]),
    };
    let context = (&raw mut collector).cast();
    for mut chunk in text.chunks(session.pick(&[usize::MAX, 1, 7, 100])) {
        while !chunk.is_empty() {
            let (start, mut consumed) = (chunk.as_ptr().cast(), 0);
            let status = unsafe {
                kmps_stream_feed(
                    stream,
                    start,
                    chunk.len(),
                    Some(collect),
                    context,
                    &mut consumed,
                    null_mut(),
                )
            };
            assert_eq!(status, KMPS_OK);
            chunk = &chunk[consumed..];
        }
    }
    let mut count = 0;
    unsafe {
        assert_eq!(
            kmps_stream_finish(stream, Some(collect), context, null_mut()),
            KMPS_OK
        );
        assert_eq!(kmps_stream_reset(stream, null_mut()), KMPS_OK);
        assert_eq!(
            kmps_stream_count(
                stream,
                text.as_ptr().cast(),
                text.len(),
                &mut count,
                null_mut()
            ),
            KMPS_OK
        );
    }
    assert_eq!(count, collector.found.len() as u64);
    Some(collector.found)
}

fn compile(
    session: &mut Session<'_>,
    model: Model,
    threshold: f64,
    options: &kmps_scan_options,
) -> Option<*const kmps_pattern> {
    let (mut pattern, spare) = (null(), session.spare());
    let compiled = session.sized(
        spare,
        |size, error| unsafe { kmps_pattern_size(model, options, size, error) },
        |memory, size, error| unsafe {
            kmps_pattern_compile(model, threshold, options, memory, size, &mut pattern, error)
        },
    );
    compiled.then_some(pattern)
}

pub fn agree(session: &mut Session<'_>) {
    let model = session.model();
    let threshold = session.real(&[0.01, 0.25, 0.0625, 1e-4, 1.0]);
    let mut options = options!(kmps_scan_options {
        flags: session.pick(&[
            0,
            KMPS_SCAN_BOTH_STRANDS,
            KMPS_SCAN_ENDS,
            KMPS_SCAN_BOTH_STRANDS | KMPS_SCAN_ENDS
        ]),
        min_length: session.pick(&[0, 2, 5]),
        max_length: session.pick(&[6, 0, 1, 20, u32::MAX]),
        engine: KMPS_ENGINE_DIRECT,
    });
    let longest = session.pick(&[12, 100, 1500]);
    let text = session.text(model, longest);
    let direct = compile(session, model, threshold, &options);
    let text = &text[..text.len().min(if (1..=20).contains(&options.max_length) {
        longest
    } else {
        100
    })];
    let Some(expected) = direct.and_then(|pattern| matches(session, pattern, text)) else {
        return;
    };
    assert!(expected.is_sorted_by(|a, b| a.0 < b.0));
    if options.flags == 0 && text.len() <= 12 {
        check_by_scoring(session, model, threshold, &options, text, &expected);
    }

    options.engine = session.pick(&[KMPS_ENGINE_AUTO, KMPS_ENGINE_TABLE]);
    options.table_bytes = session.pick(&[0, 1, 600]);
    let Some(pattern) = compile(session, model, threshold, &options) else {
        return;
    };
    let loaded = image(session, model, pattern).map(|(image, length)| {
        let mut loaded = null();
        let load = |memory, size, error| unsafe {
            kmps_pattern_load(image, length, memory, size, &mut loaded, error)
        };
        assert_eq!(session.call(KMPS_PATTERN_LOAD_SIZE, load), KMPS_OK);
        loaded
    });
    for pattern in loaded.into_iter().chain([pattern]) {
        let Some(found) = matches(session, pattern, text) else {
            continue;
        };
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            assert_eq!(found.0, expected.0);
            assert_same_log(found.1, expected.1);
        }
    }
}

fn check_by_scoring(
    session: &mut Session<'_>,
    model: Model,
    threshold: f64,
    options: &kmps_scan_options,
    text: &[u8],
    found: &[Found],
) {
    let longest = if options.max_length == 0 {
        u32::MAX
    } else {
        options.max_length
    };
    for (start, end) in (1..=text.len()).flat_map(|end| (0..end).map(move |start| (start, end))) {
        let log = score(session, model, &text[start..end]);
        let allowed = (options.min_length..=longest).contains(&((end - start) as u32));
        let reported = found
            .iter()
            .find(|found| found.0 == (end as u64, start as u64, 0));
        match reported {
            Some(found) => {
                assert!(allowed && log >= threshold.ln() - 2e-9);
                assert_same_log(found.1, log);
            }
            None => assert!(!allowed || log < threshold.ln(), "{start}..{end} is missed"),
        }
    }
}
