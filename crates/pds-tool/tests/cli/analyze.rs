//! `pds analyze`.

use crate::Sandbox;
use serde_json::Value;
use std::f64::consts::PI;

fn json(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.ok(&format!("analyze --json {arguments}")).stdout).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let error = (value.as_f64().unwrap() - expected).abs();
    assert!(error < tolerance, "{value} is not {expected}");
}

/// The centres of the unit cells of a 12 × 12 box.
fn lattice() -> String {
    (0..144).map(|n| format!("{}.5,{}.5\n", n % 12, n / 12)).collect()
}

#[test]
fn a_lattice_has_its_figures_in_text_and_json() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", lattice());
    let all = json(&sandbox, "a.csv --size 12x12 --periodic");
    assert_eq!((&all["count"], &all["window"]), (&144.into(), &"none".into()));
    assert_near(&all["closest_pair"], 1.0, 1e-12);
    assert_near(&all["largest_hole"], 0.5f64.sqrt(), 1e-12);
    assert_near(&all["covered_fraction"], PI / 4.0, 1e-12);
    assert_near(&all["radial_power"]["frequency"][0], 0.1, 0.01);
    assert_near(&all["radial_power"]["power"][0], 0.0, 1e-9);
    assert_near(&all["pair_correlation"]["g"][0], 0.0, 1e-9);

    let text = sandbox.ok("analyze a.csv --size 12x12 -r 0.5").stdout;
    let line = |name: &str| text.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(line("covered fraction").contains(" 0.196350 "), "{text}");
    assert!(line("largest hole").ends_with("at most the distance"), "{text}");
    assert!(line("  window").ends_with("Hann"), "{text}");
}

#[test]
fn samplers_are_compared_and_keep_their_own_figures() {
    let sandbox = Sandbox::new();
    sandbox.write("grid.csv", lattice());
    // One point has no curves, and must not disturb those of the others.
    sandbox.write("lone.csv", "3,3\n");
    for seed in 0..3 {
        sandbox.ok(&format!("sample --size 12x12 --periodic -r 0.8 --seed {seed} -o {seed}.npy"));
    }
    let place = "--size 12x12 --periodic";
    let compared = format!("grid.csv --versus lone.csv --versus 0.npy 1.npy 2.npy {place}");
    let all = json(&sandbox, &format!("{compared} -o a.svg"));
    assert_near(&all["closest_pair"], 1.0, 1e-12);
    assert_eq!(all["versus"][0]["count"], 1);
    let mut alone = json(&sandbox, &format!("0.npy 1.npy 2.npy {place}"));
    assert_eq!(alone.as_object_mut().unwrap().remove("versus"), Some(Value::Array(Vec::new())));
    assert_eq!(all["versus"][1], alone);

    // Each name is in the legends of the four charts, and over its points.
    let svg = String::from_utf8(sandbox.read("a.svg")).unwrap();
    for name in ["grid.csv", "lone.csv", "0.npy and 2 more"] {
        assert_eq!(svg.matches(&format!(">{name}</text>")).count(), 4, "{name}");
        assert!(svg.contains(&format!(">Points: {name}</text>")), "{name}");
    }
    assert!(svg.contains(">What good looks like"));

    let text = sandbox.ok(&format!("analyze {compared}")).stdout;
    let points = text.lines().find(|line| line.starts_with("points")).unwrap();
    assert_eq!(Vec::from_iter(points.split_whitespace().take(3)), ["points", "144", "1"]);
    assert_eq!(text.find("lone.csv"), points.find(" 1 ").map(|at| at + 1), "{text}");
}

#[test]
fn ten_sets_are_averaged() {
    let sandbox = Sandbox::new();
    let names = Vec::from_iter((0..10).map(|seed| format!("{seed}.npy")));
    for (seed, name) in names.iter().enumerate() {
        sandbox.ok(&format!("sample --periodic -r 0.04 --seed {seed} -o {name}"));
    }
    let all = json(&sandbox, &format!("{} --periodic -r 0.04", names.join(" ")));
    assert_eq!(all["sets"][9]["file"], "9.npy");
    assert_near(&all["covered_fraction"], 0.547, 0.01);
    assert_near(&all["mean_anisotropy"], -10.0, 0.4);
}

