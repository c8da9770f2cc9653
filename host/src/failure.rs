//! Why work on a host failed, as one line that names the cause and the place.

use std::fmt::{self, Display};
use std::io;

use kmps_core::Status;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Bad data or I/O: exit status 1.
    Data(String),
    /// Bad usage: exit status 2.
    Usage(String),
    /// Nothing more to do or say, as when the output's reader has gone: exit status 0.
    Quiet,
}

impl Failure {
    pub fn data(message: impl Display) -> Self {
        Failure::Data(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Failure::Usage(message.to_string())
    }

    /// A failure to write to standard output.
    pub fn output(error: io::Error) -> Self {
        Failure::from(error).at("standard output")
    }

    /// Puts a place, such as `model.pfa:3` or `record 7`, in front of the message.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Failure::Data(message) => Failure::Data(format!("{place}: {message}")),
            Failure::Usage(message) => Failure::Usage(format!("{place}: {message}")),
            Failure::Quiet => Failure::Quiet,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::Quiet,
            _ => Failure::data(error),
        }
    }
}

impl From<kmps_core::Error> for Failure {
    fn from(error: kmps_core::Error) -> Self {
        match error.status() {
            Status::InvalidArgument => Failure::usage(error),
            Status::Unbounded => Failure::usage(format!("{error} (--max-length)")),
            Status::BufferTooSmall => Failure::data(format!("{error}; raise --memory")),
            _ => Failure::data(error),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Data(message) | Failure::Usage(message) => f.write_str(message),
            Failure::Quiet => Ok(()),
        }
    }
}

impl std::error::Error for Failure {}

/// A message for a program's author: each of the tool's flags, such as `--max-length`, becomes the
/// name of its option, `max_length`.
pub fn name_options(message: &str) -> String {
    let rename = |word: &str| {
        let bare = word.trim_start_matches('(');
        let opening = &word[..word.len() - bare.len()];
        match bare.strip_prefix("--") {
            Some(name) if name.starts_with(|first: char| first.is_ascii_lowercase()) => {
                format!("{opening}{}", name.replace('-', "_"))
            }
            _ if bare.trim_end_matches([',', ';']) == "-p" => word.replace("-p", "threshold"),
            _ => word.to_owned(),
        }
    };
    let message = message.replace("--length or ", "");
    message.split(' ').map(rename).collect::<Vec<_>>().join(" ")
}
