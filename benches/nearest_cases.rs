//! The queries that the nearest-string benchmarks share.

use kmps_core::Model;
use kmps_core::nearest::{Metric, Options};
use kmps_core::sample::{self, Sampler};

/// Five strings drawn from `model`, given that they have this length.
pub fn strings(model: &Model<'_>, length: usize) -> [Vec<u8>; 5] {
    let mut options = sample::Options::default();
    (options.min_length, options.max_length) = (length, Some(length));
    let mut memory = vec![0; Sampler::size(model, &options)];
    let mut sampler = Sampler::new(model, &options, &mut memory).unwrap();
    std::array::from_fn(|_| {
        let mut text = vec![0; length];
        assert_eq!(sampler.sample(&mut text), Ok(length));
        text
    })
}

pub fn options(metric: Metric, edits: usize) -> Options {
    let mut options = Options::default();
    (options.metric, options.edits) = (metric, edits);
    options
}
