//! Testing many places against their stencils at once.
//!
//! A row of a stencil is four rough positions, or 128 bits, and one multiply-add turns their
//! offsets into four squared lengths. Each 128 bits of a vector hold a different stencil, so the
//! minimum over the rows needs no shuffle across lanes. Narrowing four such vectors to bytes then
//! leaves one lane for each stencil. The same code thus serves every vector width.

use super::layout::SURELY_WITHIN;
use fearless_simd::{prelude::*, u32x4, u32x16};

/// A grid of rough positions as four views, each a row further on. One bounds check serves all four.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a>([&'a [u32]; 4]);

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(super) fn new(cells: &'a [u32], stride: u32) -> Self {
        let stride = stride as usize;
        let len = cells.len() - 3 * stride;
        let view = |row: usize| &cells[row * stride..][..len];
        Self([view(0), view(1), view(2), view(3)])
    }

    /// One row of the stencil that starts at the cell `first`.
    #[inline(always)]
    fn row<S: Simd>(self, simd: S, first: u32, row: usize) -> u32x4<S> {
        u32x4::from_slice(simd, &self.0[row][first as usize..first as usize + 4])
    }

    /// All of that stencil.
    #[inline(always)]
    pub(super) fn stencil<S: Simd>(self, simd: S, first: u32) -> u32x16<S> {
        let low = self.row(simd, first, 0).combine(self.row(simd, first, 1));
        low.combine(self.row(simd, first, 2).combine(self.row(simd, first, 3)))
    }
}

/// Sets `open` to zero for each dart that a point surely blocks, and to all ones for the others.
/// `places` has each dart's stencil and its rough position.
#[inline(always)]
pub(super) fn test_darts<S: Simd>(simd: S, rows: Rows<'_>, places: [&[u32]; 2], open: &mut [u32]) {
    test_each(
        simd,
        rows,
        places,
        [open],
        #[inline(always)]
        |offsets| [offsets],
    );
}

/// Likewise for each quarter of squares that one point surely covers. `places` has their centres, and
/// `step` is the rough offset from there to a quarter's centre, and from that to its corners.
#[inline(always)]
pub(super) fn test_quarters<S: Simd>(
    simd: S,
    rows: Rows<'_>,
    places: [&[u32]; 2],
    step: u32,
    open: [&mut [u32]; 4],
) {
    let step: S::i16s = S::u32s::splat(simd, step).bitcast();
    test_each(
        simd,
        rows,
        places,
        open,
        #[inline(always)]
        |offsets| {
            // To the farthest corner of the low quarter and of the high one. The others mix their axes.
            let (low, high) = ((offsets + step).abs() + step, (offsets - step).abs() + step);
            [low, mix::<S>(high, low), mix::<S>(low, high), high]
        },
    );
}

/// The x of one offset with the y of another.
#[inline(always)]
fn mix<S: Simd>(x: S::i16s, y: S::i16s) -> S::i16s {
    (x.bitcast::<S::u32s>() & 0xffff | y.bitcast::<S::u32s>() & 0xffff_0000).bitcast()
}

/// Makes `K` tests of each place. `offsets` turns those from the place to its stencil's points into
/// one for each test, and a test stays open unless some such offset is surely within the distance.
#[inline(always)]
fn test_each<S: Simd, const K: usize>(
    simd: S,
    rows: Rows<'_>,
    [stencils, rough]: [&[u32]; 2],
    open: [&mut [u32]; K],
    offsets: impl Fn(S::i16s) -> [S::i16s; K] + Copy,
) {
    let (width, quarter) = (S::u32s::LEN, S::u32s::LEN / 4);
    let places = stencils.chunks_exact(width).zip(rough.chunks_exact(width));
    for (index, (stencils, rough)) in places.enumerate() {
        let a = clearances(simd, rows, stencils, rough, offsets);
        let b = clearances(simd, rows, &stencils[quarter..], &rough[quarter..], offsets);
        let c = clearances(simd, rows, &stencils[2 * quarter..], &rough[2 * quarter..], offsets);
        let d = clearances(simd, rows, &stencils[3 * quarter..], &rough[3 * quarter..], offsets);
        for k in 0..K {
            let bytes =
                a[k].saturating_narrow(b[k]).saturating_narrow(c[k].saturating_narrow(d[k]));
            let clear = (bytes.bitcast::<S::u32s>() & 0x8080_8080).simd_eq(0);
            let clear: S::u32s = clear.to_vector().bitcast();
            clear.store_slice(&mut open[k][index * width..][..width]);
        }
    }
}

/// For as many places as a vector has 128 bits, and for each column of their stencils, the least
/// squared length of each test's offsets. It is less the bound, and so negative if surely within.
#[inline(always)]
fn clearances<S: Simd, const K: usize>(
    simd: S,
    rows: Rows<'_>,
    stencils: &[u32],
    rough: &[u32],
    offsets: impl Fn(S::i16s) -> [S::i16s; K],
) -> [S::i32s; K] {
    let places = side_by_side(
        simd,
        #[inline(always)]
        |place| u32x4::splat(simd, rough[place]),
    );
    let mut least = [S::u32s::splat(simd, u32::MAX); K];
    for row in 0..4 {
        let points = side_by_side(
            simd,
            #[inline(always)]
            |place| rows.row(simd, stencils[place], row),
        );
        let offsets = offsets(points - places);
        for k in 0..K {
            let squared = offsets[k].pairwise_dot_product(offsets[k]).bitcast::<S::u32s>();
            least[k] = if row == 0 { squared } else { least[k].min(squared) };
        }
    }
    let mut clearances = [S::i32s::splat(simd, 0); K];
    for k in 0..K {
        clearances[k] = (least[k] - SURELY_WITHIN).bitcast();
    }
    clearances
}

/// A vector of rough positions, made of as many parts of 128 bits as it holds.
#[inline(always)]
fn side_by_side<S: Simd>(simd: S, part: impl Fn(usize) -> u32x4<S>) -> S::i16s {
    let whole = if const { S::u32s::LEN == 4 } {
        S::u32s::from_slice(simd, part(0).as_slice())
    } else if const { S::u32s::LEN == 8 } {
        S::u32s::from_slice(simd, part(0).combine(part(1)).as_slice())
    } else {
        let (low, high) = (part(0).combine(part(1)), part(2).combine(part(3)));
        S::u32s::from_slice(simd, low.combine(high).as_slice())
    };
    whole.bitcast()
}
