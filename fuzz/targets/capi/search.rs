//! The searches: against each other, and against scoring what they return.

use std::ffi::c_char;
use std::ptr::{null, null_mut};

use kmps::bounds::*;
use kmps::consensus::*;
use kmps::correct::*;
use kmps::nearest::*;
use kmps::sample::*;
use kmps::status::*;

use super::score::score;
use super::session::{FIXED, Session, assert_no_greater, assert_same_log, options, zeroed};

const BUDGETS: [u64; 3] = [100_000, 1, 300];

fn string(start: *const c_char, length: usize) -> Vec<u8> {
    (0..length)
        .map(|place| unsafe { start.cast::<u8>().add(place).read() })
        .collect()
}

pub fn nearest(session: &mut Session<'_>) {
    const MOST: usize = 4;
    let model = session.model();
    let text = session.text(model, 6);
    let (start, length) = (text.as_ptr().cast(), text.len());
    let mut options = options!(kmps_nearest_options {
        metric: session.below(2) as u32,
        edits: session.pick(&[1, 0, 2, 7, usize::MAX]),
        top: session.pick(&[1, 0, MOST, usize::MAX]),
        threshold: session.real(&[0.0, 0.0, 0.01]),
    });
    let mut proved: Option<Vec<f64>> = None;
    for method in [0, 1, 1] {
        options.budget = session.pick(&BUDGETS);
        let query = [kmps_nearest_enumerate_size, kmps_nearest_size][method];
        let find = [kmps_nearest_enumerate, kmps_nearest_find][method];
        let (mut found, mut count, mut proof) = (zeroed::<[kmps_neighbor; MOST]>(), 0, zeroed());
        let spare = session.spare();
        if !session.sized(
            spare,
            |size, error| unsafe { query(model, length, &options, size, error) },
            |memory, size, error| unsafe {
                find(
                    model,
                    start,
                    length,
                    &options,
                    memory,
                    size,
                    found.as_mut_ptr(),
                    MOST,
                    &mut count,
                    &mut proof,
                    error,
                )
            },
        ) {
            continue;
        }
        for neighbor in &found[..count] {
            assert!(neighbor.distance <= options.edits);
            assert_same_log(
                neighbor.logp,
                score(session, model, &string(neighbor.string, neighbor.length)),
            );
        }
        let logs: Vec<_> = found[..count]
            .iter()
            .map(|neighbor| neighbor.logp)
            .collect();
        match (&proved, proof.exact) {
            (Some(best), 1) => {
                assert_eq!(best.len(), logs.len());
                best.iter()
                    .zip(logs)
                    .for_each(|(&a, b)| assert_same_log(a, b));
            }
            (Some(best), _) if !best.is_empty() => {
                assert_no_greater(best[0], logs.into_iter().fold(proof.log_bound, f64::max));
            }
            (None, 1) => proved = Some(logs),
            _ => {}
        }
    }
}

pub fn consensus(session: &mut Session<'_>) {
    let model = session.model();
    let (min_length, max_length) = (session.pick(&[0, 2, 9]), session.pick(&[9, 0, 3, u64::MAX]));
    let options = options!(kmps_consensus_options {
        top: session.pick(&[1, 3, u64::MAX]),
        min_length: min_length,
        max_length: max_length,
        budget: session.pick(&BUDGETS),
    });
    let (mut ranking, spare) = (null(), session.spare());
    if !session.sized(
        spare,
        |size, error| unsafe { kmps_consensus_size(model, &options, size, error) },
        |memory, size, error| unsafe {
            kmps_consensus_search(model, &options, memory, size, &mut ranking, error)
        },
    ) {
        return;
    }
    let mut info: kmps_ranking_info = zeroed();
    assert_eq!(
        unsafe { kmps_ranking_describe(ranking, &mut info, null_mut()) },
        KMPS_OK
    );
    let mut bound = if info.proof.exact == 1 {
        f64::NEG_INFINITY
    } else {
        info.proof.log_bound
    };
    for index in 0..info.count.min(3) {
        let mut found: kmps_ranked_string = zeroed();
        assert_eq!(
            unsafe { kmps_ranking_get(ranking, index, &mut found, null_mut()) },
            KMPS_OK
        );
        assert_same_log(
            found.logp,
            score(session, model, &string(found.codes, found.length)),
        );
        bound = bound.max(found.logp);
    }

    let options = options!(kmps_sample_options {
        min_length: min_length,
        max_length: max_length
    });
    let mut sampler = null_mut();
    let ready = session.sized(
        FIXED,
        |size, error| unsafe { kmps_sampler_size(model, &options, size, error) },
        |memory, size, error| unsafe {
            kmps_sampler_init(model, &options, memory, size, &mut sampler, error)
        },
    );
    for _ in (0..4).filter(|_| ready) {
        let (codes, mut length) = (session.buffer(12).cast(), 0);
        if unsafe {
            kmps_sampler_draw(
                sampler,
                KMPS_SAMPLE_ONCE,
                codes,
                12,
                &mut length,
                null_mut(),
            )
        } == KMPS_OK
        {
            let log = score(session, model, &string(codes, length));
            assert!(log.is_finite());
            // The bounds take each state's weights to sum to at most 1, and 1 + 1e-6 is let pass.
            assert_no_greater(log - 1e-6 * (length + 2) as f64, bound);
        }
    }

    let options = options!(kmps_lengths_options {
        threshold: session.real(&[0.25, 0.01])
    });
    session.sized(
        FIXED,
        |size, error| unsafe { kmps_lengths_size(model, size, error) },
        |memory, size, error| unsafe {
            kmps_lengths_find(model, &options, memory, size, &mut zeroed(), error)
        },
    );
}

pub fn correct(session: &mut Session<'_>) {
    const ROOM: usize = 256;
    let model = session.model();
    let text = session.text(model, 30);
    let options = options!(kmps_correct_options {
        error_rate: session.real(&[0.1, 0.0, 1.0]),
        insertion_rate: session.real(&[0.0, 0.1]),
        deletion_rate: session.real(&[0.0, 0.1]),
        beam: session.real(&[0.0, 3.0]),
    });
    let (mut corrector, spare) = (null_mut(), session.spare());
    if !session.sized(
        spare,
        |size, error| unsafe { kmps_corrector_size(model, &options, size, error) },
        |memory, size, error| unsafe {
            kmps_corrector_init(model, &options, memory, size, &mut corrector, error)
        },
    ) {
        return;
    }
    let (original, mut result) = (session.buffer(ROOM).cast(), zeroed());
    let status = unsafe {
        kmps_corrector_finish(
            corrector,
            text.as_ptr().cast(),
            text.len(),
            original,
            ROOM,
            &mut result,
            null_mut(),
        )
    };
    if status == KMPS_OK && result.logp > f64::NEG_INFINITY {
        let log = score(session, model, &string(original, result.length));
        assert!(log.is_finite());
    }
}
