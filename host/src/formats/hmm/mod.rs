//! Hidden Markov models, as JSON with hmmlearn's names.
//!
//! State `j` of the automaton means that hidden state `j` has just emitted, and one more state, the
//! last, is the start. Paths then have the same weights in both, so Viterbi paths agree as well as
//! scores. The model is endless.

mod numbers;
mod write;

pub(super) use write::write;

use std::collections::HashSet;

use kmps_core::Model;
use kmps_core::model::Plan;
use log::warn;
use serde_json::error::Category;
use serde_json::{Map, Value};

use super::ModelReader;
use super::build::{Job, TOLERANCE};
use super::symbols::{SymbolKind, SymbolText};
use super::tiny::too_small;
use crate::failure::Result;
use crate::model_file::{ModelFile, quote, rounded};
use numbers::{PARAMETERS, check_numbers, is_field};

/// The most numbers in a file. Parsed JSON takes up to 64 bytes for each.
const MAX_NUMBERS: usize = 10_000_000;

struct Fields<'f> {
    file: &'f ModelFile,
    values: Map<String, Value>,
    reader: &'f ModelReader,
}

impl<'f> Fields<'f> {
    fn parse(file: &'f ModelFile, reader: &'f ModelReader) -> Result<Self> {
        // What each mark adds to the parsed form, in numbers.
        let cost = |byte: &u8| match byte {
            b',' | b'"' => 1,
            b'[' | b':' => 3,
            b'{' => 12,
            _ => 0,
        };
        let mut total = 0;
        for block in file.bytes().chunks(1 << 16) {
            total += block.iter().map(cost).sum::<usize>();
            if total > MAX_NUMBERS {
                return Err(file.fault("an HMM's JSON has at most 10 million numbers"));
            }
        }
        check_numbers(file, reader)?;
        let values: Map<_, _> = serde_json::from_slice(file.bytes()).map_err(|error| {
            let (line, column) = (error.line(), error.column());
            let cause = error.to_string();
            let cause = cause.trim_end_matches(&format!(" at line {line} column {column}"));
            match error.classify() {
                Category::Eof => file.truncated("the JSON is not closed"),
                // The parser's own message would quote the whole value.
                Category::Data => {
                    file.fault(format!("line {line}: an HMM is a JSON object, in braces"))
                }
                _ => file.fault(format!("line {line}: column {column}: bad JSON: {cause}")),
            }
        })?;
        let is_twice = |name: &&str| values.keys().filter(|key| is_field(key, name)).count() > 1;
        if let Some(name) = PARAMETERS.into_iter().find(is_twice) {
            return Err(file.fault(format!("`{name}` is given twice, in two spellings")));
        }
        Ok(Fields {
            file,
            values,
            reader,
        })
    }

    /// Names match in any case, and with the `_` that ends hmmlearn's attributes.
    fn get(&self, name: &str) -> Option<&Value> {
        let mut fields = self.values.iter();
        let found = fields.find(|(key, _)| is_field(key, name));
        found.map(|(_, value)| value)
    }

    fn require(&self, name: &str) -> Result<&Value> {
        self.get(name).ok_or_else(|| {
            let needs = match self.get("means").or(self.get("lambdas")) {
                Some(_) => "only categorical HMMs are read, not Gaussian or Poisson ones",
                None => "a categorical HMM has `startprob`, `transmat` and `emissionprob`",
            };
            self.file.fault(format!("no `{name}`; {needs}"))
        })
    }

    fn distribution(&self, value: &Value, place: &str, length: Option<usize>) -> Result<Vec<f64>> {
        let fault = |cause: String| self.file.fault(format!("{place} {cause}"));
        let probability = |value: &Value| value.as_f64().filter(|&number| number >= 0.0);
        let row = value.as_array().filter(|row| !row.is_empty());
        let row: Option<Vec<_>> = row.and_then(|row| row.iter().map(probability).collect());
        let mut row =
            row.ok_or_else(|| fault("must be a list of numbers, 0 or more".to_owned()))?;
        if let Some(length) = length.filter(|&length| length != row.len()) {
            let hint = if row.len() > length {
                "; are there decimal commas?"
            } else {
                ""
            };
            return Err(fault(format!(
                "has {} numbers, not {length}{hint}",
                row.len()
            )));
        }
        let sum: f64 = row.iter().sum();
        if self.reader.normalize && sum.is_normal() {
            for weight in &mut row {
                let written = std::mem::replace(weight, *weight / sum);
                if !self.reader.accepts(*weight, || written.ln() - sum.ln()) {
                    return Err(fault(too_small("has a weight that, once scaled,")));
                }
            }
        } else if sum > 1.0 + TOLERANCE {
            let sum = rounded(sum, 9);
            return Err(fault(format!(
                "sums to {sum}; --normalize scales it to sum to 1"
            )));
        }
        Ok(row)
    }

