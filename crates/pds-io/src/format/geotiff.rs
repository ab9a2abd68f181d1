//! GeoTIFF: one band of numbers, and where on a map it lies.

use super::geokeys;
use super::image::{check_size, damaged};
use crate::error::Result;
use crate::limits;
use crate::{Crs, System};
use std::io::Cursor;
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

/// A grid of numbers that covers a box on a map.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Raster {
    /// In cells.
    pub width: usize,
    /// In cells.
    pub height: usize,
    /// Row by row from the low corner, as in an array. NaN is no data.
    pub values: Vec<f64>,
    /// The low corner of the box.
    pub origin: [f64; 2],
    /// The sides of the box.
    pub size: [f64; 2],
    /// The system that the file declares.
    pub crs: Option<Crs>,
}

impl Raster {
    /// Whether each cell is inside, as those are that have data other than zero. The rows run from
    /// the top, as in an image.
    ///
    /// # Errors
    /// If none is.
    pub fn mask(&self) -> Result<Vec<bool>> {
        let cells = self.values.rchunks(self.width).flatten();
        let inside = Vec::from_iter(cells.map(|value| value.abs() > 0.0));
        let fault = || fault!("has only cells that are 0 or without data, so nothing is inside");
        inside.contains(&true).then_some(inside).ok_or_else(fault)
    }

    /// What the file says of its coordinates.
    pub fn system(&self) -> System {
        let high = [0, 1].map(|axis| self.origin[axis] + self.size[axis]);
        System::new(self.crs.clone(), crate::Hint::None, [self.origin, high].into_iter())
    }
}

pub(crate) fn parse(mut bytes: Vec<u8>) -> Result<Raster> {
    drop_palette(&mut bytes);
    let mut limits = Limits::default();
    // The count of cells is checked below, and a strip may be as long as the file.
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (2_000_000_000, bytes.len());
    let mut tiff = Decoder::new(Cursor::new(&bytes[..])).map_err(damaged)?.with_limits(limits);
    let (width, height) = tiff.dimensions().map_err(damaged)?;
    let [width, height] = [width as usize, height as usize];
    limits::check_memory(check_size([width, height])?.saturating_mul(2 * size_of::<f64>()))?;
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let (corner, step) = placement(&mut tiff, &keys)?;
    if !matches!(tiff.colortype().map_err(damaged)?, ColorType::Gray(8 | 16 | 32 | 64)) {
        bail!(
            "must have one band of 8 bits or more; take one with gdal_translate -b 1 -ot Float32"
        );
    }
    // The crate would decode the file's header in place of a block that was left out.
    let lengths = [Tag::TileByteCounts, Tag::StripByteCounts].map(|tag| tiff.get_tag_u64_vec(tag));
    if lengths.iter().flatten().any(|lengths| lengths.contains(&0)) {
        bail!("is sparse; write it in full with gdal_translate");
    }
    let no_data =
        tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse().ok());
    let mut values = numbers(tiff.read_image().map_err(damaged)?, no_data.unwrap_or(f64::NAN));
    if step[1] < 0.0 {
        values.reverse();
    }
    if (step[0] < 0.0) != (step[1] < 0.0) {
        values.chunks_mut(width).for_each(<[f64]>::reverse);
    }
    let extent = [step[0] * width as f64, step[1] * height as f64];
    let origin = [0, 1].map(|axis| corner[axis] + extent[axis].min(0.0));
    let (size, crs) = (extent.map(f64::abs), geokeys::crs(&keys));
    Ok(Raster { width, height, values, origin, size, crs })
}

/// Where the first cell's outer corner lies, and the steps to the next column and the next row.
fn placement(tiff: &mut Decoder<Cursor<&[u8]>>, keys: &[u16]) -> Result<([f64; 2], [f64; 2])> {
    /// The key, and its value, which say that coordinates are those of the cells' centres.
    const PIXEL_IS_POINT: (u16, u16) = (1025, 2);
    let tags = [Tag::ModelTransformationTag, Tag::ModelTiepointTag, Tag::ModelPixelScaleTag];
    let [matrix, ties, scale] = tags.map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let (corner, step) = match (&matrix[..], &ties[..], &scale[..]) {
        (&[dx, 0.0, _, x, 0.0, dy, _, y, ..], ..) => ([x, y], [dx, dy]),
        ([], &[column, row, _, x, y, _], &[dx, dy, ..]) => {
            ([x - column * dx, y + row * dy], [dx, -dy])
        }
        ([], [], _) => {
            bail!("is a TIFF that does not say where it lies; convert it to PNG");
        }
        _ => bail!("is turned or warped on its map; straighten it with gdalwarp"),
    };
    if !(step.iter().all(|x| x.is_normal()) && corner.iter().all(|x| x.is_finite())) {
        bail!("its place on the map is not finite, or its cells have no size");
    }
    let shift =
        if geokeys::value(keys, PIXEL_IS_POINT.0) == Some(PIXEL_IS_POINT.1) { 0.5 } else { 0.0 };
    Ok(([0, 1].map(|axis| corner[axis] - shift * step[axis]), step))
}

/// Marks the band as plain numbers. The crate refuses one with a palette, as maps of land cover
/// have, and inverts one whose zero is shown as white.
fn drop_palette(bytes: &mut [u8]) -> Option<()> {
    let start = Decoder::new(Cursor::new(&*bytes)).ok()?.ifd_pointer()?.0 as usize;
    // An entry is its tag, its type, its count and its value, and this tag is 262.
    let (is_big, is_swapped) = (bytes[2..4].contains(&43), bytes[0] == b'M');
    let (first, size, value) = if is_big { (8, 20, 12) } else { (2, 12, 8) };
    let tag = if is_swapped { [1, 6] } else { [6, 1] };
    let mut entries = bytes.get_mut(start + first..)?.chunks_exact_mut(size);
    let meaning =
        &mut entries.find(|entry| entry.starts_with(&tag))?[value + usize::from(is_swapped)];
    matches!(*meaning, 0 | 3).then(|| *meaning = 1)
}

fn numbers(band: DecodingResult, no_data: f64) -> Vec<f64> {
    // The mark is text, which may have fewer or more digits than an `f32`.
    let no_data =
        if let DecodingResult::F32(_) = band { f64::from(no_data as f32) } else { no_data };
    let known = |value: f64| if value == no_data { f64::NAN } else { value };
    macro_rules! convert {
        ($($kind:ident)*) => {
            match band {
                DecodingResult::F16(list) => list.into_iter().map(|x| known(x.into())).collect(),
                DecodingResult::F64(list) => list.into_iter().map(known).collect(),
                $(DecodingResult::$kind(list) => list.into_iter().map(|x| known(x as f64)).collect(),)*
            }
        };
    }
    convert!(U8 U16 U32 U64 I8 I16 I32 I64 F32)
}
