//! The memory for transducers.

use kmps_core::consensus::Ranking;
use kmps_core::model::pfa;
use kmps_core::transducer::{self, Options, Transducer};

use super::allowance::{Allowance, USUAL_ARENA};
use crate::failure::Result;
use crate::memory::{Store, allocate};
use crate::model_file::ModelFile;

pub fn parse_transducer<'s>(
    file: &ModelFile,
    normalize: bool,
    store: &'s Store,
) -> Result<Transducer<'s>> {
    let mut options = pfa::Options::default();
    options.normalize = normalize;
    let size = Transducer::size(file.bytes()).map_err(|error| file.explain(error))?;
    let parse = |memory| Transducer::parse(file.bytes(), &options, memory);
    let parsed = store.build(size.min(16 * file.bytes().len()), parse)?;
    parsed.map_err(|error| file.explain(error))
}

/// One thread's memory for translating.
pub struct Translator {
    usual: Vec<u8>,
    allowance: Allowance,
}

impl Translator {
    pub fn new(allowance: Allowance) -> Result<Self> {
        let usual = allowance.roomy_arena(0, USUAL_ARENA)?;
        Ok(Translator { usual, allowance })
    }

    /// Gives `consume` the translations of `codes`.
    pub fn translate<T>(
        &mut self,
        machine: &Transducer<'_>,
        codes: &[u8],
        options: &Options,
        mut consume: impl FnMut(Ranking<'_>) -> T,
    ) -> Result<T> {
        // A larger arena is not kept, so no text's answer depends on those before it.
        let answered = self.allowance.in_growing_arena(usize::MAX, |size| {
            let mut larger = allocate(if size > self.usual.len() { size } else { 0 })?;
            let arena = match larger.is_empty() {
                true => &mut self.usual,
                false => &mut larger,
            };
            Ok(transducer::translate(machine, codes, options, arena).map(&mut consume))
        });
        Ok(answered??)
    }
}
