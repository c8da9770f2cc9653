//! Large lists and chains, where paths that cannot win are dropped, against the search that keeps
//! them all. `correct.rs` holds that search to brute force.

mod support;

use kmps_core::Model;
use kmps_core::correct::{Corrector, Options};
use kmps_core::model::list;
use support::{Automaton, Dice, dirty_memory, for_seeds};

fn noise(dice: &mut Dice) -> Options<'static> {
    let mut options = Options::default();
    options.error_rate = [0.0, 0.001, 0.05, 0.3][dice.below(4)];
    options.insertion_rate = [0.0, 0.0, 0.02][dice.below(3)];
    options.deletion_rate = [0.0, 0.0, 0.02][dice.below(3)];
    options
}

/// The original and its score, with the record cut in two at `cut`.
fn correct(corrector: &mut Corrector<'_>, text: &[u8], cut: usize) -> (Vec<u8>, f64) {
    let mut original = vec![0; 4 * text.len() + 100];
    let head = corrector.feed(&text[..cut], &mut original).unwrap();
    let rest = corrector
        .finish(&text[head.consumed..], &mut original[head.length..])
        .unwrap();
    let is_explained = rest.log_probability.is_finite();
    original.truncate(if is_explained {
        head.length + rest.length
    } else {
        0
    });
    (original, rest.log_probability)
}

/// A beam that is too wide to drop anything turns off the other pruning.
fn assert_unchanged(model: &Model<'_>, options: &Options<'_>, texts: &[Vec<u8>], dice: &mut Dice) {
    let mut whole = *options;
    whole.beam = 1e300;
    let size = Corrector::size(model, options) + dice.below(2) * 400 * model.states();
    let (mut first, mut second) = (vec![0xFF; size], vec![0xFF; size]);
    let mut pruned = Corrector::new(model, options, &mut first).unwrap();
    let mut whole = Corrector::new(model, &whole, &mut second).unwrap();
    for text in texts {
        let cut = dice.below(2) * dice.below(text.len() + 1);
        assert_eq!(
            correct(&mut pruned, text, cut),
            correct(&mut whole, text, 0)
        );
    }
}

#[test]
fn a_large_list_gives_the_same_originals_and_ties() {
    for_seeds(16, |dice| {
        let (length, spread) = ([12, 40][dice.below(2)], [1, 100][dice.below(2)]);
        let mut lines = Vec::new();
        for _ in 0..24_000 / length {
            let length = length - dice.below(2);
            lines.push(dice.string(b"abcd", length));
        }
        let count =
            |line: &Vec<u8>| [line, format!("\t{}\n", 1 + dice.below(spread)).as_bytes()].concat();
        let text: Vec<u8> = lines.iter().flat_map(count).collect();
        let model = list::parse(&text, dirty_memory(list::size(&text).unwrap())).unwrap();
        assert!(model.states() > 1024);
        lines.truncate(8);
        for (slips, line) in lines.iter_mut().enumerate() {
            for _ in 0..slips {
                let (at, lost, added) = (
                    dice.below(line.len()),
                    dice.below(5).min(1),
                    dice.below(5).min(1),
                );
                line.splice(at..at + lost, dice.string(b"abcdN", added));
            }
        }
        assert_unchanged(&model, &noise(dice), &lines, dice);
    });
}

/// A chain of order 5 over `abcd`. `skew` makes its contexts differ more.
fn chain(dice: &mut Dice, skew: i32, endless: bool, forgets: bool) -> Automaton {
    let (states, mut arcs, mut finals) = (1024, Vec::new(), Vec::new());
    for state in 0..states {
        let counts = [(); 4].map(|()| (2.0 + dice.below(3) as f64).powi(skew));
        let stop = if endless {
            0.0
        } else {
            0.1 * (dice.below(30) as f64).min(2.0)
        };
        let total = counts.iter().sum::<f64>() + stop;
        let target = |a: usize| if forgets { 4 * state + a } else { 5 * state + a } % states;
        arcs.extend((0..4).map(|a| (state, Some(a as u8), target(a), counts[a] / total)));
        finals.push(stop / total);
    }
    Automaton {
        letters: b"abcd".to_vec(),
        initial: (0..states).map(|state| f64::from(state == 0)).collect(),
        finals,
        arcs,
        endless,
    }
}

#[test]
fn a_large_chain_gives_the_same_originals_and_ties() {
    for_seeds(24, |dice| {
        let (skew, endless, forgets) = ([0, 1, 6][dice.below(3)], dice.flip(), dice.below(8) > 0);
        let model = chain(dice, skew, endless, forgets).model();
        let texts = [0, 3, 20, 90].map(|length| dice.string(b"abcdabcdabcdabcdN", length));
        assert_unchanged(&model, &noise(dice), &texts, dice);
    });
}
