//! Shrinks a figure for the docs by giving it a palette.

use crate::Result;
use std::collections::BTreeMap;

/// Palette sizes, tried in turn until the file is small enough.
const SIZES: [usize; 4] = [96, 48, 24, 16];
const MAX_BYTES: usize = 150_000;

/// An RGB PNG again, with as many colours as fit in 150 kB.
pub(crate) fn shrink(png: &[u8]) -> Result<Vec<u8>> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info()?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or("the figure is too large")?];
    let info = reader.next_frame(&mut samples)?;
    let pixels: &[[u8; 3]] = samples.as_chunks().0;
    let mut counts = BTreeMap::new();
    for &pixel in pixels {
        *counts.entry(pixel).or_insert(0u64) += 1;
    }
    let mut bytes = Vec::new();
    for size in SIZES {
        let (palette, indices) = choose(&counts, size);
        bytes.clear();
        let mut encoder = png::Encoder::new(&mut bytes, info.width, info.height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette.concat());
        encoder.set_compression(png::Compression::High);
        encoder.set_filter(png::Filter::NoFilter);
        let data = Vec::from_iter(pixels.iter().map(|pixel| indices[pixel]));
        encoder.write_header()?.write_image_data(&data)?;
        if bytes.len() <= MAX_BYTES {
            break;
        }
    }
    Ok(bytes)
}

/// Takes, again and again, the colour that those taken so far serve worst.
/// Returns them, and the index of the nearest for every colour.
fn choose(counts: &BTreeMap<[u8; 3], u64>, size: usize) -> (Vec<[u8; 3]>, BTreeMap<[u8; 3], u8>) {
    let mut palette = Vec::new();
    // Each colour, its count, and its squared distance to the palette and the index there.
    let mut colors = Vec::from_iter(counts.iter().map(|(&color, &n)| (color, n, 1 << 20, 0)));
    for index in 0..size.min(colors.len()) {
        let worst = colors.iter().max_by_key(|(_, count, error, _)| count * error);
        let Some(&(taken, ..)) = worst else { break };
        palette.push(taken);
        for (color, _, error, nearest) in &mut colors {
            let distance = (0..3).map(|c| u64::from(color[c].abs_diff(taken[c])).pow(2)).sum();
            if distance < *error {
                (*error, *nearest) = (distance, index as u8);
            }
        }
    }
    let indices = colors.into_iter().map(|(color, _, _, index)| (color, index));
    (palette, indices.collect())
}
