//! Noisy patterns in reads: barcodes, adapters, primers and profiles.
//!
//! The score of an end `e` is `log2` of the sum, over starts `s < e`, of `P(text[s..e])` over the
//! background's probability of the same letters. `P` sums to at most 1, so on background text an
//! end reaches `t` bits with a chance of at most `2^-t`.
//!
//! ```
//! use core::ops::ControlFlow;
//! use kmps_core::find::{Errors, Finder, Options, Pattern, PatternSet, Reads, SearchOptions};
//!
//! let patterns = [Pattern::sequence(b"primer", b"AGAGTTTGATCMTGGCTCAGATTGAACG", Errors::NANOPORE)];
//! let options = Options::default();
//! let mut memory = vec![0; PatternSet::size(patterns, &options)?];
//! let set = PatternSet::compile(patterns, &options, &mut memory)?;
//!
//! let finder = Finder::new(&set, &SearchOptions::default())?;
//! let mut scratch = vec![0; finder.recommended_size()];
//! let (read, mut sites) = (b"CCCCAGAGTTTGATCATGGTCAGATTGAACGCCCC", Vec::new());
//! finder.find(Reads::one(read), &mut scratch, |site| {
//!     sites.push((site.start, site.end));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(sites, [(4, 31)]);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod compile;
mod demux;
mod exact;
mod fit;
mod kernel;
mod odds;
mod pattern;
mod reads;
mod search;
mod set;
mod view;

pub use compile::Options;
pub use demux::{Call, Channel, Demultiplexer, DemuxOptions, Ends, Verdict};
pub use fit::Fitter;
pub use pattern::{Errors, Pattern, Transitions};
pub use reads::Reads;
pub use search::{Finder, SearchOptions, Site, Stream};
pub use set::{MAX_COLUMNS, MAX_MATCH_LENGTH, MAX_PATTERNS, Partial, PatternSet};
