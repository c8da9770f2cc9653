//! Tables of A, C, G and T: JASPAR, TRANSFAC, CIS-BP, UniPROBE, HOCOMOCO, ENCODE and HOMER files,
//! and what R, pandas and spreadsheets write.
//!
//! `row` cuts a line into cells, `split` divides the lines into tables, `shape` lists the ways in
//! which a table can be a matrix, and `settle` chooses one or refuses.

mod extent;
mod grid;
mod row;
mod settle;
mod shape;
mod split;
mod title;
mod transfac;

use super::matrix::{Hint, Library, Result, is_numeric, lines};
use row::{Heading, Row, Separator, bases, counts_up};
use split::Splitter;

/// So many lines of text may stand above the first table.
const MOST_TITLE_LINES: usize = 20;

/// Whether `text` starts like a file of tables.
pub fn resembles(text: &str) -> bool {
    let mut rows = lines(text).map(|(number, line)| Row::new(number, line));
    let mut is_headed = false;
    let first = rows.by_ref().take(MOST_TITLE_LINES).find(|row| {
        let is_header = row.text.trim_start_matches('"').starts_with('>');
        is_headed |= is_header;
        !is_header && !title::is_seed(row) && (row.is_data() || Heading::of(row).is_some())
    });
    // A profile has a line of letters above its rows too.
    !text.starts_with("HMMER")
        && (transfac::resembles(text)
            || first.is_some_and(|first| starts_table(first, rows, is_headed)))
}

/// Bare numbers must have the shape of a matrix, or else what no line of OpenFst has.
fn starts_table<'t>(first: Row<'t>, rest: impl Iterator<Item = Row<'t>>, is_headed: bool) -> bool {
    if let Some(heading) = Heading::of(&first) {
        return heading.before <= 3 && heading.letters.len() >= 3;
    }
    let (values, is_lettered) = (first.values(), first.label().and_then(bases).is_some());
    let has_fractional_states =
        values.len() >= 3 && values[..2].iter().any(|cell| cell.contains(['.', ',']));
    let is_separated = matches!(first.separator, Separator::Comma | Separator::Semicolon);
    let is_marked =
        is_headed || is_lettered || is_separated || has_fractional_states || values.len() > 5;
    let is_bracketed = first.text.starts_with('[');
    let numbering = first.numbering();
    if values.iter().take(6).all(|cell| is_numeric(cell)) && (is_marked || is_bracketed) {
        return first.label().is_none()
            || is_lettered
            || is_headed
            || numbering.is_some()
            || values.len() == 4;
    } else if numbering.is_some_and(|numbering| !numbering.first.is_bare() && numbering.count >= 3)
    {
        return true;
    }
    let mut rows = first_table(&first, rest);
    if rows
        .iter()
        .take(4)
        .filter(|row| row.base().is_some())
        .count()
        >= 3
    {
        return true;
    } else if numbering.is_none()
        || rows
            .first()
            .is_none_or(|row| row.cells.len() == first.cells.len())
    {
        rows.insert(0, first);
    }
    let width = rows[0].values().len();
    let is_numbered = counts_up(rows.iter().map(|row| row.cells[0])).is_some();
    let is_plain = |row: &Row<'_>| {
        let numbers = row
            .values()
            .iter()
            .take_while(|cell| is_numeric(cell))
            .count();
        row.values().len() == width
            && numbers >= width.min(5)
            && (row.label().is_none() || is_numbered)
    };
    let has_header = rows.len() == 5 && rows[0].numbering().is_some();
    rows.iter().all(is_plain)
        && (width == 4
            || width == 5
            || rows.len() == 4
            || has_header
            || (is_numbered && width == 6))
}

/// The first few rows below `first`, as far as a gap, a title or `first` again.
fn first_table<'t>(first: &Row<'t>, rest: impl Iterator<Item = Row<'t>>) -> Vec<Row<'t>> {
    let is_header = first.numbering().is_some();
    let rest = rest.filter(|row| !row.cells.is_empty());
    let rest = rest.take_while(|row| row.is_data() && !(is_header && row.cells == first.cells));
    let mut rows: Vec<Row<'_>> = rest.take(MOST_TITLE_LINES).collect();
    let steps: Vec<usize> = rows
        .windows(2)
        .map(|two| two[1].line - two[0].line)
        .collect();
    if let Some(gap) = steps.iter().position(|step| *step > steps[0]) {
        rows.truncate(gap + 1);
    }
    rows
}

/// The motifs in `text`. `hints` settle what the text leaves open.
pub fn read(text: &str, hints: &[Hint]) -> Result<Library> {
    let mut splitter = Splitter::new(hints);
    if transfac::resembles(text) {
        transfac::read(text, &mut splitter)?;
    } else {
        for (number, line) in (1..).zip(text.lines()) {
            splitter.line(number, line)?;
        }
    }
    splitter.finish()
}
