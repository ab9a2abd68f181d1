//! The largest hole that a point set leaves in a domain.
//!
//! Each place has a *clearance*: its distance from the nearest point. [`search`] halves boxes, and
//! drops each whose clearance cannot beat the best so far. In one and two dimensions a box that only
//! a few points can be nearest to is not halved again: [`voronoi`] clips their cells to it and to the
//! domain, and takes the farthest corner. So the diagram is built only where it can matter, and
//! collinear, cocircular and repeated points need no special case. [`region`] says which places count,
//! and [`spheres`] rules out most of a large set before the halving starts.

mod cell;
mod clearance;
mod region;
mod search;
mod spheres;
#[cfg(test)]
mod tests;
mod voronoi;

use super::zones::Zones;
use crate::neighbors::Neighbors;
use crate::{Error, Verdict};
use clearance::Clearance;
pub(super) use clearance::largest_near;
use pds_geom::{Domain, Setting, Spacing};

/// An empty ball whose centre is in the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hole<Point> {
    /// The centre. On the domain's boundary it may lie outside by a rounding error.
    pub center: Point,
    /// The distance from the centre to the nearest point.
    pub radius: f64,
    /// No hole is larger than this. It equals `radius` when the result is exact.
    pub bound: f64,
}

/// The place in the domain that is farthest from every point. Points outside the domain count too.
///
/// In one and two dimensions the result comes from the Voronoi diagram clipped to the domain, and is
/// exact but for the rounding of coordinates. In more dimensions, and for a custom shape, the true
/// radius lies between [`Hole::radius`] and [`Hole::bound`]. They agree to about 1e-10 of the radius
/// for ordinary sets in up to five dimensions. The effort is limited, so above that they may be far apart.
///
/// A window has unseen points around it, so there the result is the largest empty ball that lies
/// wholly in the window. In any other domain, no points leave a hole of infinite radius.
///
/// ```
/// use pds_analysis::largest_hole;
/// use pds_geom::Domain;
///
/// let hole = largest_hole(&[[1.0, 1.0]], &Domain::sized([4.0, 5.0])?)?;
/// assert_eq!((hole.center, hole.radius), ([4.0, 5.0], 5.0));
/// # Ok::<(), pds_analysis::Error>(())
/// ```
///
/// # Errors
/// If a coordinate is NaN or beyond ±1e150, or no point of a custom shape can be found.
pub fn largest_hole<const D: usize>(
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Result<Hole<[f64; D]>, Error> {
    let (tree, zones) = (Neighbors::new(points, domain)?, Zones::default());
    let clearance = Clearance::new(&tree, domain, &zones, Distances::Alike(1.0));
    let no_place =
        || Error::invalid(Setting::Argument("domain"), "has no point that could be found");
    Ok(measure(&clearance, &search::run(&clearance, None)).ok_or_else(no_place)?.0)
}

/// The own distances of the points, and of a point that might be added.
#[derive(Clone, Copy)]
pub(super) enum Distances<'a, const D: usize> {
    /// All have this one.
    Alike(f64),
    /// Each point has its own, and a new one would have that of the spacing.
    Varying(&'a Spacing<D>),
}

/// Records whether the points of `tree` leave room for another in `domain`, outside of `zones`.
pub(super) fn judge<const D: usize>(
    tree: &Neighbors<D>,
    domain: &Domain<D>,
    zones: &Zones<D>,
    distances: Distances<'_, D>,
    verdict: &mut Verdict,
) {
    let clearance = Clearance::new(tree, domain, zones, distances);
    let allowed = clearance.unit * tree.scale * (1.0 + verdict.tolerance);
    if clearance.is_blind(allowed) {
        return verdict.record_no_place(true, true);
    }
    let found = search::run(&clearance, Some(allowed));
    verdict.work = found.cells;
    let resolution = match distances {
        Distances::Alike(_) => None,
        Distances::Varying(spacing) => spacing.resolution(),
    };
    match measure(&clearance, &found) {
        Some((Hole { center, radius, bound }, limit)) => {
            verdict.record_hole(Hole { center: center.to_vec(), radius, bound }, limit, resolution);
        }
        None => {
            verdict.record_no_place(found.bound <= allowed && !zones.is_empty(), zones.has_unseen())
        }
    }
}

/// The hole that is the greatest multiple of the distance required there, and that distance.
fn measure<const D: usize>(
    clearance: &Clearance<'_, D>,
    found: &search::Found<D>,
) -> Option<(Hole<[f64; D]>, f64)> {
    let best = found.best?;
    let length = |value: f64| value * best.required / clearance.tree.scale;
    let hole = Hole {
        center: clearance.region.unscaled(best.place),
        radius: length(best.value),
        bound: length(found.bound.max(best.value)),
    };
    Some((hole, best.required * clearance.unit))
}
