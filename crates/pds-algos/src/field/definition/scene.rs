//! The request as seen from the lattice: which darts count, and how far each keeps others away.

use super::epoch::Epoch;
use super::input::Input;
use super::lattice::{Block, Ends, Lattice};
use crate::numbers::rounding::Rounding;
use pds_geom::{Domain, DomainKind, Error, Overlap, Setting, Shape, Spacing};
use std::array::from_fn;

/// From squares this many halvings under a cell, one on a shape's boundary gets an extra dart at the
/// shape's witness. Random darts alone would need ever more squares to hit a sliver.
pub(crate) const WITNESS_LEVEL: u32 = 10;

/// From this level, a boundary square with no witness counts as empty.
pub(crate) const VOID_LEVEL: u32 = 12;

/// A shape works harder to rule out a square that is narrower than this share of the least distance.
/// Few squares get so small, unless two borders coincide.
const SMALL: f64 = 1.0 / 16.0;

/// A closure may overshoot its bounds by this share, as rounding can make it.
const OVERSHOOT: f64 = 1e-12;

/// A point that is already there: its position, and its own distance in least distances.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Existing<const D: usize> {
    pub(crate) at: [f64; D],
    pub(crate) distance: f64,
}

/// All that is the same for every tile of a run.
pub(crate) struct Scene<const D: usize> {
    pub(crate) lattice: Lattice<D>,
    pub(crate) domain: Domain<D>,
    pub(crate) spacing: Spacing<D>,
    pub(crate) rounding: Rounding<D>,
    pub(crate) first_epoch: Epoch<D>,
    /// The greatest distance, in least distances.
    pub(crate) greatest: f64,
    /// Sorted along the first axis.
    existing: Vec<Existing<D>>,
    /// Whether the domain is a ball that one existing point blocks. If their boundaries coincide, no
    /// square along them would ever be small enough to show that.
    is_blocked_whole: bool,
}

impl<const D: usize> Scene<D> {
    /// The scene without the existing points, which is enough to plan a run.
    pub(crate) fn bare(input: &Input<'_, D>) -> Self {
        let Input { domain, spacing, rounding, .. } = *input;
        let lattice = Lattice::new(domain, spacing, &rounding, input.limit.is_some());
        Self {
            first_epoch: Epoch::first(&lattice, input.seed),
            greatest: spacing.max() / spacing.min(),
            existing: Vec::new(),
            is_blocked_whole: false,
            lattice,
            domain: domain.clone(),
            spacing: spacing.clone(),
            rounding,
        }
    }

    pub(crate) fn new(input: &Input<'_, D>) -> Result<Self, Error> {
        let mut scene = Self::bare(input);
        let (min, max) = (scene.domain.bounds().min(), scene.domain.bounds().max());
        let (ends, reach) = (scene.lattice.ends, 2.0 * scene.spacing.max());
        scene.existing.reserve_exact(input.existing.len());
        for point in input.existing.iter() {
            let point: [f64; D] = from_fn(|a| match ends[a] {
                Ends::Wrap if !(min[a]..max[a]).contains(&point[a]) => {
                    min[a] + (point[a] - min[a]).rem_euclid(max[a] - min[a])
                }
                _ => point[a],
            });
            if (0..D).all(|a| {
                ends[a] != Ends::Walls || (min[a] - reach..max[a] + reach).contains(&point[a])
            }) {
                let inside = from_fn(|a| {
                    if ends[a] == Ends::Walls { point[a].clamp(min[a], max[a]) } else { point[a] }
                });
                let existing = Existing {
                    at: scene.lattice.nearest(point),
                    distance: scene.distance_at(inside)?,
                };
                scene.is_blocked_whole |= scene.blocks_ball(point, existing.distance);
                scene.existing.push(existing);
            }
        }
        scene.existing.sort_unstable_by(|a, b| a.at[0].total_cmp(&b.at[0]));
        Ok(scene)
    }

