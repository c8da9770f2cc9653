//! Nearest strings in a whitelist and a dictionary, beside the `symspell` and `fst` crates; and how
//! searches grow with the model. A word after `--` picks the part with that name.

use std::collections::BTreeMap;
use std::time::Duration;

use fst::automaton::Levenshtein;
use fst::{IntoStreamer, Streamer};
use kmps_benches::{
    best_of, bible, genome, load, memory, output_of, peak_memory, race, random_text, report, tool,
};
use kmps_core::correct::{self, Corrector};
use kmps_core::image::Writer;
use kmps_core::model::list;
use kmps_core::nearest::{self, Metric, Options, Searcher};
use kmps_core::{Model, Proof};
use symspell::{AsciiStringStrategy, SymSpell, SymSpellBuilder, Verbosity};

const BASES: &[u8] = b"ACGT";
const BARCODE: usize = 16;
const QUERIES: usize = 2000;

/// Strings and their counts.
type Counts = BTreeMap<String, u64>;

fn barcodes(count: usize) -> impl Iterator<Item = String> {
    let bases = random_text(BASES, count * BARCODE, 1);
    (0..count)
        .map(move |index| String::from_utf8_lossy(&bases[index * BARCODE..][..BARCODE]).into())
}

fn tally(strings: impl Iterator<Item = String>) -> Counts {
    let mut counts = Counts::new();
    strings.for_each(|string| *counts.entry(string).or_default() += 1);
    counts
}

fn options(metric: Metric, edits: usize) -> Options {
    let mut options = Options::default();
    (options.metric, options.edits) = (metric, edits);
    options
}

/// Strings from all over a list, each with as many random edits as the search allows.
fn queries<'s>(
    strings: impl ExactSizeIterator<Item = &'s String>,
    letters: &[u8],
    options: &Options,
) -> Vec<String> {
    let all: Vec<u8> = (0..=u8::MAX).collect();
    let mut dice = random_text(&all, 4 * QUERIES * options.edits, 2).into_iter();
    let mut below = |bound: usize| usize::from(dice.next().unwrap()) % bound;
    let step = strings.len() / QUERIES;
    let mut queries = Vec::new();
    for string in strings.step_by(step).take(QUERIES) {
        let mut query = string.clone().into_bytes();
        for _ in 0..options.edits {
            let (at, letter) = (below(query.len()), letters[below(letters.len())]);
            match if options.metric == Metric::Hamming {
                0
            } else {
                below(3)
            } {
                1 => query.insert(at, letter),
                2 if query.len() > 1 => drop(query.remove(at)),
                _ => query[at] = letter,
            }
        }
        queries.push(String::from_utf8(query).unwrap());
    }
    // In the list's order, one query would warm the cache for the next.
    queries.sort_by_key(|query| query.bytes().rev().collect::<Vec<_>>());
    queries
}

fn prepare(text: &str) -> Searcher<'static> {
    let model = list::parse(
        text.as_bytes(),
        memory(list::size(text.as_bytes()).unwrap()),
    )
    .unwrap();
    Searcher::new(&model, memory(Searcher::size(&model))).unwrap()
}

/// The best string for each query.
fn search(
    searcher: &Searcher<'_>,
    queries: &[String],
    options: &Options,
    scratch: &mut [u8],
) -> Vec<Option<Vec<u8>>> {
    let best = |query: &String| {
        let found = searcher.find(query.as_bytes(), options, scratch).unwrap();
        assert_eq!(found.proof(), Proof::Exact);
        found.get(0).map(|best| best.string.to_vec())
    };
    queries.iter().map(best).collect()
}

