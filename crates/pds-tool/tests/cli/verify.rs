//! `pds verify`: it passes what `pds sample` writes, and finds faults that were planted.

use crate::Sandbox;
use crate::sample::save_dark_top;
use serde_json::{Value, json};

pub(crate) fn verdict(sandbox: &Sandbox, arguments: &str) -> (i32, Value) {
    let run = sandbox.run(&format!("verify {arguments} --json"));
    (run.code, serde_json::from_str(&run.stdout).expect(&run.stderr))
}

#[test]
fn what_sample_writes_is_maximal_in_every_kind_of_domain() {
    let sandbox = Sandbox::new();
    save_dark_top(&sandbox, "top.png");
    sandbox.write("old.csv", "x,y\n0.5,0.5\n0.51,0.5\n-0.01,0.3\n");
    let rings = "[[[0,0],[900,0],[0,900]],[[100,100],[400,100],[100,400]]]";
    sandbox.write("lake.json", format!(r#"{{"type":"Polygon","coordinates":{rings}}}"#));
    for (job, extra, file) in [
        ("--size 30x20 --origin -5,-5 -r 1", "", "a.csv"),
        ("--size 300 -r 3", "", "a.ply"),
        ("--size 20x9 --periodic=x -r 1", "--ids", "a.npy"),
        ("--size 5x5x5 --periodic -r 1", "", "a.geojson"),
        ("--size 2x2x2x2 -r 1", "--ids", "a.json"),
        ("--window --origin 1e8,-1e8 --size 30x30 -r 1", "", "a.csv"),
        ("--ball 9 --origin 3,3 -r 1", "--order arrival", "a.csv"),
        ("--polygon lake.json -r 30", "", "a.geojson"),
        ("--mask top.png --periodic -r 0.05", "", "a.psa"),
        ("--existing old.csv -r 0.05", "", "a.csv"),
        ("--density top.png -r 0.02 --max-distance 0.1 --rule larger", "--ids", "a.ply"),
        ("--density top.png -r 0.02 --max-distance 0.1", "--precision f32", "a.npy"),
        ("-r 0.008", "--precision f32", "a.csv"),
    ] {
        sandbox.ok(&format!("sample {job} {extra} -o {file}"));
        let (code, verdict) = verdict(&sandbox, &format!("{file} {job}"));
        assert!(code == 0 && verdict["maximal"] == true, "{job} {extra}: {verdict}");
    }
}

#[test]
fn each_fault_is_named_and_exits_with_1() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x\n1\n3\n3.5\n9\n");
    let (code, found) = verdict(&sandbox, "a.csv --size 8.5 -r 1");
    assert_eq!((code, &found["first_outside"]), (1, &json!({"number": 4, "point": [9.0]})));
    assert_eq!(found["worst_pair"]["points"], json!([[3.0], [3.5]]));
    assert_eq!(
        (&found["largest_hole"]["center"], &found["maximal"]),
        (&json!([6.25]), &json!(false))
    );

    let holed = sandbox.run("verify a.csv --size 10 -r 0.5");
    assert!(holed.code == 1 && holed.stdout.contains("2.75"), "{}", holed.stdout);
    sandbox.ok("verify a.csv --size 10 -r 0.5 --allow-holes");
    sandbox.ok("verify a.csv --size 10 -r 0.5 --tolerance 5");
    assert_eq!(sandbox.run("verify a.csv --size 10 -r 0.5000001 --allow-holes").code, 1);

    sandbox.write("old.csv", "x\n-3\n1.25\n");
    let (code, found) =
        verdict(&sandbox, "a.csv --size 10 -r 0.5 --allow-holes --existing old.csv");
    assert_eq!((code, &found["worst_pair"]["points"]), (1, &json!([[1.0], [1.25]])));
}

#[test]
fn a_column_of_distances_is_held_to_the_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y,r\n0.25,0.5,0.25\n0.75,0.5,0.625\n");
    for (flags, code) in
        [("--allow-holes", 0), ("--rule larger", 1), ("--rule larger -r 0.1", 1), ("-r 0.6", 1)]
    {
        assert_eq!(sandbox.run(&format!("verify a.csv {flags}")).code, code, "{flags}");
    }
    save_dark_top(&sandbox, "top.png");
    let run = sandbox.run("verify a.csv --density top.png -r 0.6 --max-distance 0.7");
    assert!(run.code == 1 && run.stderr.contains("point 1 has r = 0.25"), "{}", run.stderr);
}

