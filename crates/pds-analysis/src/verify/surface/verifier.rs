//! The request for a verdict on a surface, and the steps that reach it.

use super::locate::Locator;
use super::patch::Patches;
use super::sites::{Ball, Sites, share_a_side};
use super::{ground, holes};
use crate::neighbors::{Neighbors, check_points};
use crate::verify::pairs::tightest_pair_among;
use crate::{Coverage, Error, Hole, Verdict, WorstPair, parallel};
use pds_geom::{Rule, Setting, Surface, SurfaceKind, globe};

/// The default tolerance near zero.
const TOLERANCE: f64 = 1e-6;
/// The distances whose ratios can be squared.
const DISTANCES: std::ops::RangeInclusive<f64> = 1e-60..=1e60;
/// Points are located in runs of this many.
const RUN: usize = 4096;

/// Checks anyone's points against a [`Surface`] and a distance.
///
/// - **Inside:** every point is within the tolerance of the surface, as a share of the least distance.
/// - **Separated:** no pair is closer than the [`Rule`] requires, with no tolerance.
/// - **Maximal:** no place on the surface is farther from every point than the rule requires
///   between them, times `1 + tolerance`. This is proved by bounds, not by probes.
///
/// On the globe the verdict's lengths are metres on the ground, and its places are in degrees.
///
/// ```
/// use pds_analysis::{Coverage, Surface, SurfaceVerifier};
///
/// let sphere = Surface::sphere([0.0; 3], 1.0)?;
/// let poles = [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
/// assert!(SurfaceVerifier::new(&sphere, 1.5)?.verify(&poles)?.passed());
/// assert_eq!(SurfaceVerifier::new(&sphere, 1.4)?.verify(&poles)?.coverage, Coverage::Hole);
/// # Ok::<(), pds_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SurfaceVerifier {
    surface: Surface,
    /// The least distance.
    distance: f64,
    vertex_distances: Option<Vec<f64>>,
    rule: Rule,
    existing: Vec<[f64; 3]>,
    distances: Option<Vec<f64>>,
    faces: Option<Vec<u32>>,
    two_sided: bool,
    tolerance: Option<f64>,
    single_precision: bool,
    allow_holes: bool,
}

impl SurfaceVerifier {
    /// A verifier for points that should be `min_distance` apart.
    ///
    /// # Errors
    /// If the distance is not between 1e-60 and 1e60.
    pub fn new(surface: &Surface, min_distance: f64) -> Result<Self, Error> {
        if !DISTANCES.contains(&min_distance) {
            let rule = format!("must be from 1e-60 to 1e60, not {min_distance:?}");
            return Err(Error::invalid(Setting::MinDistance, rule));
        }
        Ok(Self {
            surface: surface.clone(),
            distance: min_distance,
            vertex_distances: None,
            rule: Rule::default(),
            existing: Vec::new(),
            distances: None,
            faces: None,
            two_sided: false,
            tolerance: None,
            single_precision: false,
            allow_holes: false,
        })
    }

    /// A verifier for a mesh or lines with a distance for each vertex.
    ///
    /// # Errors
    /// If the surface has no vertices or is on the globe, there is not one distance for each, or one
    /// is not between 1e-60 and 1e60.
    pub fn with_distances(surface: &Surface, distances: &[f64]) -> Result<Self, Error> {
        let vertices = match surface.kind() {
            SurfaceKind::Mesh(mesh) => mesh.vertices().len(),
            SurfaceKind::Lines(lines) => lines.vertices().len(),
            _ => {
                return Err(Error::invalid(
                    Setting::Distances,
                    "need a mesh, or lines off the globe",
                ));
            }
        };
        check_distances(distances, vertices, "vertices")?;
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        Ok(Self { vertex_distances: Some(distances.to_vec()), ..Self::new(surface, least)? })
    }

    /// Sets the rule between unequal distances. The default is [`Rule::Mean`].
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Points that the set must keep clear of, and that cover the surface as its own do. They may
    /// lie off it, and close to each other. Each has the distance and the side of the nearest place.
    pub fn existing(self, points: &[[f64; 3]]) -> Self {
        Self { existing: points.to_vec(), ..self }
    }

    /// Each point's own distance, to use in place of the distance where it lies.
    pub fn distances(self, distances: &[f64]) -> Self {
        Self { distances: Some(distances.to_vec()), ..self }
    }

    /// The triangle of a mesh that each point must lie on. Without them a point belongs to the
    /// nearest, which cannot tell the two sides of a wall with no thickness. Other surfaces ignore them.
    pub fn faces(self, faces: &[u32]) -> Self {
        Self { faces: self.surface.mesh().map(|_| faces.to_vec()), ..self }
    }

