use super::{read, refused};
use crate::error::Result;
use pds_geom::{Polygon, Shape};

#[test]
fn every_layout_of_json_gives_the_same_points() {
    let feature = |x, y, r| {
        format!(
            r#"{{"properties": {{"r": {r}}}, "geometry": {{"coordinates": [{x}, {y}], "type": "Point"}}}}"#
        )
    };
    let (a, b) = (feature(1.0, 2.0, 0.5), feature(3.0, -4.5, 0.25));
    for text in [
        r#"[{"x": 1, "y": 2, "r": 0.5}, {"r": 0.25, "y": "-4.5", "x": 3}]"#,
        r#"{"points": [[2, 1, 0.5, "7"], [-4.5, 3, 0.25, 8]], "columns": ["y", "x", "r", "id"]}"#,
        &format!("{{\"type\": \"FeatureCollection\",\n\"features\": [{a},\n{b}]}}"),
        &format!("{a}\n{b}\n"),
        &format!("\x1e{a}\n\x1e{b}\n"),
    ] {
        let (file, _) = read(text, Some(2));
        assert_eq!(file.coordinates, [1.0, 2.0, 3.0, -4.5], "{text}");
        assert_eq!(file.distances, Some(vec![0.5, 0.25]), "{text}");
    }
}

#[test]
fn a_height_is_kept_unless_the_domain_is_plane() {
    let text = r#"{"type": "MultiPoint", "coordinates": [[1, 2, 3], ["4", "5", 6]]}"#;
    assert_eq!(read(text, None).0.dimension, 3);
    let (file, notes) = read(text, Some(2));
    assert_eq!(file.coordinates, [1.0, 2.0, 4.0, 5.0]);
    assert_eq!(notes, "the domain is plane, so the third coordinate is not used");
}

#[test]
fn faulty_json_is_refused_with_its_place() {
    for (text, message) in [
        ("[[1, 2],\n[3]]", "line 2: a point has 1 value"),
        ("[[1, 2],\n[NaN, 4]]", "at line 2 column 2"),
        ("// wells\n[[1, 2, 3],\n[4, 5, 6]]", "starts with a comment"),
        ("[[1, 2], [3,", "cut short"),
        ("[[1, 2]] oak", "at line 1 column 10"),
        (r#"{"x": [1, 2], "y": [3]}"#, "do not have the same rows"),
        (r#"{"height": [1, 2], "dbh": [3, 4]}"#, "no coordinates such as"),
        (r#"{"oaks": [[1, 2]], "elms": [[3, 4]]}"#, "may be the list"),
        (r#"{"type": "Point", "coordinates": [[1, 2]]}"#, "must look like [x, y]"),
        (r#"{"type": "LineString", "coordinates": []}"#, "has no point, only 1 empty feature"),
        (
            &(r#"{"type":"GeometryCollection","geometries":["#.repeat(200) + &"]}".repeat(200)),
            "limit of 127",
        ),
    ] {
        refused(text, None, message);
    }
}

fn try_polygon(text: &str) -> Result<(Polygon, String)> {
    super::try_polygon(text)
}

const OUTER: &str = "[[0, 0, 9], [4, 0, 9], [4, 0, 9], [4, 4, 9], [0, 4, 9]]";
const HOLE: &str = "[[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]";

#[test]
fn polygons_come_from_every_container() {
    let polygon = format!(r#"{{"type": "Polygon", "coordinates": [{OUTER}, {HOLE}]}}"#);
    let feature = format!(r#"{{"type": "Feature", "properties": null, "geometry": {polygon}}}"#);
    for text in [
        &polygon,
        &feature,
        &format!(r#"{{"type": "MultiPolygon", "coordinates": [[{OUTER}, {HOLE}]]}}"#),
        &format!(r#"{{"type": "GeometryCollection", "geometries": [{polygon}]}}"#),
        &format!(r#"{{"crs": {{"type": "name"}}, "features": [{feature}, {feature}]}}"#),
        "x,y\n0,0\n4,0\n4,4\n0,4\n0,0\n\n1,1\n2,1\n2,2\n1,2\n1,1\n",
    ] {
        let (polygon, _) = try_polygon(text).unwrap();
        assert_eq!(polygon.area(), 15.0, "{text}");
        assert!(polygon.contains([3.0, 3.0]) && !polygon.contains([1.5, 1.5]));
    }
    for text in ["0 0\n4 0\n0 3\n", "[[0, 0], [4, 0], [0, 3]]", "x,y,z\n0,0,1\n4,0,5\n0,3,2\n"] {
        assert_eq!(try_polygon(text).unwrap().0.area(), 6.0, "{text}");
    }
}

#[test]
fn crossings_are_even_odd_within_a_part_and_a_union_across_parts() {
    let bow_tie = r#"{"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2]]]}"#;
    assert_eq!(try_polygon(bow_tie).unwrap().0.area(), 2.0);
    let parts = format!(r#"{{"type": "MultiPolygon", "coordinates": [[{OUTER}], [{HOLE}]]}}"#);
    assert_eq!(try_polygon(&parts).unwrap().0.area(), 16.0);
}

#[test]
fn other_geometries_are_counted_and_never_taken_for_polygons() {
    let line = format!(r#"{{"geometry": {{"type": "LineString", "coordinates": {HOLE}}}}}"#);
    let area = format!(r#"{{"geometry": {{"type": "Polygon", "coordinates": [{OUTER}]}}}}"#);
    let text = format!(r#"{{"features": [{line}, {area}, {{"geometry": null}}]}}"#);
    let (_, notes) = try_polygon(&text).unwrap();
    assert!(notes.ends_with("skipped 1 line, 1 empty feature"), "{notes}");
    let error = try_polygon(&line).unwrap_err().to_string();
    assert_eq!(error, "file: has no polygon, only 1 line");
}

#[test]
fn rows_and_columns_are_read_in_each_of_the_orientations_of_pandas() {
    for text in [
        r#"{"y":{"0":2,"1":4.5},"tag":{"0":"a","1":null},"x":{"0":1,"1":3}}"#,
        r#"{"0":{"0":1,"1":3},"1":{"0":2,"1":4.5}}"#,
        r#"{"a":{"lat":2,"lon":1},"b":{"lon":3,"lat":4.5}}"#,
        r#"{"columns":["y","x"],"index":[0,1],"data":[[2,1],[4.5,3]]}"#,
        r#"{"columns":[0,1],"index":[0,1],"data":[[1,2],[3,4.5]]}"#,
        r#"{"schema":{"fields":[]},"data":[{"index":0,"x":1,"y":2},{"index":1,"x":3,"y":4.5}]}"#,
        r#"[{"0":1,"1":2},{"0":3,"1":4.5}]"#,
        r#"{"title":"plot","X":[1,3],"box":[0,0,9,9],"Y":[2,4.5]}"#,
        r#"{"count":2,"trees":[{"x":1,"y":2,"type":"oak"},{"x":3,"y":4.5,"age":[7]}]}"#,
        "{\"x\":1,\"y\":2}\r\n\r\n{\"y\":4.5,\"x\":3}\r\n",
        "[1, 2]\n[3, 4.5]\n",
    ] {
        assert_eq!(read(text, None).0.coordinates, [1.0, 2.0, 3.0, 4.5], "{text}");
    }
    for text in [r#"{"x":1,"y":2}"#, r#"{"x":1,"y":2,"tags":[]}"#] {
        assert_eq!(read(text, None).0.coordinates, [1.0, 2.0], "{text}");
    }
}
