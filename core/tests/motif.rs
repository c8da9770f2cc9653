//! Motif sets and P-values against sums over every window and every string.

mod support;

use std::ops::ControlFlow;

use kmps_core::model::Symbols;
use kmps_core::motif::{self, Hit, MotifSet, Options, Scale, Stream};
use kmps_core::{Model, Status};
use support::{Automaton, Dice, all_strings, assert_close, dirty_memory, for_seeds};

const DNA: &[u8] = b"ACGT";

/// End, start, strand and motif, so that sorting gives the documented order; then the log.
type Row = (u64, u64, bool, usize, f64);

struct Matrix {
    letters: &'static [u8],
    counts: Vec<f64>,
    pseudocount: f64,
}

impl Matrix {
    fn random(dice: &mut Dice, letters: &'static [u8], columns: usize) -> Matrix {
        let (mut counts, sharpness) = (Vec::new(), 1 + dice.below(6) as i32);
        let ties = dice.below(3) == 0;
        for _ in 0..columns {
            let sure = dice.below(letters.len());
            counts.extend((0..letters.len()).map(|symbol| {
                let count = 8.0 * dice.unit().powi(sharpness) + f64::from(symbol == sure);
                if ties { count.floor() } else { count }
            }));
        }
        let pseudocount = [0.0, 0.25, 1e-200][dice.below(3)];
        Matrix {
            letters,
            counts,
            pseudocount,
        }
    }

    fn columns(&self) -> usize {
        self.counts.len() / self.letters.len()
    }

    fn model(&self) -> Model<'static> {
        let symbols = Symbols::Bytes(self.letters);
        let memory = dirty_memory(motif::model_size(symbols, self.columns()));
        motif::model(symbols, &self.counts, self.pseudocount, memory).unwrap()
    }

    /// The log probabilities of `window` under the matrix and under `background`.
    fn logs(&self, window: &[u8], background: &[f64]) -> (f64, f64) {
        let (mut logp, mut null) = (0.0, 0.0);
        for (byte, counts) in window.iter().zip(self.counts.chunks(self.letters.len())) {
            let Some(symbol) = self.letters.iter().position(|letter| letter == byte) else {
                return (f64::NEG_INFINITY, 0.0);
            };
            let total: f64 = counts.iter().map(|count| count + self.pseudocount).sum();
            logp += ((counts[symbol] + self.pseudocount) / total).ln();
            null += (background.get(symbol)).map_or(0.0, |share| share.ln());
        }
        (logp, null)
    }

    /// A string drawn from the matrix, now and then with a wrong letter.
    fn site(&self, dice: &mut Dice) -> Vec<u8> {
        let columns = self.counts.chunks(self.letters.len());
        let draw = |counts: &[f64]| {
            let mut left = dice.unit() * counts.iter().sum::<f64>();
            let symbol = counts.iter().position(|count| {
                left -= count;
                left <= 0.0
            });
            self.letters[symbol.filter(|_| dice.below(40) > 0).unwrap_or(0)]
        };
        columns.map(draw).collect()
    }
}

fn reverse_complement(text: &[u8]) -> Vec<u8> {
    let other = |byte: &u8| {
        DNA.iter()
            .position(|b| b == byte)
            .map_or(b'N', |i| DNA[3 - i])
    };
    text.iter().rev().map(other).collect()
}

fn random_background(dice: &mut Dice, symbols: usize) -> Vec<f64> {
    let skew = f64::from(dice.flip());
    let shares: Vec<f64> = (0..symbols).map(|_| 0.1 + skew * dice.unit()).collect();
    let total: f64 = shares.iter().sum();
    shares.iter().map(|share| share / total).collect()
}

struct Case {
    matrices: Vec<Matrix>,
    /// Logs, of probabilities or of odds.
    least: Vec<f64>,
    /// Empty for thresholds on probability.
    background: Vec<f64>,
    both_strands: bool,
    text: Vec<u8>,
}

