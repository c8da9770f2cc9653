//! Noisy patterns: compiling them, finding their sites, calling barcodes and learning error rates.

pub mod demux;
pub mod fit;
pub mod patterns;
mod reads;
pub mod search;
