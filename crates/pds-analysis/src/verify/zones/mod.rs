//! The places that points must keep out of, in the verifier's own geometry.
//!
//! Obstacles, margins and the shapes to stay within are all cut into pieces: zones around simple
//! [figures](figure), and the inside or outside of a shape. A search lists the pieces that are near each
//! of its boxes, by their numbers, and hands the list on to the halves of the box.

mod build;
mod figure;
mod intrusion;
mod solid;

pub(super) use build::{Keep, Space, frame};
pub(super) use figure::{Corners, around};
pub(super) use intrusion::Intrusions;

use super::plane::{self, Face, Rectangle, as_point, flat};
use figure::Figure;
use glam::DVec2;
use pds_geom::{Overlap, Polygon, Rule, Shape, globe};
use std::array::from_fn;
use std::sync::Arc;

/// A box that more lines of a grid cross on one axis is better halved than cut along them.
const MOST_LINES: f64 = 4.0;

/// Why a piece keeps points out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    /// It is part of the obstacle with this index.
    Obstacle(u32),
    /// It is outside the region, or in its margin.
    Region,
    /// It is near the edge of a window. Points may be there, but so may unseen ones that cover it.
    Unseen,
}

/// The places near a figure.
struct Zone<const D: usize> {
    figure: Figure<D>,
    keep: Keep,
    /// What a place must have to spare beyond the required distance, to count as room.
    spare: f64,
    /// Whether the figure is an edge of a polygon whose inside or outside is a piece too.
    is_wall: bool,
}

/// What is known of the lines along which a shape begins and ends, as seen from above.
#[derive(Clone, Copy)]
enum Walls {
    /// They are the edges of zones.
    Listed,
    /// They are among the lines of a grid, through this corner at this pitch.
    Grid([DVec2; 2]),
    Unknown,
}

enum Piece<const D: usize> {
    Zone(Zone<D>),
    /// The inside of a polygon, moved by whole periods.
    Inside(Arc<Polygon>, DVec2),
    Outside(Arc<dyn Shape<D>>, Walls),
}

/// All pieces, with every periodic copy that matters.
#[derive(Default)]
pub(super) struct Zones<const D: usize> {
    pieces: Vec<(Piece<D>, Owner)>,
    space: Space,
    /// The axes that wrap. Each has its period, and the stretch in which places are asked about.
    seams: Vec<(usize, f64, [f64; 2])>,
    rule: Rule,
    /// No point has a greater distance of its own.
    largest: f64,
    /// A place counts as room only if it is clear of all pieces by this length, and by rounding.
    spare: f64,
}

impl<const D: usize> Zones<D> {
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Whether places near the edge of a window are among those that are kept out.
    pub(super) fn has_unseen(&self) -> bool {
        self.pieces.iter().any(|piece| piece.1 == Owner::Unseen)
    }

    /// The numbers of all pieces.
    pub(super) fn all(&self) -> Vec<u32> {
        (0..self.pieces.len() as u32).collect()
    }

    /// Those of the pieces `among` that may reach into a box.
    pub(super) fn near(&self, corners: Corners<D>, among: &[u32]) -> Vec<u32> {
        let is_near = |&number: &u32| match &self.pieces[number as usize].0 {
            Piece::Zone(zone) => zone.figure.may_reach(&corners, self.reach(zone, self.largest)),
            area => area.overlap(corners) != Overlap::Outside,
        };
        among.iter().copied().filter(is_near).collect()
    }

    /// Those of the pieces `among` that are the same at every height.
    pub(super) fn upright(&self, among: &[u32]) -> Vec<u32> {
        let is_upright = |&number: &u32| match &self.pieces[number as usize].0 {
            Piece::Zone(zone) => zone.figure.is_upright(),
            Piece::Inside(..) => true,
            Piece::Outside(_, walls) => !matches!(walls, Walls::Unknown),
        };
        among.iter().copied().filter(is_upright).collect()
    }

    /// Whether one of the pieces `among` keeps a point with the distance `own` out of all of a box.
    pub(super) fn cover_box(
        &self,
        corners @ [min, max]: Corners<D>,
        own: f64,
        among: &[u32],
    ) -> bool {
        // A box that only touches a shape leaves their common places to its neighbour.
        let inset: [f64; D] = from_fn(|a| (self.spare / D as f64).min((max[a] - min[a]) / 4.0));
        let core = [from_fn(|a| min[a] + inset[a]), from_fn(|a| max[a] - inset[a])];
        self.listed(among).any(|piece| match piece {
            Piece::Zone(zone) => zone.figure.covers(&corners, self.reach(zone, own)),
            area => area.overlap(core) == Overlap::Inside,
        })
    }

    /// The same for a ball.
    pub(super) fn cover_ball(
        &self,
        center: [f64; D],
        radius: f64,
        own: f64,
        among: &[u32],
    ) -> bool {
        self.zones(among).any(|zone| zone.figure.distance(center) + radius < self.reach(zone, own))
    }

