//! Weighted mixtures: the models side by side, with their initial weights scaled.

use super::graph::keep_positive;
use super::symbol_map::SymbolMap;
use crate::base::error::{Error, Result, Status};
use crate::model::{Builder, Model, Plan, Symbols};

fn plan<'s, 'm>(first: &'s Model<'_>, parts: impl Iterator<Item = (Model<'m>, f64)>) -> Plan<'s> {
    let mut plan = Plan::new(Symbols::Of(&first.alphabet), 0, 0);
    plan.endless = first.endless;
    for (model, _) in parts.filter(|part| part.1 > 0.0) {
        plan.states = plan.states.saturating_add(model.states());
        plan.arcs = plan.arcs.saturating_add(model.arc_count());
    }
    plan
}

/// The memory that [`mixture`] needs.
pub fn mixture_size<'m>(
    parts: impl IntoIterator<Item = (Model<'m>, f64), IntoIter: Clone>,
) -> usize {
    let parts = parts.into_iter();
    parts
        .clone()
        .next()
        .map_or(0, |(first, _)| plan(&first, parts).size())
}

/// The model that picks one of `parts` in proportion to its weight, and then runs it.
///
/// The models must be all endless or all not. Takes linear time.
pub fn mixture<'a, 'm>(
    parts: impl IntoIterator<Item = (Model<'m>, f64), IntoIter: Clone>,
    memory: &'a mut [u8],
) -> Result<Model<'a>> {
    let parts = parts.into_iter();
    let first = parts.clone().next();
    let (first, _) = first.ok_or(Error::argument(c"a mixture needs at least one model"))?;
    let mut largest = 0.0;
    for (model, weight) in parts.clone() {
        if !(0.0..f64::INFINITY).contains(&weight) {
            let error = Error::argument(c"a mixture's weight must be a finite number, 0 or more");
            return Err(error.with_value(weight));
        }
        SymbolMap::new(&model.alphabet, &first.alphabet)?;
        if model.endless != first.endless {
            let cause = c"an endless model cannot be mixed with one that stops";
            return Err(Error::new(Status::Unsupported, cause));
        }
        largest = weight.max(largest);
    }
    if largest == 0.0 {
        return Err(Error::argument(c"a mixture needs a weight above 0"));
    }
    // Over the largest, so that the sum cannot overflow.
    let total: f64 = parts.clone().map(|(_, weight)| weight / largest).sum();

    let mut builder = Builder::new(&plan(&first, parts.clone()), memory)?;
    let mut offset = 0;
    for (model, weight) in parts.filter(|part| part.1 > 0.0) {
        let map = SymbolMap::new(&model.alphabet, &first.alphabet)?;
        for (state, &initial) in model.initial.iter().enumerate() {
            let from = offset + state;
            if initial > 0.0 {
                builder.initial(from, keep_positive(weight / largest / total * initial))?;
            }
            builder.stop(from, model.final_weight(state))?;
            for arc in model.arcs(state) {
                builder.arc(from, map.get(arc.symbol), offset + arc.target, arc.weight)?;
            }
        }
        offset += model.states();
    }
    builder.finish()
}
