//! The course of a hard search: which bundles are made next, and the sweeps under them.
//!
//! Counting edits takes a cell for each number of them. So the first bundles put a price on each
//! edit instead, and refund it for all the edits allowed: a Lagrangian bound, with one cell a
//! position. At the best price it is nearly tight, as edits far apart are nearly independent.
//! Whatever gap is left goes to bundles that do count, and that the priced ones keep small.
//!
//! The schedule stops as soon as the answer is proved:
//!
//! 1. With the smallest bundles, move the price down and then up while the bound on the whole
//!    input falls. Levenshtein searches have no prices, and make one counting pass instead.
//! 2. Double the bundles, trying a lower price each time, while that lowers the bound notably.
//! 3. Count edits, forward and then backward, each pass discarding what the last one rules out.
//!    Double the bundles when they stop shrinking.
//!
//! After each stage, sweeps may take about as many steps as its bundles took. Neither kind of work
//! can then cost much more than the other, whichever turns out to be the one that was needed.

use super::bundle::{BundleBound, Bundles};
use super::lanes::{LANES, Lanes};
use super::refine::{Pass, Refiner};
use super::weights::Weights;
use crate::base::arena::Arena;
use crate::base::ordered::Key;
use crate::base::shortage::{Attempt, require_room};
use crate::base::simd::Level;
use crate::nearest::search::Search;
use crate::nearest::upper_bound::UpperBound;

/// The most vectors in a bundle.
const LARGEST: usize = 1024;
/// Prices are natural logs. They are tried this factor apart, within these limits.
const PRICE_STEP: f64 = 1.2;
const PRICES: core::ops::Range<f64> = 0.001..20.0;

/// A change in a bound of about 2%.
const NOTABLE: Key = 1 << 15;

pub(super) struct Tightener<'t, 's, 'm> {
    search: &'t mut Search<'s, 'm>,
    weights: Weights<'t>,
    level: Level,
    /// The last bundles kept. They go backward, except between the two passes of a pair.
    kept: Bundles<'t>,
    /// What the next pass fills.
    next: Bundles<'t>,
    moved: &'t mut [f32],
    arena: Arena<'t>,
    /// Vectors a bundle.
    size: usize,
    /// The budget after the last sweeps.
    mark: u64,
}