#[test]
fn every_kind_of_request_is_measured_or_noted() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.csv", "0,0\n20,0\n20,9\n9,9\n9,20\n0,20\n");
    sandbox.write("rocks.csv", "3,3\n3,3.1\n");
    for (place, missing, note) in [
        ("--size 200", "bond_order", "two dimensions"),
        ("--size 6x6x6 --periodic=x", "oscillation", "two dimensions"),
        ("--ball 9 --origin -5,-5", "l2_star_discrepancy", "in a box"),
        ("--polygon ring.csv --existing rocks.csv", "l2_star_discrepancy", "in a box"),
        ("--size 90x0.01", "radial_power", "No spectrum"),
    ] {
        sandbox.ok(&format!("sample -r 1 {place} -o a.csv"));
        let all = json(&sandbox, &format!("a.csv -r 1 {place} -o a.svg"));
        assert!(all["closest_pair"].as_f64().unwrap() >= 1.0, "{place}");
        assert!(all["largest_hole"].as_f64().unwrap() < 1.0 + 1e-8, "{place}");
        assert!(all[missing].is_null() && all["notes"].to_string().contains(note), "{place}");
    }
    sandbox.write("own.csv", "x,y,r\n0.25,0.5,0.2\n0.65,0.5,0.4\n");
    let all = json(&sandbox, "own.csv");
    assert_near(&all["covered_fraction"], PI * 0.05, 1e-12);
    assert_near(&all["nearest_neighbor_over_own"]["min"], 1.0, 1e-12);
}

#[test]
fn the_sheet_keeps_a_file_name_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("a&b.csv", lattice());
    let run = sandbox.ok("analyze a&b.csv -o a.svg -o a.png");
    assert!(run.stderr.contains("bounding box"), "{}", run.stderr);
    assert!(sandbox.read("a.png").starts_with(b"\x89PNG"));
    let svg = String::from_utf8(sandbox.read("a.svg")).unwrap();
    for text in ["a&amp;b.csv", "Radial power", "Anisotropy", "Pair correlation"] {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
}

#[test]
fn mistakes_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", lattice());
    sandbox.write("empty.csv", "x,y\n");
    for (arguments, cause) in [
        ("a.csv -o sheet.csv", ".png or .svg"),
        ("a.csv empty.csv", "empty.csv"),
        ("a.csv missing.csv -o a.png", "missing.csv"),
        ("a.csv --versus empty.csv -o a.png", "empty.csv"),
        ("a.csv --periodic", "--size"),
        ("a.csv --size 12x12 -r 0", "-r"),
    ] {
        let message = sandbox.refused(&format!("analyze {arguments}"));
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(sandbox.names(), ["a.csv", "empty.csv"]);
}

#[test]
fn threads_do_not_change_the_figures() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", lattice());
    for job in ["analyze a.csv --size 12x12 --json", "verify a.csv --size 12x12 -r 1"] {
        assert_eq!(sandbox.ok(&format!("{job} --threads 1")).stdout, sandbox.ok(job).stdout);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn many_cores_do_not_use_up_a_capped_address_space() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", lattice());
    // The stacks of so many threads alone would pass the cap.
    let script =
        r#"ulimit -v 1000000 && RAYON_NUM_THREADS=600 exec "$0" analyze "$1" --size 12x12"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_pds")]).arg(sandbox.path("a.csv"));
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_far_point_does_not_squash_the_histogram() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", lattice() + "5000,5000\n");
    let all = json(&sandbox, "a.csv --size 12x12");
    let distances = all["nearest_neighbor_histogram"]["distance"].as_array().unwrap();
    assert!(distances.iter().all(|distance| distance.as_f64().unwrap() < 2.0), "{distances:?}");
    assert!(all["notes"].to_string().contains("histogram"));
}
