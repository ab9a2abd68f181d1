//! Anti-aliased black dots on white pixels.

use super::dots::Dots;
use crate::pixels;
use pds_geom::Error;
use std::f32::consts::PI;

/// A pixel wholly under ink.
const FULL: f32 = u16::MAX as f32;

/// Below this radius a dot's soft edge no longer adds up to its area, and is scaled to do so.
const SMALL_RADIUS: f32 = 2.0;

/// A larger picture is mostly fine grain, on which harder compression costs seconds and gains little.
const MOST_PIXELS_PACKED_WELL: usize = 1 << 21;

/// The pixels of a picture of [`Dots`], to which points may be added in parts.
///
/// Each dot adds its true area in ink, so the tone is right even where many dots share a pixel.
#[derive(Debug)]
pub struct Canvas {
    dots: Dots,
    /// The share of each pixel that is under ink.
    ink: Vec<u16>,
    /// Ink lost to rounding, which goes to the next pixel so that tiny dots do not vanish.
    carry: f32,
}

impl Canvas {
    /// A canvas with no dots yet, unless it does not fit in memory.
    pub fn new(dots: Dots) -> Result<Self, Error> {
        let mut ink = pixels::filled(dots.pixels, 0)?;
        dots.layers().iter().try_for_each(|layer| layer.paint(dots.pixels, &mut ink))?;
        Ok(Self { ink, dots, carry: 0.0 })
    }

    /// Draws points that have `dimension` coordinates each.
    pub fn paint(&mut self, dimension: usize, coordinates: &[f64]) {
        self.paint_disks(dimension, coordinates, &[]);
    }

    /// As [`Canvas::paint`], with the points' own diameters if there are any.
    pub(super) fn paint_disks(&mut self, dimension: usize, coordinates: &[f64], diameters: &[f64]) {
        let dots = self.dots.clone();
        for (center, radius) in dots.circles(dimension, coordinates, diameters) {
            let margin = radius + 1.0;
            let [across, down] = [0, 1].map(|a| {
                let before = dots.wraps[a] && center[a] > dots.extent[a] - margin;
                let after = dots.wraps[a] && center[a] < margin;
                -i32::from(before)..i32::from(after) + 1
            });
            for j in down {
                for i in across.clone() {
                    let copy = [
                        center[0] + f64::from(i) * dots.extent[0],
                        center[1] + f64::from(j) * dots.extent[1],
                    ];
                    self.dot(copy, radius);
                }
            }
        }
    }

    /// Draws a dot. All lengths are in pixels, from the top left corner.
    fn dot(&mut self, center: [f64; 2], radius: f64) {
        let (radius, [width, height]) = (radius as f32, self.dots.pixels);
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
        for row in rows.start.max(0)..rows.end.min(height as i64) {
            for column in columns.start.max(0)..columns.end.min(width as i64) {
                let owed = strength * cover(column, row) + self.carry;
                let paid = owed as u32;
                self.carry = owed - paid as f32;
                let pixel = &mut self.ink[row as usize * width + column as usize];
                *pixel = (u32::from(*pixel) + paid).min(u32::from(u16::MAX)) as u16;
            }
        }
    }

    /// What has been drawn so far, as an 8-bit grey PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        let level = if self.ink.len() > MOST_PIXELS_PACKED_WELL { 1 } else { 6 };
        let grey = |&ink: &u16| 255 - ((u32::from(ink) + 128) / 257) as u8;
        let rows =
            self.ink.chunks(self.dots.pixels[0]).map(|row| Vec::from_iter(row.iter().map(grey)));
        pixels::png(self.dots.pixels, png::ColorType::Grayscale, level, rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dot_leaves_its_area_in_ink_at_any_size() {
        for radius in [0.001, 0.05, 0.4, 0.7, 1.0, 1.9, 2.1, 6.0] {
            let mut canvas =
                Canvas::new(Dots::new([0.0; 2], [1.0; 2], 0.1, Some(320)).unwrap()).unwrap();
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
