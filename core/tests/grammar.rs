//! Grammars, against their defining equations iterated over every short string.

mod support;

use std::collections::HashMap;
use std::fmt::Write;

use kmps_core::consensus::{self, Method};
use kmps_core::grammar::{self, Grammar, Node, ParseOptions, Sampler, ScoreOptions, Scores};
use kmps_core::{Error, Proof, Status, sample};
use support::{Dice, all_strings, assert_close, dirty_memory, for_seeds};

const LONGEST: usize = 4;

fn parse(text: &str) -> Result<Grammar<'static>, Error> {
    let memory = dirty_memory(Grammar::size(text.as_bytes())?);
    Grammar::parse(text.as_bytes(), &ParseOptions::default(), memory)
}

fn score(grammar: &Grammar, string: &[u8]) -> Scores {
    let mut memory = vec![0xA5; grammar::score_size(grammar, string.len()).min(4 << 20)];
    grammar::score(grammar, string, &ScoreOptions::default(), &mut memory).unwrap()
}

fn best_parse(grammar: &Grammar, string: &[u8]) -> (f64, Vec<Node>) {
    let mut memory = vec![0xA5; grammar::score_size(grammar, string.len()).min(4 << 20)];
    let (options, mut nodes) = (ScoreOptions::default(), Vec::new());
    let log = grammar::best_parse(grammar, string, &options, &mut memory, |node| {
        nodes.push(node)
    });
    (log.unwrap(), nodes)
}

/// Head, body and weight. Nonterminals are capitals, and `A` is the start.
struct Rules(Vec<(u8, Vec<u8>, f64)>);

/// A weight for each string of at most `LONGEST` letters, in the order of `all_strings`, and then
/// one for the longer strings that start with each string of `LONGEST`.
type Language = [f64; (2 << LONGEST) - 1 + (1 << LONGEST)];
const NOTHING: Language = [0.0; _];
const SHORT: usize = (2 << LONGEST) - 1;

/// The place of the string at `left` followed by the string at `right`.
fn concatenate(left: usize, right: usize) -> usize {
    // Numbered from 1, a string is a 1 and then a bit a letter; an `a` stands for a longer tail.
    let number = |place: usize| {
        if place < SHORT {
            place + 1
        } else {
            (place + 1 - (1 << LONGEST)) * 2
        }
    };
    let (left, right) = (number(left), number(right));
    let joined = (left << right.ilog2()) + right - (1 << right.ilog2());
    match (joined.ilog2() as usize).saturating_sub(LONGEST) {
        0 => joined - 1,
        extra => (joined >> extra) - 1 + (1 << LONGEST),
    }
}

impl Rules {
    fn random(dice: &mut Dice) -> Self {
        let heads = &b"ABC"[..1 + dice.below(3)];
        let (symbols, mut rules) = ([heads, b"ab"].concat(), Vec::new());
        for &head in heads {
            let mut row = Vec::new();
            for _ in 0..2 + dice.below(3) {
                let length = dice.below(4);
                row.push((dice.string(&symbols, length), dice.unit() + 0.1));
            }
            let lost = if dice.below(4) == 0 { dice.unit() } else { 0.0 };
            let total = lost + row.iter().map(|rule| rule.1).sum::<f64>();
            rules.extend(
                row.into_iter()
                    .map(|(body, weight)| (head, body, weight / total)),
            );
        }
        Rules(rules)
    }

    fn text(&self) -> String {
        let mut text = String::from("alphabet a b\n");
        for (head, body, weight) in &self.0 {
            let body: String = body
                .iter()
                .flat_map(|&symbol| [symbol as char, ' '])
                .collect();
            writeln!(text, "{} -> {body}{weight:?}", *head as char).unwrap();
        }
        text
    }

    /// The start's language, with derivations joined by `join`; `None` if it converges slowly.
    fn language(&self, join: fn(f64, f64) -> f64) -> Option<Language> {
        let places: Vec<Vec<usize>> = (0..NOTHING.len())
            .map(|l| (0..NOTHING.len()).map(|r| concatenate(l, r)).collect())
            .collect();
        let mut known = HashMap::from([(b'a', NOTHING), (b'b', NOTHING)]);
        known.get_mut(&b'a')?[1] = 1.0;
        known.get_mut(&b'b')?[2] = 1.0;
        for _ in 0..120 {
            let mut next = known.clone();
            next.retain(|symbol, _| symbol.is_ascii_lowercase());
            for (head, body, weight) in &self.0 {
                let mut product = NOTHING;
                product[0] = *weight;
                for symbol in body {
                    let (left, right) = (
                        std::mem::replace(&mut product, NOTHING),
                        known.get(symbol).unwrap_or(&NOTHING),
                    );
                    let right: Vec<_> = right.iter().enumerate().filter(|r| *r.1 > 0.0).collect();
                    for (l, places) in places.iter().enumerate().filter(|l| left[l.0] > 0.0) {
                        for &(r, weight) in &right {
                            product[places[r]] = join(product[places[r]], left[l] * weight);
                        }
                    }
                }
                let total = next.entry(*head).or_insert(NOTHING);
                total
                    .iter_mut()
                    .zip(product)
                    .for_each(|(t, p)| *t = join(*t, p));
            }
            let near = |a: &Language, b: &Language| {
                a.iter().zip(b).all(|(a, b)| (a - b).abs() <= a * 1e-12)
            };
            if next
                .iter()
                .all(|(symbol, now)| near(now, known.get(symbol).unwrap_or(&NOTHING)))
            {
                return Some(next[&b'A']);
            }
            known = next;
        }
        None
    }

