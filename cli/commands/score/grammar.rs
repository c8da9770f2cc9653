//! `kmps score` on a grammar.

use std::io::Write;

use kmps_core::grammar::{self, Grammar, Node, ScoreOptions, Scores};
use kmps_core::model::pfa::Escaped;
use kmps_core::score::Perplexity;

use super::{Args, print_perplexity};
use crate::args::Common;
use crate::batch::{self, Queue, Rows};
use crate::output::Table;
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::jobs;

/// One worker's chart memory.
struct Parser<'p> {
    grammar: &'p Grammar<'p>,
    common: &'p Common,
    memory: Vec<u8>,
}

impl Parser<'_> {
    fn new<'p>(grammar: &'p Grammar<'p>, common: &'p Common) -> Parser<'p> {
        Parser {
            grammar,
            common,
            memory: Vec::new(),
        }
    }

    /// Makes room for `codes`.
    fn prepare(&mut self, codes: &[u8]) -> Result<ScoreOptions> {
        jobs::chart(
            self.grammar,
            codes.len(),
            self.common.allowance(),
            &mut self.memory,
        )?;
        let mut options = ScoreOptions::default();
        options.budget = self.common.budget();
        Ok(options)
    }

    fn score(&mut self, codes: &[u8]) -> Result<Scores> {
        let options = self.prepare(codes)?;
        Ok(grammar::score(
            self.grammar,
            codes,
            &options,
            &mut self.memory,
        )?)
    }

    fn best_parse(&mut self, codes: &[u8]) -> Result<(f64, Vec<u8>)> {
        let (options, mut nodes) = (self.prepare(codes)?, Vec::new());
        let keep = |node| nodes.push(node);
        let logp = grammar::best_parse(self.grammar, codes, &options, &mut self.memory, keep)?;
        Ok((logp, brackets(self.grammar, codes, &nodes)?))
    }
}

pub fn run(grammar: &Grammar<'_>, args: &Args, common: &Common) -> Result<Outcome> {
    if args.suffix || args.infix || args.backward || args.posterior {
        let cause =
            "is a grammar, and --suffix, --infix, --backward and --posterior need an automaton";
        return Err(Failure::data(cause).at(args.model.display()));
    }
    let records = args.input.open(Some(grammar.alphabet()))?;
    if args.perplexity {
        let mut totals = Perplexity::default();
        let worker = |queue: &Queue<'_, '_, Vec<(f64, usize)>>| {
            let mut parser = Parser::new(grammar, common);
            queue.run(|_, codes, scores| {
                scores.push((parser.score(codes)?.log_probability, codes.len()));
                Ok(())
            });
            Ok(())
        };
        batch::gather(records, common, None, worker, |scores| {
            scores
                .into_iter()
                .for_each(|(logp, length)| totals.add(logp, length as u64));
            Ok(())
        })?;
        return print_perplexity(&totals, common);
    }
    let columns: &[&str] = &["record", "logp", "parse"];
    let table = Table::start(common, &columns[..2 + usize::from(args.viterbi)])?;
    batch::print_rows(records, common, None, |queue| {
        let mut parser = Parser::new(grammar, common);
        queue.run(|name, codes, rows: &mut Rows| {
            if args.viterbi {
                let (logp, tree) = parser.best_parse(codes)?;
                table.row(&mut rows.text).text(name).real(logp).text(tree);
            } else {
                let scores = parser.score(codes)?;
                let logp = if args.prefix {
                    scores.log_prefix_probability
                } else {
                    scores.log_probability
                };
                table.row(&mut rows.text).text(name).real(logp);
            }
            Ok(())
        });
        Ok(())
    })
}

/// A tree as `(S a (T b) c)`. Names are words of the grammar's text, with brackets escaped too.
fn brackets(grammar: &Grammar<'_>, codes: &[u8], nodes: &[Node]) -> Result<Vec<u8>> {
    let word = |name| {
        Escaped(name)
            .to_string()
            .replace('(', "<0x28>")
            .replace(')', "<0x29>")
    };
    let alphabet = grammar.alphabet();
    let (mut text, mut open_ends, mut written) = (Vec::new(), Vec::new(), 0);
    let mut terminals_to = |end: usize, text: &mut Vec<u8>| {
        let codes = &codes[std::mem::replace(&mut written, end)..end];
        let mut symbols = codes.iter().filter_map(|&code| alphabet.symbol(code));
        symbols.try_for_each(|symbol| write!(text, " {}", word(alphabet.name(symbol))))
    };
    for node in nodes.iter().map(Some).chain([None]) {
        for end in open_ends.drain(node.map_or(0, |node| node.depth)..).rev() {
            terminals_to(end, &mut text)?;
            text.push(b')');
        }
        if let Some(node) = node {
            terminals_to(node.start, &mut text)?;
            write!(
                text,
                " ({}",
                word(grammar.name(node.nonterminal).unwrap_or_default())
            )?;
            open_ends.push(node.end);
        }
    }
    Ok(text.trim_ascii_start().to_vec())
}
