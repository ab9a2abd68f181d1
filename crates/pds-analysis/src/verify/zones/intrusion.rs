//! Finding the points that are where they must not be.

use super::{Corners, Owner, Piece, Space, Zones};
use crate::verify::options::Options;
use crate::verify::plane::{self, flat};
use crate::{Answer, Promise, Verdict};
use glam::DVec2;
use pds_geom::{Polygon, Shape};
use std::array::from_fn;

/// So few points are measured against each listed piece, and not halved again.
const FEW_POINTS: usize = 8;

/// A point that is too close to an obstacle.
#[derive(Clone, Copy)]
struct Intrusion {
    point: usize,
    obstacle: u32,
    /// The distance between them, which is minus infinity inside a polygon.
    distance: f64,
    required: f64,
}

/// Which points are in pieces of [`Zones`].
pub(in crate::verify) struct Intrusions {
    /// For each point, whether it is outside its region or in the margin.
    pub(in crate::verify) is_outside: Vec<bool>,
    /// For each point, whether it lacks the length to spare that room must have.
    pub(in crate::verify) is_blocked: Vec<bool>,
    worst: Option<Intrusion>,
}

impl Intrusions {
    /// None yet, among `count` points.
    pub(in crate::verify) fn among(count: usize) -> Self {
        Self { is_outside: vec![false; count], is_blocked: vec![false; count], worst: None }
    }

    /// Adds those of `points`, which have the distances `own`, into `zones`. There is no tolerance.
    pub(in crate::verify) fn add<const D: usize>(
        &mut self,
        zones: &Zones<D>,
        points: &[[f64; D]],
        own: &[f64],
        options: &Options,
    ) {
        if !zones.is_empty() {
            let mut search = Search { zones, points, own, options, found: self };
            search.halve(&mut Vec::from_iter(0..points.len()), &zones.all());
        }
    }

    /// Records whether the points are clear of so many obstacles, if there are any.
    pub(in crate::verify) fn record(&self, obstacles: usize, verdict: &mut Verdict) {
        let Some(Intrusion { point, obstacle, distance, required }) = self.worst else {
            if obstacles > 0 {
                verdict.record(Promise::Clear, Answer::Yes, format!("of {obstacles} obstacles"));
            }
            return;
        };
        let (point, obstacle) = (point + 1, obstacle + 1);
        let evidence = match distance.is_finite() {
            true => format!(
                "point {point} is {distance:?} from obstacle {obstacle} with {required:?} required"
            ),
            false => format!("point {point} is inside obstacle {obstacle}"),
        };
        verdict.record(Promise::Clear, Answer::No, evidence);
    }
}

struct Search<'a, const D: usize> {
    zones: &'a Zones<D>,
    points: &'a [[f64; D]],
    own: &'a [f64],
    options: &'a Options,
    found: &'a mut Intrusions,
}

impl<const D: usize> Search<'_, D> {
    /// Measures the points at `indices` against those of the pieces `among` that are near them.
    fn halve(&mut self, indices: &mut [usize], among: &[u32]) {
        let end = |a: usize, pick: fn(f64, f64) -> f64| {
            indices.iter().map(|&index| self.points[index][a]).fold(f64::NAN, pick)
        };
        let corners @ [min, max]: Corners<D> =
            [from_fn(|a| end(a, f64::min)), from_fn(|a| end(a, f64::max))];
        if indices.is_empty() || self.options.is_stopped() {
            return;
        }
        let near = self.zones.near(corners, among);
        if indices.len() <= FEW_POINTS || near.is_empty() {
            return near
                .iter()
                .for_each(|&piece| indices.iter().for_each(|&point| self.measure(point, piece)));
        }
        let axis =
            (0..D).fold(
                0,
                |widest, a| if max[a] - min[a] > max[widest] - min[widest] { a } else { widest },
            );
        let middle = indices.len() / 2;
        indices.select_nth_unstable_by(middle, |&p, &q| {
            self.points[p][axis].total_cmp(&self.points[q][axis])
        });
        let (low, high) = indices.split_at_mut(middle);
        self.halve(low, &near);
        self.halve(high, &near);
    }

    fn measure(&mut self, point: usize, piece: u32) {
        let ((piece, owner), place) = (&self.zones.pieces[piece as usize], self.points[point]);
        let (distance, required) = match piece {
            Piece::Zone(zone) => {
                let (distance, required) =
                    (zone.figure.distance(place), self.zones.required(zone, self.own[point]));
                self.found.is_blocked[point] |= distance < required + zone.spare;
                // On the ground, the true edge may be a little farther away than its chord.
                (
                    distance
                        + if let Space::Ground { stray } = self.zones.space { stray } else { 0.0 },
                    required,
                )
            }
            area if !area.encloses(place) => return,
            Piece::Inside(polygon, shift) if is_on_rim(polygon, flat(place) - *shift) => return,
            _ => (f64::NEG_INFINITY, 0.0),
        };
        if distance >= required {
            return;
        }
        self.found.is_blocked[point] = true;
        let is_worse = |worst: Intrusion| required - distance > worst.required - worst.distance;
        match *owner {
            Owner::Obstacle(obstacle) if self.found.worst.is_none_or(is_worse) => {
                self.found.worst = Some(Intrusion { point, obstacle, distance, required });
            }
            Owner::Region => self.found.is_outside[point] = true,
            _ => {}
        }
    }
}

/// Whether a place of a polygon is on its rim. An edge between two of its parts is no rim.
fn is_on_rim(polygon: &Polygon, place: DVec2) -> bool {
    let [low, high] = <[_; 2]>::from(polygon.bounds()).map(DVec2::from);
    let step = 16.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
    plane::corners([place - step, place + step])
        .iter()
        .any(|&corner| !polygon.contains(corner.into()))
        && polygon.rings().flat_map(plane::sides).any(|edge| plane::distance_to(edge, place) == 0.0)
}