impl Case {
    /// Each threshold is the score of a site in the text, so every case has ties.
    fn random(dice: &mut Dice, letters: &'static [u8], longest: usize, length: usize) -> Case {
        let mut case = Case {
            matrices: Vec::new(),
            least: Vec::new(),
            background: random_background(dice, letters.len()),
            both_strands: letters == DNA && dice.flip(),
            text: Vec::new(),
        };
        if dice.flip() {
            case.background.clear();
        }
        let mut sites = Vec::new();
        for _ in 0..1 + dice.below(4) {
            let columns = 1 + dice.below(longest);
            let matrix = Matrix::random(dice, letters, columns);
            sites.extend([(); 3].map(|()| matrix.site(dice)));
            let (logp, null) = matrix.logs(sites.last().unwrap(), &case.background);
            case.least.push((logp - null).max(-700.0));
            case.matrices.push(matrix);
        }
        while case.text.len() < length {
            let (site, run) = (&sites[dice.below(sites.len())], dice.below(90));
            case.text.extend(match dice.below(8) {
                0 => dice.string(b"N\xC1Q\0", run % 5),
                1 => reverse_complement(site),
                2..=4 => site.clone(),
                _ => dice.string(letters, run),
            });
        }
        case
    }

    fn expected(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for (motif, (matrix, least)) in self.matrices.iter().zip(&self.least).enumerate() {
            for (start, window) in self.text.windows(matrix.columns()).enumerate() {
                let minus = self.both_strands.then(|| reverse_complement(window));
                for (strand, string) in [window].into_iter().chain(minus.as_deref()).enumerate() {
                    let (logp, null) = matrix.logs(string, &self.background);
                    if logp - null >= least - 1e-9 {
                        let end = (start + window.len()) as u64;
                        rows.push((end, start as u64, strand == 1, motif, logp));
                    }
                }
            }
        }
        rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
        rows
    }

    fn set(&self, portable: bool) -> MotifSet<'static> {
        let models: Vec<Model> = self.matrices.iter().map(Matrix::model).collect();
        let mut options = Options::default();
        (options.both_strands, options.portable) = (self.both_strands, portable);
        let mut thresholds = self.least.clone();
        if self.background.is_empty() {
            thresholds.iter_mut().for_each(|log| *log = log.exp());
        } else {
            (options.scale, options.background) = (Scale::LogOdds, &self.background);
        }
        let memory = dirty_memory(MotifSet::size(models.clone(), &options));
        MotifSet::new(models, &thresholds, &options, memory).unwrap()
    }

    /// Runs every path, whole and in chunks with pauses, on soft-masked text. Returns the matches.
    fn check(&self, dice: &mut Dice) -> usize {
        let expected = self.expected();
        let is_dna = self.matrices[0].letters == DNA;
        let disguise = |&byte: &u8| match dice.below(4) {
            0 => byte.to_ascii_lowercase(),
            1 if byte == b'T' && is_dna => b'U',
            _ => byte,
        };
        let text: Vec<u8> = self.text.iter().map(disguise).collect();
        let row = |hit: &Hit| {
            assert_eq!(hit.text, &text[hit.start as usize..hit.end as usize]);
            (
                hit.end,
                hit.start,
                hit.reverse,
                hit.motif,
                hit.log_probability,
            )
        };
        let mut first: Option<Vec<Row>> = None;
        for portable in [true, false] {
            let set = self.set(portable);
            let mut scratch = vec![0xA5; set.scratch_size()];
            let mut whole = Vec::new();
            let keep = |hit: &Hit| {
                whole.push(row(hit));
                ControlFlow::Continue(())
            };
            set.scan(&text, &mut scratch, keep).unwrap();
            assert_eq!(&whole, first.get_or_insert(whole.clone()));

            let mut stream = Stream::new(&set, dirty_memory(set.stream_size())).unwrap();
            (stream.feed(&text, &mut scratch, |_| ControlFlow::Break(()))).unwrap();
            stream.reset();
            let (mut fed, widest) = (Vec::new(), [3, 70, 3000][dice.below(3)]);
            while let rest @ [_, ..] = &text[stream.position() as usize..] {
                let chunk = &rest[..dice.below(widest).min(rest.len())];
                let (before, mut paused) = (stream.position(), false);
                scratch[..200].fill(b'A');
                let consumed = stream.feed(chunk, &mut scratch, |hit| {
                    assert!(!paused);
                    fed.push(row(hit));
                    paused = dice.below(5) == 0;
                    [ControlFlow::Continue(()), ControlFlow::Break(())][usize::from(paused)]
                });
                assert_eq!(before + consumed.unwrap() as u64, stream.position());
                assert!(paused || consumed == Ok(chunk.len()));
            }
            assert_eq!(fed, whole);
        }
        let found = first.unwrap();
        let places = |rows: &[Row]| {
            rows.iter()
                .map(|r| (r.0, r.1, r.2, r.3))
                .collect::<Vec<_>>()
        };
        assert_eq!(places(&found), places(&expected));
        (found.iter().zip(&expected)).for_each(|(a, b)| assert_close(a.4, b.4));
        found.len()
    }
}

