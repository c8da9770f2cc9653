//! Benchmarks: learn.

fn main() {}
