//! The size of the whole trie, estimated without building it.
//!
//! This is Knuth's method: on a random path from the root, each row stands for as many as the
//! inverse of the chance of reaching it. A child is chosen in proportion to its bound, which its
//! subtree's size roughly follows, so a few paths are enough.

use super::trie::{Counts, Trie};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::sample::Random;
use crate::scan::Options;
use crate::scan::prefix_scorer::PrefixScorer;

/// Random descents. The estimate need only be right to a factor of about 2.
const PATHS: usize = 32;
/// The steps on one path. A longer one is cut short, which makes the estimate low.
const DEEPEST: u32 = 64;

/// The descents for an estimate that a buffer is sized by, where a low one costs far more.
const MANY_PATHS: usize = 256;

/// `memory` has room for the root.
pub(super) fn rows(scorer: &PrefixScorer<'_>, window: u32, memory: &mut [u8]) -> f64 {
    descend(scorer, window, memory, PATHS)
}

/// As [`rows`], at more cost.
pub(in crate::scan) fn rows_closely(
    scorer: &PrefixScorer<'_>,
    window: u32,
    memory: &mut [u8],
) -> f64 {
    descend(scorer, window, memory, MANY_PATHS)
}

/// An estimate that needs no bounds, and so no memory: the prefixes whose own probability reaches
/// the threshold, which are more than the rows. At each length they number at most its inverse,
/// and that stands for them all where a prefix has more than one path.
pub(in crate::scan) fn rows_by_mass(model: &Model<'_>, options: &Options) -> f64 {
    if !model.is_deterministic() {
        return 1.0 / options.threshold;
    }
    let longest = options.max_length.unwrap_or(usize::MAX);
    let longest = longest.min(model.states().saturating_add(DEEPEST as usize));
    let (mut total, mut random) = (0.0, Random::new(0));
    for _ in 0..PATHS {
        let mut state = model.start as usize;
        let (mut mass, mut rows) = (model.initial[state], 1.0);
        for _ in 1..longest {
            let arcs = model.arcs(state).map(|arc| (arc.target, mass * arc.weight));
            let Some((target, weight, sum)) = choose(arcs, options.threshold, &mut random) else {
                break;
            };
            (state, mass, rows) = (target, weight, rows * sum / weight);
            total += rows;
        }
    }
    1.0 + total / PATHS as f64
}

/// One of the children whose weight is at least `least`, in proportion to it; its weight; and the
/// weight of them all.
fn choose<T>(
    children: impl Iterator<Item = (T, f64)>,
    least: f64,
    random: &mut Random,
) -> Option<(T, f64, f64)> {
    let (mut sum, mut chosen) = (0.0, None);
    for (child, weight) in children.filter(|&(_, weight)| weight >= least) {
        sum += weight;
        if random.unit() * sum <= weight {
            chosen = Some((child, weight));
        }
    }
    chosen.map(|(child, weight)| (child, weight, sum))
}

fn descend(scorer: &PrefixScorer<'_>, window: u32, memory: &mut [u8], paths: usize) -> f64 {
    let model = &scorer.model;
    let mut trie = Trie::new(&mut Arena::new(memory), model, Counts::root(model));
    trie.clear(model);
    let (least, symbols) = (scorer.least_onward(), 0..(trie.width - 1) as u8);
    let (mut total, mut random) = (0.0, Random::new(0));
    for _ in 0..paths {
        let (mut size, mut rows) = (scorer.start(&mut trie.seeds), 1.0);
        for _ in 1..window.min(DEEPEST) {
            let vector = trie.seeds.vector(0, size);
            let children = symbols
                .clone()
                .map(|symbol| (symbol, scorer.look(vector, symbol).onward));
            let Some((symbol, bound, sum)) = choose(children, least, &mut random) else {
                break;
            };
            rows *= sum / bound;
            total += rows;
            scorer.extend(&mut trie.seeds, &mut size, symbol, least, &mut trie.sums);
            if size == 0 {
                break;
            }
        }
    }
    1.0 + total / paths as f64
}
