//! From one epoch's squares to the next's, a group at a time.

use super::context::PatchContext;
use super::lanes::{CHOSEN, FLOATS};
use super::rules::EpochRules;
use super::square::{Area, Distances, Group, MOST_SQUARES, Square, Stretch, greater, lesser};
use super::state::{Level, Tree};
use crate::field::definition::epoch::halvings;
use crate::field::definition::lattice::Lattice;
use crate::field::engine::buffers::reserve;
use crate::runtime::progress::Halt;
use fearless_simd::prelude::*;
use pds_geom::Overlap;
use pds_spatial::prefetch;
use std::array::from_fn;
use std::ops::Range;

/// A group is halved if it is wider than this many times the least distance in it, down to a few squares.
const WIDEST: f64 = 3.0;

/// Parts narrower than this share of their distance are tested exactly. Left to the rough test, they
/// would multiply without end where disks all but fail to overlap.
const TINY: f64 = 1e-3;

impl<const D: usize> Tree<D> {
    /// Appends to the open squares those parts of the squares of `group`, in `old`, that may have room.
    #[inline(always)]
    pub(super) fn split(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        (old, group): (&Level<D>, &Group<D>),
        rules: &EpochRules<D>,
    ) -> Result<(), Halt> {
        let (lattice, parents) = (&context.scene.lattice, &old.squares[group.squares.range()]);
        self.near.indices.clear();
        reserve(&mut self.near.indices, group.inherited.range().len())?;
        self.near.indices.extend_from_slice(&old.lists[group.inherited.range()]);
        for point in old.links.iter(group.fresh) {
            reserve(&mut self.near.indices, 1)?;
            self.near.indices.push(point);
        }
        self.near.fetch(lattice, &group.area, &self.points)?;

        let (parts, span) = (&rules.parts, rules.span);
        // Listing all the parts first avoids a mispredicted branch for each square.
        let (mut names, mut listed) = ([0; MOST_SQUARES * FLOATS], 0);
        for (place, parent) in parents.iter().enumerate() {
            let least = self.distances[parent.distances as usize].range[0];
            let offset = self.near.offset(lattice, parent.corner);
            let open = parts.open(simd, (&self.near, &mut self.blends), offset, least as f32);
            let open = if parent.closed { 0 } else { open };
            let eight =
                CHOSEN[open as usize % 256] + u64::from_le_bytes([(place * FLOATS) as u8; 8]);
            names[listed..][..FLOATS].copy_from_slice(&eight.to_le_bytes());
            listed += open.count_ones() as usize;
        }
        reserve(&mut self.open.squares, listed)?;
        for name in names[..listed].iter().map(|&name| usize::from(name)) {
            let parent = &parents[name / FLOATS];
            let mut square =
                Square { corner: parts.corner(parent.corner, name % FLOATS), ..*parent };
            let [least, most] = self.distances[parent.distances as usize].range;
            if rules.widest < TINY * least && self.is_covered(lattice, &square, span, least) {
                continue;
            }
            if square.edge {
                let (first, last) = context.positions(&square, span);
                match context.scene.overlap(first, last) {
                    Overlap::Outside => continue,
                    overlap => square.edge = overlap == Overlap::Partial,
                }
            }
            if rules.roughest.is_some_and(|roughest| square.suspect || most - least > roughest) {
                let distances = self.narrow(simd, context, &square, span);
                if distances.ceiling < distances.range[0] {
                    continue;
                }
                square.distances = self.distances.len() as u32;
                reserve(&mut self.distances, 1)?;
                self.distances.push(distances);
            }
            self.open.squares.push(square);
        }
        Ok(())
    }

    /// Starts to fetch the points of the groups that are split `next`, which lie in time order.
    #[inline(always)]
    pub(super) fn prefetch_groups(&self, old: &Level<D>, next: &[Group<D>]) {
        let Some([_, soon, later]) = next.first_chunk() else { return };
        prefetch(&old.links.0, later.fresh as usize);
        for &point in &old.lists[soon.inherited.range()] {
            prefetch(&self.points, point as usize);
        }
        if let Some(&[point, link]) = old.links.0.get(soon.fresh as usize) {
            prefetch(&self.points, point as usize);
            prefetch(&old.links.0, link as usize);
        }
    }

    /// Whether one of the near points conflicts with every dart of `square`.
    #[cold]
    fn is_covered(
        &self,
        lattice: &Lattice<D>,
        square: &Square<D>,
        span: [f64; D],
        least: f64,
    ) -> bool {
        self.near.indices.iter().map(|&index| &self.points[index as usize]).any(|point| {
            let far = point.farthest(lattice, square.corner, square.last(span));
            lattice.conflict(far, least, point.distance)
        })
    }

