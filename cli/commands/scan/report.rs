//! The rows of a scan.

use kmps_core::model::Alphabet;

use super::cutter::Piece;
use super::matcher::Hit;
use crate::args::Common;
use crate::output::Table;
use kmps_host::failure::Result;

/// Which matches make rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    All,
    Ends,
    Best,
}

pub(super) struct Report<'a> {
    pub(super) mode: Mode,
    /// Whether rows are counted in place of being printed.
    pub(super) counts: bool,
    columns: &'static [&'static str],
    alphabet: Alphabet<'a>,
    /// The code on the other strand, in the same case.
    complements: [u8; 256],
}

impl<'a> Report<'a> {
    pub(super) fn new(alphabet: &Alphabet<'a>, mode: Mode, counts: bool, labelled: bool) -> Self {
        let columns: &[&str] = match mode {
            Mode::Ends => &["record", "end", "logp", "motif"],
            _ => &["record", "start", "end", "text", "logp", "strand", "motif"],
        };
        let complement = |code: u8| {
            let other = alphabet.code(alphabet.complement(alphabet.symbol(code)?)?);
            Some(if code.is_ascii_lowercase() {
                other.to_ascii_lowercase()
            } else {
                other.to_ascii_uppercase()
            })
        };
        Report {
            mode,
            counts,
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
    pub(super) fn start(&self, common: &Common) -> Result<Table> {
        Table::start(common, self.columns)
    }

    /// Adds the row of `hit` to `out`. `spare` is working memory.
    #[inline]
    pub(super) fn row(
        &self,
        table: &Table,
        piece: &Piece<'_>,
        hit: &Hit<'_>,
        out: &mut Vec<u8>,
        spare: &mut Vec<u8>,
    ) {
        let mut row = table.row(out);
        row.text(piece.name);
        if self.mode == Mode::Ends {
            row.integer(hit.end).real(hit.log_probability);
        } else {
            let mut text = &piece.codes
                [(hit.start - piece.offset) as usize..(hit.end - piece.offset) as usize];
            if hit.reverse {
                spare.clear();
                spare.extend(
                    text.iter()
                        .rev()
                        .map(|&code| self.complements[usize::from(code)]),
                );
                text = spare;
            }
            row.integer(hit.start)
                .integer(hit.end)
                .string(&self.alphabet, text);
            row.real(hit.log_probability)
                .text(if hit.reverse { "-" } else { "+" });
        }
        if let Some(label) = hit.label {
            row.text(label);
        }
    }
}
