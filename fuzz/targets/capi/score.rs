//! Every way to score a string.

use std::ptr::{null, null_mut};

use kmps::model::kmps_model_describe;
use kmps::score::*;
use kmps::status::*;

use super::models::describe;
use super::session::{FIXED, Model, Session, assert_no_greater, assert_same_log, zeroed};

pub fn score(session: &mut Session<'_>, model: Model, text: &[u8]) -> f64 {
    let (mut size, mut log) = (0, f64::NAN);
    assert_eq!(
        unsafe { kmps_scorer_size(model, &mut size, null_mut()) },
        KMPS_OK
    );
    let status = session.call(size, |memory, size, error| unsafe {
        kmps_score_string(
            model,
            text.as_ptr().cast(),
            text.len(),
            memory,
            size,
            &mut log,
            error,
        )
    });
    assert!(
        status == KMPS_OK && log < f64::INFINITY,
        "status {status}, log {log}"
    );
    log
}

/// The score of the whole string, prefix or suffix, fed in chunks.
fn streamed(session: &mut Session<'_>, model: Model, text: &[u8], kind: usize) -> Option<f64> {
    let query = [
        kmps_scorer_fast_size,
        kmps_scorer_affix_size,
        kmps_scorer_affix_size,
    ][kind];
    let init = [
        kmps_scorer_init,
        kmps_scorer_init_prefix,
        kmps_scorer_init_suffix,
    ][kind];
    let (mut scorer, mut log) = (null_mut(), f64::NAN);
    let ready = session.sized(
        FIXED,
        |size, error| unsafe { query(model, size, error) },
        |memory, size, error| unsafe { init(model, memory, size, &mut scorer, error) },
    );
    if !ready {
        return None;
    }
    let feed = |chunk: &[u8]| unsafe {
        kmps_scorer_feed(scorer, chunk.as_ptr().cast(), chunk.len(), null_mut())
    };
    assert_eq!(
        (feed(b"AN"), unsafe {
            kmps_scorer_reset(scorer, null_mut())
        }),
        (KMPS_OK, KMPS_OK)
    );
    assert!(
        text.chunks(1 + session.below(256))
            .all(|chunk| feed(chunk) == KMPS_OK)
    );
    assert_eq!(
        unsafe { kmps_scorer_result(scorer, &mut log, null_mut(), 0, null_mut()) },
        KMPS_OK
    );
    Some(log)
}

pub fn agree(session: &mut Session<'_>) {
    let model = session.model();
    let longest = session.pick(&[6, 30, 600]);
    let text = session.text(model, longest);
    let (start, length) = (text.as_ptr().cast(), text.len());
    let forward = score(session, model, &text);
    assert_same_log(
        forward,
        streamed(session, model, &text, 0).expect("any model scores"),
    );

    let mut log = f64::NAN;
    assert!(session.sized(
        FIXED,
        |size, error| unsafe { kmps_score_backward_size(model, size, error) },
        |memory, size, error| unsafe {
            kmps_score_backward(
                model,
                start,
                length,
                memory,
                size,
                &mut log,
                null_mut(),
                0,
                error,
            )
        },
    ));
    assert_same_log(forward, log);

    let mut path = vec![0; length + 1];
    if session.sized(
        FIXED,
        |size, error| unsafe { kmps_score_viterbi_size(model, length, size, error) },
        |memory, size, error| unsafe {
            kmps_score_viterbi(
                model,
                start,
                length,
                memory,
                size,
                &mut log,
                path.as_mut_ptr(),
                length + 1,
                error,
            )
        },
    ) {
        assert_no_greater(log, forward);
        assert_eq!(log.is_finite(), forward.is_finite());
        if describe(model).deterministic == 1 {
            assert_same_log(log, forward);
        }
    }

    let affixes = [1, 2].map(|kind| streamed(session, model, &text, kind));
    let has_infix = length <= 30
        && session.sized(
            FIXED,
            |size, error| unsafe { kmps_score_infix_size(model, length, size, error) },
            |memory, size, error| unsafe {
                kmps_score_infix(model, start, length, memory, size, &mut log, error)
            },
        );
    for affix in affixes
        .into_iter()
        .flatten()
        .filter(|_| describe(model).endless == 0)
    {
        assert_no_greater(forward, affix);
        if has_infix {
            assert_no_greater(affix, log);
        }
    }
}

pub fn refuse_bad_handles(session: &mut Session<'_>) {
    let model = session.model();
    let dirty = session.buffer(1024).cast_const().cast();
    for bad in [null(), dirty, model.wrapping_byte_add(1)] {
        assert_ne!(
            unsafe { kmps_model_describe(bad, &mut zeroed(), null_mut()) },
            KMPS_OK
        );
    }
    let status = unsafe { kmps_scorer_feed(model.cast_mut().cast(), null(), 0, null_mut()) };
    assert_eq!(status, KMPS_ERROR_WRONG_HANDLE);
}
