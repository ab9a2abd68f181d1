//! Decodes PNG. Palettes, transparent colours and samples of under 8 bits are expanded.

use super::samples::{Samples, check_size, damaged};
use crate::error::{Error, Result};
use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};
use std::io::Cursor;

pub(super) const MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";

/// For the decoder's own rows and metadata, not for the pixels.
const LIMITS: Limits = Limits { bytes: 128 << 20 };

/// Refuses, from a file's first bytes, an image that is too large.
pub(super) fn check_start(start: &[u8]) -> Result<()> {
    match Decoder::new(Cursor::new(start)).read_header_info() {
        Ok(info) => check_size([info.width as usize, info.height as usize]).map(drop),
        Err(_) => Ok(()),
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Samples> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), LIMITS);
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(explain)?;
    let ((color, depth), info) = (reader.output_color_type(), reader.info());
    let size = [info.width as usize, info.height as usize];
    let mut samples = Samples::new(size, color.samples(), depth == BitDepth::Sixteen, 0)?;
    samples.exif = info.exif_metadata.as_deref().unwrap_or_default().to_vec();
    reader.next_frame(&mut samples.bytes).map_err(explain)?;
    Ok(samples)
}

fn explain(error: DecodingError) -> Error {
    match error {
        DecodingError::LimitsExceeded => {
            Error::new("a row or the metadata is past the limit of 128 MiB")
        }
        DecodingError::IoError(_) => Error::new("the image is cut short"),
        other => damaged(other),
    }
}
