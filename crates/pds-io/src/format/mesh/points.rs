//! The vertices of a mesh as points, with the attributes that are their own, and its lines.

use super::draft::{Draft, byte};
use super::{MeshFormat, obj};
use crate::error::Result;
use crate::read::{Binary, Cloud, Field, Map, Records, Scalar, Shape, Shapes, Type};
use crate::{Notes, limits};
use std::collections::HashSet;

/// The lines of a draft as a map, with a feature for each.
pub(crate) fn lines(draft: &Draft) -> Result<Map> {
    let (mut shapes, mut records) = (Shapes::default(), Records::default());
    for line in &draft.lines {
        shapes.push(Shape::Line(line.iter().map(|&v| draft.positions[v as usize]).collect()))?;
        shapes.rows += 1;
        records.end_row()?;
    }
    Ok(Map { shapes, table: records.into_cloud(None, &[]) })
}

/// The vertices of a draft that was read from these `bytes`.
pub(crate) fn open(
    format: MeshFormat,
    mut draft: Draft,
    bytes: Vec<u8>,
    notes: &mut Notes,
) -> Result<Cloud> {
    let has_faces = draft.triangle_count() > 0;
    if has_faces {
        notes.add("only the vertices are read, not the faces");
    }
    // STL spells a vertex out again for each facet that has it. Adding zero makes the two zeros one.
    if matches!(format, MeshFormat::TextStl | MeshFormat::BinaryStl) {
        let (mut seen, count) = (HashSet::new(), draft.positions.len());
        seen.try_reserve(count)
            .map_err(|_| limits::out_of_memory(count * size_of::<[u64; 3]>()))?;
        draft.positions.retain(|position| seen.insert(position.map(|x| (x + 0.0).to_bits())));
    }
    let (normals, uvs) = (draft.normals.of_vertices(&draft), draft.uvs.of_vertices(&draft));
    let (count, mut table, mut fields) = (draft.positions.len(), Vec::new(), Vec::new());
    // Each value takes 8 bytes, column after column. A colour's channel is the first of them.
    let mut add = |names: &[&str], values: &[f64], is_color: bool| -> Result<()> {
        let is_there = !values.is_empty() || fields.is_empty();
        let (kind, size) = if is_color { (Type::Unsigned, 1) } else { (Type::Float, 8) };
        for (part, name) in names.iter().enumerate().filter(|_| is_there) {
            let bits = |vertex| match values.get(vertex * names.len() + part).unwrap_or(&f64::NAN) {
                &it if is_color => u64::from(if it.is_finite() { byte(it) } else { 255 }),
                number => number.to_bits(),
            };
            fields.push(Field::new(name, Scalar::little(kind, size), table.len()));
            limits::reserve(&mut table, 8 * count)?;
            table.extend((0..count).map(bits).flat_map(u64::to_le_bytes));
        }
        Ok(())
    };
    add(&["x", "y", "z"], draft.positions.as_flattened(), false)?;
    add(&["nx", "ny", "nz"], normals.as_flattened(), false)?;
    add(&["red", "green", "blue"], draft.colors.of_vertices(&draft).as_flattened(), true)?;
    add(&["u", "v"], uvs.as_flattened(), false)?;
    for (name, values) in &draft.properties {
        add(&[name.trim_start_matches('_')], values, false)?;
    }
    // Only OBJ is used for points alone, so no other of these formats is copied.
    let (text, formats): (_, &[&str]) =
        if format == MeshFormat::Obj { (bytes, &["obj"]) } else { (Vec::new(), &[]) };
    let lists = [Some("v"), uvs.first().map(|_| "vt"), normals.first().map(|_| "vn")];
    let copier = Box::new(move |_: &_, _: &_, rows: &[usize]| {
        ensure!(
            rows.is_sorted(),
            "a copy of OBJ keeps the order of its vertices; write ply or csv"
        );
        Ok(obj::subset(&String::from_utf8_lossy(&text), lists, rows).into())
    });
    let table = Binary { bytes: table, fields, count, step: 8, deleted: None, copier };
    Ok(Cloud { has_faces, is_single: format == MeshFormat::BinaryStl, ..table.into_cloud(formats) })
}
