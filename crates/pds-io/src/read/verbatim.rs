//! A file kept as it came, so that some of its points can be written again with nothing changed.

use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::read::column::Column;
use std::fmt;
use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

/// What a format does for a [`Verbatim`]. `kept` is ascending, and within the points.
pub(crate) trait Original: Send + Sync {
    fn formats(&self) -> &[&str];
    fn copy(&self, format: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()>;
    fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>>;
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

    /// The formats that a copy can be in, by their extensions, with the file's own first. LAS and
    /// LAZ can be each other, and the vertices of STL, OFF or glTF cannot be copied at all.
    pub fn formats(&self) -> &[&str] {
        self.original.formats()
    }

    /// Writes the file again with the `kept` points alone, and with any count in it mended.
    pub fn copy(&self, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        self.copy_as(self.formats().first().unwrap_or(&"its own format"), kept, out)
    }

    /// As [`Verbatim::copy`], in another of the [`Verbatim::formats`].
    pub fn copy_as(&self, format: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let checked = match self.formats().contains(&format) {
            true => self.check(kept),
            false => Err(Error::new(format!("its points cannot be copied in {format}"))),
        };
        checked.map_err(|error| io::Error::new(ErrorKind::InvalidInput, error))?;
        self.original.copy(format, kept, out)
    }

    /// The columns besides the coordinates and the distance, for an output in another format.
    pub(crate) fn attributes(&self, kept: &[usize], notes: &mut Notes) -> Result<Vec<Column>> {
        self.check(kept)?;
        self.original.attributes(kept, notes)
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
