//! The kinds that search for a small model, alone or against each other.
//!
//! Each entrant learns from the training pieces, is built as the model it would be, and scores the
//! held-out pieces. The winner then learns from all of them.

use core::mem::take;

use super::candidates::Search;
use super::chain::Chain;
use super::corpus::{Corpus, CorpusSpace, Dimensions, Pieces};
use super::em::{Estimate, Shape, Trainer};
use super::merge::{self, Merged};
use super::threads::Threads;
use super::{Kind, Learned, Options, Sample, States};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::{Alphabet, Builder, MAX_ARCS, MAX_NAME_BYTES, Model, Plan, Symbols};
use crate::score::Scorer;

/// The four kinds, and then smaller models.
pub(super) const MAX_TRIALS: usize = 8;
/// Among the best, Baum-Welch gets no more states than this: its time grows with their square.
const MOST_TRAINED: usize = 256;
/// A smaller model is tried with this share of the states that the last one used.
const SHRINK: f64 = 0.4;

/// A model that was tried, and how well it predicted the data that it had not seen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Its kind; never [`Kind::Best`].
    pub kind: Kind,
    /// Its states.
    pub states: usize,
    /// Its arcs.
    pub arcs: usize,
    /// The bits that it takes for each held-out symbol, with a stop as a symbol.
    pub bits_per_symbol: f64,
    /// Whether it won, and went on to learn from all the data.
    pub is_chosen: bool,
}

pub(super) type Trials = heapless::Vec<Trial, MAX_TRIALS>;

/// The states allowed to each kind that enters.
#[derive(Clone, Copy)]
struct Entrants {
    tree: Option<usize>,
    merge: Option<usize>,
    em: Option<Shape>,
    hmm: Option<Shape>,
}

impl Entrants {
    fn new(size: &Dimensions, options: &Options<'_>) -> Result<Self> {
        let (most, symbols) = (options.most_states(), size.symbols);
        let enters = |kind| options.kind == kind || options.kind == Kind::Best;
        // Every arc is counted while training. An HMM's start is one more state.
        let trainable = (MAX_ARCS / symbols).isqrt() - 1;
        let (trained, hidden) = match options.kind {
            Kind::Best => {
                let trained = most.min(MOST_TRAINED).min(trainable);
                (trained, trained - 1)
            }
            Kind::Em | Kind::Hmm if most > trainable => {
                let cause = c"Baum-Welch needs states x states x symbols below 33,554,432; allow fewer states";
                return Err(Error::new(Status::Limit, cause));
            }
            _ => (most, most),
        };
        let tree = || tree_options(options).capacity(size.events(), symbols);
        Ok(Entrants {
            tree: (options.kind == Kind::Best).then(tree),
            merge: enters(Kind::Merge).then_some(most.min(MAX_ARCS / symbols / 2)),
            em: enters(Kind::Em).then(|| Shape::new(size, trained, false)),
            hmm: (enters(Kind::Hmm) && hidden > 0).then(|| Shape::new(size, hidden + 1, true)),
        })
    }

    fn shapes(&self) -> impl Iterator<Item = Shape> + use<> {
        self.em.into_iter().chain(self.hmm)
    }

    fn estimate<'a>(&self, arena: &mut Arena<'a>) -> Option<Estimate<'a>> {
        let cells = self.shapes().map(|shape| shape.cells()).max()?;
        Some(Estimate::new(arena, self.shapes().next()?, cells))
    }

    /// The memory of the model that any entrant can become, its alphabet apart, and of its scorer.
    fn judging_size(&self, symbols: usize) -> (usize, usize) {
        let trained = self.em.map_or(0, |shape| shape.states);
        let states = trained.max(self.tree.max(self.merge).unwrap_or(0));
        let arcs = states.max(trained * trained) * symbols;
        let mut plan = Plan::new(Symbols::Bytes(&[0; 255][..symbols]), states, arcs);
        plan.name_bytes = self.tree.unwrap_or(0).saturating_mul(MAX_NAME_BYTES) + 8 * trained;
        (plan.size(), Scorer::most_size(states, trained, symbols))
    }
}

fn tree_options<'s>(options: &Options<'s>) -> Options<'s> {
    Options {
        kind: Kind::SuffixTree,
        max_states: options.most_states(),
        ..*options
    }
}

/// The memory that only a suffix tree's search needs.
struct TreeScratch<'a> {
    events: &'a mut [u16],
    search: Search<'a>,
    counts: &'a mut [u32],
}

impl<'a> TreeScratch<'a> {
    fn new(arena: &mut Arena<'a>, size: &Dimensions, states: usize, options: &Options<'_>) -> Self {
        TreeScratch {
            events: arena.take_dirty(size.events()),
            search: Search::new(arena, size.events(), size.symbols, states, options),
            counts: arena.take_dirty(states * (size.symbols + 1)),
        }
    }
}

/// The memory of a contest.
pub(super) struct Contest<'a> {
    size: Dimensions,
    entrants: Entrants,
    corpus: CorpusSpace<'a>,
    tree: Option<Chain<'a>>,
    merged: Option<Merged<'a>>,
    /// The best so far of those that Baum-Welch made, and the latest.
    trained: Option<Estimate<'a>>,
    challenger: Option<Estimate<'a>>,
    /// For one entrant at a time, to learn in and then to be judged in.
    scratch: &'a mut [u8],
}

