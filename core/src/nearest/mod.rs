//! The most probable strings within a number of edits of a given one.
//!
//! A table, filled from the end of the input, bounds the best completion from each position, state
//! and number of edits left. A sweep from the start then keeps the prefixes that this bound cannot
//! rule out and that no other prefix dominates. For a deterministic model the bound is tight, and
//! the time is O(length × edits × arcs). For others the problem is NP-hard: the sweep widens and
//! the bound is refined until the answer is proved, or the budget ends.
//!
//! A large model's table has only the cells that the input can reach (`reached`), and a prepared
//! word list needs none (`lexicon`).
//!
//! Bounds are rounded up. Probabilities are summed apart from them, and never underflow.
//!
//! ```
//! use kmps_core::Proof;
//! use kmps_core::model::{Builder, Plan, Symbols};
//! use kmps_core::nearest::{self, Options};
//!
//! let plan = Plan::new(Symbols::Bytes(b"ab"), 1, 2);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 0, 0.5)?;
//! builder.arc(0, 1, 0, 0.25)?;
//! builder.stop(0, 0.25)?;
//! let model = builder.finish()?;
//!
//! let mut options = Options::default();
//! options.edits = 2;
//! let mut scratch = vec![0; nearest::find_size(&model, 4, &options)];
//! let found = nearest::find(&model, b"bNab", &options, &mut scratch)?;
//! assert_eq!(found.get(0).unwrap().string, b"aaab");
//! assert_eq!(found.proof(), Proof::Exact);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod checkpoints;
mod descent;
mod edit;
mod enumerate;
#[cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    path = "fast/absent.rs"
)]
mod fast;
mod find;
mod large_k;
mod lexicon;
mod memory;
mod posterior;
mod query;
mod ranking;
mod reached;
mod search;
mod sweep;
mod table;
mod upper_bound;
mod vector;

pub use enumerate::{enumerate, enumerate_size};
pub use find::{Searcher, find};
pub use memory::{find_size, recommended_size};
pub use posterior::{Noise, Posterior, posterior, posterior_size};
pub use query::{Metric, Options, Rank};
pub use ranking::{Found, Neighbor};

pub(crate) use {query::Query, query::Shape, ranking::Ranking};
