//! A set of contexts with a distribution of the next event for each, and its automaton.
//!
//! A context's distribution comes from all of its occurrences, including those where a longer
//! context applies. So a string's probability from the root is its expected frequency in the data,
//! which is what scanning and short fragments need.

use super::contexts::{Contexts, ROOT};
use super::sample::Events;
use super::{Options, naming};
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
            Some(())
        };
        let added = visit(events.all[0]).and_then(|()| events.for_each(progress, visit));
        added.ok_or(options.too_many_states(events.boundary.into()))
    }

    /// Counts what follows each context in `events`, and turns the counts into probabilities.
    pub(super) fn estimate(
        &mut self,
        events: &Events<'_>,
        smoothing: f64,
        progress: &mut dyn FnMut(f64),
    ) {
        self.contexts.complete();
        let (contexts, width) = (&self.contexts, self.contexts.width);
        let rows = &mut self.rows[..contexts.len() * width];
        rows.fill(0.0);
        let mut context = contexts.next(ROOT, events.boundary);
        events.for_each(progress, |event| {
            if event == events.gap() {
                context = ROOT;
            } else {
                rows[context * width + usize::from(event)] += 1.0;
                context = contexts.next(context, event);
            }
            Some(())
        });
        for context in contexts.sorted().rev().filter(|&context| context != ROOT) {
            for event in 0..width {
                rows[contexts.suffix(context) * width + event] += rows[context * width + event];
            }
        }
        self.smooth(smoothing);
    }

    /// Without `smoothing`, Witten-Bell interpolation: a context trusts its suffix as much as one
    /// occurrence for each distinct outcome that it has seen. A floor worth one occurrence in the
    /// whole sample then stops a long run of certain contexts from making the rest underflow.
    fn smooth(&mut self, smoothing: f64) {
        let (contexts, width) = (&self.contexts, self.contexts.width);
        let outcomes = width - usize::from(self.endless);
        let uniform = 1.0 / outcomes as f64;
        let floor = match smoothing > 0.0 {
            true => smoothing,
            false => uniform / (self.row(ROOT).iter().sum::<f64>() + 1.0),
        };
        for context in contexts.sorted() {
            let (row, suffix) = (context * width, contexts.suffix(context) * width);
            let counts = &self.rows[row..row + outcomes];
            let total: f64 = counts.iter().sum();
            let trust = match (total > 0.0, smoothing > 0.0) {
                (false, _) => 1.0,
                (true, true) => 0.0,
                (true, false) => counts.iter().filter(|&&count| count > 0.0).count() as f64,
            };
            for event in 0..outcomes {
                let inherited = (context != ROOT).then(|| self.rows[suffix + event]);
                let count = self.rows[row + event] + trust * inherited.unwrap_or(uniform);
                self.rows[row + event] = count / (total + trust);
            }
        }
        for row in self.rows.chunks_mut(width).take(contexts.len()) {
            for probability in &mut row[..outcomes] {
                *probability = with_floor(*probability, floor, outcomes);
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
