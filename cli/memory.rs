//! Working buffers under `--memory`.

use kmps_host::failure::Result;
use kmps_host::jobs::Allowance;

use crate::args::Common;

impl Common {
    pub fn allowance(&self) -> Allowance {
        Allowance(self.memory)
    }

    pub fn arena(&self, size: usize) -> Result<Vec<u8>> {
        self.allowance().arena(size)
    }

    pub fn roomy_arena(&self, least: usize, usual: usize) -> Result<Vec<u8>> {
        self.allowance().roomy_arena(least, usual)
    }
}
