//! Dots in the plane: which part of it a picture shows, at what scale, and their SVG form.

use crate::{pixels, xml};
use pds_geom::{Error, Setting};

/// The default size gives a dot this radius in pixels, which is the least that still looks round.
const DEFAULT_RADIUS: f64 = 1.0;
/// The longer side of a picture of default size, at least and at most.
const DEFAULT_SIDE: [f64; 2] = [1024.0, 4096.0];

/// How points become equal black dots on white, with y up. Points of one dimension lie along y = 0.
///
/// An SVG file is [`Dots::svg_header`], then [`Dots::svg_circles`] for each part of the set, and
/// then [`Dots::SVG_FOOTER`]. For a PNG file, use a [`Canvas`](crate::Canvas).
#[derive(Clone, Debug)]
pub struct Dots {
    /// The place in the plane of the top left corner.
    corner: [f64; 2],
    /// Pixels to a unit of length.
    scale: f64,
    /// The width and the height in pixels, before and after rounding.
    pub(super) extent: [f64; 2],
    pub(super) pixels: [usize; 2],
    /// The radius of a dot in pixels. If points bring their own sizes, this is the least.
    radius: f64,
    pub(super) wraps: [bool; 2],
}

impl Dots {
    /// The end of an SVG file.
    pub const SVG_FOOTER: &str = "</svg>\n";

    /// Shows the box from `min` to `max`, `width` pixels wide or at a size that suits the dots.
    pub fn new(
        min: [f64; 2],
        max: [f64; 2],
        radius: f64,
        width: Option<usize>,
    ) -> Result<Self, Error> {
        let size = [max[0] - min[0], max[1] - min[1]];
        if !size.iter().all(|length| *length > 0.0 && length.is_finite()) {
            let rule = "of a picture must be finite and enclose some area";
            return Err(Error::invalid(Setting::Argument("bounds"), rule));
        }
        let longest = size[0].max(size[1]);
        let default_side =
            (DEFAULT_RADIUS * longest / radius).round().clamp(DEFAULT_SIDE[0], DEFAULT_SIDE[1]);
        let scale = width.map_or(default_side / longest, |width| width as f64 / size[0]);
        let extent = size.map(|length| length * scale);
        let pixels = pixels::checked_size(extent)?;
        // A dot that covers the whole picture looks the same at any larger size.
        let radius = (radius * scale).min((pixels[0] + pixels[1]) as f64);
        Ok(Self { corner: [min[0], max[1]], scale, extent, pixels, radius, wraps: [false; 2] })
    }

    /// In a PNG, a dot cut by the edge of one of these axes goes on at the other edge.
    #[must_use]
    pub fn wrapping(self, wraps: [bool; 2]) -> Self {
        Self { wraps, ..self }
    }

    /// The centre and the radius of each point in pixels. `diameters` may be empty.
    pub(super) fn circles(
        &self,
        dimension: usize,
        coordinates: &[f64],
        diameters: &[f64],
    ) -> impl Iterator<Item = ([f64; 2], f64)> {
        coordinates.chunks_exact(dimension.max(1)).enumerate().map(move |(row, point)| {
            let (x, y) = (point[0], point.get(1).unwrap_or(&0.0));
            let center = [(x - self.corner[0]) * self.scale, (self.corner[1] - y) * self.scale];
            let own =
                |diameter: &f64| (diameter * self.scale / 2.0).min(self.extent[0] + self.extent[1]);
            (center, diameters.get(row).map_or(self.radius, own))
        })
    }

    /// The start of an SVG file.
    pub fn svg_header(&self, title: &str) -> String {
        let [width, height] = self.pixels;
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n\
             <title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
            xml::escaped(title)
        )
    }

    /// Appends a circle to `bytes` for each point, which has `dimension` coordinates.
    pub fn svg_circles(&self, dimension: usize, coordinates: &[f64], bytes: &mut Vec<u8>) {
        self.svg_disks(dimension, coordinates, &[], bytes);
    }

    /// As [`Dots::svg_circles`], with the points' own diameters if there are any.
    pub(super) fn svg_disks(
        &self,
        dimension: usize,
        coordinates: &[f64],
        diameters: &[f64],
        bytes: &mut Vec<u8>,
    ) {
        // Enough decimals to keep three digits of the radius.
        let unit = (1..12)
            .map(|decimals| 10u64.pow(decimals) as f64)
            .find(|unit| self.radius * unit >= 100.0);
        let unit = unit.unwrap_or(1e12);
        let mut buffer = zmij::Buffer::new();
        for ([x, y], radius) in self.circles(dimension, coordinates, diameters) {
            for (before, value) in [("<circle cx=\"", x), ("\" cy=\"", y), ("\" r=\"", radius)] {
                bytes.extend_from_slice(before.as_bytes());
                bytes.extend_from_slice(buffer.format((value * unit).round() / unit).as_bytes());
            }
            bytes.extend_from_slice(b"\"/>\n");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let header =
            Dots::new([0.0; 2], [1.0; 2], 0.1, None).unwrap().svg_header("</title>&\u{1}.png");
        assert!(header.contains("<title>&lt;/title&gt;&amp; .png</title>"));
    }

    #[test]
    fn the_default_size_follows_the_dots_within_limits() {
        let pixels = |radius, width| {
            Dots::new([0.0; 2], [600.0, 300.0], radius, width).map(|dots| dots.pixels)
        };
        assert_eq!(pixels(10.0, None).unwrap(), [1024, 512]);
        assert_eq!(pixels(0.3, None).unwrap(), [2000, 1000]);
        assert_eq!(pixels(0.001, None).unwrap(), [4096, 2048]);
        assert_eq!(pixels(0.3, Some(1)).unwrap(), [1, 1]);
        assert!(pixels(0.3, Some(100_000)).is_err());
    }
}
