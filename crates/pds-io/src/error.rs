//! Why a file could not be read or written.

use pds_geom::{Setting, Spelling};
use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Makes an [`Error`] whose cause is formatted as by `format!`.
macro_rules! fault {
    ($($cause:tt)+) => { $crate::Error::new(format_args!($($cause)+)) };
}

/// Returns such an error.
macro_rules! bail {
    ($($cause:tt)+) => { return Err(fault!($($cause)+)) };
}

/// Returns such an error unless a condition holds.
macro_rules! ensure {
    ($holds:expr, $($cause:tt)+) => { if $holds {} else { bail!($($cause)+) } };
}

/// A cause, with the file and the line where they are known.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug, Default)]
struct Details {
    file: Option<String>,
    line: Option<usize>,
    cause: String,
    /// A way out, with `{}` for the name of a setting, and that setting.
    advice: Option<(String, Setting)>,
    is_closed_pipe: bool,
}

impl Error {
    /// Whether all that happened is that whoever read the output has stopped, as `head` does.
    pub fn is_closed_pipe(&self) -> bool {
        self.0.is_closed_pipe
    }

    /// The message, with a setting that it advises, such as `columns`, as the caller spells it.
    pub fn spelled(&self, spell: Spelling<'_>) -> String {
        let Details { file, line, cause, advice, .. } = &*self.0;
        let parts = [
            file.as_ref().map(|file| format!("{file}: ")),
            line.map(|line| format!("line {line}: ")),
            Some(cause.clone()),
            advice
                .as_ref()
                .map(|(text, name)| format!("; {}", text.replacen("{}", &spell(*name), 1))),
        ];
        parts.into_iter().flatten().collect()
    }

    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), ..Details::default() }))
    }

    pub(crate) fn closed_pipe() -> Self {
        let mut error = Self::new("the output was closed by its reader");
        error.0.is_closed_pipe = true;
        error
    }

    /// Adds a way out, in which `{}` stands for `setting`.
    pub(crate) fn advise(mut self, text: impl Into<String>, setting: Setting) -> Self {
        self.0.advice = Some((text.into(), setting));
        self
    }

    /// Lines count from 1, so 0 is none.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line).filter(|&line| line > 0);
        self
    }

    pub(crate) fn has_line(&self) -> bool {
        self.0.line.is_some()
    }

    /// Names a place in a file that has no lines, such as `point 7`.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.cause = format!("{place}: {}", self.0.cause);
        self
    }

    /// Names the file that is at fault.
    pub fn in_file(mut self, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&|setting| format!("`{setting}`")))
    }
}

impl std::error::Error for Error {}

/// A file's own text for a message: in quotes, short, and with nothing a terminal would act on.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from('"');
    let mut characters = text.chars();
    for character in characters.by_ref().take(SHOWN) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown + "\""
}

/// The first few of a file's names, for a message.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 6;
    let shown = names.iter().take(SHOWN).map(|name| quoted(name.as_ref()));
    shown.chain((names.len() > SHOWN).then(|| "...".into())).collect::<Vec<_>>().join(", ")
}

/// `1 line`, `2 lines`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
