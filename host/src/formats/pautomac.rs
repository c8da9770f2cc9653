//! PAutomaC models: four tables, of initial (`I`), final (`F`), symbol (`S`) and transition (`T`)
//! probabilities. The arc from `q` to `r` on `a` has weight `(1 - F(q)) S(q,a) T(q,a,r)`.

use kmps_core::Model;
use kmps_core::model::{MAX_ARCS, MAX_STATES, MAX_SYMBOLS, Plan};

use super::build::{Job, TOO_MANY_ARCS, TOO_MANY_STATES};
use super::state_ids::StateIds;
use super::symbols::{SymbolText, TOO_MANY_SYMBOLS};
use super::tiny::too_small;
use crate::failure::Result;
use crate::model_file::{Line, ModelFile, quote};

#[derive(Clone, Copy, PartialEq)]
enum Table {
    Initial,
    Final,
    Symbol,
    Transition,
}

const TABLES: [(u8, Table, &str); 4] = [
    (b'I', Table::Initial, "(state)"),
    (b'F', Table::Final, "(state)"),
    (b'S', Table::Symbol, "(state,symbol)"),
    (b'T', Table::Transition, "(state,symbol,state)"),
];

/// The place in `TABLES` of the table that `line` is the heading of.
pub(super) fn heading(line: &[u8]) -> Option<usize> {
    let (letter, rest) = line.split_first()?;
    let place = TABLES.iter().position(|t| t.0.eq_ignore_ascii_case(letter));
    let rest = rest.trim_ascii_start();
    place.filter(|_| rest.starts_with(b":") && !rest.starts_with(b"::"))
}

struct Entry<'f> {
    line: Line<'f>,
    table: Table,
    from: u64,
    /// 0 in the tables that have none, as is `to`.
    symbol: u8,
    to: u64,
    word: &'f [u8],
    weight: f64,
}

impl<'f> Entry<'f> {
    fn parse(line: Line<'f>, place: usize) -> Result<Self> {
        let (_, table, shape) = TABLES[place];
        let malformed = || line.fault(format!("expected `{shape} probability`"));
        let body = line.text.strip_prefix(b"(").ok_or_else(malformed)?;
        let close = body.iter().position(|&b| b == b')').ok_or_else(malformed)?;
        let mut fields = body[..close].split(|&byte| byte == b',');
        let mut key = [0; 3];
        for (number, what) in key
            .iter_mut()
            .zip(["a state", "a symbol", "a state"])
            .take(place.max(1))
        {
            *number = line.whole(fields.next().ok_or_else(malformed)?.trim_ascii(), what)?;
        }
        let word = body[close + 1..].trim_ascii();
        if fields.next().is_some() || word.is_empty() {
            return Err(malformed());
        }
        let weight = line.real(word)?;
        if !(0.0..f64::INFINITY).contains(&weight) || (table == Table::Final && weight > 1.0) {
            return Err(line.fault(format!("{weight} is not a probability")));
        }
        if key[1] >= MAX_SYMBOLS as u64 {
            return Err(line.fault(TOO_MANY_SYMBOLS));
        }
        Ok(Entry {
            line,
            table,
            from: key[0],
            symbol: key[1] as u8,
            to: key[2],
            word,
            weight,
        })
    }
}

fn for_each_entry<'f>(
    file: &'f ModelFile,
    mut visit: impl FnMut(Entry<'f>) -> Result<()>,
) -> Result<()> {
    let (mut current, mut seen) = (None, [false; TABLES.len()]);
    for line in file.lines().filter(|line| !line.text.starts_with(b"#")) {
        if let Some(place) = heading(line.text) {
            (current, seen[place]) = (Some(place), true);
        } else {
            let place = current.ok_or_else(|| line.fault("expected the heading `I: (state)`"))?;
            visit(Entry::parse(line, place)?)?;
        }
    }
    match seen.iter().position(|&seen| !seen) {
        Some(place) => Err(file.truncated(format!("no `{}:` table", char::from(TABLES[place].0)))),
        None => Ok(()),
    }
}

/// An entry of `S`.
struct Emission {
    key: (u64, u8),
    weight: f64,
    line: u32,
    has_transition: bool,
}

