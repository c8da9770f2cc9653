//! The transducer module.
