//! The vertices of a mesh as points.

use super::MeshFormat;
use super::folder::Folder;
use crate::error::Result;
use crate::limits;
use crate::notes::Notes;
use crate::read::records::{Meaning, Records};
use std::collections::HashSet;

pub(crate) fn parse(
    format: MeshFormat,
    bytes: &[u8],
    folder: &Folder,
    notes: &mut Notes,
) -> Result<Records> {
    let mut draft = format.parse(bytes, folder, notes)?;
    if draft.has_faces() {
        notes.add("only the vertices are read, not the faces");
    }
    if matches!(format, MeshFormat::TextStl | MeshFormat::BinaryStl) {
        remove_repeats(&mut draft.positions)?;
    }
    let mut records = Records::new(3, false, Meaning::Axes)?;
    records.single_precision = format == MeshFormat::BinaryStl;
    records.reserve(draft.positions.len())?;
    draft.positions.iter().try_for_each(|position| records.push(position))?;
    Ok(records)
}

/// STL spells a vertex out again for each facet that has it.
fn remove_repeats(positions: &mut Vec<[f64; 3]>) -> Result<()> {
    let mut seen = HashSet::new();
    let bytes = size_of_val(&positions[..]);
    seen.try_reserve(positions.len()).map_err(|_| limits::out_of_memory(bytes))?;
    // Adding zero makes the two zeros one.
    positions.retain(|position| seen.insert(position.map(|value| (value + 0.0).to_bits())));
    Ok(())
}
