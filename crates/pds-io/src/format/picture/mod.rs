//! A picture of points: which part of the plane it shows at what scale, and its SVG form.

pub(crate) mod canvas;
pub(crate) mod scene;
mod shaded;

use self::canvas::Canvas;
use crate::error::Result;
use crate::write::rows::{Row, Rows};

/// The default size gives a dot this radius in pixels, which is the least that still looks round.
const DEFAULT_RADIUS: f64 = 1.0;
/// The longer side of a picture of default size, at least and at most.
const DEFAULT_SIDE: [f64; 2] = [1024.0, 4096.0];

/// Equal black dots on white, with y up.
#[derive(Clone, Debug)]
pub struct Picture {
    /// The place in the plane of the top left corner.
    corner: [f64; 2],
    /// Pixels to a unit of length.
    scale: f64,
    /// Width and height in pixels, before rounding.
    extent: [f64; 2],
    /// Of a dot, in pixels.
    radius: f64,
    /// Whether a row's own distance is its diameter. `radius` is then the least.
    has_true_sizes: bool,
    wraps: [bool; 2],
    title: String,
}

impl Picture {
    /// Shows the box from `min` to `max`, `width` pixels wide or at a size that suits the dots.
    pub fn new(
        min: [f64; 2],
        max: [f64; 2],
        radius: f64,
        width: Option<usize>,
        title: &str,
    ) -> Result<Self> {
        let size = [max[0] - min[0], max[1] - min[1]];
        let longest = size[0].max(size[1]);
        let default_side =
            (DEFAULT_RADIUS * longest / radius).round().clamp(DEFAULT_SIDE[0], DEFAULT_SIDE[1]);
        let scale = width.map_or(default_side / longest, |width| width as f64 / size[0]);
        let extent = size.map(|length| length * scale);
        let [across, down] = extent.map(|length| length.round().max(1.0));
        canvas::check_pixels([across, down])?;
        // A dot that covers the whole picture looks the same at any larger size.
        let radius = (radius * scale).min(across + down);
        Ok(Self {
            corner: [min[0], max[1]],
            scale,
            extent,
            radius,
            has_true_sizes: false,
            wraps: [false; 2],
            title: title.to_owned(),
        })
    }

    /// In a PNG, a dot cut by the edge of one of these axes goes on at the other edge.
    pub fn wrapping(self, wraps: [bool; 2]) -> Self {
        Self { wraps, ..self }
    }

    fn pixels(&self) -> [usize; 2] {
        self.extent.map(|length| (length.round() as usize).max(1))
    }

    /// Points of one dimension lie along y = 0.
    fn place(&self, point: &[f64]) -> [f64; 2] {
        let y = point.get(1).unwrap_or(&0.0);
        [(point[0] - self.corner[0]) * self.scale, (self.corner[1] - y) * self.scale]
    }

    /// The radius in pixels of a point with this distance of its own.
    fn radius_for(&self, distance: Option<f64>) -> f64 {
        let own = distance.filter(|_| self.has_true_sizes).map(|own| own * self.scale / 2.0);
        own.map_or(self.radius, |own| own.min(self.extent[0] + self.extent[1]))
    }

    pub(crate) fn canvas(&self) -> Result<Canvas> {
        Canvas::new(self.pixels())
    }

    pub(crate) fn paint(&self, rows: Rows<'_>, canvas: &mut Canvas) {
        for Row { point, distance, .. } in rows.iter() {
            let (center, radius) = (self.place(point), self.radius_for(distance));
            let margin = radius + 1.0;
            let [across, down] = [0, 1].map(|a| {
                let before = self.wraps[a] && center[a] > self.extent[a] - margin;
                let after = self.wraps[a] && center[a] < margin;
                -i32::from(before)..i32::from(after) + 1
            });
            for j in down {
                for i in across.clone() {
                    let copy = [
                        center[0] + f64::from(i) * self.extent[0],
                        center[1] + f64::from(j) * self.extent[1],
                    ];
                    canvas.dot(copy, radius);
                }
            }
        }
    }

    pub(crate) fn svg_header(&self) -> String {
        let [width, height] = self.pixels();
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n\
             <title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
            xml_text(&self.title)
        )
    }

    pub(crate) fn svg_circles(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        // Enough decimals to keep three digits of the radius.
        let unit = (1..12)
            .map(|decimals| 10u64.pow(decimals) as f64)
            .find(|unit| self.radius * unit >= 100.0);
        let unit = unit.unwrap_or(1e12);
        let mut buffer = zmij::Buffer::new();
        for Row { point, distance, .. } in rows.iter() {
            let ([x, y], radius) = (self.place(point), self.radius_for(distance));
            for (before, value) in [("<circle cx=\"", x), ("\" cy=\"", y), ("\" r=\"", radius)] {
                bytes.extend_from_slice(before.as_bytes());
                bytes.extend_from_slice(buffer.format((value * unit).round() / unit).as_bytes());
            }
            bytes.extend_from_slice(b"\"/>\n");
        }
    }
}

/// `text` as XML character data. Characters that XML cannot hold at all are replaced.
fn xml_text(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    escaped.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let picture = Picture::new([0.0; 2], [1.0; 2], 0.1, None, "</title>&\u{1}.png").unwrap();
        assert!(picture.svg_header().contains("<title>&lt;/title&gt;&amp;\u{fffd}.png</title>"));
    }

    #[test]
    fn the_default_size_follows_the_dots_within_limits() {
        let pixels = |radius, width| {
            Picture::new([0.0; 2], [600.0, 300.0], radius, width, "").map(|p| p.pixels())
        };
        assert_eq!(pixels(10.0, None).unwrap(), [1024, 512]);
        assert_eq!(pixels(0.3, None).unwrap(), [2000, 1000]);
        assert_eq!(pixels(0.001, None).unwrap(), [4096, 2048]);
        assert_eq!(pixels(0.3, Some(1)).unwrap(), [1, 1]);
        assert!(pixels(0.3, Some(100_000)).is_err());
    }
}
