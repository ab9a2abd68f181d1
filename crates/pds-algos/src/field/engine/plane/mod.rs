//! Fast paths for the first epochs in the plane.
//!
//! Each finds over 99% of the points with vector instructions on a grid, and hands the few squares
//! that are left to the [`Tree`]. The points are those that the tree alone would find.

mod uniform;
mod varying;

use super::patch::Outcome;
use super::tree::{PatchContext, Tree};
use crate::finish::Set;
use crate::runtime::progress::Halt;
use uniform::Uniform;
use varying::Varying;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Plane {
    uniform: Uniform,
    varying: Varying,
}

impl Plane {
    /// Settles a patch, and appends its tile's points to `set` if none is in doubt. It returns no
    /// outcome if no fast path suits the patch.
    #[inline(never)]
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, 2>,
        tree: &mut Tree<2>,
        set: &mut Set<2>,
    ) -> Result<Option<Outcome>, Halt> {
        let (scene, patch) = (context.scene, context.patch);
        match scene.spacing.is_uniform() {
            true if uniform::suits(scene, patch) => self.uniform.settle(context, tree, set),
            false if varying::suits(scene, patch) => self.varying.settle(context, tree, set),
            _ => Ok(None),
        }
    }
}
