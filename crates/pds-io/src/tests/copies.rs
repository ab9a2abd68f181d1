//! Subsets that keep their records, and further columns in every format.

use super::binary::npy;
use super::read_with;
use crate::{Columns, Crs, Extra, Format, Kind, PointFile, ReadOptions, Rows, Value, encode};

#[track_caller]
fn verbatim(bytes: impl AsRef<[u8]>) -> PointFile {
    let options = ReadOptions { verbatim: true, ..ReadOptions::default() };
    read_with(bytes, &options).unwrap().0
}

#[track_caller]
fn copy(bytes: impl AsRef<[u8]>, kept: &[usize]) -> Vec<u8> {
    let file = verbatim(bytes);
    file.copy(file.formats()[0], kept).unwrap()
}

/// Each column's name and values, as JSON.
fn attributes(bytes: impl AsRef<[u8]>, kept: &[usize]) -> String {
    let subset = verbatim(bytes).subset(kept, &mut crate::Notes::default()).unwrap();
    let extras = &subset.columns.extras;
    let show = |(place, extra): (usize, &Extra)| {
        let numbers = subset.rows().extras[place..].iter().step_by(extras.len());
        let values = match &extra.kind {
            Kind::Listed(values) => values.clone(),
            _ => numbers.map(|&number| number.into()).collect(),
        };
        format!("{}={}", extra.name, Vec::from_iter(values.iter().map(Value::to_json)).join(","))
    };
    Vec::from_iter(extras.iter().enumerate().map(show)).join(" ")
}

const TEXTS: [(&str, &str); 8] = [
    (
        "Survey\r\nname;X;Y\r\n\"a\r\nb\";1,50;2\r\n# c\r\nd;3;4\r\ne;5;6",
        "Survey\r\nname;X;Y\r\n# c\r\nd;3;4\r\n",
    ),
    ("//X Y\n3\n1 2\n3 4\n5 6\n", "//X Y\n1\n3 4\n"),
    ("[[1,2],\n [3,4.0],\n [5,6]]", "[[3,4.0]]"),
    ("{\"x\":1,\"y\":2}\n{\"x\":3,\"y\":4}\n{\"x\":5,\"y\":6}\n", "{\"x\":3,\"y\":4}\n"),
    (r#"{"x":{"a":1,"b":3,"c":5},"y":{"a":2,"b":4,"c":6}}"#, r#"{"x":{"b":3},"y":{"b":4}}"#),
    (
        r#"{"columns":["x","y"],"index":[7,8,9],"data":[[1,2],[3,4],[5,6]]}"#,
        r#"{"columns":["x","y"],"index":[8],"data":[[3,4]]}"#,
    ),
    ("POINT (1 2)\nPOINT (3 4)\nPOINT (5 6)\n", "POINT (3 4)\n"),
    (
        r#"{"name":"a","features":[{"geometry":{"type":"Point","coordinates":[1,2]}}, {"geometry":{"type":"Point","coordinates":[3,4]},"id":7}, {"geometry":{"type":"Point","coordinates":[5,6]}}],"crs":"EPSG:2056"}"#,
        r#"{"name":"a","features":[{"geometry":{"type":"Point","coordinates":[3,4]},"id":7}],"crs":"EPSG:2056"}"#,
    ),
];

#[test]
fn a_copy_is_the_text_without_the_dropped_points() {
    for (text, middle) in TEXTS {
        assert_eq!(String::from_utf8(copy(text, &[1])).unwrap(), middle);
        assert_eq!(copy(text, &[0, 1, 2]), text.as_bytes());
        let options = ReadOptions { allow_empty: true, ..ReadOptions::default() };
        let all = read_with(text, &options).unwrap().0;
        for mask in 0..8 {
            let kept = Vec::from_iter((0..3).filter(|index| mask >> index & 1 == 1));
            let part = read_with(copy(text, &kept), &options)
                .unwrap_or_else(|e| panic!("{text} {kept:?}: {e}"))
                .0;
            assert_eq!(
                part.as_points::<2>(),
                Vec::from_iter(kept.iter().map(|&i| all.as_points::<2>()[i]))
            );
        }
    }
    assert!([[1, 1], [2, 3]].iter().all(|kept| verbatim(TEXTS[2].0).copy("json", kept).is_err()));
}

#[test]
fn a_copy_has_the_rows_in_the_order_that_is_asked_for() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty int x\nproperty int y\n\
               end_header\n1 2\n\n3 4\r\n5 6";
    for text in TEXTS.iter().map(|texts| texts.0).chain([ply]) {
        let all = verbatim(text);
        let all = all.as_points::<2>();
        assert_eq!(verbatim(copy(text, &[2, 0])).as_points::<2>(), [all[2], all[0]], "{text}");
    }
}

