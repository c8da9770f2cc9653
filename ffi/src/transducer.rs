//! C API: transducer.
