//! JASPAR matrices, and the plain tables of counts that other collections use.
//!
//! A motif is an optional `>ID name` line and a table. The table has a row for each of A, C, G and
//! T, with or without labels and brackets; or a row for each position, under an optional line of
//! the four letters. Only a 4 by 4 table with no letters is ambiguous.

use super::matrix::{
    Library, Result, USUAL_SITES, check_columns, fault, is_numeric, lines, numbers, sums_to_one,
};

fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let gap = |c: char| c.is_whitespace() || "[]|:".contains(c);
    line.split(gap).filter(|word| !word.is_empty())
}

fn letter(word: &str) -> Option<usize> {
    let place = ["A", "C", "G", "T", "U"]
        .iter()
        .position(|l| l.eq_ignore_ascii_case(word));
    place.map(|place| place.min(3))
}

/// The letters above a table of positions, perhaps after a title for its column of row numbers.
fn heading(line: &str) -> Option<Vec<usize>> {
    let titled = words(line).next().is_some_and(|word| {
        ["po", "p0", "pos", "position"]
            .iter()
            .any(|title| title.eq_ignore_ascii_case(word))
    });
    let letters = words(line).skip(titled.into()).take(5).map(letter);
    letters
        .collect::<Option<Vec<_>>>()
        .filter(|letters| letters.len() == 4)
}

/// Whether `text` starts like a matrix. A table of bare numbers must have the right shape, which
/// an OpenFst file with a final state never has.
pub fn is_jaspar(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line).peekable();
    let headed = lines.next_if(|line| line.starts_with('>')).is_some();
    let Some(&first) = lines.peek() else {
        return false;
    };
    let labelled = words(first).next().and_then(letter).is_some();
    let mut cells = words(first).skip(labelled.into()).take(6).peekable();
    if cells.peek().is_none() || !cells.clone().all(is_numeric) {
        return heading(first).is_some();
    }
    let width = cells.count();
    let is_row = |line| words(line).all(is_numeric) && words(line).count() == width;
    (headed || labelled || first.starts_with('[') || width > 5)
        || ((width == 4 || lines.clone().take(5).count() == 4) && lines.all(is_row))
}

struct Row {
    line: usize,
    letter: Option<usize>,
    cells: Vec<f64>,
}

#[derive(Default)]
struct Table {
    heading: Option<Vec<usize>>,
    rows: Vec<Row>,
}

#[derive(Default)]
struct Reader {
    library: Library,
    table: Table,
    /// The motifs whose orientation is not yet known. They are held with a row for each position.
    squares: Vec<usize>,
    /// Whether a table with no letters has had a row for each letter, and for each position.
    seen: [bool; 2],
}

pub fn read(text: &str) -> Result<Library> {
    let mut reader = Reader::default();
    reader.library.letters = b"ACGT".to_vec();
    for (number, line) in lines(text) {
        reader.line(number, line)?;
    }
    if reader.library.matrices.is_empty() {
        return Err(fault(1, "there is no motif"));
    }
    reader.finish_table()?;
    reader.settle_squares();
    for counts in reader.library.matrices.iter_mut().map(|m| &mut m.counts) {
        if counts.chunks(4).all(sums_to_one) && counts.iter().any(|count| count.fract() > 0.0) {
            counts.iter_mut().for_each(|count| *count *= USUAL_SITES);
        }
    }
    Ok(reader.library)
}

impl Reader {
    fn start(&mut self, line: usize, title: &str) -> Result<()> {
        self.finish_table()?;
        let mut words = title.split_whitespace();
        (self.library).start(line, words.next(), words.next().unwrap_or_default())
    }

