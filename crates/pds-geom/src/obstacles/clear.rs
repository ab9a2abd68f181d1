//! The places that are clear of all obstacles, as a shape. The default sampler's output depends on
//! its answers for the small boxes that are asked for a witness.

use super::solid::{Probe, SHORT_RING, Solid};
use super::{Obstacle, ObstacleShape, Zone};
use crate::box_index::{BoxIndex, Corners, around, meet, widest_side};
use crate::domain::cells::{Cells, Side, recast};
use crate::segment::{self, Segment};
use crate::{Domain, DomainKind, Error, Overlap, Polygon, Setting, Shape, Spacing, memory};
use std::array::from_fn;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Every question is put to each periodic copy of the obstacles, so there may be only so many.
const MOST_COPIES: f64 = 4096.0;

/// A slanted segment is indexed in stretches whose boxes are about this many times its reach across,
const STRETCH: f64 = 3.0;
/// of which there are at most about this many in all.
const MOST_STRETCHES: f64 = 65_536.0;

/// A simple part of an obstacle.
enum Piece<const D: usize> {
    /// The places near a solid. `spare` is the margin, and the rounding of its coordinates.
    Near { solid: Solid<D>, zone: Zone, spare: f64 },
    /// The inside of a polygon.
    Within(Arc<Polygon>),
}

pub(crate) struct Clear<const D: usize> {
    domain: Domain<D>,
    spacing: Spacing<D>,
    margin: f64,
    obstacles: Arc<Vec<Obstacle<D>>>,
    /// The pieces of lines and polygons.
    pieces: Vec<Piece<D>>,
    /// The numbers of the obstacles that are points. There may be millions, so their pieces, which
    /// come after the others, are made when they are needed.
    points: Vec<u32>,
    /// For each piece, the box beyond which it has no effect. A long segment has one for each stretch.
    index: BoxIndex<D>,
    /// No piece can cover a box that has a longer side than this.
    widest: f64,
    /// The whole periods that take a place of the domain to a copy of it among the pieces.
    shifts: Vec<[f64; D]>,
    /// Whether the domain is a ball within the zone of one point. Their boundaries may coincide.
    is_nowhere: bool,
}

impl<const D: usize> Clear<D> {
    pub(super) fn new(
        obstacles: &Arc<Vec<Obstacle<D>>>,
        domain: &Domain<D>,
        spacing: &Spacing<D>,
        margin: f64,
    ) -> Result<Self, Error> {
        let is_point = |&n: &u32| matches!(obstacles[n as usize].shape, ObstacleShape::Point(_));
        let numbers = (0..obstacles.len() as u32).filter(is_point);
        let stored: usize = obstacles.iter().map(|obstacle| stored_pieces(&obstacle.shape)).sum();
        let count = stored + numbers.clone().count();
        let bytes = stored * size_of::<Piece<D>>() + count * (4 + BoxIndex::<D>::BYTES_PER_BOX);
        memory::check(bytes as f64, format_args!("the {count} points and edges of the obstacles"))?;

        let mut clear = Self {
            domain: domain.clone(),
            spacing: spacing.clone(),
            margin,
            obstacles: obstacles.clone(),
            pieces: Vec::with_capacity(stored),
            points: numbers.collect(),
            index: BoxIndex::new(Vec::new()),
            widest: 0.0,
            shifts: Vec::new(),
            is_nowhere: false,
        };
        obstacles.iter().for_each(|obstacle| clear.store(obstacle));
        let mut boxes = Vec::with_capacity(count);
        boxes.extend(clear.pieces.iter().map(|piece| clear.box_of(piece)));
        boxes.extend((0..clear.points.len()).map(|point| clear.box_of(&clear.point(point))));
        let covered = |(number, corners)| match clear.pieces.get(number) {
            Some(Piece::Near { solid: Solid::Segment(ends), .. }) => 2.0 * reach_of(ends, corners),
            _ => widest_side(corners).1,
        };
        let widest = boxes.iter().enumerate().map(covered).fold(0.0, f64::max);
        Ok(Self {
            widest,
            shifts: shifts(domain, around(boxes.as_flattened().iter().copied()))?,
            index: clear.index_of(boxes),
            is_nowhere: (0..clear.points.len()).any(|point| clear.blocks_whole_ball(point)),
            ..clear
        })
    }

