//! Forward vectors met earlier, kept to rule out later ones.
//!
//! A prefix is *dominated* by another that is allowed the same endings and has more weight in each
//! of its states: whatever follows, the other does better. Behind `top` such cached vectors it cannot make
//! the list. That is a fact about the strings, so forgetting a cached vector costs time and nothing else.

use bytemuck::{cast, cast_mut, cast_slice};

use crate::base::arena::Arena;
use crate::base::ordered::Rounded;
use crate::base::proof::Budget;
use crate::base::wide::Wide;

/// The bits of a mantissa that a level keeps.
const FRACTION_BITS: u32 = 32;
/// The levels by which a cached vector must lead: about 1e-9, well clear of what counts as a tie.
const LEAD: i64 = 6;
/// Lists are by length class and last symbol, so more would mostly stay empty.
const MOST_LISTS: usize = 1 << 14;
/// The cached vectors tried for one prefix. Those that win move to the front of their list.
const MOST_TRIED: usize = 4096;
/// The steps charged for reaching a cached vector, which is seldom in cache.
const STEPS_A_VECTOR: usize = 64;
const NONE: i64 = -1;
/// In `levels`: a state that the vector in hand lacks.
const ABSENT: i64 = i64::MIN;

/// A weight as an integer in the same order; `None` below 2 to the power of about -2 billion.
fn level(weight: Wide) -> Option<i64> {
    let Rounded { exponent, fraction } = Rounded::new(weight, FRACTION_BITS, 0);
    Some(exponent.checked_mul(1 << FRACTION_BITS)? + fraction).filter(|&level| level != ABSENT)
}

/// Room for one of the next three.
type Cell = [i64; 2];

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Link {
    /// The place of the list's next vector, or `NONE`.
    next: i64,
    /// Bit `state % 64` is set for each state of this vector.
    support: i64,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Shape {
    class: i64,
    entries: i64,
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    state: i64,
    level: i64,
}

pub(super) struct DominanceCache<'a> {
    /// A [`Link`] to the first vector of each list, then the vectors. Each is a [`Link`], a
    /// [`Shape`], and then an [`Entry`] for each of its states.
    pool: &'a mut [Cell],
    lists: usize,
    used: usize,
    /// By state, for the vector in hand. All `ABSENT` between calls.
    levels: &'a mut [i64],
}

impl<'a> DominanceCache<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, pool: usize) -> Self {
        DominanceCache {
            pool: arena.take_dirty(pool),
            lists: 0,
            used: 0,
            levels: arena.take_dirty(states),
        }
    }

    /// Until this is called, nothing is kept.
    pub(super) fn start(&mut self) {
        self.lists = (self.pool.len() / 16).min(MOST_LISTS);
        self.used = self.lists;
        self.pool[..self.lists].fill(cast(Link {
            next: NONE,
            support: 0,
        }));
        self.levels.fill(ABSENT);
    }

    /// Whether `top` cached vectors dominate this vector; if not, it joins them. Vectors of one `class` are
    /// allowed the same endings. Only those with the same `hint` are compared.
    pub(super) fn dominates(
        &mut self,
        class: usize,
        hint: u8,
        vector: (&[u32], &[Wide]),
        top: usize,
        budget: &mut Budget,
    ) -> bool {
        let (states, weights) = vector;
        if self.lists == 0 || top > MOST_TRIED {
            return false;
        }
        let (mut support, mut comparable) = (0, true);
        for (&state, &weight) in states.iter().zip(weights) {
            debug_assert!(self.levels[state as usize] == ABSENT);
            self.levels[state as usize] = level(weight).unwrap_or(ABSENT);
            comparable &= self.levels[state as usize] != ABSENT;
            support |= 1 << (state % 64);
        }
        let key = (class as u64) << 8 | u64::from(hint);
        let list = ((key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) % self.lists as u64) as usize;
        let shape = Shape {
            class: class as i64,
            entries: states.len() as i64,
        };
        let beaten = comparable && self.count_wins(list, support, shape, top, budget) == top;
        if comparable && !beaten && states.len() + 2 <= self.pool.len() - self.used {
            self.pool[self.used] = cast(Link {
                next: *self.next(list),
                support,
            });
            self.pool[self.used + 1] = cast(shape);
            for (entry, &state) in self.pool[self.used + 2..].iter_mut().zip(states) {
                *entry = cast(Entry {
                    state: state.into(),
                    level: self.levels[state as usize],
                });
            }
            *self.next(list) = self.used as i64;
            self.used += states.len() + 2;
        }
        states
            .iter()
            .for_each(|&state| self.levels[state as usize] = ABSENT);
        beaten
    }

    fn next(&mut self, link: usize) -> &mut i64 {
        &mut cast_mut::<Cell, Link>(&mut self.pool[link]).next
    }

    fn count_wins(
        &mut self,
        list: usize,
        support: i64,
        Shape { class, entries }: Shape,
        top: usize,
        budget: &mut Budget,
    ) -> usize {
        let (mut before, mut wins, mut steps) = (list, 0, 0);
        for _ in 0..MOST_TRIED {
            let Ok(cached) = usize::try_from(*self.next(before)) else {
                break;
            };
            let Link {
                next,
                support: its_support,
            } = cast(self.pool[cached]);
            let its: Shape = cast(self.pool[cached + 1]);
            steps += STEPS_A_VECTOR;
            let mut led = 0;
            if support & !its_support == 0 && its.class == class {
                for &Entry { state, level } in
                    cast_slice(&self.pool[cached + 2..][..its.entries as usize])
                {
                    let ours = self.levels[state as usize];
                    steps += 2;
                    if ours + LEAD > level {
                        break;
                    }
                    led += i64::from(ours != ABSENT);
                }
            }
            wins += usize::from(led == entries);
            if led == entries && before != list {
                *self.next(before) = next;
                *self.next(cached) = core::mem::replace(self.next(list), cached as i64);
            } else {
                before = cached;
            }
            if wins == top {
                break;
            }
        }
        budget.spend(steps);
        wins
    }
}
