//! The measures of well-known kinds of set, for readers to compare their own with.

use super::statistics::SATURATION;
use crate::Result;
use crate::reproduce::output::Output;
use crate::support::table::Table;
use pds_analysis::{Analysis, Analyzer};
use pds_geom::Domain;
use pds_plot::sheet;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Each set has about the square of this many points, on a torus this many mean spacings wide.
const SIDE: usize = 64;
const SETS: u64 = 10;

pub(super) fn run(out: &Output) -> Result {
    let side = SIDE as f64;
    let torus = Domain::sized([side; 2])?.periodic([true; 2])?;
    let rise = 3f64.sqrt() / 2.0;
    let hexagonal_torus = Domain::sized([side, side * rise])?.periodic([true; 2])?;
    let distance = (SATURATION * 4.0 / std::f64::consts::PI).sqrt();

    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut uniform = || random.random::<f64>();
    let noise = cells(SETS, |_| [(); 2].map(|()| uniform() * side));
    let jittered = cells(SETS, |cell| cell.map(|x| x + uniform()));
    let square = cells(1, |cell| cell.map(|x| x + 0.5));
    let hexagonal = cells(1, |[x, y]| [x + 0.25 + y % 2.0 / 2.0, (y + 0.5) * rise]);
    let disks = (0..SETS).map(|seed| pds_algos::sample(&torus, distance, seed));
    let disks = disks.collect::<std::result::Result<Vec<_>, _>>()?;

    let mut table = Table::new(
        "Periodic sets of about 4,096 points; means of ten where they are random",
        ["set", "relative radius", "bond order", "effective Nyquist", "oscillation", "discrepancy"],
    );
    let mut row = |name: &str, domain: &Domain<2>, sets: &[Vec<[f64; 2]>]| -> Result<Analysis> {
        let analyzer = sets.iter().fold(Analyzer::new(domain), |all, set| all.set(set));
        let analysis = analyzer.analyze()?;
        let figures = [
            (analysis.mean.relative_radius, 3),
            (analysis.mean.bond_order, 2),
            (analysis.effective_nyquist, 2),
            (analysis.oscillation, 2),
            (analysis.mean.l2_star_discrepancy, 4),
        ];
        let cells =
            figures.map(|(value, digits)| format!("{:.digits$}", value.unwrap_or(f64::NAN)));
        table.row([name.to_owned()].into_iter().chain(cells));
        Ok(analysis)
    };
    row("white noise", &torus, &noise)?;
    row("jittered grid", &torus, &jittered)?;
    let analysis = row("maximal Poisson-disk", &torus, &disks)?;
    row("square lattice", &torus, &square)?;
    row("hexagonal lattice", &hexagonal_torus, &hexagonal)?;
    out.quoted_table("measures", &table)?;
    let title = "Ten periodic sets from the default sampler";
    out.figure("analysis-sheet", &sheet(title, &analysis, &disks[0], &torus))
}

/// Sets with a point for the low corner of each unit cell.
fn cells(sets: u64, mut place: impl FnMut([f64; 2]) -> [f64; 2]) -> Vec<Vec<[f64; 2]>> {
    let corners = || (0..SIDE * SIDE).map(|n| [(n % SIDE) as f64, (n / SIDE) as f64]);
    (0..sets).map(|_| corners().map(&mut place).collect()).collect()
}
