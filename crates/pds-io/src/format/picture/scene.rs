//! A picture of a whole set of points, made in memory.

use super::Picture;
use super::shaded::{Ball, View};
use crate::error::{Error, Result};
use crate::write::columns::Columns;
use crate::write::format::Format;
use crate::write::rows::Rows;

/// A dot's diameter in least distances. The gaps then show the spacing, and the tone stays light.
const FLAT_DOT: f64 = 0.6;
/// In space, where balls are seen against a shaded skin, they need to be larger.
const BALL: f64 = 0.9;

/// Points to draw: dots on a line or in the plane, and in space a shaded view of balls.
///
/// ```
/// use pds_io::{Format, Rows, Scene};
///
/// let rows = Rows::new(3, &[0.0, 0.0, 0.0, 3.0, 0.0, 0.0]).with_distances(&[2.0, 4.0]);
/// let png = Scene::new(rows, 2.0).true_sizes().width(Some(64)).encode(Format::Png)?;
/// assert!(png.starts_with(b"\x89PNG"));
/// # Ok::<(), pds_io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene<'a> {
    rows: Rows<'a>,
    min_distance: f64,
    dot_size: Option<f64>,
    has_true_sizes: bool,
    normals: Vec<[f64; 3]>,
    colors: Vec<[u8; 3]>,
    bounds: Option<[&'a [f64]; 2]>,
    wraps: [bool; 2],
    is_y_up: bool,
    width: Option<usize>,
    title: &'a str,
}

impl<'a> Scene<'a> {
    /// Points that are at least `min_distance` apart, which sets the size of their dots. In space,
    /// a point that has a distance of its own is sized by that.
    pub fn new(rows: Rows<'a>, min_distance: f64) -> Self {
        Self {
            rows,
            min_distance,
            dot_size: None,
            has_true_sizes: false,
            normals: Vec::new(),
            colors: Vec::new(),
            bounds: None,
            wraps: [false; 2],
            is_y_up: false,
            width: None,
            title: "points",
        }
    }

    /// A dot's diameter in distances: by default 0.6, and 0.9 in space. At 1 the closest touch.
    pub fn dot_size(self, dot_size: Option<f64>) -> Self {
        Self { dot_size, ..self }
    }

    /// Draws a packing: each disk or ball has its row's distance as its diameter.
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

    /// Takes normals and colours from the rows' extras `nx`, `ny`, `nz` and `red`, `green`, `blue`,
    /// if `columns` has them.
    pub fn columns(mut self, columns: &Columns) -> Self {
        if let Some(normals) = self.extras(columns, ["nx", "ny", "nz"]) {
            self.normals = normals;
        }
        if let Some(colors) = self.extras(columns, ["red", "green", "blue"]) {
            let full = match colors.as_flattened().iter().copied().fold(0.0, f64::max) {
                // LAS has room for colours even where none were recorded.
                ..=0.0 => return self,
                ..=1.0 => 1.0,
                ..256.0 => 255.0,
                _ => 65535.0,
            };
            let bytes = |color: &[f64; 3]| color.map(|part| (255.0 * part / full).round() as u8);
            self.colors = colors.iter().map(bytes).collect();
        }
        self
    }

    /// Shows just the box between these corners, in place of the box around the dots. In space the
    /// view always fits the points.
    pub fn bounds(self, min: &'a [f64], max: &'a [f64]) -> Self {
        Self { bounds: Some([min, max]), ..self }
    }

    /// As [`Picture::wrapping`], for a flat picture with [`Scene::bounds`].
    pub fn wrapping(self, wraps: [bool; 2]) -> Self {
        Self { wraps, ..self }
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

    /// Checks that `format` can show points of this dimension: PNG up to 3, and SVG up to 2.
    pub fn check(format: Format, dimension: usize) -> Result<()> {
        match (format, dimension) {
            (Format::Png, 1..=3) | (Format::Svg, 1..=2) => Ok(()),
            (Format::Svg, 3) => Err(Error::new("svg holds 1D and 2D points, not 3D; png shows 3D")),
            (Format::Png | Format::Svg, _) => Err(Error::new(format!(
                "a picture cannot show {dimension}D points; csv, npy and json hold any"
            ))),
            _ => Err(Error::new(format!("{format} is not a picture"))),
        }
    }

    /// The whole file, as PNG or SVG.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        Self::check(format, self.rows.dimension)?;
        self.check_numbers()?;
        if self.rows.dimension == 3 {
            let balls = (0..self.rows.len()).map(|row| self.ball(row));
            return View::new(self.is_y_up, self.width, balls.clone())?.png(balls);
        }
        let picture = self.flat_picture()?;
        let mut bytes = Vec::new();
        if format == Format::Svg {
            bytes.extend(picture.svg_header().bytes());
            picture.svg_circles(self.rows, &mut bytes);
            bytes.extend(b"</svg>\n");
        } else {
            let mut canvas = picture.canvas()?;
            picture.paint(self.rows, &mut canvas);
            canvas.write_png(&mut bytes).map_err(Error::new)?;
        }
        Ok(bytes)
    }

