//! Taking over the open squares of a fast path under a varying distance.

use super::square::{Area, Distances, Group, Point, Square, Stretch};
use super::{Tree, span_of};
use crate::field::epoch::Epoch;
use crate::field::scene::Existing;

/// An open square, with all that the definition knows of it.
#[derive(Clone, Copy, Debug)]
pub(in crate::field) struct Adopted<const D: usize> {
    pub(in crate::field) corner: [f64; D],
    pub(in crate::field) range: [f64; 2],
    pub(in crate::field) edge: bool,
    pub(in crate::field) suspect: bool,
}

impl<const D: usize> Tree<D> {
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
