//! States that a file gives any numbers, numbered from 0 in the same order.

use kmps_core::model::{Builder, MAX_STATES};

/// A set whose memory follows the number of ids, however large they are.
#[derive(Default)]
pub(super) struct StateIds {
    ids: Vec<u64>,
    /// The length of the part that is in order, with no repeats.
    sorted: usize,
}

impl StateIds {
    /// False once there are clearly too many for a model.
    pub(super) fn insert(&mut self, id: u64) -> bool {
        if self.ids.last() != Some(&id) && !self.is_own_place(id) {
            self.ids.push(id);
            if self.ids.len() >= (2 * self.sorted + 1024).min(2 * MAX_STATES) {
                self.sort();
            }
        }
        self.sorted <= MAX_STATES
    }

    fn is_own_place(&self, id: u64) -> bool {
        usize::try_from(id).is_ok_and(|place| self.ids.get(place) == Some(&id))
    }

    /// To be called after the last `insert` and before anything else.
    pub(super) fn sort(&mut self) {
        self.ids.sort_unstable();
        self.ids.dedup();
        self.sorted = self.ids.len();
    }

    pub(super) fn count(&self) -> usize {
        self.ids.len()
    }

    /// The state that an inserted id stands for.
    pub(super) fn state(&self, id: u64) -> usize {
        match self.is_own_place(id) {
            true => id as usize,
            false => self.ids.partition_point(|&other| other < id),
        }
    }

    pub(super) fn name(&self, state: usize) -> Vec<u8> {
        self.ids[state].to_string().into_bytes()
    }

    /// States need names only if their numbers differ from their ids.
    fn named(&self) -> &[u64] {
        match self.ids.last() {
            Some(&last) if !self.is_own_place(last) => &self.ids,
            _ => &[],
        }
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
