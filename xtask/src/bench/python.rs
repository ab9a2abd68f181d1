//! The Python package beside the Rust library, and beside other Python packages.

use super::race::{Job, sampling};
use super::scorecard::{Scorecard, Target};
use super::{Bench, define_b, rivals};
use crate::Result;
use crate::package::python::{Environment, package};
use crate::support::cargo;
use crate::support::files::workspace_root;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing::Timing;
use pds_algos::{Domain, Sampler};

/// Each job's name in `race.py`, its words, and the packages that can do it.
const RACES: [(&str, &str, &[&str]); 3] = [
    ("square", "a square", &["pds", "SciPy"]),
    (
        "surface",
        "a mesh of 70,000 faces",
        &["pds", "pymeshlab", "Open3D", "point-cloud-utils", "trimesh"],
    ),
    ("cloud", "thinning that surface", &["pds", "pymeshlab", "point-cloud-utils"]),
];

/// The points that the job `cloud` thins.
const CLOUD: f64 = 2e6;
/// The side of a square that holds just one point.
const SPECK: f64 = 0.5;

/// An environment with a release build of the package, and its rivals.
pub(super) fn environment() -> Result<Environment> {
    eprintln!("building the wheel, and installing its rivals");
    let environment = Environment::at(&workspace_root().join("target/python/bench"))?;
    environment.prepare("release", "benches/requirements.txt")?;
    Ok(environment)
}

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let environment = environment()?;
    let b = overhead(bench, &environment)?;
    farthest(bench, &environment)?;

    let header = ["work", "package", "points", "speed", "closest pair", "largest hole"];
    let mut table = Table::new("Python packages, on one thread", header);
    for (job, work, packages) in RACES {
        for package in packages {
            let cells = match measure(&environment, &[job, package]) {
                Ok([points, seconds, closest, hole]) => {
                    let counted = if job == "cloud" { CLOUD } else { points };
                    let speed = format!("{} B", figure(counted / seconds / b));
                    [thousands(points), speed, format!("{closest:.2} r"), format!("{hole:.2} r")]
                }
                Err(error) if *package == "pds" => return Err(error),
                Err(error) => {
                    table.note(format!(
                        "{package} failed: {}",
                        error.to_string().lines().last().unwrap_or("")
                    ));
                    ["failed", "", "", ""].map(String::from)
                }
            };
            table.row([work, package].map(String::from).into_iter().chain(cells));
        }
    }
    table.note(define_b(b, bench.size(1e6)));
    table.note(format!(
        "Thinning is counted in its {} input points, and its holes are those of the surface.",
        thousands(CLOUD)
    ));
    bench.publish("python-peers", table)
}

/// Publishes what Python adds to the library's time, and gives B.
fn overhead(bench: &Bench<'_>, environment: &Environment) -> Result<f64> {
    let speck = Sampler::new(&Domain::sized([SPECK; 2])?, 1.0)?.threads(1);
    let [b, large, python_large, calls, python_calls] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(1e6)),
        sampling(bench.square(1e6)?),
        filling(environment, bench.side(1e6)),
        sampling(speck),
        filling(environment, SPECK),
    ])?;
    let mut card = Scorecard::new(bench, "The Python package");
    let work = "a million points, over the library's time";
    card.row(work, large / python_large, "times", Target::AtMost(1.1));
    let added = (1.0 / python_calls - 1.0 / calls) * 1e6;
    card.row("time added to a call", added, "µs", Target::AtMost(50.0));
    let [points, seconds, ..] = measure::<4>(environment, &["ramp", "pds"])?;
    card.row(
        "the plane, under a function from 1 to 3",
        points / seconds / b,
        "B",
        Target::AtLeast(2.5),
    );
    let seconds = |package| measure::<4>(environment, &["few", package]).map(|figures| figures[1]);
    let work = "2,048 points on a mesh of 70,000 faces";
    card.row(
        work,
        seconds("pds")? / seconds("trimesh")?,
        "times trimesh's time",
        Target::AtMost(1.0),
    );
    let [frame, array] = measure(environment, &["frames", "20000"])?;
    card.row(
        "thinning 20,000 points in a GeoDataFrame",
        frame / array,
        "times an array's time",
        Target::AtMost(3.0),
    );
    bench.publish("python", card.table)?;
    Ok(b)
}

/// Publishes the speed of farthest-point sampling beside that of fpsample.
fn farthest(bench: &Bench<'_>, environment: &Environment) -> Result {
    let mut card = Scorecard::new(bench, "Farthest-point sampling from Python, on one thread");
    for sizes in [[2048, 1024], [8192, 1024], [100_000, 1024], [1_000_000, 16_384]] {
        let [from, to] = sizes.map(|size| size.to_string());
        let [ours, theirs] = measure(environment, &["farthest", &from, &to])?;
        let [from, to] = sizes.map(|size| thousands(size.into()));
        let work = format!("{from} points to {to}, in {} ms", figure(ours * 1e3));
        card.row(&work, theirs / ours, "times fpsample's best", Target::AtLeast(3.0));
    }
    bench.publish("python-farthest", card.table)
}

/// A job in which the package fills a square at distance 1.
fn filling(environment: &Environment, side: f64) -> Job<'_> {
    Box::new(move |seeds| {
        let (side, first, end) = (side.to_string(), seeds.start.to_string(), seeds.end.to_string());
        let [points, seconds] = measure(environment, &["turn", &side, &first, &end])?;
        Ok(Timing { points: points as usize, seconds })
    })
}

/// The numbers that `race.py` prints.
fn measure<const N: usize>(environment: &Environment, arguments: &[&str]) -> Result<[f64; N]> {
    let mut python = environment.python();
    python.env("OMP_NUM_THREADS", "1").arg(package().join("benches/race.py")).args(arguments);
    let printed = cargo::output(&mut python)?;
    let numbers = printed.lines().last().unwrap_or("").split_whitespace().map(str::parse);
    let numbers: Vec<f64> = numbers.collect::<std::result::Result<_, _>>()?;
    numbers.try_into().map_err(|_| format!("race.py printed {printed:?}").into())
}
