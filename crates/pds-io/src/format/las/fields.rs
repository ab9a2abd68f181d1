//! The named attributes of a LAS point: those of its format, and those of its extra bytes.

use super::header::{Header, POINT_SIZES, double, text};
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
const TIME: Layout = &[("gps_time", Float, 64)];
const COLOR: Layout = &[("red", Unsigned, 16), ("green", Unsigned, 16), ("blue", Unsigned, 16)];
const INFRARED: Layout = &[("nir", Unsigned, 16)];
const WAVE: Layout = &[
    ("wavepacket_index", Unsigned, 8),
    ("wavepacket_offset", Unsigned, 64),
    ("wavepacket_size", Unsigned, 32),
    ("return_point_wave_location", Float, 32),
    ("x_t", Float, 32),
    ("y_t", Float, 32),
    ("z_t", Float, 32),
];
const FORMATS: [&[Layout]; POINT_SIZES.len()] = [
    &[LEGACY],
    &[LEGACY, TIME],
    &[LEGACY, COLOR],
    &[LEGACY, TIME, COLOR],
    &[LEGACY, TIME, WAVE],
    &[LEGACY, TIME, COLOR, WAVE],
    &[MODERN, TIME],
    &[MODERN, TIME, COLOR],
    &[MODERN, TIME, COLOR, INFRARED],
    &[MODERN, TIME, WAVE],
    &[MODERN, TIME, COLOR, INFRARED, WAVE],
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
}

impl Field {
    fn new(name: String, kind: Kind, start: usize, bits: usize) -> Option<Self> {
        let scalar = Scalar::new(kind, bits.div_ceil(8), false)?;
        Some(Self { name, scalar, start, bits, scaling: None })
    }

    pub(super) fn read(&self, point: &[u8]) -> f64 {
        let bytes = &point[self.start / 8..];
        match (self.bits, self.scaling) {
            (..8, _) => f64::from(bytes[0] >> (self.start % 8) & ((1 << self.bits) - 1)),
            (_, Some([scale, offset])) => self.scalar.read(bytes) * scale + offset,
            (_, None) => self.scalar.read(bytes),
        }
    }
}

/// The fields of a file's points, apart from the coordinates.
pub(super) fn all(header: &Header, bytes: &[u8]) -> Vec<Field> {
    let (mut fields, mut start) = (Vec::new(), 8 * POSITION_SIZE);
    for &(name, kind, bits) in FORMATS[usize::from(header.format)].iter().copied().flatten() {
        fields.extend(Field::new(name.into(), kind, start, bits));
        start += bits;
    }
    let descriptions = header.record(bytes, "LASF_Spec", 4).unwrap_or_default();
    for description in descriptions.as_chunks().0 {
        let Some(end) = add_extra(description, start, &mut fields) else { break };
        start = end;
    }
    fields.retain(|field| field.start + field.bits <= 8 * header.point_size);
    fields
}

/// Adds the fields of one entry of the record of extra bytes, and returns the bit after them.
fn add_extra(description: &[u8; 192], start: usize, fields: &mut Vec<Field>) -> Option<usize> {
    const HAS_SCALE: u8 = 8;
    const HAS_OFFSET: u8 = 16;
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
        let name = if count == 1 { name.clone() } else { format!("{name}_{part}") };
        let mut field = Field::new(name, kind, start + part * bits, bits)?;
        if code != 0 && options & (HAS_SCALE | HAS_OFFSET) != 0 {
            let given =
                |flag, at| (options & flag != 0).then(|| double(description, at + 8 * part));
            let (scale, offset) = (given(HAS_SCALE, 112), given(HAS_OFFSET, 136));
            field.scaling = Some([scale.unwrap_or(1.0), offset.unwrap_or(0.0)]);
        }
        fields.push(field);
    }
    Some(start + count * bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_has_the_size_of_its_fields() {
        let bits = |parts: &[Layout]| parts.iter().copied().flatten().map(|f| f.2).sum::<usize>();
        assert_eq!(FORMATS.map(|parts| POSITION_SIZE + bits(parts) / 8), POINT_SIZES);
    }
}
