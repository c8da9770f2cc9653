//! One motif as an engine of `scan::Pattern`, which has no scratch and so uses 8 KB of stack.

use core::ops::ControlFlow;

use crate::base::arena::Arena;
use crate::base::proof::with_tie_margin;
use crate::model::Model;

use super::block::{Buffers, Cursor};
use super::limits::{HOST, SPARE};
use super::set::{MotifSet, Options};

/// Longer motifs are left to the other engines, to bound the buffers on the stack.
const MOST_COLUMNS: usize = 256;
/// The text before a block, a block of ten of the filter's groups, and what it reads past that.
const BUFFER: usize = MOST_COLUMNS + 2560 + SPARE;

/// A chain with a vector filter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain<'a>(MotifSet<'a>);

impl<'a> Chain<'a> {
    /// The engine for strings of probability `floor` or more, the tie margin being already applied.
    /// `None` if the model is not a chain that a vector filter suits, or `arena` lacks the room (at
    /// most 22 KB); nothing is then taken unless the model is a chain.
    pub(crate) fn compile(
        model: &Model<'_>,
        floor: f64,
        both_strands: bool,
        arena: &mut Arena<'a>,
    ) -> Option<Self> {
        // A constant, so that firmware links none of this.
        if !HOST || super::columns(model)? > MOST_COLUMNS || model.alphabet().count() > 4 {
            return None;
        }
        let options = Options {
            both_strands,
            ..Options::default()
        };
        let size = Some(MotifSet::size([*model], &options)).filter(|&s| s <= arena.remaining())?;
        let threshold = [(floor / with_tie_margin(1.0)).min(1.0)];
        let compile = |memory| MotifSet::new([*model], &threshold, &options, memory).ok();
        compile(arena.take_dirty(size))
            .filter(MotifSet::is_vectorised)
            .map(Chain)
    }

    /// The length of every match.
    pub(crate) fn length(&self) -> usize {
        self.0.longest()
    }

    /// Gives `on_match` the start, strand (true for minus) and log probability of each match in
    /// `text`, by start and then the plus strand first, until it breaks.
    pub(crate) fn scan(
        &self,
        text: &[u8],
        mut on_match: impl FnMut(usize, bool, f64) -> ControlFlow<()>,
    ) {
        if !HOST {
            return;
        }
        let mut buffers = Buffers {
            text: &mut [0; BUFFER],
            pairs: &mut [0; BUFFER],
            found: &mut [bytemuck::Zeroable::zeroed(); 96],
        };
        buffers.scan(&self.0, &mut Cursor::default(), text, &mut |hit| {
            on_match(hit.start as usize, hit.reverse, hit.log_probability)
        });
    }
}