    /// Asks the spacing for the range of distances in `square`. If the square has no room, the
    /// ceiling that is returned lies below that range.
    #[inline(always)]
    fn narrow(
        &self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        square: &Square<D>,
        span: [f64; D],
    ) -> Distances {
        let (lattice, (first, last)) = (&context.scene.lattice, context.positions(square, span));
        let [low, high] = context.scene.distances(first, last);
        let Distances { range, ceiling } = self.distances[square.distances as usize];
        let range = [greater(low, range[0]), lesser(high, range[1])];
        let (mut ceiling, first, last) = (lesser(ceiling, high), square.corner, square.last(span));
        // Without this, a square across a jump would collect all the small points within the great distance.
        self.near.covering(
            simd,
            self.near.rough(lattice, first, last),
            ceiling as f32,
            #[inline(always)]
            |place| {
                let point = &self.points[self.near.indices[place] as usize];
                let far = point.farthest(lattice, first, last);
                ceiling = match lattice.conflict(far, range[0], point.distance) {
                    true => 0.0,
                    false => lesser(ceiling, lattice.outreaching(far.sqrt(), point.distance)),
                };
            },
        );
        Distances { range, ceiling }
    }

    /// Groups the open squares from `start` on, which came from `parent`. It returns the new groups.
    #[inline(always)]
    pub(super) fn regroup(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        (old, parent): (&Level<D>, &Group<D>),
        start: usize,
        span: [f64; D],
    ) -> Result<Range<usize>, Halt> {
        let (lattice, first_group) = (&context.scene.lattice, self.open.groups.len());
        let mut squares = start..self.open.squares.len();
        while !squares.is_empty() {
            let (area, least) = self.measure(squares.clone(), span);
            let side = |a: usize| (area.last[a] - area.first[a]) * lattice.unit[a];
            let few = squares.len() <= 1 << halvings(D);
            if squares.len() > MOST_SQUARES || !(few || (0..D).all(|a| side(a) <= WIDEST * least)) {
                // From the first corner to the last: an axis on which all squares agree cannot part them.
                let spread = |a: usize| (area.last[a] - area.first[a] - span[a]) * lattice.unit[a];
                let axis =
                    (1..D).fold(0, |best, a| if spread(a) > spread(best) { a } else { best });
                let middle = 0.5 * (area.first[axis] + area.last[axis] - span[axis]);
                let low = partition(&mut self.open.squares[squares.clone()], axis, middle);
                self.ends.push(squares.end);
                squares.end = squares.start + low;
                continue;
            }
            let (open, mut group) = (&mut self.open, Group::new(area, squares.clone()));
            let listed = open.lists.len();
            reserve(&mut open.lists, self.near.indices.len())?;
            let rough = self.near.rough(lattice, area.first, area.last);
            self.near.reaching(simd, rough, area.distance as f32, |place| {
                open.lists.push(self.near.indices[place])
            });
            group.inherited = Stretch::of(listed..open.lists.len());
            for doubt in old.links.iter(parent.doubts) {
                if self.doubts[doubt as usize].reaches(lattice, &area) {
                    reserve(&mut open.links.0, 1)?;
                    open.links.push(&mut group.doubts, doubt);
                }
            }
            reserve(&mut open.groups, 1)?;
            open.groups.push(group);
            squares = squares.end..self.ends.pop().unwrap_or(squares.end);
        }
        Ok(first_group..self.open.groups.len())
    }

    /// The area of some open squares, and the least distance of a dart in them.
    #[inline(always)]
    pub(super) fn measure(&self, squares: Range<usize>, span: [f64; D]) -> (Area<D>, f64) {
        let (mut low, mut high) = ([f64::INFINITY; D], [f64::NEG_INFINITY; D]);
        let (mut least, mut distance) = (f64::INFINITY, 0.0);
        for square in &self.open.squares[squares] {
            low = from_fn(|a| lesser(low[a], square.corner[a]));
            high = from_fn(|a| greater(high[a], square.corner[a]));
            let Distances { range, ceiling } = self.distances[square.distances as usize];
            (least, distance) = (lesser(least, range[0]), greater(distance, ceiling));
        }
        (Area { first: low, last: from_fn(|a| high[a] + span[a]), distance }, least)
    }
}

/// Moves the squares whose corner is below `middle` to the front, and counts them.
#[inline(always)]
fn partition<const D: usize>(squares: &mut [Square<D>], axis: usize, middle: f64) -> usize {
    let mut low = 0;
    for index in 0..squares.len() {
        let below = squares[index].corner[axis] < middle;
        squares.swap(low, index);
        low += usize::from(below);
    }
    low
}
