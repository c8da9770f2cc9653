//! Grammars as NLTK reads and prints them, and the ways that people write the empty string.

mod support;

use kmps_core::Error;
use kmps_core::grammar::{self, Grammar, ParseOptions};

fn probability(text: &str, string: &str) -> Result<f64, Error> {
    let mut memory = vec![0xA5; Grammar::size(text.as_bytes())?];
    let grammar = Grammar::parse(text.as_bytes(), &ParseOptions::default(), &mut memory)?;
    let codes: Vec<_> = grammar.alphabet().encode(string.as_bytes()).collect();
    let mut scratch = vec![0; grammar::score_size(&grammar, codes.len())];
    let scores = grammar::score(&grammar, &codes, &Default::default(), &mut scratch)?;
    Ok(scores.log_probability.exp())
}

#[test]
fn each_spelling_gives_its_string_a_quarter() {
    let printed = "Grammar with 4 productions (start state = S)\n    , -> ',' [1.0]\n    \
        S -> 'it\\'s' , '\\\\' '' [0.25]\n    S ->  [0.75]\n    '' -> \"''\" [1.0]";
    let cases = [
        (
            "S -> N 'nap' [1.0]\nN -> \"cats\" [0.25] | 'dogs' [.75]",
            "cats nap",
        ),
        ("S->A'b'[0.25]|'c'[0.75]\nA'b'->'a''b'[1]", "ab"),
        ("S->a S[0.5]|b[0.5]", "ab"),
        ("S->a 0.25|b 0.5 |c 1/4", "a"),
        (
            "% start T\nS -> 'a' [1]\nT -> S S [0.25] \\\n  | S [0.75] # two",
            "aa",
        ),
        (
            "%start T\r\nS -> 'a' [1]\r\nT -> S\\\r\nS [ 0.25 ] | S [0.75]",
            "aa",
        ),
        (
            "S -> '#' '|' '[1]' '->' \"'s\" '<eps>' [0.25] | [0.75]",
            "# | [1] -> 's <eps>",
        ),
        ("S -> '\\' ' ' 'S' [0.25] | '' [0.75]", "\\ S"),
        ("S -> 'to' 'New York' [0.25] | 'home' [0.75]", "to New York"),
        (printed, "it's , \\ ''"),
        ("S -> a S 0.5 | ε 0.5", "a"),
        ("S -> a S 0.5 | %empty 0.5", "a"),
        ("S -> 'ε' 0.25 | ε 0.75", "ε"),
        ("alphabet α ε\nS -> α 0.75 | ε 0.25", "ε"),
        ("S -> λ x 0.25 | x 0.75", "λx"),
        // Marks that stand alone, or inside a word, are terminals.
        ("S -> \" [ x ] \" ' [0.25] | x [0.75]", "\"[x]\"'"),
        (
            "S -> x[1] a|b 1 || Al 's 's 0.25 | x 0.75",
            "x[1] a|b 1 || Al 's 's",
        ),
    ];
    for (text, string) in cases {
        assert!(grammar::is_grammar(text.as_bytes()), "{text}");
        let found = probability(text, string).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!((found - 0.25).abs() < 1e-12, "{text}: {found}");
    }
}

#[test]
fn probabilities_rounded_to_six_digits_are_scaled() {
    let sevenths: String = (0..7).map(|n| format!("S -> t{n} [0.142858]\n")).collect();
    assert!((probability(&sevenths, "t3").unwrap() - 1.0 / 7.0).abs() < 1e-12);
    assert!(probability("S -> a [0.5001] | b [0.5]", "a").is_err());
}

#[test]
fn what_could_be_misread_is_refused_at_its_word() {
    let cases = [
        ("S -> α 0.5\nS -> ε 0.5", 2, "ε"),
        ("S -> a S 0.5 | epsilon 0.5", 1, "epsilon"),
        ("S -> 'a' [0.5] \\\n | 'b' Nuon [0.5]", 2, "Nuon"),
        ("S -> a [0.5] b [0.5]", 1, "[0.5]"),
        ("S -> 'a' [0.5]\nS -> '1'", 2, "1"),
        (
            "Grammar with 1 productions (start state = S)\nS -> '\\xa0' [1.0]",
            2,
            "\\xa0",
        ),
        (
            "Grammar with 2 productions (start state = S)\nS -> 'a' [0.5]",
            1,
            "",
        ),
    ];
    for (text, line, word) in cases {
        let error = probability(text, "").unwrap_err();
        assert_eq!(&text[error.word().unwrap_or_default()], word, "{text}");
        assert_eq!(error.line(), Some(line), "{text}");
    }
    assert!(!grammar::is_grammar(b">a->b 1\nA [ 1 2 ]"));
}

#[test]
fn no_mixture_of_marks_panics_or_gives_more_than_1() {
    const PIECES: [&str; 24] = [
        " ",
        " ",
        " ",
        "a",
        "S",
        "'",
        "\"",
        "'a'",
        "' '",
        "''",
        "\\",
        "\\\n",
        "[",
        "]",
        "|",
        "#",
        "ε",
        "<eps>",
        "<0x",
        "<",
        "->",
        "[0.2]|",
        " 0.1 | ",
        " [.3]\nS->",
    ];
    let openings = [
        "",
        "tokens a ε\n",
        "Grammar with 1 productions (start state = S)\n",
    ];
    support::for_seeds(5000, |dice| {
        let mut text = format!("{}S ->", openings[dice.below(openings.len())]);
        (0..dice.below(9)).for_each(|_| text += PIECES[dice.below(PIECES.len())]);
        text += " [0.5]";
        assert!(
            probability(&text, "a").unwrap_or(0.0) <= 1.0 + 1e-6,
            "{text}"
        );
    });
}
