//! The part of a model that a DFA accepts.

use std::path::Path;

use kmps_core::combine;

use super::error::Result;
use super::model::Model;
use crate::jobs::{self, Allowance};
use crate::memory::Store;
use crate::model_file::ModelFile;

impl Model {
    /// The automaton in which the strings that the DFA in a file accepts keep their probabilities,
    /// and the rest have none.
    pub fn restrict(&self, dfa: impl AsRef<Path>) -> Result<Model> {
        let (model, file, store) = (
            self.automaton()?,
            ModelFile::read(dfa.as_ref())?,
            Store::default(),
        );
        let dfa = jobs::parse_dfa(&file, &store)?;
        Model::build("the restricted model", |store| {
            let build = |size| Ok(combine::restrict(&model, &dfa, store.keep(size)?));
            let built =
                Allowance(None).in_growing_arena(combine::restrict_size(&model, &dfa), build)?;
            built.map_err(|error| file.fault(error))
        })
    }
}
