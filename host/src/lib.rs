//! What a program on a host needs around `kmps-core`: file formats, sequence input and owned memory.
//!
//! Warnings about doubtful input go to the [`log`] crate.

// The hidden modules serve the tool, the benchmarks and the fuzzers. They are not an API, and may
// change in any release.
#[doc(hidden)]
pub mod failure;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod learning;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod model_file;
#[doc(hidden)]
pub mod motifs;
#[doc(hidden)]
pub mod output_file;
#[doc(hidden)]
pub mod patterns;