    fn check_numbers(&self) -> Result<()> {
        let Rows { coordinates, distances, .. } = self.rows;
        let lengths = [distances.len(), self.normals.len(), self.colors.len()];
        let is_size = |size: &f64| *size > 0.0 && size.is_finite();
        let cause = if lengths.iter().any(|&length| length != 0 && length != self.rows.len()) {
            "a picture needs as many distances, normals and colours as points, or none"
        } else if !distances.iter().chain([&self.min_distance]).chain(&self.dot_size).all(is_size) {
            "a picture's distances and dot size must be positive and finite"
        } else if !coordinates.iter().all(|value| value.is_finite()) {
            "a picture's coordinates must be finite"
        } else if self.width == Some(0) {
            "a picture must be at least one pixel wide"
        } else {
            return Ok(());
        };
        Err(Error::new(cause))
    }

    /// Three of the extras for each row.
    fn extras(&self, columns: &Columns, names: [&str; 3]) -> Option<Vec<[f64; 3]>> {
        let place = |name| columns.extras.iter().position(|e| e.name.eq_ignore_ascii_case(name));
        let places = [place(names[0])?, place(names[1])?, place(names[2])?];
        let rows = self.rows.extras.chunks_exact(columns.extras.len());
        Some(rows.map(|row| places.map(|place| columns.extras[place].number(row[place]))).collect())
    }

    fn distance(&self, row: usize) -> f64 {
        self.rows.distances.get(row).copied().unwrap_or(self.min_distance)
    }

    fn radius(&self, row: usize) -> f64 {
        match (self.has_true_sizes, self.rows.dimension) {
            (true, _) => self.distance(row) / 2.0,
            (false, 3) => self.dot_size.unwrap_or(BALL) * self.distance(row) / 2.0,
            (false, _) => self.dot_size.unwrap_or(FLAT_DOT) * self.min_distance / 2.0,
        }
    }

    fn ball(&self, row: usize) -> Ball {
        Ball {
            center: self.rows.coordinates.as_chunks().0[row],
            radius: self.radius(row),
            reach: (!self.has_true_sizes).then(|| self.distance(row)),
            normal: self.normals.get(row).copied(),
            color: self.colors.get(row).copied(),
        }
    }

    fn flat_picture(&self) -> Result<Picture> {
        let [x, y] = [0, 1].map(|axis| self.range(axis));
        if ![x, y].iter().all(|[min, max]| max > min && (max - min).is_finite()) {
            return Err(Error::new("a picture's bounds must be finite and enclose some area"));
        }
        let radius = (0..self.rows.len()).map(|row| self.radius(row)).reduce(f64::min);
        let mut radius = radius.unwrap_or(self.radius(0));
        if !self.has_true_sizes && self.dot_size.is_none() {
            // A few points far apart would have dots too small to see.
            let (width, height) = (x[1] - x[0], y[1] - y[0]);
            let pitch = (width * height / self.rows.len().max(1) as f64).sqrt();
            radius = radius.max((pitch / 8.0).min(width.max(height) / 600.0));
        }
        let picture = Picture::new([x[0], y[0]], [x[1], y[1]], radius, self.width, self.title)?;
        Ok(Picture { has_true_sizes: self.has_true_sizes, ..picture.wrapping(self.wraps) })
    }

    /// The part of an axis that a flat picture shows.
    fn range(&self, axis: usize) -> [f64; 2] {
        let given = self.bounds.and_then(|[min, max]| Some([*min.get(axis)?, *max.get(axis)?]));
        let around = |(row, point): (usize, &[f64])| {
            let (center, radius) = point.get(axis).map_or((0.0, 4.0), |&center| (center, 1.0));
            [-radius, radius].map(|side| center + side * self.radius(row))
        };
        let dots = self.rows.coordinates.chunks_exact(self.rows.dimension).enumerate().map(around);
        let all = || dots.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        given.or_else(all).unwrap_or([0.0, self.min_distance])
    }
}
