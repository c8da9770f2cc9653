//! One line of a table, cut into cells, however they are separated, quoted and labelled.

use kmps_core::motif::MAX_COLUMNS;

use crate::motifs::matrix::is_numeric;

/// Enough to show that a line is too long, even with a label and a total.
const MOST_CELLS: usize = MAX_COLUMNS + 3;

/// What R, pandas and spreadsheets write where there is no number.
const MISSING: [&str; 13] = [
    "na", "nan", "n/a", "<na>", "null", "none", "-", "#n/a", "#div/0!", "#value!", "#ref!",
    "#num!", "#name?",
];

/// The IUPAC codes, each with the bases that it stands for.
const CODES: [(&str, &str); 17] = [
    ("A", "A"),
    ("C", "C"),
    ("G", "G"),
    ("T", "T"),
    ("U", "T"),
    ("R", "AG"),
    ("Y", "CT"),
    ("S", "CG"),
    ("W", "AT"),
    ("K", "GT"),
    ("M", "AC"),
    ("B", "CGT"),
    ("D", "AGT"),
    ("H", "ACT"),
    ("V", "ACG"),
    ("N", "ACGT"),
    ("X", "ACGT"),
];

/// The place of a base in A, C, G, T.
pub(super) fn base(cell: &str) -> Option<usize> {
    let place = ["A", "C", "G", "T", "U"]
        .iter()
        .position(|letter| letter.eq_ignore_ascii_case(cell));
    place.map(|place| place.min(3))
}

/// The base that the name of a column stands for, as in `Guanine`, `G_count`, `freq.g` or `pG`.
fn base_in(name: &str) -> Option<&str> {
    const NAMES: [&str; 5] = ["adenine", "cytosine", "guanine", "thymine", "uracil"];
    let mut parts = name.split(|c: char| !c.is_ascii_alphanumeric());
    parts.find_map(|part| {
        match part.as_bytes() {
            _ if NAMES.iter().any(|name| name.eq_ignore_ascii_case(part)) => Some(&part[..1]),
            [b'p' | b'f' | b'n', b'A'..=b'Z'] => Some(&part[1..]),
            _ => Some(part),
        }
        .filter(|letter| base(letter).is_some())
    })
}

/// The bases that a letter of a consensus stands for.
pub(super) fn bases(cell: &str) -> Option<&'static str> {
    let code = CODES.iter().find(|code| code.0.eq_ignore_ascii_case(cell));
    code.map(|code| code.1)
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `cell` stands where a number should.
pub(super) fn is_value(cell: &str) -> bool {
    is_numeric(cell) || is_missing(cell) || cell.eq_ignore_ascii_case("-inf")
}

pub(super) fn is_total(cell: &str) -> bool {
    let words = ["total", "totals", "sum", "all"];
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The number of a row or column, as in `3`, `03`, `-3`, `V3`, `pos_3` or R's `[,3]`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Index<'t> {
    prefix: &'t str,
    pub(super) number: i32,
}

impl<'t> Index<'t> {
    pub(super) fn of(cell: &'t str) -> Option<Self> {
        let (prefix, digits) = match is_numeric(cell) {
            true => ("", cell.strip_suffix(".0").unwrap_or(cell)),
            false => cell.split_at(cell.find(|c: char| c.is_ascii_digit())?),
        };
        let number = digits.trim_end_matches([',', ']']).parse().ok()?;
        Some(Index { prefix, number })
    }

    /// Positions around a site may go from -1 to 1.
    pub(super) fn follows(self, before: Index<'_>) -> bool {
        let step = i64::from(self.number) - i64::from(before.number);
        self.prefix == before.prefix && (step == 1 || (before.number, self.number) == (-1, 1))
    }

    /// Whether it could as well be a count.
    pub(super) fn is_bare(self) -> bool {
        self.prefix.is_empty()
    }
}

/// The first of `cells`, if each is an index that follows the one before.
pub(super) fn counts_up<'t>(cells: impl IntoIterator<Item = &'t str>) -> Option<Index<'t>> {
    let mut indexes = cells.into_iter().map(Index::of);
    let first = indexes.next()??;
    indexes.try_fold(first, |before, next| next.filter(|n| n.follows(before)))?;
    Some(first)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Blank,
    Tab,
    Comma,
    Semicolon,
}

pub(super) struct Row<'t> {
    pub(super) line: usize,
    pub(super) text: &'t str,
    pub(super) separator: Separator,
    /// The cells that hold something.
    pub(super) cells: Vec<&'t str>,
    /// For each run of empty cells, the number of `cells` before it. Those at the end do not count.
    pub(super) holes: Vec<usize>,
}

fn words(field: &str) -> impl Iterator<Item = &str> + Clone {
    let is_gap = |c: char| c.is_whitespace() || "[]|:\"'".contains(c);
    field.split(is_gap).filter(|word| !word.is_empty())
}

