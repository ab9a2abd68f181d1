//! Holding disks or balls to their two promises: within the walls, and clear of each other.

use crate::neighbors::{Neighbors, check_points};
use crate::verify::pairs::tightest_pair;
use crate::verify::subset::check_distances;
use crate::verify::verdict::write_separated;
use crate::{Error, WorstPair};
use pds_geom::{Ball, Domain, DomainKind, Polygon, Rule, Setting, Surface};
use std::fmt;

/// Whether some disks or balls are within their domain and clear of each other, with the evidence.
///
/// It displays as three lines. They count balls from 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackingVerdict {
    /// The number of balls.
    pub count: usize,
    /// How many of them are not wholly in the domain.
    pub outside: usize,
    /// The index of the first of those.
    pub first_outside: Option<usize>,
    /// `None` if there is no pair.
    pub worst_pair: Option<WorstPair>,
    /// The sum of their areas or volumes, over that of the domain.
    pub fraction: f64,
}

impl PackingVerdict {
    /// Whether no ball crosses a wall. There is no tolerance.
    pub fn is_inside(&self) -> bool {
        self.outside == 0
    }

    /// Whether no two balls overlap. They may touch. There is no tolerance.
    pub fn is_separated(&self) -> bool {
        self.worst_pair.is_none_or(WorstPair::is_separated)
    }

    /// Whether no fault was found.
    pub fn passed(&self) -> bool {
        self.is_inside() && self.is_separated()
    }
}

impl fmt::Display for PackingVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, outside, .. } = self;
        f.write_str("inside:    ")?;
        match self.first_outside.map(|index| index + 1) {
            None => write!(f, "yes, {count} of {count} are within the walls"),
            Some(first) => {
                write!(
                    f,
                    "NO, {outside} of {count} are not within the walls; the first is point {first}"
                )
            }
        }?;
        f.write_str("\nseparated: ")?;
        write_separated(self.worst_pair, f)?;
        write!(f, "\nfraction:  {:.6}", self.fraction)
    }
}

/// Checks anyone's disks or balls in a box, periodic box, ball or polygon. A fault in them is not an
/// error, but part of the verdict.
///
/// Every edge of a polygon is a wall. A ball may cross a seam, but not be wider than the period.
///
/// ```
/// use pds_analysis::{Domain, verify_packing};
///
/// let tray = Domain::sized([5.0, 3.0])?;
/// assert!(verify_packing(&tray, &[[1.5, 1.5], [4.0, 1.5]], &[3.0, 2.0])?.passed());
/// assert!(!verify_packing(&tray, &[[1.5, 1.5], [4.0, 2.5]], &[3.0, 2.0])?.is_inside());
/// # Ok::<(), pds_analysis::Error>(())
/// ```
///
/// # Errors
/// If the domain is of another kind, a coordinate is NaN or beyond ±1e150, or there is not one
/// diameter between 1e-150 and 1e150 for each centre.
pub fn verify_packing<const D: usize>(
    domain: &Domain<D>,
    centers: &[[f64; D]],
    diameters: &[f64],
) -> Result<PackingVerdict, Error> {
    check_points(Setting::Argument("centers"), centers)?;
    check_distances(Setting::Sizes, diameters, centers.len(), 1e-150)?;
    let walls = Walls::of(domain)?;
    let mut outside = (0..centers.len()).filter(|&n| !walls.hold(centers[n], diameters[n] / 2.0));
    let first_outside = outside.next();

    let balls = centers.iter().copied().zip(diameters.iter().copied());
    let tree = Neighbors::with_distances(balls, domain)?;
    let worst_pair = tightest_pair(&tree, Rule::Mean, centers.len()).map(|pair| WorstPair {
        indices: pair.indices,
        with_existing: false,
        distance: pair.distance,
        required: Rule::Mean.between(diameters[pair.indices[0]], diameters[pair.indices[1]]),
    });
    let powers = diameters.iter().fold(0.0, |sum, own| sum + own.powi(D as i32));
    Ok(PackingVerdict {
        count: centers.len(),
        outside: first_outside.map_or(0, |_| 1 + outside.count()),
        first_outside,
        worst_pair,
        fraction: powers * Ball::new([0.0; D], 0.5)?.volume() / domain.volume(),
    })
}

