//! A picture of a whole set of points, made in memory.

mod backdrop;
pub(crate) mod canvas;
pub(crate) mod dots;
mod shaded;
#[cfg(test)]
mod tests;

use canvas::Canvas;
use dots::{Dots, turned_towards};
use pds_geom::{Error, Setting, Spec};
use shaded::{Ball, View};

/// A dot's diameter in least distances. The gaps then show the spacing, and the tone stays light.
const FLAT_DOT: f64 = 0.6;
/// In space, where balls are seen against a shaded skin, they need to be larger.
const BALL: f64 = 0.9;

/// Points to draw: dots on a line or in the plane, and in space a shaded view of balls.
///
/// ```
/// let balls = pds_plot::Picture::new(3, &[0.0, 0.0, 0.0, 3.0, 0.0, 0.0], 2.0);
/// let png = balls.distances(&[2.0, 4.0]).true_sizes().width(Some(64)).to_png()?;
/// assert!(png.starts_with(b"\x89PNG"));
/// # Ok::<(), pds_plot::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Picture<'a> {
    dimension: usize,
    coordinates: &'a [f64],
    distances: &'a [f64],
    min_distance: f64,
    dot_size: Option<f64>,
    has_true_sizes: bool,
    normals: Vec<[f64; 3]>,
    colors: Vec<[u8; 3]>,
    bounds: Option<[&'a [f64]; 2]>,
    spec: Option<&'a Spec>,
    is_y_up: bool,
    width: Option<usize>,
    title: &'a str,
}

impl<'a> Picture<'a> {
    /// Points of `dimension` coordinates each. They are at least `min_distance` apart, which sets
    /// the size of their dots.
    pub fn new(dimension: usize, coordinates: &'a [f64], min_distance: f64) -> Self {
        Self {
            dimension,
            coordinates,
            distances: &[],
            min_distance,
            dot_size: None,
            has_true_sizes: false,
            normals: Vec::new(),
            colors: Vec::new(),
            bounds: None,
            spec: None,
            is_y_up: false,
            width: None,
            title: "points",
        }
    }

    /// Gives each point a distance of its own. In space, that sets the size of its ball.
    pub fn distances(self, distances: &'a [f64]) -> Self {
        Self { distances, ..self }
    }

    /// A dot's diameter in distances: by default 0.6, and 0.9 in space. At 1 the closest touch.
    pub fn dot_size(self, dot_size: Option<f64>) -> Self {
        Self { dot_size, ..self }
    }

    /// Draws a packing: each disk or ball has its own distance as its diameter.
    pub fn true_sizes(self) -> Self {
        Self { has_true_sizes: true, ..self }
    }

    /// Shades points in space as the surface that has these normals, one for each point.
    pub fn normals(self, normals: Vec<[f64; 3]>) -> Self {
        Self { normals, ..self }
    }

    /// Colours points in space, each by its own red, green and blue.
    pub fn colors(self, colors: Vec<[u8; 3]>) -> Self {
        Self { colors, ..self }
    }

    /// Shows just the box between these corners, in place of the box around the dots. In space the
    /// view always fits the points.
    pub fn bounds(self, min: &'a [f64], max: &'a [f64]) -> Self {
        Self { bounds: Some([min, max]), ..self }
    }

    /// Says what the points keep to. A flat picture then shows all of the place, with its outline and
    /// obstacles. On the ground, distances are metres, and the picture is not stretched.
    pub fn of(self, spec: &'a Spec) -> Self {
        Self { spec: Some(spec), ..self }
    }

    /// Whether y points up in space, as in OBJ and glTF, and not z.
    pub fn y_up(self, is_y_up: bool) -> Self {
        Self { is_y_up, ..self }
    }

    /// The width in pixels. The default suits the dots.
    pub fn width(self, width: Option<usize>) -> Self {
        Self { width, ..self }
    }

    /// The title of an SVG.
    pub fn title(self, title: &'a str) -> Self {
        Self { title, ..self }
    }

