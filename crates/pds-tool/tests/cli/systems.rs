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
