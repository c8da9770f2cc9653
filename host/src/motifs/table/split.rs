//! Divides the lines of a file into tables, one for each motif.
//!
//! A title or a heading starts a table, and `extent` finds where one ends without either.

use super::extent::{Gap, Place, Table};
use super::row::{Heading, Index, Row, is_missing, is_total, is_value};
use super::settle::settle;
use super::shape::{self, Rows, Shape, Style, id_column, order_of};
use super::title::{Title, is_seed};
use crate::motifs::matrix::{Hint, Library, Result, check_columns, fault, shown};

pub(super) struct Splitter<'t, 'h> {
    hints: &'h [Hint],
    library: Library,
    shapes: Vec<Shape>,
    table: Table<'t>,
    gap: Gap<'t>,
    /// The line of the last heading, if it has the bases in an order of its own.
    reordered: Option<usize>,
}

/// Whether a line's `#` belongs to a spreadsheet's `#N/A` or the like, and starts no comment.
fn starts_with_error(line: &str) -> bool {
    line.split([' ', '\t', ',', ';', '"'])
        .next()
        .is_some_and(is_missing)
}

impl<'t, 'h> Splitter<'t, 'h> {
    pub(super) fn new(hints: &'h [Hint]) -> Self {
        Splitter {
            hints,
            library: Library::default(),
            shapes: Vec::new(),
            table: Table::default(),
            gap: Gap::default(),
            reordered: None,
        }
    }

