//! The one error of the geometry, the samplers and the analyses.

pub(crate) mod message;
pub(crate) mod setting;

use crate::message;
use message::{Message, Spelling};
use setting::Setting;
use std::fmt;

/// Why something cannot be done. It displays as the cause and then the ways out, if there are any.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A value breaks a rule.
    #[non_exhaustive]
    Invalid {
        /// Whose value it is.
        setting: Setting,
        /// The rule, worded to follow the setting's name: "must be positive, not -1".
        rule: Message,
    },
    /// Each part of the request is valid, but they do not work together.
    #[non_exhaustive]
    Unsupported {
        /// What cannot be done.
        what: Message,
        /// What to do instead.
        remedies: Vec<Remedy>,
    },
    /// The request needs too much memory or time.
    #[non_exhaustive]
    TooLarge {
        /// About how many points were asked for.
        estimate: f64,
        /// The limit that they pass, worded to follow "more than".
        limit: String,
        /// What to do instead.
        remedies: Vec<Remedy>,
    },
    /// There is no room for all that was asked for. With [`Setting::Partial`], that is no error.
    #[non_exhaustive]
    FallsShort {
        /// How many were placed.
        placed: usize,
        /// How many were asked for.
        wanted: usize,
        /// What had no room.
        what: String,
    },
    /// The caller stopped the work before it had a result.
    Stopped,
}

/// A change to a request that may get round an [`Error`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remedy {
    /// Give the setting a greater value.
    Raise(Setting),
    /// Give the setting a smaller value.
    Lower(Setting),
    /// Add the setting to the request.
    Give(Setting),
    /// Give the setting this value.
    Choose(Setting, &'static str),
    /// Give one setting in place of another.
    Replace {
        /// The one to leave out.
        old: Setting,
        /// The one to give.
        new: Setting,
    },
    /// Something else, as a clause in the imperative.
    Other(Message),
}

impl Error {
    /// An error which reads "`setting` `rule`".
    pub fn invalid(setting: Setting, rule: impl Into<Message>) -> Self {
        Self::Invalid { setting, rule: rule.into() }
    }

    /// An error which says `what` cannot be done. [`Error::advise`] adds the ways out.
    pub fn unsupported(what: impl Into<Message>) -> Self {
        Self::Unsupported { what: what.into(), remedies: Vec::new() }
    }

    /// An error which reads "about `estimate` points is more than `limit`", with one way out.
    pub fn too_large(estimate: f64, limit: impl Into<String>, remedy: impl Into<Remedy>) -> Self {
        Self::TooLarge { estimate, limit: limit.into(), remedies: vec![remedy.into()] }
    }

    /// An error which says that only `placed` of `wanted` were placed, in the words of `what`.
    pub fn falls_short(placed: usize, wanted: usize, what: impl Into<String>) -> Self {
        Self::FallsShort { placed, wanted, what: what.into() }
    }

    /// Adds a way out, if this kind of error has a list of them.
    #[must_use]
    pub fn advise(mut self, remedy: impl Into<Remedy>) -> Self {
        if let Some(remedies) = self.remedies_mut() {
            remedies.push(remedy.into());
        }
        self
    }

    /// The ways out, for a caller that knows which of them its request can take.
    #[doc(hidden)]
    pub fn remedies_mut(&mut self) -> Option<&mut Vec<Remedy>> {
        match self {
            Self::Unsupported { remedies, .. } | Self::TooLarge { remedies, .. } => Some(remedies),
            Self::Invalid { .. } | Self::FallsShort { .. } | Self::Stopped => None,
        }
    }

    /// The message, with each setting as `spell` writes it.
    pub fn spelled(&self, spell: Spelling<'_>) -> String {
        let (cause, remedies) = match self {
            Self::Invalid { setting, rule } => (message!(*setting, " ", rule.clone()), &[][..]),
            Self::Unsupported { what, remedies } => (what.clone(), &remedies[..]),
            Self::TooLarge { estimate, limit, remedies } => {
                (format!("about {estimate:.1e} points is more than {limit}").into(), &remedies[..])
            }
            Self::FallsShort { what, .. } => {
                let way_out = "; ask for less, or give ";
                (message!(&what[..], way_out, Setting::Partial, " to get what fits"), &[][..])
            }
            Self::Stopped => ("the work was stopped".into(), &[][..]),
        };
        let ways = remedies.iter().enumerate().map(|(index, remedy)| {
            message!(if index == 0 { "; " } else { ", or " }, remedy.message())
        });
        message!(cause, Message::from_iter(ways)).spelled(spell)
    }
}

impl Remedy {
    /// The way to ask for fewer points, unless the request has a count.
    pub const RAISE_DISTANCE: Self = Self::Raise(Setting::MinDistance);

    fn message(&self) -> Message {
        match self {
            Self::Raise(setting) => message!("raise ", *setting),
            Self::Lower(setting) => message!("lower ", *setting),
            Self::Give(setting) => message!("give ", *setting),
            Self::Choose(setting, value) => message!("set ", *setting, " to ", *value),
            Self::Replace { old, new } => message!("give ", *new, " in place of ", *old),
            Self::Other(clause) => clause.clone(),
        }
    }
}

impl<T: Into<Message>> From<T> for Remedy {
    fn from(clause: T) -> Self {
        Self::Other(clause.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&|setting| setting.to_string()))
    }
}

impl std::error::Error for Error {}
