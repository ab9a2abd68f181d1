//! How a command fails, in the words of its flags, and the exit code for each way.

use crate::console;
use clap::CommandFactory;
use std::process::ExitCode;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why a command ends early.
#[derive(Debug)]
pub(crate) enum Error {
    /// Bad input, or a failed read or write.
    Message(String),
    /// `verify` has reported a fault in the points.
    Fault,
    /// Whoever was reading the output has had enough, as `head` does.
    ClosedPipe,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }

    /// A library's "`parameter` `rule`", with the parameter spelled as its flag if there is one.
    fn invalid(parameter: &str, rule: &str) -> Self {
        let long = parameter.replace('_', "-");
        let command = crate::Command::command();
        let mut flags = command.get_subcommands().flat_map(clap::Command::get_arguments);
        Self::new(match flags.find(|flag| flag.get_long() == Some(&long)) {
            Some(flag) => match flag.get_short() {
                Some(short) => format!("-{short} (--{long}) {rule}"),
                None => format!("--{long} {rule}"),
            },
            None => format!("{parameter} {rule}"),
        })
    }
}

/// Reports the outcome of a command.
pub(crate) fn exit_code(outcome: Result) -> ExitCode {
    match outcome {
        Ok(()) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Err(Error::Fault) => ExitCode::from(1),
        Err(Error::Message(message)) => {
            console::remark(&format!("error: {message}"));
            ExitCode::from(2)
        }
    }
}

/// The samplers' phrases for what the command has flags for.
const PHRASES: &[(&str, &str)] = &[
    ("use the algorithm ", "use --algorithm "),
    ("raise the distance", "raise -r"),
    ("raise the dot size", "raise --dot-size"),
    ("set a limit", "set --limit"),
    ("lower the count", "lower --count"),
    ("lower the limit", "lower --limit"),
    ("use f64", "use --precision f64"),
    ("a count", "--count"),
    ("a limit", "--limit"),
    ("a shard", "--shard"),
    ("a window on the endless field", "--window"),
    ("a window", "--window"),
    ("a periodic domain", "--periodic"),
    ("with a ball", "with --ball"),
    ("with a polygon", "with --polygon"),
    ("with a mask", "with --mask"),
    ("a varying distance", "--density"),
    ("existing points", "--existing"),
    ("arrival order", "--order arrival"),
    ("Lloyd relaxation", "--lloyd"),
];

fn in_flags(message: String) -> String {
    PHRASES.iter().fold(message, |text, (phrase, flag)| text.replace(phrase, flag))
}

impl From<pds_algos::Error> for Error {
    fn from(error: pds_algos::Error) -> Self {
        match error {
            pds_algos::Error::Invalid { parameter, rule, .. } => {
                Self::invalid(parameter, &in_flags(rule))
            }
            other => Self::new(in_flags(other.to_string())),
        }
    }
}

impl From<pds_geom::Error> for Error {
    fn from(error: pds_geom::Error) -> Self {
        match error {
            pds_geom::Error::Invalid { parameter, rule, .. } => Self::invalid(parameter, &rule),
            other => Self::new(other.to_string()),
        }
    }
}

impl From<pds_analysis::Error> for Error {
    fn from(error: pds_analysis::Error) -> Self {
        match error {
            pds_analysis::Error::Invalid { parameter, rule, .. } => Self::invalid(parameter, &rule),
            other => Self::new(other.to_string()),
        }
    }
}

impl From<pds_io::Error> for Error {
    fn from(error: pds_io::Error) -> Self {
        match error.is_closed_pipe() {
            true => Self::ClosedPipe,
            false => Self::new(error.worded(&|setting| format!("--{setting}"))),
        }
    }
}
