//! Calls that make models.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use kmps::combine::*;
use kmps::compare::*;
use kmps::image::*;
use kmps::learn::*;
use kmps::model::*;
use kmps::motif::{kmps_motif_build, kmps_motif_build_size};
use kmps::status::*;

use super::score::score;
use super::session::{FIXED, Model, Session, assert_same_log, options, zeroed};

const WEIGHTS: [f64; 8] = [0.5, 0.25, 1.0, 0.125, 0.1, 0.0, 0.3, 1e-7];

/// Makes a model as [`Session::sized`] makes any call, and keeps it.
#[track_caller]
pub fn make(
    session: &mut Session<'_>,
    query: impl FnOnce(*mut usize, *mut kmps_error) -> kmps_status,
    call: impl Fn(*mut c_void, usize, *mut Model, *mut kmps_error) -> kmps_status,
) -> Option<Model> {
    let mut model = null();
    let made = session.sized(FIXED, query, |memory, size, error| {
        call(memory, size, &mut model, error)
    });
    session.models.extend(made.then_some(model));
    made.then_some(model)
}

pub fn describe(model: Model) -> kmps_model_info {
    let mut info = zeroed();
    assert_eq!(
        unsafe { kmps_model_describe(model, &mut info, null_mut()) },
        KMPS_OK
    );
    info
}

pub fn build(session: &mut Session<'_>) {
    let alphabet = session.pick(&["ACGT", "AT", "A", "abc"]);
    let (letters, states) = (alphabet.len(), 1 + session.below(6));
    let (normalize, endless) = (KMPS_MODEL_NORMALIZE, KMPS_MODEL_ENDLESS);
    let Some(flags) = session.pick(&[
        Some(normalize),
        Some(normalize | endless),
        Some(0),
        Some(endless),
        None,
    ]) else {
        let counts: Vec<_> = (0..letters * states)
            .map(|_| session.real(&WEIGHTS))
            .collect();
        let (alphabet, pseudocount) = (alphabet.as_ptr().cast(), session.real(&[0.0, 0.25]));
        make(
            session,
            |size, error| unsafe { kmps_motif_build_size(alphabet, letters, states, size, error) },
            |memory, size, model, error| unsafe {
                kmps_motif_build(
                    alphabet,
                    letters,
                    counts.as_ptr(),
                    states,
                    pseudocount,
                    memory,
                    size,
                    model,
                    error,
                )
            },
        );
        return;
    };
    let mut weights = |given: bool| {
        given.then(|| {
            (0..states)
                .map(|_| session.real(&WEIGHTS))
                .collect::<Vec<_>>()
        })
    };
    let (initial, finals) = (weights(states % 2 == 0), weights(flags & endless == 0));
    let count = session.below(16);
    let arc = |_| {
        let ends = session.below(states * states);
        let symbol = match session.below(256) {
            255 => letters as u32,
            220.. => KMPS_EPSILON,
            choice => (choice % letters) as u32,
        };
        kmps_arc {
            from: (ends / states) as u32,
            symbol,
            to: (ends % states) as u32,
            weight: session.real(&WEIGHTS),
        }
    };
    let arcs: Vec<_> = (0..count).map(arc).collect();
    let spec = options!(kmps_model_spec {
        flags: flags,
        states: states as u32,
        alphabet: alphabet.as_ptr().cast(),
        alphabet_length: letters,
        initial: initial.as_ref().map_or(null(), Vec::as_ptr),
        finals: finals.as_ref().map_or(null(), Vec::as_ptr),
        arcs: arcs.as_ptr(),
        arc_count: arcs.len(),
    });
    make(
        session,
        |size, error| unsafe { kmps_model_build_size(&spec, size, error) },
        |memory, size, model, error| unsafe { kmps_model_build(&spec, memory, size, model, error) },
    );
}

fn assert_same_scores(session: &mut Session<'_>, model: Model, copy: Model) {
    let text = session.text(model, 8);
    for length in 0..=text.len() {
        assert_same_log(
            score(session, model, &text[..length]),
            score(session, copy, &text[..length]),
        );
    }
}

/// An image of a model and perhaps a pattern, and its length.
pub fn image(
    session: &mut Session<'_>,
    model: Model,
    pattern: *const kmps::scan::pattern::kmps_pattern,
) -> Option<(*mut c_void, usize)> {
    let (mut image, mut length) = (null_mut(), 0);
    let written = session.sized(
        FIXED,
        |size, error| unsafe { kmps_image_size(model, pattern, size, error) },
        |memory, size, error| {
            image = memory;
            unsafe { kmps_image_write(model, pattern, memory, size, &mut length, error) }
        },
    );
    written.then_some((image, length))
}

