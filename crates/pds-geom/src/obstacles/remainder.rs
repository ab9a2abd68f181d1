//! What obstacles leave of a domain, as a shape. The default sampler's output depends on its
//! witnesses, and on its answers for the small boxes that are asked for one.

use super::shape::ObstacleShape;
use super::solid::{SHORT_RING, Solid};
use crate::box_index::{BoxIndex, Corners, around};
use crate::{Domain, Error, Overlap, Polygon, Setting, Shape, Spacing, segment};
use std::array::from_fn;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Every question is put to each periodic copy of the obstacles, so there may be only so many.
const MOST_COPIES: f64 = 4096.0;

/// The search for a witness halves a box this often on each axis. From the size at which samplers
/// ask, that reaches the step between their positions.
const WITNESS_HALVINGS: usize = 20;

/// It gives up at this many boxes of one size. They multiply only along a gap of no width.
const WITNESS_BOXES: usize = 48;

/// A simple part of an obstacle.
enum Piece<const D: usize> {
    /// The places near a solid. `spare` is the margin, and the rounding of its coordinates.
    Near { solid: Solid<D>, distance: f64, spare: f64 },
    /// The inside of a polygon.
    Within(Arc<Polygon>),
}

pub(super) struct Remainder<const D: usize> {
    domain: Domain<D>,
    spacing: Spacing<D>,
    margin: f64,
    pieces: Vec<Piece<D>>,
    /// For each piece, the box beyond which it has no effect.
    index: BoxIndex<D>,
    /// The longest side of any of those boxes.
    widest: f64,
    /// The whole periods that take a place of the domain to a copy of it among the pieces.
    shifts: Vec<[f64; D]>,
}

