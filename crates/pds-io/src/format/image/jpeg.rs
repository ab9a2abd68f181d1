//! Decodes JPEG.

use super::{Pixels, damaged};
use crate::error::{Error, Result};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

pub(super) const MAGIC: &[u8] = b"\xff\xd8\xff";

pub(super) fn decode(bytes: &[u8]) -> Result<Pixels> {
    if !is_whole(bytes) {
        return Err(Error::new("the JPEG is damaged or cut short"));
    }
    let options = DecoderOptions::default()
        .set_strict_mode(false)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX);
    let mut header = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    header.decode_headers().map_err(damaged)?;
    let space = match header.input_colorspace() {
        Some(space @ (ColorSpace::RGBA | ColorSpace::Luma | ColorSpace::LumaA)) => space,
        _ => ColorSpace::RGB,
    };
    let size = header.dimensions().unwrap_or_default().into();
    let exif = header.exif().map_or(&[][..], Vec::as_slice);
    let mut pixels = Pixels::blank(size, space.num_components(), false, exif)?;
    let options = options.jpeg_set_out_colorspace(space);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_into(&mut pixels.bytes).map_err(damaged)?;
    Ok(pixels)
}

/// Whether an end marker follows the first scan. The decoder would paint a missing end grey.
fn is_whole(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    // The segments are walked, because a thumbnail inside one has markers of its own.
    let mut rest = &bytes[2..];
    loop {
        rest = match *rest {
            [0xff, START_OF_SCAN, ..] => return rest.windows(2).any(|pair| pair == [0xff, 0xd9]),
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([high, low]));
                rest.get(2 + length..).unwrap_or_default()
            }
            [_, ref after @ ..] => after,
            [] => return false,
        };
    }
}
