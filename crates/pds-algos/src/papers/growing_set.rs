//! The points of a sampler that grows outwards, with the offsets from each to its neighbours and
//! the walls.

use super::job::Job;
use crate::runtime::progress::Halt;
use glam::DVec2;
use pds_spatial::BackgroundGrid;

/// A thinner box is sampled at this thickness and squeezed on the way out, because angles cannot
/// resolve it. Squeezing takes at most 10⁻¹⁰ from a distance, which the job's margin covers.
const MIN_THICKNESS: f64 = 1e-5;

/// A growing set of points. Its geometry is in offsets from one point, so it is equally exact
/// everywhere, and walls and seams need no cases of their own: see [`GrowingSet::view`].
pub(super) struct GrowingSet {
    grid: BackgroundGrid<2>,
    size: DVec2,
    periodic: [bool; 2],
    /// The scale on each axis from this box to the job's.
    squeeze: DVec2,
}

impl GrowingSet {
    /// An empty set. Searches are quickest with cells from half their reach to all of it wide.
    pub(super) fn new(job: &Job<'_, 2>, cell_width: f64) -> Result<Self, Halt> {
        let size = job.size.map(|side| side.max(MIN_THICKNESS));
        Ok(Self {
            grid: BackgroundGrid::new(size, job.periodic, cell_width, job.expected)?,
            size: size.into(),
            periodic: job.periodic,
            squeeze: DVec2::from(job.size) / DVec2::from(size),
        })
    }

    /// A uniform point of the box.
    pub(super) fn anywhere(&self, job: &mut Job<'_, 2>) -> DVec2 {
        self.size * DVec2::new(job.random.uniform(), job.random.uniform())
    }

    /// Accepts a point. Returns it as stored: within the walls, and wrapped.
    #[inline]
    pub(super) fn add(&mut self, job: &mut Job<'_, 2>, point: DVec2) -> Result<DVec2, Halt> {
        let point = DVec2::from(self.grid.wrap(point.into())).clamp(DVec2::ZERO, self.size);
        self.grid.insert(point.into());
        job.emit((point * self.squeeze).into())?;
        Ok(point)
    }

    /// The least and greatest offsets from `point` that reach each place of the domain once: up
    /// to a wall, or half a period either way. In this box, length is distance across the seams.
    #[inline]
    pub(super) fn view(&self, point: DVec2) -> [DVec2; 2] {
        let behind = DVec2::select(self.periodic.into(), 0.5 * self.size, point);
        [-behind, self.size - behind]
    }

    /// Visits the index and offset of each point, or copy across a seam, that is nearer than
    /// `reach` to `point` and can matter within its view.
    #[inline]
    pub(super) fn neighbors(&self, point: DVec2, reach: f64, mut visit: impl FnMut(usize, DVec2)) {
        self.grid.for_each_image_within(point.into(), reach, 1, |neighbor| {
            visit(neighbor.index, DVec2::from(neighbor.position) - point);
        });
    }

    /// Visits an offset within a view, and those of its copies that are shorter than `reach`
    /// on each axis and can matter there.
    #[inline]
    pub(super) fn copies(&self, offset: DVec2, reach: f64, mut visit: impl FnMut(DVec2)) {
        let across = offset - self.size.copysign(offset);
        let [x, y] = [0, 1].map(|a| self.periodic[a] && across[a].abs() < reach);
        visit(offset);
        if x {
            visit(offset.with_x(across.x));
        }
        if y {
            visit(offset.with_y(across.y));
        }
        if x && y {
            visit(across);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::papers::options::Options;
    use crate::request::algorithm::Algorithm;
    use crate::request::region::sampler::Sampler;
    use pds_analysis::{closest_pair, largest_hole};
    use pds_geom::Domain;

    /// Sides thinner than angles resolve, under the distance, and at the reach of each search.
    const SIDES: [f64; 9] = [1e-12, 2e-5, 0.3, 1.0, 1.5, 2.0, 3.0, 4.0, 7.7];

    #[test]
    fn every_small_box_and_torus_ends_separated_and_maximal() {
        let samplers = [
            (Algorithm::Boundary, None),
            (Algorithm::Scalloped, None),
            (Algorithm::Scalloped, Some(2.0_f64.next_up())),
            (Algorithm::ScallopedLinear, None),
            (Algorithm::ScallopedLinear, Some(2.6)),
        ];
        let mut seed = 0;
        for size in SIDES.into_iter().flat_map(|x| SIDES.map(|y| [x, y])) {
            for periodic in [[false, false], [true, false], [false, true], [true, true]] {
                let domain = Domain::sized(size).unwrap().periodic(periodic).unwrap();
                for (algorithm, annulus_factor) in samplers {
                    seed += 1;
                    let options = Options { annulus_factor, ..Options::default() };
                    let sampler = Sampler::new(&domain, 1.0).unwrap().algorithm(algorithm);
                    let points = sampler.options(options).seed(seed).sample().unwrap().points;
                    let case =
                        format!("{algorithm} {annulus_factor:?} {size:?} {periodic:?} {seed}");
                    let pair = closest_pair(&points, &domain).unwrap();
                    assert!(pair.is_none_or(|pair| pair.distance >= 1.0), "{case}");
                    assert!(largest_hole(&points, &domain).unwrap().radius < 1.0 + 1e-8, "{case}");
                }
            }
        }
    }
}
