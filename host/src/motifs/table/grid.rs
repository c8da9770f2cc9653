//! The numbers in a table's cells, once its labels are set aside.

use super::row::{Row, Separator, is_missing};
use crate::motifs::matrix::{Fault, Result, check_columns, fault, negative, real, shown};

/// Rows of numbers, all as long.
pub(super) struct Grid {
    pub(super) rows: Vec<Vec<f64>>,
    /// Whether any is written with a fractional part, even `.0`.
    pub(super) has_decimals: bool,
    /// What to say of the first negative number, should the table not be log-odds.
    pub(super) negative: Option<Fault>,
    /// What to say if its points may all group thousands, should its positions not sum alike.
    pub(super) grouped: Option<Fault>,
}

/// The cells of one row that hold the matrix.
pub(super) struct Cells<'r, 't> {
    pub(super) row: &'r Row<'t>,
    /// The place of the first among the row's cells.
    pub(super) from: usize,
    pub(super) count: usize,
}

impl<'t> Cells<'_, 't> {
    fn all(&self) -> &[&'t str] {
        &self.row.cells[self.from..][..self.count]
    }

    /// The empty cells among these and just before them, by the number of these that come first.
    fn holes(&self) -> Vec<usize> {
        let holes = self.row.holes.iter();
        let holes = holes.filter_map(|hole| hole.checked_sub(self.from));
        holes.filter(|&hole| hole < self.count).collect()
    }
}

pub(super) const MISSING_CELL: &str = "a cell is missing; write 0 if that is what it means";

/// Whether `mark` could group thousands in `cell`, as in `1,234`.
fn may_be_grouped(cell: &str, mark: char) -> bool {
    cell.split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with(['0', '-']) && rest.len() == 3
    })
}

/// A doubt about a table that has whole numbers below 1000, and otherwise only the like of `1.234`.
fn grouped_by_points(rows: &[Cells<'_, '_>]) -> Option<Fault> {
    let cells = rows
        .iter()
        .flat_map(|r| r.all().iter().map(|&cell| (r.row.line, cell)));
    let is_small = |cell: &str| cell.len() <= 3 && !cell.contains('.');
    let mut others = cells.filter(|(_, cell)| !is_small(cell));
    let (line, cell) = others.clone().next()?;
    let cause = "may be thousands (write them with no separator) or a fraction (--matrix counts)";
    (others.all(|(_, cell)| may_be_grouped(cell, '.')))
        .then(|| fault(line, format!("{} {cause}", shown(cell))))
}

/// A comma is a decimal one where it cannot separate cells, and nothing suggests thousands.
fn has_decimal_commas(rows: &[Cells<'_, '_>]) -> bool {
    let mut cells = rows.iter().flat_map(Cells::all);
    rows.iter().all(|r| r.row.separator != Separator::Blank)
        && !cells.clone().any(|cell| cell.contains('.'))
        && cells.any(|cell| cell.contains(',') && !may_be_grouped(cell, ','))
}

/// Empty cells are only padding if every row has them in the same places, and evenly.
fn check_holes(rows: &[Cells<'_, '_>]) -> Result<()> {
    let Some(first) = rows.first() else {
        return Ok(());
    };
    let usual = first.holes();
    let inner = usual.iter().filter(|&&hole| hole > 0).count();
    let odd = match rows.iter().find(|cells| cells.holes() != usual) {
        Some(other) if other.holes().len() >= usual.len() => other,
        None if inner == 0 || inner + 1 == first.count => return Ok(()),
        _ => first,
    };
    Err(fault(odd.row.line, MISSING_CELL))
}

impl Grid {
    pub(super) fn read(rows: &[Cells<'_, '_>]) -> Result<Grid> {
        check_holes(rows)?;
        let decimal_commas = has_decimal_commas(rows);
        let mut grid = Grid {
            rows: Vec::new(),
            has_decimals: false,
            negative: None,
            grouped: grouped_by_points(rows),
        };
        for cells in rows {
            let (line, count, width) = (cells.row.line, cells.count, rows[0].count);
            let numbers = cells.all().iter();
            let numbers = numbers.map(|cell| grid.number(line, cell, decimal_commas));
            let numbers = numbers.collect::<Result<_>>()?;
            check_columns(line, count)?;
            if count != width {
                let cause = format!("{count} numbers, where the first row has {width}");
                return Err(fault(line, format!("{cause}; is a cell missing?")));
            }
            grid.rows.push(numbers);
        }
        Ok(grid)
    }

    fn number(&mut self, line: usize, cell: &str, decimal_commas: bool) -> Result<f64> {
        if is_missing(cell) {
            return Err(fault(line, format!("{}: {MISSING_CELL}", shown(cell))));
        }
        let percent = cell.strip_suffix('%');
        let digits = percent.unwrap_or(cell);
        let value = match decimal_commas {
            true => real(line, &digits.replacen(',', ".", 1)),
            false => real(line, digits),
        }?;
        self.has_decimals |= cell.contains(['.', ',', '%']);
        if value < 0.0 {
            self.negative.get_or_insert_with(|| negative(line, cell));
        }
        Ok(percent.map_or(value, |_| value / 100.0))
    }

    pub(super) fn width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }
}
