//! Why a request cannot be met.

use std::fmt;

/// The plain way to ask for fewer points. A request replaces advice that starts so with its own.
pub(crate) const RAISE_DISTANCE: &str = "raise the distance";

/// A request that cannot be met. The message names the cause and, where there is one, the way out.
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
    /// Each part of the request is valid, but they do not work together.
    #[non_exhaustive]
    Unsupported {
        /// What cannot be done.
        what: String,
        /// What to do instead.
        instead: String,
    },
    /// The request needs too much memory or time.
    #[non_exhaustive]
    TooLarge {
        /// About how many points were asked for.
        estimate: f64,
        /// The limit that they pass, worded to follow "more than".
        limit: String,
        /// What to do instead.
        instead: String,
    },
    /// It is certain that some of a [`Packer`](crate::Packer)'s balls have no room among the others.
    #[non_exhaustive]
    DoesNotFit {
        /// How many did fit.
        placed: usize,
        /// How many were asked for.
        wanted: usize,
        /// The share of the domain that those that fit fill.
        fraction: f64,
    },
}

impl Error {
    pub(crate) fn invalid(parameter: &'static str, rule: impl Into<String>) -> Self {
        Self::Invalid { parameter, rule: rule.into() }
    }

    pub(crate) fn unsupported(what: impl Into<String>, instead: impl Into<String>) -> Self {
        Self::Unsupported { what: what.into(), instead: instead.into() }
    }

    pub(crate) fn too_large(
        estimate: f64,
        limit: impl Into<String>,
        instead: impl Into<String>,
    ) -> Self {
        Self::TooLarge { estimate, limit: limit.into(), instead: instead.into() }
    }
}

impl From<pds_geom::Error> for Error {
    fn from(error: pds_geom::Error) -> Self {
        match error {
            pds_geom::Error::Invalid { parameter, rule, .. } => Self::Invalid { parameter, rule },
            other => Self::invalid("domain", format!("is not valid: {other}")),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid { parameter, rule } => write!(f, "{parameter} {rule}"),
            Self::Unsupported { what, instead } => write!(f, "{what}; {instead}"),
            Self::TooLarge { estimate, limit, instead } => {
                write!(f, "about {estimate:.1e} points is more than {limit}; {instead}")
            }
            Self::DoesNotFit { placed, wanted, fraction } => write!(
                f,
                "only {placed} of {wanted} fit, filling {fraction:.3} of the domain; \
                 ask for fewer or smaller ones, or for a partial result"
            ),
        }
    }
}

impl std::error::Error for Error {}

/// Refuses a count, a limit or a number of threads that is zero.
pub(crate) fn at_least_one(parameter: &'static str, value: Option<usize>) -> Result<(), Error> {
    if value == Some(0) { Err(Error::invalid(parameter, "must be at least 1")) } else { Ok(()) }
}

/// Why a run ends before its sampler is done.
#[derive(Debug)]
pub(crate) enum Halt {
    /// It has as many points as were asked for.
    Full,
    /// The caller's sink asked to stop.
    Stopped,
    /// It cannot go on.
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<pds_geom::Error> for Halt {
    fn from(error: pds_geom::Error) -> Self {
        Self::Failed(error.into())
    }
}
