//! The searches, over any machine that can bound the strings that start with a prefix.
//!
//! A string's rank is the least of its own and those of its prefixes' bounds. It depends on the
//! string alone and never rises along a path, so pruning by it is exact in spite of rounding, and
//! the answer is the same in whatever order memory makes the search go.

use super::frontier::Frontier;
use super::memory::Spare;
use super::rank::{self, Rank};
use super::ranking::{Ranking, Shortlist};
use super::{Goal, Method, Options};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::model::Alphabet;
use crate::sample;

/// The steps charged for taking a prefix from the frontier.
const STEPS_A_PREFIX: usize = 400;
/// The steps charged for each symbol of it that is looked up in the tree, and likely not in cache.
const STEPS_A_LINK: usize = 32;

/// A machine that has read a prefix, and can take symbols back.
pub(crate) trait Prefix {
    /// A budget of its own for finding the best path; 0 for the default.
    const SEED_STEPS: u64 = 0;

    /// The symbols read.
    fn length(&self) -> usize;
    /// Takes back all but the first `length` symbols.
    fn truncate(&mut self, length: usize);
    /// Takes back every symbol, and from now on sums over paths.
    fn sum_paths(&mut self);
    /// Reads a symbol whose bound is not 0. Without room, it changes nothing and gives `false`.
    fn push(&mut self, symbol: u8, budget: &mut Budget) -> bool;
    /// Whether `top` prefixes met before do better than this one, which ends in `last`, whatever
    /// follows. It is asked at most once for each prefix.
    fn is_dominated(&mut self, _last: u8, _top: usize, _budget: &mut Budget) -> bool {
        false
    }
    /// The probability of the prefix as a whole string.
    fn probability(&self) -> Wide;
    /// For each symbol, a bound on the allowed strings that continue the prefix with it.
    fn bound_children(&mut self, bounds: &mut [Wide], budget: &mut Budget);
}

