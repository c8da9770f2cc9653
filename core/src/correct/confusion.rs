//! The text form of a confusion matrix.

use crate::base::error::{Error, Result, Status};
use crate::model::text::{Line, find_symbol, lines};
use crate::model::{Alphabet, MAX_SYMBOLS};

/// Reads a confusion matrix into `matrix`, which must have the square of the alphabet's size, for
/// [`Options::confusion`](super::Options::confusion). Time is linear in the text and the matrix.
///
/// The first line lists observed symbols. Each other line is an original symbol and, for each of
/// those, a probability or a count; the line is scaled to sum to 1. A symbol with no line is always
/// observed as itself. Comments and escapes are those of `.pfa` text, and letters match as they do
/// in input.
pub fn parse_confusion(text: &[u8], alphabet: &Alphabet<'_>, matrix: &mut [f64]) -> Result<()> {
    let symbols = alphabet.count();
    if matrix.len() != symbols * symbols {
        return Err(super::channel::WRONG_SHAPE);
    }
    matrix.fill(0.0);
    (0..symbols).for_each(|symbol| matrix[symbol * symbols + symbol] = 1.0);

    let mut lines = lines(text)?;
    let (mut columns, mut originals) = (Listed::new(), Listed::new());
    if let Some(header) = lines.next() {
        for word in header {
            list(&mut columns, alphabet, &header, word)?;
        }
    }
    for mut line in lines {
        let name = line.next().unwrap_or_default();
        let original = list(&mut originals, alphabet, &line, name)?;
        if line.count() != columns.len() {
            return Err(line.fault(name, c"expected a number for each symbol on the first line"));
        }
        let row = &mut matrix[usize::from(original) * symbols..][..symbols];
        row.fill(0.0);
        for (&observed, word) in columns.iter().zip(line) {
            row[usize::from(observed)] = line.probability(word)?;
        }
        let sum: f64 = row.iter().sum();
        if sum == 0.0 || sum.is_infinite() {
            return Err(line.fault(name, c"the numbers must have a finite sum above 0"));
        }
        row.iter_mut().for_each(|entry| *entry /= sum);
    }
    if originals.is_empty() {
        let cause = c"expected a line of observed symbols, then a line for each original one";
        return Err(Error::new(Status::Syntax, cause));
    }
    Ok(())
}

type Listed = heapless::Vec<u8, MAX_SYMBOLS>;

/// Adds the symbol that `word` names, which must be new.
fn list(listed: &mut Listed, alphabet: &Alphabet<'_>, line: &Line<'_>, word: &[u8]) -> Result<u8> {
    let as_in_input = || {
        let mut codes = alphabet.encode(word);
        let only = codes.next().filter(|_| codes.next().is_none());
        alphabet.symbol(only?)
    };
    let symbol = find_symbol(alphabet, line, word).or_else(|error| as_in_input().ok_or(error))?;
    if listed.contains(&symbol) || listed.push(symbol).is_err() {
        return Err(line.fault(word, c"the symbol is listed twice"));
    }
    Ok(symbol)
}
