//! How a command fails, in the words of its flags, and the exit code for each way.

use crate::console;
use pds_dynamic::pds_geom::{self, Setting};
use std::process::ExitCode;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why a command ends early.
#[derive(Debug)]
pub(crate) enum Error {
    /// Bad input, or a failed read or write.
    Message(String),
    /// `verify` has reported a fault in the points.
    Fault,
    /// `verify` has found no fault, but could not prove all that was asked.
    Undecided,
    /// Whoever was reading the output has had enough, as `head` does.
    ClosedPipe,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }
}

/// A setting as the flag that gives it.
pub(crate) fn flag(setting: Setting) -> String {
    match setting {
        Setting::MinDistance => "-r".into(),
        Setting::Distances => "--distance-from".into(),
        Setting::Counts => "--count-from".into(),
        Setting::Ground => "measuring on the ground".into(),
        Setting::Points => "thinning".into(),
        Setting::Center => "--origin".into(),
        Setting::Radius => "the radius of --ball or --sphere".into(),
        Setting::Argument(name) => name.into(),
        _ => format!("--{}", setting.name().replace('_', "-")),
    }
}

/// Reports the outcome of a command.
pub(crate) fn exit_code(outcome: Result) -> ExitCode {
    match outcome {
        Ok(()) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Err(Error::Fault) => ExitCode::from(1),
        Err(Error::Undecided) => ExitCode::from(3),
        Err(Error::Message(message)) => {
            console::remark(&format!("error: {message}"));
            ExitCode::from(2)
        }
    }
}

impl From<pds_geom::Error> for Error {
    fn from(error: pds_geom::Error) -> Self {
        Self::new(error.spelled(&flag))
    }
}

impl From<pds_io::Error> for Error {
    fn from(error: pds_io::Error) -> Self {
        match error.is_closed_pipe() {
            true => Self::ClosedPipe,
            false => Self::new(error.spelled(&flag)),
        }
    }
}
