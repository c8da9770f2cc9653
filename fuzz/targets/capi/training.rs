//! Baum-Welch and state merging, on little and odd data.

use std::ptr::{null, null_mut};

use kmps::learn::fit::*;
use kmps::learn::*;
use kmps::status::KMPS_OK;

use super::models::{build, learn_from, make};
use super::score::score;
use super::session::{FIXED, Model, Session, assert_no_greater, options};

struct Records {
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Records {
    fn total(&self, session: &mut Session<'_>, model: Model) -> f64 {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let spans = starts.zip(&self.ends);
        spans
            .map(|(start, &end)| score(session, model, &self.text[start..end]))
            .sum()
    }
}

fn learn(session: &mut Session<'_>, records: &Records) {
    let options = options!(kmps_learn_options {
        flags: session.pick(&[0, KMPS_LEARN_ENDLESS]),
        kind: session.pick(&[
            KMPS_LEARN_EM,
            KMPS_LEARN_HMM,
            KMPS_LEARN_MERGE,
            KMPS_LEARN_BEST
        ]),
        max_states: session.pick(&[3, 1, 2, 9]),
        smoothing: session.real(&[0.0, 0.01]),
        effort: 0.01,
        seed: session.below(4) as u64,
    });
    let model = learn_from(session, &records.text, &records.ends, &options, FIXED);
    // In DNA, an `N` is left out of the alphabet.
    if let Some(model) = model.filter(|_| options.smoothing == 0.0 && !records.text.contains(&b'N'))
    {
        assert!(records.total(session, model).is_finite());
    }
}

fn fit(session: &mut Session<'_>, records: &Records) {
    let start = session.model();
    let options = options!(kmps_fit_options {
        flags: session.pick(&[0, KMPS_FIT_HMM]),
        iterations: session.pick(&[1, 3]),
        hold_out_every: session.pick(&[0, 0, 2]),
        prior: session.real(&[0.0, 0.0, 0.5]),
    });
    let (text, length) = (records.text.as_ptr().cast(), records.text.len());
    let (ends, count, mut fitter) = (records.ends.as_ptr(), records.ends.len(), null());
    let fitted = session.sized(
        FIXED,
        |size, error| unsafe {
            kmps_fitter_size(start, text, length, ends, count, &options, size, error)
        },
        |memory, size, error| unsafe {
            kmps_fitter_run(
                start,
                text,
                length,
                ends,
                count,
                &options,
                memory,
                size,
                &mut fitter,
                error,
            )
        },
    );
    if !fitted {
        return;
    }
    let mut log = 0.0;
    assert_eq!(
        unsafe { kmps_fitter_result(fitter, &mut 0, &mut log, null_mut()) },
        KMPS_OK
    );
    assert!(log.is_finite());
    let model = make(
        session,
        |size, error| unsafe { kmps_fitter_model_size(fitter, size, error) },
        |memory, size, model, error| unsafe {
            kmps_fitter_model(fitter, memory, size, model, error)
        },
    );
    if let Some(model) = model.filter(|_| options.prior == 0.0 && options.hold_out_every == 0) {
        let before = records.total(session, start);
        // The weights of the start may sum to a little over 1.
        assert_no_greater(before - 1e-3, records.total(session, model));
    }
}

pub fn run(data: &[u8]) {
    let session = &mut Session::new(data);
    build(session);
    if session.is_over() {
        return;
    }
    let (source, mut text, mut ends) = (session.model(), Vec::new(), Vec::new());
    for _ in 0..session.below(14) {
        text.extend(session.text(source, 20));
        ends.push(text.len());
    }
    let records = Records { text, ends };
    if session.below(2) == 1 {
        learn(session, &records);
    }
    fit(session, &records);
}