    /// Points on faces that look more than 120° apart neither conflict nor cover each other's faces.
    pub fn two_sided(self, two_sided: bool) -> Self {
        Self { two_sided, ..self }
    }

    /// The share by which a hole may exceed the distance, and a point may be off the surface.
    ///
    /// The default is 1e-6 near zero, and grows with the rounding of coordinates. On the globe holes
    /// may be larger by what [`globe::chord`] leaves.
    pub fn tolerance(self, share: f64) -> Self {
        Self { tolerance: Some(share), ..self }
    }

    /// Widens the default tolerance to cover points that were rounded to `f32`.
    pub fn single_precision(self, single_precision: bool) -> Self {
        Self { single_precision, ..self }
    }

    /// Skips the search for holes, for sets that do not promise to be maximal.
    pub fn allow_holes(self, allow_holes: bool) -> Self {
        Self { allow_holes, ..self }
    }

    /// Checks `points`. A fault in them is not an error, but part of the verdict.
    ///
    /// # Errors
    /// If a coordinate is NaN, beyond ±1e150 or on the globe not in degrees, the tolerance is negative
    /// or not finite, the distances or faces are not one for each point, or only a mesh could be two-sided.
    pub fn verify(&self, points: &[[f64; 3]]) -> Result<Verdict<3>, Error> {
        self.check(points)?;
        let patches = self.patches();
        let (sites, outside) = self.locate(&patches, points)?;
        let mut verdict = Verdict {
            count: points.len(),
            outside: outside.len(),
            first_outside: outside.first().copied(),
            worst_pair: self.worst_pair(&sites, points),
            hole: None,
            hole_limit: self.distance,
            tolerance: self.tolerance.unwrap_or_else(|| self.default_tolerance()),
            resolution: None,
            coverage: Coverage::NotChecked,
            obstacles: 0,
            intrusion: None,
            boundary: None,
        };
        if !self.allow_holes {
            self.judge_holes(&patches, &sites, &mut verdict);
        }
        Ok(verdict)
    }

