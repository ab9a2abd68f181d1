//! Geomview's OFF in text, with the normals, colours and texture coordinates of its variants.
//!
//! The parser is ours because `off-rs` reads neither those variants nor ModelNet's files, whose
//! counts are glued to the keyword.

use super::draft::{Draft, checked_index};
use super::lines::{numbers, statements, words};
use crate::error::Result;
use crate::limits;

/// The letters before `OFF`, which say what follows each vertex's position, and the words after it.
fn keyword(line: &str) -> Option<(&str, Vec<&str>)> {
    let (letters, rest) = line.trim_start().split_once("OFF").or_else(|| line.split_once("off"))?;
    let variant = letters.to_ascii_uppercase();
    let is_known = ["", "C", "N", "CN", "NC"].contains(&variant.trim_start_matches("ST"));
    is_known.then(|| (letters, words(rest).collect()))
}

pub(super) fn is_off(text: &str) -> bool {
    // A table may have a column or a label `off`.
    let is_count = |word: &&str| word.parse::<u64>().is_ok() || *word == "BINARY";
    let first = statements(text).next().and_then(|(_, line)| keyword(line));
    first.is_some_and(|(_, rest)| rest.iter().all(is_count))
}

pub(super) fn parse(text: &str) -> Result<Draft> {
    let mut lines = statements(text).map(|(number, line)| (number, Vec::from_iter(words(line))));
    let (letters, rest) = statements(text).next().and_then(|s| keyword(s.1)).unwrap_or_default();
    let (line, own) = lines.nth(usize::from(rest.is_empty())).unwrap_or_default();
    let counts = numbers(if rest.is_empty() { &own } else { &rest });
    let [vertices, faces] = counts.map_err(|error| error.at_line(line))?.map(|n| n as usize);
    let (mut draft, letters, mut found) = (Draft::default(), letters.to_ascii_uppercase(), 0);
    for (line, words) in lines {
        let outcome = match found < vertices {
            true => vertex(&words, &letters, &mut draft),
            false => face(&words, &mut draft),
        };
        outcome.map_err(|error| error.at_line(line))?;
        found += 1;
    }
    if found != vertices.saturating_add(faces) {
        bail!(
            "its header announces {vertices} vertices and {faces} faces, but {found} lines follow"
        );
    }
    draft.colors.scale_colors(false);
    Ok(draft)
}

fn vertex(words: &[&str], letters: &str, draft: &mut Draft) -> Result<()> {
    draft.add_vertex(numbers(words)?)?;
    let mut rest = &words[3..];
    if letters.contains('N') {
        limits::push(&mut draft.normals.values, numbers(rest)?)?;
        rest = &rest[3..];
    }
    if letters.contains("ST") {
        let uv;
        (rest, uv) = rest.split_at(rest.len().saturating_sub(2));
        limits::push(&mut draft.uvs.values, numbers(uv)?)?;
    }
    if letters.contains('C') && rest.len() >= 3 {
        draft.colors.set(draft.positions.len() - 1, numbers(rest)?)?;
    }
    Ok(())
}

fn face(words: &[&str], draft: &mut Draft) -> Result<()> {
    let [count] = numbers(words)?;
    let (corners, color) = words[1..]
        .split_at_checked(count as usize)
        .ok_or_else(|| fault!("a face announces {count} corners, but has {}", words.len() - 1))?;
    let index = |word: &&str| checked_index(numbers::<1>(&[word])?[0], draft.positions.len());
    let corners = draft.add_face(&corners.iter().map(index).collect::<Result<Vec<_>>>()?)?;
    if color.len() >= 3 {
        draft.color_face(corners, numbers(color)?)?;
    }
    Ok(())
}
