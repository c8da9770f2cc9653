//! The lines above a table that name its motif: `>ID name`, a bare name, or the fields of CIS-BP
//! and UniPROBE.

use super::row::Row;
use crate::motifs::matrix::is_numeric;

/// What stands above the tables in UniPROBE's full files that are not the motif's probabilities.
const OTHER_TABLES: [&str; 3] = [
    "enrichment score matrix",
    "energy matrix for enologos",
    "reverse complement matrix for enologos",
];
const PROBABILITIES: &str = "probability matrix";

/// How well a line names a motif, from worst to best.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Rank {
    #[default]
    Nothing,
    /// A field that names something else, such as a species.
    Other,
    Text,
    Gene,
    Motif,
    Header,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Title<'t> {
    /// Its first line; 0 if there is none.
    pub(super) line: usize,
    pub(super) id: Option<&'t str>,
    pub(super) name: Option<&'t str>,
    rank: Rank,
    /// Whether the table below is not the motif's, and is passed over.
    pub(super) skips_table: bool,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || ",;\"".contains(c));
    words.filter(|word| !word.is_empty())
}

/// Whether `row` is UniPROBE's rank, seed and enrichment score.
pub(super) fn is_seed(row: &Row<'_>) -> bool {
    let is_kmer = |word: &str| word.len() > 3 && word.bytes().all(|b| b"ACGT.".contains(&b));
    matches!(row.cells[..], [rank, seed, score] if is_numeric(rank) && is_kmer(seed) && is_numeric(score))
}

impl<'t> Title<'t> {
    /// From what follows a `>`.
    pub(super) fn header(line: usize, text: &'t str) -> Self {
        let mut words = text.split_whitespace();
        Title::named(line, words.next(), words.next())
    }

    pub(super) fn named(line: usize, id: Option<&'t str>, name: Option<&'t str>) -> Self {
        Title {
            line,
            id,
            name,
            rank: Rank::Header,
            skips_table: false,
        }
    }

    /// Whether it promises a table, as a `>` line does and a remark does not.
    pub(super) fn is_header(&self) -> bool {
        self.rank == Rank::Header
    }

    /// Takes what a line of text has to add.
    pub(super) fn add(&mut self, row: &Row<'t>) {
        if self.line == 0 {
            self.line = row.line;
        }
        let is = |name: &&str| row.text.trim().eq_ignore_ascii_case(name);
        self.skips_table = OTHER_TABLES.iter().any(is);
        if self.skips_table || is(&PROBABILITIES) {
            return;
        }
        let mut words = words(row.text);
        let (first, second, third) = (words.next(), words.next(), words.next());
        let key = first.unwrap_or_default().trim_end_matches(':');
        let (rank, id, name) = match (&*key.to_ascii_lowercase(), second) {
            _ if is_seed(row) => (Rank::Motif, second, None),
            ("tf", Some("Name")) => (Rank::Gene, third, third),
            ("motif", Some(_)) => (Rank::Motif, second, None),
            ("gene" | "protein" | "name" | "id", Some(_)) => (Rank::Gene, second, None),
            ("tf" | "family" | "species", Some(_)) => (Rank::Other, second, None),
            ("sep=", _) => (Rank::Nothing, None, None),
            _ => (Rank::Text, first, second),
        };
        if rank > self.rank {
            (self.rank, self.id) = (rank, id);
            self.name = name.or(self.name);
        }
    }
}
