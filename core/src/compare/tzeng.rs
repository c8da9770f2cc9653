//! What the two forms of Tzeng's algorithm share: the strings of a basis, and the verdict.

use super::Options;
use super::joint::{Joint, log_ratio};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::wide::Wide;

/// How far apart two log probabilities may be, for each symbol and for stopping.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Tolerance(f64);

impl Tolerance {
    /// Far above the rounding of one step, and below any difference that a file means.
    pub(super) const DEFAULT: Tolerance = Tolerance(1e-9);

    pub(super) fn of(options: &Options) -> Result<Self> {
        match options.tolerance {
            0.0 => Ok(Self::DEFAULT),
            tolerance @ 0.0..=1.0 => Ok(Tolerance(tolerance)),
            other => Err(Error::argument(c"the tolerance must be from 0 to 1").with_value(other)),
        }
    }

    /// Whether these probabilities of a string of `length` symbols count as different.
    pub(super) fn tells_apart(self, probabilities: [Wide; 2], length: usize) -> bool {
        self.is_passed_by(log_ratio(probabilities), length)
    }

    pub(super) fn is_passed_by(self, log_ratio: f64, length: usize) -> bool {
        log_ratio.abs() > self.0 * (length + 1) as f64
    }
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Node {
    parent: u32,
    symbol: u32,
    length: u32,
}

/// The strings of a basis: each is an earlier one and a symbol. Node 0 is the empty string.
pub(super) struct Strings<'a> {
    nodes: &'a mut [Node],
    count: usize,
}

/// A string that may join the basis: a node and a symbol, or `None` for the empty string.
pub(super) type Extension = Option<(usize, u8)>;

impl<'a> Strings<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, most: usize) -> Self {
        Strings {
            nodes: arena.take_dirty(most),
            count: 0,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The `index`th string to test, breadth first; `None` when the basis has no more.
    pub(super) fn candidate(&self, index: usize, joint: &Joint<'_>) -> Option<Extension> {
        let Some(index) = index.checked_sub(1) else {
            return Some(None);
        };
        let symbols = joint.symbols().len();
        (index / symbols < self.count).then_some(Some((index / symbols, (index % symbols) as u8)))
    }

    pub(super) fn length(&self, string: Extension) -> usize {
        string.map_or(0, |(parent, _)| self.nodes[parent].length as usize + 1)
    }

    pub(super) fn push(&mut self, string: Extension) {
        let (parent, symbol) = string.unwrap_or_default();
        self.nodes[self.count] = Node {
            parent: parent as u32,
            symbol: symbol.into(),
            length: self.length(string) as u32,
        };
        self.count += 1;
    }

    /// Writes the symbols of `string`, and returns their number.
    pub(super) fn spell(&self, string: Extension, symbols: &mut [u8]) -> usize {
        let (mut node, mut symbol) = string.unwrap_or_default();
        let length = self.length(string);
        for place in symbols[..length].iter_mut().rev() {
            *place = symbol;
            (node, symbol) = (
                self.nodes[node].parent as usize,
                self.nodes[node].symbol as u8,
            );
        }
        length
    }
}

/// What an engine found. A witness's symbols are in the buffer that it was given.
pub(super) enum Verdict {
    Equal,
    Differ { length: usize },
    Undecided,
}
