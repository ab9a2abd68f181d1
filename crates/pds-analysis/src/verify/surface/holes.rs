//! The largest hole on a surface, by branch and bound.
//!
//! A place's *share* is its distance from the point that comes nearest to covering it, over the
//! distance required between them. Distance from a point is convex, so no place in a patch is
//! farther from it than a corner is, plus the patch's bulge. A patch is halved until that bound
//! shows that it has no larger hole than one already found, unless [`Cover`] shows that at once.

use super::cover::Cover;
use super::patch::{Corner, Patch, Patches};
use super::sites::{Ball, Sites};
use crate::parallel;
use glam::DVec3;
use std::ops::Range;

/// The shares to which a patch's bound is brought near the largest hole: to look everywhere, to
/// measure that hole, and to reach an answer that hangs on the patch.
const PRECISIONS: [f64; 3] = [1e-2, 1e-5, 1e-12];
/// The patches that one task may halve for each of those ends: so many, and so many for each point
/// and part. Each end has its own count, so that a hard place cannot keep the search from the others.
const EFFORT: [usize; 2] = [10_000_000, 1000];
/// The parts are searched in at most this many tasks.
const TASKS: usize = 64;

/// The place with the greatest share that was found.
#[derive(Clone, Copy)]
pub(super) struct Widest {
    pub(super) center: Corner,
    /// It is negative if no place for a point was found.
    pub(super) share: f64,
    /// The distance required between the centre and its point.
    pub(super) required: f64,
    /// No place has a greater share.
    pub(super) bound: f64,
    /// How many patches were looked at.
    pub(super) patches: usize,
}

/// Finds the largest hole, well enough to tell whether its share is above `allowed`.
pub(super) fn widest(
    patches: &Patches<'_>,
    sites: &Sites,
    two_sided: bool,
    allowed: f64,
) -> Widest {
    let (parts, mesh) = (patches.parts(), patches.surface.mesh().filter(|_| two_sided));
    let (size, rounding) = (parts.div_ceil(TASKS), 8.0 * f64::EPSILON * patches.extent());
    let center = Corner { place: Default::default(), position: DVec3::ZERO };
    let nothing =
        Widest { center, share: -1.0, required: patches.distance, bound: 0.0, patches: 0 };
    let search_from = |widest: Widest, task: usize| {
        let effort = EFFORT[0].saturating_add(EFFORT[1].saturating_mul(sites.balls.len() + size));
        let (side, near, effort) = (DVec3::ZERO, Vec::new(), [effort; 3]);
        let mut search = Search {
            patches,
            sites,
            allowed,
            rounding,
            side,
            near,
            cover: Cover::default(),
            effort,
            widest: Widest { bound: 0.0, patches: 0, ..widest },
        };
        patches.for_each_in(task * size..parts.min((task + 1) * size), |part, patch| {
            search.side = mesh.and_then(|mesh| mesh.face_normal(part)).unwrap_or_default().into();
            if !search.is_covered(&patch) {
                let assessed = search.assess(patch, &None);
                search.descend(&assessed, None);
            }
            !sites.tree.is_stopped()
        });
        search.widest
    };
    // The first task finds a hole that few others beat, which spares the rest from measuring theirs.
    let first = search_from(nothing, 0);
    let others = parallel::map(parts.div_ceil(size) - 1, |task| search_from(first, task + 1));
    std::iter::once(first).chain(others).fold(nothing, |all, one| {
        let bound = all.bound.max(one.bound).max(one.share);
        Widest {
            bound,
            patches: all.patches + one.patches,
            ..if one.share > all.share { one } else { all }
        }
    })
}

/// A patch, and a bound on the shares in it from the point nearest to its middle.
struct Assessed {
    patch: Patch,
    middle: Corner,
    /// The least distance required between the patch and that point.
    required: f64,
    bound: f64,
}

struct Search<'a> {
    patches: &'a Patches<'a>,
    sites: &'a Sites,
    allowed: f64,
    /// A patch this small cannot be halved in the surface's coordinates.
    rounding: f64,
    /// The side of the part that is being searched.
    side: DVec3,
    /// For each small patch on the way down, the points that may be nearest somewhere in it.
    near: Vec<usize>,
    cover: Cover,
    /// What is left for each of the [`PRECISIONS`].
    effort: [usize; 3],
    widest: Widest,
}