    /// The weight of the tree that `nodes` starts with, which is taken off it.
    fn weigh(&self, grammar: &Grammar, string: &[u8], nodes: &mut &[Node]) -> f64 {
        let name = |node: &Node| grammar.name(node.nonterminal).unwrap()[0];
        let node = *nodes.split_off_first().unwrap();
        let (mut body, mut place, mut weight) = (Vec::new(), node.start, 1.0);
        while let Some(&child) = nodes.first().filter(|child| child.depth == node.depth + 1) {
            body.extend(&string[place..child.start]);
            body.push(name(&child));
            (place, weight) = (child.end, weight * self.weigh(grammar, string, nodes));
        }
        body.extend(&string[place..node.end]);
        let rules = self
            .0
            .iter()
            .filter(|rule| rule.0 == name(&node) && rule.1 == body);
        weight * rules.map(|rule| rule.2).fold(0.0, f64::max)
    }
}

/// Runs `check` on random grammars that have strings, with each one's summed language.
fn for_grammars(cases: u64, mut check: impl FnMut(&mut Dice, &Rules, &Grammar, &Language)) {
    let mut checked = 0;
    for_seeds(cases, |dice| {
        let rules = Rules::random(dice);
        let grammar = parse(&rules.text());
        match (rules.language(|a, b| a + b), grammar) {
            (Some(NOTHING), grammar) => {
                assert_eq!(grammar.unwrap_err().status(), Status::InvalidModel)
            }
            (Some(language), grammar) => {
                check(dice, &rules, &grammar.unwrap(), &language);
                checked += 1;
            }
            (None, grammar) => assert!(grammar.is_ok(), "{grammar:?}"),
        }
    });
    assert!(checked > cases / 2, "{checked}");
}

#[test]
fn string_and_prefix_probabilities_equal_direct_sums() {
    let strings = all_strings(b"ab", LONGEST);
    for_grammars(100, |_, _, grammar, language| {
        let mass: f64 = language.iter().sum();
        assert_close(grammar.log_mass(), mass.ln());
        assert_eq!(grammar.is_consistent(), mass > 1.0 - 1e-6);
        for (place, string) in strings.iter().enumerate() {
            let classes = strings.iter().chain(&strings[SHORT / 2..]).zip(language);
            let prefix: f64 = classes
                .filter(|class| class.0.starts_with(string))
                .map(|class| class.1)
                .sum();
            let scores = score(grammar, string);
            assert_close(scores.log_probability, language[place].ln());
            assert_close(scores.log_prefix_probability, prefix.abs().ln());
        }
        assert_eq!(
            score(grammar, b"aNb").log_prefix_probability,
            f64::NEG_INFINITY
        );
    });
}

#[test]
fn the_best_parse_is_a_derivation_and_none_is_better() {
    for_grammars(60, |_, rules, grammar, _| {
        let best = rules.language(f64::max).unwrap();
        for (place, string) in all_strings(b"ab", LONGEST).iter().enumerate() {
            let (log, nodes) = best_parse(grammar, string);
            assert_close(log, best[place].ln());
            let mut nodes = &nodes[..];
            if best[place] > 0.0 {
                assert_eq!(
                    (nodes[0].nonterminal, nodes[0].start, nodes[0].end),
                    (0, 0, string.len())
                );
                assert_close(rules.weigh(grammar, string, &mut nodes).ln(), log);
            }
            assert!(nodes.is_empty());
        }
    });
}

