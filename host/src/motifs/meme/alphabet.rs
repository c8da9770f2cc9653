//! MEME's alphabets: a list of letters, or a definition with complements and aliases.

use std::iter::Peekable;

use crate::motifs::letters::Letters;
use crate::motifs::matrix::{Result, fault, shown};

/// `line` without its quoted names and its comment.
fn bare(line: &str) -> String {
    let (mut bare, mut is_quoted, mut characters) = (String::new(), false, line.chars());
    while let Some(character) = characters.next() {
        match (character, is_quoted) {
            ('"', _) => is_quoted = !is_quoted,
            ('\\', true) => drop(characters.next()),
            (_, true) => {}
            ('#', false) => break,
            (_, false) => bare.push(character),
        }
    }
    bare
}

/// The symbol that starts a part of a line; a colour may follow it.
fn symbol(line: usize, part: &str) -> Result<u8> {
    match part.split_whitespace().next().map(str::as_bytes) {
        Some(&[symbol]) => Ok(symbol),
        _ => Err(fault(
            line,
            format!("{} is not one symbol", shown(part.trim())),
        )),
    }
}

/// What a definition says.
#[derive(Default)]
struct Definition {
    core: Vec<u8>,
    /// Every symbol: core, ambiguous or alias.
    all: Vec<u8>,
    /// In pairs.
    complements: Vec<u8>,
    /// Each alias, then its core symbol.
    aliases: Vec<u8>,
}

impl Definition {
    fn define(&mut self, line: usize, symbol: u8) -> Result<u8> {
        if self.all.contains(&symbol) {
            let symbol = char::from(symbol);
            return Err(fault(line, format!("`{symbol}` is in the alphabet twice")));
        }
        self.all.push(symbol);
        Ok(symbol)
    }

    fn add(&mut self, line: usize, text: &str) -> Result<()> {
        if let Some((name, meaning)) = text.split_once('=') {
            let name = self.define(line, symbol(line, name)?)?;
            let meaning: Vec<u8> = meaning.bytes().filter(u8::is_ascii_graphic).collect();
            if meaning.iter().any(|symbol| !self.core.contains(symbol)) {
                return Err(fault(
                    line,
                    "only core symbols, defined above, may follow `=`",
                ));
            } else if let [core] = meaning[..] {
                self.aliases.extend([name, core]);
            }
        } else if let Some((one, other)) = text.split_once('~') {
            let pair = [symbol(line, one)?, symbol(line, other)?];
            self.complements.extend(pair);
            for &symbol in &pair[..1 + usize::from(pair[0] != pair[1])] {
                let symbol = self.define(line, symbol)?;
                self.core.push(symbol);
            }
        } else {
            let symbol = self.define(line, symbol(line, text)?)?;
            self.core.push(symbol);
        }
        Ok(())
    }

    /// With `is_listed`, the file gave only the letters, and IUPAC's complements apply.
    fn finish(mut self, is_listed: bool) -> Letters {
        let is_nucleic = [b"ACGT", b"ACGU"].iter().any(|bases| {
            let has = |base: &u8| self.core.iter().any(|core| core.eq_ignore_ascii_case(base));
            self.core.len() == 4 && bases.iter().all(has)
        });
        // Case is ignored only if all the letters that are defined have the same.
        let is_mixed = self.all.iter().any(u8::is_ascii_lowercase)
            && self.all.iter().any(u8::is_ascii_uppercase);
        let other_of = |symbol: u8, one: u8, other: u8| {
            (symbol.eq_ignore_ascii_case(&one) || symbol.eq_ignore_ascii_case(&other))
                .then_some(symbol ^ one ^ other)
        };
        for &core in self.core.iter().filter(|_| is_nucleic) {
            let alias = other_of(core, b'T', b'U').filter(|alias| !self.all.contains(alias));
            self.aliases
                .extend(alias.into_iter().flat_map(|alias| [alias, core]));
        }
        if !is_mixed {
            let own = self.core.iter().map(|&core| [core, core]);
            let pairs = own.chain(self.aliases.chunks(2).map(|pair| [pair[0], pair[1]]));
            let folded = pairs.filter(|[name, _]| name.is_ascii_alphabetic());
            let folded: Vec<u8> = folded
                .flat_map(|[name, core]| [name ^ b'a' ^ b'A', core])
                .collect();
            self.aliases.extend(folded);
        }
        // MEME's RNA has no complements, but the other strand is plain to whoever asks for it.
        let is_usual = is_listed || (is_nucleic && self.complements.is_empty());
        Letters {
            letters: self.core,
            complements: (!is_usual).then_some(self.complements),
            aliases: Some(self.aliases),
        }
    }
}

/// The letters after `ALPHABET=`, or else the definition on the next lines.
pub(super) fn read<'t>(
    line: usize,
    rest: &str,
    lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
) -> Result<Letters> {
    let mut definition = Definition::default();
    let listed = rest.strip_prefix('=').map(bare);
    if let Some(listed) = &listed {
        for symbol in listed.bytes().filter(|b| !b.is_ascii_whitespace()) {
            let symbol = definition.define(line, symbol)?;
            definition.core.push(symbol);
        }
    } else {
        lines.next_if(|(_, line)| line.starts_with("***"));
        let is_symbol = |line: &str| {
            let second = line.chars().nth(1);
            second.is_none_or(|c| c.is_whitespace() || "~=#\"".contains(c))
        };
        while let Some((number, text)) = lines.next_if(|(_, line)| is_symbol(line)) {
            definition.add(number, &bare(text))?;
        }
        // The order of a matrix's columns: letters, then digits, then other symbols.
        (definition.core).sort_by_key(|&b| (!b.is_ascii_alphabetic(), !b.is_ascii_digit(), b));
    }
    if definition.core.is_empty() || !definition.all.is_ascii() {
        return Err(fault(line, "expected an alphabet, such as ALPHABET= ACGT"));
    }
    Ok(definition.finish(listed.is_some()))
}