/// All but `T`, which is read again from the text, so that it is never held twice.
#[derive(Default)]
struct Tables {
    ids: StateIds,
    finals: Vec<(u64, f64)>,
    /// In order of key.
    emissions: Vec<Emission>,
    symbols: usize,
    arcs: usize,
}

impl Tables {
    fn read(file: &ModelFile) -> Result<Self> {
        // Counting first refuses a file that is too large before anything is stored.
        let mut counts = [0; TABLES.len()];
        let mut current = 0;
        for line in file.lines() {
            match heading(line.text) {
                Some(place) => current = place,
                None => counts[current] += 1,
            }
        }
        if counts[2].max(counts[3]) > MAX_ARCS {
            return Err(file.fault(TOO_MANY_ARCS));
        } else if counts[0].max(counts[1]) > MAX_STATES {
            return Err(file.fault(TOO_MANY_STATES));
        }
        let mut tables = Tables::default();
        for_each_entry(file, |entry| tables.add(&entry))?;
        tables.ids.sort();
        tables.emissions.sort_by_key(|emission| emission.key);
        let mut pairs = tables.emissions.windows(2);
        if let Some(pair) = pairs.find(|pair| pair[0].key == pair[1].key) {
            let line = pair[1].line;
            return Err(file.fault(format!(
                "line {line}: the state and symbol are listed twice"
            )));
        }
        Ok(tables)
    }

    fn add(&mut self, entry: &Entry<'_>) -> Result<()> {
        let mut fits = self.ids.insert(entry.from);
        self.symbols = self.symbols.max(usize::from(entry.symbol) + 1);
        match entry.table {
            Table::Initial => {}
            Table::Final => self.finals.push((entry.from, entry.weight)),
            Table::Symbol => self.emissions.push(Emission {
                key: (entry.from, entry.symbol),
                weight: entry.weight,
                line: entry.line.number as u32,
                has_transition: false,
            }),
            Table::Transition => {
                fits &= self.ids.insert(entry.to);
                self.arcs += 1;
            }
        }
        fits.then_some(())
            .ok_or_else(|| entry.line.fault(TOO_MANY_STATES))
    }
}

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let file = job.file;
    let Tables {
        ids,
        finals,
        mut emissions,
        symbols,
        arcs,
    } = Tables::read(file)?;
    let mut stops = vec![0.0; ids.count()];
    for (id, weight) in finals {
        stops[ids.state(id)] += weight;
    }
    let symbols = SymbolText::numbered(file, symbols, job.reader.spelling)?;
    let mut plan = Plan::new(symbols.symbols(), ids.count(), arcs);
    plan.name_bytes = ids.name_bytes();
    job.build(plan, &|state| ids.name(state), |builder, explain| {
        ids.add_names(builder).map_err(explain)?;
        for_each_entry(file, |entry| {
            if !job.reader.accepts_decimal(entry.word, entry.weight) {
                return Err(entry.line.fault(too_small(quote(entry.word))));
            }
            let from = ids.state(entry.from);
            let added = match entry.table {
                Table::Initial => builder.initial(from, entry.weight),
                Table::Final => builder.stop(from, entry.weight),
                Table::Symbol => Ok(()),
                Table::Transition => {
                    let key = (entry.from, entry.symbol);
                    let Ok(place) = emissions.binary_search_by_key(&key, |e| e.key) else {
                        return Ok(());
                    };
                    emissions[place].has_transition = true;
                    let factors = [1.0 - stops[from], emissions[place].weight, entry.weight];
                    let weight = factors.iter().product();
                    if weight >= 0.0
                        && !job
                            .reader
                            .accepts(weight, || factors.map(f64::ln).iter().sum())
                    {
                        return Err(entry.line.fault(too_small("its product with `S`")));
                    }
                    builder.arc(from, entry.symbol, ids.state(entry.to), weight)
                }
            };
            added.map_err(explain)
        })?;
        match emissions
            .iter()
            .find(|e| e.weight > 0.0 && !e.has_transition)
        {
            Some(Emission {
                key: (state, symbol),
                ..
            }) => Err(file.truncated(format!("`T:` has nothing for ({state},{symbol})"))),
            None => Ok(()),
        }
    })
}
