//! Patterns by their definitions, as graphs whose paths are summed start by start. No code is shared
//! with the core.

use kmps_core::Model;
use kmps_core::find::{Errors, Options, Partial, Pattern, PatternSet, Transitions};

use crate::support::{Automaton, Dice, Kind, dirty_memory};

#[derive(Clone, Debug)]
pub enum Definition {
    Sequence(Vec<u8>, Vec<Errors>),
    Hmm(Vec<f64>, Vec<Transitions>),
    Model(Automaton),
}

#[derive(Clone, Copy)]
enum Label {
    Silent,
    /// A letter of the background.
    Background,
    /// The probability of each base.
    Bases([f64; 4]),
}

/// Silent arcs lead to higher states, and are listed in order.
#[derive(Default)]
struct Graph {
    arcs: Vec<(usize, usize, f64, Label)>,
    starts: Vec<(usize, f64)>,
    stops: Vec<(usize, f64)>,
    cut_starts: Vec<usize>,
    cut_stops: Vec<usize>,
    /// The chance of no further insertion, where that is least.
    once: f64,
    columns: f64,
}

fn iupac(code: u8) -> &'static [u8] {
    match code.to_ascii_uppercase() {
        b'A' => b"A",
        b'C' => b"C",
        b'G' => b"G",
        b'T' | b'U' => b"T",
        b'R' => b"AG",
        b'K' => b"GT",
        b'H' => b"ACT",
        _ => b"ACGT",
    }
}

impl Definition {
    pub fn random(dice: &mut Dice, columns: usize, kind: usize) -> Self {
        let mut shares = |count: usize, lead: f64| {
            let weights: Vec<f64> = (0..count)
                .map(|place| dice.unit() * if place == 0 { lead } else { 1.0 } + 0.02)
                .collect();
            weights
                .iter()
                .map(|weight| weight / weights.iter().sum::<f64>())
                .collect::<Vec<f64>>()
        };
        match kind {
            0 => {
                let mut rate = |most: f64| {
                    if dice.below(6) == 0 {
                        0.0
                    } else {
                        most * dice.unit()
                    }
                };
                let errors = (0..columns)
                    .map(|_| Errors {
                        substitution: rate(0.2),
                        insertion: rate(0.15),
                        deletion: rate(0.15),
                    })
                    .collect();
                Definition::Sequence(dice.string(b"ACGTACGTACGTacguRKHN", columns), errors)
            }
            1 => {
                let node = |_| {
                    let (m, i, d) = (shares(3, 20.0), shares(2, 4.0), shares(2, 2.0));
                    bytemuck::cast([m[0], m[1], m[2], i[0], i[1], d[0], d[1]])
                };
                let nodes = (0..=columns).map(node).collect();
                let mut emissions: Vec<f64> = (0..columns).flat_map(|_| shares(4, 30.0)).collect();
                emissions
                    .chunks_mut(4)
                    .for_each(|row| row.rotate_left(dice.below(4)));
                Definition::Hmm(emissions, nodes)
            }
            _ => {
                let kind = Kind::random(dice);
                Definition::Model(Automaton::random(dice, b"ACGT", 4, kind))
            }
        }
    }