#[test]
fn the_dimension_comes_from_the_file_unless_a_flag_gives_it() {
    let sandbox = Sandbox::new();
    let cube = sandbox.ok("sample --size 1x1x1 -r 0.3 --format npy").bytes;
    assert_eq!(sandbox.run_with_input("verify - -r 0.3", &cube).code, 0);
    sandbox.write("a.csv", "x,y,z\n5,5,5\n");
    assert!(sandbox.run("verify a.csv -r 1").stderr.contains("--size"));
    assert!(sandbox.refused("verify a.csv -r 1 --size 9").contains("a.csv"));
    assert!(sandbox.refused("verify a.csv").contains("give -r"));
    assert!(sandbox.refused("verify a.csv -r 1 --tolerance -1").contains("--tolerance"));
}

#[test]
fn a_point_out_of_range_is_counted_from_1() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y\n1e200,0\n");
    assert!(sandbox.refused("verify a.csv -r 1").contains("point 1 "));
}

/// A file's lines without the points within `radius` of `center`.
fn with_a_hole(table: &str, center: [f64; 2], radius: f64) -> String {
    let is_kept = |line: &&str| {
        let place: Vec<f64> =
            line.split(',').take(2).filter_map(|cell| cell.parse().ok()).collect();
        place.len() < 2 || (place[0] - center[0]).hypot(place[1] - center[1]) > radius
    };
    table.lines().filter(is_kept).map(|line| format!("{line}\n")).collect()
}

#[test]
fn whole_numbers_far_from_zero_get_no_wide_tolerance() {
    let sandbox = Sandbox::new();
    for [east, north] in [[70_001, 90_001], [431_207, 5_412_003], [9_000_001, 12_000_001]] {
        let rows = (0..81).map(|n| format!("{},{}\n", east + n % 9, north + n / 9));
        let lattice = format!("x,y\n{}", String::from_iter(rows));
        let job = format!("a.csv --size 8x8 --origin {east},{north} -r 1");
        sandbox.write("a.csv", &lattice);
        let (code, found) = verdict(&sandbox, &job);
        assert!(code == 0 && found["tolerance"].as_f64().unwrap() < 1e-6, "{found}");
        sandbox.write("a.csv", with_a_hole(&lattice, [east + 4, north + 4].map(f64::from), 1.0));
        assert_eq!(verdict(&sandbox, &job).0, 1, "{job}");
    }
}

#[test]
fn own_distances_pass_only_if_holes_are_ruled_out() {
    let sandbox = Sandbox::new();
    sandbox.write("plane.csv", "x,y,r\n2,2,3\n");
    sandbox.write("space.csv", "x,y,z,r\n2,2,0,3\n");
    for side in [4, 5, 9] {
        let corners = format!("v 0 0 0\nv {side} 0 0\nv {side} {side} 0\nv 0 {side} 0\n");
        sandbox.write(&format!("{side}.obj"), corners + "f 1 2 3 4\n");
    }
    // The far corner is 2.8, 4.2 or 9.9 from the point, which covers from 2.9 to 4.5 around it.
    for (side, flags, expected) in [
        (4, "-r 2.8", 0),
        (5, "-r 2.8", 3),
        (9, "-r 2.8", 1),
        (4, "", 3),
        (9, "", 1),
        (9, "--allow-holes", 0),
    ] {
        for place in
            [format!("plane.csv --size {side}x{side}"), format!("space.csv --mesh {side}.obj")]
        {
            let (code, found) = verdict(&sandbox, &format!("{place} {flags}"));
            assert_eq!(code, expected, "{place} {flags}: {found}");
            assert_eq!([&found["passed"], &found["undecided"]], [code == 0, code == 3]);
        }
    }
    let run = sandbox.run("verify plane.csv --size 4x4");
    assert!(run.stdout.contains("maximal:   undecided") && run.stderr.contains("--allow-holes"));
    sandbox.write("none.csv", "x,y,z,r\n");
    assert_eq!(verdict(&sandbox, "none.csv --mesh 4.obj -r 1").0, 1);
}