#[test]
fn samples_come_in_proportion() {
    let strings = all_strings(b"ab", LONGEST);
    for_grammars(40, |_, _, grammar, language| {
        let options = sample::Options::default();
        let mut sampler = Sampler::new(
            grammar,
            &options,
            dirty_memory(Sampler::size(grammar, &options)),
        )
        .unwrap();
        let (mut counts, mut out) = (HashMap::new(), [0; LONGEST]);
        for _ in 0..2000 {
            let string = sampler.draw(&mut out).map(|length| out[..length].to_vec());
            *counts.entry(string).or_insert(0.0) += 1.0;
        }
        for (string, probability) in strings.iter().zip(language) {
            let expected = 2000.0 * probability / language.iter().sum::<f64>();
            let found: f64 = *counts.get(&Some(string.clone())).unwrap_or(&0.0);
            assert!(
                (found - expected).abs() <= 5.0 * expected.sqrt() + 3.0 * f64::from(expected > 0.0)
            );
        }
    });
}

#[test]
fn the_most_probable_strings_equal_enumeration() {
    let strings = all_strings(b"ab", LONGEST);
    for_grammars(60, |dice, _, grammar, language| {
        let mut options = consensus::Options::default();
        (options.top, options.min_length) = (1 + dice.below(4), dice.below(3));
        options.threshold = 1e-3;
        let mut expected: Vec<f64> = language[(1 << options.min_length) - 1..SHORT].to_vec();
        expected.retain(|&probability| probability >= options.threshold);
        expected.sort_by(|a, b| b.total_cmp(a));
        expected.truncate(options.top);
        // The limit is left out when no longer string could make the list.
        let longer = language[SHORT..].iter().copied().fold(0.0, f64::max);
        let bar = *expected.get(options.top - 1).unwrap_or(&options.threshold);
        options.max_length = (longer >= bar).then_some(LONGEST);

        for (method, spare) in [
            (Method::Exact, 0),
            (Method::Exact, 100_000),
            (Method::Sampling, 100_000),
        ] {
            (options.method, options.error_probability) = (method, 1e-4);
            let memory = dirty_memory(grammar::consensus_size(grammar, &options) + spare);
            let ranking = grammar::consensus(grammar, &options, memory).unwrap();
            assert!(ranking.proof() == Proof::Exact || method == Method::Sampling);
            assert_eq!(ranking.len(), expected.len());
            for (found, probability) in ranking.iter().zip(&expected) {
                let place = strings
                    .iter()
                    .position(|string| string == found.string)
                    .unwrap();
                assert_close(found.log_probability, probability.ln());
                assert_close(found.log_probability, language[place].ln());
            }
        }
    });
}

#[test]
fn the_best_derivation_need_not_give_the_best_string() {
    let grammar = parse("S -> X 0.3 | Y 0.3 | b 0.4\nX -> a 1\nY -> a 1").unwrap();
    for (method, string) in [(Method::Exact, b"a"), (Method::BestPath, b"b")] {
        let mut options = consensus::Options::default();
        options.method = method;
        let memory = dirty_memory(grammar::consensus_size(&grammar, &options));
        assert_eq!(
            grammar::consensus(&grammar, &options, memory)
                .unwrap()
                .get(0)
                .unwrap()
                .string,
            string
        );
    }
}

#[test]
fn consistency_is_decided_at_its_edge() {
    for (split, mass) in [
        (0.4, 1.0),
        (0.5, 1.0),
        (0.5001, 0.4999 / 0.5001),
        (0.9, 1.0 / 9.0f64),
    ] {
        let grammar = parse(&format!("S -> S S {split} | a {}", 1.0 - split)).unwrap();
        assert_close(grammar.log_mass(), mass.ln());
        assert_eq!(grammar.is_consistent(), mass == 1.0);
        assert_close(
            score(&grammar, b"aa").log_prefix_probability,
            (mass - (1.0 - split)).ln(),
        );
    }
    let nested =
        "A -> A A 1/2 | B 1/2\nB -> B B 1/2 | C 1/2\nC -> C C 1/2 | D c 1/2\nD -> D D 1/2 | 1/2";
    assert_eq!(parse(nested).unwrap().log_mass(), 0.0);
    let slow = parse("S -> S a 0.9999999 | b 0.0000001").unwrap();
    assert!(slow.is_consistent() && score(&slow, b"b").log_prefix_probability.abs() < 1e-8);
}

#[test]
fn nothing_underflows() {
    let grammar = parse(
        "S -> S a 0.01 | E U 0.5\nE -> F F 1e-300\nF -> 1e-300\nU -> V 5e-324\nV -> b 1e-300",
    )
    .unwrap();
    let string = [&b"b"[..], &[b'a'; 10_000]].concat();
    let expected = 0.5f64.ln() + 4.0 * 1e-300f64.ln() + 5e-324f64.ln() + 10_000.0 * 0.01f64.ln();
    assert_close(score(&grammar, &string).log_probability, expected);
    assert_close(
        score(&grammar, &string).log_prefix_probability,
        expected - 0.99f64.ln(),
    );
    let (log, nodes) = best_parse(&grammar, &string);
    assert_close(log, expected);
    assert_eq!(nodes.len(), 10_006);

    // Each link of this chain of unit rules is an ordinary number, and their product is not.
    let links: String = (0..8)
        .map(|n| format!("N{n} -> N{} 1e-80\n", n + 1))
        .collect();
    let scores = score(&parse(&(links + "N8 -> a 1")).unwrap(), b"a");
    assert_close(scores.log_probability, 8.0 * 1e-80f64.ln());
    assert_close(scores.log_prefix_probability, 8.0 * 1e-80f64.ln());
}

