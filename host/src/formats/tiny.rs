//! Weights that are above 0 in a file, and too small for an `f64`. They are refused, unless the
//! user asks for them to be dropped.

use std::fmt::Display;

use super::ModelReader;

/// The relative error that the log of a probability may have.
const ACCURACY: f64 = 1e-9;

impl ModelReader {
    /// Whether `weight` may stand for the number whose natural log is `log`. Subnormal numbers
    /// may, for as long as they have enough digits.
    pub(super) fn accepts(&self, weight: f64, log: impl FnOnce() -> f64) -> bool {
        if weight >= f64::MIN_POSITIVE || self.drop_tiny {
            return true;
        }
        let log = log();
        log == f64::NEG_INFINITY || (weight.ln() - log).abs() <= -ACCURACY * log
    }

    /// Whether a decimal that was read as `weight` may be.
    pub(super) fn accepts_decimal(&self, word: &[u8], weight: f64) -> bool {
        let mut digits = word.iter().take_while(|b| !b.eq_ignore_ascii_case(&b'e'));
        weight != 0.0 || self.drop_tiny || !digits.any(|digit| matches!(digit, b'1'..=b'9'))
    }
}

pub(super) fn too_small(what: impl Display) -> String {
    format!("{what} is too small for a 64-bit float; --drop-tiny reads such weights as 0")
}
