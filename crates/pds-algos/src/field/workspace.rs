//! One tile, from its block of roots to its points.

use super::lattice::Block;
use super::patch::{Outcome, Patch};
use super::plane::Plane;
use super::setup::Field;
use super::space::{Conditions, Space};
use super::tiling::curve_order;
use super::tree::{PatchContext, Tick, Tree};
use super::tuning::wider;
use crate::finish::Set;
use crate::runtime::progress::Halt;
use std::any::Any;
use std::array::from_fn;

/// One thread's buffers.
#[derive(Debug, Default)]
pub(super) struct Workspace<const D: usize> {
    tree: Tree<D>,
    plane: Plane,
    space: Space,
}

/// How a tile turned out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settled {
    /// It has no room left.
    pub(super) full: bool,
    /// How often it had to be run again with a wider halo.
    pub(super) retries: u32,
}

impl<const D: usize> Workspace<D> {
    /// Fills `set` with the points of `tile` in Z-order, widening the halo until they are certain.
    pub(super) fn tile(
        &mut self,
        field: &Field<D>,
        tile: Block<D>,
        set: &mut Set<D>,
        tick: &mut Tick<'_>,
    ) -> Result<Settled, Halt> {
        let scene = &field.scene;
        let (mut halo, mut retries) = (field.tuning.halo_for(scene, &tile), 0);
        let outcome = loop {
            set.points.clear();
            set.arrivals.clear();
            let fast = self.on_plane(field, tile, halo, set, tick);
            let outcome = match fast.or_else(|| self.in_space(field, tile, halo, set, tick)) {
                Some(outcome) => outcome?,
                None => {
                    self.on_tree(field, &Patch::new(&scene.lattice, tile, halo, true), set, tick)?
                }
            };
            if outcome != Outcome::InDoubt {
                break outcome;
            }
            (halo, retries) = (wider(halo), retries + 1);
        };
        if scene.is_window() {
            let (min, max) = (scene.domain.bounds().min(), scene.domain.bounds().max());
            let inside = |point: [f64; D]| (0..D).all(|a| (min[a]..max[a]).contains(&point[a]));
            let corner =
                |roots: [i64; D]| scene.point(roots.map(|roots| roots << scene.lattice.bits));
            if !(inside(corner(tile.low))
                && inside(corner(from_fn(|a| tile.low[a] + tile.size[a]))))
            {
                set.retain(|_, point, _| inside(point));
            }
        }
        if let Some(view) = scene.domain.view()
            && scene.view_of(&tile) != pds_geom::Overlap::Inside
        {
            set.retain(|_, point, _| view.contains(point));
        }
        Ok(Settled { full: outcome == Outcome::Full, retries })
    }

    /// Takes the fast path, if there is one for this tile.
    fn on_plane(
        &mut self,
        field: &Field<D>,
        tile: Block<D>,
        halo: i64,
        set: &mut Set<D>,
        tick: &mut Tick<'_>,
    ) -> Option<Result<Outcome, Halt>> {
        // Each cast succeeds just when `D` is 2.
        let field: &Field<2> = (field as &dyn Any).downcast_ref()?;
        let tile: Block<2> = *(&tile as &dyn Any).downcast_ref()?;
        let (tree, set) = (
            (&mut self.tree as &mut dyn Any).downcast_mut()?,
            (set as &mut dyn Any).downcast_mut()?,
        );
        let scene = &field.scene;
        let patch = &Patch::new(&scene.lattice, tile, halo, false);
        // Existing points may be several to a cell, which the grid cannot hold.
        let suits = field.tuning.plane
            && field.limit == usize::MAX
            && scene.existing_near(&patch.block).is_empty();
        let mut context =
            PatchContext { scene, patch, limit: field.limit, vectors: field.tuning.vectors, tick };
        suits.then(|| self.plane.settle(&mut context, tree, field.arrivals, set))?.transpose()
    }

    /// Takes the fast path in space, if it suits this tile.
    fn in_space(
        &mut self,
        field: &Field<D>,
        tile: Block<D>,
        halo: i64,
        set: &mut Set<D>,
        tick: &mut Tick<'_>,
    ) -> Option<Result<Outcome, Halt>> {
        // Each cast succeeds just when `D` is 3.
        let field: &Field<3> = (field as &dyn Any).downcast_ref()?;
        let tile: Block<3> = *(&tile as &dyn Any).downcast_ref()?;
        let (tree, set) = (
            (&mut self.tree as &mut dyn Any).downcast_mut()?,
            (set as &mut dyn Any).downcast_mut()?,
        );
        let scene = &field.scene;
        let patch = &Patch::new(&scene.lattice, tile, halo, true);
        let setting = Conditions { halo, finished: &field.finished, arrivals: field.arrivals };
        let mut context =
            PatchContext { scene, patch, limit: field.limit, vectors: field.tuning.vectors, tick };
        field.tuning.in_bins(scene).then(|| self.space.settle(&mut context, &setting, tree, set))
    }

    fn on_tree(
        &mut self,
        field: &Field<D>,
        patch: &Patch<D>,
        set: &mut Set<D>,
        tick: &mut Tick<'_>,
    ) -> Result<Outcome, Halt> {
        let (scene, lattice) = (&field.scene, &field.scene.lattice);
        let mut context =
            PatchContext { scene, patch, limit: field.limit, vectors: field.tuning.vectors, tick };
        let outcome = self.tree.settle(&mut context, &scene.existing_near(&patch.block))?;
        if outcome != Outcome::InDoubt {
            // The curve starts at the tile's corner.
            let found = &mut self.tree.found;
            let halo: [u64; D] =
                from_fn(|a| ((patch.tile.low[a] - patch.block.low[a]) << lattice.bits) as u64);
            found.iter_mut().for_each(|point| point.at = from_fn(|a| point.at[a] - halo[a]));
            found.sort_unstable_by(|a, b| curve_order(&a.at, &b.at));
            let position =
                |at: [u64; D]| from_fn(|a| (patch.tile.low[a] << lattice.bits) + at[a] as i64);
            set.points.extend(found.iter().map(|point| scene.point(position(point.at))));
            if field.arrivals {
                set.arrivals.extend(found.iter().map(|point| point.arrival));
            }
        }
        Ok(outcome)
    }
}
