//! Between matrices and chain automata, in both directions.

use crate::base::error::{Error, Result, Status};
use crate::model::{Alphabet, Builder, Model, Plan, Symbols};

/// The most columns in a motif.
pub const MAX_COLUMNS: usize = 4096;

/// The usual amount to add to each count: one observation a column, for four letters.
pub const DEFAULT_PSEUDOCOUNT: f64 = 0.25;

pub(super) const NOT_A_CHAIN: Error = Error::new(
    Status::Unsupported,
    c"the model is not a position matrix of 1 to 4,096 columns",
);

fn plan(symbols: Symbols<'_>, columns: usize) -> Plan<'_> {
    let arcs = columns.saturating_mul(symbols.count());
    let mut plan = Plan::new(symbols, columns.saturating_add(1), arcs);
    plan.normalize = true;
    plan
}

/// The memory that [`model`] needs.
pub fn model_size(symbols: Symbols<'_>, columns: usize) -> usize {
    plan(symbols, columns).size()
}

/// The chain for a matrix of counts, in time linear in its size.
///
/// `counts` holds one column after another, each with a number for every symbol. Numbers may be
/// fractional. Each gets `pseudocount` added, then each column is scaled to sum to 1. In an error,
/// the state is the column, from 0.
pub fn model<'a>(
    symbols: Symbols<'_>,
    counts: &[f64],
    pseudocount: f64,
    memory: &'a mut [u8],
) -> Result<Model<'a>> {
    let width = symbols.count().max(1);
    let columns = counts.len() / width;
    if columns == 0 || !counts.len().is_multiple_of(width) {
        let cause = c"a matrix needs a column, and in each column a count for every symbol";
        return Err(Error::argument(cause));
    }
    if columns > MAX_COLUMNS {
        let error = Error::new(Status::Limit, c"a motif has at most 4,096 columns");
        return Err(error.with_value(columns as f64));
    }
    if !(0.0..f64::INFINITY).contains(&pseudocount) {
        let error = Error::argument(c"the pseudocount must be a finite number, 0 or more");
        return Err(error.with_value(pseudocount));
    }
    let mut builder = Builder::new(&plan(symbols, columns), memory)?;
    builder.initial(0, 1.0)?;
    builder.stop(columns, 1.0)?;
    for (column, counts) in counts.chunks_exact(width).enumerate() {
        let invalid = |cause| Error::new(Status::InvalidModel, cause).at_state(column);
        let total: f64 = counts.iter().map(|count| count + pseudocount).sum();
        if let Some(&count) = counts.iter().find(|c| !(0.0..f64::INFINITY).contains(*c)) {
            return Err(invalid(c"a count must be a finite number, 0 or more").with_value(count));
        } else if total == 0.0 {
            return Err(invalid(
                c"a column is all zeros; give a pseudocount above 0",
            ));
        } else if total.is_infinite() {
            return Err(invalid(c"a column's counts are too large to add up"));
        }
        for (symbol, count) in counts.iter().enumerate() {
            builder.arc(column, symbol as u8, column + 1, count + pseudocount)?;
        }
    }
    builder.finish()
}

/// The number of columns, if `model` is a position matrix: all of a state's arcs lead to one next
/// state, and only the last state stops. It costs at most one look at each arc of each column.
pub fn columns(model: &Model<'_>) -> Option<usize> {
    if !model.is_deterministic() || model.is_endless() {
        return None;
    }
    let mut state = model.start as usize;
    for length in 0..model.states().min(MAX_COLUMNS + 1) {
        let stops = model.finals[state] > 0.0;
        match &model.targets[model.arc_range(state)] {
            [] => return (stops && length > 0).then_some(length),
            [next, rest @ ..] if !stops && rest.iter().all(|target| target == next) => {
                state = *next as usize;
            }
            _ => return None,
        }
    }
    None
}

/// Writes the probability of each symbol in each column of a chain, `stride` numbers to a column.
/// Returns the initial and final weights.
pub(super) fn write_weights(model: &Model<'_>, weights: &mut [f64], stride: usize) -> [f64; 2] {
    weights.fill(0.0);
    let start = model.start as usize;
    let mut state = start;
    for column in weights.chunks_exact_mut(stride) {
        for arc in model.arcs(state) {
            column[usize::from(arc.symbol)] = arc.weight;
            state = arc.target;
        }
    }
    [model.initial[start], model.finals[state]]
}

/// The symbol on the other strand.
pub(super) fn complement(alphabet: &Alphabet<'_>, symbol: u8) -> Result<u8> {
    let cause = c"only an alphabet in which each symbol has a complement has two strands";
    alphabet.complement(symbol).ok_or(Error::argument(cause))
}

/// Writes the log frequency of each symbol. An empty `background` is uniform; any other is scaled
/// to sum to 1.
pub(super) fn write_background(background: &[f64], logs: &mut [f64]) -> Result<()> {
    if background.is_empty() {
        logs.fill(-libm::log(logs.len() as f64));
        return Ok(());
    }
    if background.len() != logs.len() {
        let cause = c"the background needs one frequency for each symbol";
        return Err(Error::argument(cause));
    }
    let total: f64 = background.iter().sum();
    for (log, &frequency) in logs.iter_mut().zip(background) {
        if !(frequency > 0.0 && total.is_finite()) {
            let cause = c"background frequencies must be finite and above 0";
            return Err(Error::argument(cause).with_value(frequency));
        }
        *log = libm::log(frequency) - libm::log(total);
    }
    Ok(())
}
