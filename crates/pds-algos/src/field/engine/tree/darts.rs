//! The darts of one group, as the definition places them.

use super::context::PatchContext;
use super::rules::EpochRules;
use super::square::{MOST_SQUARES, Point, Square};
use crate::field::definition::epoch::{Darts, Epoch, Rate};
use crate::field::definition::scene::Scene;
use crate::runtime::progress::Halt;
use std::array::from_fn;

/// A dart that no point of an earlier epoch blocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dart<const D: usize> {
    pub(super) point: Point<D>,
    pub(super) square: u32,
    pub(super) group: u32,
}

/// The number of a square's extra dart.
pub(super) const WITNESS: usize = Rate::MOST_DARTS;

/// The darts of one group. They are made a step at a time, in short loops that the processor can overlap.
#[derive(Debug, Default)]
pub(super) struct GroupDarts<const D: usize> {
    /// The first position and the key of each square.
    squares: Vec<([i64; D], u64)>,
    /// Each dart as its square's place in the group, and its number in the square.
    names: Vec<[u8; 2]>,
    pub(super) thrown: Vec<Thrown<D>>,
}

/// A dart in the domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thrown<const D: usize> {
    pub(super) name: [u8; 2],
    pub(super) point: Point<D>,
    /// As the caller would get it, if the distance varies.
    pub(super) place: [f64; D],
}

impl<const D: usize> GroupDarts<D> {
    /// Makes those darts of `squares` that are in the domain, with their distances.
    #[inline(always)]
    pub(super) fn make(
        &mut self,
        context: &PatchContext<'_, '_, D>,
        rules: &EpochRules<D>,
        squares: &mut [Square<D>],
    ) -> Result<(), Halt> {
        let (scene, epoch) = (context.scene, &rules.epoch);
        self.squares.clear();
        self.thrown.clear();
        self.names.resize(MOST_SQUARES * Rate::MOST_DARTS, [0; 2]);
        let mut listed = 0;
        for (place, square) in (0u8..).zip(squares.iter_mut()) {
            let first = context.position(square.corner);
            let darts = epoch.darts(first);
            self.squares.push((first, darts.key));
            if rules.witnesses && square.edge {
                match scene.witness(first, context.positions(square, rules.span).1) {
                    Some(at) => self.add(scene, [place, WITNESS as u8], square, first, at),
                    None if rules.voids => {
                        square.closed = true;
                        continue;
                    }
                    None => {}
                }
            }
            let names = &mut self.names[listed..][..Rate::MOST_DARTS];
            names.copy_from_slice(&from_fn::<_, { Rate::MOST_DARTS }, _>(|j| [place, j as u8]));
            listed += darts.count();
        }
        for index in 0..listed {
            let name @ [place, number] = self.names[index];
            let (square, darts) = (&squares[usize::from(place)], self.darts(epoch, place));
            let (first, position) = (darts.corner, darts.position(number.into()));
            if !square.edge || scene.holds(position) {
                self.add(scene, name, square, first, position);
            }
        }
        if !scene.lattice.uniform {
            for dart in &mut self.thrown {
                dart.point.distance = scene.distance_at(dart.place)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add(
        &mut self,
        scene: &Scene<D>,
        name: [u8; 2],
        square: &Square<D>,
        first: [i64; D],
        position: [i64; D],
    ) {
        let at = from_fn(|a| square.corner[a] + (position[a] - first[a]) as f64);
        let place = if scene.lattice.uniform { at } else { scene.point(position) };
        self.thrown.push(Thrown { name, point: Point { at, distance: 1.0 }, place });
    }

    #[inline(always)]
    pub(super) fn darts<'a>(&self, epoch: &'a Epoch<D>, place: u8) -> Darts<'a, D> {
        let (corner, key) = self.squares[usize::from(place)];
        Darts { epoch, corner, key }
    }
}
