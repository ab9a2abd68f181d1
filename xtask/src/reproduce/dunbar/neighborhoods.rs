//! Figure 6: a partial set and the scalloped sectors of its available neighbourhoods.

use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::Table;
use glam::DVec2;
use pds_algos::{Algorithm, Domain, Sampler};
use pds_geom::{ScallopedRegion, ScallopedSector};
use pds_plot::{Color, Diagram, Figure};

/// The box, in units of the distance.
const SIZE: [f64; 2] = [11.0, 11.0];

/// The lengths of the prefixes that are drawn.
const PREFIXES: [usize; 2] = [6, 30];

/// The outer radius of an annulus.
const OUTER: f64 = 2.0;

pub(crate) fn figure6(output: &Output) -> Result {
    let sampler = Sampler::new(&Domain::sized(SIZE)?, 1.0)?.algorithm(Algorithm::Scalloped);
    let points = sampler.sample()?.points;
    let mut figure = Figure::new("A1's available neighbourhoods").columns(PREFIXES.len());
    let mut table = Table::new(
        "Figure 6: the neighbourhoods of a partial set (the paper prints no values)",
        ["points", "neighbourhoods", "sectors", "their area, r²", "the same by probing"],
    );
    for length in PREFIXES {
        let prefix = &points[..length];
        let mut picture = Diagram::new(&format!("after {length} points"), [0.0; 2], SIZE).disks(
            prefix,
            1.0,
            Color::rgb(232, 232, 232),
        );
        let (mut regions, mut sectors, mut area) = (0, 0, 0.0);
        for (index, &point) in prefix.iter().enumerate() {
            let region = neighborhood(prefix, index)?;
            let color = Color::nth(regions);
            for sector in region.sectors() {
                let ring = outline(sector, point.into());
                picture = picture.polygon(&ring, color.alpha(0.45)).path(&ring, color);
            }
            picture = if region.is_empty() {
                picture.circles(&[point], 0.08, Color::BLACK)
            } else {
                picture.disks(&[point], 0.08, color)
            };
            regions += usize::from(!region.is_empty());
            sectors += region.sectors().len();
            area += region.area();
        }
        figure = figure.panel(picture);
        let counts = [length, regions, sectors].map(|count| count.to_string());
        let areas = [area, probed_area(prefix)].map(|area| format!("{area:.2}"));
        output.findings.claim("match a lattice of probes", areas[0] == areas[1]);
        table.row(counts.into_iter().chain(areas));
    }
    output.table("dunbar-6", &table)?;
    output.data("dunbar-6", &["x", "y"], &points[..PREFIXES[1]])?;
    let note = "Grey is within r of a point. A point and its sectors share a colour; hollow points have none left.";
    output.figure("dunbar-6", &figure.note(note))
}

/// The paper's N_p (section 2.1.5): the annulus, less earlier annuli and later disks.
fn neighborhood(points: &[[f64; 2]], own: usize) -> Result<ScallopedRegion> {
    let apex = DVec2::from(points[own]);
    let mut region = ScallopedRegion::annulus(1.0, OUTER)?;
    region.clip_to_box(-apex, DVec2::from(SIZE) - apex)?;
    for (index, &point) in points.iter().enumerate() {
        let radius = if index < own { OUTER } else { 1.0 };
        region.subtract_disk(DVec2::from(point) - apex, radius);
    }
    Ok(region)
}

/// A sector as a closed line: out along its near bound and back along its far one.
fn outline(sector: &ScallopedSector, apex: DVec2) -> Vec<[f64; 2]> {
    const STEPS: u32 = 48;
    let [start, end] = sector.angles();
    let corner = |step: u32, bound: usize| {
        let angle = start + (end - start) * f64::from(step) / f64::from(STEPS);
        (apex + DVec2::from_angle(angle) * sector.extent(angle)[bound]).to_array()
    };
    let near = (0..=STEPS).map(|step| corner(step, 0));
    let far = (0..=STEPS).rev().map(|step| corner(step, 1));
    near.chain(far).chain([corner(0, 0)]).collect()
}

/// The area whose nearest point is 1 to `OUTER` away, from a lattice of probes.
fn probed_area(points: &[[f64; 2]]) -> f64 {
    const SIDE: u32 = 1500;
    let cell = DVec2::from(SIZE) / f64::from(SIDE);
    let is_available = |index: &u32| {
        let probe = (DVec2::new(f64::from(index % SIDE), f64::from(index / SIDE)) + 0.5) * cell;
        let distances = points.iter().map(|&point| probe.distance(point.into()));
        (1.0..OUTER).contains(&distances.fold(f64::INFINITY, f64::min))
    };
    (0..SIDE * SIDE).filter(is_available).count() as f64 * cell.element_product()
}
