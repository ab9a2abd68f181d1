//! Writes the header of a binary cloud.

use crate::write::cells::{Cells, Stored};

/// Viewers want x, y and z, so fewer dimensions are padded. PLY has no 64-bit integer for an id.
pub(crate) fn header(cells: &Cells, count: u64) -> String {
    let columns = &cells.columns;
    let float = if columns.single { "float" } else { "double" };
    let mut header = "ply\nformat binary_little_endian 1.0\n".to_owned();
    if columns.dimension < 3 {
        header += &format!("comment dimension {}\n", columns.dimension);
    }
    header += &format!("element vertex {count}\n");
    for name in ["x", "y", "z"].into_iter().chain(columns.distance.then_some("r")) {
        header += &format!("property {float} {name}\n");
    }
    for field in &cells.fields {
        let kind = match field.stored {
            Stored::Integer(_) => "int",
            Stored::Byte => "uchar",
            _ => "double",
        };
        header += &format!("property {kind} {}\n", field.name);
    }
    if columns.id {
        header += "property uint id_low\nproperty uint id_high\n";
    }
    header + "end_header\n"
}
