//! Probabilistic finite automata in memory that the caller owns.
//!
//! A [`Model`] gives every string a probability: the sum over all its paths. Three modules answer the
//! main questions about it exactly.
//!
//! - [`score`]: how probable is this string?
//! - [`scan`]: where in this stream is there a substring of probability at least p?
//! - [`nearest`]: which string within k edits of this one is the most probable?
//!
//! Nothing here allocates. Each operation has a size query, and takes a byte buffer of that size,
//! which may be a static array. Probabilities come back as natural logs.
//!
//! ```
//! use kmps_core::model::pfa;
//! use kmps_core::score::Scorer;
//!
//! let text = b"alphabet a b\ninitial s 1\narc s a s 1/2\narc s b s 1/4\nfinal s 1/4";
//! let (mut memory, mut scratch) = ([0; 4096], [0; 256]);
//! let model = pfa::parse(text, &Default::default(), &mut memory)?;
//! let logp = Scorer::new(&model, &mut scratch)?.score(b"ab");
//! assert!((logp.exp() - 1.0 / 32.0).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

#![no_std]

#[cfg(test)]
extern crate std;

mod base;
mod forward;
pub mod model;

pub mod bounds;
pub mod score;

pub mod classify;
pub mod combine;
pub mod compare;
pub mod consensus;
pub mod correct;
pub mod find;
pub mod grammar;
pub mod image;
pub mod learn;
pub mod motif;
pub mod nearest;
pub mod sample;
pub mod scan;
pub mod transducer;

pub use base::error::{Buffer, Error, Result, Status};
#[doc(hidden)]
pub use base::fingerprint::Fingerprint;
pub use base::proof::Proof;
pub use model::Model;
