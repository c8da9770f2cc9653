//! HMMs in hmmlearn's JSON, against a sum over hidden paths and against hmmlearn.

mod peers;
mod support;

use peers::{Random, assert_close, lines, logs};
use support::{Folder, Run};

struct Hmm {
    start: Vec<f64>,
    moves: Vec<Vec<f64>>,
    emissions: Vec<Vec<f64>>,
}

impl Hmm {
    fn random(random: &mut Random, states: usize, symbols: usize) -> Self {
        Hmm {
            start: random.distribution(states, true),
            moves: (0..states)
                .map(|_| random.distribution(states, true))
                .collect(),
            emissions: (0..states)
                .map(|_| random.distribution(symbols, true))
                .collect(),
        }
    }

    fn folder(&self) -> Folder {
        let Hmm {
            start,
            moves,
            emissions,
        } = self;
        let json = format!(
            r#"{{"startprob": {start:?}, "transmat": {moves:?}, "emissionprob": {emissions:?}}}"#
        );
        Folder::new().with("m", json)
    }

    /// The probability of each hidden path, with `string`.
    fn paths(&self, entering: &[f64], string: &[usize]) -> Vec<f64> {
        let Some((&symbol, rest)) = string.split_first() else {
            return vec![1.0];
        };
        let through = |state: usize| {
            let weight = entering[state] * self.emissions[state][symbol];
            self.paths(&self.moves[state], rest)
                .into_iter()
                .map(move |path| weight * path)
        };
        (0..entering.len()).flat_map(through).collect()
    }
}

#[test]
fn scores_and_best_paths_equal_enumeration() {
    let mut random = Random::new(1);
    for (states, symbols) in [(1, 1), (2, 3), (3, 12), (4, 2)] {
        let hmm = Hmm::random(&mut random, states, symbols);
        let strings = random.strings(30, symbols, 0..6);
        let (folder, text) = (hmm.folder(), lines(&strings, |symbol| symbol.to_string()));
        let expected = |join: fn(f64, f64) -> f64| -> Vec<_> {
            let all =
                |string: &Vec<usize>| hmm.paths(&hmm.start, string).into_iter().fold(0.0, join);
            strings.iter().map(all).map(f64::ln).collect()
        };
        assert_close(
            &logs(folder.kmps("score m", &text)),
            &expected(|a, b| a + b),
            1e-9,
        );
        assert_close(
            &logs(folder.kmps("score --viterbi m", &text)),
            &expected(f64::max),
            1e-9,
        );
    }
}

#[test]
fn scores_and_best_paths_equal_hmmlearns() {
    let mut random = Random::new(2);
    for (states, symbols) in [(8, 4), (64, 20)] {
        let Some(mut script) = peers::script("hmmlearn_scores.py", "hmmlearn") else {
            return;
        };
        let folder = Hmm::random(&mut random, states, symbols).folder();
        let text = lines(&random.strings(8, symbols, 1..1000), |symbol| {
            symbol.to_string()
        });
        let rows = Run::of(script.arg(folder.path("m")), &text).rows();
        for (column, command) in [(1, "score m"), (2, "score --viterbi m")] {
            let expected: Vec<_> = rows
                .iter()
                .map(|row| row[column].parse().unwrap())
                .collect();
            assert_close(&logs(folder.kmps(command, &text)), &expected, 1e-9);
        }
    }
}

const COIN: &str = r#"{"StartProb_": [1, 0], "transmat_": [[0.5, 0.5], [0, 1]],
    "emissionprob_": [[0.75, 0.25], [0, 1]], "n_components": 2}"#;

#[test]
fn symbols_and_states_may_be_named() {
    let cases = [
        (r#""alphabet": "HT""#, "", "HT"),
        (r#""alphabet": ["H", "T"]"#, "--spelling tokens", "H T"),
        (r#""alphabet": ["heads", "tails"]"#, "", "heads tails"),
        (r#""n_features": 2"#, "--spelling characters", "01"),
    ];
    for (field, flag, string) in cases {
        let json = COIN.replace(
            r#""n_components": 2"#,
            &format!(r#"{field}, "states": ["fair", "bent"]"#),
        );
        let rows = Folder::new()
            .with("m", json)
            .kmps(&format!("score --viterbi {flag} m"), string)
            .rows();
        support::assert_log(&rows[0][1], 0.75 * 0.5);
        assert!(rows[0][2..].join(" ").ends_with("fair bent"), "{rows:?}");
    }
}

#[test]
fn faults_name_the_field() {
    let cases = [
        (
            "0.75, 0.25",
            "0.752, 0.25",
            "row 0 of `emissionprob` sums to 1.002; --normalize",
        ),
        (
            "0.5, 0.5",
            "0,5, 0,5",
            "row 0 of `transmat` has 4 numbers, not 2; are there decimal commas?",
        ),
        ("[1, 0]", "[1, -1]", "`startprob` must be a list of numbers"),
        (
            "[1, 0]",
            "[1]",
            "`transmat` must have a row for each of the 1",
        ),
        ("emissionprob_", "means_", "no `emissionprob`"),
        (
            r#""n_components": 2"#,
            r#""states": ["y", "y"]"#,
            "`states` has a name twice",
        ),
        ("0.75", ".75", "line 2: column 24: bad JSON"),
        (": 2}", ": 2", "line 2: the file is truncated"),
        (
            r#""n_components": 2"#,
            r#""alphabet": "abc""#,
            "`alphabet` must be a list of 2 names",
        ),
    ];
    for (good, bad, message) in cases {
        let folder = Folder::new().with("m", COIN.replace(good, bad));
        folder.kmps("score m", "").fails(1, &["m: ", message]);
    }
    let folder = Folder::new().with("m", format!("\"{}\"", "x".repeat(5000)));
    let run = folder.kmps("score m --format hmm", "");
    assert_eq!(
        run.err,
        "kmps: m: line 1: an HMM is a JSON object, in braces\n"
    );
    let folder = Folder::new().with("m", COIN.replace("0.75, 0.25", "6, 2"));
    support::assert_log(&folder.kmps("score --normalize m", "0").rows()[0][1], 0.75);
}
