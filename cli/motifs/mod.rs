//! The motifs module.
