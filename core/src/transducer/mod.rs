//! Probabilistic transducers, and the most probable translation of a string.
//!
//! A transducer gives a probability to each pair of an input and an output string. Its text is
//! `.pfa` with an output alphabet, and with the symbols that each arc writes after its probability.
//!
//! ```
//! use kmps_core::transducer::{self, Options, Transducer};
//!
//! // The best path writes "y", but two paths write "xx".
//! let text = b"
//!     alphabet a
//!     output alphabet x y
//!     initial s 1
//!     arc s a end 0.4 y
//!     arc s a end 0.3 x x
//!     arc s a half 0.3 x
//!     arc half <eps> end 1 x
//!     final end 1";
//! let mut memory = vec![0; Transducer::size(text)?];
//! let machine = Transducer::parse(text, &Default::default(), &mut memory)?;
//!
//! let options = Options::default();
//! let mut scratch = vec![0; transducer::translate_size(&machine, 1, &options)];
//! let found = transducer::translate(&machine, b"a", &options, &mut scratch)?;
//! let best = found.get(0).unwrap();
//! assert_eq!(best.string, b"xx");
//! assert!((best.log_probability.exp() - 0.6).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod completions;
mod forward;
mod lattice;
mod read;
mod translate;

pub use translate::{Options, translate, translate_recommended_size, translate_size};

use crate::model::{Alphabet, Model};

/// In place of a symbol: nothing is read, or nothing is written.
const SILENT: u8 = u8::MAX;

/// What an arc does: the symbol read, the symbol written, and the state entered.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Move {
    read: u32,
    written: u32,
    target: u32,
}

/// An immutable transducer, which any number of threads may share.
///
/// Every move reads or writes a symbol, and at most one of each. An arc that writes several is
/// stored as a chain, and arcs that do neither are removed as a model's epsilon arcs are.
#[derive(Clone, Copy, Debug)]
pub struct Transducer<'a> {
    input_alphabet: Alphabet<'a>,
    output_alphabet: Alphabet<'a>,
    /// The weights. Its states are the transducer's and then one for each move, and its arcs say
    /// which moves each state makes.
    choices: Model<'a>,
    /// Sorted by the symbol read.
    moves: &'a [Move],
}

impl<'a> Transducer<'a> {
    /// The symbols read.
    pub fn input_alphabet(&self) -> &Alphabet<'a> {
        &self.input_alphabet
    }

    /// The symbols written.
    pub fn output_alphabet(&self) -> &Alphabet<'a> {
        &self.output_alphabet
    }

    fn states(&self) -> usize {
        self.choices.states() - self.moves.len()
    }

    /// The output, target and weight of each arc that leaves `state` and reads `input`.
    fn arcs_on(&self, state: u32, input: u8) -> impl Iterator<Item = (u8, u32, f64)> {
        let (row, input) = (self.choices.arc_range(state as usize), u32::from(input));
        let move_of = |choice: u32| self.moves[choice as usize - self.states()];
        let skipped =
            self.choices.targets[row.clone()].partition_point(|&c| move_of(c).read < input);
        (row.start + skipped..row.end).map_while(move |arc| {
            let Move {
                read,
                written,
                target,
            } = move_of(self.choices.targets[arc]);
            (read == input).then_some((written as u8, target, self.choices.weights[arc]))
        })
    }
}
