//! OpenFst text, read and written, and against OpenFst's own tools.

mod peers;
mod support;

use std::fmt::Write;

use peers::{Random, assert_close, lines, logs, shell};
use support::{Folder, assert_log};

const TABLE: &str = "<eps> 0\nx 1\ny 2\nunused 9\n";

/// In each, the first label and then the second has probability exp(-2).
#[test]
fn every_way_of_writing_an_acceptor_is_read() {
    let cases = [
        ("0 1 x 1.5\n1 2 y\n2 0.5\n", "", "xy"),
        ("0 1 x x 2\n1 2 y y\n2\n", "", "xy"),
        ("0 1 x x\n1 2 y y\n2 2\n", "", "xy"),
        ("0 1 x 1\n1 2 y 1\n2\n", "--spelling tokens", "x y"),
        (
            "70 5 up 1\n5 9000000000 down 1\n9000000000\n",
            "",
            "up down",
        ),
        (
            "4 1 <eps> 1\n1 2 x\n2 3 <space>\n1 3 y Infinity\n3 7\n3 1\n2 Infinity\n",
            "",
            "x ",
        ),
        ("3 Infinity\n1 2 2\n3 4 0 2\n4 1 10\n2\n", "", "10 2"),
        ("0 1 1 1\n1 2 2 1\n2\n", "--acceptor", "1 2"),
        ("0 1 1 1\n1 2 2 2\n2 2\n", "--acceptor=false", "1 2"),
        ("0 1 1\n1 3 0 2\n3 2 2\n2\n", "--isymbols table", "x y"),
        ("0 1 x\n1 3 <eps> 2\n3 2 y\n2\n", "--symbols table", "x y"),
    ];
    for (text, flags, string) in cases {
        let folder = Folder::new().with("m", text).with("table", TABLE);
        println!("{text}");
        let rows = folder.kmps(&format!("score {flags} m"), string).rows();
        assert_log(&rows[0][1], (-2.0f64).exp());
    }
}

#[test]
fn faults_name_the_line_and_the_way_out() {
    let cases: [(&[u8], _, _); 9] = [
        (
            b"0 1 1 1\n1\n",
            "",
            "line 1: the fourth column may be a weight or an output label; use --acceptor",
        ),
        (
            b"0 1 x x\n1 2 x y\n2\n",
            "",
            "line 2: the labels `x` and `y` differ",
        ),
        (b"0 1 x 0,5\n1\n", "", "line 1: `0,5` has a decimal comma"),
        (
            b"0 1 x\n1 2 x 1 1\n2\n",
            "",
            "line 2: expected `from to label [weight]`",
        ),
        (
            b"0 1 x\n1 -Infinity\n",
            "",
            "line 2: -inf is not the negative log",
        ),
        (
            b"0 1 x\n-1 0\n",
            "",
            "line 2: `-1` is not a number of a state",
        ),
        (
            b"0 1 x\n1 2 z\n2\n",
            "--isymbols table",
            "line 2: `z` is not in the symbol table table",
        ),
        (
            b"7 1 x\n7 1 y\n1\n",
            "",
            "state `7`: its arcs and final weight sum to more than 1 (2); --normalize",
        ),
        (
            b"\xd6\xfd\xb2\x7e\x06\0\0\0vector",
            "",
            "is a binary OpenFst file; `fstprint`",
        ),
    ];
    for (text, flags, message) in cases {
        let folder = Folder::new().with("m", text).with("table", TABLE);
        folder
            .kmps(&format!("score {flags} m"), "")
            .fails(1, &["m: ", message]);
    }
}

