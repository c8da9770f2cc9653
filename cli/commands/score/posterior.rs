//! `kmps score --posterior`.

use std::ops::ControlFlow;

use kmps_core::{Model, score};
use kmps_host::failure::Result;
use kmps_host::input::Records;

use crate::args::Common;
use crate::output::{self, Table};
use crate::report::{Outcome, warn};

/// Rows go out as they are found, since a long record has far more of them than memory holds.
pub fn run(
    model: &Model<'_>,
    mut records: Records<'_>,
    least: f64,
    common: &Common,
) -> Result<Outcome> {
    let table = Table::start(common, &["record", "position", "state", "probability"])?;
    let (mut codes, mut scratch, mut out, mut impossible) = (Vec::new(), Vec::new(), Vec::new(), 0);
    let mut answer_all = || -> Result<()> {
        while records.next_record()? {
            codes.clear();
            while !records.append(&mut codes, usize::MAX)? {}
            let place = || format!("record {}", String::from_utf8_lossy(records.name()));
            let size = score::posterior_size(model, codes.len());
            if scratch.len() < size {
                scratch = common.arena(size).map_err(|failure| failure.at(place()))?;
            }
            let mut printed = Ok(());
            let logp = score::posterior(
                model,
                &codes,
                &mut scratch,
                |position, state, probability| {
                    if probability >= least {
                        let mut row = table.row(&mut out);
                        row.text(records.name()).integer(position as u64);
                        match model.state_name(state) {
                            Some(name) => row.text(name),
                            None => row.text(state.to_string()),
                        };
                        row.real(probability);
                        printed = output::print_when_full(&mut out);
                    }
                    match printed {
                        Ok(()) => ControlFlow::Continue(()),
                        Err(_) => ControlFlow::Break(()),
                    }
                },
            )?;
            printed?;
            if logp == f64::NEG_INFINITY {
                impossible += 1;
                if impossible == 1 {
                    warn(format!(
                        "{}: its probability is 0, so it has no rows",
                        place()
                    ));
                }
            }
        }
        Ok(())
    };
    let answered = answer_all();
    output::print(&mut out)?;
    if impossible > 1 {
        warn(format!(
            "{impossible} records in all have probability 0, and no rows"
        ));
    }
    answered.map(|()| Outcome::Done)
}
