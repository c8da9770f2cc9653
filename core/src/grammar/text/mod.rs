//! Reading a grammar's text: one pass counts, the next ones number the symbols, and the last gives
//! the rules.

mod lexer;
mod statements;
mod vocabulary;

pub use statements::is_grammar;

use super::fixpoint::Fixpoint;
use super::rules::{END, GroupSpace, RuleList, Shape};
use super::tables::TableSpace;
use super::{Grammar, MAX_NONTERMINALS, MAX_SIZE, ParseOptions};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::number::Paths;
use crate::model::alphabet::AlphabetSpace;
use crate::model::names::NameList;
use crate::model::text::{AlphabetText, EPSILON_WORD, Line};
use crate::model::{Alphabet, MAX_SYMBOLS, SUM_TOLERANCE};
use lexer::Word;
use statements::{Declaration, Rule, Statement, each_rule, each_statement};
use vocabulary::{Meaning, Vocabulary, find_terminal, listed};

/// NLTK prints six digits, so each probability, and their sum, may be too large by half of this.
const PRINTED_EXCESS: f64 = 1e-5;

/// What can be counted without memory.
pub(super) struct Outline<'t> {
    text: &'t [u8],
    alphabet: Option<AlphabetText<'t>>,
    start: Option<(Line<'t>, &'t [u8])>,
    /// With a symbol for every mention that might be of a new one.
    shape: Shape,
    /// At least the text of all heads, and of all terminals, with a blank after each.
    head_bytes: usize,
    terminal_bytes: usize,
}

/// The memory for numbering symbols.
struct Naming<'t, 'a> {
    vocabulary: Vocabulary<'t, 'a>,
    listed: &'a mut [u8],
    spelled: &'a mut [u8],
}

/// The memory of the grammar, and for working out its tables.
struct Space<'a> {
    alphabet: AlphabetSpace<'a>,
    names: NameList<'a>,
    rules: RuleList<'a>,
    starts: GroupSpace<'a>,
    tables: [TableSpace<'a>; 2],
    fixpoint: Fixpoint<'a>,
}

/// The words of a rule that may be symbols.
fn body<'t>(rule: &Rule<'t>) -> impl Iterator<Item = Word<'t>> + use<'t> {
    let is_epsilon =
        |word: &Word<'_>| word.is_bare() && word.text.eq_ignore_ascii_case(EPSILON_WORD);
    (rule.words().flat_map(Word::parts)).filter(move |word| !is_epsilon(word))
}

impl<'t> Outline<'t> {
    pub(super) fn of(text: &'t [u8]) -> Result<Self> {
        let mut outline = Outline {
            text,
            alphabet: None,
            start: None,
            shape: Shape::default(),
            head_bytes: 0,
            terminal_bytes: 0,
        };
        let (mut last_head, mut size, mut rules, mut promised) = (&text[..0], 0, 0, None);
        each_statement(text, &mut |statement| match statement {
            Statement::Declaration(line, declaration) => {
                if let Declaration::Printed { rules, .. } = declaration {
                    promised = Some((line.number, rules));
                }
                outline.declare(line, declaration)
            }
            Statement::Rule(rule) => {
                let is_new = core::mem::replace(&mut last_head, rule.head.text) != rule.head.text;
                (size, rules) = (size + outline.count(&rule, is_new), rules + 1);
                let cause =
                    c"a grammar's rules have at most 1,048,576 symbols in all, heads included";
                let limit = Error::new(Status::Limit, cause).at_line(rule.start.number);
                (size <= MAX_SIZE).then_some(()).ok_or(limit)
            }
        })?;
        if let Some((line, _)) = promised.filter(|&(_, promised)| promised != rules) {
            let cause = c"the number of productions below is not the one on this line";
            return Err(Error::new(Status::Syntax, cause)
                .at_line(line)
                .with_value(rules as f64));
        }
        let shape = &mut outline.shape;
        if let Some(alphabet) = outline.alphabet {
            (shape.terminals, outline.terminal_bytes) = (alphabet.count(), alphabet.bytes());
        }
        shape.nonterminals = shape.nonterminals.min(MAX_NONTERMINALS);
        shape.terminals = shape.terminals.min(MAX_SYMBOLS);
        let none = Error::new(Status::Syntax, c"the grammar has no rules");
        (shape.rules > 0).then_some(outline).ok_or(none.at_line(1))
    }