    /// A distribution for each state, all of one length.
    fn matrix(
        &self,
        name: &str,
        states: usize,
        mut length: Option<usize>,
    ) -> Result<Vec<Vec<f64>>> {
        let rows = self.require(name)?.as_array();
        let rows = rows.filter(|rows| rows.len() == states).ok_or_else(|| {
            let cause = format!("`{name}` must have a row for each of the {states} in `startprob`");
            self.file.fault(cause)
        })?;
        let rows = rows.iter().enumerate().map(|(state, row)| {
            let row = self.distribution(row, &format!("row {state} of `{name}`"), length)?;
            length = Some(row.len());
            Ok(row)
        });
        let rows: Vec<_> = rows.collect::<Result<_>>()?;
        if let Some(state) = rows.iter().position(|row| support(row).next().is_none()) {
            let cause = "is all 0, as training leaves it for a state that it saw too little of";
            warn!("{}: row {state} of `{name}` {cause}", self.file.name);
        }
        Ok(rows)
    }

    /// An optional list of names; a string stands for its characters.
    fn names(&self, field: &str, count: usize) -> Result<Option<Vec<String>>> {
        let name = |value: &Value| match value {
            Value::Number(number) => Some(number.to_string()),
            _ => value.as_str().map(str::to_owned),
        };
        let names: Option<Vec<_>> = match self.get(field) {
            None => return Ok(None),
            Some(Value::String(text)) => {
                Some(text.chars().take(count + 1).map(String::from).collect())
            }
            Some(value) => value
                .as_array()
                .and_then(|list| list.iter().map(name).collect()),
        };
        match names.filter(|names| names.len() == count) {
            None => Err(self
                .file
                .fault(format!("`{field}` must be a list of {count} names"))),
            names => Ok(names),
        }
    }

    fn symbols(&self, count: usize, kind: Option<SymbolKind>) -> Result<SymbolText> {
        let Some(names) = self.names("alphabet", count)? else {
            return SymbolText::numbered(self.file, count, kind);
        };
        let usual = match self.get("alphabet") {
            Some(Value::String(_)) => SymbolKind::Characters,
            _ => SymbolKind::guess(&names),
        };
        SymbolText::new(self.file, &names, kind.unwrap_or(usual))
    }
}

/// The places and values of the weights that are not 0.
fn support(row: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let weights = row.iter().copied().enumerate();
    weights.filter(|&(_, weight)| weight > 0.0)
}

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let fields = Fields::parse(job.file, job.reader)?;
    let start = fields.distribution(fields.require("startprob")?, "`startprob`", None)?;
    let hidden = start.len();
    let mut moves = fields.matrix("transmat", hidden, Some(hidden))?;
    moves.push(start);
    let emissions = fields.matrix("emissionprob", hidden, None)?;
    let symbols = fields.symbols(emissions[0].len(), job.reader.spelling)?;
    let numbers = || (0..hidden).map(|state| state.to_string()).collect();
    let mut names = fields.names("states", hidden)?.unwrap_or_else(numbers);
    let mut taken = HashSet::new();
    if !names.iter().all(|name| taken.insert(name.clone())) {
        return Err(job.file.fault("`states` has a name twice"));
    }
    let mut spare = (0..).map(|primes| format!("start{}", "'".repeat(primes)));
    names.extend(spare.find(|name| !taken.contains(name)));
    drop(fields);

    let emitted: Vec<_> = emissions.iter().map(|row| support(row).count()).collect();
    let arcs = moves
        .iter()
        .flat_map(|row| support(row))
        .map(|(to, _)| emitted[to]);
    let mut plan = Plan::new(
        symbols.symbols(),
        hidden + 1,
        arcs.fold(0, usize::saturating_add),
    );
    plan.name_bytes = names.iter().map(String::len).sum();
    plan.endless = true;
    job.build(
        plan,
        &|state| names[state].clone().into_bytes(),
        |builder, explain| {
            builder.initial(hidden, 1.0).map_err(explain)?;
            for (from, row) in moves.iter().enumerate() {
                builder.name(names[from].bytes()).map_err(explain)?;
                let targets: Vec<_> = support(row)
                    .map(|(to, weight)| (to, weight, &emissions[to]))
                    .collect();
                for symbol in 0..emissions[0].len() {
                    for &(to, weight, emitted) in &targets {
                        let product = weight * emitted[symbol];
                        if !job
                            .reader
                            .accepts(product, || weight.ln() + emitted[symbol].ln())
                        {
                            let [from, to] = [from, to].map(|state| quote(names[state].as_bytes()));
                            return Err(job.file.fault(too_small(format!(
                                "the probability of moving from state {from} to {to} and \
                                 emitting symbol {symbol}"
                            ))));
                        }
                        builder
                            .arc(from, symbol as u8, to, product)
                            .map_err(explain)?;
                    }
                }
            }
            Ok(())
        },
    )
}
