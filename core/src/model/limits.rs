//! The largest models accepted.

use crate::base::error::{Error, Status};

/// The most states in a model.
pub const MAX_STATES: usize = 1 << 24;
/// The most arcs in a model, before and after epsilon removal.
pub const MAX_ARCS: usize = 1 << 25;
/// The most symbols in an alphabet.
pub const MAX_SYMBOLS: usize = 255;
/// The most bytes in the name of a state or token.
pub const MAX_NAME_BYTES: usize = 4096;

pub(crate) const TOO_MANY_STATES: Error =
    Error::new(Status::Limit, c"a model has at most 16,777,216 states");
pub(crate) const TOO_MANY_ARCS: Error =
    Error::new(Status::Limit, c"a model has at most 33,554,432 arcs");
pub(crate) const NAME_TOO_LONG: Error =
    Error::new(Status::Limit, c"a name has at most 4,096 bytes");
