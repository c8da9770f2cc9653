//! Benchmarks: score.

fn main() {}
