//! The backward algorithm: the weight of the rest of the text from every state.

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::wide::Wide;
use crate::model::Model;

fn layout<'a>(arena: &mut Arena<'a>, model: &Model<'_>) -> [&'a mut [Wide]; 2] {
    [arena.take(model.states()), arena.take(model.states())]
}

/// The scratch that [`backward`] needs, for any text.
pub fn backward_size(model: &Model<'_>) -> usize {
    Arena::measure(|arena| layout(arena, model))
}

/// The log probability of `text`, worked out from its end, in time `text.len()` times the model.
///
/// Unless `from_state` is empty, it gets the log probability of `text` from each state.
pub fn backward(
    model: &Model<'_>,
    text: &[u8],
    scratch: &mut [u8],
    from_state: &mut [f64],
) -> Result<f64> {
    if (1..model.states()).contains(&from_state.len()) {
        return Err(Error::short_output(model.states()));
    }
    let mut arena = Arena::new(scratch);
    let [mut later, mut earlier] = layout(&mut arena, model);
    arena.check()?;
    later
        .iter_mut()
        .zip(model.finals)
        .for_each(|(weight, &stop)| *weight = stop.into());
    for &code in text.iter().rev() {
        let Some(symbol) = model.alphabet.symbol(code) else {
            later.fill(Wide::ZERO);
            break;
        };
        for (state, sum) in earlier.iter_mut().enumerate() {
            let arcs = model.arcs_on(state, symbol);
            *sum = arcs.fold(Wide::ZERO, |sum, (target, weight)| {
                sum + later[target] * weight
            });
        }
        core::mem::swap(&mut later, &mut earlier);
    }
    from_state
        .iter_mut()
        .zip(&*later)
        .for_each(|(log, weight)| *log = weight.ln());
    Ok(log_from_start(model, later))
}

/// The log of the initial weights times `weights`.
pub(super) fn log_from_start(model: &Model<'_>, weights: &[Wide]) -> f64 {
    let terms = weights.iter().zip(model.initial);
    terms
        .fold(Wide::ZERO, |sum, (&weight, &initial)| {
            sum + weight * initial
        })
        .ln()
}
