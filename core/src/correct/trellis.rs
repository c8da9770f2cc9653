//! The Viterbi recurrence over a model and a channel, with a bounded number of rows of steps.

use libm::log;

use super::channel::{Channel, Options};
use super::column::{BEGUN, Column, DELETED, INSERTED, Path, Step};
use super::openings::Openings;
use super::prospects::{Kind, Logs, MARGIN, Prospects};
use super::queue::Queue;
use crate::base::arena::Arena;
use crate::model::Model;

/// The shortest window. Paths through a learned model agree within about this many symbols.
const LEAST_WINDOW: usize = 32;

/// The end of the part of the best path that is settled.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    /// Nothing is settled.
    Start,
    At {
        state: usize,
        score: f64,
    },
    /// No path explains the record.
    Lost,
}

pub(super) struct Trellis<'a> {
    model: Model<'a>,
    channel: Channel<'a>,
    log_weights: &'a mut [f64],
    log_finals: &'a mut [f64],
    /// The current observation's log probability, for each value of a `u8` original.
    by_original: &'a mut [f64],
    now: Column<'a>,
    before: Column<'a>,
    /// The scores of the marked column.
    marked: &'a mut [f64],
    /// Only with deletions.
    queue: Option<Queue<'a>>,
    /// Only with insertions.
    openings: Option<Openings<'a>>,
    pub(super) prospects: Prospects<'a>,
    /// With [`Kind::Ending`]: the least score of a whole path that is looked for.
    pub(super) aim: f64,
    /// No path that was dropped since this was reset could have scored more.
    pub(super) best_dropped: f64,
    /// A row for the anchor, one for each symbol of the window, and one for all that follow.
    steps: &'a mut [Step],
    pub(super) beam: f64,
}

