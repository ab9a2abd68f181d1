//! The points on the boundary of a box, ball or polygon in the plane: its corners, and then its
//! outline. [`skin`] does the like in space. The default sampler fills the inside afterwards, with
//! these as existing points.
//!
//! Nothing on an outline is random. Even gaps make the best nodes, since they keep the inside's points well
//! away from the outline. The output is frozen: see `docs/spec/compositions-v1.md`.

mod nodes;
mod outline;
pub(crate) mod skin;

pub(crate) use nodes::Input;

use crate::runtime::memory;
use crate::runtime::progress::{Halt, Progress};
use nodes::Nodes;
use outline::{Outline, Side};
use pds_geom::Overlap;

/// What a node takes while the outline is walked: its place twice, its distance and its grid entry.
const BYTES_PER_NODE: f64 = 96.0;

/// In least distances: a stretch this short is passed over if neither end is in the domain, as on a
/// spike of no width or along an obstacle.
const SHORT: f64 = 1.0 / 256.0;

/// The boundary's points, corners first.
pub(crate) fn sample(
    input: &Input<'_, 2>,
    progress: &mut Progress<'_>,
) -> Result<Vec<[f64; 2]>, Halt> {
    let outline = Outline::of(input.domain);
    memory::check(outline.length() / input.spacing.max(), BYTES_PER_NODE)?;
    let mut nodes = Nodes::new(input)?;
    for corner in outline.corners_sharpest_first() {
        nodes.try_to_add(corner);
    }
    if input.spacing.is_uniform() {
        for place in outline.evenly_spaced(input.spacing.min() + 2.0 * input.margin) {
            nodes.try_to_add(place);
        }
    }
    for side in outline.sides() {
        progress(0.0)?;
        close_gaps(&mut nodes, input, side, [0.0, 1.0]);
    }
    Ok(nodes.into_added())
}

/// Walks a stretch of `side`, and adds a node at each first place where one fits.
fn close_gaps(nodes: &mut Nodes<'_, 2>, input: &Input<'_, 2>, side: &Side, [from, to]: [f64; 2]) {
    let (half, length) = (from.midpoint(to), side.length() * (to - from));
    let places @ [first, _, last] = [from, half, to].map(|share| side.at(share));
    let least = input.spacing.min();
    if nodes.cover(places.map(|place| place.point))
        || nodes.overlap(first, last) == Overlap::Outside
    {
        return;
    }
    if length <= least {
        nodes.try_to_add(first);
    }
    let is_absent = || {
        length < SHORT * least && [first, last].iter().all(|&end| nodes.in_domain(end).is_none())
    };
    if length > input.margin / 2.0 && !is_absent() {
        close_gaps(nodes, input, side, [from, half]);
        close_gaps(nodes, input, side, [half, to]);
    }
}
