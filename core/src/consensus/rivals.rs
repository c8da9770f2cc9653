//! Forward vectors met earlier, kept to rule out later ones.
//!
//! A prefix is *dominated* by another that is allowed the same endings and has more weight in each
//! of its states: whatever follows, the other does better. Behind `top` such rivals it cannot make
//! the list. That is a fact about the strings, so forgetting a rival costs time and nothing else.

use crate::base::arena::Arena;
use crate::base::proof::Budget;
use crate::base::wide::Wide;

/// The bits of a mantissa that a level keeps.
const FRACTION_BITS: u32 = 32;
/// The levels by which a rival must lead: about 1e-9, well clear of what counts as a tie.
const LEAD: i64 = 6;
const MOST_LISTS: usize = 1 << 14;
/// The rivals tried for one prefix. Those that win move to the front of their list.
const MOST_TRIED: usize = 4096;
/// The steps charged for reaching a rival, which is seldom in cache.
const STEPS_A_RIVAL: usize = 64;
const NONE: i64 = -1;
/// In `levels`: a state that the vector in hand lacks.
const ABSENT: i64 = i64::MIN;

/// A weight as an integer in the same order; `None` below 2 to the power of about -2 billion.
fn level(weight: Wide) -> Option<i64> {
    let fraction = (weight.over_power_of_two(weight.exponent()).to_bits() - 1f64.to_bits())
        >> (52 - FRACTION_BITS);
    Some(weight.exponent().checked_mul(1 << FRACTION_BITS)? + fraction as i64)
        .filter(|&level| level != ABSENT)
}

pub(super) struct Rivals<'a> {
    /// The first rival of each list, then the rivals. Each is `[next, support]`, `[class, entries]`,
    /// and then `[state, level]` for each entry. `support` has bit `state % 64` set for each.
    pool: &'a mut [[i64; 2]],
    lists: usize,
    used: usize,
    /// By state, for the vector in hand. All `ABSENT` between calls.
    levels: &'a mut [i64],
}

impl<'a> Rivals<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, pool: usize) -> Self {
        Rivals {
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
        self.pool[..self.lists].fill([NONE, 0]);
        self.levels.fill(ABSENT);
    }

    /// Whether `top` rivals dominate this vector; if not, it joins them. Vectors of one `class` are
    /// allowed the same endings. Only those with the same `hint` are compared.
    pub(super) fn beat(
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
            self.levels[state as usize] = level(weight).unwrap_or(ABSENT);
            comparable &= self.levels[state as usize] != ABSENT;
            support |= 1 << (state % 64);
        }
        let key = (class as u64) << 8 | u64::from(hint);
        let list = ((key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) % self.lists as u64) as usize;
        let shape = [class as i64, states.len() as i64];
        let beaten = comparable && self.count_wins(list, support, shape, top, budget) == top;
        if comparable && !beaten && states.len() + 2 <= self.pool.len() - self.used {
            self.pool[self.used] = [self.pool[list][0], support];
            self.pool[self.used + 1] = shape;
            for (entry, &state) in self.pool[self.used + 2..].iter_mut().zip(states) {
                *entry = [state.into(), self.levels[state as usize]];
            }
            self.pool[list][0] = self.used as i64;
            self.used += states.len() + 2;
        }
        states
            .iter()
            .for_each(|&state| self.levels[state as usize] = ABSENT);
        beaten
    }

    fn count_wins(
        &mut self,
        list: usize,
        support: i64,
        [class, entries]: [i64; 2],
        top: usize,
        budget: &mut Budget,
    ) -> usize {
        let (mut before, mut wins, mut steps) = (list, 0, 0);
        for _ in 0..MOST_TRIED {
            let Ok(rival) = usize::try_from(self.pool[before][0]) else {
                break;
            };
            let ([next, its_support], [its_class, its_entries]) =
                (self.pool[rival], self.pool[rival + 1]);
            steps += STEPS_A_RIVAL;
            let mut led = 0;
            if support & !its_support == 0 && its_class == class {
                for &[state, level] in &self.pool[rival + 2..][..its_entries as usize] {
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
                self.pool[before][0] = next;
                self.pool[rival][0] = core::mem::replace(&mut self.pool[list][0], rival as i64);
            } else {
                before = rival;
            }
            if wins == top {
                break;
            }
        }
        budget.spend(steps);
        wins
    }
}
