//! The largest hole that a point set leaves in a domain.
//!
//! Each place has a *clearance*: its distance from the nearest point. [`search`] halves boxes, and
//! drops each whose clearance cannot beat the best so far. In one and two dimensions a box that only
//! a few points can be nearest to is not halved again: [`voronoi`] clips their cells to it and to the
//! domain, and takes the farthest corner. So the diagram is built only where it can matter, and
//! collinear, cocircular and repeated points need no special case.

mod cell;
mod clearance;
mod region;
mod search;
#[cfg(test)]
mod tests;
mod voronoi;

use crate::Error;
use crate::neighbors::Neighbors;
use clearance::Clearance;
use pds_geom::{Domain, Setting, Spacing};

/// An empty ball whose centre is in the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hole<const D: usize> {
    /// The centre. On the domain's boundary it may lie outside by a rounding error.
    pub center: [f64; D],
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
) -> Result<Hole<D>, Error> {
    widest_hole(&Neighbors::new(points, domain)?, domain, None).map(|(hole, _)| hole)
}

/// The hole that is the greatest multiple of the distance required there, and that distance.
/// Without a `varying` distance, it is 1 everywhere.
pub(crate) fn widest_hole<const D: usize>(
    tree: &Neighbors<D>,
    domain: &Domain<D>,
    varying: Option<&Spacing<D>>,
) -> Result<(Hole<D>, f64), Error> {
    let clearance = Clearance::new(tree, domain, varying);
    let (best, bound) = search::run(&clearance);
    let best = best.ok_or_else(|| {
        Error::invalid(Setting::Argument("domain"), "has no point that could be found")
    })?;
    let length = |value: f64| value * best.required / tree.scale;
    let hole = Hole {
        center: best.place.map(|x| x / tree.scale),
        radius: length(best.value),
        bound: length(bound),
    };
    Ok((hole, best.required * clearance.unit()))
}
