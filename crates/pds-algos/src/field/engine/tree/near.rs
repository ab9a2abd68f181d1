//! The points near one group, as rough offsets from its corner, eight to a vector.
//!
//! Each test here errs on the safe side. Exact tests decide what is left, so rounding to `f32` never
//! affects the output.

use super::lanes::{FLOATS, below, length_squared, load};
use super::reach::{Reach, SLACK};
use super::square::{Area, Point};
use crate::field::definition::lattice::Lattice;
use crate::field::engine::buffers::reserve;
use crate::runtime::progress::Halt;
use fearless_simd::{f32x8, prelude::*};
use std::array::from_fn;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Row<const D: usize> {
    at: [[f32; FLOATS]; D],
    distance: [f32; FLOATS],
}

/// A rough box: its centre as an offset from the group's corner, and half of each side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rough<const D: usize> {
    pub(super) centre: [f32; D],
    pub(super) half: [f32; D],
}

#[derive(Debug)]
pub(super) struct Near<const D: usize> {
    /// The points' indices in the tree.
    pub(super) indices: Vec<u32>,
    rows: Vec<Row<D>>,
    origin: [f64; D],
    /// A point within this reach surely conflicts, and one beyond `perhaps` surely does not.
    pub(super) surely: Reach,
    perhaps: Reach,
}

impl<const D: usize> Default for Near<D> {
    fn default() -> Self {
        let (surely, perhaps) = Default::default();
        Self { indices: Vec::new(), rows: Vec::new(), origin: [0.0; D], surely, perhaps }
    }
}

impl<const D: usize> Near<D> {
    /// Lays out the points that `indices` now names, for tests within `area`.
    #[inline(always)]
    pub(super) fn fetch(
        &mut self,
        lattice: &Lattice<D>,
        area: &Area<D>,
        points: &[Point<D>],
    ) -> Result<(), Halt> {
        let sides = (0..D).map(|a| (area.last[a] - area.first[a]) * lattice.unit[a]);
        let extent = sides.sum::<f64>() as f32;
        self.surely = Reach::new(lattice, -SLACK, extent);
        self.perhaps = Reach::new(lattice, SLACK, extent);
        self.origin = area.first;
        self.rows.clear();
        let rows = self.indices.len().div_ceil(FLOATS);
        reserve(&mut self.rows, rows)?;
        // A lane that is left over is out of every reach.
        self.rows.resize(rows, Row { at: [[f32::INFINITY; FLOATS]; D], distance: [1.0; FLOATS] });
        for (row, indices) in self.rows.iter_mut().zip(self.indices.chunks(FLOATS)) {
            for (lane, &index) in indices.iter().enumerate() {
                let point = &points[index as usize];
                for a in 0..D {
                    row.at[a][lane] = ((point.at[a] - area.first[a]) * lattice.unit[a]) as f32;
                }
                row.distance[lane] = point.distance as f32;
            }
        }
        Ok(())
    }

    /// The offset of a position from the group's corner, in least distances.
    #[inline(always)]
    pub(super) fn offset(&self, lattice: &Lattice<D>, at: [f64; D]) -> [f32; D] {
        from_fn(|a| ((at[a] - self.origin[a]) * lattice.unit[a]) as f32)
    }

    #[inline(always)]
    pub(super) fn rough(&self, lattice: &Lattice<D>, first: [f64; D], last: [f64; D]) -> Rough<D> {
        Rough {
            centre: self.offset(lattice, from_fn(|a| 0.5 * (first[a] + last[a]))),
            half: from_fn(|a| (0.5 * (last[a] - first[a]) * lattice.unit[a]) as f32),
        }
    }

    /// The offset and the own distance of the point at `place` in the list.
    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> ([f32; D], f32) {
        let (row, lane) = (&self.rows[place / FLOATS], place % FLOATS);
        (from_fn(|a| row.at[a][lane]), row.distance[lane])
    }