    /// Its likeliest letters.
    pub fn consensus(&self) -> Vec<u8> {
        let best =
            |row: &[f64]| b"ACGT"[(0..4).max_by(|&a, &b| row[a].total_cmp(&row[b])).unwrap()];
        match self {
            Definition::Sequence(bases, _) => bases.iter().map(|&code| iupac(code)[0]).collect(),
            Definition::Hmm(emissions, _) => emissions.chunks(4).map(best).collect(),
            Definition::Model(_) => Vec::new(),
        }
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph {
            once: 1.0,
            columns: self.consensus().len() as f64,
            ..Graph::default()
        };
        match self {
            Definition::Sequence(bases, errors) => {
                for (at, (&code, rates)) in bases.iter().zip(errors).enumerate() {
                    let insertion = if at > 0 { rates.insertion } else { 0.0 };
                    let read = |seen: u8| {
                        let as_base = |&base: &u8| {
                            if base == seen {
                                1.0 - rates.substitution
                            } else {
                                rates.substitution / 3.0
                            }
                        };
                        iupac(code).iter().map(as_base).sum::<f64>() / iupac(code).len() as f64
                    };
                    graph.arcs.push((at, at + 1, rates.deletion, Label::Silent));
                    graph.arcs.push((at, at, insertion, Label::Background));
                    graph.arcs.push((
                        at,
                        at + 1,
                        1.0 - insertion - rates.deletion,
                        Label::Bases(b"ACGT".map(read)),
                    ));
                    graph.once = graph.once.min(1.0 - insertion);
                }
                (graph.starts, graph.stops) = (vec![(0, 1.0)], vec![(bases.len(), 1.0)]);
                (graph.cut_starts, graph.cut_stops) =
                    ((0..bases.len()).collect(), (1..=bases.len()).collect());
            }
            // Node k has the states 4k to 4k + 3: matched, inserted, deleted, and about to match.
            Definition::Hmm(emissions, nodes) => {
                let last = nodes.len() - 1;
                for (k, node) in nodes.iter().enumerate() {
                    let [matched, inserted, deleted, ready] =
                        [0, 1, 2, 3].map(|state| 4 * k + state);
                    graph
                        .arcs
                        .push((matched, ready, node.match_match, Label::Silent));
                    graph
                        .arcs
                        .push((inserted, ready, node.insert_match, Label::Silent));
                    graph
                        .arcs
                        .push((deleted, ready, node.delete_match, Label::Silent));
                    if k < last {
                        graph
                            .arcs
                            .push((matched, deleted + 4, node.match_delete, Label::Silent));
                        graph
                            .arcs
                            .push((deleted, deleted + 4, node.delete_delete, Label::Silent));
                        graph.arcs.push((
                            ready,
                            matched + 4,
                            1.0,
                            Label::Bases(emissions[4 * k..][..4].try_into().unwrap()),
                        ));
                        graph.cut_starts.push(ready);
                        graph.cut_stops.push(matched + 4);
                    }
                    if k > 0 && k < last {
                        graph
                            .arcs
                            .push((matched, inserted, node.match_insert, Label::Background));
                        graph.arcs.push((
                            inserted,
                            inserted,
                            node.insert_insert,
                            Label::Background,
                        ));
                    }
                }
                (graph.starts, graph.stops) = (vec![(0, 1.0)], vec![(4 * last + 3, 1.0)]);
            }
            Definition::Model(automaton) => {
                let only =
                    |symbol: u8| Label::Bases([0, 1, 2, 3].map(|base| f64::from(base == symbol)));
                graph.arcs = automaton
                    .arcs
                    .iter()
                    .map(|&(q, a, r, weight)| (q, r, weight, only(a.unwrap())))
                    .collect();
                graph.starts = automaton.initial.iter().copied().enumerate().collect();
                graph.stops = automaton.finals.iter().copied().enumerate().collect();
            }
        }
        graph
    }
}

/// A read, and how it is to be scored.
#[derive(Clone, Debug)]
pub struct Setting {
    pub text: Vec<u8>,
    pub scores: Option<Vec<u8>>,
    pub background: [f64; 4],
    pub partial: Partial,
    /// For models: the longest match that counts.
    pub max_length: usize,
}

impl Setting {
    pub fn of(text: &[u8]) -> Self {
        Setting {
            text: text.to_vec(),
            scores: None,
            background: [0.25; 4],
            partial: Partial::None,
            max_length: 9,
        }
    }

