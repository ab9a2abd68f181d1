//! Allocating an image's pixels, and encoding them as PNG.

use pds_geom::{Error, Remedy, Setting};
use png::{ColorType, DeflateCompression, Filter};
use std::io::Write;

/// The most pixels in a picture. A canvas takes two bytes for each, and a shaded view seven.
const MOST_PIXELS: f64 = (1u32 << 28) as f64;

/// A width and a height as whole pixels, unless they are over the limit.
pub(crate) fn checked_size(size: [f64; 2]) -> Result<[usize; 2], Error> {
    let [width, height] = size.map(|length| length.round().max(1.0));
    if width * height > MOST_PIXELS {
        return Err(too_large(
            [width, height],
            &format!("is over the limit of {MOST_PIXELS} pixels"),
        ));
    }
    Ok([width as usize, height as usize])
}

/// One copy of `value` for each pixel, unless they do not fit in memory.
pub(crate) fn filled<T: Clone>(size: [usize; 2], value: T) -> Result<Vec<T>, Error> {
    let (mut pixels, count) = (Vec::new(), size[0] * size[1]);
    let refusal = |_| too_large(size.map(|length| length as f64), "does not fit in memory");
    pixels.try_reserve_exact(count).map_err(refusal)?;
    pixels.resize(count, value);
    Ok(pixels)
}

fn too_large([width, height]: [f64; 2], why: &str) -> Error {
    Error::unsupported(format!("a picture of {width} x {height} pixels {why}"))
        .advise(Remedy::Lower(Setting::Width))
}

/// A PNG file of 8-bit `rows`, from the top. `level` is zlib's, from 1 for quick to 9 for small.
pub(crate) fn png(
    [width, height]: [usize; 2],
    color: ColorType,
    level: u8,
    mut rows: impl Iterator<Item = impl AsRef<[u8]>>,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(color);
    encoder.set_deflate_compression(DeflateCompression::Level(level));
    if color == ColorType::Grayscale {
        // Our grey images are dots or noise, in which a pixel says little about the next.
        encoder.set_filter(Filter::NoFilter);
    }
    let written = encoder.write_header().and_then(|mut writer| {
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        rows.try_for_each(|row| stream.write_all(row.as_ref()))?;
        stream.finish()?;
        writer.finish()
    });
    written.expect("the rows match the size, and writing to memory cannot fail");
    bytes
}
