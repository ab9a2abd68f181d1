//! One output file in one format, from its header to its footer.

use super::columns::Columns;
use super::encoder::Encoder;
use super::format::Format;
use super::output::Output;
use super::rows::Rows;
use crate::error::Result;
use crate::format::picture::Picture;
use crate::format::picture::canvas::Canvas;
use crate::format::vtk;
use crate::limits;

/// How rows become bytes. Many threads can use it at once.
#[derive(Clone)]
pub(crate) enum Recipe {
    Data(Encoder),
    Svg(Picture),
    /// No bytes come until all dots are on the canvas.
    Png(Picture),
}

impl Recipe {
    /// Checks that the rows are what this output was promised.
    pub(crate) fn check(&self, rows: Rows<'_>) -> Result<()> {
        match self {
            Self::Data(encoder) => rows.check(&encoder.cells.columns),
            Self::Svg(_) | Self::Png(_) => Ok(()),
        }
    }

    /// Appends `rows` to `bytes`. `first` says that they open the file.
    pub(crate) fn encode(&self, rows: Rows<'_>, first: bool, bytes: &mut Vec<u8>) {
        match self {
            Self::Data(encoder) => encoder.rows(rows, first, bytes),
            Self::Svg(picture) => picture.svg_circles(rows, bytes),
            Self::Png(_) => {}
        }
    }
}

/// An output that takes rows in order, between `begin` and `end`.
pub struct Writer {
    pub(crate) recipe: Recipe,
    pub(crate) output: Output,
    canvas: Option<Canvas>,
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
        Self { recipe, output, canvas: None, held: Vec::new(), announced: count, written: 0 }
    }

    /// A PNG if `format` says so, and otherwise an SVG.
    pub fn picture(output: Output, format: Format, picture: Picture) -> Result<Self> {
        let (canvas, recipe) = match format {
            Format::Png => (Some(picture.canvas()?), Recipe::Png(picture)),
            _ => (None, Recipe::Svg(picture)),
        };
        Ok(Self { recipe, output, canvas, held: Vec::new(), announced: 0, written: 0 })
    }

    pub(crate) fn begin(&mut self) -> Result<()> {
        match &self.recipe {
            Recipe::Data(encoder) => {
                encoder.check()?;
                self.output.write(&encoder.header(self.announced))
            }
            Recipe::Svg(picture) => self.output.write(picture.svg_header().as_bytes()),
            Recipe::Png(_) => Ok(()),
        }
    }

    /// Takes the next rows, with the bytes that the recipe made of them.
    pub(crate) fn append(&mut self, rows: Rows<'_>, bytes: &[u8]) -> Result<()> {
        if let (Recipe::Png(picture), Some(canvas)) = (&self.recipe, &mut self.canvas) {
            picture.paint(rows, canvas);
        }
        self.written += rows.len() as u64;
        if matches!(&self.recipe, Recipe::Data(encoder) if encoder.format == Format::Vtp) {
            return limits::reserve(&mut self.held, bytes.len()).map(|()| self.held.extend(bytes));
        }
        self.output.write(bytes)
    }

    /// Completes the content. The output is then ready to be committed.
    pub(crate) fn end(&mut self) -> Result<()> {
        match (&self.recipe, &self.canvas) {
            (_, Some(canvas)) => self.output.attempt(|file| canvas.write_png(file)),
            (Recipe::Data(encoder), _)
                if encoder.format.starts_with_count() && self.written != self.announced =>
            {
                self.output.replace_header(
                    encoder.header(self.announced).len(),
                    &encoder.header(self.written),
                )
            }
            (Recipe::Data(encoder), _) if encoder.format == Format::Vtp => {
                self.output.attempt(|file| vtk::write(&encoder.cells, &self.held, file))
            }
            (Recipe::Data(encoder), _) => self.output.write(encoder.footer()),
            _ => self.output.write(b"</svg>\n"),
        }
    }
}
