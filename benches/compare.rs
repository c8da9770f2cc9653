//! Benchmarks: compare.

fn main() {}
