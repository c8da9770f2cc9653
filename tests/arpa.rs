//! ARPA n-grams, against the format's recursive definition and against KenLM.

mod peers;
mod support;

use std::collections::BTreeMap;
use std::fmt::Write;

use peers::{Random, assert_close, lines, logs};
use support::{Folder, Run, assert_log};

const BEGIN: usize = 0;
const END: usize = 1;
const UNKNOWN: usize = 2;

fn word(word: usize) -> String {
    ["<s>", "</s>", "<unk>"]
        .get(word)
        .map_or(format!("w{word}"), |&mark| mark.to_owned())
}

/// Each n-gram's probability and back-off weight.
struct Ngrams {
    order: usize,
    words: usize,
    entries: BTreeMap<Vec<usize>, (f64, f64)>,
}

impl Ngrams {
    /// A pruned model that sums to 1 in every context: an n-gram may lack its suffix.
    fn random(random: &mut Random, order: usize, words: usize) -> Self {
        let mut model = Ngrams {
            order,
            words,
            entries: BTreeMap::from([(vec![BEGIN], (1e-99, 1.0))]),
        };
        for (word, weight) in (1..).zip(random.distribution(words - 1, false)) {
            model.entries.insert(vec![word], (weight, 1.0));
        }
        for length in 1..order {
            let contexts = model
                .entries
                .keys()
                .filter(|key| key.len() == length && key[length - 1] != END);
            for context in contexts.cloned().collect::<Vec<_>>() {
                // Few lack their suffix, since KenLM has little room to add what is missing.
                let has_suffix = |word| {
                    model
                        .entries
                        .contains_key(&[&context[1..], &[word]].concat())
                };
                let is_listed =
                    |&word: &usize| random.below(20) < if has_suffix(word) { 15 } else { 1 };
                let mut listed: Vec<_> = (1..words).filter(is_listed).collect();
                listed.truncate(words - 2);
                let weights = random.distribution(listed.len() + 1, false);
                let covered: f64 = listed.iter().map(|&w| model.next(&context[1..], w)).sum();
                model.entries.get_mut(&context).unwrap().1 =
                    weights[listed.len()] / (1.0 - covered);
                for (word, weight) in listed.into_iter().zip(weights) {
                    model
                        .entries
                        .insert([&context[..], &[word]].concat(), (weight, 1.0));
                }
            }
        }
        model
    }

    fn next(&self, history: &[usize], word: usize) -> f64 {
        match self.entries.get(&[history, &[word]].concat()) {
            Some(entry) => entry.0,
            None => self.entries.get(history).map_or(1.0, |e| e.1) * self.next(&history[1..], word),
        }
    }

    fn log(&self, string: &[usize]) -> f64 {
        let known = string
            .iter()
            .map(|&word| if word < self.words { word } else { UNKNOWN });
        let sentence: Vec<_> = [BEGIN].into_iter().chain(known).chain([END]).collect();
        let history = |place: usize| &sentence[place.saturating_sub(self.order - 1)..place];
        (1..sentence.len())
            .map(|place| self.next(history(place), sentence[place]).ln())
            .sum()
    }

    fn folder(&self, decimals: usize) -> Folder {
        let of = |order| {
            self.entries
                .iter()
                .filter(move |(key, _)| key.len() == order)
        };
        let mut text = "\\data\\\n".to_owned();
        for order in 1..=self.order {
            writeln!(text, "ngram {order}={}", of(order).count()).unwrap();
        }
        for order in 1..=self.order {
            writeln!(text, "\n\\{order}-grams:").unwrap();
            for (ngram, (weight, backoff)) in of(order) {
                let words = lines(std::slice::from_ref(ngram), word);
                write!(text, "{:.decimals$}\t{}", weight.log10(), words.trim_end()).unwrap();
                if *backoff != 1.0 {
                    write!(text, "\t{:.decimals$}", backoff.log10()).unwrap();
                }
                text += "\n";
            }
        }
        Folder::new().with("m", text + "\n\\end\\\n")
    }

    /// Strings of the model's words, and of one that it lacks.
    fn strings(&self, random: &mut Random) -> Vec<Vec<usize>> {
        let mut strings = random.strings(200, self.words - 2, 0..30);
        strings.iter_mut().flatten().for_each(|word| *word += 3);
        strings
    }
}

#[test]
fn scores_equal_the_definition_and_rounded_logs_draw_no_complaint() {
    let mut random = Random::new(1);
    for (order, words) in [(1, 6), (2, 40), (3, 9), (6, 6)] {
        let model = Ngrams::random(&mut random, order, words);
        let strings = model.strings(&mut random);
        let expected: Vec<_> = strings.iter().map(|string| model.log(string)).collect();
        for (decimals, tolerance) in [(14, 1e-9), (4, 1e-3)] {
            let run = model
                .folder(decimals)
                .kmps("score m", lines(&strings, word));
            assert_eq!(run.err, "");
            assert_close(&logs(run), &expected, tolerance);
        }
    }
}

#[test]
fn scores_equal_kenlms() {
    let mut random = Random::new(2);
    for (order, words) in [(2, 30), (3, 12), (5, 7)] {
        let Some(mut script) = peers::script("kenlm_scores.py", "kenlm") else {
            return;
        };
        let model = Ngrams::random(&mut random, order, words);
        let (folder, text) = (model.folder(7), lines(&model.strings(&mut random), word));
        let expected = logs(Run::of(script.arg(folder.path("m")), &text));
        assert_close(&logs(folder.kmps("score m", &text)), &expected, 1e-5);
    }
}

