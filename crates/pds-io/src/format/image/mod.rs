//! PNG and JPEG images, as grey.

mod exif;
mod jpeg;
mod png;
mod samples;

use self::exif::Orientation;
use self::samples::Samples;
use crate::error::{Error, Result};
use crate::limits;

/// Formats that are not read, each with a mark and where in the file that is.
const OTHERS: [(&str, usize, &[u8]); 10] = [
    ("GIF", 0, b"GIF8"),
    ("WEBP", 8, b"WEBP"),
    ("TIFF", 0, b"II*\0"),
    ("TIFF", 0, b"MM\0*"),
    ("BMP", 0, b"BM"),
    ("AVIF", 4, b"ftypavif"),
    ("HEIC", 4, b"ftypheic"),
    ("OPENEXR", 0, b"\x76\x2f\x31\x01"),
    ("PNM", 0, b"P5"),
    ("PNM", 0, b"P6"),
];

/// An image as it is seen: turned upright, and laid over white.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GreyImage {
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// Row by row from the top, from 0 for black to 1 for white, linear in the stored values.
    pub grey: Vec<f32>,
}

impl GreyImage {
    /// Tells of an image whose values are labels, such as 0 and 1, rather than greys.
    pub(crate) fn remark(&self) -> Option<String> {
        const MOST_LABELS: f32 = 16.0;
        let (darkest, lightest) = self
            .grey
            .iter()
            .fold((1.0_f32, 0.0_f32), |(low, high), &grey| (low.min(grey), high.max(grey)));
        let full = if lightest * 65_535.0 <= 255.5 { 65_535.0 } else { 255.0 };
        let [low, high] = [darkest, lightest].map(|grey| (grey * full).round());
        (low < high && (high <= MOST_LABELS || full > 255.0)).then(|| {
            format!(
                "its values run only from {low} to {high}, and white is {full}, so all of it is nearly \
                 black; scale the values up if they are labels, such as 0 and 1"
            )
        })
    }
}

/// Refuses, from a file's first bytes, an image that is too large.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    png::check_start(start)
}

pub(crate) fn parse(bytes: &[u8]) -> Result<GreyImage> {
    let is_marked = |other: &&(_, usize, &[u8])| {
        bytes.get(other.1..).is_some_and(|rest| rest.starts_with(other.2))
    };
    match OTHERS.iter().find(is_marked) {
        _ if bytes.starts_with(png::MAGIC) => upright(&png::decode(bytes)?),
        _ if bytes.starts_with(jpeg::MAGIC) => upright(&jpeg::decode(bytes)?),
        _ if bytes.is_empty() => Err(Error::new("is empty")),
        Some((name, ..)) => {
            Err(Error::new(format!("looks like a {name} image; convert it to PNG or JPEG")))
        }
        None => Err(Error::new("is not a PNG or JPEG image")),
    }
}

/// Turns the samples to grey, each pixel in the place where it is seen.
fn upright(samples: &Samples) -> Result<GreyImage> {
    let (Orientation { swaps, flips }, stored) = (Orientation::of(&samples.exif), samples.size);
    let [width, height] = if swaps { [stored[1], stored[0]] } else { stored };
    let mut grey = Vec::new();
    limits::reserve(&mut grey, width * height)?;
    grey.resize(width * height, 0.0);
    let pixel_size = samples.pixel_size();
    for (row, pixels) in samples.bytes.chunks_exact(stored[0] * pixel_size).enumerate() {
        for (column, pixel) in pixels.chunks_exact(pixel_size).enumerate() {
            let (x, y) = if swaps { (row, column) } else { (column, row) };
            let x = if flips[0] { width - 1 - x } else { x };
            let y = if flips[1] { height - 1 - y } else { y };
            grey[y * width + x] = samples.grey_of(pixel);
        }
    }
    Ok(GreyImage { width, height, grey })
}