    /// Whether the domain is a ball in which a point with this own distance leaves no room.
    fn blocks_ball(&self, point: [f64; D], own: f64) -> bool {
        let DomainKind::Ball(ball) = self.domain.kind() else { return false };
        // The rest of the margin covers the rounding of the darts.
        let reach = self.spacing.rule().between(1.0, own) + self.rounding.margin.share / 4.0;
        self.domain.distance(point, ball.center()) + ball.radius() <= reach * self.spacing.min()
    }

    pub(crate) fn is_window(&self) -> bool {
        self.domain.is_window()
    }

    /// Every copy of an existing point that can reach `block`, with positions counted from its corner.
    pub(crate) fn existing_near(&self, block: &Block<D>) -> Vec<Existing<D>> {
        let mut near = Vec::new();
        if self.existing.is_empty() {
            return near;
        }
        let lattice = &self.lattice;
        let root = (1u64 << lattice.bits) as f64;
        let reach =
            lattice.unit.map(|unit| 1.001 * lattice.reach(self.greatest, self.greatest) / unit);
        // A block with its halo spans under three periods, and the reach adds a nearest copy on each side.
        let mut corners = vec![block.low];
        for a in (0..D).filter(|&a| lattice.ends[a] == Ends::Wrap) {
            let period = lattice.whole.size[a];
            let copies = block.low[a].div_euclid(period) - 1
                ..=(block.low[a] + block.size[a] - 1).div_euclid(period) + 1;
            let shifted = |low: [i64; D]| {
                copies
                    .clone()
                    .map(move |k| from_fn(|b| low[b] - if a == b { k * period } else { 0 }))
            };
            corners = corners.into_iter().flat_map(shifted).collect();
        }
        for corner in corners {
            let corner = corner.map(|roots| roots as f64 * root);
            let range = |a: usize| -reach[a]..block.size[a] as f64 * root + reach[a];
            let start =
                self.existing.partition_point(|point| point.at[0] - corner[0] < range(0).start);
            let strip = (self.existing[start..].iter())
                .map(|point| Existing { at: from_fn(|a| point.at[a] - corner[a]), ..*point })
                .take_while(|point| point.at[0] < range(0).end);
            near.extend(strip.filter(|point| (0..D).all(|a| range(a).contains(&point.at[a]))));
        }
        near
    }

    /// A position as the caller gets it.
    #[inline(always)]
    pub(crate) fn point(&self, position: [i64; D]) -> [f64; D] {
        self.rounding.round(self.lattice.place(position))
    }

    /// The least box that holds every point whose position is from `first` to `last`. Rounding is
    /// monotone, so its corners are theirs.
    #[inline]
    fn span(&self, first: [i64; D], last: [i64; D]) -> ([f64; D], [f64; D]) {
        (self.point(first), self.point(last))
    }

    /// How the positions from `first` to `last` lie to the walls and the shape.
    #[inline]
    pub(crate) fn overlap(&self, first: [i64; D], last: [i64; D]) -> Overlap {
        let extent = self.lattice.extent;
        if self.is_blocked_whole || (0..D).any(|a| first[a] >= extent[a]) {
            return Overlap::Outside;
        }
        let in_shape = self.domain.shape().map_or(Overlap::Inside, |shape| {
            let (min, max) = self.span(first, last);
            let is_small = (0..D).all(|a| max[a] - min[a] < SMALL * self.spacing.min());
            shape.tight_overlap(min, max, is_small)
        });
        match in_shape {
            Overlap::Inside if (0..D).any(|a| last[a] >= extent[a]) => Overlap::Partial,
            other => other,
        }
    }

    /// Whether a dart at `position` is within the walls and the shape.
    #[inline]
    pub(crate) fn holds(&self, position: [i64; D]) -> bool {
        (0..D).all(|a| position[a] < self.lattice.extent[a])
            && self.domain.shape().is_none_or(|shape| shape.contains(self.point(position)))
    }

