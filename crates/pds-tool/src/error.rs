//! How a command fails, in the words of its flags, and the exit code for each way.

use crate::console;
use crate::phrases::in_flags;
use clap::CommandFactory;
use pds_dynamic::{pds_algos, pds_analysis};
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
        let long =
            if parameter == "counts" { "count-from".into() } else { parameter.replace('_', "-") };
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

impl From<pds_dynamic::Error> for Error {
    fn from(error: pds_dynamic::Error) -> Self {
        match error {
            pds_dynamic::Error::Invalid { parameter, rule, .. } => Self::invalid(parameter, &rule),
            pds_dynamic::Error::Sampler(error) => error.into(),
            other => Self::new(in_flags(other.to_string())),
        }
    }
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
