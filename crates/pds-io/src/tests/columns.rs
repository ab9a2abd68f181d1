//! The choice of columns.

use super::binary::npy;
use super::{read, read_with, refused, source};
use crate::{Notes, ReadOptions};

const PLACES: [f64; 4] = [0.5, 7.25, 0.75, 8.5];

/// A table whose columns marked `X`, `Y` and `G` hold the places, and the rest other numbers.
fn table(header: &str, roles: &str) -> String {
    let row = |index: usize| {
        let [x, y] = [PLACES[2 * index], PLACES[2 * index + 1]];
        let cell = |(column, role)| match role {
            'X' => x.to_string(),
            'Y' => y.to_string(),
            'G' => format!("POINT ({x} {y})"),
            'P' => "\"POLYGON ((0 0, 1 0, 0 1, 0 0))\"".into(),
            _ => format!("{}.5", 20 + 10 * index + column),
        };
        roles.chars().enumerate().map(cell).collect::<Vec<_>>().join(",")
    };
    format!("{header}\n{}\n{}\n", row(0), row(1))
}

fn choosing(columns: &str) -> ReadOptions {
    ReadOptions {
        columns: columns.split(',').map(String::from).collect(),
        ..ReadOptions::default()
    }
}

#[test]
fn the_best_evidence_wins_whatever_the_order_and_the_letter_case() {
    for (header, roles) in [
        ("current_east,current_north,utm_x,utm_y", "..XY"),
        ("gust_east,gust_north,stemX,stemY", "..XY"),
        ("vx,vy,px,py", "..XY"),
        ("y_error,x_error,Northing (m),Easting (m)", "..YX"),
        ("gbifID,decimalLatitude,decimalLongitude,coordinateUncertaintyInMeters", ".YX."),
        ("GPSLatitude,GPSLongitude,GPSAltitude", "YX."),
        ("location.lat,location.lng,depth", "YX."),
        ("gps_lon,gps_lat,lon,lat", "..XY"),
        ("lon,lat,x,y", "..XY"),
        ("Y_LAT,X_LON", "YX"),
        ("site_lat,longitude,age", "YX."),
        ("dbh,gy,gx", ".YX"),
        ("N,E,age", "YX."),
        ("Hochwert,Rechtswert", "YX"),
        ("2019,y,x", ".YX"),
        ("height,girth,geometry", "..G"),
        ("height,girth,where", "..G"),
        ("the_geom,lon,lat", "G.."),
        ("wkt,x,y", "GXY"),
        ("outline,x,y", "PXY"),
    ] {
        for header in [header.to_owned(), header.to_lowercase(), header.to_uppercase()] {
            let (file, _) = read(table(&header, roles), None);
            assert_eq!(file.coordinates, PLACES, "{header}");
        }
    }
    assert_eq!(read(table("X,x,y", ".XY"), None).0.coordinates, PLACES);
    let (_, notes) = read(table("lon,lat,x,y", "..XY"), None);
    assert!(notes.contains("from x,y, and not from lon,lat"), "{notes}");
}

#[test]
fn two_readings_are_both_named_with_the_way_to_choose() {
    for (header, roles, advice) in [
        ("from_x,from_y,to_x,to_y", "XY..", "from_x,from_y or to_x,to_y"),
        ("ax,ay,bx,by", "XY..", "ax,ay or bx,by"),
        ("c_x,c_y,d_x,d_y", "XY..", "c_x,c_y or d_x,d_y"),
        ("lon,lat,easting,northing", "XY..", "lon,lat or easting,northing"),
        ("# nest_x,nest_y,sea_x,sea_y", "XY..", "nest_x,nest_y or sea_x,sea_y"),
        ("old x,old y,new x,new y", "XY..", "3,4 or 1,2"),
    ] {
        let text = table(header, roles);
        refused(&text, None, &format!("choose with `columns` {advice}"));
        assert_eq!(read_with(&text, &choosing("1,2")).unwrap().0.coordinates, PLACES, "{header}");
    }
}

#[test]
fn names_that_say_nothing_of_a_place_are_refused() {
    for place in ["\"(0.5, 7.25)\"", "\"0.5,7.25\"", "0101000000000000000000E03F0000000000001D40"] {
        refused(format!("age,girth,at\n3.5,1.5,{place}\n"), None, "choose with");
    }
    refused("age,girth,geom\n3.5,1.5,PONT (1 2)\n", None, "choose with");
    refused("age,girth,latitude\n3.5,1.5,7\n", None, "choose with");
}

