//! Scoring beside hmmlearn and KenLM. Each peer gets the same model file and the same text.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use kmps_benches::{
    best_of, bible, dense_hmm, load, memory, output_of, python, random_text, report,
};
use kmps_core::Model;
use kmps_core::score::Scorer;
use kmps_host::input::Encoder;

/// Times both sides on the lines of `text`, and checks that their total logs agree.
fn compare(work: &str, peer: &str, model_file: &Path, text: &str, tolerance: f64, target: f64) {
    let model: &Model<'_> = &load(model_file);
    let encoder = Encoder::new(model.alphabet());
    let encode = |line: &str| {
        let mut codes = Vec::new();
        encoder.encode(line.as_bytes(), &mut codes);
        codes
    };
    let strings: Vec<Vec<u8>> = text.lines().map(encode).collect();
    let symbols = strings.iter().map(Vec::len).sum::<usize>() as f64;
    let memory = memory(Scorer::fast_size(model));
    let (time, ours) = best_of(7, || {
        let mut scorer = Scorer::new(model, memory).unwrap();
        match peer {
            // KenLM starts from the text, so we do too.
            "KenLM" => text.lines().map(|line| scorer.score(&encode(line))).sum(),
            _ => strings.iter().map(|codes| scorer.score(codes)).sum::<f64>(),
        }
    });

    let text_file = model_file.with_extension("text");
    fs::write(&text_file, text).unwrap();
    let printed = output_of(python("score.py").arg(peer).arg(model_file).arg(text_file));
    let numbers: Vec<f64> = printed
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let (seconds, theirs) = (numbers[0], numbers[1]);
    assert!(
        (ours / theirs - 1.0).abs() < tolerance,
        "{work}: {ours} against {theirs}"
    );
    let a_symbol = |seconds: f64| seconds * 1e9 / symbols;
    report(
        work,
        peer,
        a_symbol(time.as_secs_f64()),
        a_symbol(seconds),
        "ns a symbol",
        target,
    );
}

/// A back-off model of the sentences, by absolute discounting, as ARPA text.
fn arpa(sentences: &[String], order: usize) -> String {
    const DISCOUNT: f64 = 0.7;
    let mut counts: Vec<BTreeMap<Vec<&str>, f64>> = vec![BTreeMap::new(); order + 1];
    for sentence in sentences {
        let tokens: Vec<&str> = ["<s>"]
            .into_iter()
            .chain(sentence.split(' '))
            .chain(["</s>"])
            .collect();
        for (length, counts) in counts.iter_mut().enumerate().skip(1) {
            for gram in tokens.windows(length) {
                match counts.get_mut(gram) {
                    Some(count) => *count += 1.0,
                    None => drop(counts.insert(gram.to_vec(), 1.0)),
                }
            }
        }
    }
    counts[1].insert(vec!["<unk>"], 1.0);
    let total: f64 = counts[1].values().sum::<f64>() - sentences.len() as f64;
    let mut probability = BTreeMap::<&[&str], f64>::new();
    // For each context, the mass that its n-grams leave, and the mass that they leave one order down.
    let mut left = BTreeMap::<&[&str], (f64, f64)>::new();
    for (gram, count) in counts.iter().flatten() {
        let context = &gram[..gram.len() - 1];
        if context.is_empty() {
            probability.insert(
                gram,
                if gram[0] == "<s>" {
                    1e-99
                } else {
                    count / total
                },
            );
        } else {
            let own = (count - DISCOUNT) / counts[context.len()][context];
            let (above, below) = left.entry(context).or_insert((1.0, 1.0));
            (*above, *below) = (*above - own, *below - probability[&gram[1..]]);
            probability.insert(gram, own);
        }
    }

    let mut text = String::from("\\data\\\n");
    (1..=order)
        .for_each(|length| writeln!(text, "ngram {length}={}", counts[length].len()).unwrap());
    for (length, grams) in counts.iter().enumerate().skip(1) {
        writeln!(text, "\n\\{length}-grams:").unwrap();
        for gram in grams.keys() {
            write!(
                text,
                "{}\t{}",
                probability[&gram[..]].log10(),
                gram.join(" ")
            )
            .unwrap();
            if let Some((above, below)) = left.get(&gram[..]) {
                write!(text, "\t{}", (above / below.max(1e-9)).log10()).unwrap();
            }
            text.push('\n');
        }
    }
    text + "\n\\end\\\n"
}

/// Verses with each letter as a token, and `_` for a space.
fn spelled(range: &str) -> Vec<String> {
    let spell = |verse: &String| {
        verse
            .replace(' ', "_")
            .chars()
            .map(String::from)
            .collect::<Vec<_>>()
            .join(" ")
    };
    bible(range).iter().map(spell).collect()
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    for (states, length) in [(8, 1_000_000), (64, 100_000)] {
        let file = folder.path().join("hmm.json");
        fs::write(&file, dense_hmm(states)).unwrap();
        let symbols: Vec<String> = random_text(&[0, 1, 2, 3], length, 1)
            .iter()
            .map(u8::to_string)
            .collect();
        compare(
            &format!("Score, dense HMM of {states} states"),
            "hmmlearn",
            &file,
            &symbols.join(" "),
            1e-9,
            10.0,
        );
    }
    let file = folder.path().join("letters.arpa");
    fs::write(&file, arpa(&spelled("exo1:1-rev22:21"), 5)).unwrap();
    compare(
        "Score, character 5-gram",
        "KenLM",
        &file,
        &spelled("gen1:1-gen50:26").join("\n"),
        1e-5,
        3.0,
    );
}
