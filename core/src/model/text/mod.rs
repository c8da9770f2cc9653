//! What the text forms of automata, transducers and grammars share: lines of words, `#` comments,
//! escapes, probabilities, alphabets and names.

mod alphabet;
mod escape;
mod keyword;
mod lexer;
mod table;

pub(crate) use alphabet::{AlphabetText, find_symbol};
pub use escape::Escaped;
pub(crate) use escape::{EPSILON_WORD, unescape};
pub(crate) use keyword::Keyword;
pub(crate) use lexer::{Line, lines};
pub(crate) use table::NameTable;
