//! What every search shares: a step budget going in, and a statement of proof coming out.

use super::shortage::{Attempt, Shortage};

/// Whether a search's answer is proved best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proof {
    /// Nothing better exists.
    Exact,
    /// The budget or the memory ended first. No unexplored string has a log probability above this.
    Bound(f64),
}

/// The steps a search may still take. A step is about one arc visited or one number compared, so
/// a budget bounds time whatever the model, and gives the same answer on every machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(u64);

impl Budget {
    /// Some tens of seconds on a desktop processor.
    const DEFAULT: u64 = 20_000_000_000;

    /// 0 asks for the default.
    pub(crate) fn new(steps: u64) -> Self {
        Budget(if steps == 0 { Self::DEFAULT } else { steps })
    }

    pub(crate) fn spend(&mut self, steps: usize) {
        self.0 = self.0.saturating_sub(steps as u64);
    }

    pub(crate) fn left(self) -> u64 {
        self.0
    }

    pub(crate) fn is_spent(self) -> bool {
        self.0 == 0
    }

    /// Stops the work if the budget is spent.
    #[inline]
    pub(crate) fn check(self) -> Attempt {
        match self.is_spent() {
            true => Err(Shortage::Budget),
            false => Ok(()),
        }
    }
}

/// The least value that counts as reaching `threshold`: an exact tie passes in spite of rounding.
pub(crate) fn with_tie_margin(threshold: f64) -> f64 {
    threshold * (1.0 - 1e-9)
}