    /// Stores the pieces of a line or polygon.
    fn store(&mut self, obstacle: &Obstacle<D>) {
        let mut add = |solid| self.pieces.push(self.near(solid, obstacle.zone()));
        match &obstacle.shape {
            ObstacleShape::Point(_) => {}
            ObstacleShape::Line(line) => segment::of_line(line).map(Solid::Segment).for_each(add),
            ObstacleShape::Polygon(polygon) => match short_ring(polygon) {
                Some(ring) => add(Solid::Ring(ring.iter().copied().map(recast).collect())),
                None => {
                    let edges = polygon.rings().flat_map(segment::of_ring);
                    edges.for_each(|edge| add(Solid::Segment(edge.map(recast))));
                    self.pieces.push(Piece::Within(polygon.clone()));
                }
            },
        }
    }

    #[inline]
    fn near(&self, solid: Solid<D>, zone: Zone) -> Piece<D> {
        let reach = zone.reach(self.spacing.rule(), self.spacing.max());
        let magnitudes = solid.vertices().as_flattened().iter().map(|x| x.abs());
        let farthest = magnitudes.fold(reach, |far, x| if x > far { x } else { far });
        Piece::Near { solid, zone, spare: self.margin + 16.0 * f64::EPSILON * farthest }
    }

    /// The piece of one of the `points`.
    #[inline]
    fn point(&self, point: usize) -> Piece<D> {
        match self.obstacles[self.points[point] as usize] {
            ref obstacle @ Obstacle { shape: ObstacleShape::Point(at), .. } => {
                self.near(Solid::Segment([at; 2]), obstacle.zone())
            }
            _ => unreachable!("only points are listed"),
        }
    }

    fn box_of(&self, piece: &Piece<D>) -> Corners<D> {
        match piece {
            Piece::Near { solid, zone, spare } => {
                let reach = zone.reach(self.spacing.rule(), self.spacing.max()) + 2.0 * spare;
                let [min, max] = around(solid.vertices().iter().copied());
                [min.map(|x| x - reach), max.map(|x| x + reach)]
            }
            Piece::Within(polygon) => <[_; 2]>::from(polygon.bounds()).map(recast),
        }
    }

    /// Indexes the pieces' boxes. That of a long, slanted segment is nearly all empty, so a row of small
    /// ones takes its place.
    fn index_of(&self, boxes: Vec<Corners<D>>) -> BoxIndex<D> {
        let ends = |number: usize| match self.pieces.get(number) {
            Some(Piece::Near { solid: Solid::Segment(ends), .. }) => Some(*ends),
            _ => None,
        };
        // The second longest side of its box, which is 0 along an axis.
        let slant = |ends: Segment<D>| {
            let (corners @ [min, max], mut second) = (around(ends), 0.0_f64);
            let widest = widest_side(&corners).0;
            (0..D).filter(|&a| a != widest).for_each(|a| second = second.max(max[a] - min[a]));
            second
        };
        let stored = 0..self.pieces.len();
        let least = stored.clone().filter_map(ends).map(slant).sum::<f64>() / MOST_STRETCHES;
        let cut = |number: usize| {
            let ends = ends(number)?;
            let reach = reach_of(&ends, &boxes[number]);
            let count = (slant(ends) / least.max(STRETCH * reach)).ceil();
            (count > 1.0).then_some((ends, reach, count))
        };
        let more: usize = stored.filter_map(cut).map(|(.., count)| count as usize - 1).sum();
        if more == 0 {
            return BoxIndex::new(boxes);
        }
        let all = boxes.len() + more;
        let (mut stretches, mut items) = (Vec::with_capacity(all), Vec::with_capacity(all));
        for (number, &whole) in boxes.iter().enumerate() {
            match cut(number) {
                Some(([from, to], reach, count)) => {
                    let at =
                        |n: u32| from_fn(|a| from[a] + (to[a] - from[a]) * (f64::from(n) / count));
                    stretches.extend((0..count as u32).map(|n| {
                        let [min, max] = around([at(n), at(n + 1)]);
                        [min.map(|x| x - reach), max.map(|x| x + reach)]
                    }));
                }
                None => stretches.push(whole),
            }
            items.resize(stretches.len(), number as u32);
        }
        drop(boxes);
        BoxIndex::of_items(stretches, items)
    }

