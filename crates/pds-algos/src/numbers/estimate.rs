//! How many points a request will give, before any are made.

use pds_geom::{Ball, Domain, DomainKind, Spacing};
use std::array::from_fn;

/// The share of space under balls of diameter r in a maximal unbiased set, by dimension from 1:
/// Rényi's constant, then the figures of Zhang and Torquato (2013).
const COVERED: [f64; 5] = [0.7475979, 0.5470735, 0.3841307, 0.2600781, 0.1707761];

/// Each further dimension keeps about this much of the covered fraction.
const COVERED_DECAY: f64 = 0.63;

/// Points crowd along walls: a walled axis holds about this many more layers than its length says.
const WALL_LAYERS: f64 = 0.35;

/// The expected count of one domain and spacing, at any multiple of that spacing.
pub(crate) struct Estimate<const D: usize> {
    /// Layers of points along each axis of the box, walls aside.
    layers: [f64; D],
    walled: [bool; D],
    /// The share of its box that the domain fills.
    filled: f64,
}

impl<const D: usize> Estimate<D> {
    /// It may be `rough` if no point depends on it.
    pub(crate) fn new(domain: &Domain<D>, spacing: &Spacing<D>, rough: bool) -> Self {
        let covered = (5..D).fold(COVERED[D.clamp(1, 5) - 1], |share, _| share * COVERED_DECAY);
        let ball = Ball::new([0.0; D], 0.5).map_or(1.0, |ball| ball.volume());
        let per_distance = libm::pow(covered / ball * thinning(domain, spacing), 1.0 / D as f64);
        let filled = match domain.kind() {
            DomainKind::Box | DomainKind::Window if domain.view().is_none() => 1.0,
            DomainKind::Ball(_) => ball,
            _ if rough => domain.rough_volume() / domain.bounds().volume(),
            _ => domain.volume() / domain.bounds().volume(),
        };
        let window = domain.is_window();
        Self {
            layers: domain.bounds().size().map(|length| per_distance * length / spacing.min()),
            walled: domain.periodic_axes().map(|periodic| !periodic && !window),
            // Volumes overflow and underflow at extreme scales.
            filled: if filled <= 1.0 { filled } else { 1.0 },
        }
    }

    /// About how many points a maximal set has when every distance is multiplied by `scale`.
    pub(crate) fn count(&self, scale: f64) -> f64 {
        let layers =
            |a: usize| self.layers[a] / scale + if self.walled[a] { WALL_LAYERS } else { 0.0 };
        (0..D).fold(self.filled, |count, a| count * layers(a).max(1.0)).max(1.0)
    }
}

/// The mean density of points in the domain, as a share of that at the least distance.
fn thinning<const D: usize>(domain: &Domain<D>, spacing: &Spacing<D>) -> f64 {
    if spacing.is_uniform() {
        return 1.0;
    }
    let (min, size) = (domain.bounds().min(), domain.bounds().size());
    // A small job, such as a game's chunk, should not spend longer here than on its points.
    let most_points: f64 = size.iter().map(|length| length / spacing.min()).product();
    let probes = most_points.clamp(256.0, 65536.0) as u32 / 4;
    let (mut sum, mut inside) = (0.0, 0.0);
    for share in (1..=probes).map(probe::<D>) {
        let point = from_fn(|a| min[a] + size[a] * share[a]);
        if domain.contains(point) {
            let ratio = spacing.min() / spacing.at(point).max(spacing.min()).min(spacing.max());
            sum += (0..D).fold(1.0, |density, _| density * ratio);
            inside += 1.0;
        }
    }
    if inside > 0.0 { sum / inside } else { 1.0 }
}

/// The `n`th point of a low-discrepancy sequence in the unit box, which lines up with no pixel
/// grid.
pub(crate) fn probe<const D: usize>(n: u32) -> [f64; D] {
    from_fn(|a| (f64::from(n) * [2.0f64, 3.0, 5.0, 7.0, 11.0][a % 5].sqrt()).fract())
}
