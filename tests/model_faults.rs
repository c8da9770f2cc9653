//! What every format must say when a weight is out of range, or a file is nearly in that format.

mod support;

use support::{Folder, Run};

fn score(text: &str, flags: &str, strings: &str) -> Run {
    Folder::new()
        .with("m", text)
        .kmps(&format!("score m {flags}"), strings)
}

fn unigrams(entries: &str) -> String {
    let count = entries.lines().count();
    format!("\\data\\\nngram 1={count}\n\\1-grams:\n{entries}\\end\\\n")
}

fn hmm(moves: &str, emissions: &str) -> String {
    format!("{{\"startprob\": [1, 0],\n\"transmat\": {moves},\n\"emissionprob\": {emissions}}}")
}

#[test]
fn a_weight_too_small_for_a_float_is_refused_unless_it_may_be_dropped() {
    let pautomac = |symbol, transition| {
        format!(
            "I:\n(0) 1\nF:\n(0) 0.5\nS:\n(0,0) 1\n(0,1) {symbol}\nT:\n(0,0,0) 1\n(0,1,0) {transition}\n"
        )
    };
    let cases = [
        (
            "0 1 a 800\n0 1 b\n1\n".to_owned(),
            "line 1: the weight exp(-800)",
        ),
        (
            "0 1 a 744\n0 1 b\n1\n".to_owned(),
            "line 1: the weight exp(-744)",
        ),
        (
            "0 1 b\n1\n0 800\n".to_owned(),
            "state `0`: the final weight exp(-800)",
        ),
        (
            hmm("[[1, 1e-200], [0, 1]]", "[[1, 0], [1, 1e-200]]"),
            "from state `0` to `1`",
        ),
        (
            hmm("[[1, 1e-400], [0, 1]]", "[[1], [1]]"),
            "line 2: `transmat` has `1e-400`",
        ),
        (
            unigrams("0 </s>\n-400 a\n"),
            "the probability of `a` after `[]`",
        ),
        (pautomac("1e-200", "1e-200"), "line 10: its product"),
        (pautomac("1e-400", "1"), "line 7: `1e-400`"),
    ];
    for (text, place) in cases {
        score(&text, "", "").fails(1, &[place, "too small for a 64-bit float; --drop-tiny"]);
        score(&text, "--drop-tiny", "").ok();
    }
    for text in [
        "alphabet a\ninitial s 1\narc s a s 1e-400\nfinal s 1\n",
        "S -> a 1e-400 | b 1",
    ] {
        score(text, "", "").fails(1, &["too small for a 64-bit float"]);
    }
    let kept: f64 = score("0 1 a 720\n0 1 b\n1\n", "", "a").rows()[0][1]
        .parse()
        .unwrap();
    assert!((kept + 720.0).abs() < 1e-7);
}

#[test]
fn a_file_that_is_nearly_in_a_format_gets_that_formats_error() {
    let arpa = unigrams("0 </s>\n");
    let cases = [
        (format!("iARPA\n\n{arpa}"), "`compile-lm --text=yes`"),
        (format!("qARPA 1 256\n\n{arpa}"), "`compile-lm --text=yes`"),
        ("blmt 3 10 20 30\n".to_owned(), "`compile-lm --text=yes`"),
        (
            arpa.replace("\\data\\", "data"),
            "an ARPA file has a line `\\data\\`",
        ),
        (arpa.repeat(2), "line 6: a second model"),
        (
            hmm("[[NaN, 1], [0, 1]]", "[[1], [1]]"),
            "line 2: `transmat` has NaN",
        ),
        (
            hmm("[[1, 0], [0, 1]]", "[[1], [-Infinity]]"),
            "line 3: `emissionprob` has `-Infinity`",
        ),
        (format!("[{}]", hmm("[]", "[]")), "an HMM is a JSON object"),
        (
            "from to label weight\n0 1 a 0.5\n1\n".to_owned(),
            "line 1: `from` is not a number of a state",
        ),
        (
            "My model\nI: (state)\n(0) 1\n".to_owned(),
            "line 1: expected the heading `I: (state)`",
        ),
        (
            "My grammar\nS -> a 1\n".to_owned(),
            "line 1: `My`: expected `HEAD ->",
        ),
        ("S ::= a 1\n".to_owned(), "line 1: `S`: expected `HEAD ->"),
        (
            "S -> NP VP\n".to_owned(),
            "line 1: `VP`: a rule must end with its probability",
        ),
        ("digraph {\n0 -> 1\n}\n".to_owned(), "is a Graphviz drawing"),
        (">r\nGATC\n".to_owned(), "the model comes first"),
        ("LOCUS       a 4 bp\n".to_owned(), "the model comes first"),
    ];
    for (text, message) in cases {
        score(&text, "", "").fails(1, &["m: ", message]);
    }
}

#[test]
fn normalizing_is_advised_only_where_it_helps() {
    let stuck = hmm("[[0.5, 0.5], [0, 0]]", "[[1], [1]]");
    let warning = score(&stuck, "", "0").err;
    assert!(
        warning.contains("row 1 of `transmat` is all 0"),
        "{warning}"
    );
    assert!(!warning.contains("--normalize"), "{warning}");

    let short = "alphabet a\ninitial s 1\narc s a s 0.25\nfinal s 0.5\narc unreached a s 0\n";
    let folder = Folder::new().with("m", short);
    let warning = folder.kmps("compile m -o image", "").err;
    assert!(
        warning.contains("state `s` sum to 0.75; --normalize"),
        "{warning}"
    );
    let warning = folder.kmps("score image", "").err;
    assert!(warning.ends_with("sum to 0.75\n"), "{warning}");
}

#[test]
fn a_confusion_matrix_matches_letters_as_input_does() {
    let model = "alphabet A C G T\ninitial s 1\narc s T t 1\nfinal t 1\n";
    let correct = |matrix: &str| {
        let folder = Folder::new().with("m", model).with("c", matrix);
        folder.kmps("correct m --confusion c", "C\n")
    };
    let expected = correct("C T\nT 1 3\n").ok();
    assert!(expected.contains("\tT\t"), "{expected}");
    assert_eq!(correct("c t\nt 1 3\n").ok(), expected);
    assert_eq!(correct("C U\nu 1 3\n").ok(), expected);
    correct("c C\nT 1 3\n").fails(1, &["`C`: the symbol is listed twice"]);
}
