//! The parts that every square of an epoch is cut into, and which of them points cover.

use super::blends::Blends;
use super::lanes::{FLOATS, below, length_squared, load};
use super::near::{Near, Rough};
use super::square::span_of;
use crate::field::definition::lattice::Lattice;
use fearless_simd::{f32x8, prelude::*};
use pds_geom::dimension::IS_WEB_PACKAGE;
use std::array::from_fn;

/// At most one part to each lane.
pub(super) struct Parts<const D: usize> {
    /// A bit for each part.
    all: u32,
    /// Whether every axis is halved once.
    quarters: bool,
    /// From the square's corner to each part's, in positions.
    corners: [[f64; D]; FLOATS],
    /// From the square's corner to each part's centre, and half a part's sides, in least distances.
    centres: [[f32; FLOATS]; D],
    half: [f32; D],
    /// From the last part's corner to the first part's end. A point that covers a part covers this.
    shared: Rough<D>,
}

impl<const D: usize> Parts<D> {
    /// The squares with the shifts `to`, in one with the shifts `from`.
    pub(super) fn new(lattice: &Lattice<D>, from: [u32; D], to: [u32; D]) -> Self {
        let (span, before) = (span_of(to), |a: usize| (0..a).map(|b| from[b] - to[b]).sum::<u32>());
        let corners: [[f64; D]; FLOATS] = from_fn(|part| {
            from_fn(|a| {
                (span[a] + 1.0) * (part >> before(a) & ((1 << (from[a] - to[a])) - 1)) as f64
            })
        });
        let length = |a: usize, positions: f64| (positions * lattice.unit[a]) as f32;
        Self {
            all: (1 << (1 << before(D))) - 1,
            quarters: (0..D).all(|a| from[a] == to[a] + 1),
            corners,
            centres: from_fn(|a| from_fn(|part| length(a, corners[part][a] + span[a] / 2.0))),
            half: from_fn(|a| length(a, span[a] / 2.0)),
            shared: Rough {
                centre: from_fn(|a| length(a, span_of(from)[a] / 2.0)),
                half: from_fn(|a| length(a, span[a] - span_of(from)[a] / 2.0)),
            },
        }
    }

    /// The corner of a part of the square at `corner`.
    #[inline(always)]
    pub(super) fn corner(&self, corner: [f64; D], part: usize) -> [f64; D] {
        from_fn(|a| corner[a] + self.corners[part % FLOATS][a])
    }

    /// A bit for each part of the square at the offset `corner` that the `near` points do not
    /// surely cover, for darts whose own distance is at least `least`.
    #[inline(always)]
    pub(super) fn open(
        &self,
        simd: impl Simd,
        (near, blends): (&Near<D>, &mut Blends<D>),
        corner: [f32; D],
        least: f32,
    ) -> u32 {
        if D == 2 && self.quarters {
            let centres = from_fn(|a| [0, 3].map(|part| corner[a] + self.centres[a][part]));
            return self.all & !near.covered_quarters(simd, centres, self.half, least);
        }
        let shared =
            Rough { centre: from_fn(|a| corner[a] + self.shared.centre[a]), ..self.shared };
        let mut centres = [f32x8::splat(simd, 0.0); D];
        for a in 0..D {
            centres[a] = load(simd, &self.centres[a]) + corner[a];
        }
        // In space this gains a tenth, which is not worth its size in the npm package.
        if D >= 3 && !IS_WEB_PACKAGE && self.all > 1 {
            let square = Rough { half: self.shared.centre, ..shared };
            return self.all & !blends.covered(simd, (near, square), (centres, self.half), least);
        }
        let (mut covered, surely) = (0, near.surely);
        near.covering(
            simd,
            shared,
            least,
            #[inline(always)]
            |place| {
                let (at, distance) = near.get(place);
                let squared = length_squared::<_, D>(
                    #[inline(always)]
                    |a| (centres[a] - at[a]).abs() + self.half[a],
                );
                covered |=
                    below(squared, surely.squared(simd, least, f32x8::splat(simd, distance)));
            },
        );
        self.all & !covered
    }
}