impl<const D: usize> Remainder<D> {
    pub(super) fn new<'a>(
        domain: &Domain<D>,
        spacing: &Spacing<D>,
        shapes: impl Iterator<Item = (&'a ObstacleShape<D>, f64)>,
        margin: f64,
    ) -> Result<Self, Error> {
        let (mut pieces, mut boxes) = (Vec::new(), Vec::new());
        for (shape, distance) in shapes {
            let reach = spacing.rule().between(spacing.max(), distance);
            let mut add = |solid: Solid<D>| {
                let coordinates = solid.vertices().as_flattened();
                let farthest = coordinates.iter().fold(reach, |far, x| far.max(x.abs()));
                let spare = margin + 16.0 * f64::EPSILON * farthest;
                let [min, max] = around(solid.vertices());
                let reach = reach + 2.0 * spare;
                boxes.push([min.map(|x| x - reach), max.map(|x| x + reach)]);
                pieces.push(Piece::Near { solid, distance, spare });
            };
            match shape {
                ObstacleShape::Point(point) => add(Solid::Segment([*point; 2])),
                ObstacleShape::Line(line) => {
                    segment::of_line(line).map(Solid::Segment).for_each(add)
                }
                ObstacleShape::Polygon(polygon) => {
                    if let [part] = polygon.parts()
                        && let [ring] = &part[..]
                        && ring.len() <= SHORT_RING
                    {
                        add(Solid::Ring(ring.iter().copied().map(recast).collect()));
                        continue;
                    }
                    for ring in polygon.rings() {
                        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                            add(Solid::Segment([from, to].map(recast)));
                        }
                    }
                    boxes.push(<[_; 2]>::from(polygon.bounds()).map(recast));
                    pieces.push(Piece::Within(polygon.clone()));
                }
            }
        }
        Ok(Self {
            domain: domain.clone(),
            spacing: spacing.clone(),
            margin,
            pieces,
            widest: boxes.iter().map(|corners| widest_side(corners).1).fold(0.0, f64::max),
            shifts: shifts(domain, around(boxes.as_flattened()))?,
            index: BoxIndex::new(boxes),
        })
    }

    /// Gives `visit` each piece that may matter to a box, with the copy of the box that is near it.
    #[inline]
    fn search(
        &self,
        corners: Corners<D>,
        mut visit: impl FnMut(&Piece<D>, &Corners<D>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.shifts.iter().try_for_each(|shift| {
            let copy = corners.map(|corner| from_fn(|a| corner[a] + shift[a]));
            self.index.search(&copy, &mut |piece| visit(&self.pieces[piece], &copy))
        })
    }

    fn is_clear(&self, point: [f64; D]) -> bool {
        let mut own = None;
        let search = self.search([point; 2], |piece, &[copy, _]| {
            let is_blocked = match piece {
                Piece::Near { solid, distance, spare } => {
                    let own =
                        *own.get_or_insert_with(|| self.spacing.at(point).max(self.spacing.min()));
                    let reach = self.spacing.rule().between(own, *distance) + spare;
                    solid.squared_distance(copy) < reach * reach
                }
                Piece::Within(polygon) => polygon.contains(recast(copy)),
            };
            if is_blocked { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        search.is_continue()
    }

    /// How a box lies to the places that are clear of all obstacles.
    fn clearance(&self, corners: Corners<D>) -> Overlap {
        let may_be_covered = widest_side(&corners).1 <= self.widest;
        let (mut own, mut overlap) = (None, Overlap::Inside);
        let _ = self.search(corners, |piece, copy @ &[min, max]| {
            let blocked = match piece {
                Piece::Near { solid, distance, spare } => {
                    let own = *own.get_or_insert_with(|| self.own_range(corners));
                    let reach = own.map(|own| self.spacing.rule().between(own, *distance) + spare);
                    solid.within_reach(reach, copy)
                }
                Piece::Within(polygon) => polygon.overlap(recast(min), recast(max)),
            };
            overlap = match blocked {
                Overlap::Outside => return ControlFlow::Continue(()),
                Overlap::Partial => Overlap::Partial,
                Overlap::Inside => Overlap::Outside,
            };
            let goes_on = may_be_covered && overlap == Overlap::Partial;
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        overlap
    }

    /// The least and greatest distance of a point in a box. Separation rests on the greatest, so it
    /// is certain even for a function. The least leaves out pixels that the box only touches.
    fn own_range(&self, [min, max]: Corners<D>) -> [f64; 2] {
        let spacing = &self.spacing;
        if spacing.is_uniform() {
            return [spacing.min(); 2];
        }
        let inset: [f64; D] = from_fn(|a| self.margin.min((max[a] - min[a]) / 4.0));
        let (low, high) = (from_fn(|a| min[a] + inset[a]), from_fn(|a| max[a] - inset[a]));
        let greatest =
            spacing.resolution().map_or_else(|| spacing.range_over(min, max)[1], |_| spacing.max());
        [spacing.range_within(&self.domain, low, high)[0].min(greatest), greatest]
    }
}

impl<const D: usize> Shape<D> for Remainder<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (self.domain.bounds().min(), self.domain.bounds().max())
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.domain.shape().is_none_or(|shape| shape.contains(point)) && self.is_clear(point)
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        match self.domain.shape().map_or(Overlap::Inside, |shape| shape.overlap(min, max)) {
            Overlap::Outside => Overlap::Outside,
            in_shape => match self.clearance([min, max]) {
                Overlap::Inside => in_shape,
                other => other,
            },
        }
    }

    /// The first of the domain's own witnesses that is clear, among ever smaller parts of the box.
    fn witness(&self, min: [f64; D], max: [f64; D]) -> Option<[f64; D]> {
        let mut open = vec![[min, max]];
        for _ in 0..=WITNESS_HALVINGS * D {
            for [min, max] in std::mem::take(&mut open) {
                let center = from_fn(|a| min[a].midpoint(max[a]));
                let own = self.domain.shape().map_or(Some(center), |shape| shape.witness(min, max));
                let Some(point) = own else { continue };
                if self.is_clear(point) {
                    return Some(point);
                }
                let (axis, mut halves) = (widest_side(&[min, max]).0, [[min, max]; 2]);
                (halves[0][1][axis], halves[1][0][axis]) = (center[axis], center[axis]);
                open.extend(
                    halves.into_iter().filter(|&half| self.clearance(half) != Overlap::Outside),
                );
            }
            if open.is_empty() || open.len() > WITNESS_BOXES {
                break;
            }
        }
        None
    }
}

/// The whole periods that take some place of `domain` into the box from `min` to `max`.
fn shifts<const D: usize>(
    domain: &Domain<D>,
    [min, max]: Corners<D>,
) -> Result<Vec<[f64; D]>, Error> {
    let (bounds, mut shifts) = (domain.bounds(), vec![[0.0; D]]);
    for axis in (0..D).filter(|&a| domain.periodic_axes()[a]) {
        let period = bounds.size()[axis];
        let first = ((min[axis] - bounds.max()[axis]) / period).ceil();
        let copies = ((max[axis] - bounds.min()[axis]) / period).floor() - first + 1.0;
        if copies * shifts.len() as f64 > MOST_COPIES {
            let rule = format!(
                "must lie within {MOST_COPIES} copies of a periodic domain, their distances included; move them into it"
            );
            return Err(Error::invalid(Setting::Obstacles, rule));
        }
        for mut shift in std::mem::take(&mut shifts) {
            for copy in 0..copies as u32 {
                shift[axis] = (first + f64::from(copy)) * period;
                shifts.push(shift);
            }
        }
    }
    Ok(shifts)
}

/// The axis on which a box is longest, and that length.
fn widest_side<const D: usize>([min, max]: &Corners<D>) -> (usize, f64) {
    (0..D)
        .map(|a| (a, max[a] - min[a]))
        .fold((0, 0.0), |best, side| if side.1 > best.1 { side } else { best })
}

/// A point of the plane under another name for its dimension.
fn recast<const FROM: usize, const TO: usize>(point: [f64; FROM]) -> [f64; TO] {
    from_fn(|a| point[a % FROM])
}
