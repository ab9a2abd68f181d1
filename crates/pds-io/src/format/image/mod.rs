//! PNG and JPEG images, as grey.

use crate::error::{Error, Result};
use crate::limits::{self, MAX_PIXELS};
use image::metadata::Orientation;
use image::{ColorType, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};
use std::io::Cursor;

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

pub(crate) fn parse(bytes: &[u8]) -> Result<GreyImage> {
    if bytes.is_empty() {
        return Err(Error::new("is empty"));
    }
    let format = format(bytes)?;
    // The JPEG decoder starts with a copy of the file.
    limits::check_memory(bytes.len())?;
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut decoder_limits = Limits::default();
    // For the decoder's own rows and metadata, not for the pixels.
    decoder_limits.max_alloc = Some(128 << 20);
    reader.limits(decoder_limits);
    let mut decoder = reader.into_decoder().map_err(damaged)?;

    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if pixels > MAX_PIXELS {
        return Err(Error::new(format!(
            "has {width} x {height} pixels, and the limit is {MAX_PIXELS} in all; scale it down"
        )));
    }
    if pixels == 0 {
        return Err(Error::new("has no pixels"));
    }
    let color = decoder.color_type();
    let orientation = decoder.orientation().map_err(damaged)?;
    let length = pixels as usize * usize::from(color.bytes_per_pixel());
    // A progressive JPEG keeps 16 bits for each sample of up to four channels until its last scan.
    let scratch = if format == ImageFormat::Jpeg { 3 * length } else { 0 };
    limits::check_memory(length + scratch.max(pixels as usize * size_of::<f32>()))?;
    let mut samples = vec![0; length];
    decoder.read_image(&mut samples).map_err(damaged)?;
    upright(&samples, color, [width as usize, height as usize], orientation)
}

fn format(bytes: &[u8]) -> Result<ImageFormat> {
    match image::guess_format(bytes) {
        Ok(ImageFormat::Jpeg) if !jpeg_is_whole(bytes) => {
            Err(Error::new("the JPEG is damaged or cut short"))
        }
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) => Ok(format),
        Ok(other) => Err(Error::new(format!(
            "looks like a {} image; convert it to PNG or JPEG",
            format!("{other:?}").to_uppercase()
        ))),
        Err(_) => Err(Error::new("is not a PNG or JPEG image")),
    }
}

/// Whether an end marker follows the first scan. The decoder would paint a missing end grey.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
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

fn damaged(error: ImageError) -> Error {
    match error {
        ImageError::Limits(_) => Error::new("a row or the metadata is past the limit of 128 MiB"),
        ImageError::IoError(_) => Error::new("the image is cut short"),
        other => Error::new(format!("the image cannot be decoded: {}", other.to_string().trim())),
    }
}

/// Turns the decoded samples to grey, each pixel in the place where it is seen.
fn upright(
    samples: &[u8],
    color: ColorType,
    stored: [usize; 2],
    orientation: Orientation,
) -> Result<GreyImage> {
    // Whether the axes swap, and then whether each runs backwards.
    let (swap, flip_x, flip_y) = match orientation {
        Orientation::NoTransforms => (false, false, false),
        Orientation::FlipHorizontal => (false, true, false),
        Orientation::FlipVertical => (false, false, true),
        Orientation::Rotate180 => (false, true, true),
        Orientation::Rotate90FlipH => (true, false, false),
        Orientation::Rotate90 => (true, true, false),
        Orientation::Rotate270 => (true, false, true),
        Orientation::Rotate270FlipH => (true, true, true),
    };
    let [width, height] = if swap { [stored[1], stored[0]] } else { stored };
    let mut grey = Vec::new();
    limits::reserve(&mut grey, width * height)?;
    grey.resize(width * height, 0.0);
    let pixel_size = usize::from(color.bytes_per_pixel());
    for (row, pixels) in samples.chunks_exact(stored[0] * pixel_size).enumerate() {
        for (column, pixel) in pixels.chunks_exact(pixel_size).enumerate() {
            let (x, y) = if swap { (row, column) } else { (column, row) };
            let x = if flip_x { width - 1 - x } else { x };
            let y = if flip_y { height - 1 - y } else { y };
            grey[y * width + x] = grey_of(pixel, color);
        }
    }
    Ok(GreyImage { width, height, grey })
}

/// A pixel's luma over white, by the weights of JPEG. Whole numbers keep white exactly 1.
fn grey_of(pixel: &[u8], color: ColorType) -> f32 {
    let channels = usize::from(color.channel_count());
    let is_wide = pixel.len() > channels;
    let full = if is_wide { 0xffff } else { 0xff };
    let channel = |index: usize| match is_wide {
        true => i64::from(u16::from_ne_bytes([pixel[2 * index], pixel[2 * index + 1]])),
        false => i64::from(pixel[index]),
    };
    let luma = match color.has_color() {
        true => 299 * channel(0) + 587 * channel(1) + 114 * channel(2),
        false => 1000 * channel(0),
    };
    let alpha = if color.has_alpha() { channel(channels - 1) } else { full };
    let over_white = luma * alpha + 1000 * full * (full - alpha);
    (over_white as f64 / (1000 * full * full) as f64) as f32
}
