//! Side by side with peers: scan.

fn main() {}
