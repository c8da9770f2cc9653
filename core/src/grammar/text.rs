//! Reading a grammar's text: one pass counts, two number the symbols, and the last gives the rules.

use core::iter::Take;

use super::fixpoint::Fixpoint;
use super::rules::{END, GroupSpace, RuleList, Shape};
use super::tables::TableSpace;
use super::{Grammar, MAX_NONTERMINALS, MAX_SIZE, ParseOptions};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::number::Paths;
use crate::model::alphabet::AlphabetSpace;
use crate::model::names::NameList;
use crate::model::text::{
    AlphabetText, EPSILON_WORD, Keyword, Line, NameTable, find_symbol, lines, unescape,
};
use crate::model::{Alphabet, MAX_SYMBOLS, SUM_TOLERANCE};

type Word<'t> = &'t [u8];

/// One right side, with its line.
struct Rule<'t> {
    line: Line<'t>,
    head: Word<'t>,
    words: Take<Line<'t>>,
    weight: f64,
}

impl<'t> Rule<'t> {
    fn body(&self) -> impl Iterator<Item = Word<'t>> + use<'t> {
        self.words
            .clone()
            .filter(|word| !word.eq_ignore_ascii_case(EPSILON_WORD))
    }
}

fn is_arrow(word: Word<'_>) -> bool {
    word == b"->" || word == "\u{2192}".as_bytes()
}

fn is_any(word: Word<'_>, keywords: &[&str]) -> bool {
    keywords
        .iter()
        .any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()))
}

/// Whether `text` looks like a grammar, and not like an automaton, from its first few lines.
pub fn is_grammar(text: &[u8]) -> bool {
    let opening = lines(text).into_iter().flatten().find_map(|mut line| {
        let (first, arrow) = (line.next()?, line.next().is_some_and(is_arrow));
        let declares =
            is_any(first, &["alphabet", "tokens"]) || is_any(first, &["start"]) && !arrow;
        (!declares).then(|| arrow && !is_any(first, &["initial", "arc", "final"]))
    });
    opening.unwrap_or(false)
}

/// The head of a line of rules, and what follows its arrow.
fn split_head(mut line: Line<'_>) -> Option<(Word<'_>, Line<'_>)> {
    let head = line
        .next()
        .filter(|head| !is_any(head, &["alphabet", "tokens"]))?;
    line.next().is_some_and(is_arrow).then_some((head, line))
}

fn each_rule<'t>(text: &'t [u8], visit: &mut dyn FnMut(&Rule<'t>) -> Result<()>) -> Result<()> {
    for (head, mut line) in lines(text)?.filter_map(split_head) {
        loop {
            let count = line.take_while(|&word| word != b"|").count();
            let Some(length) = count.checked_sub(1) else {
                return Err(line.fault(head, c"a rule must end with its probability"));
            };
            let words = line.take(length);
            let weight = line.nth(length).unwrap_or(head);
            let bare = weight
                .strip_prefix(b"[")
                .and_then(|weight| weight.strip_suffix(b"]"));
            let weight = line.probability(bare.unwrap_or(weight))?;
            if let Some(arrow) = words.clone().find(|word| is_arrow(word)) {
                return Err(
                    line.fault(arrow, c"a second arrow; put each head on a line of its own")
                );
            }
            visit(&Rule {
                line,
                head,
                words,
                weight,
            })?;
            if line.next().is_none() {
                break;
            }
        }
    }
    Ok(())
}

/// What can be counted without memory.
pub(super) struct Outline<'t> {
    text: &'t [u8],
    alphabet: Option<AlphabetText<'t>>,
    start: Option<(Line<'t>, Word<'t>)>,
    /// With a symbol for every mention that might be of a new one.
    shape: Shape,
    /// At least the text of all heads, and of all terminals, with a blank after each.
    head_bytes: usize,
    terminal_bytes: usize,
}

