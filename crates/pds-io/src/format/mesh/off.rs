//! Geomview's OFF in text, with the normals, colours and texture coordinates of its variants.

use super::draft::{Draft, checked_index};
use super::lines::{Lines, numbers};
use crate::error::{Error, Result, quoted};
use crate::limits;

/// What follows each vertex's position, as the letters before `OFF` say.
#[derive(Clone, Copy)]
struct Variant {
    normal: bool,
    color: bool,
    uv: bool,
}

/// The variant that a first word names, and any count that is glued to it.
fn keyword(word: &str) -> Option<(Variant, &str)> {
    let (letters, glued) = word.split_at(word.find("OFF").or_else(|| word.find("off"))?);
    let letters = letters.to_ascii_uppercase();
    let is_known = ["", "C", "N", "CN", "NC"].contains(&letters.trim_start_matches("ST"));
    let variant = Variant {
        normal: letters.contains('N'),
        color: letters.contains('C'),
        uv: letters.contains("ST"),
    };
    let glued = &glued[3..];
    (is_known && glued.bytes().all(|byte| byte.is_ascii_digit())).then_some((variant, glued))
}

pub(super) fn is_off(text: &str) -> bool {
    let (mut lines, mut words) = (Lines::new(text), Vec::new());
    let is_count = |word: &&str| word.parse::<u64>().is_ok() || *word == "BINARY";
    // A table may have a column or a label `off`.
    lines.take_words(&mut words) && keyword(words[0]).is_some() && words[1..].iter().all(is_count)
}

pub(super) fn parse(text: &str) -> Result<Draft> {
    let mut lines = Lines::new(text);
    read(&mut lines).map_err(|error| error.at_line(lines.number))
}

fn read(lines: &mut Lines<'_>) -> Result<Draft> {
    let (variant, [vertices, faces]) = header(lines)?;
    let (mut draft, mut words) = (Draft::default(), Vec::new());
    for (count, what) in [(vertices, "vertices"), (faces, "faces")] {
        for found in 0..count {
            if !lines.take_words(&mut words) {
                let cause = format!("its header announces {count} {what}, but {found} follow");
                return Err(Error::new(format!("is cut short: {cause}")));
            }
            match what {
                "vertices" => vertex(&words, variant, &mut draft)?,
                _ => face(&words, &mut draft)?,
            }
        }
    }
    if lines.take_words(&mut words) {
        return Err(Error::new(format!("goes on after the {faces} faces that it announces")));
    }
    draft.colors.scale_colors(false);
    draft.face_colors.scale_colors(false);
    Ok(draft)
}

/// The variant, and the counts of vertices and faces.
fn header(lines: &mut Lines<'_>) -> Result<(Variant, [usize; 2])> {
    /// Of the line `0 0 0`, and a face takes more.
    const LEAST_BYTES: usize = 5;
    let mut words = Vec::new();
    lines.take_words(&mut words);
    let (variant, glued) = (words.first().and_then(|word| keyword(word)))
        .ok_or_else(|| Error::new("does not start with OFF"))?;
    words[0] = glued;
    words.retain(|word| !word.is_empty());
    if words.is_empty() {
        lines.take_words(&mut words);
    }
    let count = |place: usize| {
        let word = words.get(place).copied().unwrap_or_default();
        let fault = |_| Error::new(format!("{} is not a count of vertices or faces", quoted(word)));
        word.parse::<usize>().map_err(fault)
    };
    let (vertices, faces) = (count(0)?, count(1)?);
    if vertices.saturating_add(faces) > lines.remaining() / LEAST_BYTES {
        return Err(Error::new(format!(
            "is cut short: its header announces {vertices} vertices and {faces} faces, but only {} \
             bytes follow",
            lines.remaining()
        )));
    }
    Ok((variant, [vertices, faces]))
}

fn vertex(words: &[&str], variant: Variant, draft: &mut Draft) -> Result<()> {
    draft.add_vertex(numbers(words)?)?;
    let mut rest = &words[3..];
    if variant.normal {
        limits::push(&mut draft.normals.values, numbers(rest)?)?;
        rest = &rest[3..];
    }
    if variant.uv {
        let uv;
        (rest, uv) = rest.split_at(rest.len().saturating_sub(2));
        limits::push(&mut draft.uvs.values, numbers(uv)?)?;
    }
    if variant.color && rest.len() >= 3 {
        draft.colors.set(draft.positions.len() - 1, numbers(rest)?)?;
    }
    Ok(())
}

fn face(words: &[&str], draft: &mut Draft) -> Result<()> {
    let whole = |word: &str| {
        word.parse::<u32>().map_err(|_| Error::new(format!("{} is not an index", quoted(word))))
    };
    let count = whole(words[0])? as usize;
    let (corners, color) = words[1..].split_at_checked(count).ok_or_else(|| {
        Error::new(format!("a face announces {count} corners, but has {}", words.len() - 1))
    })?;
    for word in corners {
        draft.add_corner(checked_index(whole(word)?.into(), draft.positions.len())?)?;
    }
    if color.len() >= 3 {
        draft.color_face(numbers(color)?)?;
    }
    draft.end_face()
}
