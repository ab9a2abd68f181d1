//! A point's *footprint*: the pixels that it surely covers in its stencil, which is the 4 x 4 cells
//! around it. Footprints are tabulated by where the point lies in its cell.
//!
//! A cell has 4 x 4 *pixels*, each a bit of a `u16`, row by row. A stencil's cells are numbered likewise.

use std::array::from_fn;
use std::sync::LazyLock;

/// Lengths here are in sixteenths of a cell, and a *place* is a square of that side.
const PLACES: usize = 16;

/// The distance is 16√2 = 22.63 sixteenths of a full cell, and more of a narrower one.
const LEAST_DISTANCE: f64 = 22.62;

/// The most that it can be in cells of at least 0.99 of their full width, and in narrower ones.
const GREATEST_DISTANCES: [f64; 2] = [22.9, 24.0];

/// Added to a place's index, it gives the footprint of a dart in doubt, which closes just its own cell.
pub(super) const IN_DOUBT: u32 = (PLACES * PLACES) as u32;

/// What a blocked dart leaves: no footprint at all.
pub(super) const BLOCKED: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Footprints {
    /// For each footprint, and each row of its stencil: the pixels of four cells that it may leave open.
    pub(super) spared: [[u64; 4]; 2 * PLACES * PLACES],
    /// For cells of either width, and each place: the cells in which a point may conflict with its own.
    pub(super) in_reach: [[u16; PLACES * PLACES]; 2],
}

pub(super) static FOOTPRINTS: LazyLock<Footprints> = LazyLock::new(|| {
    let place = |index: usize| [index % PLACES, index / PLACES % PLACES];
    let spared_in_row = |index: usize, row: usize| {
        let in_cell = |column| spared(place(index), [column, row], index >= IN_DOUBT as usize);
        (0..4).fold(0, |bits, column| bits | u64::from(in_cell(column)) << (16 * column))
    };
    Footprints {
        spared: from_fn(|index| from_fn(|row| spared_in_row(index, row))),
        in_reach: GREATEST_DISTANCES.map(|most| from_fn(|index| in_reach(place(index), most))),
    }
});

/// The pixels of a stencil's `cell` that some point in `place` does not cover.
fn spared(place: [usize; 2], cell: [usize; 2], in_doubt: bool) -> u16 {
    // The distance is a cell's diagonal, so a point covers all of its own.
    if (0..2).all(|a| (-15..=0).contains(&start(place[a], cell[a]))) {
        return 0;
    } else if in_doubt {
        return u16::MAX;
    }
    bits_where(|pixel| {
        let [x, y] = from_fn(|a| {
            let start = start(place[a], cell[a]) + 4 * pixel[a] as i32;
            (start + 4).max(1 - start)
        });
        f64::from(x * x + y * y) >= LEAST_DISTANCE * LEAST_DISTANCE
    })
}

/// The cells of the stencil that come within `distance` of `place`.
fn in_reach(place: [usize; 2], distance: f64) -> u16 {
    bits_where(|cell| {
        let [x, y] = from_fn(|a| {
            let start = start(place[a], cell[a]);
            (start - 1).max(-16 - start).max(0)
        });
        f64::from(x * x + y * y) < distance * distance
    })
}

/// On one axis, where a stencil's `cell` starts, counted from the start of `place`.
fn start(place: usize, cell: usize) -> i32 {
    16 * (cell + place / 8) as i32 - 32 - place as i32
}

/// A bit for each of 4 x 4 things, by its column and row.
fn bits_where(holds: impl Fn([usize; 2]) -> bool) -> u16 {
    (0..16).fold(0, |bits, i| bits | u16::from(holds([i % 4, i / 4])) << i)
}