    pub fn compile(
        &self,
        definitions: &[Definition],
        both_strands: bool,
    ) -> kmps_core::Result<PatternSet<'static>> {
        let patterns = definitions.iter().map(|definition| match definition {
            Definition::Sequence(bases, errors) => Pattern::profile(b"", bases, errors),
            Definition::Hmm(emissions, nodes) => Pattern::hmm(b"", b"ACGT", emissions, nodes),
            Definition::Model(automaton) => Pattern::model(
                b"",
                Box::leak::<'static>(Box::<Model>::new(automaton.model())),
            ),
        });
        let mut options = Options::default();
        (options.background, options.both_strands) = (&self.background, both_strands);
        (options.partial, options.max_length) = (self.partial, self.max_length);
        PatternSet::compile(
            patterns.clone(),
            &options,
            dirty_memory(PatternSet::size(patterns, &options)?),
        )
    }

    /// How well each true base explains what was read at `place`.
    fn evidence(&self, place: usize) -> [f64; 4] {
        let error = self.scores.as_ref().map_or(0.0, |scores| {
            10f64.powf(-f64::from(scores[place]) / 10.0).min(0.75)
        });
        match b"ACGT"
            .iter()
            .position(|&base| base == self.text[place].to_ascii_uppercase())
        {
            Some(called) => [0, 1, 2, 3].map(|base| {
                if base == called {
                    1.0 - error
                } else {
                    error / 3.0
                }
            }),
            None => [1.0; 4],
        }
    }

    /// `odds[end][start]`. The reverse strand is scored by reading each substring's reverse complement.
    pub fn odds(&self, definition: &Definition, is_reverse: bool) -> Vec<Vec<f64>> {
        let (graph, length) = (definition.graph(), self.text.len());
        let longest = if matches!(definition, Definition::Model(_)) {
            self.max_length
        } else {
            length
        };
        let ways = |is_edge: bool| match self.partial {
            Partial::None => (1.0, 0.0),
            Partial::Ends => (0.875, f64::from(is_edge) * graph.once / 8.0 / graph.columns),
            _ => (
                0.0,
                (graph.once * 2.0 / graph.columns / (graph.columns + 3.0)).sqrt(),
            ),
        };
        let states = 1 + graph
            .arcs
            .iter()
            .map(|arc| arc.0.max(arc.1))
            .chain(graph.stops.iter().map(|stop| stop.0))
            .max()
            .unwrap();
        let close = |vector: &mut Vec<f64>| {
            for &(from, to, weight, _) in graph
                .arcs
                .iter()
                .filter(|arc| matches!(arc.3, Label::Silent))
            {
                vector[to] += vector[from] * weight;
            }
        };
        let mut odds = vec![vec![0.0; length]; length + 1];
        for first in 0..length {
            let ((whole, cut), mut vector) = (ways(first == 0), vec![0.0; states]);
            graph
                .starts
                .iter()
                .for_each(|&(state, weight)| vector[state] += whole * weight);
            graph
                .cut_starts
                .iter()
                .for_each(|&state| vector[state] += cut);
            close(&mut vector);
            for passed in first..length.min(first + longest) {
                let evidence = self.evidence(if is_reverse {
                    length - 1 - passed
                } else {
                    passed
                });
                let by_chance: f64 = (0..4)
                    .map(|base| evidence[base] * self.background[base])
                    .sum();
                let mut next = vec![0.0; states];
                for &(from, to, weight, label) in &graph.arcs {
                    next[to] += vector[from]
                        * weight
                        * match label {
                            Label::Silent => 0.0,
                            Label::Background => 1.0,
                            Label::Bases(all) => {
                                (0..4)
                                    .map(|base| {
                                        evidence[base]
                                            * all[if is_reverse { 3 - base } else { base }]
                                    })
                                    .sum::<f64>()
                                    / by_chance
                            }
                        };
                }
                close(&mut next);
                vector = next;
                let (whole, cut) = ways(passed + 1 == length);
                let (start, end) = if is_reverse {
                    (length - 1 - passed, length - first)
                } else {
                    (first, passed + 1)
                };
                odds[end][start] = graph
                    .stops
                    .iter()
                    .map(|&(state, weight)| whole * weight * vector[state])
                    .sum::<f64>()
                    + graph
                        .cut_stops
                        .iter()
                        .map(|&state| cut * vector[state])
                        .sum::<f64>();
            }
        }
        odds
    }
}

pub fn reverse_complement(text: &[u8]) -> Vec<u8> {
    let other = |letter: &u8| {
        b"ACGT"
            .iter()
            .position(|base| base == letter)
            .map_or(*letter, |base| b"TGCA"[base])
    };
    text.iter().rev().map(other).collect()
}

/// `bases` as the error model reads them.
pub fn noisy(dice: &mut Dice, bases: &[u8], errors: impl Fn(usize) -> Errors) -> Vec<u8> {
    let (mut read, mut column) = (Vec::new(), 0);
    while column < bases.len() {
        let (rates, draw) = (errors(column), dice.unit());
        if column > 0 && draw > 1.0 - rates.insertion {
            read.push(b"ACGT"[dice.below(4)]);
            continue;
        } else if draw > rates.deletion {
            let own = b"ACGT"
                .iter()
                .position(|&base| base == bases[column])
                .unwrap();
            read.push(
                b"ACGT"[(own
                    + usize::from(dice.unit() < rates.substitution) * (1 + dice.below(3)))
                    % 4],
            );
        }
        column += 1;
    }
    read
}

/// Sequences that share their flanks, and may differ in length.
pub fn kit(
    dice: &mut Dice,
    count: usize,
    [first, own, last]: [usize; 3],
    errors: Errors,
) -> Vec<Definition> {
    let (first, last) = (dice.string(b"ACGT", first), dice.string(b"ACGT", last));
    let member = |index: usize| {
        // The ends differ, so that the flanks are shared and no more.
        let ends = [&[b"ACGT"[index % 4]], &[b"ACGT"[(index + index / 4) % 4]]];
        let length = own - 2 + dice.below(5) / 4;
        let bases = [
            &first[..],
            ends[0],
            &dice.string(b"ACGT", length),
            ends[1],
            &last,
        ]
        .concat();
        Definition::Sequence(bases.clone(), vec![errors; bases.len()])
    };
    (0..count).map(member).collect()
}
