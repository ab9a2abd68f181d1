//! `cargo xtask bench`: our speed beside other crates', and every speed and memory target.
//!
//! Speeds are multiples of B, the rate of `faster_poisson::PoissonBridson2D` in the same run, so
//! that they mean much the same on any machine.

mod command;
mod corners;
mod field;
#[cfg(feature = "gpu")]
mod gpu;
mod maps;
mod pack;
mod papers;
mod peers;
mod python;
mod race;
mod rivals;
mod scorecard;
mod space;
mod surface;
mod thin;
mod web;
mod wide;

use crate::Result;
use crate::support::cargo;
use crate::support::files::{workspace_root, write};
use crate::support::table::{Table, figure, thousands};
use clap::ValueEnum;
use pds_algos::{Algorithm, Domain, Sampler, VectorLevel};
use pds_analysis::largest_hole;
use race::Rules;
use rivals::Rivals;
use std::cell::RefCell;
use std::f64::consts::FRAC_PI_4;
use std::path::PathBuf;
use std::rc::Rc;

/// Points in a unit of area, in a maximal unbiased set at distance 1.
const DENSITY: f64 = 0.69656;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure. The default is all of it, which takes some minutes.
    sections: Vec<Section>,
    /// Also stream 10⁹ points, and run the slowest samplers and the wide section at 10⁶.
    #[arg(long)]
    full: bool,
    /// Divide the large sizes by 100. This tries the benchmark itself, and judges nothing.
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// Fail if a target is missed.
    #[arg(long, conflicts_with = "quick")]
    check: bool,
    /// Also measure the surface sampler on this mesh. It may be repeated.
    #[arg(long, value_name = "FILE")]
    mesh: Vec<PathBuf>,
    /// In the wide section, time only these interfaces.
    #[arg(long, value_name = "INTERFACE", value_delimiter = ',')]
    through: Vec<wide::Interface>,
    /// Take the median of up to this many runs. Slow ones are repeated less.
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Print one sampler's bytes a point. The benchmark starts this as a child process.
    #[arg(long, hide = true)]
    weigh: Option<Algorithm>,
    /// The same for thinning.
    #[arg(long, hide = true)]
    weigh_thinning: bool,
    /// The same for streaming in space.
    #[arg(long, hide = true)]
    weigh_space: bool,
    /// The same for surfaces.
    #[arg(long, hide = true)]
    weigh_surface: Option<surface::Load>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// The default sampler beside other crates, from 100 to 10⁶ points.
    Peers,
    /// The default sampler: boxes, threads, windows, shapes and varying distances.
    Field,
    /// The default sampler in three dimensions, and its peers there.
    Space,
    /// Meshes, the sphere and the globe.
    Surface,
    /// Thinning given points.
    Thin,
    /// Packing balls of mixed sizes.
    Pack,
    /// Obstacles and features.
    Maps,
    /// Jobs that are awkward for an engine, and verifying.
    Corners,
    /// Every sampler's speed, growth and memory.
    Papers,
    /// The command: writing files, streaming and analysis.
    Command,
    /// The Python package beside the library and other packages, which it installs.
    Python,
    /// The npm package beside other packages, in Node.
    Web,
    /// Every place with every option, through every interface.
    Wide,
    /// The default sampler on a GPU. This runs only if it is named.
    Gpu,
}

/// What the sections share.
struct Bench<'a> {
    args: &'a Args,
    rivals: Rivals,
    /// The targets that were missed so far.
    missed: Rc<RefCell<Vec<String>>>,
    /// How far each turn since the last table was from its job's median, as a share of that.
    scatter: RefCell<Vec<f64>>,
}

