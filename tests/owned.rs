//! The owned types of `kmps-host`. The Python package's tests compare each job with the tool's output.

use std::thread;

use kmps_host::{
    DemuxOptions, FindOptions, Kind, LearnOptions, Model, NearestOptions, PatternOptions, Patterns,
    Read, SampleOptions, ScanOptions, Scanner,
};

const TAG: &str = "examples-c/data/tag.pfa";

#[test]
fn a_scanner_outlives_its_model_and_serves_many_threads() {
    fn make() -> Scanner {
        Model::open(TAG)
            .unwrap()
            .scanner(&ScanOptions::new().threshold(0.1))
            .unwrap()
    }
    let scanner = make();
    thread::scope(|scope| {
        for shift in 0..4 {
            let scanner = &scanner;
            scope.spawn(move || {
                for _ in 0..200 {
                    let matches = scanner.scan("T".repeat(shift) + "GATTCAGG").unwrap();
                    assert_eq!((matches.len(), matches[0].start), (1, shift));
                    assert!((matches[0].log_probability.exp() - 0.9 * 0.8 * 0.4).abs() < 1e-6);
                }
            });
        }
    });
}

#[test]
fn the_types_cross_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Model, Scanner, Patterns, kmps_host::Error)>();
}

#[test]
fn a_cap_does_not_outlast_its_call() {
    let model = Model::open(TAG).unwrap();
    let search = |options| model.nearest("GATTCAGC", &options);
    assert_eq!(
        search(NearestOptions::within(1)).unwrap().strings[0].text,
        b"GATTCAGG"
    );
    let refusal = search(NearestOptions::within(1).memory(8))
        .unwrap_err()
        .to_string();
    assert!(
        refusal.ends_with("memory allows 8; raise memory"),
        "{refusal}"
    );
    assert_eq!(search(NearestOptions::within(1)).unwrap().strings.len(), 1);
}

#[test]
fn errors_name_options_and_not_flags() {
    let model = Model::learn(
        ["abab"],
        &LearnOptions::new().kind(Kind::Ngram).endless(true),
    )
    .unwrap();
    let error = model.sample(1, &SampleOptions::new()).unwrap_err();
    assert!(error.is_usage());
    assert_eq!(
        error.to_string(),
        "the learned model: an endless model never stops; give max_length"
    );
}

#[test]
fn reads_keep_their_places_across_batches() {
    let primer = "AGAGTTTGATCATGGCTCAGATTGAACG";
    let patterns = PatternOptions::new()
        .errors(0.02, 0.01, 0.01)
        .parse(format!(">p\n{primer}\n"))
        .unwrap();
    let (with, without) = (format!("CCCC{primer}CCCC"), "C".repeat(36));
    let qualities = [b'I'; 36];
    // A change in whether there are qualities ends a batch.
    let reads = [
        Read::from(&without),
        Read::with_qualities(with.as_bytes(), &qualities),
        Read::from(&without),
        Read::from(&with),
    ];
    let sites = patterns.find(reads, &FindOptions::new()).unwrap();
    let places: Vec<_> = sites
        .iter()
        .map(|site| (site.read, site.start, site.end))
        .collect();
    assert_eq!(places, [(1, 4, 32), (3, 4, 32)]);
    let calls = patterns.demux(reads, &DemuxOptions::new()).unwrap();
    let barcodes: Vec<_> = calls.iter().map(|call| call.barcode()).collect();
    assert_eq!(barcodes, [None, Some(0), None, Some(0)]);
}
