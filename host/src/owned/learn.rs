//! Models from data: learning a new one, and fitting the weights of one that exists.

use kmps_core::learn::{self, Kind};
use kmps_core::model::Symbols;

use super::error::Result;
use super::model::Model;
use crate::learning::{self, Data, Resources};

/// What [`Model::learn`] makes.
#[derive(Clone, Debug, Default)]
pub struct LearnOptions {
    core: learn::Options<'static>,
    alphabet: Option<String>,
    resources: Resources,
}

impl LearnOptions {
    /// A prediction suffix tree over the characters of the data.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The family of the model.
        kind: Kind => core.kind,
        /// The longest context. Default 32 for a suffix tree and 3 for a chain.
        order: usize => core.order,
        /// The most states; for an HMM, hidden ones. The default depends on the kind.
        max_states: usize => core.max_states,
        /// Ignores where texts start and stop, as suits a genome or a book.
        endless: bool => core.endless,
        /// Takes the symbols to be words between blanks.
        tokens: bool => core.tokens,
        /// Puts this floor under each probability, in place of interpolating with shorter contexts.
        smoothing: f64 => core.smoothing,
        /// Decides the random starts of Baum-Welch, and which texts are held out.
        seed: u64 => core.seed,
        /// Baum-Welch: the most full iterations. Default 20.
        iterations: usize => core.iterations,
        /// Baum-Welch: a factor on the time spent in search of a good start. Default 1.
        effort: f64 => core.effort,
        /// The most threads, which does not change the result. Default: one a core.
        threads: usize => resources.threads,
    }

    /// The symbols, such as `ACGT`. Default: those of the data.
    #[must_use]
    pub fn alphabet(mut self, symbols: impl Into<String>) -> Self {
        self.alphabet = Some(symbols.into());
        self
    }
}

/// How [`Model::fit`] runs Baum-Welch.
#[derive(Clone, Debug, Default)]
pub struct FitOptions {
    core: learn::FitOptions,
    resources: Resources,
}

impl FitOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The most iterations. Default 100.
        iterations: usize => core.iterations,
        /// Stops when an iteration gains less than this, in nats a symbol. Default 1e-6.
        tolerance: f64 => core.tolerance,
        /// Counts each state's first weights as this many observations. Default 0.
        prior: f64 => core.prior,
        /// Holds out the last of every so many texts, and stops when those no longer gain.
        hold_out: usize => core.hold_out_every,
        /// The most threads, which does not change the result. Default: one a core.
        threads: usize => resources.threads,
    }
}

impl Model {
    /// Learns an automaton from `texts`.
    pub fn learn(
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &LearnOptions,
    ) -> Result<Model> {
        let mut data = Data::default();
        texts
            .into_iter()
            .for_each(|text| data.push(b"", text.as_ref()));
        let mut core: learn::Options<'_> = options.core;
        core.symbols = options.alphabet.as_deref().map(match core.tokens {
            true => Symbols::Tokens,
            false => Symbols::Characters,
        });
        Model::build("the learned model", |store| {
            Ok(learning::learn(&data, &core, &options.resources, store, &mut |_| {})?.model)
        })
    }

    /// An automaton with these states and arcs, and weights that suit `texts`. An HMM stays one.
    pub fn fit(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &FitOptions,
    ) -> Result<Model> {
        let (model, mut data, buffer) = (
            self.contents().automaton()?,
            Data::default(),
            &mut Vec::new(),
        );
        for text in texts {
            data.push(b"", self.contents().encode(text.as_ref(), buffer));
        }
        let mut core = options.core;
        core.hmm = learning::is_hmm(model);
        Model::build("the fitted model", |store| {
            Ok(learning::fit(model, &data, &core, &options.resources, store, &mut |_| {})?.model)
        })
    }
}
