//! Matches as BED6: `chrom`, `chromStart`, `chromEnd`, `name`, `score` and `strand`.
//!
//! Searches find matches in the order of their ends, and BED's readers want that of their starts.
//! [`ByStart`] turns one into the other, and holds only the matches of one window.

use std::collections::BTreeMap;

use super::number;
use crate::args::Common;
use kmps_host::failure::{Failure, Result};

/// The specification's limits on a name, in characters, and on a score.
const LONGEST_NAME: usize = 255;
const HIGHEST_SCORE: f64 = 1000.0;
/// What a score loses for each natural log unit: it reaches 0 at a probability of 4e-44.
const POINTS_PER_NAT: f64 = 10.0;

/// One line of BED.
pub struct Feature<'a> {
    /// The name of the record.
    pub chrom: &'a [u8],
    pub start: u64,
    pub end: u64,
    pub name: &'a [u8],
    /// Higher is better. It is rounded, and held between 0 and 1000.
    pub score: f64,
    pub reverse: bool,
}

/// Prints the header behind a `#`, if one is asked for.
pub fn start(common: &Common) -> Result<()> {
    if common.json {
        return Err(Failure::usage("give one of --bed and --json"));
    }
    if common.header {
        super::print(&mut b"#chrom\tchromStart\tchromEnd\tname\tscore\tstrand\n".to_vec())?;
    }
    Ok(())
}

/// The score of a match with this log probability: 1000 for certainty.
pub fn score(log_probability: f64) -> f64 {
    HIGHEST_SCORE + POINTS_PER_NAT * log_probability
}

impl Feature<'_> {
    /// Adds the line to `out`.
    pub fn write(&self, out: &mut Vec<u8>) {
        let line = out.len();
        word(out, self.chrom);
        // Readers would pass over the line as a comment.
        if out[line] == b'#' {
            out[line] = b'_';
        }
        for position in [self.start, self.end] {
            out.push(b'\t');
            number::integer(out, position);
        }
        out.push(b'\t');
        word(out, &self.name[..self.name.len().min(LONGEST_NAME)]);
        out.push(b'\t');
        number::integer(out, self.score.clamp(0.0, HIGHEST_SCORE).round() as u64);
        out.extend_from_slice(if self.reverse { b"\t-\n" } else { b"\t+\n" });
    }
}

/// BED is printable ASCII, any blank may end a field, and no field is empty.
fn word(out: &mut Vec<u8>, text: &[u8]) {
    let printable = |&byte: &u8| if byte.is_ascii_graphic() { byte } else { b'_' };
    out.extend(text.iter().map(printable));
    out.extend(text.is_empty().then_some(b'.'));
}

/// Where a match goes in the output. Those in the same place keep the order of their arrival.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    start: u64,
    end: u64,
    arrival: u64,
}

/// Takes the matches of a record in the order of their ends, and gives them back by start, then end.
pub struct ByStart<T> {
    window: u64,
    held: BTreeMap<Place, T>,
    arrivals: u64,
    latest_end: u64,
}

impl<T> ByStart<T> {
    /// No match starts more than `window` before the end of one that came earlier: for matches in
    /// the order of their ends, that is their greatest length.
    pub fn new(window: usize) -> Self {
        ByStart {
            window: window as u64,
            held: BTreeMap::new(),
            arrivals: 0,
            latest_end: 0,
        }
    }

    pub fn push(&mut self, start: u64, end: u64, item: T) {
        let arrival = self.arrivals;
        self.arrivals += 1;
        self.latest_end = self.latest_end.max(end);
        let place = Place {
            start,
            end,
            arrival,
        };
        self.held.insert(place, item);
    }

    /// The next match, if none that is still to come can go before it.
    pub fn pop_settled(&mut self) -> Option<T> {
        let first = self.held.first_entry()?;
        (first.key().start.saturating_add(self.window) < self.latest_end).then(|| first.remove())
    }

    /// The matches that are left at the end of a record. The next record may then begin.
    pub fn drain(&mut self) -> impl Iterator<Item = T> + use<T> {
        self.latest_end = 0;
        std::mem::take(&mut self.held).into_values()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_come_out_by_start_and_few_are_held() {
        const WINDOW: u64 = 7;
        let all = (WINDOW..500).flat_map(|end| (1..=WINDOW).map(move |length| (end - length, end)));
        let mut matches: Vec<_> = all.filter(|(s, e)| (s * 31 + e * 17) % 5 < 2).collect();
        let (mut sorter, mut sorted) = (ByStart::new(WINDOW as usize), Vec::new());
        for &(start, end) in &matches {
            sorter.push(start, end, (start, end));
            sorted.extend(std::iter::from_fn(|| sorter.pop_settled()));
            assert!(sorter.held.len() as u64 <= WINDOW * WINDOW);
        }
        sorted.extend(sorter.drain());
        matches.sort_unstable();
        assert_eq!(sorted, matches);
    }

    #[test]
    fn fields_keep_to_the_specification() {
        let line = |chrom: &str, name: &str, score| {
            let mut out = Vec::new();
            let feature = Feature {
                chrom: chrom.as_bytes(),
                start: 3,
                end: 9,
                name: name.as_bytes(),
                score,
                reverse: true,
            };
            feature.write(&mut out);
            String::from_utf8(out).unwrap()
        };
        assert_eq!(line("c", "a b\t", score(-2.26)), "c\t3\t9\ta_b_\t977\t-\n");
        assert_eq!(line("#c", "", score(-500.0)), "_c\t3\t9\t.\t0\t-\n");
        let long = format!(".\t3\t9\t{}\t1000\t-\n", "x".repeat(255));
        assert_eq!(line("", &"x".repeat(300), 1e9), long);
    }
}
