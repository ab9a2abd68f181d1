//! What a patch knows so far: its points, and where it is in doubt.

use super::doubt::Doubt;
use super::finished::{REACH, Rim};
use super::index::{Entry, Index, Slots};
use super::layout::{BinLayout, Place, Point};
use super::rough::Area;
use crate::field::definition::lattice::CELL_BITS;
use crate::field::definition::scene::Scene;
use crate::field::engine::buffers::reserve;
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use fearless_simd::{Level, dispatch};
use std::array::from_fn;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(super) struct Known {
    pub(super) layout: BinLayout,
    /// The points that were given, and then the kept darts. An index's ids count these.
    pub(super) points: Vec<Point>,
    given: usize,
    pub(super) index: Index,
    pub(super) doubt: Doubt,
}

impl Known {
    /// Starts `patch` with the existing points that reach it, and those of `rims`.
    pub(super) fn reset(
        &mut self,
        scene: &Scene<3>,
        patch: &Patch<3>,
        rims: &[Arc<Rim>],
    ) -> Result<(), Halt> {
        let layout = BinLayout::new(&scene.lattice, patch);
        self.layout = layout;
        self.doubt.clear();
        self.points.clear();
        let existing = scene.existing_near(&patch.block);
        let reaches = |at: &Place| {
            (0..3).all(|a| (-REACH..patch.block.size[a] + REACH).contains(&(at[a] >> CELL_BITS)))
        };
        let finished = (rims.iter().flat_map(|rim| &rim.points))
            .map(|position| from_fn(|a| position[a] - (patch.block.low[a] << CELL_BITS)))
            .filter(reaches)
            .flat_map(|at| layout.copies(at).chain([at]));
        let mut entries = Vec::new();
        for at in existing.iter().map(|point| point.at.map(|x| x as i64)).chain(finished) {
            reserve(&mut self.points, 1)?;
            reserve(&mut entries, 1)?;
            entries.push(Entry::new(&layout, at, self.points.len()));
            self.points.push(Point { at, arrival: 0 });
        }
        self.given = self.points.len();
        entries.sort_unstable_by_key(|entry| entry.bin);
        self.index.reset(&layout)?;
        self.index.insert(&entries)
    }

    /// The darts that were kept, with their copies across seams.
    pub(super) fn kept(&self) -> &[Point] {
        &self.points[self.given..]
    }

    /// Drops all points but the tile's own, and returns those. The index is then out of date.
    pub(super) fn keep_only_tile(&mut self, patch: &Patch<3>) -> &[Point] {
        self.points.drain(..std::mem::take(&mut self.given));
        self.points.retain(|point| patch.in_tile(point.at.map(|x| x >> CELL_BITS)));
        &self.points
    }

    /// The points that may reach an area, given with its bin.
    pub(super) fn near<'a>(
        &'a self,
        vectors: Level,
        area: (usize, Area),
        found: &'a mut Slots,
    ) -> impl Iterator<Item = Place> + use<'a> {
        let ids =
            dispatch!(vectors, simd => self.index.ids_near(simd, &self.layout, area, found).0);
        ids.iter().map(|&id| self.points[id as usize].at)
    }
}
