//! Baum-Welch, state merging and posteriors, against sums over paths and against known models.

mod fit;
mod posterior;
mod search;
#[path = "../support/mod.rs"]
mod support;

use kmps_core::Model;
use kmps_core::learn::{Sample, Task, Threads};
use kmps_core::model::pfa;
use kmps_core::score::Scorer;
use support::{Dice, memory};

/// One way to emit a text.
struct Path {
    /// One more than the text has symbols.
    states: Vec<usize>,
    weight: f64,
}

/// Every path of positive weight.
fn paths(model: &Model<'_>, text: &[u8]) -> Vec<Path> {
    let begin = |state| Path {
        states: vec![state],
        weight: model.initial_weight(state),
    };
    let mut paths: Vec<_> = (0..model.states()).map(begin).collect();
    for &code in text {
        let mut longer = Vec::new();
        for path in paths.iter().filter(|path| path.weight > 0.0) {
            for arc in model.arcs(*path.states.last().unwrap()) {
                if Some(arc.symbol) == model.alphabet().symbol(code) {
                    longer.push(Path {
                        states: [&path.states[..], &[arc.target]].concat(),
                        weight: path.weight * arc.weight,
                    });
                }
            }
        }
        paths = longer;
    }
    for path in paths.iter_mut().filter(|_| !model.is_endless()) {
        path.weight *= model.final_weight(*path.states.last().unwrap());
    }
    paths.retain(|path| path.weight > 0.0);
    paths
}

fn parse(text: &str) -> Model<'static> {
    let memory = memory(pfa::size(text.as_bytes()).unwrap());
    pfa::parse(text.as_bytes(), &Default::default(), memory).unwrap()
}

fn sample(records: &[Vec<u8>]) -> Sample<'static> {
    let ends = records.iter().scan(0, |end, record| {
        *end += record.len();
        Some(*end)
    });
    Sample::records(records.concat().leak(), ends.collect::<Vec<_>>().leak()).unwrap()
}

fn log_probability(model: &Model<'_>, records: &[Vec<u8>]) -> f64 {
    let mut memory = vec![0; Scorer::size(model)];
    let mut scorer = Scorer::new(model, &mut memory).unwrap();
    records.iter().map(|record| scorer.score(record)).sum()
}

/// A string of a model that loses no mass, cut off at `longest`.
fn draw(model: &Model<'_>, dice: &mut Dice, longest: usize) -> Vec<u8> {
    let mut left = dice.unit();
    let mut is_chosen = |state: &usize| {
        left -= model.initial_weight(*state);
        left < 0.0
    };
    let (mut state, mut text) = (
        (0..model.states()).find(&mut is_chosen).unwrap(),
        Vec::new(),
    );
    while text.len() < longest {
        let mut left = dice.unit();
        let Some(arc) = model.arcs(state).find(|arc| {
            left -= arc.weight;
            left < 0.0
        }) else {
            break;
        };
        text.push(model.alphabet().code(arc.symbol));
        state = arc.target;
    }
    text
}

/// A thread for each task, started from the last.
struct ThreadEach;

impl Threads for ThreadEach {
    fn run(&self, tasks: &mut [Task<'_>]) {
        std::thread::scope(|scope| {
            for task in tasks.iter_mut().rev() {
                scope.spawn(task);
            }
        });
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} against {expected}"
    );
}