fn scratch(searcher: &Searcher<'_>, length: usize, options: &Options) -> &'static mut [u8] {
    memory(nearest::recommended_size(searcher.model(), length, options))
}

fn distance(a: &[u8], b: &[u8], metric: Metric) -> Option<usize> {
    if metric == Metric::Hamming {
        return (a.len() == b.len()).then(|| a.iter().zip(b).filter(|(a, b)| a != b).count());
    }
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let best = (row[j].min(row[j + 1]) + 1).min(diagonal + usize::from(x != y));
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row.pop()
}

/// The best of a peer's candidates, which may be those of a wider metric, in the order of kmps.
fn best_among(query: &str, candidates: &[(String, u64)], options: &Options) -> Option<Vec<u8>> {
    let ranks = candidates.iter().filter_map(|(string, count)| {
        let edits = distance(query.as_bytes(), string.as_bytes(), options.metric)?;
        (edits <= options.edits).then(|| (u64::MAX - count, edits, string.len(), string))
    });
    ranks.min().map(|best| best.3.clone().into_bytes())
}

fn each(time: Duration, count: usize) -> f64 {
    time.as_secs_f64() * 1e6 / count as f64
}

fn resident_memory() -> usize {
    let pages = std::fs::read_to_string("/proc/self/statm").expect("Linux reports memory");
    pages.split(' ').nth(1).unwrap().parse::<usize>().unwrap() * 4096
}

/// SymSpell indexes this `prefix` of each string: 7 is its default, and far too few for barcodes.
fn against_peers(work: &str, counts: &Counts, letters: &[u8], options: &Options, prefix: i64) {
    let text: String = counts
        .iter()
        .map(|(string, count)| format!("{string}\t{count}\n"))
        .collect();
    let queries = queries(counts.keys(), letters, options);
    let (our_load, searcher) = best_of(1, || prepare(&text));
    let (fst_load, map) = best_of(1, || {
        fst::Map::from_iter(counts.iter().map(|(s, &n)| (s, n))).unwrap()
    });
    let before = resident_memory();
    let (symspell_load, symspell) = best_of(1, || {
        let mut builder = SymSpellBuilder::default();
        builder
            .max_dictionary_edit_distance(options.edits as i64)
            .prefix_length(prefix);
        let mut symspell: SymSpell<AsciiStringStrategy> = builder.build().unwrap();
        text.lines()
            .for_each(|line| assert!(symspell.load_dictionary_line(line, 0, 1, "\t")));
        // Freed, its pages would hide the growth of the next.
        &*Box::leak(Box::new(symspell))
    });
    let model = searcher.model();
    let loads = [
        (
            "kmps",
            our_load,
            Writer::new(model).size() + Searcher::size(model),
        ),
        ("symspell", symspell_load, resident_memory() - before),
        ("fst", fst_load, map.as_fst().size()),
    ];
    for (name, time, bytes) in loads {
        println!(
            "{work}\t{name}\tloads in {:.3} s\t{:.2} MB",
            time.as_secs_f64(),
            bytes as f64 / 1e6
        );
    }

    let scratch = scratch(&searcher, 24, options);
    let mut against =
        |peer: &str, queries: &[String], target, list: &dyn Fn(&str) -> Vec<(String, u64)>| {
            let theirs = || queries.iter().map(|query| list(query)).collect::<Vec<_>>();
            let (ours, theirs) = race(5, || search(&searcher, queries, options, scratch), theirs);
            for ((query, best), candidates) in queries.iter().zip(ours.1).zip(theirs.1) {
                assert_eq!(
                    best,
                    best_among(query, &candidates, options),
                    "{peer} differs on {query}"
                );
            }
            report(
                work,
                peer,
                each(ours.0, queries.len()),
                each(theirs.0, queries.len()),
                "µs",
                target,
            );
        };
    against("symspell", &queries, 1.0, &|query| {
        let all = symspell
            .lookup(query, Verbosity::All, options.edits as i64)
            .into_iter();
        all.map(|found| (found.term, found.count as u64)).collect()
    });
    against("fst", &queries[..QUERIES / 4], 10.0, &|query| {
        let automaton = Levenshtein::new(query, options.edits as u32).unwrap();
        let (mut stream, mut all) = (map.search(automaton).into_stream(), Vec::new());
        while let Some((string, count)) = stream.next() {
            all.push((String::from_utf8_lossy(string).into_owned(), count));
        }
        all
    });
}

/// Loading, and a query with one substitution, for ever longer whitelists.
fn growth() {
    let options = options(Metric::Hamming, 1);
    for count in [100_000, 1_000_000, 7_000_000] {
        let text: String = barcodes(count).map(|barcode| barcode + "\n").collect();
        let sample: Vec<_> = barcodes(10 * QUERIES).collect();
        let queries = queries(sample.iter(), BASES, &options);
        let (load, searcher) = best_of(1, || prepare(&text));
        let (model, scratch) = (searcher.model(), scratch(&searcher, BARCODE, &options));
        let (time, found) = best_of(5, || search(&searcher, &queries, &options, scratch));
        assert!(found.iter().all(Option::is_some));
        println!(
            "{count} barcodes\t{} states\timage {} bytes\tloads in {:.2} s\tpeak {} MB\t{:.2} µs a query",
            model.states(),
            Writer::new(model).size(),
            load.as_secs_f64(),
            peak_memory() / 1_000_000,
            each(time, QUERIES)
        );
    }
}

/// `correct`, beside its search with a beam that drops nothing, which keeps every path.
fn correction(work: &str, model: &Model<'_>, records: &[String]) {
    let corrector = |beam| {
        let mut options = correct::Options::default();
        (options.error_rate, options.beam) = (0.05, beam);
        let size = Corrector::size(model, &options) + (32 << 20);
        let mut corrector = Corrector::new(model, &options, memory(size)).unwrap();
        move |record: &String| {
            let mut original = vec![0; record.len()];
            let found = corrector.finish(record.as_bytes(), &mut original).unwrap();
            (original, found)
        }
    };
    let (mut pruned, mut whole, few) = (corrector(0.0), corrector(1e300), &records[..10]);
    let (time, ours) = best_of(3, || records.iter().map(&mut pruned).collect::<Vec<_>>());
    let (slow, all) = best_of(1, || few.iter().map(&mut whole).collect::<Vec<_>>());
    assert_eq!(ours[..few.len()], all);
    let (time, slow) = (each(time, records.len()), each(slow, few.len()));
    println!("correct, {work}\t{time:.1} µs a record\t{slow:.0} keeping every path");
}

/// Reads of 70 bases, with an order-8 chain of their genome.
fn chain() {
    let (bases, folder) = (genome("MG1655-K12.fasta.gz"), tempfile::tempdir().unwrap());
    let (text, learned) = (
        folder.path().join("genome.txt"),
        folder.path().join("chain.pfa"),
    );
    std::fs::write(&text, &bases).unwrap();
    output_of(
        tool()
            .args(["learn", "--kind", "ngram", "--order", "8"])
            .arg(&text)
            .arg("-o")
            .arg(&learned),
    );
    let model = load(&learned);
    let searcher = Searcher::new(&model, memory(Searcher::size(&model))).unwrap();
    let reads = bases
        .chunks(70)
        .step_by(1000)
        .map(|read| String::from_utf8_lossy(read).into());
    let reads: Vec<String> = reads.take(50).collect();
    for metric in [Metric::Hamming, Metric::Levenshtein] {
        let options = options(metric, 2);
        let scratch = scratch(&searcher, 70, &options);
        let (time, found) = best_of(3, || search(&searcher, &reads, &options, scratch));
        let memory = memory(nearest::enumerate_size(&model, 70, &options));
        let expected = nearest::enumerate(&model, reads[0].as_bytes(), &options, memory).unwrap();
        assert_eq!(found[0].as_deref(), expected.get(0).map(|best| best.string));
        println!(
            "order-8 chain, {metric:?}, k = 2\t{:.0} µs a read",
            each(time, reads.len())
        );
    }
    correction("order-8 chain", &model, &reads);
}

fn main() {
    let only = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let wanted = |part: &str| only.as_ref().is_none_or(|only| only == part);
    let (one, two) = (options(Metric::Hamming, 1), options(Metric::Levenshtein, 2));
    // First, so that the peak of memory is its own.
    if wanted("growth") {
        growth();
    }
    let whitelist = tally(barcodes(100_000));
    if wanted("whitelist") {
        for (work, options) in [("Hamming, k = 1", one), ("Levenshtein, k = 2", two)] {
            let work = format!("Nearest, 100,000 barcodes, {work}");
            against_peers(&work, &whitelist, BASES, &options, BARCODE as i64 + 2);
        }
    }
    if wanted("words") {
        let verses = bible("gen1:1-rev22:21");
        let words = tally(
            verses
                .iter()
                .flat_map(|verse| verse.split(' '))
                .map(String::from),
        );
        let work = "Nearest, the Bible's words, Levenshtein, k = 2";
        against_peers(work, &words, b"abcdefghijklmnopqrstuvwxyz", &two, 7);
    }
    if wanted("correct") {
        let text: String = whitelist
            .keys()
            .map(|barcode| format!("{barcode}\n"))
            .collect();
        let records = queries(whitelist.keys(), BASES, &one);
        correction("100,000 barcodes", prepare(&text).model(), &records);
    }
    if wanted("chain") {
        chain();
    }
}
