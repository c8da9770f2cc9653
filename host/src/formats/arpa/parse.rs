//! The text of an ARPA file: `\data\` and the counts, a section for each order, then `\end\`.
//! The counts are checked against the sections, and nothing is allocated from them.

use std::collections::HashMap;
use std::iter::Peekable;

use kmps_core::model::{MAX_NAME_BYTES, MAX_SYMBOLS};

use super::contexts::{Contexts, Vocabulary};
use crate::failure::Result;
use crate::formats::symbols::TOO_MANY_SYMBOLS;
use crate::input::UNKNOWN_TOKEN;
use crate::model_file::{Line, ModelFile, quote, whole};

const MAX_ORDER: usize = 64;

/// Words that do not count against the limit on symbols, as they are spelt once read.
const MARKS: [&str; 3] = ["<s>", "</s>", UNKNOWN_TOKEN];

/// Whether `line` is the one with which the data begin.
pub(in crate::formats) fn is_heading(line: &[u8]) -> bool {
    line.eq_ignore_ascii_case(b"\\data\\")
}

fn is_entry(line: &Line<'_>) -> bool {
    !line.text.starts_with(b"\\")
}

/// The count in a line `ngram ORDER=COUNT`.
fn count(line: &Line<'_>, order: usize) -> Result<u64> {
    if order > MAX_ORDER {
        return Err(line.fault(format!("the order is at most {MAX_ORDER}")));
    }
    let (keyword, rest) = line.text.split_at_checked(5).unwrap_or_default();
    let mut numbers = rest
        .splitn(2, |&byte| byte == b'=')
        .map(|n| whole(n.trim_ascii()));
    match (numbers.next().flatten(), numbers.next().flatten()) {
        (Some(found), Some(count))
            if found == order as u64 && keyword.eq_ignore_ascii_case(b"ngram") =>
        {
            Ok(count)
        }
        _ => Err(line.fault(format!("expected `ngram {order}=COUNT`"))),
    }
}

fn expect<'f>(file: &ModelFile, line: Option<Line<'f>>, heading: &str) -> Result<Line<'f>> {
    match line {
        Some(line) if line.text.eq_ignore_ascii_case(heading.as_bytes()) => Ok(line),
        Some(line) => Err(line.fault(format!("expected `{heading}`"))),
        None => Err(file.truncated(format!("no `{heading}`"))),
    }
}

/// Each word's place in the vocabulary, by its spelling in the file.
type Places<'f> = HashMap<&'f [u8], usize>;

fn vocabulary<'f>(
    unigrams: impl Iterator<Item = Line<'f>>,
) -> Result<(Vocabulary<'f>, Places<'f>)> {
    let (mut vocabulary, mut places) = (Vocabulary::default(), Places::new());
    let mut ordinary = 0;
    for line in unigrams.take_while(is_entry) {
        let word = line.words().nth(1).ok_or_else(|| malformed(&line, 1))?;
        let mark = MARKS
            .map(str::as_bytes)
            .into_iter()
            .find(|m| m.eq_ignore_ascii_case(word));
        ordinary += usize::from(mark.is_none());
        if ordinary > MAX_SYMBOLS {
            return Err(line.fault(TOO_MANY_SYMBOLS));
        } else if word.len() > MAX_NAME_BYTES {
            return Err(line.fault("a name has at most 4,096 bytes"));
        } else if vocabulary.words.contains(&mark.unwrap_or(word)) {
            return Err(line.fault(format!("{} is listed twice", quote(word))));
        }
        places.insert(word, vocabulary.words.len());
        vocabulary.words.push(mark.unwrap_or(word));
    }
    let place = |mark: &str| vocabulary.words.iter().position(|&w| w == mark.as_bytes());
    (vocabulary.begin, vocabulary.end) = (place(MARKS[0]), place(MARKS[1]));
    Ok((vocabulary, places))
}

fn malformed(line: &Line<'_>, order: usize) -> crate::failure::Failure {
    let plural = if order == 1 { "" } else { "s" };
    line.fault(format!(
        "expected a log probability, {order} token{plural} and perhaps a back-off weight"
    ))
}

/// Reads an entry's words into `ngram`, and returns its log probability and back-off weight.
fn entry(line: &Line<'_>, places: &Places<'_>, ngram: &mut [usize]) -> Result<(f64, f64)> {
    let order = ngram.len();
    let mut words = line.words();
    let log = line.real(words.next().unwrap_or_default())?;
    for place in ngram {
        let word = words.next().ok_or_else(|| malformed(line, order))?;
        let unknown = || line.fault(format!("{} is not among the 1-grams", quote(word)));
        *place = *places.get(word).ok_or_else(unknown)?;
    }
    let backoff = words.next().map_or(Ok(0.0), |word| line.real(word))?;
    if words.next().is_some() {
        Err(malformed(line, order))
    } else if log > 0.0 {
        Err(line.fault("the log of a probability cannot be positive"))
    } else if backoff > f64::MAX_10_EXP.into() {
        Err(line.fault("the back-off weight is too large"))
    } else {
        Ok((log, backoff))
    }
}

fn counts<'f>(lines: &mut Peekable<impl Iterator<Item = Line<'f>>>) -> Result<Vec<u64>> {
    let mut counts = Vec::new();
    while let Some(line) = lines.next_if(is_entry) {
        counts.push(count(&line, counts.len() + 1)?);
    }
    Ok(counts)
}

pub(super) fn parse(file: &ModelFile) -> Result<Contexts<'_>> {
    let mut lines = file
        .lines()
        .skip_while(|line| !is_heading(line.text))
        .peekable();
    let data = lines
        .next()
        .ok_or_else(|| file.fault("an ARPA file has a line `\\data\\`"))?;
    let counts = counts(&mut lines)?;
    if counts.is_empty() {
        return Err(data.fault("expected `ngram 1=COUNT` below this line"));
    }
    let (vocabulary, places) = vocabulary(lines.clone().skip(1))?;
    let mut contexts = Contexts::new(vocabulary);
    for (order, &promised) in (1..).zip(&counts) {
        let heading = expect(file, lines.next(), &format!("\\{order}-grams:"))?;
        let (mut ngram, mut found) = (vec![0; order], 0);
        while let Some(line) = lines.next_if(is_entry) {
            let (log, backoff) = entry(&line, &places, &mut ngram)?;
            // The longest n-grams are never contexts.
            let backoff = if order == counts.len() { 0.0 } else { backoff };
            contexts
                .add(&ngram, log, backoff)
                .map_err(|cause| line.fault(cause))?;
            found += 1;
        }
        if found != promised {
            let cause = format!("the header promises {promised} {order}-grams; there are {found}");
            return Err(match lines.peek() {
                Some(_) => heading.fault(cause),
                None => file.truncated(cause),
            });
        }
    }
    expect(file, lines.next(), "\\end\\")?;
    Ok(contexts)
}