pub(crate) fn run(args: &Args) -> Result {
    let bench = Bench {
        args,
        rivals: Rivals::default(),
        missed: Rc::default(),
        scatter: RefCell::default(),
    };
    if let Some(algorithm) = args.weigh {
        return papers::weigh(&bench, algorithm);
    }
    if args.weigh_thinning {
        return thin::weigh(&bench);
    }
    if args.weigh_space {
        return space::weigh(&bench);
    }
    if let Some(load) = args.weigh_surface {
        return surface::weigh(&bench, load);
    }
    if args.sections.contains(&Section::Gpu) && !cfg!(feature = "gpu") {
        // Only this section builds wgpu. On Windows a running program cannot be replaced, so the
        // other build of this one has a folder of its own.
        let mut again = cargo::command(workspace_root());
        again.args(["run", "--quiet", "--release", "--package=xtask", "--features=gpu"]);
        again.args(["--target-dir=target/gpu", "--"]);
        return cargo::shown(again.args(std::env::args_os().skip(1)));
    }
    let cores = std::thread::available_parallelism()?;
    println!("{}, {cores} cores, vector level {:?}\n", processor(), VectorLevel::detect());
    let sections = match &args.sections[..] {
        [] => Section::value_variants(),
        chosen => chosen,
    };
    sections.iter().try_for_each(|section| match section {
        Section::Peers => peers::run(&bench),
        Section::Field => field::run(&bench),
        Section::Space => space::run(&bench),
        Section::Surface => surface::run(&bench),
        Section::Thin => thin::run(&bench),
        Section::Pack => pack::run(&bench),
        Section::Maps => maps::run(&bench),
        Section::Corners => corners::run(&bench),
        Section::Wide => wide::run(&bench),
        Section::Papers => papers::run(&bench),
        Section::Python => python::run(&bench),
        Section::Web => web::run(&bench),
        Section::Command => command::run(&bench),
        #[cfg(feature = "gpu")]
        Section::Gpu if !args.sections.is_empty() => gpu::run(&bench),
        Section::Gpu => Ok(()),
    })?;
    match bench.missed.take() {
        missed if args.check && !missed.is_empty() => {
            Err(format!("these targets were missed:\n{}", missed.join("\n")).into())
        }
        _ => Ok(()),
    }
}

impl Bench<'_> {
    /// The number of points to make for a job whose stated size is `points`.
    fn size(&self, points: f64) -> f64 {
        if self.args.quick && points > 1e4 { points / 100.0 } else { points }
    }

    /// The side of a square that holds [`Bench::size`] points at distance 1.
    fn side(&self, points: f64) -> f64 {
        (self.size(points) / DENSITY).sqrt()
    }

    /// That square, to be sampled on one thread.
    fn square(&self, points: f64) -> Result<Sampler<2>> {
        Ok(Sampler::new(&Domain::sized([self.side(points); 2])?, 1.0)?.threads(1))
    }

    fn rules(&self) -> Rules<'_> {
        Rules {
            rounds: if self.args.quick { 1 } else { self.args.repeats },
            scatter: &self.scatter,
        }
    }

    /// Prints a table, and keeps it as `target/bench/NAME.md`.
    fn publish(&self, name: &str, mut table: Table) -> Result {
        if self.args.quick {
            table.note("A quick run: sizes above 10,000 were divided by 100.");
        }
        let mut scatter = self.scatter.take();
        scatter.sort_by(f64::total_cmp);
        if let Some(share) = scatter.get(scatter.len() * 9 / 10) {
            let percent = (100.0 * share).ceil();
            table.note(format!("Nine in ten repeats were within {percent}% of their median."));
        }
        println!("{table}");
        write(&directory().join(format!("{name}.md")), table.to_string())
    }
}

fn directory() -> PathBuf {
    workspace_root().join("target/bench")
}

/// Cells for the largest hole and the covered fraction of points at distance `r` in a square.
fn quality(points: &[[f64; 2]], side: f64, r: f64) -> Result<[String; 2]> {
    let hole = largest_hole(points, &Domain::sized([side; 2])?)?.radius / r;
    let covered = points.len() as f64 * FRAC_PI_4 * (r / side).powi(2);
    Ok([format!("{hole:.3} r"), format!("{covered:.3}")])
}

/// The note that defines B under a table.
fn define_b(rate: f64, points: f64) -> String {
    format!(
        "B is {} points a second: {} in this run, on the square of {} points.",
        figure(rate),
        rivals::B,
        thousands(points)
    )
}

fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
