//! Where a table ends: where its rows' letters or numbers start again or, if it has no title, at a gap.

use super::row::{Heading, Row, counts_up, is_value};
use super::shape::{id_column, order_of, starts_with_consensus};
use super::title::Title;
use crate::motifs::matrix::{Result, check_columns, fault};

/// What lies between two rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap<'t> {
    pub(super) blank_lines: usize,
    /// The first word of the last comment.
    pub(super) comment: Option<&'t str>,
}

#[derive(Default)]
pub(super) struct Table<'t> {
    pub(super) title: Title<'t>,
    pub(super) heading: Option<Heading<'t>>,
    pub(super) rows: Vec<Row<'t>>,
    /// The fewest blank lines between two of its rows: a file may be double spaced.
    pub(super) spacing: Option<usize>,
}

/// Where a row belongs.
pub(super) enum Place {
    Here,
    /// In another table, under the same heading.
    Next,
}

/// Sixteen columns, one for each pair of bases.
const DINUCLEOTIDES: usize = 16;

impl<'t> Table<'t> {
    /// The rows, less any that numbers the columns.
    fn body(&self) -> &[Row<'t>] {
        let is_header = |first: &Row<'_>, second: &Row<'_>| {
            first.numbering().is_some() && (second.label().is_some() || first.label().is_some())
        };
        match &self.rows[..] {
            [first, second, ..] if is_header(first, second) => &self.rows[1..],
            all => all,
        }
    }

    /// Whether the rows are numbered, and `row` has the first one's number again.
    fn restarts(&self, row: &Row<'_>, is_apart: bool) -> bool {
        let rows = self.body();
        let (labels, fewest) = match &self.heading {
            Some(heading) => (row.cells.len().saturating_sub(4 + heading.after.len()), 2),
            // Fewer rows may be those of a matrix whose first counts happen to be 0, 1, 2, 0.
            None => (
                row.cells.len().saturating_sub(4).min(1),
                if is_apart { 2 } else { 4 },
            ),
        };
        (0..labels).any(|place| {
            let number = |row: &Row<'t>| row.cells.get(place).copied().unwrap_or_default();
            rows.len() >= fewest
                && row.cells[place] == number(&rows[0])
                && counts_up(rows.iter().map(number)).is_some()
        })
    }

    /// Whether `row` has the number after the last one's.
    fn goes_on(&self, row: &Row<'_>) -> bool {
        let last = self.rows.last().map(|last| last.cells[0]);
        row.cells.len() > 4 && counts_up(last.into_iter().chain([row.cells[0]])).is_some()
    }

    /// Whether `row` numbers the columns of another table.
    pub(super) fn is_next_header(&self, row: &Row<'_>) -> bool {
        let repeats = || {
            let last = self.rows.last().and_then(Row::numbering);
            self.rows.len() > 2 && self.rows[0].cells == row.cells && last.is_none()
        };
        row.numbering().is_some_and(|numbering| {
            let is_narrower = self
                .rows
                .last()
                .is_some_and(|r| r.cells.len() > row.cells.len());
            !numbering.first.is_bare()
                || (self.heading.is_none()
                    && self.rows.len() > 3
                    && (is_narrower || numbering.has_corner))
                || (self.title.line == 0 && self.heading.is_none() && repeats())
        })
    }

    pub(super) fn place(&self, row: &Row<'t>, gap: Gap<'_>) -> Result<Place> {
        let body = self.body();
        let Some(last) = self.rows.last() else {
            return Ok(Place::Here);
        };
        let is_titled = self.title.line > 0 || self.heading.is_some();
        let spacing = self.spacing.unwrap_or(usize::MAX);
        let is_apart = gap.blank_lines > spacing || (gap.comment.is_some() && !is_titled);
        let id = self.heading.as_ref().and_then(|h| id_column(h, &self.rows));
        if let Some(place) = id {
            let is_same = row.cells.get(place) == last.cells.get(place);
            return Ok(if is_same { Place::Here } else { Place::Next });
        } else if self.restarts(row, is_apart) || self.is_next_header(row) {
            return Ok(Place::Next);
        } else if self.heading.is_none()
            && body.len() == 4
            && order_of(body.iter().map(|r| r.cells[0])).is_some()
        {
            let is_consensus = !is_apart && body.iter().chain([row]).all(starts_with_consensus);
            return Ok(if is_consensus {
                Place::Here
            } else {
                Place::Next
            });
        }
        let is_unfinished = body.len() < 4 && (row.base().is_some() || row.values().len() != 4);
        let is_header = body.len() == 1 && last.numbering().is_some();
        if !is_apart || is_unfinished || is_header || self.goes_on(row) {
            Ok(Place::Here)
        } else if is_titled && (self.heading.is_some() || last.values().len() == 4) {
            let cause = "after the gap above, this row may go on with the table or start another; \
                remove the gap, or put a `>ID` line in it";
            Err(fault(row.line, cause))
        } else {
            Ok(Place::Next)
        }
    }

    /// Fails early if the rows are too many for any matrix.
    pub(super) fn check_size(&self) -> Result<()> {
        let (Some(first), Some(last)) = (self.rows.first(), self.rows.last()) else {
            return Ok(());
        };
        check_columns(last.line, self.rows.len())?;
        // A number before the four bases, and a letter after.
        let width = last.cells.iter().filter(|c| is_value(c)).count();
        let has_header = first.numbering().is_some()
            && self.rows.get(1).is_some_and(|r| r.numbering().is_none());
        if self.heading.is_none() && width > 5 && self.rows.len() > 4 + usize::from(has_header) {
            let cause = match width {
                DINUCLEOTIDES => {
                    "a fifth row of 16 numbers; dinucleotide matrices are not read, \
                    and other motifs each start with a `>ID` line"
                }
                _ => "a fifth row; start each motif with a `>ID` line",
            };
            return Err(fault(last.line, cause));
        }
        Ok(())
    }
}
