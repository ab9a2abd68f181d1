//! The request for a verdict on a surface, and the steps that reach it.

use super::limits::SurfaceZones;
use super::locate::Locator;
use super::patch::Patches;
use super::sites::{Ball, Sites, share_a_side};
use super::{ground, holes};
use crate::neighbors::{Neighbors, check_points};
use crate::verify::options::{
    EXISTING_DISTANCES, Options, POINTS, WIDEST_ON_SURFACE, check_count, check_distances,
    option_methods,
};
use crate::verify::pairs::tightest_pair_among;
use crate::{Error, Hole, Promise, Verdict, WorstPair, parallel};
use pds_geom::{Rule, Setting, Spec, Surface, SurfaceKind, SurfaceSpacing, globe};

/// The default tolerance near zero.
const TOLERANCE: f64 = 1e-6;
/// Among shapes, obstacles and densities, the sampler looks for room only so finely.
const COMPOSED_TOLERANCE: f64 = 1.0 / 1024.0;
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
/// The default tolerance is 1e-6 near zero, and grows with the rounding of coordinates. On the globe
/// it also allows for what [`globe::chord`] leaves. There the verdict's lengths are metres on the
/// ground, and its places are in degrees.
///
/// ```
/// use pds_analysis::{Answer, Surface, SurfaceVerifier};
///
/// let sphere = Surface::sphere([0.0; 3], 1.0)?;
/// let poles = [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
/// assert!(SurfaceVerifier::new(&sphere, 1.5)?.verify(&poles)?.passed());
/// assert_eq!(SurfaceVerifier::new(&sphere, 1.4)?.verify(&poles)?.answer(), Answer::No);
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
    pub(in crate::verify) existing_distances: Option<Vec<f64>>,
    pub(in crate::verify) distances: Option<Vec<f64>>,
    faces: Option<Vec<u32>>,
    two_sided: bool,
    /// The distance at each place, if it follows a density or weights. `distance` is then the least.
    pub(in crate::verify) spacing: Option<SurfaceSpacing>,
    /// Where the obstacles, the shapes to stay within and the margin come from, if there are any.
    pub(in crate::verify) spec: Option<Spec>,
    pub(in crate::verify) options: Options,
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
            existing_distances: None,
            distances: None,
            faces: None,
            two_sided: false,
            spacing: None,
            spec: None,
            options: Options::default(),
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
        check_distances(Setting::Distances, distances, (vertices, "vertices"), DISTANCES)?;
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

    /// Each existing point's own distance, to use in place of the distance at the nearest place.
    pub fn existing_distances(self, distances: &[f64]) -> Self {
        Self { existing_distances: Some(distances.to_vec()), ..self }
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

    option_methods!();

    /// Checks `points`. A fault in them is not an error, but part of the verdict.
    ///
    /// # Errors
    /// If a coordinate is NaN, beyond ±1e150 or on the globe not in degrees, the tolerance is negative
    /// or not finite, the distances or faces are not one for each point, or only a mesh could be two-sided.
    pub fn verify(&self, points: &[[f64; 3]]) -> Result<Verdict, Error> {
        self.check(points)?;
        let mut patches = Patches::new(&self.surface, self.distance);
        (patches.distances, patches.spacing) =
            (self.vertex_distances.as_deref(), self.spacing.as_ref());
        let rounding = self.rounding_tolerance(patches.extent());
        let leeway = self.distance * rounding.max(self.options.tolerance_or(0.0)?);
        let (sites, is_on) = self.locate(&patches, points, leeway)?;

        let largest = self.spacing.as_ref().map_or(self.distance, |spacing| spacing.range()[1]);
        let largest = self.vertex_distances.iter().flatten().copied().fold(largest, f64::max);
        let tolerance =
            self.options.tolerance.unwrap_or_else(|| self.default_tolerance(rounding, largest));
        if let Some(spec) = &self.spec {
            let range = [self.distance, largest.max(sites.tree.largest_own())];
            patches.zones = SurfaceZones::of(spec, range, tolerance)?;
        }
        let own = Vec::from_iter(sites.balls.iter().map(|ball| ball.own));
        let (mut verdict, intrusions) = (
            Verdict::on(points.len(), tolerance),
            patches.zones.intrusions(points, &own, &self.options),
        );
        verdict
            .record_inside((0..points.len()).filter(|&at| !is_on[at] || intrusions.is_outside[at]));
        let degrees = |index: usize| {
            let [x, y, z] =
                *points.get(index).unwrap_or_else(|| &self.existing[index - points.len()]);
            [x, y, if self.surface.dimension() == 3 { z } else { 0.0 }]
        };
        verdict.record_pair(self.worst_pair(&sites, points.len(), &degrees));
        if self.options.allow_holes {
            verdict.waive(Promise::Maximal);
        } else {
            self.judge_holes(&patches, &sites, &degrees, &mut verdict);
        }
        intrusions.record(patches.zones.obstacles, &mut verdict);
        self.options.unless_stopped(verdict)
    }

    fn check(&self, points: &[[f64; 3]]) -> Result<(), Error> {
        for (setting, points, own, own_setting) in [
            (POINTS, points, &self.distances, Setting::Distances),
            (Setting::Existing, &self.existing, &self.existing_distances, EXISTING_DISTANCES),
        ] {
            check_points(setting, points)?;
            if self.surface.is_on_globe() {
                points.iter().try_for_each(|point| {
                    globe::check(setting, &point[..self.surface.dimension()])
                })?;
            }
            if let Some(own) = own {
                check_distances(own_setting, own, (points.len(), "points"), DISTANCES)?;
            }
        }
        if self.two_sided && self.surface.mesh().is_none() {
            return Err(Error::invalid(Setting::TwoSided, "needs a mesh"));
        }
        let faces = self.faces.as_ref().map_or(points.len(), Vec::len);
        check_count(Setting::Argument("faces"), faces, points.len(), "points")
    }

    /// The points and then the existing ones in space, and whether each is within `leeway` of the surface.
    fn locate(
        &self,
        patches: &Patches<'_>,
        points: &[[f64; 3]],
        leeway: f64,
    ) -> Result<(Sites, Vec<bool>), Error> {
        let locator = Locator { patches, two_sided: self.two_sided, leeway };
        let with_own = |ball: Ball, given: &Option<Vec<f64>>, index: usize| Ball {
            own: given.as_ref().map_or(ball.own, |own| own[index]),
            ..ball
        };
        let locate = |index: usize| match index.checked_sub(points.len()) {
            Some(index) => (
                with_own(locator.existing(self.existing[index]), &self.existing_distances, index),
                true,
            ),
            None => {
                let (ball, is_on) =
                    locator.locate(points[index], self.faces.as_ref().map(|on| on[index]));
                (with_own(ball, &self.distances, index), is_on)
            }
        };
        let all = points.len() + self.existing.len();
        let runs = parallel::map(all.div_ceil(RUN), |run| {
            let indices = (run * RUN..all).take(RUN).take_while(|_| !self.options.is_stopped());
            indices.map(locate).collect::<Vec<_>>()
        });
        if self.options.is_stopped() {
            return Err(Error::Stopped);
        }
        let (balls, is_on): (Vec<Ball>, _) = runs.into_iter().flatten().unzip();
        let extent = [[-patches.extent(); 3], [patches.extent(); 3]];
        let each = balls.iter().map(|ball| (ball.position.into(), ball.own));
        let tree = Neighbors::with_periods(each, extent, [f64::INFINITY; 3], &self.options.stop)?;
        Ok((Sites { balls, tree, rule: self.rule }, is_on))
    }

    fn worst_pair(
        &self,
        sites: &Sites,
        count: usize,
        degrees: &ground::Degrees<'_>,
    ) -> Option<WorstPair> {
        let balls = &sites.balls;
        let matters = |a: usize, b: usize| share_a_side(balls[a].side, balls[b].side);
        let straight = tightest_pair_among(&sites.tree, self.rule, count, &matters)?;
        if !self.surface.is_on_globe() {
            return Some(straight);
        }
        let on_ground = |[first, second]: [usize; 2]| {
            let distance = ground::distance(degrees(first), degrees(second));
            let required = self.rule.between(balls[first].own, balls[second].own);
            WorstPair::new([first, second], count, distance, required)
        };
        // The shortest chord need not be the shortest path, so any that is too short needs a look.
        let [first, second] = straight.indices;
        let mut worst = on_ground([first, second + if straight.with_existing { count } else { 0 }]);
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

    fn judge_holes(
        &self,
        patches: &Patches<'_>,
        sites: &Sites,
        degrees: &ground::Degrees<'_>,
        verdict: &mut Verdict,
    ) {
        let allowed = 1.0 + verdict.tolerance;
        let widest = match self.surface.is_on_globe() {
            true => ground::widest(patches, sites, degrees, allowed),
            false => holes::widest(patches, sites, self.two_sided, allowed),
        };
        verdict.work = widest.patches;
        if widest.share < 0.0 {
            return verdict.record_no_place(widest.bound <= allowed, patches.zones.has_unseen());
        }
        let mut center = widest.center.position;
        if self.surface.is_on_globe() {
            center = widest.center.place.truncate();
            if let SurfaceKind::GlobeRegion { wraps: true, .. } = self.surface.kind() {
                center.x -= if center.x > 180.0 { 360.0 } else { 0.0 };
            }
        }
        let center = center.to_array()[..self.surface.dimension()].to_vec();
        let [radius, bound] = [widest.share, widest.bound].map(|share| share * widest.required);
        verdict.record_hole(Hole { center, radius, bound }, widest.required, None);
    }

    /// The tolerance for `rounding`, and on the globe for the gap between chords and paths up to the
    /// `largest` distance.
    fn default_tolerance(&self, rounding: f64, largest: f64) -> f64 {
        let is_limited =
            |spec: &Spec| crate::verify::check::is_composed(spec) || spec.has_obstacles();
        let is_composed = self.spacing.is_some() || self.spec.as_ref().is_some_and(is_limited);
        let straight = rounding + if is_composed { COMPOSED_TOLERANCE } else { 0.0 };
        if !self.surface.is_on_globe() {
            return straight;
        }
        straight
            .max(globe::ground_range(globe::chord(largest) * (1.0 + straight))[1] / largest - 1.0)
    }

    /// A sampler must space rounded points a few roundings wider, and cannot look for room more
    /// finely than some hundreds of them. `extent` is the greatest coordinate.
    fn rounding_tolerance(&self, extent: f64) -> f64 {
        let range = extent / self.distance;
        let is_single = self.options.allows_single(range * 3_f64.sqrt());
        let single = if is_single { f64::from(f32::EPSILON) * (6.0 * range + 6.0) } else { 0.0 };
        (TOLERANCE + 600.0 * f64::EPSILON * range + single).min(WIDEST_ON_SURFACE)
    }
}
