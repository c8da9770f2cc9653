//! Benchmarks: consensus.

fn main() {}
