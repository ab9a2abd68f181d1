//! Taking over the open squares of a fast path.

use super::square::{Area, Distances, Group, MOST_SQUARES, Point, Square, Stretch, span_of};
use super::state::Tree;
use crate::field::buffers::reserve;
use crate::field::epoch::Epoch;
use crate::field::scene::Existing;
use crate::runtime::progress::Halt;
use std::array::from_fn;

/// An open square, with all that the definition knows of it.
#[derive(Clone, Copy, Debug)]
pub(in crate::field) struct Adopted<const D: usize> {
    pub(in crate::field) corner: [f64; D],
    pub(in crate::field) range: [f64; 2],
    pub(in crate::field) edge: bool,
    pub(in crate::field) suspect: bool,
}

impl<const D: usize> Tree<D> {
    /// Adds an open square of `epoch` under one distance. Each of `near` is a point, or the corner of
    /// a root in doubt.
    pub(in crate::field) fn adopt(
        &mut self,
        epoch: &Epoch<D>,
        corner: [f64; D],
        edge: bool,
        near: impl Iterator<Item = ([f64; D], bool)>,
    ) {
        let (open, square) = (&mut self.open, Square::new(corner, edge));
        let area = Area { first: corner, last: square.last(span_of(epoch.shift)), distance: 1.0 };
        let mut group = Group::new(area, open.squares.len()..open.squares.len() + 1);
        let listed = open.lists.len();
        for (at, doubt) in near {
            if doubt {
                open.links.push(&mut group.doubts, self.doubts.len() as u32);
                let last = from_fn(|a| at[a] + self.spans[0][a]);
                self.doubts.push(Area { first: at, last, distance: 1.0 });
            } else {
                open.lists.push(self.points.len() as u32);
                self.points.push(Point { at, distance: 1.0 });
            }
        }
        open.squares.push(square);
        open.groups.push(Group { inherited: Stretch::of(listed..open.lists.len()), ..group });
    }

    /// The most squares for one call of [`Self::adopt_group`].
    pub(in crate::field) const MOST_ADOPTED: usize = MOST_SQUARES;

    /// As [`Self::adopt`], for a few squares that lie close together. Each is a corner, and whether it
    /// is on the edge.
    pub(in crate::field) fn adopt_group(
        &mut self,
        epoch: &Epoch<D>,
        squares: impl Iterator<Item = ([f64; D], bool)>,
        near: impl Iterator<Item = ([f64; D], bool)>,
    ) -> Result<(), Halt> {
        let (start, listed) = (self.open.squares.len(), self.open.lists.len());
        reserve(&mut self.open.squares, Self::MOST_ADOPTED)?;
        self.open.squares.extend(squares.map(|(corner, edge)| Square::new(corner, edge)));
        let squares = start..self.open.squares.len();
        let (area, _) = self.measure(squares.clone(), span_of(epoch.shift));
        let (open, mut group) = (&mut self.open, Group::new(area, squares));
        for (at, doubt) in near {
            if doubt {
                reserve(&mut open.links.0, 1)?;
                reserve(&mut self.doubts, 1)?;
                open.links.push(&mut group.doubts, self.doubts.len() as u32);
                let last = from_fn(|a| at[a] + self.spans[0][a]);
                self.doubts.push(Area { first: at, last, distance: 1.0 });
            } else {
                reserve(&mut open.lists, 1)?;
                reserve(&mut self.points, 1)?;
                open.lists.push(self.points.len() as u32);
                self.points.push(Point { at, distance: 1.0 });
            }
        }
        reserve(&mut open.groups, 1)?;
        open.groups.push(Group { inherited: Stretch::of(listed..open.lists.len()), ..group });
        Ok(())
    }

    /// Adds an open square of `epoch` with the `points` that may reach it, and likewise the `doubts`,
    /// each as its first and last position and its greatest distance.
    pub(in crate::field) fn adopt_varying(
        &mut self,
        epoch: &Epoch<D>,
        Adopted { corner, range, edge, suspect }: Adopted<D>,
        points: impl Iterator<Item = Existing<D>>,
        doubts: impl Iterator<Item = ([[f64; D]; 2], f64)>,
    ) {
        let (open, distances) = (&mut self.open, self.distances.len() as u32);
        let square = Square { distances, suspect, ..Square::new(corner, edge) };
        let area =
            Area { first: corner, last: square.last(span_of(epoch.shift)), distance: range[1] };
        let mut group = Group::new(area, open.squares.len()..open.squares.len() + 1);
        let listed = open.lists.len();
        points.for_each(|Existing { at, distance }| {
            open.lists.push(self.points.len() as u32);
            self.points.push(Point { at, distance });
        });
        doubts.for_each(|([first, last], distance)| {
            open.links.push(&mut group.doubts, self.doubts.len() as u32);
            self.doubts.push(Area { first, last, distance });
        });
        self.distances.push(Distances { range, ceiling: range[1] });
        open.squares.push(square);
        open.groups.push(Group { inherited: Stretch::of(listed..open.lists.len()), ..group });
    }
}
