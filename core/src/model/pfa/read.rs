//! Reading `.pfa` text: one pass counts, two number the states, and the last gives the weights.
//!
//! States are numbered in the order in which they first head an `arc` or `final` line, and the
//! others after them. The writer goes in that order too, so a round trip keeps the numbers.

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::alphabet::AlphabetSpace;
use crate::model::limits::{MAX_ARCS, MAX_STATES, TOO_MANY_ARCS};
use crate::model::text::{
    AlphabetText, EPSILON_WORD, Keyword, Line, NameTable, find_symbol, lines, unescape,
};
use crate::model::{Builder, CustomAlphabet, Model, Plan, Symbols};

/// Options for [`parse`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Scale the initial weights, and each state's, to sum to 1.
    pub normalize: bool,
}

type Word<'t> = &'t [u8];

enum Statement<'t> {
    Alphabet(AlphabetText<'t>),
    /// The rest of the line, for each of a custom alphabet's rules.
    Complements(Line<'t>),
    Aliases(Line<'t>),
    Endless,
    Initial([Word<'t>; 2]),
    Final([Word<'t>; 2]),
    Arc([Word<'t>; 4]),
}

fn statement(mut line: Line<'_>) -> Result<Statement<'_>> {
    match line.keyword() {
        (Keyword::Arc, _) => {
            (line.exactly(c"expected `arc FROM SYMBOL TO PROBABILITY`")).map(Statement::Arc)
        }
        (Keyword::Final, _) => {
            (line.exactly(c"expected `final STATE PROBABILITY`")).map(Statement::Final)
        }
        (Keyword::Initial, _) => {
            (line.exactly(c"expected `initial STATE PROBABILITY`")).map(Statement::Initial)
        }
        (Keyword::Endless, _) => {
            (line.exactly(c"expected `endless` alone")).map(|[]| Statement::Endless)
        }
        (Keyword::Alphabet(alphabet), _) => Ok(Statement::Alphabet(alphabet)),
        (Keyword::Complements, _) => Ok(Statement::Complements(line)),
        (Keyword::Aliases, _) => Ok(Statement::Aliases(line)),
        (_, word) => Err(line.fault(
            word,
            c"expected alphabet, tokens, initial, arc, final or endless",
        )),
    }
}

fn each_statement<'t>(
    text: &'t [u8],
    visit: &mut dyn FnMut(&Line<'t>, Statement<'t>) -> Result<()>,
) -> Result<()> {
    lines(text)?.try_for_each(|line| visit(&line, statement(line)?))
}

/// Spells the letters on a line of rules, and takes them off the front of `buffer`.
fn spell<'b>(line: Option<Line<'_>>, buffer: &mut &'b mut [u8]) -> Result<Option<&'b [u8]>> {
    let Some(line) = line else {
        return Ok(None);
    };
    let letters = buffer.split_off_mut(..line.count()).unwrap_or_default();
    for (word, letter) in line.zip(&mut *letters) {
        let mut bytes = unescape(word);
        let only = bytes.next().filter(|_| bytes.next().is_none());
        *letter =
            only.ok_or_else(|| line.fault(word, c"expected letters of one byte, in pairs"))?;
    }
    Ok(Some(letters))
}

/// What can be counted without memory.
struct Outline<'t> {
    alphabet: AlphabetText<'t>,
    complements: Option<Line<'t>>,
    aliases: Option<Line<'t>>,
    /// With a state for every mention that might be of a new one, and no symbols.
    plan: Plan<'static>,
}

impl<'t> Outline<'t> {
    fn of(text: &'t [u8]) -> Result<Self> {
        let mut plan = Plan::new(Symbols::Bytes(&[]), 0, 0);
        let (mut alphabet, mut last_head) = (None, &text[..0]);
        let (mut complements, mut aliases) = (None, None);
        each_statement(text, &mut |line, statement| {
            let mut mention = |state: Word<'t>, heads: bool| {
                if state != last_head {
                    plan.states += 1;
                    plan.name_bytes += state.len();
                    last_head = if heads { state } else { last_head };
                }
            };
            match statement {
                Statement::Alphabet(_) if alphabet.is_some() => {
                    let error = Error::new(Status::Syntax, c"a model has only one alphabet");
                    return Err(error.at_line(line.number));
                }
                Statement::Alphabet(found) => alphabet = Some(found),
                Statement::Complements(rest) if complements.is_none() => complements = Some(rest),
                Statement::Aliases(rest) if aliases.is_none() => aliases = Some(rest),
                Statement::Complements(_) | Statement::Aliases(_) => {
                    let cause = c"all complements go on one line, and so do all aliases";
                    return Err(Error::new(Status::Syntax, cause).at_line(line.number));
                }
                Statement::Endless => plan.endless = true,
                Statement::Initial([state, _]) | Statement::Final([state, _]) => {
                    mention(state, true)
                }
                Statement::Arc([from, symbol, to, _]) => {
                    mention(from, true);
                    mention(to, false);
                    plan.arcs += 1;
                    plan.epsilon_arcs += usize::from(symbol.eq_ignore_ascii_case(EPSILON_WORD));
                }
            }
            (plan.arcs <= MAX_ARCS)
                .then_some(())
                .ok_or(TOO_MANY_ARCS.at_line(line.number))
        })?;
        plan.states = plan.states.min(MAX_STATES);
        let missing = Error::new(
            Status::Syntax,
            c"the model has no `alphabet` or `tokens` line",
        );
        Ok(Outline {
            alphabet: alphabet.ok_or(missing.at_line(1))?,
            complements,
            aliases,
            plan,
        })
    }

    fn is_custom(&self) -> bool {
        self.complements.or(self.aliases).is_some()
    }

    /// The letters on the lines of rules.
    fn rule_bytes(&self) -> usize {
        self.complements.map_or(0, Line::count) + self.aliases.map_or(0, Line::count)
    }

    fn layout<'a>(
        &self,
        arena: &mut Arena<'a>,
        text: &'t [u8],
    ) -> (NameTable<'t, 'a>, &'a mut [u8]) {
        (
            NameTable::new(arena, text, self.plan.states),
            arena.take_dirty(self.rule_bytes() + self.alphabet.bytes()),
        )
    }

    /// The memory for parsing, when the model has the states and names of `plan`.
    fn size(&self, plan: &Plan<'_>) -> usize {
        let symbols = self.alphabet.count();
        let model = Arena::measure(|arena| {
            AlphabetSpace::laid_out(arena, symbols, self.alphabet.bytes(), self.is_custom());
            plan.reserve(arena, symbols, true);
        });
        Arena::measure(|arena| self.layout(arena, &[])).saturating_add(model)
    }
}

/// Memory that always suffices for [`parse`]. It allows for every mention of a state being a new
/// one, and for the worst that epsilon removal can add, so less usually works.
pub fn size(text: &[u8]) -> Result<usize> {
    Outline::of(text).map(|outline| outline.size(&outline.plan))
}

/// Builds the model that `text` describes, in time about linear in it. The text is not kept.
///
/// An error gives its line and word. For a short buffer it gives a size that suffices.
pub fn parse<'a>(text: &[u8], options: &Options, memory: &'a mut [u8]) -> Result<Model<'a>> {
    let outline = Outline::of(text)?;
    let mut arena = Arena::new(memory);
    let (mut states, mut spelled) = outline.layout(&mut arena, text);
    arena
        .check()
        .map_err(|error| error.needing(outline.size(&outline.plan)))?;
    number_states(text, &mut states)?;

    let mut custom = CustomAlphabet {
        letters: &[],
        complements: spell(outline.complements, &mut spelled)?,
        aliases: spell(outline.aliases, &mut spelled)?,
    };
    let symbols = match (outline.alphabet.symbols(spelled)?, outline.is_custom()) {
        (symbols, false) => symbols,
        (Symbols::Bytes(letters), true) => {
            custom.letters = letters;
            Symbols::Custom(&custom)
        }
        (_, true) => {
            let cause = c"complements and aliases need an alphabet of single bytes";
            return Err(Error::new(Status::Syntax, cause).at_line(outline.alphabet.line.number));
        }
    };
    let plan = Plan {
        symbols,
        states: states.len(),
        name_bytes: states.bytes(),
        normalize: options.normalize,
        ..outline.plan
    };
    let sized = |error: Error| error.needing(outline.size(&plan));
    let builder = Builder::new(&plan, arena.take_rest());
    let mut builder = builder.map_err(|error| match error.needed() {
        Some(_) => sized(error),
        None => error.at_line(outline.alphabet.line.number),
    })?;
    for state in 0..states.len() {
        builder.name(unescape(states.word(state)))?;
    }
    add_weights(text, &states, &mut builder)?;
    builder.finish().map_err(|error| match error.needed() {
        Some(_) => sized(error),
        None => locate(text, &states, error),
    })
}

fn number_states<'t>(text: &'t [u8], states: &mut NameTable<'t, '_>) -> Result<()> {
    each_statement(text, &mut |line, statement| match statement {
        Statement::Arc([state, ..]) | Statement::Final([state, _]) => {
            states.add(line, state).map(drop)
        }
        _ => Ok(()),
    })?;
    each_statement(text, &mut |line, statement| match statement {
        Statement::Arc([_, _, state, _]) | Statement::Initial([state, _]) => {
            states.add(line, state).map(drop)
        }
        _ => Ok(()),
    })
}

fn add_weights(text: &[u8], states: &NameTable<'_, '_>, builder: &mut Builder<'_>) -> Result<()> {
    let alphabet = builder.alphabet();
    let number = |word| states.find(word).unwrap_or(usize::MAX);
    each_statement(text, &mut |line, statement| {
        let (state, added) = match statement {
            Statement::Alphabet(_)
            | Statement::Complements(_)
            | Statement::Aliases(_)
            | Statement::Endless => return Ok(()),
            Statement::Initial([state, weight]) => (
                state,
                builder.initial(number(state), line.probability(weight)?),
            ),
            Statement::Final([state, weight]) => (
                state,
                builder.stop(number(state), line.probability(weight)?),
            ),
            Statement::Arc([from, symbol, to, weight])
                if symbol.eq_ignore_ascii_case(EPSILON_WORD) =>
            {
                (
                    from,
                    builder.epsilon(number(from), number(to), line.probability(weight)?),
                )
            }
            Statement::Arc([from, symbol, to, weight]) => {
                let symbol = find_symbol(&alphabet, line, symbol)?;
                (
                    from,
                    builder.arc(number(from), symbol, number(to), line.probability(weight)?),
                )
            }
        };
        added.map_err(|error| line.blame(state, error))
    })
}

/// Puts an error about a state at the last line that the state heads, and one about initial
/// weights at the last of those.
fn locate(text: &[u8], states: &NameTable<'_, '_>, error: Error) -> Error {
    let mut located = error;
    let found = each_statement(text, &mut |line, statement| {
        match (statement, error.state()) {
            (Statement::Arc([word, ..]) | Statement::Final([word, _]), Some(state))
                if states.find(word) == Some(state) =>
            {
                located = line.blame(word, error);
            }
            (Statement::Initial(_), None) if error.status() == Status::InvalidModel => {
                located = error.at_line(line.number);
            }
            _ => {}
        }
        Ok(())
    });
    found.err().unwrap_or(located)
}
