//! The data structures of Poisson-disk sampling, for writing a sampler of your own.
//!
//! | to | use |
//! |---|---|
//! | find the points near a place, in any dimension | [`BackgroundGrid`] |
//! | do that in the plane, however uneven the points are | [`KdTree`] |
//! | test darts and squares against disks in the plane | a [`PlaneGrid`]: [`CellGrid`], [`RadiusGrid`] or [`AccumulatorGrid`] |
//! | cut a box into ever smaller squares | [`Quadtree`] |
//! | choose such a square by area, in constant time | [`ActiveLists`] |
//! | choose anything by a changing weight, in logarithmic time | [`SumTree`] |
//! | search given points, however they are clumped | a [`PointTree`](point_tree::PointTree) |
//! | put places in an order that keeps near ones together | [`z_order`] |
//!
//! Every grid covers a box `[0, size)` with walls or a period on each axis. Nothing here has a
//! random generator: what chooses at random is given uniform numbers.
//!
//! # Example
//!
//! Hierarchical dart throwing (White, Cline and Egbert 2007) fills a torus with a maximal,
//! unbiased set:
//!
//! ```
//! use pds_spatial::{ActiveLists, PlaneGrid, Quadtree, RadiusGrid};
//! use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
//!
//! let (size, distance) = ([30.0, 20.0], 1.0);
//! let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
//! let mut grid = RadiusGrid::new(size, [true, true], distance)?;
//! let tree = Quadtree::new(size, distance)?;
//! let mut active = ActiveLists::new(&tree);
//! tree.base_squares().for_each(|square| active.push(square));
//!
//! let mut points = Vec::new();
//! while let Some(square) = active.choose(|| rng.random(), |_| ()) {
//!     let dart = square.point([rng.random(), rng.random()]);
//!     if grid.is_clear(dart) {
//!         grid.insert(dart);
//!         points.push(dart);
//!     } else {
//!         tree.uncovered_children(square, &grid).for_each(|child| active.push(child));
//!     }
//! }
//! // A maximal set has about 0.697 points for each squared distance.
//! assert!((400..440).contains(&points.len()));
//! # Ok::<(), pds_spatial::Error>(())
//! ```

mod baseline;
mod grid;
mod kd_tree;
pub mod point_tree;
mod prefetch;
mod quadtree;
mod sum_tree;
pub mod z_order;

#[doc(hidden)]
pub use baseline::baseline_vectors;
pub use grid::accumulator::AccumulatorGrid;
pub use grid::background::{BackgroundGrid, Neighbor};
#[doc(hidden)]
pub use grid::memory::ask_for_large_pages;
pub use grid::plane::PlaneGrid;
pub use grid::stencil::{CellGrid, RadiusGrid};
pub use kd_tree::KdTree;
pub use pds_geom::Error;
pub use prefetch::prefetch;
pub use quadtree::active_lists::{ActiveLists, ListStatistics};
pub use quadtree::squares::{Quadtree, Square};
pub use sum_tree::{SumTree, SumTreeKey};