#[test]
fn every_path_finds_the_matches_of_the_definition() {
    let table: [(&[u8], usize, usize, u64); 7] = [
        (DNA, 3, 40, 60),
        (DNA, 12, 700, 60),
        (DNA, 45, 900, 30),
        (DNA, 300, 1500, 3),
        (b"XY", 20, 400, 20),
        // The low four bits of these do not tell them apart.
        (b"AQ1", 10, 400, 10),
        (b"ACDEFGHIKLMNPQRSTVWY", 14, 400, 20),
    ];
    for (letters, longest, length, cases) in table {
        let mut matches = 0;
        for_seeds(cases, |dice| {
            matches += Case::random(dice, letters, longest, length).check(dice);
        });
        assert!(matches as u64 >= cases);
    }
}

#[test]
fn long_texts_cross_many_blocks_with_few_matches_or_with_nothing_else() {
    for_seeds(4, |dice| {
        let mut case = Case::random(dice, DNA, 14, 20_000);
        case.text.splice(9000..9000, [b'N'; 9000]);
        case.check(dice);
        case.text.truncate(2000);
        case.least.fill(-700.0);
        case.matrices.iter_mut().for_each(|m| m.pseudocount = 1.0);
        assert!(case.check(dice) > 1000);
    });
}

#[test]
fn thousands_of_motifs_may_match_at_one_place() {
    let dice = &mut Dice::new(0);
    let mut case = Case::random(dice, DNA, 2, 0);
    case.matrices = (0..1500)
        .map(|i| Matrix::random(dice, DNA, 1 + i % 2))
        .collect();
    case.matrices.iter_mut().for_each(|m| m.pseudocount = 1.0);
    (case.least, case.both_strands, case.text) = (vec![-50.0; 1500], true, b"GA".to_vec());
    assert_eq!(case.check(dice), 2 * (750 * 2 + 750));
}

/// A chain whose states are out of order, and which loses mass at both ends.
fn lossy_chain() -> Automaton {
    Automaton {
        letters: b"ab".to_vec(),
        initial: vec![0.0, 0.0, 0.5],
        finals: vec![0.0, 0.25, 0.0],
        arcs: vec![
            (2, Some(0), 0, 0.75),
            (2, Some(1), 0, 0.25),
            (0, Some(1), 1, 1.0),
        ],
        endless: false,
    }
}

#[test]
fn any_chain_is_a_motif_and_its_end_weights_count() {
    let (model, options) = (lossy_chain().model(), Options::default());
    assert_eq!(motif::columns(&model), Some(2));
    let memory = dirty_memory(MotifSet::size([model], &options));
    let set = MotifSet::new([model], &[0.09375], &options, memory).unwrap();
    let mut found = Vec::new();
    let keep = |hit: &Hit| {
        found.push((hit.start, hit.log_probability));
        ControlFlow::Continue(())
    };
    (set.scan(b"bbaab", dirty_memory(set.scratch_size()), keep)).unwrap();
    assert_eq!(found, [(3, 0.09375_f64.ln())]);

    let memory = dirty_memory(motif::threshold_size(&model));
    let threshold = motif::threshold(&model, 0.3, &[], memory).unwrap();
    assert_close(threshold.score, (0.09375_f64 * 4.0).ln());
}

