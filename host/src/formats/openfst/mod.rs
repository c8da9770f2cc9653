//! OpenFst text acceptors. A line is an arc, `from to label [weight]`, or a final state,
//! `state [weight]`; the first line's state is the initial one. Weights are negative natural logs,
//! and 0 where they are left out. An arc may give its label twice, as a transducer's does.
//!
//! OpenFst has no endless machines. One stands for its prefixes: every state is final, with weight 0.

mod labels;
mod read;
mod write;

pub(super) use labels::table_path;
pub(super) use read::{read, resembles};
pub(super) use write::{write, write_table};
