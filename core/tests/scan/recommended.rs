//! The recommended memory, against what all the memory that one could want gives.

use super::*;

/// Far more than any table here takes.
const AMPLE: usize = 32 << 20;

/// The engine and the bytes of its table, in `size` bytes.
fn outcome(model: &Model, options: &Options, size: usize) -> Option<(&'static str, usize)> {
    let mut memory = vec![0; size];
    let pattern = Pattern::compile(model, options, &mut memory).ok()?;
    Some((pattern.engine_name(), pattern.table_bytes()))
}

#[test]
fn it_gives_the_whole_table_and_is_not_far_above_it() {
    let (mut tables, mut log_excess) = (0, 0.0);
    for_seeds(150, |dice| {
        let kind = Kind::random(dice);
        let model = Automaton::random(dice, b"ACGT", 12, kind).model();
        let mut options = Options::new([1e-2, 1e-3, 1e-4][dice.below(3)]);
        (options.both_strands, options.max_length) = (dice.flip(), Some(8 + dice.below(20)));
        let size = Pattern::recommended_size(&model, &options);
        let best = outcome(&model, &options, AMPLE).unwrap();
        assert_eq!(outcome(&model, &options, size), Some(best));
        if best.1 > 10_000 {
            tables += 1;
            log_excess += (size as f64 / best.1 as f64).ln();
        }
    });
    assert!(tables > 30);
    assert!((log_excess / f64::from(tables)).exp() < 8.0);
}

#[test]
fn a_model_too_large_for_the_close_estimate() {
    // One string of 1,000 symbols, so that a row for each is all that any threshold needs.
    let arcs = (0..1000).map(|state| (state, Some((state % 3) as u8), state + 1, 1.0));
    let ends = |state| (0..=1000).map(|each| f64::from(each == state)).collect();
    let model = Automaton {
        letters: b"abc".to_vec(),
        initial: ends(0),
        finals: ends(1000),
        arcs: arcs.collect(),
        endless: false,
    };
    let (model, mut options) = (model.model(), Options::new(1e-12));
    options.engine = Engine::Table;
    let size = Pattern::recommended_size(&model, &options);
    assert!(size < 1 << 20);
    assert_eq!(
        outcome(&model, &options, size),
        outcome(&model, &options, AMPLE)
    );
}

#[test]
fn limits_lower_it() {
    let text = b"alphabet a b\ninitial s 1\narc s a s 0.45\narc s b s 0.45\nfinal s 0.1";
    let model = pfa::parse(text, &Default::default(), support::memory(4096)).unwrap();
    let size = |change: fn(&mut Options)| {
        let mut options = Options::new(1e-30);
        change(&mut options);
        Pattern::recommended_size(&model, &options) - Pattern::size(&model, &options)
    };
    assert_eq!(size(|_| ()), 64 << 20);
    assert!(size(|options| options.expected_symbols = 1000) < 100_000);
    assert!(size(|options| options.table_bytes = 10_000) < 100_000);
    assert_eq!(size(|options| options.engine = Engine::Direct), 0);
}
