//! Probabilistic finite automata on a host: models and patterns that own their memory.
//!
//! Start with [`Model`] or [`Patterns`]. Every job takes `&self` and a struct of chained options,
//! and sizes its own memory for speed. Warnings about doubtful input go to the [`log`] crate.
//!
//! ```
//! use kmps_host::{ConsensusOptions, LearnOptions, Model};
//!
//! let model = Model::learn(["GATTACA", "GATTACA", "GATCACA"], &LearnOptions::new())?;
//! assert!(model.score("GATTACA")? > model.score("ACATTAG")?);
//! assert_eq!(model.consensus(&ConsensusOptions::new().top(3))?.strings.len(), 3);
//! # Ok::<(), kmps_host::Error>(())
//! ```

mod owned;

pub use formats::{Format, OutputFormat};
pub use kmps_core;
pub use kmps_core::Proof;
pub use kmps_core::find::{Call, Ends, Partial, Site, Verdict};
pub use kmps_core::learn::Kind;
pub use kmps_core::nearest::{Metric, Rank};
pub use kmps_core::scan::Strand;
pub use owned::error::{Error, Result};
pub use owned::generate::{Candidate, ConsensusOptions, Ranking, SampleOptions};
pub use owned::learn::{FitOptions, LearnOptions};
pub use owned::model::{Model, OpenOptions};
pub use owned::nearest::{NearestOptions, Neighbor};
pub use owned::patterns::search::{DemuxOptions, FindOptions};
pub use owned::patterns::{PatternOptions, Patterns};
pub use owned::reads::{Read, Record, Records};
pub use owned::scan::{Match, ScanOptions, Scanner};
pub use owned::score::{Part, Posteriors};

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Guide;

// The hidden modules serve the tool, the benchmarks and the fuzzers. They are not an API, and may
// change in any release.
#[doc(hidden)]
pub mod failure;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod jobs;
#[doc(hidden)]
pub mod learning;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod model_file;
#[doc(hidden)]
pub mod motifs;
#[doc(hidden)]
pub mod output_file;
#[doc(hidden)]
pub mod patterns;
