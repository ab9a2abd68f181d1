//! Surfaces, maps, obstacles, boundaries and packings, each made by one command and judged by another.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

/// Two slopes, with a colour and a distance `gap` at each vertex.
const TENT: &str = "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\n\
    property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nproperty float gap\n\
    element face 2\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0 255 0 0 1\n0 4 3 255 0 0 1\n0 8 0 255 0 0 1\n8 0 0 0 0 255 2\n8 4 3 0 0 255 2\n8 8 0 0 0 255 2\n\
    4 0 3 4 1\n4 1 4 5 2\n";

fn map(features: impl IntoIterator<Item = (Value, Value)>) -> String {
    let feature = |(geometry, properties)| json!({"type": "Feature", "geometry": geometry, "properties": properties});
    json!({"type": "FeatureCollection", "features": Vec::from_iter(features.into_iter().map(feature))}).to_string()
}

fn square([x, y]: [f64; 2], side: f64) -> Value {
    let ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
    json!({"type": "Polygon", "coordinates": [ring]})
}

fn furnished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tent.ply", TENT);
    let road =
        |line: Value| (json!({"type": "LineString", "coordinates": line}), json!({"r": 1.5}));
    sandbox.write(
        "roads.geojson",
        map([road(json!([[0, 0], [12, 9]])), road(json!([[0, 9], [12, 0]]))]),
    );
    sandbox.write("wire.wkt", "LINESTRING Z (0 0 0, 9 0 9, 9 9 0)");
    sandbox.write("rocks.csv", "x,y,r\n3,8,3\n9,2,1\n");
    let counts = [json!(5), json!(null), json!(9)];
    let plot = |(n, count)| {
        (
            square([10.0 + 0.01 * n as f64, 54.0], 0.01),
            json!({"plots": count, "owner": format!("o,{n}")}),
        )
    };
    sandbox.write("parcels.geojson", map(counts.into_iter().enumerate().map(plot)));
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 1, 1), }\n";
    let numbers = [0.0f64, 1.0].map(f64::to_le_bytes).concat();
    sandbox.write(
        "layers.npy",
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &numbers].concat(),
    );
    sandbox
}

fn lines(sandbox: &Sandbox, name: &str) -> Vec<String> {
    String::from_utf8(sandbox.read(name)).unwrap().lines().map(String::from).collect()
}

#[test]
fn verify_passes_what_sample_makes_and_misses_no_lost_point() {
    let sandbox = furnished();
    for (flags, header) in [
        ("--mesh tent.ply -r 1", "x,y,z"),
        ("--mesh tent.ply -r 1 --two-sided", "x,y,z"),
        ("--mesh tent.ply --distance-from gap --rule larger", "x,y,z,r"),
        ("--sphere 3 --origin 5,0,0 -r 1", "x,y,z"),
        ("--lines roads.geojson -r 1", "x,y"),
        ("--lines roads.geojson --distance-from r", "x,y,r"),
        ("--lines wire.wkt -r 1", "x,y,z"),
        ("--polygon parcels.geojson -r 200m", "x,y"),
        ("--lines parcels.geojson -r 0.2km", "x,y"),
        ("--origin 170,80 --size 20x10 -r 100km", "x,y"),
        ("--size 12x9 -r 1 --obstacles roads.geojson --obstacles rocks.csv", "x,y"),
        ("--ball 5 -r 1 --boundary", "x,y,boundary"),
        ("--size 5x5x6 --density layers.npy -r 1 --max-distance 2", "x,y,z,r"),
        ("--polygon parcels.geojson --count-from plots -r 100m", "x,y"),
    ] {
        sandbox.ok(&format!("sample {flags} -o all.csv -o all.png"));
        sandbox.ok(&format!("verify all.csv {flags}"));
        let mut rows = lines(&sandbox, "all.csv");
        assert_eq!(rows[0], header, "{flags}");
        rows.remove(rows.len() / 2);
        let run = sandbox.run_with_input(&format!("verify - {flags}"), rows.join("\n").as_bytes());
        assert_eq!(run.code, 1, "{flags}: {}{}", run.stdout, run.stderr);
    }
}

#[test]
fn attributes_stand_between_the_distance_and_the_id() {
    let sandbox = furnished();
    let flags = "--mesh tent.ply --distance-from gap --count 20 --ids";
    sandbox.ok(&format!("sample {flags} --attributes normal,face,barycentric,color -o a.csv"));
    let rows = lines(&sandbox, "a.csv");
    assert_eq!((&*rows[0], rows.len()), ("x,y,z,r,nx,ny,nz,face,b0,b1,b2,red,green,blue,id", 21));
    for row in &rows[1..] {
        let cells = Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        assert_eq!(cells[7] < 2.0, cells[1] < 4.0, "the first two faces are the near slope");
        assert!((cells[13] - cells[0] / 8.0 * 255.0).abs() <= 1.0 && (cells[6] - 0.8).abs() < 1e-9);
    }
}

