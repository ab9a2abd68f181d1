//! What finished tiles tell the ones beside them.
//!
//! A dart that conflicts with a point of the result is not kept, whichever of the two arrives first.
//! So a patch can take the points of a finished tile as existing, and needs no halo there. Which tiles
//! are finished depends on the threads, but the points do not.

use super::layout::{Place, Point};
use crate::field::definition::lattice::{Block, CELL_BITS};
use crate::field::definition::scene::Scene;
use crate::field::engine::buffers::push;
use crate::field::engine::patch::Patch;
use crate::runtime::progress::Halt;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// No point reaches farther than this many cells.
pub(super) const REACH: i64 = 2;

/// The oldest rims are forgotten once there are more points or rims than this.
pub(super) const MOST_POINTS: usize = 1 << 20;
const MOST_RIMS: usize = 256;

/// The *rim* of a full tile: the positions of those of its points that may reach out of it.
#[derive(Debug)]
pub(super) struct Rim {
    pub(super) tile: Block<3>,
    pub(super) points: Vec<Place>,
}

impl Rim {
    /// The rim of a patch's tile, from all of the tile's `points`.
    pub(super) fn of(scene: &Scene<3>, patch: &Patch<3>, points: &[Point]) -> Result<Self, Halt> {
        let (tile, mut rim) = (patch.tile, Vec::new());
        let inner = |a: usize| tile.low[a] + REACH..tile.low[a] + tile.size[a] - REACH;
        for position in points.iter().map(|point| patch.position(&scene.lattice, point.at)) {
            if (0..3).any(|a| !inner(a).contains(&(position[a] >> CELL_BITS))) {
                push(&mut rim, position)?;
            }
        }
        rim.shrink_to_fit();
        Ok(Self { tile, points: rim })
    }
}

/// The rims of the tiles that were finished last, on any thread.
#[derive(Debug, Default)]
pub(crate) struct Finished(Mutex<VecDeque<Arc<Rim>>>);

impl Finished {
    fn rims(&self) -> MutexGuard<'_, VecDeque<Arc<Rim>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add(&self, rim: Rim) {
        let mut rims = self.rims();
        rims.push_back(Arc::new(rim));
        let mut points: usize = rims.iter().map(|rim| rim.points.len()).sum();
        while (points > MOST_POINTS || rims.len() > MOST_RIMS)
            && let Some(oldest) = rims.pop_front()
        {
            points -= oldest.points.len();
        }
    }

    /// The rims of the tiles that share a cell with `block`.
    pub(super) fn within(&self, block: &Block<3>) -> Vec<Arc<Rim>> {
        self.rims().iter().filter(|rim| rim.tile.meet(block).is_some()).cloned().collect()
    }
}
