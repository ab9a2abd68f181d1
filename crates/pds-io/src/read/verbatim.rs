//! A file kept as it came, so that some of its points can be written again with nothing changed.

use crate::error::{Error, Result};
use crate::write::columns::Extra;
use crate::write::format::Format;
use std::fmt;
use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

/// What a format does for a [`Verbatim`]. `kept` is ascending, and within the points.
pub(crate) trait Original: Send + Sync {
    fn format(&self) -> Option<Format>;
    fn copy(&self, kept: &[usize], out: &mut dyn Write) -> io::Result<()>;
    fn attributes(&self, kept: &[usize]) -> Result<Vec<Extra>>;
}

impl fmt::Debug for dyn Original {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Original")
    }
}

/// A file of points as it came. Points are counted from 0, and given in ascending order.
#[derive(Debug, Clone)]
pub struct Verbatim {
    original: Arc<dyn Original>,
    count: usize,
}

impl Verbatim {
    pub(crate) fn new(original: Box<dyn Original>, count: usize) -> Self {
        Self { original: original.into(), count }
    }

    /// The format that a copy is in, if it is one that can be asked for.
    pub fn format(&self) -> Option<Format> {
        self.original.format()
    }

    /// Writes the file again with the `kept` points alone, and with any count in it mended.
    pub fn copy(&self, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        self.check(kept).map_err(|error| io::Error::new(ErrorKind::InvalidInput, error))?;
        self.original.copy(kept, out)
    }

    /// The columns besides the coordinates and the distance, for an output in another format.
    /// Each lists a value for each of `kept`, in that order.
    pub fn attributes(&self, kept: &[usize]) -> Result<Vec<Extra>> {
        self.check(kept)?;
        self.original.attributes(kept)
    }

    fn check(&self, kept: &[usize]) -> Result<()> {
        match kept.is_sorted_by(|a, b| a < b) && kept.last().is_none_or(|&last| last < self.count) {
            true => Ok(()),
            false => {
                Err(Error::new(format!("the kept points must ascend, and be below {}", self.count)))
            }
        }
    }
}

impl PartialEq for Verbatim {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.original, &other.original)
    }
}