    /// The same for one place.
    pub(super) fn block(&self, place: [f64; D], own: f64, among: &[u32]) -> bool {
        self.cover_ball(place, 0.0, own, among)
            || self.listed(among).any(|piece| piece.encloses(place))
    }

    /// Convex faces that hold all the room which the pieces `among` leave in `faces`, for a point with
    /// at least the distance `own`. They are exact along straight sides, and a little too large along arcs.
    ///
    /// The true places may be up to `bulge` away from the faces.
    pub(super) fn cut_from(
        &self,
        mut faces: Vec<Face>,
        bulge: f64,
        own: f64,
        among: &[u32],
    ) -> Vec<Face> {
        if bulge <= self.spare && !faces.is_empty() && self.zones(among).count() < among.len() {
            faces = self.cut_areas_from(faces, among);
        }
        for zone in self.zones(among) {
            let reach = self.reach(zone, own) - bulge;
            faces.retain_mut(|face| {
                let anchor = as_point(plane::middle(face));
                plane::clip(face, |place| {
                    reach - zone.figure.convex_distance(as_point(place), anchor)
                });
                !face.is_empty()
            });
        }
        faces
    }

    /// Cuts `faces` along the walls of the shapes `among` the pieces, and drops the parts that are kept out.
    fn cut_areas_from(&self, faces: Vec<Face>, among: &[u32]) -> Vec<Face> {
        let rectangle @ [low, high] = around::<2>(&faces.concat()).map(DVec2::from);
        let blur = 8.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
        let mut walls = Vec::from_iter(self.zones(among).filter_map(|zone| match zone.figure {
            Figure::Edge(edge) if zone.is_wall && plane::passes_through(edge, rectangle, blur) => {
                Some(edge)
            }
            _ => None,
        }));
        let mut has_walls = |piece: &&Piece<D>| match piece {
            Piece::Zone(_) | Piece::Outside(_, Walls::Unknown) => false,
            Piece::Outside(_, Walls::Grid(grid)) => {
                grid_lines(*grid, rectangle).map(|lines| walls.extend(lines)).is_some()
            }
            Piece::Inside(..) | Piece::Outside(_, Walls::Listed) => true,
        };
        let areas = Vec::from_iter(self.listed(among).filter(&mut has_walls));
        let Some(mut parts) = plane::cut(faces.clone(), walls.into_iter(), blur) else {
            return faces;
        };
        parts.retain(|part| !areas.iter().any(|area| area.encloses(as_point(plane::middle(part)))));
        parts
    }

    /// How far a point with the distance `own` must be from a zone's figure.
    #[inline]
    fn required(&self, zone: &Zone<D>, own: f64) -> f64 {
        let Keep { by_rule, length } = zone.keep;
        let required = length + by_rule.map_or(0.0, |other| self.rule.between(own, other));
        if matches!(self.space, Space::Ground { .. }) { globe::chord(required) } else { required }
    }

    /// From how far away there is room for it.
    #[inline]
    fn reach(&self, zone: &Zone<D>, own: f64) -> f64 {
        self.required(zone, own) + zone.spare
    }

    fn listed(&self, among: &[u32]) -> impl Iterator<Item = &Piece<D>> {
        among.iter().map(|&number| &self.pieces[number as usize].0)
    }

    fn zones(&self, among: &[u32]) -> impl Iterator<Item = &Zone<D>> {
        self.listed(among)
            .filter_map(|piece| if let Piece::Zone(zone) = piece { Some(zone) } else { None })
    }
}

impl<const D: usize> Piece<D> {
    /// Whether a place is on the forbidden side of a shape.
    fn encloses(&self, place: [f64; D]) -> bool {
        match self {
            Self::Zone(_) => false,
            Self::Inside(polygon, shift) => polygon.contains((flat(place) - *shift).into()),
            Self::Outside(shape, _) => !shape.contains(place),
        }
    }

    /// How a box lies to that side.
    fn overlap(&self, [min, max]: Corners<D>) -> Overlap {
        match self {
            Self::Zone(_) => Overlap::Outside,
            Self::Inside(polygon, shift) => {
                polygon.overlap((flat(min) - *shift).into(), (flat(max) - *shift).into())
            }
            Self::Outside(shape, _) => !shape.overlap(min, max),
        }
    }
}

/// The lines of a grid that cross a box, unless there are many.
fn grid_lines([corner, pitch]: [DVec2; 2], [low, high]: Rectangle) -> Option<Vec<[DVec2; 2]>> {
    let (first, last) = (((low - corner) / pitch).ceil(), ((high - corner) / pitch).floor());
    let lines_across = |axis: usize| {
        (0..(last - first + 1.0)[axis] as u32).map(move |line| {
            let at = corner + (first + f64::from(line)) * pitch;
            [at, at + pitch * DVec2::AXES[1 - axis]]
        })
    };
    ((last - first).max_element() < MOST_LINES).then(|| (0..2).flat_map(lines_across).collect())
}
