//! Anti-aliased black dots on white pixels.

use crate::error::{Error, Result};
use pds_geom::Setting;
use std::f32::consts::PI;
use std::io::{self, ErrorKind, Write};

/// A pixel wholly under ink.
const FULL: f32 = u16::MAX as f32;

/// Below this radius a dot's soft edge no longer adds up to its area, and is scaled to do so.
const SMALL_RADIUS: f32 = 2.0;

/// A larger picture is mostly fine grain, on which harder compression costs seconds and gains little.
const MOST_PIXELS_PACKED_WELL: usize = 1 << 21;

/// A canvas takes two bytes a pixel, and a shaded view seven.
const MOST_PIXELS: f64 = (1u32 << 28) as f64;

/// Checks a picture's width and height against the limit.
pub(super) fn check_pixels([across, down]: [f64; 2]) -> Result<()> {
    if across * down <= MOST_PIXELS {
        return Ok(());
    }
    let cause =
        format!("a picture of {across} x {down} pixels is over the limit of {MOST_PIXELS} pixels");
    Err(Error::new(cause).advise("lower {}", Setting::Width))
}

/// The share of each pixel that is under ink. Each dot adds its true area, so tone is right even
/// where many dots share a pixel.
pub(crate) struct Canvas {
    width: usize,
    height: usize,
    ink: Vec<u16>,
    /// Ink lost to rounding, which goes to the next pixel so that tiny dots do not vanish.
    carry: f32,
}

impl Canvas {
    pub(crate) fn new([width, height]: [usize; 2]) -> Result<Self> {
        let mut ink = Vec::new();
        ink.try_reserve_exact(width * height).map_err(|_| {
            Error::new(format!("a picture of {width} x {height} pixels does not fit in memory"))
                .advise("lower {}", Setting::Width)
        })?;
        ink.resize(width * height, 0);
        Ok(Self { width, height, ink, carry: 0.0 })
    }

    /// Draws a dot. All lengths are in pixels, from the top left corner.
    pub(crate) fn dot(&mut self, center: [f64; 2], radius: f64) {
        let radius = radius as f32;
        // Ink falls from full to none over the last pixel before `reach`. Such a ramp around a
        // circle holds π/12 more than the circle.
        let reach = (radius * radius - 1.0 / 12.0).max(0.25).sqrt() + 0.5;
        let cover = |column: i64, row: i64| {
            let (dx, dy) =
                ((column as f64 + 0.5 - center[0]) as f32, (row as f64 + 0.5 - center[1]) as f32);
            (reach - (dx * dx + dy * dy).sqrt()).clamp(0.0, 1.0)
        };
        let [columns, rows] = center.map(|x| {
            let edge = |side: f64| (x + side * f64::from(reach) + 0.5).floor() as i64;
            edge(-1.0)..edge(1.0)
        });
        let mut strength = FULL;
        if radius < SMALL_RADIUS {
            let row_total = |row| columns.clone().map(|column| cover(column, row)).sum::<f32>();
            strength *= PI * radius * radius / rows.clone().map(row_total).sum::<f32>();
        }
        for row in rows.start.max(0)..rows.end.min(self.height as i64) {
            for column in columns.start.max(0)..columns.end.min(self.width as i64) {
                let owed = strength * cover(column, row) + self.carry;
                let paid = owed as u32;
                self.carry = owed - paid as f32;
                let pixel = &mut self.ink[row as usize * self.width + column as usize];
                *pixel = (u32::from(*pixel) + paid).min(u32::from(u16::MAX)) as u16;
            }
        }
    }

    /// Writes an 8-bit grey PNG, a row at a time.
    pub(crate) fn write_png(&self, file: impl Write) -> io::Result<()> {
        let mut watched = Watched { file, failure: None };
        let outcome = self.encode(io::BufWriter::new(&mut watched));
        outcome.map_err(|error| io::Error::new(watched.failure.unwrap_or(ErrorKind::Other), error))
    }

    fn encode(&self, mut file: impl Write) -> std::result::Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Grayscale);
        let level = if self.ink.len() > MOST_PIXELS_PACKED_WELL { 1 } else { 6 };
        encoder.set_deflate_compression(png::DeflateCompression::Level(level));
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        let mut line = Vec::new();
        for row in self.ink.chunks_exact(self.width) {
            line.clear();
            line.extend(row.iter().map(|&ink| 255 - ((u32::from(ink) + 128) / 257) as u8));
            stream.write_all(&line)?;
        }
        stream.finish()?;
        writer.finish()?;
        Ok(file.flush()?)
    }
}

/// Remembers the kind of a failed write, by which a closed pipe is known. The PNG encoder loses it.
struct Watched<W> {
    file: W,
    failure: Option<ErrorKind>,
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect_err(|error| self.failure = Some(error.kind()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dot_leaves_its_area_in_ink_at_any_size() {
        for radius in [0.001, 0.05, 0.4, 0.7, 1.0, 1.9, 2.1, 6.0] {
            let mut canvas = Canvas::new([320, 320]).unwrap();
            for n in 0..400 {
                let place = |step: i32, phase: f64| {
                    f64::from(16 * step + 7) + (f64::from(n) * phase).fract()
                };
                canvas.dot([place(n % 20, 0.755), place(n / 20, 0.570)], radius);
            }
            let ink: f64 = canvas.ink.iter().map(|&ink| f64::from(ink) / f64::from(FULL)).sum();
            let area = 400.0 * std::f64::consts::PI * radius * radius;
            assert!((ink / area - 1.0).abs() < 0.015, "radius {radius}: {ink} for {area}");
        }
    }
}