#[test]
fn each_point_has_its_features_properties_and_a_shortfall_is_named() {
    let sandbox = furnished();
    let job = "sample --polygon parcels.geojson --attributes properties";
    for flags in ["--count-from plots", "-r 0.002 --crs none", "-r 200m"] {
        let run = sandbox.ok(&format!("{job} {flags} --format geojson"));
        let all: Value = serde_json::from_str(&run.stdout).unwrap();
        let mut counts = [0; 3];
        for point in all["features"].as_array().unwrap() {
            let column =
                ((point["geometry"]["coordinates"][0].as_f64().unwrap() - 10.0) / 0.01) as usize;
            assert_eq!(point["properties"]["feature"], column);
            assert_eq!(point["properties"]["owner"], format!("o,{column}"));
            counts[column] += 1;
        }
        assert!(if flags.starts_with("-r") { !counts.contains(&0) } else { counts == [5, 0, 9] });
    }
    let overfull = format!("{job} --count-from plots -r 500m -o plots.csv");
    let message = sandbox.refused(&overfull);
    assert!(message.contains("has room for only") && message.contains("--partial"), "{message}");
    assert!(!sandbox.path("plots.csv").exists());
    let notes = sandbox.ok(&format!("{overfull} --partial")).stderr;
    assert!(notes.contains("feature 2 (counting from 0) has room for only"), "{notes}");
}

#[test]
fn a_packing_keeps_the_order_of_its_sizes_and_says_what_does_not_fit() {
    let sandbox = Sandbox::new();
    sandbox.write("sizes.csv", "diameter\n1\n4\n2\n");
    let run = sandbox.ok("pack --size 9x9x9 --sizes sizes.csv -o a.csv -o a.png --stats");
    let stats: Value = serde_json::from_str(&run.stderr).unwrap();
    let filled = 73.0 * std::f64::consts::FRAC_PI_6 / 729.0;
    assert!((stats["fraction"].as_f64().unwrap() - filled).abs() < 1e-12);
    let sizes = lines(&sandbox, "a.csv").into_iter().skip(1);
    let sizes = sizes.map(|row| row.rsplit(',').next().unwrap().parse::<f64>().unwrap());
    assert_eq!(Vec::from_iter(sizes), [1.0, 4.0, 2.0]);
    sandbox.ok("verify a.csv --size 9x9x9 --packed");
    let through_a_wall = sandbox.run_with_input("verify - --size 9x9 --packed", b"x,y,r\n1,4,3\n");
    assert_eq!(through_a_wall.code, 1);

    let job = "pack --size 5x5 --sizes 4..4 --count 3 -o b.csv";
    assert!(sandbox.refused(job).contains("only the largest 1 of 3 fit"));
    assert!(!sandbox.path("b.csv").exists());
    sandbox.ok(&format!("{job} --partial"));
    assert_eq!(lines(&sandbox, "b.csv").len(), 2);
    sandbox.write("plants.csv", "diameter\n1\n8\n2\n");
    let run = sandbox.ok("pack --size 5x5 --sizes plants.csv --partial");
    assert!(run.stderr.contains("are left out: 1\n"), "{}", run.stderr);
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let sandbox = furnished();
    for (job, reason) in [
        ("sample --size 4000x4000 -r 30m", "projected"),
        ("sample --ball 3 -r 30m", "only polygons, lines, boxes"),
        ("sample --mesh tent.ply -r 1 --lloyd 2", "--lloyd"),
        ("sample --mesh tent.ply -r 1 --attributes uv", "texture coordinates"),
        ("sample --mesh tent.ply --distance-from width", "width"),
        ("sample --sphere 1 -r 1 --two-sided", "--two-sided needs --mesh"),
        ("sample --distance-from r", "--mesh or --lines"),
        ("sample --size 2x2x2x2 -r 1 --boundary", "boundary"),
        ("sample --size 5x5 --density layers.npy -r 1 --max-distance 2", "2"),
        ("sample --count-from plots", "--polygon or --lines"),
        ("sample --polygon parcels.geojson --count-from plots --count 4", "--count"),
        ("sample --mesh tent.ply -r 1 -o tent.ply", "tent.ply"),
        ("pack --sizes 1..2", "--count N or --fraction F"),
        ("pack --sphere 3 --sizes 1..2 --count 2", "cannot be combined with --sphere"),
    ] {
        let message = sandbox.refused(job);
        assert!(message.contains(reason), "{job}: {message}");
    }
}

#[test]
fn nothing_falls_short_or_is_ignored_in_silence() {
    let sandbox = furnished();
    sandbox.write("far.csv", "x,y\n500,500\n");
    sandbox.write_grey("black.png", 2, 2, &[0; 4]);
    let plain = sandbox.ok("sample --size 9x9 -r 1");
    assert_eq!(plain.stderr, "");
    for (flags, words) in [
        ("--limit 300", "--limit 300 was not reached"),
        ("--existing far.csv", "none of its points is within reach"),
        ("--existing far.csv --existing rocks.csv", "the column r is not used"),
        ("--mask black.png", "the mask excludes nothing"),
    ] {
        let notes = sandbox.ok(&format!("sample --size 9x9 -r 1 {flags}")).stderr;
        assert!(notes.contains(words) && notes.lines().count() == 1, "{flags}: {notes}");
    }
}

#[test]
fn a_subset_must_come_from_its_cloud_and_cover_it() {
    let sandbox = Sandbox::new();
    sandbox.write("cloud.csv", "lon,lat\n179.999,0\n-179.999,0\n20,20\n");
    for (kept, code) in [
        ("179.999,0\n20,20", 0),
        ("20,20", 1),
        ("179.999,0\n20,20\n0,0", 1),
        ("179.999,0\n-179.999,0\n20,20", 1),
    ] {
        let input = format!("lon,lat\n{kept}\n");
        assert_eq!(
            sandbox.run_with_input("verify - --subset-of cloud.csv -r 1km", input.as_bytes()).code,
            code,
            "{kept}"
        );
    }
}
