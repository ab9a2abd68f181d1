//! `pds sample`: each flag reaches the sampler, and each mistake is named.

use crate::Sandbox;
use pds_algos::{Algorithm, Domain};
use serde_json::Value;

/// The numbers of a csv text, below its header.
pub(crate) fn rows(csv: &str) -> Vec<Vec<f64>> {
    csv.lines()
        .skip(1)
        .map(|line| line.split(',').map(|word| word.parse().unwrap()).collect())
        .collect()
}

/// Saves an image whose upper half is black and whose lower half is white.
pub(crate) fn save_dark_top(sandbox: &Sandbox, name: &str) {
    sandbox.write_grey(name, 1, 2, &[0, 255]);
}

fn sorted_lines(texts: &[String]) -> Vec<&str> {
    let mut lines: Vec<&str> = texts.iter().flat_map(|text| text.lines().skip(1)).collect();
    lines.sort_unstable();
    lines
}

#[test]
fn csv_holds_the_library_s_points_bit_for_bit() {
    let run = Sandbox::new().ok("sample --size 300x200 --origin -5,-7.5 -r 1 --seed 9");
    let points =
        pds_algos::sample(&Domain::between([-5.0, -7.5], [295.0, 192.5]).unwrap(), 1.0, 9).unwrap();
    assert!(run.stdout.starts_with("x,y\n") && run.stderr.is_empty());
    assert!(rows(&run.stdout) == points);
}

#[test]
fn shards_in_order_are_the_whole_on_any_number_of_threads() {
    let (sandbox, job) = (Sandbox::new(), "sample --size 500x300 -r 1");
    let whole = sandbox.ok(&format!("{job} --threads 1")).stdout;
    let part = |index| {
        sandbox.ok(&format!("{job} --threads 5 --shard {index}/3")).stdout["x,y\n".len()..]
            .to_owned()
    };
    assert!(whole == format!("x,y\n{}{}{}", part(0), part(1), part(2)));
}

#[test]
fn windows_agree_on_points_distances_and_ids() {
    let sandbox = Sandbox::new();
    save_dark_top(&sandbox, "map.png");
    let job = "sample --window -r 1 --max-distance 2 --density map.png --density-size 9x14 --density-repeat --ids";
    let window = |origin: &str, size: &str| {
        sandbox.ok(&format!("{job} --origin {origin} --size {size}")).stdout
    };
    let whole = window("-20,-20", "40x40");
    assert!(whole.starts_with("x,y,r,id\n") && whole.lines().count() > 400);
    assert_eq!(
        sorted_lines(&[whole]),
        sorted_lines(&[window("-20,-20", "40x15"), window("-20,-5", "40x25")])
    );
}

#[test]
fn an_image_s_top_row_lies_at_the_highest_y() {
    let sandbox = Sandbox::new();
    save_dark_top(&sandbox, "top.png");
    let masked = rows(&sandbox.ok("sample --mask top.png -r 0.1").stdout);
    assert!(masked.len() > 20 && masked.iter().all(|point| point[1] >= 0.5));
    let varied = rows(&sandbox.ok("sample --density top.png -r 0.05 --max-distance 0.2").stdout);
    assert!(
        varied.len() > 100
            && varied.iter().all(|row| row[2] == if row[1] > 0.5 { 0.05 } else { 0.2 })
    );
}

#[test]
fn a_count_is_exact_and_its_distance_is_reported() {
    let sandbox = Sandbox::new();
    let run = sandbox.ok("sample --count 1600 --stats");
    let stats: Value = serde_json::from_str(&run.stderr).unwrap();
    assert_eq!(
        (rows(&run.stdout).len(), &stats["count"], run.stderr.lines().count()),
        (1600, &1600.into(), 1)
    );
    assert!(
        (stats["min_distance"].as_f64().unwrap() - 0.0212).abs() < 0.001
            && stats["seconds"].is_f64()
    );
    assert!(sandbox.ok("sample --count 1600").stderr.contains(&stats["min_distance"].to_string()));
    assert_eq!(rows(&sandbox.ok("sample -r 1e-9 --limit 50").stdout).len(), 50);
}

#[test]
fn single_precision_text_means_one_number_to_either_parser() {
    let csv = Sandbox::new().ok("sample -r 0.02 --precision f32").stdout;
    let words: Vec<&str> = csv.lines().skip(1).flat_map(|line| line.split(',')).collect();
    assert!(words.len() > 3000);
    for word in words {
        assert_eq!(f64::from(word.parse::<f32>().unwrap()), word.parse::<f64>().unwrap());
    }
}

