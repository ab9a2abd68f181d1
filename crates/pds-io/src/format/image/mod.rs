//! PNG and JPEG images.

pub(crate) mod grey;
mod jpeg;
mod png;

use crate::error::{Error, Result};
use crate::limits::{self, MAX_PIXELS};
use pds_geom::{Texture, Wrap};
use std::fmt::Display;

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
pub(crate) struct Pixels {
    size: [usize; 2],
    /// Grey, grey and alpha, RGB, or RGBA.
    channels: usize,
    /// Whether a sample has two bytes, the high one first.
    is_wide: bool,
    bytes: Vec<u8>,
    exif: Vec<u8>,
}

/// Whether a file starts as a PNG or a JPEG does.
#[cfg(feature = "geotiff")]
pub(crate) fn is_image(bytes: &[u8]) -> bool {
    bytes.starts_with(png::MAGIC) || bytes.starts_with(jpeg::MAGIC)
}

impl Pixels {
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self> {
        let start = &bytes[..bytes.len().min(12)];
        match OTHERS.iter().find(|(_, mark)| start.windows(mark.len()).any(|part| part == *mark)) {
            _ if bytes.starts_with(png::MAGIC) => png::decode(bytes),
            _ if bytes.starts_with(jpeg::MAGIC) => jpeg::decode(bytes),
            Some((name, _)) => {
                Err(Error::new(format!("looks like {name}; convert it to PNG or JPEG")))
            }
            None => Err(Error::new("is not a PNG or JPEG image")),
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

    /// The colours as a texture that repeats. Viewers do not turn one by its EXIF orientation.
    pub(crate) fn texture(&self) -> Texture {
        let bytes = 1 + usize::from(self.is_wide);
        let places = if self.channels < 3 { [0; 3] } else { [0, bytes, 2 * bytes] };
        let pixels =
            self.bytes.chunks(self.channels * bytes).map(|pixel| places.map(|at| pixel[at]));
        let (width, transform, wrap) = (self.size[0], [[1.0, 0.0]; 2], [Wrap::Repeat; 2]);
        Texture { width, pixels: pixels.collect(), transform, wrap, is_smooth: true }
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

/// Refuses, from a file's first bytes, an image that is too large.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    png::size(start).map_or(Ok(()), |size| check_size(size).map(drop))
}

/// The number of pixels, if it is within the limits.
pub(crate) fn check_size([width, height]: [usize; 2]) -> Result<usize> {
    match (width as u64).saturating_mul(height as u64) {
        0 => Err(Error::new("has no pixels")),
        1..=MAX_PIXELS => Ok(width * height),
        _ => Err(Error::new(format!(
            "has {width} x {height} pixels, and the limit is {MAX_PIXELS} in all; scale it down"
        ))),
    }
}

pub(crate) fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the image cannot be decoded: {}", cause.to_string().trim()))
}
