//! WKT, features and their properties, lists of vertices, and coordinate systems.

use super::{read, refused, source, try_polygon};
use crate::{FeatureFile, Kind, Listed, Notes, Obstacles, ReadOptions};
use pds_geom::Shape;

#[track_caller]
fn features(text: &str, listed: Listed) -> FeatureFile {
    source(text).unwrap().features(listed, &ReadOptions::default(), &mut Notes::default()).unwrap()
}

#[track_caller]
fn obstacles(text: &str) -> Obstacles {
    let options = ReadOptions { dimension: Some(2), ..ReadOptions::default() };
    source(text).unwrap().obstacles(&options, &mut Notes::default()).unwrap()
}

#[track_caller]
fn area(text: &str) -> f64 {
    try_polygon(text).unwrap_or_else(|error| panic!("{text}: {error}")).0.area()
}

#[test]
fn every_spelling_of_points_in_wkt_gives_the_same_points() {
    for text in [
        "POINT (1 -2.5)\nPOINT (3 4)\n",
        "# wells\r\npoint(1 -2.5); Point ( 3e0 4 )",
        "MULTIPOINT (1 -2.5, 3 4)",
        "MultiPoint((1 -2.5),\n(3 4))",
        "PointZ (1 -2.5 9)\nPOINT ZM (3 4 9 7)",
        "POINT M (1 -2.5 9)\nPOINT EMPTY\nPOINTM(3 4 9)",
        "SRID=2056;GEOMETRYCOLLECTION (POINT (1 -2.5), LINESTRING (0 0, 1 1), POINT (3 4))",
        "\"POINT (1 -2.5)\"\n\"POINT (3 4)\"",
        "7.5,0.2,POINT (1 -2.5)\n8.5,0.3,POINT (3 4)\n",
        "wkt_geom\tfid\nPoint (1 -2.5)\t1\nPoint (3 4)\t2\n",
        r#"[{"age": 3, "girth": 2, "geometry": "POINT (1 -2.5)"}, {"geometry": "POINT (3 4)"}]"#,
    ] {
        assert_eq!(read(text, Some(2)).0.coordinates, [1.0, -2.5, 3.0, 4.0], "{text}");
    }
    assert_eq!(read("POINT Z (1 2 3)", None).0.coordinates, [1.0, 2.0, 3.0]);
    assert_eq!(read("SRID=4326;MULTIPOINT(1 2 3)", None).0.coordinates, [1.0, 2.0, 3.0]);
    assert_eq!(read("POINT M (1 2 3)", None).0.coordinates, [1.0, 2.0]);
    assert_eq!(read("WKT,R\nPOINT (1 2),0.5\n", None).0.distances, Some(vec![0.5]));
    assert_eq!(read("Point (7),1,2\nPoint (8),3,4\n", None).0.coordinates, [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn faulty_wkt_is_refused_with_its_place() {
    for (text, message) in [
        ("POINT (1 2)\nPOINT (3 4", "line 2: the WKT is cut short"),
        ("POINT (1 2)\r\nPOINT (3 nan)", "line 2: \"POINT (3 nan)\" is not valid WKT"),
        ("wkt,n\n\"LINESTRING (1 2, 3\",7\n", "\"wkt\" of the row at index 0"),
        ("wkt,n\nPOINT (1 2),7\noak,8\n", "\"wkt\" of the row at index 1"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "curved"),
        ("SRID=4326;POINT (1 2)\nSRID=2056;POINT (1 2)", "mixes the coordinate systems"),
        (&("GEOMETRYCOLLECTION(".repeat(999) + "POINT (1 2)"), "limit of 127"),
    ] {
        refused(text, None, message);
    }
}

#[test]
fn polygons_come_from_wkt_and_from_odd_but_valid_geojson() {
    let wkt = "Polygon ((0 0, 6 0, 6 6, 0 6, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))";
    let rings = "[[[0,0],[6,0],[6,6],[0,6]], [], [[1,1],[2,1],[2,2],[1,2]]]";
    let json = format!(r#"{{"type": "Polygon", "coordinates": {rings}}}"#);
    let empties =
        ["[]", "[[]]", "null"].map(|c| format!(r#"{{"type":"Polygon","coordinates":{c}}}"#));
    for text in [
        wkt,
        &wkt.replace(", ", ",\n").to_lowercase(),
        &format!("WKT\n{wkt}\n"),
        &format!("x,y,name,shape\n3,3,a,\"{wkt}\"\n4,4,b,POLYGON EMPTY\n"),
        &format!("MULTIPOLYGON (EMPTY, {})", &wkt[8..]),
        &format!(r#"{{"type":"GeometryCollection","geometries":[{},{json}]}}"#, empties.join(",")),
        &format!(r#"{{"type":"MultiPolygon","coordinates":[[[]],{rings}]}}"#),
        &format!(
            r#"{{"points":[[1,2]],"columns":7,"coordinates":"?","type":"Feature","features":3,"geometry":{json}}}"#
        ),
        &format!("\x1e{}\n\x1e{}\n", json.replace(',', ",\n"), empties[0].replace(',', ",\n")),
        &format!("[{json}]"),
    ] {
        assert_eq!(area(text), 35.0, "{text}");
    }
}

#[test]
fn a_list_of_vertices_may_hold_several_rings() {
    let ring = |label: &str, left: u32, side: u32| -> String {
        let corners =
            [[left, left], [left + side, left], [left + side, left + side], [left, left + side]];
        corners.iter().map(|[x, y]| format!("{label}{x},{y}\n")).collect()
    };
    let (a, b) = (|label| ring(label, 0, 3), |label| ring(label, 10, 2));
    for text in [
        format!("ID,x,y\n{}{}", a("7,"), b("3,")),
        format!("Acker,x,y\n{}{}", a("oben,"), b("unten,")),
        format!("shape,part,x,y\n{}{}", a("1,0,"), b("1,1,")),
        format!("{}{}", a("oak,"), b("elm,")),
        format!("{}\n{}\n", a(""), b("")),
        format!("x,y\n{}NaN,NaN\n{}", a(""), b("")),
        format!("# first\n{}# second\n{}", a(""), b("")),
        format!("> first\n{}> second\n{}", a(""), b("")),
    ] {
        let (file, notes) = try_polygon(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(file.area(), 13.0, "{text}");
        assert!(notes.contains("2 rings") && !file.contains([6.0, 6.0]), "{text}: {notes}");
    }
    assert_eq!(area(&format!("ring,x,y\n{}{}", ring("1,", 1, 1), a("2,"))), 8.0, "a hole");
    assert_eq!(area(&format!("ring,x,y\n{}{}", a("1,"), ring("2,", 2, 2))), 12.0, "an overlap");
    assert_eq!(area(&a("").replace('\n', "\n\n")), 9.0, "double spacing");
    assert_eq!(area("id,x,y\n1,0,0\n2,3,0\n3,3,3\n4,0,3\n"), 9.0, "the vertices' own ids");
    let mixed = "id,x,y\n1,0,0\n2,5,5\n1,1,0\n2,6,5\n1,0,1\n2,5,6\n";
    assert!(try_polygon(mixed).unwrap_err().to_string().contains("sort the rows"));
}

#[test]
fn each_record_is_a_feature_with_its_properties() {
    let feature = |geometry, properties| {
        format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{properties}}}"#)
    };
    let geojson = [
        feature(
            r#"{"type":"LineString","coordinates":[[0,0,5],[1,1,6]]}"#,
            r#"{"n":"4","name":"a \"b\""}"#,
        ),
        feature("null", r#"{"n":null}"#),
        feature(r#"{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}"#, r#"{"r":0,"n":2}"#),
    ];
    let table = "wkt;n;name;r\nLINESTRING Z (0 0 5, 1 1 6);4;\"a \"\"b\"\"\";\n;NA;;\nMULTIPOINT (1 2, 3 4);2;;0\n";
    for text in [&geojson.join("\n"), table] {
        let Obstacles::Features(file) = obstacles(text) else { panic!("{text}") };
        let [line, none, points] = &file.features[..] else { panic!("{text}: {file:?}") };
        assert_eq!(
            (&line.lines[0][..], &line.heights[0][..]),
            (&[[0.0; 2], [1.0; 2]][..], &[5.0, 6.0][..])
        );
        assert_eq!((none, points.points.len()), (&Default::default(), 2));
        assert_eq!(file.numbers("N").unwrap(), [Some(4.0), None, Some(2.0)]);
        assert_eq!(file.distances().unwrap(), [None, None, Some(0.0)]);
        assert!(file.numbers("name").unwrap_err().to_string().contains("\"name\""));
        assert!(file.numbers("age").unwrap_err().to_string().contains("\"n\", \"name\", \"r\""));
        let Kind::Listed(names) = &file.extras().unwrap()[1].kind else { panic!() };
        assert_eq!(
            Vec::from_iter(names.iter().map(|name| name.to_json())),
            [r#""a \"b\"""#, "null", "null"]
        );
    }
}

#[test]
fn an_obstacle_has_the_size_that_its_column_names() {
    for (name, sizes) in [("r", "3 0"), ("Diameter (m)", "3 NA"), ("radius", "1.5 0")] {
        let (a, b) = sizes.split_once(' ').unwrap();
        let list = obstacles(&format!("x,y,{name}\n1,2,{a}\n3,4,{b}\n"));
        assert!(matches!(list, Obstacles::Points(file) if file.distances == Some(vec![3.0, 0.0])));
        let map = obstacles(&format!("wkt,{name}\nPOINT (1 2),{a}\n"));
        assert!(
            matches!(map, Obstacles::Features(file) if file.distances().unwrap() == [Some(3.0)])
        );
    }
    assert_eq!(read("x,y,radius\n1,2,3\n", None).0.distances, None);
}

#[test]
fn a_list_stands_for_lines() {
    let file = features("track,x,y,z\na,0,0,1\na,1,0,2\nb,5,5,3\nb,6,5,4\n", Listed::Line);
    assert_eq!(
        (&file.features[1].lines[0][..], &file.features[1].heights[0][..]),
        (&[[5.0, 5.0], [6.0, 5.0]][..], &[3.0, 4.0][..])
    );
    let file = features("POLYGON ((0 0, 1 0, 0 1))", Listed::Line);
    assert_eq!(file.features[0].lines, [[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]]);
}

#[test]
fn systems_conflict_only_on_evidence() {
    let system = |text: &str| read(text, None).0.system();
    let point =
        |crs: &str, at: &str| system(&format!(r#"{{{crs} "type": "Point", "coordinates": {at}}}"#));
    let declared = r#""crs": {"type": "name", "properties": {"name": "EPSG:2056"}},"#;
    let swiss = point(declared, "[2600000, 1200000]");
    for other in [
        point("", "[7.4, 46.9]"),
        system("lon,lat\n7.4,46.9"),
        system("SRID=21781;POINT (600000 200000)"),
    ] {
        assert!(swiss.conflicts_with(&other) && other.conflicts_with(&swiss), "{other}");
    }
    for other in
        [point("", "[2600010, 1200000]"), system("x,y\n7.4,46.9"), system("SRID=2056;POINT (1 2)")]
    {
        assert!(!swiss.conflicts_with(&other) && !other.is_lon_lat(), "{other}");
    }
    assert!(!point(declared, "[5, 5]").conflicts_with(&point("", "[7, 7]")));
}
