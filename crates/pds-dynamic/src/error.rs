//! The errors of all the libraries as one.

use std::fmt;

/// Why something cannot be done. The message names the cause and, where there is one, the way out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter breaks a rule.
    #[non_exhaustive]
    Invalid {
        /// The parameter's name, such as `min_distance`.
        parameter: &'static str,
        /// The rule, worded to follow the name.
        rule: String,
    },
    /// The parts of a request do not work together.
    Unsupported(String),
    /// A sampler refused the request, or could not finish it.
    Sampler(pds_algos::Error),
}

impl Error {
    pub(crate) fn invalid(parameter: &'static str, rule: impl Into<String>) -> Self {
        Self::Invalid { parameter, rule: rule.into() }
    }

    /// The same error, with its parameter under the second name of the pair that has it first.
    #[must_use]
    pub fn renamed(mut self, names: &[(&str, &'static str)]) -> Self {
        if let Self::Invalid { parameter, .. } = &mut self
            && let Some((_, new)) = names.iter().find(|(old, _)| old == parameter)
        {
            *parameter = new;
        }
        self
    }
}

/// Refuses the first of `settings` that is asked for. Each has its name and what to do instead.
pub(crate) fn refuse(subject: &str, settings: &[(bool, &str, &str)]) -> Result<(), Error> {
    match settings.iter().find(|(asked, ..)| *asked) {
        Some((_, what, why)) => {
            Err(Error::Unsupported(format!("{subject} cannot be combined with {what}; {why}")))
        }
        None => Ok(()),
    }
}

impl From<pds_geom::Error> for Error {
    fn from(error: pds_geom::Error) -> Self {
        match error {
            pds_geom::Error::Invalid { parameter, rule, .. } => Self::Invalid { parameter, rule },
            other => Self::Unsupported(other.to_string()),
        }
    }
}

impl From<pds_analysis::Error> for Error {
    fn from(error: pds_analysis::Error) -> Self {
        match error {
            pds_analysis::Error::Invalid { parameter, rule, .. } => Self::invalid(parameter, rule),
            other => Self::Unsupported(other.to_string()),
        }
    }
}

impl From<pds_algos::Error> for Error {
    fn from(error: pds_algos::Error) -> Self {
        Self::Sampler(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid { parameter, rule } => write!(f, "{parameter} {rule}"),
            Self::Unsupported(message) => f.write_str(message),
            Self::Sampler(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// Returns an error in a build without the feature `maps`, which then has none of the code that follows.
macro_rules! needs_maps {
    ($parameter:expr) => {
        if cfg!(not(feature = "maps")) {
            return Err($crate::Error::invalid(
                $parameter,
                "needs a build with the feature `maps`",
            ));
        }
    };
}

pub(crate) use needs_maps;
