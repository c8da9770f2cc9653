//! The `.pfa` text form.
