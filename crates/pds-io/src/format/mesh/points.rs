//! The vertices of a mesh as points, with the attributes that are their own, and its lines.

use super::draft::{Draft, byte};
use super::{MeshFormat, obj};
use crate::error::Result;
use crate::limits;
use crate::notes::Notes;
use crate::read::cloud::{Cloud, Points, Schema};
use crate::read::column::Column;
use crate::read::map::{Map, Shape, Shapes};
use crate::read::records::Records;
use crate::write::columns::Kind;
use std::collections::HashSet;

pub(crate) struct Vertices {
    format: MeshFormat,
    has_faces: bool,
    /// They start with x, y and z.
    columns: Vec<Column>,
    /// The text of OBJ, and the keywords of its lists that have an entry for each vertex. No other
    /// of these formats is used for points alone.
    obj: (Vec<u8>, Vec<&'static str>),
}

/// The lines of a draft as a map, with a feature for each.
pub(crate) fn lines(draft: &Draft) -> Result<Map> {
    let (mut shapes, mut records) = (Shapes::default(), Records::default());
    for line in &draft.lines {
        shapes.push(Shape::Line(line.iter().map(|&v| draft.positions[v as usize]).collect()))?;
        shapes.rows += 1;
        records.end_row()?;
    }
    Ok(Map::new(shapes, records))
}

/// The vertices of a draft that was read from these `bytes`.
pub(crate) fn open(
    format: MeshFormat,
    mut draft: Draft,
    bytes: Vec<u8>,
    notes: &mut Notes,
) -> Result<Vertices> {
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
    let mut lists = vec!["v"];
    lists.extend(draft.uvs.of_vertices(&draft).first().map(|_| "vt"));
    lists.extend(draft.normals.of_vertices(&draft).first().map(|_| "vn"));
    let obj = if format == MeshFormat::Obj { (bytes, lists) } else { Default::default() };
    Ok(Vertices { format, has_faces, columns: columns(&draft), obj })
}

fn columns(draft: &Draft) -> Vec<Column> {
    let mut columns = Vec::new();
    let mut add = |names: &[&str], kind: Kind, values: &[f64]| {
        let is_there = !values.is_empty() || columns.is_empty();
        for (part, name) in names.iter().enumerate().filter(|_| is_there) {
            let entry = |vertex: usize| match (&kind, values.get(vertex * names.len() + part)) {
                (Kind::Byte, Some(&channel)) if channel.is_finite() => byte(channel).into(),
                (Kind::Byte, _) => 255.0,
                (_, number) => number.copied().unwrap_or(f64::NAN),
            };
            let entries = (0..draft.positions.len()).map(entry).collect();
            columns.push(Column::new(name, kind.clone(), entries));
        }
    };
    add(&["x", "y", "z"], Kind::Float, draft.positions.as_flattened());
    add(&["nx", "ny", "nz"], Kind::Float, draft.normals.of_vertices(draft).as_flattened());
    add(&["red", "green", "blue"], Kind::Byte, draft.colors.of_vertices(draft).as_flattened());
    add(&["u", "v"], Kind::Float, draft.uvs.of_vertices(draft).as_flattened());
    for (name, values) in &draft.properties {
        add(&[name.trim_start_matches('_')], Kind::Float, values);
    }
    columns
}

impl Cloud for Vertices {
    fn schema(&self) -> Schema {
        let names = self.columns.iter().map(|column| column.extra.name.clone()).collect();
        let (rows, is_single) =
            (self.columns[0].entries.len(), self.format == MeshFormat::BinaryStl);
        Schema { names, rows, is_single, ..Schema::default() }
    }

    fn read(&self, columns: &[usize], points: &mut Points) -> Result<()> {
        let mut numbers = Vec::new();
        (0..self.columns[0].entries.len()).try_for_each(|row| {
            numbers.clear();
            numbers.extend(columns.iter().map(|&column| self.columns[column].entries[row]));
            points.push(&numbers)
        })
    }

    fn columns(&self, columns: &[usize], rows: &[usize], _: &mut Notes) -> Result<Vec<Column>> {
        let picked = |Column { extra, entries }: &Column| {
            Column::new(&extra.name, extra.kind.clone(), rows.iter().map(|&r| entries[r]).collect())
        };
        Ok(columns.iter().map(|&column| picked(&self.columns[column])).collect())
    }

    fn has_faces(&self) -> bool {
        self.has_faces
    }

    fn formats(&self) -> &[&str] {
        if self.format == MeshFormat::Obj { &["obj"] } else { &[] }
    }

    fn copy(&self, _: &str, rows: &[usize]) -> Result<Vec<u8>> {
        if !rows.is_sorted() {
            return Err(crate::Error::new(
                "a copy of OBJ keeps the order of its vertices; write ply or csv",
            ));
        }
        Ok(obj::subset(&String::from_utf8_lossy(&self.obj.0), &self.obj.1, rows).into())
    }
}
