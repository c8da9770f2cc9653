//! Noisy patterns: whole reads against chunks, vectors against one lane, and a high threshold
//! against a low one.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use kmps::find::demux::*;
use kmps::find::patterns::*;
use kmps::find::search::*;
use kmps::status::KMPS_OK;

use super::session::{FIXED, Session, options, zeroed};

/// Scores are right to this many bits.
const DOUBT: f32 = 0.01;

struct Read {
    bases: Vec<u8>,
    /// Empty, or one for each base.
    scores: Vec<u8>,
}

impl Read {
    fn scores_from(&self, start: usize) -> *const u8 {
        match self.scores.is_empty() {
            true => null(),
            false => self.scores[start..].as_ptr(),
        }
    }
}

fn letters(session: &mut Session<'_>, most: usize) -> Vec<u8> {
    let length = session.below(most + 1);
    (0..length)
        .map(|_| session.pick(b"ACGTACGTACGTACGN"))
        .collect()
}

fn compile(session: &mut Session<'_>, all: &[Vec<u8>]) -> Option<*const kmps_patterns> {
    let rates = kmps_error_rates {
        substitution: session.real(&[0.05, 0.0, 0.3, 1e-9]),
        insertion: session.real(&[0.03, 0.0, 0.3, 1e-9]),
        deletion: session.real(&[0.05, 0.0, 0.3, 1e-9]),
    };
    let source = |bases: &Vec<u8>| kmps_pattern_source {
        letters: bases.as_ptr().cast(),
        length: bases.len(),
        rates: &rates,
        rate_count: 1,
        ..zeroed()
    };
    let sources: Vec<_> = all.iter().map(source).collect();
    let background = [session.real(&[1.0, 0.2, 1e-4]), 1.0, 1.0, 1.0];
    let options = options!(kmps_patterns_options {
        flags: session.pick(&[0, KMPS_PATTERNS_BOTH_STRANDS]),
        partial: session.pick(&[KMPS_PARTIAL_NONE, KMPS_PARTIAL_ENDS, KMPS_PARTIAL_ANYWHERE]),
        background: background.as_ptr(),
        background_count: background.len(),
    });
    let (start, count, mut patterns) = (sources.as_ptr(), sources.len(), null());
    let compiled = session.sized(
        FIXED,
        |size, error| unsafe { kmps_patterns_size(start, count, &options, size, error) },
        |memory, size, error| unsafe {
            kmps_patterns_compile(start, count, &options, memory, size, &mut patterns, error)
        },
    );
    compiled.then_some(patterns)
}

unsafe extern "C" fn collect(context: *mut c_void, site: *const kmps_site) -> i32 {
    unsafe { (*context.cast::<Vec<kmps_site>>()).push(*site) };
    0
}

fn finder(
    session: &mut Session<'_>,
    patterns: *const kmps_patterns,
    read: &Read,
    bits: f64,
) -> Option<*const kmps_finder> {
    let qualities = KMPS_FINDER_QUALITIES * u32::from(!read.scores.is_empty());
    let options = options!(kmps_finder_options {
        flags: KMPS_FINDER_BITS | qualities | session.pick(&[0, KMPS_FINDER_PORTABLE]),
        bits: bits,
    });
    let mut finder = null();
    let status = session.call(KMPS_FINDER_SIZE, |memory, size, error| unsafe {
        kmps_finder_init(patterns, &options, memory, size, &mut finder, error)
    });
    (status == KMPS_OK).then_some(finder)
}

fn sites(
    session: &mut Session<'_>,
    finder: *const kmps_finder,
    read: &Read,
) -> Option<Vec<kmps_site>> {
    let mut found = Vec::new();
    let (text, length) = (read.bases.as_ptr().cast(), read.bases.len());
    let spare = (true, session.pick(&[0, 1 << 17]));
    let is_done = session.sized(
        spare,
        |size, error| unsafe { kmps_finder_scratch_size(finder, size, error) },
        |scratch, size, error| unsafe {
            found.clear();
            let (scores, context) = (read.scores_from(0), (&raw mut found).cast());
            kmps_finder_find(
                finder,
                text,
                scores,
                length,
                null(),
                1,
                scratch,
                size,
                Some(collect),
                context,
                error,
            )
        },
    );
    is_done.then_some(found)
}

fn streamed(
    session: &mut Session<'_>,
    finder: *const kmps_finder,
    read: &Read,
) -> Option<Vec<kmps_site>> {
    let (mut stream, mut found, mut size) = (null_mut(), Vec::new(), 0);
    session
        .sized(
            FIXED,
            |size, error| unsafe { kmps_site_stream_size(finder, size, error) },
            |memory, size, error| unsafe {
                kmps_site_stream_init(finder, memory, size, &mut stream, error)
            },
        )
        .then_some(())?;
    assert_eq!(
        unsafe { kmps_finder_scratch_size(finder, &mut size, null_mut()) },
        KMPS_OK
    );
    let (scratch, context) = (session.buffer(size), (&raw mut found).cast());
    let step = session.pick(&[1, 7, 100]);
    for (index, chunk) in read.bases.chunks(step).enumerate() {
        let (text, scores, mut consumed) =
            (chunk.as_ptr().cast(), read.scores_from(index * step), 0);
        let status = unsafe {
            kmps_site_stream_feed(
                stream,
                text,
                scores,
                chunk.len(),
                scratch,
                size,
                Some(collect),
                context,
                &mut consumed,
                null_mut(),
            )
        };
        assert_eq!((status, consumed), (KMPS_OK, chunk.len()));
    }
    let mut done = 0;
    let status = unsafe {
        kmps_site_stream_finish(
            stream,
            scratch,
            size,
            Some(collect),
            context,
            &mut done,
            null_mut(),
        )
    };
    assert_eq!((status, done), (KMPS_OK, 1));
    Some(found)
}

