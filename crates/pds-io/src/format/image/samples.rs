//! An image as a decoder gives it, and the limits that hold for every decoder.

use crate::error::{Error, Result};
use crate::limits::{self, MAX_PIXELS};
use std::fmt::Display;

/// The pixels as they are stored, row by row.
pub(super) struct Samples {
    pub(super) size: [usize; 2],
    /// Grey, grey and alpha, RGB, or RGBA.
    pub(super) channels: usize,
    /// Whether a sample has two bytes, the high one first.
    pub(super) is_wide: bool,
    pub(super) bytes: Vec<u8>,
    pub(super) exif: Vec<u8>,
}

impl Samples {
    /// Room for an image of the size that a header announces. The decoder takes `scratch` more
    /// bytes for each of these.
    pub(super) fn new(
        size: [usize; 2],
        channels: usize,
        is_wide: bool,
        scratch: usize,
    ) -> Result<Self> {
        let pixels = check_size(size)?;
        let length = pixels * channels * (1 + usize::from(is_wide));
        let more = length.saturating_mul(scratch).max(pixels * size_of::<f32>());
        limits::check_memory(length.saturating_add(more))?;
        Ok(Self { size, channels, is_wide, bytes: vec![0; length], exif: Vec::new() })
    }

    pub(super) fn pixel_size(&self) -> usize {
        self.channels * (1 + usize::from(self.is_wide))
    }

    /// A pixel's luma over white, by the weights of JPEG. Whole numbers keep white exactly 1.
    pub(super) fn grey_of(&self, pixel: &[u8]) -> f32 {
        let full = if self.is_wide { 0xffff } else { 0xff };
        let channel = |index: usize| match self.is_wide {
            true => i64::from(u16::from_be_bytes([pixel[2 * index], pixel[2 * index + 1]])),
            false => i64::from(pixel[index]),
        };
        let luma = match self.channels {
            1 | 2 => 1000 * channel(0),
            _ => 299 * channel(0) + 587 * channel(1) + 114 * channel(2),
        };
        let alpha = if matches!(self.channels, 2 | 4) { channel(self.channels - 1) } else { full };
        let over_white = luma * alpha + 1000 * full * (full - alpha);
        (over_white as f64 / (1000 * full * full) as f64) as f32
    }
}

/// The number of pixels, if it is within the limits.
pub(super) fn check_size([width, height]: [usize; 2]) -> Result<usize> {
    match width as u64 * height as u64 {
        0 => Err(Error::new("has no pixels")),
        1..=MAX_PIXELS => Ok(width * height),
        _ => Err(Error::new(format!(
            "has {width} x {height} pixels, and the limit is {MAX_PIXELS} in all; scale it down"
        ))),
    }
}

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the image cannot be decoded: {}", cause.to_string().trim()))
}
