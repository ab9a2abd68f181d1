//! Throwing one group's darts.

use super::context::PatchContext;
use super::darts::{Dart, Thrown, WITNESS};
use super::rules::EpochRules;
use super::square::Distances;
use super::state::Tree;
use crate::field::engine::buffers::reserve;
use crate::runtime::progress::Halt;
use fearless_simd::prelude::*;

impl<const D: usize> Tree<D> {
    /// Collects the darts of an open group that the near points do not block.
    #[inline(always)]
    pub(super) fn throw(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        rules: &EpochRules<D>,
        group: usize,
    ) -> Result<(), Halt> {
        let (lattice, range) = (&context.scene.lattice, self.open.groups[group].squares.range());
        let squares = &mut self.open.squares[range.clone()];
        self.group_darts.make(context, rules, squares)?;
        reserve(&mut self.darts, self.group_darts.thrown.len())?;
        reserve(&mut self.times, self.group_darts.thrown.len())?;
        for &Thrown { name: [place, number], point, .. } in &self.group_darts.thrown {
            if !lattice.uniform {
                let square = &mut squares[usize::from(place)];
                let Distances { range, ceiling } = self.distances[square.distances as usize];
                if !(range[0]..=ceiling).contains(&point.distance) {
                    square.suspect |= !(range[0]..=range[1]).contains(&point.distance);
                    continue;
                }
            }
            let conflicts = |&other: &u32| point.conflicts(lattice, &self.points[other as usize]);
            let offset = self.near.offset(lattice, point.at);
            let blocked = self.near.blocks(simd, offset, point.distance as f32);
            if blocked.unwrap_or_else(|| self.near.indices.iter().any(conflicts)) {
                continue;
            }
            let darts = self.group_darts.darts(&rules.epoch, place);
            self.times.push(match usize::from(number) {
                WITNESS => rules.epoch.witness_time(darts.corner),
                number => darts.time(number),
            });
            let square = (range.start + usize::from(place)) as u32;
            self.darts.push(Dart { point, square, group: group as u32 });
        }
        Ok(())
    }
}
