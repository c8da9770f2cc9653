//! MEME motifs: the minimal format, and the full text output of MEME, STREME and DREME.
//!
//! Only the alphabet, the background, `MOTIF` lines and letter-probability matrices are read. Every
//! other line is a report for people, and is passed over.

use std::iter::Peekable;

use super::matrix::{
    Library, Result, USUAL_SITES, check_columns, fault, is_numeric, lines, number, numbers,
    sums_to_one,
};

const MATRIX: &str = "letter-probability";
/// The alphabets that a file need not state.
const STANDARD: [&[u8]; 2] = [b"ACGT", b"ACDEFGHIKLMNPQRSTVWY"];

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

/// Whether `text` has a version line or a matrix near its start.
pub fn is_meme(text: &str) -> bool {
    let is_mark = |line| {
        after(line, "meme version")
            .or(after(line, MATRIX))
            .is_some()
    };
    lines(text).take(100).any(|(_, line)| is_mark(line))
}

pub fn read(text: &str) -> Result<Library> {
    let mut library = Library::default();
    let mut background = None;
    let (mut lines, mut previous) = (lines(text).peekable(), "");
    while let Some((number, line)) = lines.next() {
        if let Some(title) = after(line, "motif") {
            // Full output repeats the id above each part of its report, under a rule.
            let mut words = title.split_whitespace();
            let (id, last) = (words.next(), library.matrices.last());
            if !(previous.starts_with("---") && id == last.map(|last| last.id.as_str())) {
                check_last(&library)?;
                let name = words.next().filter(|name| after(name, "width").is_none());
                library.start(number, id, name.unwrap_or_default())?;
            }
        } else if let Some(settings) = after(line, MATRIX) {
            read_matrix(&mut library, number, settings, &mut lines)?;
        } else if let Some(rest) = after(line, "alphabet") {
            let letters = read_alphabet(rest, &mut lines);
            if letters.is_empty() || !letters.is_ascii() {
                return Err(fault(
                    number,
                    "expected an alphabet, such as ALPHABET= ACGT",
                ));
            } else if !library.letters.is_empty() && letters != library.letters {
                return Err(fault(number, "a second alphabet; split the file"));
            }
            library.letters = letters;
        } else if after(line, "background letter frequencies").is_some() {
            background.get_or_insert((number, read_background(&mut lines)?));
        }
        previous = line;
    }
    if library.matrices.is_empty() {
        return Err(fault(
            1,
            "there is no MOTIF; of MEME's outputs, give the .txt file",
        ));
    }
    check_last(&library)?;
    if let Some((line, pairs)) = background.filter(|(_, pairs)| !pairs.is_empty()) {
        for &letter in &library.letters {
            let lacking = || fault(line, format!("the background lacks {}", char::from(letter)));
            let pair = pairs.iter().find(|pair| pair.0 == letter);
            let pair = pair.or(pairs.iter().find(|pair| plain(pair.0) == plain(letter)));
            library.background.push(pair.ok_or_else(lacking)?.1);
        }
    }
    Ok(library)
}

/// `letter` in upper case, with T for U.
fn plain(letter: u8) -> u8 {
    match letter.to_ascii_uppercase() {
        b'U' => b'T',
        other => other,
    }
}

fn check_last(library: &Library) -> Result<()> {
    match library.matrices.last() {
        Some(last) if last.counts.is_empty() => Err(fault(
            last.line,
            "the motif has no letter-probability matrix",
        )),
        _ => Ok(()),
    }
}

/// The letters after `ALPHABET=`, or else those of the definition on the next lines.
fn read_alphabet<'t>(
    rest: &str,
    lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
) -> Vec<u8> {
    if let Some(letters) = rest.strip_prefix('=') {
        return letters
            .bytes()
            .filter(|b| !b.is_ascii_whitespace())
            .collect();
    }
    lines.next_if(|(_, line)| line.starts_with("***"));
    let mut letters = Vec::new();
    let is_symbol = |line: &str| {
        line.chars()
            .nth(1)
            .is_none_or(|c| c.is_whitespace() || "~=".contains(c))
    };
    while let Some((_, line)) = lines.next_if(|(_, line)| is_symbol(line)) {
        // Quotes hold names. `=` defines an ambiguity code, and `~` joins a letter to its complement.
        let bare: String = line.split('"').step_by(2).collect();
        if !bare.contains('=') {
            letters.extend(
                bare.split('~')
                    .filter_map(|part| part.trim().bytes().next()),
            );
        }
    }
    // The order of a matrix's columns: letters, then digits, then other symbols.
    letters.sort_by_key(|&b| (!b.is_ascii_alphabetic(), !b.is_ascii_digit(), b));
    letters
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

/// The number after `key=` among a matrix's settings.
fn setting(line: usize, settings: &str, key: &str) -> Result<Option<f64>> {
    let words = settings.split(is_gap);
    let mut words = words.filter(|word| !word.is_empty());
    let value = words
        .find(|word| word.eq_ignore_ascii_case(key))
        .map(|_| words.next());
    value
        .map(|word| number(line, word.unwrap_or_default()))
        .transpose()
}

fn read_matrix<'t>(
    library: &mut Library,
    line: usize,
    settings: &str,
    lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
) -> Result<()> {
    let Some(matrix) = library.matrices.last_mut().filter(|m| m.counts.is_empty()) else {
        return Err(fault(line, "a matrix needs a MOTIF line of its own"));
    };
    let sites = setting(line, settings, "nsites")?.filter(|&sites| sites > 0.0);
    let mut rows = 0;
    while let Some((place, row)) = lines.next_if(|(_, row)| is_numeric(row)) {
        let cells = numbers(place, row.split_whitespace())?;
        if library.letters.is_empty() {
            let letters = STANDARD.iter().find(|letters| letters.len() == cells.len());
            let unknown = || {
                fault(
                    place,
                    "the alphabet is not DNA or protein; add an ALPHABET= line",
                )
            };
            library.letters = letters.ok_or_else(unknown)?.to_vec();
        }
        let (found, letters, sum) = (
            cells.len(),
            library.letters.len(),
            cells.iter().sum::<f64>(),
        );
        if found != letters {
            return Err(fault(
                place,
                format!("{found} numbers, for {letters} letters"),
            ));
        } else if !sums_to_one(&cells) || sum == 0.0 {
            let cause = format!("the row sums to {sum}; a letter-probability row sums to 1");
            return Err(fault(place, cause));
        }
        rows += 1;
        check_columns(place, rows)?;
        let sites = sites.unwrap_or(USUAL_SITES);
        matrix
            .counts
            .extend(cells.iter().map(|share| share / sum * sites));
    }
    for (key, found, what) in [
        ("w", rows, "rows"),
        ("alength", library.letters.len(), "letters"),
    ] {
        if let Some(stated) = setting(line, settings, key)?.filter(|&n| n != found as f64) {
            return Err(fault(
                line,
                format!("{key}= {stated}, but the matrix has {found} {what}"),
            ));
        }
    }
    Ok(())
}