/// P(a) = 1/2 and P(b) = P(end) = 1/4; but after `a`, P(a) = 1/4 and the rest share 3/4.
const BIGRAMS: &str = r"Remarks, which mention \data\
\data\
ngram 1=4
ngram  2 = 1

\1-grams:
-99 <s> 0
-0.602059991328 </s>
-0.301029995664 a 0.176091259056
-0.602059991328 <space>

\2-grams:
-0.602059991328 a a

\end\
";

#[test]
fn back_off_applies_only_where_the_ngram_is_absent() {
    let folder = Folder::new().with("m", BIGRAMS);
    let expected = 0.5 * 0.25 * 0.375 * 0.25;
    assert_log(
        &folder.kmps("score m", "a a <space>").rows()[0][1],
        expected,
    );
    assert_log(
        &folder.kmps("score --spelling characters m", "aa ").rows()[0][1],
        expected,
    );
    let text = folder.kmps("convert m", "").ok();
    assert_eq!(
        text.matches("\nfinal ").count(),
        2,
        "only `a` is a context: {text}"
    );
}

#[test]
fn a_model_with_no_end_of_sentence_is_endless() {
    let folder = Folder::new().with("m", BIGRAMS.replace("</s>", "c"));
    assert_log(&folder.kmps("score m", "a c").rows()[0][1], 0.5 * 0.375);
}

#[test]
fn faults_name_the_line() {
    let cases = [
        (
            "\\end\\\n",
            "",
            "line 14: the file is truncated: no `\\end\\`",
        ),
        (
            "-0.602059991328 a a\n\n\\end\\\n",
            "",
            "truncated: the header promises 1 2-grams",
        ),
        (
            "1=4",
            "1=4000000000000",
            "line 6: the header promises 4000000000000 1-grams; there are 4",
        ),
        (" a a", " a z", "line 13: `z` is not among the 1-grams"),
        (
            " a a",
            " a",
            "line 13: expected a log probability, 2 tokens",
        ),
        (
            " a a",
            " a a\n-1 a a",
            "line 14: the n-gram is listed twice",
        ),
        ("<space>", "a", "line 10: `a` is listed twice"),
        (
            "-0.301029",
            "-0,301029",
            "line 9: `-0,301029995664` has a decimal comma",
        ),
        (
            "-0.301029",
            "0.301029",
            "line 9: the log of a probability cannot be positive",
        ),
        (
            " 0.176091259056",
            " 0.5",
            "state `[a]`: its arcs and final weight sum to more than 1",
        ),
    ];
    for (good, bad, message) in cases {
        let folder = Folder::new().with("m", BIGRAMS.replace(good, bad));
        folder.kmps("score m", "").fails(1, &["m: ", message]);
    }
}

/// Every word, the end included, has probability 1/4, but `LAST` has 1/8.
const QUARTERS: &str = "\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n-99\t<s>\t0\n\
    -0.602059991328\t</s>\t0\n-0.602059991328\ta\t0\n-0.602059991328\t<unk>\t0\n\
    -0.903089986992\tLAST\t0\n\n\\2-grams:\n-0.602059991328\t<s> a\n\n\\end\\\n";

#[test]
fn marks_in_capitals_are_read_as_kenlm_reads_them() {
    let text = "a z\n<unk>\n<UNK> a\nLAST\n";
    let cases = [
        ("<UNK>", [128.0, 32.0, 128.0, 32.0]),
        ("<S>", [64.0, 16.0, 64.0, 32.0]),
    ];
    for (last, odds) in cases {
        let folder = Folder::new().with("m", QUARTERS.replace("LAST", last));
        let text = text.replace("LAST", last);
        let ours = logs(folder.kmps("score m", &text));
        assert_close(&ours, &odds.map(|odds: f64| -odds.ln()), 1e-9);
        if let Some(mut script) = peers::script("kenlm_scores.py", "kenlm") {
            assert_close(
                &ours,
                &logs(Run::of(script.arg(folder.path("m")), &text)),
                1e-5,
            );
        }
    }
    let shouted = QUARTERS.replace("s>", "S>").replace("unk", "UNK");
    let rows = Folder::new()
        .with("m", shouted)
        .kmps("score m", "<S> a z </S>")
        .rows();
    assert_log(&rows[0][1], 1.0 / 64.0);
}

#[test]
fn an_unknown_character_is_unk_except_in_dna() {
    let folder = Folder::new().with("m", QUARTERS.replace("LAST", "b"));
    folder
        .kmps("convert m --spelling characters -o copy", "")
        .ok();
    for model in ["m --spelling characters", "copy"] {
        let rows = folder.kmps(&format!("score {model}"), "aabbzé").rows();
        assert_log(&rows[0][1], 0.25f64.powi(5) / 64.0);
    }
    let bases = "-1 A\n-1 C\n-1 G\n-1 T\n-1 <unk>\n";
    let folder = folder.with(
        "m",
        format!("\\data\\\nngram 1=5\n\\1-grams:\n{bases}\\end\\\n"),
    );
    let rows = folder
        .kmps("scan m --spelling characters -p 0.05 --both-strands", "AN")
        .rows();
    assert_eq!(rows.len(), 2);
}
