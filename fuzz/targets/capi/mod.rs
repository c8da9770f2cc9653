//! Sequences of C calls, chosen by the input. Every buffer is dirty and exactly its stated size, so
//! that the sanitizer sees any stray access; and wherever two routes give one answer, both are taken.
//!
//! Safety, for every call in these modules: a pointer is NULL, a handle in a buffer of the live
//! session, or the start of as many items as the length passed with it.

#![allow(unsafe_code, reason = "it calls the C API as C does")]
#![allow(clippy::undocumented_unsafe_blocks)]

mod models;
pub mod noisy;
mod scan;
mod score;
mod search;
mod session;
mod slips;
pub mod training;

use session::Session;

const MOST_STEPS: usize = 8;

pub fn run(data: &[u8]) {
    let steps: [fn(&mut Session<'_>); 16] = [
        models::build,
        score::agree,
        scan::agree,
        search::nearest,
        search::consensus,
        models::reload,
        models::tidy,
        models::combine,
        models::learn,
        search::correct,
        score::refuse_bad_handles,
        slips::rebuild,
        slips::reenter,
        slips::overlap,
        slips::mismatch,
        slips::retry,
    ];
    let mut session = Session::new(data);
    models::build(&mut session);
    for _ in 0..MOST_STEPS {
        if session.is_over() {
            break;
        }
        session.pick(&steps)(&mut session);
    }
}
