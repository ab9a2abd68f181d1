//! The vertices of a mesh as points, with the attributes that are their own.

use super::draft::{Draft, byte};
use super::folder::Folder;
use super::{MeshFormat, obj};
use crate::error::Result;
use crate::limits;
use crate::notes::Notes;
use crate::read::column::Column;
use crate::read::columns::{Layout, Meaning};
use crate::read::options::ReadOptions;
use crate::read::records::Records;
use crate::read::verbatim::Original;
use crate::write::columns::Kind;
use std::collections::HashSet;
use std::io::{self, ErrorKind, Write};

pub(crate) fn parse(
    format: MeshFormat,
    bytes: Vec<u8>,
    folder: &Folder,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Records> {
    let mut draft = format.parse(&bytes, folder, notes)?;
    if draft.has_faces() {
        notes.add("only the vertices are read, not the faces");
    }
    if matches!(format, MeshFormat::TextStl | MeshFormat::BinaryStl) {
        remove_repeats(&mut draft.positions)?;
    }
    let mut columns = columns(&draft);
    let names: Vec<&str> = columns.iter().map(|column| &column.extra.name[..]).collect();
    let layout = Layout::required(&names, options, notes)?;
    let mut records = Records::named(&layout)?;
    records.single_precision = format == MeshFormat::BinaryStl;
    records.meaning = Meaning::Map;
    records.reserve(draft.positions.len())?;
    let mut row = Vec::new();
    for vertex in 0..draft.positions.len() {
        row.clear();
        row.extend(layout.columns.iter().map(|&column| columns[column].entries[vertex]));
        records.push(&row).map_err(|error| error.at(format!("the vertex at index {vertex}")))?;
    }
    if options.verbatim {
        let mut places = 0..;
        columns.retain(|_| places.next().is_some_and(|place| !layout.holds_point_in(place)));
        let lists = [
            true,
            !draft.uvs.of_vertices(&draft).is_empty(),
            !draft.normals.of_vertices(&draft).is_empty(),
        ];
        let obj = (format == MeshFormat::Obj).then_some((bytes, lists));
        records.original = Some(Box::new(Vertices { columns, obj }));
    }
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

/// All that each vertex has, starting with its position.
fn columns(draft: &Draft) -> Vec<Column> {
    let vertices = 0..draft.positions.len();
    let mut columns = Vec::new();
    let mut add = |names: &[&str], kind: Kind, values: &[f64]| {
        for (part, name) in
            names.iter().enumerate().filter(|_| !values.is_empty() || names[0] == "x")
        {
            let value =
                |vertex: usize| values.get(vertex * names.len() + part).filter(|x| x.is_finite());
            let entries = vertices.clone().map(|vertex| match (&kind, value(vertex)) {
                (Kind::Byte, channel) => channel.map_or(u8::MAX, |&channel| byte(channel)).into(),
                (_, number) => number.copied().unwrap_or(f64::NAN),
            });
            columns.push(Column::new(name, kind.clone(), entries.collect()));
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

struct Vertices {
    /// Those besides the place and the distance.
    columns: Vec<Column>,
    /// The text of OBJ, and which of its lists belong to the vertices. No other of these formats is
    /// used for points alone.
    obj: Option<(Vec<u8>, [bool; 3])>,
}

impl Original for Vertices {
    fn formats(&self) -> &[&str] {
        if self.obj.is_some() { &["obj"] } else { &[] }
    }

    fn copy(&self, _: &str, kept: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let (bytes, lists) = self.obj.as_ref().ok_or(ErrorKind::Unsupported)?;
        out.write_all(obj::subset(&String::from_utf8_lossy(bytes), *lists, kept).as_bytes())
    }

    fn attributes(&self, kept: &[usize], _: &mut Notes) -> Result<Vec<Column>> {
        let picked = |column: &Column| Column {
            extra: column.extra.clone(),
            entries: kept.iter().map(|&vertex| column.entries[vertex]).collect(),
        };
        Ok(self.columns.iter().map(picked).collect())
    }
}
