//! Position matrices: building them, turning P-values into thresholds, and scanning for many at once.
//!
//! A position matrix is a *chain*: an automaton that emits one symbol from each of its columns and
//! then stops. It is an ordinary [`Model`](crate::Model), and every other module accepts it. A chain
//! has too many likely strings for a table of them, so a [`MotifSet`] filters instead: scores rounded
//! to bytes reject nearly every position, and what passes is scored exactly. Rounding is always in
//! a match's favour, so the filter changes the time taken and nothing else.
//!
//! ```
//! use core::ops::ControlFlow;
//! use kmps_core::model::Symbols;
//! use kmps_core::motif::{self, MotifSet, Options, Stream};
//!
//! // Counts of A, C, G and T in each of three columns.
//! let counts = [0.0, 0.0, 9.0, 1.0, 10.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 8.0];
//! let dna = Symbols::Bytes(b"ACGT");
//! let mut memory = vec![0; motif::model_size(dna, 3)];
//! let model = motif::model(dna, &counts, motif::DEFAULT_PSEUDOCOUNT, &mut memory)?;
//!
//! let mut options = Options::default();
//! options.both_strands = true;
//! let mut memory = vec![0; MotifSet::size([model], &options)];
//! let set = MotifSet::new([model], &[0.5], &options, &mut memory)?;
//!
//! let (mut memory, mut scratch) = (vec![0; set.stream_size()], vec![0; set.scratch_size()]);
//! let mut stream = Stream::new(&set, &mut memory)?;
//! let mut found = Vec::new();
//! stream.feed(b"ccGATNatc", &mut scratch, |hit| {
//!     found.push((hit.start, hit.reverse));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(found, [(2, false), (6, true)]);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod block;
mod chain;
mod engine;
mod limits;
mod pvalue;
mod set;
mod shift_add;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod shuffle;
mod strand_matrix;
mod stream;

pub use block::Hit;
pub use chain::{DEFAULT_PSEUDOCOUNT, MAX_COLUMNS, columns, model, model_size};
pub(crate) use engine::Chain;
pub use pvalue::{Threshold, reverse_threshold, threshold, threshold_size};
pub use set::{MAX_MOTIFS, MotifSet, Options, Scale};
pub use stream::Stream;
