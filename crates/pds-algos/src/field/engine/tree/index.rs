//! Finding the groups that a new point may reach.

use super::lanes::{CHOSEN, FLOATS, below, length_squared, load};
use super::reach::{Reach, SLACK};
use super::square::{Area, Group, greater};
use crate::field::definition::lattice::Lattice;
use crate::field::engine::buffers::reserve;
use crate::runtime::progress::Halt;
use fearless_simd::{f32x8, prelude::*};
use std::array::from_fn;

/// Each node bounds this many groups or nodes, one to a vector lane.
const FAN: usize = FLOATS;

/// Boxes in least distances. They are rough, and a search makes up for that with a longer reach.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Node<const D: usize> {
    first: [[f32; FAN]; D],
    last: [[f32; FAN]; D],
    /// The greatest own distance of a dart in each box.
    ceiling: [f32; FAN],
}

impl<const D: usize> Node<D> {
    const EMPTY: Self = Self {
        first: [[f32::INFINITY; FAN]; D],
        last: [[f32::NEG_INFINITY; FAN]; D],
        ceiling: [0.0; FAN],
    };
}

/// Bounding boxes of the groups, of runs of them, and of runs of those.
///
/// Groups are kept in the order that splitting made them, so a run lies close together. That needs
/// no grid, and so costs nothing where the domain is empty or already covered.
#[derive(Debug, Default)]
pub(super) struct Index<const D: usize> {
    nodes: Vec<Node<D>>,
    /// Where each level starts in `nodes`, the lowest first.
    levels: Vec<usize>,
    /// A bound on every coordinate.
    extent: f32,
    found: [Vec<u32>; 2],
}

impl<const D: usize> Index<D> {
    /// Indexes `groups`, whose coordinates are at most `extent` least distances.
    pub(super) fn build(
        &mut self,
        lattice: &Lattice<D>,
        groups: &[Group<D>],
        extent: f64,
    ) -> Result<(), Halt> {
        self.extent = extent as f32;
        self.levels.clear();
        self.levels.push(0);
        self.nodes.clear();
        reserve(&mut self.nodes, groups.len() / (FAN - 1) + 32)?;
        self.nodes.resize(groups.len().div_ceil(FAN).max(1), Node::EMPTY);
        for (node, run) in self.nodes.iter_mut().zip(groups.chunks(FAN)) {
            for (lane, Group { area, .. }) in run.iter().enumerate() {
                for a in 0..D {
                    node.first[a][lane] = (area.first[a] * lattice.unit[a]) as f32;
                    node.last[a][lane] = (area.last[a] * lattice.unit[a]) as f32;
                }
                node.ceiling[lane] = area.distance as f32;
            }
        }
        let mut level = 0..self.nodes.len();
        while level.len() > 1 {
            self.nodes.resize(level.end + level.len().div_ceil(FAN), Node::EMPTY);
            let (children, parents) = self.nodes[level.start..].split_at_mut(level.len());
            let most = |lanes: [f32; FAN]| lanes.into_iter().fold(f32::NEG_INFINITY, greater);
            for (index, child) in children.iter().enumerate() {
                let (parent, lane) = (&mut parents[index / FAN], index % FAN);
                for a in 0..D {
                    parent.first[a][lane] = -most(child.first[a].map(|x| -x));
                    parent.last[a][lane] = most(child.last[a]);
                }
                parent.ceiling[lane] = most(child.ceiling);
            }
            level = level.end..self.nodes.len();
            self.levels.push(level.start);
        }
        Ok(())
    }

    /// Whether rounding to `f32` is so slight that a search finds hardly any group that is out of
    /// reach.
    pub(super) fn is_sharp(&self) -> bool {
        SLACK * self.extent < 0.1
    }

    /// The indices of all groups that a point in `area` can reach, and perhaps of a few more.
    #[inline(always)]
    pub(super) fn near(&mut self, simd: impl Simd, lattice: &Lattice<D>, area: &Area<D>) -> &[u32] {
        let rough = |at: [f64; D]| -> [f32; D] { from_fn(|a| (at[a] * lattice.unit[a]) as f32) };
        let (first, last, own) = (rough(area.first), rough(area.last), area.distance as f32);
        let reach = Reach::new(lattice, SLACK, self.extent);
        let [mut parents, mut children] = self.found.each_mut();
        parents.clear();
        parents.push(0);
        for &start in self.levels.iter().rev() {
            children.clear();
            for &parent in parents.iter() {
                let node = &self.nodes[start + parent as usize];
                let squared = length_squared::<_, D>(
                    #[inline(always)]
                    |a| {
                        let before = load(simd, &node.first[a]) - last[a];
                        let after = f32x8::splat(simd, first[a]) - load(simd, &node.last[a]);
                        before.max(after).max(0.0)
                    },
                );
                let hits = below(squared, reach.squared(simd, own, load(simd, &node.ceiling)));
                // All lanes are written and the extra ones dropped, which avoids a mispredicted
                // branch.
                let (kept, chosen) = (
                    children.len() + hits.count_ones() as usize,
                    CHOSEN[hits as usize % 256].to_le_bytes(),
                );
                children
                    .extend_from_slice(&chosen.map(|lane| parent * FAN as u32 + u32::from(lane)));
                children.truncate(kept);
            }
            std::mem::swap(&mut parents, &mut children);
        }
        parents
    }
}