/// A model with two initial states and with epsilon cycles.
fn random_pfa(random: &mut Random, keyword: &str, symbols: &[&str], endless: bool) -> String {
    let mut text = format!(
        "{keyword} {}\ninitial 1 0.25\ninitial 3 0.75\n",
        symbols.join(" ")
    );
    for state in 0..4 {
        let labels = symbols.iter().chain(symbols).chain(&["<eps>"]);
        let weights = random.distribution(2 * symbols.len() + 2 - usize::from(endless), false);
        for (label, weight) in labels.zip(&weights) {
            writeln!(text, "arc {state} {label} {} {weight}", random.below(4)).unwrap();
        }
        match endless {
            true => text += "endless\n",
            false => writeln!(text, "final {state} {}", weights[weights.len() - 1]).unwrap(),
        }
    }
    text
}

#[test]
fn a_round_trip_keeps_scores_and_spelling_with_or_without_the_table() {
    let mut random = Random::new(1);
    let cases = [
        ("alphabet", ["a", "<space>", "ε"], "\na ε\nεaa "),
        ("alphabet", ["0", "1", "2"], "\n012\n00"),
        ("tokens", ["0", "1", "10"], "\n0 10 1\n0"),
        ("tokens", ["a", "b", "c"], "\na c b\nc"),
    ];
    for (keyword, symbols, strings) in cases {
        for endless in [false, true] {
            let folder =
                Folder::new().with("m", random_pfa(&mut random, keyword, &symbols, endless));
            let text = folder.kmps("convert m --to openfst", "").ok();
            let folder = folder.with("bare", text);
            folder.kmps("convert m --to openfst -o tabled", "").ok();
            assert!(folder.read("tabled.syms").starts_with("<eps>\t0\n"));
            let expected = logs(folder.kmps("score m", strings));
            assert!(expected.iter().all(|log| log.is_finite()));
            for copy in ["score bare", "score tabled"] {
                assert_close(&logs(folder.kmps(copy, strings)), &expected, 1e-9);
            }
        }
    }
}

#[test]
fn openfst_compiles_what_is_written_gives_the_same_scores_and_prints_what_is_read() {
    if !peers::installed("fstcompile") {
        return;
    }
    let mut random = Random::new(2);
    let symbols = ["0", "1", "17"];
    for (arc_type, tolerance) in [("log64", 1e-7), ("log", 1e-5)] {
        let folder = Folder::new().with("m", random_pfa(&mut random, "tokens", &symbols, false));
        folder.kmps("convert m --to openfst -o m.txt", "").ok();
        let strings = random.strings(6, symbols.len(), 0..12);
        let text = lines(&strings, |symbol| symbols[symbol].to_owned());
        let ours = logs(folder.kmps("score m", &text));

        let sh = |line: &str, input: &str| shell(&folder.path(""), line, input).ok();
        let compile = format!("fstcompile --acceptor --arc_type={arc_type} --isymbols=m.txt.syms");
        sh(&format!("{compile} m.txt | fstarcsort > m.fst"), "");
        let theirs = strings.iter().map(|string| {
            let arc = |(place, &symbol): (usize, &usize)| {
                format!("{place} {} {}\n", place + 1, symbols[symbol])
            };
            let chain = string.iter().enumerate().map(arc).collect::<String>()
                + &format!("{}\n", string.len());
            let sum =
                "fstcompose - m.fst | fsttopsort | fstshortestdistance --reverse --delta=1e-12";
            let distances = sh(&format!("{compile} | {sum}"), &chain);
            -distances
                .split_whitespace()
                .nth(1)
                .unwrap()
                .parse::<f64>()
                .unwrap()
        });
        assert_close(&ours, &theirs.collect::<Vec<_>>(), tolerance);

        let forms = [
            ("--acceptor --isymbols=m.txt.syms", ""),
            ("--isymbols=m.txt.syms --osymbols=m.txt.syms", ""),
            ("--acceptor", "--isymbols m.txt.syms"),
            ("", "--isymbols m.txt.syms"),
        ];
        for (printed, read) in forms {
            sh(&format!("fstprint {printed} m.fst printed"), "");
            assert_close(
                &logs(folder.kmps(&format!("score {read} printed"), &text)),
                &ours,
                tolerance,
            );
        }
    }
}