    fn declare(&mut self, mut line: Line<'t>, declaration: Declaration<'t>) -> Result<()> {
        let is_repeat = match declaration {
            Declaration::Alphabet(alphabet) => self.alphabet.replace(alphabet).is_some(),
            Declaration::Start(start) | Declaration::Printed { start, .. } => {
                self.start.replace((line, start)).is_some()
            }
        };
        let keyword = line.next().unwrap_or_default();
        let repeat = line.fault(keyword, c"a grammar has only one line of this kind");
        (!is_repeat).then_some(()).ok_or(repeat)
    }

    /// Makes room for `rule`, and gives its size.
    fn count(&mut self, rule: &Rule<'t>, has_new_head: bool) -> usize {
        if has_new_head {
            self.shape.nonterminals += 1;
            self.head_bytes += rule.head.text.len();
        }
        let mut size = 1;
        for word in body(rule) {
            self.terminal_bytes += listed(word).count() + 1;
            self.shape.terminals += 1;
            size += 1;
        }
        if rule.weight > 0.0 {
            self.shape.rules += 1;
            self.shape.slots += size;
        }
        size
    }

    fn naming<'a>(&self, arena: &mut Arena<'a>) -> Naming<'t, 'a> {
        let Shape {
            nonterminals,
            terminals,
            ..
        } = self.shape;
        Naming {
            vocabulary: Vocabulary::new(arena, self.text, self.alphabet, nonterminals, terminals),
            listed: arena.take_dirty(self.terminal_bytes),
            spelled: arena.take_dirty(self.terminal_bytes),
        }
    }

    fn space<'a>(&self, arena: &mut Arena<'a>, shape: &Shape) -> Space<'a> {
        Space {
            alphabet: AlphabetSpace::sized(arena, shape.terminals, self.terminal_bytes),
            names: NameList::new(arena, shape.nonterminals, self.head_bytes),
            rules: RuleList::new(arena, shape),
            starts: GroupSpace::new(arena, shape.symbols(), shape.slots),
            tables: [TableSpace::new(arena, shape), TableSpace::new(arena, shape)],
            fixpoint: Fixpoint::new(arena, shape),
        }
    }

    pub(super) fn size(&self) -> usize {
        Arena::measure(|arena| (self.naming(arena), self.space(arena, &self.shape)))
    }

    /// The slots of all rules, now that it is known which words stand for nothing.
    fn slots(&self, vocabulary: &Vocabulary<'t, '_>) -> Result<usize> {
        let mut slots = 0;
        each_rule(self.text, &mut |rule| {
            let is_symbol = |word: &Word<'_>| !matches!(vocabulary.meaning(*word), Meaning::Empty);
            if rule.weight > 0.0 {
                slots += body(rule).filter(is_symbol).count() + 1;
            }
            Ok(())
        })?;
        Ok(slots)
    }

    pub(super) fn parse<'a>(
        &self,
        options: &ParseOptions,
        memory: &'a mut [u8],
    ) -> Result<Grammar<'a>> {
        let mut arena = Arena::new(memory);
        let Naming {
            mut vocabulary,
            listed,
            spelled,
        } = self.naming(&mut arena);
        arena.check().map_err(|error| error.needing(self.size()))?;
        vocabulary.number_heads()?;
        let symbols = match self.alphabet {
            Some(declared) => declared.symbols(spelled)?,
            // The list is not in the text, so a place in it would mislead.
            None => (vocabulary
                .list_terminals(listed, options.tokens)?
                .symbols(spelled))
            .map_err(|error| Error::new(error.status(), error.cause()))?,
        };
        let heads = &vocabulary.heads;
        let shape = Shape {
            nonterminals: heads.len(),
            terminals: symbols.count(),
            slots: self.slots(&vocabulary)?,
            ..self.shape
        };
        let mut space = self.space(&mut arena, &shape);
        arena.check()?;

        let alphabet = space.alphabet.fill(&symbols)?;
        for head in 0..heads.len() {
            let named = space.names.push(heads.word(head).bytes());
            debug_assert!(named.is_ok(), "the outline counted every head's bytes");
        }
        let start = self.start.map_or(Ok(0), |(line, word)| {
            let start = heads.find(Word::bare(word));
            start.ok_or(line.fault(word, c"the start symbol has no rules"))
        })?;
        self.add_rules(&vocabulary, &alphabet, &mut space.rules)?;
        self.check_sums(&vocabulary, options, &space.rules)?;
        let most_unscaled = if options.normalize {
            0.0
        } else {
            1.0 + SUM_TOLERANCE
        };
        let rules = space.rules.finish(most_unscaled);
        let [sum, best] = space.tables;
        let sum = sum.fill(&rules, Paths::Sum, &mut space.fixpoint)?;
        if sum.whole[start].is_zero() {
            let cause = c"the grammar derives no string; every derivation goes on for ever";
            return Err(Error::new(Status::InvalidModel, cause));
        }
        let starts = space.starts.fill(shape.slots, |slot| {
            Some(rules.next(slot)).filter(|&symbol| symbol != END && !sum.lead[slot].is_zero())
        });
        let best = best.fill(&rules, Paths::Best, &mut space.fixpoint)?;
        Ok(Grammar {
            alphabet,
            names: space.names.finish(),
            start,
            rules,
            starts,
            sum,
            best,
        })
    }

    fn add_rules(
        &self,
        vocabulary: &Vocabulary<'t, '_>,
        alphabet: &Alphabet<'_>,
        rules: &mut RuleList<'_>,
    ) -> Result<()> {
        let heads = &vocabulary.heads;
        let (mut has_quotes, mut clash) = (false, None);
        each_rule(self.text, &mut |rule| {
            let head = heads.find(rule.head).unwrap_or_default();
            if clash.is_none() && find_terminal(alphabet, rule.head).is_some() {
                let cause = c"a symbol of the alphabet cannot have rules";
                clash = Some(rule.start.fault(rule.head.text, cause));
            }
            for word in body(rule) {
                has_quotes |= !word.is_bare();
                let unknown = c"the symbol has no rules, and is not in the alphabet";
                let symbol = match vocabulary.meaning(word) {
                    Meaning::Empty => continue,
                    Meaning::Nonterminal(number) => number,
                    Meaning::Terminal => match find_terminal(alphabet, word) {
                        Some(terminal) => heads.len() + usize::from(terminal),
                        None => return Err(rule.start.fault(word.text, unknown)),
                    },
                };
                if rule.weight > 0.0 {
                    rules.push_symbol(head, symbol);
                }
            }
            if rule.weight > 0.0 {
                rules.end_rule(head, rule.weight);
            }
            Ok(())
        })?;
        // Quotes tell a terminal from the nonterminal of the same name.
        clash.filter(|_| !has_quotes).map_or(Ok(()), Err)
    }

    fn check_sums(
        &self,
        vocabulary: &Vocabulary<'t, '_>,
        options: &ParseOptions,
        rules: &RuleList<'_>,
    ) -> Result<()> {
        let most = match options.normalize {
            true => f64::MAX,
            false => 1.0 + PRINTED_EXCESS.max(options.excess),
        };
        each_rule(self.text, &mut |rule| {
            let sum = rules.sums[vocabulary.heads.find(rule.head).unwrap_or_default()];
            let cause = c"this nonterminal's rules sum to more than 1";
            let error = Error::new(Status::InvalidModel, cause).with_value(sum);
            (sum <= most)
                .then_some(())
                .ok_or(rule.start.place().blame(rule.head.text, error))
        })
    }
}
