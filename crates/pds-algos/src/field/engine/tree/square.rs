//! Open squares, their groups, and what may block the darts in them.
//!
//! Positions are whole numbers in `f64`, counted from the patch's corner.

use super::lanes::FLOATS;
use crate::field::definition::lattice::Lattice;
use std::array::from_fn;
use std::ops::Range;

/// A group of more squares than this is halved. A byte can then name any part of any of them.
pub(super) const MOST_SQUARES: usize = 256 / FLOATS;

/// From the first position of a square to its last.
pub(super) fn span_of<const D: usize>(shift: [u32; D]) -> [f64; D] {
    shift.map(|shift| ((1u64 << shift) - 1) as f64)
}

/// The end of a linked list.
pub(super) const NONE: u32 = u32::MAX;

/// A square that may still have room.
#[derive(Clone, Copy, Debug)]
pub(super) struct Square<const D: usize> {
    pub(super) corner: [f64; D],
    /// The index of its [`Distances`], which it shares with its parent until it asks for its own.
    pub(super) distances: u32,
    /// A dart of this square or an ancestor had a distance outside the range, so probing the
    /// distance function has missed a feature.
    pub(super) suspect: bool,
    /// It may be partly outside the domain.
    pub(super) edge: bool,
    /// It is in doubt or empty, and so will have no parts.
    pub(super) closed: bool,
}

/// The own distances that the darts of a square can have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Distances {
    /// A dart is dropped unless its own distance is in this range.
    pub(super) range: [f64; 2],
    /// A dart of a greater distance than this is dropped or surely blocked.
    pub(super) ceiling: f64,
}

/// A few squares that lie close together, and so share one list of the points that can reach them.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Group<const D: usize> {
    /// The heads of two linked lists: the points that were accepted since the group was made, and
    /// all doubts that can reach it.
    pub(super) fresh: u32,
    pub(super) doubts: u32,
    pub(super) squares: Stretch,
    /// The points that could reach the group when it was made, in its level's lists.
    pub(super) inherited: Stretch,
    /// The box of the squares, and the greatest of their ceilings.
    pub(super) area: Area<D>,
}

/// A range of indices.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch([u32; 2]);

/// An accepted or existing point, or a copy of one across a seam.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point<const D: usize> {
    pub(super) at: [f64; D],
    pub(super) distance: f64,
}

/// A box that may have points anywhere, with distances up to `distance`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area<const D: usize> {
    pub(super) first: [f64; D],
    pub(super) last: [f64; D],
    pub(super) distance: f64,
}

/// `f64::max` without its care for NaN, which costs three more instructions.
#[inline(always)]
pub(super) fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// `f64::min`, likewise.
#[inline(always)]
pub(super) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

impl<const D: usize> Square<D> {
    /// A square whose darts may have any distance.
    pub(super) fn new(corner: [f64; D], edge: bool) -> Self {
        Self { corner, distances: 0, suspect: false, edge, closed: false }
    }

    /// The high corner, given the span from the first position to the last.
    #[inline(always)]
    pub(super) fn last(&self, span: [f64; D]) -> [f64; D] {
        from_fn(|a| self.corner[a] + span[a])
    }
}

impl<const D: usize> Group<D> {
    /// A group with no lists yet.
    #[inline(always)]
    pub(super) fn new(area: Area<D>, squares: Range<usize>) -> Self {
        let (squares, inherited) = (Stretch::of(squares), Stretch::default());
        Self { area, squares, inherited, fresh: NONE, doubts: NONE }
    }
}

impl Stretch {
    #[inline(always)]
    pub(super) fn of(range: Range<usize>) -> Self {
        Self([range.start as u32, range.end as u32])
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.0[0] as usize..self.0[1] as usize
    }
}

impl<const D: usize> Point<D> {
    #[inline(always)]
    pub(super) fn area(&self) -> Area<D> {
        Area { first: self.at, last: self.at, distance: self.distance }
    }

    /// The squared distance to the farthest position from `first` to `last`.
    #[inline(always)]
    pub(super) fn farthest(&self, lattice: &Lattice<D>, first: [f64; D], last: [f64; D]) -> f64 {
        lattice.length_squared(from_fn(|a| greater(self.at[a] - first[a], last[a] - self.at[a])))
    }

    #[inline(always)]
    pub(super) fn conflicts(&self, lattice: &Lattice<D>, other: &Self) -> bool {
        let squared = lattice.length_squared(from_fn(|a| other.at[a] - self.at[a]));
        lattice.conflict(squared, self.distance, other.distance)
    }
}

impl<const D: usize> Area<D> {
    /// Whether a point of this area could conflict with one of `other`.
    #[inline(always)]
    pub(super) fn reaches(&self, lattice: &Lattice<D>, other: &Self) -> bool {
        let gap = from_fn(|a| {
            greater(greater(other.first[a] - self.last[a], self.first[a] - other.last[a]), 0.0)
        });
        lattice.conflict(lattice.length_squared(gap), other.distance, self.distance)
    }

    /// Whether the two boxes share a position.
    #[inline(always)]
    pub(super) fn meets(&self, other: &Self) -> bool {
        (0..D).all(|a| self.first[a] <= other.last[a] && other.first[a] <= self.last[a])
    }

    /// Whether every point that `other` may have is one that this area may have.
    #[inline(always)]
    pub(super) fn holds(&self, other: &Self) -> bool {
        (0..D).all(|a| self.first[a] <= other.first[a] && other.last[a] <= self.last[a])
            && other.distance <= self.distance
    }
}

/// Linked lists of indices, all in one arena.
#[derive(Debug, Default)]
pub(super) struct Links(pub(super) Vec<[u32; 2]>);

impl Links {
    #[inline(always)]
    pub(super) fn push(&mut self, head: &mut u32, item: u32) {
        self.0.push([item, *head]);
        *head = self.0.len() as u32 - 1;
    }

    #[inline(always)]
    pub(super) fn iter(&self, mut head: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let [item, next] = *self.0.get(head as usize)?;
            head = next;
            Some(item)
        })
    }
}
