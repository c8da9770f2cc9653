//! The memory for a DFA's text.

use kmps_core::combine::Dfa;

use crate::failure::Result;
use crate::memory::Store;
use crate::model_file::ModelFile;

pub fn parse_dfa<'s>(file: &ModelFile, store: &'s Store) -> Result<Dfa<'s>> {
    let size = Dfa::parse_size(file.bytes()).map_err(|error| file.explain(error))?;
    let parse = |memory| Dfa::parse(file.bytes(), memory);
    let parsed = store.build(size.min(8 * file.bytes().len()), parse)?;
    parsed.map_err(|error| file.explain(error))
}