    /// Whether some point conflicts with a dart at the offset `at`, unless that is too close to call.
    #[inline(always)]
    pub(super) fn blocks(&self, simd: impl Simd, at: [f32; D], distance: f32) -> Option<bool> {
        if self.any_within(simd, at, distance, self.surely) {
            Some(true)
        } else {
            (!self.any_within(simd, at, distance, self.perhaps)).then_some(false)
        }
    }

    #[inline(always)]
    fn any_within(&self, simd: impl Simd, at: [f32; D], distance: f32, reach: Reach) -> bool {
        let mut hits = 0;
        for row in &self.rows {
            let squared = length_squared::<_, D>(
                #[inline(always)]
                |a| load(simd, &row.at[a]) - at[a],
            );
            hits |= below(squared, reach.squared(simd, distance, load(simd, &row.distance)));
        }
        hits != 0
    }

    /// A bit for each quarter of a square in the plane that one point surely covers, for darts of this
    /// `distance`. `centres` has those of the low and the high quarters on each axis.
    #[inline(always)]
    pub(super) fn covered_quarters(
        &self,
        simd: impl Simd,
        centres: [[f32; 2]; D],
        half: [f32; D],
        distance: f32,
    ) -> u32 {
        let mut hits = 0u32;
        for row in &self.rows {
            let mut far = [[f32x8::splat(simd, 0.0); 2]; D];
            for (a, end) in [(0, 0), (0, 1), (D - 1, 0), (D - 1, 1)] {
                let offset = (load(simd, &row.at[a]) - centres[a][end]).abs() + half[a];
                far[a][end] = offset * offset;
            }
            let reach = self.surely.squared(simd, distance, load(simd, &row.distance));
            for quarter in 0..4 {
                let squared = far[0][quarter % 2] + far[D - 1][quarter / 2];
                hits |= below(squared, reach) << (FLOATS * quarter);
            }
        }
        (0..4)
            .fold(0, |bits, quarter| bits | u32::from(hits.to_le_bytes()[quarter] != 0) << quarter)
    }

    /// Visits the place of each point that may conflict with a dart in `area` of up to this `distance`.
    #[inline(always)]
    pub(super) fn reaching(
        &self,
        simd: impl Simd,
        area: Rough<D>,
        distance: f32,
        visit: impl FnMut(usize),
    ) {
        let inside_out = Rough { half: area.half.map(|half| -half), ..area };
        self.search(simd, inside_out, self.perhaps, distance, visit);
    }

    /// Visits the place of each point that surely conflicts with a dart of this `distance` anywhere
    /// in `area`.
    #[inline(always)]
    pub(super) fn covering(
        &self,
        simd: impl Simd,
        area: Rough<D>,
        distance: f32,
        visit: impl FnMut(usize),
    ) {
        self.search(simd, area, self.surely, distance, visit);
    }

    /// Visits the index of each point that has the farthest corner of `area` within `reach`. If the
    /// half sides of `area` are negative, the same test finds the points that have its nearest
    /// place within `reach`.
    #[inline(always)]
    fn search(
        &self,
        simd: impl Simd,
        area: Rough<D>,
        reach: Reach,
        distance: f32,
        mut visit: impl FnMut(usize),
    ) {
        // Hits are collected first, since a branch for each row would often be mispredicted.
        let mut done = 0;
        while done < self.rows.len() {
            let (start, mut hits) = (done * FLOATS, 0);
            for shift in (0..64).step_by(FLOATS) {
                let Some(row) = self.rows.get(done) else { break };
                let squared = length_squared::<_, D>(
                    #[inline(always)]
                    |a| {
                        let offset = (load(simd, &row.at[a]) - area.centre[a]).abs();
                        (offset + area.half[a]).max(0.0)
                    },
                );
                let reach = reach.squared(simd, distance, load(simd, &row.distance));
                hits |= u64::from(below(squared, reach)) << shift;
                done += 1;
            }
            while hits != 0 {
                visit(start + hits.trailing_zeros() as usize);
                hits &= hits - 1;
            }
        }
    }
}