    pub(super) fn line(&mut self, number: usize, text: &'t str) -> Result<()> {
        // A spreadsheet quotes a line, and pads it with separators.
        let bare = text.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
        if bare.is_empty() {
            self.gap.blank_lines += 1;
        } else if let Some(title) = bare.strip_prefix('>') {
            self.start(Title::header(number, title))?;
        } else if let Some(comment) = bare.strip_prefix('#').filter(|_| !starts_with_error(bare)) {
            // NumPy writes the names of the columns as a comment.
            let heading = Heading::of(&Row::new(number, comment));
            let is_plain = |h: &Heading<'_>| {
                h.before <= 1 && h.after.is_empty() && order_of(h.letters.iter().copied()).is_some()
            };
            match heading.filter(is_plain).filter(|h| !h.is_usual()) {
                Some(heading) => self.head(heading)?,
                None => self.gap.comment = Some(comment.split_whitespace().next().unwrap_or("")),
            }
        } else {
            self.add(Row::new(number, text))?;
        }
        Ok(())
    }

    /// Ends the table, and starts one under `title`.
    pub(super) fn start(&mut self, title: Title<'t>) -> Result<()> {
        self.finish_table()?;
        self.table.title = title;
        Ok(())
    }

    pub(super) fn warn(&mut self, line: usize, cause: String) {
        self.library.warn(fault(line, cause));
    }

    fn head(&mut self, heading: Heading<'t>) -> Result<()> {
        if !self.table.rows.is_empty() {
            self.finish_table()?;
        }
        self.reordered = (!heading.is_usual()).then_some(heading.line);
        self.table.heading = Some(heading);
        Ok(())
    }

    pub(super) fn add(&mut self, row: Row<'t>) -> Result<()> {
        if row.cells.is_empty() {
            return Ok(());
        } else if let Some(heading) = Heading::of(&row) {
            return self.head(heading);
        } else if !row.is_data() || is_seed(&row) {
            return self.add_text(&row);
        } else if row.label().is_some_and(is_total) && !self.table.rows.is_empty() {
            return Ok(());
        } else if row.base().is_some() && row.text.contains('[') && !row.text.contains(']') {
            return Err(fault(
                row.line,
                "a `[` is not closed; is the file cut short?",
            ));
        }
        let gap = std::mem::take(&mut self.gap);
        if let Place::Next = self.table.place(&row, gap)? {
            self.warn_of_gap(&row, gap);
            let heading = self
                .table
                .heading
                .clone()
                .filter(|_| !self.table.is_next_header(&row));
            self.finish_table()?;
            self.table.heading = heading;
        }
        let table = &mut self.table;
        if table.rows.is_empty() {
            table.title.name = table
                .title
                .name
                .or(gap.comment.filter(|_| table.title.line == 0));
        } else {
            table.spacing = Some(gap.blank_lines.min(table.spacing.unwrap_or(usize::MAX)));
        }
        table.rows.push(row);
        table.check_size()
    }

    /// An empty line may have strayed into a table whose rows show no beginning or end.
    fn warn_of_gap(&mut self, row: &Row<'_>, gap: Gap<'_>) {
        let is_plain = row.cells.len() == 4 && row.label().is_none() && row.numbering().is_none();
        if is_plain
            && gap.comment.is_none()
            && self.table.heading.is_none()
            && self.shapes.is_empty()
        {
            let cause =
                "an empty line is taken to divide two motifs; a `>ID` line above each settles it";
            self.warn(row.line, cause.into());
        }
    }

    fn add_text(&mut self, row: &Row<'t>) -> Result<()> {
        // Numbers among words, with no gap above them, are a damaged row.
        let is_adjacent = self.gap.blank_lines == 0 && !is_seed(row);
        let like = |last: &Row<'_>| {
            let is_as_long = last.cells.len() == row.cells.len();
            let is_numbered = Index::of(row.cells[0]).is_some_and(Index::is_bare);
            let has_number = row.cells.len() > 3 && row.cells.iter().any(|cell| is_value(cell));
            (is_numbered && (is_as_long || row.cells.len() > 2))
                || (is_as_long && row.base().and(last.base()).is_some())
                || (is_as_long && has_number && self.table.heading.is_some())
        };
        if is_adjacent && self.table.rows.last().is_some_and(like) {
            return Err(fault(
                row.line,
                format!("{} is not a row of numbers", shown(row.text)),
            ));
        }
        if !self.table.rows.is_empty() || self.table.heading.is_some() {
            self.finish_table()?;
        }
        self.table.title.add(row);
        Ok(())
    }

    fn finish_table(&mut self) -> Result<()> {
        let Table {
            mut title,
            heading,
            rows,
            ..
        } = std::mem::take(&mut self.table);
        if title.skips_table {
            title.skips_table = false;
            self.table.title = title;
            return Ok(());
        }
        let starts = [
            Some(title.line),
            heading.as_ref().map(|h| h.line),
            rows.first().map(|r| r.line),
        ];
        let Some(line) = starts.into_iter().flatten().find(|&line| line > 0) else {
            return Ok(());
        };
        let mut shape = match &heading {
            None if rows.is_empty() && title.is_header() => {
                return Err(fault(line, "the motif has no counts"));
            }
            _ if rows.is_empty() => {
                // CIS-BP lists the motifs that it may not give away, with no rows.
                let what = if heading.is_some() {
                    "a motif with no counts"
                } else {
                    "text with no table below it"
                };
                self.warn(line, format!("{what} is left out"));
                return Ok(());
            }
            Some(heading) => {
                title.id = id_column(heading, &rows)
                    .map(|place| rows[0].cells[place])
                    .or(title.id);
                shape::headed(heading, &rows, self.hints)?
            }
            None => shape::unheaded(line, &rows, self.hints)?,
        };
        if let Some(heading) = self.reordered.filter(|_| shape.style == Style::Bare) {
            let cause =
                format!("the order of bases on line {heading} may or may not hold for this table");
            return Err(fault(line, cause + "; name its columns too"));
        }
        if let Some(warning) = shape.warning.take() {
            self.library.warn(warning);
        }
        if title.line == 0 && self.join(&mut shape, line)? {
            return Ok(());
        }
        self.library
            .start(line, title.id, title.name.unwrap_or_default())?;
        self.shapes.push(shape);
        Ok(())
    }

    /// R and pandas print a wide matrix in parts. Adds `part` to the last table, if its columns'
    /// numbers go on from there.
    fn join(&mut self, part: &mut Shape, line: usize) -> Result<bool> {
        let (Some(whole), Some(more)) = (self.shapes.last_mut(), &part.positions) else {
            return Ok(false);
        };
        let by_letter = |shape: &Shape| shape.readings.iter().position(|r| r.rows == Rows::Letters);
        let (Some(first), Some(second)) = (by_letter(whole), by_letter(part)) else {
            return Ok(false);
        };
        let Some(positions) = whole.positions.as_mut().filter(|p| p.end == more.start) else {
            return Ok(false);
        };
        positions.end = more.end;
        let mut reading = whole.readings.swap_remove(first);
        reading.counts.append(&mut part.readings[second].counts);
        check_columns(line, reading.counts.len() / 4)?;
        whole.readings = vec![reading];
        whole.has_decimals |= part.has_decimals;
        whole.negative = whole.negative.take().or(part.negative.take());
        Ok(true)
    }

    pub(super) fn finish(mut self) -> Result<Library> {
        self.finish_table()?;
        if self.shapes.is_empty() {
            let line = self
                .library
                .warnings
                .first()
                .map_or(1, |warning| warning.line);
            return Err(fault(line, "there is no motif with counts"));
        }
        self.library.alphabet.letters = b"ACGT".to_vec();
        settle(&mut self.library, self.shapes, self.hints)?;
        Ok(self.library)
    }
}
