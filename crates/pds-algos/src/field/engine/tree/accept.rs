//! Accepting an epoch's darts in time order, and telling the groups that they reach.

use super::context::PatchContext;
use super::darts::Dart;
use super::square::{Area, Point, Square};
use super::state::{Found, Level, Tree};
use crate::field::definition::lattice::Lattice;
use crate::field::engine::buffers::{push, reserve};
use crate::field::engine::patch::Outcome;
use crate::field::engine::time_order;
use crate::runtime::progress::Halt;
use fearless_simd::prelude::*;
use pds_spatial::prefetch;
use std::array::from_fn;

impl<const D: usize> Tree<D> {
    /// Accepts the darts that fit, in time order. It returns an outcome if that ends the patch.
    #[inline(always)]
    pub(super) fn accept(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        epoch: u32,
    ) -> Result<Option<Outcome>, Halt> {
        let lattice = &context.scene.lattice;
        let mut order = std::mem::take(&mut self.order);
        let keys = order.sort(&self.times, |index| context.position(self.darts[index].point.at));
        for (turn, &key) in keys.iter().enumerate() {
            self.prefetch_darts(&keys[turn..]);
            let dart = self.darts[time_order::index(key)];
            let (point, group) = (dart.point, &self.open.groups[dart.group as usize]);
            let conflicts = |other: u32| point.conflicts(lattice, &self.points[other as usize]);
            if self.open.links.iter(group.fresh).any(conflicts) {
                continue;
            }
            let doubted = |doubt: u32| self.doubts[doubt as usize].reaches(lattice, &point.area());
            if context.is_exposed(&point) || self.open.links.iter(group.doubts).any(doubted) {
                if context.in_tile(point.at) {
                    return Ok(Some(Outcome::InDoubt));
                }
                if !self.open.squares[dart.square as usize].closed {
                    self.add_doubt(simd, context, &dart)?;
                }
                continue;
            }
            if context.in_tile(point.at) {
                reserve(&mut self.found, 1)?;
                self.found.push(Found {
                    at: point.at.map(|x| x as i64),
                    arrival: time_order::arrival(epoch, key),
                });
                if self.found.len() >= context.limit {
                    return Ok(Some(Outcome::CutShort));
                }
            }
            for copy in context.copies(point.area()) {
                self.add_point(simd, lattice, Point { at: copy.first, ..point })?;
            }
        }
        self.order = order;
        Ok(None)
    }

    /// Darts that follow each other in time lie anywhere in memory. So this prefetches what the
    /// `next` darts will read, each link of the chain a few darts before the one that depends on
    /// it.
    #[inline(always)]
    fn prefetch_darts(&self, next: &[u64]) {
        let Some(keys) = next.first_chunk::<13>() else { return };
        let group = |turn: usize| self.darts[time_order::index(keys[turn])].group as usize;
        let head = |turn: usize| self.open.groups[group(turn)].fresh as usize;
        prefetch(&self.darts, time_order::index(keys[12]));
        prefetch(&self.open.groups, group(8));
        prefetch(&self.open.links.0, head(4));
        if let Some(&[point, link]) = self.open.links.0.get(head(2)) {
            prefetch(&self.points, point as usize);
            prefetch(&self.open.links.0, link as usize);
        }
    }

    /// Adds `point`, and lists it in the groups that it reaches.
    #[inline(always)]
    pub(super) fn add_point(
        &mut self,
        simd: impl Simd,
        lattice: &Lattice<D>,
        point: Point<D>,
    ) -> Result<(), Halt> {
        let index = self.points.len() as u32;
        self.reach(simd, lattice, &point.area(), |open, group| {
            open.links.push(&mut open.groups[group].fresh, index);
        })?;
        reserve(&mut self.points, 1)?;
        self.points.push(point);
        Ok(())
    }

    /// Visits each open group that `area` reaches. There is room to add one link for each.
    #[inline(always)]
    fn reach(
        &mut self,
        simd: impl Simd,
        lattice: &Lattice<D>,
        area: &Area<D>,
        mut visit: impl FnMut(&mut Level<D>, usize),
    ) -> Result<(), Halt> {
        let sharp = self.index.is_sharp();
        let near = self.index.near(simd, lattice, area);
        reserve(&mut self.open.links.0, near.len())?;
        for group in near.iter().map(|&group| group as usize) {
            if sharp || area.reaches(lattice, &self.open.groups[group].area) {
                visit(&mut self.open, group);
            }
        }
        Ok(())
    }

