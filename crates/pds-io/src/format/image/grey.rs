//! An image as grey values, and as a mask.

use super::{Pixels, check_size};
use crate::error::Result;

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
    /// The greys that a file of these pixels would give. They run row by row from the top, and
    /// their `channels` are grey, grey and alpha, RGB or RGBA, each from 0 to `white`.
    ///
    /// ```
    /// let image = pds_io::GreyImage::from_pixels([2, 1], 3, &[255_u8, 0, 0, 0, 255, 0], 255.0)?;
    /// assert_eq!((image.mask()?, image.grey), (vec![true, false], vec![0.299, 0.587]));
    /// # Ok::<(), pds_io::Error>(())
    /// ```
    pub fn from_pixels<T: Copy + Into<f64>>(
        size: [usize; 2],
        channels: usize,
        samples: &[T],
        white: f64,
    ) -> Result<Self> {
        if !(1..=4).contains(&channels) || samples.len() != check_size(size)? * channels {
            bail!("an image must have 1 to 4 values for each of its pixels");
        }
        if let Some(value) = samples.iter().map(|&x| x.into()).find(|x| !(0.0..=white).contains(x))
        {
            bail!("an image's values must be from 0 to {white}, not {value}");
        }
        let grey = samples.chunks(channels).map(|pixel| grey(channels, white, |c| pixel[c].into()));
        Ok(Self { width: size[0], height: size[1], grey: grey.collect() })
    }

    /// Whether each pixel is inside, as those are that are darker than mid-grey.
    ///
    /// # Errors
    /// If none is, or if all are though they differ. That is how labels such as 0 and 1 look, and
    /// either label might mean inside.
    pub fn mask(&self) -> Result<Vec<bool>> {
        const MID_GREY: f32 = 0.5;
        match self.range() {
            [low, _] if low >= MID_GREY => {
                Err(fault!("has no pixel darker than mid-grey, so nothing is inside"))
            }
            [low, high] if low < high && high < MID_GREY => Err(fault!(
                "its pixels differ, but all are darker than mid-grey: is the lowest value inside, or \
                 are the others? Make the inside black and the rest white"
            )),
            _ => Ok(self.grey.iter().map(|&grey| grey < MID_GREY).collect()),
        }
    }

    /// Tells of an image whose values are labels, such as 0 and 1, rather than greys.
    pub(crate) fn remark(&self) -> Option<&'static str> {
        let [low, high] = self.range();
        (low < high && high <= 16.0 / 255.0).then_some(
            "all of it is nearly black; scale its values up if they are labels, or have only 12 bits",
        )
    }

    fn range(&self) -> [f32; 2] {
        self.grey.iter().fold([1.0, 0.0], |[low, high], &grey| [grey.min(low), grey.max(high)])
    }

    /// Decodes a file, and puts each pixel where its EXIF orientation says that it is seen.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self> {
        let pixels = Pixels::decode(bytes)?;
        let (code, [columns, rows], channels) =
            (orientation(&pixels.exif), pixels.size, pixels.channels);
        let swaps = matches!(code, Some(5..=8));
        let [width, height] = if swaps { [rows, columns] } else { [columns, rows] };
        let mut all = vec![0.0; width * height];
        for row in 0..rows {
            for column in 0..columns {
                let (x, y) = if swaps { (row, column) } else { (column, row) };
                let x = if matches!(code, Some(2 | 3 | 6 | 7)) { width - 1 - x } else { x };
                let y = if matches!(code, Some(3 | 4 | 7 | 8)) { height - 1 - y } else { y };
                let first = (row * columns + column) * channels;
                all[y * width + x] = grey(channels, pixels.white(), |c| pixels.sample(first + c));
            }
        }
        Ok(Self { width, height, grey: all })
    }
}

/// A pixel's luma over white, by the weights of JPEG. For whole numbers only the division rounds,
/// so white is exactly 1.
fn grey(channels: usize, white: f64, channel: impl Fn(usize) -> f64) -> f32 {
    let luma = match channels {
        1 | 2 => 1000.0 * channel(0),
        _ => 299.0 * channel(0) + 587.0 * channel(1) + 114.0 * channel(2),
    };
    let alpha = if matches!(channels, 2 | 4) { channel(channels - 1) } else { white };
    ((luma * alpha + 1000.0 * white * (white - alpha)) / (1000.0 * white * white)) as f32
}

/// EXIF's code for which way up an image is. Damage elsewhere in the data does not hide it.
fn orientation(data: &[u8]) -> Option<u32> {
    let read = exif::Reader::new().continue_on_error(true).read_raw(data.to_vec());
    let fields = read.or_else(|error| error.distill_partial_result(drop)).ok()?;
    fields.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?.value.get_uint(0)
}
