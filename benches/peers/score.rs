//! Side by side with peers: score.

fn main() {}
