//! The targets of thinning.

use super::race::{self, Job};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast, AtMost};
use super::{Bench, define_b, rivals};
use crate::Result;
use crate::support::memory;
use pds_algos::{Candidates, Thinner};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::f64::consts::TAU;
use std::hint::black_box;
use std::ops::ControlFlow;

const POINTS: f64 = 2e6;
const MANY_POINTS: f64 = 2e7;
/// The distances that keep one point in twenty, and nine in ten, of a cloud with one point in each
/// unit of area.
const SPARSE: f64 = 3.465;
const DENSE: f64 = 0.263;

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let title = "Thinning: input points a second, 2x10⁶ on a sphere in random order, one thread";
    let mut card = Scorecard::new(bench, title);
    let (cloud, large) = (sphere(bench.size(POINTS)), sphere(bench.size(MANY_POINTS)));
    let count = cloud.len();
    let with_stray = [&cloud[..], &[[1e30; 3]]].concat();
    let radius = (count as f64 / (2.0 * TAU)).sqrt();
    let ramp: Vec<f64> = cloud.iter().map(|point| 3.0 + 2.0 * point[0] / radius).collect();
    let sparse = Thinner::new(cloud.as_flattened(), 3, SPARSE)?;
    let [b, plain, dense, counted, many, two, stray, varying] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(1e6)),
        thinning(sparse.clone(), count, 1),
        thinning(Thinner::new(cloud.as_flattened(), 3, DENSE)?, count, 1),
        thinning(sparse.clone().count(count / 20), count, 1),
        thinning(Thinner::new(large.as_flattened(), 3, SPARSE)?, large.len(), 1),
        thinning(sparse, count, 2),
        thinning(Thinner::new(with_stray.as_flattened(), 3, SPARSE)?, count, 1),
        thinning(Thinner::with_distances(cloud.as_flattened(), 3, &ramp)?, count, 1),
    ])?;
    card.row("down to 10⁵", plain / b, "B", AtLeast(12.0));
    card.row("nine in ten stay", dense / b, "B", AtLeast(4.0));
    card.row("a count of 10⁵", plain / counted, "times the time of a distance", AtMost(4.0));
    card.row("one stray point", plain / stray, "times the time without", Target::None);
    card.row("distances from 1 to 5", varying / b, "B", Target::None);
    card.row("2x10⁷ points", plain / many, "times the time a point", AtMost(1.5));
    on_ground(bench, &mut card)?;
    let mut arguments = vec!["bench", "--weigh-thinning"];
    arguments.extend(bench.args.quick.then_some("--quick"));
    match memory::ask_child(&arguments)? {
        Some(bytes) => card.row("memory at 2x10⁷ points", bytes, "bytes a point", AtMost(40.0)),
        None => card.unmeasured("memory at 2x10⁷ points", "needs /proc"),
    }
    match std::thread::available_parallelism()?.get() {
        1 => card.unmeasured("two threads", "needs two cores"),
        _ => card.row("two threads", two / plain, "times one thread", AtLeast(1.5)),
    }
    card.table.note(define_b(b, 1e6));
    bench.publish("thin", card.table)
}

/// Records in a square degree, of which about one in twenty is kept.
fn on_ground(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let (mut random, count) = (Xoshiro256PlusPlus::seed_from_u64(1), bench.size(POINTS));
    let points = &Vec::from_iter((0..2 * count as usize).map(|_| random.random::<f64>()));
    let thinner = Thinner::new(points, 2, SPARSE * 111_000.0 / count.sqrt())?.threads(1);
    let job = |thinner: Thinner<'_>| -> Result<Job<'_>> {
        let mut request = thinner.request()?.clone();
        request.spec.place = request.spec.place.on_ground()?;
        Ok(race::job(move |seed| {
            let (mut request, candidates) =
                (request.clone(), Candidates { points, ..Candidates::default() });
            request.settings.seed = seed;
            Ok(black_box(request.thin(candidates, &mut |_| ControlFlow::Continue(())))
                .map(|_| 1)?)
        }))
    };
    let counted = Thinner::with_count(points, 2, count as usize / 20)?.threads(1);
    let [plain, counted] = bench.rules().race_each([job(thinner)?, job(counted)?])?;
    card.row("a count on the ground", plain / counted, "times the time of a distance", AtMost(3.0));
    Ok(())
}

/// What the child process runs to measure memory. The input is not counted.
pub(super) fn weigh(bench: &Bench<'_>) -> Result {
    let cloud = sphere(bench.size(MANY_POINTS));
    let thinner = Thinner::new(cloud.as_flattened(), 3, SPARSE)?.threads(1);
    memory::answer_parent(|| Ok(black_box(thinner.thin()).map(|_| cloud.len())?))
}

fn thinning(thinner: Thinner<'_>, input: usize, threads: usize) -> Job<'_> {
    let thinner = thinner.threads(threads);
    race::job(move |seed| Ok(black_box(thinner.clone().seed(seed).thin()).map(|_| input)?))
}

/// Random points on a sphere that has a unit of area for each.
fn sphere(count: f64) -> Vec<[f64; 3]> {
    let (mut random, radius) = (Xoshiro256PlusPlus::seed_from_u64(1), (count / (2.0 * TAU)).sqrt());
    let point = |_| {
        let z = 2.0 * random.random::<f64>() - 1.0;
        let ((sin, cos), across) =
            (libm::sincos(TAU * random.random::<f64>()), (1.0 - z * z).sqrt());
        [across * cos, across * sin, z].map(|x| x * radius)
    };
    (0..count as usize).map(point).collect()
}
