//! Posterior shares, against the noise's story told by recursion.

use kmps_core::nearest::{self, Metric, Noise, Options, Rank};
use kmps_core::{Proof, Status};

use crate::brute::{neighborhood, options, rows};
use crate::support::{Case, Dice, Tally, assert_close, dirty_memory, for_cases};

/// The probability that `original` becomes `text` from `at` on.
fn likelihood(noise: &Noise<'_>, letters: &[u8], original: &[u8], text: &[u8], at: usize) -> f64 {
    let count = letters.len();
    let place = |letter: u8| letters.iter().position(|&other| other == letter);
    let seen = |letter: u8, at: usize| {
        let rate = match noise.qualities {
            Some(scores) => 10f64
                .powf(-f64::from(scores[at]) / 10.0)
                .min(1.0 - 1.0 / count as f64),
            None if count == 1 => 0.0,
            None => noise.error_rate,
        };
        match (place(text[at]), noise.confusion) {
            (None, _) => 1.0,
            (Some(seen), Some(matrix)) => matrix[place(letter).unwrap() * count + seen],
            _ if text[at] == letter => 1.0 - rate,
            _ => rate / (count - 1) as f64,
        }
    };
    let then = |chance: f64, skipped: usize, at| match chance > 0.0 {
        true => chance * likelihood(noise, letters, &original[skipped..], text, at),
        false => 0.0,
    };
    let mut sum = f64::from(original.is_empty() && at == text.len());
    let swap = if original.len() > 1 {
        noise.swap_rate
    } else {
        0.0
    };
    if swap > 0.0 && at + 1 < text.len() {
        sum += then(
            swap * seen(original[1], at) * seen(original[0], at + 1),
            2,
            at + 2,
        );
    }
    if let Some(&first) = original.first() {
        sum += then((1.0 - swap) * noise.deletion_rate, 1, at);
        if at < text.len() {
            sum += then(
                (1.0 - swap) * (1.0 - noise.deletion_rate) * seen(first, at),
                1,
                at + 1,
            );
        }
    }
    let inserted = text.get(at).map_or(0.0, |&letter| {
        let choices = place(letter).map_or(1, |_| count);
        then(noise.insertion_rate / choices as f64, 0, at + 1)
    });
    inserted + (1.0 - noise.insertion_rate) * sum
}

#[test]
fn shares_and_their_order_equal_brute_force() {
    static RANKED: Tally = Tally::new();
    for_cases(400, |case: Case<Options>| {
        let (automaton, mut text, mut options) = (case.automaton, case.text, case.question);
        let (dice, letters) = (&mut Dice::new(case.seed), &automaton.letters);
        text.truncate(4);
        (options.rank, options.edits) = (Rank::Probability, options.edits.min(2));
        options.threshold = [0.0, 0.0, 0.01][dice.below(3)];
        let scores = dice.string(&[0, 3, 20, 41], text.len());
        let matrix: Vec<_> = (0..letters.len().pow(2))
            .map(|_| dice.unit() / 3.0)
            .collect();
        let mut noise = Noise::default();
        match dice.below(3) {
            0 => noise.error_rate = 0.2 * dice.unit(),
            1 => noise.confusion = Some(&matrix),
            _ => noise.qualities = Some(&scores),
        }
        [noise.insertion_rate, noise.deletion_rate, noise.swap_rate] =
            [(); 3].map(|()| f64::from(dice.flip()) * dice.unit() / 4.0);

        let mut within = neighborhood(&text, letters, &options);
        within.retain(|string, _| automaton.probability(string) > 0.0);
        let joint = |s: &[u8]| automaton.probability(s) * likelihood(&noise, letters, s, &text, 0);
        let total: f64 = within.keys().map(|string| joint(string)).sum();
        let listed = within
            .keys()
            .filter(|s| automaton.probability(s) >= options.threshold * (1.0 - 1e-9));
        let mut expected: Vec<f64> = listed.map(|s| joint(s)).filter(|&p| p > 0.0).collect();
        expected.sort_by(|a, b| b.total_cmp(a));
        expected.truncate(options.top.max(1));

        let model = automaton.model();
        let mut memory = vec![0xFF; nearest::posterior_size(&model, text.len(), &options)];
        let best = nearest::posterior(&model, &text, &options, &noise, &mut memory).unwrap();
        let (found, proof) = rows(best.found());
        assert_eq!(
            (proof, found.len(), best.shares().len()),
            (Proof::Exact, expected.len(), expected.len())
        );
        for ((row, share), expected) in found.iter().zip(best.shares()).zip(expected) {
            assert_close(joint(&row.0).ln(), expected.ln());
            assert!((share - expected / total).abs() < 1e-9);
            assert_close(row.1, automaton.probability(&row.0).ln());
            assert_eq!(within.remove(&row.0), Some(row.2));
        }
        RANKED.add(usize::from(found.len() > 1));
    });
    RANKED.assert_above(50);
}

#[test]
fn bad_noise_and_short_buffers_are_refused_and_a_spent_budget_is_reported() {
    let model = crate::large::chain(&mut Dice::new(1), 1, false).model();
    let mut options = options(2, Metric::Osa, 1);
    let size = nearest::posterior_size(&model, 3, &options);
    let run = |options: &Options, change: fn(&mut Noise<'_>), size| {
        let mut noise = Noise::default();
        change(&mut noise);
        let best = nearest::posterior(&model, b"abc", options, &noise, dirty_memory(size));
        best.map(|best| best.found().proof())
    };
    assert_eq!(
        run(&options, |_| {}, size - 1).unwrap_err().needed(),
        Some(size)
    );
    let faults: [fn(&mut Noise<'_>); 4] = [
        |noise| noise.error_rate = f64::NAN,
        |noise| noise.swap_rate = 0.6,
        |noise| noise.confusion = Some(&[1.0]),
        |noise| noise.qualities = Some(&[30, 30]),
    ];
    for fault in faults {
        assert_eq!(
            run(&options, fault, size).unwrap_err().status(),
            Status::InvalidArgument
        );
    }
    options.budget = 10;
    assert!(matches!(run(&options, |_| {}, size), Ok(Proof::Bound(_))));
    options.rank = Rank::Distance;
    assert_eq!(
        run(&options, |_| {}, size).unwrap_err().status(),
        Status::InvalidArgument
    );
}