#[test]
fn every_listed_algorithm_runs() {
    let sandbox = Sandbox::new();
    let (table, list) = (sandbox.ok("algorithms").stdout, sandbox.ok("algorithms --json").stdout);
    assert_eq!(serde_json::from_str::<Vec<Value>>(&list).unwrap().len(), Algorithm::ALL.len());
    for algorithm in Algorithm::ALL {
        assert!(table.contains(&format!("\n{algorithm} ")));
        let run = sandbox.ok(&format!("sample --size 30x20 -r 2 --stats --algorithm {algorithm}"));
        let stats: Value = serde_json::from_str(&run.stderr).unwrap();
        assert!(
            stats["count"] == rows(&run.stdout).len() && rows(&run.stdout).len() > 30,
            "{algorithm}"
        );
        assert_eq!(stats["maximal"], algorithm.info().maximal, "{algorithm}");
    }
}

#[test]
fn mistakes_are_named_by_their_flags() {
    let sandbox = Sandbox::new();
    save_dark_top(&sandbox, "a.png");
    for (flags, words) in [
        ("", "give -r"),
        ("-r 0", "-r must be"),
        ("-r -1e-3", "-r must be"),
        ("--radius nan", "-r must be"),
        ("-r 1e-9", "about 7.0e17 points"),
        ("-r 0.001 --max-points 1000", "--max-points"),
        ("-r 1 --size -3x2", "--size must be positive"),
        ("-r 1 --size 3xinf", "--size"),
        ("-r 1 --size 3x3 --origin 1,2,3", "--size is 2D, but --origin is 3D"),
        ("-r 1 --size 1x1x1x1x1x1x1x1x1x1x1x1x1", "1 to 12 dimensions"),
        ("-r 1 --ball -2", "radius of --ball or --sphere must"),
        ("-r 1 --ball 2 --periodic", "--periodic"),
        ("-r 1 --periodic=z", "--periodic names axis 3"),
        ("-r 1 --count 5", "--limit"),
        ("--count 0", "--count"),
        ("--limit 5 -r 1 --window", "--limit cannot be combined with --window"),
        ("-r 1 --shard 3/3", "--shard"),
        ("-r 1 --attempts 3", "--attempts is not an option of field"),
        ("-r 1 --algorithm nonesuch", "field"),
        ("-r 1 --existing absent.csv", "absent.csv"),
        ("-r 1 --density a.png", "--max-distance"),
        ("-r 1 --density a.png --max-distance 0.5", "--max-distance"),
        ("-r 1 --density a.png --max-distance 1e6", "--max-distance"),
        ("-r 1 --density a.png --max-distance 2 --size 3x3x3", "2D domain"),
        ("-r 1 --size 3x3x3 -o out.svg", "not 3D"),
        ("-r 1 -o out.jpg", "--format"),
        ("-r 1 -o out.csv -o ./out.csv", "twice"),
        ("-r 1 -o out.csv --format none", "writes nothing"),
        ("-r 1 -o absent/out.csv", "cannot write absent/out.csv"),
        ("-r 1 -o out.png --width 1e6", "--width"),
    ] {
        let message = sandbox.refused(&format!("sample {flags}"));
        assert!(message.contains(words), "{flags}: {message}");
    }
    assert_eq!(sandbox.names(), ["a.png"]);
}

#[test]
fn the_reported_distances_are_the_flags_that_verify_the_set() {
    let sandbox = Sandbox::new();
    sandbox.write_grey("mid.png", 1, 2, &[80, 170]);
    let job = "sample --density mid.png -r 1 --max-distance 4 -o a.csv";
    let distances = |flags: &str| {
        let stats = sandbox.ok(&format!("{job} {flags} --stats")).stderr;
        let stats: Value = serde_json::from_str(&stats).unwrap();
        ["min_distance", "max_distance"].map(|key| stats[key].as_f64().unwrap())
    };
    assert_eq!(distances(""), [1.0, 4.0]);
    let [min, max] = distances("--count 200");
    let line = sandbox.ok(&format!("{job} --count 200")).stderr;
    assert_eq!(line, format!("count 200, min distance {min:?}, max distance {max:?}\n"));
    let flags = format!("--density mid.png -r {min} --max-distance {max} --allow-holes");
    assert_eq!(sandbox.ok(&format!("verify a.csv {flags}")).stderr, "");
}

#[test]
fn advice_suits_the_request() {
    let sandbox = Sandbox::new();
    for (flags, advice) in [
        ("--count 1e12", "; lower --count\n"),
        ("--count 5000 --max-points 1000", "; lower --count, or give"),
        ("-r 1e-7 --limit 1e12", "; raise -r, or lower --limit\n"),
        ("-r 1e-7 --limit 5000 --max-points 1000", "; raise -r, or lower --limit, or give --max"),
        ("-r 1e-7 --order arrival", "; raise -r, or give --limit, or stream"),
        ("-r 1e-3 --size 1x1x1x1 --order arrival", "; raise -r, or give --limit\n"),
        (
            "-r 1 --size 30x30x30x30x30",
            "; raise -r, or set --algorithm to bridson, or give --limit",
        ),
        ("-r 1 --origin 1e9,1e9 --precision f32", "a distance of 1.0 is lost"),
    ] {
        let message = sandbox.refused(&format!("sample {flags}"));
        assert!(message.contains(advice), "{flags}: {message}");
    }
}
