//! An automaton that is an HMM, as the JSON that [`read`](super::read) takes.

use std::io::{self, Write};

use kmps_core::Model;
use kmps_core::learn::Hmm;
use kmps_core::model::Spelling;
use serde_json::{Value, json};

use crate::memory::allocate;

pub(in crate::formats) fn write(model: &Model<'_>, out: &mut dyn Write) -> io::Result<()> {
    if !model.is_endless() {
        let cause = "the model can stop, and hmmlearn's HMMs cannot; learn it with --endless";
        return Err(io::Error::other(cause));
    }
    let size = Hmm::size(model).map_err(io::Error::other)?;
    let mut memory = allocate(size).map_err(io::Error::other)?;
    let hmm = Hmm::new(model, &mut memory).map_err(io::Error::other)?;
    let Columns { symbols, alphabet } = Columns::of(model)?;
    let name = |state| model.state_name(state).map(text);
    let names = hmm
        .states()
        .map(name)
        .collect::<Option<io::Result<Vec<_>>>>()
        .transpose()?;
    let are_numbers = |names: &Vec<&str>| (0..).zip(names).all(|(n, name)| *name == n.to_string());

    writeln!(out, "{{")?;
    if let Some(alphabet) = alphabet {
        writeln!(out, "  \"alphabet\": {alphabet},")?;
    }
    if let Some(names) = names.filter(|names| !are_numbers(names)) {
        writeln!(out, "  \"states\": {},", json!(names))?;
    }
    writeln!(out, "  \"startprob\": {},", json!(hmm.start()))?;
    write_matrix(out, "transmat", hmm.transitions().map(|row| json!(row)))?;
    writeln!(out, ",")?;
    let in_order = |row: &[f64]| {
        symbols
            .iter()
            .map(|&symbol| row[usize::from(symbol)])
            .collect()
    };
    write_matrix(out, "emissionprob", hmm.emissions().map(in_order))?;
    writeln!(out, "\n}}")
}

fn write_matrix(
    out: &mut dyn Write,
    name: &str,
    rows: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, "  \"{name}\": [")?;
    for (number, row) in rows.enumerate() {
        write!(out, "{}\n    {row}", if number == 0 { "" } else { "," })?;
    }
    write!(out, "\n  ]")
}

fn text(name: &[u8]) -> io::Result<&str> {
    str::from_utf8(name).map_err(|_| io::Error::other("a name is not UTF-8, as JSON must be"))
}

/// The columns of `emissionprob`.
struct Columns {
    symbols: Vec<u8>,
    /// `None` if they are hmmlearn's own symbols, the numbers from 0.
    alphabet: Option<Value>,
}

impl Columns {
    fn of(model: &Model<'_>) -> io::Result<Self> {
        let (alphabet, all) = (model.alphabet(), 0..model.alphabet().count() as u8);
        let are_tokens = alphabet.spelling() == Spelling::Tokens;
        let numbered = all
            .clone()
            .map(|number| alphabet.find(number.to_string().as_bytes()));
        let numbered = numbered.collect::<Option<Vec<_>>>();
        let has_numbers = numbered.is_some();
        let symbols = numbered.unwrap_or_else(|| all.collect());
        let names = symbols.iter().map(|&symbol| text(alphabet.name(symbol)));
        let names = names.collect::<io::Result<Vec<_>>>()?;
        let alphabet = match are_tokens {
            true => (!has_numbers).then(|| json!(names)),
            false => Some(json!(names.concat())),
        };
        Ok(Columns { symbols, alphabet })
    }
}
