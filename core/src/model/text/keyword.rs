//! The words that start the lines of automata, DFAs, transducers and grammars, in any case.

use super::alphabet::AlphabetText;
use super::lexer::Line;

/// What a line's first word says that it is. Each format accepts some of these.
#[derive(Clone, Copy)]
pub(crate) enum Keyword<'t> {
    /// `alphabet` or `tokens`, with the rest of the line.
    Alphabet(AlphabetText<'t>),
    Aliases,
    Arc,
    Complements,
    Dfa,
    Endless,
    Final,
    Initial,
    Output,
    Start,
    Unknown,
}

impl<'t> Line<'t> {
    /// Takes the next word, and gives its meaning and the word itself, for a message.
    pub(crate) fn keyword(&mut self) -> (Keyword<'t>, &'t [u8]) {
        let word = self.next().unwrap_or_default();
        let is = |name: &str| word.eq_ignore_ascii_case(name.as_bytes());
        let alphabet = |tokens| {
            Keyword::Alphabet(AlphabetText {
                line: *self,
                tokens,
            })
        };
        // Nearly every line of a large file is an arc.
        let keyword = match () {
            () if is("arc") => Keyword::Arc,
            () if is("final") => Keyword::Final,
            () if is("initial") => Keyword::Initial,
            () if is("alphabet") => alphabet(false),
            () if is("tokens") => alphabet(true),
            () if is("dfa") => Keyword::Dfa,
            () if is("endless") => Keyword::Endless,
            () if is("output") => Keyword::Output,
            () if is("start") => Keyword::Start,
            () if is("complements") => Keyword::Complements,
            () if is("aliases") => Keyword::Aliases,
            () => Keyword::Unknown,
        };
        (keyword, word)
    }
}
