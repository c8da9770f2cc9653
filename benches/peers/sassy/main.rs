//! `time-sassy READS EDITS each|together PATTERN...` looks for the patterns in each line of READS.
//! It prints the seconds of the best of three rounds, and the number of reads that have a pattern.

use std::time::Instant;

use sassy::Searcher;
use sassy::profiles::Iupac;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let (text, edits) = (
        std::fs::read(&arguments[1]).unwrap(),
        arguments[2].parse().unwrap(),
    );
    let reads: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
    let patterns: Vec<Vec<u8>> = arguments[4..]
        .iter()
        .map(|word| word.clone().into_bytes())
        .collect();
    let mut searcher = Searcher::<Iupac>::new_fwd();
    let encoded = (arguments[3] == "together").then(|| searcher.encode_patterns(&patterns));
    let (mut best, mut found) = (f64::MAX, 0);
    for _ in 0..3 {
        let began = Instant::now();
        let mut matches = |read: &[u8]| match &encoded {
            Some(encoded) => searcher.search_encoded_patterns(encoded, read, edits).len(),
            None => patterns
                .iter()
                .map(|pattern| searcher.search(pattern, read, edits).len())
                .sum(),
        };
        found = reads.iter().filter(|read| matches(read) > 0).count();
        best = best.min(began.elapsed().as_secs_f64());
    }
    println!("{best} {found}");
}
