//! Finding a point's *rivals*: the open points that are too close to it.

use super::cloud::Distances;
use super::sketch::{Probe, Sketch, pays};
use super::status::{Group, Status, bits};
use super::tree::Tree;
use fearless_simd::{f64x8, prelude::*};
use pds_geom::Rule;
use pds_spatial::point_tree::{LANES, Query, load};

/// What is too close to one point.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// A squared distance below this.
    Squared(f64),
    /// A distance below the rule's between `own` and the other's distance times `scale`.
    Varying { own: f64, rule: Rule, scale: f64 },
}

impl Reach {
    /// The reach of a point with the distance `own`, when all distances are multiplied by `scale`.
    pub(super) fn new(own: f64, others: Distances<'_>, rule: Rule, scale: f64) -> Self {
        match others {
            Distances::One(other) => {
                Self::Squared(least_square(rule.between(own * scale, other * scale)))
            }
            Distances::Each(_) => Self::Varying { own: own * scale, rule, scale },
        }
    }

    /// A bit for each lane that is too close, given its squared distance and its own distance.
    #[inline(always)]
    fn within<S: Simd>(self, squared: f64x8<S>, others: impl FnOnce() -> f64x8<S>) -> u32 {
        let too_close = match self {
            Self::Squared(limit) => squared.simd_lt(limit),
            Self::Varying { own, rule, scale } => {
                let others = others() * scale;
                squared.sqrt().simd_lt(match rule {
                    Rule::Smaller => others.min(own),
                    Rule::Larger => others.max(own),
                    _ => (others + own) * 0.5,
                })
            }
        };
        too_close.to_bitmask() as u32
    }
}

/// The least number whose root, as rounded, is not below `distance`.
fn least_square(distance: f64) -> f64 {
    let mut square = distance * distance;
    while square.sqrt() < distance {
        square = square.next_up();
    }
    while square > 0.0 && square.next_down().sqrt() >= distance {
        square = square.next_down();
    }
    square
}

/// A search for rivals, with the buffers that one thread needs for it.
pub(super) struct Search<'a> {
    tree: &'a Tree<'a>,
    status: &'a Status<'a>,
    pending: Vec<u32>,
    /// The rivals that the last search found.
    pub(super) found: Vec<Group>,
    /// How many nodes all searches have looked at.
    pub(super) work: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, status: &'a Status<'a>) -> Self {
        Self { tree, status, pending: Vec::new(), found: Vec::new(), work: 0 }
    }

    /// Finds the rivals of `place`, working outward from the node `start`. Those of each node go to
    /// `judge`, and its first answer ends the search.
    #[inline]
    pub(super) fn run(
        &mut self,
        place: &[f64],
        reach: Reach,
        start: usize,
        judge: &mut dyn FnMut(&[Group]) -> Option<Group>,
    ) -> Option<Group> {
        // In few dimensions a search is too short to gain from wider vectors.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = fearless_simd::Level::new().as_avx2().filter(|_| place.len() > 3) {
            return avx2.vectorize(
                #[inline(always)]
                || self.run_with(avx2, place, reach, start, judge),
            );
        }
        self.run_with(pds_spatial::baseline_vectors(), place, reach, start, judge)
    }

    #[inline(always)]
    fn run_with(
        &mut self,
        simd: impl Simd,
        place: &[f64],
        reach: Reach,
        start: usize,
        judge: &mut dyn FnMut(&[Group]) -> Option<Group>,
    ) -> Option<Group> {
        self.found.clear();
        self.pending.clear();
        let sketch = match (&self.tree.sketch, reach) {
            (Some(sketch), Reach::Squared(limit)) if pays(place.len()) => {
                Some(sketch).zip(sketch.probe(place, limit.sqrt()))
            }
            _ => None,
        };
        let (mut top, mut node, mut searched) = (start, start, 0);
        loop {
            let known = self.found.len();
            self.look_in(simd, node, searched, place, (reach, &sketch));
            if self.found.len() > known
                && let Some(answer) = judge(&self.found[known..])
            {
                return Some(answer);
            }
            (node, searched) = match self.pending.pop() {
                Some(node) => (node as usize, 0),
                None if top == 0 => return None,
                None => {
                    let branch;
                    (top, branch) = self.tree.index.nodes()[top].parent();
                    (top, 1 << branch)
                }
            };
        }
    }

    /// Looks at a node's branches, but for those in the mask `searched`.
    #[inline(always)]
    fn look_in(
        &mut self,
        simd: impl Simd,
        number: usize,
        searched: u32,
        place: &[f64],
        (reach, sketch): (Reach, &Option<(&Sketch, Probe)>),
    ) {
        let (tree, status) = (self.tree, self.status);
        let node = &tree.index.nodes()[number];
        let place = Query { coordinates: place, periods: &tree.cloud.periods };
        let squared = place.to_boxes(simd, tree.index.sides(number));
        self.work += 1;
        for branch in
            bits(reach.within(squared, || load(simd, &status.reaches(number))) & !searched)
        {
            if let Some(child) = node.child(branch) {
                if status.is_live(number, branch) {
                    self.pending.push(child as u32);
                }
                continue;
            }
            let (slots, mut open) = (node.slots(branch), status.open(number, branch));
            if let Some((sketch, probe)) = sketch
                && open != 0
            {
                open &= sketch.near(simd, slots.clone(), probe);
            }
            let (columns, mut near) = (tree.index.columns(slots.start), 0);
            for lane in (0..u32::BITS - open.leading_zeros()).step_by(LANES) {
                let squared = place.to_points(simd, &columns[lane as usize..], slots.len());
                let others = || load(simd, &tree.distances[slots.start + lane as usize..]);
                near |= reach.within(squared, others) << lane;
            }
            if near & open != 0 {
                self.found.push(Group {
                    node: number as u32,
                    branch: branch as u8,
                    points: near & open,
                });
            }
        }
    }
}