#[test]
fn a_hole_is_found_beside_zones_that_just_meet() {
    let sandbox = Sandbox::new();
    let shed = |x: u32| format!("\"POLYGON(({x} 4,{0} 4,{0} 20,{x} 20,{x} 4))\"\n", x + 14);
    sandbox.write("sheds.csv", format!("wkt\n{}{}", shed(4), shed(20)));
    let job = "--size 48x24 -r 2 --obstacles sheds.csv";
    let points = sandbox.ok(&format!("sample {job}")).stdout;
    sandbox.write("a.csv", &points);
    assert_eq!(verdict(&sandbox, &format!("a.csv {job}")).0, 0);
    for center in [[42.0, 12.0], [19.0, 1.0], [1.0, 22.0]] {
        sandbox.write("a.csv", with_a_hole(&points, center, 2.2));
        let (code, found) = verdict(&sandbox, &format!("a.csv {job}"));
        assert_eq!((code, &found["maximal"]), (1, &json!(false)), "{center:?}");
    }
}

#[test]
fn edges_at_round_degrees_are_decided_on_the_ground() {
    let sandbox = Sandbox::new();
    sandbox.write("tee.wkt", "POLYGON((11 40,13 40,13 42,14 42,14 44,10 44,10 42,11 42,11 40))");
    let points = sandbox.ok("sample --polygon tee.wkt --crs 4326 -r 40km").stdout;
    for (radius, expected) in [(0.0, 0), (0.6, 1)] {
        sandbox.write("a.csv", with_a_hole(&points, [11.0, 42.0], radius));
        assert_eq!(verdict(&sandbox, "a.csv --polygon tee.wkt --crs 4326 -r 40km").0, expected);
    }
}

#[test]
fn a_kept_row_tells_which_of_a_repeated_place_it_is() {
    let sandbox = Sandbox::new();
    sandbox.write("cloud.csv", "x,y,gap\n3,3,4\n3,3,0.5\n3,5,4\n");
    let job = "kept.csv --subset-of cloud.csv --distance-from gap --rule smaller";
    for (kept, expected) in
        [("x,y,gap\n3,3,4\n3,5,4\n", 1), ("x,y,gap\n3,3,0.5\n3,5,4\n", 0), ("x,y\n3,3\n3,5\n", 3)]
    {
        sandbox.write("kept.csv", kept);
        assert_eq!(verdict(&sandbox, job).0, expected, "{kept}");
    }
    for seed in 0..4 {
        sandbox.ok(&format!(
            "thin cloud.csv --distance-from gap --rule smaller --seed {seed} -o kept.csv"
        ));
        assert_eq!(verdict(&sandbox, job).0, 0);
    }
}

#[test]
fn a_packing_keeps_clear_of_existing_balls() {
    let sandbox = Sandbox::new();
    sandbox.write("old.csv", "x,y,r\n5,5,6\n6,5,6\n");
    sandbox.write("bed.wkt", "POLYGON((0 0,12 1,11 10,0 9,0 0))");
    let job = "--polygon bed.wkt --existing old.csv";
    sandbox.ok(&format!("pack {job} --sizes 0.5..1.5 --count 25 -o a.csv"));
    assert_eq!(verdict(&sandbox, &format!("a.csv {job} --packed")).0, 0);
    sandbox.write("a.csv", "x,y,r\n9.4,5,1\n");
    let (code, found) = verdict(&sandbox, &format!("a.csv {job} --packed"));
    assert_eq!((code, &found["worst_pair"]["with_existing"]), (1, &json!(true)));
    sandbox.write("old.csv", "x,y\n5,5\n");
    assert!(sandbox.refused(&format!("verify a.csv {job} --packed")).contains("column r"));
}

#[test]
fn counts_without_a_distance_still_need_the_place_and_the_obstacles() {
    let sandbox = Sandbox::new();
    sandbox.write("plot.csv", "wkt,n\n\"POLYGON((0 0,9 0,9 9,0 9,0 0))\",1\n");
    sandbox.write("pond.csv", "x,y,r\n2,2,2\n");
    sandbox.write("road.csv", "wkt,n\n\"LINESTRING(400000 5000000,400009 5000000)\",1\n");
    for (point, job, expected) in [
        ("6,6", "--polygon plot.csv --obstacles pond.csv", 0),
        ("2,2.5", "--polygon plot.csv --obstacles pond.csv", 1),
        ("400003.1,5000000", "--lines road.csv", 0),
        ("400003.1,5000000.7", "--lines road.csv", 1),
    ] {
        sandbox.write("a.csv", format!("x,y\n{point}\n"));
        assert_eq!(
            verdict(&sandbox, &format!("a.csv {job} --count-from n")).0,
            expected,
            "{point}"
        );
    }
}
