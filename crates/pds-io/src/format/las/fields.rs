//! The named attributes of a LAS point: those of its format, and those of its extra bytes.

use super::file::{Las, text};
use crate::read::scalar::Kind::{self, Float, Signed, Unsigned};
use crate::read::scalar::Scalar;

/// A name, and a type with its size in bits. Fields of under 8 bits share a byte, from its low end.
type Layout = &'static [(&'static str, Kind, usize)];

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

#[derive(Debug)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) scalar: Scalar,
    /// Where it starts in a point, and its length, in bits.
    start: usize,
    bits: usize,
    /// The scale and the offset of extra bytes that have them.
    pub(super) scaling: Option<[f64; 2]>,
    /// The stored number that means no value.
    no_data: Option<f64>,
}

impl Field {
    fn new(name: String, kind: Kind, start: usize, bits: usize) -> Option<Self> {
        let scalar = Scalar::new(kind, bits.div_ceil(8), false)?;
        Some(Self { name, scalar, start, bits, scaling: None, no_data: None })
    }

    /// NaN if the point has no value.
    pub(super) fn read(&self, point: &[u8]) -> f64 {
        let bytes = &point[self.start / 8..];
        if self.bits < 8 {
            return f64::from(bytes[0] >> (self.start % 8) & ((1 << self.bits) - 1));
        }
        match self.scalar.read(bytes) {
            stored if Some(stored) == self.no_data => f64::NAN,
            stored => self.scaling.map_or(stored, |[scale, offset]| stored * scale + offset),
        }
    }
}

/// The fields of a file's points, apart from the coordinates.
pub(super) fn all(las: &Las) -> Vec<Field> {
    let (mut fields, mut start) = (Vec::new(), 8 * POSITION_SIZE);
    let parts = PARTS.iter().filter(|(_, formats)| formats.contains(&las.format));
    for &(name, kind, bits) in parts.flat_map(|(layout, _)| *layout) {
        fields.extend(Field::new(name.into(), kind, start, bits));
        start += bits;
    }
    let mut descriptions = las.record(("LASF_Spec", 4)).unwrap_or_default().as_chunks().0.iter();
    descriptions.try_fold(start, |start, description| add_extra(description, start, &mut fields));
    fields.retain(|field| field.start + field.bits <= 8 * las.point_size);
    fields
}

/// Adds the fields of one entry of the record of extra bytes, and returns the bit after them.
fn add_extra(description: &[u8; 192], start: usize, fields: &mut Vec<Field>) -> Option<usize> {
    /// For each optional number, its bit among the options and its place in the entry.
    const NO_DATA: (u8, usize) = (1, 40);
    const SCALE: (u8, usize) = (8, 112);
    const OFFSET: (u8, usize) = (16, 136);
    let (code, options) = (usize::from(description[2]), description[3]);
    let (count, kind, bits) = match (code, (code + 9) % 10) {
        // Bytes without a type.
        (0, _) => (usize::from(options), Unsigned, 8),
        (31.., _) => return None,
        (_, place @ ..8) => (code.div_ceil(10), [Unsigned, Signed][place % 2], 8 << (place / 2)),
        (_, place) => (code.div_ceil(10), Float, 32 << (place - 8)),
    };
    let name = text(&description[4..36]);
    for part in 0..count {
        let given = |(flag, at): (u8, usize), kind| {
            let scalar =
                Scalar::new(kind, 8, false).filter(|_| code != 0 && options & flag != 0)?;
            Some(scalar.read(&description[at + 8 * part..]))
        };
        let name = if count == 1 { name.clone() } else { format!("{name}_{part}") };
        let mut field = Field::new(name, kind, start + part * bits, bits)?;
        let (scale, offset) = (given(SCALE, Float), given(OFFSET, Float));
        field.scaling = scale.or(offset).map(|_| [scale.unwrap_or(1.0), offset.unwrap_or(0.0)]);
        field.no_data = given(NO_DATA, kind)
            .map(|x| if field.scalar.is_f32() { f64::from(x as f32) } else { x });
        fields.push(field);
    }
    Some(start + count * bits)
}

#[cfg(test)]
mod tests {
    use super::super::file::POINT_SIZES;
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
