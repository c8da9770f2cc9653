//! Reading a transducer's text: one pass counts, one numbers the states and sums their weights,
//! and the last makes the arcs.

use core::ffi::CStr;

use super::{Arc, Transducer};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::combine::graph::{SILENT, keep_positive};
use crate::model::alphabet::AlphabetSpace;
use crate::model::limits::{MAX_ARCS, MAX_STATES, TOO_MANY_ARCS, TOO_MANY_STATES};
use crate::model::text::{AlphabetText, EPSILON_WORD, Line, NameTable, find_symbol, lines};
use crate::model::{Alphabet, SUM_TOLERANCE, pfa};

type Word<'t> = &'t [u8];

enum Role<'t> {
    Initial,
    Final,
    Arc { input: Word<'t>, to: Word<'t> },
}

/// A line that gives a weight.
struct Weighted<'t> {
    role: Role<'t>,
    state: Word<'t>,
    weight: f64,
    /// What is left after the weight: an arc's output.
    rest: Line<'t>,
}

enum Statement<'t> {
    /// Side 0 is the input, and side 1 the output.
    Alphabet(usize, AlphabetText<'t>),
    Weighted(Weighted<'t>),
}

fn syntax(line: &Line<'_>, cause: &'static CStr) -> Error {
    Error::new(Status::Syntax, cause).at_line(line.number)
}

fn statement(mut line: Line<'_>) -> Result<Statement<'_>> {
    let first = line.next().unwrap_or_default();
    let side = usize::from(first.eq_ignore_ascii_case(b"output"));
    let keyword = if side == 1 {
        line.next().unwrap_or(first)
    } else {
        first
    };
    let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
    let (role, [state, weight]) = if is("alphabet") || is("tokens") {
        return Ok(Statement::Alphabet(
            side,
            AlphabetText {
                line,
                tokens: is("tokens"),
            },
        ));
    } else if side == 1 {
        return Err(line.fault(keyword, c"expected `output alphabet` or `output tokens`"));
    } else if is("initial") {
        (
            Role::Initial,
            line.exactly(c"expected `initial STATE PROBABILITY`")?,
        )
    } else if is("final") {
        (
            Role::Final,
            line.exactly(c"expected `final STATE PROBABILITY`")?,
        )
    } else if is("arc") {
        let [Some(from), Some(input), Some(to), Some(weight)] = [(); 4].map(|()| line.next())
        else {
            return Err(syntax(
                &line,
                c"expected `arc FROM INPUT TO PROBABILITY [OUTPUT...]`",
            ));
        };
        (Role::Arc { input, to }, [from, weight])
    } else {
        return Err(line.fault(
            keyword,
            c"expected alphabet, tokens, output, initial, arc or final",
        ));
    };
    let weight = line.probability(weight)?;
    Ok(Statement::Weighted(Weighted {
        role,
        state,
        weight,
        rest: line,
    }))
}

impl<'t> Weighted<'t> {
    fn outputs(&self) -> impl Iterator<Item = Word<'t>> + use<'t> {
        self.rest
            .filter(|word| !word.eq_ignore_ascii_case(EPSILON_WORD))
    }
}

fn each_weighted<'t>(
    text: &'t [u8],
    mut visit: impl FnMut(Weighted<'t>) -> Result<()>,
) -> Result<()> {
    lines(text)?.try_for_each(|line| match statement(line)? {
        Statement::Weighted(weighted) => visit(weighted),
        Statement::Alphabet(..) => Ok(()),
    })
}

/// What can be counted without memory.
struct Outline<'t> {
    text: &'t [u8],
    alphabets: [AlphabetText<'t>; 2],
    /// Of named states.
    mentions: usize,
    /// The unnamed states inside chains.
    links: usize,
    arcs: usize,
}

struct Parts<'t, 'a> {
    alphabets: [(&'a mut [u8], AlphabetSpace<'a>); 2],
    names: NameTable<'t, 'a>,
    /// For each named state, the sum of its arcs and final weight.
    sums: &'a mut [f64],
}

struct Tables<'a> {
    initial: &'a mut [f64],
    finals: &'a mut [f64],
    first_arc: &'a mut [u32],
    arcs: &'a mut [Arc],
    outputs: &'a mut [u8],
    weights: &'a mut [f64],
    arc_count: usize,
    /// The next unnamed state.
    next_link: u32,
}

impl<'t> Outline<'t> {
    fn of(text: &'t [u8]) -> Result<Self> {
        let (mut alphabets, mut mentions, mut links, mut arcs) = ([None; 2], 0, 0, 0);
        for line in lines(text)? {
            match statement(line)? {
                Statement::Alphabet(side, found) => {
                    if alphabets[side].replace(found).is_some() {
                        return Err(syntax(&line, c"a transducer has one alphabet of each kind"));
                    }
                }
                Statement::Weighted(weighted) => {
                    let is_arc = usize::from(matches!(weighted.role, Role::Arc { .. }));
                    let extra = weighted.outputs().count().saturating_sub(1);
                    (mentions, links, arcs) =
                        (mentions + 1 + is_arc, links + extra, arcs + is_arc + extra);
                }
            }
            (arcs <= MAX_ARCS)
                .then_some(())
                .ok_or(TOO_MANY_ARCS.at_line(line.number))?;
        }
        let cause = match alphabets {
            [Some(input), Some(output)] => {
                let mentions = mentions.min(MAX_STATES);
                return Ok(Outline {
                    text,
                    alphabets: [input, output],
                    mentions,
                    links,
                    arcs,
                });
            }
            [None, _] => c"the transducer has no `alphabet` or `tokens` line",
            [_, None] => c"the transducer has no `output alphabet` or `output tokens` line",
        };
        Err(Error::new(Status::Syntax, cause).at_line(1))
    }

    fn take_parts<'a>(&self, arena: &mut Arena<'a>) -> Parts<'t, 'a> {
        Parts {
            alphabets: self.alphabets.map(|text| {
                (
                    arena.take_dirty(text.bytes()),
                    AlphabetSpace::sized(arena, text.count(), text.bytes()),
                )
            }),
            names: NameTable::new(arena, self.text, self.mentions),
            sums: arena.take(self.mentions),
        }
    }

    fn take_tables<'a>(&self, arena: &mut Arena<'a>, named_states: usize) -> Tables<'a> {
        let states = named_states + self.links;
        Tables {
            initial: arena.take(states),
            finals: arena.take(states),
            first_arc: arena.take(states + 1),
            arcs: arena.take_dirty(self.arcs),
            outputs: arena.take_dirty(self.arcs),
            weights: arena.take_dirty(self.arcs),
            arc_count: 0,
            next_link: named_states as u32,
        }
    }

    fn size(&self) -> usize {
        Arena::measure(|arena| {
            (
                self.take_parts(arena),
                self.take_tables(arena, self.mentions),
            )
        })
    }
}

