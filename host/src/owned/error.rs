//! The error of the owned types.

use std::fmt;

use crate::failure::{Failure, name_options};

/// What the owned types return.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. It displays as one line that names the cause and the place.
#[derive(Debug)]
pub struct Error(Failure);

impl Error {
    /// Whether the options were at fault, and not the data or the system.
    pub fn is_usage(&self) -> bool {
        matches!(self.0, Failure::Usage(_))
    }
}

#[doc(hidden)]
impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Error(match failure {
            Failure::Quiet => Failure::data("the output's reader has gone"),
            failure => failure,
        })
    }
}

impl From<kmps_core::Error> for Error {
    fn from(error: kmps_core::Error) -> Self {
        Error(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_options(&self.0.to_string()))
    }
}

impl std::error::Error for Error {}
