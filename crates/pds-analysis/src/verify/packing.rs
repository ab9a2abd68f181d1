//! Holding disks or balls to their two promises: within the walls, and clear of each other.

use super::options::{EXISTING_DISTANCES, Options, check_distances};
use super::pairs::tightest_pair;
use super::zones::{Intrusions, Keep, Zones, frame};
use crate::neighbors::{Neighbors, check_points};
use crate::{Error, Promise, Verdict};
use pds_geom::{Ball, Domain, Rule, Setting, Spec};

/// Checks anyone's disks or balls in a box, periodic box, ball, polygon, mask or solid. A fault in them is not an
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
) -> Result<Verdict, Error> {
    judge(domain, (centers, diameters), (&[], &[]), None, &Options::default())
}

/// Centres and their diameters.
type Balls<'a, const D: usize> = (&'a [[f64; D]], &'a [f64]);

/// As [`verify_packing`], among `existing` balls, which may cross the walls and each other. The
/// balls also keep to the shapes, the margin and the obstacles of `spec`.
pub(super) fn judge<const D: usize>(
    domain: &Domain<D>,
    (centers, diameters): Balls<'_, D>,
    existing: Balls<'_, D>,
    spec: Option<&Spec>,
    options: &Options,
) -> Result<Verdict, Error> {
    let count = centers.len();
    check_points(Setting::Argument("centers"), centers)?;
    check_points(Setting::Existing, existing.0)?;
    check_distances(Setting::Argument("diameters"), diameters, (count, "centers"), 1e-150..=1e150)?;
    check_distances(EXISTING_DISTANCES, existing.1, (existing.0.len(), "points"), 0.0..=1e150)?;
    let balls = centers.iter().zip(diameters).chain(existing.0.iter().zip(existing.1));
    let balls = balls.map(|(&center, &diameter)| (center, diameter));
    let tree = Neighbors::with_distances(balls, domain, &options.stop)?;

    if domain.is_window() {
        return Err(Error::invalid(Setting::Packed, "needs walls, which a window lacks"));
    }
    // Under the mean, a ball keeps its radius from a thing of no size.
    let mut zones = Zones::in_domain(domain, Rule::Mean, tree.largest_own(), 0.0);
    let keep = Keep { by_rule: Some(0.0), length: spec.map_or(0.0, |spec| spec.margin) };
    let obstacles = spec.map(Spec::obstacles::<D>).transpose()?.unwrap_or_default();
    zones.add_region(domain, keep)?;
    zones.add_obstacles(&obstacles, true)?;
    spec.map_or(Ok(()), |spec| zones.add_within(spec, keep))?;
    let (frame, mut intrusions) = (frame(domain), Intrusions::among(count));
    intrusions.add(&zones, centers, diameters, options);

    let periods = (0..D).filter(|&a| domain.periodic_axes()[a]).map(|a| domain.bounds().size()[a]);
    let period = periods.fold(f64::INFINITY, f64::min);
    let crosses = |&ball: &usize| {
        intrusions.is_outside[ball] || !frame.contains(centers[ball]) || diameters[ball] > period
    };
    let mut verdict = Verdict::on(count, 0.0);
    let words = [&format!("{count} are within the walls"), "are not within the walls"];
    verdict.record_outside(Promise::Inside, (0..count).filter(crosses), words);
    verdict.record_pair(tightest_pair(&tree, Rule::Mean, count));
    intrusions.record(obstacles.len(), &mut verdict);
    // The fraction is of the container, with its margin.
    let container = spec.cloned().map(|mut spec| {
        spec.margin = 0.0;
        spec.region()
    });
    let volume = container.transpose()?.as_ref().unwrap_or(domain).volume();
    let powers = diameters.iter().fold(0.0, |sum, own| sum + own.powi(D as i32));
    verdict.fraction = Some(powers * Ball::new([0.0; D], 0.5)?.volume() / volume);
    options.unless_stopped(verdict)
}

#[cfg(test)]
mod tests {
    use super::*;
    use pds_geom::Polygon;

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