impl<'t, 's, 'm> Tightener<'t, 's, 'm> {
    /// Gives nothing if that would leave sweeps under `reserve` bytes.
    pub(super) fn new(
        search: &'t mut Search<'s, 'm>,
        weights: Weights<'t>,
        level: Level,
        (mut arena, reserve): (Arena<'t>, usize),
    ) -> Option<Self> {
        let (shape, rows) = (
            &search.query.shape,
            arena.remaining() / 3 / size_of::<Lanes>(),
        );
        let [kept, next] = [(); 2].map(|()| Bundles::new(&mut arena, shape, rows));
        let moved = arena.take_dirty(shape.states * shape.symbols);
        (arena.check().is_ok() && arena.remaining() >= reserve).then_some(Tightener {
            mark: search.budget.left(),
            search,
            weights,
            level,
            kept,
            next,
            moved,
            arena,
            size: LANES,
        })
    }

    /// Goes on until the answer is proved, or the memory or budget ends. `price` is a guess at
    /// what the last edit gains.
    pub(super) fn run(&mut self, price: f64) -> Attempt {
        let shape = &self.search.query.shape;
        // An insertion at a price would make a cell depend on itself.
        if shape.indels || shape.is_free() {
            self.next.reset(shape.levels(), 1.0);
            self.pass(false, false)?;
            core::mem::swap(&mut self.kept, &mut self.next);
            self.sweep(1)?;
        } else {
            self.with_prices(price.clamp(PRICES.start, PRICES.end))?;
        }
        let mut allowance = 0;
        while !self.search.is_proved() && self.size <= LARGEST {
            // Discarding needs a good string to measure against.
            self.beam(allowance)?;
            if self.search.is_proved() {
                break;
            }
            let (before, start) = (self.kept.used(), self.search.budget.left());
            self.count_edits()?;
            allowance = (start - self.search.budget.left()) / 2;
            self.sweep(1)?;
            // While the bundles shrink fast, the same size is still doing good.
            if self.kept.used() > before / 2 {
                self.size *= 2;
            }
        }
        Ok(())
    }

    /// A forward pass and a backward one that count edits, each discarding by the one before.
    fn count_edits(&mut self) -> Attempt {
        for forward in [true, false] {
            self.next.reset(self.search.query.shape.levels(), 1.0);
            self.pass(forward, true)?;
            core::mem::swap(&mut self.kept, &mut self.next);
        }
        Ok(())
    }

    /// Tunes the price for ever larger bundles, while that closes a good part of the gap.
    fn with_prices(&mut self, mut price: f64) -> Attempt {
        let (mut root, guess) = (Key::MAX, price);
        self.try_price(price, &mut root)?;
        for step in [1.0 / PRICE_STEP, PRICE_STEP] {
            while price >= guess || step < 1.0 {
                if !PRICES.contains(&(price * step)) || !self.try_price(price * step, &mut root)? {
                    break;
                }
                price *= step;
            }
        }
        self.sweep(1)?;
        let mut improving = true;
        while improving && !self.search.is_proved() && self.size < LARGEST {
            self.size *= 2;
            let before = root;
            // Merging inflates the gain of an edit, so the best price falls as the size grows.
            if self.try_price(price / PRICE_STEP, &mut root)? {
                price /= PRICE_STEP;
            } else {
                self.try_price(price, &mut root)?;
            }
            improving = before.saturating_sub(root) > 8 * NOTABLE;
            let cost = self.mark - self.search.budget.left();
            self.sweep(if improving { 1 } else { 4 })?;
            // The budget may well end first, and then the best string so far should be a good one.
            if self.size >= 8 * LANES {
                self.beam(cost / 2)?;
            }
        }
        Ok(())
    }

    /// Makes priced bundles, and keeps them if they lower the bound on the whole input, `root`.
    /// Says whether they lowered it by enough to go on.
    fn try_price(&mut self, price: f64, root: &mut Key) -> Attempt<bool> {
        self.next.reset(1, libm::exp(-price) as f32);
        self.pass(false, false)?;
        let upper = BundleBound::new(
            &self.next,
            self.search.query,
            self.weights,
            self.level,
            self.moved,
        );
        let bound =
            self.search
                .root_bound(&upper, self.search.query.shape.edits, self.arena.scope());
        let gain = root.saturating_sub(bound);
        if gain > 0 {
            core::mem::swap(&mut self.kept, &mut self.next);
            *root = bound;
        }
        Ok(gain > NOTABLE)
    }

    /// Fills `next`; if `opposed`, with the help of `kept`, which has the opposite direction.
    fn pass(&mut self, forward: bool, opposed: bool) -> Attempt {
        let mut arena = self.arena.scope();
        let mut refiner = Refiner::new(&mut arena, &self.search.query.shape, self.size);
        require_room(arena.check().is_ok())?;
        let pass = Pass {
            query: self.search.query,
            weights: self.weights,
            forward,
            opposite: opposed.then_some(&self.kept),
            floor: self.search.floor(),
        };
        let (made, budget) = (&mut self.next, &mut self.search.budget);
        self.level.run(
            #[inline(always)]
            || refiner.run(&pass, made, budget),
        )
    }

    /// Sweeps of fixed width, which get to the end and so find strings.
    fn beam(&mut self, allowance: u64) -> Attempt {
        self.with_bound(|search, upper, arena| {
            search.narrow();
            search.widen(upper, arena, allowance)
        })
    }

    /// Sweeps for up to `times` as long as the bundles took to make.
    fn sweep(&mut self, times: u64) -> Attempt {
        let allowance = (self.mark - self.search.budget.left()).saturating_mul(times);
        self.with_bound(|search, upper, arena| search.deepen(upper, arena, allowance))
    }

    fn with_bound(
        &mut self,
        work: impl FnOnce(&mut Search<'s, 'm>, &mut dyn UpperBound, &mut Arena<'t>) -> Attempt,
    ) -> Attempt {
        let mut upper = BundleBound::new(
            &self.kept,
            self.search.query,
            self.weights,
            self.level,
            self.moved,
        );
        work(self.search, &mut upper, &mut self.arena)?;
        self.mark = self.search.budget.left();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::vec;

    use super::*;
    use crate::base::ordered;
    use crate::base::proof::Budget;
    use crate::model::{Builder, Plan, Symbols};
    use crate::nearest::{Options, Query, Ranking, enumerate};

    /// Searches seldom get this far, so it is driven by hand.
    #[test]
    fn counting_after_prices_discards_much_and_never_the_best_string() {
        const STATES: usize = 9;
        let mut seed = 1u32;
        let mut random = |bound: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 16) as usize % bound
        };
        for case in 0..30 {
            let mut plan = Plan::new(Symbols::Bytes(b"abc"), STATES, 6 * STATES);
            plan.normalize = true;
            let [mut storage, mut scratch] = [plan.size(), 1 << 20].map(|size| vec![0; size]);
            let mut builder = Builder::new(&plan, &mut storage).unwrap();
            for arc in 0..6 * STATES {
                let weight = (1 + random(30)).pow(2) as f64;
                builder
                    .arc(arc / 6, arc as u8 % 3, random(STATES), weight)
                    .unwrap();
                builder.stop(arc / 6, 20.0).unwrap();
            }
            builder.initial(0, 1.0).unwrap();
            let model = builder.finish().unwrap();
            let text = [(); 12].map(|()| b"abc"[random(3)]);
            let mut options = Options {
                edits: 3,
                ..Options::default()
            };
            let found = enumerate(&model, &text, &options, &mut scratch).unwrap();
            let best = found.get(0).unwrap().log_probability;
            options.threshold = libm::exp(best);

            let query = Query::new(&model, &text, &options).unwrap();
            let mut arena = Arena::new(&mut scratch);
            let mut ranking = Ranking::new(&mut arena, &query.shape);
            let mut search = Search::new(&query, &mut ranking, Budget::new(0));
            let weights = Weights::new(&model, &mut arena).unwrap();
            let tightener = Tightener::new(&mut search, weights, Level::detect(), (arena, 0));
            let (mut tightener, mut root) = (tightener.unwrap(), Key::MAX);
            tightener
                .try_price(0.1 * f64::from(case), &mut root)
                .unwrap();
            assert!(ordered::least(root + 1).ln() >= best);
            for _ in 0..3 {
                tightener.count_edits().unwrap();
                tightener
                    .with_bound(|search, upper, arena| {
                        root = search.root_bound(upper, 3, arena.scope());
                        Ok(())
                    })
                    .unwrap();
                assert!(ordered::least(root + 1).ln() >= best, "case {case}");
            }
            assert!(ordered::least(root).ln() < best + 0.1, "case {case}");
            assert!(tightener.kept.used() < 2 * 13 * STATES, "case {case}");
        }
    }
}
