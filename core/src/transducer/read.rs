//! Reading a transducer's text: one pass counts, one numbers the states and counts the moves that
//! read each symbol, and the last gives the weights.

use core::ffi::CStr;

use super::{Move, SILENT, Transducer};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::alphabet::AlphabetSpace;
use crate::model::text::{
    AlphabetText, EPSILON_WORD, Keyword, Line, NameTable, find_symbol, lines,
};
use crate::model::{Alphabet, Builder, MAX_STATES, Plan, Symbols, pfa};

const TOO_LARGE: Error = Error::new(
    Status::Limit,
    c"a transducer has at most 16,777,216 states and arcs together",
);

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
    let (role, [state, weight]) = match line.keyword() {
        (Keyword::Alphabet(alphabet), _) => return Ok(Statement::Alphabet(0, alphabet)),
        (Keyword::Output, output) => {
            return match line.keyword() {
                (Keyword::Alphabet(alphabet), _) => Ok(Statement::Alphabet(1, alphabet)),
                (_, word) => {
                    let word = if word.is_empty() { output } else { word };
                    Err(line.fault(word, c"expected `output alphabet` or `output tokens`"))
                }
            };
        }
        (Keyword::Initial, _) => (
            Role::Initial,
            line.exactly(c"expected `initial STATE PROBABILITY`")?,
        ),
        (Keyword::Final, _) => (
            Role::Final,
            line.exactly(c"expected `final STATE PROBABILITY`")?,
        ),
        (Keyword::Arc, _) => {
            let [Some(from), Some(input), Some(to), Some(weight)] = [(); 4].map(|()| line.next())
            else {
                let shape = c"expected `arc FROM INPUT TO PROBABILITY [OUTPUT...]`";
                return Err(syntax(&line, shape));
            };
            (Role::Arc { input, to }, [from, weight])
        }
        (_, word) => {
            let cause = c"expected alphabet, tokens, output, initial, arc or final";
            return Err(line.fault(word, cause));
        }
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

    /// The moves in an arc's chain: none if it neither reads nor writes.
    fn moves(&self) -> usize {
        let reads = matches!(self.role, Role::Arc { input, .. } if !input.eq_ignore_ascii_case(EPSILON_WORD));
        self.outputs().count().max(reads.into())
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
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    /// Of named states.
    mentions: usize,
    /// The unnamed states inside chains.
    links: usize,
    moves: usize,
    /// Arcs that neither read nor write.
    idle_arcs: usize,
}

struct Parts<'t, 'a> {
    alphabets: [(&'a mut [u8], AlphabetSpace<'a>); 2],
    names: NameTable<'t, 'a>,
    moves: &'a mut [Move],
    /// For each symbol, and for `SILENT`, the place of the next move that reads it.
    next_move: &'a mut [u32],
}

impl<'t> Outline<'t> {
    fn of(text: &'t [u8]) -> Result<Self> {
        let (mut alphabets, mut counts) = ([None; 2], Counts::default());
        for line in lines(text)? {
            match statement(line)? {
                Statement::Alphabet(side, found) => {
                    if alphabets[side].replace(found).is_some() {
                        return Err(syntax(&line, c"a transducer has one alphabet of each kind"));
                    }
                }
                Statement::Weighted(weighted) => {
                    let is_arc = matches!(weighted.role, Role::Arc { .. });
                    counts.mentions = MAX_STATES.min(counts.mentions + 1 + usize::from(is_arc));
                    counts.links += weighted.moves().saturating_sub(1);
                    counts.moves += weighted.moves();
                    counts.idle_arcs += usize::from(is_arc && weighted.moves() == 0);
                }
            }
            if counts.links + counts.moves + counts.idle_arcs >= MAX_STATES {
                return Err(TOO_LARGE.at_line(line.number));
            }
        }
        let cause = match alphabets {
            [Some(input), Some(output)] => {
                return Ok(Outline {
                    text,
                    alphabets: [input, output],
                    counts,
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
            names: NameTable::new(arena, self.text, self.counts.mentions),
            moves: arena.take_dirty(self.counts.moves),
            next_move: arena.take(usize::from(SILENT) + 1),
        }
    }

    /// The plan of the model of choices, whose one symbol means nothing.
    fn plan(&self, named_states: usize) -> Plan<'static> {
        let Counts {
            links,
            moves,
            idle_arcs,
            ..
        } = self.counts;
        let mut plan = Plan::new(
            Symbols::Bytes(b"."),
            named_states + links + moves,
            moves + idle_arcs,
        );
        plan.epsilon_arcs = idle_arcs;
        plan
    }

    fn size(&self, named_states: usize) -> usize {
        Arena::measure(|arena| {
            (
                self.take_parts(arena),
                arena.take_dirty::<u8>(self.plan(named_states).size()),
            )
        })
    }
}

fn input_symbol(alphabet: &Alphabet<'_>, line: &Line<'_>, word: Word<'_>) -> Result<u8> {
    match word.eq_ignore_ascii_case(EPSILON_WORD) {
        true => Ok(SILENT),
        false => find_symbol(alphabet, line, word),
    }
}

/// Numbers the states, and leaves in `next_move` where the moves that read each symbol start.
fn survey<'t>(
    text: &'t [u8],
    inputs: &Alphabet<'_>,
    names: &mut NameTable<'t, '_>,
    next_move: &mut [u32],
) -> Result<()> {
    each_weighted(text, |line| {
        names.add(&line.rest, line.state)?;
        if let Role::Arc { input, to } = line.role {
            names.add(&line.rest, to)?;
            // Of a chain's moves only the first reads, and those that do not come last of all.
            next_move[usize::from(input_symbol(inputs, &line.rest, input)?)] += 1;
        }
        Ok(())
    })?;
    let mut start = 0;
    next_move
        .iter_mut()
        .for_each(|count| start += core::mem::replace(count, start));
    Ok(())
}

struct Assembler<'s, 'a> {
    alphabets: [Alphabet<'a>; 2],
    names: &'s NameTable<'s, 's>,
    builder: Builder<'a>,
    moves: &'a mut [Move],
    next_move: &'a mut [u32],
    /// The next unnamed state, and the state of the model of choices that stands for move 0.
    next_link: usize,
    first_choice: usize,
}

impl Assembler<'_, '_> {
    fn add(&mut self, line: &Weighted<'_>) -> Result<()> {
        let number = |word| self.names.find(word).unwrap_or_default();
        let (mut from, mut weight) = (number(line.state), line.weight);
        let (mut input, to) = match line.role {
            Role::Initial => return self.builder.initial(from, weight),
            Role::Final => return self.builder.stop(from, weight),
            Role::Arc { to, .. } if line.moves() == 0 => {
                return self.builder.epsilon(from, number(to), weight);
            }
            Role::Arc { input, to } => (
                input_symbol(&self.alphabets[0], &line.rest, input)?,
                number(to),
            ),
        };
        let unknown = c"the symbol is not in the output alphabet; put blanks between symbols";
        let symbol = |word| {
            find_symbol(&self.alphabets[1], &line.rest, word)
                .or(Err(line.rest.fault(word, unknown)))
        };
        let mut outputs = line.outputs().map(symbol);
        for left in (0..line.moves()).rev() {
            let target = if left == 0 { to } else { self.next_link };
            let output = outputs.next().unwrap_or(Ok(SILENT))?;
            let place = &mut self.next_move[usize::from(input)];
            self.moves[*place as usize] = Move {
                read: input.into(),
                written: output.into(),
                target: target as u32,
            };
            self.builder
                .arc(from, 0, self.first_choice + *place as usize, weight)?;
            *place += 1;
            self.next_link += usize::from(left > 0);
            (from, input, weight) = (target, SILENT, 1.0);
        }
        Ok(())
    }
}

/// Puts an error about a sum of weights at the last line that adds to it.
fn locate(text: &[u8], names: &NameTable<'_, '_>, error: Error) -> Error {
    let mut located = error;
    let visited = each_weighted(text, |line| {
        match (line.role, error.state()) {
            (Role::Initial, None) if error.status() == Status::InvalidModel => {
                located = error.at_line(line.rest.number)
            }
            (Role::Final | Role::Arc { .. }, Some(state))
                if names.find(line.state) == Some(state) =>
            {
                located = line.rest.blame(line.state, error);
            }
            _ => (),
        }
        Ok(())
    });
    visited.map_or_else(|error| error, |()| located)
}

impl<'a> Transducer<'a> {
    /// Memory that always suffices for [`Transducer::parse`]. It allows for the worst that removing
    /// arcs which neither read nor write can add, so less usually works.
    pub fn size(text: &[u8]) -> Result<usize> {
        Outline::of(text).map(|outline| outline.size(outline.counts.mentions))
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
            moves,
            next_move,
        } = outline.take_parts(&mut arena);
        arena
            .check()
            .map_err(|error| error.needing(outline.size(outline.counts.mentions)))?;
        let fill = |(spelled, space): (&mut [u8], AlphabetSpace<'a>), text: AlphabetText<'_>| {
            space
                .fill(&text.symbols(spelled)?)
                .map_err(|error| error.at_line(text.line.number))
        };
        let alphabets = [
            fill(input, outline.alphabets[0])?,
            fill(output, outline.alphabets[1])?,
        ];
        survey(text, &alphabets[0], &mut names, next_move)?;

        let mut plan = outline.plan(names.len());
        plan.normalize = options.normalize;
        (plan.states <= MAX_STATES).then_some(()).ok_or(TOO_LARGE)?;
        let explain = |error: Error| locate(text, &names, error.needing(outline.size(names.len())));
        let mut assembler = Assembler {
            alphabets,
            names: &names,
            builder: Builder::new(&plan, arena.take_rest()).map_err(explain)?,
            moves,
            next_move,
            next_link: names.len(),
            first_choice: names.len() + outline.counts.links,
        };
        each_weighted(text, |line| assembler.add(&line))?;
        Ok(Transducer {
            input_alphabet: alphabets[0],
            output_alphabet: alphabets[1],
            choices: assembler.builder.finish().map_err(explain)?,
            moves: assembler.moves,
        })
    }
}
