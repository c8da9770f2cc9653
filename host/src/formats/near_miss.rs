//! Files that start like no format: those that are nearly in one, whose parser can say what is
//! wrong, and those of other tools.

use super::{Format, arpa, openfst, pautomac};
use crate::model_file::{Line, ModelFile};

/// A title or a damaged start takes fewer lines than this.
const OPENING_LINES: usize = 10;

const SEQUENCES: &str = "looks like sequences; the model comes first, then the sequences";
const DRAWING: &str = "is a Graphviz drawing, which is written but not read";
const PYTHON: &str = "may be a Python pickle or NumPy array; save an HMM's parameters as JSON";

/// The starts of files that people bring and that are not read, and what to do with each.
const OTHERS: [(&[u8], &str); 11] = [
    (
        b"\xd6\xfd\xb2\x7e",
        "is a binary OpenFst file; `fstprint` gives its text",
    ),
    (
        b"HFST\0",
        "is a binary HFST file; `hfst-fst2txt` gives its text",
    ),
    (
        b"##foma-net",
        "is a foma network; foma's `write att` gives its text",
    ),
    (
        b"mmap lm ",
        "is a binary KenLM file; use the ARPA file that it was made from",
    ),
    (
        b"SRILM_BINARY",
        "is a binary SRILM file; `ngram -write-lm` gives its text",
    ),
    (b"\x80", PYTHON),
    (b"\x93NUMPY", PYTHON),
    (b"digraph ", DRAWING),
    (
        b"@",
        "looks like FASTQ; the model comes first, then the sequences",
    ),
    (b"LOCUS   ", SEQUENCES),
    (b"CLUSTAL ", SEQUENCES),
];

/// What to do with a file of another tool.
pub(super) fn advice(file: &ModelFile) -> Option<&'static str> {
    let mut lines = file.lines().map(|line| line.text);
    let first = lines.next()?;
    let is_letters = |line: &[u8]| line.iter().all(u8::is_ascii_alphabetic);
    if first.starts_with(b">") && lines.next().is_some_and(is_letters) {
        return Some(SEQUENCES);
    }
    let other = OTHERS.iter().find(|(start, _)| first.starts_with(start));
    other.map(|other| other.1).or(arpa::irstlm_advice(first))
}

/// The format that a line near the start can only belong to.
pub(super) fn format(file: &ModelFile) -> Option<Format> {
    let is_arrow = |word: &[u8]| {
        let arrows = ["->", "-->", "=>", "::=", "\u{2192}"];
        arrows.iter().any(|arrow| arrow.as_bytes() == word)
    };
    let has = |line: &Line<'_>, part: &[u8]| memchr::memmem::find(line.text, part).is_some();
    let opening = || file.lines().take(OPENING_LINES);
    let format = opening().find_map(|line| {
        Some(match line.text {
            text if text.starts_with(b"ngram 1=") || text == b"\\1-grams:" => Format::Arpa,
            text if pautomac::heading(text).is_some() && has(&line, b"(state") => Format::Pautomac,
            _ if has(&line, b"startprob") || has(&line, b"transmat") => Format::Hmm,
            _ if line.words().nth(1).is_some_and(is_arrow) => Format::Grammar,
            _ => return None,
        })
    });
    let is_acceptor = || openfst::resembles(file.lines().skip(1));
    format.or_else(|| is_acceptor().then_some(Format::Openfst))
}
