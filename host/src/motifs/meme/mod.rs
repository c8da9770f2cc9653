//! MEME motifs: the minimal format, and the full text output of MEME, STREME and DREME.
//!
//! Only the alphabet, the background, `MOTIF` lines and matrices are read. Every other line is a
//! report for people, and is passed over. A log-odds matrix is used if a motif has no other.

mod alphabet;
mod rows;

use std::iter::Peekable;

use super::letters::Letters;
use super::matrix::{Library, Result, fault, is_numeric, lines, number};
use rows::{Kind, Rows};

const MATRICES: [(&str, Kind); 2] = [
    ("letter-probability", Kind::Probabilities),
    ("log-odds", Kind::LogOdds),
];

/// What a background frequency of 0 stands for: MEME prints three decimals, so it was below this.
const LEAST_FREQUENCY: f64 = 0.0005;

fn is_gap(c: char) -> bool {
    c.is_whitespace() || "=:".contains(c)
}

/// What follows the words of `keywords` at the start of `line`, in any case and spacing.
fn after<'t>(line: &'t str, keywords: &str) -> Option<&'t str> {
    keywords.split(' ').try_fold(line, |line, keyword| {
        let (head, rest) = line.split_at_checked(keyword.len())?;
        let whole = rest.chars().next().is_none_or(is_gap);
        (whole && head.eq_ignore_ascii_case(keyword)).then(|| rest.trim_start())
    })
}

/// The kind and the settings of the matrix that `line` starts.
fn matrix_heading(line: &str) -> Option<(Kind, &str)> {
    MATRICES.iter().find_map(|&(keyword, kind)| {
        let rest = after(line, keyword)?;
        (kind == Kind::Probabilities || after(rest, "matrix").is_some()).then_some((kind, rest))
    })
}

/// The markup language of `text`, if it is the MEME Suite's XML or HTML.
fn markup(text: &str) -> Option<&'static str> {
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    match text.trim_start().starts_with('<') {
        true if has(&["<html", "<HTML"]) => has(&["MEME", "DREME", "STREME"]).then_some("HTML"),
        true => has(&["<MEME", "<dreme", "<STREME"]).then_some("XML"),
        false => None,
    }
}

/// Whether `text` has a version line or a matrix near its start, or is MEME's markup.
pub fn resembles(text: &str) -> bool {
    let is_mark = |line| after(line, "meme version").is_some() || matrix_heading(line).is_some();
    lines(text).take(100).any(|(_, line)| is_mark(line)) || markup(text).is_some()
}

#[derive(Default)]
struct Reader {
    library: Library,
    /// The first background: its line, and each letter with its frequency.
    background: Option<(usize, Vec<(u8, f64)>)>,
    /// The log-odds of the last motif, or why they cannot be read, until it proves to need them.
    log_odds: Option<Result<Rows>>,
}

pub fn read(text: &str) -> Result<Library> {
    if let Some(language) = markup(text) {
        let cause = format!("this is MEME's {language}, which is not read");
        return Err(fault(
            1,
            cause + "; give the .txt file beside it, or convert it with `meme2meme`",
        ));
    }
    let mut reader = Reader::default();
    let (mut lines, mut previous) = (lines(text).peekable(), "");
    while let Some((number, line)) = lines.next() {
        if let Some(title) = after(line, "motif") {
            // Full output repeats the id above each part of its report, under a rule.
            let mut words = title.split_whitespace();
            let (id, last) = (words.next(), reader.library.matrices.last());
            if !(previous.starts_with("---") && id == last.map(|last| last.id.as_str())) {
                reader.finish_motif()?;
                let name = words.next().filter(|name| after(name, "width").is_none());
                reader.library.start(number, id, name.unwrap_or_default())?;
            }
        } else if let Some((kind, settings)) = matrix_heading(line) {
            let letters = &mut reader.library.alphabet.letters;
            let rows = Rows::read(kind, number, settings, letters, &mut lines);
            reader.add_matrix(number, kind, rows)?;
        } else if let Some(rest) = after(line, "alphabet") {
            reader.set_alphabet(number, alphabet::read(number, rest, &mut lines)?)?;
        } else if after(line, "background letter frequencies").is_some() {
            let pairs = read_background(&mut lines)?;
            reader.background.get_or_insert((number, pairs));
        } else if line.starts_with('>') && is_table_next(&mut lines) {
            return Err(fault(
                number,
                "a motif in another format starts here; split the file",
            ));
        }
        previous = line;
    }
    if reader.library.matrices.is_empty() {
        return Err(fault(1, "there is no MOTIF line"));
    }
    reader.finish_motif()?;
    reader.library.background = reader.frequencies()?;
    Ok(reader.library)
}

