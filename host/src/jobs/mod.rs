//! How each job is sized and prepared. The tool and the owned types both run their jobs from here,
//! on codes, so they take the same memory and give the same answers.

mod allowance;
mod dfa;
mod image;
mod sample;
mod score;
mod search;
mod translate;

pub use allowance::Allowance;
pub use dfa::parse_dfa;
pub use image::{check_flash, check_image, image_bytes, image_pattern};
pub use sample::sample;
pub use score::{Extent, chart, scorer};
pub use search::{DEFAULT_EDIT_RATE, DEFAULT_ERROR_RATE, NearestScratch, consensus};
pub use translate::{Translator, parse_transducer};

use std::path::Path;

use kmps_core::Model;
use kmps_core::grammar::Grammar;
use kmps_core::model::Alphabet;

use crate::failure::Result;
use crate::formats::Machine;

/// A distribution over strings.
#[derive(Clone, Copy, Debug)]
#[allow(clippy::large_enum_variant, reason = "a job holds one")]
pub enum Language<'m> {
    Automaton(Model<'m>),
    Grammar(Grammar<'m>),
}

impl<'m> Language<'m> {
    /// What was loaded from `path`.
    pub fn of(machine: Machine<'m>, path: &Path) -> Result<Self> {
        match machine {
            Machine::Grammar(grammar) => Ok(Language::Grammar(grammar)),
            machine => machine.into_model(path).map(Language::Automaton),
        }
    }

    pub fn alphabet(&self) -> &Alphabet<'m> {
        match self {
            Language::Automaton(model) => model.alphabet(),
            Language::Grammar(grammar) => grammar.alphabet(),
        }
    }
}
