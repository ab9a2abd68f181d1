use crate::{Columns, Extra, Format, Kind, Rows, Value, encode};

/// The type and the bytes of the array with this name, found as a reader of VTK finds them.
fn array<'a>(file: &'a [u8], name: &str) -> (&'a str, &'a [u8]) {
    let start = file.windows(3).position(|mark| mark == b">\n_").unwrap() + 3;
    let mut tags = str::from_utf8(&file[..start]).unwrap().lines();
    let tag = tags.find(|tag| tag.contains(&format!("Name=\"{name}\""))).unwrap();
    let attribute = |key: &str| tag.split_once(key).unwrap().1.split('"').nth(1).unwrap();
    let block = &file[start + attribute(" offset=").parse::<usize>().unwrap()..];
    let (length, data) = block.split_first_chunk().unwrap();
    (attribute(" type="), &data[..u64::from_le_bytes(*length) as usize])
}

#[test]
fn vtp_has_a_vertex_for_each_point_and_an_array_for_each_column() {
    let names = Kind::Listed(vec![Value::from("Ørsta"), Value::from("elm")]);
    let extras = vec![
        Extra::new("<a & \"b\">", names),
        Extra::new("red", Kind::Byte),
        Extra::new("face", Kind::Integer),
    ];
    let columns = Columns { extras, distance: true, id: true, single: true, ..Columns::new(2) };
    let rows = Rows::new(2, &[1.0, 2.0, 3.0, 4.0]).with_distances(&[0.5, 0.25]);
    let rows = Rows { ids: &[7, u64::MAX], ..rows.with_extras(&[1.0, 9.0, -1.0, 0.0, 255.0, 5.0]) };
    let file = encode(Format::Vtp, &columns, rows).unwrap();

    let floats = |values: &[f32]| Vec::from_iter(values.iter().flat_map(|x| x.to_le_bytes()));
    let integers = |values: [i64; 2]| values.map(i64::to_le_bytes).concat();
    assert!(String::from_utf8_lossy(&file).contains("NumberOfPoints=\"2\" NumberOfVerts=\"2\""));
    assert_eq!(array(&file, "Points"), ("Float32", &floats(&[1., 2., 0., 3., 4., 0.])[..]));
    assert_eq!(array(&file, "connectivity"), ("Int64", &integers([0, 1])[..]));
    assert_eq!(array(&file, "offsets"), ("Int64", &integers([1, 2])[..]));
    assert_eq!(array(&file, "r"), ("Float32", &floats(&[0.5, 0.25])[..]));
    assert_eq!(
        array(&file, "&lt;a &amp; &quot;b&quot;&gt;"),
        ("String", "elm\0Ørsta\0".as_bytes())
    );
    assert_eq!(array(&file, "red"), ("UInt8", &[9, 255][..]));
    assert_eq!(array(&file, "face"), ("Int64", &integers([-1, 5])[..]));
    assert_eq!(array(&file, "id"), ("UInt64", &integers([7, -1])[..]));
}
