//! The `.pfa` text form.
//!
//! ```
//! use kmps_core::model::pfa;
//!
//! let text = b"alphabet a b\ninitial s 1\narc s a s 1/2\narc s b t 0.5\nfinal t 1\n";
//! let mut memory = vec![0; pfa::size(text)?];
//! let model = pfa::parse(text, &pfa::Options::default(), &mut memory)?;
//! assert_eq!((model.states(), model.arc_count()), (2, 2));
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod read;
mod write;

pub use super::text::Escaped;
pub use read::{Options, parse, size};
pub use write::{write, write_bytes};
