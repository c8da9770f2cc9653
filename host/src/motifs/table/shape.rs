//! Every way in which one table can be a matrix. `settle` chooses, where there are several.

use super::grid::{Cells, Grid, MISSING_CELL};
use super::row::{Heading, Index, Numbering, Row, base, bases, counts_up, is_total, is_value};
use crate::motifs::matrix::{Fault, Hint, Result, fault, is_numeric, shown};

/// What the rows of a table stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    Letters,
    Positions,
}

/// One way to read a table.
pub(super) struct Reading {
    pub(super) rows: Rows,
    /// How many of the first row and the first column it takes for numbering, where they could be counts.
    pub(super) dropped: usize,
    /// One position after another, each with A, C, G and T.
    pub(super) counts: Vec<f64>,
}

/// How a table's rows are labelled. Only tables of one style are evidence for each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Headed,
    /// As in JASPAR, whose numbers are counts.
    Bracketed,
    Lettered,
    Bare,
}

pub(super) struct Shape {
    /// At least one.
    pub(super) readings: Vec<Reading>,
    pub(super) style: Style,
    pub(super) has_decimals: bool,
    pub(super) negative: Option<Fault>,
    pub(super) grouped: Option<Fault>,
    /// The numbers above its columns, if they are positions.
    pub(super) positions: Option<std::ops::Range<i64>>,
    pub(super) warning: Option<Fault>,
}

impl Shape {
    fn new(grid: Grid, style: Style, readings: Vec<Reading>) -> Self {
        Shape {
            readings,
            style,
            has_decimals: grid.has_decimals,
            negative: grid.negative,
            grouped: grid.grouped,
            positions: None,
            warning: None,
        }
    }
}

const NEEDS_BASES: &str = "a matrix needs each of A, C, G and T once";

/// Sums of positions that differ by no more than this share are alike, rounding allowed for.
pub(super) const ALIKE: f64 = 0.1;

pub(super) fn sums_alike(counts: &[f64], tolerance: f64) -> bool {
    let mut sums = counts.chunks(4).map(|four| four.iter().sum::<f64>());
    let first = sums.next().unwrap_or_default();
    sums.all(|sum| (sum - first).abs() <= tolerance * first.abs())
}

/// For each of A, C, G and T, its place among `labels`, if they are just those.
pub(super) fn order_of<'t>(labels: impl Iterator<Item = &'t str>) -> Option<[usize; 4]> {
    let mut order = [None; 4];
    for (place, label) in labels.enumerate() {
        if order[base(label)?].replace(place).is_some() {
            return None;
        }
    }
    Some([order[0]?, order[1]?, order[2]?, order[3]?])
}

const IN_ORDER: [usize; 4] = [0, 1, 2, 3];

impl Reading {
    /// `rows` without their first `skip` numbers. `order` places the bases.
    fn new(kind: Rows, rows: &[Vec<f64>], skip: usize, order: [usize; 4]) -> Option<Self> {
        let width = rows.first()?.len().checked_sub(skip)?;
        let counts = match kind {
            Rows::Positions if width == 4 => {
                let position = |row: &Vec<f64>| order.map(|place| row[skip + place]);
                rows.iter().flat_map(position).collect()
            }
            Rows::Letters if rows.len() == 4 && width > 0 => {
                let position = |column: usize| order.map(|place| rows[place][skip + column]);
                (0..width).flat_map(position).collect()
            }
            _ => return None,
        };
        Some(Reading {
            rows: kind,
            dropped: 0,
            counts,
        })
    }
}

/// Whether the row is four numbers after a letter that stands for the largest, as in ENCODE's files.
pub(super) fn starts_with_consensus(row: &Row<'_>) -> bool {
    let numbers = row.values().iter().map(|cell| cell.parse::<f64>().ok());
    let (Some(bases), 4) = (row.label().and_then(bases), row.values().len()) else {
        return false;
    };
    numbers
        .collect::<Option<Vec<f64>>>()
        .is_some_and(|numbers| {
            let most = numbers.iter().copied().fold(f64::MIN, f64::max);
            let mut shares = "ACGT".chars().zip(numbers);
            !row.text.contains(['[', ':', '|'])
                && shares.any(|(b, n)| n == most && bases.contains(b))
        })
}

