//! The bottom layer: memory, errors, numbers and linear algebra. Nothing here knows about automata.

pub(crate) mod arena;
pub(crate) mod components;
pub(crate) mod error;
pub(crate) mod fingerprint;
pub(crate) mod heap;
pub(crate) mod number;
pub(crate) mod ordered;
pub(crate) mod proof;
pub(crate) mod shortage;
pub(crate) mod simd;
pub(crate) mod solver;
pub(crate) mod wide;
