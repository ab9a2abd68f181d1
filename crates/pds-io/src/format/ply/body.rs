//! The rows of a PLY file, in text or in binary of either byte order.

use super::header::{Element, Header};
use crate::error::{Error, Result, counted};
use crate::read::{Scalar, number};

/// One row of an element.
#[derive(Default)]
pub(super) struct Row<'a> {
    /// Its place among the rows of its element.
    pub(super) index: usize,
    /// As the file has it, with its line's end.
    pub(super) bytes: &'a [u8],
    /// A number for each property. A list's is its length.
    pub(super) values: Vec<f64>,
    /// The items of each property that is a list.
    pub(super) lists: Vec<Vec<f64>>,
}

impl Row<'_> {
    /// Takes an element's numbers from `next`, if there are enough.
    fn fill(
        &mut self,
        element: &Element,
        mut next: impl FnMut(Scalar) -> Option<f64>,
    ) -> Option<()> {
        for (place, property) in element.properties.iter().enumerate() {
            self.values[place] = next(property.length.unwrap_or(property.scalar))?;
            if property.length.is_some() {
                self.lists[place].clear();
                for _ in 0..self.values[place] as usize {
                    self.lists[place].push(next(property.scalar)?);
                }
            }
        }
        Some(())
    }

    fn fill_from_text(&mut self, element: &Element) -> Result<()> {
        let line = str::from_utf8(self.bytes).map_err(|_| fault!("is not text"))?;
        let mut words = line.split_ascii_whitespace();
        let is_full = self.fill(element, |_| words.next()?.parse().ok()).is_some();
        // Some versions of MeshLab end a face with colours that they do not announce.
        if is_full && (words.next().is_none() || element.name == "face") {
            return Ok(());
        }
        let wrong = line.split_ascii_whitespace().find(|word| word.parse::<f64>().is_err());
        let values = counted(line.split_ascii_whitespace().count(), "value");
        let (amount, name) = (if is_full { "many" } else { "few" }, element.name.escape_debug());
        let cause =
            format!("has {values}, which is too {amount} for a {name} as the header gives it");
        Err(wrong.map_or_else(|| Error::new(cause), number::fault))
    }
}

/// Passes each row of the first so many `elements` to `visit`, with the place of its element. Any
/// error gets the row's place in the file.
pub(super) fn visit(
    header: &Header,
    bytes: &[u8],
    elements: usize,
    mut visit: impl FnMut(usize, &Row<'_>) -> Result<()>,
) -> Result<()> {
    let (mut rest, mut line) = (&bytes[header.length..], header.lines);
    for (place, element) in header.elements.iter().enumerate().take(elements) {
        let (width, name) = (element.properties.len(), element.name.escape_debug());
        let mut row =
            Row { values: vec![0.0; width], lists: vec![Vec::new(); width], ..Row::default() };
        for index in 0..if width == 0 { 0 } else { element.count } {
            let start = rest;
            let is_taken = match header.is_text {
                true => start.split_inclusive(|&byte| byte == header.line_end).any(|text| {
                    (rest, line) = (&rest[text.len()..], line + 1);
                    !text.trim_ascii().is_empty()
                }),
                false => {
                    row.fill(element, |s| rest.split_off(..s.size).map(|b| s.read(b))).is_some()
                }
            };
            if !is_taken {
                let rows = counted(element.count, "row");
                bail!(
                    "is cut short: its header announces {rows} of the element {name}, but {index} follow"
                );
            }
            (row.index, row.bytes) = (index, &start[..start.len() - rest.len()]);
            match header.is_text {
                true => (row.fill_from_text(element).and_then(|()| visit(place, &row)))
                    .map_err(|e| e.at_line(line))?,
                false => {
                    visit(place, &row).map_err(|e| e.at(format!("the {name} at index {index}")))?
                }
            }
        }
    }
    let is_last = header.elements.iter().skip(elements).all(|element| element.count == 0);
    ensure!(
        !is_last || rest.trim_ascii().is_empty(),
        "goes on after all that its header announces"
    );
    Ok(())
}
