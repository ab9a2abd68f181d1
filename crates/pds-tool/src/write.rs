//! Every output is opened here: `-` is standard output.

use crate::Result;
use crate::guard::{self, Role};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pds_io::{Format, Output};
use std::path::Path;

pub(crate) fn create(path: &Path) -> Result<Output> {
    guard::claim(path, Role::Output)?;
    if path == "-" {
        return Ok(Output::standard()?);
    }
    #[cfg(unix)]
    crate::signals::watch();
    Ok(Output::create(path)?)
}

/// Parses the value of `--format`.
pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| Format::named(&name).ok_or("no such format"))
}
