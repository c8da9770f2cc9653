//! The counts of a dense automaton, which are also its weights: each over its state's total.
//!
//! They are `f32`, so that a vector holds twice as many and the matrices stay in the cache.

use core::ops::Range;

use crate::base::arena::{Arena, CACHE_LINE};

/// Rows are padded to a multiple of this many states.
pub(super) const LANES: usize = 16;

/// The size and kind of an automaton, and where each of its counts is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::learn) struct Shape {
    pub(in crate::learn) states: usize,
    pub(super) symbols: usize,
    pub(super) endless: bool,
    /// Whether it is an HMM: an arc is a move times its target's emission of the symbol, and the
    /// last state only starts.
    pub(in crate::learn) is_hmm: bool,
}

impl Shape {
    pub(in crate::learn) fn new(
        size: &crate::learn::corpus::Dimensions,
        states: usize,
        is_hmm: bool,
    ) -> Self {
        Shape {
            states,
            symbols: size.symbols,
            endless: size.endless,
            is_hmm,
        }
    }

    #[inline(always)]
    pub(super) fn side(&self) -> usize {
        self.states.next_multiple_of(LANES)
    }

    /// The states below this number are those that arcs can enter.
    #[inline(always)]
    pub(super) fn targets(&self) -> usize {
        self.states - usize::from(self.is_hmm)
    }

    /// One a symbol, or one in all.
    #[inline(always)]
    pub(super) fn matrices(&self) -> usize {
        if self.is_hmm { 1 } else { self.symbols }
    }

    #[inline(always)]
    fn line(&self, number: usize) -> Range<usize> {
        number * self.side()..(number + 1) * self.side()
    }

    /// How often each state starts a string.
    #[inline(always)]
    pub(super) fn starts(&self) -> Range<usize> {
        self.line(0)
    }

    #[inline(always)]
    pub(super) fn stops(&self) -> Range<usize> {
        self.line(1)
    }

    /// The sum of each state's arcs and stops.
    #[inline(always)]
    pub(super) fn totals(&self) -> Range<usize> {
        self.line(2)
    }

    /// The sum of each state's emissions.
    #[inline(always)]
    pub(super) fn emitted(&self) -> Range<usize> {
        self.line(3)
    }

    /// How often each state of an HMM emits `symbol`.
    #[inline(always)]
    pub(super) fn emissions(&self, symbol: usize) -> Range<usize> {
        self.line(4 + symbol)
    }

    /// The arcs from `state` on `symbol`, by target.
    #[inline(always)]
    pub(super) fn row(&self, symbol: usize, state: usize) -> Range<usize> {
        let matrix = if self.is_hmm { 0 } else { symbol };
        self.line(4 + self.symbols + matrix * self.states + state)
    }

    pub(in crate::learn) fn cells(&self) -> usize {
        self.row(self.symbols - 1, self.states - 1).end
    }
}

/// Counts that are added to every possible event, so that none is ever ruled out.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    pub(super) start: f32,
    pub(super) arc: f32,
    pub(super) stop: f32,
    /// Their sum over one state.
    pub(super) total: f32,
    pub(super) emission: f32,
    /// Their sum over one state.
    pub(super) emitted: f32,
}

impl Prior {
    /// A prior worth about `strength` counts a state.
    pub(super) fn new(shape: &Shape, strength: f32) -> Self {
        /// An HMM finds its structure sooner when its emissions are free to become sparse.
        const EMISSION_SHARE: f32 = 0.4;
        let symbols = shape.symbols as f32;
        let stop = if shape.endless {
            0.0
        } else {
            strength / symbols
        };
        Prior {
            start: strength / shape.states as f32,
            arc: strength / (shape.targets() * shape.matrices()) as f32,
            stop,
            total: strength + stop,
            emission: strength * EMISSION_SHARE / symbols,
            emitted: strength * EMISSION_SHARE,
        }
    }
}

pub(super) struct Counts<'a> {
    pub(super) shape: Shape,
    /// At least [`Shape::cells`]. Those of padding are 0.
    pub(super) cells: &'a mut [f32],
}

impl<'a> Counts<'a> {
    /// Room for `cells`, which hold nothing yet.
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape, cells: usize) -> Self {
        let cells = arena.take_aligned(cells, CACHE_LINE);
        Counts { shape, cells }
    }

    pub(super) fn all(&mut self) -> &mut [f32] {
        &mut self.cells[..self.shape.cells()]
    }

    pub(super) fn copy(&mut self, other: &Counts<'_>) {
        self.shape = other.shape;
        self.all()
            .copy_from_slice(&other.cells[..other.shape.cells()]);
    }

    pub(super) fn sum_totals(&mut self) {
        let (shape, cells) = (self.shape, &mut *self.cells);
        for state in 0..shape.states {
            let rows = (0..shape.matrices()).flat_map(|symbol| &cells[shape.row(symbol, state)]);
            cells[shape.totals()][state] = rows.sum::<f32>() + cells[shape.stops()][state];
            let emissions = (0..shape.symbols).map(|symbol| cells[shape.emissions(symbol)][state]);
            cells[shape.emitted()][state] = emissions.sum();
        }
    }

    /// Takes a part of one count from every event, so that those that the data hardly need fade
    /// to 0. It is close to the update of variational Bayes under a sparse prior.
    pub(super) fn discount(&mut self) {
        /// Variational Bayes takes up to a half.
        const DISCOUNT: f32 = 0.4;
        /// A row with more arcs than this takes more from each, in proportion. Its counts are spread
        /// so thin that losing the least costs nothing, and they would take many iterations to fade.
        const MANY_ARCS: f32 = 12.0;
        let shape = self.shape;
        let rows = (0..shape.matrices())
            .flat_map(|symbol| (0..shape.states).map(move |state| shape.row(symbol, state)));
        for row in rows.chain([shape.starts()]) {
            // Targets compete within a row, whose own sum is discounted only once. So a symbol
            // that was seen once keeps an arc, however that count was spread.
            let row = &mut self.cells[row];
            let (sum, largest) = (row.iter().sum::<f32>(), place_of_largest(row));
            let arcs = row.iter().filter(|&&count| count > DISCOUNT).count();
            let discount = DISCOUNT * (arcs as f32 / MANY_ARCS).max(1.0);
            for (target, count) in row.iter_mut().enumerate() {
                let least = if target == largest { 1e-3 } else { 0.0 };
                *count = (*count - discount).max(least);
            }
            let scale = (sum - DISCOUNT).max(0.0) / row.iter().sum::<f32>();
            row.iter_mut().for_each(|count| *count *= scale);
        }
        let emissions = shape.emissions(0).start..shape.emissions(shape.symbols - 1).end;
        for events in [shape.stops(), emissions] {
            for count in &mut self.cells[events] {
                *count = (*count - DISCOUNT).max(0.0);
            }
        }
        self.sum_totals();
    }
}

/// The first place of the largest of `values`.
pub(super) fn place_of_largest(values: &[f32]) -> usize {
    let better = |best: usize, place: usize| {
        if values[place] > values[best] {
            place
        } else {
            best
        }
    };
    (0..values.len()).fold(0, better)
}