/// Whether the next line is a row of numbers, perhaps after a letter. A report's sequences are not.
fn is_table_next<'t>(lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>) -> bool {
    let has_numbers = |line: &str| line.split_whitespace().filter(|w| is_numeric(w)).count() > 1;
    lines.peek().is_some_and(|(_, line)| has_numbers(line))
}

impl Reader {
    fn set_alphabet(&mut self, line: usize, alphabet: Letters) -> Result<()> {
        let known = &self.library.alphabet;
        let is_implied = known.aliases.is_none() && known.letters == alphabet.letters;
        let is_same = || known.letters == alphabet.letters && known.is_like(&alphabet);
        if !(known.letters.is_empty() || is_implied || is_same()) {
            return Err(fault(line, "a second alphabet; split the file"));
        }
        self.library.alphabet = alphabet;
        Ok(())
    }

    fn add_matrix(&mut self, line: usize, kind: Kind, rows: Result<Rows>) -> Result<()> {
        let is_repeat = |counts: &[f64]| match kind {
            Kind::Probabilities => !counts.is_empty(),
            Kind::LogOdds => self.log_odds.is_some(),
        };
        let Some(matrix) = self
            .library
            .matrices
            .last_mut()
            .filter(|m| !is_repeat(&m.counts))
        else {
            return Err(fault(line, "a matrix needs a MOTIF line of its own"));
        };
        if kind == Kind::LogOdds {
            self.log_odds = Some(rows);
            return Ok(());
        }
        let (counts, warning) = rows?.of_probabilities()?;
        matrix.counts = counts;
        warning.into_iter().for_each(|w| self.library.warn(w));
        Ok(())
    }

    fn finish_motif(&mut self) -> Result<()> {
        let log_odds = self.log_odds.take();
        let last = self.library.matrices.last();
        let Some(line) = last
            .filter(|last| last.counts.is_empty())
            .map(|last| last.line)
        else {
            return Ok(());
        };
        let lacking = || {
            fault(
                line,
                "the motif has no letter-probability or log-odds matrix",
            )
        };
        let rows = log_odds.ok_or_else(lacking)??;
        let (counts, warning) = rows.of_log_odds(&above_zero(&self.frequencies()?))?;
        warning.into_iter().for_each(|w| self.library.warn(w));
        if let Some(matrix) = self.library.matrices.last_mut() {
            (matrix.counts, matrix.is_smoothed) = (counts, true);
        }
        Ok(())
    }

    /// The background of each letter, or nothing if the file gives none.
    fn frequencies(&self) -> Result<Vec<f64>> {
        let Some((line, pairs)) = self
            .background
            .as_ref()
            .filter(|(_, pairs)| !pairs.is_empty())
        else {
            return Ok(Vec::new());
        };
        let letters = &self.library.alphabet.letters;
        let frequency = |&letter: &u8| {
            let is_alias = |other: u8| plain(other) == plain(letter) && !letters.contains(&other);
            let pair = pairs.iter().find(|pair| pair.0 == letter);
            let pair = pair.or(pairs.iter().find(|pair| is_alias(pair.0)));
            let lacking = || {
                fault(
                    *line,
                    format!("the background lacks {}", char::from(letter)),
                )
            };
            pair.map(|pair| pair.1).ok_or_else(lacking)
        };
        letters.iter().map(frequency).collect()
    }
}

/// A file's background, with each 0 raised to what it may have been before rounding.
pub(super) fn above_zero(background: &[f64]) -> Vec<f64> {
    let others = background.iter().copied().filter(|&share| share > 0.0);
    let least = others.fold(LEAST_FREQUENCY, f64::min);
    background.iter().map(|share| share.max(least)).collect()
}

/// `letter` in upper case, with T for U.
fn plain(letter: u8) -> u8 {
    match letter.to_ascii_uppercase() {
        b'U' => b'T',
        other => other,
    }
}

/// Letters and their frequencies, over any number of lines.
fn read_background<'t>(
    lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
) -> Result<Vec<(u8, f64)>> {
    let has_pairs = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| word.len() == 1) && words.next().is_some_and(is_numeric)
    };
    let mut pairs = Vec::new();
    while let Some((place, line)) = lines.next_if(|(_, line)| has_pairs(line)) {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let (&[letter], Some(frequency), ..=255) = (word.as_bytes(), words.next(), pairs.len())
            else {
                return Err(fault(
                    place,
                    "expected each letter once, with its frequency",
                ));
            };
            pairs.push((letter, number(place, frequency)?));
        }
    }
    Ok(pairs)
}
