//! What a distance or a count means in each kind of coordinate system.

use crate::Sandbox;

/// A rectangle as GeoJSON, in the system of an EPSG `code` if there is one.
fn rectangle(code: Option<u32>, [west, south, east, north]: [f64; 4]) -> String {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    let crs = code
        .map(|code| format!(r#""crs":{{"type":"name","properties":{{"name":"EPSG:{code}"}}}},"#));
    format!(r#"{{"type":"Polygon",{}"coordinates":[{ring:?}]}}"#, crs.unwrap_or_default())
}

fn maps() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, code, corners) in [
        ("town", None, [-3.2, 55.9, -3.19, 55.91]),
        ("world", None, [-180.0, -90.0, 180.0, 90.0]),
        ("sheet", None, [0.0, 0.0, 120.0, 80.0]),
        ("isle", None, [-178.5, -17.0, 178.5, -16.0]),
        ("italy", Some(6706), [12.0, 42.0, 12.01, 42.01]),
        ("utm", Some(32630), [487e3, 6194e3, 488e3, 6195e3]),
        ("feet", Some(2265), [19e5, 4e5, 19.02e5, 4.02e5]),
        ("web", Some(3857), [-356e3, 7538e3, -355e3, 7539e3]),
    ] {
        sandbox.write(&format!("{name}.geojson"), rectangle(code, corners));
    }
    sandbox.write(
        "site.wkt",
        "POLYGON ((487000 6194000, 488000 6194000, 488000 6195000, 487000 6194000))",
    );
    sandbox.write("named.csv", "lat,lon\n0,179.9\n0,-179.9\n0,178\n");
    sandbox.write("bare.csv", "x,y\n0,0\n3,4\n");
    sandbox
}

#[test]
fn what_has_two_readings_or_none_is_refused_with_the_way_out() {
    let sandbox = maps();
    for (job, words) in [
        ("sample --polygon town.geojson -r 100", "write 100m"),
        ("sample --lines town.geojson -r 100", "--crs none"),
        ("thin named.csv -r 5000", "write 5000m"),
        ("sample --polygon sheet.geojson --count 9", "--crs 4326"),
        ("thin bare.csv -r 1m", "--crs"),
        ("sample --polygon web.geojson -r 100m", "scale is off by 4"),
        ("sample --polygon utm.geojson -r 100 --crs 4326", "nothing is projected"),
        ("sample --polygon site.wkt -r 100 --obstacles town.geojson", "convert one of them"),
        ("sample --polygon isle.geojson -r 20km", "write 181.5 in place of -178.5"),
        ("sample --polygon town.geojson -r 100m --margin 30", "--margin a unit"),
        ("sample -r 1 --crs 1", "EPSG"),
    ] {
        let message = sandbox.refused(job);
        assert!(message.contains(words), "{job}\n{message}");
    }
}

#[test]
fn metres_are_laid_on_a_projected_map_in_its_own_unit() {
    let sandbox = maps();
    for (metres, own) in [
        ("utm.geojson -r 0.1km --margin 30m", "utm.geojson -r 100 --margin 30"),
        ("site.wkt --crs 32630 -r 100m --boundary", "site.wkt -r 100 --boundary"),
        ("feet.geojson -r 30.48m", "feet.geojson -r 100"),
    ] {
        let [metres, own] =
            [metres, own].map(|job| sandbox.ok(&format!("sample --polygon {job}")).stdout);
        assert!(metres.lines().count() > 20 && metres == own, "{metres}");
    }
    sandbox.ok("sample --polygon italy.geojson -r 100m");
}

#[test]
fn a_count_in_degrees_is_spread_on_the_ground() {
    let sandbox = maps();
    for (crs, share) in [("", 0.134), ("--crs none", 0.333)] {
        let run = sandbox.ok(&format!("sample --polygon world.geojson --count 2000 {crs}"));
        let latitudes = run.stdout.lines().skip(1).map(|row| row.split_once(',').unwrap().1);
        let polar = latitudes.filter(|text| text.parse::<f64>().unwrap().abs() > 60.0).count();
        assert!((polar as f64 / 2000.0 - share).abs() < 0.03, "{polar} under {crs}");
        assert_eq!(run.stderr.trim_end().ends_with('m'), crs.is_empty(), "{}", run.stderr);
    }
    // The two points beside the date line are neighbours.
    let run = sandbox.ok("thin named.csv --count 2");
    assert!(run.stdout.contains("178") && run.stderr.trim_end().ends_with('m'), "{}", run.stdout);
}

fn rows(text: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    text.lines().skip(1).map(row).collect()
}

#[test]
fn a_track_keeps_its_heights_and_they_count_as_metres() {
    let sandbox = Sandbox::new();
    // A level kilometre along the equator, and then a cliff as high.
    sandbox.write("track.wkt", "LINESTRING Z (30 0 500, 30.009 0 500, 30.009 0 1500)");
    sandbox.write("hut.wkt", "POINT (30.002 0)");
    for more in ["", "--obstacles hut.wkt --clearance 100m"] {
        let spec = format!("--lines track.wkt --crs 4326 -r 40m {more}");
        sandbox.ok(&format!("sample {spec} -o points.csv -o view.png"));
        sandbox.ok(&format!("verify points.csv {spec}"));
        let points = rows(std::str::from_utf8(&sandbox.read("points.csv")).unwrap());
        let mut climb = Vec::from_iter(points.iter().map(|at| at[2]).filter(|&z| z > 500.0));
        climb.sort_by(f64::total_cmp);
        assert!(climb.len() > 12 && climb[climb.len() - 1] > 1460.0, "{climb:?}");
        assert!(climb.windows(2).all(|pair| (40.0..90.0).contains(&(pair[1] - pair[0]))));
        // The hut lies 500 m below the track, and still keeps it clear.
        let is_near = |at: &Vec<f64>| (at[0] - 30.002).abs() * 111_319.0 < 99.9;
        assert_eq!(points.iter().any(is_near), !more.contains("hut"), "{points:?}");
    }
    sandbox.ok("sample --lines track.wkt --crs 4326 -r 400m --precision f32 -o single.csv");
    sandbox.ok("verify single.csv --lines track.wkt --crs 4326 -r 400m");
    sandbox.write("low.csv", "x,y,z\n30.001,0,0\n");
    let run = sandbox.run("verify low.csv --lines track.wkt --crs 4326 -r 40m --allow-holes");
    assert_eq!(run.code, 1, "{}", run.stdout);
}

#[test]
fn thinning_on_the_ground_measures_heights_obstacles_and_margins_in_metres() {
    let sandbox = maps();
    sandbox.write("mast.csv", "lon,lat,z\n10,60,100\n10,60,100.2\n10,60,130\n");
    assert_eq!(rows(&sandbox.ok("thin mast.csv -r 1m --columns lon,lat,z").stdout).len(), 2);
    assert_eq!(rows(&sandbox.ok("thin mast.csv -r 1m").stdout).len(), 1);
    assert!(sandbox.refused("thin mast.csv -r 1m --columns lat,lon").contains("--columns lon,lat"));
    let mast = "[[10, 60, 100], [10, 60, 100.2], [10, 60, 130]]";
    sandbox.write("mast.geojson", format!(r#"{{"type": "MultiPoint", "coordinates": {mast}}}"#));
    for (columns, kept) in [("", 2), ("--columns x,y", 1)] {
        let run = sandbox.ok(&format!("thin mast.geojson -r 1m --indices {columns}"));
        assert_eq!(rows(&run.stdout).len(), kept);
    }

    // These lie about 6, 62, 310 and 620 metres east of the town's west side.
    let places = [-3.1999, -3.199, -3.195, -3.1901].map(|x| format!("{x},55.905,40\n"));
    sandbox.write("trees.csv", format!("lon,lat,z\n{}", places.concat()));
    sandbox.write("road.wkt", "LINESTRING (-3.2 55.9, -3.2 55.91)");
    for (confines, kept) in [
        ("--obstacles road.wkt", 3),
        ("--obstacles road.wkt --clearance 100m", 2),
        ("--within town.geojson --margin 100m", 1),
    ] {
        sandbox.ok(&format!("thin trees.csv -r 20m {confines} -o kept.csv"));
        assert_eq!(sandbox.read("kept.csv").split(|&byte| byte == b'\n').count(), kept + 2);
        sandbox.ok(&format!("verify kept.csv --subset-of trees.csv -r 20m {confines}"));
    }
}

#[test]
fn a_picture_of_a_map_is_true_to_shape_and_shows_its_outline_and_obstacles() {
    let sandbox = maps();
    sandbox.write("pond.geojson", rectangle(None, [-3.197, 55.903, -3.193, 55.907]));
    let job = "sample --polygon town.geojson -r 20m --obstacles pond.geojson --margin 50m";
    sandbox.ok(&format!("{job} -o map.png -o map.svg --width 800"));
    // The town is 625 m wide and 1,113 m long, and a dot's radius of 6 m is added all round.
    let (width, height, grey) = sandbox.read_grey("map.png");
    assert!((height as f64 / width as f64 - 1125.0 / 637.0).abs() < 0.01, "{width} x {height}");
    let row = &grey[height / 2 * width..][..width];
    assert_eq!((row[width / 2], row[30]), (200, 255));
    assert!(row[..15].iter().any(|&level| level < 180), "{:?}", &row[..15]);
    let svg = String::from_utf8(sandbox.read("map.svg")).unwrap();
    assert!(svg.contains("<g id=\"obstacles\"") && svg.contains("<g id=\"outline\""));

    // Two degrees across the date line are drawn as two, and not as 358.
    sandbox.write("fiji.csv", "lon,lat\n179,0\n-179,1\n");
    sandbox.ok("thin fiji.csv -r 5km -o fiji.png");
    let (width, height, _) = sandbox.read_grey("fiji.png");
    assert!((width as f64 / height as f64 - 2.0).abs() < 0.1, "{width} x {height}");
}
