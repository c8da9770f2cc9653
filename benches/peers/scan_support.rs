//! What the two scan benchmarks share.

use std::ops::ControlFlow;

use kmps_benches::random_text;
use kmps_core::Model;
use kmps_core::scan::{Options, Pattern, Stream};

/// Uniformly random symbols of `model`.
pub fn text_for(model: &Model<'_>, length: usize) -> Vec<u8> {
    let alphabet = model.alphabet();
    let codes: Vec<u8> = (0..alphabet.count())
        .map(|symbol| alphabet.code(symbol as u8))
        .collect();
    random_text(&codes, length, 1)
}

/// What a receiver makes of its matches: enough to show that it saw each, and the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Digest {
    pub count: u64,
    pub places: u64,
    /// The sum of the high halves of the logs, which rounding hardly moves.
    pub logs: u64,
}

impl Digest {
    #[inline]
    pub fn add(&mut self, start: u64, end: u64, log: f64) {
        self.count += 1;
        self.places = self.places.wrapping_add(start ^ (end << 1));
        self.logs += log.to_bits() >> 32;
    }

    pub fn assert_agrees(&self, other: &Digest) {
        assert_eq!(
            (self.count, self.places),
            (other.count, other.places),
            "the matches differ"
        );
        assert!(
            self.logs.abs_diff(other.logs) <= self.count,
            "the probabilities differ"
        );
    }
}

/// Compiles a pattern for a text of `length` symbols in `memory`, and runs `scan` with a stream of it.
pub fn with_stream<T>(
    model: &Model<'_>,
    threshold: f64,
    length: usize,
    memory: &mut [u8],
    scan: impl FnOnce(&Pattern<'_>, &mut Stream<'_>) -> T,
) -> T {
    let mut options = Options::new(threshold);
    options.expected_symbols = length as u64;
    let pattern = Pattern::compile(model, &options, memory).unwrap();
    let mut memory = vec![0; pattern.recommended_stream_size()];
    scan(&pattern, &mut Stream::new(&pattern, &mut memory).unwrap())
}

pub fn deliver(stream: &mut Stream<'_>, text: &[u8]) -> Digest {
    let mut digest = Digest::default();
    stream.feed(text, |hit| {
        digest.add(hit.start, hit.end, hit.log_probability);
        ControlFlow::Continue(())
    });
    digest
}

/// Whether the command line names `part`, or names none.
pub fn is_wanted(part: &str) -> bool {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    words.is_empty() || words.iter().any(|word| word == part)
}
