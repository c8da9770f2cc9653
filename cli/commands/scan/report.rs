//! The rows of a scan.

use kmps_core::model::Alphabet;

use super::cutter::Piece;
use super::matcher::Hit;
use crate::args::Common;
use crate::output::{Table, bed};
use kmps_host::failure::Result;

/// Which matches make rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    All,
    Ends,
    Best,
}

/// How rows are written.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Table(Table),
    Bed,
}

/// What the command line asks to be told.
pub(super) struct Request {
    pub(super) mode: Mode,
    pub(super) counts: bool,
    pub(super) bed: bool,
    /// Whether there are several motifs, so that a table has a column for their ids.
    pub(super) labelled: bool,
}

pub(super) struct Report<'a> {
    pub(super) mode: Mode,
    /// Whether rows are counted in place of being printed.
    pub(super) counts: bool,
    bed: bool,
    labelled: bool,
    columns: &'static [&'static str],
    alphabet: Alphabet<'a>,
    /// The code on the other strand, in the same case.
    complements: [u8; 256],
}

impl<'a> Report<'a> {
    pub(super) fn new(alphabet: &Alphabet<'a>, request: Request) -> Self {
        let Request {
            mode,
            counts,
            bed,
            labelled,
        } = request;
        let columns: &[&str] = match mode {
            Mode::Ends => &["record", "end", "logp", "motif"],
            _ => &["record", "start", "end", "text", "logp", "strand", "motif"],
        };
        let complement = |code: u8| {
            let other = alphabet.complement(alphabet.symbol(code)?)?;
            let letter = alphabet.code(other);
            let cased = match code.is_ascii_lowercase() {
                true => letter.to_ascii_lowercase(),
                false => letter.to_ascii_uppercase(),
            };
            // In a custom alphabet, the other case may be another symbol or none.
            let is_same = alphabet.symbol(cased) == Some(other) && code.is_ascii_alphabetic();
            Some(if is_same { cased } else { letter })
        };
        Report {
            mode,
            counts,
            bed,
            labelled,
            columns: if counts {
                &["count"]
            } else {
                &columns[..columns.len() - usize::from(!labelled)]
            },
            alphabet: *alphabet,
            complements: std::array::from_fn(|code| complement(code as u8).unwrap_or(code as u8)),
        }
    }

    /// Prints the header, if one is asked for.
    pub(super) fn start(&self, common: &Common) -> Result<Layout> {
        if self.bed {
            bed::start(common).map(|()| Layout::Bed)
        } else {
            Table::start(common, self.columns).map(Layout::Table)
        }
    }

    /// The codes of `hit`, as its own strand reads them.
    #[inline]
    fn text<'t>(&self, piece: &Piece<'t>, hit: &Hit<'_>, spare: &'t mut Vec<u8>) -> &'t [u8] {
        let text =
            &piece.codes[(hit.start - piece.offset) as usize..(hit.end - piece.offset) as usize];
        if !hit.reverse {
            return text;
        }
        spare.clear();
        spare.extend(
            text.iter()
                .rev()
                .map(|&code| self.complements[usize::from(code)]),
        );
        spare
    }

    /// Adds the row of `hit` to `out`. `spare` is working memory.
    #[inline]
    pub(super) fn row(
        &self,
        layout: &Layout,
        piece: &Piece<'_>,
        hit: &Hit<'_>,
        out: &mut Vec<u8>,
        spare: &mut Vec<u8>,
    ) {
        let Layout::Table(table) = layout else {
            return self.bed_row(piece, hit, out, spare);
        };
        let mut row = table.row(out);
        row.text(piece.name);
        if self.mode == Mode::Ends {
            row.integer(hit.end).real(hit.log_probability);
        } else {
            row.integer(hit.start)
                .integer(hit.end)
                .string(&self.alphabet, self.text(piece, hit, spare));
            row.real(hit.log_probability)
                .text(if hit.reverse { "-" } else { "+" });
        }
        if let Some(label) = hit.label.filter(|_| self.labelled) {
            row.text(label);
        }
    }

    /// A feature is named after its motif, or with any other model by its text.
    fn bed_row(&self, piece: &Piece<'_>, hit: &Hit<'_>, out: &mut Vec<u8>, spare: &mut Vec<u8>) {
        let spelled: Vec<u8>;
        let name = match hit.label {
            Some(id) => id,
            None => {
                spelled = self.alphabet.decode(self.text(piece, hit, spare)).collect();
                &spelled
            }
        };
        let feature = bed::Feature {
            chrom: piece.name,
            start: hit.start,
            end: hit.end,
            name,
            score: bed::score(hit.log_probability),
            reverse: hit.reverse,
        };
        feature.write(out);
    }
}
