//! OpenFst text that can be misread: weights that need pushing, and other tools' labels and weights.

mod peers;
mod support;

use std::fmt::Write;

use peers::{Random, assert_close, lines, logs, shell};
use support::{Folder, Run, assert_log};

fn score(text: &str, flags: &str, strings: &str) -> Run {
    let folder = Folder::new().with("m", text);
    let folder = folder.with("digits", "<eps> 0\n0 1\n1 2\n2 3\n");
    folder.kmps(&format!("score m {flags}"), strings)
}

const STATES: usize = 5;

/// A label, a target and a weight.
type Arc = (&'static str, usize, f64);

/// A probabilistic automaton: for each state, its arcs and its final weight.
struct Automaton(Vec<(Vec<Arc>, f64)>);

impl Automaton {
    /// Epsilon arcs only lead to higher states, so every string has finitely many paths.
    fn random(random: &mut Random) -> Self {
        let state = |state: usize| {
            let mut arcs = ["a", "a", "b"]
                .map(|a| (a, random.below(STATES), 0.0))
                .to_vec();
            arcs.extend((state + 1 < STATES).then_some(("<eps>", state + 1, 0.0)));
            let weights = random.distribution(arcs.len() + 1, false);
            (arcs.iter_mut().zip(&weights)).for_each(|(arc, &weight)| arc.2 = weight);
            (arcs, weights[weights.len() - 1])
        };
        Automaton((0..STATES).map(state).collect())
    }

    fn probability(&self, state: usize, string: &str) -> f64 {
        let (arcs, stop) = &self.0[state];
        let through = |&(label, to, weight): &Arc| {
            let rest = string.strip_prefix(label.trim_start_matches("<eps>"));
            rest.map_or(0.0, |rest| weight * self.probability(to, rest))
        };
        arcs.iter().map(through).sum::<f64>() + if string.is_empty() { *stop } else { 0.0 }
    }

    /// Each string's weight is its probability times `exp(shifts[0])`.
    fn text(&self, shifts: &[f64]) -> String {
        let mut text = String::new();
        for (from, (arcs, stop)) in self.0.iter().enumerate() {
            for &(label, to, weight) in arcs {
                let cost = shifts[to] - shifts[from] - weight.ln();
                writeln!(text, "{from} {to} {label} {cost:?}").unwrap();
            }
            writeln!(text, "{from} {:?}", -shifts[from] - stop.ln()).unwrap();
        }
        text
    }
}

#[test]
fn pushing_keeps_the_weight_of_every_string() {
    let mut random = Random::new(3);
    for _ in 0..6 {
        let automaton = Automaton::random(&mut random);
        let strings =
            lines(&random.strings(8, 2, 0..5), |a| ["a", "b"][a].to_owned()).replace(' ', "");
        let exact = strings
            .lines()
            .map(|string| automaton.probability(0, string).ln());
        let exact: Vec<_> = exact.collect();
        let mut shifts: Vec<_> = (0..STATES)
            .map(|_| 2.0 + random.below(600) as f64)
            .collect();
        // A dead end, and a loop that nothing reaches, whose sums are 0 and infinite.
        let text = |shifts: &[f64]| automaton.text(shifts) + "0 7 a -3\n8 8 b -1\n8 0 a\n";

        shifts[0] = 0.0;
        for flags in ["", "--normalize"] {
            let run = score(&text(&shifts), flags, &strings);
            assert_eq!(run.err, "");
            assert_close(&logs(run), &exact, 1e-9);
        }

        shifts[0] = -1.0;
        let run = score(&text(&shifts), "", &strings);
        assert!(
            run.err
                .contains("sum to 0.367879441; --remove-total-weight"),
            "{}",
            run.err
        );
        let less: Vec<_> = exact.iter().map(|log| log - 1.0).collect();
        assert_close(&logs(run), &less, 1e-9);

        shifts[0] = 1.0;
        let text = text(&shifts);
        score(&text, "", "").fails(
            1,
            &["the strings sum to 2.71828183", "--remove-total-weight"],
        );
        assert!(score(&text, "--normalize", "").err.contains("ratios"));
        assert_close(
            &logs(score(&text, "--remove-total-weight", &strings)),
            &exact,
            1e-9,
        );
    }
}

#[test]
fn what_fstpush_writes_gives_the_same_scores() {
    if !peers::installed("fstpush") {
        return;
    }
    let automaton = Automaton::random(&mut Random::new(4));
    let folder = Folder::new().with("m", automaton.text(&[0.0; STATES]));
    let folder = folder.with("table", "<eps> 0\na 1\nb 2\n");
    let options = "--acceptor --isymbols=table";
    let line = format!(
        "fstcompile {options} --arc_type=log m | fstpush --push_weights --to_final --delta=1e-9 \
         | fstprint {options}"
    );
    let pushed = shell(&folder.path(""), &line, "").ok();
    let exact = ["", "a", "abba"].map(|string| automaton.probability(0, string).ln());
    assert_close(&logs(score(&pushed, "", "\na\nabba\n")), &exact, 1e-5);
}

#[test]
fn a_final_weight_beyond_a_float_is_kept_by_pushing() {
    let run = score("0 1 a -500\n1 2 a -500\n2 1000\n", "", "aa");
    assert_close(&logs(run), &[0.0], 1e-9);
}

/// In each, the string has probability 1/4, and one other string has the rest.
#[test]
fn other_tools_labels_and_weights_are_read() {
    let cases = [
        ("0 1 x x P\n0 2 y y Q\n1 2 @0@ @0@\n2\n", "", "x"),
        ("0 1 x P\n0 2 y Q\n1 2 @_EPSILON_SYMBOL_@\n2\n", "", "x"),
        (
            "0\t1\tx\tx\tP\t\n0\t2\ty\ty\tQ\t\n1\t2\tε\tε\t0.0\t\n2\t0.0\n",
            "",
            "x",
        ),
        ("0 1 x P\n0 2 y Q\n1 2 eps\n2\n", "--epsilon eps", "x"),
        ("0 1 x P\n0 2 y Q\n1 2 -\n2\n", "--epsilon -", "x"),
        ("0 1 α P\n0 2 β Q\n1 2 ε\n2\n", "--epsilon <eps>", "αε"),
        ("0 1 x P\n0 2 <eps> Q\n1 2 ε\n2\n", "", "xε"),
        ("0 1 @_SPACE_@ P\n0 2 y Q\n1 2 x\n2\n", "", " x"),
        ("0 1 1 P\n0 1 2 Q\n1 2 0 0\n2 3 -1 0\n3\n", "", "1"),
        ("0 1 1 -P\n0 2 -1 -Q\n1 2 -1 0\n2\n", "", "1"),
        (
            "0 1 1 1 -P\n0 2 -1 -1 -Q\n1 2 -1 -1 0\n2\n",
            "--isymbols digits --labels numbers",
            "0",
        ),
        ("0 1 -1 P\n0 1 1 Q\n1\n", "", "-1"),
        (
            "0 1 x 0.25\n0 1 y 0.75\n1 1\n",
            "--weights-as probabilities",
            "x",
        ),
        ("0 1 x -P\n0 1 y -Q\n1\n", "--weights-as scores", "x"),
        (
            "0 1 1 P\n0 1 2 Q\n1\n",
            "--isymbols digits --labels numbers",
            "0",
        ),
        (
            "0 1 1 P\n0 1 2 Q\n1\n",
            "--isymbols digits --labels names",
            "1",
        ),
        ("0 1 1 P\n0 1 3 Q\n1\n", "--isymbols digits", "0"),
    ];
    for (text, flags, string) in cases {
        let (quarter, rest) = (4f64.ln().to_string(), (4.0f64 / 3.0).ln().to_string());
        let text = text
            .replace("\tP", " P")
            .replace(" P", &format!(" {quarter}"));
        let text = text
            .replace("-P", &format!("-{quarter}"))
            .replace('Q', &rest);
        let run = score(&text, flags, string);
        assert_eq!(run.err, "", "{text}");
        assert_log(&run.rows()[0][1], 0.25);
    }
}

#[test]
fn two_readings_stop_the_run_and_are_both_named() {
    let cases = [
        (
            "0 1 1 0.5\n1\n",
            "--isymbols digits",
            "--labels names or --labels numbers",
        ),
        (
            "0 1 x\n1 2 eps\n2\n",
            "",
            "line 2: `eps` may be epsilon or a symbol",
        ),
        (
            "0 1 α\n1 2 ε\n2\n",
            "",
            "line 2: `ε` may be epsilon or a symbol",
        ),
        (
            "0 1 1 0.5\n1 2 -1 -0.5\n2\n",
            "",
            "--weights-as scores or --weights-as costs",
        ),
        (
            "0 1 x 0.5\n0 1 y 0.5\n1\n",
            "",
            "--weights-as probabilities or --weights-as costs",
        ),
        (
            "0 1 x -0.6931\n0 1 y -0.6931\n1\n",
            "",
            "--weights-as scores or --weights-as costs",
        ),
        (
            "0\t1\tx\t0.7\n0\t1\t\t0.7\n1\n",
            "",
            "line 2: the label's field is empty",
        ),
        (
            "0\t1\tx\tx\t0.7\n0\t1\t \t \t0.7\n1\n",
            "",
            "line 2: the label's field is empty",
        ),
        (
            "0 1 x 0.7\n0 1 0.7\n1\n",
            "",
            "line 2: `0.7` looks like the weight",
        ),
        ("0 1 x 1 0.7\n1\n", "", "`fstprint --acceptor`"),
        ("0 1 x 1\n1 2 y 2 0.7\n2\n", "", "`fstprint --acceptor`"),
        ("0 1 x\n1\n--\n0 1 y\n1\n", "", "line 3: a second machine"),
        (
            "0 1 x\n1 2 @_IDENTITY_SYMBOL_@\n2\n",
            "",
            "line 2: `@_IDENTITY_SYMBOL_@` is a wildcard",
        ),
        (
            "0 1 x\n1 2 @P.CASE.UP@\n2\n",
            "",
            "is a wildcard, flag or back-off label",
        ),
        (
            "0 0 x -1\n0 1 y\n1\n",
            "",
            "the sum over all strings is infinite",
        ),
    ];
    for (text, flags, message) in cases {
        score(text, flags, "").fails(1, &["m: ", message]);
    }
}

#[test]
fn symbols_that_look_special_come_back_as_symbols() {
    for token in ["eps", "@0@", "ε", "-1", "<phi>", "0.5", "@_SPACE_@"] {
        let model =
            format!("tokens up {token}\ninitial s 1\narc s up t 1\narc t {token} u 1\nfinal u 1\n");
        let text = Folder::new()
            .with("m", model)
            .kmps("convert m --to openfst", "")
            .ok();
        assert_log(&score(&text, "", &format!("up {token}")).rows()[0][1], 1.0);
    }
}