/// Rounding may choose among ends that tie, so only the best score must be the same.
fn best(sites: &[kmps_site]) -> f32 {
    sites.iter().map(|site| site.bits).fold(0.0, f32::max)
}

fn find(session: &mut Session<'_>, patterns: *const kmps_patterns, read: &Read) -> Option<()> {
    let lowest = finder(session, patterns, read, 0.0)?;
    let all = sites(session, lowest, read)?;
    let is_inside = |site: &kmps_site| site.start < site.end && site.end <= read.bases.len() as u64;
    assert!(all.iter().all(is_inside));
    assert!((best(&streamed(session, lowest, read)?) - best(&all)).abs() < DOUBT);
    let highest = finder(session, patterns, read, (best(&all) - DOUBT).into())?;
    assert!((best(&sites(session, highest, read)?) - best(&all)).abs() < DOUBT);
    Some(())
}

fn demux(session: &mut Session<'_>, patterns: *const kmps_patterns, read: &Read) -> Option<()> {
    let options = options!(kmps_demux_options {
        flags: KMPS_DEMUX_QUALITIES * u32::from(!read.scores.is_empty()),
        ends: session.pick(&[KMPS_ENDS_START, KMPS_ENDS_EITHER, KMPS_ENDS_BOTH]),
        window: session.pick(&[0, 1, 30]),
    });
    let (init, mut demux) = (
        session.pick(&[kmps_demux_init, kmps_demux_init_small]),
        null(),
    );
    let status = session.call(KMPS_DEMUX_SIZE, |memory, size, error| unsafe {
        init(patterns, &options, memory, size, &mut demux, error)
    });
    (status == KMPS_OK).then_some(())?;

    // Enough copies to be called side by side.
    const COPIES: usize = 4;
    let copies = Read {
        bases: read.bases.repeat(COPIES),
        scores: read.scores.repeat(COPIES),
    };
    let ends: [usize; COPIES] = std::array::from_fn(|copy| (copy + 1) * read.bases.len());
    let (mut calls, mut channel, mut alone) = (
        [zeroed::<kmps_call>(); COPIES],
        null_mut(),
        zeroed::<kmps_call>(),
    );
    let is_ready = session.sized(
        FIXED,
        |size, error| unsafe { kmps_demux_recommended_size(demux, size, error) },
        |scratch, size, error| unsafe {
            let (text, scores) = (copies.bases.as_ptr().cast(), copies.scores_from(0));
            kmps_demux_call(
                demux,
                text,
                scores,
                copies.bases.len(),
                ends.as_ptr(),
                COPIES,
                scratch,
                size,
                calls.as_mut_ptr(),
                error,
            )
        },
    ) && session.sized(
        FIXED,
        |size, error| unsafe { kmps_channel_size(demux, size, error) },
        |memory, size, error| unsafe {
            kmps_channel_init(demux, memory, size, &mut channel, error)
        },
    );
    is_ready.then_some(())?;
    let step = session.pick(&[1, 7, 320]);
    for (index, chunk) in read.bases.chunks(step).enumerate() {
        let (text, scores) = (chunk.as_ptr().cast(), read.scores_from(index * step));
        let status =
            unsafe { kmps_channel_feed(channel, text, scores, chunk.len(), &mut 0, null_mut()) };
        assert_eq!(status, KMPS_OK);
    }
    assert!(session.sized(
        FIXED,
        |size, error| unsafe { kmps_demux_scratch_size(demux, size, error) },
        |scratch, size, error| unsafe {
            kmps_channel_call(channel, scratch, size, &mut alone, error)
        },
    ));
    assert!((0.0..=1.0).contains(&alone.confidence) && !alone.bits.is_nan());
    // With both ends, a confidence on the line may change which end is reported.
    if options.ends == KMPS_ENDS_START {
        assert!((alone.bits.max(0.0) - calls[0].bits.max(0.0)).abs() < DOUBT);
    }
    Some(())
}

pub fn run(data: &[u8]) {
    let session = &mut Session::new(data);
    let flanks = [letters(session, 8), letters(session, 12)];
    let all: Vec<_> = (0..1 + session.below(3))
        .map(|_| [&flanks[0][..], &letters(session, 24), &flanks[1]].concat())
        .collect();
    let mut bases = Vec::new();
    for _ in 0..session.below(4) {
        let copy = &all[session.below(all.len())];
        let (head, tail) = copy.split_at(session.below(copy.len() + 1));
        let lost = session.below(tail.len().min(3) + 1);
        bases.extend([head, &letters(session, 3), &tail[lost..]].concat());
    }
    let scores = session.pick(&[&[][..], &[30, 2, 0, 255, 12]]);
    let scores = scores.iter().cycle().take(bases.len()).copied().collect();
    let read = Read { bases, scores };
    if let Some(patterns) = compile(session, &all) {
        find(session, patterns, &read);
        demux(session, patterns, &read);
    }
}
