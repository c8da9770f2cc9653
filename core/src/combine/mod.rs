//! Models made from other models: trimmed, normalised, minimised, mixed, multiplied, or
//! restricted to a regular language.
//!
//! Each construction takes one buffer, which holds its work and then its result. The result
//! borrows nothing from the inputs. Models that are combined must have the same symbols, in any
//! order, and the result has the first one's alphabet.
//!
//! Products build only the pairs of states that can be reached, and that number is not known in
//! advance. Their size queries allow for every pair. Less memory is accepted, and is usually enough:
//! a `_tight_size` query counts the pairs, and says how much.
//!
//! ```
//! use kmps_core::combine::{self, Dfa};
//! use kmps_core::model::pfa;
//!
//! let text = b"alphabet a b \n initial s 1 \n arc s a s 1/4 \n arc s b s 1/4 \n final s 1/2";
//! let mut memory = vec![0; pfa::size(text)?];
//! let model = pfa::parse(text, &Default::default(), &mut memory)?;
//!
//! let mut memory = vec![0; Dfa::hamming_size(model.alphabet(), b"ab", 1)];
//! let near = Dfa::hamming(model.alphabet(), b"ab", 1, &mut memory)?;
//! let mut scratch = vec![0; combine::language_probability_size(&model, &near)];
//! let logp = combine::language_probability(&model, &near, &mut scratch)?;
//! assert!((logp.exp() - 3.0 / 32.0).abs() < 1e-12); // ab, aa and bb
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod assemble;
mod dfa;
mod dfa_text;
mod edit_dfa;
pub(crate) mod explore;
pub(crate) mod graph;
mod intersect;
mod key_set;
pub(crate) mod mass;
mod minimize;
mod mixture;
mod partition;
pub(crate) mod product;
pub(crate) mod symbol_map;
mod tidy;

pub use dfa::Dfa;
pub use intersect::{intersect, intersect_size};
pub use minimize::{minimize, minimize_size};
pub use mixture::{mixture, mixture_size};
pub use product::{
    language_probability, language_probability_size, language_probability_tight_size, product,
    product_size, product_tight_size, restrict, restrict_size, restrict_tight_size,
};
pub use tidy::{normalize, normalize_size, trim, trim_size};
