//! Progress on standard error. Nothing is drawn unless that is a terminal.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar over `total` units, or a counter when the total is unknown. It clears itself when dropped.
pub fn progress(units: &'static str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "{bar:30} {human_pos}/{human_len} {msg}, {eta} left",
        ),
        None => (
            ProgressBar::no_length(),
            "{spinner} {human_pos} {msg}, {elapsed}",
        ),
    };
    let style = ProgressStyle::with_template(template);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(units)
        .with_finish(ProgressFinish::AndClear)
}

/// Runs `print`, with the bar out of the way if the output goes to a terminal too.
pub fn beside<T>(bar: &ProgressBar, print: impl FnOnce() -> T) -> T {
    if !bar.is_hidden() && io::stdout().is_terminal() {
        bar.suspend(print)
    } else {
        print()
    }
}