    /// Lists what a dart in doubt leaves in doubt.
    ///
    /// While squares are large, that is the dart alone, which keeps doubt from spreading far. Later it is
    /// the largest square around the dart that is no wider than a cell at its distance. That closes the
    /// squares within, in every group, which would otherwise multiply, since no point comes to cover them.
    #[inline(always)]
    fn add_doubt(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        dart: &Dart<D>,
    ) -> Result<(), Halt> {
        let (lattice, own) = (&context.scene.lattice, dart.point.distance);
        let narrow = |span: &&[f64; D]| lattice.conflict(lattice.length_squared(**span), own, own);
        let (mut doubt, span) = (dart.point.area(), self.spans[self.spans.len() - 1]);
        let cell = self.spans.iter().find(narrow).copied().filter(|&cell| cell != span);
        if let Some(cell) = cell {
            let square = &self.open.squares[dart.square as usize];
            doubt.first = from_fn(|a| (square.corner[a] as i64 & !(cell[a] as i64)) as f64);
            doubt.last = from_fn(|a| doubt.first[a] + cell[a]);
            // A little more than this square needs, so as to hold its neighbours too.
            doubt.distance = (1.125 * self.distances[square.distances as usize].ceiling)
                .min(context.scene.greatest);
        }
        self.list_doubt(simd, context, doubt, cell.is_some())
    }

    /// Lists a doubt in the open groups that it reaches. If it `closes`, that ends the squares within it.
    #[inline(never)]
    pub(super) fn list_doubt(
        &mut self,
        simd: impl Simd,
        context: &PatchContext<'_, '_, D>,
        doubt: Area<D>,
        closes: bool,
    ) -> Result<(), Halt> {
        let (lattice, span) = (&context.scene.lattice, self.spans[self.spans.len() - 1]);
        // The groups are visited with the rest of the tree borrowed.
        let distances = std::mem::take(&mut self.distances);
        let ceiling = |square: &Square<D>| distances[square.distances as usize].ceiling;
        for copy in context.copies(doubt) {
            let index = self.doubts.len() as u32;
            let visit = |open: &mut Level<D>, group: usize| {
                let group = &mut open.groups[group];
                open.links.push(&mut group.doubts, index);
                if closes && copy.meets(&group.area) {
                    for square in &mut open.squares[group.squares.range()] {
                        let (first, last) = (square.corner, square.last(span));
                        square.closed |=
                            copy.holds(&Area { first, last, distance: ceiling(square) });
                    }
                }
            };
            simd.vectorize(
                #[inline(always)]
                || self.reach(simd, lattice, &copy, visit),
            )?;
            push(&mut self.doubts, copy)?;
        }
        self.distances = distances;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::definition::scene::Scene;
    use crate::field::engine::patch::Patch;
    use crate::request::region::sampler::Sampler;
    use crate::runtime::vector_level::VectorLevel;
    use pds_geom::{Bounds, Domain, Spacing};

    /// The tree once it has tried the whole of a request with this halo and caution, and how that went.
    fn settled(request: &Sampler<3>, halo: i64, caution: f64) -> (Tree<3>, Outcome) {
        let scene = Scene::new(&request.field_input()).unwrap();
        let patch = Patch::new(&scene.lattice, scene.lattice.whole, halo, true);
        let (vectors, tick) = (VectorLevel::detect(), &mut |_| Ok(()));
        let mut context = PatchContext {
            scene: &scene,
            patch: &patch,
            limit: usize::MAX,
            arrivals: false,
            vectors,
            caution,
            tick,
        };
        let mut tree = Tree::default();
        let outcome = tree.settle(&mut context, &[]).unwrap();
        (tree, outcome)
    }

    /// Too little caution may leave the tile in doubt, but must never give other points.
    #[test]
    fn giving_up_the_far_halo_saves_work_and_changes_no_point() {
        let bounds = Bounds::sized([5.0; 3]).unwrap();
        let spacing = Spacing::from_cells(bounds, &[1, 2, 2], &[1.0, 1.5, 2.0, 1.2]).unwrap();
        let request = Sampler::with_spacing(&Domain::window(bounds), spacing);
        let points =
            |tree: &Tree<3>| Vec::from_iter(tree.found.iter().map(|it| (it.at, it.arrival)));
        let (whole, outcome) = settled(&request, 14, f64::INFINITY);
        assert!(outcome == Outcome::Full && whole.found.len() > 20);
        let mut outcomes = Vec::new();
        for caution in [0.05, 0.2, 0.4, 0.7, 1.0] {
            let (tree, outcome) = settled(&request, 14, caution);
            assert!(outcome == Outcome::InDoubt || points(&tree) == points(&whole), "{caution}");
            assert!(tree.points.len() < whole.points.len(), "{caution}");
            outcomes.push(outcome);
        }
        assert_eq!([outcomes[0], outcomes[4]], [Outcome::InDoubt, Outcome::Full]);
    }

    /// A second doubt on one cell shows that the first left squares open in it. Along the rim of a hole
    /// those have no room for a dart, so nothing else closes them and they double in every epoch.
    #[test]
    fn one_doubt_closes_its_whole_cell() {
        let window = Domain::window(Bounds::sized([4.0; 3]).unwrap());
        let (tree, outcome) = settled(&Sampler::new(&window, 1.0).unwrap(), 16, f64::INFINITY);
        assert_eq!(outcome, Outcome::Full);
        let cells = tree.doubts.iter().filter(|doubt| doubt.first != doubt.last);
        let mut cells: Vec<_> = cells.map(|doubt| doubt.first.map(f64::to_bits)).collect();
        cells.sort_unstable();
        assert!(cells.len() > 1000);
        assert!(cells.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
