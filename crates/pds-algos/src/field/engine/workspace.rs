//! One tile, from its block of roots to its points.

use super::output::Output;
use super::patch::{Outcome, Patch};
use super::plane::Plane;
use super::setup::Field;
use super::space::Space;
use super::tree::{Tick, Tree};
use super::tuning::wider;
use crate::field::definition::lattice::Block;
use crate::finish::Set;
use crate::runtime::progress::Halt;
use std::any::Any;
use std::array::from_fn;

/// One thread's buffers.
#[derive(Debug, Default)]
pub(crate) struct Workspace<const D: usize> {
    tree: Tree<D>,
    plane: Plane,
    space: Space,
    output: Output,
}

/// How a tile turned out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settled {
    /// It has no room left.
    pub(crate) full: bool,
    /// How often it had to be run again with a wider halo.
    pub(crate) retries: u32,
}

impl<const D: usize> Workspace<D> {
    /// Fills `set` with the points of `tile` in Z-order, widening the halo until they are certain.
    pub(crate) fn tile(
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
            let outcome = self.settle(field, tile, (halo, retries), set, tick)?;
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

    /// Settles `tile` with one width of halo, on the quickest engine that suits it.
    fn settle(
        &mut self,
        field: &Field<D>,
        tile: Block<D>,
        (halo, retries): (i64, u32),
        set: &mut Set<D>,
        tick: &mut Tick<'_>,
    ) -> Result<Outcome, Halt> {
        if let Some((field, tile, tree, set)) =
            in_dimension::<D, 2>(field, tile, &mut self.tree, set)
        {
            let patch = Patch::new(&field.scene.lattice, tile, halo, false);
            if field.tuning.fast_paths
                && field.limit == usize::MAX
                && let Some(outcome) =
                    self.plane.settle(&mut field.context(&patch, tick), tree, set)?
            {
                return Ok(outcome);
            }
        }
        if let Some((field, tile, tree, set)) =
            in_dimension::<D, 3>(field, tile, &mut self.tree, set)
            && field.tuning.in_bins(&field.scene)
        {
            let patch = Patch::new(&field.scene.lattice, tile, halo, true);
            return self.space.settle(
                &mut field.context(&patch, tick),
                halo,
                &field.finished,
                tree,
                set,
            );
        }
        let patch = Patch::new(&field.scene.lattice, tile, halo, true);
        let context = &mut field.context(&patch, tick);
        context.caution = 1.5_f64.powi(retries as i32);
        let outcome = self.tree.settle(context, &field.scene.existing_near(&patch.block))?;
        if outcome != Outcome::InDoubt {
            self.output.append(context, &self.tree.found, set)?;
        }
        Ok(outcome)
    }
}

/// The same arguments as those of dimension `N`, if that is `D`. The compiler decides the casts.
#[inline(always)]
fn in_dimension<'a, const D: usize, const N: usize>(
    field: &'a Field<D>,
    tile: Block<D>,
    tree: &'a mut Tree<D>,
    set: &'a mut Set<D>,
) -> Option<(&'a Field<N>, Block<N>, &'a mut Tree<N>, &'a mut Set<N>)> {
    Some((
        (field as &dyn Any).downcast_ref()?,
        *(&tile as &dyn Any).downcast_ref()?,
        (tree as &mut dyn Any).downcast_mut()?,
        (set as &mut dyn Any).downcast_mut()?,
    ))
}
