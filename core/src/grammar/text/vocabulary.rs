//! Which words are nonterminals, which are terminals, and which stand for the empty string.

use core::cmp::Ordering;

use super::lexer::{Quoting, Word};
use super::statements::{Rule, each_rule};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::grammar::MAX_NONTERMINALS;
use crate::model::limits::{MAX_NAME_BYTES, NAME_TOO_LONG};
use crate::model::text::{AlphabetText, EPSILON_WORD, lines};
use crate::model::{Alphabet, MAX_SYMBOLS};

/// Other ways to write the empty string, where they head no rule and are in no `alphabet` line.
const EMPTY_WORDS: [&str; 4] = ["<epsilon>", "%empty", "''", "\"\""];
/// These too, unless other terminals are Greek letters.
const EMPTY_LETTERS: [&str; 2] = ["\u{3B5}", "\u{3F5}"];
/// Alone on a right side, these are the empty string to some, and terminals to others.
const DOUBTFUL_WORDS: [&str; 4] = ["\u{3BB}", "eps", "epsilon", "lambda"];

const QUOTINGS: [Quoting; 3] = [Quoting::Bare, Quoting::Quoted, Quoting::Printed];

/// Where a word is in the text.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Span {
    start: u32,
    length: u32,
    /// A place in `QUOTINGS`.
    quoting: u32,
}

/// Numbers for words, in the order they are added. Words that stand for the same bytes are one.
pub(super) struct WordList<'t, 'a> {
    text: &'t [u8],
    spans: &'a mut [Span],
    /// The numbers, in the order of their words.
    sorted: &'a mut [u16],
    count: usize,
}

impl<'t, 'a> WordList<'t, 'a> {
    fn new(arena: &mut Arena<'a>, text: &'t [u8], most: usize) -> Self {
        WordList {
            text,
            spans: arena.take_dirty(most),
            sorted: arena.take_dirty(most),
            count: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn word(&self, number: usize) -> Word<'t> {
        let span = self.spans[number];
        Word {
            text: &self.text[span.start as usize..][..span.length as usize],
            quoting: QUOTINGS[span.quoting as usize],
        }
    }

    fn search(&self, word: Word<'_>) -> core::result::Result<usize, usize> {
        let order = |&number: &u16| self.word(number.into()).bytes().cmp(word.bytes());
        self.sorted[..self.count].binary_search_by(order)
    }

    pub(super) fn find(&self, word: Word<'_>) -> Option<usize> {
        (self.search(word).ok()).map(|place| self.sorted[place].into())
    }

    /// Adds a word of `rule` if it is new. `full` is the error if there is no room.
    fn add(&mut self, rule: &Rule<'_>, word: Word<'t>, full: Error) -> Result<()> {
        let Err(place) = self.search(word) else {
            return Ok(());
        };
        if word.bytes().nth(MAX_NAME_BYTES).is_some() {
            return Err(NAME_TOO_LONG.at_line(rule.start.number));
        }
        let span = self.spans.get_mut(self.count);
        *span.ok_or(rule.start.place().blame(word.text, full))? = Span {
            start: (word.text.as_ptr().addr() - self.text.as_ptr().addr()) as u32,
            length: word.text.len() as u32,
            quoting: word.quoting as u32,
        };
        self.sorted.copy_within(place..self.count, place + 1);
        self.sorted[place] = self.count as u16;
        self.count += 1;
        Ok(())
    }
}

pub(super) enum Meaning {
    Nonterminal(usize),
    Terminal,
    Empty,
}

pub(super) struct Vocabulary<'t, 'a> {
    text: &'t [u8],
    declared: Option<AlphabetText<'t>>,
    pub(super) heads: WordList<'t, 'a>,
    terminals: WordList<'t, 'a>,
}

/// A terminal as a word of an `alphabet` line.
pub(super) fn listed(word: Word<'_>) -> impl Iterator<Item = u8> {
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value & 15)];
    // A bare word is in that form already.
    let (quoting, is_bare) = (
        if word.is_bare() {
            Quoting::Quoted
        } else {
            word.quoting
        },
        word.is_bare(),
    );
    Word { quoting, ..word }.bytes().flat_map(move |byte| {
        let escape = [b'<', b'0', b'x', digit(byte >> 4), digit(byte), b'>'];
        match !is_bare && (byte <= b' ' || byte == b'<' || byte == b'#') {
            true => escape.into_iter().take(escape.len()),
            false => [byte; 6].into_iter().take(1),
        }
    })
}

/// The symbol of `alphabet` that a terminal names.
pub(super) fn find_terminal(alphabet: &Alphabet<'_>, word: Word<'_>) -> Option<u8> {
    let order =
        |&symbol: &u8| -> Ordering { alphabet.name(symbol).iter().copied().cmp(word.bytes()) };
    let place = alphabet.by_name.binary_search_by(order).ok()?;
    alphabet.by_name.get(place).copied()
}