    fn blocks_whole_ball(&self, point: usize) -> bool {
        let DomainKind::Ball(ball) = self.domain.kind() else { return false };
        let Piece::Near { solid, zone, spare } = self.point(point) else { return false };
        let reach = zone.reach(self.spacing.rule(), self.spacing.min()) + spare / 2.0;
        solid.squared_distance(ball.center()).sqrt() + ball.radius() < reach
    }

    /// The copies of a box that lie among the pieces.
    #[inline]
    fn copies(&self, corners: Corners<D>) -> impl Iterator<Item = Corners<D>> {
        let moved = move |shift: &[f64; D]| corners.map(|corner| from_fn(|a| corner[a] + shift[a]));
        self.shifts.iter().map(moved)
    }

    /// Gives `visit` each piece that may matter to a box, perhaps several times, and some others.
    #[inline]
    fn search(
        &self,
        corners: &Corners<D>,
        mut visit: impl FnMut(&Piece<D>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.index.search(corners, |number| {
            let point;
            visit(match self.pieces.get(number) {
                Some(piece) => piece,
                None => {
                    point = self.point(number - self.pieces.len());
                    &point
                }
            })
        })
    }

    /// Whether a point with an own `distance`, which is at most the spacing's greatest, is clear.
    #[inline]
    pub(crate) fn admits(&self, point: [f64; D], distance: impl Fn() -> f64) -> bool {
        let mut own = None;
        self.copies([point; 2]).all(|[copy, _]| {
            self.search(&[copy; 2], |piece| {
                let is_blocked = match piece {
                    Piece::Near { solid, zone, spare } => {
                        let own = *own.get_or_insert_with(&distance);
                        let reach = zone.reach(self.spacing.rule(), own) + spare;
                        solid.squared_distance(copy) < reach * reach
                    }
                    Piece::Within(polygon) => polygon.contains(recast(copy)),
                };
                if is_blocked { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
            .is_continue()
        })
    }

    /// How a box lies to the clear places, given a way to find the range of own distances in it.
    #[inline]
    pub(super) fn overlap_for(
        &self,
        corners: Corners<D>,
        own_range: impl Fn() -> [f64; 2],
    ) -> Overlap {
        let may_be_covered = widest_side(&corners).1 <= self.widest;
        let (mut own, mut overlap) = (None, Overlap::Inside);
        let _ = self.copies(corners).try_for_each(|copy @ [min, max]| {
            // A segment judges a box by the ball around it. Seeking stretches as far as that ball reaches,
            // and then asking the segment's own box, gives the answers that the uncut segment would.
            let (is_cut, probe) = (self.index.is_cut(), Probe::new(copy));
            self.search(&if is_cut { probe.around_ball() } else { copy }, |piece| {
                let blocked = match piece {
                    Piece::Near { solid, zone, spare } => {
                        let own = *own.get_or_insert_with(&own_range);
                        let reach = own.map(|own| zone.reach(self.spacing.rule(), own) + spare);
                        solid.within_reach(reach, &probe)
                    }
                    Piece::Within(polygon) => polygon.overlap(recast(min), recast(max)),
                };
                overlap = match blocked {
                    Overlap::Outside => return ControlFlow::Continue(()),
                    Overlap::Partial if overlap == Overlap::Partial => overlap,
                    _ if is_cut && !meet(&self.box_of(piece), &copy) => {
                        return ControlFlow::Continue(());
                    }
                    Overlap::Partial => Overlap::Partial,
                    Overlap::Inside => Overlap::Outside,
                };
                let goes_on = may_be_covered && overlap == Overlap::Partial;
                if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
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

impl<const D: usize> Shape<D> for Clear<D> {
    fn bounds(&self) -> ([f64; D], [f64; D]) {
        (self.domain.bounds().min(), self.domain.bounds().max())
    }

    fn contains(&self, point: [f64; D]) -> bool {
        self.admits(point, || self.spacing.at(point).max(self.spacing.min()))
    }

    fn overlap(&self, min: [f64; D], max: [f64; D]) -> Overlap {
        self.overlap_for([min, max], || self.own_range([min, max]))
    }

    fn tight_overlap(&self, min: [f64; D], max: [f64; D], _: bool) -> Overlap {
        if self.is_nowhere { Overlap::Outside } else { self.overlap(min, max) }
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        if const { D != 2 } {
            return;
        }
        let corners = cells.corners().map(recast);
        // A function's range is only probed, and a wrong one would remove clear places.
        let is_probed = self.spacing.resolution().is_some();
        let least = if is_probed { self.spacing.min() } else { self.own_range(corners)[0] };
        if side == Side::Outside {
            return;
        }
        let _ = self.copies(corners).try_for_each(|copy| {
            self.search(&copy, |piece| {
                let shift: [f64; 2] = recast::<D, 2>(from_fn(|a| copy[0][a] - corners[0][a]));
                let moved = |point: [f64; 2], sign: f64| from_fn(|a| point[a] + sign * shift[a]);
                let back = |edge: Segment<2>| edge.map(|end| moved(end, -1.0));
                match piece {
                    Piece::Near { solid, zone, spare } => {
                        // Half of what is spare covers the rounding here.
                        let reach = zone.reach(self.spacing.rule(), least) + spare / 2.0;
                        let edges = solid.edges().map(|edge| back(edge.map(recast)));
                        for edge in edges.clone() {
                            let gap = |at| segment::squared_distance(&edge, at).sqrt() - reach;
                            cells.remove_below_zero(&gap);
                        }
                        if matches!(solid, Solid::Ring(_)) && !cells.is_empty() {
                            let near = edges.filter(|&edge| meet(&around(edge), &cells.corners()));
                            let is_inside =
                                |at| solid.squared_distance(recast(moved(at, 1.0))) < 0.0;
                            cells.cut(&Vec::from_iter(near), Side::Outside, &is_inside);
                        }
                    }
                    Piece::Within(polygon) => {
                        let edges = polygon.edges_in(recast(copy[0]), recast(copy[1]));
                        let edges = Vec::from_iter(edges.into_iter().map(back));
                        cells.cut(&edges, Side::Outside, &|at| polygon.contains(moved(at, 1.0)));
                    }
                }
                if cells.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        });
    }
}

/// How far the box of a segment reaches beyond it. Twice what is spare is in that, and covers the
/// rounding of a place between the ends.
fn reach_of<const D: usize>([from, to]: &Segment<D>, [min, _]: &Corners<D>) -> f64 {
    (0..D).map(|a| from[a].min(to[a]) - min[a]).fold(0.0, f64::max)
}

/// The ring of a polygon that is quicker to test whole than edge by edge.
fn short_ring(polygon: &Polygon) -> Option<&[[f64; 2]]> {
    let mut rings = polygon.rings();
    let is_short = |ring: &&[[f64; 2]]| ring.len() <= SHORT_RING && polygon.parts().len() == 1;
    rings.next().filter(is_short).filter(|_| rings.next().is_none())
}

/// At most how many pieces are stored for an obstacle.
fn stored_pieces<const D: usize>(shape: &ObstacleShape<D>) -> usize {
    match shape {
        ObstacleShape::Point(_) => 0,
        ObstacleShape::Line(line) => line.len(),
        ObstacleShape::Polygon(polygon) if short_ring(polygon).is_some() => 1,
        ObstacleShape::Polygon(polygon) => polygon.rings().map(<[_]>::len).sum::<usize>() + 1,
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