struct Walls<'a, const D: usize> {
    domain: &'a Domain<D>,
    /// The edges, if the domain is a polygon.
    outline: Option<Surface>,
}

impl<'a, const D: usize> Walls<'a, D> {
    fn of(domain: &'a Domain<D>) -> Result<Self, Error> {
        let outline = match domain.kind() {
            DomainKind::Box | DomainKind::Ball(_) => None,
            DomainKind::Polygon(polygon) => Some(outline(polygon)?),
            kind => {
                let rule = format!("of a packing must be a box, a ball or a polygon, not a {kind}");
                return Err(Error::invalid(Setting::Argument("domain"), rule));
            }
        };
        Ok(Self { domain, outline })
    }

    fn hold(&self, center: [f64; D], radius: f64) -> bool {
        let (bounds, wraps) = (self.domain.bounds(), self.domain.periodic_axes());
        let in_box = |a: usize| match wraps[a] {
            true => bounds.size()[a] / 2.0,
            false => (center[a] - bounds.min()[a]).min(bounds.max()[a] - center[a]),
        };
        let room = match (self.domain.kind(), &self.outline) {
            (DomainKind::Ball(ball), _) => {
                ball.radius() - self.domain.distance(center, ball.center())
            }
            (_, Some(outline)) => {
                outline.nearest([center[0], center[1], 0.0]).map_or(0.0, |near| near.distance)
            }
            _ => (0..D).map(in_box).fold(f64::INFINITY, f64::min),
        };
        self.domain.contains(center) && room >= radius
    }
}

fn outline(polygon: &Polygon) -> Result<Surface, Error> {
    let closed = polygon.rings().map(|ring| [ring, &ring[..1]].concat());
    Surface::plane_lines(closed.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ball just fits, and one that is a little larger does not.
    #[track_caller]
    fn just_fits<const D: usize>(domain: &Domain<D>, center: [f64; D], diameter: f64) {
        let inside = |diameter| verify_packing(domain, &[center], &[diameter]).unwrap().is_inside();
        assert!(inside(diameter) && !inside(diameter.next_up()));
    }

    #[test]
    fn every_kind_of_wall_is_exact() {
        let tray = Domain::sized([8.0, 6.0]).unwrap();
        just_fits(&tray, [7.0, 3.0], 2.0);
        just_fits(&tray.clone().periodic([true, false]).unwrap(), [7.5, 2.0], 4.0);
        just_fits(&tray.periodic([true; 2]).unwrap(), [0.0, 0.0], 6.0);
        just_fits(&Domain::ball([1.0; 3], 6.0).unwrap(), [1.0, 4.0, 5.0], 2.0);

        let square = |low: f64, high: f64| vec![[low, low], [high, low], [high, high], [low, high]];
        let frame = Polygon::new(square(0.0, 64.0), vec![square(16.0, 32.0)]).unwrap().into();
        just_fits(&frame, [35.0, 36.0], 10.0);
        just_fits(&frame, [1.0, 40.0], 2.0);
        assert_eq!(verify_packing(&frame, &[[24.0; 2]], &[1.0]).unwrap().first_outside, Some(0));
    }

    #[test]
    fn an_overlap_across_a_seam_is_found_and_named() {
        let torus = Domain::sized([10.0; 2]).unwrap().periodic([true; 2]).unwrap();
        let centers = [[5.0, 5.0], [1.0, 1.0], [9.0, 1.0]];
        assert!(verify_packing(&torus, &centers, &[1.0, 1.0, 3.0]).unwrap().passed());
        assert_eq!(
            verify_packing(&torus, &centers, &[1.0, 1.5, 3.0]).unwrap().to_string(),
            "inside:    yes, 3 of 3 are within the walls\n\
             separated: NO, the worst pair is point 2 and point 3, 2.0 apart with 2.25 required\n\
             fraction:  0.096211"
        );
        assert!(verify_packing(&torus, &[], &[]).unwrap().passed());
        assert!(verify_packing(&torus, &centers, &[1.0]).is_err());
        assert!(verify_packing(&Domain::window(torus.bounds()), &[], &[]).is_err());
    }
}
