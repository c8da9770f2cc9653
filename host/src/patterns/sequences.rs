//! Sequence patterns: FASTA, and the text that `fit` writes, which has rates for each column.

use std::io::{self, Write};

use kmps_core::find::{Errors, MAX_COLUMNS, MAX_PATTERNS};
use kmps_core::model::MAX_NAME_BYTES;

use crate::failure::Result;
use crate::model_file::{Line, ModelFile, quote, rounded};

/// The first line of a file of rates, with its version.
const HEADING: &str = "profiles 1";
/// Substitutes that favour no base.
const EQUAL: [f64; 4] = [1.0; 4];
/// The significant digits of a rate that are written.
const DIGITS: usize = 4;

/// A named sequence, with the rates of each column.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequence {
    pub name: Vec<u8>,
    /// The line that it starts on.
    pub line: usize,
    pub bases: Vec<u8>,
    pub errors: Vec<Errors>,
    /// For each column: how often it is misread as A, C, G and T, relatively.
    pub substitutes: Vec<[f64; 4]>,
}

fn contents(file: &ModelFile) -> impl Iterator<Item = Line<'_>> {
    file.lines()
        .filter(|line| !matches!(line.text[0], b'#' | b';'))
}

/// A JASPAR file starts with `>` too, and then has mostly numbers.
pub(super) fn is_fasta(file: &ModelFile) -> bool {
    let mut lines = contents(file);
    let is_header = |line: &Line<'_>| line.text.starts_with(b">");
    lines.next().is_some_and(|line| is_header(&line))
        && lines.find(|line| !is_header(line)).is_none_or(|line| {
            let count = |test: fn(&u8) -> bool| line.text.iter().filter(|byte| test(byte)).count();
            let is_labels = line.words().count() > 1
                && line.words().all(|word| word.len() <= 3)
                && lines.next().is_some_and(|next| {
                    next.text.iter().any(u8::is_ascii_digit) && !is_header(&next)
                });
            count(u8::is_ascii_digit) < count(u8::is_ascii_alphabetic).max(1) && !is_labels
        })
}

pub(super) fn is_fitted(file: &ModelFile) -> bool {
    contents(file)
        .next()
        .is_some_and(|line| line.words().next() == Some(b"profiles"))
}

fn begin(all: &mut Vec<Sequence>, line: &Line<'_>, name: &[u8]) -> Result<()> {
    if name.is_empty() || name.len() > MAX_NAME_BYTES {
        return Err(line.fault("a pattern needs a name, of at most 4,096 bytes"));
    } else if all.len() == MAX_PATTERNS {
        return Err(line.fault("a set has at most 16,384 patterns"));
    }
    all.push(Sequence {
        name: name.to_vec(),
        line: line.number,
        bases: Vec::new(),
        errors: Vec::new(),
        substitutes: Vec::new(),
    });
    Ok(())
}

impl Sequence {
    fn push(
        &mut self,
        line: &Line<'_>,
        base: u8,
        errors: Errors,
        substitutes: [f64; 4],
    ) -> Result<()> {
        if self.bases.len() == MAX_COLUMNS {
            return Err(line.fault(
                "a pattern has at most 16,384 columns; the patterns come first, then the reads",
            ));
        }
        self.bases.push(base);
        self.errors.push(errors);
        self.substitutes.push(substitutes);
        Ok(())
    }
}

/// Every column gets `errors`. Letters are checked when the patterns are compiled.
pub(super) fn read_fasta(file: &ModelFile, errors: Errors) -> Result<Vec<Sequence>> {
    let mut all = Vec::new();
    for line in contents(file) {
        match (line.text.strip_prefix(b">"), all.last_mut()) {
            (Some(text), _) => begin(
                &mut all,
                &line,
                Line { text, ..line }.words().next().unwrap_or_default(),
            )?,
            (None, Some(last)) => line
                .words()
                .flatten()
                .try_for_each(|&base| Sequence::push(last, &line, base, errors, EQUAL))?,
            (None, None) => return Err(line.fault("a FASTA record must start with `>`")),
        }
    }
    Ok(all)
}

pub(super) fn read_fitted(file: &ModelFile) -> Result<Vec<Sequence>> {
    let (mut lines, mut all) = (contents(file), Vec::new());
    if let Some(first) = lines
        .next()
        .filter(|line| !line.words().eq(HEADING.split(' ').map(str::as_bytes)))
    {
        return Err(first.fault(format!(
            "expected `{HEADING}`; a later version needs a newer kmps"
        )));
    }
    while let Some(line) = lines.next() {
        let [b"pattern", name, columns] = line.words().collect::<Vec<_>>()[..] else {
            return Err(line.fault("expected `pattern NAME COLUMNS`"));
        };
        begin(&mut all, &line, name)?;
        let place = all.len() - 1;
        for _ in 0..line.whole(columns, "columns")? {
            let line = lines
                .next()
                .ok_or_else(|| file.truncated(format!("{} lacks columns", quote(name))))?;
            let words: Vec<_> = line.words().collect();
            let (&[&[base], substitution, insertion, deletion, ref rest @ ..], 4 | 8) =
                (&words[..], words.len())
            else {
                return Err(line.fault(format!(
                    "expected a column of {}: `BASE SUBSTITUTION INSERTION DELETION [A C G T]`",
                    quote(name)
                )));
            };
            let errors = Errors {
                substitution: line.real(substitution)?,
                insertion: line.real(insertion)?,
                deletion: line.real(deletion)?,
            };
            errors.check().map_err(|error| line.fault(error))?;
            let mut substitutes = EQUAL;
            for (weight, word) in substitutes.iter_mut().zip(rest) {
                *weight = line.real(word)?;
            }
            all[place].push(&line, base, errors, substitutes)?;
        }
    }
    Ok(all)
}

/// Writes the text that [`Patterns::read`](super::Patterns::read) takes back.
pub fn write_fitted(all: &[Sequence], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{HEADING}\n# A line a column: its base; its rates of substitution, insertion and deletion; and\n# the weights of A, C, G and T as its substitute."
    )?;
    for Sequence {
        name,
        bases,
        errors,
        substitutes,
        ..
    } in all
    {
        out.write_all(b"\npattern ")?;
        out.write_all(name)?;
        writeln!(out, " {}", bases.len())?;
        for ((&base, errors), substitutes) in bases.iter().zip(errors).zip(substitutes) {
            let rates = [errors.substitution, errors.insertion, errors.deletion]
                .map(|rate| rounded(rate, DIGITS));
            let weights = substitutes.map(|weight| rounded(weight, DIGITS));
            writeln!(
                out,
                "{}  {}  {}",
                char::from(base),
                rates.join(" "),
                weights.join(" ")
            )?;
        }
    }
    Ok(())
}
