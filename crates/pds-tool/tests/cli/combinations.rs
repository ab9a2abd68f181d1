//! Every pair of options in every place: the command runs what the table allows and refuses the rest.

use crate::Sandbox;
use pds_dynamic::pds_geom::Setting::{self, *};
use pds_dynamic::pds_geom::combinations;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Each place with its dimension. All are about four units wide.
const PLACES: &[(Setting, usize, &str)] = &[
    (Size, 2, "--size 4x4"),
    (Size, 3, "--size 3x3x3"),
    (Window, 2, "--window --size 4x4"),
    (Ball, 2, "--ball 2 --origin 2,2"),
    (Polygon, 2, "--polygon site.csv"),
    (Mask, 2, "--mask mask.png --size 4x4"),
    (Solid, 3, "--solid wedge.obj"),
    (Mesh, 3, "--mesh roof.ply"),
    (Sphere, 3, "--sphere 1.5"),
    (Lines, 2, "--lines site.csv"),
];

/// The options that say what must hold, which `verify` takes too. `@` stands for the dimension,
/// and `#` for the ending that makes a length hundreds of kilometres on the ground.
const SPEC: &[(Setting, &str)] = &[
    (MinDistance, "-r 1"),
    (Periodic, "--periodic"),
    (Ground, "-r 100km --crs 4326"),
    (Density, "--density ramp@.npy --max-distance 2#"),
    (Weights, "--weights ramp@.npy"),
    (Distances, "--distance-from d"),
    (Within, "--within corner.csv"),
    (Margin, "--margin 0.2#"),
    (Existing, "--existing point@.csv"),
    (Obstacles, "--obstacles point@.csv"),
    (Counts, "--count-from n"),
    (Boundary, "--boundary"),
    (TwoSided, "--two-sided"),
];

/// The options that choose among the sets.
const CHOICES: &[(Setting, &str)] = &[
    (Count, "--count 6"),
    (Limit, "--limit 4"),
    (Shard, "--shard 0/1"),
    (Order, "--order arrival"),
    (Precision, "--precision f32"),
    (Lloyd, "--lloyd 1"),
    (Ids, "--ids"),
    (Algorithm, "--algorithm dart-throwing"),
];

fn inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("site.csv", "wkt,n,d\n\"POLYGON ((0 0, 4 0, 4 3, 1 4, 0 0))\",3,1\n");
    sandbox.write("corner.csv", "wkt\n\"POLYGON ((-1 -1, 3.5 -1, 3.5 2, -1 3, -1 -1))\"\n");
    sandbox.write_grey("mask.png", 2, 2, &[0, 255, 0, 0]);
    sandbox.write(
        "wedge.obj",
        "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
    );
    sandbox.write("point2.csv", "x,y\n2,1\n");
    sandbox.write("point3.csv", "x,y,z\n1,1,0.5\n");
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
                  property float z\nproperty float d\nelement face 1\nproperty list uchar int vertex_indices\n";
    sandbox.write("roof.ply", format!("{header}end_header\n0 0 0 1\n4 0 0 1\n0 4 2 2\n3 0 1 2\n"));
    for (name, shape) in [("ramp2.npy", "1, 2"), ("ramp3.npy", "1, 1, 2")] {
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
        let header = format!("{header:117}\n");
        let values = [0f64, 1.0].map(f64::to_le_bytes).concat();
        sandbox
            .write(name, [&b"\x93NUMPY\x01\x00\x76\x00"[..], header.as_bytes(), &values].concat());
    }
    sandbox
}

/// The `chosen` options, with the plain distance unless they give one or need none.
fn completed(chosen: &[Setting]) -> Vec<Setting> {
    let has = |any: &[Setting]| any.iter().any(|setting| chosen.contains(setting));
    let needs_distance =
        !has(&[MinDistance, Ground]) && (has(&[Density]) || !has(&[Count, Distances]));
    let kept = chosen.iter().copied().filter(|&setting| setting != MinDistance || !has(&[Ground]));
    kept.chain(needs_distance.then_some(MinDistance)).collect()
}

