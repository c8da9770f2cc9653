//! States that a file gives any numbers, numbered from 0 in the same order.

use kmps_core::model::{Builder, MAX_STATES};

/// Ids below this, which are nearly all, are known again by one bit: 4 MB at most.
const SMALL: u64 = 1 << 25;

/// A set whose memory follows the number of ids, however large they are.
#[derive(Default)]
pub(super) struct StateIds {
    ids: Vec<u64>,
    small_seen: Vec<u64>,
    /// The number of ids when repeats were last removed.
    distinct: usize,
}

impl StateIds {
    /// False once there are clearly too many for a model.
    pub(super) fn insert(&mut self, id: u64) -> bool {
        if self.is_new(id) {
            self.ids.push(id);
            if self.ids.len() > (2 * self.distinct + 1024).min(MAX_STATES + MAX_STATES / 2) {
                self.sort();
            }
        }
        self.distinct <= MAX_STATES
    }

    /// May also be true of a large id that is not.
    fn is_new(&mut self, id: u64) -> bool {
        if id >= SMALL {
            return self.ids.last() != Some(&id);
        }
        let (word, bit) = ((id / 64) as usize, 1 << (id % 64));
        if word >= self.small_seen.len() {
            self.small_seen.resize(word + 1, 0);
        }
        let before = self.small_seen[word];
        self.small_seen[word] |= bit;
        before & bit == 0
    }

    /// Whether the ids are already 0, 1, 2 and so on.
    fn are_dense(&self) -> bool {
        self.ids
            .last()
            .is_none_or(|&last| last == self.ids.len() as u64 - 1)
    }

    /// To be called after the last `insert` and before anything else.
    pub(super) fn sort(&mut self) {
        self.ids.sort_unstable();
        self.ids.dedup();
        self.distinct = self.ids.len();
    }

    pub(super) fn remove(&mut self, id: u64) {
        self.ids.retain(|&other| other != id);
    }

    pub(super) fn count(&self) -> usize {
        self.ids.len()
    }

    /// The state that an inserted id stands for.
    pub(super) fn state(&self, id: u64) -> usize {
        match self.are_dense() {
            true => id as usize,
            false => self.ids.partition_point(|&other| other < id),
        }
    }

    pub(super) fn name(&self, state: usize) -> Vec<u8> {
        self.ids[state].to_string().into_bytes()
    }

    /// States need names only if their numbers differ from their ids.
    fn named(&self) -> &[u64] {
        if self.are_dense() { &[] } else { &self.ids }
    }

    pub(super) fn name_bytes(&self) -> usize {
        let digits = |id: &u64| id.checked_ilog10().unwrap_or(0) as usize + 1;
        self.named().iter().map(digits).sum()
    }

    pub(super) fn add_names(&self, builder: &mut Builder<'_>) -> kmps_core::Result<()> {
        let mut ids = self.named().iter();
        ids.try_for_each(|id| builder.name(id.to_string().into_bytes()))
    }
}