#[test]
fn the_caller_chooses_by_name_or_by_number() {
    let text = table("x,y,Second,First (m)", "..YX");
    for columns in ["First (m),Second", "first,SECOND", "4,3"] {
        let (file, _) = read_with(&text, &choosing(columns)).unwrap();
        assert!(file.has_chosen_columns && file.coordinates == PLACES, "{columns}");
    }
    for (text, columns) in
        [(table("0,1", "XY"), "0,1"), (table("", ".YX"), "3,2"), (table("x,y,at", "..G"), "at")]
    {
        assert_eq!(read_with(&text, &choosing(columns)).unwrap().0.coordinates, PLACES, "{text}");
    }
    for (columns, message) in
        [("first,third", "\"third\""), ("a,b", "\"a\""), ("x,x", "twice"), ("1,9", "\"1\"")]
    {
        let error = read_with(&text, &choosing(columns)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let optional = ReadOptions { columns_are_optional: true, ..choosing("a,b") };
    let (file, _) = read_with(table("y,x", "YX"), &optional).unwrap();
    assert!(!file.has_chosen_columns && file.coordinates == PLACES);
}

#[test]
fn a_height_is_kept_in_space_and_dropped_with_a_note_in_the_plane() {
    for header in
        ["X,Y,Z", "Easting,Northing,z", "east,north,Elevation", "lon,lat,alt", "pos_x,pos_y,pos_z"]
    {
        let text = format!("{header}\n0.5,7.25,3\n0.75,8.5,4\n");
        assert_eq!(
            read(&text, Some(3)).0.coordinates,
            [0.5, 7.25, 3.0, 0.75, 8.5, 4.0],
            "{header}"
        );
        let (file, notes) = read(text.replace(",4", ","), Some(2));
        assert_eq!(file.coordinates, PLACES);
        assert!(notes.contains("not used"), "{notes}");
    }
    assert_eq!(read("easting,northing,z\n1,2,3\n", None).0.dimension, 3);
    assert_eq!(read("lon,lat,z\n1,2,3\n", None).0.dimension, 2);
}

#[test]
fn a_header_holds_across_a_count_line() {
    for head in
        ["//X Y Z Intensity\n2", "X Y Z Scalar_field\n2", "2\n# x y z i", "//X,Y,Z,R,G,B\n2"]
    {
        let rest = if head.contains('G') { "9 0 0" } else { "80" };
        let text = format!("{head}\n1 2 3 {rest}\n4 5 6 {rest}\n");
        let (file, _) = read(&text, None);
        assert_eq!((file.coordinates, file.distances), (vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0], None));
        refused(text.replacen('2', "3", 1), None, "announces 3 points");
    }
}

#[test]
fn the_headers_of_pandas_are_known_or_doubted() {
    for (header, index) in
        [(",Unnamed: 0,0,1", "I,I,"), ("Unnamed: 0.1,Unnamed: 0,0,1", "I,I,"), ("index,0,1", "I,")]
    {
        let text = format!(
            "{header}\n{}0.5,7.25\n{}0.75,8.5\n",
            index.replace('I', "0"),
            index.replace('I', "1")
        );
        assert_eq!(read(&text, None).0.coordinates, PLACES, "{header}");
    }
    assert_eq!(read(",0,1,\n0,0.5,7.25,\n1,0.75,8.5,\n", None).0.coordinates, PLACES);
    for text in ["0,1\n3,3\n9,3\n", "0;1;2\n3;3;5\n"] {
        refused(text, None, "may be a point, or the header that pandas writes");
    }
}

#[test]
fn further_numbers_are_found_by_name_in_every_format() {
    let options = ReadOptions {
        numbers: vec!["Rank".into(), "y".into()],
        optional_numbers: vec!["absent".into(), "rank".into()],
        ..ReadOptions::default()
    };
    let feature = |at, rank| {
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"Point","coordinates":{at}}},"properties":{{"rank":{rank}}}}}"#
        )
    };
    for text in [
        "rank;x;y\n2,5;1;2\nNA;3;4\n",
        "wkt,rank\nPOINT (1 2),2.5\nPOINT (3 4),\n",
        r#"[{"x":1,"y":2,"rank":2.5},{"x":3,"y":4}]"#,
        &format!("{}\n{}", feature("[1,2]", "2.5"), feature("[3,4]", "null")),
    ] {
        let (file, _) = read_with(text, &options).unwrap();
        assert_eq!(file.coordinates, [1.0, 2.0, 3.0, 4.0], "{text}");
        assert_eq!(format!("{:?}", file.numbers), "[[2.5, NaN], [2.0, 4.0]]", "{text}");
        assert_eq!(format!("{:?}", file.optional_numbers), "[None, Some([2.5, NaN])]", "{text}");
        let error = read_with(text.replace("rank", "name"), &options).unwrap_err().to_string();
        assert!(error.contains("no column or property \"Rank\""), "{error}");
    }
    assert!(read_with("x,y,rank\n1,2,high\n", &options).is_err());
    assert!(read_with(" \n", &ReadOptions { allow_empty: true, ..options }).unwrap().0.is_empty());
}