    /// A position of the domain from `first` to `last`, if the shape knows of one.
    pub(crate) fn witness(&self, first: [i64; D], last: [i64; D]) -> Option<[i64; D]> {
        let last = from_fn(|a| last[a].min(self.lattice.extent[a] - 1));
        let (min, max) = self.span(first, last);
        let nearest = self.lattice.nearest(self.domain.shape()?.witness(min, max)?);
        Some(from_fn(|a| (nearest[a] as i64).max(first[a]).min(last[a])))
            .filter(|&position| self.holds(position))
    }

    /// The own distance of a dart at `position`, in least distances.
    #[inline]
    pub(crate) fn distance(&self, position: [i64; D]) -> Result<f64, Error> {
        if self.spacing.is_uniform() { Ok(1.0) } else { self.distance_at(self.point(position)) }
    }

    /// The same at a point as the caller gets it.
    #[inline(always)]
    pub(crate) fn distance_at(&self, point: [f64; D]) -> Result<f64, Error> {
        let (distance, min, max) = (self.spacing.at(point), self.spacing.min(), self.spacing.max());
        if (min * (1.0 - OVERSHOOT)..=max * (1.0 + OVERSHOOT)).contains(&distance) {
            let distance = if distance > min { distance } else { min };
            return Ok(if distance < max { distance } else { max } / min);
        }
        Err(out_of_bounds(distance, [min, max], &point))
    }

    /// The least and greatest own distance from `first` to `last`, in least distances.
    #[inline]
    pub(crate) fn distances(&self, first: [i64; D], last: [i64; D]) -> [f64; 2] {
        let (min, max) = self.span(first, last);
        let range = self.spacing.range_within(&self.domain, min, max);
        range.map(|distance| distance / self.spacing.min())
    }

    /// How a block of roots lies to the walls and the shape. One that crosses a seam may be partial
    /// for that alone.
    pub(crate) fn block_overlap(&self, block: &Block<D>) -> Overlap {
        let bits = self.lattice.bits;
        let first = self.lattice.wrap(block.low.map(|roots| roots << bits));
        let last: [i64; D] = from_fn(|a| first[a] + (block.size[a] << bits) - 1);
        if self.domain.shape().is_some() && self.lattice.wrap(last) != last {
            return Overlap::Partial;
        }
        self.overlap(first, last)
    }

    /// How a block of roots lies to the part of a window whose points are wanted.
    pub(in crate::field) fn view_of(&self, block: &Block<D>) -> Overlap {
        let corner = |roots: [i64; D]| self.point(roots.map(|roots| roots << self.lattice.bits));
        let high = from_fn(|a| block.low[a] + block.size[a]);
        let of = |view: &Domain<D>| view.tight_overlap(corner(block.low), corner(high), false);
        self.domain.view().map_or(Overlap::Inside, of)
    }

    /// Cuts `block` into blocks inside the domain and single roots on its edge, and visits each
    /// with whether it is on the edge. The work follows the outline.
    pub(crate) fn cover(&self, block: Block<D>, visit: &mut impl FnMut(Block<D>, bool)) {
        match self.block_overlap(&block) {
            Overlap::Outside => {}
            Overlap::Inside => visit(block, false),
            Overlap::Partial if block.roots() == 1 => visit(block, true),
            Overlap::Partial => {
                self.halve(&block).into_iter().for_each(|half| self.cover(half, visit))
            }
        }
    }

    /// Cuts off a layer of roots that a wall passes through, or else halves the longest axis.
    fn halve(&self, block: &Block<D>) -> [Block<D>; 2] {
        let lattice = &self.lattice;
        let walled = |a: usize| {
            block.size[a] > 1 && (block.low[a] + block.size[a]) << lattice.bits > lattice.extent[a]
        };
        match (0..D).find(|&a| walled(a)) {
            Some(axis) => block.cut(axis, block.size[axis] - 1),
            None => block.halves(),
        }
    }
}

#[cold]
fn out_of_bounds(distance: f64, [min, max]: [f64; 2], point: &[f64]) -> Error {
    let rule =
        format!("must stay within its bounds of {min} and {max}, but is {distance} at {point:?}");
    Error::invalid(Setting::Argument("distance"), rule)
}
