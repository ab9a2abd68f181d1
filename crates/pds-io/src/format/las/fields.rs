//! The named attributes of a LAS point: those of its format, and those of its extra bytes.

use super::{point_format, text};
use crate::read::Type::{self, Float, Signed, Unsigned};
use crate::read::{Field, Scalar};
use las::raw::Header;

/// A name, and a type with its size in bits. Fields of under 8 bits share a byte, from its low end.
type Layout = &'static [(&'static str, Type, usize)];

/// What follows the coordinates in formats 0 to 5.
const LEGACY: Layout = &[
    ("intensity", Unsigned, 16),
    ("return_number", Unsigned, 3),
    ("number_of_returns", Unsigned, 3),
    ("scan_direction_flag", Unsigned, 1),
    ("edge_of_flight_line", Unsigned, 1),
    ("classification", Unsigned, 5),
    ("synthetic", Unsigned, 1),
    ("key_point", Unsigned, 1),
    ("withheld", Unsigned, 1),
    ("scan_angle_rank", Signed, 8),
    ("user_data", Unsigned, 8),
    ("point_source_id", Unsigned, 16),
];
/// And in formats 6 to 10.
const MODERN: Layout = &[
    ("intensity", Unsigned, 16),
    ("return_number", Unsigned, 4),
    ("number_of_returns", Unsigned, 4),
    ("synthetic", Unsigned, 1),
    ("key_point", Unsigned, 1),
    ("withheld", Unsigned, 1),
    ("overlap", Unsigned, 1),
    ("scanner_channel", Unsigned, 2),
    ("scan_direction_flag", Unsigned, 1),
    ("edge_of_flight_line", Unsigned, 1),
    ("classification", Unsigned, 8),
    ("user_data", Unsigned, 8),
    ("scan_angle", Signed, 16),
    ("point_source_id", Unsigned, 16),
];
const COLOR: Layout = &[("red", Unsigned, 16), ("green", Unsigned, 16), ("blue", Unsigned, 16)];
const WAVE: Layout = &[
    ("wavepacket_index", Unsigned, 8),
    ("wavepacket_offset", Unsigned, 64),
    ("wavepacket_size", Unsigned, 32),
    ("return_point_wave_location", Float, 32),
    ("x_t", Float, 32),
    ("y_t", Float, 32),
    ("z_t", Float, 32),
];
/// Each part of a point in its order, with the formats that have it.
const PARTS: [(Layout, &[u8]); 6] = [
    (LEGACY, &[0, 1, 2, 3, 4, 5]),
    (MODERN, &[6, 7, 8, 9, 10]),
    (&[("gps_time", Float, 64)], &[1, 3, 4, 5, 6, 7, 8, 9, 10]),
    (COLOR, &[2, 3, 5, 7, 8, 10]),
    (&[("nir", Unsigned, 16)], &[8, 10]),
    (WAVE, &[4, 5, 9, 10]),
];
/// The bytes of the three coordinates.
const POSITION_SIZE: usize = 12;

/// The fields of a file's points, from the coordinates on. `extra` is the record of extra bytes.
pub(super) fn all(header: &Header, extra: &[u8]) -> Vec<Field> {
    let axis = |name, start, scale, offset| Field {
        scaling: Some([scale, offset]),
        ..Field::new(name, Scalar::little(Signed, 4), start)
    };
    let mut fields = vec![
        axis("x", 0, header.x_scale_factor, header.x_offset),
        axis("y", 4, header.y_scale_factor, header.y_offset),
        axis("z", 8, header.z_scale_factor, header.z_offset),
    ];
    let mut bit = 8 * POSITION_SIZE;
    let parts = PARTS.iter().filter(|(_, formats)| formats.contains(&point_format(header)));
    for &(name, kind, length) in parts.flat_map(|(layout, _)| *layout) {
        let field = Field::new(name, Scalar::little(kind, length.div_ceil(8)), bit / 8);
        let bits = (length < 8).then(|| ((bit % 8) as u8, (1 << length) - 1));
        fields.push(Field { bits, ..field });
        bit += length;
    }
    extra
        .as_chunks()
        .0
        .iter()
        .try_fold(bit / 8, |start, entry| add_extra(entry, start, &mut fields));
    fields.retain(|it| it.start + it.scalar.size <= header.point_data_record_length.into());
    fields
}

/// Adds the fields of one entry of the record of extra bytes, and returns the byte after them.
fn add_extra(entry: &[u8; 192], start: usize, fields: &mut Vec<Field>) -> Option<usize> {
    /// For each optional number, its bit among the options and its place in the entry.
    const NO_DATA: (u8, usize) = (1, 40);
    const SCALE: (u8, usize) = (8, 112);
    const OFFSET: (u8, usize) = (16, 136);
    let (code, options) = (usize::from(entry[2]), entry[3]);
    let (count, kind, size) = match (code, (code + 9) % 10) {
        // Bytes without a type.
        (0, _) => (usize::from(options), Unsigned, 1),
        (31.., _) => return None,
        (_, place @ ..8) => (code.div_ceil(10), [Unsigned, Signed][place % 2], 1 << (place / 2)),
        (_, place) => (code.div_ceil(10), Float, 4 << (place - 8)),
    };
    let name = text(&entry[4..36]);
    for part in 0..count {
        let given = |(flag, at): (u8, usize), kind| {
            let is_given = code != 0 && options & flag != 0;
            is_given.then(|| Scalar::little(kind, 8).read(&entry[at + 8 * part..]))
        };
        let name = if count == 1 { name.clone() } else { format!("{name}_{part}") };
        let mut field = Field::new(&name, Scalar::little(kind, size), start + part * size);
        let (scale, offset) = (given(SCALE, Float), given(OFFSET, Float));
        field.scaling = scale.or(offset).map(|_| [scale.unwrap_or(1.0), offset.unwrap_or(0.0)]);
        let as_stored = |x| if field.scalar.is_f32() { f64::from(x as f32) } else { x };
        field.no_data = given(NO_DATA, kind).map(as_stored);
        fields.push(field);
    }
    Some(start + count * size)
}

#[cfg(test)]
mod tests {
    use super::super::POINT_SIZES;
    use super::*;

    #[test]
    fn each_format_has_the_size_of_its_fields() {
        for (format, size) in (0..).zip(POINT_SIZES) {
            let parts = PARTS.iter().filter(|(_, formats)| formats.contains(&format));
            let bits: usize = parts.flat_map(|(layout, _)| *layout).map(|field| field.2).sum();
            assert_eq!(POSITION_SIZE + bits / 8, size, "format {format}");
        }
    }
}