    fn line(&mut self, number: usize, line: &str) -> Result<()> {
        if let Some(title) = line.strip_prefix('>') {
            return self.start(number, title);
        }
        let heading = heading(line);
        let letter = words(line).next().and_then(letter);
        let rows = &self.table.rows;
        let is_next = match heading {
            Some(_) => !rows.is_empty(),
            None => letter.is_some() && rows.len() == 4 && rows[0].letter == letter,
        };
        if is_next || self.library.matrices.is_empty() {
            self.start(number, "")?;
        }
        if heading.is_some() {
            self.table.heading = heading;
            return self.check_letters(number, self.table.heading.iter().flatten().copied());
        }
        if line.contains('[') && !line.contains(']') {
            return Err(fault(number, "a `[` is not closed; is the file cut short?"));
        }
        self.table.rows.push(Row {
            line: number,
            letter,
            cells: numbers(number, words(line).skip(letter.is_some().into()))?,
        });
        let rows = &self.table.rows;
        if rows.len() > 4 && rows[rows.len() - 1].cells.len().max(rows[0].cells.len()) > 5 {
            return Err(fault(
                number,
                "a fifth row; start each motif with a `>ID` line",
            ));
        }
        check_columns(number, rows.len())
    }

    fn check_letters(&self, line: usize, letters: impl Iterator<Item = usize>) -> Result<()> {
        let mut letters: Vec<usize> = letters.collect();
        letters.sort_unstable();
        if letters != [0, 1, 2, 3] {
            return Err(fault(line, "a matrix needs each of A, C, G and T once"));
        }
        Ok(())
    }

    fn finish_table(&mut self) -> Result<()> {
        let Table { heading, mut rows } = std::mem::take(&mut self.table);
        let Some(index) = self.library.matrices.len().checked_sub(1) else {
            return Ok(());
        };
        let line = self.library.matrices[index].line;
        let width = rows.first().map_or(0, |row| row.cells.len());
        if width == 0 {
            return Err(fault(line, "the motif has no counts"));
        }
        if let Some(row) = rows.iter().find(|row| row.cells.len() != width) {
            let cause = format!(
                "{} numbers, where the first row has {width}",
                row.cells.len()
            );
            return Err(fault(row.line, cause));
        }
        let mut counts = Vec::new();
        if rows.iter().any(|row| row.letter.is_some()) {
            self.check_letters(line, rows.iter().map(|row| row.letter.unwrap_or(4)))?;
            rows.sort_by_key(|row| row.letter);
        } else if width == 4 || (width == 5 && heading.is_some()) {
            match (&heading, rows.len()) {
                (None, 4) => self.squares.push(index),
                (None, _) => self.seen[1] = true,
                _ => {}
            }
            let order = heading.unwrap_or(vec![0, 1, 2, 3]);
            for row in rows.drain(..) {
                let mut position = [0.0; 4];
                let cells = order.iter().zip(&row.cells[width - 4..]);
                cells.for_each(|(&letter, &count)| position[letter] = count);
                counts.extend(position);
            }
        } else if rows.len() == 4 && heading.is_none() {
            self.seen[0] = true;
        } else {
            let cause = format!(
                "a table of {} by {width} numbers; a matrix has 4 rows or 4 columns",
                rows.len()
            );
            return Err(fault(line, cause));
        }
        counts.extend((0..width).flat_map(|place| rows.iter().map(move |row| row.cells[place])));
        self.library.matrices[index].counts = counts;
        Ok(())
    }

    /// A square follows the file's other tables; failing that, its positions are what sums alike.
    fn settle_squares(&mut self) {
        let sums_alike = |counts: &[f64]| {
            let sums: Vec<f64> = counts.chunks(4).map(|four| four.iter().sum()).collect();
            sums.iter()
                .all(|sum| (sum - sums[0]).abs() <= 0.03 * sums[0])
        };
        for &index in &self.squares {
            let matrix = &mut self.library.matrices[index];
            let turned: Vec<f64> = (0..16).map(|i| matrix.counts[i % 4 * 4 + i / 4]).collect();
            let mut evidence = self.seen;
            if evidence[0] == evidence[1] {
                evidence = [sums_alike(&turned), sums_alike(&matrix.counts)];
            }
            if evidence[0] == evidence[1] && turned != matrix.counts {
                let cause = "taking the rows of a 4 by 4 matrix as A, C, G and T; \
                    to settle it, label its rows or columns with those letters";
                self.library
                    .warning
                    .get_or_insert(fault(matrix.line, cause));
            }
            if evidence != [false, true] {
                matrix.counts = turned;
            }
        }
    }
}
