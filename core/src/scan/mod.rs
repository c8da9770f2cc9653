//! Scanning: every substring of a stream whose probability reaches a threshold.
//!
//! A [`Pattern`] is a model and a threshold, compiled once and shared between threads. A [`Stream`]
//! is one scan with it, fed in chunks of any size. Matches come by end, then start, then forward
//! strand first. Engine, memory and chunking change neither the matches nor their probabilities.
//!
//! ```
//! use core::ops::ControlFlow;
//! use kmps_core::model::{Builder, Plan, Symbols};
//! use kmps_core::scan::{Options, Pattern, Stream};
//!
//! let plan = Plan::new(Symbols::Bytes(b"ab"), 1, 2);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 0, 0.5)?;
//! builder.arc(0, 1, 0, 0.1)?;
//! builder.stop(0, 0.4)?;
//! let model = builder.finish()?;
//!
//! let options = Options::new(0.1);
//! let mut memory = vec![0; Pattern::recommended_size(&model, &options)];
//! let pattern = Pattern::compile(&model, &options, &mut memory)?;
//! let mut memory = vec![0; pattern.recommended_stream_size()];
//! let mut found = Vec::new();
//! Stream::new(&pattern, &mut memory)?.feed(b"baab", |hit| {
//!     found.push(hit.start..hit.end);
//!     ControlFlow::Continue(())
//! });
//! assert_eq!(found, [1..2, 1..3, 2..3]);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod build;
mod engines;
mod options;
mod parts;
mod pattern;
mod prefix_scorer;
mod recommend;
mod stream;
mod table;

#[doc(hidden)]
pub use engines::shared::Stop;
pub use options::{Engine, Options};
pub(crate) use parts::{Header, Parts};
pub use pattern::Pattern;
pub use stream::{Driver, Parked, Stream};
pub use table::{Cursor, Table};

/// The strand of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strand {
    /// The text as it is: `+`.
    Forward,
    /// Its reverse complement: `-`. Positions are still those of the text.
    Reverse,
}

/// A substring that reaches the threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The position of its first symbol, from 0.
    pub start: u64,
    /// The position after its last symbol.
    pub end: u64,
    /// The natural log of its probability.
    pub log_probability: f64,
    /// The strand it was read on.
    pub strand: Strand,
}

impl Match {
    /// Whether this match is more probable than `other`, or ties with it and comes first.
    pub fn beats(&self, other: &Match) -> bool {
        let place = |hit: &Match| (hit.end, hit.start, hit.strand);
        self.log_probability > other.log_probability
            || (self.log_probability == other.log_probability && place(self) < place(other))
    }
}