/// Through an image, and through text.
pub fn reload(session: &mut Session<'_>) {
    let model = session.model();
    let (image, length) = image(session, model, null()).expect("every model has an image");
    let mut copy = null();
    let load = |memory, size, error| unsafe {
        kmps_model_load(image, length, memory, size, &mut copy, error)
    };
    assert_eq!(session.call(KMPS_MODEL_LOAD_SIZE, load), KMPS_OK);
    assert_same_scores(session, model, copy);
    session.models.push(copy);

    let (mut length, mut error) = (0, zeroed::<kmps_error>());
    unsafe { kmps_model_write(model, null_mut(), 0, &mut length, &mut error) };
    length = error.needed;
    let text = session.buffer(length).cast();
    assert_eq!(
        unsafe { kmps_model_write(model, text, length, &mut length, null_mut()) },
        KMPS_OK
    );
    let copy = make(
        session,
        |size, error| unsafe { kmps_model_parse_size(text, length, size, error) },
        |memory, size, model, error| unsafe {
            kmps_model_parse(text, length, null(), memory, size, model, error)
        },
    );
    assert_same_scores(session, model, copy.expect("written text is read back"));
}

pub fn tidy(session: &mut Session<'_>) {
    let model = session.model();
    let choice = session.below(3);
    let query = [
        kmps_model_trim_size,
        kmps_model_minimize_size,
        kmps_model_normalize_size,
    ][choice];
    let call = [kmps_model_trim, kmps_model_minimize, kmps_model_normalize][choice];
    let made = make(
        session,
        |size, error| unsafe { query(model, size, error) },
        |memory, size, result, error| unsafe { call(model, memory, size, result, error) },
    );
    let Some(copy) = made.filter(|_| choice < 2) else {
        return;
    };
    assert_same_scores(session, model, copy);
    let (options, mut result) = (options!(kmps_compare_options { budget: 100_000 }), zeroed());
    let decided = session.sized(
        FIXED,
        |size, error| unsafe { kmps_compare_equivalence_size(model, copy, size, error) },
        |memory, size, error| unsafe {
            kmps_compare_equivalence(model, copy, &options, memory, size, &mut result, error)
        },
    );
    if decided && result.verdict == KMPS_EQUIVALENCE_DIFFER {
        // Only a weight below the normal range, which has few digits, is changed by pushing.
        let witness =
            unsafe { std::slice::from_raw_parts(result.witness.cast(), result.witness_length) };
        assert!(score(session, model, witness) < f64::MIN_POSITIVE.ln());
    }
}

pub fn combine(session: &mut Session<'_>) {
    let (left, right) = (session.model(), session.model());
    let [a, b] = [left, right].map(describe);
    if a.states * b.states > 64 {
        return;
    }
    match session.below(3) {
        0 => {
            make(
                session,
                |size, error| unsafe { kmps_model_product_size(left, right, size, error) },
                |memory, size, result, error| unsafe {
                    kmps_model_product(left, right, memory, size, result, error)
                },
            );
        }
        1 => {
            let parts = [left, right].map(|model| kmps_mixture_part {
                model,
                weight: session.real(&WEIGHTS),
            });
            make(
                session,
                |size, error| unsafe { kmps_model_mixture_size(parts.as_ptr(), 2, size, error) },
                |memory, size, result, error| unsafe {
                    kmps_model_mixture(parts.as_ptr(), 2, memory, size, result, error)
                },
            );
        }
        _ => {
            let options = options!(kmps_compare_options {
                samples: 4,
                budget: 20_000
            });
            let spare = session.spare();
            session.sized(
                spare,
                |size, error| unsafe { kmps_compare_models_size(left, right, size, error) },
                |memory, size, error| unsafe {
                    kmps_compare_models(left, right, &options, memory, size, &mut zeroed(), error)
                },
            );
        }
    }
}

pub fn learn(session: &mut Session<'_>) {
    let source = session.model();
    let sample = session.text(source, 40);
    let ends = [session.below(sample.len() + 1), sample.len()];
    let options = options!(kmps_learn_options {
        flags: session.pick(&[0, KMPS_LEARN_ENDLESS]),
        kind: session.below(3) as u32,
        order: session.pick(&[0, 1, 2, 5, u32::MAX]),
        max_states: session.pick(&[0, 1, 7, u32::MAX]),
        min_frequency: session.real(&[0.0, 0.1]),
        smoothing: session.real(&[0.0, 0.01]),
    });
    let spare = session.spare();
    learn_from(session, &sample, &ends, &options, spare);
}

/// Learns a model from the records that end at each of `ends` in `text`, and keeps it.
pub fn learn_from(
    session: &mut Session<'_>,
    text: &[u8],
    ends: &[usize],
    options: &kmps_learn_options,
    spare: (bool, usize),
) -> Option<Model> {
    let (text, length) = (text.as_ptr().cast(), text.len());
    let (ends, count, mut learner) = (ends.as_ptr(), ends.len(), null());
    let learned = session.sized(
        spare,
        |size, error| unsafe { kmps_learner_size(text, length, ends, count, options, size, error) },
        |memory, size, error| unsafe {
            kmps_learner_run(
                text,
                length,
                ends,
                count,
                options,
                memory,
                size,
                &mut learner,
                error,
            )
        },
    );
    learned.then_some(())?;
    make(
        session,
        |size, error| unsafe { kmps_learner_model_size(learner, size, error) },
        |memory, size, model, error| unsafe {
            kmps_learner_model(learner, memory, size, model, error)
        },
    )
}