    fn patches(&self) -> Patches<'_> {
        let distances = self.vertex_distances.as_deref();
        Patches { surface: &self.surface, distance: self.distance, distances }
    }

    fn check(&self, points: &[[f64; 3]]) -> Result<(), Error> {
        for (setting, points) in
            [(Setting::Argument("points"), points), (Setting::Existing, &self.existing)]
        {
            check_points(setting, points)?;
            if self.surface.is_on_globe() {
                points.iter().try_for_each(|&[x, y, _]| globe::check(setting, [x, y]))?;
            }
        }
        if let Some(share) = self.tolerance.filter(|share| !(0.0..f64::INFINITY).contains(share)) {
            let rule = format!("must be finite and not negative, not {share:?}");
            return Err(Error::invalid(Setting::Tolerance, rule));
        }
        if self.two_sided && self.surface.mesh().is_none() {
            return Err(Error::invalid(Setting::TwoSided, "needs a mesh"));
        }
        if let Some(faces) = &self.faces {
            check_count(Setting::Argument("faces"), faces.len(), points.len(), "points")?;
        }
        self.distances.as_ref().map_or(Ok(()), |own| check_distances(own, points.len(), "points"))
    }

    /// The points and then the existing ones in space, and the points that are off the surface.
    fn locate(
        &self,
        patches: &Patches<'_>,
        points: &[[f64; 3]],
    ) -> Result<(Sites, Vec<usize>), Error> {
        let leeway = self.distance * self.rounding_tolerance().max(self.tolerance.unwrap_or(0.0));
        let locator = Locator { patches, two_sided: self.two_sided, leeway };
        let locate = |index: usize| {
            let Some(&point) = points.get(index) else {
                return (locator.existing(self.existing[index - points.len()]), true);
            };
            let (ball, is_on) = locator.locate(point, self.faces.as_ref().map(|on| on[index]));
            (
                Ball { own: self.distances.as_ref().map_or(ball.own, |own| own[index]), ..ball },
                is_on,
            )
        };
        let all = points.len() + self.existing.len();
        let runs = parallel::map(all.div_ceil(RUN), |run| {
            (run * RUN..all).take(RUN).map(locate).collect::<Vec<_>>()
        });
        let located = || runs.iter().flatten();
        let outside = located().enumerate().filter(|(_, (_, is_on))| !is_on).map(|(at, _)| at);
        let balls: Vec<Ball> = located().map(|&(ball, _)| ball).collect();
        let extent = [[-patches.extent(); 3], [patches.extent(); 3]];
        let each = balls.iter().map(|ball| (ball.position.into(), ball.own));
        let tree = Neighbors::with_periods(each, extent, [f64::INFINITY; 3])?;
        Ok((Sites { balls, tree, rule: self.rule }, outside.collect()))
    }

    fn worst_pair(&self, sites: &Sites, points: &[[f64; 3]]) -> Option<WorstPair> {
        let (balls, count) = (&sites.balls, points.len());
        let matters = |a: usize, b: usize| share_a_side(balls[a].side, balls[b].side);
        let tightest = tightest_pair_among(&sites.tree, self.rule, count, &matters)?;
        let pair = |[first, second]: [usize; 2], distance| WorstPair {
            indices: [first, second.checked_sub(count).unwrap_or(second)],
            with_existing: second >= count,
            distance,
            required: self.rule.between(balls[first].own, balls[second].own),
        };
        let straight = pair(tightest.indices, tightest.distance);
        if !self.surface.is_on_globe() {
            return Some(straight);
        }
        let on_ground = |indices: [usize; 2]| {
            let point =
                |index: usize| points.get(index).unwrap_or_else(|| &self.existing[index - count]);
            let [from, to] = indices.map(point).map(|&[x, y, _]| [x, y]);
            pair(indices, ground::distance(from, to))
        };
        // The shortest chord need not be the shortest path, so any that is too short needs a look.
        let mut worst = on_ground(tightest.indices);
        for (first, ball) in balls[..count].iter().enumerate() {
            if straight.is_separated() || !worst.is_separated() {
                break;
            }
            sites.search(ball, 1.0, 0.0, &mut |second, _| {
                let other = (second > first).then(|| on_ground([first, second]));
                let share = |pair: &WorstPair| pair.distance / pair.required;
                worst = other.filter(|other| share(other) < share(&worst)).unwrap_or(worst);
            });
        }
        Some(worst)
    }

    fn judge_holes(&self, patches: &Patches<'_>, sites: &Sites, verdict: &mut Verdict<3>) {
        let (is_on_globe, allowed) = (self.surface.is_on_globe(), 1.0 + verdict.tolerance);
        let straight = match is_on_globe {
            true => ground::chord_within(self.distance * allowed) / self.distance,
            false => allowed,
        };
        let widest = holes::widest(patches, sites, self.two_sided, straight);
        let [mut radius, mut bound] = [widest.share, widest.bound].map(|x| x * widest.required);
        let mut center = widest.center.position;
        if is_on_globe {
            center = widest.center.place.truncate();
            if let SurfaceKind::GlobeRegion { wraps: true, .. } = self.surface.kind() {
                center.x -= if center.x > 180.0 { 360.0 } else { 0.0 };
            }
            if radius.is_finite() {
                (radius, bound) = (globe::ground_range(radius)[0], globe::ground_range(bound)[1]);
            }
        }
        verdict.hole = Some(Hole { center: center.into(), radius, bound });
        verdict.hole_limit = widest.required;
        verdict.coverage = if radius > widest.required * allowed {
            Coverage::Hole
        } else if widest.bound <= straight || bound <= widest.required * allowed {
            Coverage::Maximal
        } else {
            Coverage::Undecided
        };
    }

    /// A sampler must space rounded points a few roundings wider, and cannot look for room more
    /// finely than some hundreds of them.
    fn rounding_tolerance(&self) -> f64 {
        let range = self.patches().extent() / self.distance;
        let single = f64::from(f32::EPSILON) * (6.0 * range + 6.0);
        TOLERANCE + 600.0 * f64::EPSILON * range + if self.single_precision { single } else { 0.0 }
    }

    fn default_tolerance(&self) -> f64 {
        let rounding = self.rounding_tolerance();
        if !self.surface.is_on_globe() {
            return rounding;
        }
        let [_, widest] = globe::ground_range(globe::chord(self.distance) * (1.0 + rounding));
        rounding.max(widest / self.distance - 1.0)
    }
}

fn check_count(setting: Setting, given: usize, count: usize, of: &str) -> Result<(), Error> {
    if given == count {
        return Ok(());
    }
    Err(Error::invalid(setting, format!("must number one for each of {count} {of}, not {given}")))
}

fn check_distances(distances: &[f64], count: usize, of: &str) -> Result<(), Error> {
    check_count(Setting::Distances, distances.len(), count, of)?;
    let Some(at) = distances.iter().position(|distance| !DISTANCES.contains(distance)) else {
        return Ok(());
    };
    let rule = format!(
        "must be from 1e-60 to 1e60, but number {at} (counting from 0) is {:?}",
        distances[at]
    );
    Err(Error::invalid(Setting::Distances, rule))
}
