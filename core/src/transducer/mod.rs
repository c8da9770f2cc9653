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
//! let best = found.and_then(|ranking| ranking.get(0)).unwrap();
//! assert_eq!(best.string, b"xx");
//! assert!((best.log_probability.exp() - 0.6).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod read;
mod translate;

pub use translate::{Options, translate, translate_size};

use crate::model::Alphabet;

/// An arc: its source, its input symbol, its target, and its place in `outputs` and `weights`.
type Arc = [u32; 4];

/// An immutable transducer, which any number of threads may share.
///
/// An arc that writes several symbols is stored as a chain, so each reads and writes at most one.
#[derive(Clone, Copy, Debug)]
pub struct Transducer<'a> {
    input_alphabet: Alphabet<'a>,
    output_alphabet: Alphabet<'a>,
    initial: &'a [f64],
    finals: &'a [f64],
    /// Where each state's arcs start, then the number of arcs.
    first_arc: &'a [u32],
    /// Sorted, so a state's arcs that read nothing come last.
    arcs: &'a [Arc],
    outputs: &'a [u8],
    weights: &'a [f64],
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

    /// The output, target and weight of each arc that leaves `state` and reads `input`.
    fn arcs_on(&self, state: u32, input: u8) -> impl Iterator<Item = (u8, u32, f64)> {
        let row =
            self.first_arc[state as usize] as usize..self.first_arc[state as usize + 1] as usize;
        let (row, input) = (&self.arcs[row], u32::from(input));
        let from_first = row[row.partition_point(|arc| arc[1] < input)..].iter();
        from_first
            .take_while(move |arc| arc[1] == input)
            .map(|&[_, _, target, place]| {
                (
                    self.outputs[place as usize],
                    target,
                    self.weights[place as usize],
                )
            })
    }
}
