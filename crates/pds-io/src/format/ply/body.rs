//! The rows of a PLY file, in text or in binary of either byte order.

use super::header::{Element, Header};
use crate::error::{Error, Result, counted};
use crate::limits;
use crate::read::number;
use crate::read::scalar::Scalar;
use std::ops::Range;

/// One row of an element.
#[derive(Default)]
pub(super) struct Row {
    /// The bytes of the file that it takes, with its line's end.
    pub(super) span: Range<usize>,
    /// A number for each property. A list's is its length.
    pub(super) values: Vec<f64>,
    /// The items of all its lists, and where each property's items start.
    items: Vec<f64>,
    starts: Vec<usize>,
}

impl Row {
    /// The items of the property at `place`, which must be a list.
    pub(super) fn list(&self, place: usize) -> &[f64] {
        &self.items[self.starts[place]..][..self.values[place] as usize]
    }

    /// Takes an element's numbers from `next`, and says whether there were enough.
    fn fill(
        &mut self,
        element: &Element,
        mut next: impl FnMut(Scalar) -> Result<Option<f64>>,
    ) -> Result<bool> {
        self.values.clear();
        self.items.clear();
        self.starts.clear();
        for property in &element.properties {
            let Some(value) = next(property.length.unwrap_or(property.scalar))? else {
                return Ok(false);
            };
            self.values.push(value);
            self.starts.push(self.items.len());
            if property.length.is_none() {
                continue;
            }
            if !(value >= 0.0 && value.fract() == 0.0) {
                return Err(Error::new(format!("{value} is not the length of a list")));
            }
            for _ in 0..value as usize {
                let Some(item) = next(property.scalar)? else { return Ok(false) };
                limits::push(&mut self.items, item)?;
            }
        }
        Ok(true)
    }
}

/// A place among the rows of a file.
pub(super) struct Body<'a> {
    header: &'a Header,
    bytes: &'a [u8],
    offset: usize,
    /// The last line taken.
    line: usize,
    /// Whether a face had more values than the header says.
    pub(super) has_unannounced: bool,
}

impl<'a> Body<'a> {
    pub(super) fn new(header: &'a Header, bytes: &'a [u8]) -> Self {
        Self { header, bytes, offset: header.length, line: header.lines, has_unannounced: false }
    }

    /// The place after the elements that come before the vertices.
    pub(super) fn at_vertices(header: &'a Header, bytes: &'a [u8]) -> Result<Self> {
        let mut body = Self::new(header, bytes);
        for element in &header.elements[..header.vertex_place()] {
            body.read(element, &mut |_| Ok(()))?;
        }
        Ok(body)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.bytes[self.offset..].trim_ascii().is_empty()
    }

    /// The most rows of `element` that the rest of the file can hold, whatever the header says.
    pub(super) fn room_for(&self, element: &Element) -> usize {
        let sizes = element.properties.iter().map(|p| p.length.unwrap_or(p.scalar).size);
        let least: usize = if self.header.is_text { 2 * sizes.len() } else { sizes.sum() };
        element.count.min((self.bytes.len() - self.offset + 1) / least.max(1))
    }

    /// Passes each row of the next element to `visit`. Any error gets the row's place.
    pub(super) fn read(
        &mut self,
        element: &Element,
        visit: &mut dyn FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        let mut row = Row::default();
        let count = if element.properties.is_empty() { 0 } else { element.count };
        let name = element.name.escape_debug();
        for index in 0..count {
            let outcome = match self.take(element, &mut row) {
                Ok(true) => visit(&row),
                Ok(false) => {
                    return Err(Error::new(format!(
                        "is cut short: its header announces {} of the element {name}, but {index} \
                         follow",
                        counted(count, "row")
                    )));
                }
                Err(error) => Err(error),
            };
            outcome.map_err(|error| match self.header.is_text {
                true => error.at_line(self.line),
                false => error.at(format!("the {name} at index {index}")),
            })?;
        }
        Ok(())
    }

    /// Takes a row, and says whether there was one.
    fn take(&mut self, element: &Element, row: &mut Row) -> Result<bool> {
        let start = self.offset;
        let is_taken = match self.header.is_text {
            true => self.take_text(element, row)?,
            false => {
                let mut rest = &self.bytes[start..];
                let next = |s: Scalar| Ok(rest.split_off(..s.size).map(|bytes| s.read(bytes)));
                let is_taken = row.fill(element, next)?;
                self.offset = self.bytes.len() - rest.len();
                is_taken
            }
        };
        row.span = start..self.offset;
        Ok(is_taken)
    }

    fn take_text(&mut self, element: &Element, row: &mut Row) -> Result<bool> {
        let Some(line) = self.take_line() else { return Ok(false) };
        let line = str::from_utf8(line).map_err(|_| Error::new("is not text"))?;
        let mut words = line.split_ascii_whitespace();
        let parse = |word: &str| word.parse().map_err(|_| number::fault(word));
        let is_full = row.fill(element, |_| words.next().map(parse).transpose())?;
        // Some versions of MeshLab end a face with colours that they do not announce.
        let has_more = words.next().is_some();
        self.has_unannounced |= has_more;
        if !is_full || (has_more && element.name != "face") {
            return Err(Error::new(format!(
                "has {}, which is too {} for a {} as the header gives it",
                counted(line.split_ascii_whitespace().count(), "value"),
                if is_full { "many" } else { "few" },
                element.name.escape_debug()
            )));
        }
        Ok(true)
    }

    /// The next line that is not blank.
    fn take_line(&mut self) -> Option<&'a [u8]> {
        let line_end = self.header.line_end;
        self.bytes[self.offset..].split_inclusive(|&byte| byte == line_end).find(|line| {
            self.offset += line.len();
            self.line += 1;
            !line.trim_ascii().is_empty()
        })
    }
}
