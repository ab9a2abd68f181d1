//! Jobs that are awkward for an engine, each beside the plain job that it should resemble.

use super::maps::{scatter, square};
use super::race::{Job, job, sampling};
use super::scorecard::Scorecard;
use super::scorecard::Target::{AtLeast, AtMost};
use super::{Bench, DENSITY, define_b, rivals};
use crate::Result;
use crate::support::meshes;
use pds_algos::{
    Bounds, Domain, Obstacle, Obstacles, Packer, Polygon, Sampler, Spacing, Surface,
    SurfaceSampler, Thinner,
};
use pds_analysis::{SurfaceVerifier, Verdict, Verifier};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(super) fn run(bench: &Bench<'_>) -> Result {
    let mut card = Scorecard::new(bench, "Corners, on one thread");
    for group in [speeds, verifying, thin_shapes, thinning] {
        group(bench, &mut card)?;
    }
    bench.publish("corners", card.table)
}

fn boxed<const D: usize>(side: f64) -> Result<Sampler<D>> {
    Ok(Sampler::new(&Domain::sized([side; D])?, 1.0)?.threads(1))
}

fn speeds(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let (side, cube) = (bench.side(1e6), Bounds::sized([(bench.size(1e5) / 0.16).cbrt(); 3])?);
    let sparse = Sampler::new(&Domain::sized([side; 2])?, 5.0)?.sample()?.points;
    let ramp = Vec::from_iter((0..64).map(|step| 1.0 + f64::from(step) / 31.5));
    let ramp = Spacing::from_cells(cube, &[1, 1, 64], &ramp)?;
    let [b, existing, varying, four] = bench.rules().race_each([
        bench.rivals.job(rivals::B, side),
        sampling(bench.square(1e6)?.existing(sparse)),
        sampling(Sampler::with_spacing(&cube.into(), ramp).threads(1)),
        sampling(boxed::<4>(bench.size(2e4).powf(0.25))?),
    ])?;
    card.row("the plane, with existing points 5 r apart", existing / b, "B", AtLeast(8.0));
    card.row("space, under a distance from 1 to 3", varying / b, "B", AtLeast(0.5));
    card.row("4 dimensions", four / b, "B", AtLeast(0.3));
    card.table.note(define_b(b, bench.size(1e6)));
    Ok(())
}

fn verifying(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    // The verifier takes the threads of the pool that it runs in.
    let pool = &rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let checking =
        |verify: Box<dyn Fn() -> std::result::Result<Verdict, pds_geom::Error> + Sync>| {
            job(move |_| match pool.install(&verify)? {
                verdict if verdict.passed() => Ok(verdict.count),
                verdict => Err(verdict.to_string().into()),
            })
        };
    fn in_box<const D: usize>(
        side: f64,
    ) -> Result<impl Fn() -> std::result::Result<Verdict, pds_geom::Error>> {
        let verifier = Verifier::new(&Domain::sized([side; D])?, Spacing::uniform(1.0)?);
        let points = boxed::<D>(side)?.sample()?.points;
        Ok(move || verifier.verify(&points))
    }
    let (side, depth) = (bench.side(1e6), (bench.size(1e5) / 0.76).cbrt());
    let scan = Surface::from(meshes::scan()?);
    let r = (DENSITY * scan.measure() / bench.size(1e5)).sqrt();
    let on_scan = SurfaceSampler::new(&scan, r)?.threads(1);
    let (verifier, points) = (SurfaceVerifier::new(&scan, r)?, on_scan.sample()?.points);
    let rates = bench.rules().race_each([
        sampling(boxed::<2>(side)?),
        checking(Box::new(in_box::<2>(side)?)),
        sampling(boxed::<3>(depth)?),
        checking(Box::new(in_box::<3>(depth)?)),
        job(|seed| Ok(on_scan.clone().seed(seed).sample()?.points.len())),
        checking(Box::new(move || verifier.verify(&points))),
    ])?;
    let rows = [("in the plane", 3.0), ("in space", 3.0), ("on a mesh", 2.0)];
    for ((place, most), [sample, verify]) in rows.into_iter().zip(rates.as_chunks().0) {
        card.row(
            &format!("verify {place}"),
            sample / verify,
            "times the time of sampling",
            AtMost(most),
        );
    }
    Ok(())
}

/// Long lines, a corridor and far islands, whose boxes are nearly empty.
fn thin_shapes(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let across = |n: usize| {
        let [from, to, ..] = scatter(n).map(|share| 300.0 * share);
        let line = [[0.0, from], [300.0, to]]
            .map(|[a, b]| if n.is_multiple_of(2) { [a, b] } else { [b, a] });
        Obstacle::line(line.into(), 0.0)
    };
    let lines = Obstacles::new((0..300).map(across).collect())?;
    let width = std::f64::consts::SQRT_2;
    let corridor = vec![[0.0, 0.0], [width, -width], [2000.0 + width, 2000.0 - width], [2000.0; 2]];
    let corridor = Sampler::new(&Polygon::new(corridor, Vec::new())?.into(), 1.0)?.threads(1);
    let island = |n: usize| Ok(square([0, 1].map(|a| 1e5 * scatter(n)[a]), 10.0)?.outline());
    let islands = Polygon::from_parts((0..1000).map(island).collect::<Result<_>>()?)?;
    let packing = |domain: Domain<2>| -> Result<Job<'_>> {
        let packer = Packer::with_fraction(&domain, 1.0..=3.0, 0.3)?;
        Ok(job(move |seed| Ok(packer.clone().seed(seed).pack()?.centers.len())))
    };
    let rates = bench.rules().race_each([
        sampling(boxed::<2>(300.0)?),
        sampling(boxed::<2>(300.0)?.obstacles(lines)),
        sampling(boxed::<2>(100.0)?.lloyd(2)),
        sampling(corridor.lloyd(2)),
        packing(Domain::sized([316.0; 2])?)?,
        packing(islands.into())?,
    ])?;
    let works = [
        "300 long lines as obstacles, in a box of 300 r",
        "Lloyd in a corridor 2 r wide",
        "pack in 1,000 far islands",
    ];
    for (work, [plain, awkward]) in works.into_iter().zip(rates.as_chunks().0) {
        card.row(work, plain / awkward, "times the box's time a point", AtMost(5.0));
    }
    Ok(())
}

fn thinning(bench: &Bench<'_>, card: &mut Scorecard) -> Result {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let cloud = Vec::from_iter((0..12 * bench.size(5e5) as usize).map(|_| random.random::<f64>()));
    let thinned = |points| {
        job(move |seed| {
            Ok(Thinner::new(points, 12, 0.5)?.seed(seed).threads(1).thin().map(|_| 1)?)
        })
    };
    let [few, many] =
        bench.rules().race_each([thinned(&cloud[..cloud.len() / 10]), thinned(&cloud)])?;
    card.row(
        "thin in 12 dimensions, at ten times 50,000 points",
        few / many,
        "times the time",
        AtMost(13.0),
    );
    Ok(())
}
