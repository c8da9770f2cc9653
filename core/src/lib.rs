//! Probabilistic finite automata in memory that the caller owns.

#![no_std]

#[cfg(test)]
extern crate std;

mod base;
pub mod model;

pub mod bounds;
pub mod score;

pub mod classify;
pub mod combine;
pub mod compare;
pub mod consensus;
pub mod correct;
pub mod grammar;
pub mod image;
pub mod learn;
pub mod motif;
pub mod nearest;
pub mod sample;
pub mod scan;
pub mod transducer;

pub use base::error::{Error, Result, Status};
pub use base::proof::Proof;
pub use model::Model;
