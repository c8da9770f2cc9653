//! TRANSFAC: records that end with `//`, of lines that start with a code of two characters.
//!
//! `P0` (or `PO`) names the columns of the numbered rows below it. `AC`, `ID`, `NA` and `DE` name
//! the motif, and the other codes are notes.

use super::row::Row;
use super::split::Splitter;
use super::title::Title;
use crate::motifs::matrix::{Result, check_columns, fault, is_numeric, lines, shown};

/// The codes that name a motif, the best first.
const NAMES: [&str; 4] = ["AC", "ID", "NA", "DE"];

fn code(line: &str) -> &str {
    let mut words = line.split(|c: char| c.is_whitespace() || ",;".contains(c));
    words.next().unwrap_or_default()
}

fn is_any(code: &str, codes: &[&str]) -> bool {
    codes.iter().any(|other| other.eq_ignore_ascii_case(code))
}

fn is_heading(code: &str) -> bool {
    is_any(code, &["P0", "PO"])
}

/// Whether `text` has TRANSFAC's dividers, or its names and its heading.
pub(super) fn resembles(text: &str) -> bool {
    let codes = lines(text).map(|(_, line)| code(line)).take(200);
    let has = |wanted: &[&str]| codes.clone().any(|code| is_any(code, wanted));
    let (is_divided, is_headed) = (has(&["XX", "//"]), has(&["P0", "PO"]));
    let is_named = has(&NAMES[..2]) || (is_divided && has(&NAMES));
    (is_named && (is_divided || is_headed)) || (is_headed && is_divided)
}

#[derive(Default)]
struct Record<'t> {
    line: usize,
    /// The first word after each of [`NAMES`].
    names: [Option<&'t str>; NAMES.len()],
    /// The heading and the rows.
    matrix: Vec<Row<'t>>,
}

impl<'t> Record<'t> {
    fn finish(&mut self, splitter: &mut Splitter<'t, '_>) -> Result<()> {
        let record = std::mem::take(self);
        let mut names = record.names.into_iter().flatten();
        let id = names.next();
        if record.matrix.is_empty() {
            if let Some(id) = id {
                splitter.warn(record.line, format!("{id} has no matrix, and is left out"));
            }
            return Ok(());
        }
        let name = names.find(|&name| Some(name) != id);
        splitter.start(Title::named(record.line, id, name))?;
        record
            .matrix
            .into_iter()
            .try_for_each(|row| splitter.add(row))
    }
}

pub(super) fn read<'t>(text: &'t str, splitter: &mut Splitter<'t, '_>) -> Result<()> {
    let (mut record, mut has_ends, mut has_begun) = (Record::default(), false, false);
    let mut last_row = None;
    for (number, line) in lines(text) {
        let code = code(line);
        let name = NAMES
            .iter()
            .position(|name| name.eq_ignore_ascii_case(code));
        // Some programs leave out `//`.
        let repeats = is_heading(code) || name.is_some_and(|name| record.names[name].is_some());
        if code == "//" || (repeats && !has_ends && !record.matrix.is_empty()) {
            record.finish(splitter)?;
        }
        if record.line == 0 && code != "//" {
            record.line = number;
        }
        has_ends |= code == "//";
        last_row = None;
        if let Some(name) = name {
            let mut words =
                line[code.len()..].split(|c: char| c.is_whitespace() || ",;".contains(c));
            record.names[name] = record.names[name].or(words.find(|word| !word.is_empty()));
        } else if line.starts_with('>') {
            return Err(fault(
                number,
                "a motif in another format stands among TRANSFAC's; split the file",
            ));
        } else if is_heading(code)
            || is_numeric(code)
            || (code.len() != 2 && Row::new(number, line).is_data())
        {
            record.matrix.push(Row::new(number, line));
            check_columns(number, record.matrix.len() - 1)?;
            last_row = Some(number);
        } else if code.len() != 2 && !code.is_empty() && has_begun {
            let cause = format!(
                "{} is not a code of TRANSFAC, or a row's number",
                shown(code)
            );
            return Err(fault(number, cause));
        }
        // A title may come first.
        has_begun |= code.len() == 2;
    }
    match last_row.filter(|_| has_ends) {
        Some(line) => Err(fault(
            line,
            "the last record has no `//`; is the file cut short?",
        )),
        None => record.finish(splitter),
    }
}
