//! What several engines use.

mod delivery;
mod recent;
mod retrace;

pub use delivery::Stop;
pub(in crate::scan) use delivery::{Delivery, OnMatch};
pub(in crate::scan) use recent::Recent;
pub(in crate::scan) use retrace::Retrace;