fn is_greek(word: Word<'_>) -> bool {
    let letter = str::from_utf8(word.text).ok().and_then(|t| t.parse().ok());
    word.is_bare() && matches!(letter, Some('\u{370}'..='\u{3FF}'))
}

impl<'t, 'a> Vocabulary<'t, 'a> {
    /// Room for so many nonterminals and terminals, which must be within their limits.
    pub(super) fn new(
        arena: &mut Arena<'a>,
        text: &'t [u8],
        declared: Option<AlphabetText<'t>>,
        nonterminals: usize,
        terminals: usize,
    ) -> Self {
        debug_assert!(nonterminals <= MAX_NONTERMINALS && terminals <= MAX_SYMBOLS);
        Vocabulary {
            text,
            declared,
            heads: WordList::new(arena, text, nonterminals),
            terminals: WordList::new(arena, text, terminals),
        }
    }

    pub(super) fn number_heads(&mut self) -> Result<()> {
        let full = Error::new(Status::Limit, c"a grammar has at most 1,024 nonterminals");
        each_rule(self.text, &mut |rule| {
            if rule.head.text.eq_ignore_ascii_case(EPSILON_WORD) {
                let cause = c"this word stands for nothing, and cannot have rules";
                return Err(rule.start.fault(rule.head.text, cause));
            }
            self.heads.add(rule, rule.head, full)
        })
    }

    /// The heads must have their numbers.
    pub(super) fn meaning(&self, word: Word<'_>) -> Meaning {
        let is_declared = |mut declared: AlphabetText<'_>| declared.line.any(|w| w == word.text);
        let may_be_empty = word.is_any(&EMPTY_WORDS) || word.is_any(&EMPTY_LETTERS);
        if !word.is_bare() {
            Meaning::Terminal
        } else if let Some(number) = self.heads.find(word) {
            Meaning::Nonterminal(number)
        } else if word.text.eq_ignore_ascii_case(EPSILON_WORD)
            || (may_be_empty && !self.declared.is_some_and(is_declared))
        {
            Meaning::Empty
        } else {
            Meaning::Terminal
        }
    }

    /// Writes into `buffer` the alphabet line that the text lacks. Fails where a word could be a
    /// terminal or something else.
    pub(super) fn list_terminals<'l>(
        &mut self,
        buffer: &'l mut [u8],
        mut tokens: bool,
    ) -> Result<AlphabetText<'l>> {
        let full = Error::new(Status::Limit, c"a grammar has at most 255 terminals");
        let doubt = c"this may be a terminal or the empty string; \
            write <eps>, or list the terminals on an `alphabet` or `tokens` line";
        let unquoted = c"this word has no rules, and no quotes as other terminals have; \
            quote it, or list the terminals on an `alphabet` or `tokens` line";
        let (mut first_bare, mut first_letter) = (None, None);
        let (mut has_quotes, mut has_greek) = (false, false);
        each_rule(self.text, &mut |rule| {
            tokens |= rule.words().any(|word| word.is_phrase());
            for word in rule.words().flat_map(Word::parts) {
                let fault = |cause| rule.start.fault(word.text, cause);
                match self.meaning(word) {
                    Meaning::Empty if word.is_any(&EMPTY_LETTERS) => {
                        first_letter = first_letter.or(Some(fault(doubt)));
                    }
                    Meaning::Terminal if rule.length == 1 && word.is_any(&DOUBTFUL_WORDS) => {
                        return Err(fault(doubt));
                    }
                    Meaning::Terminal => {
                        first_bare = first_bare.or(word.is_bare().then(|| fault(unquoted)));
                        has_quotes |= !word.is_bare();
                        has_greek |= is_greek(word);
                        self.terminals.add(rule, word, full)?;
                    }
                    _ => {}
                }
            }
            Ok(())
        })?;
        if let Some(fault) =
            (first_bare.filter(|_| has_quotes)).or(first_letter.filter(|_| has_greek))
        {
            return Err(fault);
        }
        let mut used = 0;
        for word in (0..self.terminals.len()).map(|number| self.terminals.word(number)) {
            for byte in [b' '].into_iter().chain(listed(word)) {
                buffer[used] = byte;
                used += 1;
            }
            // More than one character, going by the bytes that can start one in UTF-8.
            tokens |= word.bytes().filter(|byte| byte & 0xC0 != 0x80).count() > 1;
        }
        let none = Error::new(Status::InvalidModel, c"the grammar has no terminals");
        Ok(AlphabetText {
            line: lines(&buffer[..used])?.next().ok_or(none)?,
            tokens,
        })
    }
}
