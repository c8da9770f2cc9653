//! Benchmarks: nearest.

fn main() {}
