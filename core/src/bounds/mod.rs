//! Bounds on the probability and the length of strings.
//!
//! ```
//! use kmps_core::bounds;
//! use kmps_core::model::{Builder, Plan, Symbols};
//!
//! let plan = Plan::new(Symbols::Bytes(b"ab"), 1, 2);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 0, 0.25)?;
//! builder.arc(0, 1, 0, 0.25)?;
//! builder.stop(0, 0.5)?;
//! let model = builder.finish()?;
//!
//! let mut options = bounds::Options::default();
//! options.threshold = 1e-3;
//! let lengths = bounds::lengths(&model, &options, &mut vec![0; bounds::lengths_size(&model)])?;
//! assert_eq!((lengths.chebyshev, lengths.tail, lengths.window), (46.0, 9.0, 4.0));
//! # Ok::<(), kmps_core::Error>(())
//! ```

pub(crate) mod completion;
mod lengths;
mod moments;
mod tail;
pub(crate) mod tight;

pub use lengths::{Lengths, Options, lengths, lengths_size};
