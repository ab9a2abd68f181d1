//! The vertices of a PLY file as points.

use super::body::Body;
use super::copy::Cloud;
use super::header::Header;
use crate::error::{Error, Result, counted};
use crate::notes::Notes;
use crate::read::columns::Layout;
use crate::read::options::ReadOptions;
use crate::read::records::Records;

pub(crate) fn parse(bytes: Vec<u8>, options: &ReadOptions, notes: &mut Notes) -> Result<Records> {
    let header = Header::parse(&bytes)?;
    let vertices = header.vertices();
    let names: Vec<&str> = vertices.properties.iter().map(|property| &property.name[..]).collect();
    let mut layout = Layout::required(&names, options, notes)?;
    let kept =
        header.dimension.filter(|_| !layout.is_chosen).map_or(layout.axes, |kept| kept.max(1));
    let padding = layout.keep_axes(kept);
    if layout.columns.iter().any(|&column| vertices.properties[column].length.is_some()) {
        return Err(Error::new("a coordinate or a distance is a list"));
    }

    let mut body = Body::at_vertices(&header, &bytes)?;
    let mut records = Records::named(&layout)?;
    records.single_precision = vertices.properties[layout.columns[0]].scalar.is_f32();
    records.reserve(body.room_for(vertices))?;
    let mut values = Vec::new();
    body.read(vertices, &mut |row| {
        if padding.iter().any(|&column| row.values[column] != 0.0) {
            return Err(Error::new(format!(
                "the header says \"dimension {kept}\", but a later coordinate is not zero"
            )));
        }
        values.clear();
        values.extend(layout.columns.iter().map(|&column| row.values[column]));
        records.push(&values)
    })?;
    check_rest(&header, &body, notes)?;
    if options.verbatim {
        let point_columns = [layout.point_columns(), &padding].concat();
        records.original = Some(Box::new(Cloud { header, bytes, point_columns }));
    }
    Ok(records)
}

/// Tells of other elements, and refuses data that belongs to none.
fn check_rest(header: &Header, body: &Body<'_>, notes: &mut Notes) -> Result<()> {
    let (before, after) = header.elements.split_at(header.vertex_place());
    let [has_earlier, has_later] =
        [before, &after[1..]].map(|elements| elements.iter().any(|element| element.count > 0));
    if has_earlier || has_later {
        notes.add("only the vertices are read, not the faces or other elements");
    }
    if has_later || body.is_at_end() {
        return Ok(());
    }
    let points = counted(header.vertices().count, "point");
    Err(Error::new(format!("goes on after the {points} that its header announces")))
}