impl Tables<'_> {
    /// Adds an arc's chain. Its first link reads the input and carries the weight.
    fn add_arc(
        &mut self,
        line: &Weighted<'_>,
        alphabets: &[Alphabet<'_>; 2],
        [mut from, to]: [u32; 2],
        input: Word<'_>,
        mut weight: f64,
    ) -> Result<()> {
        let mut input = match input.eq_ignore_ascii_case(EPSILON_WORD) {
            true => SILENT,
            false => find_symbol(&alphabets[0], &line.rest, input)?,
        };
        let unknown = c"the symbol is not in the output alphabet; put blanks between symbols";
        let symbol = |word| {
            find_symbol(&alphabets[1], &line.rest, word).map_err(|_| line.rest.fault(word, unknown))
        };
        let mut outputs = line.outputs().peekable();
        loop {
            let output = outputs.next().map_or(Ok(SILENT), symbol)?;
            let is_last = outputs.peek().is_none();
            let target = if is_last { to } else { self.next_link };
            if weight > 0.0 {
                self.arcs[self.arc_count] = [from, input.into(), target, self.arc_count as u32];
                (self.outputs[self.arc_count], self.weights[self.arc_count]) = (output, weight);
                self.arc_count += 1;
            }
            if is_last {
                return Ok(());
            }
            (from, input, weight, self.next_link) = (target, SILENT, 1.0, target + 1);
        }
    }
}

