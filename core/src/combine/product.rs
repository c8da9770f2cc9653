//! Products of a model with another model or with a DFA, and the total weights of those products.

use super::assemble::Form;
use super::dfa::Dfa;
use super::explore::{self, Explorer, Pair, Pairing};
use super::graph::{Goal, Graph, Shape, Trimmer, keep_positive};
use super::mass::Weigher;
use super::symbol_map::SymbolMap;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;
use crate::model::Model;

/// Two models that read the same string. Its weight is the product of theirs.
pub(crate) struct Product<'m> {
    left: &'m Model<'m>,
    right: &'m Model<'m>,
    map: SymbolMap,
}

impl<'m> Product<'m> {
    pub(crate) fn new(left: &'m Model<'m>, right: &'m Model<'m>) -> Result<Self> {
        let map = SymbolMap::new(&left.alphabet, &right.alphabet)?;
        Ok(Product { left, right, map })
    }

    fn form(&self) -> Form<'m> {
        let mut form = Form::plain(&self.left.alphabet);
        form.endless = self.left.endless && self.right.endless;
        form
    }
}

impl Pairing for Product<'_> {
    fn most(&self) -> Shape {
        // A deterministic model and its equal are always in the same state.
        if self.left.is_deterministic() && self.left == self.right {
            return Shape::of(self.left);
        }
        let mut on_symbol = [0u32; 256];
        for &symbol in self.right.symbols {
            on_symbol[usize::from(symbol)] += 1;
        }
        let partners = |&symbol| on_symbol[usize::from(self.map.get(symbol))] as usize;
        Shape {
            states: self.left.states().saturating_mul(self.right.states()),
            arcs: self
                .left
                .symbols
                .iter()
                .map(partners)
                .fold(0, usize::saturating_add),
        }
    }

    fn starts(&self, mut visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        for left in Graph::of(self.left).starts() {
            for right in Graph::of(self.right).starts() {
                let weight = self.left.initial[left] * self.right.initial[right];
                visit([left as u32, right as u32], keep_positive(weight))?;
            }
        }
        Ok(())
    }

    fn arcs(&self, pair: Pair, mut visit: impl FnMut(u8, Pair, f64) -> Result<()>) -> Result<()> {
        for arc in self.left.arcs(pair[0] as usize) {
            for (target, weight) in self
                .right
                .arcs_on(pair[1] as usize, self.map.get(arc.symbol))
            {
                let targets = [arc.target as u32, target as u32];
                visit(arc.symbol, targets, keep_positive(arc.weight * weight))?;
            }
        }
        Ok(())
    }

    fn stop(&self, pair: Pair) -> f64 {
        let left = self.left.finals[pair[0] as usize];
        let right = self.right.finals[pair[1] as usize];
        if left > 0.0 && right > 0.0 {
            keep_positive(left * right)
        } else {
            0.0
        }
    }
}

/// A model and a DFA that read the same string. Its weight is the model's if the DFA accepts it.
pub(super) struct Restriction<'m> {
    model: &'m Model<'m>,
    dfa: &'m Dfa<'m>,
    map: SymbolMap,
    /// Whether strings that go on from an accepted one are left out. An endless model's
    /// probabilities are of prefixes, and only then are they of events that exclude each other.
    pub(super) shortest_only: bool,
}

impl<'m> Restriction<'m> {
    pub(super) fn new(model: &'m Model<'m>, dfa: &'m Dfa<'m>) -> Result<Self> {
        Ok(Restriction {
            model,
            dfa,
            map: SymbolMap::new(&model.alphabet, dfa.alphabet())?,
            shortest_only: model.endless,
        })
    }

    /// A bound on the size, for a DFA of `dfa_states` states.
    pub(super) fn most_for(model: &Model<'_>, dfa_states: usize) -> Shape {
        Shape {
            states: model.states().saturating_mul(dfa_states),
            arcs: model.arc_count().saturating_mul(dfa_states),
        }
    }
}

impl Pairing for Restriction<'_> {
    fn most(&self) -> Shape {
        Self::most_for(self.model, self.dfa.states())
    }

    fn starts(&self, mut visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        let mut starts = Graph::of(self.model).starts();
        starts
            .try_for_each(|state| visit([state as u32, self.dfa.start], self.model.initial[state]))
    }

    fn arcs(&self, pair: Pair, mut visit: impl FnMut(u8, Pair, f64) -> Result<()>) -> Result<()> {
        if self.shortest_only && self.dfa.is_accepting(pair[1]) {
            return Ok(());
        }
        for arc in self.model.arcs(pair[0] as usize) {
            if let Some(next) = self.dfa.step(pair[1], self.map.get(arc.symbol)) {
                visit(arc.symbol, [arc.target as u32, next], arc.weight)?;
            }
        }
        Ok(())
    }

    fn stop(&self, pair: Pair) -> f64 {
        if self.dfa.is_accepting(pair[1]) {
            self.model.finals[pair[0] as usize]
        } else {
            0.0
        }
    }
}

