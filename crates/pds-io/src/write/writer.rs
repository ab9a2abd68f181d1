//! One output file in one format, from its header to its footer.

use super::encoder::Encoder;
use crate::error::Result;
use crate::{Columns, Format, Output, Rows};
use std::sync::Arc;

/// How rows become the bytes of one file. The data formats are built in, and a caller can add
/// others, such as pictures.
pub trait Encoding: Send + Sync {
    /// Refuses rows that it cannot write. It is called before the header, and then for all rows.
    fn check(&self, _rows: Rows<'_>) -> Result<()> {
        Ok(())
    }

    /// The bytes that come before so many rows.
    fn header(&self, _count: u64) -> Vec<u8> {
        Vec::new()
    }

    /// Appends the bytes of some rows, which open the file if `is_first`. It is called on several
    /// threads at once, in any order.
    fn encode(&self, _rows: Rows<'_>, _is_first: bool, _bytes: &mut Vec<u8>) {}

    /// Sees all the rows in order, for a file that can only be made once all are known.
    fn observe(&self, _rows: Rows<'_>) -> Result<()> {
        Ok(())
    }

    /// The bytes that come after the rows.
    fn footer(&self) -> Vec<u8>;
}

/// An output with its encoding, ready for [`pump`](crate::pump).
pub struct Writer {
    pub(crate) encoding: Arc<dyn Encoding>,
    pub(crate) output: Output,
    /// The count that the header is first written with.
    pub(crate) announced: u64,
}

impl Writer {
    /// A data format. `count` must be exact for a stream; in a file a guess is corrected at the end.
    pub fn data(output: Output, format: Format, columns: &Columns, count: u64) -> Self {
        Self { encoding: Arc::new(Encoder::new(format, columns)), output, announced: count }
    }

    /// A picture, or any other file of the caller's own making.
    pub fn new(output: Output, encoding: Arc<dyn Encoding>) -> Self {
        Self { encoding, output, announced: 0 }
    }

    /// Completes a file of `count` rows, and puts it on the disk. It is then ready to be committed.
    pub(crate) fn end(&mut self, count: u64) -> Result<()> {
        self.output.write(&self.encoding.footer())?;
        let [old, new] = [self.announced, count].map(|count| self.encoding.header(count));
        if old != new {
            self.output.replace_header(old.len(), &new)?;
        }
        self.output.flush()
    }
}
