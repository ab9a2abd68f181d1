//! The surface sampler's targets, on generated meshes and on any that are given.

use super::race::{self, Job};
use super::scorecard::Scorecard;
use super::scorecard::Target::{self, AtLeast, AtMost};
use super::{Bench, DENSITY, define_b, field, rivals};
use crate::Result;
use crate::support::{memory, meshes};
use clap::ValueEnum;
use pds_algos::{Mesh, Polygon, Surface, SurfaceSampler};
use pds_io::{Notes, Source};
use std::hint::black_box;

const MILLION: f64 = 1e6;

/// A run whose memory is measured in a child process.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Load {
    /// Many points on few faces.
    Points,
    /// Few points on many faces.
    Faces,
}

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut card = Scorecard::new(bench, "Surfaces: one thread, set-up included, unless stated");
    let mut meshes =
        vec![("scan".to_owned(), meshes::scan()?), ("CAD part".to_owned(), meshes::part()?)];
    for path in &bench.args.mesh {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        meshes.push((name, Source::open(path)?.mesh(&mut Notes::default())?.mesh));
    }
    for (name, mesh) in &meshes {
        eprintln!("surface: {name}");
        on_mesh(bench, &mut card, name, mesh)?;
    }
    eprintln!("surface: many faces, the sphere and the globe");
    others(bench, &mut card)?;
    for (load, work, unit, most) in [
        ("points", "memory, 10⁶ points on the CAD part", "bytes a point", 200.0),
        ("faces", "memory, 10⁶ faces under 1,000 points", "bytes a face", 150.0),
    ] {
        let quick = bench.args.quick.then_some("--quick");
        let arguments: Vec<_> =
            ["bench", "--weigh-surface", load].into_iter().chain(quick).collect();
        match memory::ask_child(&arguments)? {
            Some(bytes) => card.row(work, bytes, unit, AtMost(most)),
            None => card.unmeasured(work, "needs /proc"),
        }
    }
    bench.publish("surface", card.table)
}

fn on_mesh(bench: &Bench<'_>, card: &mut Scorecard, name: &str, mesh: &Mesh) -> Result {
    let (small, large) = (bench.size(1e5), bench.size(1e7));
    let [b, few, counted, many, shared] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(MILLION)),
        sampling(|| rebuilt(mesh), small, |sampler| sampler),
        sampling(|| rebuilt(mesh), small, |sampler| sampler.count(small as usize)),
        sampling(|| rebuilt(mesh), large, |sampler| sampler),
        sampling(|| rebuilt(mesh), large, |sampler| sampler.threads(2)),
    ])?;
    card.row(&format!("{name}, 10⁵ points"), few / b, "B", AtLeast(2.0));
    card.row(&format!("{name}, a count of exactly 10⁵"), counted / b, "B", Target::None);
    card.row(&format!("{name}, 10⁷ points"), few / many, "times the time a point", AtMost(1.5));
    let work = format!("{name}, 10⁷ points on two threads");
    match std::thread::available_parallelism()?.get() {
        1 => card.unmeasured(&work, "needs two cores"),
        _ => card.row(&work, shared / many, "times one thread", AtLeast(1.5)),
    }
    Ok(())
}

fn others(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let (terrain, points) = (meshes::terrain(bench.size(MILLION))?, bench.size(MILLION));
    // About the size of Germany.
    let outline: Vec<_> = field::coast(45.0)?.iter().map(|[x, y]| [x + 10.0, y + 51.0]).collect();
    let country = || Ok(Surface::globe_polygon(Polygon::new(outline.clone(), Vec::new())?)?);
    let [b, faces, sphere, ground, counted] = bench.rules().race_each([
        bench.rivals.job(rivals::B, bench.side(MILLION)),
        race::job(|seed| {
            black_box(filling(&rebuilt(&terrain)?, 1e3)?.seed(seed).sample()?);
            Ok(terrain.triangles().len())
        }),
        sampling(|| Ok(Surface::sphere([0.0; 3], 1.0)?), points, |sampler| sampler),
        sampling(country, points, |sampler| sampler),
        sampling(country, points, |sampler| sampler.count(points as usize)),
    ])?;
    card.row("10⁶ faces under 1,000 points", faces / b, "B, counted in faces", AtLeast(10.0));
    card.row("sphere, 10⁶ points", sphere / b, "B", AtLeast(2.5));
    card.row("country of 10⁴ vertices in metres, 10⁶ points", ground / b, "B", AtLeast(1.0));
    card.row(
        "a count in that country",
        ground / counted,
        "times the time of a distance",
        AtMost(1.5),
    );
    card.table.note(define_b(b, MILLION));
    Ok(())
}

/// What the child process runs to measure memory. The mesh itself is the caller's, and does not
/// count.
pub(super) fn weigh(bench: &Bench<'_>, load: Load) -> Result {
    let (mesh, points) = match load {
        Load::Points => (meshes::part()?, bench.size(MILLION)),
        Load::Faces => (meshes::terrain(bench.size(MILLION))?, 1e3),
    };
    let (faces, sampler) = (mesh.triangles().len(), filling(&mesh.into(), points)?);
    memory::answer_parent(|| Ok(sampler.sample()?.points.len().max(faces)))
}

/// The mesh as it is made from a caller's arrays, with its checks.
fn rebuilt(mesh: &Mesh) -> Result<Surface> {
    Ok(Mesh::new(mesh.vertices().to_vec(), mesh.triangles().to_vec())?.into())
}

/// A request on one thread, at the distance that gives about this many points.
fn filling(surface: &Surface, points: f64) -> Result<SurfaceSampler> {
    Ok(SurfaceSampler::new(surface, (DENSITY * surface.measure() / points).sqrt())?.threads(1))
}

fn sampling<'a>(
    surface: impl Fn() -> Result<Surface> + 'a,
    points: f64,
    adjust: impl Fn(SurfaceSampler) -> SurfaceSampler + 'a,
) -> Job<'a> {
    race::job(move |seed| {
        Ok(black_box(adjust(filling(&surface()?, points)?).seed(seed).sample()?).points.len())
    })
}
