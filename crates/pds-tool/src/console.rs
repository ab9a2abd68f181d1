//! Text for the person at the terminal. Unlike `println!`, nothing here panics on a closed pipe.

use crate::Result;
use crate::error::flag;
use pds_dynamic::pds_geom::Message;
use pds_io::Output;
use std::io::Write;

/// Writes `text` to standard output.
pub(crate) fn print(text: &str) -> Result {
    let mut output = Output::standard()?;
    output.write(text.as_bytes())?;
    Ok(output.commit()?)
}

/// Writes a line to standard error.
pub(crate) fn remark(line: &str) {
    // One write keeps the line whole among those of parallel jobs. A failure has nowhere to go.
    let _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Points out a likely mistake that does not stop the command.
pub(crate) fn warn(text: impl AsRef<str>) {
    remark(&format!("warning: {}", text.as_ref()));
}

/// Prints what a library has to say, in the words of the flags.
pub(crate) fn pass_on(notes: &[Message], warnings: &[Message]) {
    notes.iter().for_each(|note| remark(&format!("note: {}", note.spelled(&flag))));
    warnings.iter().for_each(|warning| warn(warning.spelled(&flag)));
}
