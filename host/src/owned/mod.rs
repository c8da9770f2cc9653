//! The public face: types that own their memory, over the core's types that borrow it.
//!
//! Each keeps a [`Store`](crate::memory::Store) and what was built in it together in a `self_cell`.
//! Scratch comes from a [`Pool`](pool::Pool), so every job takes `&self`.

/// Chained setters, each written `name: Type => path.to.field`. The field may be an `Option`.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty => $($field:ident).+,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$($field).+ = $name.into();
            self
        }
    )*};
}

pub(crate) mod error;
pub(crate) mod generate;
pub(crate) mod learn;
pub(crate) mod model;
pub(crate) mod nearest;
pub(crate) mod patterns;
mod pool;
pub(crate) mod reads;
mod restrict;
pub(crate) mod scan;
pub(crate) mod score;

use kmps_core::model::{Alphabet, Spelling};

fn decode(alphabet: &Alphabet<'_>, codes: &[u8]) -> Vec<u8> {
    match alphabet.spelling() {
        Spelling::Bytes => codes.to_vec(),
        _ => alphabet.decode(codes).collect(),
    }
}