/// The memory for numbering symbols.
struct Vocabulary<'t, 'a> {
    heads: NameTable<'t, 'a>,
    terminals: NameTable<'t, 'a>,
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
        for mut line in lines(text)?.filter(|&line| split_head(line).is_none()) {
            let (kind, keyword) = line.keyword();
            let repeated = match kind {
                Keyword::Start => {
                    let [word] = line.exactly(c"expected `start NONTERMINAL`")?;
                    outline.start.replace((line, word)).is_some()
                }
                Keyword::Alphabet(alphabet) => outline.alphabet.replace(alphabet).is_some(),
                _ => {
                    let cause =
                        c"expected `HEAD -> SYMBOLS PROBABILITY`, start, alphabet or tokens";
                    return Err(line.fault(keyword, cause));
                }
            };
            if repeated {
                return Err(line.fault(keyword, c"a grammar has only one line of this kind"));
            }
        }
        outline.count_rules()?;
        Ok(outline)
    }

    fn count_rules(&mut self) -> Result<()> {
        let (shape, mut last_head, mut size) = (&mut self.shape, &self.text[..0], 0);
        each_rule(self.text, &mut |rule| {
            if core::mem::replace(&mut last_head, rule.head) != rule.head {
                shape.nonterminals += 1;
                self.head_bytes += rule.head.len();
            }
            let length = rule.body().count();
            self.terminal_bytes += rule.body().map(<[u8]>::len).sum::<usize>() + length;
            shape.terminals += length;
            size += length + 1;
            if rule.weight > 0.0 {
                (shape.rules, shape.slots) = (shape.rules + 1, shape.slots + length + 1);
            }
            let cause = c"a grammar's rules have at most 1,048,576 symbols in all, heads included";
            (size <= MAX_SIZE)
                .then_some(())
                .ok_or(Error::new(Status::Limit, cause).at_line(rule.line.number))
        })?;
        if let Some(alphabet) = self.alphabet {
            (shape.terminals, self.terminal_bytes) = (alphabet.count(), alphabet.bytes());
        }
        shape.nonterminals = shape.nonterminals.min(MAX_NONTERMINALS);
        shape.terminals = shape.terminals.min(MAX_SYMBOLS);
        let none = Error::new(Status::Syntax, c"the grammar has no rules");
        (shape.rules > 0).then_some(()).ok_or(none.at_line(1))
    }

    fn vocabulary<'a>(&self, arena: &mut Arena<'a>) -> Vocabulary<'t, 'a> {
        Vocabulary {
            heads: NameTable::new(arena, self.text, self.shape.nonterminals + 1),
            terminals: NameTable::new(arena, self.text, self.shape.terminals + 1),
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
        Arena::measure(|arena| (self.vocabulary(arena), self.space(arena, &self.shape)))
    }

    pub(super) fn parse<'a>(
        &self,
        options: &ParseOptions,
        memory: &'a mut [u8],
    ) -> Result<Grammar<'a>> {
        let mut arena = Arena::new(memory);
        let Vocabulary {
            mut heads,
            mut terminals,
            listed,
            spelled,
        } = self.vocabulary(&mut arena);
        arena.check().map_err(|error| error.needing(self.size()))?;
        self.number_heads(&mut heads)?;
        let symbols = match self.alphabet {
            Some(declared) => declared.symbols(spelled)?,
            // The list is not in the text, so a place in it would mislead.
            None => (self
                .list_terminals(&heads, &mut terminals, listed)?
                .symbols(spelled))
            .map_err(|error| Error::new(error.status(), error.cause()))?,
        };
        let shape = Shape {
            nonterminals: heads.len(),
            terminals: symbols.count(),
            ..self.shape
        };
        let mut space = self.space(&mut arena, &shape);
        arena.check()?;

        let alphabet = space.alphabet.fill(&symbols)?;
        for head in 0..heads.len() {
            let named = space.names.push(unescape(heads.word(head)));
            debug_assert!(named.is_ok(), "the outline counted every head's bytes");
        }
        let start = self.start.map_or(Ok(0), |(line, word)| {
            heads
                .find(word)
                .ok_or(line.fault(word, c"the start symbol has no rules"))
        })?;
        self.add_rules(&heads, &alphabet, options, &mut space.rules)?;
        let rules = space.rules.finish(options.normalize);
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

    fn number_heads(&self, heads: &mut NameTable<'t, '_>) -> Result<()> {
        each_rule(self.text, &mut |rule| {
            if rule.head.eq_ignore_ascii_case(EPSILON_WORD) {
                return Err(rule.line.fault(
                    rule.head,
                    c"this word stands for nothing, and cannot have rules",
                ));
            }
            let limit = Error::new(Status::Limit, c"a grammar has at most 1,024 nonterminals");
            let number = heads.add(&rule.line, rule.head)?;
            (number < MAX_NONTERMINALS)
                .then_some(())
                .ok_or(rule.line.blame(rule.head, limit))
        })
    }

    /// Writes into `listed` the alphabet line that the text lacks: every word that heads no rule.
    fn list_terminals<'l>(
        &self,
        heads: &NameTable<'t, '_>,
        terminals: &mut NameTable<'t, '_>,
        listed: &'l mut [u8],
    ) -> Result<AlphabetText<'l>> {
        each_rule(self.text, &mut |rule| {
            for word in rule.body().filter(|word| heads.find(word).is_none()) {
                if terminals.add(&rule.line, word)? == MAX_SYMBOLS {
                    let limit = Error::new(Status::Limit, c"a grammar has at most 255 terminals");
                    return Err(rule.line.blame(word, limit));
                }
            }
            Ok(())
        })?;
        let (mut used, mut tokens) = (0, false);
        for word in (0..terminals.len()).map(|number| terminals.word(number)) {
            listed[used] = b' ';
            listed[used + 1..][..word.len()].copy_from_slice(word);
            used += word.len() + 1;
            // More than one character, going by the bytes that can start one in UTF-8.
            tokens |= unescape(word).filter(|byte| byte & 0xC0 != 0x80).count() > 1;
        }
        let none = Error::new(Status::InvalidModel, c"the grammar has no terminals");
        Ok(AlphabetText {
            line: lines(&listed[..used])?.next().ok_or(none)?,
            tokens,
        })
    }

    fn add_rules(
        &self,
        heads: &NameTable<'t, '_>,
        alphabet: &Alphabet<'_>,
        options: &ParseOptions,
        rules: &mut RuleList<'_>,
    ) -> Result<()> {
        let number = |head| heads.find(head).unwrap_or_default();
        each_rule(self.text, &mut |rule| {
            let (line, head) = (&rule.line, number(rule.head));
            if find_symbol(alphabet, line, rule.head).is_ok() {
                return Err(line.fault(rule.head, c"a symbol of the alphabet cannot have rules"));
            }
            for word in rule.body() {
                let terminal = || {
                    find_symbol(alphabet, line, word)
                        .ok()
                        .map(|t| heads.len() + usize::from(t))
                };
                let unknown =
                    || line.fault(word, c"the symbol has no rules, and is not in the alphabet");
                let symbol = heads.find(word).or_else(terminal).ok_or_else(unknown)?;
                if rule.weight > 0.0 {
                    rules.push_symbol(head, symbol);
                }
            }
            if rule.weight > 0.0 {
                rules.end_rule(head, rule.weight);
            }
            Ok(())
        })?;
        let most = if options.normalize {
            f64::MAX
        } else {
            1.0 + SUM_TOLERANCE
        };
        each_rule(self.text, &mut |rule| {
            let sum = rules.sums[number(rule.head)];
            let error = Error::new(
                Status::InvalidModel,
                c"this nonterminal's rules sum to more than 1",
            );
            (sum <= most)
                .then_some(())
                .ok_or(rule.line.blame(rule.head, error.with_value(sum)))
        })
    }
}
