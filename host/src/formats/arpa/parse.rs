//! The text of an ARPA file: `\data\` and the counts, a section for each order, then `\end\`.
//! The counts are checked against the sections, and nothing is allocated from them.

use std::collections::HashMap;
use std::iter::Peekable;

use kmps_core::model::{MAX_NAME_BYTES, MAX_SYMBOLS};
use log::warn;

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

/// What to do with a file that has this line above its data, if IRSTLM wrote it in a form of its own.
pub(in crate::formats) fn irstlm_advice(line: &[u8]) -> Option<&'static str> {
    let first = line.split(u8::is_ascii_whitespace).next()?;
    let advice = "is in a form of IRSTLM's own, whose numbers are not those of ARPA; \
        `compile-lm --text=yes` converts it";
    let forms: [&[u8]; 6] = [b"iARPA", b"qARPA", b"blmt", b"blmtI", b"Qblmt", b"QblmtI"];
    let mut forms = forms.into_iter();
    forms
        .any(|form| first.eq_ignore_ascii_case(form))
        .then_some(advice)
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

/// The mark that `word` is. As in KenLM, `<UNK>` is `<unk>`. Any other spelling in capitals is a
/// mark only in a file that lacks the usual one.
fn mark(word: &[u8], is_listed: impl Fn(&[u8]) -> bool) -> Option<&'static [u8]> {
    let mut marks = MARKS.map(str::as_bytes).into_iter();
    let mark = marks.find(|mark| mark.eq_ignore_ascii_case(word))?;
    (mark == word || word == b"<UNK>" || !is_listed(mark)).then_some(mark)
}

fn vocabulary<'f>(
    unigrams: impl Iterator<Item = Line<'f>> + Clone,
) -> Result<(Vocabulary<'f>, Places<'f>)> {
    let unigrams = unigrams.take_while(is_entry);
    let is_listed = |mark: &[u8]| (unigrams.clone()).any(|line| line.words().nth(1) == Some(mark));
    let (mut vocabulary, mut places) = (Vocabulary::default(), Places::new());
    let mut ordinary = 0;
    for line in unigrams.clone() {
        let word = line.words().nth(1).ok_or_else(|| malformed(&line, 1))?;
        let mark = mark(word, is_listed);
        ordinary += usize::from(mark.is_none());
        if ordinary > MAX_SYMBOLS {
            return Err(line.fault(TOO_MANY_SYMBOLS));
        } else if word.len() > MAX_NAME_BYTES {
            return Err(line.fault("a name has at most 4,096 bytes"));
        }
        let name = mark.unwrap_or(word);
        let known = vocabulary.words.iter().position(|&other| other == name);
        let is_repeat = places
            .insert(word, known.unwrap_or(vocabulary.words.len()))
            .is_some();
        match known {
            None => vocabulary.words.push(name),
            Some(place) if !is_repeat && name == UNKNOWN_TOKEN.as_bytes() => {
                vocabulary.listed_twice = Some(place);
                let cause =
                    "`<unk>` and `<UNK>` are one word, as in KenLM, with this line's weights";
                warn!("{}", line.fault(cause));
            }
            Some(_) => return Err(line.fault(format!("{} is listed twice", quote(word)))),
        }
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
    let mut remarks = file.lines().take_while(|line| !is_heading(line.text));
    if let Some(advice) = remarks.find_map(|line| irstlm_advice(line.text)) {
        return Err(file.fault(advice));
    }
    let mut lines = file
        .lines()
        .skip_while(|line| !is_heading(line.text))
        .peekable();
    let data = lines
        .next()
        .ok_or_else(|| file.fault("an ARPA file has a line `\\data\\` above its counts"))?;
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
    match lines.find(|line| is_heading(line.text)) {
        Some(line) => Err(line.fault("a second model starts here; give each a file of its own")),
        None => Ok(contexts),
    }
}
