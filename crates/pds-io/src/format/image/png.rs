//! Decodes PNG. Palettes, transparent colours and samples of under 8 bits are expanded.

use super::{Pixels, damaged};
use crate::error::{Error, Result};
use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};
use std::io::Cursor;

pub(super) const MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";

/// The size that a file's first bytes announce, if it is PNG.
pub(super) fn size(start: &[u8]) -> Option<[usize; 2]> {
    let (width, height) = Decoder::new(Cursor::new(start)).read_header_info().ok()?.size();
    Some([width as usize, height as usize])
}

pub(super) fn decode(bytes: &[u8]) -> Result<Pixels> {
    let explain = |error| match error {
        DecodingError::LimitsExceeded => {
            Error::new("a row or the metadata is past the limit of 128 MiB")
        }
        DecodingError::IoError(_) => Error::new("the image is cut short"),
        other => damaged(other),
    };
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits { bytes: 128 << 20 });
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(explain)?;
    let ((color, depth), info) = (reader.output_color_type(), reader.info());
    let size = [info.width as usize, info.height as usize];
    let exif = info.exif_metadata.as_deref().unwrap_or_default();
    let mut pixels = Pixels::blank(size, color.samples(), depth == BitDepth::Sixteen, exif)?;
    reader.next_frame(&mut pixels.bytes).map_err(explain)?;
    Ok(pixels)
}
