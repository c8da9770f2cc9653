//! The quality characters of FASTQ, as Phred scores.

use super::Records;
use crate::failure::{Failure, Result};

/// Phred+64 starts at `@`, and Solexa's variant five characters below. Anything lower is Phred+33.
const LEAST_OF_64: u8 = b';';
/// Phred+33 up to `K` is what short-read instruments write. Long-read ones go on to `~`, but
/// Phred+64 does not pass `j`.
const USUAL_OF_33: u8 = b'K';
const MOST_OF_64: u8 = b'j';

/// Turns quality characters into scores, and stops at a file that may have the other offset.
#[derive(Clone, Copy, Debug)]
pub struct Phred {
    offset: u8,
    is_settled: bool,
}

impl Phred {
    /// With no `offset`, it is 33 unless the first read that could tell looks like 64.
    pub fn new(offset: Option<u8>) -> Self {
        Phred {
            offset: offset.unwrap_or(33),
            is_settled: offset.is_some(),
        }
    }

    /// Appends the scores of the record that `records` has just read, which has so many `symbols`.
    pub fn decode_record(
        &mut self,
        records: &Records<'_>,
        symbols: usize,
        scores: &mut Vec<u8>,
    ) -> Result<()> {
        let decoded = match records.qualities() {
            None => Err(Failure::data(
                "--qualities needs FASTQ, and this input has none",
            )),
            Some(all) if all.len() != symbols => Err(Failure::data(
                "qualities need symbols that are single letters",
            )),
            Some(all) => self.decode(all, scores),
        };
        decoded.map_err(|failure| {
            failure.at(format!(
                "record {}",
                String::from_utf8_lossy(records.name())
            ))
        })
    }

    /// Appends the scores of one read's `characters`.
    pub fn decode(&mut self, characters: &[u8], scores: &mut Vec<u8>) -> Result<()> {
        let least = characters.iter().copied().min().unwrap_or(b'A');
        let most = characters.iter().copied().max().unwrap_or(b'A');
        if !self.is_settled {
            self.is_settled = least < LEAST_OF_64 || most > MOST_OF_64;
            if !self.is_settled && most > USUAL_OF_33 {
                return Err(Failure::data(
                    "the qualities may be Phred+33 or Phred+64; choose with --phred 33 or --phred 64",
                ));
            }
        }
        if least < self.offset || most > b'~' {
            let stray = if least < self.offset { least } else { most };
            let (stray, offset) = (stray.escape_ascii(), self.offset);
            return Err(Failure::data(format!(
                "`{stray}` is not a quality in Phred+{offset}"
            )));
        }
        scores.extend(characters.iter().map(|character| character - self.offset));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scores(offset: Option<u8>, reads: &[&str]) -> std::result::Result<Vec<u8>, String> {
        let (mut phred, mut scores) = (Phred::new(offset), Vec::new());
        let all = reads
            .iter()
            .try_for_each(|read| phred.decode(read.as_bytes(), &mut scores));
        all.map(|()| scores).map_err(|failure| failure.to_string())
    }

    #[test]
    fn an_offset_is_taken_only_where_it_is_clear() {
        assert_eq!(
            scores(None, &["II", "!+", "h"]),
            Ok(vec![40, 40, 0, 10, 71])
        );
        assert_eq!(scores(None, &["~h"]), Ok(vec![93, 71]));
        assert!(scores(None, &["hhB"]).unwrap_err().contains("--phred 64"));
        assert_eq!(scores(Some(64), &["hhB"]), Ok(vec![40, 40, 2]));
        assert!(scores(Some(64), &["h#"]).unwrap_err().contains("`#`"));
    }
}
