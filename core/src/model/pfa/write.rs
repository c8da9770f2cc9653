//! Writing `.pfa` text. Weights get the fewest digits that read back exactly.

use core::fmt::{self, Display, Write};

use super::Escaped;
use crate::base::error::{Error, Result};
use crate::model::{Alphabet, Model, Spelling};

/// A state's name, or else its number.
struct Label<'n>(Option<&'n [u8]>, usize);

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(name) => Escaped(name).fmt(f),
            None => self.1.fmt(f),
        }
    }
}

struct Weight(f64);

impl Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            weight if weight > 0.0 && weight < 1e-5 => write!(f, "{weight:e}"),
            weight => weight.fmt(f),
        }
    }
}

/// The rules of a custom alphabet, each on a new line.
fn write_rules(alphabet: &Alphabet<'_>, out: &mut dyn Write) -> fmt::Result {
    let name = |symbol| Escaped(alphabet.name(symbol));
    out.write_str("\ncomplements")?;
    for symbol in 0..alphabet.count() as u8 {
        if let Some(other) = alphabet.complement(symbol).filter(|&other| symbol <= other) {
            write!(out, " {} {}", name(symbol), name(other))?;
        }
    }
    out.write_str("\naliases")?;
    for byte in 0..=u8::MAX {
        if let Some(symbol) = alphabet.symbol(byte).filter(|&s| alphabet.code(s) != byte) {
            write!(out, " {} {}", Escaped(&[byte]), name(symbol))?;
        }
    }
    Ok(())
}

/// Writes text that [`parse`](super::parse) reads back as the same model.
pub fn write(model: &Model<'_>, out: &mut dyn Write) -> fmt::Result {
    let (alphabet, states) = (model.alphabet(), 0..model.states());
    let named = states
        .clone()
        .all(|state| model.state_name(state) != Some(b""));
    let label = |state| Label(model.state_name(state).filter(|_| named), state);
    let symbol = |symbol| Escaped(alphabet.name(symbol));

    out.write_str(if alphabet.spelling() == Spelling::Tokens {
        "tokens"
    } else {
        "alphabet"
    })?;
    (0..alphabet.count() as u8).try_for_each(|each| write!(out, " {}", symbol(each)))?;
    if alphabet.is_custom() {
        write_rules(alphabet, out)?;
    }
    out.write_str(if model.is_endless() {
        "\nendless\n"
    } else {
        "\n"
    })?;
    for state in states.clone().filter(|&state| model.initial[state] > 0.0) {
        writeln!(
            out,
            "initial {} {}",
            label(state),
            Weight(model.initial[state])
        )?;
    }
    for state in states {
        let from = label(state);
        for arc in model.arcs(state) {
            writeln!(
                out,
                "arc {from} {} {} {}",
                symbol(arc.symbol),
                label(arc.target),
                Weight(arc.weight)
            )?;
        }
        // A state with nothing to say still heads a line, and so keeps its number.
        if model.final_weight(state) > 0.0 || model.arc_range(state).is_empty() {
            writeln!(out, "final {from} {}", Weight(model.final_weight(state)))?;
        }
    }
    Ok(())
}

/// [`write()`] into a buffer. Gives the length, which is also what a short buffer's error holds.
pub fn write_bytes(model: &Model<'_>, text: &mut [u8]) -> Result<usize> {
    struct Cursor<'b>(&'b mut [u8], usize);
    impl Write for Cursor<'_> {
        fn write_str(&mut self, part: &str) -> fmt::Result {
            let end = self.1.saturating_add(part.len());
            if let Some(place) = self.0.get_mut(self.1..end) {
                place.copy_from_slice(part.as_bytes());
            }
            self.1 = end;
            Ok(())
        }
    }
    let mut cursor = Cursor(text, 0);
    match write(model, &mut cursor) {
        Ok(()) if cursor.1 <= cursor.0.len() => Ok(cursor.1),
        _ => Err(Error::short_output(cursor.1)),
    }
}