fn column<'r, 't>(rows: &'r [Row<'t>], place: usize) -> impl Iterator<Item = &'t str> + 'r {
    rows.iter()
        .map(move |row| row.cells.get(place).copied().unwrap_or_default())
}

/// Fails unless the cells at `place` number the rows.
fn check_numbers(rows: &[Row<'_>], place: usize) -> Result<()> {
    for pair in rows.windows(2) {
        if counts_up(column(pair, place)).is_none() {
            let cells: Vec<String> = column(pair, place).map(shown).collect();
            let cause = format!("row {} follows row {}", cells[1], cells[0]);
            let cause =
                format!("{cause}; a row is missing or out of order, or these are not its numbers");
            return Err(fault(pair[1].line, cause));
        }
    }
    Ok(())
}

/// Four columns whose first counts the rows are more likely three, with the fourth lost.
fn check_not_numbered(rows: &[Row<'_>], counts: &[f64], hints: &[Hint]) -> Result<()> {
    let is_numbered = counts_up(column(rows, 0)).is_some_and(|first| first.number <= 1);
    if is_numbered
        && rows.len() > 2
        && !sums_alike(counts, ALIKE)
        && !hints.contains(&Hint::Unnumbered)
    {
        let cause = "the first column numbers the rows, and then a cell is missing from each; \
            if it holds counts, give --matrix unnumbered";
        return Err(fault(rows[0].line, cause));
    }
    Ok(())
}

/// The motif's id, if a column before the bases repeats it in each row.
pub(super) fn id_column(heading: &Heading<'_>, rows: &[Row<'_>]) -> Option<usize> {
    let [first, second, ..] = rows else {
        return None;
    };
    let labels = first.cells.len().saturating_sub(4 + heading.after.len());
    (0..labels).find(|&place| {
        let cell = first.cells[place];
        cell.len() > 1 && !is_value(cell) && second.cells.get(place) == Some(&cell)
    })
}

/// A table with a row for each position, under the names of the bases.
pub(super) fn headed(heading: &Heading<'_>, rows: &[Row<'_>], hints: &[Hint]) -> Result<Shape> {
    let order = order_of(heading.letters.iter().copied());
    let order = order.ok_or_else(|| {
        let cause = format!("{NEEDS_BASES}, and no other letter; MEME files take any alphabet");
        fault(heading.line, cause)
    })?;
    let named = 4 + heading.after.len();
    // TRANSFAC puts a letter of the consensus last, with no name above it.
    let length = |row: &Row<'_>| {
        let is_letter = row.cells.last().is_some_and(|cell| bases(cell).is_some());
        row.cells.len() - usize::from(is_letter && heading.after.is_empty())
    };
    let longest = rows.iter().map(length).max().unwrap_or(0);
    if let Some(row) = rows.iter().find(|row| length(row) < longest.max(named)) {
        let cause = format!(
            "{} cells, where {} are needed",
            length(row),
            longest.max(named)
        );
        return Err(fault(row.line, format!("{cause}: {MISSING_CELL}")));
    }
    // R and pandas put no name above the rows' own labels.
    let labels = longest - named;
    let has_corner = heading.is_indented && rows[0].holes.first() != Some(&0);
    let is_short = labels < heading.before + usize::from(has_corner && heading.before == 0);
    if labels > heading.before + 1 {
        let cause = format!("{longest} cells, under {} names", heading.before + named);
        return Err(fault(rows[0].line, cause));
    } else if is_short && (labels > 0 || counts_up(column(rows, 0)).is_some()) {
        return Err(fault(rows[0].line, MISSING_CELL));
    }
    let id = id_column(heading, rows);
    let is_number = |&place: &usize| {
        let cell = rows[0].cells[place];
        Some(place) != id && (is_numeric(cell) || Index::of(cell).is_some())
    };
    if let Some(place) = (0..labels).rfind(is_number) {
        check_numbers(rows, place)?;
    }
    let cells = |row| Cells {
        row,
        from: labels,
        count: 4,
    };
    let grid = Grid::read(&rows.iter().map(cells).collect::<Vec<_>>())?;
    let readings = Vec::from_iter(Reading::new(Rows::Positions, &grid.rows, 0, order));
    if labels == 0 {
        check_not_numbered(rows, &readings[0].counts, hints)?;
    }
    let mut others = heading.after.iter().zip(&rows[0].cells[labels + 4..]);
    let other = others.find(|(name, cell)| is_numeric(cell) && !is_total(name));
    Ok(Shape {
        warning: other.map(|(name, _)| left_out(heading.line, name)),
        ..Shape::new(grid, Style::Headed, readings)
    })
}

