//! `pds verify` of places that are combined with shapes, margins, clearances and weights.
//!
//! Each job is checked three ways. Its own points pass. With every tenth one left out they have a
//! hole. And points that were made without the further flags are not where they may be.

use crate::Sandbox;
use crate::verify::verdict;

/// Inputs on whole numbers from 0 to 12, which are metres in the plane and degrees on the ground.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("site.wkt", "POLYGON((0 0,12 0,12 6,6 6,6 12,0 12,0 0))");
    sandbox.write("zone.wkt", "POLYGON((2 0,12 0,12 9,4 12,2 0),(6 3,9 3,9 6,6 6,6 3))");
    let (road, shed) = ("LINESTRING(0 2,12 2)", "POLYGON((1 7,4 7,4 9,1 9,1 7))");
    sandbox.write("things.csv", format!("wkt,r\n\"{road}\",0\n\"{shed}\",0\nPOINT(9 5),0\n"));
    sandbox.write("hill.obj", "v 0 0 0\nv 12 0 3\nv 12 12 3\nv 0 12 6\nf 1 2 3\nf 1 3 4\n");
    sandbox.write("road.wkt", "LINESTRING(0 0,12 12,12 0,0 12,0 5,11 5)");
    sandbox.write_grey("paint.png", 3, 2, &[0, 255, 0, 0, 0, 255]);
    sandbox.write_grey("weights.png", 3, 2, &[255, 0, 100, 60, 255, 0]);
    sandbox
}

/// `make` writes points with the flags of `place`, and `check` is what `verify` needs besides.
fn holds(sandbox: &Sandbox, [make, check]: [&str; 2], place: &str, further: &str) {
    let answer = |points: &str| {
        sandbox.write("a.csv", points);
        verdict(sandbox, &format!("a.csv {check} {place} {further}"))
    };
    let points = sandbox.ok(&format!("{make} {place} {further}")).stdout;
    let (code, found) = answer(&points);
    assert_eq!(code, 0, "{make} {place} {further}: {found}");
    if check != "--packed" {
        let fewer = points.lines().enumerate().filter(|(number, _)| number % 10 != 9);
        let (_, found) = answer(&String::from_iter(fewer.map(|(_, line)| format!("{line}\n"))));
        assert_eq!(found["maximal"], false, "{make} {place} {further}: {found}");
    }
    if further != "--window" {
        let (_, found) = answer(&sandbox.ok(&format!("{make} {place}")).stdout);
        assert!(
            found["inside"] == false || found["clear"] == false,
            "{make} {place} {further}: {found}"
        );
    }
}

const SAMPLE: [&str; 2] = ["sample", ""];
const IN_THE_PLANE: [&str; 3] =
    ["--within zone.wkt", "--within zone.wkt --margin 0.5", "--obstacles things.csv --clearance 1"];

#[test]
fn in_flat_regions() {
    let sandbox = sandbox();
    for place in [
        "--size 12x12",
        "--size 12x12 --periodic",
        "--size 12x12 --window",
        "--polygon site.wkt",
        "--ball 6 --origin 6,6",
    ] {
        for further in IN_THE_PLANE {
            holds(&sandbox, SAMPLE, &format!("{place} -r 0.5"), further);
        }
    }
    for (place, further) in [
        ("--polygon site.wkt", "--margin 1"),
        ("--polygon site.wkt", "--window"),
        ("--polygon site.wkt", "--mask paint.png --margin 0.5"),
        ("--polygon site.wkt --window", "--margin 1 --within zone.wkt"),
        ("--ball 6", "--window"),
        ("--ball 6", "--margin 1"),
        ("--size 12x12", "--weights weights.png"),
        ("--size 12x12 --periodic --mask paint.png", "--margin 0.5"),
        ("--size 12x12x2", "--within zone.wkt --margin 0.5"),
        ("--ball 2 --origin 1,1,1", "--margin 0.5"),
    ] {
        holds(&sandbox, SAMPLE, &format!("{place} -r 0.5"), further);
    }
}

#[test]
fn on_surfaces() {
    let sandbox = sandbox();
    sandbox.write("rocks.csv", "x,y,z\n3,3,2\n9,6,3\n6,6,6\n");
    for (place, obstacles) in [
        ("--mesh hill.obj -r 0.5", "--obstacles rocks.csv --clearance 2"),
        ("--sphere 6 --origin 6,6,0 -r 1", "--obstacles rocks.csv --clearance 2"),
        ("--lines road.wkt -r 0.3", "--obstacles things.csv --clearance 1"),
    ] {
        let weights = "--weights weights.png --density-size 12x12";
        for further in ["--within zone.wkt", "--within zone.wkt --margin 0.5", obstacles, weights] {
            holds(&sandbox, SAMPLE, place, further);
        }
    }
}

#[test]
fn on_the_ground() {
    let sandbox = sandbox();
    let (land, road) =
        ("--polygon site.wkt -r 100km --crs 4326", "--lines road.wkt -r 40km --crs 4326");
    for (place, further) in [
        (land, "--within zone.wkt"),
        (land, "--margin 70km"),
        (land, "--obstacles things.csv --clearance 80km"),
        (land, "--window"),
        (road, "--within zone.wkt --margin 50km"),
        (road, "--obstacles things.csv"),
        (road, "--weights weights.png"),
    ] {
        holds(&sandbox, SAMPLE, place, further);
    }
}

#[test]
fn in_thinning_and_packing() {
    let sandbox = sandbox();
    sandbox.ok("sample --size 12x12 -r 0.2 -o cloud.csv");
    let thin = ["thin cloud.csv", "--subset-of cloud.csv"];
    for further in IN_THE_PLANE {
        holds(&sandbox, thin, "-r 0.7", further);
        holds(
            &sandbox,
            ["pack --sizes 0.3..0.8 --count 40", "--packed"],
            "--polygon site.wkt",
            further,
        );
    }
    holds(
        &sandbox,
        thin,
        "-r 0.4 --density weights.png --max-distance 1",
        "--obstacles things.csv",
    );
    holds(&sandbox, thin, "-r 70km --crs 4326", "--within zone.wkt");
}

#[test]
fn in_solids_and_prisms() {
    let sandbox = sandbox();
    let tips = "v 3 0 0\nv -3 0 0\nv 0 3 0\nv 0 -3 0\nv 0 0 3\nv 0 0 -3\n";
    let faces = "f 1 3 5\nf 2 5 3\nf 1 5 4\nf 2 4 5\nf 1 6 3\nf 2 3 6\nf 1 4 6\nf 2 6 4\n";
    sandbox.write("gem.obj", format!("{tips}{faces}"));
    for place in ["--solid gem.obj", "--ball 2 --height 3", "--polygon site.wkt --height 1.5"] {
        holds(&sandbox, SAMPLE, &format!("{place} -r 0.7"), "--margin 0.4");
        holds(&sandbox, ["pack --sizes 0.3..0.5 --count 60", "--packed"], place, "--margin 0.4");
        sandbox.ok(&format!("sample {place} -r 0.7 -o a.csv"));
        assert_eq!(verdict(&sandbox, &format!("a.csv {place} -r 0.7")).0, 0, "{place}");
    }
    holds(&sandbox, SAMPLE, "--size 4x4x4 -r 0.5", "--within gem.obj");
    holds(&sandbox, SAMPLE, "--sphere 2.4 -r 0.2", "--within gem.obj");
}