impl<'a> Contest<'a> {
    /// `alphabet_bytes` is the memory that the alphabet takes in a model.
    pub(super) fn new(
        arena: &mut Arena<'a>,
        size: Dimensions,
        alphabet_bytes: usize,
        options: &Options<'_>,
    ) -> Result<Self> {
        let entrants = Entrants::new(&size, options)?;
        let is_judged = matches!(options.kind, Kind::Em | Kind::Best);
        let (model, scorer) = entrants.judging_size(size.symbols);
        let tree = |states| {
            Arena::measure(|arena| TreeScratch::new(arena, &size, states, &tree_options(options)))
        };
        let needs = [
            entrants.tree.map(tree),
            entrants
                .merge
                .map(|_| Arena::measure(|arena| merge::Scratch::new(arena, &size))),
            is_judged.then(|| model.saturating_add(alphabet_bytes).saturating_add(scorer)),
        ];
        let trainers = entrants.shapes();
        let trainers =
            trainers.map(|shape| Arena::measure(|arena| Trainer::new(arena, shape, size.longest)));
        let scratch = needs.into_iter().flatten().chain(trainers).max();
        Ok(Contest {
            size,
            entrants,
            corpus: CorpusSpace::new(arena, &size),
            tree: (entrants.tree).map(|most| Chain::new(arena, most, size.symbols, size.endless)),
            merged: entrants.merge.map(|most| Merged::new(arena, &size, most)),
            trained: entrants.estimate(arena),
            challenger: is_judged.then(|| entrants.estimate(arena)).flatten(),
            scratch: arena.take_dirty(scratch.unwrap_or(0)),
        })
    }

    /// It uses the contest up.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        sample: &Sample<'_>,
        alphabet: Alphabet<'a>,
        options: &Options<'_>,
        threads: &dyn Threads,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Learned<'a>> {
        let corpus = take(&mut self.corpus).fill(sample, &alphabet, &self.size, options.seed)?;
        if options.kind == Kind::Best && corpus.held_out.len() == 0 {
            let cause = c"there is too little data to hold a tenth out: give ten records or more, or name a kind";
            return Err(Error::new(Status::InvalidData, cause));
        }
        let mut run = Run {
            size: self.size,
            entrants: self.entrants,
            corpus: &corpus,
            alphabet: &alphabet,
            options,
            threads,
            scratch: take(&mut self.scratch),
            trials: Trials::new(),
        };
        if let (Some(tree), Some(merged)) = (&mut self.tree, &mut self.merged) {
            run.grow(tree, corpus.training)?;
            run.judge(
                Kind::SuffixTree,
                |plan| tree.plan(&alphabet, plan),
                |to| tree.write(to),
            )?;
            run.merge(merged, corpus.training, &mut |_| {})?;
            run.judge(Kind::Merge, |plan| merged.plan(plan), |to| merged.write(to))?;
        }
        match (&mut self.trained, &mut self.challenger) {
            (Some(best), Some(challenger)) if corpus.held_out.len() > 0 => {
                run.train_several(best, challenger, progress)?;
            }
            (Some(only), _) => run.train(only, only.shape(), &mut |done| progress(0.95 * done))?,
            (None, _) => {}
        }
        let unknown = Error::argument(c"the kind is unknown to this version");
        let states = match run.choose() {
            Kind::SuffixTree => {
                let mut tree = self.tree.take().ok_or(unknown)?;
                run.grow(&mut tree, corpus.all)?;
                States::Contexts(tree)
            }
            Kind::Merge => {
                let mut merged = self.merged.take().ok_or(unknown)?;
                match options.kind {
                    Kind::Merge => run.merge(&mut merged, corpus.all, progress)?,
                    _ => run.merge(&mut merged, corpus.all, &mut |_| {})?,
                }
                States::Merged(merged)
            }
            _ => {
                let mut trained = self.trained.take().ok_or(unknown)?;
                let mut trainer = trainer(run.scratch, trained.shape(), &run.size)?;
                trainer.finish(&mut trained, &corpus, options, threads);
                States::Trained(trained)
            }
        };
        progress(1.0);
        let trials = run.trials;
        Ok(Learned {
            alphabet,
            states,
            symbols_used: corpus.used,
            symbols_skipped: corpus.skipped,
            trials,
        })
    }
}

fn trainer<'s>(scratch: &'s mut [u8], shape: Shape, size: &Dimensions) -> Result<Trainer<'s>> {
    let mut arena = Arena::new(scratch);
    let trainer = Trainer::new(&mut arena, shape, size.longest);
    arena.check().map(|()| trainer)
}

/// What every entrant works with.
struct Run<'r> {
    size: Dimensions,
    entrants: Entrants,
    corpus: &'r Corpus<'r>,
    alphabet: &'r Alphabet<'r>,
    options: &'r Options<'r>,
    threads: &'r dyn Threads,
    scratch: &'r mut [u8],
    trials: Trials,
}

