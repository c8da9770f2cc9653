//! Side by side with peers: motif.

fn main() {}