fn left_out(line: usize, column: &str) -> Fault {
    fault(line, format!("the column {} is left out", shown(column)))
}

/// The first row, if it can only be the numbers of the columns.
fn sure_numbering<'t>(rows: &[Row<'t>]) -> Option<Numbering<'t>> {
    let [first, second, ..] = rows else {
        return None;
    };
    first.numbering().filter(|numbering| {
        !numbering.first.is_bare()
            || numbering.has_corner
            || numbering.others > 0
            || second.label().is_some()
            || (numbering.count > 1 && second.cells.len() == numbering.count + 1)
    })
}

/// A table with no names of bases above it. `line` is where its motif starts.
pub(super) fn unheaded(line: usize, all: &[Row<'_>], hints: &[Hint]) -> Result<Shape> {
    let numbering = sure_numbering(all);
    let rows = &all[numbering.is_some().into()..];
    let others = numbering.map_or(0, |numbering| numbering.others);
    let is_labelled = rows[0].label().is_some();
    if let Some(row) = rows.iter().find(|row| row.label().is_some() != is_labelled) {
        let cause = match row.label() {
            Some(label) => format!("{} is not a count or a probability", shown(label)),
            None => "this row has no label, and the first has".into(),
        };
        return Err(fault(row.line, cause));
    }
    let ends_in_letter = |row: &Row<'_>| row.values().last().is_some_and(|c| bases(c).is_some());
    let has_consensus = others == 0 && rows.iter().all(ends_in_letter);
    let cells = |row| Cells {
        row,
        from: is_labelled.into(),
        count: Row::values(row)
            .len()
            .saturating_sub(others + usize::from(has_consensus)),
    };
    let grid = Grid::read(&rows.iter().map(cells).collect::<Vec<_>>())?;

    // A row that is one longer than the numbering starts with its own number.
    let skip = numbering.is_some_and(|n| !is_labelled && grid.width() == n.count + 1);
    if numbering.is_some_and(|numbering| numbering.count + usize::from(skip) != grid.width()) {
        let cause = format!("{} numbers, under {}", grid.width(), shown(all[0].text));
        return Err(fault(rows[0].line, format!("{cause}; is a cell missing?")));
    }
    let has_corner = numbering.is_some_and(|n| n.has_corner || all[0].holes.first() == Some(&0));
    if has_corner && !is_labelled && !skip && rows[0].holes.first() != Some(&0) {
        return Err(fault(rows[0].line, MISSING_CELL));
    }
    let is_numbered = skip
        || rows[0]
            .label()
            .is_some_and(|label| Index::of(label).is_some());
    let mut shape = if is_numbered {
        check_numbers(rows, 0)?;
        let kinds = [Rows::Letters, Rows::Positions].into_iter();
        let readings = kinds.filter_map(|k| Reading::new(k, &grid.rows, skip.into(), IN_ORDER));
        let readings = readings.collect();
        sized(line, grid, skip.into(), readings)?
    } else if is_labelled {
        lettered(line, rows, grid)?
    } else {
        let mut readings = bare(rows, &grid, numbering.is_none());
        readings.retain(|reading| !has_consensus || reading.rows == Rows::Positions);
        if let [only] = &readings[..]
            && grid.width() == 4
        {
            check_not_numbered(rows, &only.counts, hints)?;
        }
        sized(line, grid, 0, readings)?
    };
    if let Some(Numbering { first, count, .. }) = numbering {
        shape.positions = Some(first.number.into()..i64::from(first.number) + count as i64);
        let mut names = all[0].cells.iter().rev().take(others);
        shape.warning = (names.find(|name| !is_total(name))).map(|n| left_out(all[0].line, n));
    }
    Ok(shape)
}

/// Fails if a table with no letters has no reading.
fn sized(line: usize, grid: Grid, skip: usize, readings: Vec<Reading>) -> Result<Shape> {
    if readings.is_empty() {
        let (rows, width) = (grid.rows.len(), grid.width() - skip);
        let cause =
            format!("a table of {rows} by {width} numbers; a matrix has 4 rows or 4 columns");
        return Err(fault(line, cause));
    }
    Ok(Shape::new(grid, Style::Bare, readings))
}

/// Rows that start with a letter: their base, or that of the consensus.
fn lettered(line: usize, rows: &[Row<'_>], grid: Grid) -> Result<Shape> {
    let order = order_of(column(rows, 0));
    let by_letter = order.and_then(|order| Reading::new(Rows::Letters, &grid.rows, 0, order));
    let by_position = Reading::new(Rows::Positions, &grid.rows, 0, IN_ORDER).filter(|reading| {
        // Only if the sums speak against it does A, C, G, T mean anything but the rows' bases.
        let is_usual = |r: &Reading| order == Some(IN_ORDER) && sums_alike(&r.counts, ALIKE);
        rows.iter().all(starts_with_consensus)
            && sums_alike(&reading.counts, ALIKE)
            && !by_letter.as_ref().is_some_and(is_usual)
    });
    let readings: Vec<Reading> = by_letter.into_iter().chain(by_position).collect();
    if readings.is_empty() {
        let stray = rows.iter().find(|row| bases(row.cells[0]).is_none());
        return Err(match stray {
            Some(row) => fault(
                row.line,
                format!("{} is not A, C, G or T", shown(row.cells[0])),
            ),
            None if grid.width() == 4 => fault(
                line,
                format!(
                    "{NEEDS_BASES}, or else rows that sum alike and start with their consensus letter"
                ),
            ),
            None => fault(line, NEEDS_BASES),
        });
    }
    let is_bracketed = rows[0].text.contains('[');
    let style = if is_bracketed {
        Style::Bracketed
    } else {
        Style::Lettered
    };
    Ok(Shape::new(grid, style, readings))
}

/// Numbers alone, of which the first row and the first column may be numbering.
fn bare(rows: &[Row<'_>], grid: &Grid, may_have_header: bool) -> Vec<Reading> {
    let mut readings = Vec::new();
    for kind in [Rows::Letters, Rows::Positions] {
        // Positions may be numbered from anywhere, but the four bases only from 0 or 1.
        let numbers =
            |first: Index<'_>, are_bases: bool| !are_bases || (0..=1).contains(&first.number);
        for (header, skip) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let top = counts_up(rows[0].cells.iter().skip(skip).copied());
            let left = counts_up(column(&rows[header..], 0));
            let is_header =
                may_have_header && top.is_some_and(|n| numbers(n, kind == Rows::Positions));
            let is_index = left.is_some_and(|n| numbers(n, kind == Rows::Letters));
            if (header == 1 && !is_header) || (skip == 1 && !is_index) {
                continue;
            }
            let reading = Reading::new(kind, &grid.rows[header..], skip, IN_ORDER);
            let dropped = header + skip;
            // One position alone sums like itself, and so would always seem to be right.
            let reading = reading.filter(|reading| dropped == 0 || reading.counts.len() > 4);
            readings.extend(reading.map(|reading| Reading { dropped, ..reading }));
        }
    }
    readings
}
