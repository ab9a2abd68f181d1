//! Maximal Poisson-disk sampling from a description of the room that is left: the samplers of
//! Mitchell (2022), and three of those he compares.
//!
//! Five of them pair one of two drivers with one way to describe a grid square's free region.
//!
//! | region | [`arrival`] times | [`sequential`] choice by area |
//! |---|---|---|
//! | triangles and chocks | Deterministic-MPS, ChockSubdivision-MPS | Sequential-MPS |
//! | chords for arcs | | GridOuter-MPS |
//! | polygons for disks | GridInner-MPS | |
//!
//! The sixth, [`voronoi`], has no grid.

mod arrival;
mod free_region;
mod polygon_disks;
mod rectangle;
mod sequential;
mod snapshot;
mod squares;
#[cfg(test)]
mod tests;
pub(crate) mod voronoi;

use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use arrival::{Arrivals, PREPASSES};
use free_region::{Chocks, Chords};
use pds_geom::Pieces;
use polygon_disks::PolygonDisks;
pub use snapshot::Snapshot;
use squares::Squares;

/// With this many sides a polygon reaches 0.12% beyond its disk.
const POLYGON_SIDES: u32 = 64;

/// Deterministic-MPS.
pub(crate) fn deterministic(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let squares = Squares::new(job, 1.0)?;
    let region = Chocks::new(squares.size(), Pieces::sample)?;
    Arrivals::new(job, squares, region)?.run(job, job.options.prepasses.unwrap_or(PREPASSES))
}

/// ChockSubdivision-MPS.
pub(crate) fn chock_subdivision(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let squares = Squares::new(job, 1.0)?;
    let region = Chocks::new(squares.size(), Pieces::sample_by_subdivision)?;
    Arrivals::new(job, squares, region)?.run(job, job.options.prepasses.unwrap_or(PREPASSES))
}

/// GridInner-MPS, which has no pre-pass.
pub(crate) fn grid_inner(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let sides = job.options.polygon_sides.unwrap_or(POLYGON_SIDES);
    let squares = Squares::new(job, polygon_disks::circumradius(sides))?;
    let region = PolygonDisks::new(squares.size(), sides);
    Arrivals::new(job, squares, region)?.run(job, 0)
}

/// Sequential-MPS.
pub(crate) fn sequential(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let squares = Squares::new(job, 1.0)?;
    let region = Chocks::new(squares.size(), Pieces::sample)?;
    sequential::run(job, squares, region)
}

/// GridOuter-MPS.
pub(crate) fn grid_outer(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let squares = Squares::new(job, 1.0)?;
    let region = Chords::new(squares.size())?;
    sequential::run(job, squares, region)
}