#[test]
fn text_takes_tokens_comments_and_a_start() {
    let text = "# a sentence\r\nSTART S\r\nN -> dogs [1/2] | <hash> [.5]\nS -> N bark 1 | N 0\nN \u{2192} <eps> 0";
    assert!(grammar::is_grammar(text.as_bytes()));
    let grammar = parse(text).unwrap();
    assert_eq!(
        (
            grammar.nonterminals(),
            grammar.start(),
            grammar.rule_count()
        ),
        (2, 1, 3)
    );
    let codes: Vec<u8> = grammar.alphabet().encode(b"# bark").collect();
    assert_close(score(&grammar, &codes).log_probability, 0.5f64.ln());
    for automaton in ["", "tokens -> a\ninitial -> 1", "alphabet a\narc s a s 1"] {
        assert!(!grammar::is_grammar(automaton.as_bytes()));
    }

    let (counts, mut options) = (b"S -> a 3 | b 1", ParseOptions::default());
    options.normalize = true;
    let grammar = Grammar::parse(
        counts,
        &options,
        dirty_memory(Grammar::size(counts).unwrap()),
    )
    .unwrap();
    assert_close(score(&grammar, b"a").log_probability, 0.75f64.ln());
}

#[test]
fn bad_text_is_refused_with_its_line() {
    let numbered = |count, rule: fn(usize) -> String| (0..count).map(rule).collect::<String>();
    let squaring = numbered(80, |n| format!("N{n} -> N{0} N{0} 0.5\n", n + 1));
    let cases = [
        ("", Status::Syntax, Some(1)),
        ("S -> a 1\nS a 1", Status::Syntax, Some(2)),
        ("S -> a", Status::Syntax, Some(1)),
        ("S -> a 0.5 |", Status::Syntax, Some(1)),
        ("S -> a 0.5 T -> b 0.5", Status::Syntax, Some(1)),
        ("alphabet a\nS -> b 1", Status::Syntax, Some(2)),
        ("alphabet a S\nS -> a 1", Status::Syntax, Some(2)),
        ("S -> a 1\nstart T", Status::Syntax, Some(2)),
        (
            "S -> T 1\nT -> a 0.7 | b 0.7",
            Status::InvalidModel,
            Some(2),
        ),
        ("S -> S a 1", Status::InvalidModel, None),
        ("S -> 1", Status::InvalidModel, None),
        ("S -> S 1 | a 1e-7", Status::NoConvergence, None),
        (&squaring, Status::Limit, None),
        (
            &numbered(1025, |n| format!("N{n} -> a 1\n")),
            Status::Limit,
            Some(1025),
        ),
        (
            &numbered(256, |n| format!("S -> t{n} 1e-3\n")),
            Status::Limit,
            Some(256),
        ),
    ];
    for (text, status, line) in cases {
        let error = parse(text).unwrap_err();
        assert_eq!((error.status(), error.line()), (status, line), "{text}");
    }
}

#[test]
fn short_memory_and_budgets_are_errors() {
    let text = b"S -> S S 0.4 | a 0.6";
    let size = Grammar::size(text).unwrap();
    let error = Grammar::parse(text, &ParseOptions::default(), dirty_memory(0)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    // With room to number the symbols, the size named is exact.
    let error = Grammar::parse(text, &ParseOptions::default(), dirty_memory(size / 2)).unwrap_err();
    let size = error.needed().unwrap();
    assert!(Grammar::parse(text, &ParseOptions::default(), dirty_memory(size - 1)).is_err());

    let grammar = Grammar::parse(text, &ParseOptions::default(), dirty_memory(size)).unwrap();
    let (string, mut options) = ([b'a'; 12], ScoreOptions::default());
    let (size, expected) = (
        grammar::score_size(&grammar, 12),
        best_parse(&grammar, &string).0,
    );
    for less in (0..size).step_by(23) {
        match grammar::best_parse(&grammar, &string, &options, &mut vec![0xA5; less], drop) {
            Ok(log) => assert_eq!(log, expected),
            Err(error) => assert_eq!(error.needed(), Some(size)),
        }
    }
    options.budget = 100;
    let error = grammar::score(&grammar, &string, &options, dirty_memory(size)).unwrap_err();
    assert_eq!(error.status(), Status::Limit);
}
