//! The size of the whole trie, estimated without building it.
//!
//! This is Knuth's method: on a random path from the root, each row stands for as many as the
//! inverse of the chance of reaching it. A child is chosen in proportion to its bound, which its
//! subtree's size roughly follows, so a few paths are enough.

use super::trie::Trie;
use crate::sample::Random;
use crate::scan::prefix_scorer::PrefixScorer;

/// Random descents. The estimate need only be right to a factor of about 2.
const PATHS: usize = 32;
/// The steps on one path. A longer one is cut short, which makes the estimate low.
const DEEPEST: u32 = 64;

/// Uses the seeds and sums of `trie`, which must be empty.
pub(super) fn rows(trie: &mut Trie<'_>, scorer: &PrefixScorer<'_>, window: u32) -> f64 {
    let (least, symbols) = (scorer.least_onward(), 0..(trie.width - 1) as u8);
    let (mut total, mut random) = (0.0, Random::new(0));
    for _ in 0..PATHS {
        let (mut size, mut rows) = (scorer.start(&mut trie.seeds), 1.0);
        for _ in 1..window.min(DEEPEST) {
            let vector = trie.seeds.vector(0, size);
            let children = symbols
                .clone()
                .map(|symbol| (symbol, scorer.look(vector, symbol).onward));
            let (mut sum, mut chosen) = (0.0, None);
            for (symbol, bound) in children.filter(|&(_, bound)| bound >= least) {
                sum += bound;
                if random.unit() * sum <= bound {
                    chosen = Some((symbol, bound));
                }
            }
            let Some((symbol, bound)) = chosen else {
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
    1.0 + total / PATHS as f64
}
