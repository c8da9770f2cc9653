//! Benchmarks: motif.

fn main() {}
