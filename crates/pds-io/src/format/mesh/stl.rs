//! STL, in text and in binary. A facet's side is that of its winding, whatever normal it states.
//!
//! The parser is ours because `stl_io` rounds the numbers of a text to `f32`, which moves a model
//! that is placed on a map, and stops at the first of several solids.

use super::draft::Draft;
use super::lines::{numbers, statements, words};
use crate::error::{Result, counted, quoted};
use crate::limits;

/// A title of 80 bytes, then the count of facets.
const HEADER: usize = 84;
/// A normal, three corners and two spare bytes.
const FACET: usize = 50;

/// The facets of a binary file, if its count fits its length. Some writers add a line's end, or
/// fill up a block with copies of one byte.
fn facets(bytes: &[u8]) -> Result<&[[u8; FACET]]> {
    let (header, body) = bytes.split_at_checked(HEADER).unwrap_or_default();
    let count = header.last_chunk().map_or(0, |&count| u32::from_le_bytes(count) as usize);
    let is_padding = |rest: &[u8]| rest.len() < FACET || rest.iter().all(|&byte| byte == rest[0]);
    match body.split_at_checked(count.saturating_mul(FACET)) {
        Some((facets, rest)) if count > 0 && is_padding(rest) => Ok(facets.as_chunks().0),
        _ => Err(fault!(
            "is damaged, if it is binary STL: its header announces {}, but {} follow",
            counted(count, "facet"),
            body.len() / FACET
        )),
    }
}

/// The title tells nothing, as it may well start with `solid`.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    may_be_binary(bytes) && facets(bytes).is_ok()
}

/// Whether it has a zero byte early on, as binary STL has and no text but UTF-16.
pub(super) fn may_be_binary(bytes: &[u8]) -> bool {
    !matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
        && bytes.len() >= HEADER
        && bytes.iter().take(HEADER + 4 * FACET).any(|&byte| byte == 0)
}

pub(super) fn parse_binary(bytes: &[u8]) -> Result<Draft> {
    let (facets, mut draft) = (facets(bytes)?, Draft::default());
    limits::reserve(&mut draft.positions, 3 * facets.len())?;
    for facet in facets {
        let first = draft.positions.len() as u32;
        for corner in facet.as_chunks::<4>().0[3..].as_chunks::<3>().0 {
            draft.add_vertex(corner.map(|bytes| f32::from_le_bytes(bytes).into()))?;
        }
        draft.add_face(&[first, first + 1, first + 2])?;
    }
    Ok(draft)
}

pub(super) fn is_text(text: &str) -> bool {
    let mut keywords = statements(text).filter_map(|(_, line)| words(line).next());
    let mut next = || keywords.next().unwrap_or_default().to_ascii_lowercase();
    next() == "solid" && matches!(&next()[..], "facet" | "endsolid" | "color")
}

/// Reads every solid of a text.
pub(super) fn parse_text(text: &str) -> Result<Draft> {
    let (mut draft, mut face, mut is_open) = (Draft::default(), Vec::new(), false);
    for (number, line) in statements(text) {
        let words = Vec::from_iter(words(line));
        let is = |keyword: &str| words[0].eq_ignore_ascii_case(keyword);
        is_open = !is("endsolid") && !is("end");
        let outcome = if is("vertex") {
            face.push(draft.positions.len() as u32);
            numbers(&words[1..]).and_then(|position| draft.add_vertex(position))
        } else if is("endloop") {
            draft.add_face(&face).map(|_| face.clear())
        } else if face.is_empty()
            && (!is_open || ["solid", "facet", "outer", "endfacet", "color"].into_iter().any(is))
        {
            Ok(())
        } else {
            Err(fault!("{} has no place here in STL", quoted(words[0])))
        };
        outcome.map_err(|error| error.at_line(number))?;
    }
    if is_open { Err(fault!("is cut short: a solid has no endsolid")) } else { Ok(draft) }
}
