//! Benchmarks: formats.

fn main() {}
