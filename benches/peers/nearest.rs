//! Side by side with peers: nearest.

fn main() {}
