use crate::sandbox::Sandbox;
use serde_json::Value;

/// A table of 20 x 20 points one apart, in a dialect of its own. `rank` rises with the row, and
/// `gap` is 1.5 on the left and 4 on the right.
fn grid() -> String {
    let row = |n: usize| {
        let (x, y) = (n % 20, n / 20);
        format!("\"tree; {n}\";{y},00;{x},0;{n:04};{}\r\n", if x < 10 { "1,5" } else { "4" })
    };
    "Name;Y;X;rank;gap\r\n".to_owned() + &(0..400).map(row).collect::<String>()
}

fn with_grid() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("grid.csv", grid());
    sandbox
}

fn indices(sandbox: &Sandbox, arguments: &str) -> Vec<usize> {
    let text = sandbox.ok(&format!("thin {arguments} --indices")).stdout;
    let rows = text.strip_prefix("index\n").unwrap();
    rows.lines().map(|line| line.parse().unwrap()).collect()
}

/// The distance between two rows of the grid, where x may wrap.
fn apart(a: usize, b: usize, wraps: bool) -> f64 {
    let (across, up) = ((a % 20).abs_diff(b % 20), (a / 20).abs_diff(b / 20));
    let across = if wraps { across.min(20 - across) } else { across };
    ((across * across + up * up) as f64).sqrt()
}

/// Asserts that just the dropped rows conflict with a kept one.
#[track_caller]
fn assert_thinned(kept: &[usize], conflict: impl Fn(usize, usize) -> bool) {
    assert!(kept.is_sorted());
    for row in 0..400 {
        let has_conflict = kept.iter().any(|&other| other != row && conflict(row, other));
        assert_eq!(has_conflict, !kept.contains(&row), "row {row}");
    }
}

#[test]
fn kept_rows_are_spaced_and_stay_as_typed() {
    let sandbox = with_grid();
    let kept = indices(&sandbox, "grid.csv -r 2.5");
    assert_thinned(&kept, |a, b| apart(a, b, false) < 2.5);
    let grid = grid();
    let lines: Vec<&str> = grid.split_inclusive('\n').collect();
    let rows: String = kept.iter().map(|&row| lines[row + 1]).collect();
    let run = sandbox.run_with_input("thin - -r 2.5", grid.as_bytes());
    assert_eq!((run.stdout, run.stderr), (format!("{}{rows}", lines[0]), String::new()));
    sandbox.ok("thin grid.csv -r 2.5 --threads 1 -o out.csv");
    assert_eq!(sandbox.read("out.csv"), run.bytes);
    assert_ne!(indices(&sandbox, "grid.csv -r 2.5 --seed 1"), kept);
}

#[test]
fn flags_reach_the_thinning() {
    let sandbox = with_grid();
    let kept = indices(&sandbox, "grid.csv -r 2.5 --size 20x20 --periodic=x");
    assert_thinned(&kept, |a, b| apart(a, b, true) < 2.5);

    let gap = |row: usize| if row % 20 < 10 { 1.5_f64 } else { 4.0 };
    let kept = indices(&sandbox, "grid.csv --distance-from gap --rule larger");
    assert_thinned(&kept, |a, b| apart(a, b, false) < gap(a).max(gap(b)));

    let kept = indices(&sandbox, "grid.csv -r 2.5 --priority rank");
    assert_thinned(&kept, |a, b| b > a && apart(a, b, false) < 2.5);

    sandbox.write("old.csv", "x,y\n10,10\n");
    let kept = indices(&sandbox, "grid.csv -r 9 --existing old.csv");
    assert!(kept.len() >= 4 && kept.iter().all(|&row| apart(row, 210, false) >= 9.0));
    assert_eq!(indices(&sandbox, "grid.csv -r 2.5 --limit 7").len(), 7);
}

#[test]
fn a_count_is_exact_and_its_distance_is_reported() {
    let sandbox = with_grid();
    let run = sandbox.ok("thin grid.csv --count 30 --stats -o out.npy");
    let stats: Value = serde_json::from_str(run.stderr.lines().last().unwrap()).unwrap();
    assert_eq!((&stats["count"], &stats["input"]), (&30.into(), &400.into()));
    let (kept, distance) =
        (indices(&sandbox, "grid.csv --count 30"), stats["min_distance"].as_f64().unwrap());
    assert!(kept.len() == 30 && distance > 2.0 && stats["seconds"].is_number());
    assert!(kept.iter().all(|&a| kept.iter().all(|&b| a == b || apart(a, b, false) >= distance)));
    assert!(sandbox.ok("thin grid.csv --count 30").stderr.contains("count 30, min distance"));
}

