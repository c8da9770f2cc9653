//! Data and timing shared by the benchmarks.
