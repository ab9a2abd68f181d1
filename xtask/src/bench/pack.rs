//! The targets of packing.

use super::race::{self, Job};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast, AtMost};
use super::{Bench, define_b, rivals};
use crate::Result;
use pds_algos::{Domain, Packer};
use std::f64::consts::PI;
use std::hint::black_box;

const FRACTION: f64 = 0.35;
/// The mean volume of a ball whose diameter is uniform from 1 to 3.
const MEAN_VOLUME: f64 = 10.0 * PI / 6.0;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut card = Scorecard::new(bench, "Packing: balls of sizes 1 to 3 in a box, one thread");
    let [b, small, large, overfull] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(1e6)),
        packing(bench.size(1e5), FRACTION)?,
        packing(bench.size(1e6), FRACTION)?,
        packing(bench.size(1e5) / 200.0, 0.7)?,
    ])?;
    card.row("10⁵ balls filling 0.35", small / b, "B", AtLeast(0.2));
    card.row("10⁶ balls filling 0.35", small / large, "times the time a ball", AtMost(2.0));
    card.row(
        "0.7 asked, of which not all fits",
        small / overfull,
        "times the time a ball",
        Target::None,
    );
    card.table.note(define_b(b, 1e6));
    bench.publish("pack", card.table)
}

/// A job that asks for `fraction` of a box in which `balls` would fill [`FRACTION`].
fn packing<'a>(balls: f64, fraction: f64) -> Result<Job<'a>> {
    let cube = Domain::sized([libm::cbrt(balls * MEAN_VOLUME / FRACTION); 3])?;
    let packer = Packer::with_fraction(&cube, 1.0..=3.0, fraction)?.partial(fraction > FRACTION);
    Ok(race::job(move |seed| Ok(black_box(packer.clone().seed(seed).pack()?).centers.len())))
}