#[test]
fn a_unit_measures_on_the_ground() {
    let sandbox = Sandbox::new();
    // A tenth of a degree of longitude is 11.1 km on the equator, and 3.8 km at 70° north.
    let rows = "0,0,9\n0,0.1,8\n70,0,7\n70,0.1,\n10,179.99,5\n10,-179.99,6\n";
    sandbox.write("seen.csv", format!("decimalLatitude,decimalLongitude,year\n{rows}"));
    assert_eq!(indices(&sandbox, "seen.csv -r 5km --priority year"), [0, 1, 2, 5]);
    assert!(sandbox.refused("thin seen.csv -r 0.05").contains("degrees"));
    sandbox.write("utm.csv", "x,y\n500000,5400000\n");
    assert!(sandbox.refused("thin utm.csv -r 5km").contains("longitude"));
}

#[test]
fn other_formats_carry_what_they_can() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xyz",
        "x y z name red green blue\n0 0 0 oak 1 2 3\n0 0 0 oak 1 2 3\n5 0 1.50 elm 4 5 6\n",
    );
    let run = sandbox.ok("thin a.xyz -r 1 -o b.xyz -o b.csv -o b.geojson -o b.ply -o b.png");
    assert!(run.stderr.contains("left out: \"name\""), "{}", run.stderr);
    assert!(sandbox.read("b.xyz").ends_with(b"blue\n0 0 0 oak 1 2 3\n5 0 1.50 elm 4 5 6\n"));
    assert!(sandbox.read("b.csv").ends_with(b"\n5.0,0.0,1.5,elm,4,5,6\n"));
    let map: Value = serde_json::from_slice(&sandbox.read("b.geojson")).unwrap();
    assert_eq!(map["features"][1]["properties"]["name"], "elm");
    let ply = sandbox.read("b.ply");
    assert!(String::from_utf8_lossy(&ply).contains("uchar blue") && ply.ends_with(&[4, 5, 6]));
    assert!(sandbox.read("b.png").starts_with(b"\x89PNG"));
    assert_eq!(sandbox.ok("thin b.ply -r 1").bytes, ply);
    assert!(sandbox.refused("thin a.xyz -r 1 -o b.laz").contains("only from LAS or LAZ"));
}

#[test]
fn an_empty_input_gives_an_empty_output() {
    let sandbox = Sandbox::new();
    for content in ["", "x,y,tag\n", r#"{"type":"FeatureCollection","features":[]}"#] {
        sandbox.write("none", content);
        let expected = if content.is_empty() { "x,y\n" } else { content };
        assert_eq!(sandbox.ok("thin none -r 1").stdout, expected);
        assert_eq!(indices(&sandbox, "none --count 5"), [0; 0]);
        sandbox.ok("thin none -r 1km -o none.npy -o none.png");
    }
}

#[test]
fn a_refusal_names_its_cause_and_leaves_every_file() {
    let sandbox = with_grid();
    sandbox.write("bad.csv", "x,y,gap\n0,0,1\n1,oops,1\n");
    sandbox.write("gaps.csv", "x,y,gap\n0,0,1\n1,1,\n");
    sandbox.write("out.csv", "old");
    let names = sandbox.names();
    for (arguments, cause) in [
        ("bad.csv -r 1", "line 3"),
        ("gaps.csv --distance-from gap", "--distance-from"),
        ("grid.csv", "give -r"),
        ("grid.csv -r 0", "-r"),
        ("grid.csv -r 1 --count 5", "--count"),
        ("grid.csv --count 401", "400"),
        ("grid.csv -r 1 --priority height", "\"rank\""),
        ("grid.csv -r 1 --periodic=z", "axis 3"),
        ("grid.csv -r 1 --ids", "--ids"),
        ("grid.csv -r 1 -o b.docx", "b.docx"),
        ("grid.csv -r 1 -o ./grid.csv", "grid.csv"),
        ("grid.csv -r 1 --existing out.csv", "out.csv"),
    ] {
        let message = sandbox.refused(&format!("thin {arguments} -o out.csv"));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    assert_eq!((sandbox.names(), sandbox.read("out.csv")), (names, b"old".to_vec()));
    assert_eq!(sandbox.read("grid.csv"), grid().as_bytes());
}

#[test]
fn a_count_beyond_the_distinct_places_names_the_repeats() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.csv", "x,y\n2.5,1\n7,3\n2.5,1\n7,3\n");
    let message = sandbox.refused("thin twins.csv --count 3");
    assert!(message.contains("only 2 places, since 2 are repeats"), "{message}");
    assert!(!message.contains("existing"), "{message}");
}