#[test]
fn other_shapes_are_not_motifs() {
    let changes: [fn(&mut Automaton); 5] = [
        |chain| chain.arcs[1].2 = 1,
        |chain| chain.arcs.push((1, Some(0), 2, 0.5)),
        |chain| (chain.arcs[2].2, chain.finals[1]) = (2, 0.0),
        |chain| (chain.arcs[2].3, chain.finals[0]) = (0.5, 0.5),
        |chain| chain.initial = vec![0.0, 1.0, 0.0],
    ];
    for change in changes {
        let mut automaton = lossy_chain();
        change(&mut automaton);
        assert_eq!(motif::columns(&automaton.model()), None);
    }
}

/// The score and background probability of every possible string, best first.
fn every_score(matrix: &Matrix, background: &[f64]) -> Vec<(f64, f64)> {
    let mut strings = all_strings(matrix.letters, matrix.columns());
    strings.retain(|string| string.len() == matrix.columns());
    let logs = strings.iter().map(|string| matrix.logs(string, background));
    let mut scores: Vec<_> = logs.map(|(logp, null)| (logp - null, null.exp())).collect();
    scores.retain(|(score, _)| score.is_finite());
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    scores
}

fn threshold(matrix: &Matrix, pvalue: f64, background: &[f64]) -> motif::Threshold {
    let model = matrix.model();
    let mut memory = vec![0xA5; motif::threshold_size(&model)];
    motif::threshold(&model, pvalue, background, &mut memory).unwrap()
}

#[test]
fn a_threshold_is_the_lowest_score_within_the_pvalue() {
    for_seeds(150, |dice| {
        let (letters, longest) =
            [(DNA, 6), (b"XY", 11), (b"ABCDEFGHIJKLMNOPQRST", 3)][dice.below(3)];
        let columns = 1 + dice.below(longest);
        let matrix = Matrix::random(dice, letters, columns);
        let background = random_background(dice, letters.len());
        let scores = every_score(&matrix, &background);
        let tail = |least: f64| -> f64 {
            let above = scores
                .iter()
                .take_while(|(score, _)| *score >= least - 1e-9);
            above.map(|(_, mass)| mass).sum()
        };
        let attained = tail(scores[dice.below(scores.len())].0).min(1.0);
        for pvalue in [1.0, dice.unit().powi(4), attained, 1e-300] {
            let within = scores.partition_point(|(score, _)| tail(*score) <= pvalue * (1.0 + 1e-9));
            let expected = scores[within.saturating_sub(1)].0;
            let found = threshold(&matrix, pvalue, &background);
            assert!(found.exact && (found.score - expected).abs() < 1e-8);
            assert_close(found.pvalue.ln(), tail(expected).ln());
        }
    });
}

/// Every string is scanned, and the chances of those that match on a strand are added up.
#[test]
fn each_strand_matches_as_often_as_its_own_threshold_states() {
    for_seeds(60, |dice| {
        let columns = 1 + dice.below(4);
        let model = Matrix::random(dice, DNA, columns).model();
        let (background, pvalue) = (random_background(dice, 4), dice.unit().powi(2));
        let mut scratch = vec![0xA5; motif::threshold_size(&model)];
        let [plus, minus] = [motif::threshold, motif::reverse_threshold]
            .map(|find| find(&model, pvalue, &background, &mut scratch).unwrap());
        let reverse = [minus.score];
        let mut options = Options::default();
        (options.both_strands, options.scale) = (true, Scale::LogOdds);
        (options.background, options.reverse_thresholds) = (&background, &reverse);
        let memory = dirty_memory(MotifSet::size([model], &options));
        let set = MotifSet::new([model], &[plus.score], &options, memory).unwrap();

        let (mut scratch, mut chances) = (vec![0; set.scratch_size()], [0.0; 2]);
        for string in all_strings(DNA, columns) {
            let share = |byte| background[DNA.iter().position(|base| base == byte).unwrap()];
            let add = |hit: &Hit<'_>| {
                chances[usize::from(hit.reverse)] += string.iter().map(share).product::<f64>();
                ControlFlow::Continue(())
            };
            set.scan(&string, &mut scratch, add).unwrap();
        }
        for (chance, found) in chances.into_iter().zip([plus, minus]) {
            assert_close(chance.ln(), found.pvalue.ln());
        }
        let best = motif::reverse_threshold(&model, 1e-300, &background, &mut vec![0; 1 << 16]);
        assert!(minus.pvalue <= pvalue * (1.0 + 1e-9) || minus == best.unwrap());
    });
}

