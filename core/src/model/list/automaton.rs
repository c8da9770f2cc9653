//! The minimal automaton of strings that come in order (Daciuk, Mihov, Watson and Watson, 2000).
//!
//! Only the states along the last string are open. One that no later string can pass through is
//! closed: its counts become shares of their sum, which pushes the weights towards the start, and it
//! is replaced by an equal state if there is one. So every arc leads to an earlier state, and the
//! initial state is the last.

use super::census::Census;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::model::{MAX_ARCS, MAX_STATES, limits};

/// The hash table starts this small, so that a list which needs few states touches little memory.
const FIRST_SLOTS: usize = 1 << 10;

/// A state along the last string.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct OpenState {
    /// The count of the string that ends here.
    stop: f64,
    /// Where its branches start.
    first: u32,
    /// Of the arc that enters it.
    symbol: u32,
}

/// An arc from an open state to a closed one.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Branch {
    /// Of all the strings through it.
    count: f64,
    target: u32,
    symbol: u32,
}

/// The arrays of a model.
pub(super) struct States<'a> {
    pub(super) initial: &'a mut [f64],
    pub(super) finals: &'a mut [f64],
    pub(super) first_arc: &'a mut [u32],
    pub(super) symbols: &'a mut [u8],
    pub(super) targets: &'a mut [u32],
    pub(super) weights: &'a mut [f64],
}

