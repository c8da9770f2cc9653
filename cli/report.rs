//! How a command ends, and its messages. Every message is one line on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use kmps_core::Proof;
use log::{Level, LevelFilter, Log, Metadata, Record};

/// How a command that did its work ended. The later variant outranks the earlier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    #[default]
    Done,
    /// Some result is not proved best: exit status 3.
    Inexact,
}

impl From<Proof> for Outcome {
    fn from(proof: Proof) -> Self {
        match proof {
            Proof::Exact => Outcome::Done,
            Proof::Bound(_) => Outcome::Inexact,
        }
    }
}

/// Prints one line. Control characters, which may come from a file, are escaped.
pub fn say(message: impl Display) {
    let mut line = String::from("kmps: ");
    for character in message.to_string().chars() {
        match character.is_control() {
            true => line.extend(character.escape_default()),
            false => line.push(character),
        }
    }
    line.push('\n');
    // There is nowhere left to report a failure to write here.
    io::stderr().write_all(line.as_bytes()).ok();
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Prints what `kmps-host` has to say about the input.
pub fn show_log() {
    struct Printer;

    impl Log for Printer {
        fn enabled(&self, metadata: &Metadata<'_>) -> bool {
            metadata.level() <= Level::Info
        }

        fn log(&self, record: &Record<'_>) {
            match record.level() {
                Level::Error | Level::Warn => warn(record.args()),
                _ => say(record.args()),
            }
        }

        fn flush(&self) {}
    }

    if log::set_logger(&Printer).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}