/// The parts of `text` between the separators that are outside quotes.
fn fields(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let parts = text.split(move |c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    parts.map(str::trim)
}

fn unquoted(field: &str) -> Option<&str> {
    let inside = field.strip_prefix('"')?.strip_suffix('"')?;
    (!inside.contains('"')).then(|| inside.trim())
}

impl Separator {
    fn of(text: &str) -> Self {
        // With blanks between numbers, a comma is a decimal one.
        let is_one_number = |field| words(field).filter(|w| is_numeric(w)).nth(1).is_none();
        if text.contains(';') {
            Separator::Semicolon
        } else if text.contains('\t') && !text.contains(",\t") {
            Separator::Tab
        } else if fields(text, ',').nth(1).is_some() && fields(text, ',').all(is_one_number) {
            Separator::Comma
        } else {
            Separator::Blank
        }
    }
}

impl<'t> Row<'t> {
    pub(super) fn new(line: usize, text: &'t str) -> Self {
        let remark = text.find(" # ").or(text.find("\t# "));
        let text = text[..remark.unwrap_or(text.len())].trim_end();
        let mut row = Row {
            line,
            text,
            separator: Separator::Blank,
            cells: Vec::new(),
            holes: Vec::new(),
        };
        // R prints `[,1]` above a column, and `[1,]` before a row.
        let start = text.trim_start();
        if start.starts_with("[,") || start.split(' ').next().is_some_and(|w| w.ends_with(",]")) {
            row.cells = text.split_whitespace().take(MOST_CELLS).collect();
            return row;
        }
        // pandas ends a line so, if the table goes on below.
        let text = text.strip_suffix(" \\").unwrap_or(text);
        row.separator = Separator::of(text);
        let separator = match row.separator {
            Separator::Blank => ' ',
            Separator::Tab => '\t',
            Separator::Comma => ',',
            Separator::Semicolon => ';',
        };
        for field in fields(text, separator) {
            if row.cells.len() >= MOST_CELLS {
                break;
            }
            row.add(field);
        }
        row.holes.retain(|&before| before < row.cells.len());
        row
    }

    fn add(&mut self, field: &'t str) {
        let cell = unquoted(field).unwrap_or(field);
        let mut parts = words(cell);
        let is_name = |word: &str| !is_value(word) && word.len() > 1;
        if cell.is_empty() {
            let is_padding = self.separator == Separator::Blank && field.is_empty();
            if !is_padding && self.holes.last() != Some(&self.cells.len()) {
                self.holes.push(self.cells.len());
            }
        } else if self.separator == Separator::Semicolon
            && is_numeric(cell)
            && parts.clone().count() == 2
        {
            // A blank in it groups thousands, and does not divide two numbers.
            self.cells.push(cell);
        } else if parts.next().is_some_and(is_name)
            && parts.next().is_some_and(|word| base(word).is_none())
            && parts.next().is_none()
        {
            // Such as `Position 1`.
            self.cells.push(cell);
        } else {
            self.cells.extend(words(cell).take(MOST_CELLS));
        }
    }

    /// The first cell, unless it is a number.
    pub(super) fn label(&self) -> Option<&'t str> {
        self.cells.first().copied().filter(|cell| !is_value(cell))
    }

    /// The cells after the label.
    pub(super) fn values(&self) -> &[&'t str] {
        &self.cells[self.label().is_some().into()..]
    }

    pub(super) fn base(&self) -> Option<usize> {
        self.label().and_then(base)
    }

    /// Whether the line belongs to a table, and is not a title or a remark.
    pub(super) fn is_data(&self) -> bool {
        let values = self.cells.iter().filter(|cell| is_value(cell)).count();
        let has_letter = self.label().and_then(bases).is_some();
        let is_named_columns = |n: Numbering| n.count > 1 || n.first.prefix == "[,";
        (2 * values >= self.cells.len() && values > usize::from(!has_letter))
            || (values == 1 && self.cells.len() == 1 && is_numeric(self.cells[0]))
            || self.numbering().is_some_and(is_named_columns)
    }

    /// The numbers of the columns, if that is what this line could be.
    pub(super) fn numbering(&self) -> Option<Numbering<'t>> {
        let is_word = |cell: &str| !is_value(cell) && Index::of(cell).is_none();
        let (&first, rest) = self.cells.split_first()?;
        let has_corner = (is_word(first) && bases(first).is_none()) || first == "P0";
        let cells = if has_corner { rest } else { &self.cells };
        let count = cells.iter().take_while(|cell| !is_word(cell)).count();
        let (numbers, others) = cells.split_at(count);
        others.iter().all(|cell| is_word(cell)).then_some(())?;
        Some(Numbering {
            first: counts_up(numbers.iter().copied())?,
            count,
            has_corner,
            others: others.len(),
        })
    }
}

/// A line that numbers the columns of a table.
#[derive(Clone, Copy)]
pub(super) struct Numbering<'t> {
    pub(super) first: Index<'t>,
    pub(super) count: usize,
    /// Whether a title for the rows' labels comes first.
    pub(super) has_corner: bool,
    /// The columns that follow the numbered ones, such as a total.
    pub(super) others: usize,
}

/// A line that names the bases above a table with a row for each position.
#[derive(Clone)]
pub(super) struct Heading<'t> {
    pub(super) line: usize,
    /// The named columns before the bases.
    pub(super) before: usize,
    /// Whether the line starts with an empty cell, which may be above the rows' labels.
    pub(super) is_indented: bool,
    /// The single letters that stand together: four bases, if the table is sound.
    pub(super) letters: Vec<&'t str>,
    pub(super) after: Vec<&'t str>,
}

impl<'t> Heading<'t> {
    /// Whether the letters are A, C, G and T, in that order.
    pub(super) fn is_usual(&self) -> bool {
        self.letters
            .iter()
            .map(|letter| base(letter))
            .eq((0..4).map(Some))
    }

    pub(super) fn of(row: &Row<'t>) -> Option<Self> {
        if row.cells.iter().any(|cell| is_numeric(cell)) {
            return None;
        }
        let letter = |cell: &&'t str| Some(*cell).filter(|cell| cell.len() == 1).or(base_in(cell));
        let before = row.cells.iter().position(|cell| base_in(cell).is_some())?;
        let letters: Vec<&str> = row.cells[before..].iter().map_while(letter).collect();
        let after = &row.cells[before + letters.len()..];
        let is_heading = letters.iter().filter_map(|letter| base(letter)).count() >= 3;
        is_heading.then(|| Heading {
            line: row.line,
            before,
            is_indented: row.holes.first() == Some(&0),
            letters,
            after: after.to_vec(),
        })
    }
}
