//! Bounds on the probability and the length of strings.

pub(crate) mod tight;