pub(crate) struct Search<'a> {
    shortlist: Shortlist<'a>,
    frontier: Frontier<'a>,
    bounds: &'a mut [Wide],
    error_probability: Option<f64>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        arena: &mut Arena<'a>,
        symbols: usize,
        options: &Options,
        spare: Spare,
    ) -> Self {
        Search {
            shortlist: Shortlist::new(arena, options, spare),
            frontier: Frontier::new(arena, symbols, options, spare),
            bounds: arena.take_dirty(symbols),
            error_probability: None,
        }
    }

    /// The exact or the best-path search, on a machine that starts out weighing best paths.
    pub(crate) fn run<P: Prefix>(&mut self, machine: &mut P, options: &Options) {
        let (goal, budget) = (options.goal(), Budget::new(options.budget));
        if options.method == Method::BestPath {
            self.best_first(machine, &goal, budget);
            return self.rescore(machine, false);
        }
        // The best path's string comes first, so that even a search cut short has an answer.
        let seed = Goal {
            top: 1,
            threshold: 0.0,
            ..goal
        };
        self.best_first(machine, &seed, Budget::new(P::SEED_STEPS));
        self.rescore(machine, true);
        self.best_first(machine, &goal, budget);
    }

    /// Takes the best prefix, over and over, until none can improve the list.
    fn best_first(&mut self, machine: &mut impl Prefix, goal: &Goal, mut budget: Budget) {
        self.shortlist.aim(goal);
        self.frontier.clear();
        machine.truncate(0);
        // Now and then the search follows the best child regardless, to find good strings early.
        let (mut expanded, mut dive_from, mut dive_until) = (0usize, 0, 0);
        let mut rank = rank::ABOVE_ALL;
        loop {
            if expanded >= dive_from && self.frontier.is_between_dives() {
                let ahead = goal.min_length.saturating_sub(machine.length());
                dive_until = expanded.saturating_add(ahead).saturating_add(64);
                dive_from = dive_until.saturating_add((dive_until - expanded).saturating_mul(4));
            }
            self.expand(machine, goal, rank, expanded < dive_until, &mut budget);
            expanded = expanded.saturating_add(1);
            if self.frontier.is_between_dives() {
                dive_until = 0;
            }
            match self.advance(machine, goal, &mut budget) {
                Some(next) => rank = next,
                None => return,
            }
        }
    }

    fn expand(
        &mut self,
        machine: &mut impl Prefix,
        goal: &Goal,
        rank: Rank,
        dive: bool,
        budget: &mut Budget,
    ) {
        let length = machine.length();
        if length >= goal.min_length {
            let probability = machine.probability();
            self.shortlist.offer(
                rank::of(probability).min(rank),
                self.frontier.path(),
                probability,
            );
        }
        if length < goal.max_length {
            machine.bound_children(self.bounds, budget);
            let children = self.bounds.iter().zip(0..=u8::MAX);
            let children = children.map(|(&bound, symbol)| (rank::of(bound).min(rank), symbol));
            let children = children.filter(|&(rank, _)| self.shortlist.may_admit(rank));
            let lost = self.frontier.branch(children, dive);
            self.shortlist.lose(lost);
        }
    }

    /// Moves the machine to the next prefix worth expanding, and gives its rank.
    fn advance(
        &mut self,
        machine: &mut impl Prefix,
        goal: &Goal,
        budget: &mut Budget,
    ) -> Option<Rank> {
        loop {
            self.shortlist.tick();
            if self.frontier.is_between_dives()
                && !self.shortlist.may_admit(self.frontier.best_heaped())
            {
                return None;
            }
            let (rank, shared) = self.frontier.advance()?;
            let path = self.frontier.path();
            machine.truncate(shared.min(machine.length()));
            budget.spend(
                STEPS_A_PREFIX + (path.len() - shared) * STEPS_A_LINK + 4 * self.bounds.len(),
            );
            if !self.shortlist.admits(rank, path) {
                continue;
            }
            if budget.is_spent() {
                self.shortlist.lose(rank.max(self.frontier.best()));
                return None;
            }
            if !path[machine.length()..]
                .iter()
                .all(|&symbol| machine.push(symbol, budget))
            {
                self.shortlist.lose(rank);
            } else if !machine.is_dominated(path[path.len() - 1], goal.top, budget) {
                return Some(rank);
            }
        }
    }

    /// The Monte Carlo search. `draw` gives a string's codes with its probability over
    /// `exp(log_mass)`. Every string drawn is scored, so one of probability `p` is missed with
    /// chance at most `exp(-p draws)`: the search ends when that is small enough for all those wanted.
    pub(crate) fn monte_carlo(
        &mut self,
        machine: &mut impl Prefix,
        alphabet: &Alphabet<'_>,
        options: &Options,
        log_mass: f64,
        mut draw: impl FnMut(&mut [u8], &mut Budget) -> Option<usize>,
    ) -> Result<()> {
        let allowed_error = sample::allowed_error(options.error_probability)?;
        let (goal, mut budget) = (options.goal(), Budget::new(options.budget));
        self.shortlist.aim(&goal);
        let ceiling = self.ceiling(machine, &goal, &mut budget);
        let buffer = self.frontier.buffer();
        let room = buffer.len().min(goal.max_length);
        let (mut draws, mut error) = (0u64, 1.0);
        while error > allowed_error && !budget.is_spent() && self.shortlist.may_admit(ceiling) {
            let length = draw(&mut buffer[..room], &mut budget);
            budget.spend(STEPS_A_PREFIX);
            if let Some(length) = length.filter(|&length| length >= goal.min_length) {
                let string = &mut buffer[..length];
                string
                    .iter_mut()
                    .for_each(|code| *code = alphabet.map[usize::from(*code)]);
                let worthwhile = |rank| self.shortlist.may_admit(rank);
                let (rank, probability) =
                    score(machine, string, self.bounds, worthwhile, &mut budget);
                self.shortlist.offer(rank, string, probability);
            }
            self.shortlist.tick();
            draws += 1;
            let chance = libm::exp(self.shortlist.log_floor() - log_mass);
            let wanted = (goal.top as f64).min(1.0 / chance).max(1.0);
            error = (wanted * libm::exp(-chance * draws as f64)).min(1.0);
        }
        self.error_probability = Some(if self.shortlist.may_admit(ceiling) {
            error
        } else {
            0.0
        });
        self.shortlist.lose(ceiling);
        self.shortlist.forgive_ties();
        Ok(())
    }

    /// A rank that no allowed string exceeds.
    fn ceiling(&mut self, machine: &mut impl Prefix, goal: &Goal, budget: &mut Budget) -> Rank {
        machine.truncate(0);
        let mut ceiling = rank::NONE;
        if goal.max_length > 0 {
            machine.bound_children(self.bounds, budget);
            ceiling = self
                .bounds
                .iter()
                .map(|&bound| rank::of(bound))
                .fold(ceiling, Rank::max);
        }
        if goal.min_length == 0 {
            ceiling = ceiling.max(rank::of(machine.probability()));
        }
        ceiling
    }

    /// Turns to sums over paths, and gives the strings held those probabilities; and ranks, if `rerank`.
    fn rescore(&mut self, machine: &mut impl Prefix, rerank: bool) {
        machine.sum_paths();
        self.shortlist.rescore(|string, old| {
            let (rank, probability) =
                score(machine, string, self.bounds, |_| true, &mut Budget::new(0));
            (if rerank { rank } else { old }, probability)
        });
    }

    pub(crate) fn finish(self, alphabet: &Alphabet<'_>) -> Ranking<'a> {
        let mut ranking = self.shortlist.finish(alphabet);
        ranking.error_probability = self.error_probability;
        ranking
    }
}

/// A string's rank and probability; 0 if it does not fit, or as soon as it is not `worthwhile`.
fn score(
    machine: &mut impl Prefix,
    string: &[u8],
    bounds: &mut [Wide],
    worthwhile: impl Fn(Rank) -> bool,
    budget: &mut Budget,
) -> (Rank, Wide) {
    machine.truncate(0);
    let mut rank = rank::ABOVE_ALL;
    for &symbol in string {
        machine.bound_children(bounds, budget);
        rank = rank.min(rank::of(bounds[usize::from(symbol)]));
        if rank == rank::NONE || !worthwhile(rank) || !machine.push(symbol, budget) {
            return (rank::NONE, Wide::ZERO);
        }
    }
    let probability = machine.probability();
    (rank.min(rank::of(probability)), probability)
}