pub(super) struct Automaton<'a> {
    /// Until the end, `initial` holds the hash of each closed state.
    closed: States<'a>,
    count: usize,
    /// One more than a closed state's number, or 0. The first `slots_used` are the hash table.
    slots: &'a mut [u32],
    slots_used: usize,
    open: &'a mut [OpenState],
    /// The length of the last string.
    depth: usize,
    branches: &'a mut [Branch],
    branch_count: usize,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, census: &Census, states: usize) -> Self {
        // Each arc beyond a spanning tree's is on a string of its own.
        let arcs = (states + census.strings).min(MAX_ARCS);
        let branches = (census.longest * census.characters.len()).min(census.strings);
        Automaton {
            closed: States {
                initial: arena.take_dirty(states),
                finals: arena.take_dirty(states),
                first_arc: arena.take_dirty(states + 1),
                symbols: arena.take_dirty(arcs),
                targets: arena.take_dirty(arcs),
                weights: arena.take_dirty(arcs),
            },
            count: 0,
            slots: arena.take_dirty(2 * states),
            slots_used: 0,
            open: arena.take(census.longest + 1),
            depth: 0,
            branches: arena.take_dirty(branches),
            branch_count: 0,
        }
    }

    /// Adds a string that comes before none added so far.
    pub(super) fn add(&mut self, symbols: impl Iterator<Item = u8>, count: f64) -> Result<()> {
        for (shared, symbol) in symbols.map(u32::from).enumerate() {
            if shared < self.depth && self.open[shared + 1].symbol == symbol {
                continue;
            }
            self.retreat(shared)?;
            self.depth += 1;
            self.open[self.depth] = OpenState {
                stop: 0.0,
                first: self.branch_count as u32,
                symbol,
            };
        }
        self.open[self.depth].stop += count;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<States<'a>> {
        self.retreat(0)?;
        // It has a longer string than any other state, so it is new.
        self.close(self.open[0])?;
        let (closed, states) = (self.closed, self.count);
        let arcs = closed.first_arc[states] as usize;
        closed.initial[..states].fill(0.0);
        closed.initial[states - 1] = 1.0;
        Ok(States {
            initial: &mut closed.initial[..states],
            finals: &mut closed.finals[..states],
            first_arc: &mut closed.first_arc[..=states],
            symbols: &mut closed.symbols[..arcs],
            targets: &mut closed.targets[..arcs],
            weights: &mut closed.weights[..arcs],
        })
    }

    /// Closes the open states beyond `depth`.
    fn retreat(&mut self, depth: usize) -> Result<()> {
        while self.depth > depth {
            let branch = self.close(self.open[self.depth])?;
            self.branches[self.branch_count] = branch;
            self.branch_count += 1;
            self.depth -= 1;
        }
        Ok(())
    }

    /// Closes the deepest open state, and gives the branch that leads to it.
    fn close(&mut self, state: OpenState) -> Result<Branch> {
        if 2 * self.count >= self.slots_used && self.slots_used < self.slots.len() {
            self.grow();
        }
        let own = state.first as usize..self.branch_count;
        self.branch_count = own.start;
        let branches = &mut self.branches[own.clone()];
        let total = (branches.iter()).fold(state.stop, |sum, branch| sum + branch.count);
        let mut hash = mix(0, (state.stop / total).to_bits());
        for branch in branches {
            branch.count /= total;
            hash = mix(hash, branch.count.to_bits());
            hash = mix(
                hash,
                u64::from(branch.target) << 8 | u64::from(branch.symbol),
            );
        }
        let (stop, branches) = (state.stop / total, &self.branches[own]);
        let target = match self.find(hash, |other| self.closed.is_like(other, stop, branches)) {
            Ok(other) => other,
            Err(slot) => {
                self.closed.push(self.count, stop, branches)?;
                bytemuck::cast_slice_mut(self.closed.initial)[self.count] = hash;
                self.count += 1;
                self.slots[slot] = self.count as u32;
                self.count - 1
            }
        };
        Ok(Branch {
            count: total,
            target: target as u32,
            symbol: state.symbol,
        })
    }

    /// The closed state with this hash that `is_wanted`, or else the free slot where it belongs.
    fn find(
        &self,
        hash: u64,
        is_wanted: impl Fn(usize) -> bool,
    ) -> core::result::Result<usize, usize> {
        let hashes: &[u64] = bytemuck::cast_slice(self.closed.initial);
        let mut slot = (((hash >> 32) * self.slots_used as u64) >> 32) as usize;
        loop {
            match (self.slots[slot] as usize).checked_sub(1) {
                None => return Err(slot),
                Some(state) if hashes[state] == hash && is_wanted(state) => return Ok(state),
                Some(_) => {
                    slot = if slot + 1 < self.slots_used {
                        slot + 1
                    } else {
                        0
                    }
                }
            }
        }
    }

    fn grow(&mut self) {
        self.slots_used = (4 * self.slots_used).max(FIRST_SLOTS).min(self.slots.len());
        self.slots[..self.slots_used].fill(0);
        for state in 0..self.count {
            let hash = bytemuck::cast_slice(self.closed.initial)[state];
            if let Err(slot) = self.find(hash, |_| false) {
                self.slots[slot] = state as u32 + 1;
            }
        }
    }
}

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl States<'_> {
    /// The counts of `branches` are shares here, and in `push`.
    fn is_like(&self, state: usize, stop: f64, branches: &[Branch]) -> bool {
        let arcs = self.first_arc[state] as usize..self.first_arc[state + 1] as usize;
        self.finals[state] == stop
            && arcs.len() == branches.len()
            && arcs.zip(branches).all(|(arc, branch)| {
                (
                    self.symbols[arc].into(),
                    self.targets[arc],
                    self.weights[arc],
                ) == (branch.symbol, branch.target, branch.count)
            })
    }

    fn push(&mut self, state: usize, stop: f64, branches: &[Branch]) -> Result<()> {
        self.first_arc[0] = 0;
        let first = self.first_arc[state] as usize;
        let end = first + branches.len();
        if state == MAX_STATES {
            return Err(limits::TOO_MANY_STATES);
        } else if end > MAX_ARCS {
            return Err(limits::TOO_MANY_ARCS);
        } else if state == self.finals.len() || end > self.targets.len() {
            return Err(Error::too_small(0));
        }
        (self.finals[state], self.first_arc[state + 1]) = (stop, end as u32);
        for (branch, arc) in branches.iter().zip(first..) {
            (self.symbols[arc], self.targets[arc]) = (branch.symbol as u8, branch.target);
            self.weights[arc] = branch.count;
        }
        Ok(())
    }
}
