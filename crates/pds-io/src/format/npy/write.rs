//! Writes the header of an array of points.

use crate::write::cells::{Cells, Stored};

/// Unless the array is plain, it is a structured one, so that each column keeps its name and type.
pub(crate) fn header(cells: &Cells, count: u64) -> Vec<u8> {
    let columns = &cells.columns;
    let float = if columns.single { "<f4" } else { "<f8" };
    let floats = columns.dimension + usize::from(columns.distance);
    if cells.is_plain {
        return framed(
            &format!("'{float}'"),
            &format!("({count}, {})", floats + cells.fields.len()),
        );
    }
    let mut codes = vec![float.to_owned(); floats];
    codes.extend(cells.fields.iter().map(|field| match field.stored {
        Stored::Double => "<f8".into(),
        Stored::Integer(size) => format!("<i{size}"),
        Stored::Unsigned => "<u8".into(),
        Stored::Byte => "|u1".into(),
        Stored::Text(length) => format!("<U{length}"),
    }));
    codes.extend(columns.id.then(|| "<u8".into()));
    let field = |(name, code): (&String, String)| format!("('{}', '{code}')", escaped(name));
    let fields: Vec<String> = cells.names().iter().zip(codes).map(field).collect();
    framed(&format!("[{}]", fields.join(", ")), &format!("({count},)"))
}

/// The header for a type and a shape, both in Python's syntax. It is of version 1 unless it is
/// too long for that.
pub(crate) fn framed(descr: &str, shape: &str) -> Vec<u8> {
    const ALIGNMENT: usize = 64;
    let dictionary = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}");
    let is_short = dictionary.len() + ALIGNMENT < usize::from(u16::MAX);
    let (version, length_bytes) = if is_short { (1, 2) } else { (2, 4) };
    let mut header = [&b"\x93NUMPY"[..], &[version, 0]].concat();
    let start = header.len() + length_bytes;
    let end = (start + dictionary.len() + 1).next_multiple_of(ALIGNMENT);
    header.extend(&(end - start).to_le_bytes()[..length_bytes]);
    header.extend(dictionary.bytes());
    header.resize(end - 1, b' ');
    header.push(b'\n');
    header
}

/// The inside of a Python string, in ASCII and without quotes.
fn escaped(name: &str) -> String {
    let escape = |c: char| match c {
        ' '..='~' if !matches!(c, '\'' | '\\') => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    name.chars().map(escape).collect()
}
