//! Every string of the model that is within reach, once each: its prefixes, depth first, each with
//! a band of edit distances.

use crate::base::arena::Arena;
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;
use crate::base::wide::Wide;
use crate::nearest::query::{Query, Shape};
use crate::nearest::vector::{self, Vectors};

/// A distance beyond any limit.
const FAR: usize = usize::MAX / 2;

pub(super) struct Neighbors<'a> {
    /// A slot for each length of prefix.
    vectors: Vectors<'a>,
    /// For each length of prefix, its distance from the input's prefixes that are up to `radius`
    /// shorter or longer.
    bands: &'a mut [usize],
    radius: usize,
    string: &'a mut [u8],
}

impl<'a> Neighbors<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape) -> Self {
        let radius = if shape.indels { shape.edits } else { 0 };
        let (depths, width) = (shape.longest().saturating_add(1), radius.saturating_mul(2));
        Neighbors {
            vectors: Vectors::new(arena, shape, depths),
            bands: arena.take_dirty(depths.saturating_mul(width.saturating_add(1))),
            radius,
            string: arena.take_dirty(shape.longest()),
        }
    }

    /// The model's probability of `symbols`.
    pub(super) fn probability(&mut self, query: &Query<'_>, symbols: &[u8]) -> Wide {
        self.vectors.start(query.model, 0);
        for &symbol in symbols {
            self.vectors.step(query.model, 0, Some(symbol), 0);
        }
        vector::probability(query.model, self.vectors.get(0))
    }

    /// Fills the band of the prefix of `depth` symbols, and gives its least distance.
    fn fill_band(&mut self, query: &Query<'_>, depth: usize) -> usize {
        let (shape, width, mut least) = (&query.shape, 2 * self.radius + 1, FAR);
        for place in 0..width {
            let cell = depth * width + place;
            let read = (depth + place).checked_sub(self.radius);
            self.bands[cell] = match read.filter(|&read| read <= shape.length) {
                None => FAR,
                Some(read) if read == 0 || depth == 0 => read + depth,
                Some(read) => {
                    let last = self.string[depth - 1];
                    let differs = query.symbol(read - 1) != Some(last);
                    let mut best = self.bands[cell - width] + usize::from(differs);
                    if place + 1 < width {
                        best = best.min(self.bands[cell - width + 1] + 1);
                    }
                    if place > 0 {
                        best = best.min(self.bands[cell - 1] + 1);
                    }
                    if depth > 1
                        && read > 1
                        && query.swapped(read - 2) == Some((self.string[depth - 2], last))
                    {
                        best = best.min(self.bands[cell - 2 * width] + 1);
                    }
                    best
                }
            };
            least = least.min(self.bands[cell]);
        }
        least
    }

    /// The least symbol from `least` on that may follow the prefix of `depth` symbols.
    fn next_symbol(&self, query: &Query<'_>, depth: usize, least: usize) -> Option<u8> {
        let model = query.model;
        let firsts = self.vectors.get(depth).iter().filter_map(|entry| {
            let symbols = &model.symbols[model.arc_range(entry.state())];
            symbols.get(symbols.partition_point(|&symbol| usize::from(symbol) < least))
        });
        firsts.min().copied().filter(|_| depth < self.string.len())
    }

    /// Calls `visit` with the symbols and the probability of each string. It returns its steps.
    pub(super) fn run(
        &mut self,
        query: &Query<'_>,
        budget: &mut Budget,
        mut visit: impl FnMut(&[u8], Wide) -> usize,
    ) -> Attempt {
        let (model, shape, width) = (query.model, &query.shape, 2 * self.radius + 1);
        self.vectors.start(model, 0);
        self.fill_band(query, 0);
        // A prefix that has just been entered has tried no symbol.
        let (mut depth, mut untried) = (0, 0);
        loop {
            budget.check()?;
            let place = (shape.length + self.radius).checked_sub(depth);
            if let Some(place) = place.filter(|&place| untried == 0 && place < width)
                && self.bands[depth * width + place] <= shape.edits
            {
                let probability = vector::probability(model, self.vectors.get(depth));
                if !probability.is_zero() {
                    budget.spend(visit(&self.string[..depth], probability));
                }
            }
            budget.spend(width + self.vectors.get(depth).len());
            if let Some(symbol) = self.next_symbol(query, depth, untried) {
                self.string[depth] = symbol;
                if self.fill_band(query, depth + 1) <= shape.edits {
                    budget.spend(self.vectors.step(model, depth, Some(symbol), depth + 1));
                    (depth, untried) = (depth + 1, 0);
                    continue;
                }
            } else if depth == 0 {
                return Ok(());
            } else {
                depth -= 1;
            }
            untried = usize::from(self.string[depth]) + 1;
        }
    }
}