fn flags(table: &[(Setting, &str)], options: &[Setting], dimension: usize) -> String {
    let chosen = table.iter().filter(|(setting, _)| options.contains(setting));
    let flags = Vec::from_iter(chosen.map(|(_, flags)| *flags)).join(" ");
    let unit = if options.contains(&Ground) { "e2km" } else { "" };
    flags.replace('@', &dimension.to_string()).replace('#', unit)
}

/// Samples with the `options`, and says whether that was allowed.
fn try_out(
    sandbox: &Sandbox,
    (place, dimension, site): (Setting, usize, &str),
    options: &[Setting],
) -> bool {
    let has = |any: &[Setting]| any.iter().any(|setting| options.contains(setting));
    let implied = [has(&[Ground]).then_some(MinDistance), has(&[Density]).then_some(MaxDistance)];
    let given =
        Vec::from_iter(options.iter().copied().chain([place]).chain(implied.into_iter().flatten()));
    let mut spec = format!("{site} {}", flags(SPEC, options, dimension));
    // Weights in a window must say what lies around it.
    if place == Window && has(&[Weights]) && !has(&[Density]) {
        spec += if has(&[MinDistance, Ground]) || !has(&[Count]) { "" } else { " -r 1" };
        let range = if has(&[Ground]) { "200km" } else { "2" };
        spec +=
            &format!(" --max-weight 1 --max-distance {range} --density-size 4x4 --density-repeat");
    }
    let sample = format!("sample {spec} {} -o points.csv", flags(CHOICES, options, dimension));

    if combinations::check(&given, Some(dimension)).is_err() {
        let message = sandbox.refused(&sample);
        assert!(
            combinations::TABLE.iter().any(|row| message.contains(row.reason)),
            "{sample}\n{message}"
        );
        for (new, old) in [(Limit, Count), (Count, Limit)] {
            if message.contains(&format!("give --{new} in place of --{old}")) {
                let swap = |&setting: &Setting| if setting == old { new } else { setting };
                let advised = Vec::from_iter(options.iter().map(swap));
                // A request may have a second fault, which has nothing to do with either flag.
                let without =
                    Vec::from_iter(given.iter().copied().filter(|&setting| setting != old));
                let is_otherwise_sound = combinations::check(&without, Some(dimension)).is_ok();
                let runs = try_out(sandbox, (place, dimension, site), &advised);
                assert_eq!(runs, is_otherwise_sound, "{sample}\n{message}");
            }
        }
        return false;
    }
    sandbox.ok(&sample);
    // A count and relaxation find a distance of their own.
    if !has(&[Count, Lloyd]) {
        let holes = if has(&[Limit, Algorithm]) { "--allow-holes" } else { "" };
        // The marks of a boundary are checked only in the plane.
        let spec = if dimension == 3 { spec.replace("--boundary", "") } else { spec };
        sandbox.ok(&format!("verify points.csv {spec} {holes}"));
    }
    true
}

#[test]
fn every_pair_of_options_runs_or_is_refused_as_the_table_says() {
    let (sandbox, mut tally) = (inputs(), [0; 3]);
    let options = Vec::from_iter(SPEC.iter().chain(CHOICES).map(|&(setting, _)| setting));
    for &place in PLACES {
        for (index, &first) in options.iter().enumerate() {
            for &second in &options[index + 1..] {
                // Each failure prints itself, so one run shows them all.
                let options = completed(&[first, second]);
                let outcome = catch_unwind(AssertUnwindSafe(|| try_out(&sandbox, place, &options)));
                tally[outcome.map_or(2, usize::from)] += 1;
            }
        }
    }
    let [refused, allowed, failed] = tally;
    assert!(
        refused > 300 && allowed > 300 && failed == 0,
        "{tally:?} were refused, allowed and wrong"
    );
}
