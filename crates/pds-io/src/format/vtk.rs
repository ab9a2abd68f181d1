//! VTK's `.vtp`: a vertex for each point, and an array for each column, in raw appended blocks.

use crate::write::cells::{Cells, Stored};
use std::io::{self, Write};

/// Writes a whole file from the binary `records` of its rows, which have three coordinates.
pub(crate) fn write(cells: &Cells, records: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let (float, size) = if cells.columns.single { ("Float32", 4) } else { ("Float64", 8) };
    // The name, the type and the bytes of each part of a record.
    let mut parts = vec![("Points", float, 3 * size)];
    parts.extend(cells.columns.distance.then_some(("r", float, size)));
    parts.extend(cells.fields.iter().map(|field| match field.stored {
        Stored::Integer(size) => (&field.name[..], "Int64", size),
        Stored::Unsigned => (&field.name[..], "UInt64", 8),
        Stored::Byte => (&field.name[..], "UInt8", 1),
        Stored::Double => (&field.name[..], "Float64", 8),
        Stored::Text(length) => (&field.name[..], "String", 4 * length),
    }));
    parts.extend(cells.columns.id.then_some(("id", "UInt64", 8)));
    let rows = records.chunks_exact(parts.iter().map(|part| part.2).sum());
    let (count, mut blocks, mut tags, mut start) = (rows.len() as u64, Vec::new(), Vec::new(), 0);
    let mut add = |name: &str, kind: &str, components: usize, fill: &dyn Fn(&mut Vec<u8>)| {
        let name = name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;");
        let (name, offset) = (name.replace(char::is_control, " "), blocks.len());
        let element = if kind == "String" { "Array" } else { "DataArray" };
        tags.push(format!(
            "<{element} type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\" \
             format=\"appended\" offset=\"{offset}\"/>\n"
        ));
        blocks.extend([0; 8]);
        fill(&mut blocks);
        let length = (blocks.len() - offset - 8) as u64;
        blocks[offset..offset + 8].copy_from_slice(&length.to_le_bytes());
    };
    add("connectivity", "Int64", 1, &|block| block.extend((0..count).flat_map(u64::to_le_bytes)));
    add("offsets", "Int64", 1, &|block| block.extend((1..=count).flat_map(u64::to_le_bytes)));
    for (name, kind, size) in parts {
        let append = if kind == "String" { append_text } else { Vec::extend_from_slice };
        let fill =
            |block: &mut _| rows.clone().for_each(|row| append(block, &row[start..][..size]));
        add(name, kind, if start == 0 { 3 } else { 1 }, &fill);
        start += size;
    }
    let (verts, points, data) = (tags[..2].concat(), &tags[2], tags[3..].concat());
    write!(
        out,
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"PolyData\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n\
         <PolyData>\n<Piece NumberOfPoints=\"{count}\" NumberOfVerts=\"{count}\">\n\
         <PointData>\n{data}</PointData>\n<Points>\n{points}</Points>\n<Verts>\n{verts}</Verts>\n\
         </Piece>\n</PolyData>\n<AppendedData encoding=\"raw\">\n_"
    )?;
    out.write_all(&blocks)?;
    out.write_all(b"\n</AppendedData>\n</VTKFile>\n")
}

/// A record has text as padded UTF-32, and VTK as UTF-8 that a zero ends.
fn append_text(block: &mut Vec<u8>, cell: &[u8]) {
    let characters =
        cell.as_chunks().0.iter().filter_map(|&c| char::from_u32(u32::from_le_bytes(c)));
    block.extend(String::from_iter(characters.filter(|&c| c != '\0')).bytes().chain([0]));
}