/// A line's weight, as a part of `sum` if `normalize`; or the fault in that sum.
fn checked_weight(line: &Weighted<'_>, state: usize, sum: f64, normalize: bool) -> Result<f64> {
    if normalize && sum.is_finite() && line.weight > 0.0 {
        return Ok(keep_positive(line.weight / sum));
    }
    if sum <= 1.0 + SUM_TOLERANCE || line.weight == 0.0 {
        return Ok(line.weight);
    }
    let invalid = |cause| Error::new(Status::InvalidModel, cause).with_value(sum);
    Err(match line.role {
        Role::Initial => {
            invalid(c"the initial weights sum to more than 1").at_line(line.rest.number)
        }
        _ => line.rest.blame(
            line.state,
            invalid(c"its arcs and final weight sum to more than 1").at_state(state),
        ),
    })
}

impl<'a> Transducer<'a> {
    /// Memory that always suffices for [`Transducer::parse`].
    pub fn size(text: &[u8]) -> Result<usize> {
        Outline::of(text).map(|outline| outline.size())
    }

    /// Reads `.pfa` text that also has a line `output alphabet ...` or `output tokens ...`, and
    /// whose arcs are `arc FROM INPUT TO PROBABILITY [OUTPUT...]`. The input may be `<eps>`. As in
    /// a model, each state's arcs and final weight sum to at most 1.
    ///
    /// Takes about linear time. The text is not kept. An error gives its line and word.
    pub fn parse(text: &[u8], options: &pfa::Options, memory: &'a mut [u8]) -> Result<Self> {
        let outline = Outline::of(text)?;
        let mut arena = Arena::new(memory);
        let Parts {
            alphabets: [input, output],
            mut names,
            sums,
        } = outline.take_parts(&mut arena);
        arena
            .check()
            .map_err(|error| error.needing(outline.size()))?;
        let fill = |(spelled, space): (&mut [u8], AlphabetSpace<'a>), text: AlphabetText<'_>| {
            space
                .fill(&text.symbols(spelled)?)
                .map_err(|error| error.at_line(text.line.number))
        };
        let alphabets = [
            fill(input, outline.alphabets[0])?,
            fill(output, outline.alphabets[1])?,
        ];

        let mut initial_sum = 0.0;
        each_weighted(text, |line| {
            let state = names.add(&line.rest, line.state)?;
            match line.role {
                Role::Initial => initial_sum += line.weight,
                Role::Final => sums[state] += line.weight,
                Role::Arc { to, .. } => {
                    names.add(&line.rest, to)?;
                    sums[state] += line.weight;
                }
            }
            Ok(())
        })?;
        if initial_sum == 0.0 {
            return Err(Error::new(
                Status::InvalidModel,
                c"no state has an initial weight",
            ));
        }
        (names.len() + outline.links <= MAX_STATES)
            .then_some(())
            .ok_or(TOO_MANY_STATES)?;

        let mut tables = outline.take_tables(&mut arena, names.len());
        arena.check()?;
        let number = |word| names.find(word).unwrap_or_default();
        each_weighted(text, |line| {
            let state = number(line.state);
            let weight = |sum| checked_weight(&line, state, sum, options.normalize);
            match line.role {
                Role::Initial => tables.initial[state] += weight(initial_sum)?,
                Role::Final => tables.finals[state] += weight(sums[state])?,
                Role::Arc { input, to } => {
                    let ends = [state as u32, number(to) as u32];
                    tables.add_arc(&line, &alphabets, ends, input, weight(sums[state])?)?;
                }
            }
            Ok(())
        })?;

        let arcs = &mut tables.arcs[..tables.arc_count];
        arcs.sort_unstable();
        arcs.iter()
            .for_each(|arc| tables.first_arc[arc[0] as usize + 1] += 1);
        (1..tables.first_arc.len())
            .for_each(|state| tables.first_arc[state] += tables.first_arc[state - 1]);
        Ok(Transducer {
            input_alphabet: alphabets[0],
            output_alphabet: alphabets[1],
            initial: tables.initial,
            finals: tables.finals,
            first_arc: tables.first_arc,
            arcs,
            outputs: &tables.outputs[..tables.arc_count],
            weights: &tables.weights[..tables.arc_count],
        })
    }
}
