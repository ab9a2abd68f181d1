//! What lies under the dots of a flat picture: the outline of their place, and the obstacles.

use super::dots::Dots;
use crate::pixels;
use pds_geom::{DomainKind, Error, ObstacleShape, Polygon, Spec, SurfaceKind, Within};
use std::fmt::Write;
use tiny_skia::{FillRule, IntSize, LineCap, LineJoin, Mask, PathBuilder, Stroke, Transform};

/// The width of an outline, and the least of an obstacle's line and point, as shares of the picture's longer side.
const THINNEST: [f64; 3] = [0.0012, 0.003, 0.008];

/// Marks of one grey.
pub(super) struct Layer {
    name: &'static str,
    /// From 0 for black to 255 for white.
    grey: u8,
    marks: Vec<Mark>,
}

/// Paths in pixels, with round ends and joins. One that stays in one place is a disk.
struct Mark {
    paths: Vec<Vec<[f64; 2]>>,
    width: f64,
    is_filled: bool,
}

/// The layers of `spec` that show in a picture, from the lowest.
pub(super) fn layers(spec: &Spec, dots: &Dots) -> Vec<Layer> {
    let [edge, line, point] =
        THINNEST.map(|share| (share * dots.extent[0].max(dots.extent[1])).max(1.0));
    let mark = |paths: Vec<Vec<[f64; 2]>>, width: f64, is_filled| {
        let paths = Vec::from_iter(paths.iter().map(|path| dots.path(path)));
        let is_beyond = |a: usize, side: f64, edge: f64| {
            paths.iter().flatten().all(|at| side * (at[a] - edge) > width)
        };
        let shows = !(0..2).any(|a| is_beyond(a, -1.0, 0.0) || is_beyond(a, 1.0, dots.extent[a]));
        shows.then_some(Mark { paths, width, is_filled })
    };
    let obstacles = spec.obstacles::<2>().unwrap_or_default();
    let obstacles = obstacles.iter().filter_map(|obstacle| {
        let width = dots.length(obstacle.distance());
        match obstacle.shape() {
            ObstacleShape::Point(at) => mark(vec![vec![*at; 2]], width.max(point), false),
            ObstacleShape::Line(path) => mark(vec![path.clone()], width.max(line), false),
            ObstacleShape::Polygon(polygon) => mark(rings(polygon), width.max(line), true),
            _ => None,
        }
    });
    let within = spec.within.iter().filter_map(|shape| match shape {
        Within::Polygon(polygon) => Some(rings(polygon)),
        _ => None,
    });
    let outlines = within.chain([outline(spec)]).filter_map(|paths| mark(paths, edge, false));
    let mut layers = vec![
        Layer { name: "obstacles", grey: 200, marks: obstacles.collect() },
        Layer { name: "outline", grey: 140, marks: outlines.collect() },
    ];
    layers.retain(|layer| !layer.marks.is_empty());
    layers
}

/// The rings of the place's polygons, or its lines.
fn outline(spec: &Spec) -> Vec<Vec<[f64; 2]>> {
    let region = spec.place.domain::<2>().map(|domain| domain.kind());
    match (region, spec.place.surface().map(|surface| surface.kind())) {
        (Ok(DomainKind::Polygon(polygon)), _) => rings(polygon),
        (_, Some(SurfaceKind::GlobeRegion { polygon, .. })) => rings(polygon),
        (_, Some(SurfaceKind::Lines(lines) | SurfaceKind::GlobeLines(lines))) => {
            let vertex = |&index: &u32| [0, 1].map(|a| lines.vertices()[index as usize][a]);
            lines.segments().iter().map(|ends| ends.iter().map(vertex).collect()).collect()
        }
        _ => Vec::new(),
    }
}

fn rings(polygon: &Polygon) -> Vec<Vec<[f64; 2]>> {
    polygon.rings().map(|ring| [ring, &ring[..1]].concat()).collect()
}

impl Layer {
    /// A group with the layer's name as its id, so that an editor can hide it.
    pub(super) fn svg(&self) -> String {
        let (name, color) = (self.name, format!("#{0:02x}{0:02x}{0:02x}", self.grey));
        let mut text = format!(
            "<g id=\"{name}\" fill=\"{color}\" fill-rule=\"evenodd\" stroke=\"{color}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
        );
        for Mark { paths, width, is_filled } in &self.marks {
            text += if *is_filled { "<path d=\"" } else { "<path fill=\"none\" d=\"" };
            for (index, [x, y]) in paths.iter().flat_map(|path| path.iter().enumerate()) {
                let _ = write!(text, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
            }
            let _ = writeln!(text, "\" stroke-width=\"{width:.2}\"/>");
        }
        text + "</g>\n"
    }

    /// Darkens the `ink` of a picture of this `size` to the layer's grey, where its marks are.
    pub(super) fn paint(&self, size: [usize; 2], ink: &mut [u16]) -> Result<(), Error> {
        let blank = pixels::filled(size, 0)?;
        let size = IntSize::from_wh(size[0] as u32, size[1] as u32);
        let Some(mut mask) = size.and_then(|size| Mask::from_vec(blank, size)) else {
            return Ok(());
        };
        self.marks.iter().for_each(|mark| mark.cover(&mut mask));
        for (ink, &cover) in ink.iter_mut().zip(mask.data()) {
            *ink = (*ink).max(u16::from(cover) * u16::from(255 - self.grey));
        }
        Ok(())
    }
}

impl Mark {
    fn cover(&self, mask: &mut Mask) {
        let mut path = PathBuilder::new();
        for (index, &[x, y]) in self.paths.iter().flat_map(|path| path.iter().enumerate()) {
            let step = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
            step(&mut path, x as f32, y as f32);
        }
        let Some(path) = path.finish() else { return };
        if self.is_filled {
            mask.fill_path(&path, FillRule::EvenOdd, true, Transform::identity());
        }
        let (width, line_cap, line_join) = (self.width as f32, LineCap::Round, LineJoin::Round);
        if let Some(stroke) =
            path.stroke(&Stroke { width, line_cap, line_join, ..Stroke::default() }, 1.0)
        {
            mask.fill_path(&stroke, FillRule::Winding, true, Transform::identity());
        }
    }
}
