//! Dots in the plane: which part of it a picture shows, at what scale, and their SVG form.

use super::backdrop::{self, Layer};
use crate::{pixels, xml};
use pds_geom::{Error, Setting, Spec, globe};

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
    /// The length of a step along x and along y. See [`steps`].
    steps: [f64; 2],
    /// What the points were made to keep to, if that is known.
    spec: Option<Spec>,
    /// The width and the height in pixels, before and after rounding.
    pub(super) extent: [f64; 2],
    pub(super) pixels: [usize; 2],
    /// The radius of a dot in pixels. If points bring their own sizes, this is the least.
    radius: f64,
    pub(super) wraps: [bool; 2],
}

/// The lengths of a step along x and along y. On the ground they are the metres in a degree, halfway
/// between the `low` and the `high` latitude, so that shapes there are true.
pub(super) fn steps(spec: Option<&Spec>, [low, high]: [f64; 2]) -> [f64; 2] {
    match spec.is_some_and(|spec| spec.place.is_on_ground()) {
        true => globe::degree_lengths(low.midpoint(high).clamp(-89.999, 89.999)),
        false => [1.0; 2],
    }
}

/// The way to write a longitude that is nearest to another.
pub(super) fn turned_towards(longitude: f64, other: f64) -> f64 {
    if (longitude - other).abs() > 180.0 {
        longitude + 360.0_f64.copysign(other - longitude)
    } else {
        longitude
    }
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
        Self::between([min, max], radius, width, None)
    }

    /// Shows the place of `spec`, with its outline and obstacles in grey. On the ground, `radius` is in metres.
    ///
    /// Dots on a wall are shown whole. Periodic boxes and windows are cut exactly, so that their pictures join.
    pub fn of(spec: &Spec, radius: f64, width: Option<usize>) -> Result<Self, Error> {
        let axes = spec.place.axes();
        let steps = steps(Some(spec), axes.get(1).map_or([0.0; 2], |axis| [axis.min, axis.max]));
        let [x, y] = [0, 1].map(|a| match axes.get(a) {
            Some(axis) if axis.walled => {
                [axis.min - radius / steps[a], axis.max + radius / steps[a]]
            }
            Some(axis) => [axis.min, axis.max],
            None => [-4.0 * radius, 4.0 * radius],
        });
        Self::between([[x[0], y[0]], [x[1], y[1]]], radius, width, Some(spec))
    }

    pub(super) fn between(
        [min, max]: [[f64; 2]; 2],
        radius: f64,
        width: Option<usize>,
        spec: Option<&Spec>,
    ) -> Result<Self, Error> {
        let steps = steps(spec, [min[1], max[1]]);
        let size = [0, 1].map(|a| (max[a] - min[a]) * steps[a]);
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
        // In a PNG, a dot cut by the edge of a periodic axis goes on at the other edge.
        let axes = spec.map_or(&[][..], |spec| spec.place.axes());
        let wraps =
            [0, 1].map(|a| axes.get(a).is_some_and(|axis| axis.periodic && axis.min == min[a]));
        let (corner, spec) = ([min[0], max[1]], spec.cloned());
        Ok(Self { corner, scale, steps, spec, extent, pixels, radius, wraps })
    }

    /// A length in pixels. One that covers the whole picture looks the same at any larger size.
    pub(super) fn length(&self, length: f64) -> f64 {
        (length * self.scale).min(2.0 * (self.extent[0] + self.extent[1]))
    }

    /// A path in pixels. On the ground it is moved by a turn of the globe, if that brings it nearer.
    pub(super) fn path(&self, path: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let ends =
            [f64::min, f64::max].map(|end| path.iter().map(|at| at[0]).reduce(end).unwrap_or(0.0));
        let turn = self.turn(ends[0].midpoint(ends[1]));
        path.iter().map(|&[x, y]| self.pixel([x + turn, y])).collect()
    }

    /// What to add to x on the ground, to bring it nearest to the picture's middle.
    fn turn(&self, x: f64) -> f64 {
        let middle = self.corner[0] + self.extent[0] / (2.0 * self.scale * self.steps[0]);
        if self.steps == [1.0; 2] { 0.0 } else { turned_towards(x, middle) - x }
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [across, down] = self.steps.map(|step| step * self.scale);
        [(x - self.corner[0]) * across, (self.corner[1] - y) * down]
    }

    /// What lies under the dots.
    pub(super) fn layers(&self) -> Vec<Layer> {
        self.spec.iter().flat_map(|spec| backdrop::layers(spec, self)).collect()
    }

    /// The centre and the radius of each point in pixels. `diameters` may be empty.
    pub(super) fn circles(
        &self,
        dimension: usize,
        coordinates: &[f64],
        diameters: &[f64],
    ) -> impl Iterator<Item = ([f64; 2], f64)> {
        coordinates.chunks_exact(dimension.max(1)).enumerate().map(move |(row, point)| {
            let center =
                self.pixel([point[0] + self.turn(point[0]), *point.get(1).unwrap_or(&0.0)]);
            (center, diameters.get(row).map_or(self.radius, |&own| self.length(own) / 2.0))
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
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}",
            xml::escaped(title),
            String::from_iter(self.layers().iter().map(Layer::svg)),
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
