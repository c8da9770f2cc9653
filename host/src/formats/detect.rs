//! Telling a file's format from its content.

use kmps_core::grammar::is_grammar;
use kmps_core::image::is_image;

use super::{Format, arpa, near_miss, openfst, pautomac};
use crate::failure::Result;
use crate::model_file::{Line, ModelFile};
use crate::motifs;

const PFA_KEYWORDS: [&str; 8] = [
    "alphabet", "tokens", "initial", "arc", "final", "endless", "output", "dfa",
];

/// An ARPA file may open with this many lines of remarks.
const ARPA_PREAMBLE: usize = 1000;

fn starts_with_word(line: &Line<'_>, keyword: &str) -> bool {
    let parts = line.text.split_at_checked(keyword.len());
    parts.is_some_and(|(word, rest)| {
        let ends = rest
            .first()
            .is_none_or(|&b| b == b'#' || b.is_ascii_whitespace());
        ends && word.eq_ignore_ascii_case(keyword.as_bytes())
    })
}

/// Which of the formats that share the keywords of `.pfa` the file is in.
fn pfa_family(file: &ModelFile) -> Format {
    for line in file.lines() {
        if starts_with_word(&line, "output") {
            return Format::Transducer;
        } else if starts_with_word(&line, "dfa") {
            return Format::Dfa;
        }
    }
    Format::Pfa
}

pub(super) fn detect(file: &ModelFile) -> Result<Format> {
    if is_image(file.bytes()) {
        return Ok(Format::Image);
    } else if super::hmmer::resembles(file) {
        return Ok(Format::Hmmer);
    }
    let mut lines = file.lines().filter(|line| !line.text.starts_with(b"#"));
    let first = lines
        .next()
        .ok_or_else(|| file.fault("the file is empty"))?;
    let has_keyword = |line: &Line<'_>| PFA_KEYWORDS.iter().any(|k| starts_with_word(line, k));
    let motifs = motifs::format_of(file.bytes());
    Ok(if first.text.starts_with(b"{") {
        Format::Hmm
    } else if file
        .lines()
        .take(ARPA_PREAMBLE)
        .any(|line| arpa::is_heading(line.text))
    {
        Format::Arpa
    } else if pautomac::heading(first.text).is_some() {
        Format::Pautomac
    } else if motifs == Some(Format::Meme) {
        Format::Meme
    } else if is_grammar(file.bytes()) {
        Format::Grammar
    } else if has_keyword(&first) {
        pfa_family(file)
    } else if openfst::resembles(file.lines()) {
        Format::Openfst
    } else if super::list::resembles(file) && !lines.clone().take(3).any(|line| has_keyword(&line))
    {
        let cause = "not the start of a model in any known format; if it is a word list, give --format list";
        return Err(first.fault(near_miss::advice(file).unwrap_or(cause)));
    } else if let Some(format) = motifs {
        format
    } else if lines
        .clone()
        .take(1)
        .any(|line| line.text.starts_with(b"{"))
    {
        // Here and below, the first line is at fault, and the parser can say how.
        Format::Hmm
    } else if lines.take(3).any(|line| has_keyword(&line)) {
        pfa_family(file)
    } else {
        match (near_miss::advice(file), near_miss::format(file)) {
            (Some(advice), _) => return Err(file.fault(advice)),
            (None, Some(format)) => format,
            (None, None) => {
                let cause = "not the start of a model in any known format; --format names one";
                return Err(first.fault(cause));
            }
        }
    })
}