    /// The picture as a PNG file, for points of 1 to 3 dimensions.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        self.check(3)?;
        if self.dimension == 3 {
            let ([x, _], [east, north]) = self.frame();
            let balls = (0..self.len()).map(|row| {
                let ball @ Ball { center: [own, y, z], .. } = self.ball(row);
                Ball {
                    center: [self.turned(own, x[0].midpoint(x[1])) * east, y * north, z],
                    ..ball
                }
            });
            return View::new(self.is_y_up, self.width, balls.clone())?.png(balls);
        }
        let mut canvas = Canvas::new(self.dots()?)?;
        canvas.paint_disks(self.dimension, self.coordinates, self.diameters());
        Ok(canvas.to_png())
    }

    /// The picture as an SVG document, for points of 1 or 2 dimensions.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.check(2)?;
        let dots = self.dots()?;
        let mut bytes = dots.svg_header(self.title).into_bytes();
        dots.svg_disks(self.dimension, self.coordinates, self.diameters(), &mut bytes);
        Ok(String::from_utf8(bytes).expect("the circles are ASCII") + Dots::SVG_FOOTER)
    }

    fn check(&self, max_dimension: usize) -> Result<(), Error> {
        let dimension = self.dimension;
        if !(1..=max_dimension).contains(&dimension) {
            let what = format!(
                "a picture cannot show {dimension}D points: SVG shows up to 2D, and PNG up to 3D"
            );
            return Err(Error::unsupported(what));
        }
        let lengths = [self.distances.len(), self.normals.len(), self.colors.len()];
        let is_size = |size: &f64| *size > 0.0 && size.is_finite();
        let (setting, rule) = if lengths.iter().any(|&length| length != 0 && length != self.len()) {
            (
                Setting::Argument("distances, normals and colors"),
                "must have one value for each point, or none",
            )
        } else if !self.distances.iter().chain([&self.min_distance]).all(is_size) {
            (Setting::Argument("the distances of a picture"), "must be positive and finite")
        } else if !self.dot_size.iter().all(is_size) {
            (Setting::DotSize, "must be positive and finite")
        } else if !self.coordinates.iter().all(|value| value.is_finite()) {
            (Setting::Argument("the coordinates of a picture"), "must be finite")
        } else if self.width == Some(0) {
            (Setting::Width, "must be at least one pixel")
        } else {
            return Ok(());
        };
        Err(Error::invalid(setting, rule))
    }

    fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    fn diameters(&self) -> &[f64] {
        if self.has_true_sizes { self.distances } else { &[] }
    }

    fn distance(&self, row: usize) -> f64 {
        self.distances.get(row).copied().unwrap_or(self.min_distance)
    }

    fn radius(&self, row: usize) -> f64 {
        match (self.has_true_sizes, self.dimension) {
            (true, _) => self.distance(row) / 2.0,
            (false, 3) => self.dot_size.unwrap_or(BALL) * self.distance(row) / 2.0,
            (false, _) => self.dot_size.unwrap_or(FLAT_DOT) * self.min_distance / 2.0,
        }
    }

    fn ball(&self, row: usize) -> Ball {
        Ball {
            center: self.coordinates.as_chunks().0[row],
            radius: self.radius(row),
            reach: (!self.has_true_sizes).then(|| self.distance(row)),
            normal: self.normals.get(row).copied(),
            color: self.colors.get(row).copied(),
        }
    }

    fn dots(&self) -> Result<Dots, Error> {
        let ([x, y], steps) = self.frame();
        let radius = (0..self.len()).map(|row| self.radius(row)).reduce(f64::min);
        let mut radius = radius.unwrap_or(self.radius(0));
        if !self.has_true_sizes && self.dot_size.is_none() {
            // A few points far apart would have dots too small to see.
            let (width, height) = ((x[1] - x[0]) * steps[0], (y[1] - y[0]) * steps[1]);
            let pitch = (width * height / self.len().max(1) as f64).sqrt();
            radius = radius.max((pitch / 8.0).min(width.max(height) / 600.0));
        }
        Dots::between([[x[0], y[0]], [x[1], y[1]]], radius, self.width, self.spec)
    }

    /// The parts of x and y that a flat picture shows, and the length of a step along each.
    fn frame(&self) -> ([[f64; 2]; 2], [f64; 2]) {
        let steps = dots::steps(self.spec, self.range(1, f64::INFINITY, 0.0));
        // Points on both sides of the date line are shown side by side, if that takes less room.
        let [plain, turned] = [0.0, 180.0].map(|middle| self.range(0, steps[0], middle));
        let x = if turned[1] - turned[0] < (plain[1] - plain[0]) / 2.0 { turned } else { plain };
        ([x, self.range(1, steps[1], 0.0)], steps)
    }

    /// An x that is a longitude as near to `middle` as it can be written.
    fn turned(&self, x: f64, middle: f64) -> f64 {
        if self.spec.is_some_and(|spec| spec.place.is_on_ground()) {
            turned_towards(x, middle)
        } else {
            x
        }
    }

    /// The part of an axis that holds the place and the dots, with longitudes written around `middle`.
    fn range(&self, axis: usize, step: f64, middle: f64) -> [f64; 2] {
        if let Some(given) =
            self.bounds.and_then(|[min, max]| Some([*min.get(axis)?, *max.get(axis)?]))
        {
            return given;
        }
        let place = self
            .spec
            .and_then(|spec| spec.place.axes().get(axis))
            .filter(|own| own.max.is_finite());
        let around = |(row, point): (usize, &[f64])| {
            let (center, radius) = point.get(axis).map_or((0.0, 4.0), |&center| (center, 1.0));
            let center =
                if axis == 0 && place.is_none() { self.turned(center, middle) } else { center };
            [-radius, radius].map(|side| center + side * self.radius(row) / step)
        };
        // Periodic boxes and windows are cut exactly, so that their pictures join.
        let is_cut = place.is_some_and(|own| !own.walled);
        let dots = self
            .coordinates
            .chunks_exact(self.dimension)
            .enumerate()
            .take_while(|_| !is_cut)
            .map(around);
        let all = dots.chain(place.map(|own| [own.min, own.max]));
        all.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or([0.0, self.min_distance / step])
    }
}
