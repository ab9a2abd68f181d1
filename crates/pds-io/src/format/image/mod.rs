//! PNG and JPEG images, on the `png` and `zune-jpeg` crates.

pub(crate) mod grey;

use crate::error::{Error, Result};
use crate::limits::{self, MAX_PIXELS};
use crate::read::Signature;
use pds_geom::{Texture, Wrap};
use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};
use std::fmt::Display;
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

/// Formats that are not read, each with a mark that is among the first bytes of its files.
const OTHERS: [(&str, &[u8]); 8] = [
    ("GIF", b"GIF8"),
    ("WebP", b"WEBP"),
    ("TIFF", b"II*\0"),
    ("TIFF", b"MM\0*"),
    ("BMP", b"BM"),
    ("AVIF", b"ftypavif"),
    ("HEIC", b"ftypheic"),
    ("OpenEXR", b"\x76\x2f\x31\x01"),
];

/// The pixels of an image as they are stored, row by row.
struct Pixels {
    size: [usize; 2],
    /// Grey, grey and alpha, RGB, or RGBA.
    channels: usize,
    /// Whether a sample has two bytes, the high one first.
    is_wide: bool,
    bytes: Vec<u8>,
    exif: Vec<u8>,
}

impl Pixels {
    fn decode(bytes: &[u8]) -> Result<Self> {
        let start = &bytes[..bytes.len().min(12)];
        let other = OTHERS.iter().find(|(_, mark)| start.windows(mark.len()).any(|it| it == *mark));
        match (Signature::of(bytes), other) {
            (Some(Signature::Png), _) => decode_png(bytes),
            (Some(Signature::Jpeg), _) => decode_jpeg(bytes),
            (_, Some((name, _))) => bail!("looks like {name}; convert it to PNG or JPEG"),
            _ => bail!("is not a PNG or JPEG image"),
        }
    }

    /// Room for an image of the size that a header announces.
    fn blank(size: [usize; 2], channels: usize, is_wide: bool, exif: &[u8]) -> Result<Self> {
        let length = check_size(size)? * channels * (1 + usize::from(is_wide));
        // A progressive JPEG's decoder takes up to three times as much again, and the greys four.
        limits::check_memory(
            length.saturating_add(4 * size[0] * size[1]).max(length.saturating_mul(4)),
        )?;
        Ok(Self { size, channels, is_wide, bytes: vec![0; length], exif: exif.to_vec() })
    }

    /// The value of white.
    fn white(&self) -> f64 {
        if self.is_wide { 65535.0 } else { 255.0 }
    }

    /// One channel of one pixel, counted through the whole image.
    fn sample(&self, index: usize) -> f64 {
        match self.is_wide {
            true => u16::from_be_bytes(self.bytes.as_chunks().0[index]).into(),
            false => self.bytes[index].into(),
        }
    }
}

/// Palettes, transparent colours and samples of under 8 bits are expanded.
fn decode_png(bytes: &[u8]) -> Result<Pixels> {
    let explain = |error| match error {
        DecodingError::LimitsExceeded => {
            fault!("a row or the metadata is past the limit of 128 MiB")
        }
        DecodingError::IoError(_) => fault!("the image is cut short"),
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

fn decode_jpeg(bytes: &[u8]) -> Result<Pixels> {
    ensure!(is_whole(bytes), "the JPEG is damaged or cut short");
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

/// An image as a texture that repeats. Viewers do not turn one by its EXIF orientation.
pub(crate) fn texture(bytes: &[u8]) -> Result<Texture> {
    let Pixels { size: [width, _], channels, is_wide, bytes, .. } = Pixels::decode(bytes)?;
    let sample = 1 + usize::from(is_wide);
    let places = if channels < 3 { [0; 3] } else { [0, sample, 2 * sample] };
    let pixels = bytes.chunks(channels * sample).map(|pixel| places.map(|at| pixel[at])).collect();
    let (transform, wrap) = ([[1.0, 0.0]; 2], [Wrap::Repeat; 2]);
    Ok(Texture { width, pixels, transform, wrap, is_smooth: true })
}

/// Refuses, from its first bytes, a PNG that is too large.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    let size = Decoder::new(Cursor::new(start)).read_header_info().map(|info| info.size());
    size.map_or(Ok(()), |(width, height)| check_size([width as usize, height as usize]).map(drop))
}

/// The number of pixels, if it is within the limits.
pub(crate) fn check_size([width, height]: [usize; 2]) -> Result<usize> {
    match (width as u64).saturating_mul(height as u64) {
        0 => Err(fault!("has no pixels")),
        1..=MAX_PIXELS => Ok(width * height),
        _ => Err(fault!(
            "has {width} x {height} pixels, and the limit is {MAX_PIXELS} in all; scale it down"
        )),
    }
}

pub(crate) fn damaged(cause: impl Display) -> Error {
    fault!("the image cannot be decoded: {}", cause.to_string().trim())
}