#[test]
fn a_damaged_file_with_further_columns_gives_an_error_or_can_be_copied_and_converted() {
    let fields = "[('x', '|u1'), ('y', '>i2'), ('t', '<U1'), ('s', '|S2'), ('v', '|u1', (2,))]";
    let array = npy(fields, false, "(3,)", &b"\x01\0\x02a\0\0\0bc\x03\x04".repeat(3));
    let mut outcomes = [0; 2];
    for whole in TEXTS.iter().map(|texts| texts.0.as_bytes()).chain([&array[..]]) {
        for bytes in super::damaged(whole, 1500) {
            let options = ReadOptions { verbatim: true, ..ReadOptions::default() };
            let read = read_with(&bytes, &options);
            outcomes[usize::from(read.is_ok())] += 1;
            let Ok((file, _)) = read else { continue };
            let kept = Vec::from_iter((0..file.len()).rev().step_by(2));
            let subset = file.subset(&kept, &mut crate::Notes::default()).unwrap();
            assert!(encode(Format::Npy, &subset.columns, subset.rows()).is_ok());
            assert!(file.formats().iter().all(|format| file.copy(format, &kept).is_ok()));
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}

#[test]
fn a_copy_keeps_the_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for stored in encodings {
        assert_eq!(
            copy(stored("x y Höhe\n2\n1 2 é\n3 4 ü\n"), &[1]),
            stored("x y Höhe\n1\n3 4 ü\n")
        );
    }
}

#[test]
fn an_array_is_copied_in_its_own_type_and_order() {
    let by_columns = npy("'|u1'", true, "(3, 2)", &[1, 3, 5, 2, 4, 6]);
    assert_eq!(copy(by_columns, &[0, 2]), npy("'|u1'", true, "(2, 2)", &[1, 5, 2, 6]));
    let fields = "[('x', '|u1'), ('y', '|u1'), ('id', '<u8'), ('tag', '|S2')]";
    let row = |n: u8| [&[n, n][..], &(u64::MAX - u64::from(n)).to_le_bytes(), b"a\0"].concat();
    let array = npy(fields, false, "(10,)", &Vec::from_iter((0..10).flat_map(row)));
    assert_eq!(copy(&array, &[4]), npy(fields, false, "( 1,)", &row(4)));
    assert_eq!(attributes(&array, &[4]), "id=18446744073709551611 tag=\"a\"");
}

#[test]
fn attributes_keep_their_digits_and_their_text() {
    let table =
        "x,y,r,code,v,v\n0,0,1,a,1,2\n1,1,1,007,1.50,\n2,2,1,\"b,\"\"c\",9007199254740993,3\n";
    assert_eq!(
        attributes(table, &[1, 2]),
        r#"code="007","b,\"c" v=1.50,9007199254740993 v=null,3"#
    );
    let geojson = r#"{"type":"Feature","properties":{"tags":{"a b": [1, true]}},"geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}}"#;
    assert_eq!(attributes(geojson, &[0, 1]), r#"tags={"a b":[1,true]}"#);
}

#[test]
fn further_columns_come_back_from_every_format_that_can_hold_them() {
    let mut columns =
        Columns { distance: true, id: true, crs: Some(Crs::named("EPSG:2056")), ..Columns::new(2) };
    columns.extras = vec![
        Extra::new("weight", Kind::Float),
        Extra::new("face", Kind::Integer),
        Extra::new("red", Kind::Byte),
        Extra::new("id", Kind::Listed(vec![5.into(), Value::NULL])),
        Extra::new("l'été", Kind::Listed(vec![Value::NULL, "a,\"b\"\nü".into()])),
    ];
    let extras = [0.1, -7.0, 255.0, 0.0, 1.0, f64::NAN, 8.0, 0.0, 9.0, 0.0];
    let rows = Rows::new(2, &[1.0, 2.0, 3.0, 4.0])
        .with_distances(&[0.5; 2])
        .with_extras(&extras)
        .with_ids(&[1, 2]);
    let numbers = ["weight", "face", "red", "id_2"].map(String::from).into();
    let options = ReadOptions { numbers, ..ReadOptions::default() };
    for format in [Format::Csv, Format::Json, Format::Geojson, Format::Npy, Format::Ply] {
        let bytes = encode(format, &columns, rows).unwrap();
        let (file, _) = read_with(&bytes, &options).unwrap();
        assert_eq!((&file.coordinates[..], file.distances), (rows.coordinates, Some(vec![0.5; 2])));
        assert_eq!(
            format!("{:?}", file.numbers),
            "[[0.1, NaN], [-7.0, 8.0], [255.0, 0.0], [5.0, NaN]]",
            "{format}"
        );
        assert_eq!(file.crs.is_some(), format == Format::Geojson);
        match format {
            Format::Ply => assert!(columns.remarks(format)[1].ends_with("left out: \"l'été\"")),
            _ => assert!(attributes(&bytes, &[0]).contains(r#"l'été="a,\"b\"\nü""#), "{format}"),
        }
    }
    assert!(encode(Format::Csv, &columns, rows.with_ids(&[])).is_err());
}

/// The points of a file, converted.
fn converted(text: impl AsRef<[u8]>, format: Format) -> Vec<u8> {
    let file = verbatim(text);
    let subset = file.subset(&Vec::from_iter(0..file.len()), &mut crate::Notes::default()).unwrap();
    encode(format, &subset.columns, subset.rows()).unwrap()
}

#[test]
fn a_colour_that_an_array_holds_in_floats_becomes_bytes() {
    let fields = "[('x', '<f4'), ('y', '<f4'), ('red', '<f4'), ('mass', '<f4')]";
    let row = [1.0, 2.0, 255.0, 7.0].map(f32::to_le_bytes);
    let array = npy(fields, false, "(1,)", row.as_flattened());
    assert_eq!(converted(array, Format::Csv), b"x,y,red,mass\n1.0,2.0,255,7.0\n");
}

#[test]
fn a_feature_with_several_points_is_written_anew() {
    let wkt = "SRID=2056;POINT (1 2)\nSRID=2056;MULTIPOINT (3 4, 5 6)\n";
    assert_eq!(copy(wkt, &[0, 2]), b"SRID=2056;POINT (1.0 2.0)\nSRID=2056;POINT (5.0 6.0)\n");
    let table = "n,wkt\n1,\"MULTIPOINT (1 2, 3 4)\"\n2,POINT (5 6)\n";
    assert_eq!(copy(table, &[0, 1]), b"x,y,n\n1.0,2.0,1\n3.0,4.0,1\n");
    let lone =
        r#"{"type":"Feature","id":7,"geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}}"#;
    assert_eq!(converted(copy(lone, &[1]), Format::Csv), b"x,y,id\n3.0,4.0,7\n");
}

#[test]
fn rows_have_the_files_own_numbers() {
    let point = r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}"#;
    let line = r#"{"type":"Feature","geometry":{"type":"LineString","coordinates":[[1,2],[3,4]]}}"#;
    let floats = [f64::NAN, f64::NAN, 1.0, 2.0, f64::NAN, 0.0, 1.0, 2.0].map(f64::to_le_bytes);
    for bytes in [
        "name,x,y\nfir,,\nyew,1,2\n# remark\n\n,,\nbox,1,2\n".into(),
        "wkt,n\n,1\nPOINT (1 2),2\nPOINT EMPTY,3\nPOINT (1 2),4\n".into(),
        r#"[{"n":1},{"x":1,"y":2},{"x":null,"y":3},{"x":1,"y":2}]"#.into(),
        format!(r#"[{{"type":"Feature","geometry":null}},{point},{line},{point}]"#).into(),
        npy("'<f8'", false, "(4, 2)", floats.as_flattened()),
    ] {
        let file = verbatim(&bytes);
        assert_eq!((file.len(), file.row(0), file.row(1)), (2, 1, 3));
        let last = verbatim(copy(&bytes, &[1]));
        assert_eq!((last.row(0), last.coordinates), (0, vec![1.0, 2.0]));
        let strict = ReadOptions { refuse_missing: true, ..ReadOptions::default() };
        let is_map = bytes.starts_with(b"wkt") || file.formats() == ["geojson"];
        assert_eq!(read_with(&bytes, &strict).is_ok(), is_map);
    }
}

#[test]
fn ids_integers_and_codes_survive_a_chain_of_conversions() {
    let table = "x,y,zip,code,big,huge,tel,share\n\
        1,2,00420,7e2,9007199254740995,18446744073709551615,+31,\"0,5\"\n\
        3,4,10115,4E1,,1,+32,NA\n";
    let expected = concat!(
        r#"zip="00420","10115" code="7e2","4E1" big=9007199254740995,null "#,
        r#"huge=18446744073709551615,1 tel="+31","+32" share=0.5,null"#
    );
    let mut bytes = Vec::from(table);
    for format in [Format::Geojson, Format::Json, Format::Npy, Format::Csv] {
        bytes = converted(&bytes, format);
        // An array has no null for integers, so that column is text there.
        let found = attributes(&bytes, &[0, 1])
            .replace(r#""9007199254740995","""#, "9007199254740995,null");
        assert_eq!(found, expected, "{format}");
    }
    let feature = |properties| {
        format!(
            r#"{{"type":"Feature","id":"way/9","properties":{properties},"geometry":{{"type":"Point","coordinates":[1,2]}}}}"#
        )
    };
    assert_eq!(attributes(feature("{}"), &[0]), r#"id="way/9""#);
    assert_eq!(attributes(feature(r#"{"id":4}"#), &[0]), r#"feature_id="way/9" id=4"#);
}

#[test]
fn text_that_would_be_a_formula_stays_text_and_reads_back_whole() {
    let json =
        r#"[{"x":1,"y":2,"=a":"=2*3","b":"@SUM(A1)","c":"'+x","d":-4,"e":"-A1","f":"'tis"}]"#;
    let csv = converted(json, Format::Csv);
    assert_eq!(csv, b"x,y,'=a,b,c,d,e,f\n1.0,2.0,'=2*3,'@SUM(A1),''+x,-4,'-A1,'tis\n");
    assert_eq!(attributes(&csv, &[0]), attributes(json, &[0]));
    assert_eq!(copy("x,y,n\n1,2,=2*3\n", &[0]), b"x,y,n\n1,2,=2*3\n");
}
