//! The C ABI of kmps: argument checks and conversions only. Doc comments here become `kmps.h`.
//!
//! Every function is `unsafe` for one reason, given at the top of the header: a pointer that is not
//! NULL must point to as much memory as its length says.

#![allow(
    unsafe_code,
    reason = "every function takes pointers from C; `boundary` makes them references"
)]
#![no_std]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod boundary;
mod codes;
pub mod status;

pub mod runtime;

pub mod model;

pub mod list;

pub mod score;

pub mod scan;

pub mod motif;

pub mod find;

pub mod nearest;

pub mod image;

pub mod sample;

pub mod consensus;

pub mod bounds;

pub mod learn;

pub mod correct;

pub mod classify;

pub mod combine;

pub mod compare;

pub mod tight;

pub mod transducer;

pub mod grammar;
