//! The numbered polygons or lines of a map, and which of them a point lies in.

use crate::box_index::{BoxIndex, Corners, around, meet};
use crate::domain::bounds::check_coordinates;
use crate::segment::{self, Segment};
use crate::{Error, Polygon, Setting, Shape};
use smallvec::SmallVec;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

type Point = [f64; 2];
type Line = Vec<Point>;

/// A point is on a line if it is within this share of the line's largest coordinate, which allows
/// for rounding to `f32`.
const BLUR: f64 = 2.0 * f32::EPSILON as f64;

/// Points are located in runs of this many at most, and runs are halved until they meet so few pieces.
const RUN: usize = 32;
const FEW_PIECES: usize = 6;

#[derive(Clone)]
enum Geometry {
    None,
    Polygon(Arc<Polygon>),
    Lines(Arc<Vec<Line>>),
}

/// A feature's polygon, or one segment of its lines.
struct Piece {
    feature: usize,
    corners: Corners<2>,
    /// The segment, and the square of its blur.
    segment: Option<(Segment<2>, f64)>,
}

/// The features of a map: all polygons or all lines, numbered from 0. They may touch and overlap, and
/// some may be empty.
///
/// Cloning is cheap.
///
/// ```
/// use pds_geom::{Features, Polygon};
///
/// let plot = |x: f64| Polygon::new(vec![[x, 0.0], [x + 2.0, 0.0], [x, 2.0]], vec![]).ok();
/// let plots = Features::polygons(vec![plot(0.0), None, plot(5.0)])?;
/// assert_eq!(plots.locate(&[[5.5, 0.5], [3.0, 1.0]]), [Some(2), None]);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Features(Arc<Indexed>);

struct Indexed {
    geometries: Vec<Geometry>,
    /// In the order of their features.
    pieces: Vec<Piece>,
    index: BoxIndex<2>,
}

impl Features {
    /// Features that are polygons.
    ///
    /// # Errors
    /// If none has a polygon.
    pub fn polygons(polygons: Vec<Option<Polygon>>) -> Result<Self, Error> {
        let geometry = |polygon: Option<Polygon>| {
            polygon.map_or(Geometry::None, |p| Geometry::Polygon(Arc::new(p)))
        };
        Self::new(polygons.into_iter().map(geometry).collect()).unless_blank("a polygon")
    }

    /// Features of any number of lines each, nested as in a list of GeoJSON multilinestrings. Lines of
    /// no length are left out.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, or no line has a length.
    pub fn lines(features: Vec<Vec<Vec<[f64; 2]>>>) -> Result<Self, Error> {
        features
            .iter()
            .flatten()
            .flatten()
            .try_for_each(|&vertex| check_coordinates(Setting::Argument("features"), vertex))?;
        let geometry = |mut lines: Vec<Line>| {
            lines.iter_mut().for_each(Vec::dedup);
            lines.retain(|line| line.len() > 1);
            if lines.is_empty() { Geometry::None } else { Geometry::Lines(Arc::new(lines)) }
        };
        Self::new(features.into_iter().map(geometry).collect()).unless_blank("a line")
    }

    fn new(geometries: Vec<Geometry>) -> Self {
        let mut pieces = Vec::new();
        for (feature, geometry) in geometries.iter().enumerate() {
            match geometry {
                Geometry::None => {}
                Geometry::Polygon(polygon) => {
                    pieces.push(Piece { feature, corners: polygon.bounds().into(), segment: None })
                }
                Geometry::Lines(lines) => {
                    let segments = lines.iter().flat_map(|line| segment::of_line(line));
                    pieces.extend(segments.map(|ends| Piece::along(feature, ends)));
                }
            }
        }
        let index = BoxIndex::new(Vec::from_iter(pieces.iter().map(|piece| piece.corners)));
        Self(Arc::new(Indexed { geometries, pieces, index }))
    }

    fn unless_blank(self, what: &str) -> Result<Self, Error> {
        if self.0.pieces.is_empty() {
            return Err(Error::invalid(
                Setting::Argument("features"),
                format!("must include {what}"),
            ));
        }
        Ok(self)
    }

    /// How many there are, empty ones included.
    pub fn len(&self) -> usize {
        self.0.geometries.len()
    }

    /// Whether there are none, which only a [selection](Self::select) can bring about.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A feature's polygon, if it has one.
    pub fn polygon(&self, feature: usize) -> Option<&Polygon> {
        match self.0.geometries.get(feature)? {
            Geometry::Polygon(polygon) => Some(polygon),
            _ => None,
        }
    }

    /// A feature's lines, if it has any.
    pub fn lines_of(&self, feature: usize) -> &[Vec<[f64; 2]>] {
        match self.0.geometries.get(feature) {
            Some(Geometry::Lines(lines)) => lines,
            _ => &[],
        }
    }

    /// The given features alone, numbered anew in that order. A number that is too high gives an empty one.
    #[must_use]
    pub fn select(&self, features: &[usize]) -> Self {
        let geometry =
            |&feature: &usize| self.0.geometries.get(feature).cloned().unwrap_or(Geometry::None);
        Self::new(features.iter().map(geometry).collect())
    }

