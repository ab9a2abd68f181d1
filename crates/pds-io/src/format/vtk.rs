//! VTK's `.vtp`: a vertex for each point, and an array for each column, in raw appended blocks.
//!
//! The `vtkio` crate is not used, because its arrays hold only numbers and a column may be text.

use crate::Rows;
use crate::write::encoder::Encoder;
use crate::write::field::Stored;

/// The whole file.
pub(crate) fn file(encoder: &Encoder, rows: Rows<'_>) -> Vec<u8> {
    let (count, mut blocks) = (rows.len() as u64, Vec::new());
    // Appends an array's block, which starts with its length, and returns the tag that points to it.
    let mut array = |name: &str, stored: Stored, components: u8, fill: &dyn Fn(&mut Vec<u8>)| {
        let offset = blocks.len();
        blocks.extend([0; 8]);
        fill(&mut blocks);
        let length = (blocks.len() - offset - 8) as u64;
        blocks[offset..offset + 8].copy_from_slice(&length.to_le_bytes());
        let (element, kind) = match stored {
            Stored::Single => ("DataArray", "Float32"),
            Stored::Double => ("DataArray", "Float64"),
            Stored::Integer(_) => ("DataArray", "Int64"),
            Stored::Unsigned => ("DataArray", "UInt64"),
            Stored::Byte(_) => ("DataArray", "UInt8"),
            Stored::Text(_) => ("Array", "String"),
        };
        let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let name = name.replace('"', "&quot;").replace(char::is_control, " ");
        format!(
            "<{element} type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\" \
             format=\"appended\" offset=\"{offset}\"/>\n"
        )
    };
    let verts = String::from_iter([("connectivity", 0), ("offsets", 1)].map(|(name, first)| {
        let numbers = || (first..first + count).flat_map(u64::to_le_bytes);
        array(name, Stored::Integer(8), 1, &|block| block.extend(numbers()))
    }));
    let points = array("Points", encoder.float, 3, &|block| encoder.binary(rows, 3, &[], block));
    let data = String::from_iter(encoder.fields.iter().map(|field| {
        let fill = |block: &mut _| (0..rows.len()).for_each(|row| field.write(&rows, row, block));
        array(&field.name, field.stored, 1, &fill)
    }));
    let header = format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"PolyData\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n\
         <PolyData>\n<Piece NumberOfPoints=\"{count}\" NumberOfVerts=\"{count}\">\n\
         <PointData>\n{data}</PointData>\n<Points>\n{points}</Points>\n<Verts>\n{verts}</Verts>\n\
         </Piece>\n</PolyData>\n<AppendedData encoding=\"raw\">\n_"
    );
    blocks.splice(..0, header.into_bytes());
    blocks.extend(b"\n</AppendedData>\n</VTKFile>\n");
    blocks
}
