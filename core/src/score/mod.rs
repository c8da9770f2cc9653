//! How probable is this string?
//!
//! Results are natural logs. They do not underflow at any length, even along a path that trails
//! by more than the range of `f64` and then is the only one to survive.
//!
//! ```
//! use kmps_core::model::pfa;
//! use kmps_core::score::Scorer;
//!
//! let text = b"alphabet a\ninitial s 1\narc s a s 3/4\nfinal s 1/4";
//! let mut model_memory = vec![0; pfa::size(text)?];
//! let model = pfa::parse(text, &pfa::Options::default(), &mut model_memory)?;
//!
//! let mut memory = vec![0; Scorer::size(&model)];
//! let mut scorer = Scorer::new(&model, &mut memory)?;
//! assert!((scorer.score(b"aa").exp() - 9.0 / 64.0).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod affix;
mod backward;
mod dense;
pub(crate) mod matrix;
mod perplexity;
mod posterior;
mod scorer;
mod vector;
mod viterbi;
mod walk;

pub use affix::{infix, infix_size};
pub use backward::{backward, backward_size};
pub use perplexity::Perplexity;
pub use posterior::{posterior, posterior_size};
pub use scorer::Scorer;
pub use viterbi::{viterbi, viterbi_size};

use crate::base::wide::Wide;
use crate::model::Model;

/// Runs of symbols are taken in plain `f64`, with the largest value scaled to this power of two.
/// The rest of the range above it is room for sums.
const TOP_EXPONENT: i64 = 960;

/// How many symbols plain `f64` can take, exactly, before a value `spread` powers of two below
/// the largest could leave the normal range.
fn safe_steps(model: &Model<'_>, spread: i64) -> usize {
    let loss_a_step = (-Wide::from(model.least_weight).exponent()).max(1) as u32;
    let room = (TOP_EXPONENT + 1022 - spread).max(0) as u32;
    (room / loss_a_step) as usize
}
