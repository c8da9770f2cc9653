//! Benchmarks: scan.

fn main() {}
