//! STL, in text and in binary. A facet's side is that of its winding, whatever normal it states.

use super::draft::Draft;
use super::lines::{Lines, numbers};
use crate::error::{Error, Result, counted, quoted};
use crate::limits;
use crate::notes::Notes;

/// A title of 80 bytes, then the count of facets.
const HEADER: usize = 84;
/// A normal, three corners and two spare bytes.
const FACET: usize = 50;

/// The count in a binary file's header, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (header, body) = bytes.split_first_chunk::<HEADER>()?;
    Some((u32::from_le_bytes(*header.last_chunk()?) as usize, body))
}

/// Whether the count fits the length. The title tells nothing, as it may well start with `solid`.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let fits = |(count, body): (usize, &[u8])| count.checked_mul(FACET) == Some(body.len());
    !is_wide_text(bytes) && split(bytes).is_some_and(fits)
}

/// UTF-16 and UTF-32 have zero bytes too.
fn is_wide_text(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..])
}

/// Whether it starts with a zero byte among others, as a damaged binary file would and no text.
pub(super) fn may_be_binary(bytes: &[u8]) -> bool {
    !is_wide_text(bytes)
        && bytes.len() >= HEADER
        && bytes.iter().take(HEADER + 4 * FACET).any(|&byte| byte == 0)
}

pub(super) fn parse_binary(bytes: &[u8], notes: &mut Notes) -> Result<Draft> {
    let (count, body) = split(bytes).ok_or_else(|| Error::new("is cut short in its header"))?;
    let (facets, _) = body.as_chunks::<FACET>();
    let facets = facets.get(..count).ok_or_else(|| {
        Error::new(format!(
            "is cut short, if it is binary STL: its header announces {}, but {} follow",
            counted(count, "facet"),
            facets.len()
        ))
    })?;
    match body.len() - count * FACET {
        0 => {}
        1..FACET => notes.add("a few bytes after the last facet are not read"),
        _ => {
            return Err(Error::new(format!(
                "goes on after the {} that its header announces, if it is binary STL",
                counted(count, "facet")
            )));
        }
    }
    let mut draft = Draft::default();
    limits::reserve(&mut draft.positions, 3 * count)?;
    for (index, facet) in facets.iter().enumerate() {
        add_facet(facet, &mut draft).map_err(|e| e.at(format!("the facet at index {index}")))?;
    }
    Ok(draft)
}

fn add_facet(facet: &[u8; FACET], draft: &mut Draft) -> Result<()> {
    let (floats, _) = facet.as_chunks::<4>();
    for corner in floats[3..].as_chunks::<3>().0 {
        add_corner(corner.map(|bytes| f32::from_le_bytes(bytes).into()), draft)?;
    }
    draft.end_face()
}

fn add_corner(position: [f64; 3], draft: &mut Draft) -> Result<()> {
    draft.add_corner(draft.positions.len() as u32)?;
    draft.add_vertex(position)
}

pub(super) fn is_text(text: &str) -> bool {
    let (mut lines, mut words) = (Lines::new(text), Vec::new());
    let mut starts_with = |keywords: &[&str]| {
        lines.take_words(&mut words) && keywords.iter().any(|k| words[0].eq_ignore_ascii_case(k))
    };
    starts_with(&["solid"]) && starts_with(&["facet", "endsolid", "color"])
}

/// Reads every solid of a text.
pub(super) fn parse_text(text: &str) -> Result<Draft> {
    let (mut lines, mut words) = (Lines::new(text), Vec::new());
    let (mut draft, mut is_open) = (Draft::default(), false);
    while lines.take_words(&mut words) {
        statement(&words, &mut is_open, &mut draft).map_err(|e| e.at_line(lines.number))?;
    }
    match is_open {
        true => Err(Error::new("is cut short: a solid has no endsolid").at_line(lines.number)),
        false => Ok(draft),
    }
}

fn statement(words: &[&str], is_open: &mut bool, draft: &mut Draft) -> Result<()> {
    let is = |keyword: &str| words[0].eq_ignore_ascii_case(keyword);
    if is("vertex") {
        *is_open = true;
        add_corner(numbers(&words[1..])?, draft)
    } else if is("endloop") {
        draft.end_face()
    } else if draft.has_open_face() {
        Err(Error::new(format!("{} stands where vertex or endloop should", quoted(words[0]))))
    } else if is("solid") || is("endsolid") || is("end") {
        *is_open = is("solid");
        Ok(())
    } else if is("facet") || is("outer") || is("endfacet") || is("color") {
        Ok(())
    } else {
        Err(Error::new(format!("{} is no keyword of STL", quoted(words[0]))))
    }
}