    /// All polygons as one.
    ///
    /// # Errors
    /// If there are none, or they have over 10⁸ vertices.
    pub fn union(&self) -> Result<Polygon, Error> {
        let polygons = (0..self.len()).filter_map(|feature| self.polygon(feature));
        Polygon::from_parts(polygons.flat_map(Polygon::parts).cloned().collect())
    }

    /// For each point, the first feature whose polygon holds it, or the nearest of those whose lines
    /// pass through it but for rounding to `f32`.
    ///
    /// It is quickest if points that follow each other lie close together, as they do in tile order.
    pub fn locate(&self, points: &[[f64; 2]]) -> Vec<Option<usize>> {
        let mut found = Vec::with_capacity(points.len());
        points.chunks(RUN).for_each(|run| self.locate_run(run, &mut found));
        found
    }

    fn locate_run(&self, run: &[Point], found: &mut Vec<Option<usize>>) {
        let most = if run.len() > 1 { FEW_PIECES } else { usize::MAX };
        let Some(pieces) = self.pieces_meeting(around(run.iter().copied()), most) else {
            return run.chunks(run.len().div_ceil(2)).for_each(|half| self.locate_run(half, found));
        };
        found.extend(run.iter().map(|&point| {
            let (mut nearest, mut least) = (None, f64::INFINITY);
            for piece in pieces.iter().map(|&piece| &self.0.pieces[piece]) {
                match self.gap(piece, point) {
                    Some(0.0) => return Some(piece.feature),
                    Some(gap) if gap < least => (nearest, least) = (Some(piece.feature), gap),
                    _ => {}
                }
            }
            nearest
        }));
    }

    /// All the features that `point` lies in or on, in order.
    pub fn holding(&self, point: [f64; 2]) -> Vec<usize> {
        let pieces = self.pieces_meeting([point; 2], usize::MAX).into_iter().flatten();
        let holding = pieces
            .map(|piece| &self.0.pieces[piece])
            .filter(|piece| self.gap(piece, point).is_some());
        let mut features: Vec<usize> = holding.map(|piece| piece.feature).collect();
        features.dedup();
        features
    }

    /// The pieces whose boxes meet `corners`, in order, unless there are more than `most`.
    fn pieces_meeting(&self, corners: Corners<2>, most: usize) -> Option<SmallVec<[usize; 8]>> {
        let mut pieces = SmallVec::<[usize; 8]>::new();
        let search = self.0.index.search(&corners, |piece| {
            // A wide box may meet a piece in several cells of the index, but a point cannot.
            if corners[0] == corners[1] || !pieces.contains(&piece) {
                pieces.push(piece);
            }
            if pieces.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        pieces.sort_unstable();
        search.is_continue().then_some(pieces)
    }

    /// The squared distance from a piece to a point that it holds.
    #[inline]
    fn gap(&self, piece: &Piece, point: Point) -> Option<f64> {
        if !meet(&piece.corners, &[point; 2]) {
            return None;
        }
        match &piece.segment {
            Some((ends, blur)) => {
                Some(segment::squared_distance(ends, point)).filter(|gap| gap <= blur)
            }
            None => self.polygon(piece.feature)?.contains(point).then_some(0.0),
        }
    }
}

impl Piece {
    fn along(feature: usize, ends: Segment<2>) -> Self {
        let blur = BLUR * ends.as_flattened().iter().fold(0.0, |far: f64, x| far.max(x.abs()));
        let [min, max] = around(ends);
        let corners = [min.map(|x| x - blur), max.map(|x| x + blur)];
        Self { feature, corners, segment: Some((ends, blur * blur)) }
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Features").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    #[test]
    fn a_point_is_in_the_first_polygon_that_holds_it() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        let mut place = || [(); 2].map(|()| f64::from(rng.random_range(0..40)) / 2.0);
        let triangle =
            |[x, y]: Point| Polygon::new(vec![[x, y], [x + 4.0, y], [x, y + 3.0]], vec![]);
        let polygons: Vec<_> =
            (0..60).map(|n| triangle(place()).ok().filter(|_| n % 7 > 0)).collect();
        let features = Features::polygons(polygons.clone()).unwrap();
        let (points, union) =
            (Vec::from_iter((0..500).map(|_| place())), features.union().unwrap());
        for (&point, found) in points.iter().zip(features.locate(&points)) {
            let holds = |&n: &usize| polygons[n].as_ref().is_some_and(|p| p.contains(point));
            let all: Vec<usize> = (0..60).filter(holds).collect();
            assert_eq!((found, union.contains(point)), (all.first().copied(), !all.is_empty()));
            assert_eq!(features.holding(point), all);
        }
    }

    #[test]
    fn a_point_is_on_the_nearest_line() {
        let road = |y: f64| vec![vec![[5e5, y], [5e5, y], [6e5, y]]];
        let roads = Features::lines(vec![vec![], road(4e6), road(4e6 + 0.5)]).unwrap();
        let points = [[5.5e5, 4e6 + 0.1], [5.5e5, 4e6 + 0.4], [5.5e5, 4e6 + 9.0], [f64::NAN; 2]];
        assert_eq!(roads.locate(&points), [Some(1), Some(2), None, None]);
        assert_eq!(roads.select(&[2]).locate(&points[..1]), [Some(0)]);
        assert!(Features::lines(vec![vec![vec![[1.0; 2]; 2]]]).is_err());
    }
}