impl Search<'_> {
    /// Whether a patch that is about as wide as the distance surely has no larger hole than the widest.
    fn is_covered(&mut self, patch: &Patch) -> bool {
        let doubt = self.patches.bulge(patch) + self.rounding;
        let share = self.widest.share;
        let is_covered =
            share > 0.0 && self.cover.proves(self.sites, (patch, self.side), share, doubt);
        self.widest.patches += usize::from(is_covered);
        is_covered
    }

    /// Tries a place in a patch, and bounds all others. `near` is its parent's stretch of the
    /// points, if that has one.
    fn assess(&mut self, patch: Patch, near: &Option<Range<usize>>) -> Assessed {
        self.widest.patches += 1;
        let middle = self.patches.middle(&patch);
        let nearest = self.nearest(middle, near);
        let (required, bound) = nearest.map_or((0.0, f64::INFINITY), |nearest| {
            let ball = &self.sites.balls[nearest];
            let required = self.sites.rule.between(patch.own[0], ball.own);
            (required, self.patches.farthest(&patch, ball.position) / required)
        });
        if let Some(center) = patch.room(middle).filter(|_| bound > self.widest.share) {
            self.try_place(
                center,
                if center.place == middle.place { nearest } else { self.nearest(center, near) },
            );
        }
        Assessed { patch, middle, required, bound }
    }

    fn descend(&mut self, assessed: &Assessed, near: Option<Range<usize>>) {
        let &Assessed { ref patch, middle, required, bound } = assessed;
        if bound <= self.widest.share {
            return;
        }
        let (start, radius) = (self.near.len(), self.patches.farthest(patch, middle.position));
        // Halving narrows the distances that vertices give, but not those on both sides of a pixel's edge.
        let [least, most] = patch.own;
        let change = if self.patches.spacing.is_some() { 0.0 } else { most - least };
        let is_atom = radius.max(change) <= self.rounding + 1e-13 * most;
        if is_atom || !self.is_worth_halving(bound) {
            if !is_atom || patch.room(middle).is_some() {
                self.widest.bound = self.widest.bound.max(bound);
            }
            return;
        }
        let from = Ball { own: most, ..self.ball(middle) };
        let near = (near.is_some() || radius < required)
            .then(|| self.narrow(&from, bound * (1.0 + 1e-9), radius, near));
        let [first, second] = self.patches.halves(patch);
        let mut open = |half: Option<Patch>| {
            let half = half.filter(|half| near.is_some() || !self.is_covered(half))?;
            Some(self.assess(half, &near))
        };
        let (first, second) = (open(first), open(second));
        // Taking the lower half first would climb every slope in the smallest steps.
        let halves = match (&first, &second) {
            (Some(low), Some(high)) if low.bound < high.bound => [&second, &first],
            _ => [&first, &second],
        };
        for half in halves.into_iter().flatten() {
            self.descend(half, near.clone());
        }
        self.near.truncate(start);
    }

    /// Whether a patch with this bound can change the answer or much enlarge the hole, and there is
    /// effort left to find out. If so, it spends some.
    fn is_worth_halving(&mut self, bound: f64) -> bool {
        let found = self.widest.share;
        let ends = if found <= self.allowed && self.allowed < bound { 3 } else { 2 };
        let serves = |&end: &usize| bound > found * (1.0 + PRECISIONS[end]) && self.effort[end] > 0;
        let end = (0..ends).find(serves).filter(|_| !self.sites.tree.is_stopped());
        end.inspect(|&end| self.effort[end] -= 1).is_some()
    }

    fn ball(&self, corner: Corner) -> Ball {
        Ball { position: corner.position, own: corner.place.w, side: self.side }
    }

    fn nearest(&self, corner: Corner, near: &Option<Range<usize>>) -> Option<usize> {
        let from = self.ball(corner);
        let Some(near) = near else { return self.sites.nearest(&from) };
        let shares = self.near[near.clone()].iter().map(|&at| (self.sites.share(&from, at), at));
        shares
            .reduce(|least, other| if other.0 < least.0 { other } else { least })
            .map(|(_, at)| at)
    }

    /// Takes a place as the largest hole, if it is larger. `nearest` is the point nearest to covering it.
    fn try_place(&mut self, center: Corner, nearest: Option<usize>) {
        let share = nearest.map_or(f64::INFINITY, |at| self.sites.share(&self.ball(center), at));
        if share > self.widest.share {
            let other = nearest.map_or(center.place.w, |at| self.sites.balls[at].own);
            let required = self.sites.rule.between(center.place.w, other);
            self.widest = Widest { center, share, required, ..self.widest };
        }
    }

    /// Lists the points that have at most `share` somewhere within `radius` of `from`.
    fn narrow(
        &mut self,
        from: &Ball,
        share: f64,
        radius: f64,
        near: Option<Range<usize>>,
    ) -> Range<usize> {
        let (start, sites) = (self.near.len(), self.sites);
        let Some(near) = near else {
            sites.search(from, share, radius, &mut |index, _| self.near.push(index));
            return start..self.near.len();
        };
        for slot in near {
            let (index, ball) = (self.near[slot], &sites.balls[self.near[slot]]);
            let reach = share * sites.rule.between(from.own, ball.own) + radius;
            if ball.position.distance_squared(from.position) <= reach * reach {
                self.near.push(index);
            }
        }
        start..self.near.len()
    }
}