#[test]
fn sizes_come_from_their_column_or_from_the_only_one() {
    let sizes = |text: &str| source(text)?.sizes(&ReadOptions::default(), &mut Notes::default());
    for text in [
        "3\n1.5\n4\n",
        "grain\n3\n1.5\n4\n",
        "3 1.5 4",
        "[3, 1.5, 4]",
        "id;mass;Diameter (mm)\n1;9;3\n2;9;1,5\n3;9;4\n",
        "x,y,r\n0,0,3\n0,0,1.5\n0,0,4\n",
        "radius\n1.5\n0.75\n2\n",
        r#"{"sizes": [3, 1.5, 4]}"#,
    ] {
        assert_eq!(sizes(text).unwrap(), [3.0, 1.5, 4.0], "{text}");
    }
    assert!(sizes("mass,age\n1,2\n").unwrap_err().to_string().contains("choose with"));
    let gap = sizes("plant,diameter\nfir,\nyew,2\n").unwrap_err().to_string();
    assert!(gap.contains("line 2") && gap.contains("missing"), "{gap}");
    assert!(sizes("3\n0\n4\n").unwrap_err().to_string().contains("index 1"));
}

#[test]
fn columns_without_names_are_never_told_by_their_values() {
    let counting = [1.0, 0.0, 0.0, 2.0, 0.0, 0.0, 3.0, 0.0, 0.0];
    let array = |shape| npy("'|u1'", false, shape, &counting.map(|number| number as u8));
    assert_eq!(read(array("(3, 3)"), None).0.coordinates, counting);
    assert_eq!(read("1 0 0\n2 0 0\n3 0 0\n", None).0.coordinates, counting);
    refused(array("(1, 9)"), None, "as with `columns` 1,2,3, or all");

    let colours = "1.5 2 3 255 0 0\n4 5 6 0 255 0\n";
    refused(colours, None, "has 6 columns of numbers without names");
    assert_eq!(read(colours, Some(6)).0.dimension, 6);
    for (columns, first) in
        [("all", &[1.5, 2.0, 3.0, 255.0, 0.0, 0.0][..]), ("2-4,1", &[2.0, 3.0, 255.0, 1.5])]
    {
        let (file, _) = read_with(colours, &choosing(columns)).unwrap();
        assert_eq!(&file.coordinates[..file.dimension], first);
    }
    for name in ["scan.xyz", "scan.ASC", "scan.pts"] {
        let source = crate::Source::from_bytes(name, colours.into()).unwrap();
        let file = source.points(&ReadOptions::default(), &mut Notes::default()).unwrap();
        assert_eq!(file.coordinates, [1.5, 2.0, 3.0, 4.0, 5.0, 6.0]);
    }
    let wide = read_with("0.5,".repeat(40), &choosing("all")).unwrap_err();
    assert!(wide.to_string().contains("the limit is 32"), "{wide}");
}

#[test]
fn a_plain_array_ends_with_the_distance_as_pds_writes_it() {
    let (file, _) = read(npy("'|u1'", false, "(2, 3)", &[1, 2, 9, 2, 4, 8]), Some(2));
    assert_eq!(
        (file.coordinates, file.distances),
        (vec![1.0, 2.0, 2.0, 4.0], Some(vec![9.0, 8.0]))
    );
}
