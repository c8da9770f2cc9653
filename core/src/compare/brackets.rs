//! Brackets on the L1, maximum and logarithmic distances, which are NP-hard to find exactly.
//!
//! A depth-first walk visits every prefix whose mass is above a floor, and counts those strings
//! exactly. What lies under each prefix that it turns back from is bounded by that prefix's two
//! masses. The floor falls, pass by pass, until the budget ends or no string is left.

use super::joint::{Joint, Vector, Vectors, log_ratio};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::proof::Budget;
use crate::base::wide::Wide;

/// The longest prefix walked.
const DEPTH: usize = 512;
/// The entries allowed for each prefix on the path, on average.
const BREADTH: usize = 128;
/// The next floor, as a fraction of the heaviest prefix that was under the last.
const FLOOR_FALL: f64 = 0.125;

/// The least and the most that a number can be.
#[derive(Clone, Copy, Default)]
pub(super) struct Bracket {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Bracket {
    /// Applies a rising function to both ends.
    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Bracket {
            lower: function(self.lower),
            upper: function(self.upper),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Brackets {
    pub(super) l1: Bracket,
    pub(super) max: Bracket,
    /// In nats.
    pub(super) log: Bracket,
    /// Whether the first model was seen to have a string that the second does not.
    pub(super) escapes: bool,
}

impl Brackets {
    fn count_string(&mut self, probabilities: [Wide; 2]) {
        let [first, second] = probabilities.map(|p| p.over_power_of_two(0));
        let (gap, log_gap) = ((first - second).abs(), log_ratio(probabilities).abs());
        self.l1 = self.l1.map(|sum| sum + gap);
        self.max = self.max.map(|most| most.max(gap));
        self.log = self.log.map(|most| most.max(log_gap));
        self.escapes |= probabilities[1].is_zero() && !probabilities[0].is_zero();
    }

    fn count_subtree(&mut self, masses: [Wide; 2]) {
        let [first, second] = masses.map(|mass| mass.over_power_of_two(0));
        self.l1 = Bracket {
            lower: self.l1.lower + (first - second).abs(),
            upper: self.l1.upper + first + second,
        };
        self.max.upper = self.max.upper.max(first).max(second);
        // Some string's ratio is at least that of the sums.
        self.log = Bracket {
            lower: self.log.lower.max(log_ratio(masses).abs()),
            upper: f64::INFINITY,
        };
        self.escapes |= masses[1].is_zero();
    }

    fn tighten(&mut self, other: Brackets) {
        let both = |a: Bracket, b: Bracket| Bracket {
            lower: a.lower.max(b.lower),
            upper: a.upper.min(b.upper),
        };
        self.l1 = both(self.l1, other.l1);
        self.max = both(self.max, other.max);
        self.log = both(self.log, other.log);
        self.escapes |= other.escapes;
    }
}

/// A prefix on the path: where its vector starts and ends, and the next symbol to try.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Frame {
    start: usize,
    end: usize,
    symbol: usize,
}

struct Walk<'a> {
    vectors: Vectors<'a>,
    path: &'a mut [Frame],
}

impl<'a> Walk<'a> {
    fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Walk {
            vectors: Vectors::new(arena, states, Self::room(states) + states),
            path: arena.take_dirty(DEPTH),
        }
    }

    /// The most entries on the path.
    fn room(states: usize) -> usize {
        states + DEPTH * BREADTH.min(states)
    }

    /// Also gives the mass of the heaviest prefix that only the floor kept out.
    fn pass(
        &mut self,
        joint: &Joint<'_>,
        masses: &[Wide],
        floor: Wide,
        budget: &mut Budget,
    ) -> (Brackets, Wide) {
        let (mut found, mut heaviest_left, mut depth) = (Brackets::default(), Wide::ZERO, 0);
        let mut next: Option<Vector> = Some(self.vectors.start(joint, budget));
        loop {
            if let Some(vector) = next.take() {
                let under = self
                    .vectors
                    .dot(joint, vector.clone(), |state| masses[state]);
                let heavier = if under[0] > under[1] {
                    under[0]
                } else {
                    under[1]
                };
                let has_room = depth < DEPTH && vector.end <= Self::room(joint.states());
                budget.spend(vector.len());
                if heavier > floor && has_room && !budget.is_spent() {
                    found.count_string(self.vectors.probabilities(joint, vector.clone()));
                    self.path[depth] = Frame {
                        start: vector.start,
                        end: vector.end,
                        symbol: 0,
                    };
                    depth += 1;
                } else if !heavier.is_zero() {
                    found.count_subtree(under);
                    if has_room && heavier > heaviest_left {
                        heaviest_left = heavier;
                    }
                }
            }
            let Some(Frame { start, end, symbol }) = self.path[..depth].last_mut() else {
                return (found, heaviest_left);
            };
            if *symbol == joint.symbols().len() {
                depth -= 1;
            } else {
                next = self
                    .vectors
                    .step(joint, *start..*end, *symbol as u8, *end, budget)
                    .ok();
                *symbol += 1;
            }
        }
    }
}

pub(super) fn size(joint: &Joint<'_>) -> usize {
    Arena::measure(|arena| Walk::new(arena, joint.states()))
}

/// `masses` has one for each state of both models.
pub(super) fn find(
    joint: &Joint<'_>,
    masses: &[Wide],
    mut budget: Budget,
    scratch: &mut [u8],
) -> Result<Brackets> {
    let mut arena = Arena::new(scratch);
    let mut walk = Walk::new(&mut arena, joint.states());
    arena.check()?;
    let (mut best, mut heaviest_left) = walk.pass(joint, masses, FLOOR_FALL.into(), &mut budget);
    while !heaviest_left.is_zero() && !budget.is_spent() {
        let found;
        (found, heaviest_left) = walk.pass(joint, masses, heaviest_left * FLOOR_FALL, &mut budget);
        best.tighten(found);
    }
    Ok(best)
}