impl<'a> Trellis<'a> {
    /// Takes all of the arena. Call `prepare` before use.
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'a>, options: &Options<'_>) -> Self {
        let states = model.states();
        Trellis {
            model: *model,
            channel: Channel::new(arena, model.alphabet.count(), options),
            log_weights: arena.take_dirty(model.arc_count()),
            log_finals: arena.take_dirty(states),
            by_original: arena.take(256),
            now: Column::new(arena, states),
            before: Column::new(arena, states),
            marked: arena.take_dirty(states),
            queue: (options.deletion_rate > 0.0).then(|| Queue::new(arena, states)),
            openings: (options.insertion_rate > 0.0).then(|| Openings::new(arena, states)),
            prospects: Prospects::new(arena, states),
            aim: f64::NEG_INFINITY,
            best_dropped: f64::NEG_INFINITY,
            steps: {
                // The prospects take the place of four rows, which keeps the least memory as it is.
                let least = states.saturating_mul(LEAST_WINDOW + 2)
                    - Prospects::bytes(states) / size_of::<Step>();
                arena.take_dirty(least.max(arena.remaining() / size_of::<Step>()))
            },
            beam: match options.beam > 0.0 {
                true => options.beam,
                false => f64::INFINITY,
            },
        }
    }

    pub(super) fn prepare(&mut self) {
        let weights = self.log_weights.iter_mut().zip(self.model.weights);
        let finals = self.log_finals.iter_mut().zip(self.model.finals);
        weights.chain(finals).for_each(|(to, by)| *to = log(*by));
        if let Some(openings) = &mut self.openings {
            openings.find(&self.model);
        }
        // A beam drops paths by a rule of its own.
        if self.beam == f64::INFINITY {
            let logs = Logs {
                model: &self.model,
                weights: self.log_weights,
                finals: self.log_finals,
            };
            self.prospects
                .survey(logs, Arena::new(bytemuck::cast_slice_mut(self.steps)));
        }
    }

    /// The most symbols whose steps can be kept.
    pub(super) fn window(&self) -> usize {
        self.steps.len() / self.model.states() - 2
    }

    /// Fills row 0.
    pub(super) fn begin(&mut self, anchor: Anchor) {
        self.now.clear(self.beam);
        let mut begin = |state: usize, score: f64| {
            let (step, origin) = (BEGUN, state as u32);
            let path = Path {
                score,
                step,
                origin,
            };
            self.now.offer(self.steps, state, path);
        };
        match anchor {
            Anchor::Lost => {}
            Anchor::At { state, score } => begin(state, score),
            Anchor::Start => {
                let suspects = match self.model.start as usize {
                    start if self.model.is_deterministic() => start..start + 1,
                    _ => 0..self.model.states(),
                };
                let starts = suspects.filter(|&state| self.model.initial[state] > 0.0);
                starts.for_each(|state| begin(state, log(self.model.initial[state])));
                self.close_column(0);
            }
        }
    }

    /// Extends every path by the observation of `code`, keeping the steps in `row`.
    pub(super) fn advance(&mut self, code: u8, row: usize) {
        let symbol = self.model.alphabet.symbol(code);
        let inserted = self.channel.observe(symbol, self.by_original);
        // As a local, the column's fields stay in registers.
        let mut now = core::mem::replace(&mut self.before, core::mem::take(&mut self.now));
        now.clear(self.beam);
        let (model, by_original) = (&self.model, &self.by_original[..256]);
        let steps = &mut self.steps[row * model.states()..];
        for state in self.before.live() {
            let (score, origin) = (self.before.scores[state], self.before.origins[state]);
            let path = |gain: f64, step| Path {
                score: score + gain,
                step,
                origin,
            };
            let arcs = model.arc_range(state);
            let labels = model.symbols[arcs.clone()].iter();
            let moves = labels.zip(&model.targets[arcs.clone()]);
            let moves = moves.zip(&self.log_weights[arcs.clone()]).zip(arcs);
            for (((&symbol, &target), weight), arc) in moves {
                let path = path(weight + by_original[usize::from(symbol)], arc as Step);
                now.offer(steps, target as usize, path);
            }
            now.offer(steps, state, path(inserted, INSERTED));
        }
        self.now = now;
        self.close_column(row);
        self.now.arrange();
    }

    /// The least that a path's score and the most that it can gain must come to.
    fn cut(&self) -> f64 {
        let sure = |state: usize| self.now.scores[state] + self.prospects.least[state];
        match self.prospects.kind {
            Kind::Unknown => f64::NEG_INFINITY,
            Kind::Ending => self.aim - MARGIN,
            Kind::Merging => self.now.live().map(sure).fold(f64::NEG_INFINITY, f64::max) - MARGIN,
        }
    }

    /// Drops the paths that cannot win, and extends the others by any number of deletions, best
    /// first (Dijkstra's algorithm).
    fn close_column(&mut self, row: usize) {
        let cut = self.cut();
        let (most, best_dropped) = (&*self.prospects.most, &mut self.best_dropped);
        let mut can_win = |state: usize, score: f64| {
            let best = score + most[state];
            if best < cut {
                *best_dropped = best_dropped.max(best);
            }
            best >= cut
        };
        let keeps_all = cut == f64::NEG_INFINITY;
        if !keeps_all {
            self.now.retain(&mut can_win);
        }
        let Some(queue) = &mut self.queue else {
            return;
        };
        let (model, now) = (&self.model, &mut self.now);
        let steps = &mut self.steps[row * model.states()..];
        let in_beam = |state: &usize| now.scores[*state] + self.channel.deleted >= now.floor;
        for state in now.live().filter(in_beam) {
            queue.raise(state, now.scores);
        }
        while let Some(state) = queue.pop(now.scores) {
            let (score, origin) = (now.scores[state] + self.channel.deleted, now.origins[state]);
            for arc in model.arc_range(state) {
                let path = Path {
                    score: score + self.log_weights[arc],
                    step: DELETED | arc as Step,
                    origin,
                };
                let target = model.targets[arc] as usize;
                if (keeps_all || can_win(target, path.score)) && now.offer(steps, target, path) {
                    queue.raise(target, now.scores);
                }
            }
        }
    }

    /// From now on, each path remembers the state it is in now.
    pub(super) fn mark(&mut self) {
        self.now.mark(self.marked);
    }

    fn origin(&self, state: Option<usize>) -> Anchor {
        state.map_or(Anchor::Lost, |state| {
            let state = self.now.origins[state] as usize;
            let score = self.marked[state];
            Anchor::At { state, score }
        })
    }

    /// The state that it is best to stop in, and the score of doing so.
    fn best_stop(&self) -> (Option<usize>, f64) {
        let mut best = (None, f64::NEG_INFINITY);
        for state in self.now.live() {
            let score = self.now.scores[state] + self.log_finals[state];
            if score > best.1 || (score == best.1 && Some(state) < best.0) {
                best = (Some(state), score);
            }
        }
        best
    }

    /// Where the best path was at the mark, given that the record ends now.
    pub(super) fn origin_of_best(&self) -> Anchor {
        self.origin(self.best_stop().0)
    }

    /// Where the best path was at the mark, if that is so whatever comes next.
    pub(super) fn common_origin(&self) -> Option<Anchor> {
        let least = self.openings.as_ref().map_or(f64::MIN, |openings| {
            openings.hopeless_below(&self.now, self.best_stop().1, self.channel.inserted)
        });
        let mut hopeful = self.now.live().filter(|&s| self.now.scores[s] >= least);
        let first = hopeful.next();
        let origin = first.map(|state| self.now.origins[state]);
        let agree = hopeful.all(|state| Some(self.now.origins[state]) == origin);
        agree.then(|| self.origin(first))
    }

    /// The original codes of the path that is in `state` at `row`, from the last.
    pub(super) fn trace(&self, mut state: usize, mut row: usize) -> impl Iterator<Item = u8> + '_ {
        let model = &self.model;
        core::iter::from_fn(move || {
            let mut step = self.steps[row * model.states() + state];
            while step == INSERTED {
                row -= 1;
                step = self.steps[row * model.states() + state];
            }
            if step == BEGUN {
                return None;
            }
            let arc = step & !DELETED;
            row -= usize::from(arc == step);
            state = model.first_arc.partition_point(|&first| first <= arc) - 1;
            Some(model.alphabet.code(model.symbols[arc as usize]))
        })
    }

    /// The log probability of a record that ends at `anchor`.
    pub(super) fn total(&self, anchor: Anchor) -> f64 {
        match anchor {
            Anchor::At { state, score } => score + self.log_finals[state] + self.channel.finished,
            _ => f64::NEG_INFINITY,
        }
    }
}
