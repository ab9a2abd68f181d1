//! Taking over the open squares of a fast path.

use super::square::{Area, Distances, Group, MOST_SQUARES, Point, Square, Stretch, span_of};
use super::state::Tree;
use crate::field::definition::epoch::Epoch;
use crate::field::engine::buffers::{push, reserve};
use crate::runtime::progress::Halt;
use std::array::from_fn;

/// An open square, with all that the definition knows of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Adopted<const D: usize> {
    pub(crate) corner: [f64; D],
    /// The range of its darts' own distances, if the distance varies.
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) edge: bool,
    pub(crate) suspect: bool,
}

impl<const D: usize> Adopted<D> {
    /// A square under one distance.
    pub(crate) fn uniform(corner: [f64; D], edge: bool) -> Self {
        Self { corner, range: None, edge, suspect: false }
    }
}

/// Something that may block the darts of an adopted square.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Nearby<const D: usize> {
    /// A point, with its own distance.
    Point([f64; D], f64),
    /// A box in doubt: its first and last position, and the greatest distance of a point in it.
    Doubt([[f64; D]; 2], f64),
    /// The corner of a root that is in doubt, under one distance.
    RootInDoubt([f64; D]),
}

impl<const D: usize> Tree<D> {
    /// The most squares for one call of [`Self::adopt`].
    pub(crate) const MOST_ADOPTED: usize = MOST_SQUARES;

    /// Adds a few open squares of `epoch` that lie close together, with all that may reach them.
    pub(crate) fn adopt(
        &mut self,
        epoch: &Epoch<D>,
        squares: impl IntoIterator<Item = Adopted<D>>,
        nearby: impl Iterator<Item = Nearby<D>>,
    ) -> Result<(), Halt> {
        let (start, listed) = (self.open.squares.len(), self.open.lists.len());
        for Adopted { corner, range, edge, suspect } in squares {
            let mut square = Square { suspect, ..Square::new(corner, edge) };
            if let Some(range) = range {
                square.distances = self.distances.len() as u32;
                push(&mut self.distances, Distances { range, ceiling: range[1] })?;
            }
            push(&mut self.open.squares, square)?;
        }
        let squares = start..self.open.squares.len();
        let (area, _) = self.measure(squares.clone(), span_of(epoch.shift));
        let (open, mut group) = (&mut self.open, Group::new(area, squares));
        for thing in nearby {
            let ([first, last], distance) = match thing {
                Nearby::Point(at, distance) => {
                    push(&mut open.lists, self.points.len() as u32)?;
                    push(&mut self.points, Point { at, distance })?;
                    continue;
                }
                Nearby::Doubt(corners, distance) => (corners, distance),
                Nearby::RootInDoubt(at) => ([at, from_fn(|a| at[a] + self.spans[0][a])], 1.0),
            };
            reserve(&mut open.links.0, 1)?;
            open.links.push(&mut group.doubts, self.doubts.len() as u32);
            push(&mut self.doubts, Area { first, last, distance })?;
        }
        let inherited = Stretch::of(listed..open.lists.len());
        push(&mut open.groups, Group { inherited, ..group })
    }
}
