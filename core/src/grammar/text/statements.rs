//! A grammar's lines: rules, and the few that declare something.

use super::lexer::{Cursor, Quoting, Token, Word, bracketed};
use crate::base::error::Result;
use crate::model::text::{AlphabetText, Keyword, Line};

/// One right side.
pub(super) struct Rule<'t> {
    pub(super) head: Word<'t>,
    /// At its first word.
    pub(super) start: Cursor<'t>,
    pub(super) length: usize,
    pub(super) weight: f64,
}

impl<'t> Rule<'t> {
    /// Its words as they are written, those for the empty string included.
    pub(super) fn words(&self) -> impl Iterator<Item = Word<'t>> + use<'t> {
        self.start
            .take(self.length)
            .filter_map(|token| match token {
                Token::Word(word) => Some(word),
                _ => None,
            })
    }

    /// Takes a right side, and tells whether another follows.
    fn read(head: Word<'t>, cursor: &mut Cursor<'t>) -> Result<(Self, bool)> {
        let (start, mut length, mut last) = (*cursor, 0, None);
        let has_more = loop {
            let token = match cursor.next() {
                None => break false,
                Some(Token::Bar) => break true,
                Some(token) => token,
            };
            if let Some(earlier) = last.replace(token) {
                check_symbol(cursor, earlier)?;
                length += 1;
            }
        };
        let is_number =
            |word: &Word<'_>| word.is_bare() && word.text.iter().any(u8::is_ascii_digit);
        let unfinished = c"a rule must end with its probability, such as 0.25, 1/4 or [0.25]";
        let weight = match last {
            Some(Token::Probability(number)) => number,
            Some(Token::Word(word)) if is_number(&word) => word.text,
            Some(Token::Word(word)) => return Err(cursor.fault(word.text, unfinished)),
            _ => return Err(cursor.fault(head.text, unfinished)),
        };
        let rule = Rule {
            head,
            start,
            length,
            weight: cursor.place().probability(weight)?,
        };
        Ok((rule, has_more))
    }
}

/// Checks a token that does not end its right side.
fn check_symbol(cursor: &Cursor<'_>, token: Token<'_>) -> Result<()> {
    let early = c"a probability ends a right side; put `|` after it";
    let is_probability = |word: &Word<'_>| match bracketed(word.text) {
        Some((number, _)) => word.is_bare() && number.contains(&b'.'),
        None => false,
    };
    let (word, cause) = match token {
        Token::Probability(number) => (number, early),
        Token::Word(word) if is_probability(&word) => (word.text, early),
        Token::Word(word) if word.is_arrow() => (
            word.text,
            c"a second arrow; put each head on a line of its own",
        ),
        Token::Word(word) if word.has_unknown_escape() => (
            word.text,
            c"this escape is not read; write the character itself",
        ),
        _ => return Ok(()),
    };
    Err(cursor.fault(word, cause))
}

pub(super) enum Declaration<'t> {
    Alphabet(AlphabetText<'t>),
    Start(&'t [u8]),
    /// The line that NLTK prints first: `Grammar with 7 productions (start state = S)`.
    Printed {
        rules: usize,
        start: &'t [u8],
    },
}

impl<'t> Declaration<'t> {
    fn of(mut line: Line<'t>) -> Result<Self> {
        if let Some(printed) = Self::printed(line) {
            return Ok(printed);
        }
        let (kind, first) = line.keyword();
        let is = |word: &[u8], name: &str| word.eq_ignore_ascii_case(name.as_bytes());
        let is_start = match kind {
            Keyword::Alphabet(alphabet) => return Ok(Declaration::Alphabet(alphabet)),
            Keyword::Start => true,
            _ if first == b"%" => line.next().is_some_and(|word| is(word, "start")),
            _ => is(first, "%start"),
        };
        if !is_start {
            let cause = c"expected `HEAD -> SYMBOLS PROBABILITY`, start, alphabet or tokens";
            return Err(line.fault(first, cause));
        }
        (line.exactly(c"expected `start NONTERMINAL`")).map(|[word]| Declaration::Start(word))
    }

    fn printed(mut line: Line<'t>) -> Option<Self> {
        match line.exactly(c"").ok()? {
            [
                b"Grammar",
                b"with",
                count,
                b"productions",
                b"(start",
                b"state",
                b"=",
                start,
            ] => Some(Declaration::Printed {
                rules: str::from_utf8(count).ok()?.parse().ok()?,
                start: start.strip_suffix(b")")?,
            }),
            _ => None,
        }
    }
}

pub(super) enum Statement<'t> {
    Rule(Rule<'t>),
    Declaration(Line<'t>, Declaration<'t>),
}

pub(super) fn each_statement<'t>(
    text: &'t [u8],
    visit: &mut dyn FnMut(Statement<'t>) -> Result<()>,
) -> Result<()> {
    let mut cursor = Cursor::new(text)?;
    while cursor.find_line() {
        if let Some(head) = cursor.head() {
            let mut has_more = true;
            while has_more {
                let rule;
                (rule, has_more) = Rule::read(head, &mut cursor)?;
                visit(Statement::Rule(rule))?;
            }
        } else {
            let declaration = Declaration::of(cursor.line())?;
            if let Declaration::Printed { .. } = declaration {
                cursor.quoting = Quoting::Printed;
            }
            visit(Statement::Declaration(cursor.line(), declaration))?;
        }
        cursor.skip_line();
    }
    Ok(())
}

pub(super) fn each_rule<'t>(
    text: &'t [u8],
    visit: &mut dyn FnMut(&Rule<'t>) -> Result<()>,
) -> Result<()> {
    each_statement(text, &mut |statement| match statement {
        Statement::Rule(rule) => visit(&rule),
        Statement::Declaration(..) => Ok(()),
    })
}

/// Whether `text` looks like a grammar, and not like an automaton, from its first few lines.
pub fn is_grammar(text: &[u8]) -> bool {
    let Ok(mut cursor) = Cursor::new(text) else {
        return false;
    };
    while cursor.find_line() {
        let mut line = cursor.line();
        let declaration = Declaration::of(line);
        if let Some(head) = cursor.head() {
            let is_spaced = line.nth(1).is_some_and(|word| Word::bare(word).is_arrow());
            // An arrow with no blanks may as well be in a name, or in a header after `>`.
            let is_rule = !head.text.starts_with(b">") && Rule::read(head, &mut cursor).is_ok();
            return !head.is_any(&["initial", "arc", "final"]) && (is_spaced || is_rule);
        }
        match declaration {
            Ok(Declaration::Printed { .. }) => return true,
            Ok(_) => cursor.skip_line(),
            Err(_) => return false,
        }
    }
    false
}
