//! A set of contexts with a distribution of the next event for each, and its automaton.
//!
//! A context's distribution comes from all of its occurrences, including those where a longer
//! context applies. So a string's probability from the root is its expected frequency in the data,
//! which is what scanning an endless model and scoring short fragments need. A model of whole
//! records never starts part way, and [`Chain::specialise`] fits it better.

use super::contexts::{Contexts, ROOT};
use super::sample::Events;
use super::{Kind, Options, naming};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::{Alphabet, Builder, Plan};

pub(super) struct Chain<'a> {
    pub(super) contexts: Contexts<'a>,
    /// A row for each context: the probability of each symbol, then of stopping.
    pub(super) rows: &'a mut [f64],
    endless: bool,
}

impl<'a> Chain<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, symbols: usize, endless: bool) -> Self {
        Chain {
            contexts: Contexts::new(arena, states, symbols),
            rows: arena.take_dirty(states.saturating_mul(symbols + 1)),
            endless,
        }
    }

    pub(super) fn row(&self, context: usize) -> &[f64] {
        &self.rows[context * self.contexts.width..][..self.contexts.width]
    }

    fn boundary(&self) -> u16 {
        self.contexts.width as u16 - 1
    }

    /// Makes the contexts all those of `events`, up to the order.
    pub(super) fn add_all(
        &mut self,
        events: &Events<'_>,
        options: &Options<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let (contexts, order, mut context) = (&mut self.contexts, options.order(), ROOT);
        contexts.clear();
        let mut visit = |event: u16| {
            if event >= events.boundary {
                context = ROOT;
            } else if contexts.length(context) == order {
                context = contexts.suffix(context);
            }
            if event != events.gap() && order > 0 {
                context = contexts.extend(context, event)?;
            }
            Ok(())
        };
        let added = visit(events.all[0]).and_then(|()| events.for_each(progress, visit));
        added.or(Err(options.too_many_states(events.boundary.into())))
    }

    /// Counts what follows each context in `events`, and turns the counts into probabilities.
    /// `own` has a cell for each of `rows`.
    pub(super) fn estimate(
        &mut self,
        events: &Events<'_>,
        options: &Options<'_>,
        own: &mut [u32],
        progress: &mut dyn FnMut(f64),
    ) {
        self.contexts.complete();
        let (contexts, width) = (&self.contexts, self.contexts.width);
        let own = &mut own[..contexts.len() * width];
        own.fill(0);
        let mut context = contexts.next(ROOT, events.boundary);
        let counted = events.for_each(progress, |event| {
            if event == events.gap() {
                context = ROOT;
            } else {
                own[context * width + usize::from(event)] += 1;
                context = contexts.next(context, event);
            }
            Ok(())
        });
        debug_assert!(counted.is_ok(), "counting adds no context");
        let rows = &mut *self.rows;
        rows[..own.len()].fill(0.0);
        for context in contexts.sorted().rev() {
            let (row, suffix) = (context * width, contexts.suffix(context) * width);
            let is_leaf = rows[row..row + width].iter().all(|&count| count == 0.0);
            for event in 0..width {
                rows[row + event] += f64::from(own[row + event]);
                if context != ROOT {
                    rows[suffix + event] += rows[row + event];
                }
            }
            if is_leaf {
                // It has nothing more to learn from these in `specialise`.
                own[row..row + width].fill(0);
            }
        }

        let outcomes = width - usize::from(self.endless);
        let occurrences: f64 = self.row(ROOT).iter().sum();
        self.interpolate(outcomes, options.smoothing == 0.0);
        if options.kind == Kind::SuffixTree && options.smoothing == 0.0 && !self.endless {
            self.specialise(own);
        }
        // The default is worth one occurrence in the whole sample. Without it, a long run of
        // contexts that are certain of one outcome would make the others underflow.
        let floor = match options.smoothing > 0.0 {
            true => options.smoothing,
            false => 1.0 / (outcomes as f64 * (occurrences + 1.0)),
        };
        for row in self.rows[..own.len()].chunks_mut(width) {
            for probability in &mut row[..outcomes] {
                *probability = with_floor(*probability, floor, outcomes);
            }
        }
    }

    /// Turns counts into frequencies. With `witten_bell`, a context trusts its suffix as much as
    /// one occurrence for each distinct outcome that it has seen; without, only if it has seen none.
    fn interpolate(&mut self, outcomes: usize, witten_bell: bool) {
        let (contexts, width) = (&self.contexts, self.contexts.width);
        let uniform = 1.0 / outcomes as f64;
        for context in contexts.sorted() {
            let (row, suffix) = (context * width, contexts.suffix(context) * width);
            let counts = &self.rows[row..row + outcomes];
            let total: f64 = counts.iter().sum();
            let trust = match (total > 0.0, witten_bell) {
                (false, _) => 1.0,
                (true, false) => 0.0,
                (true, true) => counts.iter().filter(|&&count| count > 0.0).count() as f64,
            };
            for event in 0..outcomes {
                let inherited = (context != ROOT).then(|| self.rows[suffix + event]);
                let count = self.rows[row + event] + trust * inherited.unwrap_or(uniform);
                self.rows[row + event] = count / (total + trust);
            }
        }
    }

    /// Fits each context to the places where no longer one applies, which `own` counts and which
    /// are where its state is used. What it had counts as one occurrence for each outcome.
    fn specialise(&mut self, own: &[u32]) {
        let width = self.contexts.width;
        for (row, own) in self.rows.chunks_mut(width).zip(own.chunks(width)) {
            let total = f64::from(own.iter().sum::<u32>()) + width as f64;
            for (probability, &count) in row.iter_mut().zip(own) {
                *probability = (f64::from(count) + width as f64 * *probability) / total;
            }
        }
    }

    pub(super) fn plan(&self, alphabet: &Alphabet<'_>, plan: &mut Plan<'_>) {
        let name = |context| naming::name(*alphabet, self.contexts.events(context));
        let names = self.contexts.sorted().map(|context| name(context).count());
        plan.states = self.contexts.len();
        plan.arcs = plan.states * alphabet.count();
        plan.name_bytes = names.fold(0, usize::saturating_add);
        plan.endless = self.endless;
    }

    /// States are numbered by the length of their contexts, then by their text.
    pub(super) fn write(&self, builder: &mut Builder<'_>) -> Result<()> {
        let (contexts, boundary) = (&self.contexts, self.boundary());
        builder.initial(contexts.rank(contexts.next(ROOT, boundary)), 1.0)?;
        for (state, context) in contexts.sorted().enumerate() {
            builder.name(naming::name(builder.alphabet(), contexts.events(context)))?;
            let row = self.row(context);
            for (symbol, &probability) in (0..boundary).zip(row) {
                let target = contexts.rank(contexts.next(context, symbol));
                builder.arc(state, symbol as u8, target, probability)?;
            }
            builder.stop(state, row[usize::from(boundary)])?;
        }
        Ok(())
    }
}

/// Raises one of `outcomes` probabilities to at least `floor`, keeping their sum at 1.
pub(super) fn with_floor(probability: f64, floor: f64, outcomes: usize) -> f64 {
    probability * (1.0 - outcomes as f64 * floor) + floor
}