#[test]
fn a_long_motifs_threshold_has_nearly_the_pvalue_asked_for() {
    let mut estimates = 0;
    for_seeds(6, |dice| {
        let mut matrix = Matrix::random(dice, DNA, 16);
        matrix.counts.iter_mut().for_each(|c| *c += dice.unit());
        let background = random_background(dice, 4);
        let [left, right] = [0, 32].map(|first| {
            let counts = matrix.counts[first..first + 32].to_vec();
            every_score(&Matrix { counts, ..matrix }, &background)
        });
        let totals = right.iter().scan(0.0, |total, (_, mass)| {
            *total += mass;
            Some(*total)
        });
        let totals: Vec<f64> = [0.0].into_iter().chain(totals).collect();
        for pvalue in [1e-2, 1e-4, 1e-6] {
            let found = threshold(&matrix, pvalue, &background);
            let reach = |score: f64| right.partition_point(|r| r.0 + score >= found.score - 1e-9);
            let truth: f64 = left.iter().map(|l| l.1 * totals[reach(l.0)]).sum();
            assert!((truth / pvalue - 1.0).abs() < 2e-3, "{truth} for {pvalue}");
            assert!((truth / found.pvalue - 1.0).abs() < 2e-3);
            estimates += usize::from(!found.exact);
        }
    });
    assert!(estimates >= 6);
}

#[test]
fn thresholds_of_the_longest_motifs_stay_finite() {
    let matrix = Matrix::random(&mut Dice::new(1), DNA, 700);
    let found = [1e-300, 1e-4, 1.0].map(|pvalue| threshold(&matrix, pvalue, &[]).score);
    assert!(found[0] >= found[1] && found[1] >= found[2] && found[2].is_finite());
}

#[test]
fn bad_matrices_and_sets_are_refused() {
    let build = |counts: &[f64], pseudocount| {
        let error = motif::model(Symbols::Bytes(b"ab"), counts, pseudocount, &mut [0; 4096]).err();
        error.map(|error| (error.status(), error.state()))
    };
    for count in [-0.1, f64::NAN, f64::INFINITY, f64::MAX] {
        let expected = Some((Status::InvalidModel, Some(1)));
        assert_eq!(build(&[1.0, 1.0, count, count], 0.25), expected);
    }
    assert_eq!(build(&[0.0; 2], 0.0), Some((Status::InvalidModel, Some(0))));
    assert_eq!(build(&[0.0; 2], 0.1), None);
    assert_eq!(build(&[1.0; 3], 0.1), Some((Status::InvalidArgument, None)));
    assert_eq!(build(&[1.0; 8194], 0.1), Some((Status::Limit, None)));

    let compile = |models: &[Model], thresholds: &[f64], both_strands| {
        let mut options = Options::default();
        options.both_strands = both_strands;
        let memory = &mut [0; 8192];
        let error = MotifSet::new(models.to_vec(), thresholds, &options, memory).err();
        error.map(|error| error.status())
    };
    let (ab, dna) = (
        lossy_chain().model(),
        Matrix::random(&mut Dice::new(0), DNA, 2).model(),
    );
    assert_eq!(
        compile(&[ab, dna], &[0.1; 2], false),
        Some(Status::AlphabetMismatch)
    );
    assert_eq!(compile(&[ab], &[0.1], true), Some(Status::InvalidArgument));
    assert_eq!(compile(&[], &[], false), Some(Status::InvalidArgument));
    for thresholds in [&[][..], &[0.1; 2], &[0.0], &[1.5], &[f64::NAN]] {
        assert_eq!(
            compile(&[dna], thresholds, true),
            Some(Status::InvalidArgument)
        );
    }
}