impl Run<'_> {
    fn grow(&mut self, tree: &mut Chain<'_>, pieces: Pieces<'_>) -> Result<()> {
        let (options, states) = (tree_options(self.options), self.entrants.tree.unwrap_or(1));
        let mut arena = Arena::new(self.scratch);
        let scratch = TreeScratch::new(&mut arena, &self.size, states, &options);
        arena.check()?;
        let events = pieces.events(&self.size, scratch.events);
        scratch
            .search
            .grow(&mut tree.contexts, &events, &mut |_| {});
        tree.estimate(&events, &options, scratch.counts, &mut |_| {});
        Ok(())
    }

    fn merge(
        &mut self,
        merged: &mut Merged<'_>,
        pieces: Pieces<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let mut arena = Arena::new(self.scratch);
        let scratch = merge::Scratch::new(&mut arena, &self.size);
        arena
            .check()
            .map(|()| merged.learn(pieces, scratch, progress))
    }

    fn train(
        &mut self,
        estimate: &mut Estimate<'_>,
        shape: Shape,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let mut trainer = trainer(self.scratch, shape, &self.size)?;
        trainer.train(estimate, self.corpus, self.options, self.threads, progress);
        Ok(())
    }

    /// Trains each shape that enters, and then ever smaller ones like the best, while they win.
    fn train_several<'e>(
        &mut self,
        best: &mut Estimate<'e>,
        challenger: &mut Estimate<'e>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        // The share of the time that is left after each model, roughly.
        let falloff = if self.entrants.hmm.is_some() {
            0.5
        } else {
            0.3
        };
        let (mut shapes, mut left) = (self.entrants.shapes(), 1.0);
        let mut leader: Option<Trial> = None;
        while !self.trials.is_full() {
            let entrant = shapes.next();
            let mut shape = entrant.unwrap_or(best.shape());
            if let (None, Some(leader)) = (entrant, leader) {
                shape.states = (leader.states as f64 * SHRINK) as usize;
                // Merging wins only where the data have a small deterministic model, and finds it.
                let is_beaten = |other: &Trial| {
                    other.kind == Kind::Merge && other.bits_per_symbol < leader.bits_per_symbol
                };
                if shape.states <= usize::from(shape.is_hmm) || self.trials.iter().any(is_beaten) {
                    break;
                }
            }
            let mut show = |done: f64| progress(1.0 - left + left * (1.0 - falloff) * done);
            self.train(challenger, shape, &mut show)?;
            left *= falloff;
            let kind = if shape.is_hmm { Kind::Hmm } else { Kind::Em };
            let trial = self.judge(
                kind,
                |plan| challenger.plan(plan),
                |to| challenger.write(to),
            )?;
            if leader.is_none_or(|leader| trial.bits_per_symbol < leader.bits_per_symbol) {
                leader = Some(trial);
                core::mem::swap(best, challenger);
            } else if entrant.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// Builds an entrant's model, and notes how it predicts the held-out pieces.
    fn judge(
        &mut self,
        kind: Kind,
        measure: impl FnOnce(&mut Plan<'_>),
        write: impl FnOnce(&mut Builder<'_>) -> Result<()>,
    ) -> Result<Trial> {
        let mut plan = Plan::new(Symbols::Of(self.alphabet), 0, 0);
        measure(&mut plan);
        let (memory, rest) = self
            .scratch
            .split_at_mut(plan.size().min(self.scratch.len()));
        let mut builder = Builder::new(&plan, memory)?;
        write(&mut builder)?;
        let model = builder.finish()?;
        let trial = Trial {
            kind,
            states: model.states(),
            arcs: model.arc_count(),
            bits_per_symbol: bits_per_symbol(&model, self.corpus.held_out, rest)?,
            is_chosen: false,
        };
        // `train_several` stops when there is no more room.
        let _ = self.trials.push(trial);
        Ok(trial)
    }

    /// Marks the first of the best trials, and gives its kind.
    fn choose(&mut self) -> Kind {
        let trials = self.trials.iter_mut();
        match trials.min_by(|a, b| a.bits_per_symbol.total_cmp(&b.bits_per_symbol)) {
            Some(best) => {
                best.is_chosen = true;
                best.kind
            }
            None => self.options.kind,
        }
    }
}

fn bits_per_symbol(model: &Model<'_>, pieces: Pieces<'_>, memory: &mut [u8]) -> Result<f64> {
    let mut scorer = Scorer::new(model, memory)?;
    let (mut nats, mut events) = (0.0, 0);
    for piece in pieces.iter() {
        scorer.reset();
        let mut codes = [0; 128];
        for symbols in piece.symbols.chunks(codes.len()) {
            for (code, &symbol) in codes.iter_mut().zip(symbols) {
                *code = model.alphabet().code(symbol);
            }
            scorer.feed(&codes[..symbols.len()]);
        }
        nats -= match piece.stops {
            true => scorer.log_probability(),
            false => scorer.log_reached(),
        };
        events += piece.symbols.len() + usize::from(piece.stops);
    }
    Ok(nats / core::f64::consts::LN_2 / events as f64)
}
