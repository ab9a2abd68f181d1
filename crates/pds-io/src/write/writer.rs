//! One output file in one format, from its header to its footer.

use super::columns::Columns;
use super::encoder::Encoder;
use super::format::Format;
use super::output::Output;
use super::rows::Rows;
use crate::error::Result;
use crate::format::vtk;
use crate::limits;
use std::sync::Arc;

/// A file whose bytes the caller makes from the rows, such as a picture.
pub trait Drawing: Send + Sync {
    /// The bytes that come before the rows.
    fn header(&self) -> Vec<u8> {
        Vec::new()
    }

    /// Appends the bytes of some rows. It is called on several threads at once, in any order.
    fn encode(&self, _rows: Rows<'_>, _bytes: &mut Vec<u8>) {}

    /// Sees all the rows in order, for a file that can only be made once all are known.
    fn observe(&self, _rows: Rows<'_>) {}

    /// The bytes that come after the rows.
    fn footer(&self) -> Vec<u8>;
}

/// How rows become bytes. Many threads can use it at once.
#[derive(Clone)]
pub(crate) enum Recipe {
    Data(Encoder),
    Drawing(Arc<dyn Drawing>),
}

impl Recipe {
    /// Checks that the rows are what this output was promised.
    pub(crate) fn check(&self, rows: Rows<'_>) -> Result<()> {
        match self {
            Self::Data(encoder) => rows.check(&encoder.cells.columns),
            Self::Drawing(_) => Ok(()),
        }
    }

    /// Appends `rows` to `bytes`. `first` says that they open the file.
    pub(crate) fn encode(&self, rows: Rows<'_>, first: bool, bytes: &mut Vec<u8>) {
        match self {
            Self::Data(encoder) => encoder.rows(rows, first, bytes),
            Self::Drawing(drawing) => drawing.encode(rows, bytes),
        }
    }
}

/// An output that takes rows in order, between `begin` and `end`.
pub struct Writer {
    pub(crate) recipe: Recipe,
    pub(crate) output: Output,
    /// The rows of a format that stores column after column, and so waits for the last row.
    held: Vec<u8>,
    /// The count in the header, and the rows so far.
    announced: u64,
    written: u64,
}

impl Writer {
    /// A data format. `count` must be exact for a stream; in a file a guess is corrected at the end.
    pub fn data(output: Output, format: Format, columns: &Columns, count: u64) -> Self {
        let recipe = Recipe::Data(Encoder::new(format, columns));
        Self { recipe, output, held: Vec::new(), announced: count, written: 0 }
    }

    /// A picture, or any other file that `drawing` makes.
    pub fn drawing(output: Output, drawing: Arc<dyn Drawing>) -> Self {
        Self {
            recipe: Recipe::Drawing(drawing),
            output,
            held: Vec::new(),
            announced: 0,
            written: 0,
        }
    }

    pub(crate) fn begin(&mut self) -> Result<()> {
        match &self.recipe {
            Recipe::Data(encoder) => {
                encoder.check()?;
                self.output.write(&encoder.header(self.announced))
            }
            Recipe::Drawing(drawing) => self.output.write(&drawing.header()),
        }
    }

    /// Takes the next rows, with the bytes that the recipe made of them.
    pub(crate) fn append(&mut self, rows: Rows<'_>, bytes: &[u8]) -> Result<()> {
        if let Recipe::Drawing(drawing) = &self.recipe {
            drawing.observe(rows);
        }
        self.written += rows.len() as u64;
        if matches!(&self.recipe, Recipe::Data(encoder) if encoder.format == Format::Vtp) {
            return limits::reserve(&mut self.held, bytes.len()).map(|()| self.held.extend(bytes));
        }
        self.output.write(bytes)
    }

    /// Completes the content. The output is then ready to be committed.
    pub(crate) fn end(&mut self) -> Result<()> {
        match &self.recipe {
            Recipe::Data(encoder)
                if encoder.format.starts_with_count() && self.written != self.announced =>
            {
                self.output.replace_header(
                    encoder.header(self.announced).len(),
                    &encoder.header(self.written),
                )
            }
            Recipe::Data(encoder) if encoder.format == Format::Vtp => {
                self.output.attempt(|file| vtk::write(&encoder.cells, &self.held, file))
            }
            Recipe::Data(encoder) => self.output.write(encoder.footer()),
            Recipe::Drawing(drawing) => self.output.write(&drawing.footer()),
        }
    }
}
