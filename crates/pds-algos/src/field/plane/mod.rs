//! A fast path for the first epochs in the plane.
//!
//! It finds over 99% of the points with vector instructions on a grid, and hands the few squares
//! that are left to the [`Tree`]. The points are those that the tree alone would find.

mod uniform;

use super::patch::{Outcome, Patch};
use super::scene::Scene;
use super::tree::{PatchContext, Tree};
use crate::error::Halt;
use crate::finish::Set;
use uniform::Uniform;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Plane {
    uniform: Uniform,
}

/// Whether the fast path can take `patch`.
pub(super) fn suits(scene: &Scene<2>, patch: &Patch<2>) -> bool {
    scene.spacing.is_uniform() && uniform::suits(scene, patch)
}

impl Plane {
    /// Settles a patch that [`suits`], and appends its tile's points to `set` if none is in doubt.
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, 2>,
        tree: &mut Tree<2>,
        arrivals: bool,
        set: &mut Set<2>,
    ) -> Result<Outcome, Halt> {
        self.uniform.settle(context, tree, arrivals, set)
    }
}
