//! `kmps score` on a grammar.