fn model_layout<'a>(
    arena: &mut Arena<'a>,
    form: &Form<'_>,
    shape: Shape,
) -> (&'a mut [u8], Explorer<'a>, Trimmer<'a>) {
    let result = form.take(arena, shape);
    (
        result,
        Explorer::new(arena, shape),
        Trimmer::new(arena, shape.states),
    )
}

fn model_size(form: &Form<'_>, shape: Shape) -> usize {
    Arena::measure(|arena| model_layout(arena, form, shape.within_limits()))
}

fn model_of<'a>(
    pairing: &impl Pairing,
    form: &Form<'_>,
    memory: &'a mut [u8],
) -> Result<Model<'a>> {
    let shape = explore::count(pairing, memory, |shape| model_size(form, shape))?;
    let (result, explorer, trimmer) = model_layout(&mut Arena::new(memory), form, shape);
    let (graph, _) = explorer.run(pairing)?;
    form.build(&graph, trimmer.run(&graph, Goal::Stop), result)
}

fn total_layout<'a>(arena: &mut Arena<'a>, shape: Shape) -> (Explorer<'a>, Weigher<'a>) {
    (Explorer::new(arena, shape), Weigher::new(arena, shape))
}

/// The memory that [`total_of`] needs for a product of at most this shape.
pub(crate) fn total_size(shape: Shape) -> usize {
    Arena::measure(|arena| total_layout(arena, shape.within_limits()))
}

/// The weight of all of a product's strings together.
pub(crate) fn total_of(pairing: &impl Pairing, scratch: &mut [u8]) -> Result<Wide> {
    let shape = explore::count(pairing, scratch, total_size)?;
    let (explorer, weigher) = total_layout(&mut Arena::new(scratch), shape);
    Ok(weigher.run(&explorer.run(pairing)?.0)?.total)
}

/// Memory that always suffices for [`product`]. Less is usually enough.
pub fn product_size(left: &Model<'_>, right: &Model<'_>) -> usize {
    Product::new(left, right).map_or(0, |product| model_size(&product.form(), product.most()))
}

/// Exactly the memory that [`product`] needs, found by counting the pairs of states that can be
/// reached. That takes 16 bytes of `scratch` a pair; while it is short, the error asks for more.
pub fn product_tight_size(
    left: &Model<'_>,
    right: &Model<'_>,
    scratch: &mut [u8],
) -> Result<usize> {
    let product = Product::new(left, right)?;
    Ok(model_size(
        &product.form(),
        explore::survey(&product, scratch)?,
    ))
}

/// The trimmed model that gives each string the product of its two probabilities. It loses mass;
/// [`normalize`](super::normalize) makes it a distribution. It is endless if both models are.
///
/// Takes time in proportion to the arcs that can be reached. Fails with `InvalidData` if the
/// models have no string in common.
pub fn product<'a>(left: &Model<'_>, right: &Model<'_>, memory: &'a mut [u8]) -> Result<Model<'a>> {
    let product = Product::new(left, right)?;
    model_of(&product, &product.form(), memory)
}

/// Memory that always suffices for [`restrict`]. Less is usually enough.
pub fn restrict_size(model: &Model<'_>, dfa: &Dfa<'_>) -> usize {
    model_size(
        &Form::plain(&model.alphabet),
        Restriction::most_for(model, dfa.states()),
    )
}

/// As [`product_tight_size`], for [`restrict`].
pub fn restrict_tight_size(model: &Model<'_>, dfa: &Dfa<'_>, scratch: &mut [u8]) -> Result<usize> {
    let shape = explore::survey(&Restriction::new(model, dfa)?, scratch)?;
    Ok(model_size(&Form::plain(&model.alphabet), shape))
}

/// The trimmed model in which the strings that `dfa` accepts keep their probabilities, and the
/// rest have none. An endless model gives one that stops as soon as `dfa` accepts.
///
/// Takes time in proportion to the arcs that can be reached. Fails with `InvalidData` if no
/// accepted string has a positive probability.
pub fn restrict<'a>(model: &Model<'_>, dfa: &Dfa<'_>, memory: &'a mut [u8]) -> Result<Model<'a>> {
    model_of(
        &Restriction::new(model, dfa)?,
        &Form::plain(&model.alphabet),
        memory,
    )
}

/// Memory that always suffices for [`language_probability`]. Less is usually enough.
pub fn language_probability_size(model: &Model<'_>, dfa: &Dfa<'_>) -> usize {
    total_size(Restriction::most_for(model, dfa.states()))
}

/// As [`product_tight_size`], for [`language_probability`].
pub fn language_probability_tight_size(
    model: &Model<'_>,
    dfa: &Dfa<'_>,
    scratch: &mut [u8],
) -> Result<usize> {
    explore::survey(&Restriction::new(model, dfa)?, scratch).map(total_size)
}

/// The log probability that the model's string is one that `dfa` accepts; for an endless model,
/// that some prefix of its output is.
///
/// Solves one linear system over the pairs of states that can be reached, and does not underflow.
pub fn language_probability(model: &Model<'_>, dfa: &Dfa<'_>, scratch: &mut [u8]) -> Result<f64> {
    Ok(total_of(&Restriction::new(model, dfa)?, scratch)?.ln())
}
