//! Classification, against probabilities by the definition.

mod support;

use kmps_core::Status;
use kmps_core::classify::{Options, classify, classify_size};
use support::{Automaton, Dice, Kind, assert_close, dirty_memory, for_seeds};

#[test]
fn the_likeliest_model_wins_by_its_ratio_over_the_next() {
    for_seeds(500, |dice| {
        let automata: Vec<_> = (0..2 + dice.below(3))
            .map(|_| {
                let mut kind = Kind::random(dice);
                kind.endless = dice.flip();
                let letters = [&b"ab"[..], b"bac"][dice.below(2)];
                Automaton::random(dice, letters, 4, kind)
            })
            .collect();
        let (letters, length) = [(&b"aaabbbcN"[..], dice.below(7)), (b"ab", 30)][dice.below(2)];
        let record = dice.string(letters, length);
        let mut options = Options::default();
        options.skip_unknown = dice.flip();

        let lacks = |letter: &u8| automata.iter().any(|a| !a.letters.contains(letter));
        let pieces: Vec<&[u8]> = match options.skip_unknown {
            true => record
                .split(lacks)
                .filter(|piece| !piece.is_empty())
                .collect(),
            false => vec![&record],
        };
        let total = |a: &Automaton| pieces.iter().map(|p| a.probability(p).ln()).sum::<f64>();
        let mut totals: Vec<f64> = automata.iter().map(total).collect();
        totals.sort_by(|a, b| b.total_cmp(a));

        let models: Vec<_> = automata.iter().map(Automaton::model).collect();
        let readings = models.iter().map(|model| (model, &record[..]));
        let verdict = classify(readings, &options, dirty_memory(classify_size(&models))).unwrap();
        if pieces.is_empty() || totals[0] == f64::NEG_INFINITY {
            assert_eq!((verdict.best, verdict.log_ratio), (None, 0.0));
        } else {
            assert_close(total(&automata[verdict.best.unwrap()]), totals[0]);
            assert_close(verdict.log_probability, totals[0]);
            assert_close(verdict.log_ratio, totals[0] - totals[1]);
        }
    });
}

#[test]
fn ties_go_to_the_first_and_misuse_is_refused() {
    let kind = Kind {
        endless: true,
        ..Kind::default()
    };
    let model = &Automaton::random(&mut Dice::new(1), b"a", 3, kind).model();
    let (size, mut options) = (classify_size([model; 2]), Options::default());
    let same = [(model, &b"aa"[..]); 2];
    let tie = classify(same, &options, dirty_memory(size)).unwrap();
    assert_eq!((tie.best, tie.log_ratio), (Some(0), 0.0));

    let short = classify(same, &options, dirty_memory(size - 1));
    assert_eq!(short.unwrap_err().needed(), Some(size));
    let alone = classify([same[0]], &options, dirty_memory(size));
    assert_eq!(alone.unwrap_err().status(), Status::InvalidArgument);
    options.skip_unknown = true;
    let uneven = classify([same[0], (model, &b"a"[..])], &options, dirty_memory(size));
    assert_eq!(uneven.unwrap_err().status(), Status::AlphabetMismatch);
}
